"""What the lines above a table, or between its rows, say of the rows below them."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from geodb.formats.numbers import narrow
from geodb.formats.tables.headings import SIEVE, Heading, understand
from geodb.formats.tables.sheet import Cell, as_text

_DETAILS = {"borehole", "sample", "lon", "lat", "easting", "northing", "x", "y", "crs"}
_DETAILS |= {"geodetic_datum", "grid_reference"}
_DETAILS |= {"elevation_m", "borehole_depth_m", "water_depth_m"}
_CODE = r"(?:[A-Z]{1,4}|No\.?)[- ]?\d{1,4}[A-Za-z]?(?:[-/]\d{1,3})?"
_NAMED = re.compile(rf"(?:(.{{2,20}}?) +)??({_CODE})")
#: Words that have the form of a code.
_NOT_A_NAME = re.compile(r"(?:BS|EN|ISO|JIS|JGS|ASTM|KS|REV|FIG|PAGE|[DN]\d\d$)")


class Detail(NamedTuple):
    """One statement, such as ``Ground level: 12.5``."""

    label: str
    heading: Heading
    value: Cell


def details(row: Sequence[Cell]) -> Iterator[Detail]:
    """The statements of a line. A code that stands alone, such as ``BH-2``, is a ``label``."""
    cells = [part for cell in row if cell != "" for part in _pair(cell)]
    if len(cells) == 1 and (match := _NAMED.fullmatch(narrow(as_text(cells[0]))[:60])):
        heading = understand(match[1] or "label")
        is_name = heading and heading.name in ("borehole", "sample", "label")
        if heading and is_name and not _NOT_A_NAME.match(match[2]):
            yield Detail(match[1] or "the title", heading, match[2])
    for label, value in pairwise(cells):
        heading = understand(label) if isinstance(label, str) else None
        beside = understand(as_text(value))
        if heading and heading.name in _DETAILS and (beside is None or beside.name == SIEVE):
            yield Detail(label, heading, value)


def names_rows(row: Sequence[Cell]) -> bool:
    """Whether a line names the hole or the sample of the rows below."""
    return any(detail.heading.name in ("borehole", "sample", "label") for detail in details(row))


def _pair(cell: Cell) -> list[Cell]:
    if not isinstance(cell, str):
        return [cell]
    return [part.strip() for part in re.split("[:：=]", cell, maxsplit=1) if part.strip()]
