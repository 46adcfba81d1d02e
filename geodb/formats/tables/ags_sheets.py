"""AGS groups that were saved as sheets or as CSV files, which the AGS reader then reads."""

import re
from collections.abc import Sequence
from typing import Any

from geodb.formats import ags
from geodb.formats.batch import Batch
from geodb.formats.options import ReadOptions
from geodb.formats.tables.headings import bracketed_units
from geodb.formats.tables.sheet import Sheet, as_text

_HEADING = re.compile(r"\*?\??[A-Z][A-Z\d]{3}_[A-Z\d]{1,5}")
#: Mining tables also have a HOLE_ID, but not these.
_AGS3_ONLY = re.compile(r"HOLE_(?:NAT[EN]|GL|FDEP)|.{4}_(?:TOP|DPTH|DEP)")
_KINDS = ("HEADING", "UNIT", "TYPE")
_HEAD_ROWS = 20


def is_ags(sheets: Sequence[Sheet]) -> bool:
    """Whether a sheet has the hole's key among nothing but AGS headings."""
    return _version(sheets) is not None


def _version(sheets: Sequence[Sheet]) -> int | None:
    rows = [_headings(s, row) for s in sheets if (row := _heading_row(s)) is not None]
    if any("LOCA_ID" in row for row in rows):
        return 4
    return 3 if any("HOLE_ID" in r and any(map(_AGS3_ONLY.fullmatch, r)) for r in rows) else None


def read_ags(name: str, sheets: Sequence[Sheet], options: ReadOptions, found: Batch) -> Batch:
    """Read the groups. ``found`` has what opening the file has shown."""
    lines: list[tuple[str, list[str]]] = []
    for sheet in sheets:
        main = _heading_row(sheet)
        if main is None:
            found.not_stored[f"sheet {sheet.name}"] += sum(map(any, sheet.rows))
        else:
            lines += _lines(sheet, main)
    has_project = any(row == ["GROUP", "PROJ"] for _, row in lines)
    if _version(sheets) == 3:
        lines = [(place, _as_ags3(*row)) for place, row in lines if row[0] != "TYPE"]
    quoted = (",".join('"' + cell.replace('"', '""') + '"' for cell in row) for _, row in lines)
    text = "".join(f"{line}\r\n" for line in quoted)
    plain = ReadOptions(project=options.project, crs=options.crs, decimal=options.decimal)
    batch = ags.read(name, text.encode(errors="replace"), plain)
    _relocate(batch, {f"line {number}": place for number, (place, _) in enumerate(lines, 1)})
    if not has_project:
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


def _headings(sheet: Sheet, main: int) -> list[str]:
    return [as_text(cell).lstrip("*?") for cell in sheet.rows[main]]


def _lines(sheet: Sheet, main: int) -> list[tuple[str, list[str]]]:
    """The group's lines as AGS4 has them, each with its place on the sheet."""
    headings = _headings(sheet, main)
    margin = next(index for index, heading in enumerate(headings) if heading not in ("", "HEADING"))
    headings = headings[margin : max(i for i, heading in enumerate(headings) if heading) + 1]
    own = [heading[:4] for heading in headings if heading[:4] not in ("", "FILE")]
    name = sheet.name.upper()
    group = name if name in own or not own else own[-1]
    place = sheet.location(main)
    lines = [(place, ["GROUP", group]), (place, ["HEADING", *headings])]
    for index in range(main + 1, len(sheet.rows)):
        row = [" ".join(as_text(cell).splitlines()) for cell in sheet.rows[index]]
        cells = row[margin:]
        if not any(cells):
            continue
        mark = row[max(margin - 1, 0)] if margin or row[0].startswith("<") else ""
        is_units = len(lines) == 2 and not cells[0] and not any(map(str.isdigit, cells))
        if is_units or mark == "<UNITS>":
            mark, cells[0] = "UNIT", ""
        while len(cells) > len(headings) and not cells[-1]:
            cells.pop()
        lines.append((sheet.location(index), [mark if mark in _KINDS else "DATA", *cells]))
    if main and not any(row[0] == "UNIT" for _, row in lines[:4]):
        # Labels above the headings, such as "Depth (ft)", are all that states the units.
        labels = [*map(as_text, sheet.rows[main - 1][margin:]), *[""] * len(headings)]
        units = ["".join(bracketed_units(label)[:1]) for label in labels[: len(headings)]]
        if any(units):
            lines.insert(2, (sheet.location(main - 1), ["UNIT", *units]))
    return lines


def _as_ags3(kind: str, *cells: str) -> list[str]:
    if kind in ("GROUP", "HEADING"):
        return [("**" if kind == "GROUP" else "*") + cell for cell in cells]
    return ["<UNITS>", *cells[1:]] if kind == "UNIT" else list(cells)


def _relocate(batch: Batch, places: dict[str, str]) -> None:
    items: list[Any] = [*batch.holes.values(), *batch.samples.values(), *batch.findings]
    for item in items:
        item.location = places.get(item.location, item.location)
    for records in batch.records.values():
        records.relocate(lambda location: places.get(location, location))
