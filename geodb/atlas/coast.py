"""Coastlines, lakes, rivers and borders from GSHHG (Wessel and Smith 1996), at five details."""

import functools
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from geodb.atlas import Bounds

FILE = Path(__file__).with_name("gshhg.zip")
WORLD: Bounds = (-180, -85, 180, 85)
RIVERS_BELOW_DEG = 8
_LAKE_LEVELS = (2, 4)
_INDEX = ("level", "area", "block", "count", "west", "south", "east", "north")


class Detail(NamedTuple):
    """One of GSHHG's resolutions: the views that it serves, and the step of its coordinates."""

    code: str
    least_span_deg: float
    step_deg: float


DETAILS = (
    Detail("c", 200, 2e-2),
    Detail("l", 45, 5e-3),
    Detail("i", 9, 3e-3),
    Detail("h", 2.5, 1e-3),
    Detail("f", 0, 2e-4),
)


@dataclass(frozen=True)
class Coast:
    """Arrays of shapes cut to ``bounds``. ``waters`` lie on ``land``, and ``isles`` in those."""

    bounds: Bounds
    land: np.ndarray
    waters: np.ndarray
    isles: np.ndarray
    rivers: np.ndarray
    borders: np.ndarray


def coast_within(bounds: Bounds, span: float | None = None) -> Coast:
    """The shapes in a box, in the detail that suits a view ``span`` degrees across."""
    west, south, east, north = bounds
    span = span or max(east - west, north - south)
    detail = next(detail for detail in DETAILS if span >= detail.least_span_deg)
    shores, levels = _cut("gshhs", detail, bounds, smallest_area_km2(span))
    return Coast(
        bounds,
        land=shores[np.isin(levels, (1, 5))],
        waters=shores[np.isin(levels, _LAKE_LEVELS)],
        isles=shores[levels == 3],
        rivers=_cut("rivers", detail, bounds)[0] if span < RIVERS_BELOW_DEG else shores[:0],
        borders=_cut("countries", detail, bounds)[0],
    )


def is_land(lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
    """Whether each point is neither at sea nor on a lake, by the fullest detail.

    The shore can be some hundreds of metres out, and lacks recent reclamation.

    >>> is_land([135.5, 135.2, 136.1], [34.7, 34.5, 35.3]).tolist()  # Osaka, its bay, Lake Biwa
    [True, False, False]
    """
    x, y = np.asarray(lon, float), np.asarray(lat, float)
    level = np.zeros(x.shape, int)
    if x.size:
        bounds = (x.min() - 0.01, y.min() - 0.01, x.max() + 0.01, y.max() + 0.01)
        shores, levels = _cut("gshhs", DETAILS[-1], bounds)
        shore, point = shapely.STRtree(shapely.points(x, y)).query(shores, "intersects")
        np.maximum.at(level, point, levels[shore])
    return level % 2 == 1


def smallest_area_km2(span: float) -> float:
    """The smallest island or lake worth drawing in a view ``span`` degrees across."""
    return (span / 8) ** 2


def _cut(
    kind: str, detail: Detail, bounds: Bounds, smallest_km2: float = 0
) -> tuple[np.ndarray, np.ndarray]:
    """The pieces of a data set inside a box, and the level of each."""
    index = _index(kind, detail)
    west, south, east, north = bounds
    is_area = kind == "gshhs"
    near = index[
        (index["north"] >= south) & (index["south"] <= north) & (index["area"] >= smallest_km2)
    ]
    shapes, levels = [], []
    # A view astride the 180th meridian also needs the shapes a turn to the east or west.
    for turn in (0, *([360] if east > 180 else []), *([-360] if west < -180 else [])):
        box = (west - turn, south, east - turn, north)
        wanted = near[(near["east"] >= box[0]) & (near["west"] <= box[2])]
        for level, block, start, count in wanted[["level", "block", "start", "count"]].to_numpy():
            line = _points(kind, detail, block)[start : start + count]
            line = _thinned(line, box) if count > 500 else line
            if len(line) >= (4 if is_area else 2):
                make = shapely.polygons if is_area else shapely.linestrings
                shapes.append(make(line + np.array([turn, 0.0])))
                levels.append(level)
    parts, origin = shapely.get_parts(_clipped(np.array(shapes, object), bounds), return_index=True)
    is_kept = ~shapely.is_empty(parts)
    return parts[is_kept], np.array(levels, int)[origin[is_kept]]


def _thinned(line: np.ndarray, bounds: Bounds) -> np.ndarray:
    """A line without the inner points of each run beyond one side of a box: most of a continent."""
    west, south, east, north = bounds
    x, y = line.T
    side = np.zeros(len(line), np.uint8)
    for bit, is_beyond in enumerate((x < west, x > east, y < south, y > north)):
        side |= is_beyond.view(np.uint8) << bit
    is_kept = np.ones(len(line), bool)
    is_kept[1:-1] = (side[1:-1] == 0) | (side[1:-1] != side[:-2]) | (side[1:-1] != side[2:])
    return line[is_kept]


def _clipped(shapes: np.ndarray, bounds: Bounds) -> np.ndarray:
    """A thinned shore may cross itself, and the quick way would then swap its land and sea."""
    is_valid, clipped = shapely.is_valid(shapes), shapes.copy()
    clipped[is_valid] = shapely.clip_by_rect(shapes[is_valid], *bounds)
    for at in np.flatnonzero(~is_valid):
        parts = shapely.get_parts(shapely.make_valid(shapes[at]).intersection(shapely.box(*bounds)))
        clipped[at] = shapely.MultiPolygon([part for part in parts if part.area > 0])
    return clipped


@functools.cache
def _index(kind: str, detail: Detail) -> pd.DataFrame:
    """A row per shape: its level, area in km² and box, and where its points are."""
    index = pd.DataFrame(_table(f"{kind}/{detail.code}/index", len(_INDEX)), columns=_INDEX)
    return index.assign(
        area=10 ** (index["area"] / 20),
        start=index.groupby("block")["count"].cumsum() - index["count"],
        **{side: index[side] / 10 for side in _INDEX[-4:]},
    )


@functools.lru_cache(64)
def _points(kind: str, detail: Detail, block: int) -> np.ndarray:
    return _table(f"{kind}/{detail.code}/{block}", 2).cumsum(axis=0) * detail.step_deg


def _table(name: str, columns: int) -> np.ndarray:
    """Whole numbers that were stored zigzag-coded, each byte of each column in a run of its own."""
    with zipfile.ZipFile(FILE) as archive:
        runs = np.frombuffer(archive.read(name), np.uint8).reshape(4 * columns, -1)
    unsigned = np.ascontiguousarray(runs.T).view("<i4")
    return np.asarray((unsigned >> 1) ^ -(unsigned & 1))
