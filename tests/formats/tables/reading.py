"""Reading a table that a test writes out, and listing what came of it."""

import io
import zipfile

import openpyxl

from geodb.formats import ReadOptions, tables


def read(content, name="site.csv", **options):
    data = content.encode() if isinstance(content, str) else content
    return tables.read(name, data, ReadOptions(**options))


def rows(batch, table, *names):
    """The named values of each row, with its ``borehole``, ``sample`` and ``sample_top_m``."""
    found = []
    for record in batch.records.get(table, ()):
        sample = record.sample.values if record.sample else {}
        values = record.values | {f"sample_{name}": value for name, value in sample.items()}
        values |= {"borehole": record.hole.values["name"], "sample": sample.get("name")}
        found.append(tuple(map(values.get, names)) if len(names) > 1 else values.get(names[0]))
    return found


def holes(batch, *names):
    return [tuple(map(hole.values.get, ("name", *names))) for hole in batch.holes.values()]


def faults(batch):
    return [finding.code for finding in batch.findings if finding.severity != "info"]


def contents(batch):
    """All that would be stored, without the locations."""
    return [hole.values for hole in batch.holes.values()], {
        table: [(r.hole.values["name"], r.sample and r.sample.values, r.values) for r in records]
        for table, records in batch.records.items()
    }


def workbook(sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    change(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ods(lines):
    """An OpenDocument sheet of ``(repeats, cells)``, each cell ``(repeats, number, text)``."""

    def cell(count, number, text):
        kind = "percentage" if "%" in text else "float"
        value = "" if number is None else f'office:value-type="{kind}" office:value="{number}"'
        start = f'<table:table-cell table:number-columns-repeated="{count}" {value}>'
        return f"{start}<text:p>{text}</text:p></table:table-cell>"

    body = "".join(
        f'<table:table-row table:number-rows-repeated="{count}">'
        f"{''.join(cell(*item) for item in cells)}</table:table-row>"
        for count, cells in lines
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    table = f'<table:table table:name="A">{body}</table:table>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as package:
        content = f"<office:document-content {spaces}>{table}</office:document-content>"
        package.writestr("content.xml", content)
    return file.getvalue()
