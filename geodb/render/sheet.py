"""A page drawn in millimetres from its top left corner, and PDFs of several pages."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from scipy.optimize import isotonic_regression

from geodb.errors import UsageError
from geodb.output import atomic_output
from geodb.render.palette import INK, MUTED, SYNTHETIC
from geodb.render.style import MM, SYNTHETIC_NOTICE, StyledFigure, figure_style
from geodb.render.typeset import PT_MM, printable, text_mm, wrap, write
from geodb.text import tr

SMALL = 5.8
SHADE = "#eef3f7"
_KEY_WIDTH, _KEY_HEIGHT = 6.0, 3.3


def line_height(size: float) -> float:
    """The distance between closely set lines of ``size`` points, mm."""
    return size * 1.25 * PT_MM


def spread(wanted: Sequence[float], gaps: Sequence[float], low: float, high: float) -> list[float]:
    """Move rising positions as little as possible so that neighbours are ``gaps`` apart.

    The result lies from ``low`` to ``high``, which must leave room for the gaps.

    >>> spread([1, 5, 5], [2, 2], 0, 10)
    [1.0, 4.0, 6.0]
    """
    if not wanted:
        return []
    offsets = np.concatenate([[0], np.cumsum(gaps)])
    packed = isotonic_regression(np.asarray(wanted, dtype=float) - offsets).x
    return list(map(float, np.clip(packed, low, max(low, high - offsets[-1])) + offsets))


class SheetFigure(StyledFigure):
    """A drawn sheet. ``notices`` are the sentences in which it says what it leaves out."""

    notices: Sequence[str] = ()


class Sheet:
    """A figure to draw on with ruler and pen. Use it inside `figure_style`."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure = SheetFigure(figsize=(width * MM, height * MM))
        FigureCanvasAgg(self.figure)
        self.canvas = self.figure.add_axes(
            (0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), label="sheet", zorder=1
        )
        self.canvas.set_axis_off()

    def axes(self, left: float, top: float, width: float, height: float, **options: Any) -> Axes:
        """Ordinary axes in a box of the page, beneath all that is drawn on the page itself."""
        x, y = left / self.width, 1 - (top + height) / self.height
        return self.figure.add_axes((x, y, width / self.width, height / self.height), **options)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = SMALL,
        *,
        align: Any = "left",
        bold: bool = False,
        colour: str = INK,
        symbols: bool = False,
    ) -> None:
        """Write one line, centred on ``y``. With ``symbols``, d_c and its like get subscripts."""
        baseline = y + 0.36 * size * PT_MM
        if symbols:
            write(
                self.canvas,
                x,
                baseline,
                text,
                size,
                align=align,
                bold=bold,
                color=colour,
                zorder=10,
            )
        else:
            style: dict[str, Any] = {
                "color": colour,
                "weight": "bold" if bold else "normal",
                "zorder": 10,
            }
            self.canvas.text(x, baseline, printable(text), size=size, ha=align, **style)

    def lines(
        self, x: float, top: float, lines: Iterable[str], size: float = SMALL, **style: Any
    ) -> float:
        """Write lines downwards from ``top``, and return where they end."""
        for line in lines:
            self.text(x, top + line_height(size) / 2, line, size, **style)
            top += line_height(size)
        return top

    def rule(
        self, *points: tuple[float, float], colour: str = MUTED, width: float = 0.4, **style: Any
    ) -> None:
        """Draw a line through points."""
        xs, ys = zip(*points, strict=True)
        self.canvas.add_artist(
            Line2D(xs, ys, color=colour, lw=width, solid_capstyle="butt", zorder=5, **style)
        )

    def box(self, left: float, top: float, width: float, height: float, **style: Any) -> None:
        """Draw a rectangle, by default an empty frame."""
        style = {"fc": "none", "ec": MUTED, "lw": 0.5, "zorder": 4, **style}
        self.canvas.add_artist(Rectangle((left, top), width, height, **style))

    def marks(self, xs: Sequence[float], ys: Sequence[float], **style: Any) -> None:
        """Draw a marker at each point."""
        style = {"ls": "none", "zorder": 8, **style}
        self.canvas.add_artist(Line2D(xs, ys, **style))

    def stamp_synthetic(self, right: float, y: float) -> None:
        """Say that the page shows invented data."""
        self.stamp(tr(SYNTHETIC_NOTICE), right, y, SYNTHETIC, align="right")

    def stamp(self, notice: str, x: float, y: float, colour: str, align: str = "left") -> None:
        """Write a warning in a frame."""
        width = text_mm(notice, 7.5, bold=True) + 3
        left = x - width * (align == "right")
        self.box(left, y - 2.1, width, 4.2, ec=colour, lw=0.8)
        self.text(left + width / 2, y, notice, 7.5, align="center", bold=True, colour=colour)


@dataclass(frozen=True)
class Key:
    """An entry of a legend. ``draw(sheet, x, y)`` draws its symbol, 5 mm wide, around a point."""

    label: str
    draw: Callable[[Sheet, float, float], None] | None
    width: float = _KEY_WIDTH


class Footer:
    """Rows of legend, then notes in small print. Its height is known before it is drawn."""

    def __init__(self, rows: Iterable[Sequence[Key]], notes: Iterable[str], width: float) -> None:
        self._placed: list[tuple[Key, float, float]] = []
        y = 0.0
        for keys in filter(None, rows):
            x = 0.0
            for key in keys:
                length = key.width + text_mm(key.label, SMALL, bold=not key.draw)
                if x + length > width:
                    x, y = 0.0, y + _KEY_HEIGHT
                self._placed.append((key, x, y + _KEY_HEIGHT / 2))
                x += length + 2.5
            y += _KEY_HEIGHT
        self._notes_top = y + 0.8
        self._notes = [line for note in notes for line in wrap(note, 5.5, width, most_lines=4)]
        self.height = self._notes_top + len(self._notes) * line_height(5.5)

    def draw(self, sheet: Sheet, left: float, top: float) -> None:
        for key, x, y in self._placed:
            if key.draw:
                key.draw(sheet, left + x + 2.5, top + y)
            sheet.text(left + x + key.width, top + y, key.label, bold=not key.draw, symbols=True)
        sheet.lines(left, top + self._notes_top, self._notes, 5.5, colour=MUTED, symbols=True)


def heading_key(label: str) -> Key:
    """Bold words that head a row of keys."""
    return Key(label, None, 0)


def marker_key(label: str, **style: Any) -> Key:
    """The key of a marker, or of a line when the style has ``ls``."""
    if "ls" in style:
        return Key(label, lambda sheet, x, y: sheet.marks([x - 2.5, x + 2.5], [y, y], **style))
    return Key(label, lambda sheet, x, y: sheet.marks([x + 1], [y], **style))


def check_pdf(path: str | os.PathLike[str], what: str) -> None:
    """Refuse, before any work is done, a name that cannot hold several pages."""
    if Path(path).suffix.lower() != ".pdf":
        raise UsageError(f"cannot write {what} to {path}: end the name in .pdf.")


def save_pages(pages: Iterable[Figure], path: str | os.PathLike[str], title: str) -> None:
    """Write figures, one at a time, as one PDF. A failure leaves no half file."""
    metadata = {"Title": title, "Creator": "geodb", "CreationDate": None}
    with (
        figure_style(),
        atomic_output(path) as scratch,
        PdfPages(scratch, metadata=metadata) as pdf,
    ):
        for page in pages:
            pdf.savefig(page, dpi=300)
