"""Grouping points by position, and profiles by likeness. The same input gives the same groups."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, QhullError, cKDTree

from geodb.atlas.coast import coast_within, is_land
from geodb.text import to_figures

Array = NDArray[Any]

EARTH_RADIUS_M = 6_371_008.8
_MOST_GROUPS = 8
_LEAST_GAIN = 0.03
_FITTED_HOLES = 5000
_STARTS = 12
_ROUNDS = 60
_VOTERS = 12
#: A hole off the shore speaks for this much of the seabed.
_AFLOAT_M = 500


def on_sphere(lon: Array, lat: Array) -> Array:
    """Points in metres from the Earth's centre, whose distances hold anywhere in the world."""
    lon, lat = np.radians(lon), np.radians(lat)
    across = np.cos(lat)
    return EARTH_RADIUS_M * np.column_stack(
        [across * np.cos(lon), across * np.sin(lon), np.sin(lat)]
    )


def linking_distance(points: Array, min_holes: int) -> float:
    """A round distance within which about three holes in four have ``min_holes`` about them."""
    places = np.unique(points, axis=0)
    if len(places) < 2:
        return 100.0
    reach, _ = cKDTree(places).query(places, [min(max(min_holes, 2), len(places))])
    return to_figures(max(np.percentile(reach, 75), 100), 2)


def dense_groups(points: Array, distance_m: float, min_holes: int) -> Array:
    """DBSCAN: a label from 0 for each point, or -1 where it stands alone."""
    # scikit-learn lists every pair of neighbours, which a wide distance makes too many to hold.
    reach, _ = cKDTree(points).query(points, [min_holes])
    cores = np.unique(points[reach[:, 0] <= distance_m], axis=0)
    if not len(cores):
        return np.full(len(points), -1)
    one, other = _neighbour_pairs(cores).T
    is_near = np.linalg.norm(cores[one] - cores[other], axis=1) <= distance_m
    links = coo_array((np.ones(is_near.sum()), (one[is_near], other[is_near])), (len(cores),) * 2)
    _, labels = connected_components(links, directed=False)
    gap, nearest = cKDTree(cores).query(points)
    return np.where(gap <= distance_m, labels[nearest], -1)


def _neighbour_pairs(points: Array) -> Array:
    """Pairs that include the shortest links: the sides of a triangulation of the sphere."""
    if len(points) < 50:
        return np.column_stack(np.triu_indices(len(points), 1))
    # A stereographic projection keeps circles, and so keeps the Delaunay triangulation.
    up = points[0] / EARTH_RADIUS_M
    plane = (
        points
        @ np.linalg.svd(up[None])[2][1:].T
        / (1 + 1e-12 + points @ up / EARTH_RADIUS_M)[:, None]
    )
    try:
        mesh = Delaunay(plane)
    except QhullError:
        mesh = Delaunay(plane, qhull_options="QJ")
    sides = [mesh.simplices[:, pair] for pair in ([0, 1], [1, 2], [0, 2])]
    return np.vstack([*sides, mesh.coplanar[:, [0, 2]]])


def like_groups(features: Array, count: int | None, seed: int) -> Array:
    """A label from 0 for each row, by k-means over the values each row has.

    Missing values are left out rather than invented (as in k-POD). Without
    ``count``, groups are added, up to 8, while each explains a further 3% of the whole scatter.
    """
    features = features[:, np.isfinite(features).any(axis=0)]
    chosen = features[np.random.default_rng(seed).permutation(len(features))[:_FITTED_HOLES]]
    distinct = len(np.unique(np.nan_to_num(chosen, nan=-9), axis=0))
    centres = _centres(chosen, min(count or 1, distinct), seed)
    least_gain = _LEAST_GAIN * _scatter(chosen, centres)
    while not count and len(centres) < min(_MOST_GROUPS, distinct, max(len(chosen) // 2, 2)):
        more = _centres(chosen, len(centres) + 1, seed)
        if _scatter(chosen, centres) - _scatter(chosen, more) <= least_gain:
            break
        centres = more
    return _misfit(features, centres).argmin(axis=1)


def _centres(features: Array, count: int, seed: int) -> Array:
    random = np.random.default_rng(seed)
    is_known = np.isfinite(features)
    known, values = is_known.astype(float), np.nan_to_num(features)
    mean = values.sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    found = []
    for _ in range(_STARTS):
        centres = _spread_rows(np.where(is_known, features, mean), count, random)
        for _ in range(_ROUNDS):
            members = np.eye(count)[_misfit(features, centres).argmin(axis=1)].T
            seen = members @ known
            moved = np.where(seen > 0, members @ values / np.maximum(seen, 1), centres)
            if np.array_equal(moved, centres):
                break
            centres = moved
        found.append(centres)
    return min(found, key=lambda centres: _scatter(features, centres))


def _spread_rows(rows: Array, count: int, random: np.random.Generator) -> Array:
    """Starting centres by k-means++: a row far from those chosen is the likelier to be next."""
    chosen = [int(random.integers(len(rows)))]
    while len(chosen) < count:
        gaps = np.maximum(_misfit(rows, rows[chosen]).min(axis=1), 1e-12)
        chosen.append(random.choice(len(rows), p=gaps / gaps.sum()))
    return rows[chosen]


def _misfit(features: Array, centres: Array) -> Array:
    """The squared distance from each row to each centre, over the values that the row has."""
    known, values = np.isfinite(features).astype(float), np.nan_to_num(features)
    return (values**2).sum(axis=1)[:, None] - 2 * values @ centres.T + known @ (centres**2).T


def _scatter(features: Array, centres: Array) -> float:
    return float(_misfit(features, centres).min(axis=1).sum())


def outline(lon: Array, lat: Array, reach_m: float) -> shapely.MultiPolygon:
    """Patches round the points: those within ``reach_m`` of each other share a patch."""
    points = np.unique(np.column_stack([lon, lat]), axis=0)
    patches = []
    for _, metres, to_degrees in _districts(points, reach_m):
        hull = shapely.concave_hull(shapely.multipoints(metres), ratio=0.3)
        patches.append(to_degrees(hull.buffer(reach_m / 4, quad_segs=4)))
    return _joined(patches)


def zones(lon: Array, lat: Array, labels: Array, reach_m: float) -> dict[int, shapely.MultiPolygon]:
    """Share out the ground within ``reach_m`` of the points among their labels, with no overlap.

    Points are pooled in small cells, so that a much-drilled site has one vote. Each cell takes the
    commonest label round it, and the ground that is nearer to it than to any other.
    """
    points, found = np.column_stack([lon, lat]), defaultdict(list)
    names, labels = np.unique(labels, return_inverse=True)
    for rows, metres, to_degrees in _districts(points, 2.2 * reach_m):
        cell = np.unique(metres // (reach_m / 8), axis=0, return_inverse=True)[1]
        counts = np.bincount(cell)[:, None]
        places = np.column_stack([np.bincount(cell, part) for part in metres.T]) / counts
        shares = coo_array((np.ones(len(cell)), (cell, labels[rows]))).toarray() / counts
        gaps, near = cKDTree(places).query(places, range(1, min(len(places), _VOTERS) + 1))
        weights = np.exp(-0.5 * (gaps / (reach_m / 3)) ** 2)
        winners = (weights[..., None] * shares[near]).sum(axis=1).argmax(axis=1)
        reached = shapely.union_all(shapely.buffer(shapely.points(places), reach_m, quad_segs=6))
        tiles = shapely.get_parts(
            shapely.voronoi_polygons(shapely.multipoints(places), extend_to=reached)
        )
        if len(places) == 1:
            tiles = np.array([reached.envelope])
        place, tile = shapely.STRtree(tiles).query(shapely.points(places), "intersects")
        allowed = _ground(to_degrees(reached), points[rows], reach_m)
        for winner in np.unique(winners):
            share = to_degrees(shapely.union_all(tiles[tile[winners[place] == winner]]))
            found[int(names[winner])].append(share.intersection(allowed))
    return {name: zone for name, parts in found.items() if (zone := _joined(parts))}


def _ground(area: shapely.Geometry, points: Array, reach_m: float) -> shapely.Geometry:
    """The part of an area that is land, or near one of the points that are not."""
    coast = coast_within(area.bounds)
    land, waters = (shapely.union_all(shapely.make_valid(it)) for it in (coast.land, coast.waters))
    afloat = np.unique(points[~is_land(*points.T)], axis=0)
    patches = [
        to_degrees(
            shapely.union_all(
                shapely.buffer(shapely.points(metres), min(reach_m, _AFLOAT_M), quad_segs=4)
            )
        )
        for _, metres, to_degrees in _districts(afloat, 2 * reach_m)
    ]
    return area.intersection(_joined([land.difference(waters), *patches]))


def _districts(points: Array, gap_m: float) -> Iterator[tuple[Array, Array, Callable[..., Any]]]:
    """The rows of points that gaps do not part, their metres on a plane, and the way back."""
    if not len(points):
        return
    labels = dense_groups(on_sphere(*points.T), gap_m, 1)
    order = np.argsort(labels, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
        origin = points[rows[0]]
        scale = np.radians(EARTH_RADIUS_M) * np.array([max(np.cos(np.radians(origin[1])), 1e-3), 1])
        back = partial(shapely.transform, transformation=lambda xy, s=scale, o=origin: xy / s + o)
        yield rows, (points[rows] - origin) * scale, back


def _joined(shapes: list[shapely.Geometry]) -> shapely.MultiPolygon:
    parts = shapely.get_parts(shapely.union_all(shapes))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])
