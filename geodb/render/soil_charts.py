"""Grading curves and the plasticity chart. Samples are rows of ``sample_properties``."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from textwrap import shorten
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from geodb.catalog import Row
from geodb.lab.grading import smooth_curve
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
        size, passing = smooth_curve(curve)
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
        lines = [np.column_stack(smooth_curve(c, 60)) for c in curves if c["soil_group"] == group]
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
