"""Outlines on WGS 84 from a GIS file or a bounding box. A CRS is never guessed."""

import math
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from geodb.errors import GeodbError, UsageError
from geodb.formats.coordinates import AREA_MARGIN_DEG
from geodb.formats.crs import WGS84, Crs, candidates, resolve_crs

_SUFFIXES = (".gpkg", ".geojson", ".json", ".shp", ".zip")
#: A straight side on a grid is a curve in degrees, so it is cut into pieces this long.
_SIDE_M = 250


def box_outline(bbox: Sequence[float], crs: str | None = None) -> shapely.MultiPolygon:
    """The outline of west, south, east and north, in degrees unless ``crs`` says otherwise."""
    if len(bbox) != 4 or not all(map(math.isfinite, bbox)):
        raise UsageError("a bounding box is four numbers: west, south, east, north.")
    west, south, east, north = bbox
    if west >= east or south >= north:
        raise UsageError(
            f"the box {west:g}, {south:g}, {east:g}, {north:g} is empty or inside out. "
            "Give west, south, east, north, in that order."
        )
    try:
        return shape_outline(shapely.box(west, south, east, north), crs, "the box")
    except GeodbError as error:
        raise UsageError(f"{error} The order is west, south, east, north.") from None


def shape_outline(shape: shapely.Geometry, crs: str | None, source: str) -> shapely.MultiPolygon:
    """The polygons of any shape, mended where they cross themselves and moved to WGS 84."""
    system = resolve_crs(crs) if crs else WGS84
    outline = _polygons(shapely.force_2d(shape))
    if outline.is_empty:
        raise GeodbError(f"{source} holds no polygon. A region needs areas, not points or lines.")
    west, south, east, north = outline.bounds
    if system.is_geographic and not _is_degrees(outline):
        if _is_degrees(shapely.box(south, west, north, east)):
            raise GeodbError(
                f"{source} seems to give latitude before longitude. Swap them, or give its grid "
                "with --crs."
            )
        raise GeodbError(
            f"{source} reaches ({east:.10g}, {north:.10g}), which is not a longitude and "
            f"latitude. Give its grid with --crs{_likely(outline)}."
        )
    if not system.is_geographic:
        outline = outline.segmentize(max(_SIDE_M, (east - west + north - south) / 1000))
    return _moved(outline, system, source)


def file_outlines(
    path: Path,
    *,
    layer: str | None = None,
    crs: str | None = None,
    where: Mapping[str, object] | None = None,
    name_column: str | None = None,
) -> dict[str, shapely.MultiPolygon]:
    """A file's polygons joined into one outline, or into one for each value of ``name_column``."""
    features = _read(path, layer)
    crs = _file_crs(path, features, crs)
    for column, wanted in (where or {}).items():
        values = _column(path, features, column)
        if not (values == str(wanted)).any():
            some = ", ".join(values.dropna().unique()[:12])
            raise GeodbError(f"no feature of {path} has {column} = {wanted}. It has: {some}.")
        features = features[values == str(wanted)]
    if name_column is None:
        shapes = shapely.GeometryCollection(list(features.geometry))
        return {"": shape_outline(shapes, crs, str(path))}
    names = _column(path, features, name_column)
    if blank := int((names.fillna("") == "").sum()):
        raise GeodbError(f"{name_column} is blank in {blank} of the features of {path}. Fill it.")
    return {
        name: shape_outline(shapely.GeometryCollection(list(part)), crs, f"{name} in {path}")
        for name, part in features.geometry.groupby(names)
    }


def file_zones(path: Path, column: str | None) -> tuple[str, dict[str, shapely.MultiPolygon]]:
    """The column that names a file's zones, and the outline of each.

    By default it is the one with the fewest values, text before numbers: a class, not an id.
    """
    if column is None:
        table = pd.DataFrame(_read(path, None)).drop(columns="geometry").dropna(axis=1)
        varied = [name for name in table if table[name].astype(str).nunique() > 1]
        if not varied:
            raise GeodbError(f"no column of {path} parts it into zones. Give each polygon a name.")
        is_number = pd.api.types.is_numeric_dtype
        column = min(varied, key=lambda it: (is_number(table[it]), table[it].astype(str).nunique()))
    return column, file_outlines(path, name_column=column)


def _read(path: Path, layer: str | None) -> gpd.GeoDataFrame:
    if not path.is_file():
        raise GeodbError(f"there is no file {path}.")
    if path.suffix.lower() not in _SUFFIXES:
        raise UsageError(f"cannot take an outline from {path}. Use {', '.join(_SUFFIXES)}.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            layer = _layer(path, layer)
            features = pyogrio.read_dataframe(path.resolve(), layer=layer, on_invalid="fix")
    except (DataSourceError, DataLayerError, ValueError) as error:
        reason = str(error).partition(";")[0].rstrip(".")
        raise GeodbError(
            f"cannot read {path}: {reason}. Save it again from your GIS; "
            "a shapefile needs its .shx and .dbf files beside it."
        ) from None
    features = features[features.geometry.notna() & ~features.geometry.is_empty]
    if features.empty:
        raise GeodbError(f"{path} holds no polygon. A region needs areas, not points or lines.")
    return features


def _layer(path: Path, wanted: str | None) -> str:
    layers = {name: kind for name, kind in pyogrio.list_layers(path.resolve()) if kind}
    areas = [name for name, kind in layers.items() if "Point" not in kind and "Line" not in kind]
    if wanted is not None:
        if wanted not in layers:
            raise UsageError(f"{path} has no layer {wanted!r}. It has: {', '.join(layers)}.")
        return wanted
    if not areas:
        raise GeodbError(f"{path} holds no polygon. A region needs areas, not points or lines.")
    if len(areas) > 1:
        raise UsageError(f"{path} has the layers {', '.join(areas)}. Choose one with --file-layer.")
    return str(areas[0])


def _file_crs(path: Path, features: gpd.GeoDataFrame, given: str | None) -> str:
    stated = features.crs
    # A GeoPackage without a CRS has a placeholder, and GeoJSON without one claims WGS 84.
    if stated is not None and (stated.is_engineering or stated.name.startswith("Undefined")):
        stated = None
    if stated is None and given is None:
        likely = _likely(shapely.box(*features.total_bounds))
        raise GeodbError(f"{path} states no CRS. Give it with --crs{likely}.")
    is_default = path.suffix.lower().endswith("json") and stated and stated.to_epsg() == 4326
    if given and (stated is None or is_default):
        return given
    own = f"EPSG:{stated.to_epsg()}" if stated.to_epsg() else stated.to_wkt()
    if given and resolve_crs(given).code != resolve_crs(own).code:
        raise UsageError(f"{path} says that it is in {stated.name}, not {given}. Leave out --crs.")
    return str(own)


def _column(path: Path, features: gpd.GeoDataFrame, name: str) -> pd.Series:
    known = [column for column in features.columns if column != features.geometry.name]
    if name not in known:
        raise UsageError(f"{path} has no column {name!r}. It has: {', '.join(known) or 'none'}.")
    return features[name].convert_dtypes().astype("string").str.strip().fillna("").astype(str)


def _moved(outline: shapely.MultiPolygon, system: Crs, source: str) -> shapely.MultiPolygon:
    if not system.has_datum_shift:
        raise GeodbError(
            f"no transformation from {system.name} to WGS 84 is known, so {source} could be "
            "hundreds of metres off. Save it on WGS 84."
        )
    moved = shapely.transform(outline, lambda xy: np.array([system.to_wgs84(*p) for p in xy]))
    middle = moved.centroid if _is_degrees(moved) else None
    if middle is None or not system.covers(middle.x, middle.y, AREA_MARGIN_DEG):
        raise GeodbError(f"{source} lies outside the area of {system.name}. Check --crs.")
    return _polygons(moved)


def _polygons(shape: shapely.Geometry) -> shapely.MultiPolygon:
    return shapely.MultiPolygon(
        _parts(shapely.union_all(_parts(shapely.make_valid(np.array(_parts(shape), object)))))
    )


def _parts(shapes: object) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shapes)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]


def _is_degrees(shape: shapely.Geometry) -> bool:
    return bool((np.abs(shape.bounds) <= (180, 90, 180, 90)).all())


def _likely(shape: shapely.Geometry) -> str:
    likely = candidates(*shape.centroid.coords[0])
    return f"; it fits {' or '.join(likely)}" if likely else ""
