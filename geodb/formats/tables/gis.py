"""GeoPackage, shapefile and GeoJSON: each layer of points is a sheet, in the file's own CRS."""

import csv
import io
import json
import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from geodb.errors import RefusedError
from geodb.formats.batch import Batch
from geodb.formats.options import ReadOptions
from geodb.formats.tables.headings import Headers
from geodb.formats.tables.sheet import Cell, Sheet
from geodb.formats.tables.vocabulary import COLUMNS
from geodb.formats.text import codec_name, decode

_GEOJSON = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"(?:type|name|crs|features|bbox)"\s*:')
_SQLITE = b"SQLite format 3\0"
_SHAPEFILE = b"\0\0\x27\x0a"
#: Attributes that the geometry outranks: they are not updated when a point is moved.
_POSITION = re.compile(
    r"(?:lon|lat)(?:_.*)?|easting|northing|[xy]|geo(?:m|detic_datum)|crs|grid_.*"
)
_DBF_NAME_LENGTH = 10
#: A delivery's survey marks and manholes have these too.
_OF_ANY_POINT = {"", "label", "elevation_m", "remarks", "description", "date"}
_HOLES = re.compile(r"bor[ei]|\bholes?|\bbh|collar|ボーリング|시추|[钻鑽]", re.IGNORECASE)

Point = tuple[float, ...]


class _Layer(NamedTuple):
    """``points`` has None for any other shape, and is itself None in a table without geometry."""

    name: str
    fields: list[str]
    rows: list[list[Cell]]
    points: list[Point | None] | None
    crs: str | None


class _Features(Sheet):
    def location(self, row: int) -> str:
        return f"layer {self.name}, feature {row}" if row else f"layer {self.name}"


def is_gis(name: str, data: bytes) -> bool:
    """Whether it is a GIS file. A shapefile comes as a zip of its parts; see `sources`."""
    return name.lower().endswith(".shp") or data.startswith(_SQLITE) or _is_geojson(name, data)


def _is_geojson(name: str, data: bytes) -> bool:
    return name.lower().endswith(".geojson") or bool(_GEOJSON.match(data))


def read_layers(
    name: str, data: bytes, headers: Headers, options: ReadOptions, batch: Batch
) -> list[Sheet]:
    """Return the layers of points, and the tables that have no geometry."""
    stem = Path(name).stem
    if _is_geojson(name, data):
        layers = [_geojson(stem, decode(data, options.encoding, batch))]
    else:
        layers = _by_gdal(stem, data, options, batch)
    sheets = []
    for layer in layers:
        if layer.points is None or any(layer.points):
            sheets.append(_sheet(layer, headers, batch))
        else:
            batch.not_stored[f"layer {layer.name} (no points)"] += len(layer.rows)
    return sheets


def _sheet(layer: _Layer, headers: Headers, batch: Batch) -> Sheet:
    rows = [list(layer.fields), *layer.rows]
    sheet = _Features(layer.name, rows, range(len(rows)))
    if layer.points is None:
        return sheet
    names = [heading.name if (heading := headers.heading(field)) else "" for field in layer.fields]
    kept = [index for index, name in enumerate(names) if not _POSITION.fullmatch(name)]
    if set(names) <= _OF_ANY_POINT | set(filter(_POSITION.fullmatch, names)) and not _HOLES.search(
        layer.name
    ):
        message = (
            "No attribute says that these points are holes, but they are loaded as such. If they "
            "are, call their names borehole; if not, take them out with geodb remove."
        )
        batch.finding("warning", "assumed_holes", sheet.location(0), message)
    has_levels = "elevation_m" not in names and any(any(p[2:]) for p in layer.points if p)
    # A grid does not state the unit of Z, which may be feet.
    is_grid = any(abs(point[0]) > 180 for point in layer.points if point)
    axes = ["easting", "northing", "elevation" if is_grid else "elevation_m"][: 2 + has_levels]
    rows[0] = [*(layer.fields[index] for index in kept), "crs", *axes]
    for number, point in enumerate(layer.points, 1):
        place = [*(point or ()), "", "", ""][: len(axes)]
        rows[number] = [*(rows[number][index] for index in kept), layer.crs or "", *place]
        if not point:
            message = "The feature is not one point, so its hole has no position. Make it one."
            batch.finding("warning", "incomplete_position", sheet.location(number), message)
    return sheet


def _cell(value: Any) -> Cell:
    if value is None or value != value:
        return ""
    return str(value).strip(" \t\r\n") if isinstance(value, str | bytes | list | dict) else value


def _point(geometry: Any) -> Point | None:
    """The coordinates of a GeoJSON geometry that is one point."""
    kind, place = (geometry or {}).get("type"), (geometry or {}).get("coordinates", ())
    if kind == "MultiPoint" and len(place) == 1:
        kind, place = "Point", place[0]
    return tuple(map(float, place[:3])) if kind == "Point" and len(place) > 1 else None


def _geojson(name: str, text: str) -> _Layer:
    """Read here, since GDAL would fetch a CRS that the file gives as a link."""
    try:
        root = json.loads(text)
        features = [root] if root["type"] == "Feature" else root["features"]
        records = [
            (f.get("properties") or {}) or ({"id": f["id"]} if "id" in f else {}) for f in features
        ]
        fields = list(dict.fromkeys(key for record in records for key in record))
        rows = [[_cell(record.get(field)) for field in fields] for record in records]
        points = [_point(feature.get("geometry")) for feature in features]
        stated = (root.get("crs") or {}).get("properties") or {}
        crs = stated.get("name") or stated.get("code") or stated.get("href")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        reason = error if isinstance(error, json.JSONDecodeError) else "it has no list of features"
        raise RefusedError(f"it is not valid GeoJSON ({reason}). Export it again.") from None
    # The standard says WGS 84, but programs also write a grid without naming it.
    is_degrees = all(max(map(abs, point[:2])) <= 180 for point in points if point)
    return _Layer(name, fields, rows, points, str(crs) if crs else "WGS84" if is_degrees else None)


def _by_gdal(stem: str, data: bytes, options: ReadOptions, batch: Batch) -> list[_Layer]:
    from pyogrio.errors import DataLayerError, DataSourceError

    is_package = data.startswith(_SQLITE)
    parts = {".gpkg": data} if is_package else _shapefile_parts(data)
    code_page = parts.pop(".cpg", b"").decode("latin-1")
    listed = parts.pop(".fields.csv", b"").decode(errors="replace").splitlines()
    whole = {row[0]: row[1] for row in csv.reader(listed) if len(row) > 1}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for suffix, content in parts.items():
            Path(folder, f"layer{suffix}").write_bytes(content)
        try:
            if is_package:
                return list(_layers(Path(folder, "layer.gpkg"), None))
            (layer,) = _layers(Path(folder, "layer.shp"), "ISO-8859-1")
        except (DataLayerError, DataSourceError, ValueError) as error:
            reason = " ".join(str(error).replace(folder, "").split())[:100]
            raise RefusedError(f"it is damaged ({reason}). Export it again.") from None
    fields, *rows = _decoded([layer.fields, *layer.rows], options.encoding, code_page, batch)
    if not whole and "is_synthet" in fields and {"borehol_id", "borehole_i"} & set(fields):
        raise RefusedError(
            "it is a view of geodb whose names are cut short, so that derived values cannot be "
            f"told from measured ones. Put {stem}.fields.csv beside it, or export a GeoPackage."
        )
    return [
        _Layer(
            stem,
            [whole.get(field) or _uncut(field) for field in fields],
            rows,
            layer.points,
            layer.crs,
        )
    ]


def _shapefile_parts(data: bytes) -> dict[str, bytes]:
    parts = {}
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as bundle:
            parts = {suffix: bundle.read(suffix) for suffix in bundle.namelist()}
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise RefusedError(f"its {' and '.join(missing)} must lie beside it. Copy all its parts.")
    if not parts[".shp"].startswith(_SHAPEFILE):
        raise RefusedError("it is not a shapefile. Export it again.")
    return parts


def _layers(path: Path, encoding: str | None) -> Iterator[_Layer]:
    import pyogrio
    import shapely

    for name, kind in pyogrio.list_layers(path):
        if name == "layer_styles":
            continue
        about, _, shapes, columns = pyogrio.raw.read(
            path, layer=name, encoding=encoding, datetime_as_string=True
        )
        cells = [list(map(_cell, _values(column))) for column in columns]
        rows = [list(row) for row in zip(*cells, strict=True)]
        points = None
        if kind:
            found = shapely.from_wkb(shapes, on_invalid="ignore")
            points = [_point(shape and shape.__geo_interface__) for shape in found]
            rows = rows or [[] for _ in points]
        crs = about["crs"] if about["crs"] and "undefined" not in about["crs"].lower() else None
        yield _Layer(name, list(about["fields"]), rows, points, crs)


def _values(column: Any) -> list[Any]:
    """A single-precision 1.15 is 1.15, and not 1.149999976."""
    return (column.astype(str).astype(float) if column.dtype == "float32" else column).tolist()


def _decoded(
    rows: list[list[Cell]], encoding: str | None, code_page: str, batch: Batch
) -> list[list[Cell]]:
    """A shapefile's texts, read as Latin-1, in their true encoding. Its .cpg is often missing."""
    with suppress(RefusedError):
        encoding = encoding or codec_name(code_page.replace("ANSI", "").strip() or "?")
    lines = ("\t".join(re.sub("[\t\r\n]", " ", c) for c in row if type(c) is str) for row in rows)
    text = decode("".join(f"{line}\n" for line in lines).encode("latin-1"), encoding, batch)
    texts = (iter(line.split("\t")) for line in text.split("\n"))
    return [
        [next(own, "") if type(cell) is str else cell for cell in row]
        for row, own in zip(rows, texts, strict=False)
    ]


def _uncut(field: str) -> str:
    """The one column whose name a shapefile would cut to this."""
    whole = [name for name in COLUMNS if name[:_DBF_NAME_LENGTH] == field.lower()]
    return whole[0] if len(whole) == 1 else field
