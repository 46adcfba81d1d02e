"""What a workbook's number format adds to a cell: a percent sign, a unit, a prefix or a date."""

import datetime
import operator
import re
from collections.abc import Callable
from functools import lru_cache

from geodb.formats.tables.sheet import Cell, Labelled, Padded, Percent
from geodb.formats.units import convert

#: Turns a stored number into the cell that the user sees.
Format = Callable[[float], Cell]

#: The formats that a workbook gives by number alone. Those left out show a plain number.
BUILT_IN = {2: "0.00", 4: "0.00", 9: "0%", 10: "0%"} | dict.fromkeys(
    (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "ymd"
)

_DIGITS = re.compile(r"[0#?@]|general|standard|g/\w+|e[-+]", re.IGNORECASE)
_TOKEN = re.compile(rf'"[^"]*"|[\\_*].|\[[^\]]*\]|s+\.0+|{_DIGITS.pattern}|.', re.IGNORECASE)
_CONDITION = re.compile(r"\[([<>=]+)(-?\d+(?:\.\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TESTS |= {"=": operator.eq, "<>": operator.ne}
_SHOWN = re.compile(r"(\D*?)(\d+(?:[.,\s]\d+)*(?:e[-+]?\d+)?)(\D.*)?", re.IGNORECASE)


@lru_cache(maxsize=1024)
def number_format(code: str, is_1904: bool = False) -> Format:
    """Compile a format code.

    >>> number_format('"BH-"00')(7.0), number_format('[>=50]">"0;0')(50.0), number_format("0%")(0.3)
    ('BH-07', '>50', 30.0)
    """
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    is_number = any(map(_DIGITS.fullmatch, sections[0]))
    if not is_number and any(token[0] in "ymdhsYMDHS" for token in sections[0]):
        return lambda days: _date(days, is_1904)
    first, *others = (_section(tokens) for tokens in sections[:3])
    conditions = [_CONDITION.search("".join(tokens)) for tokens in sections[:3]]
    if any(conditions):
        choices = list(zip(conditions, (first, *others), strict=True))
        return lambda value: next(
            (f for c, f in choices if not c or _TESTS.get(c[1], operator.eq)(value, float(c[2]))),
            float,
        )(value)
    # As in "GL-"0.0;"GL+"0.0. A bracket, a colour or a triangle is only a minus sign.
    if others and re.match(r"\w+ ?[-+]", _affixes(sections[1])[0]):
        return lambda value: first(value) if value >= 0 else others[0](-value)
    return first


def text_format(code: str) -> tuple[str, str]:
    """What stands before and after a text, as in ``"BH-"@``."""
    tokens = _TOKEN.findall(code[:255].rpartition(";")[2])
    return _affixes(tokens) if "@" in tokens else ("", "")


def as_displayed(value: float, text: str) -> Cell:
    """The cell of a workbook that saves the displayed text, and not its format."""
    match = _SHOWN.fullmatch(text.strip()[:100])
    if match is None:
        return value
    whole, _, decimals = match[2].replace(",", ".").partition(".")
    digits = "0" * len(whole) if whole[0] == "0" else "0"
    if decimals.isdecimal() and (value < 1000 or len(whole) > 3):
        digits += "." + "0" * len(decimals)
    before, after = (part.replace('"', "") for part in (match[1], match[3] or ""))
    if value < 0 and re.match(r"\w+ ?[-+]", before):
        value = -value
    elif value < 0:
        before, after = re.sub("[-−(▲△]", "", before), after.removesuffix(")")
    return number_format(f'"{before}"{digits}"{after}"')(value)


def _affixes(tokens: list[str]) -> tuple[str, str]:
    places = [place for place, token in enumerate(tokens) if _DIGITS.fullmatch(token)] or [0]
    before, after = (
        "".join(t.strip('"') if t[0] == '"' else t[-1] for t in part if t[0] not in "_*[.,")
        for part in (tokens[: places[0]], tokens[places[-1] + 1 :])
    )
    return before.lstrip(), after.rstrip()


def _section(tokens: list[str]) -> Format:
    if "%" in tokens:
        return lambda value: Percent(convert(value, 100))
    if not any(map(_DIGITS.fullmatch, tokens)):
        return float
    before, after = _affixes(tokens)
    before = "" if before == "+" else before
    whole, _, decimals = "".join(t for t in tokens if t in "0.").partition(".")
    if any(token.lower() in ("e+", "e-") for token in tokens):
        whole = decimals = ""
    padded = type("Padded", (Padded,), {"__slots__": (), "digits": (len(whole), len(decimals))})
    if before or after:
        return lambda value: Labelled(before, padded(value), after)
    return padded if len(whole) > 1 or decimals else float


def _date(days: float, is_1904: bool) -> Cell:
    start = datetime.datetime(1904, 1, 1) if is_1904 else datetime.datetime(1899, 12, 30)
    if not 0 <= days < 2_900_000:
        return days
    moment = start + datetime.timedelta(days + (days < 60 and not is_1904))
    return moment.time() if days < 1 else moment if days % 1 else moment.date()
