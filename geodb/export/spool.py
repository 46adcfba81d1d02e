"""A result held in a scratch file, so that a writer knows its shape before the first row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from geodb.errors import GeodbError
from geodb.export.printing import as_json, distinct_names
from geodb.export.rows import Result
from geodb.formats.crs import Crs
from geodb.formats.projection import Projection

_TYPES = {
    "integer": pa.int64(),
    "number": pa.float64(),
    "flag": pa.bool_(),
    "date": pa.date32(),
    "timestamp": pa.timestamp("us", "UTC"),
    "json": pa.string(),
    "text": pa.string(),
    "geometry": pa.binary(),
}
_GEOMETRY_TYPES = (
    *("Point", "LineString", "LineString", "Polygon"),
    *("MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"),
)


@dataclass
class Geometry:
    """What a geometry column, held as WKB, turned out to be."""

    crs: Crs | None = None
    types: set[str] = field(default_factory=set)
    missing_count: int = 0

    @property
    def is_point(self) -> bool:
        """Whether it holds only plain points."""
        return self.types <= {"Point"}


@dataclass
class Spool:
    """A layer to write. Writers add what the user should know to ``notes``."""

    name: str
    path: Path
    schema: pa.Schema
    geometries: dict[str, Geometry]
    comments: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    row_count: int = 0

    @property
    def geometry_name(self) -> str | None:
        """The first geometry column, which is the layer's."""
        return next(iter(self.geometries), None)

    def batches(self) -> Iterator[pa.RecordBatch]:
        """The rows, a chunk at a time. They can be read again."""
        with pa.OSFile(str(self.path)) as file:
            yield from pa.ipc.open_stream(file)


def spool(result: Result, name: str, path: Path, crs: Crs | None) -> Spool:
    """Write a result to ``path``, with its geometries in ``crs``."""
    kinds = dict(zip(distinct_names(result.columns), (c.kind for c in result.columns), strict=True))
    schema = pa.schema((column, _TYPES[kind]) for column, kind in kinds.items())
    projections = {c: Projection(c, crs) for c, kind in kinds.items() if kind == "geometry"}
    layer = Spool(name, path, schema, {column: Geometry() for column in projections})
    with pa.OSFile(str(path), "wb") as file, pa.ipc.new_stream(file, schema) as writer:
        for chunk in result.chunks:
            arrays = [
                _shapes(column, values, projections[column], layer.geometries[column])
                if kind == "geometry"
                else _array(column, kind, values)
                for (column, kind), values in zip(
                    kinds.items(), zip(*chunk, strict=True), strict=True
                )
            ]
            writer.write_batch(pa.record_batch(arrays, schema=schema))
            layer.row_count += len(chunk)
    for column, projection in projections.items():
        layer.geometries[column].crs = projection.finish(layer.notes)
    return layer


def shapes_of(column: pa.Array) -> Any:
    """A geometry column as an array of shapely's."""
    return shapely.from_wkb(column.to_numpy(zero_copy_only=False))


def _array(column: str, kind: str, values: Sequence[Any]) -> pa.Array:
    if kind == "json":
        values = [None if value is None else as_json(value) for value in values]
    elif kind == "number":
        values = [None if value is None else float(value) for value in values]
    elif kind in ("date", "timestamp"):
        try:
            return pa.array(values, pa.string()).cast(_TYPES[kind])
        except pa.ArrowInvalid as error:
            raise GeodbError(f"{error}. Select {column}::text instead.") from None
    return pa.array(values, _TYPES[kind])


def _shapes(column: str, values: Sequence[Any], projection: Projection, seen: Geometry) -> pa.Array:
    try:
        shapes = shapely.from_wkb(np.array(values, dtype=object))
    except (NotImplementedError, shapely.errors.ShapelyError) as error:
        raise GeodbError(
            f"the column {column} holds a geometry that cannot be exported: {error}. "
            "Convert it in the query, for example with ST_CurveToLine."
        ) from None
    shapes[shapely.is_empty(shapes)] = None
    shapes = projection.apply(shapes)
    kinds = zip(shapely.get_type_id(shapes).tolist(), shapely.has_z(shapes).tolist(), strict=True)
    seen.types |= {_GEOMETRY_TYPES[kind] + " Z" * has_z for kind, has_z in set(kinds) if kind >= 0}
    seen.missing_count += int(shapely.is_missing(shapes).sum())
    return pa.array(shapely.to_wkb(shapes, flavor="iso", output_dimension=3), pa.binary())
