"""Holes and their positions: LOCA, or HOLE in AGS3, and HORN."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from geodb.catalog import Row
from geodb.errors import RefusedError, UsageError
from geodb.formats import limits
from geodb.formats.ags.dictionary import LAYOUTS
from geodb.formats.ags.document import Columns, Document
from geodb.formats.batch import Hole
from geodb.formats.coordinates import (
    Position,
    grid_square,
    locate,
    locate_degrees,
    missing_crs,
    orient,
    parse_degrees,
)
from geodb.formats.crs import WGS84, Crs, resolve_crs
from geodb.formats.matching import distance_m
from geodb.formats.numbers import parse_number
from geodb.formats.validation import storable

_LOCAL = re.compile(r"\b(local|site|arbitrary|assumed)\b", re.IGNORECASE)
#: The bearing of a pit or a trench is that of its long side.
_PIT = re.compile("TP|IP|OP|TT|PIT|TRENCH", re.IGNORECASE)
#: Two statements of one position may differ by this much, as datum shifts are approximate.
_AGREEMENT_M = 25


class _Place(NamedTuple):
    """What one row says of where its hole is."""

    easting: float | None
    northing: float | None
    grid: str
    is_local: bool
    letters: str
    lon: str
    lat: str
    datum: str


def read_locations(document: Document) -> None:
    """Add the holes, before any group that refers to them."""
    for group in document.groups("LOCA"):
        rows = group.rows(LAYOUTS["LOCA"])
        places = _places(group)
        directions = _directions(group, "HOLE")
        seen: set[Hole] = set()
        for row, (hole, values) in enumerate(zip(group.holes, rows, strict=True)):
            if hole in seen:
                message = "This hole is listed again, and its rows are merged. Rename one of two."
                group.report("warning", "repeated_hole", row, message)
            seen.add(hole)
            position = _position(group, row, places[row])
            position.report(document.batch, group.locations[row], hole)
            _extend(group, row, directions[row] | values | position.values)
        if document.is_own:
            _restore_names(group)
    for group in document.groups("HORN"):
        _read_orientations(group)


def _extend(group: Columns, row: int, values: Row) -> None:
    hole = group.holes[row]
    key = (group.document.project, group.ids[row])
    group.batch.borehole(hole.values["name"], group.locations[row], key=key, **values)


def _restore_names(group: Columns) -> None:
    """An export numbers holes that share a name, as LOCA_ID must be unique."""
    for hole, name in zip(group.holes, group.texts("LOCA_NAME"), strict=True):
        if name:
            hole.fingerprint = hole.values["name"]
            hole.values["name"] = storable(name)[: limits.NAME_CHARACTERS] or "(unnamed)"


def _directions(group: Columns, prefix: str) -> list[Row]:
    """AGS measures from the horizontal. A 0 without a bearing is a program's default for blank."""
    heading = f"{prefix}_INCL"
    angles = group.numbers(heading, "inclination_deg", "deg")
    bearings = group.numbers(f"{prefix}_ORNT", "azimuth_deg", "deg")
    directions: list[Row] = []
    zeros = []
    kinds = (
        group.texts("HOLE_TYPE")
        if prefix == "HOLE"
        else [h.values.get("hole_type", "") for h in group.holes]
    )
    for row, (angle, bearing) in enumerate(zip(angles, bearings, strict=True)):
        if group.document.is_own and angle is not None:
            angle = 90 - angle
        elif not angle and (angle is None or not (bearing or 0) % 360 or _PIT.match(kinds[row])):
            if angle == 0:
                zeros.append(row)
            angle = None
        elif abs(angle) > 180:
            message = f"{heading} {angle:g} is no angle from the horizontal and is left out. "
            is_swapped = bearing is not None and abs(bearing) <= 90
            message += "Angle and bearing look swapped." if is_swapped else "Correct it."
            group.report("error", "impossible_value", row, message, angle)
            angle = None
        else:
            if angle < 0:
                message = f"{heading} {angle:g} is read as downwards, though AGS writes that "
                group.report(
                    "warning", "doubtful_inclination", row, f"{message}positive. Check it."
                )
            angle = abs(90 - abs(angle))
        directions.append({} if angle is None else orient(round(angle, 9), bearing).values)
    if zeros:
        message = (
            f"{heading} is 0 in {len(zeros):,} row(s) of pits or without a bearing, and is read as "
            "not entered. If a hole is horizontal, give its bearing."
        )
        group.batch.finding("info", "zero_as_blank", group.locations[zeros[0]], message)
    return directions


def _read_orientations(group: Columns) -> None:
    """A hole takes the direction of its longest section."""
    tops, bases = (group.numbers(f"HORN_{end}", "top_m", "m") for end in ("TOP", "BASE"))
    directions = _directions(group, "HORN")
    for row in sorted(range(len(group)), key=lambda row: (tops[row] or 0) - (bases[row] or 0)):
        known = group.holes[row].values
        if group.document.is_own or "inclination_deg" not in known:
            _extend(group, row, {k: v for k, v in directions[row].items() if k not in known})


def _places(group: Columns) -> list[_Place]:
    name = group.name
    eastings, northings, local_x, local_y = (
        group.numbers(f"{name}_{heading}", "easting_m", "m")
        for heading in ("NATE", "NATN", "LOCX", "LOCY")
    )
    grids, letters, lons, lats, datums, local_grids = (
        group.texts(f"{name}_{heading}")
        for heading in ("GREF", "LETT", "LON", "LAT", "LLZ", "LREF")
    )
    grids = [grid if any(map(str.isalnum, grid)) else "" for grid in grids]
    grids, datums, local_grids = (
        _coded(group, heading, names)
        for heading, names in (("NSRI", grids), ("LLSI", datums), ("LSRI", local_grids))
    )
    stated = set(grids) - {""}
    common = stated.pop() if len(stated) == 1 else ""
    places = []
    for row, (x, y) in enumerate(zip(eastings, northings, strict=True)):
        grid = grids[row] or common
        is_local = _LOCAL.search(grid) is not None
        if not x and not y and local_x[row] and local_y[row]:
            x, y, grid = local_x[row], local_y[row], local_grids[row] or "local"
            is_local = not (grid.startswith("EPSG:") and _known(grid))
        places.append(_Place(x, y, grid, is_local, letters[row], lons[row], lats[row], datums[row]))
    return places


def _coded(group: Columns, heading: str, names: Sequence[str]) -> list[str]:
    """The EPSG codes of AGS 4.2, which are more exact than the names that they stand beside."""
    systems = list(names)
    for row, text in enumerate(group.texts(f"LOCA_{heading}")):
        if not text.strip("0.- "):
            continue
        coded, named = _known(re.sub(r"\.0*$", "", text)), _known(names[row])
        if coded is None:
            message = f"LOCA_{heading} {text[:80]!r} is no EPSG code and is not used. Correct it."
            _once(group, row, "unknown_grid", message, text)
            continue
        systems[row] = coded.code
        if named and heading == "NSRI" and _is_elsewhere(coded, named):
            message = (
                f"LOCA_NSRI says {coded.code} ({coded.name}), which is used, and LOCA_GREF says "
                f"{named.name}. Make them agree."
            )
            _once(group, row, "crs_conflict", message, text)
    return systems


def _is_elsewhere(first: Crs, second: Crs) -> bool:
    """Whether two grids differ by more than their codes, as the two Irish Grids do not."""
    places = (dict(zip(("lon", "lat"), g.to_wgs84(3e5, 3e5), strict=True)) for g in (first, second))
    return (
        not (first.is_geographic or second.is_geographic)
        and (distance_m(*places) or 0) > _AGREEMENT_M
    )


def _position(group: Columns, row: int, place: _Place) -> Position:
    """What the file states outranks --crs, which may be meant for other files of the load."""
    given = group.document.options.crs
    degrees = _degrees(group, row, place)
    if not place.easting and not place.northing:
        return degrees
    stated = None if place.is_local else _known(place.grid) or _described(group, place.grid)
    if stated:
        position = _on_grid(group, place, stated)
        other = resolve_crs(given) if given else stated
        if other.code != stated.code and (
            _apart_m(position, _on_grid(group, place, other)) > _AGREEMENT_M
        ):
            message = (
                f"The file states the grid {stated.code} ({stated.name}), which is used and not "
                f"--crs {given}. If the file is wrong, correct {group.name}_GREF."
            )
            _once(group, row, "crs_conflict", message, place.grid)
    elif given and not (place.is_local and resolve_crs(given).code.startswith("EPSG:")):
        position = _on_grid(group, place, resolve_crs(given))
        if place.grid and not place.is_local:
            message = f"The grid {place.grid[:80]!r} is not known by name; --crs {given} is used."
            _once(group, row, "unknown_grid", message, place.grid)
    elif degrees.values:
        return degrees
    else:
        return _unplaced(group, row, place)
    if not degrees.values:
        return position
    if position.values and (gap := _apart_m(position, degrees)) > _AGREEMENT_M:
        message = (
            f"The grid coordinates are {gap:,.0f} m from the latitude and longitude; the "
            f"{'former' if stated else 'latter'} are used. Check the grid and the datum."
        )
        group.report("warning", "conflicting_position", row, message)
        return position if stated else degrees
    return position if position.values else degrees


def _unplaced(group: Columns, row: int, place: _Place) -> Position:
    if not place.easting or not place.northing:
        return locate(place.easting, place.northing, None)
    if not place.is_local:
        refusal = missing_crs(place.easting, place.northing)
        if place.grid:
            raise RefusedError(f"the grid {place.grid[:80]!r} is not known, so {refusal}")
        raise refusal
    message = (
        "Holes on a local grid are loaded without a position. Define the grid with a PROJ string "
        f"in --crs or, if it is a national one, write its EPSG code in {group.name}_GREF."
    )
    _once(group, row, "local_grid", message, place.grid)
    return Position(
        {"original_x": place.easting, "original_y": place.northing, "original_crs": place.grid}
    )


def _on_grid(group: Columns, place: _Place, system: Crs) -> Position:
    x, y = place.easting, place.northing
    if x is not None and y is not None:
        if group.unit(f"{group.name}_NATE") and system.unit_m != 1:
            # An international foot in the file is taken as the grid's own kind of foot.
            is_feet = group.unit(f"{group.name}_NATE").lower().startswith("f")
            scale = 0.3048 if is_feet and abs(system.unit_m - 0.3048) < 1e-3 else system.unit_m
            x, y = x / scale, y / scale
        if system.code == "EPSG:27700" and max(x, y) < 100_000 and (x or y):
            east, north = grid_square(place.letters)
            x, y = x + east, y + north
    return locate(x, y, system.code)


def _degrees(group: Columns, row: int, place: _Place) -> Position:
    lon, lat = parse_degrees(place.lon), parse_degrees(place.lat)
    for text, value in ((place.lon, lon), (place.lat, lat)):
        if value is None and parse_number(text).kind != "blank":
            message = f"{text[:80]!r} is not a latitude or longitude and is left out. Correct it."
            group.report("error", "unreadable_number", row, message, text)
    if not lon and not lat:
        return Position()
    if not place.datum:
        return locate_degrees(lon, lat, group.document.options.crs)
    system = _known(place.datum)
    if system and system.code == "EPSG:27700" and "36" in place.datum:
        system = resolve_crs("EPSG:4277")
    if system is None or not system.is_geographic:
        message = (
            f"{place.datum[:80]!r} is no known datum, so latitude and longitude are taken to be on "
            f"WGS 84. Write the datum's EPSG code in {group.name}_LLZ."
        )
        _once(group, row, "assumed_datum", message, place.datum)
        system = WGS84
    return locate(lon, lat, system.code)


def _described(group: Columns, grid: str) -> Crs | None:
    """The EPSG code in the file's own explanation of a grid's abbreviation."""
    code = re.search(r"EPSG\W{0,2}\d{4,6}", group.document.meaning(f"{group.name}_GREF", grid))
    return _known(code[0]) if code else None


@lru_cache(maxsize=256)
def _known(name: str) -> Crs | None:
    try:
        return resolve_crs(name) if name else None
    except UsageError:
        return None


def _apart_m(first: Position, second: Position) -> float:
    if first.values and not second.values:
        return math.inf
    return distance_m(first.values, second.values) or 0.0


def _once(group: Columns, row: int, code: str, message: str, original: str) -> None:
    if not group.batch.finding_counts[code]:
        group.batch.finding("warning", code, group.locations[row], message, original)
