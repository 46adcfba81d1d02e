"""A surface through the holes' values, kept near them, with its cross-validated error.

Inverse-distance weighting never leaves the range of the data. The error comes from
buffered leave-one-out: holes stand in tight groups, so leaving out one
at a time would measure the error a few metres from a hole, not that of the surface as drawn.
"""

from dataclasses import dataclass
from itertools import pairwise

import contourpy
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from geodb.analysis.maps.extent import Floats, Plane, bounds_of
from geodb.atlas import coast
from geodb.catalog.layers import Layer
from geodb.text import to_figures

FEWEST_PLACES = 10
NEIGHBOURS = 13
# Under 1/√2, so that hiding all within the gap of a place hides the square that it is in.
_SITE_PER_GAP = 0.6
_GRID = 400
_MOST_TRIALS = 1000
# The shoreline can be this far out, so a hole in the "water" speaks for the ground so near it.
_SHORE_M = 150
# A hole with no land within the first distance speaks for the seabed within the second.
_OFFSHORE_M, _MARINE_M = 200, 1000


@dataclass(frozen=True)
class Surface:
    """Bands of colour, and how far to trust them.

    ``error`` is the root-mean-square error of predicting a place from the others that are over
    ``gap_m`` away, and ``spread`` that of guessing the mean. Both are in decades on a logarithmic
    layer. ``gap_m`` is the median distance from the drawn surface to its nearest hole.
    """

    bands: dict[int, shapely.Geometry]
    places: int
    reach_m: float
    gap_m: float
    error: float
    spread: float
    is_synthetic: bool


def make_surface(
    layer: Layer,
    holes: pd.DataFrame,
    reach_m: float | None = None,
    outline: shapely.Geometry | None = None,
) -> Surface | None:
    """Interpolate the column ``value``: of the real holes, or if too few, of the synthetic ones.

    Approximate positions are left out. With values at too few places there is no surface.
    """
    known = holes[holes["value"].notna() & ~holes["is_approximate"]]
    if layer.is_log:
        known = known[known["value"] > 0].assign(value=lambda rows: np.log10(rows["value"]))
    for is_synthetic, group in known.groupby("is_synthetic"):
        places = group.groupby(["lon", "lat"], as_index=False)["value"].median()
        if len(places) >= FEWEST_PLACES:
            return _interpolated(layer, places, reach_m, outline, bool(is_synthetic))
    return None


def weighted(distances: Floats, values: Floats) -> Floats:
    """For each row of neighbours, nearest first, their mean weighted by inverse distance squared.

    Weights fade to nothing at the furthest, so the surface has no step where neighbours change.
    """
    distances = np.maximum(distances, 1e-3)
    weights = (1 / distances - 1 / (1.001 * distances[..., -1:])) ** 2
    return np.asarray((weights * values).sum(axis=-1) / weights.sum(axis=-1))


def declustered(xy: Floats, values: Floats, side_m: float) -> tuple[Floats, Floats]:
    """The places in each square of a grid as one, so that a crowded site has one voice."""
    places = pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "value": values})
    merged = places.groupby([xy[:, 0] // side_m, xy[:, 1] // side_m]).mean()
    return merged[["x", "y"]].to_numpy(), merged["value"].to_numpy()


def cross_validate(xy: Floats, values: Floats, gap_m: float) -> tuple[float, float]:
    """The error of predicting places from those over ``gap_m`` away, and that of their mean."""
    trials = np.random.default_rng(0).permutation(len(xy))[:_MOST_TRIALS]
    sites, site_values = declustered(xy, values, gap_m * _SITE_PER_GAP)
    tree = cKDTree(sites)
    hidden = tree.query_ball_point(xy[trials], gap_m, return_length=True)
    errors = []
    for at, skip in zip(trials, hidden, strict=True):
        if ranks := list(range(skip + 1, min(skip + NEIGHBOURS, len(sites)) + 1)):
            distances, nearest = tree.query(xy[at], ranks)
            errors.append(weighted(distances, site_values[nearest]) - values[at])
    error = float(np.sqrt(np.mean(np.square(errors)))) if errors else float("nan")
    return error, float(values.std(ddof=1))


def _interpolated(
    layer: Layer,
    places: pd.DataFrame,
    reach_m: float | None,
    outline: shapely.Geometry | None,
    is_synthetic: bool,
) -> Surface:
    lon, lat, values = (places[name].to_numpy() for name in ("lon", "lat", "value"))
    plane = Plane(lon, lat)
    xy = plane.metres(lon, lat)
    tree = cKDTree(xy)
    span = float(np.ptp(xy, axis=0).max())
    if reach_m is None:
        spacing = float(np.quantile(tree.query(xy, [2])[0], 0.9))
        reach_m = to_figures(max(min(max(1.5 * spacing, span / 25), 5000), span / 150, 1), 1)
    # The grid cannot show a reach of less than two steps.
    reach_m = max(reach_m, to_figures(2 * span / _GRID, 1))
    low, high = xy.min(axis=0) - 1.1 * reach_m, xy.max(axis=0) + 1.1 * reach_m
    step = (high - low).max() / _GRID
    x, y = (np.arange(low[axis] - 3 * step, high[axis] + 4 * step, step) for axis in (0, 1))
    nodes = np.stack(np.meshgrid(x, y), axis=-1)
    nearest = np.minimum(tree.query(nodes, distance_upper_bound=2 * reach_m)[0], 2 * reach_m)
    water = _water(plane, xy, nodes.reshape(-1, 2), reach_m)
    is_drawn = (nearest <= reach_m) & ~shapely.contains_xy(water, nodes[..., 0], nodes[..., 1])
    gap_m = to_figures(np.median(nearest[is_drawn]) if is_drawn.any() else step, 2)

    sites, site_values = declustered(xy, values, gap_m * _SITE_PER_GAP)
    is_needed = nearest < 1.9 * reach_m
    ranks = list(range(1, min(NEIGHBOURS, len(sites)) + 1))
    distances, neighbours = cKDTree(sites).query(nodes[is_needed], ranks)
    field = np.full(nearest.shape, np.nan)
    field[is_needed] = weighted(distances, site_values[neighbours])

    near = _between(x, y, nearest, -1, reach_m) - water
    bands = {}
    for shade, (bottom, top) in enumerate(pairwise([-np.inf, *_edges(layer), np.inf])):
        band = _between(x, y, field, bottom, top) & near
        band = shapely.make_valid(shapely.transform(band, plane.degrees))
        if (band := band if outline is None else band & outline).area > 0:
            bands[shade] = band
    error, spread = cross_validate(xy, values, gap_m)
    return Surface(bands, len(xy), reach_m, gap_m, error, spread, is_synthetic)


def _water(plane: Plane, xy: Floats, nodes: Floats, reach_m: float) -> shapely.Geometry:
    """The sea and lakes of which the places tell nothing, in metres."""
    west, south, east, north = bounds_of(*plane.degrees(nodes[::7]).T)
    pad = 0.02 * max(east - west, north - south) + 0.005
    bounds = (west - pad, max(south - pad, -90), east + pad, min(north + pad, 90))
    shore = coast.coast_within(bounds, (east - west) / 2)

    def merged(shapes: np.ndarray) -> shapely.Geometry:
        flat = shapely.transform(shapely.segmentize(shapes, pad), lambda at: plane.metres(*at.T))
        return shapely.union_all(shapely.buffer(shapely.make_valid(flat), 0))

    land = (merged(shore.land) - merged(shore.waters)) | merged(shore.isles)
    shapely.prepare(land)
    afloat = shapely.points(xy[~shapely.intersects_xy(land, *xy.T)])
    is_marine = ~shapely.dwithin(land, afloat, _OFFSHORE_M)
    if 2 * is_marine.sum() > len(xy):
        return shapely.Polygon()
    radii = np.minimum(np.where(is_marine, _MARINE_M, _SHORE_M), 1.1 * reach_m)
    known = land | shapely.union_all(shapely.buffer(afloat, radii))
    water = shapely.box(*nodes.min(axis=0), *nodes.max(axis=0)) - known
    shapely.prepare(water)
    return water


def _edges(layer: Layer) -> Floats:
    """The levels between classes. Ground exactly on one takes the class that a hole would.

    A weighted mean never quite reaches the end of its range, so there it is rounded: a P_L under
    0.05 is 0, and an N over 49.5 is 50.
    """
    if layer.limits:
        return np.array([layer.limits[0] + 0.05, *layer.limits[1:]]) + 1e-9
    edges = np.array([edge - 0.5 * (edge == layer.cap) for edge in layer.breaks])
    return (np.log10(edges) if layer.is_log else edges) - 1e-9


def _between(x: Floats, y: Floats, field: Floats, low: float, high: float) -> shapely.Geometry:
    tracer = contourpy.contour_generator(x, y, field, fill_type="OuterOffset")
    polygons = []
    for points, offsets in zip(*tracer.filled(low, high), strict=True):
        shell, *holes = np.split(np.asarray(points), np.asarray(offsets)[1:-1])
        if len(shell) > 3:
            polygons.append(shapely.Polygon(shell, [hole for hole in holes if len(hole) > 3]))
    return shapely.MultiPolygon(polygons).buffer(0)
