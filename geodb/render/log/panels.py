"""The plots against depth on a log sheet: what each shows, and drawing it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

from geodb.analysis.log import BoreholeLog
from geodb.catalog import Row
from geodb.errors import UsageError
from geodb.render.log.strata import Window
from geodb.render.palette import ACCENT, GRID, INK, MUTED, PL_COLOURS, SCREEN_COLOURS, SERIES
from geodb.render.sheet import Key, Sheet, line_height, marker_key, spread
from geodb.render.typeset import text_mm
from geodb.text import phrase, scientific, tr

# The limits of the SQL function liquefaction_screen, in mm.
SCREEN_BANDS = {"possible": (4.95e-3, 4.44e-1), "high": (2.01e-2, 1.63e-1)}
MAX_N, MAX_FL = 50, 2
ALARM = PL_COLOURS["very high"]
_MEASURED = SERIES[1]
_USUAL_COUNT = 6
#: Panels whose absence needs no remark.
_RARE = ("su", "vs")


@dataclass(frozen=True)
class Series:
    """Values against depth with one look. ``spans`` are the tested lengths, where known."""

    label: str
    style: dict[str, Any]
    values: list[float]
    depths: list[float]
    spans: list[tuple[float, float]] = field(default_factory=list)


class Estimate(NamedTuple):
    """A value estimated from the log between two depths, with its band."""

    top_m: float
    base_m: float
    low: float
    value: float
    high: float


@dataclass(frozen=True)
class Panel:
    """One plot against depth. ``notes`` are (depth, text, colour), written at its left."""

    name: str
    title: str
    unit: str
    series: list[Series]
    limits: tuple[float, float]
    ticks: Sequence[float]
    is_log: bool = False
    bands: Sequence[tuple[float, float, str, str]] = ()
    notes: Sequence[tuple[float, str, str]] = ()
    estimates: Sequence[Estimate] = ()

    @property
    def has_data(self) -> bool:
        return bool(self.notes or self.estimates) or any(series.values for series in self.series)


def choose_panels(log: BoreholeLog, names: Sequence[str] | None) -> tuple[list[Panel], list[Panel]]:
    """The panels to draw, and those left out for want of data."""
    for name in names or ():
        if name not in _BUILDERS:
            raise UsageError(f"unknown panel {name!r}: choose from {', '.join(_BUILDERS)}.")
    panels = [_BUILDERS[name](log) for name in dict.fromkeys(names or _BUILDERS)]
    shown = [panel for panel in panels if panel.has_data]
    if not names and len(shown) > _USUAL_COUNT:
        shown = [panel for panel in shown if panel.name != "water"]
    expected = names or [name for name in _BUILDERS if name not in _RARE]
    return shown, [panel for panel in panels if not panel.has_data and panel.name in expected]


def n_label(test: Row) -> str:
    """N as logged: the blows of a full drive, else blows/mm."""
    if test["blows"] is not None:
        length = test["penetration_mm"]
        return f"{test['blows']}" + ("" if length in (None, 300) else f"/{length:.0f}")
    return "–" if test["n_value"] is None else f"{test['n_value']:.3g}"


def plotted_n(test: Row) -> float | None:
    """Where a test lies on a scale that ends at 50."""
    if test["n_value"] is None:
        return MAX_N if test["is_refusal"] else None
    return float(min(test["n_value"], MAX_N))


def _dot(colour: str, marker: str = "o", *, hollow: bool = False) -> dict[str, Any]:
    face = "white" if hollow else colour
    return {"marker": marker, "ms": 3.0, "mec": colour, "mfc": face, "mew": 0.6}


def _series(label: str, style: dict[str, Any], rows: Iterable[Row], column: str) -> Series:
    kept = [row for row in rows if row[column] is not None and row["depth_m"] is not None]
    return Series(label, style, [row[column] for row in kept], [row["depth_m"] for row in kept])


def _graded(log: BoreholeLog, column: str, basis: str) -> list[Series]:
    wild = [row for row in log.samples if row["is_implausible"]]
    others = [row for row in log.samples if not row["is_implausible"]]
    doubtful = [row for row in others if row[basis] in ("assumed", "extrapolated")]
    sound = [row for row in others if row[basis] not in ("assumed", "extrapolated")]
    hollow = tr("From the grading, with D10 extrapolated or e assumed")
    return [
        _series(tr("From the grading"), _dot(ACCENT), sound, column),
        _series(hollow, _dot(ACCENT, hollow=True), doubtful, column),
        _series(tr("A result that no soil has: do not use"), _dot(ALARM, "x"), wild, column),
    ]


def _estimates(log: BoreholeLog, name: str, unit: str) -> list[Estimate]:
    columns = ("top_m", "base_m", f"{name}_low_{unit}", f"{name}_{unit}", f"{name}_high_{unit}")
    found: list[Estimate] = []
    for row in log.estimates:
        if row[f"{name}_basis"] == "estimated" and not row["is_implausible"]:
            one = Estimate(*(row[column] for column in columns))
            if found and found[-1][1:] == (one.top_m, *one[2:]):
                one = one._replace(top_m=found.pop().top_m)
            found.append(one)
    return found


def _measured(label: str, marker: str, rows: list[Row], column: str) -> list[Series]:
    """Results on the ground as found, and apart from them those on remoulded specimens."""
    found, remoulded = ([r for r in rows if bool(r["is_remoulded"]) is b] for b in (False, True))
    return [
        _series(label, _dot(_MEASURED, marker), found, column),
        _series(tr("Measured, remoulded"), _dot(_MEASURED, "x"), remoulded, column),
    ]


def decades(series: list[Series], estimates: list[Estimate], low: int, high: int) -> dict[str, Any]:
    """A logarithmic axis over at least these powers of ten, with up to three labels."""
    powers = [math.log10(value) for one in series for value in one.values if value > 0]
    powers += [math.log10(one.value) for one in estimates]
    low = min([low, *(math.floor(power - 0.15) for power in powers)])
    high = max([high, *(math.ceil(power + 0.15) for power in powers)])
    step = math.ceil((high - low) / 3)
    ticks = [10.0**power for power in range(low + 1, high) if power % step == 0]
    return {
        "limits": (10.0**low, 10.0**high),
        "ticks": ticks,
        "is_log": True,
        "estimates": estimates,
    }


def _from_zero(series: list[Series]) -> dict[str, Any]:
    highest = 1.08 * max([10, *(value for one in series for value in one.values)])
    ticks = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(0, highest)
    return {"limits": (0, highest), "ticks": [tick for tick in ticks if tick < highest]}


def _n(log: BoreholeLog) -> Panel:
    tests = [test | {"plotted": plotted_n(test)} for test in log.spts]
    driven = [test for test in tests if not test["is_refusal"]]
    within = [test for test in driven if (test["n_value"] or 0) <= MAX_N]
    beyond = [test for test in driven if (test["n_value"] or 0) > MAX_N]
    refused = [test for test in tests if test["is_refusal"]]
    series = [
        _series("", {"ls": "-", "lw": 0.5, "color": MUTED}, tests, "plotted"),
        _series(tr("N (blows/mm if not 300 mm)"), _dot(INK), within, "plotted"),
        _series(tr("N over 50"), _dot(INK, ">"), beyond, "plotted"),
        _series(tr("Refusal"), _dot(ALARM, "X") | {"ms": 4, "mew": 0.2}, refused, "plotted"),
    ]
    notes = [(t["depth_m"], n_label(t), ALARM if t["is_refusal"] else INK) for t in log.spts]
    return Panel("n", tr("SPT N"), "", series, (-3, 55), (0, 10, 20, 30, 40, 50), notes=notes)


def _dc(log: BoreholeLog) -> Panel:
    series, estimates = _graded(log, "dc_mm", "dc_basis"), _estimates(log, "dc", "mm")
    bands = [
        (
            *limits,
            SCREEN_COLOURS[name],
            tr("d_c screen: high" if name == "high" else "d_c screen: possible"),
        )
        for name, limits in SCREEN_BANDS.items()
    ]
    return Panel("dc", "d_c", "(mm)", series, bands=bands, **decades(series, estimates, -5, 1))


def _k(log: BoreholeLog) -> Panel:
    in_hole = [test for test in log.permeabilities if test["is_field"]]
    others = [test for test in log.permeabilities if not test["is_field"]]
    field_tests = _series(tr("Measured in the hole"), _dot(_MEASURED, "D"), in_hole, "k_m_s")
    field_tests.spans.extend(
        (test["top_m"], test["base_m"] or test["top_m"])
        for test in in_hole
        if test["depth_m"] is not None
    )
    oedometer = tr("Oedometer k at yield")
    series = [
        *_graded(log, "k_m_s", "k_basis"),
        field_tests,
        _series(tr("Measured"), _dot(_MEASURED, "s"), others, "k_m_s"),
        _series(oedometer, _dot(_MEASURED, "^"), log.oedometers, "yield_k_m_s"),
    ]
    return Panel("k", "k", "(m/s)", series, **decades(series, _estimates(log, "k", "m_s"), -10, -2))


def _phi(log: BoreholeLog) -> Panel:
    series = [
        *_graded(log, "phi_deg", "phi_basis"),
        *_measured(tr("Measured"), "s", log.strengths, "phi_deg"),
    ]
    values = [value for one in series for value in one.values]
    low, high = min([17, *values]) - 2, max([43, *values]) + 2
    step = 10 if high - low <= 40 else 20
    ticks = [tick for tick in range(0, 90, step) if low < tick < high]
    return Panel(
        "phi", "φ′", "(°)", series, (low, high), ticks, estimates=_estimates(log, "phi", "deg")
    )


def _su(log: BoreholeLog) -> Panel:
    unconfined = [row for row in log.strengths if row["qu_kpa"]]
    others = [row for row in log.strengths if not row["qu_kpa"]]
    series = [
        *_measured(tr("su as qu/2"), "o", unconfined, "su_kpa"),
        *_measured(tr("su, triaxial or as reported"), "v", others, "su_kpa"),
    ]
    return Panel("su", "su", "(kPa)", series, **_from_zero(series))


def _vs(log: BoreholeLog) -> Panel:
    """Vp, which would crush Vs against the axis, is shown only where there is no Vs."""
    has_vs = any(row["vs_m_s"] for row in log.velocities)
    title, column = ("Vs", "vs_m_s") if has_vs or not log.velocities else ("Vp", "vp_m_s")
    label = title
    for row in log.vs30:
        label = tr("Vs; Vs30 = {} m/s", round(row["vs30_m_s"]))
        if row["vs30_basis"] != "measured":
            label = tr("Vs; Vs30 = {} m/s, partly extrapolated", round(row["vs30_m_s"]))
    steps = Series(label, {"ls": "-", "lw": 0.9, "color": _MEASURED}, [], [])
    for row in (row for row in log.velocities if row[column]):
        if steps.depths and not math.isclose(steps.depths[-1], row["top_m"], abs_tol=0.01):
            steps.values.append(steps.values[-1])
            steps.depths.append(math.nan)
        steps.values.extend([row[column]] * 2)
        steps.depths.extend([row["top_m"], row["base_m"]])
    return Panel("vs", title, "(m/s)", [steps], **_from_zero([steps]))


def _water(log: BoreholeLog) -> Panel:
    limit = _dot(INK, "|") | {"ms": 4, "mew": 0.8}
    series = [
        _series(tr("Plastic and liquid limits"), limit, log.samples, "plastic_limit_pct"),
        _series(tr("Plastic and liquid limits"), limit, log.samples, "liquid_limit_pct"),
        _series(tr("Water content"), _dot(SERIES[2]), log.samples, "water_content_pct"),
    ]
    return Panel("water", "w", "(%)", series, **_from_zero(series))


def _stress(log: BoreholeLog) -> Panel:
    line = {"ls": "-", "lw": 0.8, "color": INK}
    if any(row["stress_basis"] == "assumed" for row in log.stresses):
        label, line["ls"] = tr("σ′ᵥ, with typical unit weights"), (0, (3, 1.2))
    else:
        label = "σ′ᵥ"
    unfitted = [test for test in log.oedometers if test["pc_kpa"] is None]
    series = [
        _series(label, line, log.stresses, "sigma_v_eff_kpa"),
        _series(
            tr("pc from the curve"),
            _dot(SERIES[6], "p") | {"ms": 3.6},
            log.oedometers,
            "pc_kpa",
        ),
        _series(tr("pc as reported"), _dot(SERIES[6], "x"), unfitted, "reported_pc_kpa"),
    ]
    title = "σ′ᵥ, pc" if series[1].values or series[2].values else "σ′ᵥ"
    return Panel("stress", title, "(kPa)", series, **_from_zero(series))


def _fl(log: BoreholeLog) -> Panel:
    tests = [
        test | {"plotted": None if test["fl"] is None else min(test["fl"], MAX_FL)}
        for test in log.liquefaction
    ]
    series = []
    for is_assumed, label in (
        (False, phrase("F_L, soil sampled")),
        (True, phrase("F_L, soil values assumed")),
    ):
        same = [test for test in tests if test["is_soil_assumed"] == is_assumed]
        within = [test for test in same if (test["fl"] or 0) <= MAX_FL]
        beyond = [test for test in same if (test["fl"] or 0) > MAX_FL]
        series += [
            _series(tr(label), _dot(ALARM, hollow=is_assumed), within, "plotted"),
            _series(tr("F_L over 2"), _dot(ALARM, ">", hollow=is_assumed), beyond, "plotted"),
        ]
    skipped = [test | {"plotted": 0.1} for test in tests if test["fl"] is None]
    dash = _dot(MUTED, "_") | {"mew": 0.9}
    series.append(_series(tr("No F_L, and why (* soil values assumed)"), dash, skipped, "plotted"))
    return Panel(
        "fl",
        "F_L",
        "",
        series,
        (0, MAX_FL + 0.15),
        (0, 1, 2),
        bands=[(0, 1, "#f2b8ae", tr("F_L under 1"))],
        notes=_skip_notes(tests),
    )


# The reasons of liquefaction_profile, short enough for a panel.
_SKIPS = {
    "hole inclined by over 60°": "inclined",
    "deeper than 20 m": "below 20 m",
    "above the water level": "above water",
    "water deeper than 10 m": "deep water",
    "plastic fine soil": "plastic",
    "natural soil with over 35% fines": "fines > 35%",
    "no effective stress": "no stress",
}
_SOIL_SKIPS = {"plastic fine soil", "natural soil with over 35% fines", "too fine", "too coarse"}


def _skip_notes(tests: list[Row]) -> list[tuple[float, str, str]]:
    notes = []
    for test in tests:
        why = test["skip_reason"] or ""
        star = "*" if test["is_soil_assumed"] and why in _SOIL_SKIPS else ""
        notes.append((test["depth_m"], tr(_SKIPS.get(why, why)) + star, MUTED))
    return notes


_BUILDERS: dict[str, Callable[[BoreholeLog], Panel]] = {
    "n": _n,
    "dc": _dc,
    "k": _k,
    "phi": _phi,
    "su": _su,
    "vs": _vs,
    "water": _water,
    "stress": _stress,
    "fl": _fl,
}


N_TEXT_WIDTH = 8.5
_SIZE = 5.3
_BAND_ALPHA = 0.3
_ESTIMATE_BAND: dict[str, Any] = {"fc": ACCENT, "ec": "none", "alpha": 0.16}
_ESTIMATE_LINE: dict[str, Any] = {"color": ACCENT, "lw": 0.7, "ls": (0, (2.2, 1.2))}


class Note(NamedTuple):
    """Where words stand in a panel, in mm on the sheet."""

    left: float
    right: float
    y: float

    def is_crossed_at(self, y: float) -> bool:
        """Whether a level line at ``y`` would strike through the words."""
        return abs(self.y - y) < line_height(_SIZE) / 2


def draw_panel(sheet: Sheet, panel: Panel, window: Window, left: float, width: float) -> list[Note]:
    """Draw a panel, with its title and scale, and return the notes written over its plot."""
    middle = left + width / 2
    sheet.text(middle, window.top - 8.9, panel.title, 6.8, align="center", bold=True, symbols=True)
    sheet.text(middle, window.top - 5.6, panel.unit, align="center", colour=MUTED)
    sheet.rule((left, window.top - 11), (left, window.top + window.height))
    notes = [note for note in panel.notes if window.holds(note[0])]
    written = []
    if panel.name == "n":
        _write_notes(sheet, notes, window, left + N_TEXT_WIDTH - 0.3, N_TEXT_WIDTH - 0.8, "right")
        left, width = left + N_TEXT_WIDTH, width - N_TEXT_WIDTH
    else:
        firsts = [next(run) for text, run in groupby(notes, lambda note: note[1]) if text]
        written = _write_notes(sheet, firsts, window, left + 2.2, width - 3.4, "left")

    height = window.y(window.base_m) - window.top
    axes = sheet.axes(left, window.top, width, height, label=panel.name)
    axes.set(xscale="log" if panel.is_log else "linear", xlim=panel.limits)
    axes.set_ylim(window.base_m, window.top_m)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_axis_off()
    for low, high, colour, _ in panel.bands:
        axes.axvspan(low, high, color=colour, alpha=_BAND_ALPHA, lw=0, zorder=0)
    _draw_scale(sheet, axes, panel, window, left, width)
    if panel.estimates:
        tops, bases, lows, values, highs = map(np.array, zip(*panel.estimates, strict=True))
        axes.barh(tops, highs - lows, bases - tops, lows, align="edge", **_ESTIMATE_BAND)
        axes.vlines(values, tops, bases, label="estimates", **_ESTIMATE_LINE)
    for series in panel.series:
        _plot(axes, series, window)
    return written


def panel_keys(panels: list[Panel]) -> list[Key]:
    """A key for each look that is used, once."""
    keys: dict[str, Key] = {}
    for panel in panels:
        for series in panel.series:
            if series.label and series.values:
                keys.setdefault(series.label, marker_key(series.label, **series.style))
        if panel.estimates:
            label = tr("Estimated from the log, with its 80% band")
            keys.setdefault(label, Key(label, draw_estimate_key))
        for count, band in enumerate(panel.bands, 1):
            colours = [colour for _, _, colour, _ in panel.bands[:count]]
            keys[band[3]] = Key(band[3], partial(_draw_band_key, colours))
    return list(keys.values())


def draw_estimate_key(sheet: Sheet, x: float, y: float) -> None:
    """The symbol of an estimate in its band."""
    sheet.box(x - 1.5, y - 1.2, 4, 2.4, **_ESTIMATE_BAND)
    sheet.marks([x + 0.5] * 2, [y - 1.2, y + 1.2], **_ESTIMATE_LINE)


def _draw_band_key(colours: list[str], sheet: Sheet, x: float, y: float) -> None:
    """Each band lies over the ones before it."""
    for colour in colours:
        sheet.box(x - 1.5, y - 1.2, 4, 2.4, fc=colour, ec="none", alpha=_BAND_ALPHA)


def _plot(axes: Axes, series: Series, window: Window) -> None:
    if "ls" in series.style:
        axes.plot(series.values, series.depths, label=series.label, **series.style)
        return
    here = [index for index, depth in enumerate(series.depths) if window.holds(depth)]
    if here:
        values, depths = [series.values[i] for i in here], [series.depths[i] for i in here]
        axes.plot(values, depths, ls="none", clip_on=False, label=series.label, **series.style)
    if series.spans:
        tops, bases = zip(*series.spans, strict=True)
        axes.vlines(series.values, tops, bases, color=series.style["mec"], lw=0.9)


def _draw_scale(
    sheet: Sheet, axes: Axes, panel: Panel, window: Window, left: float, width: float
) -> None:
    scale = math.log10 if panel.is_log else float
    low, high = map(scale, panel.limits)
    lines = [10.0**power for power in range(round(low), round(high))] if panel.is_log else None
    axes.vlines(lines or panel.ticks, window.top_m, window.base_m, color=GRID, lw=0.4, zorder=1)
    taken = -math.inf
    for tick in panel.ticks:
        x = left + width * (scale(tick) - low) / (high - low)
        label = scientific(tick) if panel.is_log else f"{tick:g}"
        half = text_mm(label, _SIZE) / 2
        middle = min(max(x, left + half + 0.3), left + width - half - 0.3)
        if middle - half > taken + 0.3:
            sheet.rule((x, window.top - 0.8), (x, window.top))
            sheet.text(middle, window.top - 2.1, label, _SIZE, align="center")
            taken = middle + half


def _write_notes(
    sheet: Sheet,
    notes: list[tuple[float, str, str]],
    window: Window,
    x: float,
    width: float,
    align: str,
) -> list[Note]:
    """Write each note at its depth, or as near as its neighbours allow."""
    step = line_height(_SIZE) * 0.9
    notes = notes[:: max(1, math.ceil(len(notes) * step / (window.height - step)))]
    wanted = [window.y(depth) for depth, _, _ in notes]
    low, high = window.top + step / 2 + 0.2, window.top + window.height - step / 2 - 0.2
    written = []
    for (_, text, colour), y in zip(
        notes, spread(wanted, [step] * (len(notes) - 1), low, high), strict=True
    ):
        size = min(_SIZE, _SIZE * width / text_mm(text, _SIZE))
        sheet.text(x, y, text, size, align=align, colour=colour)
        length = text_mm(text, size)
        left = x - length if align == "right" else x
        written.append(Note(left, left + length, y))
    return written
