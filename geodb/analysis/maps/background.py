"""The user's own background: georeferenced pictures or terrain, and lines from GIS files."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely

from geodb.atlas import Bounds
from geodb.errors import GeodbError
from geodb.formats.rasters import open_raster

_VECTORS = (".gpkg", ".geojson", ".json", ".shp", ".zip")
_LUMA = (0.299, 0.587, 0.114)


class Picture(NamedTuple):
    """Rows of RGBA pixels from north to south, and the degrees that they fill."""

    pixels: np.ndarray
    bounds: Bounds


class Background:
    """Files of which each shows on some frame. ``is_grey`` leaves all colour to the layer."""

    def __init__(self, names: Iterable[str], frames: list[Bounds], *, is_grey: bool) -> None:
        self.paths = [Path(name).expanduser() for name in names]
        self._is_grey = is_grey
        self._lines = {it: _lines(it) for it in self.paths if it.suffix.lower() in _VECTORS}
        self._rasters = {it: _extent(it) for it in self.paths if it not in self._lines}
        shown = shapely.union_all([shapely.box(*bounds) for bounds in frames])
        for path, shapes in (self._lines | self._rasters).items():
            if not shapely.box(*shapely.total_bounds(shapes)).intersects(shown):
                raise GeodbError(f"the background {path} lies off the map. Check its area and CRS.")

    @property
    def has_pictures(self) -> bool:
        """Whether any file is a raster."""
        return bool(self._rasters)

    def lines(self, bounds: Bounds) -> np.ndarray:
        """The lines and the edges of polygons within some degrees."""
        every = np.concatenate([np.empty(0, object), *self._lines.values()])
        cut = shapely.clip_by_rect(every, *bounds)
        return np.asarray(shapely.simplify(cut[~shapely.is_empty(cut)], np.ptp(bounds[::2]) / 4e4))

    def pictures(self, bounds: Bounds, crs: str, side: int) -> list[Picture]:
        """Each raster's part of some degrees, on a Mercator projection and up to ``side`` long."""
        parts = {path: extent & shapely.box(*bounds) for path, extent in self._rasters.items()}
        return [
            Picture(self._pixels(path, part.bounds, crs, side), part.bounds)
            for path, part in parts.items()
            if part.area > 0
        ]

    def _pixels(self, path: Path, bounds: Bounds, crs: str, side: int) -> np.ndarray:
        from rasterio import Affine
        from rasterio.enums import ColorInterp, Resampling
        from rasterio.vrt import WarpedVRT

        move = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
        (left, right), (bottom, top) = move.transform(bounds[::2], bounds[1::2])
        spans = np.array([right - left, top - bottom])
        with open_raster(path, "--background") as raster:
            side = min(side, 3 * max(raster.shape))
            width, height = np.maximum(side * spans / spans.max(), 2).astype(int).tolist()
            is_indexed = raster.colorinterp[0] == ColorInterp.palette
            with WarpedVRT(
                raster,
                crs=crs,
                transform=Affine(spans[0] / width, 0, left, 0, -spans[1] / height, top),
                width=width,
                height=height,
                resampling=Resampling.nearest if is_indexed else Resampling.bilinear,
                add_alpha=raster.nodata is None and ColorInterp.alpha not in raster.colorinterp,
            ) as warped:
                bands = warped.read([1, 2, 3] if raster.count >= 3 else [1]).transpose(1, 2, 0)
                is_seen = warped.read_masks(1) > 0
                if ColorInterp.alpha in warped.colorinterp:
                    is_seen &= warped.read(warped.colorinterp.index(ColorInterp.alpha) + 1) > 0
            if is_indexed:
                table = raster.colormap(1)
                bands = np.array([table[at][:3] for at in sorted(table)], "u1")[bands[..., 0]]
        # A float, as NumPy 2.0 can crash comparing bytes with a negative integer.
        is_seen &= np.isfinite(bands).all(2) & (bands > -9000.0).all(2)
        colours = _colours(bands, is_seen, spans[0] / width)
        if self._is_grey:
            colours = 70 + 185 / 255 * (colours @ _LUMA)[..., None].repeat(3, 2)
        return np.dstack([colours, 255 * is_seen]).round().astype("u1")


def _colours(bands: np.ndarray, is_seen: np.ndarray, pixel_m: float) -> np.ndarray:
    """Red, green and blue. One band that is not of bytes is terrain, and is lit from the NW."""
    if bands.dtype != np.uint8 and bands.shape[2] == 1:
        south, east = np.gradient(np.where(is_seen, bands[..., 0], np.nan), pixel_m)
        bands = (225 + 110 * np.tanh(2 * np.nan_to_num(south + east)))[..., None]
    elif bands.dtype != np.uint8 and is_seen.any():
        bands = np.interp(np.nan_to_num(bands), np.quantile(bands[is_seen], (0.02, 0.98)), (0, 255))
    return np.broadcast_to(np.nan_to_num(bands).clip(0, 255), (*is_seen.shape, 3))


def _extent(path: Path) -> Any:
    with open_raster(path, "--background") as raster:
        move = pyproj.Transformer.from_crs(raster.crs.to_wkt(), 4326, always_xy=True)
        return shapely.box(*move.transform_bounds(*raster.bounds))


def _lines(path: Path) -> np.ndarray:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    if not path.is_file():
        raise GeodbError(f"there is no file {path}.")
    found = [np.empty(0, object)]
    try:
        with warnings.catch_warnings(action="ignore"):
            for name in (name for name, kind in pyogrio.list_layers(path.resolve()) if kind):
                shapes = pyogrio.read_dataframe(path.resolve(), layer=name, columns=[]).geometry
                if not shapes.crs or shapes.crs.name.startswith("Undefined"):
                    raise GeodbError(f"{path} states no CRS. Assign it in your GIS, and save it.")
                found.append(shapely.get_parts(shapes.to_crs(4326).force_2d().to_numpy()))
    except (DataSourceError, DataLayerError, ValueError, pyproj.exceptions.ProjError) as error:
        reason = str(error).partition(";")[0].rstrip(".")
        raise GeodbError(f"cannot read {path}: {reason}. Save it again from your GIS.") from None
    parts = np.concatenate(found)
    kinds = shapely.get_type_id(parts)
    lines = np.concatenate([parts[kinds == 1], shapely.boundary(parts[kinds == 3])])
    if not len(lines):
        raise GeodbError(f"the background {path} holds no line or polygon.")
    return lines
