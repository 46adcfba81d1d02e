"""Soil columns: a colour and a pattern for each group, so that they survive a grey print."""

from collections.abc import Iterable
from functools import partial

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.path import Path

from geodb.render.palette import INK, SOIL_COLOURS, UNKNOWN_SOIL
from geodb.render.sheet import Key, Sheet
from geodb.text import tr

Box = tuple[float, float, float, float]  # left, top, width, height

# Marker, its size in points, and the spacing across and down in mm.
_PATTERNS = {
    "gravel": ("o", 2.7, 2.2, 1.25),
    "sand": (".", 0.7, 1.1, 0.7),
    "silt": ("x", 2.0, 2.2, 1.2),
    "clay": ("_", 3.8, 2.4, 0.7),
    "organic": ("1", 4.2, 2.4, 1.4),
    "volcanic": ("^", 2.4, 2.2, 1.3),
    "fill": ("x", 5.7, 2.0, 1.0),
    "rock": ("+", 3.2, 2.6, 1.4),
}
_TINT = 0.62


def draw_soil(sheet: Sheet, layers: Iterable[tuple[str | None, Box]]) -> None:
    """Fill each box with the look of its soil group. An unknown soil stays blank."""
    boxes: dict[str, list[Box]] = {}
    for group, box in layers:
        colour = np.array(to_rgb(SOIL_COLOURS.get(group or "", UNKNOWN_SOIL)))
        sheet.box(*box, fc=tuple(1 - _TINT * (1 - colour)), ec="none", zorder=2)
        sheet.box(*box, ec=INK, lw=0.35)
        if group in _PATTERNS:
            boxes.setdefault(group, []).append(box)
    for group, same in boxes.items():
        _draw_pattern(sheet, group, same)


def soil_keys(groups: Iterable[str | None]) -> list[Key]:
    """A key for each of the groups that occur."""
    present = {group if group in _PATTERNS else None for group in groups}
    return [
        Key(tr(group or "soil unknown").capitalize(), partial(_draw_key, group))
        for group in (*_PATTERNS, None)
        if group in present
    ]


def _draw_key(group: str | None, sheet: Sheet, x: float, y: float) -> None:
    draw_soil(sheet, [(group, (x - 2.5, y - 1.35, 5, 2.7))])


def _draw_pattern(sheet: Sheet, group: str, boxes: list[Box]) -> None:
    marker, size, across, down = _PATTERNS[group]
    xs: list[float] = []
    ys: list[float] = []
    for left, top, width, height in boxes:
        rows, reach = max(1, round(height / down)), int(width / 2 / across) + 1
        for row in range(rows):
            steps = np.arange(-reach, reach + 1) + row % 2 / 2
            xs.extend(left + width / 2 + steps * across)
            ys.extend([top + height / 2 + (row - (rows - 1) / 2) * down] * len(steps))
    pattern = Line2D(xs, ys, ls="none", marker=marker, ms=size, mec=INK, mfc="none", mew=0.3)
    pattern.set(zorder=3, snap=False)
    outlines = (
        Path([(x, y), (x + w, y), (x + w, y + h), (x, y + h), (x, y)], closed=True)
        for x, y, w, h in boxes
    )
    sheet.canvas.add_artist(pattern)
    pattern.set_clip_path(Path.make_compound_path(*outlines), sheet.canvas.transData)
