"""Distances on the earth, and grids of cells in degrees, of which Japan's mesh is one."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from geodb.atlas.japan import MESHES
from geodb.catalog.constants import METRES_PER_DEGREE
from geodb.errors import UsageError

MAX_CELLS = 500_000

_SIZES_M = (2, 5, 10, 25, 50, *MESHES)
_RADIUS_M, _SQUARED_ECCENTRICITY = 6_378_137.0, 0.00669437999
_COLUMNS = 2**32


def positions(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Metres from the centre of WGS 84, in which near distances are true anywhere on earth."""
    east, north = np.radians(lon), np.radians(lat)
    normal = _RADIUS_M / np.sqrt(1 - _SQUARED_ECCENTRICITY * np.sin(north) ** 2)
    level, height = normal * np.cos(north), normal * (1 - _SQUARED_ECCENTRICITY) * np.sin(north)
    return np.stack([level * np.cos(east), level * np.sin(east), height], -1)


def ring(lon: np.ndarray, lat: np.ndarray, radius_m: float) -> tuple[np.ndarray, np.ndarray]:
    """Eight points round each point."""
    angles, degrees = np.arange(8) * math.pi / 4, radius_m / METRES_PER_DEGREE
    east = degrees * np.sin(angles) / np.cos(np.radians(lat))[:, None]
    return lon[:, None] + east, lat[:, None] + degrees * np.cos(angles)


@dataclass(frozen=True)
class Grid:
    """Cells counted from longitude and latitude 0. A cell's key is one integer."""

    step_lon_deg: float
    step_lat_deg: float

    @classmethod
    def of(cls, size_m: float, lat: np.ndarray, is_mesh: bool = False) -> Self:
        """The standard mesh of a size, or cells that are square at the median latitude."""
        if is_mesh:
            return cls(1 / MESHES[int(size_m)], 1 / 1.5 / MESHES[int(size_m)])
        step = size_m / METRES_PER_DEGREE
        shrink = max(math.cos(math.radians(round(float(np.median(lat)), 1))), 0.05)
        return cls(180 / max(1, round(180 * shrink / step)), step)

    def keys(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """The cell of each point. One on a line belongs to the cell north or east of it."""
        row = np.floor(lat / self.step_lat_deg + 1e-7).astype(np.int64)
        column = np.floor(((lon + 180) % 360 - 180) / self.step_lon_deg + 1e-7).astype(np.int64)
        return row * _COLUMNS + column + _COLUMNS // 2

    def steps(self, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The row and column of each cell."""
        return keys // _COLUMNS, keys % _COLUMNS - _COLUMNS // 2

    def centres(self, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The longitude and latitude of the middle of each cell."""
        row, column = self.steps(keys)
        return (column + 0.5) * self.step_lon_deg, (row + 0.5) * self.step_lat_deg

    def finer(self, parts: int) -> "Grid":
        """The grid with each side cut into parts."""
        return Grid(self.step_lon_deg / parts, self.step_lat_deg / parts)

    def cover(self, lon: np.ndarray, lat: np.ndarray, reach_m: float) -> np.ndarray:
        """The sorted keys of the cells that hold a point, or have their middle in reach of one."""
        tree, found = KDTree(positions(lon, lat)), np.unique(self.keys(lon, lat))
        edge = found
        while len(edge):
            x, y = self.centres(edge)
            beside = np.unique(
                self.keys(
                    x[:, None] + self.step_lon_deg * np.array([1, -1, 0, 0]),
                    y[:, None] + self.step_lat_deg * np.array([0, 0, 1, -1]),
                )
            )
            edge = beside[found[np.searchsorted(found, beside) % len(found)] != beside]
            edge = edge[tree.query(positions(*self.centres(edge)))[0] <= reach_m]
            found = np.insert(found, np.searchsorted(found, edge), edge)
        return found


def cell_size_m(
    lon: np.ndarray, lat: np.ndarray, reach_m: float, asked_m: float | None, most_m2: float
) -> float:
    """The size asked for, unless it is absurd; else the finest that so many holes deserve."""
    probe_m = reach_m / 3
    area = min(len(Grid.of(probe_m, lat).cover(lon, lat, reach_m)) * probe_m**2, most_m2)

    def finest(cells: float) -> float:
        return next((size for size in _SIZES_M if area / size**2 <= cells), _SIZES_M[-1])

    if asked_m is None:
        return finest(min(max(20 * len(lon), 2000), 100_000))
    if not 1 <= asked_m <= _SIZES_M[-1]:
        raise UsageError(
            f"--cell-size lies from 1 to {_SIZES_M[-1]:,} m, not at {asked_m:g}. "
            f"Here --cell-size {finest(100_000):g} would do."
        )
    if area / asked_m**2 > MAX_CELLS:
        raise UsageError(
            f"cells of {asked_m:g} m over {area / 1e6:,.1f} km² would be about "
            f"{area / asked_m**2:,.0f}, and a model holds {MAX_CELLS:,}. "
            f"Use --cell-size {finest(MAX_CELLS):g} or more, or a smaller --region."
        )
    return asked_m
