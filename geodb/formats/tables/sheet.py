"""A grid of cells, as a text file or one sheet of a workbook gives it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from geodb.errors import RefusedError

#: Text, a number, a boolean or a date. A blank cell is the empty string.
Cell = Any


class TableError(RefusedError):
    """One table cannot be read. The file's other tables still can."""


class Percent(float):
    """A number that a workbook shows as a percentage; it holds the 35 of 35%."""


@dataclass
class Sheet:
    """Rows of cells with their line numbers. Only a workbook's sheets have a ``name``."""

    name: str
    rows: list[list[Cell]]
    lines: Sequence[int]
    #: First row, last row and first column of each block of merged cells, counted from 0.
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    #: Fields are set apart by spaces, so an empty one shifts those after it.
    is_spaced: bool = False
    #: The text stops without a line end, as a file that was cut short does.
    is_open_ended: bool = False
    #: The rows are the file's columns.
    is_turned: bool = False

    def location(self, row: int) -> str:
        """Where a user finds the row with this index."""
        line = self.lines[row]
        if self.is_turned:
            return f"sheet {self.name}, column {line}" if self.name else f"column {line}"
        return f"sheet {self.name}, row {line}" if self.name else f"line {line}"


def as_text(cell: Cell) -> str:
    """A cell as it reads on screen, so that the hole 12 is not called 12.0."""
    if isinstance(cell, str):
        return cell.strip()
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
