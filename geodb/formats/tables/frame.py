"""A table after its cells are read: a list of values for each column name."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from operator import eq
from typing import Any

from geodb.catalog import Row
from geodb.formats.batch import Batch, Hole, Severity
from geodb.formats.columnar import pick
from geodb.formats.spt import Drive

KOREAN_HOLE_CODE = "시추공코드"


@dataclass
class Frame:
    """Values by column, with None for a blank. A column with no value is absent."""

    batch: Batch
    #: The file's name without its extension, and the sheet's name if it is a workbook.
    stem: str
    sheet: str
    #: Where the header is.
    place: str
    locations: Sequence[str]
    values: dict[str, list[Any]] = field(default_factory=dict)
    #: The header in the file of each column that came from one.
    headers: dict[str, str] = field(default_factory=dict)
    #: A size in millimetres and its percentages passing, for a column per sieve.
    sieves: list[tuple[float, list[float | None]]] = field(default_factory=list)
    #: The headers of the columns that are not read.
    unread: list[str] = field(default_factory=list)
    #: Columns whose header states no unit.
    unitless: set[str] = field(default_factory=set)
    #: The unit that each column's header states.
    units: dict[str, str] = field(default_factory=dict)
    #: The file has feet, so that a bare penetration is in inches.
    is_imperial: bool = False
    #: The file says that its lengths are in feet.
    is_in_feet: bool = False
    #: A header is in Japanese or Korean.
    is_east_asian: bool = False
    #: The SPTs that are given as increments, by row.
    drives: dict[int, Drive] = field(default_factory=dict)
    #: Why a row's blows are not an SPT's, and whether a header says that they are.
    other_tests: dict[int, str] = field(default_factory=dict)
    is_spt_stated: bool = False
    #: What may tell one site from another, by where it is said: a value for each row.
    sites: dict[str, Sequence[str]] = field(default_factory=dict)
    #: The hole of each row, once known.
    holes: list[Hole] = field(default_factory=list)
    #: Faults of single rows, kept until each row's hole is known.
    problems: list[tuple[int, Severity, str, str, object]] = field(default_factory=list)
    #: Names of the columns that have been stored.
    used: set[str] = field(default_factory=set)

    def __len__(self) -> int:
        return len(self.locations)

    @property
    def has_position(self) -> bool:
        """Whether it has coordinates of any kind."""
        return self.has("lon", "lat", "easting", "northing", "x", "y", "geom", "grid_reference")

    @property
    def is_korean_national(self) -> bool:
        """Whether it is laid out as the Korean national ground database's files are."""
        return self.headers.get("borehole") == KOREAN_HOLE_CODE

    def has(self, *names: str) -> bool:
        """Whether any of these columns is present."""
        return not self.values.keys().isdisjoint(names)

    def peek(self, *names: str) -> list[Any]:
        """For each row, the value in the first of these columns that has one."""
        columns = [self.values[name] for name in names if name in self.values]
        merged = columns[0] if columns else [None] * len(self)
        for column in columns[1:]:
            if None in merged:
                merged = [b if a is None else a for a, b in zip(merged, column, strict=True)]
        return merged

    def take(self, *names: str) -> list[Any]:
        """The same as `peek`, for values that are going to be stored."""
        self.used.update(names)
        return self.peek(*names)

    def filled(self, *names: str) -> list[int]:
        """The rows that have a value in any of these columns."""
        if not self.has(*names):
            return []
        return [row for row, value in enumerate(self.peek(*names)) if value is not None]

    def records(self, fields: Mapping[str, str], rows: Iterable[int]) -> Iterable[Row]:
        """The values of these rows for storing; ``fields`` maps column names to stored names."""
        columns = [(fields[name], self.take(name)) for name in fields if name in self.values]
        return (
            {name: value for name, column in columns if (value := column[row]) is not None}
            for row in rows
        )

    def store(self, table: str, columns: Mapping[str, list[Any]], rows: Sequence[int]) -> None:
        """Add these rows of some columns to a table of the log."""
        if len(rows) == len(self) and all(map(eq, rows, count())):
            rows = range(len(self))
        picked = {name: pick(column, rows) for name, column in columns.items()}
        self.batch.extend(table, pick(self.holes, rows), pick(self.locations, rows), picked)

    def drop(self, name: str, code: str, reason: str) -> None:
        """Leave out a column whose meaning is in doubt."""
        header = self.headers.get(name, name)
        self.batch.not_stored[f"column {header}"] += len(self.filled(name))
        self.note("error", code, f"The column {header!r} is not stored: {reason}")
        del self.values[name]
        self.unitless.discard(name)

    def note(self, severity: Severity, code: str, message: str) -> None:
        """Report something about the whole table."""
        self.batch.finding(severity, code, self.place, message)

    def rename(self, old: str, new: str) -> None:
        """Give a column a more exact meaning, unless another column already has it."""
        if old in self.values and new not in self.values:
            self.values[new] = self.values.pop(old)
            if old in self.unitless:
                self.unitless.add(new)
            if old in self.headers:
                self.headers[new] = self.headers.pop(old)

    def fill(self, name: str, row: int, value: Any) -> None:
        """Set one value, unless the table gives it."""
        if name not in self.values:
            self.values[name] = [None] * len(self)
        if self.values[name][row] is None:
            self.values[name][row] = value

    def report(
        self, row: int, severity: Severity, code: str, message: str, original: object = None
    ) -> None:
        """Note a fault of one row."""
        if self.holes:
            place, hole = self.locations[row], self.holes[row]
            self.batch.finding(severity, code, place, message, original, hole)
        else:
            self.problems.append((row, severity, code, message, original))

    def assign(self, holes: list[Hole]) -> None:
        """Tie the rows, and the faults noted so far, to their holes."""
        self.holes = holes
        for problem in sorted(self.problems, key=lambda problem: problem[0]):
            self.report(*problem)


def fill_down(values: list[str | None]) -> list[str | None]:
    """The values, with each blank replaced by the last one above it."""
    if all(values):
        return values
    last = None
    return [last := value or last for value in values]
