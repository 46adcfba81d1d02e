"""Turning a file's coordinates into a borehole's position. A CRS is never guessed.

>>> from geodb.formats.batch import Batch
>>> batch = Batch("table")
>>> position = locate(301_000, 354_000, "EPSG:29902")
>>> hole = batch.borehole("BH1", "line 2", **position.values)
>>> position.report(batch, "line 2", hole)
>>> round(hole.values["lat"], 1), round(hole.values["lon"], 1), batch.findings
(54.4, -6.4, [])
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from geodb.atlas.ocean import cells_from_land
from geodb.catalog import Row
from geodb.errors import RefusedError
from geodb.formats.batch import Batch, Hole, Severity
from geodb.formats.crs import (
    AREA_MARGIN_DEG,
    WGS84,
    Crs,
    Point,
    candidates,
    describe_point,
    resolve_crs,
)
from geodb.formats.numbers import narrow, parse_number

__all__ = [
    "AREA_MARGIN_DEG",
    "Position",
    "from_dms",
    "grid_square",
    "is_x_northing",
    "locate",
    "locate_degrees",
    "orient",
    "parse_degrees",
    "parse_grid_reference",
    "resolve_crs",
]

#: No grid has a larger coordinate, even with a zone number in front of its eastings.
_GRID_LIMIT_M = 7e7
_ONCE_A_FILE = ("no_datum_shift", "assumed_datum")


@dataclass(slots=True)
class Position:
    """The values for `Batch.borehole`, which may be none, and what is wrong with them."""

    values: Row = field(default_factory=dict)
    problems: list[tuple[Severity, str, str]] = field(default_factory=list)
    original: str | None = None

    def report(self, batch: Batch, location: str, hole: Hole | None = None) -> None:
        """Add the problems to the batch as findings."""
        for severity, code, message in self.problems:
            if code not in _ONCE_A_FILE:
                batch.finding(severity, code, location, message, self.original, hole)
            elif not batch.finding_counts[code]:
                batch.finding(severity, code, location, message)


def locate(easting: float | None, northing: float | None, crs: str | None) -> Position:
    """Place an easting and northing, or a longitude and latitude when ``crs`` is geographic.

    Blank or zero coordinates are no position. Others without a ``crs`` raise `RefusedError`.
    """
    if not easting and not northing:
        return Position()
    system = resolve_crs(crs) if crs else None
    is_degrees = system is not None and system.is_geographic
    if easting is None or northing is None or not (is_degrees or (easting and northing)):
        message = "One of the two coordinates is blank or zero: the hole has no position. Add it."
        return Position({}, [("warning", "incomplete_position", message)], f"{easting}, {northing}")
    if system is None:
        raise missing_crs(easting, northing)
    return _place(easting, northing, system)


def locate_degrees(lon: float | None, lat: float | None, crs: str | None = None) -> Position:
    """Place a longitude and latitude: on ``crs`` if that is geographic, otherwise on WGS 84."""
    if crs and resolve_crs(crs).is_geographic:
        return locate(lon, lat, crs)
    position = locate(lon, lat, WGS84.code)
    if crs and position.values:
        message = (
            f"Longitude and latitude are taken to be on WGS 84, as {resolve_crs(crs).code} is a "
            "grid. If they are on another datum, load this file with that datum's --crs."
        )
        position.problems.append(("info", "assumed_datum", message))
    return position


def missing_crs(easting: float, northing: float) -> RefusedError:
    """The refusal of a file with these coordinates and no CRS."""
    likely = candidates(easting, northing)
    return RefusedError(
        f"the coordinates ({easting:.10g}, {northing:.10g}) have no stated grid. Give it with --crs"
        + (f"; they fit {' or '.join(likely)}." if likely else " and its EPSG code.")
    )


def is_x_northing(crs: str, points: Iterable[Point]) -> bool | None:
    """Whether a file's columns X and Y hold the northing first; None when that cannot be told.

    X is the northing in a Japanese plane zone, and the easting in a grid whose first axis points
    east. Other grids, such as the Korean belts, are written both ways, and so are degrees: there
    the order that puts more of the ``(x, y)`` points where the system is used wins.
    """
    system = resolve_crs(crs)
    if "Japan Plane Rectangular" in system.name or not system.is_north_first:
        return system.is_north_first
    votes = sum(
        system.is_used_at(*system.to_wgs84(y, x)) - system.is_used_at(*system.to_wgs84(x, y))
        for x, y in set(points)
        if x and y
    )
    if votes == 0:
        return False if system.is_geographic else None
    return votes > 0


def _place(x: float, y: float, system: Crs) -> Position:
    position = Position(original=f"{x:.12g}, {y:.12g}")
    problems = position.problems
    if system.is_geographic and 90 < abs(y) <= 180 and abs(x) <= 90:
        message = (
            f"A latitude of {y:g} is impossible, so longitude and latitude are read the other way "
            "round. Swap them in the file."
        )
        problems.append(("warning", "swapped_axes", message))
        x, y = y, x
    lon, lat = system.to_wgs84(x, y)
    # Far beyond its edge a projection wraps round the earth, and gives a place that means nothing.
    is_off_grid = max(abs(x), abs(y)) * system.unit_m > _GRID_LIMIT_M
    if is_off_grid or not (abs(lon) <= 180 and abs(lat) <= 90):
        message = (
            f"The coordinates are impossible in {system.code} ({system.name}): the hole has no "
            "position. Correct them, or give their grid with --crs."
        )
        problems.append(("error", "impossible_position", message))
        return position
    position.values = {
        "lon": lon,
        "lat": lat,
        "original_x": x,
        "original_y": y,
        "original_crs": system.code,
    }
    if doubt := _doubt(x, y, lon, lat, system):
        problems.append(("warning", *doubt))
    if not system.has_datum_shift:
        message = (
            f"No transformation from {system.name} to WGS 84 is known, so no datum shift is made "
            "and positions may be off by hundreds of metres. Give a PROJ string with +towgs84."
        )
        problems.append(("warning", "no_datum_shift", message))
    return position


def _doubt(x: float, y: float, lon: float, lat: float, system: Crs) -> tuple[str, str] | None:
    if not system.is_used_at(lon, lat):
        where = (
            f"The hole is placed at {describe_point(lon, lat)}, outside the area of "
            f"{system.code} ({system.name})"
        )
        if system.is_used_at(*system.to_wgs84(y, x)):
            return "swapped_axes", f"{where}, but inside it with its axes swapped. Swap them."
        return "outside_crs_area", f"{where}. Check the coordinates and --crs."
    if system.is_geographic and not (x and y):
        return "doubtful_position", "One coordinate is exactly zero. Check that it is not missing."
    if system.is_geographic and (offshore := cells_from_land(lon, lat)) > 1:
        where = f"The hole is placed at {describe_point(lon, lat)}, far out at sea, but on land"
        if abs(lon) <= 90 and not cells_from_land(lat, lon):
            return "swapped_axes", f"{where} with longitude and latitude swapped. Swap them."
        mirrors = ((-lon, lat), (lon, -lat), (-lon, -lat))
        if offshore > 2 and not all(cells_from_land(*point) for point in mirrors):
            return "doubtful_position", f"{where} with another sign. West and south are negative."
    if not system.is_geographic and max(abs(x), abs(y)) <= 180:
        return "doubtful_position", (
            f"The coordinates look like degrees or a site grid, but are read in {system.code} "
            f"({system.name}). Check --crs."
        )
    return None


def orient(inclination: float | None, azimuth: float | None) -> Position:
    """A hole's angle from the vertical and its bearing. A vertical hole has no bearing."""
    direction = Position(original=f"{inclination}, {azimuth}")
    if inclination and azimuth is not None and 0 <= azimuth <= 180 < inclination <= 360:
        message = (
            f"An angle of {inclination:g}° from the vertical is impossible: angle and azimuth look "
            f"swapped, and the hole is read as inclined by {azimuth:g}°. Swap them in the file."
        )
        direction.problems.append(("warning", "swapped_angles", message))
        inclination, azimuth = azimuth, inclination
    direction.values["inclination_deg"] = inclination
    if inclination and azimuth is not None:
        direction.values["azimuth_deg"] = azimuth + 360 * (azimuth < 0)
    return direction


_LETTERS = "ABCDEFGHJKLMNOPQRSTUVWXYZ"


def grid_square(letters: str) -> tuple[int, int]:
    """The corner of the British 100 km square, such as SU, that short coordinates lie in."""
    if not re.fullmatch("[HNOST][A-HJ-Z]", letters):
        return 0, 0
    (big_row, big_column), (row, column) = (divmod(_LETTERS.index(c), 5) for c in letters)
    return ((big_column - 2) * 5 + column) * 100_000, (19 - big_row * 5 - row) * 100_000


def parse_grid_reference(text: str) -> Point | None:
    """The easting and northing of a British reference of six to ten figures.

    >>> parse_grid_reference("TQ 301 805")
    (530100.0, 180500.0)
    """
    match = re.fullmatch(r"([HNOST][A-HJ-Z])((?:\d\d){3,5})", re.sub("[ ,]", "", text.upper()))
    if not match:
        return None
    east, north = grid_square(match[1])
    half = len(match[2]) // 2
    x, y = (float(digits.ljust(5, "0")) for digits in (match[2][:half], match[2][half:]))
    return east + x, north + y


_HEMISPHERES = {"北緯": "N", "南緯": "S", "東経": "E", "西経": "W"}
_HEMISPHERES |= {"북위": "N", "남위": "S", "동경": "E", "서경": "W"}
_HEMISPHERES |= {"北纬": "N", "南纬": "S", "东经": "E", "西经": "W", "東經": "E", "西經": "W"}
_PART = r"(\d+(?:[.,]\d+)?)"
_DMS = re.compile(
    rf"([NSEW]|[-+])? ?{_PART}"
    rf"(?:(?: ?[°º˚度도d:-] ?| ){_PART}"
    rf"(?:(?: ?['′’分분m:-] ?| ){_PART} ?(?:''|′′|[\"″”秒초]|(?<=\d)s(?= ?[NSEW]))?| ?['′’分분])?"
    r"| ?[°º˚度도])? ?([NSEW])?"
)


def parse_degrees(text: str) -> float | None:
    """Read decimal degrees or degrees, minutes and seconds; None if the text is neither.

    >>> parse_degrees("34°36′18″N"), parse_degrees("西経 6度30分"), parse_degrees("-0:30:00")
    (34.605, -6.5, -0.5)
    """
    value, kind = parse_number(text)
    if kind == "exact":
        return value
    text = " ".join(narrow(text[:100]).split())
    for word, letter in _HEMISPHERES.items():
        text = text.replace(word, letter)
    # In 34d36m18s the s is the unit; a capital S is the hemisphere.
    text = re.sub(r"(?<=\d)s$", "", text) if "m" in text else text
    match = _DMS.fullmatch(re.sub(r"^[nsew]|[nsew]$", lambda m: m[0].upper(), text))
    if not match or (match[1] and match[5]):
        return None
    parts = [float(part.replace(",", ".")) for part in match.group(2, 3, 4) if part]
    degrees = from_dms(*parts)
    is_negative = (match[1] or match[5]) in ("-", "S", "W")
    return -degrees if degrees and is_negative else degrees


def from_dms(degrees: float, minutes: float = 0.0, seconds: float = 0.0) -> float | None:
    """Return decimal degrees, or None when the parts cannot be an angle's. 60 is a rounded 59.9."""
    if not degrees and (minutes < 0 or (not minutes and seconds < 0)):  # There is no integer -0.
        degrees, minutes, seconds = -0.0, abs(minutes), abs(seconds)
    if not (0 <= minutes <= 60 and 0 <= seconds <= 60):
        return None
    if (degrees % 1 and (minutes or seconds)) or (minutes % 1 and seconds):
        return None
    return math.copysign(round(abs(degrees) + minutes / 60 + seconds / 3600, 12), degrees)
