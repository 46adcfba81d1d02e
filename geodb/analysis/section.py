"""Choosing the boreholes of a section, and placing them along its line."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pyproj
import shapely
from psycopg import sql

from geodb.analysis.cluster_methods import dense_groups, on_sphere
from geodb.analysis.groups import select_holes
from geodb.analysis.log import BoreholeLog, borehole_log
from geodb.catalog import Row
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.formats.crs import WGS84, resolve_crs

MAX_HOLES = 40
DEFAULT_DISTANCE_M = 50.0
#: A hole further than this from a line says little of the ground under it.
FAR_M = 250.0
#: Holes of one project that no chain of shorter steps joins are at different sites.
_SITE_STEP_M = 2000.0
_MAX_LENGTH_M = 500e3
_TOLERANCE_M = 0.5
_NONE_BESIDE = (
    "no borehole lies beside the line. Its points are longitude then latitude; "
    f"--distance takes holes from further than {DEFAULT_DISTANCE_M:g} m."
)

_HOLES = """
    SELECT x.borehole_id, x.borehole, x.elevation_m, ST_X(x.geom) AS lon, ST_Y(x.geom) AS lat,
           m.end_m, m.vertical_ratio,
           EXISTS (SELECT FROM stratum s WHERE s.borehole_id = x.borehole_id) AS has_strata
    FROM borehole_header x LEFT JOIN ground_model m USING (borehole_id)
    WHERE (%(ids)s::bigint[] IS NULL OR x.borehole_id = ANY (%(ids)s))
      AND {}
      AND (%(reach)s::bytea IS NULL OR ST_Intersects(x.geom, ST_GeomFromWKB(%(reach)s, 4326)))
    ORDER BY array_position(%(ids)s::bigint[], x.borehole_id), x.borehole_id"""

Points = Sequence[tuple[float, float]]
#: A hole's chainage and offset, its row, and its place in plan.
_Placed = tuple[tuple[float, float], Row, np.ndarray]


@dataclass(frozen=True)
class Station:
    """A hole on the section. ``offset_m`` is positive to the right, looking along the line."""

    log: BoreholeLog
    chainage_m: float
    offset_m: float
    plan_m: tuple[float, float]
    top_level_m: float
    vertical_ratio: float

    def level_m(self, depth_m: float) -> float:
        """The level of a depth measured along the hole."""
        return self.top_level_m - depth_m * self.vertical_ratio


@dataclass(frozen=True)
class Section:
    """Stations in order of chainage. ``line_m`` is in metres east and north of a local origin.

    ``course`` is the same line in degrees. Of a thinned section, ``beside_count`` holes lie within
    ``distance_m`` of the line.
    """

    stations: list[Station]
    line_m: shapely.LineString
    course: Points
    by_depth: bool
    left_out: dict[str, list[str]]
    distance_m: float | None
    beside_count: int | None


def section(
    session: Session,
    ids: Sequence[int],
    project: str | None,
    line: Points | None,
    *,
    distance_m: float | None,
    by_depth: bool,
    scenario: str | None,
    room: int | None = None,
) -> Section:
    """Place holes along ``line`` (WGS 84), else from one to the next, else on their best fit.

    With ``room``, the sheet has more to show than holes: they may be none, and unless they are
    named they are thinned until that many would fit evenly along the line.
    """
    if not (ids or project or line):
        raise UsageError("name the boreholes in order, or give --line or --project.")
    if distance_m is not None and (ids or not 0 < distance_m <= _MAX_LENGTH_M):
        raise UsageError("--distance is in metres from the line, and goes without named boreholes.")
    chosen = sql.SQL(_HOLES).format(select_holes(session, project=project).holds_borehole())
    reach = None
    if line and not ids:
        plane = _Plane(line[0])
        axis = shapely.LineString(plane.to_metres(line))
        _check_length(axis)
        usual_m = np.clip(round(axis.length / 40, -1) if room else 0, DEFAULT_DISTANCE_M, FAR_M)
        distance_m = distance_m or float(usual_m)
        corridor = axis.buffer(distance_m * 1.1 + 1)
        reach = shapely.transform(corridor.segmentize(1000), plane.to_degrees).wkb
    holes = session.rows(chosen, {"ids": list(ids) or None, "reach": reach})
    may_be_empty = bool(room and reach)
    if not (holes or may_be_empty):
        raise GeodbError(_NONE_BESIDE)
    holes, left_out = _drawable(holes, by_depth, may_be_empty)
    if not (ids or line):
        holes = _main_site(holes, max(_SITE_STEP_M, distance_m or 0), left_out)

    plane = _Plane(line[0] if line else (holes[0]["lon"], holes[0]["lat"]))
    points = plane.to_metres([(hole["lon"], hole["lat"]) for hole in holes])
    if ids and not line:
        course = points
        steps = np.hypot(*np.diff(points, axis=0, prepend=points[:1]).T)
        places = [(float(chainage), 0.0) for chainage in np.cumsum(steps)]
    else:
        if line:
            course = plane.to_metres(line)
        else:
            distance_m = distance_m or FAR_M
            course = _best_fit(points, distance_m)
        places = [_project(point, course) for point in points]
    line_m = shapely.LineString(np.vstack([course[:1], course]))
    _check_length(line_m)
    kept = []
    for place, hole, point in zip(places, holes, points, strict=True):
        if ids or _is_beside(place, line_m.length, distance_m):
            kept.append((place, hole, point))
        elif not line:
            why = f"over {distance_m:,g} m from the line"
            left_out.setdefault(why, []).append(hole["borehole"])
    beside_count = None
    if room and not ids:
        beside_count, kept = len(kept), _thinned(kept, line_m.length / (room - 1))
    else:
        _check_count(len(kept))
    stations = [
        Station(
            borehole_log(session, hole["borehole_id"], scenario),
            *place,
            (point[0], point[1]),
            0 if by_depth else hole["elevation_m"],
            hole["vertical_ratio"],
        )
        for place, hole, point in sorted(kept, key=lambda item: item[0][0])
    ]
    degrees = [(lon, lat) for lon, lat in plane.to_degrees(course)]
    return Section(stations, line_m, degrees, by_depth, left_out, distance_m, beside_count)


def line_on_wgs84(line: Points | shapely.LineString, crs: str | int | None) -> Points:
    """Check a line of (x, y) points, which are degrees unless ``crs`` says otherwise."""
    try:
        points = np.array(getattr(line, "coords", line), dtype=float)[:, :2]
    except (ValueError, TypeError, IndexError, NotImplementedError):
        points = np.empty((0, 2))
    if points.shape[1] < 2 or len(np.unique(points, axis=0)) < 2 or not np.isfinite(points).all():
        raise UsageError("a line is two or more different points, each an x and a y.")
    system = resolve_crs(str(crs)) if crs else WGS84
    if system.is_geographic and (np.abs(points) > (180, 90)).any():
        raise UsageError(
            "the line's points are not longitude then latitude. Swap them, or give their grid "
            "with --crs."
        )
    moved = [system.to_wgs84(x, y) for x, y in points]
    if not (system.has_datum_shift and np.isfinite(moved).all()):
        raise UsageError(f"the line cannot be moved from {system.name} to WGS 84. Check --crs.")
    return moved


class _Plane:
    """Metres east and north of an origin, on which distances from the origin are true."""

    def __init__(self, origin: tuple[float, float]) -> None:
        self._projection = pyproj.Proj(proj="aeqd", lon_0=origin[0], lat_0=origin[1], ellps="WGS84")

    def to_metres(self, degrees: Points) -> np.ndarray:
        return np.column_stack(self._projection(*np.reshape(degrees, (-1, 2)).T))

    def to_degrees(self, metres: np.ndarray) -> np.ndarray:
        return np.column_stack(self._projection(metres[:, 0], metres[:, 1], inverse=True))


def _drawable(
    holes: list[Row], by_depth: bool, may_be_empty: bool
) -> tuple[list[Row], dict[str, list[str]]]:
    """The holes that can be drawn, and the names of the others by reason."""
    kept = []
    left_out: dict[str, list[str]] = {}
    for hole in holes:
        faults = {
            "no position": hole["lon"] is None,
            "no depth": not hole["end_m"],
            "hole inclined by over 60°": hole["vertical_ratio"] is None,
            "no elevation": hole["elevation_m"] is None and not by_depth,
        }
        if reason := next((fault for fault, is_so in faults.items() if is_so), None):
            left_out.setdefault(reason, []).append(hole["borehole"])
        else:
            kept.append(hole)
    if not (kept or may_be_empty):
        listing = "; ".join(f"{why}: {', '.join(names[:8])}" for why, names in left_out.items())
        cure = " --by-depth needs no elevation." if "no elevation" in left_out else ""
        raise GeodbError(f"none of the boreholes can be drawn ({listing}).{cure}")
    return kept, left_out


def _check_length(line_m: shapely.LineString) -> None:
    if line_m.length > _MAX_LENGTH_M:
        raise GeodbError(
            f"the line is {line_m.length / 1000:,.0f} km long, and a section may be "
            f"{_MAX_LENGTH_M / 1000:g} km. Check the positions with: geodb check"
        )


def _check_count(count: int) -> None:
    if not count:
        raise GeodbError(_NONE_BESIDE)
    if count > MAX_HOLES:
        raise GeodbError(
            f"{count:,} boreholes are on this section, and a sheet holds {MAX_HOLES}. "
            "Name fewer, or give a shorter --line or a smaller --distance."
        )


def _main_site(holes: list[Row], step_m: float, left_out: dict[str, list[str]]) -> list[Row]:
    """The largest group of holes that steps of ``step_m`` join. The rest go to ``left_out``."""
    points = on_sphere(*np.array([(hole["lon"], hole["lat"]) for hole in holes]).T)
    sites = dense_groups(points, step_m, 1)
    is_main = sites == sites[np.bincount(sites)[sites].argmax()]
    if others := [hole["borehole"] for hole in compress(holes, ~is_main)]:
        left_out[f"over {step_m:,g} m from the others"] = others
    return list(compress(holes, is_main))


def _thinned(placed: list[_Placed], gap_m: float) -> list[_Placed]:
    """Holes at least ``gap_m`` apart. Logged ones come first, and of them the near and deep."""

    def rank(item: _Placed) -> tuple[bool, float]:
        (_, offset_m), hole, _ = item
        return not hole["has_strata"], (abs(offset_m) + DEFAULT_DISTANCE_M) / min(hole["end_m"], 40)

    kept: list[_Placed] = []
    for item in sorted(placed, key=rank):
        if all(abs(item[0][0] - other[0][0]) >= gap_m for other in kept):
            kept.append(item)
    return kept


def _best_fit(points: np.ndarray, distance_m: float) -> np.ndarray:
    """The ends of the straight line nearest to the points, west to east or south to north.

    Where some would lie over ``distance_m`` from it, it is fitted to the most that lie in a row.
    """
    centre = points.mean(axis=0)
    direction = np.linalg.svd(points - centre, full_matrices=False).Vh[0]
    if np.abs((points - centre) @ (direction[1], -direction[0])).max() > distance_m:
        return _best_fit(_fullest_strip(points, distance_m), distance_m)
    direction *= np.sign(direction[np.abs(direction).argmax()])
    along = (points - centre) @ direction
    return centre + np.outer([along.min(), max(along.max(), along.min() + 0.01)], direction)


def _fullest_strip(points: np.ndarray, width_m: float) -> np.ndarray:
    """The most points that a straight strip of this width holds, and never all of them."""
    best = np.arange(1)
    for angle in np.radians(np.arange(0, 180, 0.5)):
        across = points @ (np.cos(angle), np.sin(angle))
        order = np.argsort(across, kind="stable")
        counts = np.searchsorted(across[order], across[order] + width_m) - np.arange(len(order))
        if counts.max() > len(best):
            best = order[counts.argmax() :][: counts.max()]
    return points[best[: len(points) - 1]]


def _project(point: np.ndarray, course: np.ndarray) -> tuple[float, float]:
    """Chainage and offset from the nearest leg. Past an end, the chainage runs on beyond it."""
    legs = np.diff(course, axis=0)
    lengths = np.hypot(*legs.T)
    starts, legs, lengths = (array[lengths > 0] for array in (course[:-1], legs, lengths))
    units = legs / lengths[:, None]
    along = ((point - starts) * units).sum(axis=1)
    on_leg = np.clip(along, 0, lengths)
    leg = int(np.hypot(*(point - starts - on_leg[:, None] * units).T).argmin())
    is_past_end = (leg == 0 and along[0] < 0) or (
        leg == len(legs) - 1 and along[leg] > lengths[leg]
    )
    distance = along[leg] if is_past_end else on_leg[leg]
    east, north = point - starts[leg] - distance * units[leg]
    offset = np.copysign(np.hypot(east, north), east * units[leg, 1] - north * units[leg, 0])
    return float(lengths[:leg].sum() + distance), float(offset)


def _is_beside(place: tuple[float, float], length_m: float, distance_m: float | None) -> bool:
    chainage, offset = place
    is_along = -_TOLERANCE_M <= chainage <= length_m + _TOLERANCE_M
    return is_along and (distance_m is None or abs(offset) <= distance_m)
