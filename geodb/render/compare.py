"""A comparison of regions or projects on one sheet, with the charts of Fukuda (1998, §5.5)."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from geodb.analysis.compare import COMPARED, LOADED, SOILS, Comparison, Series
from geodb.catalog.quantities import QUANTITIES
from geodb.render.compare_words import (
    SOIL_NAMES,
    axis_title,
    findings,
    number,
    series_label,
    small_print,
)
from geodb.render.palette import ACCENT, GRID, INK, MARKERS, MUTED, SERIES, SYNTHETIC
from geodb.render.style import MM, PAPERS_MM, figure_style, new_figure
from geodb.render.typeset import fit, line_mm, text_mm, wrap, write
from geodb.text import current_language, phrase, tr

_WIDTH_MM, _HEIGHT_MM = PAPERS_MM["a4"]
_MARGIN_MM = 12
_TEXT_MM = _WIDTH_MM - 2 * _MARGIN_MM
_MOST_FINDINGS = 5
_ROW_MM = 5.05
_SMALL = 6
_MEASURES = [
    name for name in COMPARED if not name.startswith(("intermediate", "estimated", *LOADED))
]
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
    (
        "estimated_count",
        "§",
        phrase(
            "§ By the metre, estimated from the logged soil names where there is no sample. It "
            "reflects the mix of soils, and its interval omits the error of the estimates."
        ),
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
    if len(rows := comparison.table[comparison.table.quantity.isin(LOADED)]):
        sheet.heading(tr("The same fill on each: a wide load of {:g} kPa", comparison.load_kpa))
        _draw_medians(sheet, rows[rows.soil == rows.soil.iloc[0]].assign(estimated_count=0), series)
    notes = " ".join(_notes(comparison, table))
    notes_mm = len(wrap(notes, _SMALL, _TEXT_MM)) * line_mm(_SMALL)
    _draw_charts(sheet, series, reserved_mm=notes_mm + 13)
    sheet.rule(1, GRID, 0.8)
    sheet.paragraph(notes, _SMALL, color=MUTED)
    return sheet.finish(_HEIGHT_MM if is_page else 0)


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    is_usual = table.apply(lambda row: row.quantity in _SHOWN.get(row.soil, ()), axis=1)
    is_rare = ~table.quantity.isin(table.quantity[is_usual]) & table.quantity.isin(_MEASURES)
    # The estimates of a usual quantity are drawn when some series has no sample of it.
    keys = ["soil", "quantity", "group", "is_synthetic"]
    sampled = table.assign(quantity=table.quantity.str.removeprefix("estimated_"))
    is_gap = ~sampled.duplicated(keys, keep=False) & (table.quantity != sampled.quantity)
    is_gap &= sampled.apply(lambda row: row.quantity in _SHOWN.get(row.soil, ()), axis=1)
    return table[is_usual | is_rare | is_gap.groupby([table.soil, table.quantity]).transform("any")]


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
        sheet.page.plot(left + 1, sheet.y - 0.85, **symbol(item))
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
            draw_medians(sheet.axes(left, sheet.y + 5.3, width - 19, height), rows, shown)
        sheet.y += height + 9.3


def _draw_charts(sheet: _Sheet, series: list[Series], reserved_mm: float) -> None:
    charts = [chart for chart in CHARTS if any(len(chart.points(item)) for item in series)]
    if not charts:
        return
    sheet.heading(tr("Relations, after Fukuda (1998, §5.5)"))
    room_mm = _HEIGHT_MM - sheet.y - reserved_mm
    columns = 2 if len(charts) in (1, 2, 4) else 4 if len(charts) > 6 and room_mm < 135 else 3
    rows = math.ceil(len(charts) / columns)
    width = _TEXT_MM / columns
    height = max(32, min(room_mm / rows, 1.15 * width, 72))
    for index, chart in enumerate(charts):
        row, column = divmod(index, columns)
        left, top = _MARGIN_MM + column * width + 11, sheet.y + row * height + 4
        draw_chart(sheet.axes(left, top, width - 14, height - 12), chart, series)
    sheet.y += rows * height + 1


def _notes(comparison: Comparison, shown: pd.DataFrame) -> list[str]:
    notes = [tr(text) for name, _, text in _MARKS if shown[name].any()]
    notes += small_print(comparison)
    counts = (len(chart.points(item)) for chart in CHARTS for item in comparison.series)
    if max(counts) > MOST_POINTS:
        notes.append(
            tr(
                "A chart shows at most {:,} points of a series; the statistics use all.",
                MOST_POINTS,
            )
        )
    if missing := [name for name in _MEASURES if name not in set(shown.quantity)]:
        names = (re.sub(r" \(.*", "", axis_title(name)) for name in missing)
        notes.append(tr("No data for: {}.", ", ".join(names)))
    return notes


MOST_POINTS = 1500
_LOGARITHMIC = {column for column, quantity in QUANTITIES.items() if quantity.is_log}
_ABOUT_THE_MIDDLE = {"phi_deg", "n_phi_deg", "estimated_phi_deg"}


@dataclass(frozen=True)
class Chart:
    """A scatter chart of two columns of one frame of `Observations`."""

    frame: str
    x: str
    y: str
    soil: str | None = None

    def points(self, series: Series) -> pd.DataFrame:
        """The rows of a series that have both values."""
        rows = getattr(series.data, self.frame)
        is_shown = rows[self.x].notna() & rows[self.y].notna()
        return rows[is_shown & rows.soil.isin([self.soil, "all"]) if self.soil else is_shown]


CHARTS = (
    Chart("samples", "liquid_limit_pct", "plasticity_index"),
    Chart("samples", "dc_mm", "liquid_limit_pct"),
    Chart("samples", "clay_pct", "liquid_limit_pct"),
    Chart("steps", "k_m_s", "void_ratio"),
    Chart("oedometers", "liquid_limit_pct", "cc"),
    Chart("oedometers", "liquid_limit_pct", "cc_star"),
    Chart("samples", "phi_deg", "n_phi_deg", "coarse"),
    Chart("samples", "uc", "dc_mm", "coarse"),
)


def colour(series: Series) -> str:
    """The colour of a group, which its real and synthetic series share."""
    return SERIES[series.position % len(SERIES)]


def symbol(series: Series) -> dict[str, Any]:
    """The marker of a series: filled when real, hollow when synthetic."""
    return {
        "linestyle": "",
        "marker": MARKERS[series.position % len(MARKERS)],
        "markerfacecolor": "white" if series.is_synthetic else colour(series),
        "markeredgecolor": colour(series) if series.is_synthetic else INK,
        "markeredgewidth": 0.8 if series.is_synthetic else 0.5,
        "markersize": 4.2 if series.is_synthetic else 4.8,
    }


def _label(text: str) -> tuple[str, bool]:
    """A label of ours, and whether it is mathtext, which cannot set Japanese."""
    if current_language() == "en" and "d_c" in text:
        return text.replace("d_c", "$d_c$"), True
    return text.replace("d_c", "dc"), False


def draw_medians(axes: Axes, rows: pd.DataFrame, series: list[Series]) -> None:
    """One quantity: a line per series with its range, interval and median, and those in figures."""
    gap = ScaledTranslation(1.5 * MM, 0, axes.figure.dpi_scale_trans)
    beside: dict[str, Any] = {
        "transform": axes.get_yaxis_transform() + gap,
        "va": "center_baseline",
    }
    by_series = {(row["group"], row["is_synthetic"]): row for row in rows.to_dict("records")}
    for place, item in enumerate(series):
        row = by_series.get((item.name, item.is_synthetic))
        figures = ["–", ""]
        if row:
            quartiles = [row["lower_quartile"], row["upper_quartile"]]
            axes.plot(quartiles, [place] * 2, color=colour(item), lw=0.6)
            ends = [row["low"], row["high"]]
            axes.plot(
                ends, [place] * 2, color=colour(item), lw=7.5, alpha=0.4, solid_capstyle="butt"
            )
            axes.plot(row["value"], place, **symbol(item), clip_on=False, zorder=5)
            figures = [number(row["value"]), f"n {row['count']:,} / {row['borehole_count']:,}"]
        axes.text(1, place - 0.21, figures[0], fontsize=6.5, **beside)
        axes.text(1, place + 0.21, figures[1], fontsize=5.2, color=MUTED, **beside)
    _scale(axes, "x", rows.quantity.iloc[0], ticks=3)
    axes.set(ylim=(len(series) - 0.5, -0.5), yticks=[], facecolor=to_rgba(GRID, 0.3))
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.tick_params(labelsize=6, pad=1.5, length=2)
    axes.grid(axis="x", color="white", linewidth=0.8)


def draw_chart(axes: Axes, chart: Chart, series: list[Series]) -> None:
    """One chart, with synthetic points faint and behind the real ones."""
    for item in sorted(series, key=lambda item: (not item.is_synthetic, -len(chart.points(item)))):
        rows = chart.points(item)
        if chart.frame == "steps":
            _draw_curves(axes, rows, item)
        elif len(rows):
            _draw_points(axes, rows[chart.x], rows[chart.y], item)
    for axis, column in (("x", chart.x), ("y", chart.y)):
        _scale(axes, axis, column, ticks=5)
        text, is_math = _label(axis_title(column, chart.frame))
        getattr(axes, f"set_{axis}label")(text, fontsize=7, labelpad=2, parse_math=is_math)
    _trim(axes, chart, series)
    if chart.y == "plasticity_index":
        _draw_plasticity_lines(axes)
    if chart.y == "n_phi_deg":
        _draw_agreement(axes)
    axes.tick_params(labelsize=6, pad=1.5)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid()


def _trim(axes: Axes, chart: Chart, series: list[Series]) -> None:
    """Keep a few extreme soils, such as peat, from crowding the rest into a corner."""
    parts = [points for item in series if len(points := chart.points(item))]
    rows = pd.concat(parts)
    is_beyond = pd.Series(False, index=rows.index)
    for axis, column in (("x", chart.x), ("y", chart.y)):
        # A short series is shown whole.
        limit = max(
            p[column].max() if len(p) < 40 else 1.4 * p[column].quantile(0.95) for p in parts
        )
        if column not in _LOGARITHMIC | _ABOUT_THE_MIDDLE and rows[column].max() > 1.2 * limit > 0:
            axes.set(**{f"{axis}lim": (0, 1.05 * limit)})
            is_beyond |= rows[column].to_numpy() > 1.05 * limit
    if is_beyond.any():
        note = tr("{:,} off the chart", is_beyond.sum())
        axes.text(1, 1.015, note, ha="right", fontsize=5.5, color=MUTED, transform=axes.transAxes)


def _draw_points(axes: Axes, x: pd.Series, y: pd.Series, series: Series) -> None:
    style = symbol(series)
    if series.is_synthetic:
        style |= {"markersize": 2.2, "markeredgewidth": 0.35, "markerfacecolor": "none"}
        style["alpha"] = 0.45 if len(x) > 60 else 0.9
    elif len(x) > 60:
        style |= {"markersize": 2.4, "markeredgewidth": 0, "alpha": 0.6}
    step = -(-len(x) // MOST_POINTS)
    axes.plot(x.iloc[::step], y.iloc[::step], **style)


def _draw_curves(axes: Axes, steps: pd.DataFrame, series: Series) -> None:
    tests = steps.oedometer_test_id.unique()[:: -(-len(steps) // MOST_POINTS) or 1]
    steps = steps[steps.oedometer_test_id.isin(tests)].sort_values("void_ratio")
    curves = [
        test[["k_m_s", "void_ratio"]].to_numpy() for _, test in steps.groupby("oedometer_test_id")
    ]
    alpha = 0.2 if series.is_synthetic or len(curves) > 20 else 0.7
    axes.add_collection(LineCollection(curves, colors=colour(series), linewidths=0.3, alpha=alpha))
    if len(steps):
        _draw_points(axes, steps.k_m_s, steps.void_ratio, series)


def _scale(axes: Axes, axis: str, column: str, ticks: int) -> None:
    """Whole decades for a logarithmic quantity, and from zero for most others."""
    scale = getattr(axes, f"{axis}axis")
    low, high = getattr(axes.dataLim, f"interval{axis}")
    if column in _LOGARITHMIC and low > 0:
        first, last = np.floor(np.log10(low)), np.floor(np.log10(high)) + 1
        stride = np.ceil((last - first) / (ticks - 1))
        axes.set(**{f"{axis}scale": "log", f"{axis}lim": (10**first, 10**last)})
        scale.set_major_locator(ticker.FixedLocator(list(10 ** np.arange(first, last + 1, stride))))
        scale.set_minor_locator(ticker.NullLocator())
        return
    if column in _ABOUT_THE_MIDDLE:
        limits = (5 * np.floor(low / 5 - 0.2), 5 * np.ceil(high / 5 + 0.2))
    else:
        limits = (0, 100 if column.startswith(("clay", "intermediate")) else 1.1 * high or 1)
    axes.set(**{f"{axis}lim": limits})
    scale.set_major_locator(ticker.MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10]))
    scale.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))


def _draw_plasticity_lines(axes: Axes) -> None:
    right = max(axes.get_xlim()[1], 100)
    top = max(axes.get_ylim()[1], 0.73 * (right - 20))
    axes.set(xlim=(0, right), ylim=(0, top))
    axes.axline((20, 0), slope=0.73, color=MUTED, lw=0.7, zorder=1)
    axes.axvline(50, color=MUTED, lw=0.7, zorder=1)
    small: dict[str, Any] = {"color": MUTED, "fontsize": 6, "transform": axes.transAxes}
    axes.text(0.97, 0.04, "MH", ha="right", **small)
    axes.text(0.04, 0.9, "CL", **small)
    axes.text(50 / right + 0.04, 0.9, "CH", **small)
    a_line = 0.73 * (0.8 * right - 20) / top
    axes.text(0.8, a_line - 0.06, tr("A-line"), va="top", **small)


def _draw_agreement(axes: Axes) -> None:
    """The line of equality, in the band of ±5° that Fukuda (1998) claims for φ′ from d_c."""
    limits = np.array([*axes.get_xlim(), *axes.get_ylim()])
    ends = np.array([limits.min(), limits.max()])
    axes.fill_between(ends, ends - 5, ends + 5, color=GRID, alpha=0.6, lw=0, zorder=0)
    axes.plot(ends, ends, color=MUTED, lw=0.7, zorder=1)
    axes.text(0.97, 0.04, "1:1 ± 5°", ha="right", color=MUTED, fontsize=6, transform=axes.transAxes)
    axes.set(xlim=ends, ylim=ends)
