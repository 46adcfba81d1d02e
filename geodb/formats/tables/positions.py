"""Where each row's hole is, in whichever columns, and which way it runs."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

from geodb.errors import RefusedError, UsageError
from geodb.formats.coordinates import (
    Position,
    from_dms,
    is_x_northing,
    locate,
    locate_degrees,
    orient,
    parse_grid_reference,
)
from geodb.formats.crs import resolve_crs
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.sheet import TableError
from geodb.formats.tables.vocabulary import (
    WITHIN_HOLE,
    tidy,
)
from geodb.formats.units import unit_factor
from geodb.text import fold

#: Longitude, latitude, easting, northing and CRS.
Coordinates = tuple[Any, Any, Any, Any, Any]

_KOREAN_CRS = "EPSG:5186"
#: The codes of the Japanese exchange format, and the everyday name of the present datum.
_DATUMS = {"0": "Tokyo", "1": "JGD2000", "2": "JGD2011", "3": "JGD2024", "世界測地系": "JGD2011"}
_DATUMS |= {f"0{code}": _DATUMS[code] for code in "0123"}
_ZONE = re.compile(r"(?:平面直角(?:座標系?)?|zone)?第?(?:\d\d?|[ivx]+)系?")

_SURVEY = re.compile(r"surv|collar|deviation")
#: Joints and bedding have a dip and an azimuth too.
_STRUCTURES = re.compile(r"struct|joint|fract|discont|bedding|defect|dip.?dir|strike")
_STRAIGHT_DEG = 5


def read_coordinates(frame: Frame, crs: str | None) -> list[Coordinates | None]:
    """The coordinates of each row. A row's own CRS outranks ``crs``."""
    if not frame.has_position:
        return [None] * len(frame)
    for axis in ("lon", "lat"):
        _join_parts(frame, axis)
    if frame.has("geom") and not frame.has("lon", "lat"):
        _read_points(frame)
    frame.used.add("geom")
    if frame.has("grid_reference") and not frame.has("lon", "easting", "x"):
        _read_grid_references(frame)
    systems = _systems(frame, crs)
    for system in set(systems) - {None}:
        try:
            resolve_crs(system)
        except UsageError as error:
            raise TableError(str(error)) from None
    has_degrees = frame.has("lon", "lat")
    if not has_degrees or any(systems):
        _settle_axes(frame, systems)
        grid = _in_grid_units(frame, "easting", systems), _in_grid_units(frame, "northing", systems)
    else:
        grid = [None] * len(frame), [None] * len(frame)
    rows = zip(frame.take("lon"), frame.take("lat"), *grid, systems, strict=True)
    return [row if any(row[:4]) else None for row in rows]


def place(coordinates: Coordinates) -> Position:
    """The point on WGS 84. Grid coordinates without a CRS refuse the file."""
    lon, lat, easting, northing, crs = coordinates
    if not (lon or lat):
        return locate(easting, northing, crs)
    if not (lon and lat and min(abs(lon), abs(lat)) > 360):
        return locate_degrees(lon, lat, crs)
    if crs and not resolve_crs(crs).is_geographic:
        return locate(lon, lat, crs)
    position = locate_degrees(lon, lat, crs)
    message = (
        "Longitude and latitude are too large for degrees: the hole has no position. If they are "
        "packed, write 351030.5 as 35:10:30.5; if they are on a grid, give it with --crs."
    )
    position.problems = [("error", "impossible_position", message)]
    return position


def _systems(frame: Frame, crs: str | None) -> list[str | None]:
    """The CRS of each row. A datum completes a plane zone's number, or is that of the degrees."""
    if not frame.has("geodetic_datum"):
        return [own or crs for own in frame.take("crs")]
    systems: list[str | None] = []
    for own, datum in zip(frame.take("crs"), frame.take("geodetic_datum"), strict=True):
        datum = _DATUMS.get(fold(datum or ""), datum)
        if datum and own and _ZONE.fullmatch(fold(own)):
            systems.append(f"{datum} {own}")
        elif datum and frame.has("lon", "lat") and not frame.has("easting", "x"):
            systems.append(datum)
        else:
            systems.append(own or crs or (datum if frame.has("lon", "lat") else None))
    return systems


def _in_grid_units(frame: Frame, axis: str, systems: list[str | None]) -> list[float | None]:
    """Convert metres to a grid's feet and back. Feet are taken as the grid's own kind of foot."""
    values = frame.take(axis)
    unit_m = unit_factor(frame.units.get(axis) or frame.units.get("x", ""), "_m")
    grids = {name: resolve_crs(name) for name in set(systems) if name and unit_m}
    scales = {name: (unit_m or 1) / g.unit_m for name, g in grids.items() if not g.is_geographic}
    scales = {name: scale for name, scale in scales.items() if abs(scale - 1) > 1e-3}
    if not scales:
        return values
    pairs = zip(values, systems, strict=True)
    return [value and value * scales.get(name or "", 1) for value, name in pairs]


def _read_grid_references(frame: Frame) -> None:
    """British references such as ``TQ 30000 80000``, whose letters name their grid."""
    for row, text in enumerate(frame.take("grid_reference")):
        if point := parse_grid_reference(text or ""):
            for name, value in zip(("easting", "northing", "crs"), (*point, "OSGB"), strict=True):
                frame.fill(name, row, value)
        elif text:
            message = "The grid reference is left out. Write it as TQ 30000 80000."
            frame.report(row, "error", "impossible_position", message, text)


def _join_parts(frame: Frame, axis: str) -> None:
    """Degrees, minutes and seconds in a column each."""
    if not (frame.has(axis) and frame.has(f"{axis}_minutes")):
        return
    columns = (frame.take(axis + part) for part in ("", "_minutes", "_seconds"))
    for row, parts in enumerate(zip(*columns, strict=True)):
        if parts[0] is not None:
            frame.values[axis][row] = angle = from_dms(*(0 if p is None else p for p in parts))
            if angle is None:
                message = f"{axis} is not degrees, minutes and seconds and is left out. Correct it."
                frame.report(row, "error", "unreadable_number", message, parts)


def _read_points(frame: Frame) -> None:
    """Points as WKT or hexadecimal WKB, the way PostGIS writes them."""
    import shapely

    points: dict[str, Any] = {}
    for row, text in enumerate(frame.take("geom")):
        if text is None:
            continue
        if text not in points:
            stated = re.match(r"SRID=(\d+);", text)
            if re.fullmatch("[0-9A-Fa-f]+", text):
                point = shapely.from_wkb(text, on_invalid="ignore")
            else:
                wkt = re.search(r"(?i)^(?:SRID=\d+;)?(POINT[^()]*\([^()]*\))$", text)
                point = shapely.from_wkt(wkt[1], on_invalid="ignore") if wkt else None
            is_point = isinstance(point, shapely.Point) and not point.is_empty
            srid = stated[1] if stated else shapely.get_srid(point)
            points[text] = (point.x, point.y, srid) if is_point else None
        if points[text] is None:
            message = "The geometry is not a point and is left out. Give lon and lat."
            frame.report(row, "error", "impossible_position", message, text)
            continue
        x, y, srid = points[text]
        is_degrees = abs(x) <= 180 and abs(y) <= 90
        frame.fill("lon" if is_degrees else "easting", row, x)
        frame.fill("lat" if is_degrees else "northing", row, y)
        if srid:
            frame.fill("crs", row, f"EPSG:{srid}")


def _settle_axes(frame: Frame, systems: list[str | None]) -> None:
    """Turn X and Y into an easting and a northing, by the custom of their CRS."""
    if not frame.has("x", "y") or frame.has("easting", "northing"):
        return
    rows = list(zip(frame.take("x"), frame.take("y"), systems, strict=True))
    if frame.is_korean_national and not any(systems):
        raise RefusedError(
            "X and Y have no stated grid. Give it with --crs; the Korean national ground "
            f"database uses {_KOREAN_CRS}."
        )
    orders: dict[str | None, bool | None] = {None: False}
    for system in filter(None, set(systems)):
        orders[system] = is_x_northing(system, [(x, y) for x, y, s in rows if s == system])
    if frame.is_korean_national:  # Its X is the easting, though Korean surveyors' is not.
        orders = {system: bool(order) for system, order in orders.items()}
    if None in orders.values():
        raise TableError(
            "X and Y fit their grid both ways round, and surveyors differ on the axis order. Name "
            "the columns easting and northing, or map them in a job file."
        )
    frame.values["easting"] = [y if orders[system] else x for x, y, system in rows]
    frame.values["northing"] = [x if orders[system] else y for x, y, system in rows]


def settle_directions(frame: Frame, holes: Sequence[Hashable]) -> None:
    """Leave one ``inclination_deg`` from the vertical and one ``azimuth_deg`` for each hole."""
    angles = [angle for angle in frame.peek("inclination_deg") if angle is not None]
    if angles and min(angles) < 0 and frame.headers["inclination_deg"] != "inclination_deg":
        frame.rename("inclination_deg", "dip_deg")
    has_rows = frame.has(*WITHIN_HOLE)
    if frame.has("dip_deg") and not frame.has("inclination_deg") and _is_of_holes(frame, has_rows):
        _from_dips(frame)
    if not frame.has("inclination_deg"):
        return
    for row, pair in enumerate(
        zip(*map(frame.take, ("inclination_deg", "azimuth_deg")), strict=True)
    ):
        direction = orient(*pair)
        for problem in direction.problems:
            frame.report(row, *problem)
        for name in frame.values.keys() & {"inclination_deg", "azimuth_deg"}:
            frame.values[name][row] = direction.values.get(name)
    is_listed = frame.has_position or frame.has("elevation_m", "hole_type")
    if frame.has("depth_m", "top_m") and not has_rows and not is_listed:
        _straighten(frame, holes)


def _is_of_holes(frame: Frame, has_rows: bool) -> bool:
    title = tidy(frame.sheet or frame.stem)
    if _STRUCTURES.search(tidy(" ".join([title, *frame.unread]))):
        return False
    if has_rows:  # A layer's dip is its bedding's, unless a position is repeated beside it.
        return frame.has_position and frame.has("azimuth_deg")
    return frame.has_position or frame.has("azimuth_deg") or bool(_SURVEY.search(title))


def _from_dips(frame: Frame) -> None:
    """A dip is from the horizontal. Downwards is negative, unless no dip is."""
    dips = frame.take("dip_deg")
    down = -1 if any(dip < 0 for dip in dips if dip) else 1
    frame.values["inclination_deg"] = [None if d is None else round(90 - down * d, 9) for d in dips]
    header = frame.headers["dip_deg"]
    if down < 0 and any(dip > 0 for dip in dips if dip):
        message = (
            f"{header!r} has mixed signs, and a positive one is read as a hole drilled upwards. "
            "If all go down, give them one sign."
        )
        frame.note("warning", "mixed_signs", message)
    else:
        message = f"{header!r} is read as the angle below the horizontal: 90 is a vertical hole."
        frame.note("info", "read_as_dip", message)


def _straighten(frame: Frame, holes: Sequence[Hashable]) -> None:
    """The straight hole that ends at the survey's true depth. A station holds until the next."""
    depths = frame.peek("top_m", "depth_m")
    angles, azimuths = frame.peek("inclination_deg"), frame.peek("azimuth_deg")
    stations: dict[Hashable, list[int]] = defaultdict(list)
    for row in frame.filled("inclination_deg"):
        stations[holes[row]].append(row)
    is_survey = 0 in depths or _SURVEY.search(tidy(frame.sheet or frame.stem))
    if not is_survey and all(len(rows) == 1 for rows in stations.values()):
        return  # The depth is each hole's own.
    for rows in stations.values():
        rows.sort(key=lambda row: depths[row] or 0)
        tops = [0, *(depths[row] or 0 for row in rows[1:])]
        legs = zip(pairwise(tops), (math.radians(angles[row]) for row in rows), strict=False)
        drop = sum((base - top) * math.cos(angle) for (top, base), angle in legs)
        own = [angles[row] for row in rows]
        mean = own[0]
        if tops[-1] > 0 and all(0 <= angle <= 180 for angle in own):
            mean = round(math.degrees(math.acos(max(-1, min(1, drop / tops[-1])))), 2)
        if max(own) - min(own) > _STRAIGHT_DEG:
            message = (
                f"The hole bends from {min(own):g}° to {max(own):g}° from the vertical, and is "
                f"stored as straight at {mean:g}°. Check the levels of its middle layers."
            )
            frame.report(rows[0], "warning", "curved_hole", message)
        bearing = next((azimuths[row] for row in rows if azimuths[row] is not None), None)
        for row in rows:
            angles[row], azimuths[row] = mean, bearing
    for name in ("depth_m", "top_m", "base_m"):
        frame.values.pop(name, None)
