"""The sheet of a virtual borehole: what a ground model expects under a place."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from geodb.analysis.predictions import Modelled
from geodb.catalog import Row
from geodb.errors import UsageError
from geodb.model.quantities import band_columns
from geodb.render import modelled
from geodb.render.log import header
from geodb.render.log.panels import Estimate, Panel, decades, draw_estimate_key, draw_panel
from geodb.render.log.strata import LEFT, Window
from geodb.render.modelled import CLASS_COLOURS, CLASS_NAMES, WATER_LINE
from geodb.render.palette import INK, MUTED, WARNING, WARNING_PAPER
from geodb.render.scenario import pl_figure, pl_range, shaking
from geodb.render.sheet import SMALL, Footer, Key, Sheet, marker_key, spread
from geodb.render.style import figure_style
from geodb.render.typeset import fit
from geodb.text import fixed, length, listing, phrase, position, sentences, tr, tr_stored

_WIDTH, _HEIGHT, _TOP, _BANNER, _BODY = 210.0, 297.0, 9.0, 13.0, 200.0
_RIGHT = _WIDTH - LEFT
_BODY_TOP = _TOP + _BANNER + header.HEIGHT + 11
_LEVELS, _LIKELIEST, _SHARES, _PANELS = (LEFT + x for x in (8, 19, 53, 99))
_SCALES = (50, 100, 150, 200, 250, 300, 400, 500, 1000, 2000, 5000)
_ALL_PANELS = ("n", "dc", "k")


def virtual_figure(
    ground: Modelled, hazard: Row | None, panels: Sequence[str] | None, scale: float | None
) -> Figure:
    """One A4 page. ``hazard`` is the row of ``model_liquefaction`` for the place's cell."""
    rows = ground.rows.astype(object).where(ground.rows.notna(), None).to_dict("records")
    metres: list[Row] = [row for row in rows if not row["reason"]]
    site, end = metres[0], metres[-1]["base_m"]
    least = end * 1000 / _BODY
    if scale is None:
        scale = next(n for n in _SCALES if n >= least)
    elif not least <= scale <= 4 * least:
        raise UsageError(
            f"this virtual borehole takes a scale from 1:{least:g} to 1:{4 * least:g}."
        )
    window = Window(0, end, 1000 / scale, _BODY_TOP, _BODY)
    shown = [panel for panel in _panels(metres, panels) if panel.has_data]
    quantities = tuple(ground.checks)
    footer = Footer(_keys(site), _notes(ground, quantities), _RIGHT - LEFT)
    with figure_style():
        sheet = Sheet(_WIDTH, _HEIGHT)
        _draw_banner(sheet)
        header.draw_cells(sheet, _cells(ground, site, hazard, scale), LEFT, _TOP + _BANNER)
        _draw_depths(sheet, window, site["ground_elevation_m"])
        _draw_likeliest(sheet, window, metres)
        _draw_shares(sheet, window, metres)
        for at, panel in enumerate(shown):
            width = (_RIGHT - _PANELS) / len(shown)
            draw_panel(sheet, panel, window, _PANELS + at * width, width)
        if window.holds(site["water_depth_m"]):
            sheet.marks([_SHARES, _RIGHT], [window.y(site["water_depth_m"])] * 2, **WATER_LINE)
        sheet.rule((LEFT, window.top), (_RIGHT, window.top), width=0.6)
        if window.y(end) + 5 < window.top + _BODY:
            why = next((row["reason"] for row in rows if row["reason"]), None)
            words = tr("Not modelled: {}", tr_stored(why)) if why else tr("Base of the model")
            sheet.text(_LIKELIEST + 1.5, window.y(end) + 2.5, fit(words, SMALL, 78), colour=MUTED)
        _draw_watermark(sheet, (window.top + window.y(end)) / 2)
        frame = (LEFT, _TOP, _RIGHT - LEFT, window.top + _BODY - _TOP)
        sheet.box(*frame, ec=WARNING, lw=1.2, ls=(0, (5, 2.5)), zorder=6)
        footer.draw(sheet, LEFT, window.top + _BODY + 1.5)
        modelled.stamp(sheet, ground, LEFT, _TOP - 3.2)
        if ground.model["is_synthetic"]:
            sheet.stamp_synthetic(_RIGHT, _TOP - 3.2)
    sheet.figure.notices = modelled.warnings(ground, quantities)
    return sheet.figure


def _draw_banner(sheet: Sheet) -> None:
    sheet.box(LEFT, _TOP, _RIGHT - LEFT, _BANNER, fc=WARNING_PAPER, ec="none")
    title = tr("VIRTUAL BOREHOLE: nothing was drilled here")
    sheet.text(LEFT + 2.5, _TOP + 4.6, title, 14, bold=True, colour=WARNING)
    words = tr("Every value is estimated from other holes, and does not replace an investigation.")
    sheet.text(LEFT + 2.5, _TOP + 10, words, 7.2, colour=WARNING)


def _draw_watermark(sheet: Sheet, y: float) -> None:
    """Words across the plots, which stay on a cutting of the sheet."""
    style: dict[str, Any] = {
        "size": 40,
        "weight": "bold",
        "color": WARNING,
        "alpha": 0.09,
        "zorder": 7,
    }
    words = tr("NOT A REAL LOG")
    sheet.figure.text(0.62, 1 - y / _HEIGHT, words, rotation=50, ha="center", va="center", **style)


def _cells(
    ground: Modelled, site: Row, hazard: Row | None, scale: float
) -> list[list[header.Cell]]:
    def banded(name: str) -> list[str]:
        value, low, high = (site[column] for column in band_columns(name))
        if value is None:
            return [tr("No estimate")]
        is_weak = name in ground.checks and not ground.checks[name]["has_skill"]
        band = tr("80% range {}", f"{fixed(low, 1)}–{fixed(high, 1)} m")
        return [f"{fixed(value, 1)} m ({band})", tr("no better than a constant") * is_weak]

    level = [tr("not given")]
    if site["ground_elevation_m"] is not None:
        basis = (
            phrase("from the terrain") if ground.model["dem_file"] else phrase("guessed from holes")
        )
        level = [
            f"{fixed(site['ground_elevation_m'], 1)} m",
            tr("as given" if ground.is_level_given else basis),
        ]
    return [
        [
            (56, phrase("Position"), [f"{position(site['lon'], site['lat'])} (WGS 84)"]),
            (32, phrase("Ground level"), level),
            (28, phrase("Nearest hole"), [length(round(site["nearest_m"]))]),
            (78, phrase("Model"), [modelled.source(ground)]),
        ],
        [
            (65, phrase("Water depth"), banded("water_depth_m")),
            (65, phrase("Bearing depth"), banded("bearing_depth_m")),
            (64, phrase("Soft clay thickness"), banded("soft_clay_thickness_m")),
        ],
        [
            (
                65,
                phrase("Liquefaction scenario"),
                [hazard["scenario"], shaking(hazard["settings"])] if hazard else ["–"],
            ),
            (101, phrase("Liquefaction potential P_L"), _potential(hazard, ground.model)),
            (28, phrase("Depth scale"), [f"1:{scale:g}"]),
        ],
    ]


def _potential(hazard: Row | None, model: Row) -> list[str]:
    if not hazard or hazard["pl"] is None:
        return [listing(tr("No estimate"), hazard and tr_stored(hazard["reason"] or ""))]
    band = tr("80% range {}", pl_range(hazard))
    cell = tr("for the {} cell", length(model["cell_size_m"]))
    over = (_percent(hazard[f"over_{limit}_pct"]) for limit in (5, 15))
    return [
        listing(f"{pl_figure(hazard['pl'])} ({band})", cell),
        listing(
            tr("chance of over 5: {}; over 15: {}", *over),
            hazard["has_skill"] is False and tr("no better than a constant"),
        ),
    ]


def _percent(chance: float) -> str:
    """A model is never certain."""
    return "<1%" if chance < 1 else ">99%" if chance > 99 else f"{chance:.0f}%"


def _panels(metres: list[Row], names: Sequence[str] | None) -> list[Panel]:
    def bands(name: str) -> list[Estimate]:
        value, low, high = band_columns(name)
        columns = ("top_m", "base_m", low, value, high)
        return [Estimate(*(row[it] for it in columns)) for row in metres if row[value] is not None]

    def logarithmic(name: str) -> dict[str, Any]:
        found = bands(name)
        ends = [it._replace(value=end) for it in found for end in (it.low, it.high)]
        power = round(np.log10(found[0].value)) if found else 0
        return decades([], ends, power - 2, power + 2) | {"estimates": found}

    if unknown := [name for name in names or () if name not in _ALL_PANELS]:
        raise UsageError(f"a virtual borehole has no panel {unknown[0]!r}: choose from n, dc, k.")
    n = bands("n_value")
    panels = (
        Panel(
            "virtual n",
            tr("SPT N"),
            tr("(50 at most)"),
            [],
            (-3, 53),
            range(0, 51, 10),
            estimates=n,
        ),
        Panel("dc", "d_c", "(mm)", [], **logarithmic("dc_mm")),
        Panel("k", "k", "(m/s)", [], **logarithmic("k_m_s")),
    )
    return [panels[_ALL_PANELS.index(name)] for name in dict.fromkeys(names or _ALL_PANELS)]


def _draw_title(
    sheet: Sheet, window: Window, left: float, right: float, title: str, unit: str
) -> None:
    middle, size = (left + right) / 2, 6.8 if right - left > 20 else 5.3
    sheet.text(middle, window.top - 8.9, title, size, align="center", bold=True)
    sheet.text(middle, window.top - 5.6, unit, align="center", colour=MUTED)
    foot = window.y(window.base_m) if right == _SHARES else window.top + window.height
    sheet.rule((right, window.top - 11), (right, foot))


def _draw_depths(sheet: Sheet, window: Window, level_m: float | None) -> None:
    _draw_title(sheet, window, LEFT, _LEVELS, tr("Depth"), "(m)")
    _draw_title(sheet, window, _LEVELS, _LIKELIEST, tr("Level"), "(m)")
    step = next(step for step in (1, 2, 5, 10, 20) if step * window.mm_per_m >= 4)
    for depth in range(step, int(window.base_m) + 1, step):
        y = min(window.y(depth), window.top + window.height - 1.3)
        sheet.text(_LEVELS - 1.2, y, str(depth), align="right")
        if level_m is not None:
            sheet.text(_LIKELIEST - 1.2, y, fixed(level_m - depth, 1), align="right", colour=MUTED)


def _draw_likeliest(sheet: Sheet, window: Window, metres: list[Row]) -> None:
    """Each metre in its shade, and each run of one class with its probabilities."""
    _draw_title(sheet, window, _LIKELIEST, _SHARES, tr("Likeliest soil"), tr("(its probability)"))
    for row in metres:
        box = (_LIKELIEST, window.y(row["top_m"]), _SHARES - _LIKELIEST, window.mm_per_m)
        shade = modelled.faded(row["soil_class"], row["probability_pct"])
        sheet.box(*box, fc=shade, ec=shade, lw=0.1, zorder=2)
    runs = [list(run) for _, run in groupby(metres, lambda row: row["soil_class"])]
    middles = [window.y((run[0]["top_m"] + run[-1]["base_m"]) / 2) for run in runs]
    ys = spread(middles, [2.4] * (len(runs) - 1), window.top + 1.3, window.y(window.base_m) - 1.3)
    for run, y in zip(runs, ys, strict=True):
        chances = [min(round(row["probability_pct"]), 99) for row in run]
        span = "–".join(map(str, sorted({min(chances), max(chances)})))
        words = f"{tr(CLASS_NAMES[run[0]['soil_class']])} {span}%"
        sheet.text((_LIKELIEST + _SHARES) / 2, y, words, 6.2, align="center", bold=True)
        base = window.y(run[-1]["base_m"])
        sheet.rule((_LIKELIEST, base), (_SHARES, base), colour=INK, ls=(0, (1, 2)))


def _draw_shares(sheet: Sheet, window: Window, metres: list[Row]) -> None:
    """A bar for each metre, divided by the probability of each class."""
    _draw_title(sheet, window, _SHARES, _PANELS, tr("Probability of each soil"), "(%)")
    left, width = _SHARES + 2, _PANELS - _SHARES - 4
    shares = np.array([[row[f"{name}_pct"] for name in CLASS_COLOURS] for row in metres])
    for row, widths in zip(metres, shares * width / 100, strict=True):
        y = window.y(row["top_m"])
        starts = left + np.cumsum(widths) - widths
        for colour, x, part in zip(CLASS_COLOURS.values(), starts, widths, strict=True):
            sheet.box(x, y, part, window.mm_per_m, fc=colour, ec="white", lw=0.3, zorder=2)
    for tick in range(0, 101, 25):
        x = left + width * tick / 100
        sheet.rule((x, window.top - 0.8), (x, window.top))
        sheet.text(min(x, _PANELS - 2.4), window.top - 2.1, str(tick), 5.3, align="center")


def _keys(site: Row) -> list[list[Key]]:
    keys = [Key(tr("Median, with the range that 8 in 10 new holes should meet"), draw_estimate_key)]
    if site["water_depth_m"] is not None:
        keys.append(marker_key(tr("Modelled water table"), **WATER_LINE))
    return [modelled.class_keys(), keys]


def _notes(ground: Modelled, quantities: tuple[str, ...]) -> list[str]:
    said = [modelled.trust(ground)]
    if check := ground.checks.get("n_value"):
        text = phrase(
            "Its N was out by {:.0f} blows on average, and its range held {:.0f}% of the tests."
        )
        said.append(tr(text, check["model_error"], check["observed_pct"]))
    said.append(
        tr("A layer thinner than a metre or two is not seen. d_c and k rest mostly on soil names.")
    )
    credits = listing(*ground.model["credits"])
    return [
        sentences(*said, *modelled.warnings(ground, quantities)),
        credits and tr("Source: {}", credits),
    ]
