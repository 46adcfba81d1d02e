"""A hole's settlement in words, and as a calculation sheet."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geodb.analysis.settlement import Settlement
from geodb.catalog import Row
from geodb.render.palette import ACCENT, GRID, INK, MUTED, SERIES, SYNTHETIC
from geodb.render.report.flow import LEFT, WIDTH, Flow
from geodb.render.sheet import Footer
from geodb.render.sheet_soil import draw_soil, soil_keys
from geodb.render.style import SYNTHETIC_NOTICE, figure_style
from geodb.text import figures, fixed, phrase, scientific, tr, tr_stored

_CHART_MM = 72
_MARKS = {"estimated": "*", "assumed": "**"}
MARKS_NOTE = phrase(
    "* Estimated by correlations fitted in Fukui, Japan. ** The same, from typical values."
)
_METHOD = (
    phrase(
        "Primary consolidation in one dimension, under a wide load placed at once. Creep, the "
        "settlement of sand and the buoyancy of sunken fill are left out. A test's OCR holds "
        "through its layer. The log f method follows Okada, Oshima and Muramoto."
    ),
    phrase(
        "Time follows Terzaghi's series. Layers of clay that touch drain as one bed. Unless the "
        "drainage is set, a bed drains into any soil above and below it, but not into rock or "
        "below the end of the hole. Times may be out by a factor of three or more."
    ),
)


def results(total: Row) -> list[str]:
    """What a hole's row of ``settlement`` says, a sentence at a time."""
    limits = [_sentence(tr_stored(part)) for part in (total["reason"] or "").split("; ") if part]
    if total["settlement_m"] is None:
        return [tr("No settlement can be given."), *limits]
    if not total["t90_years"]:
        return [tr("No consolidation is expected."), *limits]
    m = {name: fixed(value, 3 if total["high_m"] < 0.1 else 2) for name, value in total.items()
         if name.endswith("_m")}  # fmt: skip
    lines = [
        tr(
            "Final settlement by e–log p: at least {} m (80% range {} to {} m)."
            if total["is_lower_bound"]
            else "Final settlement by e–log p: {} m (80% range {} to {} m).",
            *(m[name] for name in ("settlement_m", "low_m", "high_m")),
        ),
        tr("By the log f method: {} m.", m["log_f_settlement_m"]),
        tr(
            "Half is reached after {} years and 90% after {}. Drainage: {}.",
            *(figures(total[name], 2) for name in ("t50_years", "t90_years")),
            tr_stored(total["drainage"]),
        ),
    ]
    if m["normally_consolidated_m"] != m["settlement_m"]:
        text = phrase("If the clay without a tested pc is normally consolidated: {} m.")
        lines.append(tr(text, m["normally_consolidated_m"]))
    return lines + limits


def _sentence(text: str) -> str:
    return tr("sentence|{}.", text if text.startswith("pc ") else text[:1].upper() + text[1:])


def layer_table(layers: pd.DataFrame) -> tuple[list[str], list[list[str]]]:
    """The header and the cells of the layers, rounded for reading, with estimates marked."""
    header = [tr("Depth (m)"), tr("Soil"), "σ′ (kPa)", "e0", "Cc", "Cr", "OCR", "cv (m²/s)"]
    header += [tr("Drainage path (m)"), "S (m)", tr("80% range"), "S, log f (m)"]
    return header, [
        [
            f"{row.top_m:.2f}–{row.base_m:.2f}",
            tr(row.material if isinstance(row.material, str) else "soil unknown"),
            fixed(row.sigma_v_eff_kpa, 0),
            fixed(row.void_ratio),
            fixed(row.cc) + _MARKS.get(row.cc_basis, ""),
            fixed(row.cr, 3) + _MARKS.get(row.cr_basis, ""),
            fixed(row.ocr, 1 if row.ocr >= 10 else 2) + _MARKS.get(row.ocr_basis, ""),
            scientific(row.cv_m2_s, 2) + _MARKS.get(row.cv_basis, ""),
            f"{row.drainage_path_m:.1f} {'↕' if row.drainage == 'two-way' else '↑'}",
            fixed(row.settlement_m, 3),
            f"{row.low_m:.2f}–{row.high_m:.2f}",
            fixed(row.log_f_settlement_m, 3),
        ]
        for row in layers.itertuples()
    ]


def title(total: Row) -> str:
    """The hole and its load."""
    return tr("Settlement under {} kPa: {}", figures(total["load_kpa"], 6), total["borehole"])


@figure_style()
def settlement_pages(result: Settlement) -> list[Figure]:
    """A4 pages with the results, the profile, the course in time and each layer."""
    total, flow = result.total, Flow()
    flow.title(title(total))
    flow.paragraph(total["project"], colour=MUTED)
    if total["is_synthetic"]:
        flow.paragraph(tr(SYNTHETIC_NOTICE), colour=SYNTHETIC)
    flow.bullets(results(total))
    if len(result.curve):
        _draw_charts(flow, result)
        flow.heading(tr("Layer by layer"))
        header, rows = layer_table(result.layers)
        shares = (17, 13, 10, 9, 11, 11, 11, 17, 15, 10, 15, 12)
        aligns = ["left"] * 2 + ["right"] * 10
        flow.table(list(zip(header, shares, aligns, strict=True)), rows, 6.2)
        flow.paragraph(tr(MARKS_NOTE) + " " + tr("↕ Drains both ways, ↑ one way."), 7, MUTED)
    for paragraph in _METHOD:
        flow.paragraph(tr(paragraph), 7, MUTED)
    return flow.pages


def _draw_charts(flow: Flow, result: Settlement) -> None:
    flow.need(_CHART_MM + 26)
    sheet, top, end = flow.sheet, flow.y + 7, result.strata[-1]["base_m"]
    scale = _CHART_MM / end
    draw_soil(
        sheet,
        [
            (it["material"], (LEFT + 11, top + it["top_m"] * scale, 7, thickness * scale))
            for it in result.strata
            for thickness in [it["base_m"] - it["top_m"]]
        ],
    )
    profile = sheet.axes(LEFT + 20, top, 56, _CHART_MM, ylim=(end, 0), ylabel=tr("Depth (m)"))
    profile.spines["left"].set_position(("outward", 9 / 25.4 * 72))
    _draw_profile(profile, result.layers, end)
    _draw_course(sheet.axes(LEFT + 94, top, WIDTH - 96, _CHART_MM), result)
    key = Footer([soil_keys(it["material"] for it in result.strata)], [], WIDTH)
    key.draw(sheet, LEFT, top + _CHART_MM + 12)
    flow.y = top + _CHART_MM + 12 + key.height


def _draw_profile(axes: Axes, layers: pd.DataFrame, end: float) -> None:
    depths = [0, *layers[["top_m", "base_m"]].to_numpy().ravel(), end]

    def below(column: str) -> np.ndarray:
        return np.repeat([*layers[column][::-1].cumsum()[::-1], 0], 2)

    band = {"color": ACCENT, "alpha": 0.15, "lw": 0, "label": tr("80% range")}
    axes.fill_betweenx(depths, below("low_m"), below("high_m"), **band)  # type: ignore[arg-type]
    axes.plot(below("settlement_m"), depths, color=ACCENT, label="e–log p")
    axes.plot(below("log_f_settlement_m"), depths, color=SERIES[1], ls="--", label="log f")
    axes.set(xlim=(0, None), xlabel=tr("Settlement (m)"), title=tr("With depth"))
    axes.legend(loc="lower right")
    axes.grid()


def _draw_course(axes: Axes, result: Settlement) -> None:
    total, years, share = result.total, result.curve.time_years, result.curve.degree_pct / 100
    low, high = (share * total[name] for name in ("low_m", "high_m"))
    axes.fill_between(years, low, high, color=ACCENT, alpha=0.15, lw=0)
    axes.plot(years, result.curve.settlement_m, color=ACCENT)
    axes.plot(years, share * total["log_f_settlement_m"], color=SERIES[1], ls="--")
    for degree in (50, 90):
        point = total[f"t{degree}_years"], total["settlement_m"] * degree / 100
        axes.plot(*point, "o", color=INK, ms=3)
        axes.annotate(f"{degree}%", point, (4, 4), textcoords="offset points", size=7)
    axes.set(xscale="log", xlim=(years.min(), years.max()), ylim=(1.05 * total["high_m"], 0))
    axes.set(xlabel=tr("Years after loading"), ylabel=tr("Settlement (m)"), title=tr("In time"))
    axes.grid(color=GRID)
