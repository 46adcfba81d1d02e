"""Reading cells as text, flags, dates or numbers, also ``50/12``, ``NP`` and ``1.0-1.45``."""

import datetime
import math
import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from geodb.formats.batch import Batch
from geodb.formats.coordinates import parse_degrees
from geodb.formats.numbers import (
    DateError,
    Reading,
    detect_date_order,
    detect_decimal,
    narrow,
    parse_date,
    parse_number,
    report_number,
)
from geodb.formats.spt import detect_unit, is_other_test, not_a_count, parse_spt
from geodb.formats.tables.columns import Column
from geodb.formats.tables.frame import Frame
from geodb.formats.tables.headings import SIEVE, understand
from geodb.formats.tables.packed import variety
from geodb.formats.tables.sheet import UNCALCULATED, Cell, Labelled, Padded, Percent, as_text
from geodb.formats.tables.vocabulary import COLUMNS, DEPTHS, LENGTHS, NAMES, factor
from geodb.formats.units import convert

_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1", "○", "〇", "✓", "はい", "有", "예"), True)
_FLAGS |= dict.fromkeys(("false", "f", "no", "n", "0", "×", "いいえ", "無", "아니오"), False)
_BLANKS = {"", "-", "--", "－", "―", "ー", "─", "—", "无", "n/a", "#n/a", "null", "nan"}
_DITTOS = {"〃", "同上", "ditto", '"', "상동"}
_NOT_PLAIN = re.compile(r"[^-+.\deE\t]")

_LIMITS = ("liquid_limit_pct", "plastic_limit_pct", "plasticity_index")
_BASES = {"depth_m": "base_m", "top_m": "base_m", "sample_top_m": "sample_base_m"}
_BASES |= {"stratum_top_m": "stratum_base_m", "spt_top_m": ""}
_RANGE = re.compile(r"\(?([\d.,]+) ?(?:m|ft|')? ?(?:[-~〜∼]|to) ?([\d.,]+) ?(m|ft|'|)\)?")
_BELOW_GROUND = re.compile(r"g\.?l\.? ?\(?([-+±])\)? ?(.+)")
_ABOVE_DATUM = re.compile(r"(?:t\.?p|e\.?l)\.? ?[=±]? ?(.+)")
_DATUM = r"a?[op]d|aodn?|odn|a?m?sl|asl|a?hd|[er]\.?l\.?|elev\.?|[ot]\.?p\.?|nap|標高|标高|高程"
_DATUM += r"|(?:ü\.? ?)?nh?n|ngf"
_LEVEL = re.compile(rf"(?:{_DATUM}) ?[=±]? ?(.+)|(.+?[\d ])(m|ft)? ?\(?(?:{_DATUM})\)?")
_ABOVE_GROUND = re.compile(
    r"(?:g\.?l\.? ?)?\+ ?(.+)|(.+?) ?\(?(?:agl|above (?:the )?(?:ground|gl)(?: level)?)\)?"
)
_BGL = re.compile(r"(.+?) ?\(?bg[ls]\)?")
_FEET = re.compile(r"""(\d+(?:\.\d+)?) ?['′’](?:[- ]*(\d+(?:\.\d+)?) ?(?:["”]|′′))?""")
DRY = re.compile(
    r"dry|n[./]?e\.?|(?:not|none) encountered|no water|trocken"
    r"|無水|水位(?:なし|無し|ナシ)|건공|未[见見](?:地下)?水?位?|无水|[干乾]孔"
)
_PAN = re.compile(r"pan|receiver|受け?皿|팬")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


def read_cells(columns: Sequence[Column], frame: Frame, decimal: str | None) -> None:
    """Fill the frame. ``decimal`` is the decimal mark, if the user has named it."""
    numeric = [column for column in columns if COLUMNS.get(column.name, "number") == "number"]
    texts = {id(column): "\t".join(_strings(column)) for column in numeric}
    mark = decimal
    if not mark and any("," in text or "，" in text for text in texts.values()):
        mark = detect_decimal(cell for column in numeric for cell in _strings(column))
    days = [c for column in columns if COLUMNS.get(column.name) == "date" for c in _strings(column)]
    extras: list[tuple[str, int, Any]] = []
    # A stated value is read first, so that it outranks a computed one beside it.
    for column in sorted(columns, key=lambda c: not (c.heading and c.heading.is_reported)):
        values: list[Any] | None
        if id(column) in texts:
            values = _plain(column, texts[id(column)], mark)
            if values is None:
                reader = _Quantities(column, frame, mark, is_stated=decimal is not None)
                values = reader.read()
                extras += reader.extras
            if column.factor == -1:  # West or south, whether or not the values say so too.
                values = [None if value is None else -abs(value) for value in values]
            if column.name in ("n_value", "blows"):
                _drop_false_counts(values, frame)
        elif COLUMNS[column.name] == "date":
            order = detect_date_order(days)
            values = [_date(c, order, column, frame, row) for row, c in enumerate(column.cells)]
        else:
            values = (_flags if COLUMNS[column.name] == "flag" else _texts)(column, frame)
        _keep(column, values, frame)
    for name, row, value in extras:
        frame.fill(name, row, value)


def _drop_false_counts(values: list[float | None], frame: Frame) -> None:
    for row, value in enumerate(values):
        if value and value >= 999 and (message := not_a_count(value)):
            frame.report(row, "error", "not_a_blow_count", message, f"{value:g}")
            values[row] = None


def _keep(column: Column, values: list[Any], frame: Frame) -> None:
    name = column.name
    if column.heading and name == SIEVE:
        frame.sieves.append((column.heading.size_mm, values))
    elif values.count(None) < len(values):
        first = frame.values.get(name)
        frame.headers.setdefault(name, column.header)
        if column.factor is None:
            frame.unitless.add(name)
        frame.units.setdefault(name, column.unit)
        pairs = zip(first or (), values, strict=False)
        frame.values[name] = [b if a is None else a for a, b in pairs] if first else values


def _strings(column: Column) -> set[str]:
    return {cell for cell in column.distinct if isinstance(cell, str)}


def _plain(column: Column, text: str, mark: str | None) -> list[float | None] | None:
    """The quick way, for a column with nothing but plain numbers."""
    if column.name == "water_depth_m" and "+" in text:
        return None
    kinds = set(map(type, variety(column.cells)))
    if not (kinds <= {str, float} or all(issubclass(kind, str) for kind in kinds)):
        return None
    if _NOT_PLAIN.search(text) or (mark == "," and "." in text):
        return None
    try:
        known = {cell: None if cell == "" else float(cell) for cell in column.distinct}
    except ValueError:
        return None
    if math.inf in known.values() or -math.inf in known.values():
        return None
    if scale := column.factor != 1 and column.factor:
        known = {cell: value and convert(value, scale) for cell, value in known.items()}
    return list(map(known.__getitem__, column.cells))


def _texts(column: Column, frame: Frame) -> list[str | None]:
    padded = [cell for cell in variety(column.cells) if isinstance(cell, Padded)]
    # Where every name is whole, decimals are only the format of the sheet.
    if column.name in NAMES and any(cell % 1 or cell.digits[0] > 1 for cell in padded):
        column.cells = [c.shown() if isinstance(c, Padded) else c for c in column.cells]
    known = {cell: _text(cell, column.name) for cell in column.distinct}
    values = list(map(known.__getitem__, column.cells))
    if _DITTOS & set(known.values()):
        for row, value in enumerate(values):
            if value in _DITTOS:
                values[row] = values[row - 1] if row else None
    if column.name in NAMES and any(isinstance(cell, datetime.date) for cell in known):
        for row, cell in enumerate(column.cells):
            if isinstance(cell, datetime.date):
                message = (
                    f"{column.header} is a date, as happens when a name such as 1-2 is typed in "
                    "a spreadsheet. Format the column as text and type the name again."
                )
                frame.report(row, "warning", "name_is_date", message, cell)
    return values


def _text(cell: Cell, name: str) -> str | None:
    text = as_text(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ").strip(" \u200b\ufeff")
    # An apostrophe keeps a spreadsheet from running the text as a formula, and is no part of it.
    if text[:2] in ("'=", "'+", "'-", "'@"):
        text = text[1:]
    if text.lower() in _BLANKS:
        return None
    if name in NAMES:
        return narrow(text)
    return text.lower() if name in ("stage", "soil_group") else text


def _flags(column: Column, frame: Frame) -> list[bool | None]:
    words = {cell: narrow(as_text(cell)).lower() for cell in column.distinct}
    if unknown := set(words.values()) - _FLAGS.keys() - _BLANKS:
        for row, cell in enumerate(column.cells):
            if words[cell] in unknown:
                message = f"{column.header} {cell!r} is left out. Write true or false."
                frame.report(row, "error", "unreadable_flag", message, cell)
    return [_FLAGS.get(words[cell]) for cell in column.cells]


def _date(cell: Cell, order: Any, column: Column, frame: Frame, row: int) -> datetime.date | None:
    if isinstance(cell, datetime.date):
        return cell.date() if isinstance(cell, datetime.datetime) else cell
    text = as_text(cell)
    try:
        return parse_date(text, order)
    except DateError as error:
        reason = str(error)
        if re.fullmatch(r"\d{5}(?:\.\d+)?", text):
            reason = (
                "is a spreadsheet's day number, which counts from 1900 or 1904, and is left out. "
                "Format the column as dates."
            )
        frame.report(row, "warning", "unreadable_date", f"{column.header} {text!r} {reason}", text)
        return None


class _Quantities:
    """Reads one numeric column. ``extras`` are what its cells say of other columns."""

    def __init__(self, column: Column, frame: Frame, mark: str | None, is_stated: bool) -> None:
        self.column, self.frame, self.mark = column, frame, mark
        self.name = "passing_pct" if column.name == SIEVE else column.name
        self.extras: list[tuple[str, int, Any]] = []
        texts = _strings(column)
        is_spt = self.name in ("n_value", "blows")
        self.spt_unit = detect_unit(texts, frame.is_imperial) if is_spt else ""
        # Points group thousands only where the user says so or the column shows it.
        self.has_grouping_points = mark == "," and (
            is_stated or any(re.search(r"\d\.\d{3},\d", text) for text in texts)
        )
        self.is_stated = is_stated
        if not mark and any("," in text for text in texts):
            self.mark = detect_decimal(texts)

    def read(self) -> list[float | None]:
        """The column's values in our unit."""
        cells, is_water = self.column.cells, self.name == "water_depth_m"
        read = self._water if is_water else self._cell
        known: dict[str, float | None] = {"": None}
        for text in () if is_water else _strings(self.column):
            value, kind = self._number(text.strip())
            if kind == "exact":
                known[text] = value and self._scaled(value)
        values = [known[c] if c in known else read(row, c) for row, c in enumerate(cells)]
        if factor("%", self.name):
            self._doubt_fractions(values)
        return values

    def _doubt_fractions(self, values: list[float | None]) -> None:
        """Among cells that show a percent sign, 0.31 may be 31% that lost its format."""
        cells = list(self.column.cells)
        marks = [type(c) is Percent or (type(c) is str and c.endswith(("%", "％"))) for c in cells]
        if not any(marks) or (self.column.factor or 1) != 1:
            return
        for row, value in enumerate(values):
            if value and not marks[row] and 0 < value <= 1:
                fault = f"{value:g} stands among cells with a percent sign and may be {value:.0%}"
            elif value and type(cells[row]) is Percent and value >= 1000 and value % 10 == 0:
                fault = f"is shown as {value:g}% and may be {value / 100:g}%"
            else:
                continue
            message = f"{self.column.header} {fault}. It is left out; type it again with its %."
            self.frame.report(row, "error", "ambiguous_percentage", message, cells[row])
            values[row] = None

    @cached_property
    def _has_heights(self) -> bool:
        """Whether a plus sign marks water above the ground, and so a minus sign that below it."""
        cells = (narrow(cell).strip() for cell in self.column.cells if type(cell) is str)
        return self.column.header != self.name and any(cell.startswith("+") for cell in cells)

    def _water(self, row: int, cell: Cell) -> float | None:
        """A water depth, unless the cell says that it is a level or a height above the ground."""
        text = narrow(cell).strip().lower()[:200] if isinstance(cell, str) else ""
        if match := _LEVEL.fullmatch(re.sub(r"(?<=[a-z])\.(?=[a-z]|$)", "", text)):
            level = self._united((match[1] or match[2]).strip() + (match[3] or ""))
            if level is not None:
                self.extras.append(("water_elevation_m", row, level))
                return None
        match = _ABOVE_GROUND.fullmatch(text)
        if match and (height := self._united(match[1] or match[2])):
            message = (
                f"{self.column.header} {cell} is read as water above the ground. If it is a depth, "
                "remove its sign; if it is a level, name the column water_elevation_m."
            )
            self.frame.report(row, "warning", "water_above_ground", message, cell)
            self.extras.append(("water_depth_m", row, -height))
            return None
        depth = self._cell(row, cell)
        if depth and text.startswith("-") and self._has_heights:
            self.extras.append(("water_depth_m", row, abs(depth)))
            return None
        return depth

    def _cell(self, row: int, cell: Cell) -> float | None:
        if type(cell) is Percent:
            return self._percent(row, cell)
        if isinstance(cell, float) or type(cell) is int:
            return self._scaled(float(cell))
        text = as_text(cell)
        if not isinstance(cell, str):
            message = (
                f"{self.column.header} holds {text}, not a number, and is left out. A spreadsheet "
                "turns an entry such as 50/12 into a date: format the column as text and retype it."
            )
            self.frame.report(row, "error", "unreadable_number", message, text)
            return None
        value, kind = self._number(text)
        if kind in ("exact", "blank"):
            return value and self._scaled(value)
        if kind == "non_plastic" and self.name in _LIMITS:
            self.extras.append(("is_non_plastic", row, True))
            return None
        if kind == "assumed" and self.name == "particle_density_g_cm3":
            self.extras.append(("is_particle_density_assumed", row, True))
            return value and self._scaled(value)
        if isinstance(cell, Labelled) and kind != "censored":
            return self._labelled(row, cell)
        is_read, special = self._special(row, narrow(text))
        if is_read:
            return special
        self._report(row, text, Reading(value, kind))
        return value and self._scaled(value)

    def _number(self, text: str) -> Reading:
        either = _EITHER.fullmatch(narrow(text))
        if either and either[1] == "." and self.has_grouping_points:
            return parse_number(narrow(text).replace(".", ""))
        reading = parse_number(text, self.mark)
        # 12,5 can be nothing but a decimal, whatever the cells around it use.
        if reading.kind == "ambiguous" and not either and not self.is_stated:
            return parse_number(text)
        return reading

    def _scaled(self, value: float) -> float:
        return convert(value, self.column.factor or 1)

    def _percent(self, row: int, cell: Percent) -> float | None:
        if factor("%", self.name):
            return float(cell)
        message = f"{self.column.header} is shown as a percentage; its plain value is used."
        self.frame.report(row, "warning", "percent_format", message, f"{cell:g}%")
        return self._scaled(convert(cell, 0.01))

    def _labelled(self, row: int, cell: Labelled) -> float | None:
        """What is shown counts, as it would in a print of the sheet."""
        marks = self.mark, self.has_grouping_points
        self.mark, self.has_grouping_points = ".", False
        is_read, value = self._special(row, narrow(cell))
        self.mark, self.has_grouping_points = marks
        plain = self._scaled(cell.number)
        if not is_read or (self.column.factor and value is not None and abs(value) != abs(plain)):
            outcome = "against the header's unit; it is read as shown"
            outcome = outcome if is_read else "which is not understood; its plain value is used"
            message = f"{self.column.header} is shown as {cell}, {outcome}. Check its cell format."
            self.frame.report(row, "warning", "cell_format", message, cell)
        return value if is_read else plain

    def _special(self, row: int, text: str) -> tuple[bool, float | None]:
        """Whether the text is one of this column's own forms, and its value."""
        name, lower = self.name, text[:200].lower()
        if name in ("lon", "lat"):
            degrees = parse_degrees(text)
            return degrees is not None, degrees
        if self.spt_unit and is_other_test(text):
            self.frame.other_tests[row] = text
            return True, 0
        if self.spt_unit and (drive := parse_spt(text, self.spt_unit)):
            for field, value in (drive.values() | {"spt_remarks": text}).items():
                self.extras.append((field.removeprefix("reported_"), row, value))
            return True, None
        if name == "water_depth_m" and DRY.fullmatch(lower):
            self.extras.append(("is_dry", row, True))
            return True, None
        if name == "size_mm":
            sieve = understand(text)
            if _PAN.fullmatch(lower) or (sieve and sieve.name == SIEVE and sieve.units):
                return True, sieve.size_mm if sieve else 0.0
        value = self._measure(row, lower)
        return value is not None, value

    def _measure(self, row: int, text: str) -> float | None:
        if self.name in DEPTHS and (match := _BELOW_GROUND.fullmatch(text)):
            value = self._measure(row, match[2])
            return value and (-value if match[1] == "+" else value)
        if self.name in DEPTHS and (match := _BGL.fullmatch(text)):
            text = match[1]
        if self.name == "elevation_m" and (match := _ABOVE_DATUM.fullmatch(text)):
            text = re.sub(r"^\(([-+])\) ?", r"\1", match[1])
        if self.name in LENGTHS and (match := _FEET.fullmatch(text)):
            return convert(float(match[1]) + float(match[2] or 0) / 12, 0.3048)
        if self.name in _BASES and (match := _RANGE.fullmatch(text)):
            unit = match[3].replace("'", "ft")
            top, base = self._united(match[1] + unit), self._united(match[2] + unit)
            if top is None or base is None or base <= top:
                return None
            if _BASES[self.name]:
                self.extras.append((_BASES[self.name], row, base))
            return top
        return self._united(text)

    def _united(self, text: str) -> float | None:
        """A number, in the unit typed beside it if there is one."""
        value, kind = self._number(text)
        if kind == "exact":
            return value and self._scaled(value)
        for split in range(1, min(len(text), 40)):
            if text[split - 1].isdigit() and (scale := factor(text[split:], self.name)):
                value, kind = self._number(text[:split])
                if value is not None and kind == "exact" and re.search(r"[^-\d ]", text[split:]):
                    return convert(value, scale)
        return None

    def _report(self, row: int, text: str, reading: Reading) -> None:
        header = self.column.header
        if text == UNCALCULATED:
            message = f"{header} is a formula with no result. Open the workbook and save it."
            self.frame.report(row, "error", "unreadable_number", message)
            return
        scratch = Batch("")
        report_number(scratch, reading.kind, text, header, "")
        found = scratch.findings[0]
        if reading.kind == "ambiguous":
            found.message += ' Or set decimal = "," or "." in a job file.'
        self.frame.report(row, found.severity, found.code, found.message, text)
