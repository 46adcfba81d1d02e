"""SPTs that a table gives as increments: a list in one cell, or a column or a row for each."""

import re
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from geodb.formats.increments import (
    JAPANESE_MM,
    SEATING_MM,
    Count,
    add_up,
    parse_count,
    parse_counts,
    usual_step,
)
from geodb.formats.numbers import parse_number
from geodb.formats.spt import (
    INCREMENT_MM,
    MAIN_DRIVE_MM,
    Drive,
    detect_unit,
    is_other_test,
    parse_spt,
)
from geodb.formats.tables.columns import Column
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.increment_rows import join_rows
from geodb.formats.tables.sheet import as_text
from geodb.formats.tables.vocabulary import DEPTHS, tidy

_UNIT = r"""(mm|cm|in(?:ch(?:es)?)?\b|"|'')"""
_STEP = re.compile(rf"(?<![\d.])(6|7\.5|10|15|75|100|150)[ -]?{_UNIT}")
_RANGE = re.compile(rf"(?<![\d.])(\d+) ?{_UNIT}? ?(?:[-~〜]|to) ?(\d+) ?{_UNIT}?")
_ORDINALS = ("first", "second", "third", "fourth")
_ORDINAL = re.compile(rf"(?<![\d.])([1-6])(?:st|nd|rd|th)?(?![\d.])|({'|'.join(_ORDINALS)})")
_BLOWS = re.compile(
    r"blow|\bspt|^n[ _]?\d$|\binc(?:rement)?(?![a-z])|seating|打撃|타격|schlag|golpes|coups"
)
_PENETRATION = re.compile(r"\bpen|貫入量|관입[량깊]")
_OTHER_TEST = re.compile(r"dcp|\bdp[hlms]|probe|cone|layer|cbr")
#: Beside these, numbered blows are those of the liquid limit's cup.
_NUMBERED_WATER = re.compile(r"(?:w|wc|mc|moisture(?: content)?|water content) ?[1-6]\b")
_EAST_ASIAN = re.compile("[\u3040-\ud7af]")
_SEPARATED = re.compile(r"[-–,;+\s，－]|/.*/")
#: The length of an increment in mm, by the number that a header gives it.
_STEPS_MM = {6: 150.0, 15: 150.0, 150: 150.0, 10: 100.0, 100: 100.0, 7.5: 75.0, 75: 75.0}
_TOTALS = ("blows", "n_value")
_CURE = 'Put their length in the header, as in "Blows per 150 mm", or add a column n_value.'


@dataclass
class _Series:
    """The columns of the increments, in the order they were driven."""

    blows: list[Column] = field(default_factory=list)
    lengths: list[Column] = field(default_factory=list)
    step_mm: float | None = None


def take_increments(columns: list[Column], frame: Frame) -> None:
    """Move the increments out of the columns, and their sums into the frame's ``drives``."""
    if not any(column.name in DEPTHS for column in columns):
        return
    frame.is_east_asian = any(_EAST_ASIAN.search(column.header) for column in columns)
    unread = [c for c in columns if not c.is_mapped and (not c.heading or _is_doubtful(c))]
    series = _series(unread)
    is_flow_curve = any(_NUMBERED_WATER.match(_title(column)) for column in unread)
    if len(series.blows) > 2 and not is_flow_curve and _read_series(series, frame):
        taken = set(map(id, (*series.blows, *series.lengths)))
        columns[:] = [column for column in columns if id(column) not in taken]
    unknown = set(map(id, unread))
    for column in columns:
        title = _title(column)
        is_listed = id(column) in unknown and _BLOWS.search(title) and not _is_other(title)
        if (is_listed and len(series.blows) < 2) or column.name == "blows":
            join_rows(column, columns, bool(_stated_step(title)), frame.is_imperial)
        step = _read_lists(column, frame) if is_listed or column.name in _TOTALS else None
        if is_listed and (step := step or (len(series.blows) < 2 and _stated_step(title)) or None):
            _read_lone_counts(column, step, frame)


def add_drives(frame: Frame) -> None:
    """Fill in the tests' results. A total that the table states outranks its increments."""
    if not frame.drives:
        return
    totals, bounds = frame.peek("blows", "n_value"), frame.peek("is_refusal")
    for row, drive in frame.drives.items():
        total = drive.reported_n_value if totals[row] is None else totals[row]
        if total is not None and total != drive.blows and not (drive.is_refusal or bounds[row]):
            message = (
                f"The increments add up to {drive.blows:g} blows and the row states {total:g}, "
                "which is used. Check the driller's log."
            )
            frame.report(row, "warning", "spt_conflict", message)
            frame.fill("n_value", row, total)
            continue
        for name, value in drive.values().items():
            frame.fill(name.removeprefix("reported_"), row, value)
        if drive.penetration_mm is not None:
            frame.values["penetration_mm"][row] = drive.penetration_mm
            frame.values["blows"][row] = drive.blows


def _is_other(title: str) -> bool:
    return bool(_OTHER_TEST.search(title)) or is_other_test(title)


def _is_doubtful(column: Column) -> bool:
    return column.heading is not None and any(u.endswith("?") for u in column.heading.units)


def _title(column: Column) -> str:
    title = column.header if column.group in column.header else f"{column.group} {column.header}"
    return tidy(title).replace("_", " ")


def _stated_step(title: str) -> float | None:
    match = _STEP.search(title)
    return _STEPS_MM[float(match[1])] if match else None


def _order(column: Column) -> tuple[bool, float]:
    """Seating before the main drive, then by range or by number, whatever the table's order."""
    title = _title(column)
    match = _RANGE.search(title) or _ORDINAL.search(_STEP.sub("", title))
    if match is None:
        return "seat" not in title, 0
    return "seat" not in title, float(match[1]) if match[1] else _ORDINALS.index(match[2]) + 1


def _series(columns: list[Column]) -> _Series:
    """Columns that are headed by their ranges, such as ``0-6"``, or are numbered."""
    ranged, numbered, ends = _Series(), _Series(), [0.0]
    for column in sorted(columns, key=_order):
        title = _title(column)
        is_length = _PENETRATION.search(title) and not _BLOWS.search(tidy(column.header))
        if _is_other(title):
            continue
        if match := _RANGE.search(title):
            if is_length:
                ranged.lengths.append(column)
            elif float(match[1]) == ends[-1] and (match[4] or _BLOWS.search(title)):
                ranged.blows.append(column)
                ends.append(float(match[3]))
        elif _ORDINAL.search(_STEP.sub("", title)) or _STEP.search(title):
            if _PENETRATION.search(title):
                numbered.lengths.append(column)
            elif _BLOWS.search(title) or (_STEP.search(title) and re.search(r"\d[snrt]", title)):
                numbered.blows.append(column)
                numbered.step_mm = numbered.step_mm or _stated_step(title)
    steps = {b - a for a, b in pairwise(ends)}
    if len(ranged.blows) > 2 and len(steps) == 1 and (step := _STEPS_MM.get(steps.pop())):
        ranged.step_mm = step
        return ranged
    return numbered


def _step(count: int, stated: float | None, title: str, frame: Frame) -> float | None:
    """Japanese and Korean logs count by 10 cm or by 15 cm, so they must say which."""
    if stated or frame.is_east_asian:
        return stated
    if count == 4 and re.search("main|test", title) and not frame.is_imperial:
        return INCREMENT_MM
    return usual_step(count, frame.is_imperial)


def _seating(step_mm: float, count: int, title: str) -> float:
    is_main_only = step_mm == JAPANESE_MM or (step_mm == INCREMENT_MM and count == 4)
    return 0.0 if is_main_only and "seat" not in title else SEATING_MM


def _read_series(series: _Series, frame: Frame) -> bool:
    title, count = " ".join(map(_title, series.blows)), len(series.blows)
    step = _step(count, series.step_mm, title, frame)
    if step is None or len(series.lengths) not in (0, count):
        for column in series.blows:
            column.doubt = "is an increment of an SPT, whose length the header does not give"
        return False
    lengths = _lengths(series.lengths, step)
    if lengths is None:
        return False
    texts = [list(map(as_text, column.cells)) for column in series.blows]
    unit = detect_unit((text for cells in texts for text in cells), frame.is_imperial)
    seating = _seating(step, count, title)
    for row, cells in enumerate(zip(*texts, strict=True)):
        given = {i: text for i, text in enumerate(cells) if parse_number(text).kind != "blank"}
        counts = {
            index: (found[0], lengths[index][row] if lengths and found[1] is None else found[1])
            for index, text in given.items()
            if (found := parse_count(text, unit))
        }
        lone = parse_spt(given[0], unit) if list(given) == [0] else None
        if drive := _placed(counts, step, seating) if len(counts) == len(given) else None:
            frame.drives[row] = drive
        elif lone and (lone.is_refusal or lone.reported_n_value is None):
            frame.drives[row] = lone
        elif given:
            message = "The increments do not make up a test and are left out. Correct them."
            frame.report(row, "error", "unreadable_number", message, " | ".join(cells))
    if frame.drives:
        _note(frame, step, seating)
    return True


def _placed(counts: dict[int, Count], step_mm: float, seating_mm: float) -> Drive | None:
    """Counts by their column. One is blank only if the count before it covers its length."""
    spans = {index: step_mm if mm is None else mm for index, (_, mm) in counts.items()}
    if step_mm == INCREMENT_MM and seating_mm and 2 in counts:
        # A British seating drive is given up after 25 blows, and the main drive starts there.
        main = _placed({i - 2: count for i, count in counts.items() if i >= 2}, step_mm, 0)
        return main and main._replace(seating_mm=spans.get(0, 0) + spans.get(1, 0) or seating_mm)
    starts = accumulate(spans.values(), initial=0.0)
    if any(round(start / step_mm) != index for index, start in zip(spans, starts, strict=False)):
        return None
    return _whole(list(counts.values()), step_mm, seating_mm)


def _lengths(columns: list[Column], step_mm: float) -> list[list[float | None]] | None:
    """The penetration of each increment. A whole one shows the unit."""
    values = [[parse_number(as_text(cell)).value for cell in column.cells] for column in columns]
    longest = max((value or 0 for column in values for value in column), default=step_mm)
    scale = next((s for s in (1, 10, 25.4) if abs(longest * s / step_mm - 1) < 0.02), None)
    return [[value and value * scale for value in column] for column in values] if scale else None


def _whole(counts: list[Count], step_mm: float, seating_mm: float) -> Drive | None:
    """A test's result, unless it stops early for no reason."""
    drive = add_up(counts, step_mm, seating_mm) if counts else None
    if drive is None or drive.blows is None:
        return None
    is_explained = drive.is_refusal or counts[-1][1] is not None
    return drive if drive.penetration_mm == MAIN_DRIVE_MM or is_explained else None


def _read_lists(column: Column, frame: Frame) -> float | None:
    """Take the cells that list increments, and return the length of each."""
    texts = {c for c in column.distinct if isinstance(c, str) and _SEPARATED.search(c)}
    if not texts:
        return None
    title, unit = _title(column), detect_unit(texts, frame.is_imperial)
    lists = {text: found for text in texts if (found := parse_counts(text, unit))}
    # 12,5 is a number, and a list that was stopped early has the step of the whole ones.
    lists = {t: v for t, v in lists.items() if len(v[0]) > 2 or any(mm for _, mm in v[0])}
    most = max((len(counts) for counts, _ in lists.values()), default=0)
    is_short = most == 2 or (most == 4 and any('"' in text for text in lists))
    step = _step(3 if is_short else most, _stated_step(title), title, frame) if lists else None
    seating = _seating(step or 0, most, title)
    for row, cell in enumerate(column.cells if lists else ()):
        if cell not in lists:
            continue
        counts, total = lists[cell]
        drive = _whole(counts, step, seating) if step else None
        if drive:
            frame.drives[row] = drive._replace(reported_n_value=total)
        elif total is not None:
            frame.drives[row] = Drive(blows=total)
        else:
            message = f"{column.header} {cell!r} has increments that make up no known test. {_CURE}"
            frame.report(row, "error", "unreadable_number", message, cell)
    if lists:
        column.cells = ["" if cell in lists else cell for cell in column.cells]
    if step:
        _note(frame, step, seating)
    return step


def _read_lone_counts(column: Column, step_mm: float, frame: Frame) -> None:
    """Take what is no list in a column of increments: ``WOH``, or a refusal such as ``50/3in``."""
    texts = list(map(as_text, column.cells))
    unit, seating = detect_unit(texts, frame.is_imperial), _seating(step_mm, 1, _title(column))
    for row, text in enumerate(texts):
        if parse_number(text).kind == "blank":
            continue
        count, lone = parse_count(text, unit), parse_spt(text, unit)
        if lone and lone.reported_n_value is not None and parse_number(text).kind == "exact":
            lone = None
        if drive := (count and count[1] and _whole([count], step_mm, seating)) or lone:
            frame.drives[row] = drive
        else:
            message = (
                f"{column.header} {text!r} is not a whole test, and is left out. List all its "
                "increments in one cell, as 4-6-9, or give its N in a column n_value."
            )
            frame.report(row, "error", "unreadable_number", message, text)
    column.cells = [""] * len(texts)


def _note(frame: Frame, step_mm: float, seating_mm: float) -> None:
    start = f"after a seating drive of {seating_mm:g} mm" if seating_mm else "with no seating drive"
    message = f"SPT increments are read as {step_mm:g} mm each, and summed over 300 mm {start}."
    frame.note("info", "increments_summed", message)
