"""The unit of each column: from its header, the job, the title, its cells or the whole file."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from geodb.formats.batch import Batch
from geodb.formats.numbers import parse_number
from geodb.formats.options import ReadOptions
from geodb.formats.tables.columns import Column, leave_out
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.headings import LEVEL, bracketed_units, header_key, is_unit, understand
from geodb.formats.tables.sheet import Block, Sheet, TableError, as_text
from geodb.formats.tables.vocabulary import (
    COLUMNS,
    DEPTHS,
    LENGTHS,
    factor,
    needs_unit,
    own_unit,
    tidy,
)

_UNIT_WORD = re.compile(r"\b(?:all )?units?\b|[単单單]位|단위|einheit(?:en)?|\b(?:all )?values\b")
_CUE = re.compile(r"(?:\b[ie]n|\bare|[:=(,;、は]|[은는]|units?|[単单單]位|단위)[ :)]*$")
_TOKEN = re.compile(
    r"(?:[a-z%]|(?<=/)\d)[a-z\d/^%]*|(?:センチ|ミリ)?メートル|[厘釐毫]米|公[分厘釐尺]"
)
#: A title such as "SPT results (ft)" gives the unit of a log, whose numbers are depths.
_OF_LOG = re.compile(
    r"(?:\bspts?|\blogs?|strata|標準貫入|n値|柱状図|표준관입|[标標]准?[贯貫])[^()]*\($"
)
_WORDS = {"centimet": "cm", "millimet": "mm", "センチ": "cm", "ミリ": "mm"}
_WORDS |= {"zentimet": "cm", "pieds": "ft", "pies": "ft"}
_SUBJECTS = (
    (re.compile(r"depth|深[度さ]|심도|깊이|tiefe|teufe|prof[ou]nd"), (DEPTHS | {"thickness_m"})),
    (re.compile(r"(?<!water )level|elevation|標高|표고|höhe"), {"elevation_m"}),
    (re.compile(r"dimension|length|measurement|寸法|maße"), LENGTHS),
    (re.compile(r"size|粒径|입경"), {n for n in COLUMNS if re.fullmatch(r"d\d\d_mm|.*size_mm", n)}),
    (re.compile(r"stress|pressure|strength|応力|압력"), {n for n in COLUMNS if n[-4:] == "_kpa"}),
)

_IMPERIAL = re.compile(r"\b(?:ft|feet|pcf|[ptk]sf)\b")
_FEET = r"(?:feet|ft|english|imperial|us customary)\b"
_STATEMENT = re.compile(
    r"\b(?:depths|dimensions|measurements|lengths)\b[a-z ,&]{0,40}\bin (?:feet|ft)\b"
    rf"|\bunits?(?: system)?[ :=]+(?:are )?(?:in )?{_FEET}"
)
_TYPED = re.compile(r"""(?:[\d.]+'? ?- ?)?[\d.]+ ?(?:ft|feet|['′’](?:[- ]*[\d.]+ ?["″”])?)""")
_NEAR_ROWS = 20


def settle_units(columns: list[Column], options: ReadOptions, frame: Frame) -> list[Column]:
    """Set each column's factor, and return those whose unit is known."""
    chosen = [column for column in columns if _set_factor(column, options, frame)]
    for column in [c for c in chosen if frame.is_imperial and c.name in LENGTHS and not c.factor]:
        if frame.is_in_feet or is_column_in_feet(column):
            column.factor = factor("ft", column.name)
            message = f"{column.header!r} states no unit, and is read in feet as the file says."
            frame.note("info", "assumed_unit", message)
            continue
        fault = f"the column {column.header!r} states no unit, and may be in feet like others"
        cure = "Write (ft) or (m) in the header, or give it under [units] in a job file."
        leave_out([column], "missing_unit", fault, cure, frame)
        chosen.remove(column)
    return chosen


def _set_factor(column: Column, options: ReadOptions, frame: Frame) -> bool:
    assert column.heading
    name = column.name
    if COLUMNS.get(name) != "number":
        return True
    given = {header_key(key): unit for key, unit in options.units.items()}
    units = tuple(filter(None, column.heading.units))
    by_name = given.get(name) or given.get(f"reported_{name}")
    if header_key(column.header) in given:
        units = (given[header_key(column.header)],)
    elif by_name and not bracketed_units(column.header) and set(units) <= {own_unit(name)}:
        units = (by_name,)
    elif column.stated_unit:
        units = (column.stated_unit,)
    factors = {None if unit.endswith("?") else factor(unit, name) for unit in units}
    cure = "Write its unit in brackets in the header, or under [units] in a job file."
    if None in factors or len(factors) > 1:
        stated = " and ".join(repr(unit.rstrip("?")) for unit in units)
        fault = f"the column {column.header!r} is in {stated}, which is not one unit of {name}"
        if name in DEPTHS and any(LEVEL.fullmatch(unit.rstrip("?")) for unit in units):
            fault = f"the column {column.header!r} holds levels, not depths"
            cure = "Add a column of depths below the ground, and remove or rename this one."
        leave_out([column], "unknown_unit", fault, cure, frame)
        return False
    if not factors and needs_unit(name):
        fault = f"the column {column.header!r} states no unit, and several are in use"
        leave_out([column], "missing_unit", fault, cure, frame)
        return False
    column.factor, column.unit = (factors.pop(), units[0]) if factors else (None, "")
    return True


def apply_stated_units(columns: list[Column], lines: Iterable[str], frame: Frame) -> None:
    """Set ``stated_unit`` from lines such as ``All depths in cm`` or ``単位:cm``. The last wins."""
    bare = [c for c in columns if c.heading and not any(c.heading.units)]
    bare = [column for column in bare if COLUMNS.get(column.name) == "number"]
    distinct = dict.fromkeys(tidy(line[:300]) for line in (frame.sheet, *lines))
    said = [statement for line in distinct for statement in _statements(line)]
    for names, unit in sorted(said, key=lambda statement: bool(statement[0])):
        for column in (column for column in bare if factor(unit, column.name)):
            if column.name in names or (not names and _takes(column, unit, frame)):
                column.stated_unit = unit
    for column in (column for column in bare if needs_unit(column.name)):
        column.stated_unit = _unit_of_cells(column) or column.stated_unit


def _statements(line: str) -> Iterator[tuple[set[str], str]]:
    """The columns that each unit in a line is given for; none, if it is given for all."""
    start, is_general = 0, False
    for token in _TOKEN.finditer(line):
        unit = next((u for word, u in _WORDS.items() if token[0].startswith(word)), token[0])
        before, after = line[start : token.start()], line[token.end() :]
        # "Depth (m): 20" is one value's unit, and "in" is a unit only at the end.
        if not is_unit(unit) or re.match(r"\)? ?[:=]? ?[-+]?\d" + r"| ?\w" * (unit == "in"), after):
            continue
        start = token.end()
        if not _CUE.search(before):
            continue
        subject = re.split(r"[.;。] ?", before.strip(" .;。"))[-1]
        names = {name for words, known in _SUBJECTS if words.search(subject) for name in known}
        words = re.sub(r"\b(?:in|is|are|all)\b|[:=(),;、のは]", " ", _UNIT_WORD.sub(" ", subject))
        if heading := understand(words.strip()):
            names.add(heading.name)
        is_listed = is_general and not words.strip()
        is_general = bool(_UNIT_WORD.search(subject)) or is_listed or line == f"({token[0]})"
        if after == ")" and unit in ("ft", "feet", "cm") and _OF_LOG.search(subject):
            names, is_general = names & LENGTHS, True
        if names or is_general:
            yield names, unit


def _takes(column: Column, unit: str, frame: Frame) -> bool:
    """Whether a unit that is given for the whole table is this column's."""
    if column.name.endswith("_mm"):
        return (factor(unit, column.name) or 0) <= (10 if column.name == "penetration_mm" else 1)
    if column.name not in LENGTHS:
        return needs_unit(column.name) and not column.name.endswith(("_cm", "_pct"))
    scale = factor(unit, column.name) or 1
    cells = re.sub(r",(?=\d{3}\b)", "", " ".join(map(as_text, column.cells)))
    texts = re.findall(r"(?i)\d[\d.,]*(?:e[-+]?\d+)?", cells)
    numbers = [parse_number(text).value or 0 for text in texts]
    # Depths in cm or mm are whole, and large.
    is_large = max(numbers, default=0) * scale >= 0.5
    if scale > 0.1 or (is_large and not any(number % 1 for number in numbers)):
        return True
    if is_large and column.name in DEPTHS:
        raise TableError(f"{column.header!r} may be in {unit} or in m. Write it in the header.")
    message = (
        f"The table is said to be in {unit}, but the values of {column.header!r} look like metres "
        "and are read so. Write the unit in its header."
    )
    frame.note("warning", "doubtful_unit", message)
    return False


def _unit_of_cells(column: Column) -> str:
    """The unit that follows every number of a column, typed or shown by its format."""
    cells = column.distinct - {""}
    if not all(isinstance(cell, str) for cell in cells):
        return ""
    typed = [re.fullmatch(r"[-+.,\d]+(?:e[-+]?\d+)? ?(\D.*)", tidy(cell)) for cell in cells]
    units = [match[1] if match and factor(match[1], column.name) else "" for match in typed]
    return min(units, default="")


def has_imperial_headers(blocks: Iterable[Block]) -> bool:
    """Whether any table of the file has a column in feet, pcf or tsf."""
    cells = (cell for block in blocks for row in block.header for cell in block.sheet.rows[row])
    return any(_IMPERIAL.search(tidy(as_text(cell)).replace("_", " ")) for cell in cells)


def states_feet(sheets: Iterable[Sheet], blocks: Sequence[Block]) -> bool:
    """Whether a title or a note says so, or a project's sheet has ``English`` under ``Units``."""
    for sheet in sheets:
        count = len(sheet.rows)
        own = [block for block in blocks if block.sheet is sheet]
        near = {*range(min(_NEAR_ROWS, count)), *range(max(count - _NEAR_ROWS, 0), count)}
        for block in own:
            near -= {*block.header, *block.body[:_NEAR_ROWS], *block.body[-_NEAR_ROWS:]}
        rows = [[tidy(as_text(cell)[:200]) for cell in sheet.rows[i][:100]] for i in sorted(near)]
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
