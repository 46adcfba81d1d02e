"""The sheet of a model's check: each quantity's error against distance, and its calibration."""

from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from geodb.catalog import Row
from geodb.render.palette import ACCENT, INK, MUTED, SERIES, UNASSESSED
from geodb.render.style import figure_style, mark_synthetic, new_figure, page_size
from geodb.text import figures, fixed, phrase, sentences, tr

_WRONG, _METRES, _ORDERS = (
    phrase("Wrong (%)"),
    phrase("Mean error (m)"),
    phrase("Mean error (orders)"),
)
_PLAIN, _BRIER = phrase("Mean error"), phrase("Brier score")
_PANELS = {
    "soil_class": (phrase("Soil class"), _WRONG),
    "n_value": (phrase("SPT N-value"), _PLAIN),
    "dc_mm": (phrase("Evaluation diameter d_c"), _ORDERS),
    "k_m_s": (phrase("Permeability k"), _ORDERS),
    "water_depth_m": (phrase("Water depth"), _METRES),
    "bearing_depth_m": (phrase("Bearing depth"), _METRES),
    "soft_clay_thickness_m": (phrase("Soft clay thickness"), _METRES),
    "pl": (phrase("Liquefaction potential P_L"), _PLAIN),
    "over_5_pct": (phrase("Probability of P_L over 5"), _BRIER),
    "over_15_pct": (phrase("Probability of P_L over 15"), _BRIER),
}
#: A point that rests on fewer holes is mostly chance.
_FEW = 10
_WARNING = SERIES[1]


@figure_style()
def check_figure(model: Row, scores: pd.DataFrame, scenario: str | None) -> Figure:
    """One A4 page from a row of ``models`` and its rows of ``model_check`` for one scenario."""
    figure = new_figure(page_size(), layout="constrained")
    figure.get_layout_engine().set(rect=(0.04, 0.02, 0.92, 0.96))  # type: ignore[union-attr,call-arg]
    head, body = np.array(figure.subfigures(2, height_ratios=[1, 11]))
    notes = [
        tr(
            "Blocks of {} m were hidden, a fifth at a time, and their holes foretold from the "
            "rest of the {} holes.",
            figures(model["block_m"], 3),
            f"{model['hole_count']:,}",
        ),
        tr("On the diagonal, a stated probability or percentile is as often right as it says."),
        *([tr("P_L is for the scenario {}.", scenario)] if scenario else []),
        *([tr("The holes have changed since the model was built.")] if model["is_stale"] else []),
    ]
    head.text(
        0,
        0.98,
        tr("Check of the ground model {}", model["model"]),
        size=13,
        weight="bold",
        va="top",
    )
    text = sentences(*notes)
    head.text(0, 0.68, fill(text, 135 if text.isascii() else 72), size=7.5, color=MUTED, va="top")
    shown = [name for name in _PANELS if name in set(scores["quantity"])]
    for name, panel in zip(
        shown, body.subfigures(5, 2, wspace=0.04, hspace=0.03).flat, strict=False
    ):
        rows = scores[scores["quantity"] == name].set_index("is_level_given")
        errors = _pair(panel, name, rows.loc[False], rows.loc[True])
    if shown:
        head.legend(*errors.get_legend_handles_labels(), loc="lower left", ncols=4, borderaxespad=0)
    if model["is_synthetic"]:
        mark_synthetic(figure)
    return figure


def _pair(panel: SubFigure, name: str, mapped: pd.Series, levelled: pd.Series) -> Axes:
    title, measure = map(tr, _PANELS[name])
    errors, calibration = panel.subplots(1, 2, width_ratios=[1.45, 1])
    colour, verdict = INK, ""
    if not mapped["has_skill"]:
        colour, verdict = _WARNING, tr(": no better than a constant")
    rivals = (
        (mapped, 1, tr("Model, as mapped"), {"color": ACCENT, "marker": "o", "zorder": 4}),
        (levelled, 1, tr("Model, given the ground level"), {"color": SERIES[5], "ls": "--"}),
        (mapped, 2, tr("Inverse distance"), {"color": SERIES[4], "marker": "s"}),
        (mapped, 3, tr("Regional constant"), {"color": UNASSESSED, "marker": "^"}),
    )
    for row, column, label, style in rivals:
        points = _solid(row["by_distance"])
        errors.plot(np.maximum(points[:, 0], 1), points[:, column], label=label, ms=2.5, **style)
    errors.set(xscale="log", ylim=(0, None), xlabel=tr("Nearest hole (m)"), ylabel=measure)
    errors.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
    errors.xaxis.set_major_formatter("{x:g}")
    errors.xaxis.set_minor_formatter(ticker.NullFormatter())
    overall = (mapped[f"{it}_error"] for it in ("model", "inverse_distance", "constant"))
    summary = tr("Model {}, inverse distance {}, constant {}.", *(figures(it, 3) for it in overall))

    is_band = mapped["measure"].startswith("mean error")
    calibration.plot([0, 100], [0, 100], color=UNASSESSED, lw=0.7)
    for row, _, _, style in rivals[:2]:
        calibration.plot(*_solid(row["calibration"])[:, :2].T, ms=2.5, **style)
    stated = tr("Stated percentile") if is_band else tr("Stated (%)")
    calibration.set(xlim=(0, 100), ylim=(0, 100), xlabel=stated, ylabel=tr("Observed (%)"))
    calibration.set(xticks=(0, 50, 100), yticks=(0, 50, 100))
    said, seen = (fixed(mapped[column], 0) for column in ("stated_pct", "observed_pct"))
    outcome = (
        tr("The band holds {}%.", seen) if is_band else tr("Stated {}%, found {}%.", said, seen)
    )
    panel.suptitle(f"{title}{verdict}\n", x=0, ha="left", size=8.5, color=colour)
    panel.text(0, 0.885, sentences(summary, outcome), size=6.5, color=MUTED, va="top")
    for axes in (errors, calibration):
        axes.grid()
        axes.tick_params(labelsize=6)
        for axis in (axes.xaxis, axes.yaxis):
            axis.label.set_size(6.5)
    return errors


def _solid(curve: list[list[float]]) -> np.ndarray:
    """The points of a curve that rest on enough holes, unless that leaves hardly any."""
    points = np.array(curve, float)
    is_solid = points[:, -1] >= _FEW
    return points[is_solid] if is_solid.sum() > 1 else points
