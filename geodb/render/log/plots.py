"""Drawing the panels of a log against depth."""

import math
from functools import partial
from itertools import groupby
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from geodb.render.log.panels import Panel, Series
from geodb.render.log.strata import Window
from geodb.render.palette import GRID, MUTED
from geodb.render.sheet import Key, Sheet, line_height, marker_key, spread
from geodb.render.typeset import text_mm
from geodb.text import scientific

N_TEXT_WIDTH = 8.5
_SIZE = 5.3
_BAND_ALPHA = 0.3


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
        for count, band in enumerate(panel.bands, 1):
            colours = [colour for _, _, colour, _ in panel.bands[:count]]
            keys[band[3]] = Key(band[3], partial(_draw_band_key, colours))
    return list(keys.values())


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
