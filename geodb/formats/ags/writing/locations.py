"""LOCA and HORN: the holes and their positions."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import count

import shapely

from geodb.catalog import Row
from geodb.errors import UsageError
from geodb.formats.ags.writing.cells import degrees, plain
from geodb.formats.ags.writing.file import File, mapped
from geodb.formats.ags.writing.part import Part
from geodb.formats.crs import WGS84, Crs, Point, resolve_crs
from geodb.formats.projection import Projection
from geodb.text import fold

#: The grids that AGS4 has abbreviations for.
_GRIDS = {"EPSG:27700": "OSGB", "EPSG:29902": "OSI", "EPSG:2157": "ITM"}
#: About a centimetre.
_SAME_PLACE_DEG = 1e-7


class Locations:
    """Writes holes under names that are unique in the file, in ``crs`` if that is given."""

    def __init__(self, file: File, crs: Crs | None, names: Iterable[str]) -> None:
        self._file, self._crs = file, crs
        self._projection = Projection("geom", crs)
        self._names = Counter(map(fold, names))
        self._numbers = {name: count(1) for name, times in self._names.items() if times > 1}
        self.has_synthetic = False

    def write(self, part: Part) -> None:
        """Add the part's holes, and tell it their LOCA_IDs."""
        for hole in part.rows("borehole", "id"):
            part.names[hole["id"]] = name = self._identifier(hole["name"])
            values = mapped("LOCA", hole) | self._position(hole)
            if fold(hole["name"]) in self._numbers:
                values["LOCA_NAME"] = hole["name"]
            self._file.add("LOCA", values, LOCA_ID=name)
            self.has_synthetic |= hole.get("is_synthetic", False)
            if hole.get("inclination_deg"):
                span = {"HORN_TOP": 0.0, "HORN_BASE": hole.get("depth_m")}
                span["HORN_ORNT"] = hole.get("azimuth_deg")
                self._file.add("HORN", span, LOCA_ID=name, HORN_INCL=90 - hole["inclination_deg"])

    def notes(self) -> list[str]:
        """What the user should know of the holes."""
        notes = []
        if shared := sum(self._names[name] for name in self._numbers):
            notes.append(
                f"{shared:,} holes share names, so their LOCA_IDs are numbered. "
                "LOCA_NAME holds each name as logged."
            )
        if self.has_synthetic:
            notes.append("The file holds synthetic holes. Only LOCA_SYNT and TRAN_DESC say so.")
        self._projection.finish(notes)
        return notes

    def _identifier(self, name: str) -> str:
        if fold(name) not in self._numbers:
            return name
        options = (f"{name} ({number})" for number in self._numbers[fold(name)])
        return next(option for option in options if fold(option) not in self._names)

    def _position(self, hole: Row) -> Row:
        if "lon" not in hole:
            local = (hole.get(f"original_{name}") for name in ("x", "y", "crs"))
            return dict(zip(("LOCA_LOCX", "LOCA_LOCY", "LOCA_LREF"), local, strict=True))
        place = hole["lon"], hole["lat"]
        own = _original_crs(hole)
        crs = self._crs or (own if own and not own.is_geographic else WGS84)
        if own and own.code == crs.code:
            x, y = hole["original_x"], hole["original_y"]
        else:
            x, y = self._moved(place, crs)
        if crs.is_geographic:
            return _angles((x, y), crs)
        return _angles(place, WGS84) | {
            "LOCA_NATE": x * crs.unit_m,
            "LOCA_NATN": y * crs.unit_m,
            "LOCA_GREF": self._grid(crs),
        }

    def _moved(self, place: Point, crs: Crs) -> Point:
        if crs.code == WGS84.code:
            return place
        (point,) = self._projection.apply(shapely.set_srid(shapely.points([place]), 4326))
        return (point.x, point.y) if crs.is_geographic else (round(point.x, 3), round(point.y, 3))

    def _grid(self, crs: Crs) -> str:
        if not crs.code.startswith("EPSG:"):
            return self._file.explain("LOCA_GREF", "LOCAL", plain(crs.code))
        meaning = plain(f"{crs.name} ({crs.code})")
        return self._file.explain("LOCA_GREF", _GRIDS.get(crs.code, crs.code), meaning)


def _angles(place: Point, crs: Crs) -> Row:
    datum = "WGS84" if crs.code == WGS84.code else crs.code
    return {"LOCA_LAT": degrees(place[1]), "LOCA_LON": degrees(place[0]), "LOCA_LLZ": datum}


def _original_crs(hole: Row) -> Crs | None:
    """The system of the hole's original coordinates, unless the hole has been moved since."""
    try:
        crs = resolve_crs(hole["original_crs"])
        place = crs.to_wgs84(hole["original_x"], hole["original_y"])
    except (KeyError, UsageError):
        return None
    return crs if math.dist(place, (hole["lon"], hole["lat"])) < _SAME_PLACE_DEG else None
