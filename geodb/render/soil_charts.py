"""Laboratory charts: grading curves, the plasticity chart and compression curves."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from textwrap import fill, shorten
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from geodb.catalog import Row
from geodb.lab import grading
from geodb.lab.oedometer import CONSTRUCTIONS, Construction, Line, construct, smooth_curve
from geodb.render.palette import INK, MARKERS, MUTED, SERIES, SOIL_COLOURS, UNASSESSED
from geodb.render.style import MM, figure_style, mark_synthetic, new_figure
from geodb.text import figures

#: Beyond this many samples, they are told apart by soil group and not one by one.
NAMED_SAMPLES = len(SERIES)

_FRACTIONS = {"clay": 0.005, "silt": 0.075, "sand": 2, "gravel": 75, "cobbles": math.inf}
#: The colours of layers are fills; thin lines and small points need darker ones.
_GROUP_COLOURS = SOIL_COLOURS | {
    "gravel": "#d55e00",
    "sand": "#c9b21f",
    "silt": "#3fa586",
    "clay": "#2f78b5",
}


@figure_style()
def grading_figure(curves: Sequence[Row], title: str) -> Figure:
    """The curves on a log axis; a few are named in a table of their D-values."""
    is_named = len(curves) <= NAMED_SAMPLES
    table_mm = 9 + 4.6 * len(curves) if is_named else 0
    figure = new_figure((180 * MM, (112 + table_mm) * MM), layout="constrained")
    if is_named:
        axes, table = figure.subplots(2, height_ratios=[88, table_mm])
        _named_curves(axes, curves)
        _grading_table(table, curves)
    else:
        axes = figure.subplots()
        _grouped_curves(axes, curves)

    sizes = [size for curve in curves for size in curve["size_mm"] if size]
    if is_named:
        sizes += [curve["d10_mm"] for curve in curves if curve.get("d10_mm")]
    low = 10 ** math.floor(math.log10(min(*sizes, 0.001)))
    high = 10 ** math.ceil(math.log10(max(*sizes, 100)))
    axes.set(xscale="log", xlim=(low, high), ylim=(0, 100), yticks=range(0, 101, 10))
    axes.set(xlabel="Particle size (mm), in the bands of JGS 0051", ylabel="Mass passing (%)")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(which="both")
    _fraction_bands(axes, low, high)
    headline(figure, title, curves)
    return figure


def _named_curves(axes: Axes, curves: Sequence[Row]) -> None:
    for curve, colour, marker in zip(curves, SERIES, MARKERS, strict=False):
        size, passing = grading.smooth_curve(curve)
        axes.plot(size, passing, color=colour)
        points = [
            p for p in zip(curve["size_mm"], curve["passing_pct"], strict=False) if None not in p
        ]
        axes.plot(*np.reshape(points, (-1, 2)).T, marker, color=colour, ms=3, clip_on=False)
        if curve.get("d10_basis") == "extrapolated":
            x, y = sorted(points)[1]
            axes.plot([curve["d10_mm"], x], [10, y], "--", color=colour, lw=0.8)
            axes.plot(curve["d10_mm"], 10, marker, color=colour, mfc="white")


def _grouped_curves(axes: Axes, curves: Sequence[Row]) -> None:
    alpha = min(0.8, max(0.12, 6 / math.sqrt(len(curves))))
    for group, count in Counter(curve["soil_group"] for curve in curves).most_common():
        colour = _GROUP_COLOURS.get(group, UNASSESSED)
        lines = [
            np.column_stack(grading.smooth_curve(c, 60)) for c in curves if c["soil_group"] == group
        ]
        axes.add_collection(
            LineCollection(lines, colors=colour, lw=0.6, alpha=alpha, rasterized=count > 2000)
        )
        axes.plot([], [], color=colour, lw=2, label=f"{group or 'unclassified'} ({count:,})")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=7)


def _fraction_bands(axes: Axes, low: float, high: float) -> None:
    edges = np.clip([low, *_FRACTIONS.values()], low, high)
    for edge in edges[1:-1]:
        axes.axvline(edge, color=MUTED, lw=0.6, zorder=1)
    bands = [(n, a, b) for n, (a, b) in zip(_FRACTIONS, pairwise(edges), strict=True) if b > 3 * a]
    top = axes.secondary_xaxis("top")
    top.set_xticks(edges[1:-1], labels=[""] * (len(edges) - 2))
    top.set_xticks([math.sqrt(a * b) for _, a, b in bands], [n for n, _, _ in bands], minor=True)
    top.tick_params(which="major", length=11)
    top.tick_params(which="minor", length=0, labelsize=7.5, pad=2)


def _grading_table(axes: Axes, curves: Sequence[Row]) -> None:
    """The legend, as a table with a row per curve."""
    numbers = {
        "D10 (mm)": "d10_mm",
        "D50 (mm)": "d50_mm",
        "D60 (mm)": "d60_mm",
        "Uc": "uc",
        "Fines (%)": "fines_pct",
        "dc (mm)": "dc_mm",
    }
    places = (0.405, 0.505, 0.605, 0.665, 0.762, 0.855)
    axes.set(xlim=(0, 1), ylim=(len(curves) + 1.4, -0.6))
    axes.set_axis_off()
    axes.axhline(0.5, color=MUTED, lw=0.6)

    def write(row: int, name: str, cells: Sequence[str], classes: Sequence[str]) -> None:
        font: dict[str, Any] = {"va": "center", "size": 7, "weight": "normal" if row else "bold"}
        axes.text(0.035, row, name, **font)
        for place, cell in zip(places, cells, strict=True):
            axes.text(place, row, cell, ha="right", **font)
        for place, symbol in zip((0.875, 0.94), classes, strict=True):
            axes.text(place, row, symbol, **font)

    write(0, "Sample", list(numbers), ["JGS", "USCS"])
    for row, curve in enumerate(curves, 1):
        axes.plot(0.012, row, MARKERS[row - 1], color=SERIES[row - 1])
        cells = [
            figures(curve.get(column))
            + "*" * (curve.get(column.replace("_mm", "_basis")) == "extrapolated")
            for column in numbers.values()
        ]
        classes = [curve.get(system) or "–" for system in ("jgs_class", "uscs_class")]
        write(row, sample_label(curve, 30), cells, classes)
    note = "Fines pass 0.075 mm."
    if any("extrapolated" in (curve.get("d10_basis"), curve.get("d50_basis")) for curve in curves):
        note += " * Extrapolated below the last reading (Fukuda 1998)."
    axes.text(0.035, len(curves) + 1.1, note, va="center", size=6.5, color=MUTED)


def plasticity_background(axes: Axes, max_liquid_limit_pct: float = 100) -> None:
    """Casagrande's chart without points: its axes, lines and zones, wide enough for a limit."""
    right = max(100, 20 * math.ceil(max_liquid_limit_pct * 1.03 / 20))
    top = 0.8 * right
    axes.set(xlim=(0, right), ylim=(0, top))
    axes.set(xlabel="Liquid limit (%)", ylabel="Plasticity index")
    axes.grid()
    axes.plot([20, right], [0, 0.73 * (right - 20)], color=INK, lw=0.9, zorder=1.6)
    axes.plot([16, 16, right], [0, 7.2, 0.9 * (right - 8)], "--", color=MUTED, lw=0.7, zorder=1.6)
    axes.axvline(50, color=INK, lw=0.7, zorder=1.6)
    axes.fill([16, 25.48, 29.59, 16], [4, 4, 7, 7], fc="none", ec=MUTED, hatch="////", zorder=1.6)

    for name, x, y, slope in (
        ("A-line", 0.92 * right, 0.73 * (0.92 * right - 20), 0.73),
        ("U-line", 0.78 * right, 0.9 * (0.78 * right - 8), 0.9),
    ):
        axes.text(
            *(x, y + 0.008 * top, name),
            rotation=math.degrees(math.atan(slope)),
            transform_rotates_text=True,
            rotation_mode="anchor",
            ha="center",
            va="bottom",
            size=6.5,
            color=MUTED,
        )
    far = 0.82 * right
    zones = {"CH": (far, 0.815 * far - 11), "MH": (far, 0.3 * far), "CL": (40, 22), "ML": (42, 5)}
    for name, place in zones.items():
        if right <= 300 or name[1] == "H":
            label = axes.text(*place, name, ha="center", va="center", weight="bold", color=MUTED)
            label.set(zorder=4, path_effects=[withStroke(linewidth=2.5, foreground="white")])
    if right <= 160:
        axes.text(15, 5.5, "CL-ML", ha="right", va="center", size=6, color=MUTED)


@figure_style()
def plasticity_figure(samples: Sequence[Row], title: str) -> Figure:
    """The samples on the plasticity chart; a few are named, and many shown by soil group.

    When a few very plastic soils would crowd the rest into a corner, that corner is drawn too.
    """
    limits = [sample["liquid_limit_pct"] for sample in samples]
    is_crowded = max(limits) > 200 and np.median(limits) < 100
    size = (180 * MM, 100 * MM) if is_crowded else (150 * MM, 130 * MM)
    figure = new_figure(size, layout="constrained")
    panels = figure.subplots(1, 2 if is_crowded else 1, squeeze=False)[0]
    for axes, limit in zip(panels, (max(limits), 110), strict=False):
        plasticity_background(axes, limit)
        points, labels = _plasticity_points(axes, samples)
    whole = panels[0]
    whole.set_ylim(top=max(whole.get_ylim()[1], *(1.04 * s["plasticity_index"] for s in samples)))
    whole.legend(points, labels, loc="upper left", frameon=True, edgecolor="none", framealpha=0.9)
    if is_crowded:
        whole.set_title("All samples")
        panels[1].set_title("Liquid limit up to 120%")
    headline(figure, title, samples)
    return figure


def _plasticity_points(axes: Axes, samples: Sequence[Row]) -> tuple[list, list[str]]:
    if len(samples) <= NAMED_SAMPLES:
        series = [(sample_label(s, 40), [s], c) for s, c in zip(samples, SERIES, strict=False)]
    else:
        series = [
            (
                f"{group or 'unclassified'} ({count:,})",
                [sample for sample in samples if sample["soil_group"] == group],
                _GROUP_COLOURS.get(group, UNASSESSED),
            )
            for group, count in Counter(sample["soil_group"] for sample in samples).most_common()
        ]
    points = [
        axes.scatter(
            [sample["liquid_limit_pct"] for sample in members],
            [sample["plasticity_index"] for sample in members],
            s=28 if len(samples) <= 50 else 12,
            marker=marker,
            color=colour,
            edgecolors="white",
            linewidths=0.3,
            zorder=3,
            rasterized=len(members) > 5000,
        )
        for (_, members, colour), marker in zip(series, MARKERS, strict=False)
    ]
    return points, [label for label, _, _ in series]


def sample_label(sample: Row, width: int) -> str:
    """Borehole, sample and depth, with the names cut to fit."""
    depth = "" if sample.get("top_m") is None else f", {sample['top_m']:g} m"
    names = " ".join(dict.fromkeys(filter(None, (sample["borehole"], sample.get("sample")))))
    return _cut(names, width - len(depth)) + depth


def _cut(text: str, width: int) -> str:
    """Text of at most ``width`` columns, where an East Asian character takes two."""
    text = shorten(text, 10_000)
    widths = np.cumsum([1 + (ord(letter) >= 0x1100) for letter in text])
    return text if (widths <= width).all() else text[: int((widths < width).sum())] + "…"


def headline(figure: Figure, title: str, rows: Sequence[Row]) -> None:
    """The title, with the stamp for invented data and a warning for curves not yet refitted."""
    lines = [_cut(title, int(figure.get_figwidth() * 10.5))]
    if any(row.get("is_stale") for row in rows):
        lines.append("Edited since it was fitted: run geodb refresh")
    is_synthetic = any(row["is_synthetic"] for row in rows)
    figure.suptitle("\n" * is_synthetic + "\n".join(lines), x=0.01, ha="left", size=10)
    if is_synthetic:
        mark_synthetic(figure)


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
    left.set(ylim=(low, high), ylabel="Void ratio e", title="e – log p")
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
    if not pc_kpa:
        _remark(axes, f"No pc ({columns['pc_reason']})")
        return
    if fit.tangent and fit.half_tangent:
        touch, end = fit.tangent.start_kpa, columns["pc_jis_kpa"]
        label = f"Tangent of slope Cc′ = 0.1 + 0.25 Cc = {fit.tangent.slope:.3g}"
        _draw(axes, fit.tangent, touch / 2.5, touch * 2.5, _OVER, label, style="--")
        _draw(axes, fit.half_tangent, touch, max(end, touch) * 2, _OVER, "Line of slope Cc′/2")
    label = f"pc = {figures(pc_kpa, commas=True)} kPa" + _stated(test["reported_pc_kpa"], " kPa")
    _yield_point(axes, pc_kpa, fit.cc_line.at(pc_kpa), label)
    names = ("JIS", "Casagrande", "Pacheco Silva", "log f")
    found = {n: columns[c] for n, c in zip(names, CONSTRUCTIONS, strict=True) if c in columns}
    label = ", ".join(f"{name} {figures(kpa, commas=True)}" for name, kpa in found.items())
    span = min(found.values()), max(found.values())
    axes.axvspan(
        *span, color=_YIELD, alpha=0.12, lw=0, label=fill(f"Constructions, kPa: {label}", 46)
    )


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
