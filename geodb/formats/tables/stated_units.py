"""Units that a table's title, its notes or its cells give to columns whose headers have none."""

import re
from collections.abc import Iterable, Iterator

from geodb.formats.numbers import parse_number
from geodb.formats.tables.columns import Column
from geodb.formats.tables.feet import LENGTHS
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.headings import is_unit, understand
from geodb.formats.tables.sheet import as_text
from geodb.formats.tables.vocabulary import COLUMNS, DEPTHS, factor, fold, needs_unit

_UNIT_WORD = re.compile(r"\b(?:all )?units?\b|[単单單]位|단위|einheit(?:en)?|\b(?:all )?values\b")
_CUE = re.compile(r"(?:\bin|\bare|[:=(,;、は]|[은는]|units?|[単单單]位|단위)[ :)]*$")
_TOKEN = re.compile(r"(?:[a-z%]|(?<=/)\d)[a-z\d/^%]*|(?:センチ|ミリ)?メートル")
_WORDS = {"centimet": "cm", "millimet": "mm", "センチ": "cm", "ミリ": "mm"}
_SUBJECTS = (
    (re.compile(r"depth|深[度さ]|심도|깊이|tiefe|teufe"), (DEPTHS | {"thickness_m"})),
    (re.compile(r"(?<!water )level|elevation|標高|표고|höhe"), {"elevation_m"}),
    (re.compile(r"dimension|length|measurement|寸法|maße"), LENGTHS),
    (re.compile(r"size|粒径|입경"), {n for n in COLUMNS if re.fullmatch(r"d\d\d_mm|.*size_mm", n)}),
    (re.compile(r"stress|pressure|strength|応力|압력"), {n for n in COLUMNS if n[-4:] == "_kpa"}),
)


def apply_stated_units(columns: list[Column], lines: Iterable[str], frame: Frame) -> None:
    """Set ``stated_unit`` from lines such as ``All depths in cm`` or ``単位:cm``. The last wins."""
    bare = [c for c in columns if c.heading and not any(c.heading.units)]
    bare = [column for column in bare if COLUMNS.get(column.name) == "number"]
    distinct = dict.fromkeys(fold(line[:300]) for line in lines)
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
        if names or is_general:
            yield names, unit


def _takes(column: Column, unit: str, frame: Frame) -> bool:
    """Whether a unit that is given for the whole table is this column's."""
    if column.name.endswith("_mm"):
        return (factor(unit, column.name) or 0) <= (10 if column.name == "penetration_mm" else 1)
    if column.name not in LENGTHS:
        return needs_unit(column.name) and not column.name.endswith(("_cm", "_pct"))
    scale = factor(unit, column.name) or 1
    texts = re.findall(r"\d[\d.]*", " ".join(map(as_text, column.cells)).replace(",", ""))
    numbers = [parse_number(text).value or 0 for text in texts]
    # Depths in cm or mm are whole, and large.
    if scale > 0.1 or (max(numbers, default=0) * scale >= 0.5 and not any(n % 1 for n in numbers)):
        return True
    message = (
        f"The table is said to be in {unit}, but the values of {column.header!r} look like metres "
        "and are read so. Write the unit in its header."
    )
    frame.note("warning", "doubtful_unit", message)
    return False


def _unit_of_cells(column: Column) -> str:
    """The unit that follows every number of a column, typed or shown by its format."""
    cells = [cell for cell in column.cells if cell != ""]
    if not all(isinstance(cell, str) for cell in cells):
        return ""
    typed = [re.fullmatch(r"[-+.,\d]+(?:e[-+]?\d+)? ?(\D.*)", fold(cell)) for cell in set(cells)]
    units = [match[1] if match and factor(match[1], column.name) else "" for match in typed]
    return min(units, default="")
