"""Which borehole each row of a table belongs to."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import Any

from geodb.formats.batch import Batch, Hole
from geodb.formats.coordinates import Position
from geodb.formats.matching import distance_m
from geodb.formats.tables.frame import Frame, fill_down
from geodb.formats.tables.positions import Coordinates, place, read_coordinates
from geodb.formats.tables.vocabulary import WITHIN_HOLE
from geodb.formats.validation import storable
from geodb.text import fold

#: A project, if the table names one, and a hole's name.
Name = tuple[str | None, str]

#: Rows of one name that are further apart than this are different holes.
_APART_M = 50.0
_FIELDS = {"borehole_depth_m": "depth_m"} | {
    name: name
    for name in (
        *("elevation_m", "inclination_deg", "hole_type", "start_date", "end_date"),
        *("azimuth_deg", "start_date_precision", "end_date_precision"),
        *("is_approximate", "is_synthetic"),
    )
}
#: Names of sheets that say what is on them, not which hole.
TOPIC = re.compile(
    r"(?:sheet|シート|시트|tabelle|feuil|hoja|table)\d*|data|summary|results?|logs?|spts?|strata|"
    r"layers|geology|samples|lab.*|grading.*|psd|oedometer|consolidation|compaction|cbr|"
    r"(?:ground)?water.*|n値|.*試験|.*結果|地層|土質|粒度|.*시험|지층|"
    r".*(?:试验|成果)|[地土][层層]|工作表\d*|collars?|surveys?|lith(?:ology)?"
)


class Holes:
    """The holes of one file, which its tables share by name."""

    def __init__(self, batch: Batch, crs: str | None) -> None:
        self._batch, self._crs = batch, crs
        self._by_name: dict[str, list[Hole]] = defaultdict(list)
        self._keys: dict[Hole, int] = {}

    def names(self, frame: Frame) -> list[Name]:
        """The project and the hole that each row names, or that it continues."""
        # Korean hole codes are national, and only one of the national files names their project.
        projects = fill_down(frame.peek() if frame.is_korean_national else frame.take("project"))
        names = _continued(frame) if frame.has("borehole") else _invented(frame)
        shared: dict[Name, Name] = {}
        return [shared.setdefault(name, name) for name in zip(projects, names, strict=True)]

    def add(self, frame: Frame, names: list[Name]) -> None:
        """Add the holes with their own values, and tie the frame's rows to them."""
        coordinates = read_coordinates(frame, self._crs)
        latest: dict[Name, Hole] = {}
        placed: dict[tuple[Name, Coordinates], Hole] = {}
        holes, nowhere = [], Position()
        for row, (name, point) in enumerate(zip(names, coordinates, strict=True)):
            hole = latest.get(name) if point is None else placed.get((name, point))
            if hole is None:
                hole = self._hole(name, place(point) if point else nowhere, frame.locations[row])
                if point:
                    placed[name, point] = hole
            latest[name] = hole
            holes.append(hole)
        frame.assign(holes)
        for key in (key for key in ("site", "project", "place") if key in frame.sites):
            for hole, site in dict(zip(holes, frame.sites[key], strict=True)).items():
                hole.job = hole.job or (f"{key}: {storable(site[:200])}" if site else None)
        self._describe(frame)

    def _hole(self, name: Name, position: Position, location: str) -> Hole:
        project, label = name
        namesakes = self._by_name[fold(label)]
        same = [
            hole
            for hole in namesakes[-100:]
            if project in (None, hole.project)
            and (distance_m(hole.values, position.values) or 0) <= _APART_M
        ]
        sites = {hole.project for hole in same} - {None}
        if len(sites) > 1 and not any("lon" in hole.values for hole in same):
            message = (
                f"{len(sites)} sites have a hole {label!r} and this table names none, so its rows "
                "are kept on a hole of their own. Add a column project."
            )
            self._batch.finding("warning", "ambiguous_borehole", location, message)
            same = [hole for hole in same if hole.project is None]
        if len(same) == 1 or (same and position.values):
            hole = same[0]
        else:
            hole = self._batch.borehole(label, location, key=len(self._keys), project=project)
            self._keys[hole] = len(self._keys)
            namesakes.append(hole)
        self._batch.borehole(label, location, key=self._keys[hole], **position.values)
        position.report(self._batch, location, hole)
        return hole

    def _describe(self, frame: Frame) -> None:
        fields = dict(_FIELDS)
        if not _has_rows(frame) and not (frame.has("water_depth_m") and not frame.has_position):
            frame.rename("date", "start_date")
            fields["remarks"] = "remarks"
        columns = {fields[name]: frame.take(name) for name in fields if frame.has(name)}
        firsts: dict[tuple[Any, ...], int] = {}
        for index, row in enumerate(
            zip(frame.holes, *columns.values(), strict=True) if columns else ()
        ):
            firsts.setdefault(row, index)
        for row, index in firsts.items():
            values = {k: v for k, v in zip(columns, row[1:], strict=True) if v is not None}
            self._batch.borehole("", frame.locations[index], key=self._keys[row[0]], **values)


def _has_rows(frame: Frame) -> bool:
    """Whether a row is something within a hole, and not the hole itself."""
    return bool(frame.sieves) or frame.has(*WITHIN_HOLE)


def _continued(frame: Frame) -> list[str]:
    """Blank names continue the one above, as merged cells do when they are saved as CSV."""
    given = frame.take("borehole")
    if None not in given:
        return given
    is_merged = not any(a and a == b for a, b in pairwise(given))
    depths = frame.peek("top_m", "depth_m", "spt_top_m", "base_m", "stratum_base_m")
    places = frame.peek("lon", "easting", "x", "geom")
    header = frame.headers.get("borehole", "borehole")
    names: list[str] = []
    where = None
    for row, name in enumerate(given):
        if name is None and (not row or places[row] not in (None, where)):
            name = f"{frame.stem} {frame.locations[row]}"
            message = f"{header} is blank, so the row is loaded as the hole {name!r}. Fill it in."
            frame.report(row, "warning", "blank_borehole", message)
        if name is None:
            name = names[-1]
            above, depth = depths[row - 1], depths[row]
            if not is_merged or (above is not None and depth is not None and depth < above):
                message = f"{header} is blank; the row is put in {name!r}, above it. Fill it in."
                frame.report(row, "warning", "blank_borehole", message)
        else:
            where = places[row]
        names.append(name)
    return names


def _invented(frame: Frame) -> list[str]:
    """Names for a table that gives none: its sheet's or file's, numbered for each position."""
    is_named = frame.sheet and not TOPIC.fullmatch(fold(frame.sheet))
    title = frame.sheet if is_named else frame.stem
    axes = frame.peek("lon", "easting", "x", "geom"), frame.peek("lat", "northing", "y")
    points = fill_down([None if x is None else f"{x} {y}" for x, y in zip(*axes, strict=True)])
    is_list = frame.has("borehole_depth_m") and not frame.has_position and not _has_rows(frame)
    if is_list and any(len(set(frame.peek(n))) > 1 for n in ("borehole_depth_m", "elevation_m")):
        points = list(frame.locations)
    numbers = {point: number for number, point in enumerate(dict.fromkeys(points), 1)}
    names = [title if len(numbers) == 1 else f"{title} {numbers[point]}" for point in points]
    outcome = f"one hole, {title!r}" if len(numbers) == 1 else "a hole each"
    message = f"No column names the hole, so the rows are put in {outcome}. Add a column borehole."
    frame.note("warning" if frame.batch.holes and not is_named else "info", "no_borehole", message)
    return names
