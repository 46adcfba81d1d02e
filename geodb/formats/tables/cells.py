"""Reading the cells of each column as numbers, dates, flags or text."""

import datetime
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from geodb.formats.numbers import (
    DateError,
    detect_date_order,
    detect_decimal,
    narrow,
    parse_date,
)
from geodb.formats.spt import not_a_count
from geodb.formats.tables.columns import Column
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.headings import SIEVE
from geodb.formats.tables.quantities import Quantities
from geodb.formats.tables.sheet import Cell, Padded, as_text
from geodb.formats.tables.vocabulary import COLUMNS
from geodb.formats.units import convert

_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1", "○", "〇", "✓", "はい", "有", "예"), True)
_FLAGS |= dict.fromkeys(("false", "f", "no", "n", "0", "×", "いいえ", "無", "아니오"), False)
_BLANKS = {"", "-", "--", "－", "―", "ー", "─", "—", "无", "n/a", "#n/a", "null", "nan"}
_DITTOS = {"〃", "同上", "ditto", '"', "상동"}
_NAMES = ("borehole", "sample", "specimen", "label")
_NOT_PLAIN = re.compile(r"[^-+.\deE\t]")


def read_cells(columns: Sequence[Column], frame: Frame, decimal: str | None) -> None:
    """Fill the frame. ``decimal`` is the decimal mark, if the user has named it."""
    numeric = [column for column in columns if COLUMNS.get(column.name, "number") == "number"]
    texts = {id(column): _joined(column.cells) for column in numeric}
    mark = decimal
    if not mark and any("," in text or "，" in text for text in texts.values()):
        mark = detect_decimal(cell for column in numeric for cell in _strings(column))
    days = [c for column in columns if COLUMNS.get(column.name) == "date" for c in _strings(column)]
    extras: list[tuple[str, int, Any]] = []
    # A stated value is read first, so that it outranks a computed one beside it.
    for column in sorted(columns, key=lambda c: not (c.heading and c.heading.is_reported)):
        values: list[Any] | None
        if id(column) in texts:
            values = _plain(column, texts[id(column)], mark)
            if values is None:
                reader = Quantities(column, frame, mark, is_stated=decimal is not None)
                values = reader.read()
                extras += reader.extras
            if column.factor == -1:  # West or south, whether or not the values say so too.
                values = [None if value is None else -abs(value) for value in values]
            if column.name in ("n_value", "blows"):
                _drop_false_counts(values, frame)
        elif COLUMNS[column.name] == "date":
            order = detect_date_order(days)
            values = [_date(c, order, column, frame, row) for row, c in enumerate(column.cells)]
        else:
            values = (_flags if COLUMNS[column.name] == "flag" else _texts)(column, frame)
        _keep(column, values, frame)
    for name, row, value in extras:
        frame.fill(name, row, value)


def _drop_false_counts(values: list[float | None], frame: Frame) -> None:
    for row, value in enumerate(values):
        if value and value >= 999 and (message := not_a_count(value)):
            frame.report(row, "error", "not_a_blow_count", message, f"{value:g}")
            values[row] = None


def _keep(column: Column, values: list[Any], frame: Frame) -> None:
    name = column.name
    if column.heading and name == SIEVE:
        frame.sieves.append((column.heading.size_mm, values))
    elif values.count(None) < len(values):
        first = frame.values.get(name)
        frame.headers.setdefault(name, column.header)
        if column.factor is None:
            frame.unitless.add(name)
        frame.units.setdefault(name, column.unit)
        pairs = zip(first or (), values, strict=False)
        frame.values[name] = [b if a is None else a for a, b in pairs] if first else values


def _joined(cells: list[Cell]) -> str:
    try:
        return "\t".join(cells)
    except TypeError:
        return "?" + "\t".join(cell for cell in cells if isinstance(cell, str))


def _strings(column: Column) -> set[str]:
    return {cell for cell in column.cells if isinstance(cell, str)}


def _plain(column: Column, text: str, mark: str | None) -> list[float | None] | None:
    """The quick way, for a column with nothing but plain numbers."""
    if column.name == "water_depth_m" and "+" in text:
        return None
    is_stored = set(map(type, column.cells)) - {str} == {float}
    if _NOT_PLAIN.search(text, is_stored) or (mark == "," and "." in text):
        return None
    try:
        values = [None if cell == "" else float(cell) for cell in column.cells]
    except ValueError:
        return None
    if math.inf in values or -math.inf in values:
        return None
    if scale := column.factor != 1 and column.factor:
        return [value and convert(value, scale) for value in values]
    return values


def _texts(column: Column, frame: Frame) -> list[str | None]:
    padded = [cell for cell in column.cells if isinstance(cell, Padded)]
    # Where every name is whole, decimals are only the format of the sheet.
    if column.name in _NAMES and any(cell % 1 or cell.digits[0] > 1 for cell in padded):
        column.cells = [c.shown() if isinstance(c, Padded) else c for c in column.cells]
    known = {cell: _text(cell, column.name) for cell in set(column.cells)}
    values = [known[cell] for cell in column.cells]
    if _DITTOS & set(known.values()):
        for row, value in enumerate(values):
            if value in _DITTOS:
                values[row] = values[row - 1] if row else None
    if column.name in _NAMES and any(isinstance(cell, datetime.date) for cell in known):
        for row, cell in enumerate(column.cells):
            if isinstance(cell, datetime.date):
                message = (
                    f"{column.header} is a date, as happens when a name such as 1-2 is typed in "
                    "a spreadsheet. Format the column as text and type the name again."
                )
                frame.report(row, "warning", "name_is_date", message, cell)
    return values


def _text(cell: Cell, name: str) -> str | None:
    text = as_text(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ").strip(" \u200b\ufeff")
    # An apostrophe keeps a spreadsheet from running the text as a formula, and is no part of it.
    if text[:2] in ("'=", "'+", "'-", "'@"):
        text = text[1:]
    if text.lower() in _BLANKS:
        return None
    if name in _NAMES:
        return narrow(text)
    return text.lower() if name in ("stage", "soil_group") else text


def _flags(column: Column, frame: Frame) -> list[bool | None]:
    words = {cell: narrow(as_text(cell)).lower() for cell in set(column.cells)}
    if unknown := set(words.values()) - _FLAGS.keys() - _BLANKS:
        for row, cell in enumerate(column.cells):
            if words[cell] in unknown:
                message = f"{column.header} {cell!r} is left out. Write true or false."
                frame.report(row, "error", "unreadable_flag", message, cell)
    return [_FLAGS.get(words[cell]) for cell in column.cells]


def _date(cell: Cell, order: Any, column: Column, frame: Frame, row: int) -> datetime.date | None:
    if isinstance(cell, datetime.date):
        return cell.date() if isinstance(cell, datetime.datetime) else cell
    text = as_text(cell)
    try:
        return parse_date(text, order)
    except DateError as error:
        reason = str(error)
        if re.fullmatch(r"\d{5}(?:\.\d+)?", text):
            reason = (
                "is a spreadsheet's day number, which counts from 1900 or 1904, and is left out. "
                "Format the column as dates."
            )
        frame.report(row, "warning", "unreadable_date", f"{column.header} {text!r} {reason}", text)
        return None
