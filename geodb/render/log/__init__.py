"""The log sheet of a borehole: A4 pages at a true scale, or one continuous sheet."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.figure import Figure

from geodb.analysis.log import BoreholeLog
from geodb.errors import UsageError
from geodb.render.log import header
from geodb.render.log.panels import N_TEXT_WIDTH, Note, choose_panels, draw_panel, panel_keys
from geodb.render.log.strata import (
    LEFT,
    Entry,
    Window,
    cell_bases,
    continued,
    describe_layers,
    draw_strata,
    strata_keys,
)
from geodb.render.palette import INK, WATER
from geodb.render.sheet import Footer, Sheet
from geodb.render.sheet_soil import soil_keys
from geodb.render.style import figure_style
from geodb.text import tr

_WIDTH, _HEIGHT = 210.0, 297.0
_RIGHT = _WIDTH - LEFT
_TOP = 9.0
_BODY_TOP, _BODY = _TOP + header.HEIGHT + 11, 200.0
_PANELS_WIDTH, _WIDEST_PANEL = 113.0, 27.0
_SCALES = (10, 25, 50, 100, 125, 150, 200, 250, 500, 1000, 2000, 5000, 10_000, 100_000)
_MAX_PAGES, _USUAL_PAGES = 200, 12
_SHIFT_WORTH_A_PAGE = 15.0
_MAX_BODY, _USUAL_BODY = 4000.0, 1000.0

Page = tuple[Window, list[Entry]]


class LogSheet:
    """The layout of one hole's log. ``scale`` is the n of 1:n, by default chosen to suit."""

    def __init__(
        self,
        log: BoreholeLog,
        *,
        panels: Sequence[str] | None = None,
        scale: float | None = None,
    ) -> None:
        if scale is not None and not _SCALES[0] <= scale <= _SCALES[-1]:
            raise UsageError(f"the scale must be from 10 to 100000, as in 1:100, not {scale:g}.")
        self._log, self._scale = log, scale
        self._panels, empty = choose_panels(log, panels)
        extras = [N_TEXT_WIDTH * (panel.name == "n") for panel in self._panels]
        each = min(_WIDEST_PANEL, (_PANELS_WIDTH - sum(extras)) / max(len(extras), 1))
        self._widths = [each + extra for extra in extras]
        self._panels_left = _RIGHT - sum(self._widths)
        self._entries = describe_layers(log, self._panels_left, _BODY - 10)
        soils = soil_keys(layer["soil_group"] for layer in log.strata)
        keys = [soils + strata_keys(log), panel_keys(self._panels)]
        self._footer = Footer(keys, header.notes(log, empty), _RIGHT - LEFT)
        self.layout = self._choose_pages()

    @property
    def page_count(self) -> int:
        return len(self.layout)

    def pages(self) -> Iterator[Figure]:
        """The A4 pages, drawn one at a time."""
        for number, page in enumerate(self.layout, 1):
            yield self._draw(page, number, self.page_count)

    def continuous(self) -> Figure:
        """The whole hole on one sheet, as wide as A4 and as long as it needs."""
        if self.page_count == 1:
            return self._draw(self.layout[0], 1, 1)
        end = max(self._log.end_m, 0.1)
        mm_per_m = self.layout[0][0].mm_per_m
        if self._scale is None:
            fitting = next(1000 / n for n in _SCALES if end * 1000 / n <= _USUAL_BODY)
            mm_per_m = min(mm_per_m, fitting)
        height = max(end * mm_per_m + 5, sum(entry.height for entry in self._entries), _BODY)
        if height > _MAX_BODY:
            raise UsageError(
                f"the log of {self._log.hole['borehole']!r} would be {height / 1000:.1f} m long, "
                f"and one sheet holds {_MAX_BODY / 1000:g} m. Write a .pdf, which has pages."
            )
        window = Window(0, height / mm_per_m, mm_per_m, _BODY_TOP, height)
        return self._draw((window, self._entries), 1, 1)

    def _choose_pages(self) -> list[Page]:
        """The best pages at a scale that keeps tests apart; of equals, the largest scale."""
        end = self._log.end_m
        if self._scale is not None:
            if end * 1000 / self._scale > _MAX_PAGES * _BODY:
                raise UsageError(
                    f"at 1:{self._scale:g} the log would take over {_MAX_PAGES} pages. "
                    "Give a larger number as the scale."
                )
            return self._paginate(self._scale)
        usable = [n for n in _SCALES if end * 1000 / n <= _USUAL_PAGES * _BODY]
        usable = [n for n in usable if n <= 250] or usable[:1]
        return min(map(self._paginate, usable), key=_cost)

    def _paginate(self, scale: float) -> list[Page]:
        """Fill page after page. One ends early, at a layer's top, when its words would not fit."""
        span = _BODY * scale / 1000
        pages: list[Page] = []
        top, waiting = 0.0, list(self._entries)
        shown: list[Entry] = []
        while not pages or waiting or top < self._log.end_m - 1e-9:
            base = top + span
            running = [entry for entry in shown if entry.base_m > top + 1e-9]
            shown = [continued(entry) for entry in running[-1:]]
            room = _BODY - sum(entry.height for entry in shown)
            while waiting and _starts_above(waiting[0], base):
                room -= waiting[0].height
                if room < 0 and shown:
                    base = waiting[0].top_m
                    break
                shown.append(waiting.pop(0))
            pages.append((Window(top, base, 1000 / scale, _BODY_TOP, _BODY), shown))
            top = base
        return pages

    def _draw(self, page: Page, number: int, count: int) -> Figure:
        (window, entries), log = page, self._log
        bottom = window.top + window.height
        with figure_style():
            sheet = Sheet(_WIDTH, _HEIGHT + window.height - _BODY)
            scale = tr("Scale 1:{:g}", 1000 / window.mm_per_m)
            numbering = [tr("{} of {}", number, count), scale]
            header.draw_header(sheet, log, LEFT, _TOP, numbering)
            draw_strata(sheet, log, entries, window, self._panels_left)
            left, notes = self._panels_left, []
            for panel, width in zip(self._panels, self._widths, strict=True):
                if not math.isclose(window.top_m, window.base_m):
                    notes += draw_panel(sheet, panel, window, left, width)
                left += width
            self._draw_levels(sheet, window, notes)
            sheet.rule((LEFT, window.top), (_RIGHT, window.top), width=0.6)
            sheet.box(LEFT, _TOP, _RIGHT - LEFT, bottom - _TOP, ec=INK, lw=0.8, zorder=6)
            self._footer.draw(sheet, LEFT, bottom + 1.5)
            if log.hole["is_synthetic"]:
                sheet.stamp_synthetic(_RIGHT, _TOP - 3)
        return sheet.figure

    def _draw_levels(self, sheet: Sheet, window: Window, notes: list[Note]) -> None:
        """Carry the water level and the end of the hole across the panels, round any notes."""
        hole = self._log.hole
        left = self._panels_left
        if self._panels and self._panels[0].name == "n":
            left += N_TEXT_WIDTH
        if window.holds(hole["water_depth_m"]):
            y = window.y(hole["water_depth_m"])
            _rule_round(sheet, left, y, notes, colour=WATER, width=0.5, ls=(0, (5, 2)))
        if hole["end_m"] and window.holds(hole["end_m"]):
            y = window.y(hole["end_m"])
            _rule_round(sheet, left, y, notes, width=0.6)


def _rule_round(sheet: Sheet, left: float, y: float, notes: list[Note], **style: Any) -> None:
    """Draw a level line to the right edge, broken where it would strike through a note."""
    for note in sorted(note for note in notes if note.is_crossed_at(y)):
        if left < note.left - 0.4:
            sheet.rule((left, y), (note.left - 0.4, y), **style)
        left = max(left, note.right + 0.4)
    sheet.rule((left, y), (_RIGHT, y), **style)


def _starts_above(entry: Entry, depth_m: float) -> bool:
    """An entry of no thickness on a page break goes above it, as a test does."""
    return entry.top_m < depth_m - 1e-9 or entry.base_m <= depth_m


def _cost(pages: list[Page]) -> int:
    """The number of pages, and more where words stand far from their layer."""
    shifts = [
        abs(base - window.y(entry.base_m))
        for window, entries in pages
        for entry, base in zip(entries, cell_bases(entries, window), strict=True)
    ]
    return len(pages) + int(max(shifts, default=0) / _SHIFT_WORTH_A_PAGE)
