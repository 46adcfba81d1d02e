"""A fitted model, and the ground that it gives at any place."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from geodb.atlas.coast import is_land
from geodb.model.features import Ground, Near
from geodb.model.fitting import Features, Predictor, site_features
from geodb.model.grid import Grid, positions, ring
from geodb.model.holes import CLASSES, SITE_QUANTITIES
from geodb.model.quantities import LOGARITHMIC, band_columns, site_quantities

SHARE_COLUMNS = tuple(f"{name}_pct" for name in CLASSES)
LOG_COLUMNS = tuple(column for name in ("n_value", *LOGARITHMIC) for column in band_columns(name))
SITE_COLUMNS = tuple(column for name in SITE_QUANTITIES for column in band_columns(name))

_CHUNK = 400
#: The shoreline can be this far out, so any hole speaks for the "water" so near it.
_SHORE_M = 150.0
#: A hole with no land within the first distance speaks for the seabed within the second.
_OFFSHORE_M, _MARINE_M = 200.0, 1000.0


@dataclass(frozen=True)
class Model:
    """It answers within ``reach_m`` of a hole, on land, and inside any ``outline``."""

    ground: Ground
    logs: Predictor
    sites: Predictor | None
    reach_m: float
    outline: shapely.Geometry | None

    def reasons(self, lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The distance from each place to the nearest hole, and why it has no answer, or None."""
        points = positions(lon, lat)
        nearest = self.ground.tree.query(points)[0]
        reason = np.full(len(lon), None, object)
        at = np.flatnonzero((nearest > _SHORE_M) & (nearest <= self.reach_m))
        at = at[~is_land(lon[at], lat[at])]
        if len(at):
            at = at[self._marine.query(points[at])[0] > _MARINE_M]
        reason[at] = "sea or lake, with no marine hole near"
        reason[nearest > self.reach_m] = f"no hole within {self.reach_m:g} m"
        if self.outline:
            reason[~shapely.intersects_xy(self.outline, lon, lat)] = "outside the model's region"
        return nearest, reason

    def cells(self, grid: Grid) -> np.ndarray:
        """The keys of the cells that have an answer at their middle, or hold a hole on land."""
        lon, lat = self.ground.holes.lon, self.ground.holes.lat
        keys = grid.cover(lon, lat, self.reach_m)
        is_answered = pd.isna(self.reasons(*grid.centres(keys))[1])
        return keys[is_answered | np.isin(keys, grid.keys(lon, lat))]

    def chunks(
        self, lon: np.ndarray, lat: np.ndarray, elevation_m: np.ndarray | None = None
    ) -> Iterator[tuple[slice, Near]]:
        """The neighbours of some places, a few at a time."""
        level = np.full(len(lon), np.nan) if elevation_m is None else elevation_m
        for start in range(0, len(lon), _CHUNK):
            part = slice(start, start + _CHUNK)
            yield part, self.ground.near(lon[part], lat[part], level[part])

    def site_values(self, near: Near) -> dict[str, np.ndarray]:
        """The level of the ground and `SITE_COLUMNS`, for each place."""
        blank = np.full(len(near.holes), np.nan)
        values = {"elevation_m": near.elevation_m if self.ground.has_levels else blank}
        values |= dict.fromkeys(SITE_COLUMNS, blank)
        if self.sites:
            for name, chances in self.sites.chances(self._site_features(near)).items():
                values |= zip(band_columns(name), self.sites.band(name, chances[:, 0]), strict=True)
        return values

    def log_values(self, near: Near) -> dict[str, np.ndarray]:
        """`SHARE_COLUMNS` and `LOG_COLUMNS`, for each place and metre; NaN below all neighbours."""
        chances = self.logs.chances(self.ground.log_features(near))
        shares = chances.pop("soil_class").astype(float)
        values = dict(zip(SHARE_COLUMNS, 100 * shares.transpose(2, 0, 1), strict=True))
        values |= dict.fromkeys(LOG_COLUMNS, np.full(shares.shape[:2], np.nan))
        is_rock = shares.argmax(2) == CLASSES.index("rock")
        for name in chances:
            band = self.logs.band(name, chances[name])
            if name in LOGARITHMIC:
                band = [np.where(is_rock, np.nan, 10**part) for part in band]
            values |= zip(band_columns(name), band, strict=True)
        is_reached = self.ground.is_reached(near)
        return {name: np.where(is_reached, column, np.nan) for name, column in values.items()}

    def predict(
        self, lon: np.ndarray, lat: np.ndarray, depth_m: np.ndarray, elevation_m: np.ndarray
    ) -> pd.DataFrame:
        """A row per point, with the values of the metre that it lies in."""
        asked = np.column_stack([lon, lat, np.nan_to_num(elevation_m, nan=np.inf)])
        places, place = np.unique(asked, axis=0, return_inverse=True)
        nearest, reason = (part[place] for part in self.reasons(places[:, 0], places[:, 1]))
        base = self.ground.depth_m
        reason[pd.isna(reason) & (depth_m > base)] = f"below the model's base at {base} m"
        reason[pd.isna(reason) & (depth_m < 0)] = "above the ground"
        rows = np.flatnonzero(pd.isna(reason))
        rows = rows[np.argsort(place[rows], kind="stable")]
        wanted, order = np.unique(place[rows], return_inverse=True)
        columns = (*SHARE_COLUMNS, *LOG_COLUMNS, "elevation_m", *SITE_COLUMNS)
        found = {name: np.full(len(lon), np.nan) for name in columns}
        for part, near in self.chunks(*places[wanted].T):
            among = slice(*np.searchsorted(order, [part.start, part.stop]))
            at, here = rows[among], order[among] - part.start
            for name, values in self.site_values(near).items():
                found[name][at] = values[here]
            for name, values in self.log_values(near).items():
                found[name][at] = values[here, np.minimum(depth_m[at].astype(int), base - 1)]
        shares = np.column_stack([found[name] for name in SHARE_COLUMNS])
        reason[pd.isna(reason) & np.isnan(shares[:, 0])] = "deeper than the holes nearby"
        likeliest = np.where(pd.isna(reason), np.array(CLASSES, object)[shares.argmax(1)], None)
        first = {"soil_class": likeliest, "probability_pct": shares.max(1)}
        return pd.DataFrame(first | found | {"nearest_m": nearest, "reason": reason})

    @cached_property
    def _site_features(self) -> Features:
        return site_features(self.ground, site_quantities(self.ground.holes))

    @cached_property
    def _marine(self) -> KDTree:
        lon, lat = self.ground.holes.lon, self.ground.holes.lat
        at = np.flatnonzero(~is_land(lon, lat))
        around = ring(lon[at], lat[at], _OFFSHORE_M)
        is_coastal = is_land(*(part.ravel() for part in around)).reshape(-1, 8).any(1)
        return KDTree(self.ground.points[at[~is_coastal]])
