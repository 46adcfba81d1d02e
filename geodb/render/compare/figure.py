"""A comparison of regions or projects on one sheet."""

import math
import re
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geodb.analysis.compare import QUANTITIES, SOILS, Comparison, Series
from geodb.render.compare import panels
from geodb.render.compare.words import SOIL_NAMES, axis_title, findings, series_label, small_print
from geodb.render.palette import ACCENT, GRID, MUTED, SYNTHETIC
from geodb.render.style import MM, PAPERS_MM, figure_style, new_figure
from geodb.render.typeset import fit, line_mm, text_mm, wrap, write
from geodb.text import phrase, tr

_WIDTH_MM, _HEIGHT_MM = PAPERS_MM["a4"]
_MARGIN_MM = 12
_TEXT_MM = _WIDTH_MM - 2 * _MARGIN_MM
_MOST_FINDINGS = 5
_ROW_MM = 5.3
_SMALL = 6
_MEASURES = [name for name in QUANTITIES if not name.startswith("intermediate")]
#: What is drawn for each kind of soil. A quantity found only in another kind is drawn there.
_SHOWN = {
    "fine": {
        *("dc_mm", "k_m_s", "n_value", "liquid_limit_pct", "plasticity_index", "activity"),
        *("cc", "cc_star", "cv_m2_s", "intermediate_by_plasticity_pct"),
    },
    "coarse": {
        *("dc_mm", "k_m_s", "measured_k_m_s", "phi_deg", "n_value", "intermediate_by_sand_pct")
    },
    "all": {*_MEASURES, "intermediate_soil_pct"},
}
#: A column of the table, the mark of a panel where it is not 0, and the words for the mark.
_MARKS = (
    ("assumed_count", "†", phrase("† Some values rest on an assumed void ratio or drive length.")),
    (
        "out_of_range_count",
        "‡",
        phrase("‡ Some samples lie outside the range of the formula's data."),
    ),
)


class _Sheet:
    """A figure that is filled from the top, in millimetres."""

    def __init__(self) -> None:
        self.figure = new_figure((_WIDTH_MM * MM, _HEIGHT_MM * MM))
        self.page = self.figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH_MM))
        self.page.set_axis_off()
        self.y = float(_MARGIN_MM - 2)
        self._boxes: dict[Axes, tuple[float, float, float, float]] = {}

    def paragraph(self, text: str, size: float, *, bold: bool = False, **style: Any) -> None:
        for line in wrap(text, size, _TEXT_MM, bold=bold):
            self.y += line_mm(size)
            write(self.page, _MARGIN_MM, self.y, line, size, bold=bold, **style)

    def rule(self, gap_mm: float, colour: str, width: float) -> None:
        self.y += gap_mm
        ends = [_MARGIN_MM, _WIDTH_MM - _MARGIN_MM]
        self.page.plot(ends, [self.y] * 2, color=colour, linewidth=width, solid_capstyle="butt")

    def heading(self, text: str) -> None:
        self.y += 1.5
        self.paragraph(text, 8.5, bold=True)
        self.rule(1.4, GRID, 0.8)

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        axes = self.figure.add_axes((0, 0, 1, 1))
        self._boxes[axes] = (left, top + height, width, height)
        return axes

    def finish(self, least_mm: float) -> Figure:
        length = max(least_mm, self.y + 10)
        self.figure.set_size_inches(_WIDTH_MM * MM, length * MM)
        self.page.set_ylim(length, 0)
        for axes, (left, bottom, width, height) in self._boxes.items():
            axes.set_position(
                (left / _WIDTH_MM, 1 - bottom / length, width / _WIDTH_MM, height / length)
            )
        return self.figure


@figure_style()
def compare_figure(
    comparison: Comparison, *, title: str | None = None, is_page: bool = True
) -> Figure:
    """A sheet of findings, medians and charts, as wide as A4.

    With ``is_page`` it is as long as A4 too, unless there are many series. Without, it ends where
    its content does.
    """
    series = sorted(comparison.series, key=lambda item: item.is_synthetic)
    table = _shown(comparison.table)
    sheet = _Sheet()
    _draw_heading(sheet, comparison, title)
    _draw_legend(sheet, series)
    for soil in SOILS:
        if len(rows := table[table.soil == soil]):
            sheet.heading(tr(SOIL_NAMES[soil]))
            _draw_medians(sheet, rows, series)
    notes = " ".join(_notes(comparison, table))
    notes_mm = len(wrap(notes, _SMALL, _TEXT_MM)) * line_mm(_SMALL)
    _draw_charts(sheet, series, reserved_mm=notes_mm + 13)
    sheet.rule(1, GRID, 0.8)
    sheet.paragraph(notes, _SMALL, color=MUTED)
    return sheet.finish(_HEIGHT_MM if is_page else 0)


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    is_usual = table.apply(lambda row: row.quantity in _SHOWN.get(row.soil, ()), axis=1)
    is_rare = ~table.quantity.isin(table.quantity[is_usual]) & table.quantity.isin(_MEASURES)
    return table[is_usual | is_rare]


def _draw_heading(sheet: _Sheet, comparison: Comparison, title: str | None) -> None:
    if any(item.is_synthetic for item in comparison.series):
        notice, right = (
            tr("SYNTHETIC DATA: hollow symbols are invented, not for design"),
            _WIDTH_MM - _MARGIN_MM,
        )
        write(sheet.page, right, sheet.y, notice, 7, align="right", bold=True, color=SYNTHETIC)
    names = dict.fromkeys(item.name for item in comparison.series)
    sheet.paragraph(title or tr(" against ").join(names), 14, bold=True)
    sheet.rule(2.6, ACCENT, 1.1)
    sheet.y += 0.8
    for sentence in findings(comparison)[:_MOST_FINDINGS]:
        sheet.paragraph(sentence, 7)


def _draw_legend(sheet: _Sheet, series: list[Series]) -> None:
    labels = [fit(series_label(item), 7, _TEXT_MM - 4) for item in series]
    column_mm = max(text_mm(text, 7) for text in labels) + 9
    columns = max(1, min(int(_TEXT_MM // column_mm), 2 if len(series) == 4 else 3))
    sheet.y += 1
    for index, (item, text) in enumerate(zip(series, labels, strict=True)):
        sheet.y += 3.6 * (index % columns == 0)
        left = _MARGIN_MM + index % columns * column_mm
        sheet.page.plot(left + 1, sheet.y - 0.85, **panels.symbol(item))
        write(sheet.page, left + 3.5, sheet.y, text, 7)


def _draw_medians(sheet: _Sheet, table: pd.DataFrame, series: list[Series]) -> None:
    quantities = list(table.groupby("quantity", sort=False))
    count = len(quantities)
    columns = 5 if count in (5, 9, 10) else 3 if count in (1, 2, 3, 6) else 4
    width = (_TEXT_MM + 1) / columns
    for first in range(0, count, columns):
        in_row = quantities[first : first + columns]
        present = {(r.group, r.is_synthetic) for _, rows in in_row for r in rows.itertuples()}
        shown = [item for item in series if (item.name, item.is_synthetic) in present]
        height = _ROW_MM * len(shown)
        for column, (quantity, rows) in enumerate(in_row):
            left = _MARGIN_MM + column * width + 1
            marks = "".join(mark for name, mark, _ in _MARKS if rows[name].any())
            write(sheet.page, left, sheet.y + 4, f"{axis_title(str(quantity))} {marks}", 7)
            panels.draw_medians(sheet.axes(left, sheet.y + 5.3, width - 19, height), rows, shown)
        sheet.y += height + 9.3


def _draw_charts(sheet: _Sheet, series: list[Series], reserved_mm: float) -> None:
    charts = [chart for chart in panels.CHARTS if any(len(chart.points(item)) for item in series)]
    if not charts:
        return
    sheet.heading(tr("Relations, after Fukuda (1998, §5.5)"))
    room_mm = _HEIGHT_MM - sheet.y - reserved_mm
    columns = 2 if len(charts) in (1, 2, 4) else 4 if len(charts) > 6 and room_mm < 135 else 3
    rows = math.ceil(len(charts) / columns)
    width = _TEXT_MM / columns
    height = max(34, min(room_mm / rows, 1.15 * width, 72))
    for index, chart in enumerate(charts):
        row, column = divmod(index, columns)
        left, top = _MARGIN_MM + column * width + 11, sheet.y + row * height + 4
        panels.draw_chart(sheet.axes(left, top, width - 14, height - 12), chart, series)
    sheet.y += rows * height + 1


def _notes(comparison: Comparison, shown: pd.DataFrame) -> list[str]:
    notes = [tr(text) for name, _, text in _MARKS if shown[name].any()]
    notes += small_print(comparison)
    counts = (len(chart.points(item)) for chart in panels.CHARTS for item in comparison.series)
    if max(counts) > panels.MOST_POINTS:
        notes.append(
            tr(
                "A chart shows at most {:,} points of a series; the statistics use all.",
                panels.MOST_POINTS,
            )
        )
    if missing := [name for name in _MEASURES if name not in set(shown.quantity)]:
        names = (re.sub(r" \(.*", "", axis_title(name)) for name in missing)
        notes.append(tr("No data for: {}.", ", ".join(names)))
    return notes
