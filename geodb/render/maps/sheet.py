"""A map on an A4 or A3 sheet: heading, frames, legend, locator and a foot of notes."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg

from geodb.analysis.maps.data import MapData
from geodb.render.maps import furniture
from geodb.render.maps.captions import Captions
from geodb.render.maps.frame import Box, Frame, fitting_scale
from geodb.render.maps.labels import Labels
from geodb.render.maps.legend import Legend
from geodb.render.maps.model_captions import END_NAMES, captions_for
from geodb.render.maps.model_cells import draw_model, draw_warnings
from geodb.render.maps.symbols import draw_layer
from geodb.render.palette import ACCENT, GRID, INK, MUTED, SYNTHETIC
from geodb.render.style import MM, StyledFigure, figure_style, page_size
from geodb.render.typeset import fit, line_mm, text_mm, wrap, write
from geodb.text import sentences, tr

_MARGIN_MM = 12
_COLUMN_MM, _WIDE_COLUMN_MM = 62, 92
_GUTTER_MM = 6
_LABELS_MM = 4  # left of a frame, for its latitudes
_BELOW_FRAME_MM = 10  # for its longitudes and scale bar
_LOCATOR_MM = (28, 50)
_FOOT = 6.5
_RANGE_SHARE = 0.28
# Regions whose sizes differ by less than this are drawn at one scale.
_LIKE_SIZES = 3


class MapSheet(StyledFigure):
    """A printed map. ``notices`` are the sentences in which it says what it leaves out."""

    notices: list[str]


def print_map(data: MapData) -> MapSheet:
    """The first layer of a map on the paper that its definition asks for."""
    captions, is_landscape = captions_for(data), data.spec.orientation == "landscape"
    size = page_size(data.spec.paper, landscape=is_landscape)
    width, height = (side / MM for side in size)
    with figure_style():
        sheet = MapSheet(figsize=size)
        FigureCanvasAgg(sheet)
        page = sheet.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        page.set_axis_off()
        inner = Box(_MARGIN_MM, _MARGIN_MM, width - 2 * _MARGIN_MM, height - 2 * _MARGIN_MM)
        top = _draw_heading(page, inner, captions)
        # The foot is measured with every stray in it; a frame may then turn out to hold some.
        bottom = inner.bottom - _foot_mm(_foot(captions, captions.notices(), inner))
        body = Box(inner.left, top, inner.width, bottom - top - 2)
        beside = _draw_column if is_landscape else _draw_band
        room, locator = beside(page, body, captions)
        if warnings := captions.warnings(data.layers[0]):
            face = room._replace(left=room.left + _LABELS_MM, width=room.width - _LABELS_MM)
            banner = draw_warnings(page, face, warnings) + 2 * (len(data.panels) > 1)
            room = room._replace(top=room.top + banner, height=room.height - banner)
        frames = _frames(page, _draw_range(page, room, data), data)
        for number, frame in enumerate(frames):
            _draw_frame(frame, number, captions)
        furniture.draw_locator(page, locator, frames)
        sheet.notices = captions.notices(_outside(data, frames))
        _draw_foot(page, inner.left, bottom, inner.right, _foot(captions, sheet.notices, inner))
    return sheet


def _draw_heading(page: Axes, inner: Box, captions: Captions) -> float:
    """The title, what the map covers and any warning. Returns where the body starts."""
    y, title = inner.top - 2, captions.title()
    size = 16 if text_mm(title, 16, bold=True) <= inner.width else 12.5
    for line in wrap(title, size, inner.width, bold=True, most_lines=2):
        y += line_mm(size) * 0.85
        write(page, inner.left, y, line, size, bold=True)
    y += 1.2
    for line in wrap(captions.subtitle(), 9, inner.width, most_lines=2):
        y += line_mm(9)
        write(page, inner.left, y, line, 9, color=MUTED)
    if notice := captions.synthetic_notice():
        used = text_mm(captions.subtitle(), 9) + text_mm(notice, 7, bold=True)
        if used + 8 < inner.width:
            write(page, inner.right, y, notice, 7, align="right", bold=True, color=SYNTHETIC)
        else:
            y += line_mm(9)
            write(page, inner.left, y, notice, 7, bold=True, color=SYNTHETIC)
    page.plot(
        [inner.left, inner.right], [y + 2.8] * 2, color=ACCENT, linewidth=1.1, solid_capstyle="butt"
    )
    return y + 7


def _draw_column(page: Axes, body: Box, captions: Captions) -> tuple[Box, Box]:
    """The legend right of the frames. Returns the room for the frames and for the locator."""
    bottom = body.bottom - _BELOW_FRAME_MM
    for width in (_COLUMN_MM, _WIDE_COLUMN_MM):
        legend, left = Legend(captions, width), body.right - width
        spare = bottom - body.top - legend.key_mm - 6
        if spare - legend.classes_mm >= _LOCATOR_MM[0]:
            break
    locator_mm = float(np.clip(spare - legend.classes_mm, *_LOCATOR_MM))
    y = legend.draw_classes(page, left, body.top, spare - locator_mm)
    legend.draw_key(page, left, y + 2.5)
    return (
        body._replace(width=body.width - width - _GUTTER_MM),
        Box(left, bottom - locator_mm, width, locator_mm),
    )


def _draw_band(page: Axes, body: Box, captions: Captions) -> tuple[Box, Box]:
    """The legend below the frames. Returns the room for the frames and for the locator."""
    side, left = 46, body.left + _LABELS_MM
    legend = Legend(captions, _COLUMN_MM)
    height = max(legend.classes_mm, legend.key_mm + 9, 42)
    if is_wordy := legend.classes_mm > 56:  # then the key goes under it, and not beside it
        legend = Legend(captions, body.right - left - side - _GUTTER_MM)
        height = float(np.clip(legend.classes_mm + legend.key_mm, 42, 0.3 * body.height))
    top = body.bottom - height - 1
    end = legend.draw_classes(page, left, top, height - legend.key_mm * is_wordy)
    legend.draw_key(
        page, *((left, end) if is_wordy else (left + _COLUMN_MM + _GUTTER_MM, top + 8.5))
    )
    return (
        body._replace(height=body.height - height - 4),
        Box(body.right - side, top, side, min(height, side)),
    )


def _draw_range(page: Axes, room: Box, data: MapData) -> Box:
    """Small maps of the two ends of a model's band. Returns the room that is left."""
    modelled, bounds = data.layers[0].modelled, data.panels[0].bounds
    if not modelled or not modelled.layer.has_band or modelled.is_empty or len(data.panels) > 1:
        return room
    left, width, height = room.left + _LABELS_MM, room.width - _LABELS_MM, room.height
    if width > height:
        side, half = _RANGE_SHARE * width, (height - _BELOW_FRAME_MM) / 2
        boxes = [Box(room.right - side, room.top + at * half, side, half) for at in (0, 1)]
        room = room._replace(width=room.width - side)
    else:
        side = _RANGE_SHARE * height
        boxes = [Box(left + at * width / 2, room.bottom - side, width / 2, side) for at in (0, 1)]
        room = room._replace(height=height - side)
    corner = Box(left, room.top, text_mm(tr(END_NAMES["value"]), 7, bold=True) + 4, 5)
    _name_end(page, corner, "value", corner)
    for end, box in zip(("low", "high"), boxes, strict=True):
        below = box._replace(top=box.top + 5, height=box.height - 5)
        frame = Frame(page, below, bounds, fitting_scale(bounds, below, 0.5))
        frame.draw_coast(line_width=0.25)
        draw_model(frame, data, 0, end)
        _name_end(page, box._replace(height=5), end, box)
    return room


def _name_end(page: Axes, label: Box, end: str, border: Box) -> None:
    top = furniture.ON_TOP
    page.add_patch(label.patch(facecolor="white", linewidth=0, zorder=top))
    page.add_patch(border.patch(fill=False, edgecolor=INK, linewidth=0.7, zorder=top))
    write(page, label.left + 2, label.top + 3.5, tr(END_NAMES[end]), 7, bold=True, zorder=top)


def _frames(page: Axes, room: Box, data: MapData) -> list[Frame]:
    count = len(data.panels)
    columns = 2 if count == 4 else count if room.width > 1.1 * room.height else 1
    rows, name_mm = math.ceil(count / columns), 5 * (count > 1)
    width, height = (room.width + 3) / columns, room.height / rows
    boxes = [
        Box(
            room.left + number % columns * width + _LABELS_MM,
            room.top + number // columns * height + name_mm,
            width - _LABELS_MM - 3,
            height - name_mm - _BELOW_FRAME_MM,
        )
        for number in range(count)
    ]
    margin = min(2 if data.model else 7, boxes[0].width / 25)
    scales = [fitting_scale(panel.bounds, boxes[0], margin) for panel in data.panels]
    if max(scales) <= _LIKE_SIZES * min(scales):
        scales = [max(scales)] * count
    return [
        Frame(page, box, panel.bounds, scale)
        for box, panel, scale in zip(boxes, data.panels, scales, strict=True)
    ]


def _draw_frame(frame: Frame, number: int, captions: Captions) -> None:
    data, box = captions.data, frame.box
    frame.draw_coast()
    if data.background:
        frame.draw_background(data.background)
    furniture.draw_graticule(frame)
    holes = data.holes[data.holes["panel"] == number]
    labels = Labels(frame)
    labels.keep_off([Box(box.left, box.top, 20, 5)] * bool(data.model))
    labels.keep_off([furniture.draw_north_arrow(frame, frame.place(holes["lon"], holes["lat"]))])
    draw_layer(frame, data, number, labels)
    labels.name_towns()
    if len(data.panels) > 1 and (region := data.panels[number].region):
        name = fit(f"({'abcd'[number]}) {region.name}", 9, box.width, bold=True)
        write(frame.page, box.left, box.top - 2, name, 9, bold=True)
    y = box.bottom + 6
    end = furniture.draw_scale_bar(frame, box.left + 2.5, y, min(50, box.width * 0.3))
    latitude = f"{abs(frame.latitude):.1f}°{'NS'[frame.latitude < 0]}"
    paper = data.spec.paper.upper()
    scale = tr(
        "1:{scale:,} on {paper}, at {latitude}", scale=frame.scale, paper=paper, latitude=latitude
    )
    if text_mm(scale, 6) > box.right - end - 2:
        scale = f"1:{frame.scale:,} ({paper})"
    write(frame.page, box.right, y + 1.4, scale, 6, align="right", color=MUTED)


def _outside(data: MapData, frames: list[Frame]) -> pd.DataFrame:
    holes = data.holes
    shown = np.array([frame.shows(holes["lon"], holes["lat"]) for frame in frames])
    return holes[~shown[holes["panel"], np.arange(len(holes))]]


def _foot(captions: Captions, notices: list[str], inner: Box) -> dict[str, list[str]]:
    """The lines under each heading of the foot."""
    shown = captions.data.layers[0]
    method = [captions.method(shown), captions.cells(shown), *captions.surfaces(shown)]
    texts = {
        tr("Method"): sentences(*method),
        tr("Notes"): sentences(*notices),
        tr("CRS"): tr("WGS 84 / World Mercator (EPSG:3395). Grid north is true north."),
        tr("map|Data"): captions.credit(),
    }
    return {
        heading: wrap(text, _FOOT, inner.width - 13, most_lines=12)
        for heading, text in texts.items()
        if text
    }


def _foot_mm(foot: dict[str, list[str]]) -> float:
    return 1 + sum(len(lines) * line_mm(_FOOT) + 0.4 for lines in foot.values())


def _draw_foot(page: Axes, left: float, y: float, right: float, foot: dict[str, list[str]]) -> None:
    page.plot([left, right], [y, y], color=GRID, linewidth=0.7)
    y += 0.6
    for heading, lines in foot.items():
        write(page, left, y + line_mm(_FOOT), heading, _FOOT, bold=True, color=MUTED)
        for line in lines:
            y += line_mm(_FOOT)
            write(page, left + 13, y, line, _FOOT, color=INK)
        y += 0.4
