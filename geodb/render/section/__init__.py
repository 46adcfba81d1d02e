"""A section sheet: boreholes by chainage and level at true scales, over a table of them."""

import math
from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from geodb.analysis.section import Section, Station
from geodb.errors import UsageError
from geodb.render.palette import GRID, INK, MUTED, WATER
from geodb.render.section import header
from geodb.render.section.holes import LEFT_REACH, draw_station, station_keys
from geodb.render.section.table import HoleTable
from geodb.render.sheet import Footer, Sheet, marker_key, spread
from geodb.render.sheet_soil import soil_keys
from geodb.render.style import MM, figure_style, page_size
from geodb.text import tr

_MARGIN, _LABELS = 10.0, 20.0
_SLOTS = (26.0, 20.0, 15.0, 11.0)
_NARROWEST, _COMFORTABLE = 9.0, 20.0
_AXIS = 9.0
_GROUND = {"ls": "-", "lw": 0.9, "color": "#7a5c3e"}
_WATER_LINE = {"ls": (0, (5, 2)), "lw": 0.6, "color": WATER}

Scale = Callable[[float], float]


def section_figure(
    section: Section, *, title: str | None = None, paper: str | None = None
) -> Figure:
    """Draw a section on landscape paper: A4 unless it needs A3."""
    stations = section.stations
    if paper is None:
        paper = "a4" if len(stations) * _COMFORTABLE <= 297 - 2 * _MARGIN - _LABELS else "a3"
    width, height = (side / MM for side in page_size(paper, landscape=True))
    left, right = _MARGIN + _LABELS, width - _MARGIN
    row = _place(section, left, right)
    if row.slot < _NARROWEST:
        raise UsageError(f"{len(stations)} boreholes do not fit on {paper}. Give --paper a3.")
    footer = _footer(section, right - _MARGIN)
    table = HoleTable(section, row.slot)
    top, end = _MARGIN + header.HEIGHT, height - _MARGIN - footer.height - 1.5
    bottom = end - _AXIS - table.height
    down, y_of, levels = _vertical_scale(stations, top, bottom)

    with figure_style():
        sheet = Sheet(width, height)
        scales = header.scales(row.scale, down, row.shift > 0.3)
        header.draw_header(sheet, section, _MARGIN, title, scales)
        _draw_levels(sheet, section, levels, y_of, (left, right))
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
        if any(station.log.hole["is_synthetic"] for station in stations):
            sheet.stamp_synthetic(right, _MARGIN - 3)
    sheet.figure.notices = header.left_out_notes(section)
    return sheet.figure


class _Row:
    """Holes across the sheet, each ``slot`` wide and as near to its chainage as that allows."""

    def __init__(self, section: Section, slot: float, left: float, right: float) -> None:
        chainages = [station.chainage_m for station in section.stations]
        self.slot = slot
        self.span_m = min(0, chainages[0]), max(section.line_m.length, chainages[-1])
        length = self.span_m[1] - self.span_m[0]
        low, high = left + slot / 2, right - slot + LEFT_REACH
        self.scale = _round_scale(max(length, 10) * 1000 / (high - low))
        self._start = (low + high - length * 1000 / self.scale) / 2
        true = [self.x_of(chainage) for chainage in chainages]
        self.xs = spread(true, [slot] * (len(true) - 1), low, high)
        self.shift = float(np.abs(np.subtract(self.xs, true)).max())

    def x_of(self, chainage_m: float) -> float:
        return self._start + (chainage_m - self.span_m[0]) * 1000 / self.scale


def _place(section: Section, left: float, right: float) -> _Row:
    """The widest slots that leave each hole near its true place."""
    widest = (right - left + LEFT_REACH) / (len(section.stations) + 0.5)
    rows = [_Row(section, min(slot, widest), left, right) for slot in _SLOTS]
    return next((row for row in rows if row.shift < row.slot), rows[-1])


def _round_scale(least: float) -> float:
    """The next usual scale, as the n of 1:n."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(s * power for s in (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if s * power >= least)


def _vertical_scale(
    stations: list[Station], top: float, bottom: float
) -> tuple[float, Scale, list[float]]:
    """The scale, the place of a level on the page, and the levels to rule."""
    levels = [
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
    sheet.marks(xs, [y_of(station.top_level_m) for station in stations], zorder=1.5, **_GROUND)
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


def _footer(section: Section, width: float) -> Footer:
    stations = section.stations
    groups = [layer["soil_group"] for station in stations for layer in station.log.strata]
    if not all(station.log.strata for station in stations):
        groups.append(None)
    keys = soil_keys(groups) + station_keys(stations)
    if len(stations) > 1:
        keys.append(marker_key(tr("Line through the tops of the holes"), **_GROUND))
    return Footer([keys], header.notes(section), width)
