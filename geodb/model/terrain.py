"""What a terrain raster and a map of zones say of the ground, kept on a fine grid."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import shapely

from geodb.catalog.constants import METRES_PER_DEGREE
from geodb.formats.rasters import open_raster
from geodb.model.grid import Grid, ring

_WINDOW = 1024


@dataclass(frozen=True)
class Terrain:
    """Values at the middles of the cells ``keys``: NaN is no level, and -1 no zone."""

    step_deg: np.ndarray
    keys: np.ndarray
    elevation_m: np.ndarray
    zone: np.ndarray

    def zones(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """The number of the zone of each point."""
        return self._at(self.zone, lon, lat, -1)

    def levels(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """The ground level, interpolated between the four nearest values."""
        east, north = self.step_deg
        x, y = (lon / east - 0.5) % 1, (lat / north - 0.5) % 1
        weights = np.stack([(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y], 1) + 1e-9
        corners = self._at(
            self.elevation_m,
            (lon - x * east)[:, None] + east * np.array([0, 1, 0, 1]),
            (lat - y * north)[:, None] + north * np.array([0, 0, 1, 1]),
            np.nan,
        )
        weights *= np.isfinite(corners)
        with np.errstate(invalid="ignore"):
            return np.nansum(weights * corners, 1) / weights.sum(1)

    def relief(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """How far the ground falls and rises round each point, near and far, in metres."""
        here, found = self.levels(lon, lat)[:, None], []
        for steps in (1.5, 6):
            around = ring(lon, lat, steps * self.step_deg[1] * METRES_PER_DEGREE)
            rise = np.nan_to_num(self._at(self.elevation_m, *around, np.nan) - here)
            found += [rise.min(1), rise.mean(1), rise.max(1)]
        return np.stack(found, 1)

    def _at(self, values: np.ndarray, lon: np.ndarray, lat: np.ndarray, blank: float) -> np.ndarray:
        keys = Grid(*self.step_deg).keys(lon, lat)
        at = np.searchsorted(self.keys, keys) % len(self.keys)
        return np.where(self.keys[at] == keys, values[at], blank)


def survey(
    grid: Grid, cells: np.ndarray, dem: Path | None, zones: Mapping[str, shapely.Geometry]
) -> Terrain:
    """Read a raster and zones at several points of each cell. Later zones lie over earlier ones."""
    parts = int(np.clip((2e6 / len(cells)) ** 0.5, 1, 8))
    fine, offsets = grid.finer(parts), (np.arange(parts) + 0.5) / parts - 0.5
    lon, lat = grid.centres(cells)
    keys = np.unique(
        fine.keys(
            lon[:, None, None] + offsets * grid.step_lon_deg,
            lat[:, None, None] + offsets[:, None] * grid.step_lat_deg,
        )
    )
    lon, lat = fine.centres(keys)
    zone = np.full(len(keys), -1, "i2")
    for number, shape in enumerate(zones.values()):
        shapely.prepare(shape)
        zone[shapely.intersects_xy(shape, lon, lat)] = number
    levels = _read_raster(dem, lon, lat) if dem else np.full(len(keys), np.nan, "f4")
    return Terrain(np.array([fine.step_lon_deg, fine.step_lat_deg]), keys, levels, zone)


def _read_raster(path: Path, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """The first band at these points, a window at a time, so that a raster may be of any size."""
    levels = np.full(len(lon), np.nan, "f4")
    with open_raster(path, "--dem") as raster:
        move = pyproj.Transformer.from_crs(4326, raster.crs.to_wkt(), always_xy=True)
        (x, y), to = move.transform(lon, lat), ~raster.transform
        column, row = to.a * x + to.b * y + to.c, to.d * x + to.e * y + to.f
        is_inside = (column >= 0) & (column < raster.width) & (row >= 0) & (row < raster.height)
        pixels = pd.DataFrame({"row": row, "column": column})[is_inside].astype(int)
        for _, part in pixels.groupby([pixels[name] // _WINDOW for name in pixels]):
            first = part.min()
            window = tuple(zip(first, part.max() + 1, strict=True))
            found = raster.read(1, window=window, masked=True)[tuple((part - first).to_numpy().T)]
            found = found.astype("f4").filled(np.nan)
            levels[part.index] = found * raster.scales[0] + raster.offsets[0]
    # A blank such as -9999 is often not declared.
    return np.where((levels > -9000) & (levels < 9000), levels, np.nan)
