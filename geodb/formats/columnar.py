"""Rows held as columns, and columns that take no memory of their own."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import Any, TypeVar

from geodb.catalog import Row

Value = TypeVar("Value")
#: Equally long columns by name, with None for no value.
Columns = Mapping[str, Sequence[Any]]


class Mapped(Sequence[Value]):
    """What a function makes of each key, worked out when it is asked for.

    >>> list(Mapped("line {}".format, range(2, 9))[:2])
    ['line 2', 'line 3']
    """

    def __init__(self, function: Callable[[Any], Value], keys: Sequence[Any]) -> None:
        self._function, self._keys = function, keys

    def __len__(self) -> int:
        return len(self._keys)

    def __iter__(self) -> Iterator[Value]:
        return map(self._function, self._keys)

    def __getitem__(self, index: Any) -> Any:
        keys = self._keys[index]
        return Mapped(self._function, keys) if isinstance(index, slice) else self._function(keys)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def pick(column: Sequence[Value], rows: Sequence[int]) -> Sequence[Value]:
    """These rows of a column, without a copy."""
    if rows == range(len(column)):
        return column
    if isinstance(column, Mapped):
        return Mapped(column._function, pick(column._keys, rows))
    return Mapped(column.__getitem__, rows)


def as_columns(rows: Sequence[Row]) -> dict[str, list[Any]]:
    """The columns that any of the rows has, in the order in which they first come."""
    names = dict.fromkeys(chain.from_iterable(rows))
    return {name: list(map(dict.get, rows, repeat(name))) for name in names}


def as_rows(columns: Columns, count: int) -> list[Row]:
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
