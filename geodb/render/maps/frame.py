"""A map frame on paper: where a longitude and latitude fall, and shapes drawn inside it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle
from matplotlib.path import Path
from numpy.typing import ArrayLike

from geodb.analysis.maps.background import Background
from geodb.analysis.maps.extent import Bounds, Floats
from geodb.atlas import coast
from geodb.render import palette

_RADIUS_M, _ECCENTRICITY = 6_378_137.0, 0.0818191908426215  # WGS 84
_ROUND_SCALES = (1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 7.5, 8, 9, 10)


class Box(NamedTuple):
    """A rectangle in millimetres from the top left corner of the page."""

    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def holds(self, other: "Box") -> bool:
        is_level = self.top <= other.top and other.bottom <= self.bottom
        return is_level and self.left <= other.left and other.right <= self.right

    def patch(self, **style: Any) -> Rectangle:
        return Rectangle((self.left, self.top), self.width, self.height, **style)


def mercator(lon: ArrayLike, lat: ArrayLike) -> Floats:
    """An array of x and y in metres on EPSG:3395. Longitudes may run past 180°."""
    sine = np.sin(np.radians(np.clip(lat, -85, 85)))
    y = np.arctanh(sine) - _ECCENTRICITY * np.arctanh(_ECCENTRICITY * sine)
    return _RADIUS_M * np.column_stack([np.radians(lon), y])


def _latitude(y_m: Any) -> Any:
    sine = 0.0
    for _ in range(8):
        sine = np.tanh(y_m / _RADIUS_M + _ECCENTRICITY * np.arctanh(_ECCENTRICITY * sine))
    return np.degrees(np.arcsin(sine)).tolist()


def _stretch(y_m: float) -> float:
    """How many Mercator metres stand for one on the ground."""
    angle = math.radians(_latitude(y_m))
    return math.sqrt(1 - (_ECCENTRICITY * math.sin(angle)) ** 2) / math.cos(angle)


def fitting_scale(bounds: Bounds, box: Box, margin_mm: float = 7) -> int:
    """The largest round scale, as its denominator, at which a box holds these bounds."""
    low, high = mercator(bounds[::2], bounds[1::2])
    room = np.maximum(np.array([box.width, box.height]) - 2 * margin_mm, 1)
    least = 1000 * max((high - low) / room) / _stretch((low[1] + high[1]) / 2)
    power = 10 ** math.floor(math.log10(least))
    return round(next(factor * power for factor in _ROUND_SCALES if factor * power >= least))


@dataclass
class Frame:
    """The middle of ``around`` in ``box``, at a ``scale`` that is true at that latitude."""

    page: Axes
    box: Box
    around: Bounds
    scale: int

    def __post_init__(self) -> None:
        self._middle = mercator(self.around[::2], self.around[1::2]).mean(axis=0)
        self._metres_per_mm = self.scale / 1000 * _stretch(self._middle[1])
        self.latitude = _latitude(self._middle[1])
        half = np.array([self.box.width, self.box.height]) / 2 * self._metres_per_mm
        (west, south), (east, north) = self._middle - half, self._middle + half
        self.bounds: Bounds = (
            math.degrees(west / _RADIUS_M),
            _latitude(south),
            math.degrees(east / _RADIUS_M),
            _latitude(north),
        )
        self.clip = self.box.patch(transform=self.page.transData)

    def place(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        """An array of x and y on the page."""
        offset = (mercator(lon, lat) - self._middle) / self._metres_per_mm * (1, -1)
        return (
            offset + np.array([self.box.left + self.box.right, self.box.top + self.box.bottom]) / 2
        )

    def degrees(self, points: Floats) -> Floats:
        """The longitude and latitude of points on the page."""
        middle = np.array([self.box.left + self.box.right, self.box.top + self.box.bottom]) / 2
        x, y = (self._middle + (points - middle) * (1, -1) * self._metres_per_mm).T
        return np.column_stack([np.degrees(x / _RADIUS_M), _latitude(y)])

    def shows(self, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        """Which points are inside the frame."""
        x, y = self.place(lon, lat).T
        box = self.box
        return (x >= box.left) & (x <= box.right) & (y >= box.top) & (y <= box.bottom)

    def on_page(self, shapes: Iterable[shapely.Geometry]) -> np.ndarray:
        """Shapes in millimetres, without the detail that no printer would show."""
        moved = shapely.transform(np.array(list(shapes), object), lambda xy: self.place(*xy.T))
        return shapely.simplify(moved, 0.03, preserve_topology=False)

    def draw(self, shapes: Iterable[shapely.Geometry], **style: Any) -> None:
        """Polygons or lines in degrees. Colours may be given for each."""
        paths = [_path(shape) for shape in self.on_page(shapes)]
        drawn = PathCollection(paths, transform=self.page.transData, joinstyle="round", **style)
        self.page.add_collection(drawn, autolim=False).set_clip_path(self.clip)

    def draw_background(self, background: Background) -> None:
        """The user's pictures under the layer, and lines over it."""
        side = min(round(max(self.box.width, self.box.height) / 25.4 * 300), 3500)
        for pixels, bounds in background.pictures(self.bounds, "EPSG:3395", side):
            (left, bottom), (right, top) = self.place(bounds[::2], bounds[1::2])
            image = AxesImage(self.page, extent=(left, right, bottom, top), zorder=1.2)
            image.set(data=pixels, interpolation="none")
            self.page.add_image(image).set_clip_path(self.clip)
        lines = background.lines(self.bounds)
        self.draw(
            lines, facecolors="none", edgecolors=palette.OWN_LINES, linewidths=0.3, zorder=2.95
        )

    def draw_coast(self, line_width: float = 0.45) -> None:
        """Sea, land, lakes, rivers and borders."""
        west, south, east, north = self.bounds
        pad = 0.03 * max(east - west, north - south)
        shore = coast.coast_within(
            (west - pad, south - pad, east + pad, north + pad),
            (east - west) * 200 / self.box.width,
        )
        self.page.add_patch(self.box.patch(facecolor=palette.SEA, linewidth=0))
        self.draw(shore.land, facecolors=palette.LAND, linewidths=0)
        self.draw(shore.rivers, facecolors="none", edgecolors=palette.RIVER, linewidths=0.55)
        self.draw(shore.waters, facecolors=palette.SEA, linewidths=0)
        self.draw(shore.isles, facecolors=palette.LAND, linewidths=0)
        # The shore lies over a surface or cells.
        shores = [*shore.land, *shore.waters, *shore.isles]
        self.draw(
            shores, facecolors="none", edgecolors=palette.SHORE, linewidths=line_width, zorder=2.7
        )
        self.draw(
            shore.borders, facecolors="none", edgecolors=palette.BORDER, linewidths=line_width
        )


def _path(shape: shapely.Geometry) -> Path:
    """One path of all the parts. Holes run against their shells, so that they stay empty."""
    pieces = []
    for part in shapely.get_parts(shapely.get_parts(shape)):
        if isinstance(part, shapely.Polygon) and not part.is_empty:
            rings = shapely.get_rings(shapely.geometry.polygon.orient(part))
            pieces += [Path(shapely.get_coordinates(ring), closed=True) for ring in rings]
        elif isinstance(part, shapely.LineString):
            pieces.append(Path(shapely.get_coordinates(part)))
    return Path.make_compound_path(*pieces)
