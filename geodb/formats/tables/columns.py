"""Giving each column of a table its meaning, and choosing those that are read."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile

from geodb.formats.batch import Batch
from geodb.formats.numbers import parse_number
from geodb.formats.options import ReadOptions
from geodb.formats.strength import EFFECTIVE
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.headings import (
    SIEVE,
    Headers,
    Heading,
    bracketed_units,
    header_key,
    is_passing,
    understand,
)
from geodb.formats.tables.packed import Cells, variety
from geodb.formats.tables.sheet import Block, Cell, TableError, as_text
from geodb.formats.tables.titles import details
from geodb.formats.tables.vocabulary import (
    COLUMNS,
    LENGTHS,
    STRUCTURAL,
    WITHIN_HOLE,
    factor,
    own_unit,
    tidy,
)
from geodb.text import close_names

#: Merged cells in these columns hold for every row that they span. A test result does not.
_SPANNING = re.compile(
    r"project|borehole.*|label|sample.*|specimen|lon.*|lat.*|.*thing|easting|[xy]|elevation_m|"
    r"(?:stratum_)?(?:top|base)_m|depth_m|water_depth_m|soil_.*|formation|description|colour"
)
_FINER = {0.075: "fines_pct", 0.074: "fines_pct", 0.063: "finer_63um_pct", 0.002: "finer_2um_pct"}
_FINER |= {0.005: "clay_pct", 0.425: "finer_425um_pct", 4.75: "finer_4750um_pct"}
_RETAINED = re.compile("retain|残留|잔류")

_UNIT = re.compile(r"(.*?)[ _]*(?:units?(?: of measure)?|uom|単位|단위|einheit)")
_HEMISPHERES = {"lon": ("W", {"E", "W"}), "lat": ("S", {"N", "S"})}
_DATUM = re.compile(r"nad ?(?:27|83)|wgs ?84|jgd ?20\d\d|tokyo|旧?日本測地系|世界測地系|ed ?50")

_CODE = re.compile(r"[^\W\d]{1,4}[-_. ]?\d[\w./-]{0,10}")
_NAMING = re.compile(r"name|nom|naam|bezeichnung|label|code|[名명称]|番号|번호|[编編][号號]")
#: Of two columns that mean the same, the one that gives way: a hole's name to its code, a
#: sample's database key to its number, and a strike to the level that the water stands at.
_SECOND = {"borehole": "name$|[名명]$", "sample": "id$", "water_depth_m": "strike"}


@dataclass
class Column:
    """A column of a table. ``factor`` is None while its unit is unstated."""

    header: str
    heading: Heading | None
    cells: Sequence[Cell]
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
        return self.cells.count("") < len(self.cells)

    @property
    def distinct(self) -> set[Cell]:
        """Its different cells."""
        return set(variety(self.cells) if isinstance(self.cells, Cells) else self.cells)


def read_columns(block: Block, headers: Headers, options: ReadOptions) -> list[Column]:
    """Return the columns, with what the title and the job add.

    An empty one is kept only if it is not understood, as it may be one of an SPT's increments.
    """
    width = max(len(block.sheet.rows[index]) for index in block.header)
    columns = []
    for index, (group, labels) in enumerate(_labels(block, width)):
        cells = block.sheet.cells(index, block.body)
        cells = cells if isinstance(cells, Cells) else list(cells)
        column = _column(group, labels, cells, headers)
        column.header = (
            column.header or f"number {block.sheet.columns[index] + 1}, which has no name"
        )
        if _SPANNING.fullmatch(column.name) and isinstance(cells, list):
            _unmerge(block, index, cells)
        if column.is_filled or (any(labels) and not column.heading):
            columns.append(column)
    filled = [column for column in columns if column.is_filled]
    _settle_sieves(filled)
    _settle_letters(filled)
    _settle_stresses(filled)
    for name, value in options.constants.items():
        heading = headers.heading(name) or Heading(name)
        given = [column for column in columns if column.name == heading.name]
        if not given:
            columns.append(Column(name, heading, [value] * len(block.body), is_mapped=True))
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


def _column(group: str, labels: list[str], cells: Sequence[Cell], headers: Headers) -> Column:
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
        bare = re.sub(r"\([^()]*\)", "", tidy(labels[0])) if units else labels[0]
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
        if _RETAINED.search(tidy(labels)):
            column.heading, column.doubt = None, "is a share retained, not the share passing"
        elif not is_series:
            name = _FINER.get(heading.size_mm) if is_marked or "#" in column.header else None
            column.heading = Heading(name) if name else None


def _settle_letters(columns: list[Column]) -> None:
    """Settle the short names that mean different things in different company."""
    words = {tidy(re.split(r"[ (\[]", c.header)[0]): c for c in columns if not c.is_mapped}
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


def _settle_stresses(columns: list[Column]) -> None:
    """Beside a c′ or φ′ of the same kind, a plain c and φ are in total stress."""
    found = [column for column in columns if column.name in ("phi_deg", "cohesion_kpa")]
    plain = [c for c in found if not (c.is_mapped or EFFECTIVE.search(f"{c.group} {c.header}"))]
    if {c.name for c in plain} & {c.name for c in found if c not in plain}:
        for column in plain:
            assert column.heading
            column.heading = column.heading._replace(name=f"total_{column.name}")


def _is_fraction(column: Column | None) -> bool:
    texts = [as_text(cell) for cell in column.cells[:100] if cell != ""] if column else []
    return bool(texts) and all(re.fullmatch(r"0?[.,]\d+", text) for text in texts)


def _is_large(column: Column) -> bool:
    return any(re.match(r"-?(?:\d{4}|\d+,\d{3})", as_text(cell)) for cell in column.cells[:100])


def _from_titles(block: Block) -> list[Column]:
    """Columns of what the title says, which holds until a line among the data says otherwise."""
    held = {d.heading.name: d for row in block.title for d in details(row)}
    columns: dict[str, Column] = {}
    cells: dict[str, list[Cell]] = defaultdict(lambda: [""] * len(block.body))
    for place, index in enumerate(block.body if held or block.subtitles else ()):
        if index in block.subtitles:
            said = {d.heading.name: d for d in details(block.subtitles[index])}
            held = said if place and "sample" not in said else held | said
        for name, detail in held.items():
            name = "borehole" if name == "label" and "borehole" not in held else name
            if name not in columns:
                heading = detail.heading._replace(name=name)
                columns[name] = Column(detail.label, heading, cells[name])
            cells[name][place] = detail.value
    return list(columns.values())


def apply_companions(columns: list[Column]) -> None:
    """Pass what such columns say to the columns that they are about, and take them out."""
    for column in [c for c in columns if c.name in _HEMISPHERES]:
        _datum_from_header(column, columns)
    known = [column for column in columns if column.heading]
    for before, column in list(zip([None, *columns], columns, strict=False)):
        if column.heading or column.is_mapped:
            continue
        if _gives_units(column, known) or (before and _gives_hemisphere(column, before, known)):
            columns[:] = [other for other in columns if other is not column]
        elif "datum" in tidy(column.header) and all(map(_DATUM.fullmatch, _words(column))):
            column.heading = Heading("geodetic_datum")


def _words(column: Column) -> set[str]:
    return {tidy(as_text(cell)) for cell in column.distinct} - {""}


def _gives_units(column: Column, columns: list[Column]) -> bool:
    """``Depth unit`` is about the depths, and a plain ``Units`` about all that it fits."""
    match = _UNIT.fullmatch(tidy(column.header))
    if not match or not _words(column):
        return False
    named, units = understand(match[1]), _words(column)
    names = {named.name} if named else LENGTHS if not match[1] else set()
    if "depth_m" in names:
        names = names | (LENGTHS - {"elevation_m", "water_elevation_m"})
    is_used = False
    for other in columns:
        if not other.heading or other.heading.units or COLUMNS.get(other.name) != "number":
            continue
        if other.name not in names or not all(factor(unit, other.name) for unit in units):
            continue
        is_used = True
        other.heading = other.heading._replace(units=(min(units),))
        if len(units) > 1:
            pairs = zip(map(as_text, other.cells), map(as_text, column.cells), strict=True)
            other.cells = [value and f"{value} {unit or '(no unit)'}" for value, unit in pairs]
    return is_used


def _gives_hemisphere(column: Column, before: Column, columns: list[Column]) -> bool:
    """A column of N and S, or of E and W, to the right of its angle."""
    axis = before.name[:3]
    angle = next((other for other in columns if other.name == axis), None)
    if angle is None or axis not in _HEMISPHERES:
        return False
    negative, letters = _HEMISPHERES[axis]
    if not {word.upper() for word in _words(column)} <= letters:
        return False
    angle.cells = [
        f"-{as_text(cell)}"
        if as_text(letter).upper() == negative and as_text(cell)[:1].isdigit()
        else cell
        for cell, letter in zip(angle.cells, column.cells, strict=True)
    ]
    return True


def _datum_from_header(column: Column, columns: list[Column]) -> None:
    """``Latitude (NAD27)`` names a datum, not a unit."""
    assert column.heading
    units = column.heading.units
    datum = next((unit for unit in units if _DATUM.fullmatch(unit.rstrip("?"))), None)
    if datum is None:
        return
    others = tuple(unit.rstrip("?") for unit in units if unit != datum)
    column.heading = column.heading._replace(units=others)
    if not any(other.name == "geodetic_datum" for other in columns):
        cells = [datum.rstrip("?")] * len(column.cells)
        columns.append(Column(column.header, Heading("geodetic_datum"), list(cells)))


def choose_columns(columns: list[Column], frame: Frame) -> list[Column]:
    """Return the understood columns that have no rival."""
    rivals: dict[tuple[str, bool, float], list[Column]] = defaultdict(list)
    for column in columns:
        if heading := column.heading:
            rivals[heading.name, heading.is_reported, heading.size_mm].append(column)
    chosen = []
    for (name, _, _), group in rivals.items():
        best = max(map(_rank, group))
        first, *others = (column for column in group if _rank(column) == best)
        is_prose = name in ("remarks", "description", "label")
        if not is_prose and any(list(other.cells) != list(first.cells) for other in others):
            fault = f"the columns {first.header!r} and {others[0].header!r} both mean {name}"
            cure = "Rename one, or map it in a job file."
            leave_out([first, *others], "ambiguous_column", fault, cure, frame)
        else:
            chosen.append(first)
    return chosen


def adopt_names(columns: list[Column], frame: Frame) -> None:
    """Rows that differ in a column of names are not one hole's, whatever its header."""
    names = {column.name for column in columns}
    is_placed = bool(names & {"lon", "easting", "x", "geom"})
    labels = [column for column in columns if column.name == "label"]
    if "borehole" in names or (labels and (is_placed or not all(map(_is_serial, labels)))):
        return
    spare = [column for column in columns[:100] if not column.heading and not column.is_mapped]
    depth = next((c for c in columns if c.name in ("depth_m", "top_m", "spt_top_m")), None)
    is_list = not names & {SIEVE, *WITHIN_HOLE} and not frame.drives
    is_list = is_list and bool(names & {"elevation_m", "borehole_depth_m"} or is_placed)
    for column in sorted(spare, key=lambda column: not _NAMING.search(tidy(column.header))):
        texts = list(map(as_text, column.cells))
        distinct = set(texts) - {""}
        is_named = bool(_NAMING.search(tidy(column.header)))
        are_codes = all(map(_CODE.fullmatch, distinct))
        is_leading = all(map(_is_serial, takewhile(lambda c: c is not column, columns)))  # noqa: B023
        if len(distinct) < 2 or _is_serial(column):
            continue
        if are_codes and is_leading:
            column.heading = Heading("label")
        elif (depth and not is_list and _divides(texts, depth)) or (
            is_list and len(distinct) == len(texts) and (is_named or are_codes)
        ):
            column.heading = Heading("borehole")
        else:
            continue
        message = (
            f"No column names the hole, so the entries under {column.header[:80]!r} are taken as "
            "names. Call the column borehole or sample to say what they name."
        )
        frame.note("warning", "assumed_names", message)
        return


def _is_serial(column: Column) -> bool:
    texts = list(map(as_text, column.cells))
    return all(map(str.isdecimal, texts)) and len(set(texts)) == len(texts)


def _divides(texts: list[str], depth: Column) -> bool:
    """Whether the depths start again just where the text changes, and each text comes once."""
    depths = [parse_number(as_text(cell).split("-")[0]).value for cell in depth.cells]
    rows = [(text, value) for text, value in zip(texts, depths, strict=True) if value is not None]
    restarts = {row for row, (a, b) in enumerate(pairwise(rows), 1) if b[1] < a[1]}
    given = [(row, text) for row, (text, _) in enumerate(rows) if text]
    changes = {b[0] for a, b in pairwise(given) if a[1] != b[1]}
    is_once = len(changes) + 1 == len({text for _, text in given})
    return bool(restarts) and restarts <= changes and is_once and len(changes) <= 2 * len(restarts)


def _rank(column: Column) -> tuple[bool, ...]:
    assert column.heading
    is_clear = not any(unit.endswith("?") for unit in column.heading.units)
    is_serial = column.name == "label" and all(as_text(c).isdecimal() for c in column.cells)
    is_second = column.name in _SECOND and re.search(_SECOND[column.name], tidy(column.header))
    return column.is_mapped, column.heading.is_exact, is_clear, not is_serial, not is_second


def leave_out(columns: list[Column], code: str, fault: str, cure: str, frame: Frame) -> None:
    """Report columns that cannot be read, or refuse a table that needs them."""
    if columns[0].name in STRUCTURAL:
        raise TableError(f"{fault}. {cure}")
    message = f"Not stored, as {fault}. {cure}"
    frame.batch.finding("error", code, frame.place, message, columns[0].header)
    for column in columns:
        column.is_mapped = True


def report_unread(
    columns: list[Column], chosen: list[Column], batch: Batch, place: str
) -> list[str]:
    """Name and return the columns that are not read, and say what each may be a misspelling of."""
    read = set(map(id, chosen))
    unread = [column for column in columns if id(column) not in read]
    for number, column in enumerate(unread):
        header = column.header[:80]
        batch.not_stored[f"column {header}"] += len(column.cells) - column.cells.count("")
        if column.is_mapped:
            continue
        reason = column.doubt or "is not understood"
        close = close_names(
            re.sub(r"\W+", "_", tidy(header)), COLUMNS if number < 100 else (), 1, 0.85
        )
        cure = f"If it is {close[0]}, rename it so" if close else "To load it, rename it"
        if column.heading:
            reason, cure = f"means {column.name}, as another does", "To prefer it, rename it so"
        message = (
            f"The column {header!r} {reason}, and is not stored. {cure} or map it in a job file."
        )
        batch.finding("info", "unknown_column", place, message, header)
    return [column.header for column in unread]
