"""Opening a user's georeferenced raster."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyproj

from geodb.errors import GeodbError

# Only formats that hold their own pixels: a virtual raster could name any file or address.
_DRIVERS = (
    *("GTiff", "AAIGrid", "HFA", "EHdr", "SRTMHGT", "USGSDEM", "XYZ", "GPKG", "netCDF"),
    *("PNG", "JPEG", "MBTiles"),
)


@contextmanager
def open_raster(path: Path, flag: str) -> Iterator[Any]:
    """The raster that the option ``flag`` names. A fault in reading it is a `GeodbError`."""
    try:
        import rasterio
    except ImportError:
        raise GeodbError(f"{flag} needs rasterio. Run: pip install 'geodb[raster]'") from None
    if not path.is_file():
        raise GeodbError(f"there is no file {path}.")
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(),
            rasterio.DatasetReader(path.resolve().as_posix(), driver=list(_DRIVERS)) as raster,
        ):
            if not raster.crs or not raster.count:
                raise GeodbError(f"{path} states no CRS. Assign it in your GIS, and save it again.")
            yield raster
    except (rasterio.errors.RasterioError, pyproj.exceptions.ProjError) as error:
        raise GeodbError(f"cannot read {path}: {error} Save it as a GeoTIFF.") from None
