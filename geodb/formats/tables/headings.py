"""What a column heading means, a name and a unit or a sieve, by our words or the user's."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from geodb.errors import RefusedError
from geodb.formats.numbers import parse_number
from geodb.formats.options import ReadOptions
from geodb.formats.tables.sheet import Cell, as_text
from geodb.formats.tables.vocabulary import COLUMNS, DEPTHS, WORDS, factor, own_unit, squash, tidy
from geodb.text import did_you_mean

SIEVE = "sieve"


_LONGEST = 120
_JOINED_UNIT = re.compile(r"(?<=[a-z]{2})(?=(?:Ft|FT|Feet|M)$)")
_WORD_END = re.compile(r"(?<=[a-z])(?![a-z\d'])|(?<=\d)(?![\d'])|(?<=[^\W\da-z_])|(?<=[')])")
_BRACKETS = re.compile(r"\(([^()]*)\)")
_ASIDE = re.compile(
    r"|in|-+|wgs ?84|jgd ?20\d\d|世界測地系|dms|dd|decimal(?: degrees)?|b?gl ?-?|単位|10進|field|#"
)
#: The units of a level above a datum.
LEVEL = re.compile(
    r"(?:m\.? ?|ft ?)?(?:(?:a\.?)?o\.?d|p\.?d|(?:a\.?)?m\.?s\.?l|a\.?s\.?l|t\.?p|e\.?l|o\.?p"
    r"|ahd|nap|navd ?88|ngvd ?29|(?:ü\.? ?)?nh?n)\.? ?[-+]? ?m?"
)
#: Headings that differ from a known one only by a mark that is otherwise ignored.
_OTHER = re.compile(r"(?:cc|pc) ?\*")
_PERCENT = re.compile(r"(?:in )?per ?cent(?:age)?(?:[ _]of)?")
_SCALE = re.compile(r"[x×*] ?10[-^e]")
#: A unit that is only a sign, as in (%), would otherwise pass for punctuation.
_SIGN = re.compile(r"\([^\w()]+\)$")
_BELOW_GROUND = re.compile(r"^g\.?l\.? ?-(?= ?\(?m\)?$|$)")
#: The sizes that bound each fraction, as a header may repeat them.
_BOUNDARIES = {
    "fines_pct": ("75um", "0.075mm", "0.075mm未満", "#200", "-#200", "no.200"),
    "clay_pct": ("5um", "0.005mm", "0.005mm未満"),
    "silt_pct": ("0.005~0.075mm", "0.005-0.075mm"),
    "sand_pct": ("0.075~2mm", "0.075-2mm"),
    "gravel_pct": ("2~75mm", "2-75mm", ">2mm"),
    "cobbles_pct": ("75mm以上", ">75mm"),
}
_PROBES = ("_m", "_pct", "_deg", "_kpa", "_kn", "_m_s", "_m2_s", "_m2_kn", "_g_cm3", "elapsed_min")

_PASSING = re.compile(
    r"percent(?:age)?|pass(?:ing)?|finer(?: than)?|通過質量百分率|通過百分率|(?:加積)?通過率?|"
    r"통과백분율|통과[율량]?|pct|%|<|^p(?=[ _]?[\d#])"
)
_SIEVE_WORDS = re.compile(r"sieve|size|ふるい目?|粒径|粒度|입경|입도|체|[()]")
_SIZE = re.compile(r"(\d+(?:[.,_]\d+)?|\.\d+) ?(mm|um|microns?)?")
#: ASTM E11 sieves by number or by inches, in millimetres.
_NUMBERED = {4: 4.75, 8: 2.36, 10: 2.0, 16: 1.18, 20: 0.85, 30: 0.6, 40: 0.425, 50: 0.3}
_NUMBERED |= {60: 0.25, 80: 0.18, 100: 0.15, 140: 0.106, 200: 0.075, 270: 0.053, 325: 0.045}
_INCHES = {"3": 75, "2": 50, "1.5": 37.5, "1": 25, "3/4": 19, "1/2": 12.5, "3/8": 9.5, "1/4": 6.3}


class Heading(NamedTuple):
    """An understood heading. ``units`` are all that it states, known or not."""

    name: str
    units: tuple[str, ...] = ()
    #: It is one of our own names, so it outranks a synonym.
    is_exact: bool = False
    is_reported: bool = False
    size_mm: float = 0.0


@lru_cache(maxsize=8192)
def understand(text: str) -> Heading | None:
    """Return the meaning of a heading, or None.

    >>> understand("D50 (µm)")[:2], understand("透水係数 k [cm/s]")[:2], understand("pc_mpa")[:2]
    (('d50_mm', ('um',)), ('k_m_s', ('cm/s',)), ('pc_kpa', ('mpa',)))
    """
    text = _JOINED_UNIT.sub(" ", text)
    text = " ".join(tidy(text).split()) if len(text) <= _LONGEST else ""
    if _OTHER.match(text):
        return None
    text = _BELOW_GROUND.sub("depth ", text)
    plain = re.sub("^reported[ _]", "", text)
    found = _named(plain) or (_named(_PERCENT.sub("%", plain)) if "cent" in plain else None)
    if found and plain != text:
        return found._replace(is_reported=True)
    if found is None or not all(factor(unit, found.name) for unit in found.units):
        return _sieve(text) or found
    return found


def is_unit(text: str) -> bool:
    """Whether a text is the unit of any quantity."""
    return any(factor(text, name) for name in (*_PROBES, "dry_mass_g", "temperature_c"))


def bracketed_units(text: str) -> tuple[str, ...]:
    """The units that a heading has in brackets, whatever its name means."""
    return tuple(part for part in _BRACKETS.findall(tidy(text)) if is_unit(part))


def is_passing(text: str) -> bool:
    """Whether a heading says that it is a share passing a sieve."""
    return bool(set(_PASSING.findall(tidy(text))) - {"%", "pct", "percent", "percentage"})


def _named(text: str) -> Heading | None:
    """The longest known start of the text whose remainder is only units and symbols."""
    doubtful = None
    for end in sorted({match.start() for match in _WORD_END.finditer(text)}, reverse=True):
        start, word = text[:end], squash(text[:end])
        if start.count("(") != start.count(")") or _SIGN.search(start):
            continue
        for name in WORDS.get(word, ()):
            units = _remainder(text[end:], name)
            if units is None:
                continue
            is_exact = word == squash(name)
            if start.startswith("%"):
                units = ("%", *units)
            if is_exact and own_unit(name):
                units = (own_unit(name), *units)
            heading = _levelled(Heading(name, units, is_exact and not text[end:].strip()))
            if all(_fits(unit, heading.name) for unit in units):
                return heading
            if word == "pen":
                continue  # In another unit it is a pocket penetrometer.
            if len(word) > 2 or not word.isascii() or word in ("pc", "cv", "mv", "k"):
                doubtful = doubtful or heading._replace(units=tuple(f"{u}?" for u in units))
    return doubtful


def _fits(unit: str, name: str) -> bool:
    return bool(factor(unit, name)) and not (name in DEPTHS and LEVEL.fullmatch(unit))


def _levelled(heading: Heading) -> Heading:
    """A water level above a datum is not a depth."""
    if not any(LEVEL.fullmatch(unit) for unit in heading.units):
        return heading
    name = "water_elevation_m" if heading.name == "water_depth_m" else heading.name
    return heading._replace(name=name)


def _remainder(rest: str, name: str) -> tuple[str, ...] | None:
    """The units in what follows a name; None if it has other words outside brackets."""
    units = []
    outside = _BRACKETS.sub(" ", rest).strip(" _,:*.")
    words = outside.split()
    while words and _is_aside(words[0].strip(","), name):
        words.pop(0)
    if words:
        loose = " ".join(words)
        spellings = (re.sub("[ _]+", "/", loose), loose, loose.lstrip("/ "))
        unit = next(
            (s for s in spellings if factor(s, name) or is_unit(s) or _SCALE.match(s)), None
        )
        if unit is None or COLUMNS[name] != "number":
            return None
        units.append(unit)
    if COLUMNS[name] != "number":
        return ()
    for inside in _BRACKETS.findall(rest):
        parts = [inside] if factor(inside, name) else re.split(r"[,;:]|^in ", inside)
        units += [part.strip() for part in parts if not _is_aside(part.strip(), name)]
    # A scale and its unit may stand apart, as in k ×10-6 (cm/s).
    if len(units) == 2 and "10" in units[0] and factor(" ".join(units), name):
        return (" ".join(units),)
    return tuple(units)


def _is_aside(word: str, name: str) -> bool:
    """A word that adds nothing, such as the symbol after a quantity's name."""
    if word.replace(" ", "").lstrip("<") in _BOUNDARIES.get(name, ()):
        return True
    if name == "elevation_m" and LEVEL.fullmatch(word):
        return not word.startswith("ft") and not factor(word, name)
    return bool(_ASIDE.fullmatch(word)) or name in WORDS.get(squash(word), ())


def _sieve(text: str) -> Heading | None:
    """A size such as ``0.075``, ``passing 75 µm`` or ``#200``. A bare number has no unit yet."""
    rest = " ".join(_SIEVE_WORDS.sub(" ", _PASSING.sub(" ", text)).strip(" _").split())
    rest = re.sub(r"^(mm|um) (.+)", r"\2 \1", re.sub(r"_(?=\D)", " ", rest))
    if match := re.fullmatch(r"(?:#|no\.?) ?(\d+)|(\d+)번", rest):
        size = _NUMBERED.get(int(match[1] or match[2]))
        return Heading(SIEVE, ("mm",), size_mm=size) if size else None
    if (match := re.fullmatch(r"([\d./]+) ?(?:\"|''|in\.?|inch)", rest)) and match[1] in _INCHES:
        return Heading(SIEVE, ("mm",), size_mm=_INCHES[match[1]])
    if text in ("p200", "p4", "p10", "p40"):
        return Heading(SIEVE, ("mm",), size_mm=_NUMBERED[int(text[1:])])
    if match := _SIZE.fullmatch(rest):
        size = float(re.sub("[,_]", ".", match[1])) / (1 if match[2] in (None, "mm") else 1000)
        return Heading(SIEVE, ("mm",) if match[2] else (), size_mm=size) if size else None
    return None


class Headers:
    """Recognises rows of column names, the user's own mapping included."""

    def __init__(self, mapping: Mapping[str, str]) -> None:
        self.mapping = {header_key(header): name for header, name in mapping.items()}

    def heading(self, cell: Cell) -> Heading | None:
        """The meaning of one cell as a heading."""
        text = as_text(cell)
        name = self.mapping.get(header_key(text)) if self.mapping else None
        if name is None:
            return understand(text) if text else None
        name = name.removeprefix("reported_")
        return Heading(name, is_exact=True) if name in COLUMNS else understand(name)

    def score(self, row: Sequence[Cell]) -> int:
        """How many column names a row has; 0 for a row of data."""
        found = [(cell, self.heading(cell)) for cell in row[:2000] if cell != ""]
        names = [h for _, h in found if h and h.name != SIEVE]
        sizes = [h.size_mm for _, h in found if h and h.name == SIEVE]
        is_series = len(sizes) > 2 and sizes in (sorted(set(sizes)), sorted(set(sizes))[::-1])
        if not is_series and any(
            is_number(cell) and not self._is_mapped(cell) for cell, _ in found
        ):
            return 0
        if len(names) == 1 and not is_series:
            return int(names[0].is_exact and len(names[0].name) > 2)
        return len({h.name for h in names}) + is_series if names else 0

    def _is_mapped(self, cell: Cell) -> bool:
        return header_key(as_text(cell)) in self.mapping


def header_key(text: str) -> str:
    """A header as a job file's mapping matches it: in any case, width and spacing."""
    return " ".join(tidy(text).split())


def is_number(cell: Cell) -> bool:
    """Whether a cell is data that no heading could be."""
    if isinstance(cell, str):
        return parse_number(cell).kind in ("exact", "ambiguous")
    return not isinstance(cell, bool)


def check_settings(options: ReadOptions) -> None:
    """Refuse a name that is no column's and a unit that is no quantity's."""
    targets = [("columns", name) for name in options.columns.values() if name]
    for section, name in targets + [("constants", name) for name in options.constants]:
        if understand(name) is None:
            cure = did_you_mean(name, COLUMNS, "geodb template shows the names.")
            raise RefusedError(f"in {section}, {name!r} is not a column name. {cure}")
    for name, unit in options.units.items():
        if not any(factor(unit, column) for column in COLUMNS):
            raise RefusedError(
                f"in units, {unit!r} (for {name!r}) is not a known unit. Write it as in cm/s."
            )
