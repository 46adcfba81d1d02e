"""The sheet of a subgrade design: the section at both limits, the soil's curves and the steps."""

import textwrap

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from geodb.analysis.pavement import SubgradeDesign
from geodb.lab.moisture import cbr_at
from geodb.lab.seepage import Seepage
from geodb.render import pavement_steps as words
from geodb.render.palette import INK, MUTED, SERIES, SOIL_COLOURS, UNKNOWN_SOIL, WATER
from geodb.render.style import figure_style, mark_synthetic, new_figure, page_size

_LIMIT_COLOURS = {"wet": SERIES[0], "dry": SERIES[1]}
_LINE_PT = 10.5


@figure_style()
def draw_subgrade(design: SubgradeDesign) -> Figure:
    """An A4 sheet. Half the section is drawn at each limit, as it is symmetric."""
    figure = new_figure(page_size("a4"), layout="constrained")
    rows = figure.add_gridspec(4, 1, height_ratios=[0.75, 4.45, 2.5, 3.9])
    _, section, charts, text = (figure.add_subfigure(rows[index]) for index in range(4))
    heading = textwrap.shorten(words.title(design), 200)
    size = min(12.0, 12 * 66 / sum(1 if c.isascii() else 1.7 for c in heading))
    figure.text(0.05, 0.962, heading, fontsize=size, fontweight="bold")
    figure.text(0.05, 0.945, words.NOTICE, color=MUTED)
    figure.get_layout_engine().set(w_pad=0.08, rect=(0.04, 0, 0.92, 1))  # type: ignore[union-attr,call-arg]
    if design.hole["is_synthetic"]:
        mark_synthetic(figure).set_y(0.992)
    _draw_section(section, design)
    _draw_charts(charts, design)
    _write_steps(text, design)
    return figure


def _draw_section(part: SubFigure, design: SubgradeDesign) -> None:
    log, axes = part.subplots(1, 2, width_ratios=[1, 11], sharey=True)
    top_m, water_m = design.road.formation_depth_m, design.water.depth_m
    height_m = water_m - top_m if design.seepage else 1.0
    edge_m, reach_m = design.road.width_m / 2, _reach_m(design)
    log.set_ylim(top_m + 1.12 * height_m, top_m - 0.14 * height_m)
    _draw_log(log, design, top_m, top_m + 1.12 * height_m)
    axes.set(xlim=(-reach_m, reach_m), xlabel="Distance from the centre line (m)")
    axes.xaxis.set_major_formatter(lambda x, _: f"{abs(x):g}")
    axes.tick_params(left=False)
    axes.fill_between([-edge_m, edge_m], top_m, top_m - 0.045 * height_m, color=INK, lw=0, zorder=4)
    axes.plot([-reach_m, reach_m], [top_m, top_m], color=INK, lw=0.8, zorder=4)
    base_m = water_m if design.seepage else top_m
    axes.axhspan(base_m, top_m + 2 * height_m, color=WATER, alpha=0.15, lw=0)
    axes.axhline(base_m, color=WATER, lw=1.4, zorder=3)
    name = "Perched water" if design.water.is_perched else "Water table"
    label = f"{name} at {water_m:g} m ({design.water.basis})"
    label += "" if design.seepage else ": the subgrade is saturated"
    axes.text(0, base_m + 0.06 * height_m, label, color=WATER, ha="center", va="center")
    if design.seepage:
        _draw_suction(part, axes, design, design.seepage)


def _reach_m(design: SubgradeDesign) -> float:
    edge_m = design.road.width_m / 2
    height_m = design.seepage.depths_m[-1] if design.seepage else 1
    return edge_m + float(np.clip(height_m, 0.4 * edge_m, 3 * edge_m))


def _draw_suction(part: SubFigure, axes: Axes, design: SubgradeDesign, seepage: Seepage) -> None:
    offsets = np.union1d(np.linspace(0, _reach_m(design), 120), seepage.offsets_m)
    offsets, depths = offsets[offsets <= _reach_m(design)], seepage.depths_m
    fields = {
        limit: np.maximum(seepage.suction_cm(open_cm, offsets, depths[:, None]), 0)
        for limit, open_cm in design.road.limits_cm.items()
    }
    highest = max(field.max() for field in fields.values())
    levels = MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(0, max(highest, 1))
    colours = ListedColormap(colormaps["YlGnBu_r"](np.linspace(0.35, 1, 64)))
    top_m = design.road.formation_depth_m
    for (limit, field), side in zip(fields.items(), (-1, 1), strict=True):
        filled = axes.contourf(side * offsets, top_m + depths, field, levels, cmap=colours)
        lines = axes.contour(filled, levels=levels[1:], colors=INK, linewidths=0.35)
        _label_contours(axes, lines, top_m, depths[-1])
        axes.text(
            0.5 + 0.485 * side,
            0.975,
            f"{limit.capitalize()} limit: {design.road.limits_cm[limit]:g} cm on open ground",
            transform=axes.transAxes,
            ha="left" if side < 0 else "right",
            va="top",
            color=_LIMIT_COLOURS[limit],
            fontweight="bold",
        )
    axes.plot([0, 0], [top_m, top_m + depths[-1]], color="white", lw=2, zorder=2.5)
    part.colorbar(filled, ax=axes, label="Suction (cm of water)", aspect=28, pad=0.01)


def _label_contours(axes: Axes, lines: ContourSet, top_m: float, height_m: float) -> None:
    """Label each line half way along, unless the slab would hide the label there."""
    places = []
    for line in (line for level in lines.allsegs for line in level if len(line) > 1):
        along = np.cumsum(np.hypot(*np.diff(axes.transLimits.transform(line), axis=0).T))
        x, depth = line[np.searchsorted(along, along[-1] / 2)]
        if along[-1] > 0.06 and 0.03 < (depth - top_m) / height_m < 0.97:
            places.append((x, depth))
    if places:
        axes.clabel(lines, fmt="%g", fontsize=6, manual=places)


def _draw_log(axes: Axes, design: SubgradeDesign, top_m: float, base_m: float) -> None:
    axes.set(xlim=(0, 1), xticks=[], ylabel="Depth below the top of the hole (m)", xlabel="Log")
    if not design.strata:
        axes.text(0.5, (top_m + base_m) / 2, "no log", ha="center", size=6.5, c=MUTED)
    for layer in design.strata:
        upper, lower = max(layer["top_m"], top_m), min(layer["base_m"], base_m)
        if lower > upper:
            group = layer["soil_group"]
            axes.axhspan(upper, lower, fc=SOIL_COLOURS.get(group, UNKNOWN_SOIL), ec=MUTED, lw=0.4)
            if lower - upper > 0.04 * (base_m - top_m):
                colour = "white" if group in ("organic", "rock") else INK
                middle = (upper + lower) / 2
                axes.text(0.5, middle, group or "?", ha="center", va="center", size=6.5, c=colour)


def _draw_charts(part: SubFigure, design: SubgradeDesign) -> None:
    """One chart for each step that the hole's tests allow."""
    charts = [_draw_profile]
    if design.moisture:
        charts += [_draw_pf_curve, _draw_cbr_curve] if design.moisture.series else [_draw_pf_curve]
    for axes, chart in zip(part.subplots(1, len(charts), squeeze=False)[0], charts, strict=True):
        axes.grid()
        chart(axes, design)


def _draw_profile(axes: Axes, design: SubgradeDesign) -> None:
    offsets = design.road.width_m / 2 * np.sin(np.linspace(0, np.pi / 2, 100))
    for limit, open_cm in design.road.limits_cm.items():
        suction = design.seepage.suction_cm(open_cm, offsets) if design.seepage else 0 * offsets
        axes.plot(offsets, suction, color=_LIMIT_COLOURS[limit], label=f"{limit} limit")
    _mark(axes, design, "offset_m", "suction_cm")
    axes.set(title="Suction under the slab", xlabel="From the centre line (m)")
    axes.set(ylabel="Suction (cm of water)", ylim=(0, max(1.1 * axes.get_ylim()[1], 1)))
    axes.legend(loc="lower left")


def _draw_pf_curve(axes: Axes, design: SubgradeDesign) -> None:
    assert design.moisture
    curve = design.moisture.curve
    pf, water = np.array(sorted(zip(curve["pf"], curve["water_content_pct"], strict=False))).T
    axes.plot(water, pf, ".-", color=MUTED)
    _mark(axes, design, "water_content_pct", "pf")
    axes.set(title="pF curve", xlabel="Water content (%)", ylabel="pF")


def _draw_cbr_curve(axes: Axes, design: SubgradeDesign) -> None:
    assert design.moisture
    water = [row["water_content_pct"] for row in design.moisture.series]
    cbr = [row["cbr_pct"] for row in design.moisture.series]
    between = np.union1d(np.linspace(min(water), max(water), 60), water)
    axes.plot(between, [cbr_at(pct, water, cbr)[0] for pct in between], color=MUTED)
    axes.plot(water, cbr, ".", color=MUTED)
    _mark(axes, design, "water_content_pct", "cbr_pct")
    axes.set(title="Bearing tests", xlabel="Water content (%)", ylabel="CBR (%)", ylim=(0, None))


def _mark(axes: Axes, design: SubgradeDesign, x: str, y: str) -> None:
    """Mark both limits at the design offset."""
    for point in design.points:
        place = getattr(point, x), getattr(point, y)
        if point.offset_m == design.road.offset_m and None not in place:
            axes.plot(*place, "o", color=_LIMIT_COLOURS[point.limit], ms=5, mec="white", mew=0.5)


def _write_steps(part: SubFigure, design: SubgradeDesign) -> None:
    down_pt = 12.0

    def write(x: float, text: str, **style: str) -> None:
        place = {"xycoords": part.transSubfigure, "textcoords": "offset points", "va": "top"}
        note = axes.annotate(text, (x, 1), (0, -down_pt), **place, **style)  # type: ignore[arg-type]
        note.set_in_layout(False)

    axes = part.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    for number, (heading, text) in enumerate(words.steps(design).items(), 1):
        write(0.012, f"{number}. {heading}", fontweight="bold")
        for line in textwrap.wrap(text, 100, max_lines=7):
            write(0.175, line)
            down_pt += _LINE_PT
        down_pt += _LINE_PT / 2
    for name, thickness in words.thicknesses(design):
        write(0.175, name)
        write(0.58, thickness, fontweight="bold", ha="right")
        down_pt += 1.15 * _LINE_PT
