"""AGS4 groups that were saved as sheets or as CSV files, which the AGS reader then reads."""

import re
from collections.abc import Sequence
from typing import Any

from geodb.formats import ags
from geodb.formats.batch import Batch
from geodb.formats.options import ReadOptions
from geodb.formats.tables.sheet import Sheet, as_text

_HEADING = re.compile(r"[A-Z][A-Z\d]{3}_[A-Z\d]{1,5}")
_KINDS = ("HEADING", "UNIT", "TYPE", "DATA")
_HEAD_ROWS = 5


def is_ags(sheets: Sequence[Sheet]) -> bool:
    """Whether a sheet has ``LOCA_ID`` among nothing but AGS headings."""
    rows = (sheet.rows[row] for sheet in sheets if (row := _heading_row(sheet)) is not None)
    return any("LOCA_ID" in row for row in rows)


def read_ags(name: str, sheets: Sequence[Sheet], options: ReadOptions, found: Batch) -> Batch:
    """Read the groups. ``found`` has what opening the file has shown."""
    lines: list[tuple[str, list[str]]] = []
    for sheet in sheets:
        main = _heading_row(sheet)
        if main is None:
            found.not_stored[f"sheet {sheet.name}"] += sum(map(any, sheet.rows))
        else:
            lines += _lines(sheet, main)
    quoted = (",".join('"' + cell.replace('"', '""') + '"' for cell in row) for _, row in lines)
    text = "".join(f"{line}\r\n" for line in quoted)
    plain = ReadOptions(project=options.project, crs=options.crs, decimal=options.decimal)
    batch = ags.read(name, text.encode(errors="replace"), plain)
    _relocate(batch, {f"line {number}": place for number, (place, _) in enumerate(lines, 1)})
    if not any(row == ["GROUP", "PROJ"] for _, row in lines):
        for hole in batch.holes.values():
            hole.project = hole.job = None  # As with any table, its folder names the project.
    batch.findings += found.findings
    batch.not_stored += found.not_stored
    return batch


def _heading_row(sheet: Sheet) -> int | None:
    for index, row in enumerate(sheet.rows[:_HEAD_ROWS]):
        names = [as_text(cell) for cell in row if cell not in ("", "HEADING")]
        if len(names) > 1 and all(map(_HEADING.fullmatch, names)):
            return index
    return None


def _lines(sheet: Sheet, main: int) -> list[tuple[str, list[str]]]:
    """The group's lines, each with its place on the sheet."""
    headings = list(map(as_text, sheet.rows[main]))
    is_marked = headings[0] == "HEADING"
    own = [heading[:4] for heading in headings[is_marked:] if heading[:4] not in ("", "FILE")]
    group = sheet.name if sheet.name in own or not own else own[-1]
    lines = [(sheet.location(main), ["GROUP", group])]
    for index in range(main, len(sheet.rows)):
        cells = [" ".join(as_text(cell).splitlines()) for cell in sheet.rows[index]]
        if not any(cells):
            continue
        if not (is_marked and cells[0] in _KINDS):
            is_units = index == main + 1 and not cells[0] and not any(map(str.isdigit, cells))
            kind = "HEADING" if index == main else "UNIT" if is_units else "DATA"
            cells = [kind, *cells[is_marked:]]
        width = len(headings) + (not is_marked)
        while len(cells) > width and not cells[-1]:
            cells.pop()
        lines.append((sheet.location(index), cells))
    return lines


def _relocate(batch: Batch, places: dict[str, str]) -> None:
    records = [record for rows in batch.records.values() for record in rows]
    items: list[Any] = [*batch.holes.values(), *batch.samples.values(), *records, *batch.findings]
    for item in items:
        item.location = places.get(item.location, item.location)
    for step in (step for record in records for step in record.values.get("steps", ())):
        step["location"] = places.get(step["location"], step["location"])
