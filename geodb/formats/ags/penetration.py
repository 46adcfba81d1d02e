"""ISPT: the main drive of each test, from whichever of its headings are filled in.

A row can state its result four ways: the six increments, ISPT_REP, ISPT_NVAL, and ISPT_MAIN with
ISPT_NPEN. ISPT_TOP is the start of seating, and ISPT_NPEN includes the seating drive.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import compress, repeat, takewhile
from typing import Any, NamedTuple

from geodb.catalog import Row
from geodb.formats.ags.dictionary import LAYOUTS
from geodb.formats.ags.document import Columns, Document
from geodb.formats.batch import Severity
from geodb.formats.columnar import as_columns
from geodb.formats.increments import SEATING_MM, add_up, parse_counts
from geodb.formats.numbers import parse_number
from geodb.formats.spt import (
    INCREMENT_MM,
    MAIN_DRIVE_MM,
    SEATING_BLOWS,
    Drive,
    is_other_test,
    make_drive,
    not_a_count,
    parse_spt,
    seating_drive,
)

#: Some programs write this N-value for any test that took more blows.
_CAP = 50
_RESULT = ("blows", "penetration_mm", "seating_mm", "reported_n_value", "is_refusal")
_Problem = tuple[Severity, str, str]


class _Logged(NamedTuple):
    """One row's cells."""

    n_value: str
    report: str
    remark: str
    seating_blows: float | None
    main_blows: float | None
    total_mm: float | None
    last_mm: float | None
    counts: tuple[float | None, ...]
    lengths: tuple[float | None, ...]


def read_spts(document: Document) -> None:
    """Add every test, including those with no N-value: they are the hardest ground."""
    for group in document.groups("ISPT"):
        rows = group.rows(LAYOUTS["ISPT"])
        unsettled = _edited(group, rows) if document.is_own else range(len(rows))
        if unsettled:
            _add_results(group, rows, unsettled)
        kept = _are_standard(group)
        holes, locations = list(compress(group.holes, kept)), list(compress(group.locations, kept))
        document.batch.extend("spt", holes, locations, as_columns(list(compress(rows, kept))))


def _are_standard(group: Columns) -> list[bool]:
    """Whether each row is an SPT, by its type. Some files keep their probes here too."""
    kinds = group.texts("ISPT_TYPE")
    meanings = {kind: group.document.meaning("ISPT_TYPE", kind) for kind in set(kinds)}
    others = {k for k, meaning in meanings.items() if is_other_test(meaning) or k.upper() == "MC"}
    for row, kind in enumerate(kinds if others else ()):
        if kind in others:
            message = (
                f"ISPT_TYPE {meanings[kind]!r} is not an SPT, so its blows are left out. To use "
                "them, give their equivalent N with the type S."
            )
            group.report("warning", "not_an_spt", row, message)
            group.skip("not an SPT")
    return [kind not in others for kind in kinds]


def printed(values: Row) -> str:
    """A stored test as an export writes it in ISPT_REP.

    >>> printed({"blows": 50, "penetration_mm": 120.0}), printed({"reported_n_value": 7.0})
    ('50/120mm', 'N=7')
    """
    blows, length = values.get("blows"), values.get("penetration_mm")
    if blows is not None:
        return f"N={blows:g}" if length in (None, MAIN_DRIVE_MM) else f"{blows:g}/{length:g}mm"
    if values.get("reported_n_value") is not None:
        return f"N={values['reported_n_value']:g}"
    return "Refusal" if values.get("is_refusal") else "No result"


def _add_results(group: Columns, rows: list[Row], unsettled: Sequence[int]) -> None:
    lengths = [group.numbers(f"ISPT_PEN{i}", "penetration_mm", "mm") for i in range(1, 7)]
    counts = [group.numbers(f"ISPT_INC{i}", "blows") for i in range(1, 7)]
    columns = zip(
        group.texts("ISPT_NVAL"),
        group.texts("ISPT_REP"),
        [remark if "/" in remark else "" for remark in group.texts("ISPT_REM")],
        group.numbers("ISPT_SEAT", "blows"),
        group.numbers("ISPT_MAIN", "blows"),
        group.numbers("ISPT_NPEN", "penetration_mm", "mm"),
        group.numbers("ISPT_LAST", "penetration_mm", "mm"),
        zip(*counts, strict=True),
        zip(*lengths, strict=True),
        strict=True,
    )
    sunk = group.numbers("ISPT_SWP", "seating_mm", "mm")
    cells = list(columns)
    for row in unsettled:
        values, (result, note, problems) = rows[row], _result(cells[row])
        values |= result
        if sunk[row] and not (result.get("blows") == 0 and result.get("seating_mm") == 0):
            values["seating_mm"] += sunk[row]
        if note:
            values["remarks"] = f"{note} {values.get('remarks', '')}".strip()
        for severity, code, message in problems:
            group.report(severity, code, row, message)


def _edited(group: Columns, rows: list[Row]) -> list[int]:
    """The rows of an export whose standard headings were changed since. They lose our values."""
    ours = (map(dict.get, rows, repeat(name)) for name in _RESULT)
    cells = list(zip(group.texts("ISPT_NVAL"), group.texts("ISPT_REP"), *ours, strict=True))
    changed = {row for row in set(cells) if not _is_as_exported(*row)}
    edited = [index for index, row in enumerate(cells) if row in changed] if changed else []
    for index in edited:
        rows[index] = {name: value for name, value in rows[index].items() if name not in _RESULT}
    return edited


def _is_as_exported(n_value: str, report: str, *result: Any) -> bool:
    values = dict(zip(_RESULT, result, strict=True))
    is_same = parse_number(n_value).value in (None, values["blows"], values["reported_n_value"])
    return is_same and report == printed(values)


@lru_cache(maxsize=16384)
def _result(cells: tuple[Any, ...]) -> tuple[Row, str, list[_Problem]]:
    """The row's values, a note for its remarks, and its findings."""
    logged = _Logged(*cells)
    total = logged.total_mm
    if total is not None and 0 < total <= 1.5 and total != 1:  # metres, whatever the unit row says
        logged = logged._replace(total_mm=round(total * 1000, 6))
    stated, report = _parsed(logged.n_value), _parsed(logged.report)
    problems: list[_Problem] = []
    counted = _from_long_increments(logged) or _from_increments(logged)
    is_bare = not (counted or logged.main_blows or (report and report.blows))
    if is_bare and stated and (message := not_a_count(stated.reported_n_value)):
        problems.append(("error", "not_a_blow_count", message))
        stated, report = None, None if report == stated else report
    if stated == Drive(reported_n_value=0) and counted and counted.is_refusal:
        stated = None  # a database's blank
    drive = _choose(logged, counted, report, stated) or _parsed(logged.remark) or _listed(logged)
    note = ""
    if drive is None:
        drive, note = Drive(), f"{logged.n_value} {logged.report}".strip()
        message = "This test has no readable result, and is stored without one. Add its blows."
        problems.append(("warning", "spt_without_result", message))
    elif drive.is_seating:
        note = "Stopped in the seating drive, whose blows and penetration are given."
        message = "This test stopped in its seating drive, which stands in for the main drive."
        problems.append(("info", "spt_seating_refusal", message))
    elif drive.is_refusal and drive.blows is None:
        note = f"{logged.n_value} {logged.report}".strip()
    elif other := _disagreement(drive, counted, report, stated):
        message = (
            f"The row gives both {_shown(drive)}, which is used, and {_shown(other)}. "
            "Check the driller's log."
        )
        problems.append(("warning", "spt_conflict", message))
    values = drive.values()
    values.setdefault("seating_mm", SEATING_MM)
    if drive.blows is not None and drive.blows % 1 == 0:
        values["blows"] = int(drive.blows)
    if stated and stated.reported_n_value is not None:
        values["reported_n_value"] = stated.reported_n_value
    return values, note, problems


def _parsed(text: str) -> Drive | None:
    return parse_spt(text, "mm") if parse_number(text).kind != "blank" else None


def _listed(logged: _Logged) -> Drive | None:
    """American increments, such as ``4-6-8``. Commas may be a British test that was stopped."""
    text = logged.report or logged.n_value
    counts, _ = parse_counts(text, "mm") or ([], None)
    is_american = "," not in text and (len(counts) == 3 or (len(counts) == 2 and '"' in text))
    return add_up(counts, SEATING_MM, SEATING_MM) if is_american else None


def _from_long_increments(logged: _Logged) -> Drive | None:
    """American increments of 150 mm, in the first of the headings that are meant for 75 mm."""
    counts = list(takewhile(lambda count: count is not None, logged.counts))
    if not 1 < len(counts) <= 4 or any(logged.counts[len(counts) :]):
        return None
    lengths = logged.lengths[: len(counts)]
    is_stated = all(length and abs(length - SEATING_MM) < 4 for length in lengths[:-1])
    is_summed = abs((logged.total_mm or 0) / len(counts) - SEATING_MM) < 4 and len(counts) > 2
    is_borne_out = len(counts) == 3 and logged.n_value == f"{sum(filter(None, counts[1:])):g}"
    if not (is_stated or (not any(lengths) and (is_summed or is_borne_out) and all(counts))):
        return None
    return add_up([(c or 0, mm) for c, mm in zip(counts, lengths, strict=True)], *[SEATING_MM] * 2)


def _from_increments(logged: _Logged) -> Drive | None:
    counts, lengths = logged.counts, list(logged.lengths)
    if not any(counts):
        return None
    last = max(i for i, count in enumerate(counts) if count is not None)
    end = max(i for i, count in enumerate(counts) if count)
    if not any(length is not None for length in lengths):
        lengths = [INCREMENT_MM if count is not None else None for count in counts]
        if logged.last_mm is not None:
            lengths[last] = logged.last_mm
        elif logged.total_mm is not None:
            rest = logged.total_mm - sum(filter(None, lengths[:last]))
            lengths[last] = rest if 0 <= rest <= INCREMENT_MM else INCREMENT_MM
    blows = sum(filter(None, counts[2:]))
    if blows >= 50 or not blows:
        # Forms fill in 75 mm for increments that were never driven.
        if blows or sum(filter(None, counts)) >= SEATING_BLOWS:
            lengths[end + 1 :] = [None] * (5 - end)
    else:
        # In soft ground one blow carries the sampler through increments that are left blank.
        lengths[2:end] = [lengths[i] if counts[i] else INCREMENT_MM for i in range(2, end)]
    for index, count in enumerate(counts):
        if count and lengths[index] is None:
            if index >= 2 and not any(lengths[2:]):
                return None
            lengths[index] = INCREMENT_MM
    seating, main = sum(filter(None, lengths[:2])), sum(filter(None, lengths[2:]))
    if blows or main:
        return make_drive(blows, main, seating if any(counts[:2]) or seating else None)
    blows = sum(filter(None, counts))
    return seating_drive(blows, seating) if blows >= SEATING_BLOWS else None


def _choose(
    logged: _Logged, counted: Drive | None, report: Drive | None, stated: Drive | None
) -> Drive | None:
    """Prefer what the log prints; where that is only a count, the increments give its length."""
    written = [drive for drive in (report, stated) if drive]
    exact = (drive.reported_n_value for drive in written if not drive.is_refusal)
    blows = next((value for value in exact if value is not None), None)
    for drive in written:
        if drive.penetration_mm is not None:
            return _seated(drive, counted, logged.total_mm)
    if counted and counted.blows is not None:
        is_capped = blows == _CAP and counted.blows > _CAP
        is_borne_out = blows is None or counted.blows in (blows, logged.main_blows)
        if is_borne_out or is_capped or counted.is_refusal:
            return counted
    main, total = logged.main_blows, logged.total_mm
    if main is not None and total is not None and (main or blows == 0):
        is_short = total < SEATING_MM + MAIN_DRIVE_MM
        if blows in (None, main) or is_short:
            return _from_total(main, logged)
    if blows is not None:
        if logged.total_mm is None:
            return Drive(reported_n_value=blows)
        return _from_total(blows, logged) if blows % 1 == 0 else Drive(reported_n_value=blows)
    if main:
        return Drive(blows=main, is_refusal=main >= 50 or None)
    if (logged.seating_blows or 0) >= SEATING_BLOWS:
        if logged.total_mm is None or logged.total_mm > SEATING_MM:
            return Drive(is_refusal=True)
        return seating_drive(logged.seating_blows or 0, logged.total_mm)
    return written[0] if written else counted


def _explains(counted: Drive, written: Drive) -> bool:
    """Whether the increments say the same, or explain a length that includes the seating."""
    whole = (counted.seating_mm or 0) + (counted.penetration_mm or 0)
    return written.penetration_mm in (counted.penetration_mm, whole)


def _seated(drive: Drive, counted: Drive | None, total_mm: float | None) -> Drive:
    """A printed result, with what the other cells tell of its seating drive."""
    if counted and counted.blows == drive.blows and _explains(counted, drive):
        return counted._replace(is_refusal=counted.is_refusal or drive.is_refusal)
    if drive.penetration_mm == total_mm and (total_mm or 0) >= SEATING_MM + MAIN_DRIVE_MM:
        return drive._replace(seating_mm=0.0)
    if counted and drive.seating_mm is None and not counted.is_seating:
        return drive._replace(seating_mm=counted.seating_mm)
    return drive


def _from_total(blows: float, logged: _Logged) -> Drive:
    """A count with ISPT_NPEN alone. Some files leave the seating drive out of that."""
    total = logged.total_mm or 0.0
    if total >= SEATING_MM + MAIN_DRIVE_MM:
        return make_drive(blows, total - SEATING_MM)
    if blows < 50 and (total in (0, MAIN_DRIVE_MM) or not blows):
        return Drive(reported_n_value=blows)
    if total > SEATING_MM:
        return make_drive(blows, total - SEATING_MM)
    return seating_drive(blows, total)


def _disagreement(drive: Drive, *others: Drive | None) -> Drive | None:
    count = drive.reported_n_value if drive.blows is None else drive.blows
    for other in filter(None, others):
        if other.blows is None and other.is_refusal:
            continue
        if other.blows is None:
            # A stated N may be a short drive's count scaled to 300 mm.
            is_scaled = drive.is_refusal and (other.reported_n_value or 0) > (count or 0)
            is_capped = other.reported_n_value == _CAP and (drive.is_refusal or (count or 0) > _CAP)
            if other.reported_n_value not in (None, count) and not (is_scaled or is_capped):
                return other
        elif other.blows != count:
            return other
        elif other.penetration_mm and drive.penetration_mm:
            whole = drive.penetration_mm + (drive.seating_mm or 0)
            if (
                abs(other.penetration_mm - drive.penetration_mm) > 5
                and other.penetration_mm != whole
            ):
                return other
    return None


def _shown(drive: Drive) -> str:
    if drive.blows is None:
        return f"N = {drive.reported_n_value:g}"
    length = "" if drive.penetration_mm is None else f" for {drive.penetration_mm:g} mm"
    return f"{drive.blows:g} blows{length}"
