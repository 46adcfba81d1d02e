"""The percentages and errors of ``.xls`` and ``.ods`` workbooks, which calamine does not tell."""

import io
import zipfile
from typing import Any

from geodb.formats.tables.package import Marks, check_cells, is_percent_format

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


def xls_marks(data: bytes) -> dict[str, Marks]:
    """The marks of each sheet of an Excel 97–2003 workbook."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = {key: item.format_str or "" for key, item in book.format_map.items()}
    styles = [is_percent_format(codes.get(style.format_key, "")) for style in book.xf_list]
    found = {}
    for sheet in book.sheets():
        marks = found[sheet.name] = Marks()
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_NUMBER and styles[sheet.cell_xf_index(row, column)]:
                    marks.percentages.append((row, column))
                elif kind == xlrd.XL_CELL_ERROR:
                    code = sheet.cell_value(row, column)
                    marks.failures[row, column] = xlrd.error_text_from_code.get(code, "#VALUE!")
    return found


def ods_marks(data: bytes) -> dict[str, Marks]:
    """The percentages on each sheet of an OpenDocument workbook; nothing for another package."""
    from lxml import etree

    with zipfile.ZipFile(io.BytesIO(data)) as package:
        content = package.read("content.xml") if "content.xml" in package.NameToInfo else b""
    if b'"percentage"' not in content:
        return {}
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    tables = etree.fromstring(content, parser).iter(f"{_TABLE}table")
    return {table.get(f"{_TABLE}name", ""): _ods_sheet(table) for table in tables}


def _ods_sheet(table: Any) -> Marks:
    marks, top = Marks(), 0
    for row in table.iter(f"{_TABLE}table-row"):
        rows, left = range(top, top + int(row.get(f"{_TABLE}number-rows-repeated", 1))), 0
        for cell in row.iter(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
            columns = range(left, left + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
            if cell.get(_TYPE) == "percentage":
                check_cells(rows.stop * columns.stop)
                marks.percentages += [(down, across) for down in rows for across in columns]
            left = columns.stop
        top = rows.stop
    return marks
