"""Values as the text and data types of AGS4. No digit is rounded away."""

import re
import unicodedata
from datetime import date
from functools import lru_cache
from typing import Any

from geodb.catalog import Row
from geodb.formats.ags.dictionary import DAY, Heading
from geodb.text import known_date

#: A column that needs more decimals takes the type U, in which each number has its own form.
_MOST_DECIMALS = 4
_TYPE_NAMES = {
    "DMS": "Degrees:minutes:seconds",
    "DT": "Date",
    "ID": "Unique identifier",
    "PA": "Text listed in the group ABBR",
    "PT": "Text listed in the group TYPE",
    "PU": "Text listed in the group UNIT",
    "U": "Value with a variable format",
    "X": "Text",
    "XN": "Text or a number",
    "YN": "Yes or no",
}
UNIT_NAMES = {
    "%": "percent",
    "deg": "degree of angle",
    "kN": "kilonewton",
    "kN/m3": "kilonewtons per cubic metre",
    "kPa": "kilopascal",
    "m": "metre",
    "m/s": "metres per second",
    "m2/MN": "square metres per meganewton",
    "m2/yr": "square metres per year",
    "Mg/m3": "megagrams per cubic metre",
    "min": "minute",
    "mm": "millimetre",
    "MPa": "megapascal",
    "MPa/m": "megapascals per metre",
    DAY: "year, month and day",
}


def type_name(kind: str) -> str:
    """The description of a data type."""
    return _TYPE_NAMES.get(kind) or f"Value with {kind.removesuffix('DP')} decimal places"


@lru_cache(maxsize=65_536)
def decimals(value: float) -> int:
    """How many decimals a number needs; one more than a column may have stands for any more."""
    shown = float(number(value))
    return next((n for n in range(_MOST_DECIMALS + 1) if round(shown, n) == shown), 99)


def number(value: float) -> str:
    """A number without the binary noise of a change of unit."""
    return f"{value + 0.0:.14g}"


def data_type(heading: Heading, places: int | None, is_flag: bool, has_text: bool) -> str:
    """A column's type. ``places`` is the most that its numbers need, if it holds any."""
    if heading.is_code or is_flag:
        return "PA" if heading.is_code else "YN"
    if heading.unit == DAY:
        return "X" if has_text else "DT"
    if places is None and heading.unit != "m":
        return "X"
    places = max(places or 0, 2 if heading.unit == "m" else 0)
    return f"{places}DP" if places <= _MOST_DECIMALS else "U"


def cell(value: Any, kind: str) -> str:
    """A value of a column of this type. Text must already be escaped."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "Y" if value else "N"
    if isinstance(value, date):
        return value.isoformat()
    return f"{value + 0.0:.{kind[0]}f}" if kind.endswith("DP") else number(value)


def day(row: Row, column: str) -> date | str | None:
    """A date, or as text the part of it that is known."""
    if (value := row.get(column)) is None:
        return None
    known = known_date(value, row.get(f"{column}_precision"))
    return value if known == value.isoformat() else known


def code(text: str) -> str:
    """An escaped abbreviation. A plus sign joins two, so one that joins nothing is escaped too."""
    return text if all(map(str.strip, text.split("+"))) else text.replace("+", "\\u002b")


def degrees(angle: float) -> str:
    """An angle as degrees, minutes and seconds, to a thirtieth of a millimetre on the ground.

    >>> degrees(-6.5), degrees(35.99999999999)
    ('-6:30:00.000000', '36:00:00.000000')
    """
    minutes, micro = divmod(round(abs(angle) * 3600e6), 60_000_000)
    return f"{'-' * (angle < 0)}{minutes // 60}:{minutes % 60:02}:{micro / 1e6:09.6f}"


def plain(comment: str) -> str:
    """One of our own comments in ASCII."""
    text = unicodedata.normalize("NFKC", comment.replace("µ", "u"))
    return re.sub(r"[^ -~]", "", text)
