"""Whether a file's lengths are in feet, where their own headers do not say."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from geodb.formats.batch import Batch
from geodb.formats.tables.blocks import Block
from geodb.formats.tables.columns import Column
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.sheet import Sheet, as_text
from geodb.formats.tables.vocabulary import DEPTHS, fold

#: The columns that a note such as "All depths in feet" holds for.
LENGTHS = DEPTHS | {"elevation_m", "water_elevation_m", "thickness_m"}

_IMPERIAL = re.compile(r"\b(?:ft|feet|pcf|[ptk]sf)\b")
_FEET = r"(?:feet|ft|english|imperial|us customary)\b"
_STATEMENT = re.compile(
    r"\b(?:depths|dimensions|measurements|lengths)\b[a-z ,&]{0,40}\bin (?:feet|ft)\b"
    rf"|\bunits?(?: system)?[ :=]+(?:are )?(?:in )?{_FEET}"
)
_TYPED = re.compile(r"""(?:[\d.]+'? ?- ?)?[\d.]+ ?(?:ft|feet|['′’](?:[- ]*[\d.]+ ?["″”])?)""")
_NEAR_ROWS = 20


def has_imperial_headers(blocks: Iterable[Block]) -> bool:
    """Whether any table of the file has a column in feet, pcf or tsf."""
    cells = (cell for block in blocks for row in block.header for cell in block.sheet.rows[row])
    return any(_IMPERIAL.search(fold(as_text(cell)).replace("_", " ")) for cell in cells)


def states_feet(sheets: Iterable[Sheet], blocks: Sequence[Block]) -> bool:
    """Whether a title or a note says so, or a project's sheet has ``English`` under ``Units``."""
    for sheet in sheets:
        count = len(sheet.rows)
        own = [block for block in blocks if block.sheet is sheet]
        near = {*range(min(_NEAR_ROWS, count)), *range(max(count - _NEAR_ROWS, 0), count)}
        for block in own:
            near -= {*block.header, *block.body[:_NEAR_ROWS], *block.body[-_NEAR_ROWS:]}
        rows = [[fold(as_text(cell)[:200]) for cell in sheet.rows[i][:100]] for i in sorted(near)]
        lines = [" ".join(filter(None, row)) for row in rows]
        lines += [f"{a} {b}" for pair in pairwise(rows) for a, b in zip(*pair, strict=False)]
        if any(_STATEMENT.search(line) for line in lines):
            return True
    return False


def is_column_in_feet(column: Column) -> bool:
    """Whether a column of lengths is marked as feet, or begins with cells such as ``12'6"``."""
    if column.heading is None or column.name not in LENGTHS:
        return False
    typed = (isinstance(cell, str) and _TYPED.fullmatch(cell) for cell in column.cells[:_NEAR_ROWS])
    return any(map(_IMPERIAL.search, column.heading.units)) or any(typed)


def doubt_metres(frames: Iterable[Frame], batch: Batch) -> None:
    """Warn of lengths with no unit on holes in or near the United States."""
    doubtful = next((frame for frame in frames if frame.unitless & LENGTHS), None)
    points = ((h.values.get("lon", 0), h.values.get("lat", 0)) for h in batch.holes.values())
    if doubtful and any(-125 < lon < -66 and 24 < lat < 49 for lon, lat in points):
        message = (
            "Depths and levels state no unit and are read as metres, but the holes lie where feet "
            "are usual. Write (ft) or (m) in the headers, or give it under [units] in a job file."
        )
        doubtful.note("warning", "doubtful_unit", message)
