"""Coordinate reference systems: their names, areas and way to WGS 84. Nothing is downloaded."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from geodb.errors import UsageError

Point = tuple[float, float]

#: Grids are used offshore and over their borders: Belfast is outside the area of EPSG:29902.
AREA_MARGIN_DEG = 0.75
#: The mainland with Jeju, and Ulleungdo. National data use the central belt for all of it.
_KOREA = ((124.5, 33.0, 129.7, 38.7), (130.7, 37.2, 131.9, 37.6))


@dataclass(frozen=True)
class Crs:
    """A horizontal system. ``to_wgs84`` takes the easting or longitude first, whatever its axes.

    ``unit_m`` is the length of a grid's unit.
    ``has_datum_shift`` is false when PROJ knows no transformation from its datum to WGS 84.
    """

    code: str
    name: str
    is_geographic: bool
    is_north_first: bool
    bounds: tuple[float, float, float, float] | None
    unit_m: float
    has_datum_shift: bool
    to_wgs84: Callable[[float, float], Point]

    def covers(self, lon: float, lat: float, margin_deg: float = 0.0) -> bool:
        """Whether a point is within the system's area of use, or near it."""
        if not (math.isfinite(lon) and abs(lat) <= 90):
            return False
        west, south, east, north = self.bounds or (-180, -90, 180, 90)
        width = east - west if east >= west else east - west + 360
        is_between = (lon - west + margin_deg) % 360 <= width + 2 * margin_deg
        return is_between and south - margin_deg <= lat <= north + margin_deg

    def is_used_at(self, lon: float, lat: float) -> bool:
        """Whether people use the system at a point: near its area, or in Korea for a Korean one."""
        is_korean = self.name.startswith(("Korea", "KGD"))
        return self.covers(lon, lat, AREA_MARGIN_DEG) or (
            is_korean and any(w <= lon <= e and s <= lat <= n for w, s, e, n in _KOREA)
        )


WGS84 = Crs("EPSG:4326", "WGS 84", True, True, None, 1.0, True, lambda lon, lat: (lon, lat))

_NAMES = {
    4326: "wgs84 crs84 ogccrs84 urnogcdefcrsogc13crs84",
    4301: "tokyo tokyodatum 日本測地系 旧日本測地系",
    4612: "jgd2000 日本測地系2000 測地成果2000",
    # JGD2024 changed heights only.
    6668: "jgd2011 日本測地系2011 測地成果2011 jgd2024 日本測地系2024 測地成果2024",
    27700: "osgb osgb36 osgb1936 bng britishnationalgrid osgb36nationalgrid",
    29902: "osi irishgrid",
    2157: "itm irishtransversemercator",
    2326: "hk1980 hk80 hk1980grid hk80grid hongkong1980grid",
    3414: "svy21",
    3826: "twd97tm2",
    4490: "cgcs2000",
    5179: "utmk koreaunified",
    5185: "koreawest2010 koreawestbelt2010 서부원점2010",
    5186: "koreacentral2010 koreacentralbelt2010 중부원점2010",
    5187: "koreaeast2010 koreaeastbelt2010 동부원점2010",
    5188: "koreaeastsea2010 koreaeastseabelt2010 동해원점2010",
}
_CODES = {name: code for code, names in _NAMES.items() for name in names.split()}
#: The code before that of plane zone I, by the code of the datum's degrees.
_PLANE_ZONES = {4301: 30160, 4612: 2442, 6668: 6668}
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix".split()  # noqa: SIM905
_ZONE = re.compile(
    r"(|tokyo(?:datum)?|jgd20(?:00|11|24)|旧?日本測地系(?:20(?:00|11|24))?|測地成果20(?:00|11|24))"
    r"(?:japan)?(?:plane)?(?:rectangular)?(?:cs)?(?:zone)?(?:平面直角(?:座標系?)?)?"
    r"第?(\d\d?|[ivx]+)系?"
)
_BELT = re.compile(r"korea(?:west|central|east|eastsea)(?:belt)?|(?:서부|중부|동부|동해)원점")


@lru_cache(maxsize=256)
def resolve_crs(text: str) -> Crs:
    """Return the system with this EPSG code, name, PROJ string or WKT, or raise `UsageError`.

    Names match exactly, never loosely: PROJ alone would take ``foo`` for Amersfoort.

    >>> resolve_crs("JGD2011 zone IX").code, resolve_crs("27700").name
    ('EPSG:6677', 'OSGB36 / British National Grid')
    """
    text = text.strip()
    code = _code(text)
    if code == 4326:
        return WGS84
    return _build(f"EPSG:{code}") if code else _build(text)


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower())


def _code(text: str) -> int | None:
    key = _key(text)
    if match := re.fullmatch(r"(?:epsg)?(\d{4,6})", key):
        return int(match[1])
    if key in _CODES:
        return _CODES[key]
    if match := _ZONE.fullmatch(key):
        zone = int(match[2]) if match[2].isdecimal() else [*_ROMAN, match[2]].index(match[2]) + 1
        if not 1 <= zone <= len(_ROMAN):
            return None
        if match[1]:
            return _PLANE_ZONES[_CODES[match[1]]] + zone
        raise UsageError(
            f"the CRS {text!r} names no datum. For a Japanese plane zone write "
            f"'JGD2011 zone {zone}', 'JGD2000 zone {zone}' or 'Tokyo zone {zone}'."
        )
    if _BELT.fullmatch(key):
        raise UsageError(
            f"the CRS {text!r} names several Korean belts, up to 100 km apart. Add '2010' for the "
            "current one (EPSG:5185 to 5188), or give the EPSG code of an older one."
        )
    return None


@lru_cache(maxsize=256)
def _build(text: str) -> Crs:
    import pyproj
    from pyproj.exceptions import ProjError

    pyproj.network.set_network_enabled(False)
    unknown = UsageError(
        f"{text[:80]!r} is not a known horizontal CRS. Give an EPSG code, such as EPSG:27700, "
        "or a name, such as 'JGD2011 zone 9'."
    )
    is_definition = re.match(r"[A-Za-z]+:+\w+(\+\d+)?$|\+proj=|[A-Z]+\[|urn:", text)
    try:
        system = pyproj.CRS.from_user_input(text)
        if not (is_definition or _key(system.name) == _key(text)):
            raise unknown
        system = system.sub_crs_list[0] if system.is_compound else system
        if not (system.is_projected or system.is_geographic):
            raise unknown
        try:
            way = pyproj.Transformer.from_crs(system, 4326, always_xy=True, allow_ballpark=False)
            has_shift = True
        except ProjError:
            way, has_shift = pyproj.Transformer.from_crs(system, 4326, always_xy=True), False
    except (ProjError, ValueError) as error:
        raise unknown from error
    authority = system.to_authority(min_confidence=100)
    return Crs(
        ":".join(authority) if authority else text,
        system.name,
        system.is_geographic,
        system.axis_info[0].direction == "north",
        system.area_of_use.bounds if system.area_of_use else None,
        system.axis_info[0].unit_conversion_factor if system.is_projected else 1.0,
        has_shift,
        way.transform,
    )


_COMMON_GRIDS = {
    27700: "British National Grid",
    29902: "Irish Grid",
    2157: "Irish Transverse Mercator",
    2326: "Hong Kong 1980 Grid",
    5186: "Korea Central Belt 2010",
    5187: "Korea East Belt 2010",
    5179: "Korea Unified",
    3826: "Taiwan TWD97 TM2",
    3414: "Singapore SVY21",
    2193: "New Zealand TM",
}


def candidates(easting: float, northing: float) -> list[str]:
    """Describe the common systems in whose area these coordinates lie."""
    if max(abs(easting), abs(northing)) <= 180:
        return ["EPSG:4326 (degrees on WGS 84)", "EPSG:6668 (JGD2011)", "EPSG:4301 (Tokyo datum)"]
    found = []
    for code, name in _COMMON_GRIDS.items():
        system = resolve_crs(str(code))
        lon, lat = system.to_wgs84(easting, northing)
        if system.is_used_at(lon, lat) if code in (29902, 5186) else system.covers(lon, lat):
            found.append(f"EPSG:{code} ({name}, at {describe_point(lon, lat)})")
    if abs(easting) < 160_000 and abs(northing) < 300_000:
        found.append("a Japanese plane zone ('JGD2011 zone 1' to 19, EPSG:6669 to 6687)")
    if 160_000 < easting < 840_000 and 0 < northing < 1e7 and (northing > 1.3e6 or not found):
        found.append("a UTM zone (EPSG:326zz north, EPSG:327zz south)")
    return found


def describe_point(lon: float, lat: float) -> str:
    """A position to a tenth of a degree, such as ``54.4 N 6.4 W``."""
    return f"{abs(lat):.1f} {'NS'[lat < 0]} {abs(lon):.1f} {'EW'[lon < 0]}"
