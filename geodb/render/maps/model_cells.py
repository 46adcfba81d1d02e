"""A ground model's cells in a printed frame, and the warnings above it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from geodb.analysis.maps.data import MapData
from geodb.render.maps.frame import Box, Frame
from geodb.render.palette import INK, UNASSESSED, WARNING, WARNING_PAPER
from geodb.render.typeset import line_mm, wrap, write

HATCH = "/////"
_PITCH_MM, _DOT_MM = 1.0, 0.24
_WARNING_SIZE = 7.5
_MOST_VECTOR_RUNS = 40_000


def opacity(data: MapData) -> float:
    """How much of a cell's colour covers what lies under it."""
    return 0.68 if data.background and data.background.has_pictures else 1.0


def lightness(colour: Any) -> float:
    """From 0 for black to 1 for white."""
    return float(np.dot(to_rgb(colour), (0.299, 0.587, 0.114)))


def draw_model(frame: Frame, data: MapData, number: int, end: str | None = None) -> None:
    """The cells of one panel with the marks of doubt, or else one ``end`` of their bands."""
    model, modelled = data.model, data.layers[0].modelled
    assert model and modelled
    steps = model.cells[["grid_column", "grid_row"]].to_numpy()
    shades, is_own = modelled.shades(end or "value"), model.cells["panel"].to_numpy() == number

    def add(path: Path, **style: Any) -> None:
        is_large = len(path) > 5 * _MOST_VECTOR_RUNS
        patch = PathPatch(path, linewidth=0, snap=False, rasterized=is_large, **style)
        frame.page.add_artist(patch).set_clip_path(frame.clip)

    def area(is_in: np.ndarray) -> Path:
        first, last = _runs(steps[is_in & is_own])
        ends = (first * model.step_deg, (last + 1) * model.step_deg)
        return _boxes(*(frame.place(*corner.T) for corner in ends))

    for shade in np.unique(shades[is_own]):
        face = (modelled.layer.colours[shade], opacity(data)) if shade >= 0 else (UNASSESSED, 0.3)
        add(cells := area(shades == shade), facecolor=face, zorder=1.5)
        if model.row["is_synthetic"]:
            stripes = UNASSESSED if lightness(face) > 0.72 else "white"
            add(cells, fill=False, edgecolor=stripes, hatch=HATCH, zorder=1.6)
    if end is None and modelled.is_uncertain.any():
        # The dots keep their pitch on the paper, whatever the size of a cell.
        dots = _lattice(frame.box)
        under = np.floor(frame.degrees(dots) / model.step_deg) @ (1, 2**26)
        is_dark = np.array([lightness(it) < 0.45 for it in modelled.layer.colours])[shades]
        for colour, is_in in (("white", is_dark), (INK, ~is_dark)):
            here = dots[np.isin(under, steps[is_in & is_own & modelled.is_uncertain] @ (1, 2**26))]
            add(_stipple(here), facecolor=(colour, 0.6), zorder=1.7, gid="uncertain")


def draw_stipple(page: Axes, box: Box) -> None:
    """The mark of uncertain cells, for a legend."""
    page.add_artist(PathPatch(_stipple(_lattice(box)), facecolor=(INK, 0.6), linewidth=0))


def draw_warnings(page: Axes, box: Box, warnings: list[str]) -> float:
    """A banner from the top of a box. Returns its height."""
    lines = [
        line for text in warnings for line in wrap(text, _WARNING_SIZE, box.width - 4, bold=True)
    ]
    height = len(lines) * line_mm(_WARNING_SIZE) + 2.2
    banner = box._replace(height=height)
    page.add_patch(banner.patch(facecolor=WARNING_PAPER, edgecolor=INK, linewidth=0.7))
    for number, line in enumerate(lines, 1):
        y = box.top + number * line_mm(_WARNING_SIZE) + 0.1
        write(page, box.left + 2, y, line, _WARNING_SIZE, bold=True, color=WARNING)
    return height


def _runs(steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last of each run of cells that adjoin in a row."""
    starts = (np.diff(steps, axis=0, prepend=steps[:1]) != (1, 0)).any(1)
    return steps[starts], steps[np.roll(starts, -1)]


def _boxes(low: np.ndarray, high: np.ndarray) -> Path:
    """One path of many rectangles, which leaves no seam between them."""
    corners = np.stack([low, high], 1)
    x, y = corners[:, [0, 1, 1, 0], 0], corners[:, [0, 0, 1, 1], 1]
    return Path.make_compound_path_from_polys(np.stack([x, y], -1))


def _lattice(box: Box) -> np.ndarray:
    half = _PITCH_MM / 2
    x, y = np.arange(box.left + half, box.right, half), np.arange(box.top + half, box.bottom, half)
    is_dot = np.add.outer(np.arange(len(y)), np.arange(len(x))) % 2 == 0
    return np.stack(np.meshgrid(x, y), -1)[is_dot]


def _stipple(dots: np.ndarray) -> Path:
    return _boxes(dots - _DOT_MM / 2, dots + _DOT_MM / 2)
