"""Excel and OpenDocument workbooks."""

import io
from typing import Any

from geodb.errors import RefusedError
from geodb.formats.batch import Batch
from geodb.formats.tables.formats import ods_marks, xls_marks
from geodb.formats.tables.package import Marks, check_cells, inspect_package
from geodb.formats.tables.sheet import Percent, Sheet
from geodb.formats.units import convert

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as a workbook's do, whatever the file is called."""
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes, batch: Batch) -> list[Sheet]:
    """Return the visible sheets but the template's "Read me".

    Hidden ones, which often hold old copies, are only named.
    """
    import python_calamine as calamine

    marks = inspect_package(data) if data.startswith(_ZIP) else {}
    sheets = []
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        marks = marks or (ods_marks(data) if data.startswith(_ZIP) else _old_marks(data, batch))
        cells = 0
        for entry in book.sheets_metadata:
            if entry.typ != calamine.SheetTypeEnum.WorkSheet or entry.name == "Read me":
                continue
            source = book.get_sheet_by_name(entry.name)
            if source.end is None:
                continue
            if entry.visible == calamine.SheetVisibleEnum.Visible:
                cells += (source.end[0] + 1) * (source.end[1] + 1)
                check_cells(cells)
                sheets.append(_sheet(source, marks.get(entry.name, Marks())))
            else:
                batch.not_stored[f"hidden sheet {entry.name}"] += source.height
                message = "The sheet is hidden and is not read. Unhide it to load it."
                batch.finding("info", "hidden_sheet", f"sheet {entry.name}", message)
    except calamine.PasswordError:
        raise RefusedError("the workbook has a password. Save a copy without one.") from None
    except (RefusedError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust library is no Exception.
        reason = " ".join(str(error).split())[:100]
        raise RefusedError(
            f"it is damaged or is not a workbook ({reason}). Open it and save it again as .xlsx."
        ) from None
    return sheets


def _old_marks(data: bytes, batch: Batch) -> dict[str, Marks]:
    try:
        return xls_marks(data)
    except Exception:  # Programs other than Excel write files that only calamine can open.
        message = (
            "The cell formats cannot be read, so a cell shown as 35% is read as 0.35. Save the "
            "workbook as .xlsx if it has any."
        )
        batch.finding("warning", "unread_formats", "file", message)
        return {}


def _sheet(source: Any, marks: Marks) -> Sheet:
    rows: list[list[Any]] = [
        [cell.strip() if type(cell) is str else cell for cell in row]
        for row in source.to_python(skip_empty_area=False)
    ]
    for row, column in marks.percentages:
        if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
            rows[row][column] = Percent(convert(rows[row][column], 100))
    for (row, column), text in marks.failures.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    merged = [(first[0], last[0], first[1]) for first, last in source.merged_cell_ranges or ()]
    return Sheet(source.name, rows, range(1, len(rows) + 1), merged)
