"""SPTs that take a row for each increment."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from geodb.formats.increments import parse_count
from geodb.formats.numbers import parse_number
from geodb.formats.tables.columns import Column
from geodb.formats.tables.sheet import as_text
from geodb.formats.tables.vocabulary import tidy

_NUMBER = re.compile(r"(?:increment|incr?\.?|interval|drive)(?: ?(?:no\.?|number|#))?")
_TOPS = ("spt_top_m", "top_m", "depth_m", "sample_top_m")
#: The increments of a test: of 18 or 24 in, of 100 mm, or of 75 mm.
_WHOLE = (3, 4, 6)
_TRIED = 20
#: The deepest first reading of a probe, in metres or feet.
_SURFACE = 0.5


class _Test(NamedTuple):
    hole: str
    top: float | None
    rows: list[int]


def join_rows(blows: Column, columns: list[Column], is_stated: bool, is_imperial: bool) -> None:
    """If each row has one increment, list those of a test in its first row, as ``4-6-9``.

    ``is_stated`` is whether the header says that the counts are of increments.
    """
    first = list(islice(_tests(blows, columns, is_stated, is_imperial), _TRIED))
    sizes = [len(test.rows) for test in first]
    # A short probe is counted in the same steps, but once in each hole and from the surface.
    is_repeated = len({test.hole for test in first}) < len(first)
    is_deep = is_stated and all(test.top and test.top > _SURFACE for test in first)
    is_whole = 2 * sum(size in _WHOLE for size in sizes) >= len(sizes)
    if not (first and is_whole and (is_repeated or is_deep)) or max(sizes) > max(_WHOLE):
        return
    tests = [test.rows for test in _tests(blows, columns, is_stated, is_imperial)]
    for column in (blows, *(column for column in columns if column.name == "n_value")):
        column.cells = cells = list(column.cells)
        for rows in tests:
            texts = [as_text(cells[row]) for row in rows if cells[row] != ""]
            for row in rows:
                cells[row] = ""
            cells[rows[0]] = "-".join(texts if column is blows else texts[:1])


def _tests(
    blows: Column, columns: list[Column], is_stated: bool, is_imperial: bool
) -> Iterator[_Test]:
    """The rows of each test: numbered, an increment apart, or under one depth."""

    def texts(found: Iterable[Column]) -> Iterator[str]:
        column = next(iter(found), None)
        return map(as_text, column.cells) if column else ("" for _ in blows.cells)

    steps = (0.5,) if is_imperial else (0.15, 0.152, *((0.075, 0.1) if is_stated else ()))
    lines = zip(
        texts([blows]),
        texts(c for c in columns if c.name == "borehole"),
        texts(c for c in columns if c.name == "sample"),
        texts(c for name in _TOPS for c in columns if c.name == name),
        texts(c for c in columns if _NUMBER.fullmatch(tidy(c.header))),
        strict=True,
    )
    rows: list[int] = []
    names, start, last = ["", ""], None, None
    for row, (count, *own, top, number) in enumerate(lines):
        if not count:
            continue
        depth = parse_number(top.replace(",", ".")).value
        gap = 0 if depth is None or last is None else depth - last
        is_next = any(abs(gap - step) < 0.004 for step in steps) or (is_stated and gap == 0)
        if number.isdecimal():
            is_next = int(number) == len(rows) + 1
        is_same = all(name in ("", first) for name, first in zip(own, names, strict=True))
        if rows and not (is_next and is_same and parse_count(count, "in")):
            yield _Test(names[0], start, rows)
            rows = []
        start = start if rows else depth
        rows.append(row)
        names = [name or first for name, first in zip(own, names, strict=True)]
        last = last if depth is None else depth
    if rows:
        yield _Test(names[0], start, rows)
