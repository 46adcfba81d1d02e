"""What the holes round a place say of it, as the numbers that the networks take.

The features are means over the nearest holes under three weightings: sharp, kriged and broad. A
hole counts for less when it is far, on ground of another level or zone, or one of a tight group.
"""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial import KDTree

from geodb.model.grid import positions
from geodb.model.holes import MAX_N, Holes
from geodb.model.terrain import Terrain

NEIGHBOURS = 48
#: The distances below suit blocks of this size. On a small site they shrink with its blocks.
BLOCK_M = 500.0
#: For kriging: each part of the covariance, with its range across the ground and in level, in m.
_COVARIANCE, _NUGGET = ((0.2, 300, 4), (0.4, 3000, 20), (0.4, 15_000, 150)), 0.5
_NAMED_ZONES = 12
# The channels of a log: the four classes, then these.
_N, _HAS_N, _ENDED, _KINDS = slice(4, 6), slice(6, 7), slice(7, 9), slice(9, None)


@dataclass(frozen=True)
class Near:
    """Some places, each with a row of its nearest holes."""

    holes: np.ndarray
    distance_m: np.ndarray
    #: Of each hole, under each of the three weightings.
    weights: np.ndarray
    #: The level of the ground: as given, else from the raster, else from the holes.
    elevation_m: np.ndarray
    #: How far the place lies above each hole.
    rise_m: np.ndarray
    #: The features that do not change with depth.
    setting: np.ndarray


@dataclass(frozen=True)
class Ground:
    """All that a model knows of a region, down to ``depth_m``."""

    holes: Holes
    terrain: Terrain | None
    depth_m: int
    block_m: float

    @cached_property
    def points(self) -> np.ndarray:
        """The `positions` of the holes."""
        return positions(self.holes.lon, self.holes.lat)

    @cached_property
    def tree(self) -> KDTree:
        """An index of `points`."""
        return KDTree(self.points)

    @cached_property
    def has_levels(self) -> bool:
        """Whether any hole has a level. If none has, the ground is taken as flat."""
        return bool(np.isfinite(self._stated_levels).any())

    def near(
        self,
        lon: np.ndarray,
        lat: np.ndarray,
        elevation_m: np.ndarray,
        found: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> Near:
        """Weigh the holes round some places; ``found`` gives their distances and numbers."""
        metres, holes = found or self.tree.query(positions(lon, lat), NEIGHBOURS)
        count = np.isfinite(metres).sum(1).min()
        metres, holes = metres[:, :count], holes[:, :count]
        distance = metres * (BLOCK_M / self.block_m)
        spots = (self.points[holes] - self.points[holes[:, :1]]) * (BLOCK_M / self.block_m)
        squares = (spots**2).sum(2)
        apart = squares[:, :, None] + squares[:, None] - 2 * spots @ spots.transpose(0, 2, 1)
        apart = np.sqrt(np.abs(apart, dtype="f4"))
        crowding = _decay((apart / (0.3 * distance[..., None] + 10).astype("f4")) ** 2)
        # The farthest fade out, so that no step appears where one gives way to another.
        likeness, extra = 1.001 - ((distance + 1) / (distance[:, -1:] + 1)) ** 4, []

        is_given = np.isfinite(elevation_m) & self.has_levels
        level = np.where(is_given, elevation_m, np.nan)
        if self.terrain:
            level = np.where(is_given, level, self.terrain.levels(lon, lat))
            zone = self.terrain.zones(lon, lat)[:, None]
            is_alike = zone == self._zones[holes]
            likeness *= np.where(is_alike, 1, 0.15)
            extra = [np.isfinite(level), is_alike[:, :8].mean(1), zone == self._common_zones]
            extra.append(np.arcsinh(self.terrain.relief(lon, lat)))
        worth = likeness / crowding.sum(2)
        levels, close = self._levels[holes], _shares(worth / (distance + 20) ** 2)
        guess = (close * levels).sum(1)
        doubt = np.sqrt((close * (levels - guess[:, None]) ** 2).sum(1))
        slack = np.where(np.isfinite(level), 0, doubt)[:, None]
        level = np.where(np.isfinite(level), level, guess)
        rise = level[:, None] - levels
        sharp = worth * (1 + (distance / 50) ** 2 + 0.3 * (rise / (1 + slack)) ** 2) ** -1.25
        broad = worth / (1 + distance / 1000) / (1 + np.abs(rise) / (10 + slack))
        shared = _covariance(distance, np.hypot(rise, slack))
        steps = levels.astype("f4")
        between = _covariance(apart, np.abs(steps[:, :, None] - steps[:, None]))
        between += _NUGGET * np.eye(count, dtype="f4")
        kriged = np.linalg.solve(between, shared[..., None].astype("f4"))[..., 0]
        positive = likeness * np.maximum(kriged, 0) + 1e-3 * _shares(broad)
        weights = _shares(np.stack([sharp, positive, broad], 1))
        wide = _shares(worth / (distance + 200))
        heights = [level / 2.5, level - guess, 2 * doubt, rise.max(1), rise[:, :8].max(1)]
        heights += [rise.min(1), 2 * (weights[:, 1] * rise).sum(1)]
        heights.append(2 * (weights[:, 0] * np.abs(rise)).sum(1))
        setting = [
            np.log(distance[:, [0, min(3, count - 1)]] + 10),
            np.log(sharp.sum(1) + 1e-5),
            (kriged * shared).sum(1),
            kriged.sum(1),
            is_given,
            np.arcsinh(np.stack(heights, 1) / 2),
            np.log((wide * np.abs(rise) / (distance + 50)).sum(1) + 1e-3),
            (wide * (rise > 0)).sum(1),
        ]
        features = np.column_stack([*setting, *extra]).astype("f4")
        return Near(holes, metres, weights.astype("f4"), level, rise, features)

    def log_features(self, near: Near) -> np.ndarray:
        """For each place and metre: the neighbours' logs at equal depth and at equal level."""
        size, shape = self.depth_m, (len(near.holes), -1, self.depth_m, self._channels.shape[2])
        shift = np.clip(size - np.rint(near.rise_m).astype(int), 0, self._windows.shape[1] - 1)
        by_depth = (near.weights @ self._windows[near.holes, size]).reshape(shape)
        by_level = (near.weights[:, :2] @ self._windows[near.holes, shift]).reshape(shape)
        sums = np.concatenate(
            [
                _blur(size, 0.6) @ by_depth,
                _blur(size, 0.6) @ by_level,
                _blur(size, 3) @ by_depth[:, 1:2],
                _blur(size, 2.5) @ by_level[:, 1:2],
            ],
            1,
        ).transpose(0, 2, 1, 3)
        # Where few neighbours reach, a mean leans on the broadest one.
        broad, parts = (_blur(size, 2) @ by_depth[:, 2])[:, :, None], []
        for values, mass, usual in ((slice(4), slice(4), 0.25), (_N, _HAS_N, 0.6)):
            prior = (broad[..., values] + usual * 1e-3) / (_total(broad[..., mass]) + 1e-3)
            known = _total(sums[..., mass])
            parts += [(sums[..., values] + 0.03 * prior) / (known + 0.03), np.sqrt(known)]
        fuller = sums[:, :, [1, 4, 5]]
        parts += [fuller[..., _KINDS] / (_total(fuller[..., :4]) + 0.03)]
        depth = np.broadcast_to(np.arange(size, dtype="f4") + 0.5, sums.shape[:2])
        parts += [np.log(depth), depth / 30, depth < 1]
        parts += [np.arcsinh((near.elevation_m[:, None] - depth) / 10)]
        parts += [np.arcsinh((near.rise_m.max(1)[:, None] - depth) / 5)]
        parts += [by_depth[:, 0, :, _ENDED], by_depth[:, 1, :, _ENDED]]
        parts += [np.repeat(near.setting[:, None], size, 1)]
        return np.concatenate([part.reshape(*depth.shape, -1) for part in parts], 2, dtype="f4")

    def site_features(self, near: Near, values: np.ndarray) -> np.ndarray:
        """For each place: the neighbours' logs in brief, and their ``values``, NaN if unknown."""
        known, parts = np.isfinite(values), [near.setting]
        usual = np.nansum(values, 0) / np.maximum(known.sum(0), 1)
        mass = near.weights @ known.astype("f4")[near.holes]
        sums = near.weights @ np.nan_to_num(values).astype("f4")[near.holes]
        parts += [
            (sums + 0.05 * usual) / (mass + 0.05),
            near.weights[:, :2] @ self._brief[near.holes],
        ]
        return np.hstack([part.reshape(len(mass), -1) for part in parts], dtype="f4")[:, None]

    def is_reached(self, near: Near) -> np.ndarray:
        """For each place and metre: whether holes with a twentieth of the weight go so deep."""
        is_shown = np.arange(self.depth_m) < self._shown_m[near.holes][..., None]
        return (near.weights[:, 1:2] @ is_shown.astype("f4"))[:, 0] > 0.05

    @cached_property
    def _stated_levels(self) -> np.ndarray:
        own, terrain = self.holes.elevation_m, self.terrain
        mapped = terrain.levels(self.holes.lon, self.holes.lat) if terrain else np.nan
        return np.where(np.isfinite(own), own, mapped)

    @cached_property
    def _levels(self) -> np.ndarray:
        """A level for every hole: its own, the raster's, or that of the nearest hole with one."""
        known = np.isfinite(self._stated_levels)
        if not known.any():
            return np.zeros(len(known))
        nearest = self._stated_levels[known][KDTree(self.points[known]).query(self.points)[1]]
        return np.where(known, self._stated_levels, nearest)

    @cached_property
    def _zones(self) -> np.ndarray:
        assert self.terrain
        return self.terrain.zones(self.holes.lon, self.holes.lat)

    @cached_property
    def _common_zones(self) -> np.ndarray:
        zones, counts = np.unique(self._zones, return_counts=True)
        return zones[np.argsort(-counts, kind="stable")[:_NAMED_ZONES]]

    @cached_property
    def _channels(self) -> np.ndarray:
        """For each hole and metre, what can be averaged. Rock goes on below a hole's end."""
        shares, n = self.holes.shares.copy(), np.nan_to_num(self.holes.n_value)
        ended = self.holes.below_end()
        shares[..., 3] += ended[0]
        has_n, root = np.isfinite(self.holes.n_value), np.sqrt(n / MAX_N)
        # How coarse the sand and the fine soil are, and how firm each soil is.
        coarse = np.nan_to_num(self.holes.grading[..., :1] + [1.5, 2.5]) * shares[..., 1:3]
        firm = (has_n * (root - 0.5))[..., None] * shares[..., :3]
        return np.dstack([shares, root, n >= MAX_N, has_n, *ended, coarse, firm]).astype("f4")

    @cached_property
    def _windows(self) -> np.ndarray:
        """Each hole's channels, as seen from every level above and below its top."""
        width = self._channels.shape[2]
        padded = np.pad(self._channels, ((0, 0), (self.depth_m, self.depth_m), (0, 0)))
        return sliding_window_view(padded.reshape(len(padded), -1), self.depth_m * width, 1)[
            :, ::width
        ]

    @cached_property
    def _shown_m(self) -> np.ndarray:
        is_shown = self._channels[..., :4].any(2) | np.isfinite(self.holes.n_value)
        return ((np.arange(is_shown.shape[1]) + 1) * is_shown).max(1)

    @cached_property
    def _brief(self) -> np.ndarray:
        """Each hole's classes and looseness, in its top 5 m and in the 10 m below."""
        logs = self._channels
        loose = logs[..., _HAS_N] - logs[..., 4:5]
        both = np.dstack([logs[..., :4], loose, loose * logs[..., 1:3]])
        return np.hstack([both[:, :5].mean(1), both[:, 5:15].mean(1)])


def _covariance(across_m: np.ndarray, rise_m: np.ndarray) -> np.ndarray:
    parts = [part * _decay(across_m / far + rise_m / high) for part, far, high in _COVARIANCE]
    return reduce(np.add, parts)


def _decay(values: np.ndarray) -> np.ndarray:
    """exp(−x), short of the tiny numbers on which a processor is slow."""
    return np.exp(-np.minimum(values, 20))


def _shares(weights: np.ndarray) -> np.ndarray:
    return weights / weights.sum(-1, keepdims=True)


def _total(values: np.ndarray) -> np.ndarray:
    """The sum along a short last axis, far quicker than ``sum``."""
    return reduce(np.add, (values[..., at : at + 1] for at in range(values.shape[-1])))


def _blur(size: int, metres: float) -> np.ndarray:
    """The matrix that smooths a log along its depth."""
    depths = np.arange(size)
    weights = np.exp(-0.5 * ((depths[:, None] - depths) / metres) ** 2)
    return _shares(np.where(weights > 1e-4, weights, 0)).astype("f4")
