"""Holes as profiles that can be compared, and the layers that a group of them has in common."""

from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Grid = NDArray[np.float64]

#: Where each soil group lies in a plane: along the first axis from coarse to fine, with rock, fill
#: and volcanic soil off it. Sand is so more like gravel than like clay.
SOIL_PLACES = {
    "gravel": (0.0, 0.0),
    "sand": (0.3, 0.0),
    "silt": (0.8, 0.0),
    "clay": (1.0, 0.0),
    "organic": (1.2, 0.2),
    "volcanic": (0.7, 0.4),
    "fill": (0.3, 0.3),
    "rock": (-0.3, 0.5),
}
SOIL_GROUPS = tuple(SOIL_PLACES)
SLICES = 20
N_CAP = 50
_SPT_REACH_M = 1.5
_LEAST_COVER = 0.5
#: log10 of d_c, mm, at the coarse and fine ends of the first axis.
_DC_ENDS = (-0.8, -3.3)
#: A layer is named after the soils that make up this share of it.
_MOST = 2 / 3
_MOST_LAYERS = 4
#: A layer that needs more names is only called mixed.
MOST_NAMES = 3
#: A further layer must lower the mean squared misfit by this much.
_LAYER_PRICE = 0.004


@dataclass(frozen=True)
class Profiles:
    """A row per hole and a column per slice of depth; NaN where the log says nothing.

    ``soil`` is an index into `SOIL_GROUPS`, ``n_value`` is at most 50, and ``dc_mm`` may be
    estimated.
    """

    depth_m: float
    soil: Grid
    n_value: Grid
    dc_mm: Grid

    def take(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Profiles":
        """The profiles of some of the holes."""
        return Profiles(self.depth_m, self.soil[rows], self.n_value[rows], self.dc_mm[rows])

    @property
    def is_known(self) -> NDArray[np.bool_]:
        """Whether anything is known of each slice."""
        return np.isfinite(self.soil) | np.isfinite(self.n_value) | np.isfinite(self.dc_mm)

    @property
    def is_covered(self) -> NDArray[np.bool_]:
        """Whether each hole is known over enough of the depth to be grouped."""
        return self.is_known.mean(axis=1) >= _LEAST_COVER

    def values(self) -> Grid:
        """Three numbers for each slice, whose distances measure likeness.

        Clay to gravel counts as N from 0 to 50. d_c has as much say in it as the soil's name.
        """
        places = np.array([*SOIL_PLACES.values(), (np.nan, np.nan)])
        named, aside = places[np.nan_to_num(self.soil, nan=-1).astype(int)].transpose(2, 0, 1)
        coarse, fine = _DC_ENDS
        graded = np.clip((np.log10(self.dc_mm) - coarse) / (fine - coarse), 0, 1)
        fineness = (np.fmin(named, graded) + np.fmax(named, graded)) / 2
        aside = np.where(np.isnan(aside), 0 * graded, aside)
        return np.stack([fineness, aside, np.log1p(self.n_value) / np.log1p(N_CAP)], axis=2)

    def features(self) -> Grid:
        """`values` in a row. The bottom counts half as much as the top, where most works stand."""
        return np.hstack(list(self.values().transpose(2, 0, 1) * np.linspace(1, 0.5, SLICES)))


def build_profiles(
    hole_ids: pd.Series,
    strata: pd.DataFrame,
    spts: pd.DataFrame,
    graded: pd.DataFrame,
    depth_m: float,
) -> Profiles:
    """Sample the strata, N-values and d_c of these holes at the middle of each slice."""
    middles = (np.arange(SLICES) + 0.5) * depth_m / SLICES
    rows = pd.Index(hole_ids)
    soil, n_value, dc_mm = np.full((3, len(rows), SLICES), np.nan)
    hole = rows.get_indexer(strata.borehole_id)
    group = pd.Index(SOIL_GROUPS).get_indexer(strata.soil_group)
    sieved = rows.get_indexer(graded.borehole_id)
    tested = rows.get_indexer(spts.borehole_id)
    capped = np.minimum(spts.n_value.to_numpy(float), N_CAP)
    for column, middle in enumerate(middles):
        is_here = (strata.top_m <= middle) & (middle < strata.base_m) & (group >= 0) & (hole >= 0)
        soil[hole[is_here], column] = group[is_here]
        is_here = (graded.top_m <= middle) & (middle < graded.base_m) & (sieved >= 0)
        dc_mm[sieved[is_here], column] = graded.dc_mm[is_here]
        gap = np.abs(spts.depth_m.to_numpy(float) - middle)
        near = (gap <= max(_SPT_REACH_M, depth_m / SLICES / 2)) & (tested >= 0)
        weight = 1 / (gap[near] + 0.1) ** 2
        total = np.bincount(tested[near], weight, len(rows))
        weighted = np.bincount(tested[near], weight * capped[near], len(rows))
        n_value[:, column] = weighted / np.where(total > 0, total, np.nan)
    # Drilling stops in rock, and seldom tests it: what lies below is taken as more of the same.
    for column in range(1, SLICES):
        is_below = np.isnan(soil[:, column]) & (soil[:, column - 1] == SOIL_GROUPS.index("rock"))
        soil[is_below, column] = SOIL_GROUPS.index("rock")
    return Profiles(depth_m, soil, n_value, dc_mm)


@dataclass(frozen=True)
class TypicalLayer:
    """A layer of a group of holes.

    ``soils`` are the fewest soil groups, commonest first, that make up most of it. ``base_m`` are
    the quartiles of the holes' own bases, or None for rock that goes on. ``n_value`` is a median.
    """

    soils: tuple[str, ...]
    base_m: tuple[float, float] | None
    n_value: float | None


def typical_layers(profiles: Profiles) -> tuple[list[TypicalLayer], float | None]:
    """A few layers that sum up the holes, and the percentage of their logs that those name."""
    depths = np.flatnonzero(profiles.is_known.mean(axis=0) >= 0.25)
    if not len(depths):
        return [], None
    values = profiles.values()
    edges = next(it for it in _edges(values[:, : depths[-1] + 1]) if _are_distinct(profiles, it))
    # Each hole has its own bases, and gives each layer what lies between those.
    bases = [_own_bases(values, *edges[at : at + 3]) for at in range(len(edges) - 2)]
    own = np.maximum.accumulate(np.broadcast_arrays(np.zeros(len(values)), *bases, edges[-1]))
    slices, step = np.arange(SLICES), profiles.depth_m / SLICES
    layers, named = [], 0
    for top, base in pairwise(own):
        soils, n_value = _kind(profiles, (top[:, None] <= slices) & (slices < base[:, None]))
        if (top < base).any():
            low, high = np.quantile(base, (0.25, 0.75), method="nearest") * step
            is_bedrock = soils == ("rock",) and (base == edges[-1]).all()
            layers.append(TypicalLayer(soils, None if is_bedrock else (low, high), n_value))
            usual = profiles.soil[:, int(np.median(top)) : int(np.median(base))]
            named += np.isin(usual, [SOIL_GROUPS.index(soil) for soil in soils]).sum() * (
                len(soils) <= MOST_NAMES
            )
    logged = np.isfinite(profiles.soil).sum()
    return layers, float(100 * named / logged) if logged else None


def _edges(values: Grid) -> list[list[int]]:
    """For each count of layers, the slices between them that leave the least scatter.

    The best come first, and each layer must earn its place.
    """
    count = values.shape[1]
    known, sums = (
        np.cumsum(np.pad(part.sum(axis=0), ((1, 0), (0, 0))), axis=0)
        for part in (np.isfinite(values), np.nan_to_num(values))
    )
    price = _LAYER_PRICE * known[-1].max()

    def gain(edges: list[int]) -> float:
        explained = np.diff(sums[edges], axis=0) ** 2 / np.maximum(np.diff(known[edges], axis=0), 1)
        return float(explained.sum() - price * len(edges))

    best = (
        max(([0, *cuts, count] for cuts in combinations(range(1, count), inner)), key=gain)
        for inner in range(min(_MOST_LAYERS, count))
    )
    return sorted(best, key=gain, reverse=True)


def _are_distinct(profiles: Profiles, edges: list[int]) -> bool:
    """Whether no layer has the words of the next, or is only the blur between two others."""
    slices = np.broadcast_to(np.arange(SLICES), profiles.soil.shape)
    kinds = [_kind(profiles, (top <= slices) & (slices < base)) for top, base in pairwise(edges)]
    soils = [set(kind[0]) for kind in kinds]
    is_blurred = any(
        middle & (upper - lower) and middle & (lower - upper)
        for upper, middle, lower in zip(soils, soils[1:], soils[2:], strict=False)
    )
    return not (is_blurred or any(_is_alike(*pair) for pair in pairwise(kinds)))


def _kind(profiles: Profiles, where: NDArray[np.bool_]) -> tuple[tuple[str, ...], float | None]:
    """The soils and the median N of some slices. A few tests do not speak for the rest."""
    soil = profiles.soil[where]
    counts = np.bincount(soil[np.isfinite(soil)].astype(int), minlength=len(SOIL_GROUPS))
    order = np.argsort(-counts, kind="stable")
    order = order[: np.searchsorted(np.cumsum(counts[order]), _MOST * counts.sum()) + 1]
    is_named = np.isin(profiles.soil, order) if counts.any() else profiles.is_known
    n_values = profiles.n_value[where & is_named]
    tested = n_values[np.isfinite(n_values)]
    n_value = float(np.median(tested)) if len(tested) and 2 * len(tested) >= len(n_values) else None
    return tuple(SOIL_GROUPS[index] for index in order if counts[index]), n_value


def _is_alike(*kinds: tuple[tuple[str, ...], float | None]) -> bool:
    (soils, n), (others, other_n) = kinds
    is_as_firm = n is None or other_n is None or max(n, other_n) + 1 < 2 * (min(n, other_n) + 1)
    return set(soils) == set(others) and (is_as_firm or soils == ("rock",))


def _own_bases(values: Grid, first: int, edge: int, last: int) -> Grid:
    """The slice at which each hole turns from one layer's likeness to the next's."""
    upper, lower = (
        np.ma.masked_invalid(values[:, span]).mean(axis=(0, 1)).filled(np.nan)
        for span in (slice(first, edge), slice(edge, last))
    )
    values = values[:, first:last]
    leaning = np.nansum((values - lower) ** 2 - (values - upper) ** 2, axis=2)
    # Where the log says nothing, the group's own edge decides.
    leaning += 1e-6 * np.where(np.arange(first, last) < edge, 1, -1)
    return first + np.cumsum(np.pad(leaning, ((0, 0), (1, 0))), axis=1).argmax(axis=1)
