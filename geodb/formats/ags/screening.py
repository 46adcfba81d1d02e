"""Adding a group's rows to a batch at once.

A column repeats few values many times, so each distinct one is validated once. Only the rows that
hold a value which validation would change go through `Batch.add` one by one.
"""

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any

from geodb.catalog import TABLES, Field, Row, Table
from geodb.formats import limits
from geodb.formats.batch import Batch, Hole, Record, Sample
from geodb.formats.validation import validate


def make_rows(columns: dict[str, Sequence[Any]], count: int) -> list[Row]:
    """Turn columns into rows, which leave out their Nones."""
    full = {name: values for name, values in columns.items() if None not in values}
    if full:
        rows = list(map(dict, map(zip, repeat(tuple(full)), zip(*full.values(), strict=True))))
    else:
        rows = [{} for _ in range(count)]
    for name, values in columns.items():
        if name not in full and values.count(None) < count:
            for row, value in zip(rows, values, strict=True):
                if value is not None:
                    row[name] = value
    return rows


def add_rows(
    batch: Batch,
    name: str,
    owners: Iterable[Hole | Sample],
    locations: Iterable[str],
    rows: Sequence[Row],
) -> None:
    """Do as `Batch.add` does for each row of a table without steps. No row may hold a None."""
    suspects, records = find_suspects(TABLES[name], rows), batch.records[name]
    first = len(records)
    for index, (owner, location, row) in enumerate(zip(owners, locations, rows, strict=True)):
        if index in suspects:
            batch.add(name, owner, location, **row)
        elif isinstance(owner, Sample):
            records.append(Record(owner.hole, owner, location, row))
        else:
            records.append(Record(owner, None, location, row))
    if name in ("stratum", "spt"):
        for hole in {record.hole for record in records[first:]}:
            hole.is_logged = True


def find_suspects(table: Table, rows: Sequence[Row]) -> set[int]:
    """The places of the rows that would not pass validation as they are."""
    suspects: set[int] = set()
    for name in set(table.required).union(*rows):
        field, values = table.by_name[name], list(map(dict.get, rows, repeat(name)))
        if field.kind in ("numbers", "flags"):
            suspects.update(i for i, axis in enumerate(values) if not _is_sound(field, axis))
        elif faulty := _faulty(field, set(values)):
            suspects.update(index for index, value in enumerate(values) if value in faulty)
    return suspects


def _is_sound(field: Field, axis: list[Any] | None) -> bool:
    if axis is None:
        return not field.is_required
    is_whole = 0 < len(axis) <= limits.CURVE_POINTS and None not in axis
    return is_whole and field.low <= min(axis) and max(axis) <= field.high


def _faulty(field: Field, values: set[Any]) -> set[Any]:
    faulty = values & {None} if field.is_required else set()
    values.discard(None)
    if field.kind == "number" and values and _is_sound(field, [min(values), max(values)]):
        return faulty | {value for value in values if 0 < abs(value) < limits.SMALLEST_NUMBER}
    alone = Table(field.name, "", None, (field,))
    for value in values:
        kept = (validate(alone, {field.name: value}, lambda *_: None) or {}).get(field.name)
        if kept != value or type(kept) is not type(value):
            faulty.add(value)
    return faulty
