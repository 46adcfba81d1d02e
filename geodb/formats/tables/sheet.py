"""A grid of cells, as a text file or one sheet of a workbook gives it."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, MutableSequence, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from geodb.errors import RefusedError
from geodb.formats.batch import Batch
from geodb.formats.columnar import Mapped, pick
from geodb.formats.tables.packed import Rows

#: Text, a number, a boolean or a date. A blank cell is the empty string.
Cell = Any
#: The cells that hold something, by line and by column.
Filled = dict[int, dict[int, Cell]]

UNCALCULATED = "=(formula never calculated)"
FILLED_CELLS = 30_000_000
#: A sheet is held with at most this many cells, or this many for each that is filled.
_AREA, _SPARSEST = 5_000_000, 20


class TableError(RefusedError):
    """One table cannot be read. The file's other tables still can."""


class Percent(float):
    """A number that a workbook shows as a percentage; it holds the 35 of 35%."""


class Padded(float):
    """A number that is shown with zeros before or after it, which matter in a name."""

    __slots__ = ()
    #: How many digits are shown before and after the point, at least.
    digits = (0, 0)

    def shown(self) -> str:
        """The number with its zeros, and never rounded."""
        whole, _, decimals = f"{self:.15g}".partition(".")
        if "e" in whole + decimals:
            return f"{self:.15g}"
        return f"{whole.zfill(self.digits[0])}.{decimals.ljust(self.digits[1], '0')}".rstrip(".")


class Labelled(str):
    """A number with the words that its format adds, such as ``BH-1`` or ``5.0 ft``."""

    number: float

    def __new__(cls, before: str, number: Padded, after: str) -> "Labelled":
        cell = super().__new__(cls, before + number.shown() + after)
        cell.number = float(number)
        return cell


@dataclass
class Sheet:
    """Rows of cells with their line numbers. Only a workbook's sheets have a ``name``."""

    name: str
    rows: Sequence[list[Cell]]
    lines: Sequence[int]
    #: First row, last row and first column of each block of merged cells, counted from 0.
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    #: Fields are set apart by spaces, so an empty one shifts those after it.
    is_spaced: bool = False
    #: The text stops without a line end, as a file that was cut short does.
    is_open_ended: bool = False
    #: The rows are the file's columns.
    is_turned: bool = False
    #: The file's column, from 0, of each cell of a row, if empty ones are left out.
    columns: Sequence[int] = range(10**6)

    @cached_property
    def widths(self) -> Sequence[int]:
        """How many cells each row has."""
        return self.rows.widths if isinstance(self.rows, Rows) else list(map(len, self.rows))

    @cached_property
    def fills(self) -> Sequence[int]:
        """How many cells of each row hold something."""
        rows = self.rows
        return rows.fills if isinstance(rows, Rows) else list(map(count_filled, rows))

    def cells(self, column: int, rows: Sequence[int]) -> Sequence[Cell]:
        """One column of these rows, which are in rising order. A short row has a blank."""
        if isinstance(self.rows, Rows):
            return self.rows.cells(column, rows)
        return Mapped(lambda row: row[column] if column < len(row) else "", pick(self.rows, rows))

    def locations(self, rows: Sequence[int]) -> Sequence[str]:
        """Where a user finds each of these rows. It keeps no cell in memory."""
        bare = replace(self, rows=[], merged=[])
        return Mapped(bare.location, rows)

    def location(self, row: int) -> str:
        """Where a user finds the row with this index."""
        line = self.lines[row]
        if self.is_turned:
            return f"sheet {self.name}, column {line}" if self.name else f"column {line}"
        return f"sheet {self.name}, row {line}" if self.name else f"line {line}"


def check_cells(count: int) -> None:
    """Refuse a workbook that would fill the memory."""
    if count > FILLED_CELLS:
        raise RefusedError(
            f"its sheets have more than {FILLED_CELLS:,} cells. Split it, or save them as CSV."
        )


def gather(
    name: str, filled: Filled, batch: Batch, merged: Iterable[tuple[int, int, int]] = ()
) -> Sheet:
    """Move the filled cells into a sheet, in which each run of empty rows or columns is one."""
    lines, columns = _with_gaps(filled, 1), _with_gaps(set().union(*filled.values()), 0)
    width = max(_AREA, _SPARSEST * sum(map(len, filled.values()))) // max(len(lines), 1)
    kept = columns[:width]
    blanks = [""] * len(kept)
    rows: list[list[Cell]] = []
    sheet = Sheet(name, rows, lines, columns=kept)
    if len(kept) < len(columns):
        lost = sum(column > kept[-1] for cells in filled.values() for column in cells)
        batch.not_stored["cells far to the right"] += lost
        message = (
            f"The {lost:,} cells to the right of column {kept[-1] + 1:,} are not read, as those "
            "columns are nearly empty. Delete them, or move them to a sheet of their own."
        )
        batch.finding("warning", "stray_cells", f"sheet {name}" if name else "file", message)
    for line in lines:
        cells = filled.pop(line, None)
        rows.append(list(map(cells.get, kept, blanks)) if cells else list(blanks))
    places = {column: place for place, column in enumerate(kept)}
    sheet.merged = [
        (bisect_left(lines, first), bisect_right(lines, last) - 1, places[column])
        for first, last, column in merged
        if column in places
    ]
    return sheet


def _with_gaps(numbers: Iterable[int], first: int) -> list[int]:
    return sorted({near for number in numbers for near in (number - 1, number) if near >= first})


def as_text(cell: Cell) -> str:
    """A cell as it reads on screen, so that the hole 12 is not called 12.0."""
    if isinstance(cell, str):
        return cell.strip()
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


@dataclass
class Block:
    """One table of a sheet. ``header`` and ``body`` are row indexes."""

    sheet: Sheet
    title: list[list[Cell]]
    #: The row with most column names.
    main: int
    #: That row with the group names above it and the symbols and units below it.
    header: list[int]
    body: MutableSequence[int] = field(default_factory=lambda: array("I"))
    #: Lines among the data, such as "Borehole: B-2", by the first data row below each.
    subtitles: dict[int, list[Cell]] = field(default_factory=dict)
    #: The titles of its later pages or parts, by the row that they begin at.
    captions: dict[int, list[list[Cell]]] = field(default_factory=dict)
    #: The title of the whole sheet, and the notes among or below the rows.
    notes: list[list[Cell]] = field(default_factory=list)

    @property
    def place(self) -> str:
        """Where a user finds the header."""
        return self.sheet.location(self.main)


def count_filled(row: Sequence[Cell]) -> int:
    """How many cells of a row hold something."""
    return len(row) - row.count("")
