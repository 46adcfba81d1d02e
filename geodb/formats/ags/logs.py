"""What was logged on site, apart from SPTs: strata, water and permeability tests."""

import re
from collections import defaultdict
from datetime import date
from statistics import median

from geodb.catalog import Row
from geodb.formats.ags.dictionary import LAYOUTS
from geodb.formats.ags.document import Columns, Document
from geodb.formats.batch import Hole
from geodb.formats.numbers import parse_number
from geodb.formats.units import convert, unit_factor

_DRY = re.compile(
    r"^\W*dry\b|\b(?:remained|was|hole|pit) dry\b"
    r"|^\W*(?:no (?:ground ?)?water\b(?! (?:level|reading|sample|added|rise))"
    r"|(?:(?:ground ?)?water )?(?:was )?(?:not|none) (?:encountered|observed|struck))",
    re.IGNORECASE,
)
_NO_MEANING = re.compile(r"undefined|unknown|none$|no code|not defined|strata( type)?$", re.I)
_SHIFT = re.compile(r"\b(start|end) (?:of )?(?:the )?(?:shift|day)", re.IGNORECASE)
_WORDS = ("unreadable",)


def read_strata(document: Document) -> None:
    """GEOL. A formation's code is replaced by its meaning, which the soil rules can read."""
    add = document.batch.add
    for group in document.groups("GEOL"):
        rows, codes = group.rows(LAYOUTS["GEOL"]), group.texts("GEOL_GEOL")
        notes = _notes(group, rows)
        for row, (hole, values, code) in enumerate(zip(group.holes, rows, codes, strict=True)):
            if row in notes:
                message = "This GEOL row is a note within a layer, with no base, and is left out."
                group.report("info", "stratum_note", row, message)
                continue
            if code.strip("-") and not values.get("formation"):
                values["formation"] = _spelt_out(document, "GEOL_GEOL", code)
            if not values.get("soil_name") and not document.is_own:
                legend = values.get("soil_symbol") or ""
                if (meaning := _spelt_out(document, "GEOL_LEG", legend)) != legend:
                    values["soil_name"] = meaning
            add("stratum", hole, group.locations[row], **values)


def _spelt_out(document: Document, heading: str, code: str) -> str:
    """A code's meaning, unless the code is already words or its meaning is a filler or a list."""
    meaning = document.meaning(heading, code)
    is_word = any(re.search("[aeiou]", word) for word in re.findall("[a-z]{5,}", code.lower()))
    is_useless = _NO_MEANING.match(meaning) or meaning.count(",") > 2
    return code if is_useless or (is_word and heading == "GEOL_GEOL") else meaning


def _notes(group: Columns, rows: list[Row]) -> set[int]:
    """The rows that only remark on a depth within a layer, such as "Continued on sheet 2"."""
    marks = [(row, v.get("top_m")) for row, v in enumerate(rows) if v.get("base_m") is None]
    if not marks:
        return set()
    layers = defaultdict(list)
    for hole, values in zip(group.holes, rows, strict=True):
        if values.get("top_m") is not None and values.get("base_m") is not None:
            layers[hole].append((values["top_m"], values["base_m"]))
    return {
        row
        for row, depth in marks
        if depth is not None and any(top <= depth < base for top, base in layers[group.holes[row]])
    }


def read_field_permeability(document: Document) -> None:
    """FGHG, and IPRG and IPRM before it."""
    for group in document.groups("FGHG"):
        rows = group.rows(LAYOUTS["FGHG"])
        for hole, location, values in zip(group.holes, group.locations, rows, strict=True):
            if values.get("k_m_s") is None:
                group.skip("no permeability")
            else:
                values.setdefault("is_field", None if document.is_own else True)
                document.batch.add("permeability_test", hole, location, **values)


def read_water(document: Document) -> None:
    """Strikes, the levels they rose to, shift records, and readings in standpipes."""
    days: dict[tuple[Hole, float | None], date | None] = {}
    for group in document.groups("WSTG"):
        _strikes(group, "WSTG_DPTH", "WSTG_DTIM", ("WSTG_REM",), days)
    for group in document.groups("WSTK"):
        struck = _strikes(group, "WSTK_DEP", "WSTK_DATE", ("WSTK_FLOW", "WSTK_REM"), days)
        _rises(group, struck, days)
    for group in document.groups("WSTD"):
        _rises(group, group.numbers("WSTG_DPTH", "depth_m", "m"), days)
    for group in document.groups("PTIM"):
        _shifts(group)
    for group in document.groups("POBS"):
        _readings(group, "POBS_DEP")
    for group in document.groups("MONR"):
        _readings(group, "MONR_WDEP")
    for group in document.groups("MOND"):
        _monitoring(group)


def _depths(group: Columns, heading: str) -> list[tuple[float | None, bool]]:
    """Each row's depth, and whether the cell says that the hole was dry."""
    depths = group.numbers(heading, "depth_m", "m", expected=_WORDS)
    readings = []
    for row, (depth, text) in enumerate(zip(depths, group.texts(heading), strict=True)):
        is_dry = depth is None and _DRY.search(text) is not None
        if depth is None and not is_dry and parse_number(text).kind == "unreadable":
            message = f"{heading} {text[:80]!r} is not a depth and is left out. Correct it."
            group.report("error", "unreadable_number", row, message, text)
        readings.append((depth, is_dry))
    return readings


def _add(
    group: Columns, row: int, depth: float | None, is_dry: bool, note: str, **values: object
) -> None:
    if depth is None and not (is_dry or _DRY.search(note)):
        group.skip("no water level")
        return
    hole, location = group.holes[row], group.locations[row]
    values |= {"depth_m": depth, "is_dry": depth is None, "remarks": note}
    group.batch.add("water_level", hole, location, **values)


def _strikes(
    group: Columns,
    heading: str,
    day_heading: str,
    remarks: tuple[str, ...],
    days: dict[tuple[Hole, float | None], date | None],
) -> list[float | None]:
    """Add each strike once, though AGS3 repeats it on the row of each reading of its rise."""
    struck = []
    columns = (_depths(group, heading), group.dates(day_heading), group.texts(*remarks))
    for row, ((depth, is_dry), day, note) in enumerate(zip(*columns, strict=True)):
        if depth == 0 and _DRY.search(note):
            depth = None
        struck.append(depth)
        key = (group.holes[row], depth)
        if group.name == "WSTK" and depth is not None and days.get(key, date.min) == day:
            continue
        days[key] = day
        stage = "strike" if depth is not None or group.document.is_own else "during"
        _add(group, row, depth, is_dry, note, measured_on=day, stage=stage)
    return struck


def _rises(
    group: Columns, struck: list[float | None], days: dict[tuple[Hole, float | None], date | None]
) -> None:
    """Add the last level read after each strike."""
    levels = group.numbers(f"{group.name}_POST", "depth_m", "m", expected=_WORDS)
    minutes = group.numbers(f"{group.name}_NMIN", "minutes")
    last: dict[tuple[Hole, float | None], int] = {}
    for row in sorted(range(len(group)), key=lambda row: minutes[row] or 0):
        # A level of 0 with no strike, or after no time, is a form's default.
        if levels[row] or (levels[row] == 0 and struck[row] and minutes[row]):
            last[group.holes[row], struck[row]] = row
    for key, row in last.items():
        note = f"After {minutes[row]:g} minutes." if minutes[row] else ""
        _add(group, row, levels[row], False, note, measured_on=days.get(key), stage="rise")
    if group.name == "WSTD":
        group.skip("no water level, or not the last of a rise", len(group) - len(last))


def _shifts(group: Columns) -> None:
    """The levels at the start and end of each shift, beside the depth of the hole at the time."""
    reached = group.numbers(("PTIM_DPTH", "PTIM_DEP"), "depth_m", "m", expected=_WORDS)
    days, notes = group.dates("PTIM_DTIM", "PTIM_DATE"), group.texts("PTIM_REM")
    readings = _depths(group, "PTIM_WAT")
    rows: dict[Hole, list[int]] = defaultdict(list)
    for row, hole in enumerate(group.holes):
        rows[hole].append(row)
    for hole, shifts in rows.items():
        levels = [level for row in shifts if (level := readings[row][0])]
        is_sea = _is_depth_of_sea(hole, levels)
        if is_sea:
            message = (
                "The hole starts below sea level, and its shift levels match the depth of the sea. "
                "They are read as water above the ground; if it is dry land, change their sign."
            )
            group.report("warning", "water_above_ground", shifts[0], message)
        elif max(levels, default=0) > 0 and (hole.values.get("elevation_m") or 0) < -2:
            message = (
                "The hole starts well below sea level, yet its shift levels are read as depths "
                "below the ground. If it is under water, set them to 0."
            )
            group.report("warning", "doubtful_water_level", shifts[0], message)
        final = max(hole.values.get("depth_m") or 0, *(reached[row] or 0 for row in shifts))
        for row in shifts:
            (depth, is_dry), base = readings[row], reached[row]
            if not depth and (is_dry or _DRY.search(notes[row]) or base == 0):
                # A hole that is dry part of the way down is not a dry hole.
                if not base or base < final - 0.5:
                    group.skip("no water level")
                    continue
                depth = None
            elif depth and is_sea:
                depth = -abs(depth)
            elif depth and base is not None and depth > base + 0.5:
                message = (
                    f"PTIM_WAT {depth:g} m is below the {base:g} m that the hole had reached, and "
                    "is left out. Check both depths."
                )
                group.report("warning", "doubtful_water_level", row, message, depth)
                continue
            shift = _SHIFT.search(notes[row])
            stage = shift[1].lower() if shift else "during"
            _add(group, row, depth, is_dry, notes[row], measured_on=days[row], stage=stage)


def _is_depth_of_sea(hole: Hole, levels: list[float]) -> bool:
    """Over water, drillers record how deep it stands, which brings its surface to a tide level."""
    bed = hole.values.get("elevation_m")
    return bool(levels) and bed is not None and bed < 0 and -1 <= bed + median(levels) <= 4


def _readings(group: Columns, heading: str) -> None:
    name = group.name
    columns = (_depths(group, heading), group.dates(f"{name}_DATE"), group.texts(f"{name}_REM"))
    for row, ((depth, is_dry), day, note) in enumerate(zip(*columns, strict=True)):
        depth = None if depth == 0 and _DRY.search(note) else depth
        _add(group, row, depth, is_dry, note, measured_on=day, stage="after")


def _monitoring(group: Columns) -> None:
    """MOND mixes kinds of reading, and gives each row its own unit."""
    is_own = group.document.is_own
    kinds, texts, units, notes, stages, waters = (
        group.texts(f"MOND_{name}") for name in ("TYPE", "RDNG", "UNIT", "REM", "STAG", "KIND")
    )
    for row, day in enumerate(group.dates("MOND_DTIM")):
        if kinds[row].upper() != "WDEP":
            group.skip("no water level")
            continue
        text, note = texts[row], notes[row]
        depth, kind = parse_number(text, group.document.decimal if "," in text else ".")
        factor, is_dry = unit_factor(units[row] or "m", "depth_m"), bool(_DRY.search(text))
        if not is_dry and kind != "blank" and (depth is None or factor is None):
            message = f"{text[:80]!r} {units[row][:20]} is not a depth and is left out. Correct it."
            group.report("error", "unreadable_number", row, message)
            continue
        depth = None if depth is None else convert(depth, factor or 1)
        stage = stages[row] if is_own else "after"
        _add(group, row, depth, is_dry, note, measured_on=day, stage=stage, kind=waters[row])
