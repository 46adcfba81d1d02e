"""Splitting one record of an AGS file into fields, however it is quoted."""

import csv
import re
from collections.abc import Iterator

_QUOTED = r'"(?:[^"]|"")*+"'
_WELL_FORMED = re.compile(rf'(?:{_QUOTED}|[^",\n]*+)(?:,(?:{_QUOTED}|[^",\n]*+))*+')
_FIELD = re.compile(rf'(?:^|,)({_QUOTED}|[^",\n]*+)')
_SEPARATOR = re.compile(r'"[ \t]*,[ \t]*"')
_HALF_SEPARATOR = re.compile(r'","|,"|",')


def split_header(line: str) -> list[str]:
    """The fields of a line of names or units, which hold no quotes of their own."""
    fields = split_strictly(line.strip())
    if fields is None:
        fields = line.split(",")
    return [field.strip(' \t"') for field in fields]


def split_strictly(record: str) -> list[str] | None:
    """The fields of a record that is valid CSV, or None."""
    if not _WELL_FORMED.fullmatch(record):
        return None
    try:
        return next(csv.reader([record]), [])
    except csv.Error:  # a field beyond the csv module's own limit
        return [_unquoted(field) for field in _FIELD.findall(record)]


def split_loosely(record: str) -> Iterator[list[str]]:
    """Readings of a record whose quotes are wrong, the likelier first."""
    inner = record.strip().removeprefix('"').removesuffix('"')
    for separator in (_SEPARATOR, _HALF_SEPARATOR):
        yield [field.replace('""', '"') for field in separator.split(inner)]


def is_open(record: str) -> bool:
    """Whether a record ends inside a quoted field."""
    if split_strictly(record) is not None:
        return False
    return split_strictly(record + '"') is not None or not record.rstrip(", \t").endswith('"')


def _unquoted(field: str) -> str:
    return field[1:-1].replace('""', '"') if field.startswith('"') else field
