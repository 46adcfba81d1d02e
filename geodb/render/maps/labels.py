"""Names on a printed map, each placed where it covers no hole and no other name."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from geodb.atlas import towns
from geodb.render import palette
from geodb.render.maps.frame import Box, Frame
from geodb.render.maps.furniture import HALO
from geodb.render.typeset import PT_MM, text_mm, write
from geodb.text import current_language

_TOWN_SIZE = 6.8
_TOWN_SPACING_MM = 17
_TOWN_SHIFTS_MM = sorted(
    ((x, y) for x in range(-8, 9, 2) for y in np.arange(-4.5, 5, 1.5)), key=lambda to: np.hypot(*to)
)


class Labels:
    """The room left in a frame."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._taken = np.empty((0, 4))

    def keep_off(self, boxes: Iterable[Box] | np.ndarray) -> None:
        """Reserve boxes: left, top, width and height."""
        self._taken = np.vstack([self._taken, np.reshape(list(boxes), (-1, 4))])

    def beside(
        self, x: float, y: float, radius: float, text: str, size: float, **style: Any
    ) -> None:
        """Write on the first free side of a mark, if there is one."""
        across = radius + 0.8 + text_mm(text, size, bold=style.get("bold", False)) / 2
        down = radius + 0.3 + 0.6 * size * PT_MM
        middles = ((x + across, y), (x - across, y), (x, y - down), (x, y + down))
        self._write(middles, text, size, **style)

    def name_towns(self) -> None:
        """The larger towns, well apart. They have no mark, which could be taken for a hole."""
        named = np.empty((0, 2))
        for town in towns.towns_within(self._frame.bounds, current_language(), 150):
            place = self._frame.place([town.lon], [town.lat])[0]
            if (np.hypot(*(named - place).T) > _TOWN_SPACING_MM).all():
                # A town without room still keeps its lesser neighbours from standing for it.
                named = np.vstack([named, place])
                self._write(place + _TOWN_SHIFTS_MM, town.name, _TOWN_SIZE, color=palette.TOWN)

    def _write(self, middles: Iterable[Any], text: str, size: float, **style: Any) -> None:
        width = text_mm(text, size, bold=style.get("bold", False)) + 0.6
        height = 1.2 * size * PT_MM
        left, top, widths, heights = self._taken.T
        for x, y in middles:
            room = Box(x - width / 2, y - height / 2, width, height)
            is_level = (top < room.bottom) & (top + heights > room.top)
            is_covered = is_level & (left < room.right) & (left + widths > room.left)
            if self._frame.box.holds(room) and not is_covered.any():
                style |= {"align": "center", "path_effects": HALO, "zorder": 8}
                write(self._frame.page, x, y + 0.3 * height, text, size, **style)
                return self.keep_off([room])
        return None
