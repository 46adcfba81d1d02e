"""Choosing the columns to read: those that are understood, have no rival and a known unit."""

import re
from collections import defaultdict
from itertools import pairwise, takewhile

from geodb.formats.batch import Batch
from geodb.formats.numbers import parse_number
from geodb.formats.options import ReadOptions
from geodb.formats.tables.blocks import header_key
from geodb.formats.tables.columns import Column
from geodb.formats.tables.feet import LENGTHS, is_column_in_feet
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.headings import LEVEL, SIEVE, Heading, bracketed_units
from geodb.formats.tables.sheet import TableError, as_text
from geodb.formats.tables.vocabulary import (
    COLUMNS,
    DEPTHS,
    LAYER,
    SAMPLED,
    SPT_RESULTS,
    STRUCTURAL,
    TESTED,
    factor,
    fold,
    needs_unit,
    own_unit,
)
from geodb.text import close_names

_CODE = re.compile(r"[^\W\d]{1,4}[-_. ]?\d[\w./-]{0,10}")
_NAMING = re.compile(r"name|nom|naam|bezeichnung|label|code|[名명称]|番号|번호|[编編][号號]")
#: Of two columns that mean the same, the one that gives way: a hole's name to its code, a
#: sample's database key to its number, and a strike to the level that the water stands at.
_SECOND = {"borehole": "name$|[名명]$", "sample": "id$", "water_depth_m": "strike"}


def choose_columns(columns: list[Column], options: ReadOptions, frame: Frame) -> list[Column]:
    """Return the understood columns whose unit is known and that have no rival."""
    batch, place = frame.batch, frame.place
    rivals: dict[tuple[str, bool, float], list[Column]] = defaultdict(list)
    for column in columns:
        if heading := column.heading:
            rivals[heading.name, heading.is_reported, heading.size_mm].append(column)
    chosen = []
    for (name, _, _), group in rivals.items():
        best = max(map(_rank, group))
        first, *others = (column for column in group if _rank(column) == best)
        is_prose = name in ("remarks", "description", "label")
        if not is_prose and any(other.cells != first.cells for other in others):
            fault = f"the columns {first.header!r} and {others[0].header!r} both mean {name}"
            cure = "Rename one, or map it in a job file."
            _leave_out([first, *others], "ambiguous_column", fault, cure, batch, place)
        elif _set_factor(first, options, batch, place):
            chosen.append(first)
    for column in [c for c in chosen if frame.is_imperial and c.name in LENGTHS and not c.factor]:
        if frame.is_in_feet or is_column_in_feet(column):
            column.factor = factor("ft", column.name)
            message = f"{column.header!r} states no unit, and is read in feet as the file says."
            frame.note("info", "assumed_unit", message)
            continue
        fault = f"the column {column.header!r} states no unit, and may be in feet like others"
        cure = "Write (ft) or (m) in the header, or give it under [units] in a job file."
        _leave_out([column], "missing_unit", fault, cure, batch, place)
        chosen.remove(column)
    return chosen


def adopt_names(columns: list[Column], frame: Frame) -> None:
    """Rows that differ in a column of names are not one hole's, whatever its header."""
    names = {column.name for column in columns}
    is_placed = bool(names & {"lon", "easting", "x", "geom"})
    labels = [column for column in columns if column.name == "label"]
    if "borehole" in names or (labels and (is_placed or not all(map(_is_serial, labels)))):
        return
    spare = [column for column in columns[:100] if not column.heading and not column.is_mapped]
    depth = next((c for c in columns if c.name in ("depth_m", "top_m", "spt_top_m")), None)
    is_list = not names & {SIEVE, *LAYER, *SAMPLED, *SPT_RESULTS, *TESTED} and not frame.drives
    is_list = is_list and bool(names & {"elevation_m", "borehole_depth_m"} or is_placed)
    for column in sorted(spare, key=lambda column: not _NAMING.search(fold(column.header))):
        texts = list(map(as_text, column.cells))
        distinct = set(texts) - {""}
        is_named = bool(_NAMING.search(fold(column.header)))
        are_codes = all(map(_CODE.fullmatch, distinct))
        is_leading = all(map(_is_serial, takewhile(lambda c: c is not column, columns)))  # noqa: B023
        if len(distinct) < 2 or _is_serial(column):
            continue
        if are_codes and is_leading:
            column.heading = Heading("label")
        elif (depth and not is_list and _divides(texts, depth)) or (
            is_list and len(distinct) == len(texts) and (is_named or are_codes)
        ):
            column.heading = Heading("borehole")
        else:
            continue
        message = (
            f"No column names the hole, so the entries under {column.header[:80]!r} are taken as "
            "names. Call the column borehole or sample to say what they name."
        )
        frame.note("warning", "assumed_names", message)
        return


def _is_serial(column: Column) -> bool:
    texts = list(map(as_text, column.cells))
    return all(map(str.isdecimal, texts)) and len(set(texts)) == len(texts)


def _divides(texts: list[str], depth: Column) -> bool:
    """Whether the depths start again just where the text changes, and each text comes once."""
    depths = [parse_number(as_text(cell).split("-")[0]).value for cell in depth.cells]
    rows = [(text, value) for text, value in zip(texts, depths, strict=True) if value is not None]
    restarts = {row for row, (a, b) in enumerate(pairwise(rows), 1) if b[1] < a[1]}
    given = [(row, text) for row, (text, _) in enumerate(rows) if text]
    changes = {b[0] for a, b in pairwise(given) if a[1] != b[1]}
    is_once = len(changes) + 1 == len({text for _, text in given})
    return bool(restarts) and restarts <= changes and is_once and len(changes) <= 2 * len(restarts)


def _rank(column: Column) -> tuple[bool, ...]:
    assert column.heading
    is_clear = not any(unit.endswith("?") for unit in column.heading.units)
    is_serial = column.name == "label" and all(as_text(c).isdecimal() for c in column.cells)
    is_second = column.name in _SECOND and re.search(_SECOND[column.name], fold(column.header))
    return column.is_mapped, column.heading.is_exact, is_clear, not is_serial, not is_second


def _set_factor(column: Column, options: ReadOptions, batch: Batch, place: str) -> bool:
    assert column.heading
    name = column.name
    if COLUMNS.get(name) != "number":
        return True
    given = {header_key(key): unit for key, unit in options.units.items()}
    units = tuple(filter(None, column.heading.units))
    by_name = given.get(name) or given.get(f"reported_{name}")
    if header_key(column.header) in given:
        units = (given[header_key(column.header)],)
    elif by_name and not bracketed_units(column.header) and set(units) <= {own_unit(name)}:
        units = (by_name,)
    elif column.stated_unit:
        units = (column.stated_unit,)
    factors = {None if unit.endswith("?") else factor(unit, name) for unit in units}
    cure = "Write its unit in brackets in the header, or under [units] in a job file."
    if None in factors or len(factors) > 1:
        stated = " and ".join(repr(unit.rstrip("?")) for unit in units)
        fault = f"the column {column.header!r} is in {stated}, which is not one unit of {name}"
        if name in DEPTHS and any(LEVEL.fullmatch(unit.rstrip("?")) for unit in units):
            fault = f"the column {column.header!r} holds levels, not depths"
            cure = "Add a column of depths below the ground, and remove or rename this one."
        _leave_out([column], "unknown_unit", fault, cure, batch, place)
        return False
    if not factors and needs_unit(name):
        fault = f"the column {column.header!r} states no unit, and several are in use"
        _leave_out([column], "missing_unit", fault, cure, batch, place)
        return False
    column.factor, column.unit = (factors.pop(), units[0]) if factors else (None, "")
    return True


def _leave_out(
    columns: list[Column], code: str, fault: str, cure: str, batch: Batch, place: str
) -> None:
    if columns[0].name in STRUCTURAL:
        raise TableError(f"{fault}. {cure}")
    batch.finding("error", code, place, f"Not stored, as {fault}. {cure}", columns[0].header)
    for column in columns:
        column.is_mapped = True


def report_unread(
    columns: list[Column], chosen: list[Column], batch: Batch, place: str
) -> list[str]:
    """Name and return the columns that are not read, and say what each may be a misspelling of."""
    read = set(map(id, chosen))
    unread = [column for column in columns if id(column) not in read]
    for number, column in enumerate(unread):
        header = column.header[:80]
        batch.not_stored[f"column {header}"] += len(column.cells) - column.cells.count("")
        if column.is_mapped:
            continue
        reason = column.doubt or "is not understood"
        close = close_names(
            re.sub(r"\W+", "_", fold(header)), COLUMNS if number < 100 else (), 1, 0.85
        )
        cure = f"If it is {close[0]}, rename it so" if close else "To load it, rename it"
        if column.heading:
            reason, cure = f"means {column.name}, as another does", "To prefer it, rename it so"
        message = (
            f"The column {header!r} {reason}, and is not stored. {cure} or map it in a job file."
        )
        batch.finding("info", "unknown_column", place, message, header)
    return [column.header for column in unread]
