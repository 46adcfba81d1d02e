"""Holding a reader's values to the declared bounds, so that no row can abort a load."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from geodb.catalog import Field, Row, Table
from geodb.formats import limits
from geodb.formats.columnar import Columns, Mapped

#: Called with the finding's code, its message and the rejected value.
Reject = Callable[[str, str, Any], None]


def validate(table: Table, values: Row, reject: Reject) -> Row | None:
    """Return the values that can be stored, or None when a required one is missing."""
    row: Row = {}
    curve: list[Field] = []
    fields = table.by_name
    for name, value in values.items():
        if value is None:
            continue
        item = fields[name]
        kind = item.kind
        if kind == "number":
            if item.low <= value <= item.high and not 0 < abs(value) < limits.SMALLEST_NUMBER:
                row[name] = value
            else:
                reject("impossible_value", _outside(item, value), value)
        elif kind == "text":
            if kept := _text(item, value, reject):
                row[name] = kept
        elif kind == "integer":
            if not item.low <= value <= item.high:
                reject("impossible_value", _outside(item, value), value)
            elif value != int(value):
                message = f"{name} {value:g} is not a whole number and is left out. Correct it."
                reject("impossible_value", message, value)
            else:
                row[name] = int(value)
        elif kind in ("numbers", "flags"):
            curve.append(item)
        elif kind == "date":
            row[name] = date(value.year, value.month, value.day)
            if (precision := f"{name}_precision") in fields:
                row.setdefault(precision, getattr(value, "precision", "day"))
        else:
            row[name] = value
    if curve:
        row.update(_curve(curve, values, reject))
    for name in table.required:
        if name not in row:
            message = f"This {table.name.replace('_', ' ')} has no usable {name} and is left out."
            given = ", ".join(f"{k}={v}" for k, v in values.items() if v is not None)
            reject("incomplete_row", f"{message} Fill in {name}.", given)
            return None
    return row


def screen(table: Table, columns: Columns, count: int) -> tuple[set[int], Columns]:
    """Validate each distinct value of each column once.

    Return the rows that need `validate` whole, and the columns as they are stored for the others.
    Only a column that validation changes is another object.
    """
    if not set(table.required) <= columns.keys():
        return set(range(count)), columns
    suspects: set[int] = set()
    kept = dict(columns)
    for name, column in columns.items():
        item = table.by_name[name]
        if item.kind in ("numbers", "flags"):
            suspects.update(row for row, axis in enumerate(column) if not _is_sound(item, axis))
            continue
        faulty, mended = _screen_values(item, set(column))
        if faulty:
            suspects.update(row for row, value in enumerate(column) if value in faulty)
        if mended:
            kept[name] = Mapped(mended.__getitem__, column)
    return suspects, kept


def _is_sound(item: Field, axis: Sequence[Any] | None) -> bool:
    if axis is None:
        return not item.is_required
    is_whole = 0 < len(axis) <= limits.CURVE_POINTS and None not in axis
    return is_whole and item.low <= min(axis) and max(axis) <= item.high


def _screen_values(item: Field, values: set[Any]) -> tuple[set[Any], dict[Any, Any]]:
    """The values that are at fault, and, if another is stored in a new form, that of each."""
    faulty = values & {None} if item.is_required else set()
    values.discard(None)
    if item.kind == "number":
        low, high, least = item.low, item.high, limits.SMALLEST_NUMBER
        return faulty | {v for v in values if not low <= v <= high or 0 < abs(v) < least}, {}
    if item.kind == "date":  # Its precision goes with it.
        return faulty | values, {}
    alone = Table(item.name, "", None, (item,))
    mended = {}

    def reject(*_: object) -> None:
        faulty.add(value)

    for value in values:
        kept = (validate(alone, {item.name: value}, reject) or {}).get(item.name)
        if kept != value or type(kept) is not type(value):
            mended[value] = kept
    return faulty, mended and {value: mended.get(value, value) for value in (*values, None)}


def _outside(item: Field, value: float) -> str:
    is_inside = item.low <= value <= item.high
    fault = "too small to be real" if is_inside else f"outside {item.low:g} to {item.high:g}"
    return f"{item.name} {value:g} is {fault} and is left out. Check the value and its unit."


def _text(item: Field, value: str, reject: Reject) -> str | None:
    value = storable(value).strip()
    limit = limits.NAME_CHARACTERS if item.name == "name" else limits.FIELD_CHARACTERS
    if len(value) > limit:
        message = f"{item.name} is longer than {limit:,} characters and is cut. Shorten it."
        reject("text_too_long", message, value)
        return value[:limit]
    if value and item.choices and value not in item.choices:
        message = f"{item.name} {value!r} is left out. Use one of: {', '.join(item.choices)}."
        reject("impossible_value", message, value)
        return None
    return value


def storable(value: str) -> str:
    """Drop what PostgreSQL cannot hold in text: NUL and unpaired surrogates."""
    if "\0" in value:
        value = value.replace("\0", "")
    return value if value.isascii() else value.encode(errors="replace").decode()


def _curve(axes: list[Field], values: Row, reject: Reject) -> Row:
    """Keep the points that are complete and possible on every axis."""
    points = list(zip(*(values[axis.name] for axis in axes), strict=True))
    if len(points) > limits.CURVE_POINTS:
        message = f"A curve of more than {limits.CURVE_POINTS:,} points is left out. Thin it."
        reject("curve_too_long", message, len(points))
        return {}
    for index, axis in enumerate(axes):
        low, high = axis.low, axis.high
        kept = [p for p in points if p[index] is not None and low <= p[index] <= high]
        if len(kept) < len(points):
            for point in points:
                if point[index] is not None and not low <= point[index] <= high:
                    reject("impossible_value", _outside(axis, point[index]), point)
            points = kept
    if not points:
        return {}
    return {axis.name: [point[i] for point in points] for i, axis in enumerate(axes)}
