"""One look for every figure. Nothing here touches pyplot or leaves a setting changed.

>>> with figure_style():
...     figure = new_figure(page_size("a4", landscape=True))
...     _ = figure.subplots().set_title("福井 B-1, 부산, $5 and $6")

Text is never read as mathematics, so users' names are safe. A label of ours that wants a
subscript asks for it: ``axes.set_xlabel("$d_c$ (mm)", parse_math=True)``.
"""

import functools
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import matplotlib
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text

from geodb.errors import UsageError
from geodb.output import FIGURE_FORMATS, PathLike, atomic_output
from geodb.render.fonts import fallback_fonts
from geodb.render.palette import GRID, INK, MUTED, SERIES, SYNTHETIC
from geodb.text import phrase, scientific, tr

MM = 1 / 25.4
PAPERS_MM = {"a4": (210, 297), "a3": (297, 420)}
SYNTHETIC_NOTICE = phrase("SYNTHETIC DATA: invented, not for design")

_Drawn = TypeVar("_Drawn", bound=Figure)
_SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "text.color": INK,
    "text.parse_math": False,
    "text.hinting": "no_hinting",  # a line is as long at any resolution
    "mathtext.default": "regular",
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=SERIES),
    "grid.color": GRID,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "patch.linewidth": 0.6,
    "hatch.linewidth": 0.4,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "figure.titlesize": 12,
    "figure.titleweight": "bold",
    "figure.facecolor": "white",
    "savefig.dpi": 300,
    "pdf.fonttype": 42,  # text in a PDF can be searched and copied
    "svg.fonttype": "path",  # an SVG looks the same where the fonts are not installed
    "svg.hashsalt": "geodb",
    **{
        f"{axis}tick.{key}": setting
        for axis in "xy"
        for key, setting in {
            "color": MUTED,
            "labelcolor": INK,
            "labelsize": 7,
            "major.width": 0.6,
            "major.size": 3,
            "minor.width": 0.4,
            "minor.size": 1.6,
        }.items()
    },
}


@contextmanager
def figure_style() -> Iterator[None]:
    """Draw in the shared style, whatever the user's own settings. Also works as a decorator."""
    defaults = {k: v for k, v in matplotlib.rcParamsDefault.items() if not k.startswith("backend")}
    del defaults["interactive"]
    with matplotlib.rc_context({**defaults, **_SETTINGS, "font.family": _font_families()}):
        yield


class StyledFigure(Figure):
    """A figure that keeps the style when it is drawn later, and shows in a notebook."""

    def draw(self, renderer: RendererBase) -> None:
        with figure_style():
            for axes in self.axes:
                _plain_log_labels(axes)
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with figure_style():
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


def new_figure(size: tuple[float, float], **options: Any) -> Figure:
    """An empty figure of ``size`` inches. Options, such as ``layout``, go to `Figure`."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    with figure_style():
        figure = StyledFigure(figsize=size, **options)
    FigureCanvasAgg(figure)
    return figure


def page_size(paper: str = "a4", *, landscape: bool = False) -> tuple[float, float]:
    """Width and height of a sheet in inches."""
    if paper.lower() not in PAPERS_MM:
        raise UsageError(f"unknown paper {paper!r}: use {' or '.join(PAPERS_MM)}.")
    short, long = (side * MM for side in PAPERS_MM[paper.lower()])
    return (long, short) if landscape else (short, long)


def figure_format(path: PathLike | None) -> str | None:
    """The format that a file name asks for: png, svg or pdf. Without a name there is none."""
    if path is None:
        return None
    suffix = Path(path).suffix.lower()
    if suffix not in FIGURE_FORMATS:
        raise UsageError(f"cannot write a figure to {path}: end the name in .png, .svg or .pdf.")
    return suffix[1:]


def save_figure(figure: Figure, path: PathLike) -> Path:
    """Write a PNG at 300 dpi, an SVG or a PDF, by extension. A failure leaves no half file."""
    kind = figure_format(path)
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind or "")
    with figure_style(), atomic_output(path) as scratch:
        figure.savefig(scratch, format=kind, dpi=300, metadata=undated)
    return Path(path)


def saved(figure: _Drawn, path: PathLike | None) -> _Drawn:
    """The figure, written first if there is a path."""
    if path is not None:
        save_figure(figure, path)
    return figure


def mark_synthetic(target: Figure | Axes) -> Text:
    """Stamp the top right corner of a figure, or of one axes, as showing invented data."""
    is_axes = isinstance(target, Axes)
    with figure_style():
        stamp = target.text(
            0.985,
            0.985,
            tr(SYNTHETIC_NOTICE),
            transform=target.transAxes if isinstance(target, Axes) else target.transFigure,
            ha="right",
            va="top",
            color=SYNTHETIC,
            fontsize=6.5 if is_axes else 7.5,
            fontweight="bold",
            zorder=100,
            bbox={"boxstyle": "round,pad=0.35", "fc": "white", "ec": SYNTHETIC, "lw": 0.8},
        )
    stamp.set_in_layout(False)
    return stamp


class PlainLogFormatter(ticker.LogFormatter):
    """Labels of a logarithmic axis without mathtext: 0.01, 0.1, 1, or 10⁻⁸, 10⁻⁷."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        if x <= 0 or self.axis is None or not super().__call__(x, pos):
            return ""
        low, high = sorted(self.axis.get_view_interval())
        return f"{x:g}" if low > 1e-4 and high < 1e5 else scientific(x)


def _plain_log_labels(axes: Axes) -> None:
    """Replace matplotlib's own logarithmic labels, which need mathtext."""
    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(axis.get_major_formatter(), ticker.LogFormatterMathtext):
            axis.set_major_formatter(PlainLogFormatter())
        if isinstance(axis.get_minor_formatter(), ticker.LogFormatterMathtext):
            axis.set_minor_formatter(PlainLogFormatter())
    for child in axes.child_axes:
        _plain_log_labels(child)  # type: ignore[arg-type]


def font_files(bold: bool = False) -> list[Path]:
    """The fonts of the shared style, in the order in which a character is looked for."""
    weight = "bold" if bold else "normal"
    return [
        Path(font_manager.findfont(font_manager.FontProperties(family=[family], weight=weight)))
        for family in _font_families()
    ]


@functools.cache
def _font_families() -> list[str]:
    """Register the Japanese and Korean fonts, and list the families to look in."""
    families = ["DejaVu Sans"]
    for family, weight, path in fallback_fonts():
        entry = font_manager.FontEntry(fname=str(path), name=family, weight=weight, size="scalable")
        font_manager.fontManager.ttflist.append(entry)
        families.append(family)
    return list(dict.fromkeys(families))
