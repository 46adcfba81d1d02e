"""Numbers and dates as people type them. What could mean two things is reported, not guessed."""

import math
import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from geodb.formats.batch import Batch, Hole, Severity

Kind = Literal["exact", "blank", "assumed", "non_plastic", "censored", "ambiguous", "unreadable"]
DateOrder = Literal["dmy", "mdy"]


class Reading(NamedTuple):
    """What a cell says. Only an ``exact`` or ``assumed`` reading has a value."""

    value: float | None
    kind: Kind


class DateError(ValueError):
    """A date is unreadable or ambiguous. The message says which, and the cure."""


class Month(date):
    """A date of which only the month is known, held as its first day."""

    precision = "month"


class Year(date):
    """A date of which only the year is known, held as its first day."""

    precision = "year"


# NFKC is avoided: it would turn 10³ into 103.
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_NARROW |= dict.fromkeys(map(ord, "−‐‑‒–—―ｰ─━╴﹣"), ord("-")) | {0x3000: ord(" ")}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_BLANKS = {"n/a", "na", "n.a.", "#n/a", "null", "none", "nan", "ー", "なし", "없음", "无", "無資料"}
_NON_PLASTIC = re.compile(r"n[./ -]?p\.?|non[ -]?plastic|not plastic|非塑性|비소성")
_BOUND = re.compile(r"(?:[<>]=?|[≤≥≦≧])\s*(.+)|(.+?)(?:以下|以上|未満|이하|이상|미만|\+)")
_POWER = re.compile(r"(?:(.+?) ?[x×*·] ?)?10(?: ?(?:\^|\*\*|e) ?\(?([-+]?\d{1,3})\)?|(-\d{1,2}))")
_EXPONENT = re.compile(r"(.+?) ?e ?([-+]?\d{1,3})")
_PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)")
_COMMA = re.compile(r"[-+]?\d*,\d+")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}([,.'\u00a0\u2009\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?"
)
_LONGEST = 64


def narrow(text: str) -> str:
    """Replace full-width characters and typographic dashes by ASCII, and strip the ends."""
    return (text if text.isascii() else text.translate(_NARROW)).strip()


def parse_number(text: str, decimal: str | None = None) -> Reading:
    """Read a number. ``decimal`` is the file's decimal mark when known; see `detect_decimal`.

    >>> parse_number("1.33x10-6").value, parse_number("１２，５").value
    (1.33e-06, 12.5)
    >>> parse_number("1,600").kind, parse_number("1,600", ".").value
    ('ambiguous', 1600.0)
    >>> parse_number("#2.65"), parse_number("<0.001").kind, parse_number("NP").kind
    (Reading(value=2.65, kind='assumed'), 'censored', 'non_plastic')
    """
    if decimal != ",":
        try:
            value = float(text)
        except ValueError:
            pass
        else:
            if math.isfinite(value) and "_" not in text:
                return Reading(value, "exact")
    text = narrow(text).lower()
    return _parse(text, decimal) if len(text) <= _LONGEST else Reading(None, "unreadable")


def read_number(
    batch: Batch,
    text: str | None,
    name: str,
    location: str,
    *,
    decimal: str | None = None,
    hole: Hole | None = None,
) -> float | None:
    """Return the value of the cell called ``name``, or None with a finding unless it is blank."""
    if not text:
        return None
    value, kind = parse_number(text, decimal)
    if kind not in ("exact", "blank"):
        report_number(batch, kind, text, name, location, hole)
    return value


def report_number(
    batch: Batch, kind: Kind, text: str, name: str, location: str, hole: Hole | None = None
) -> None:
    """Add the finding for a reading that is neither exact nor blank."""
    severity, code, problem = _PROBLEMS.get(kind, _PROBLEMS["unreadable"])
    batch.finding(severity, code, location, f"{name} {text[:80]!r} {problem}", text, hole)


_PROBLEMS: dict[Kind, tuple[Severity, str, str]] = {
    "assumed": ("info", "assumed_value", "is marked as assumed by its author, and is used."),
    "censored": (
        "warning",
        "censored_value",
        "is a limit, not a measurement, and is left out. Give the measured value if there is one.",
    ),
    "ambiguous": (
        "error",
        "ambiguous_number",
        "is left out, as its separator may or may not be a decimal mark. "
        "Write it with the file's one decimal mark and no thousands separator.",
    ),
    "unreadable": ("error", "unreadable_number", "is not a number and is left out. Correct it."),
}


def detect_decimal(texts: Iterable[str]) -> str | None:
    """Return the decimal mark that these cells prove, or None if they prove neither or both.

    >>> detect_decimal(["1,600", "2,5"]), detect_decimal(["1,600", "2.5"])
    (',', '.')
    """
    marks = set()
    for text in set(texts):
        text = narrow(text).lower().lstrip("#<>= ")
        if len(text) > _LONGEST or _EITHER.fullmatch(text) or _parse(text, None).value is None:
            continue
        last = text[max(text.rfind("."), text.rfind(","), 0)]
        if last in ".," and text.count(last) == 1:
            marks.add(last)
    return marks.pop() if len(marks) == 1 else None


@lru_cache(maxsize=8192)
def _parse(text: str, decimal: str | None) -> Reading:
    if not text.strip("-") or text in _BLANKS:
        return Reading(None, "blank")
    if _NON_PLASTIC.fullmatch(text):
        return Reading(None, "non_plastic")
    if bound := _BOUND.fullmatch(text):
        is_number = _scientific((bound[1] or bound[2]).strip(), decimal).kind != "unreadable"
        return Reading(None, "censored" if is_number else "unreadable")
    if text.startswith("#") or text.endswith("#"):
        reading = _scientific(text.strip("# "), decimal)
        return Reading(reading.value, "assumed") if reading.kind == "exact" else reading
    return _scientific(text, decimal)


def _scientific(text: str, decimal: str | None) -> Reading:
    text = re.sub(r"(?<=10)[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+$", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), text)
    mantissa, exponent = text, "0"
    power = _POWER.fullmatch(text)
    # Without a multiplier, 10-15 is a range and 10e-7 is ordinary notation.
    if power and (power[1] or "^" in text):
        mantissa, exponent = power[1] or "1", power[2] or power[3]
    elif plain := _EXPONENT.fullmatch(text):
        mantissa, exponent = plain[1], plain[2]
    if mantissa is not text and _EITHER.fullmatch(mantissa):
        digits: str | None = mantissa.replace(",", ".")
    else:
        digits = _digits(mantissa, decimal)
    if digits is None:
        return Reading(None, "ambiguous")
    if _PLAIN.fullmatch(digits) and math.isfinite(value := float(f"{digits}e{exponent}")):
        return Reading(value, "exact")
    return Reading(None, "unreadable")


def _digits(text: str, decimal: str | None) -> str | None:
    """The text with a decimal point and no grouping, or None when that could be done two ways."""
    if _EITHER.fullmatch(text):
        if "." in text:
            return None if decimal == "," else text
        return decimal and text.replace(",", "." if decimal == "," else "")
    if grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped[1], "").replace(",", ".")
    if _COMMA.fullmatch(text):
        return None if decimal == "." else text.replace(",", ".")
    return text


_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ERAS = {"m": 1867, "t": 1911, "s": 1925, "h": 1988, "r": 2018}
_ERAS |= dict(zip(("明治", "大正", "昭和", "平成", "令和"), list(_ERAS.values()), strict=True))
_ERAS |= dict.fromkeys(("民國", "民国"), 1911)
_TIME = r"(?:[t ] ?\d\d?:\d\d.*)?"
#: The day, or the month and the day, may be missing.
_MONTH_DAY = rf"(?: ?[-/.年년] ?(\d\d?)?(?: ?[-/.月월] ?(?:(\d\d?) ?[日일.]?{_TIME})?)?)?"
# In a spreadsheet 1978.1 is also what becomes of October.
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?!\.1$){_MONTH_DAY}")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_ERA = re.compile(rf"({'|'.join(_ERAS)})\.? ?(1?\d\d?|元)(?=.*[-/.年]){_MONTH_DAY}")
_MONTH_YEAR = re.compile(r"(?:(\d\d?)[-/.]|([a-z]{3,9})[-/., ]+)(\d{4})")
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.](\d\d?)[-/.](\d{{4}}){_TIME}")
_SHORT_YEAR = re.compile(r"(\d\d?[-/.]\d\d?[-/.])(\d\d)")
_NAMED = re.compile(rf"(?:(\d\d?)[-/ ]([a-z]+)|([a-z]+) (\d\d?),)[-/ ](\d{{4}}){_TIME}")


@lru_cache(maxsize=4096)
def parse_date(text: str, order: DateOrder | None = None) -> date | None:
    """Read a date, ignoring its time. Blank is None; anything else raises `DateError`.

    ``order`` settles 03/04/2020; see `detect_date_order`. Two-digit years are never guessed.
    A date without its day, or with 00 for it, is a `Month`, and one without its month a `Year`.

    >>> parse_date("平成10年4月3日") == parse_date("03/04/1998", "dmy") == parse_date("1998-04-03")
    True
    >>> parse_date("2000-01-00"), parse_date("1978")
    (Month(2000, 1, 1), Year(1978, 1, 1))
    """
    text = narrow(text).lower()
    if not text.strip("-/0: .t") or text in _BLANKS:
        return None
    parts = _date_parts(text[:_LONGEST], order)
    try:
        if parts and 1800 <= parts[0] <= 2200:
            year, month, day = parts
            return date(*parts) if day else Month(year, month, 1) if month else Year(year, 1, 1)
    except ValueError:
        pass
    raise DateError("is not a date and is left out. Write it as yyyy-mm-dd.")


def _date_parts(text: str, order: DateOrder | None) -> tuple[int, int, int] | None:
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return int(match[1]), int(match[2] or 0), int(match[3] or 0)
    if match := _ERA.fullmatch(text):
        year = _ERAS[match[1]] + int(match[2].replace("元", "1"))
        return year, int(match[3] or 0), int(match[4] or 0)
    if (match := _MONTH_YEAR.fullmatch(text)) and (match[1] or match[2][:3] in _MONTHS):
        return int(match[3]), int(match[1] or _MONTHS.index(match[2][:3]) + 1), 0
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        if not first or not second:
            return year, first or second, 0
        if order is None and first != second and max(first, second) <= 12:
            raise DateError(
                "may be day first or month first, and is left out. Write it as yyyy-mm-dd."
            )
        is_day_first = order == "dmy" if order else second <= 12
        return (year, second, first) if is_day_first else (year, first, second)
    if (match := _NAMED.fullmatch(text)) and (month := (match[2] or match[3])[:3]) in _MONTHS:
        return int(match[5]), _MONTHS.index(month) + 1, int(match[1] or match[4])
    return None


def read_date(
    batch: Batch,
    text: str | None,
    name: str,
    location: str,
    *,
    order: DateOrder | None = None,
    hole: Hole | None = None,
) -> date | None:
    """Return the date in the cell called ``name``, or None with a finding unless it is blank."""
    try:
        return parse_date(text, order) if text else None
    except DateError as error:
        message = f"{name} {str(text)[:80]!r} {error}"
        batch.finding("warning", "unreadable_date", location, message, text, hole)
        return None


def widen_year(text: str) -> str:
    """Put a closing two-digit year between 1950 and 2049, for a format whose age allows it.

    >>> widen_year("02/04/96"), widen_year("02/04/1996")
    ('02/04/1996', '02/04/1996')
    """
    match = _SHORT_YEAR.fullmatch(text)
    return f"{match[1]}{19 if int(match[2]) >= 50 else 20}{match[2]}" if match else text


def detect_date_order(texts: Iterable[str]) -> DateOrder | None:
    """Return whether these dates prove to be day first or month first, or None."""
    orders: set[DateOrder] = set()
    for text in set(texts):
        if match := _YEAR_LAST.fullmatch(narrow(text).lower()):
            if int(match[1]) > 12:
                orders.add("dmy")
            if int(match[2]) > 12:
                orders.add("mdy")
    return orders.pop() if len(orders) == 1 else None
