"""The legend of a printed map: classes with their counts, and the key to the symbols."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from geodb.render.maps.captions import COUNTED, Captions, LegendRow
from geodb.render.maps.frame import Box
from geodb.render.maps.model_cells import HATCH, draw_stipple, opacity
from geodb.render.maps.symbols import OUTLINE, count_label, draw_marks
from geodb.render.palette import GRID, INK, LAND, MUTED, UNASSESSED
from geodb.render.typeset import line_mm, text_mm, wrap, write
from geodb.text import tr

_SIZE, _SMALL, _HEADING = 7.5, 6.8, 8.5
_INDENT_MM, _GAP_MM = 7.5, 0.9


class Legend:
    """Set in a column ``width_mm`` wide. The heights tell how much room its two parts want."""

    def __init__(self, captions: Captions, width_mm: float) -> None:
        shown = captions.data.layers[0]
        self._captions, self._width = captions, width_mm
        self._is_filled = captions.data.cells is not None
        self._title = wrap(captions.layer_title(shown), _HEADING, width_mm, bold=True, most_lines=3)
        rows = captions.legend(shown)
        self._counts = {
            kind: max(text_mm(captions.count_heading(kind), 6), text_mm(f"{most:,}", _SMALL)) + 2
            for kind in COUNTED
            if (most := max(getattr(row, kind) for row in rows))
        }
        room = width_mm - _INDENT_MM - sum(self._counts.values())
        self._size = _SIZE if max(text_mm(row.label, _SIZE) for row in rows) <= room else 6.5
        self._rows = [(row, wrap(row.label, self._size, room, most_lines=6)) for row in rows]
        symbols = captions.symbols(shown)
        undrawn = {"synthetic", "estimated"} | (
            {"assumed"} if "assumed_count" not in symbols else set()
        )
        self._key = {
            kind: wrap(label, _SMALL, width_mm - _INDENT_MM)
            for kind, label in symbols.items()
            if not (self._is_filled and kind in undrawn)
        }
        self._head_mm = len(self._title) * line_mm(_HEADING) + 4.5
        self.classes_mm = self._head_mm + sum(self._row_mm(lines) for _, lines in self._rows)
        self.key_mm = sum(len(lines) * line_mm(_SMALL) + 1.6 for lines in self._key.values())

    def draw_classes(self, page: Axes, left: float, top: float, room_mm: float) -> float:
        """The title and as many classes as there is room for. Returns where they end."""
        right, limit = left + self._width, top + room_mm
        for number, line in enumerate(self._title):
            write(page, left, top + 2.4 + number * line_mm(_HEADING), line, _HEADING, bold=True)
        y = top + self._head_mm
        page.plot([left, right], [y - 0.8] * 2, color=GRID, linewidth=0.6)
        columns, edge = {}, right
        for kind, width in reversed(self._counts.items()):
            write(
                page,
                edge,
                y - 1.8,
                self._captions.count_heading(kind),
                6,
                align="right",
                color=MUTED,
            )
            columns[kind], edge = edge, edge - width
        is_short = self.classes_mm > room_mm + 0.01
        for number, (row, lines) in enumerate(self._rows):
            if is_short and y + self._row_mm(lines) + line_mm(_SMALL) > limit:
                more = tr("and {count:,} more", count=len(self._rows) - number)
                write(page, left + _INDENT_MM, y + 2.7, more, _SMALL, color=MUTED)
                return limit
            self._draw_swatch(page, left + 2.6, y + 1.8, row)
            for at, line in enumerate(lines):
                write(page, left + _INDENT_MM, y + 2.7 + at * line_mm(self._size), line, self._size)
            for kind, x in columns.items():
                count = f"{getattr(row, kind):,}" if getattr(row, kind) else "–"
                write(page, x, y + 2.7, count, _SMALL, align="right", color=MUTED)
            y += self._row_mm(lines)
        return y

    def draw_key(self, page: Axes, left: float, y: float) -> None:
        """What each kind of mark means."""
        for kind, lines in self._key.items():
            swatch = Box(left + 0.2, y + 0.3, 4.8, 3)
            if kind == "outline":
                dashes = Polygon([(left, y + 1.8), (left + 5.2, y + 1.8)], closed=False, fill=False)
                page.add_patch(dashes).set(**OUTLINE)
            elif kind in ("count", "assumed_count"):
                write(
                    page,
                    left + 2.6,
                    y + 2.6,
                    count_label(7, kind != "count"),
                    _SMALL,
                    align="center",
                )
            elif kind in ("uncertain", "blank"):
                page.add_patch(swatch.patch(fc=LAND, ec=UNASSESSED, linewidth=0.3))
                if kind == "uncertain":
                    draw_stipple(page, swatch)
            elif kind == "hatched":
                page.add_patch(swatch.patch(fc=UNASSESSED, ec="white", linewidth=0, hatch=HATCH))
            else:
                _draw_mark(page, left + 2.6, y + 1.8, None if kind == "plain" else UNASSESSED, kind)
            for at, line in enumerate(lines):
                write(page, left + _INDENT_MM, y + 2.6 + at * line_mm(_SMALL), line, _SMALL)
            y += len(lines) * line_mm(_SMALL) + 1.6

    def _row_mm(self, lines: list[str]) -> float:
        return max(len(lines), 1) * line_mm(self._size) + _GAP_MM

    def _draw_swatch(self, page: Axes, x: float, y: float, row: LegendRow) -> None:
        if self._is_filled or self._captions.data.model:
            colour = (row.colour, opacity(self._captions.data)) if row.colour else (UNASSESSED, 0.3)
            page.add_patch(Box(x - 2.4, y - 1.7, 4.8, 3.4).patch(facecolor=colour, linewidth=0))
        else:
            _draw_mark(page, x, y, row.colour, "" if "real" in self._counts else "synthetic")


def _draw_mark(page: Axes, x: float, y: float, colour: str | None, kind: str) -> None:
    flags = {f"is_{name}": name == kind for name in ("synthetic", "approximate", "estimated")}
    flags["is_assumed"] = kind in ("assumed", "estimated")
    size = 2.3 if kind == "approximate" else 2.9
    draw_marks(
        page,
        pd.DataFrame([{"x": x, "y": y, "colour": colour, **flags}]),
        size,
        hollow=INK if kind == "plain" else UNASSESSED,
    )
