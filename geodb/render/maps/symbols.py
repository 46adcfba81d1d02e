"""A layer drawn in a printed frame: surface, cells, outlines, holes and their names."""

import math
from collections.abc import Iterable
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.markers import MarkerStyle
from matplotlib.patheffects import withStroke

from geodb.analysis.maps.data import LayerData, MapData
from geodb.render.maps.frame import Box, Frame
from geodb.render.maps.labels import Labels
from geodb.render.maps.model_cells import HATCH, draw_model, lightness
from geodb.render.palette import INK, UNASSESSED
from geodb.render.typeset import PT_MM, fit, text_mm, write

OUTLINE: dict[str, Any] = {"edgecolor": "#52606d", "linewidth": 0.7, "linestyle": (0, (5, 3))}
_MOST_NAMES = 120
_MOST_VECTOR_POINTS = 20_000
_RING_MM = 4.6
_AREAS = {"o": 1, "s": 0.6, "D": 0.75}
_PATHS = {
    it: MarkerStyle(it).get_path().transformed(MarkerStyle(it).get_transform()) for it in "os"
}


def draw_marks(
    page: Axes, marks: pd.DataFrame, size_mm: float, zorder: float = 6, hollow: str = UNASSESSED
) -> None:
    """Holes' symbols, the last on top. The legend uses the same pictures.

    The columns are x, y, colour (None for no value), is_synthetic, is_approximate, is_assumed and
    is_estimated. ``hollow`` is the edge of a mark without a value.
    """
    area = (size_mm / PT_MM) ** 2
    style: dict[str, Any] = {
        "zorder": zorder,
        "clip_on": False,
        "rasterized": len(marks) > _MOST_VECTOR_POINTS,
    }
    rings = marks[marks["is_approximate"]]
    page.scatter(
        rings["x"],
        rings["y"],
        (max(_RING_MM * size_mm / 2.6, size_mm + 1.4) / PT_MM) ** 2,
        facecolors=("white", 0.7),
        edgecolors=INK,
        linewidths=0.6,
        linestyles=[(0, (2.5, 2))],
        **style,
    )
    for (has_value, is_real), group in marks.groupby(
        [marks["colour"].notna(), ~marks["is_synthetic"]]
    ):
        markers = np.where(group["is_estimated"], "s", "o") if is_real else np.full(len(group), "D")
        sizes = area * np.array([_AREAS[it] for it in markers]) * (1 if has_value else 0.36)
        faces = group["colour"].tolist() if has_value else ["white"] * len(group)
        # The white dot of an assumed value is a mark of its own, right after its hole's.
        at = np.repeat(np.arange(len(group)), 1 + group["is_assumed"].to_numpy(int))
        is_dot = np.diff(at, prepend=-1) == 0
        drawn = page.scatter(
            group["x"].to_numpy()[at],
            group["y"].to_numpy()[at],
            sizes[at] * np.where(is_dot, 0.15, 1),
            marker=markers[0],
            facecolors=np.where(is_dot, "white", np.array(faces)[at]),
            edgecolors=INK if has_value else hollow,
            linewidths=np.where(is_dot, 0.2, min(0.4, 0.2 * size_mm)).tolist(),
            **style,
        )
        if len(set(markers)) > 1:  # in one collection, so that the order holds across shapes
            drawn.set_paths([_PATHS[it] for it in markers[at]])


def draw_layer(frame: Frame, data: MapData, number: int, labels: Labels) -> None:
    """Draw the layer in the frame of one panel."""
    shown, region = data.layers[0], data.panels[number].region
    surface = shown.surfaces[number] if shown.surfaces else None
    if surface:
        colours = [shown.layer.colours[shade] for shade in surface.bands]
        frame.draw(surface.bands.values(), facecolors=colours, linewidths=0, alpha=0.8, zorder=1.5)
        if surface.is_synthetic:
            _hatch(frame, surface.bands.values(), colours)
    if data.model:
        draw_model(frame, data, number)
    if region:
        frame.draw([region.geom.boundary], facecolors="none", zorder=3, **OUTLINE)
    marks = _marks(frame, data, number)
    if data.cells is not None:
        marks = marks[marks["is_approximate"]]
        _draw_cells(frame, data, number, labels, marks[["x", "y"]].to_numpy())
    size = _mark_size_mm(marks, frame.box) * (0.6 if data.model else 0.75 if surface else 1)
    size *= 0.6 if shown.layer.name == "cluster" else 1
    draw_marks(
        frame.page, marks[~marks["is_approximate"]], size, hollow=INK if data.model else UNASSESSED
    )
    draw_marks(frame.page, marks[marks["is_approximate"]], 2.6, zorder=7)

    sizes = np.where(marks["colour"].isna(), 0.6 * size, 1.1 * size)
    sizes = np.where(marks["is_approximate"], _RING_MM, sizes)
    labels.keep_off(np.column_stack([marks["x"] - sizes / 2, marks["y"] - sizes / 2, sizes, sizes]))
    if shown.outlines is not None:
        _draw_outlines(frame, shown, shown.outlines[shown.outlines["panel"] == number], labels)
    _name_holes(marks.assign(radius=sizes / 2), labels)


def _name_holes(marks: pd.DataFrame, labels: Labels) -> None:
    """Name a few holes, topmost first. A covered one gets no name: it would seem another's."""
    if len(marks) > _MOST_NAMES:
        marks = marks[marks["is_approximate"]][-_MOST_NAMES:]
    order = [marks["is_approximate"], marks["colour"].notna(), ~marks["is_synthetic"]]
    above: list[Any] = []
    for hole in marks.iloc[np.lexsort(order[::-1])[::-1]].itertuples():
        if all(math.dist((hole.x, hole.y), (top.x, top.y)) > top.radius for top in above):
            labels.beside(hole.x, hole.y, hole.radius, fit(hole.borehole, 6, 32), 6)
        above.append(hole)


def _mark_size_mm(marks: pd.DataFrame, box: Box) -> float:
    """The more of the frame that holes cover, the smaller each. A stack counts as one."""
    counted = marks.dropna(subset="colour") if marks["colour"].notna().any() else marks
    count = len(counted[["x", "y"]].mul(2).round().drop_duplicates())
    crowd = count * 30_000 / (box.width * box.height)
    return min(max(4.4 - 0.92 * math.log10(crowd + 1), 0.7), 2.8)


def _marks(frame: Frame, data: MapData, number: int) -> pd.DataFrame:
    """The panel's holes inside the frame, with the worst class of a ranked layer on top."""
    layer, values = data.layers[0].layer, data.layers[0].values
    holes = data.holes.join(values[["shade", "is_assumed"]])
    holes["is_estimated"] = data.layers[0].is_estimated
    holes = holes[(holes["panel"] == number) & frame.shows(holes["lon"], holes["lat"])]
    if layer.statistic in ("minimum", "maximum", "worst"):
        holes = holes.sort_values("shade", ascending=layer.statistic != "minimum", kind="stable")
    x, y = frame.place(holes["lon"], holes["lat"]).T
    return holes.assign(x=x, y=y, colour=holes["shade"].map(dict(enumerate(layer.colours))))


def _hatch(frame: Frame, shapes: Iterable[shapely.Geometry], faces: Iterable[Any]) -> None:
    """Hatch areas in white or in grey, whichever shows on their colour."""
    areas = [(shape, lightness(face) > 0.72) for shape, face in zip(shapes, faces, strict=True)]
    for on_pale, colour in ((False, "white"), (True, UNASSESSED)):  # a PDF's hatching is opaque
        own = [shape for shape, is_pale in areas if is_pale == on_pale]
        frame.draw(own, facecolors="none", edgecolors=colour, linewidths=0, hatch=HATCH, zorder=2.9)


def _draw_cells(
    frame: Frame, data: MapData, number: int, labels: Labels, rings: np.ndarray
) -> None:
    """The cells with their counts, bar those that have no room or lie under one of ``rings``.

    An assumed value whose bracketed count is not written gets the white dot of a hole instead.
    """
    shown = data.layers[0]
    assert data.cells is not None and shown.cells is not None
    cells = data.cells.join(shown.cells)[data.cells["panel"] == number]
    faces = [
        shown.layer.colours[shade] if shade >= 0 else (UNASSESSED, 0.3) for shade in cells["shade"]
    ]
    frame.draw(cells["geom"], facecolors=faces, edgecolors="white", linewidths=0.3, zorder=2.8)
    is_hatched = cells["is_synthetic"].tolist()
    _hatch(frame, compress(cells["geom"], is_hatched), compress(faces, is_hatched))
    shapes = frame.on_page(cells["geom"])
    corners = np.nan_to_num(shapely.bounds(shapes)).reshape(-1, 4)
    labels.keep_off(np.hstack([corners[:, :2], corners[:, 2:] - corners[:, :2]]))
    dots = []
    for (left, top, right, bottom), face, cell in zip(
        corners, faces, cells.to_dict("records"), strict=True
    ):
        text = count_label(cell["count"], cell["is_assumed"])
        size = min(6.5, (right - left - 0.8) / text_mm(text, 1))
        x, y = (left + right) / 2, (top + bottom) / 2
        is_clear = (np.hypot(*(rings - (x, y)).T) > _RING_MM / 2 + 1.2).all()
        is_whole = frame.box.holds(Box(left, top, right - left, bottom - top))
        if cell["count"] and size >= 4.5 and right - left > 2.5 and is_clear and is_whole:
            style: dict[str, Any] = {
                "color": "white" if lightness(face) < 0.53 else INK,
                "zorder": 4,
            }
            style["path_effects"] = [withStroke(linewidth=1.4, foreground=face)]
            write(frame.page, x, y + 0.36 * size * PT_MM, text, size, align="center", **style)
        elif cell["count"] and cell["is_assumed"] and frame.box.holds(Box(x, y, 0, 0)):
            dots.append((x, y, (min(1.0, 0.35 * (right - left)) / PT_MM) ** 2))
    if dots:
        xs, ys, areas = zip(*dots, strict=True)
        frame.page.scatter(
            xs, ys, areas, "white", edgecolors=INK, lw=0.2, zorder=4, label="assumed cells"
        )


def count_label(count: int, is_assumed: bool) -> str:
    """The number in a cell: in brackets if its value rests mostly on assumed ones."""
    return f"({count})" if is_assumed else str(count)


def _draw_outlines(frame: Frame, shown: LayerData, outlines: pd.DataFrame, labels: Labels) -> None:
    colours = [shown.layer.colours[at] if at >= 0 else UNASSESSED for at in outlines["shade"]]
    opacity = 0.45 if shown.layer.name == "cluster" else 0.12
    faces = [
        (colour, opacity * (shape.area > 0))
        for colour, shape in zip(colours, outlines["geom"], strict=True)
    ]
    frame.draw(outlines["geom"], facecolors=faces, edgecolors=colours, linewidths=0.8, zorder=3)
    for shape, label in zip(frame.on_page(outlines["geom"]), outlines["label"], strict=True):
        if label and not shape.is_empty:
            corners = shapely.get_coordinates(max(shapely.get_parts(shape), key=shapely.area))
            x, y = corners[corners[:, 0].argmax()]
            labels.beside(x, y, 1.2, label, 8, bold=True)
