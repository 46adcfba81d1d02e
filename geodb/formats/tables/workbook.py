"""Excel and OpenDocument workbooks, read as they are shown.

The libraries that read them hold a sheet as a rectangle from A1, which one far cell makes huge, or
do not tell a cell's format. So the XML of ``.xlsx`` and ``.ods`` is streamed here.
"""

import datetime
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from geodb.errors import RefusedError
from geodb.formats import limits
from geodb.formats.batch import Batch
from geodb.formats.tables.cell_formats import BUILT_IN, as_displayed, number_format, text_format
from geodb.formats.tables.sheet import UNCALCULATED, Cell, Filled, Sheet, check_cells, gather

UNPACKED_BYTES = 4 * limits.FILE_BYTES

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_SAFE: dict[str, Any] = {"resolve_entities": False, "no_network": True, "load_dtd": False}
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d+):[A-Z]+(\d+)")
_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)


class _Page(NamedTuple):
    """A sheet as its file has it. ``merged`` is as in `Sheet`, with lines for rows."""

    name: str
    is_visible: bool
    rows: Filled
    merged: list[tuple[int, int, int]]


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as a workbook's do, whatever the file is called."""
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes, batch: Batch) -> list[Sheet]:
    """Return the visible sheets but the template's "Read me".

    Hidden ones, which often hold old copies, are only named.
    """
    sheets, cells = [], 0
    for page in _zipped(data, batch) if data.startswith(_ZIP) else _xls(data, batch):
        check_cells(cells := cells + sum(map(len, page.rows.values())))
        if page.name == "Read me" or not page.rows:
            continue
        if page.is_visible:
            sheets.append(gather(page.name, page.rows, batch, page.merged))
        else:
            batch.not_stored[f"hidden sheet {page.name}"] += len(page.rows)
            message = "The sheet is hidden and is not read. Unhide it to load it."
            batch.finding("info", "hidden_sheet", f"sheet {page.name}", message)
    return sheets


def _zipped(data: bytes, batch: Batch) -> Iterator[_Page]:
    from lxml import etree

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            package = _Package(archive)
            if "xl/workbook.xml" in package.parts:
                yield from _xlsx(package)
            elif "content.xml" in package.parts:
                yield from _ods(package)
            else:
                yield from _unformatted(data, batch)
    except (
        *(zipfile.BadZipFile, zlib.error, etree.XMLSyntaxError),
        *(EOFError, OSError, RuntimeError, ValueError, LookupError),
    ):
        raise RefusedError(
            "the workbook is cut short or damaged. Copy it again, or open it and save it again."
        ) from None


class _Package:
    """The XML parts of a zipped workbook that is within the limits."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.parts = {part.filename.replace("\\", "/").lower(): part for part in archive.infolist()}
        if sum(part.file_size for part in self.parts.values()) > UNPACKED_BYTES:
            raise RefusedError(
                f"the workbook unpacks to more than {UNPACKED_BYTES // limits.MEGABYTE:,} MB. "
                "Split it, or save its tables as CSV."
            )
        for part in (part for name, part in self.parts.items() if name.endswith((".xml", ".rels"))):
            with archive.open(part) as stream:
                if b"<!ENTITY" in stream.read(limits.MEGABYTE):
                    raise RefusedError(
                        "the workbook declares XML entities. Save it again as .xlsx."
                    )

    def attributes(self, part: str, path: str) -> list[dict[str, str]]:
        """The attributes, without their namespaces, of the elements at a path."""
        from lxml import etree

        if part not in self.parts:
            return []
        root = etree.fromstring(self.archive.read(self.parts[part]), etree.XMLParser(**_SAFE))
        found = root.findall(path)
        return [{str(k).rpartition("}")[2]: str(v) for k, v in item.items()} for item in found]

    def stream(self, part: str, *tags: str) -> Iterator[Any]:
        """The elements with these tags, each forgotten once it has been seen."""
        from lxml import etree

        with self.archive.open(self.parts[part]) as stream:
            for _, element in etree.iterparse(stream, tag=tags, **_SAFE):
                yield element
                element.clear()
                if (before := element.getprevious()) is not None:
                    element.getparent().remove(before)


def _xlsx(package: _Package) -> Iterator[_Page]:
    links = package.attributes("xl/_rels/workbook.xml.rels", "{*}Relationship")
    for link in links:
        link["part"] = posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:].lower()
    parts = {link["Id"]: link["part"] for link in links}
    shared = next((part for part in package.parts if part.endswith("sharedstrings.xml")), None)
    strings = list(map(_string, package.stream(shared, "{*}si"))) if shared else []
    codes = BUILT_IN | {
        int(custom["numFmtId"]): custom.get("formatCode", "")
        for custom in package.attributes("xl/styles.xml", "{*}numFmts/{*}numFmt")
    }
    styles = {
        str(number): codes.get(int(style.get("numFmtId") or 0), "")
        for number, style in enumerate(package.attributes("xl/styles.xml", "{*}cellXfs/{*}xf"))
    }
    settings = package.attributes("xl/workbook.xml", "{*}workbookPr")
    is_1904 = any(setting.get("date1904") in ("1", "true") for setting in settings)
    for sheet in package.attributes("xl/workbook.xml", "{*}sheets/{*}sheet"):
        page = _Page(sheet["name"], sheet.get("state", "visible") == "visible", {}, [])
        line = count = 0
        part = parts.get(sheet.get("id", ""))
        for row in package.stream(part, "{*}row", "{*}mergeCell") if part else ():
            if span := _RANGE.fullmatch(row.get("ref", "")):
                page.merged.append((int(span[2]), int(span[3]), _column(span[1])))
                continue
            line, column, cells = int(row.get("r") or line + 1), -1, {}
            for cell in row:
                place = cell.get("r")
                column = _column(place.rstrip("0123456789")) if place else column + 1
                if len(cell):
                    value = _xlsx_cell(cell, strings, styles.get(cell.get("s", "0"), ""), is_1904)
                    if value != "":
                        cells[column] = value
            if cells:
                page.rows.setdefault(line, cells).update(cells)
                check_cells(count := count + len(cells))
        yield page


def _xlsx_cell(cell: Any, strings: list[str], code: str, is_1904: bool) -> Cell:
    kind, value, has_formula = cell.get("t", "n"), "", False
    for child in cell:
        tag = str(child.tag)
        if tag[-1] == "v":
            value = child.text or ""
        elif tag[-1] == "f":
            has_formula = True
        elif tag.endswith("is"):
            return _in_format(_string(child), code)
    if not value:
        return UNCALCULATED if has_formula and kind != "str" else ""
    if kind == "s":
        return _in_format(strings[int(value)], code)
    if kind == "b":
        return value in ("1", "true")
    try:
        if kind == "n":
            return number_format(code, is_1904)(float(value)) if code else float(value)
        return datetime.datetime.fromisoformat(value) if kind == "d" else value.strip()
    except ValueError:
        return value.strip()


def _in_format(text: str, code: str) -> str:
    return text.join(text_format(code)) if text and "@" in code[1:] else text


def _string(item: Any) -> str:
    """A text from its runs, without the reading aids that Japanese Excel keeps beside it."""
    runs = (run for run in item.iter("{*}t") if not run.getparent().tag.endswith("rPh"))
    text = "".join(run.text or "" for run in runs)
    return (_ESCAPE.sub(lambda m: chr(int(m[1], 16)), text) if "_x" in text else text).strip()


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    return sum((ord(c) - 64) * 26**place for place, c in enumerate(letters[:3].upper()[::-1])) - 1


def _ods(package: _Package) -> Iterator[_Page]:
    if package.attributes("meta-inf/manifest.xml", "{*}file-entry/{*}encryption-data"):
        raise RefusedError("the workbook has a password. Save a copy without one.")
    hidden = set()
    page, line, count = _Page("", True, {}, []), 1, 0
    tags = f"{_STYLE}table-properties", f"{_TABLE}table", f"{_TABLE}table-row"
    for item in package.stream("content.xml", *tags):
        if item.tag == tags[0]:
            if item.get(f"{_TABLE}display") == "false":
                hidden.add(item.getparent().get(f"{_STYLE}name"))
            continue
        if item.tag == tags[1]:
            is_visible = item.get(f"{_TABLE}style-name") not in hidden
            yield page._replace(name=item.get(f"{_TABLE}name", "Sheet"), is_visible=is_visible)
            page, line = _Page("", True, {}, []), 1
            continue
        height, column = int(item.get(f"{_TABLE}number-rows-repeated", 1)), 0
        cells: dict[int, Cell] = {}
        for cell in item.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
            width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if (value := _ods_cell(cell)) != "":
                check_cells(count := count + width * max(height, 1))
                cells |= dict.fromkeys(range(column, column + width), value)
            if spanned := cell.get(f"{_TABLE}number-rows-spanned"):
                page.merged.append((line, line + int(spanned) - 1, column))
            column += width
        if cells:
            page.rows.update(dict.fromkeys(range(line, line + height), cells))
        line += height


def _ods_cell(cell: Any) -> Cell:
    for space in cell.iter(f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        space.text = " "
    text = "\n".join("".join(p.itertext()) for p in cell.iterchildren(f"{_TEXT}p")).strip()
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    if value and not re.fullmatch(r"#[A-Z].*|Err:\d+", text):
        is_percent = kind == "percentage"
        return number_format("0%")(float(value)) if is_percent else as_displayed(float(value), text)
    if kind == "date":
        return datetime.datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", ""))
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", "").lower() == "true"
    if not kind and not text and cell.get(f"{_TABLE}formula"):
        return UNCALCULATED
    return text or cell.get(f"{_OFFICE}string-value", "").strip()


def _xls(data: bytes, batch: Batch) -> Iterator[_Page]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # Programs other than Excel write files that only calamine can open.
        yield from _unformatted(data, batch)
        return
    codes = {key: item.format_str or "" for key, item in book.format_map.items()} | BUILT_IN
    styles = {number: codes.get(style.format_key, "") for number, style in enumerate(book.xf_list)}

    def shown(cell: Any) -> Cell:
        code = styles.get(cell.xf_index, "")
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_TEXT:
            return _in_format(cell.value.strip(), code)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return number_format(code, bool(book.datemode))(float(cell.value))

    for sheet in book.sheets():
        merged = [(first + 1, end, column) for first, end, column, _ in sheet.merged_cells]
        page = _Page(sheet.name, not sheet.visibility, {}, merged)
        for row in range(sheet.nrows):
            filled = (index for index, value in enumerate(sheet.row_values(row)) if value != "")
            if cells := {index: shown(sheet.cell(row, index)) for index in filled}:
                page.rows[row + 1] = cells
        yield page


def _unformatted(data: bytes, batch: Batch) -> Iterator[_Page]:
    """Whatever else calamine can open, which is without its cell formats."""
    import python_calamine as calamine

    pages = []
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        for entry in book.sheets_metadata:
            if entry.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            source = book.get_sheet_by_name(entry.name)
            height, width = source.end or (0, 0)
            check_cells(height * width)
            rows = {
                line: {i: c.strip() if type(c) is str else c for i, c in enumerate(row) if c != ""}
                for line, row in enumerate(source.to_python(skip_empty_area=False), 1)
                if row.count("") < len(row)
            }
            merged = [(a[0] + 1, b[0] + 1, a[1]) for a, b in source.merged_cell_ranges or ()]
            is_visible = entry.visible == calamine.SheetVisibleEnum.Visible
            pages.append(_Page(entry.name, is_visible, rows, merged))
    except calamine.PasswordError:
        raise RefusedError("the workbook has a password. Save a copy without one.") from None
    except (RefusedError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust library is no Exception.
        reason = " ".join(str(error).split())[:100]
        raise RefusedError(
            f"it is damaged or is not a workbook ({reason}). Open it and save it again as .xlsx."
        ) from None
    message = (
        "The cell formats cannot be read, so a cell shown as 35% is read as 0.35, and 5 ft as 5. "
        "Save the workbook as .xlsx if it has any."
    )
    batch.finding("warning", "unread_formats", "file", message)
    yield from pages
