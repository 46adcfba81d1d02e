"""A standard penetration test given as the blows of each increment, such as ``4-6-8``."""

import re
from collections.abc import Sequence

from geodb.formats.numbers import narrow
from geodb.formats.spt import (
    INCREMENT_MM,
    LENGTH,
    MAIN_DRIVE_MM,
    SINKING,
    Drive,
    make_drive,
    millimetres,
    seating_drive,
)

SEATING_MM = 150.0
#: Japanese logs count the main drive in three parts, and not the seating drive.
JAPANESE_MM = 100.0

#: Blows, and their penetration in mm unless it is a whole increment.
Count = tuple[float, float | None]

_BLOWS = rf"(\d{{1,3}}|{SINKING.pattern}|w[hr])(?:\.0+)?"
_COUNT = re.compile(rf"{_BLOWS}(?: ?(?:/|for) ?{LENGTH})?")
_TOTAL = re.compile(r"[ ,;]*(?:\((?:n ?= ?)?(\d+)\)|n\*? ?= ?(\d+))$")
_BETWEEN = re.compile(r" ?[-–,;+] ?|(?<=[\d\"]) (?=\d)")
#: Six inches are logged as 152 mm or as 150 mm.
_SLACK = 1.02


def parse_count(text: str, unit: str) -> Count | None:
    """Read one increment: ``6``, ``WOH`` or ``50/3"``. ``unit`` is that of a bare penetration."""
    match = _COUNT.fullmatch(" ".join(narrow(text[:40]).lower().split()))
    if not match:
        return None
    blows = float(match[1]) if match[1].isdecimal() else 0.0
    return blows, millimetres(match[2], match[3], unit) if match[2] else None


def parse_counts(text: str, unit: str) -> tuple[list[Count], float | None] | None:
    """Read a list of increments, and the N-value that may follow it.

    >>> parse_counts('25-50/3"', "cm"), parse_counts("4/6/8 (14)", "cm")[1]
    (([(25.0, None), (50.0, 76.2)], None), 14.0)
    """
    text = " ".join(narrow(text[:200]).lower().split())
    total = _TOTAL.search(text)
    text = text[: total.start()] if total else text
    parts = _BETWEEN.split(text)
    if len(parts) == 1 and text.count("/") > 1:
        # 01/10/50 is the date that a spreadsheet made of 50/10.
        parts = [] if re.search(r"(?<![\d.])0[1-9]", text) else text.split("/")
    counts = [count for part in parts if (count := parse_count(part, unit))]
    if len(counts) != len(parts) or not 1 < len(counts) <= 6:
        return None
    # In 2,3/4,5,5,6 the stroke ends the seating drive. Elsewhere only soft ground has one early.
    if any(length is not None and blows > 1 for blows, length in counts[:-1]):
        return None
    if counts[-1][1] is not None and counts[-1][0] > 1 and counts[-1][0] < counts[-2][0] / 5:
        return None
    return counts, float(total[1] or total[2]) if total else None


def add_up(counts: Sequence[Count], step_mm: float, seating_mm: float) -> Drive | None:
    """The main drive: the 300 mm after the seating drive. None if the counts do not fit the step.

    >>> add_up([(3, None), (4, None), (5, None), (6, None)], 150, 150)[:2]
    (9.0, 300.0)
    """
    end = seating_mm + MAIN_DRIVE_MM
    depth = blows = 0.0
    for index, (count, stated) in enumerate(counts):
        length = step_mm if stated is None else stated
        steps = round(length / step_mm)
        if steps and abs(length / steps / step_mm - 1) <= _SLACK - 1:
            length = steps * step_mm
        elif index < len(counts) - 1:
            return None
        if length > step_mm and count > 1:
            return None
        # One blow that carries the sampler into the main drive belongs to the seating drive.
        if seating_mm <= depth < end:
            blows += count
        depth += length
    if depth > seating_mm or blows:
        return make_drive(blows, round(min(depth, end) - seating_mm, 6), seating_mm or None)
    return seating_drive(sum(count for count, _ in counts), depth)


def usual_step(count: int, is_imperial: bool) -> float | None:
    """The length of each increment of a whole test that has this many.

    Four are an American 24-inch drive or a British main drive, which only the units tell apart.
    """
    if count == 3 or (is_imperial and count <= 4):
        return SEATING_MM
    return INCREMENT_MM if count == 6 else None
