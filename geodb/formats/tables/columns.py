"""Giving each column of a table its meaning."""

import re
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter

from geodb.formats.options import ReadOptions
from geodb.formats.tables.blocks import Block, Headers, header_key
from geodb.formats.tables.headings import SIEVE, Heading, bracketed_units, is_passing, understand
from geodb.formats.tables.sheet import Cell, TableError, as_text
from geodb.formats.tables.titles import details
from geodb.formats.tables.vocabulary import COLUMNS, factor, fold, own_unit

#: Merged cells in these columns hold for every row that they span. A test result does not.
_SPANNING = re.compile(
    r"project|borehole.*|label|sample.*|specimen|lon.*|lat.*|.*thing|easting|[xy]|elevation_m|"
    r"(?:stratum_)?(?:top|base)_m|depth_m|water_depth_m|soil_.*|formation|description|colour"
)
_FINER = {0.075: "fines_pct", 0.074: "fines_pct", 0.063: "finer_63um_pct", 0.002: "finer_2um_pct"}
_FINER |= {0.005: "clay_pct", 0.425: "finer_425um_pct", 4.75: "finer_4750um_pct"}
_RETAINED = re.compile("retain|残留|잔류")


@dataclass
class Column:
    """A column of a table. ``factor`` is None while its unit is unstated."""

    header: str
    heading: Heading | None
    cells: list[Cell]
    factor: float | None = None
    #: The user's job file says what it is, or to ignore it.
    is_mapped: bool = False
    #: The heading that spans it and its neighbours.
    group: str = ""
    #: Why a name that is usually understood is not here.
    doubt: str = ""
    #: The unit that ``factor`` converts from.
    unit: str = ""
    #: The unit that the title or the cells give, for a header that has none.
    stated_unit: str = ""

    @property
    def name(self) -> str:
        """Our name for it, or the empty string."""
        return self.heading.name if self.heading else ""

    @property
    def is_filled(self) -> bool:
        """Whether any cell holds something."""
        return any(cell != "" for cell in self.cells)


def read_columns(block: Block, headers: Headers, options: ReadOptions) -> list[Column]:
    """Return the columns, with what the title and the job add.

    An empty one is kept only if it is not understood, as it may be one of an SPT's increments.
    """
    rows = [block.sheet.rows[index] for index in block.body]
    width = max(len(block.sheet.rows[index]) for index in block.header)
    columns = []
    for index, (group, labels) in enumerate(_labels(block, width)):
        cells = list(map(itemgetter(index), rows))
        column = _column(group, labels, cells, headers)
        column.header = (
            column.header or f"number {block.sheet.columns[index] + 1}, which has no name"
        )
        if _SPANNING.fullmatch(column.name):
            _unmerge(block, index, cells)
        if column.is_filled or (any(labels) and not column.heading):
            columns.append(column)
    filled = [column for column in columns if column.is_filled]
    _settle_sieves(filled)
    _settle_letters(filled)
    for name, value in options.constants.items():
        heading = headers.heading(name) or Heading(name)
        given = [column for column in columns if column.name == heading.name]
        if not given:
            columns.append(Column(name, heading, [value] * len(rows), is_mapped=True))
        for column in given:
            if not column.heading or set(column.heading.units) <= {own_unit(column.name)}:
                column.cells = [value if cell == "" else cell for cell in column.cells]
    present = {column.name for column in columns}
    return columns + [column for column in _from_titles(block) if column.name not in present]


def _labels(block: Block, width: int) -> list[tuple[str, list[str]]]:
    """For each column, the group name carried over from its left, and its own header cells."""
    stack = [[as_text(cell) for cell in block.sheet.rows[index]] for index in block.header]
    stack = [row + [""] * (width - len(row)) for row in stack]
    labels, carried = [], ""
    for top, *lower in zip(*stack, strict=True):
        carried = top or (carried if any(lower) else "")
        labels.append((carried if lower else "", [top, *lower]))
    return labels


def _column(group: str, labels: list[str], cells: list[Cell], headers: Headers) -> Column:
    own = [label for label in labels if label]
    text = " ".join(own)
    for label in (text, *own):
        if header_key(label) in headers.mapping:
            heading = headers.heading(label)
            stated = bracketed_units(text) or bracketed_units(f"({own[-1]})" * (len(own) > 1))
            if heading and COLUMNS.get(heading.name) == "number":
                heading = heading._replace(units=stated or (own_unit(heading.name),))
            return Column(text, heading, cells, is_mapped=True)
    lower = [label for label in labels[1:] if label]
    return Column(text, _stacked(group, own, lower), cells, group=group)


def _stacked(group: str, own: list[str], lower: list[str]) -> Heading | None:
    """Read header cells that stand one above another, the fullest reading first."""
    if not lower:
        return understand(own[0]) if own else None
    readings = [[group, *lower], own, lower, lower[1:]]
    doubtful = None
    for labels in filter(None, readings):
        units = " ".join(f"({unit})" for unit in bracketed_units(labels[0]))
        bare = re.sub(r"\([^()]*\)", "", fold(labels[0])) if units else labels[0]
        for split in range(len(labels), 0, -1):
            rest = "".join(f" ({label.strip('()[]')})" for label in labels[split:])
            heading = understand(" ".join([bare, *labels[1:split], units]) + rest)
            if heading and not any(unit.endswith("?") for unit in heading.units):
                return _inherit(heading, group) if labels[0] != group else heading
            if labels[0] == own[0]:
                doubtful = doubtful or heading
    return doubtful


def _inherit(heading: Heading, group: str) -> Heading:
    """D10 under "Grain size (µm)" is in micrometres; D10 beside "Depth (ft)" is not in feet."""
    above = understand(group)
    if heading.units or heading.name == SIEVE or (above and above.name.endswith("_m")):
        return heading
    units = tuple(unit for unit in bracketed_units(group) if factor(unit, heading.name))
    return heading._replace(units=units)


def _unmerge(block: Block, index: int, cells: list[Cell]) -> None:
    spans = [(first, last) for first, last, column in block.sheet.merged if column == index]
    if not spans:
        return
    places = {row: place for place, row in enumerate(block.body)}
    for first, last in spans:
        if first in places:
            for row in range(first + 1, min(last, block.body[-1]) + 1):
                if row in places:
                    cells[places[row]] = cells[places[first]]


def _settle_sieves(columns: list[Column]) -> None:
    """Numbers in a header are sieves only as a series; one alone may be a stated fraction."""
    sieves = [(c, c.heading) for c in columns if c.heading and c.name == SIEVE]
    sizes = sorted(heading.size_mm for _, heading in sieves)
    labels = " ".join(f"{column.group} {column.header}" for column, _ in sieves)
    is_marked = is_passing(labels) or any(column.is_mapped for column, _ in sieves)
    steps = {round(b - a, 6) for a, b in pairwise(sizes)}
    is_series = len(sizes) > 2 and (is_marked or (sizes[0] <= 0.6 and len(steps) > 1))
    if is_marked and any(size > 300 for size in sizes):
        raise TableError("the sieve sizes have no unit and are too large for mm. Write 425 µm.")
    for column, heading in sieves:
        if _RETAINED.search(fold(labels)):
            column.heading, column.doubt = None, "is a share retained, not the share passing"
        elif not is_series:
            name = _FINER.get(heading.size_mm) if is_marked or "#" in column.header else None
            column.heading = Heading(name) if name else None


def _settle_letters(columns: list[Column]) -> None:
    """Settle the short names that mean different things in different company."""
    words = {fold(re.split(r"[ (\[]", c.header)[0]): c for c in columns if not c.is_mapped}
    names = {column.name for column in columns}
    if {"e", "n"} <= words.keys() and _is_large(words["e"]) and _is_large(words["n"]):
        words["e"].heading, words["n"].heading = Heading("easting"), Heading("northing")
    place = words.get("location") or words.get("point")
    if place and place.name == "label" and "site" in words and "borehole" not in names:
        place.heading = Heading("borehole")
    has_grading = bool(names & {"d10_mm", "d30_mm", "d60_mm", SIEVE})
    has_phases = bool(names & {"void_ratio", "saturation_pct", "dry_density_g_cm3"})
    has_lower_case = any(column.header != column.header.upper() for column in columns)
    # The word as typed, what it usually means, what else it may mean, and whether it may here.
    for typed, name, other, is_doubtful in (
        ("(?i)cu", "uc", "the undrained strength", not has_grading),
        ("C[cC]", "cc", "the coefficient of curvature", "uc" in names and "pc_kpa" not in names),
        ("n$", "n_value", "the porosity", has_phases or _is_fraction(words.get("n"))),
        ("E$", "void_ratio", "a modulus or an easting", has_lower_case),
        ("(?i)z", "elevation_m", "a depth", not names & {"x", "easting", "lon"}),
    ):
        for column in words.values() if is_doubtful else ():
            if column.name == name and re.match(rf"{typed}(?![^\W_])", column.header):
                column.heading, column.doubt = None, f"may be {name} or {other}"


def _is_fraction(column: Column | None) -> bool:
    texts = [as_text(cell) for cell in column.cells[:100] if cell != ""] if column else []
    return bool(texts) and all(re.fullmatch(r"0?[.,]\d+", text) for text in texts)


def _is_large(column: Column) -> bool:
    return any(re.match(r"-?(?:\d{4}|\d+,\d{3})", as_text(cell)) for cell in column.cells[:100])


def _from_titles(block: Block) -> list[Column]:
    """Columns of what the title says, which holds until a line among the data says otherwise."""
    held = {d.heading.name: d for row in block.title for d in details(row)}
    columns: dict[str, Column] = {}
    for place, index in enumerate(block.body if held or block.subtitles else ()):
        if index in block.subtitles:
            said = {d.heading.name: d for d in details(block.subtitles[index])}
            held = said if place and "sample" not in said else held | said
        for name, detail in held.items():
            name = "borehole" if name == "label" and "borehole" not in held else name
            if name not in columns:
                heading = detail.heading._replace(name=name)
                columns[name] = Column(detail.label, heading, [""] * len(block.body))
            columns[name].cells[place] = detail.value
    return list(columns.values())
