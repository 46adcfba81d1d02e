"""An oedometer curve drawn both ways, with the lines that give its yield stress."""

import math
from collections.abc import Sequence
from textwrap import fill

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geodb.catalog import Row
from geodb.lab.oedometer import Construction, Line, construct, smooth_curve
from geodb.render.palette import INK, MUTED, SERIES
from geodb.render.soil_charts import headline
from geodb.render.style import MM, figure_style, new_figure
from geodb.text import figures

_NORMAL, _OVER, _YIELD = SERIES[1], SERIES[2], SERIES[0]


@figure_style()
def compression_figure(test: Row, steps: Sequence[Row], title: str) -> Figure:
    """e against log p beside log f against log p. ``test`` is a row of consolidation_results.

    The lines and the numbers are fitted afresh from ``steps``, so they always match the points.
    """
    fit = construct(steps)
    drawn = [s for s in steps if s["pressure_kpa"] >= 0.01 and s["void_ratio"] is not None]
    pressure = np.array([step["pressure_kpa"] for step in drawn])
    void_ratio = np.array([step["void_ratio"] for step in drawn])

    figure = new_figure((180 * MM, 120 * MM), layout="constrained")
    left, right = figure.subplots(1, 2)
    for axes, values in ((left, void_ratio), (right, 1 + void_ratio)):
        _points(axes, pressure, values)
    _conventional(left, fit, test, pressure.max())
    _logarithmic(right, fit, pressure.min(), pressure.max())

    margin = 0.08 * np.ptp(void_ratio) + 0.005
    low, high = max(void_ratio.min() - margin, 0), void_ratio.max() + margin
    left.set(ylim=(low, high), ylabel="Void ratio e", title="e – log p (JIS A 1217)")
    right.set(yscale="log", ylim=(1 + low, 1 + high), title="log f – log p")
    right.set_ylabel("Volume ratio f = 1 + e (log scale)")
    right.yaxis.set_major_locator(ticker.MaxNLocator(8, steps=[1, 2, 5, 10]))
    right.yaxis.set_major_formatter(ticker.ScalarFormatter())
    right.yaxis.set_minor_locator(ticker.NullLocator())
    for axes in (left, right):
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", bbox_to_anchor=(0, -0.13), borderaxespad=0)
    if note := fit.columns.get("curve_note"):
        figure.supxlabel(fill(f"Note: {note}.", 135), x=0.01, ha="left", size=7, color=MUTED)
    headline(figure, title, [test])
    return figure


def _points(axes: Axes, pressure: np.ndarray, values: np.ndarray) -> None:
    is_first = pressure > np.maximum.accumulate(np.r_[0, pressure[:-1]])
    for index in np.flatnonzero(~is_first):
        part = slice(index - 1, index + 1)
        axes.plot(pressure[part], values[part], ":", color=MUTED, lw=0.8)
    axes.plot(pressure[is_first], values[is_first], "o", color=INK, ms=3.5, zorder=4)
    axes.plot(pressure[~is_first], values[~is_first], "o", color=MUTED, mfc="white", ms=3.5)
    axes.set(xscale="log", xlim=(pressure.min() / 1.6, pressure.max() * 1.6))
    axes.set_xlabel("Pressure p (kPa)")
    axes.grid(which="both")


def _conventional(axes: Axes, fit: Construction, test: Row, end_kpa: float) -> None:
    columns = fit.columns
    if not fit.cc_line:
        _remark(axes, f"No Cc: {columns['cc_reason']}")
        return
    grid = np.linspace(fit.x[0], fit.x[-1], 200)
    axes.plot(10**grid, smooth_curve(fit.x, fit.e, grid), color=INK, lw=0.8)
    pc_kpa = columns.get("pc_kpa")
    label = f"Cc = {columns['cc']:.3g}" + _stated(test["reported_cc"], "")
    start_kpa = min(pc_kpa or math.inf, fit.cc_line.start_kpa) / 1.5
    _draw(axes, fit.cc_line, start_kpa, end_kpa * 1.3, _NORMAL, label)
    if not (pc_kpa and fit.tangent and fit.half_tangent):
        _remark(axes, f"No pc ({columns['pc_reason']})")
        return
    touch = fit.tangent.start_kpa
    label = f"Tangent of slope Cc′ = 0.1 + 0.25 Cc = {fit.tangent.slope:.3g}"
    _draw(axes, fit.tangent, touch / 2.5, touch * 2.5, _OVER, label, style="--")
    _draw(axes, fit.half_tangent, touch, max(pc_kpa, touch) * 2, _OVER, "Line of slope Cc′/2")
    label = f"pc = {figures(pc_kpa, commas=True)} kPa" + _stated(test["reported_pc_kpa"], " kPa")
    _yield_point(axes, pc_kpa, fit.cc_line.at(pc_kpa), label)


def _logarithmic(axes: Axes, fit: Construction, start_kpa: float, end_kpa: float) -> None:
    columns = fit.columns
    if not fit.normal_line:
        return
    grid = np.linspace(fit.x[0], fit.x[-1], 200)
    axes.plot(10**grid, 1 + smooth_curve(fit.x, fit.e, grid), color=INK, lw=0.8)
    pc_kpa = columns.get("pc_star_kpa")
    label = f"Normally consolidated line, Cc* = {columns['cc_star']:.3g}"
    from_kpa = min(pc_kpa or math.inf, fit.normal_line.start_kpa) / 1.5
    _draw(axes, fit.normal_line, from_kpa, end_kpa * 1.3, _NORMAL, label, is_log=True)
    if not (pc_kpa and fit.over_line):
        _remark(axes, f"No pc* ({columns['pc_star_reason']})")
        return
    _draw(axes, fit.over_line, start_kpa, pc_kpa * 2, _OVER, "Overconsolidated line", is_log=True)
    _yield_point(
        axes, pc_kpa, 10 ** fit.over_line.at(pc_kpa), f"pc* = {figures(pc_kpa, commas=True)} kPa"
    )


def _draw(
    axes: Axes,
    line: Line,
    start_kpa: float,
    end_kpa: float,
    colour: str,
    label: str,
    *,
    style: str = "-",
    is_log: bool = False,
) -> None:
    ends = np.array([line.at(start_kpa), line.at(end_kpa)])
    heights = 10**ends if is_log else ends
    axes.plot([start_kpa, end_kpa], heights, style, color=colour, lw=0.9, label=label, zorder=3)


def _yield_point(axes: Axes, pressure_kpa: float, height: float, label: str) -> None:
    axes.axvline(pressure_kpa, color=_YIELD, lw=0.6, ls="--")
    axes.plot(pressure_kpa, height, "D", color=_YIELD, ms=4.5, label=label, zorder=5)


def _remark(axes: Axes, text: str) -> None:
    axes.plot([], [], " ", label=fill(text, 50))


def _stated(value: float | None, unit: str) -> str:
    return "" if value is None else f" (laboratory: {value:g}{unit})"
