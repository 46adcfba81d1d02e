"""CSV and XLSX that a spreadsheet opens as meant: text stays text, and points become columns."""

import csv
import datetime
import io
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import shapely

from geodb.errors import GeodbError, UsageError
from geodb.export.printing import as_text, distinct_names
from geodb.export.rows import Column
from geodb.export.spool import Geometry, Spool, shapes_of
from geodb.formats.crs import WGS84
from geodb.formats.numbers import parse_number
from geodb.output import atomic_output

if TYPE_CHECKING:
    import pandas as pd

SHEET_ROWS = 1_048_575
_CELL_CHARACTERS = 32_767
# Japanese Excel also starts a formula at the full-width signs.
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")


def write_csv(layers: list[Spool], path: Path) -> None:
    """Write UTF-8 with a byte order mark, without which Excel in Japan assumes Shift_JIS."""
    (layer,) = layers
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_csv_cell, _header(layer)))
        writer.writerows(map(_csv_cell, row) for row in _rows(layer))


def write_frame(frame: "pd.DataFrame", path: str | os.PathLike[str]) -> None:
    """Write a frame as CSV. Only text beyond ASCII gets the byte order mark, as scripts read it."""

    def cell(value: Any) -> str:
        is_number = isinstance(value, str) and parse_number(value).kind == "exact"
        return value if is_number else _csv_cell(value)

    if Path(path).suffix.lower() != ".csv":
        raise UsageError(f"cannot write a table to {path}: end the name in .csv.")
    file = io.StringIO()
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    csv.writer(file).writerows(map(cell, row) for row in [frame.columns, *rows])
    text = file.getvalue()
    with atomic_output(path) as scratch:
        scratch.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def write_xlsx(layers: list[Spool], path: Path) -> None:
    """Write a sheet for each layer, and further sheets for the rows beyond Excel's limit."""
    import xlsxwriter

    options = {"constant_memory": True, "use_zip64": True, "tmpdir": str(layers[0].path.parent)}
    try:
        with xlsxwriter.Workbook(path, options) as book:
            for layer in layers:
                _Sheets(book, layer).write()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


class _Sheets:
    """The sheets of one layer."""

    def __init__(self, book: Any, layer: Spool) -> None:
        self._book = book
        self._layer = layer
        self._header = _header(layer)
        self._bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#eef1f4"})
        self._date = book.add_format({"num_format": "yyyy-mm-dd"})
        self._quoted = book.add_format({"quote_prefix": True})

    def write(self) -> None:
        layer = self._layer
        rows = _rows(layer)
        starts = range(0, max(layer.row_count, 1), SHEET_ROWS)
        for start in starts:
            count = min(SHEET_ROWS, layer.row_count - start)
            sheet = self._new_sheet(count)
            for line, row in zip(range(1, count + 1), rows, strict=False):
                for index, value in enumerate(row):
                    if value is not None:
                        self._cell(sheet, line, index, value)
        if len(starts) > 1:
            layer.notes.append(f"A sheet holds {SHEET_ROWS:,} rows, so there are {len(starts)}.")

    def _new_sheet(self, row_count: int) -> Any:
        stem = re.sub(r"[\[\]:*?/\\']", "_", self._layer.name)[:27]
        taken = [Column(sheet.name, "text") for sheet in self._book.worksheets()]
        sheet = self._book.add_worksheet(distinct_names([*taken, Column(stem, "text")])[-1])
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, row_count, len(self._header) - 1)
        for index, name in enumerate(self._header):
            sheet.set_column(index, index, max(12, len(name) + 4))
            self._text(sheet, 0, index, name, self._bold)
            if comment := self._layer.comments.get(name):
                sheet.write_comment(0, index, comment, {"x_scale": 2.5, "y_scale": 1.5})
        return sheet

    def _cell(self, sheet: Any, line: int, index: int, value: Any) -> None:
        if isinstance(value, bool):
            sheet.write_boolean(line, index, value)
        elif (isinstance(value, float) and math.isfinite(value)) or (
            isinstance(value, int) and abs(value) < 10**15
        ):
            sheet.write_number(line, index, value)
        elif type(value) is datetime.date and value.year > 1900:
            sheet.write_datetime(line, index, value, self._date)
        else:
            text = as_text(value)
            self._text(sheet, line, index, text, self._quoted if _FORMULA.match(text) else None)

    def _text(self, sheet: Any, line: int, index: int, text: str, style: Any) -> None:
        if len(text) > _CELL_CHARACTERS:
            raise GeodbError(
                f"the column {self._header[index]} has {len(text):,} characters in row {line}, "
                f"and a cell holds {_CELL_CHARACTERS:,}. Leave it out, or export a GeoPackage."
            )
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy this into the file as XML, unless it comes in pieces.
            sheet.write_rich_string(line, index, text[0], text[1], text[2:])
        else:
            sheet.write_string(line, index, text, style)


def _csv_cell(value: Any) -> str:
    return "'" + value if isinstance(value, str) and _FORMULA.match(value) else as_text(value)


def _header(layer: Spool) -> list[str]:
    header: list[str] = []
    for name in layer.schema.names:
        if name not in layer.geometries:
            header.append(name)
            continue
        parts = _geometry_header(name, layer.geometries[name])
        is_taken = any(part != name and part in [*layer.schema.names, *header] for part in parts)
        header += [f"{name}_{part}" if is_taken and part != name else part for part in parts]
    return header


def _geometry_header(name: str, geometry: Geometry) -> list[str]:
    crs = geometry.crs
    if not geometry.is_point:
        parts = [name]
    elif crs is None:
        parts = ["x", "y"]
    else:
        parts = ["lon", "lat"] if crs.is_geographic else ["easting", "northing"]
    return parts if crs in (None, WGS84) else [*parts, "crs"]


def _rows(layer: Spool) -> Iterator[tuple[Any, ...]]:
    for batch in layer.batches():
        columns = []
        for name, column in zip(layer.schema.names, batch.columns, strict=True):
            if geometry := layer.geometries.get(name):
                columns += _geometry_columns(shapes_of(column), geometry)
            else:
                columns.append(column.to_pylist())
        yield from zip(*columns, strict=True)


def _geometry_columns(shapes: Any, geometry: Geometry) -> list[list[Any]]:
    if geometry.is_point:
        axes = (shapely.get_x(shapes).tolist(), shapely.get_y(shapes).tolist())
        columns = [[None if math.isnan(value) else value for value in axis] for axis in axes]
    else:
        columns = [shapely.to_wkt(shapes, rounding_precision=-1).tolist()]
    if geometry.crs is not None and geometry.crs != WGS84:
        columns.append([geometry.crs.code] * len(shapes))
    return columns
