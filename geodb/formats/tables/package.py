"""Looking into a zipped workbook before it is opened.

The size limits are checked here. So is what the workbook library does not tell: which cells are
shown as percentages, hold an error, or hold a formula that was never calculated.
"""

import io
import posixpath
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from functools import lru_cache

from geodb.errors import RefusedError
from geodb.formats import limits

UNPACKED_BYTES = 4 * limits.FILE_BYTES
#: Empty cells count, as a sheet is held as a rectangle from A1 to its last value.
CELLS = 30_000_000
UNCALCULATED = "=(formula never calculated)"

_CELL = re.compile(
    rb'<(?:\w+:)?c (?=[^<>]*?\br="([A-Z]{1,3})(\d{1,7})")([^<>]*)(?<!/)>'
    rb"(<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*<[^<>]*>))?(?:<(?:\w+:)?v>([^<]*))?"
)
_STYLE = re.compile(rb'\bs="(\d+)"')
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


@dataclass
class Marks:
    """Cells of one sheet, by row and column counted from 0."""

    percentages: list[tuple[int, int]] = field(default_factory=list)
    failures: dict[tuple[int, int], str] = field(default_factory=dict)


def inspect_package(data: bytes) -> dict[str, Marks]:
    """Refuse a workbook that is damaged or too large, and return the marks of each sheet."""
    from lxml import etree

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            _check_parts(package)
            if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(package.namelist()):
                return {}
            styles = _percent_styles(package)
            return {name: _marks(package.read(part), styles) for name, part in _parts(package)}
    except (
        *(zipfile.BadZipFile, zlib.error, etree.XMLSyntaxError),
        *(EOFError, OSError, RuntimeError, ValueError),
    ):
        raise RefusedError(
            "the workbook is cut short or damaged. Copy it again, or open it and save it again."
        ) from None


def check_cells(count: int) -> None:
    """Refuse sheets that would fill the memory."""
    if count > CELLS:
        raise RefusedError(
            f"its sheets span more than {CELLS:,} cells. Delete stray cells far from the tables "
            "(Ctrl+End finds them), or save the tables as CSV."
        )


def is_percent_format(code: str) -> bool:
    """Whether a number format multiplies by 100, which a quoted percent sign does not."""
    return "%" in _LITERAL.sub("", code)


def _check_parts(package: zipfile.ZipFile) -> None:
    parts = package.infolist()
    if sum(part.file_size for part in parts) > UNPACKED_BYTES:
        raise RefusedError(
            f"the workbook unpacks to more than {UNPACKED_BYTES // limits.MEGABYTE:,} MB. "
            "Split it, or save its tables as CSV."
        )
    for part in parts:
        if not part.filename.endswith((".xml", ".rels")):
            continue
        with package.open(part) as stream:
            if b"<!ENTITY" in stream.read(limits.MEGABYTE):
                raise RefusedError("the workbook declares XML entities. Save it again as .xlsx.")
            # Reading to the end proves the checksum, and so the stated size.
            while stream.read(limits.MEGABYTE):
                pass


def _elements(package: zipfile.ZipFile, part: str, path: str) -> list[dict[str, str]]:
    """The attributes, without their namespaces, of the elements at a path."""
    from lxml import etree

    if part not in package.namelist():
        return []
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    found = etree.fromstring(package.read(part), parser).findall(path)
    return [{str(k).rpartition("}")[2]: str(v) for k, v in item.items()} for item in found]


def _parts(package: zipfile.ZipFile) -> list[tuple[str, str]]:
    """Each sheet's name and the part that holds it."""
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in _elements(package, "xl/_rels/workbook.xml.rels", "{*}Relationship")
    }
    sheets = _elements(package, "xl/workbook.xml", "{*}sheets/{*}sheet")
    parts = [(sheet.get("name", ""), targets.get(sheet.get("id"), "")) for sheet in sheets]
    return [(name, part) for name, part in parts if part in package.NameToInfo]


def _percent_styles(package: zipfile.ZipFile) -> set[bytes]:
    formats = {"9", "10"} | {
        custom.get("numFmtId", "")
        for custom in _elements(package, "xl/styles.xml", "{*}numFmts/{*}numFmt")
        if is_percent_format(custom.get("formatCode", ""))
    }
    styles = _elements(package, "xl/styles.xml", "{*}cellXfs/{*}xf")
    return {b"%d" % n for n, style in enumerate(styles) if style.get("numFmtId") in formats}


def _marks(sheet: bytes, percent_styles: set[bytes]) -> Marks:
    marks = Marks()
    height = width = 0
    for cell in _CELL.finditer(sheet):
        letters, digits, attributes, formula, value = cell.groups()
        row, column = int(digits) - 1, _column(letters)
        if row >= height or column >= width:
            height, width = max(height, row + 1), max(width, column + 1)
            check_cells(height * width)
        if b't="e"' in attributes:
            marks.failures[row, column] = (value or b"#VALUE!").decode(errors="replace")
        elif formula and not value and b't="str"' not in attributes:
            marks.failures[row, column] = UNCALCULATED
        elif percent_styles and (style := _STYLE.search(attributes)) and style[1] in percent_styles:
            marks.percentages.append((row, column))
    return marks


@lru_cache(maxsize=1024)
def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
