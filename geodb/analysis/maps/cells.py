"""Cells that gather holes: the JIS X 0410 mesh in Japan, hexagons elsewhere."""

import math

import numpy as np
import pandas as pd
import shapely

from geodb.analysis.maps.classes import classify, summarise
from geodb.analysis.maps.extent import Floats, Plane
from geodb.atlas.japan import MESHES, check_mesh_size, is_in_japan, mesh_code
from geodb.catalog.layers import Layer

_HEXAGONS = [factor * 10**power for power in range(1, 6) for factor in (1, 2, 3, 5)]


def cell_size_for(span_m: float, count: int, is_meshed: bool) -> float:
    """A standard size that gives cells of a few holes each, and not too many to read."""
    across = min(max(math.sqrt(count) / 2, 10), 30)
    sizes = MESHES if is_meshed else _HEXAGONS
    return min(sizes, key=lambda size: abs(math.log(size * across / max(span_m, 1))))


def make_cells(holes: pd.DataFrame, size_m: float) -> tuple[pd.DataFrame, pd.Series]:
    """The cells that hold a hole, and each hole's cell (-1 for an approximate position).

    Real and synthetic holes get separate cells. Where both fall in one, each draws half of it.
    """
    found: list[pd.DataFrame] = []
    cell_of = pd.Series(-1, index=holes.index)
    placed = holes[~holes["is_approximate"]]
    is_meshed = is_in_japan(placed["lon"].to_numpy(), placed["lat"].to_numpy())
    for (panel, is_mesh), group in placed.groupby([placed["panel"], is_meshed]):
        locate = _mesh if is_mesh else _hexagons
        index, cells = locate(group["lon"].to_numpy(), group["lat"].to_numpy(), size_m)
        keys, inverse = np.unique(2 * index + group["is_synthetic"], return_inverse=True)
        cells = cells.iloc[keys // 2].assign(
            panel=panel, is_mesh=is_mesh, is_synthetic=keys % 2 == 1, holes=np.bincount(inverse)
        )
        cell_of[group.index] = inverse + sum(len(earlier) for earlier in found)
        found.append(_halved(cells))
    columns = ["code", "geom", "panel", "is_mesh", "is_synthetic", "holes"]
    return pd.concat(found, ignore_index=True) if found else pd.DataFrame(columns=columns), cell_of


def cell_values(layer: Layer, values: pd.DataFrame, cell_of: pd.Series) -> pd.DataFrame:
    """A row per cell: the layer's statistic of its holes' values, its class, and their count.

    A cell is assumed if half or more of those values are.
    """
    known = values[(cell_of >= 0) & (values["shade"] >= 0)]
    groups = cell_of[known.index]
    cells = pd.DataFrame(index=range(cell_of.max() + 1))
    cells["count"] = groups.value_counts().reindex(cells.index, fill_value=0)
    cells["value"] = summarise(layer, known["value"], groups)
    cells["is_assumed"] = known["is_assumed"].groupby(groups).mean().reindex(cells.index) >= 0.5
    if layer.categories:
        cells["shade"] = summarise(layer, known["shade"], groups).reindex(cells.index).fillna(-1)
    else:
        cells["shade"] = classify(layer, cells["value"].to_numpy())
    return cells.astype({"shade": int})


def _mesh(lon: Floats, lat: Floats, size_m: float) -> tuple[np.ndarray, pd.DataFrame]:
    check_mesh_size(size_m)
    parts = MESHES[int(size_m)]
    # A point on a mesh line belongs to the cell north or east of it, despite rounding.
    steps = np.floor(np.column_stack([lat * 1.5, lon - 100]) * parts + 1e-7).astype(int)
    cells, index = np.unique(steps, axis=0, return_inverse=True)
    south, west = cells[:, 0] / parts / 1.5, cells[:, 1] / parts + 100
    return index.ravel(), pd.DataFrame(
        {
            "code": [mesh_code(row, column, size_m) for row, column in cells.tolist()],
            "geom": shapely.box(west, south, west + 1 / parts, south + 1 / parts / 1.5),
        }
    )


def _hexagons(lon: Floats, lat: Floats, size_m: float) -> tuple[np.ndarray, pd.DataFrame]:
    """Hexagons ``size_m`` across the flats: the nearest centre of two offset rectangular grids."""
    plane = Plane(lon, lat)
    pitch = np.array([size_m, size_m * math.sqrt(3)])
    steps = plane.metres(lon, lat) / pitch
    whole, half = np.round(steps), np.floor(steps) + 0.5
    is_whole = np.hypot(*((steps - whole) * pitch).T) <= np.hypot(*((steps - half) * pitch).T)
    nearest = np.where(is_whole[:, None], whole, half) + 0.0  # no negative zero
    centres, index = np.unique(nearest, axis=0, return_inverse=True)
    angles = np.radians(np.arange(30, 390, 60))
    corners = np.column_stack([np.cos(angles), np.sin(angles)]) * size_m / math.sqrt(3)
    rings = plane.degrees(((centres * pitch)[:, None] + corners).reshape(-1, 2))
    return index.ravel(), pd.DataFrame(
        {"code": "", "geom": shapely.polygons(rings.reshape(-1, 6, 2))}
    )


def _halved(cells: pd.DataFrame) -> pd.DataFrame:
    shapes = cells["geom"].to_numpy().copy()
    for at in np.flatnonzero(cells.index.duplicated(keep=False)):
        west, south, east, north = shapes[at].bounds
        side = east if cells["is_synthetic"].iloc[at] else west
        shapes[at] = shapes[at] & shapely.box(side, south, (west + east) / 2, north)
    return cells.assign(geom=shapes)
