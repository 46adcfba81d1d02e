"""A section sheet: boreholes by chainage and level at true scales, over a table of them."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from geodb.analysis.predictions import Modelled
from geodb.analysis.section import FAR_M, Section, Station
from geodb.errors import UsageError
from geodb.render import modelled
from geodb.render.log.panels import ALARM, MAX_N, n_label, plotted_n
from geodb.render.palette import ACCENT, GRID, INK, MUTED, SYNTHETIC, WATER
from geodb.render.scenario import pl_figure, shaking
from geodb.render.sheet import (
    SHADE,
    SMALL,
    Footer,
    Key,
    Sheet,
    heading_key,
    line_height,
    marker_key,
    spread,
)
from geodb.render.sheet_soil import draw_soil, soil_keys
from geodb.render.style import MM, figure_style, page_size
from geodb.render.typeset import printable, text_mm, wrap
from geodb.text import fixed, length, listing, phrase, position, sentences, tr, tr_stored

_MARGIN, _LABELS = 10.0, 20.0
_SLOTS = (26.0, 20.0, 15.0, 11.0)
_SLOTS_OVER_MODEL = (13.0,)
_NARROWEST, _COMFORTABLE = 9.0, 20.0
_AXIS = 9.0
_WATER_LINE = {"ls": (0, (5, 2)), "lw": 0.6, "color": WATER}

Scale = Callable[[float], float]


def room_for_holes(paper: str | None) -> int:
    """How many holes a model's section holds at their true places, with the model seen between."""
    return int((page_size(paper or "a4", landscape=True)[0] / MM - 2 * _MARGIN - _LABELS) / 17)


def section_figure(
    section: Section,
    ground: Modelled | None = None,
    *,
    title: str | None = None,
    paper: str | None = None,
) -> Figure:
    """Draw a section on landscape paper, A4 unless it needs A3, over any modelled ``ground``."""
    stations = section.stations
    if paper is None:
        fits = len(stations) * _COMFORTABLE <= 297 - 2 * _MARGIN - _LABELS
        paper = "a4" if fits or section.beside_count is not None else "a3"
    width, height = (side / MM for side in page_size(paper, landscape=True))
    left, right = _MARGIN + _LABELS, width - _MARGIN
    row = _place(section, left, right, _SLOTS_OVER_MODEL if ground else _SLOTS)
    if row.slot < _NARROWEST:
        raise UsageError(f"{len(stations)} boreholes do not fit on {paper}. Give --paper a3.")
    footer = _footer(section, ground, right - _MARGIN)
    table = HoleTable(section, row.pitch if ground else row.slot)
    top, end = _MARGIN + HEIGHT, height - _MARGIN - footer.height - 1.5
    bottom = end - _AXIS - table.height
    body = modelled.Body(ground, section.by_depth) if ground else None
    down, y_of, levels = _vertical_scale(stations, body.levels_m if body else [], top, bottom)

    with figure_style():
        sheet = Sheet(width, height)
        scale = scales(row.scale, down, row.shift > 0.3)
        draw_header(sheet, section, ground, _MARGIN, title, scale)
        _draw_levels(sheet, section, levels, y_of, (left, right))
        if ground and body:
            body.draw(sheet, row.x_of, y_of, (top + bottom) / 2)
            modelled.stamp(sheet, ground, _MARGIN, _MARGIN - 3)
        else:
            _draw_surfaces(sheet, stations, row.xs, y_of)
        for station, x in zip(stations, row.xs, strict=True):
            draw_station(sheet, station, x, row.slot, y_of)
            foot = y_of(station.level_m(station.log.hole["end_m"]))
            sheet.rule((x, foot), (x, bottom), width=0.3, ls=(0, (1, 2)))
            sheet.rule(
                (x, end - _AXIS), (row.x_of(station.chainage_m), end - _AXIS / 2), colour=INK
            )
        table.draw(sheet, row.xs, _MARGIN, bottom)
        _draw_chainage(sheet, row, end - _AXIS / 2)
        sheet.rule((left, top), (left, end))
        sheet.box(_MARGIN, _MARGIN, right - _MARGIN, end - _MARGIN, ec=INK, lw=0.8, zorder=6)
        footer.draw(sheet, _MARGIN, end + 1.5)
        shown = [station.log.hole for station in stations] + ([ground.model] if ground else [])
        if any(item["is_synthetic"] for item in shown):
            sheet.stamp_synthetic(right, _MARGIN - 3)
    sheet.figure.notices = left_out_notes(section) + (modelled.warnings(ground) if ground else [])
    return sheet.figure


class _Row:
    """Holes across the sheet, each ``slot`` wide and as near to its chainage as that allows."""

    def __init__(self, section: Section, slot: float, left: float, right: float) -> None:
        chainages = [station.chainage_m for station in section.stations]
        self.slot = slot
        self.span_m = min([0, *chainages]), max([section.line_m.length, *chainages])
        length_m = self.span_m[1] - self.span_m[0]
        low, high = left + slot / 2, right - slot + LEFT_REACH
        self.scale = _round_scale(max(length_m, 10) * 1000 / (high - low))
        self._start = (low + high - length_m * 1000 / self.scale) / 2
        true = [self.x_of(chainage) for chainage in chainages]
        self.xs = spread(true, [slot] * (len(true) - 1), low, high)
        self.shift = float(np.abs(np.subtract(self.xs, true)).max(initial=0))
        self.pitch = float(np.diff(self.xs).min(initial=_COMFORTABLE))

    def x_of(self, chainage_m: float) -> float:
        return self._start + (chainage_m - self.span_m[0]) * 1000 / self.scale


def _place(section: Section, left: float, right: float, slots: tuple[float, ...]) -> _Row:
    """The widest slots that leave each hole near its true place."""
    widest = (right - left + LEFT_REACH) / (len(section.stations) + 0.5)
    rows = [_Row(section, min(slot, widest), left, right) for slot in slots]
    return next((row for row in rows if row.shift < row.slot), rows[-1])


def _round_scale(least: float) -> float:
    """The next usual scale, as the n of 1:n."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(s * power for s in (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if s * power >= least)


def _vertical_scale(
    stations: list[Station], others_m: list[float], top: float, bottom: float
) -> tuple[float, Scale, list[float]]:
    """The scale, the place of a level on the page, and the levels to rule."""
    levels = others_m + [
        station.level_m(depth or 0)
        for station in stations
        for depth in (0, station.log.hole["end_m"], station.log.hole["water_depth_m"])
    ]
    scale = _round_scale(max(max(levels) - min(levels), 2) * 1000 / (bottom - top - 9))
    middle = (max(levels) + min(levels)) / 2
    reach = ((bottom - top) / 2 - 1.5) * scale / 1000
    ticks = MaxNLocator(14, steps=[1, 2, 5, 10]).tick_values(middle - reach, middle + reach)
    return (
        scale,
        lambda level: (top + bottom) / 2 - (level - middle) * 1000 / scale,
        [tick for tick in ticks if abs(tick - middle) <= reach],
    )


def _draw_levels(
    sheet: Sheet,
    section: Section,
    levels: list[float],
    y_of: Scale,
    span: tuple[float, float],
) -> None:
    left, right = span
    for level in levels:
        y = y_of(level)
        sheet.marks([left - 1, right], [y, y], ls="-", lw=0.4, color=GRID, zorder=0)
        label = f"{-level if section.by_depth else level:zg}".replace("-", "−")
        sheet.text(left - 1.6, y, label, 6.5, align="right")
    title = tr("Depth (m)" if section.by_depth else "Elevation (m)")
    middle = y_of((levels[0] + levels[-1]) / 2)
    sheet.canvas.text(_MARGIN + 5, middle, title, size=7, rotation=90, ha="center", va="center")


def _draw_surfaces(sheet: Sheet, stations: list[Station], xs: list[float], y_of: Scale) -> None:
    """Straight lines from hole to hole. That of the water breaks at a hole with no reading."""
    depths = [station.log.hole["water_depth_m"] for station in stations]
    water = [
        math.nan if depth is None else y_of(station.level_m(depth))
        for station, depth in zip(stations, depths, strict=True)
    ]
    sheet.marks(
        xs, [y_of(station.top_level_m) for station in stations], zorder=1.5, **modelled.SURFACE
    )
    sheet.marks(xs, water, zorder=1.5, **_WATER_LINE)


def _draw_chainage(sheet: Sheet, row: _Row, y: float) -> None:
    (low, high), x_of = row.span_m, row.x_of
    sheet.text(_MARGIN + 1.2, y, tr("True position"), colour=MUTED)
    sheet.rule((x_of(low), y), (x_of(high), y), colour=INK, width=0.7)
    count = max(1, int((x_of(high) - x_of(low)) / 18))
    for tick in MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, max(high, low + 1)):
        if low <= tick <= high:
            sheet.rule((x_of(tick), y), (x_of(tick), y + 1), colour=INK)
            sheet.text(x_of(tick), y + 2.5, f"{tick:zg}".replace("-", "−"), align="center")


def _footer(section: Section, ground: Modelled | None, width: float) -> Footer:
    stations = section.stations
    groups = [layer["soil_group"] for station in stations for layer in station.log.strata]
    if not all(station.log.strata for station in stations):
        groups.append(None)
    keys = soil_keys(groups) + station_keys(stations)
    if ground:
        rows = [modelled.class_keys(), modelled.line_keys(ground)]
        rows.append(keys and [heading_key(tr("In the holes:")), *keys])
        return Footer(
            rows, [modelled.section_note(ground, section.by_depth), *notes(section, ground)], width
        )
    if len(stations) > 1:
        keys.append(marker_key(tr("Line through the tops of the holes"), **modelled.SURFACE))
    return Footer([keys], notes(section, None), width)


COLUMN = 3.6
LEFT_REACH = COLUMN / 2 + 1.6
_SIZE = 5.0
_N_LABELS, _WIDEST_PLOT = 7.0, 13.0
_N: dict[str, Any] = {"marker": "o", "ms": 1.8, "color": INK, "mew": 0}
_REFUSAL: dict[str, Any] = {"marker": "X", "ms": 3.2, "color": ALARM, "mew": 0}
_WATER: dict[str, Any] = {"marker": "v", "ms": 4.5, "mfc": WATER, "mec": "white", "mew": 0.4}


def draw_station(
    sheet: Sheet, station: Station, x: float, slot: float, y_of: Callable[[float], float]
) -> None:
    """Draw a hole centred on ``x``, within a width of ``slot``. ``y_of`` places a level."""
    log = station.log

    def y(depth_m: float) -> float:
        return y_of(station.level_m(depth_m))

    def box(top_m: float, base_m: float) -> tuple[float, float, float, float]:
        return x - COLUMN / 2, y(top_m), COLUMN, y(base_m) - y(top_m)

    layers = [(layer["soil_group"], box(layer["top_m"], layer["base_m"])) for layer in log.strata]
    draw_soil(sheet, [(None, box(0, log.hole["end_m"])), *layers])
    for test in log.liquefaction:
        if test["fl"] is not None and test["fl"] < 1:
            top, base = y(test["from_m"]), y(test["to_m"])
            _draw_bar(test["is_soil_assumed"], sheet, x - COLUMN / 2 - 0.8, top, base - top)
    if log.hole["water_depth_m"] is not None:
        sheet.marks([x], [y(log.hole["water_depth_m"]) - 0.7], **_WATER)
    _draw_n(sheet, station, x + COLUMN / 2 + 0.5, slot - LEFT_REACH - COLUMN / 2 - 1.2, y)


def station_keys(stations: list[Station]) -> list[Key]:
    """Keys for what these holes show."""
    spts = [test for station in stations for test in station.log.spts]
    tests = [test for station in stations for test in station.log.liquefaction]
    bases = {test["is_soil_assumed"] for test in tests if test["fl"] is not None and test["fl"] < 1}
    keys = []
    if spts:
        keys.append(marker_key(tr("N, from 0 to 50 and over"), **_N))
    if any(test["is_refusal"] for test in spts):
        keys.append(marker_key(tr("Refusal"), **_REFUSAL))
    if any(station.log.hole["water_depth_m"] is not None for station in stations):
        keys.append(marker_key(tr("Design water level"), **_WATER))
    for is_assumed in sorted(bases):
        label = phrase("F_L under 1, soil values assumed") if is_assumed else phrase("F_L under 1")
        keys.append(Key(tr(label), partial(_draw_bar_key, is_assumed)))
    return keys


def _draw_bar(is_assumed: bool, sheet: Sheet, x: float, top: float, height: float) -> None:
    sheet.box(x - 0.45, top, 0.9, height, fc="white" if is_assumed else ALARM, ec=ALARM, zorder=6)


def _draw_bar_key(is_assumed: bool, sheet: Sheet, x: float, y: float) -> None:
    _draw_bar(is_assumed, sheet, x + 1, y - 1.2, 2.4)


def _draw_n(
    sheet: Sheet, station: Station, left: float, room: float, y: Callable[[float], float]
) -> None:
    """N to the right of the column, with its figures where there is room for all of them."""
    tests = [test for test in station.log.spts if plotted_n(test) is not None]
    if not tests:
        return
    ys = [y(test["depth_m"]) for test in tests]
    label_ys = spread(ys, [line_height(_SIZE) * 0.85] * (len(ys) - 1), 0, sheet.height)
    if room < 2 * _N_LABELS - 1 or not np.allclose(label_ys, ys, atol=1):
        label_ys = []
    width = min(room - _N_LABELS * bool(label_ys), _WIDEST_PLOT)
    xs = [left + width * (plotted_n(test) or 0) / MAX_N for test in tests]
    top, base = y(0), y(station.log.hole["end_m"])
    sheet.box(left, top, width, base - top, fc=(1, 1, 1, 0.7), ec=GRID, lw=0.4, zorder=1)
    sheet.rule(*zip(xs, ys, strict=True), colour=INK)
    for style, is_refusal in ((_N, False), (_REFUSAL, True)):
        same = [index for index, test in enumerate(tests) if test["is_refusal"] == is_refusal]
        sheet.marks([xs[index] for index in same], [ys[index] for index in same], **style)
    if width > 5:
        sheet.text(left, base + 1.4, "0", _SIZE, colour=MUTED)
        sheet.text(left + width, base + 1.4, str(MAX_N), _SIZE, align="right", colour=MUTED)
    for test, level in zip(tests, label_ys, strict=False):
        label, colour = n_label(test), ALARM if test["is_refusal"] else INK
        size = min(_SIZE, _SIZE * (_N_LABELS - 0.4) / text_mm(label, _SIZE))
        backing = (left + width + 0.6, level - 0.9, text_mm(label, size) + 0.4, 1.8)
        sheet.box(*backing, fc="white", ec="none", zorder=2)
        sheet.text(left + width + 0.8, level, label, size, colour=colour)


_ROW, _NAMES = 4.0, 7.0
_LONGEST_NAME = 26.0
_NAME_SIZE, _SMALLEST = 7.5, 6.0


class HoleTable:
    """A column of ``slot`` mm for each hole. Names too long for that are set upright."""

    def __init__(self, section: Section, slot: float) -> None:
        self._holes = [station.log.hole for station in section.stations]
        self._rows, self._slot = _figures(section), slot
        names = [printable(hole["borehole"]) for hole in self._holes]
        widest = max((text_mm(name, 1, bold=True) for name in names), default=0)
        fitting = (slot - 1.2) / max(widest, 0.1)
        self._is_upright = fitting < _SMALLEST
        self._size = _SMALLEST if self._is_upright else min(fitting, _NAME_SIZE)
        self._length = min(widest * self._size + 0.1, _LONGEST_NAME)
        self._band = self._length + 3 if self._is_upright else _NAMES
        self.height = self._band + _ROW * len(self._rows) if names else 0

    def draw(self, sheet: Sheet, xs: list[float], margin: float, top: float) -> None:
        right, middle = sheet.width - margin, top + self._band / 2
        if not self.height:
            return
        sheet.box(margin, top, right - margin, self._band, fc=SHADE, zorder=0)
        sheet.text(margin + 1.2, middle, tr("Borehole"), bold=True)
        for hole, x in zip(self._holes, xs, strict=True):
            lines = wrap(hole["borehole"], self._size, self._length, bold=True, most_lines=2)
            sheet.canvas.text(
                x,
                middle,
                "\n".join(lines),
                size=self._size,
                weight="bold",
                color=SYNTHETIC if hole["is_synthetic"] else INK,
                rotation=90 * self._is_upright,
                ha="center",
                va="center",
            )
        top += self._band
        size = SMALL if self._slot > 10 else 5.0
        for title, cells in self._rows.items():
            sheet.text(margin + 1.2, top + _ROW / 2, tr(title), symbols=True)
            for cell, x in zip(cells, xs, strict=True):
                sheet.text(x, top + _ROW / 2, cell, size, align="center")
            top += _ROW
            sheet.rule((margin, top), (right, top), width=0.3)


def _figures(section: Section) -> dict[str, list[str]]:
    stations = section.stations
    holes = [station.log.hole for station in stations]
    digits = int(section.line_m.length < 1e4)
    rows = {
        phrase("Elevation (m)"): [fixed(hole["elevation_m"]) for hole in holes],
        phrase("Depth (m)"): [fixed(hole["depth_m"]) for hole in holes],
    }
    if any(result and result["pl"] is not None for result in (s.log.assessment for s in stations)):
        rows["P_L"] = [_pl(station) for station in stations]
    if any(abs(station.offset_m) >= 0.05 for station in stations):
        rows[phrase("Offset (m)")] = [_offset(station.offset_m) for station in stations]
    rows[phrase("Chainage (m)")] = [fixed(station.chainage_m, digits) for station in stations]
    return rows


def _pl(station: Station) -> str:
    result = station.log.assessment
    if result is None or result["pl"] is None:
        return "?"
    mark = "*" if result["assumed_share_pct"] or result["assumed_safe_thickness_m"] else ""
    return ("≥" if result["reason"] else "") + pl_figure(result["pl"]) + mark


def _offset(offset_m: float) -> str:
    digits = int(abs(offset_m) < 100)
    return f"{abs(offset_m):.{digits}f} {tr('R' if offset_m > 0 else 'L')}"


HEIGHT = 27.0
_PLAN = 66.0
_NAMED = 12


def draw_header(
    sheet: Sheet,
    section: Section,
    ground: Modelled | None,
    margin: float,
    title: str | None,
    scale: str,
) -> None:
    """Draw the block across the top of the sheet."""
    holes = [station.log.hole for station in section.stations]
    width = sheet.width - 2 * margin - _PLAN
    projects = listing(*dict.fromkeys(hole["project"] for hole in holes))
    facts = [
        modelled.source(ground) if ground else tr("Project: {}", projects),
        tr(
            "Line: {:,.0f} m from A ({}) to A′ ({}), WGS 84",
            section.line_m.length,
            *(position(*section.course[end]) for end in (0, -1)),
        ),
        scale,
    ]
    if holes and (result := section.stations[0].log.assessment):
        # The ground class, and with a zone k_h too, belong to the first hole alone.
        own = {"ground_class": None, "kh": None if result["zone"] else result["kh"]}
        quake = shaking(result | own)
        facts.append(tr("Liquefaction scenario: {} ({})", result["scenario"], quake))
    sheet.box(margin, margin, width, HEIGHT, fc=SHADE)
    heading = wrap(title or tr("Section A–A′"), 14, width - 5, bold=True, most_lines=1)
    y = sheet.lines(margin + 2.5, margin + 2, heading, 14, bold=True, colour=ACCENT) + 1.2
    for number, fact in enumerate(facts):
        lines = wrap(fact, 7, width - 5, most_lines=1 if number else 2)
        y = sheet.lines(margin + 2.5, y, lines, 7, symbols=number > 0) + 0.3
    _draw_plan(sheet, section, margin + width, margin)


def scales(across: float, down: float, is_shifted: bool) -> str:
    """The line of the title block that gives the two scales."""
    return (
        tr("Scale 1:{:,.0f} across and 1:{:,.0f} down", across, down)
        + tr("; vertical exaggeration ×{:.4g}", across / down)
        + tr(" (close holes are moved apart)") * is_shifted
    )


def notes(section: Section, ground: Modelled | None) -> list[str]:
    """What a reader must know before relying on the sheet."""
    holes = [station.log.hole for station in section.stations]
    said = [tr("Lines between holes are straight; strata are not correlated.")] * (not ground)
    if section.beside_count is not None:
        counts = len(holes), section.beside_count, length(section.distance_m or 0)
        said.append(tr("Holes drawn: {:,} of the {:,} within {} of the line.", *counts))
    if any(s.log.assessment and s.log.assessment["pl"] is not None for s in section.stations):
        said.append(
            tr("P_L: ? unassessed; ≥ at least, as partly assessed; * rests on assumed soil values.")
        )
    marked = {
        phrase("Synthetic: {}."): "is_synthetic",
        phrase("At a nominal position: {}."): "is_approximate",
        phrase("Inclined, and drawn upright at true levels: {}."): "inclination_deg",
    }
    for text, column in marked.items():
        if names := [hole["borehole"] for hole in holes if hole[column]]:
            said.append(tr(text, _some(names)))
    owed = [hole["credit"] for hole in holes] + (ground.model["credits"] if ground else [])
    credits = listing(*dict.fromkeys(owed))
    return [
        sentences(*said),
        " ".join(left_out_notes(section)),
        tr("Source: {}", credits) if credits else "",
    ]


def left_out_notes(section: Section) -> list[str]:
    """A sentence for each reason that holes are missing from the sheet, or out of place on it."""
    said = [
        tr("Left out ({}): {}.", tr_stored(reason), _some(names))
        for reason, names in section.left_out.items()
    ]
    if far := [it.log.hole["borehole"] for it in section.stations if abs(it.offset_m) > FAR_M]:
        text = phrase("Over {} from the line, where the ground may differ: {}.")
        said.append(tr(text, length(FAR_M), _some(far)))
    return said


def _some(names: list[str]) -> str:
    more = tr("and {:,} more", len(names) - _NAMED) if len(names) > _NAMED else ""
    return listing(*names[:_NAMED], more)


def _draw_plan(sheet: Sheet, section: Section, left: float, top: float) -> None:
    """The line and its holes from above, with north up."""
    line = shapely.get_coordinates(section.line_m)
    holes = np.reshape([station.plan_m for station in section.stations], (-1, 2))
    both = np.vstack([line, holes])
    extent = np.maximum(np.ptp(both, axis=0), 1)
    mm_per_m = min((_PLAN - 28) / extent[0], (HEIGHT - 10) / extent[1])
    centre = (both.min(axis=0) + both.max(axis=0)) / 2

    def placed(points: np.ndarray) -> np.ndarray:
        return (points - centre) * (mm_per_m, -mm_per_m) + (left + _PLAN / 2 - 8, top + HEIGHT / 2)

    sheet.box(left, top, _PLAN, HEIGHT)
    sheet.rule(*placed(line), colour=ACCENT, width=0.9)
    sheet.marks(*placed(holes).T, marker="o", ms=2.4, mfc="white", mec=INK, mew=0.5)
    start, end = placed(line[[0, -1]])
    angle = math.atan2(*(end - start)[::-1])
    beyond = 2.8 * np.array([math.cos(angle), math.sin(angle)])
    for name, (x, y) in (("A", start - beyond), ("A′", end + beyond)):
        sheet.text(x, y, name, 7, align="center", bold=True, colour=ACCENT)

    x = left + _PLAN - 8
    sheet.text(x, top + 3.2, "N", 6.5, align="center", bold=True)
    sheet.rule((x, top + 6), (x, top + 12), colour=INK, width=0.7)
    sheet.marks([x], [top + 6], marker="^", ms=4, color=INK)
    power = 10.0 ** math.floor(math.log10(12 / mm_per_m))
    bar = max(step * power for step in (1, 2, 5) if step * power * mm_per_m <= 12.001)
    half, y = bar * mm_per_m / 2, top + HEIGHT - 3
    sheet.rule((x - half, y - 0.8), (x - half, y), (x + half, y), (x + half, y - 0.8), colour=INK)
    label = f"{bar:g} m" if bar < 1000 else f"{bar / 1000:g} km"
    sheet.text(x, y - 2.4, label, align="center", colour=MUTED)
