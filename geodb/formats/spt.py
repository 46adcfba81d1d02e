"""The ways a standard penetration test is written in one cell."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from geodb.catalog import Row
from geodb.formats.numbers import narrow
from geodb.formats.units import convert

MAIN_DRIVE_MM = 300.0
INCREMENT_MM = 75.0
#: The blows after which a seating drive is given up.
SEATING_BLOWS = 25


class Drive(NamedTuple):
    """A test's result, under the names of the table ``spt``.

    ``is_seating`` marks a test that stopped in its seating drive, whose blows and penetration
    then stand for the main drive's.
    """

    blows: float | None = None
    penetration_mm: float | None = None
    reported_n_value: float | None = None
    is_refusal: bool | None = None
    seating_mm: float | None = None
    is_seating: bool = False

    def values(self) -> Row:
        """The values for `Batch.add`."""
        return {k: v for k, v in zip(self._fields[:5], self, strict=False) if v is not None}


_UNITS_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, '"': 25.4, "''": 25.4, "ft": 304.8}
LENGTH = r"""(\d+(?:\.\d+)?) ?(mm|cm|m|in|ft|"|'')?"""
_RATIO = rf"(\d+) ?(\*)? ?(?:blows?|bls|回|회)? ?(?:/|for) ?{LENGTH}"
_WHOLE_RATIO = re.compile(rf"(?:n ?= ?)?{_RATIO}(?: ?[-,]? ?[^\d/]*)?")
_LAST_RATIO = re.compile(rf".*[=)] ?{_RATIO}")
_TWO_RATIOS = re.compile(rf"(\d+)/{LENGTH}, ?(\d+)/{LENGTH}")
_STOPPED = re.compile(r"abandon|refus|bounc|貫入不|反発")
_N = re.compile(r"(?:n ?= ?)?(\d+(?:\.\d+)?)")
_STATED_N = re.compile(r"\bn ?= ?(\d+)(?![\d./]| ?(?:/|for))")
_BRACKETS = re.compile(r"([^()]*)\(([^()]*)\)([^()]*)")
_INCREMENTS = re.compile(rf"([\d, -]*?)(?: ?(?:for|/) ?{LENGTH})?")
SINKING = re.compile(
    r"(?:ハンマー?|モンケン|ロッド)?自沈|자침|자중 ?관입|wo[hr]|self[- ]?weight|sank"
)
_SUNK = re.compile(rf"(?:{SINKING.pattern})(?: ?/ ?{LENGTH})?")
_REFUSAL = re.compile(
    r"貫入不[能可]|反発|관입 ?불[가능]|r|ref\.?|refus(?:al|ed)|bouncing"
    r"|(?:n ?)?(?:>=?|≥|≧) ?(?:[5-9]\d|\d{3})|(?:[5-9]\d|\d{3}) ?(?:\+|<|以上|이상)"
)
STANDARD_TEST = re.compile(
    r"(?<![a-z])i?spt|standard pen|split.?(?:spoon|barrel)|標準貫入|표준관입|[标標]准?[贯貫]"
)
_OTHER_TEST = re.compile(
    r"(?<![a-z])(?:dcpt?|dp(?:sh|[hlm])|[nt]?lpt|tcp|bpt|sws|mod(?:ified|\.)?[ _-]?cal(?:if\w*)?"
    r"|cal(?:ifornia|\.)?[ _-]?(?:mod\w*|sampler)|d ?& ?m|dames (?:&|and) moore|ring sampler"
    r"|dynamic[ _](?:cone|prob\w*)|(?:texas|drop) cone|mackintosh|becker hammer|large pen\w*"
    r"|perth sand)(?![a-z])|^(?:california|becker)$|\(mcs?\)|rammsond|大型貫入|動的コーン|簡易貫入"
    r"|ラムサウンディング|ミニラム|スウェーデン式|スクリューウ[エェ]イト"
    r"|동적 ?콘|대형 ?관입|[动動]力[触觸]探|[动動]探"
)


@lru_cache(maxsize=8192)
def parse_spt(text: str, unit: str = "cm") -> Drive | None:
    """Read a result, or return None. ``unit`` is that of a bare penetration; see `detect_unit`.

    A lone number is a stated N-value, and ``>50`` is a refusal with a stated N-value of 50.

    >>> parse_spt("50/12").values()
    {'blows': 50.0, 'penetration_mm': 120.0, 'is_refusal': True}
    >>> parse_spt("N=50 (7,14/50 for 215mm)", "mm")[:2]
    (50.0, 215.0)
    >>> parse_spt("自沈").values(), parse_spt("貫入不能").values()
    ({'blows': 0.0}, {'is_refusal': True})
    """
    if len(text) > 200:
        return None
    text = " ".join(narrow(text).lower().split())
    if match := _N.fullmatch(text):
        return Drive(reported_n_value=float(match[1]))
    if match := _SUNK.fullmatch(text):
        return Drive(0.0, millimetres(match[1], match[2], unit) if match[1] else None)
    if _REFUSAL.fullmatch(text):
        bound = re.search(r"\d+", text)
        return Drive(reported_n_value=float(bound[0]) if bound else None, is_refusal=True)
    if match := _WHOLE_RATIO.fullmatch(text) or _LAST_RATIO.fullmatch(text):
        return _ratio(match, unit)
    if match := _BRACKETS.fullmatch(text):
        return _bracketed(match[1].strip(), match[2].strip(), text, unit)
    return _stated(text) or _listed(text, unit)


def detect_unit(texts: Iterable[str], is_imperial: bool = False) -> str:
    """Return the unit of the bare penetrations in a column of results such as ``50/12``.

    A refusal stops short of 30 cm, so one of more than 30 proves millimetres. Otherwise the unit
    is the inch in a table of feet, and the centimetre of Japanese and Korean logs elsewhere.
    """
    matches = (_WHOLE_RATIO.fullmatch(narrow(text[:200]).lower()) for text in set(texts))
    lengths = [float(m[3]) for m in matches if m and not m[4] and float(m[1]) >= 50]
    if any(length > 30 for length in lengths):
        return "mm"
    if is_imperial:
        return "ft" if len(lengths) > 1 and 0 < max(lengths) < 1 else "in"
    return "cm"


def millimetres(length: str, stated: str | None, unit: str) -> float:
    value = float(length)
    if not stated and unit == "mm" and 0 < value < 1:
        stated = "m"
    return convert(value, _UNITS_MM[stated or unit])


def make_drive(blows: float, length: float, seating: float | None = None) -> Drive:
    """Blows over a length in mm. A drive that stops short at an N of 50 or more is a refusal."""
    is_stopped = length < MAIN_DRIVE_MM and blows > 0 and blows * MAIN_DRIVE_MM >= 50 * length
    return Drive(blows, length, None, is_stopped or None, seating)


def seating_drive(blows: float, length: float) -> Drive:
    """A test that never reached its main drive. Too few blows for a refusal give no N-value."""
    drive = make_drive(blows, length, 0.0)
    is_hard = drive.is_refusal or blows >= 50
    return drive._replace(is_refusal=True, is_seating=True) if is_hard else Drive(is_refusal=True)


def _ratio(match: re.Match[str], unit: str) -> Drive:
    """``50/40mm``; a star marks the seating drive."""
    blows, length = float(match[1]), millimetres(match[3], match[4], unit)
    drive = seating_drive(blows, length) if match[2] else make_drive(blows, length)
    is_stopped = length < MAIN_DRIVE_MM and _STOPPED.search(match.string)
    return drive._replace(is_refusal=True) if is_stopped else drive


def _stated(text: str) -> Drive | None:
    match = _STATED_N.search(text)
    return Drive(reported_n_value=float(match[1])) if match else None


def _bracketed(before: str, inside: str, text: str, unit: str) -> Drive | None:
    """A result beside its increments, or the increments alone."""
    if match := _WHOLE_RATIO.fullmatch(before):
        return _ratio(match, unit)
    total = _N.fullmatch(before)
    listed = _listed(inside, unit, float(total[1]) if total else None)
    if listed and (not total or listed.is_seating or listed.blows in (None, float(total[1]))):
        return listed
    if "for" in inside or "mm" in inside:
        return None
    return Drive(reported_n_value=float(total[1])) if total else _stated(text)


def _listed(text: str, unit: str, total: float | None = None) -> Drive | None:
    """British increments of 75 mm: ``7,14/16,20,14 for 35mm`` is seating, then the main drive."""
    if pair := _TWO_RATIOS.fullmatch(text):
        seated, driven = (millimetres(pair[i], pair[i + 1], unit) for i in (2, 5))
        return make_drive(float(pair[4]), driven, seated)
    first, slash, second = text.partition("/")
    seating = _increments(first, unit)
    if seating is None or not (slash or "for" in first):
        return None
    main = _increments(second, unit)
    if main == (0, 0) and seating[0]:
        return seating_drive(*seating)
    if not second.strip(", -"):
        # After a few seating blows, dashes mean that the rods sank.
        is_hard = seating[0] >= SEATING_BLOWS or make_drive(*seating).is_refusal
        return seating_drive(*seating) if is_hard and not total else None
    # In 25,50/3 the stroke is a penetration's, and does not end the seating drive.
    if main is None or not ("," in second or "for" in text or total is not None):
        return None
    return make_drive(*main, seating[1])


def _increments(text: str, unit: str) -> tuple[float, float] | None:
    """Total blows and length. A closing length is that of the last count."""
    match = _INCREMENTS.fullmatch(text.strip())
    if not match:
        return None
    counts = [count.strip() for count in match[1].rstrip(", ").split(",")]
    if len(counts) > 4 or not all(c.isdecimal() or c in ("", "-") for c in counts):
        return None
    last = millimetres(match[2], match[3], unit) if match[2] else INCREMENT_MM
    if len(counts) > 1 and last > INCREMENT_MM:
        return None
    blows = sum(float(count) for count in counts if count.isdecimal())
    return blows, (len(counts) - 1) * INCREMENT_MM + last


def is_other_test(text: str) -> bool:
    """Whether a text names a probe or a sampler whose blows are no N-value, and not the SPT.

    >>> is_other_test("Mod Cal"), is_other_test("DPSH-B"), is_other_test("SPT and DCP")
    (True, True, False)
    """
    text = narrow(text[:500]).lower()
    return bool(_OTHER_TEST.search(text)) and not STANDARD_TEST.search(text)


def not_a_count(value: float | None) -> str | None:
    """Why a stated N cannot be one. Scaled to 300 mm, even 100 blows for 1 cm are only 3,000."""
    if value is None or (value <= 3000 and value != 999):
        return None
    if set(f"{value:g}") == {"9"}:
        return f"N = {value:g} is a placeholder, and is left out. Write a refusal as 50/10 or >50."
    return (
        f"N = {value:g} is no blow count, and is left out. A spreadsheet turns an entry such as "
        "50/10 into a date and saves its day number: format the column as text and retype it."
    )
