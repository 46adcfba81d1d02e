"""What the lines above a table, or between its rows, say of the rows below them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from geodb.formats.numbers import narrow
from geodb.formats.tables.headings import SIEVE, Heading, understand
from geodb.formats.tables.sheet import Cell, as_text
from geodb.formats.tables.vocabulary import tidy

_DETAILS = {"borehole", "sample", "lon", "lat", "easting", "northing", "x", "y", "crs"}
_DETAILS |= {"geodetic_datum", "grid_reference"}
_DETAILS |= {"elevation_m", "borehole_depth_m", "water_depth_m"}
_CODE = r"(?:[A-Z]{1,4}|No\.?)[- ]?\d{1,4}[A-Za-z]?(?:[-/]\d{1,3})?"
_PAGE = re.compile(r"(?i)\b(?:page|sheet) \d|\bcont(?:inued|'?d)?\b|続き")
_NAMED = re.compile(rf"(?:(.{{2,20}}?) +)??({_CODE})")
#: Words that have the form of a code.
_NOT_A_NAME = re.compile(r"(?:BS|EN|ISO|JIS|JGS|ASTM|KS|REV|FIG|PAGE|[DN]\d\d$)")
#: What a site is called: in so many words, or by words that may also mean less.
_SITE_WORDS = {
    "project": r"project|job|contract|scheme|工事名?|調査件?名|件名|業務名|사업명|프로젝트명?"
    r"|projekt|bauvorhaben|工程名[称稱]|[项項]目名?[称稱]?|projet|proyecto|pro[gj]ett?o|affaire"
    r"|事業名|工事件名|공사명|용역명|[计計][画畫]名[称稱]",
    "site": r"site|現場名?|현장명?|baustelle|[场場]地(?:名[称稱])?|工址|工[地点點]"
    r"|chantier|obra|cantiere",
    "place": r"location|area|zone|building|structure|plot|section|phase|region|town|city|address"
    r"|地区名?|工区|調査(?:場所|位置|地)|場所|지구|공구|지역|위치|bauwerk|standort|ort",
}
_SITES = {
    key: re.compile(rf"(?:{words})(?:[ _]?(?:name|title|no|number|id|ref|code)\.?)? ?:?")
    for key, words in _SITE_WORDS.items()
}


class Detail(NamedTuple):
    """One statement, such as ``Ground level: 12.5``."""

    label: str
    heading: Heading
    value: Cell


def details(row: Sequence[Cell]) -> Iterator[Detail]:
    """The statements of a line. A code that stands alone, such as ``BH-2``, is a ``label``."""
    cells = [part for cell in row if cell != "" for part in _pair(cell)]
    if len(cells) == 1 and (match := _NAMED.fullmatch(narrow(as_text(cells[0]))[:60])):
        heading = understand(match[1] or "label")
        is_name = heading and heading.name in ("borehole", "sample", "label")
        if heading and is_name and not _NOT_A_NAME.match(match[2]):
            yield Detail(match[1] or "the title", heading, match[2])
    for label, value in pairwise(cells):
        heading = understand(label) if isinstance(label, str) else None
        beside = understand(as_text(value))
        if heading and heading.name in _DETAILS and (beside is None or beside.name == SIEVE):
            yield Detail(label, heading, value)


def names_rows(row: Sequence[Cell]) -> bool:
    """Whether a line names the hole or the sample of the rows below."""
    return any(detail.heading.name in ("borehole", "sample", "label") for detail in details(row))


def site_word(text: str) -> str | None:
    """Whether a header or a label says ``project`` or ``site``, or names some other ``place``."""
    folded = tidy(text[:40])
    return next((key for key, words in _SITES.items() if words.fullmatch(folded)), None)


def site_details(rows: Iterable[Sequence[Cell]]) -> dict[str, str]:
    """What these lines call the site, by `site_word`. A text that stands alone is a ``title``."""
    said = {}
    for row in rows:
        cells = [as_text(part) for cell in row if cell != "" for part in _pair(cell)][:20]
        if len(cells) == 1 and not names_rows(row) and not _PAGE.search(cells[0]):
            said["title"] = cells[0]
        # A form's next label follows one that was left blank.
        labels = {
            re.split("[:：]", c)[0].strip() for c in map(as_text, row) if re.search("[:：]", c)
        }
        for label, value in pairwise(cells):
            if (key := site_word(label)) and value not in labels:
                said[key] = value
    return said


def _pair(cell: Cell) -> list[Cell]:
    if not isinstance(cell, str):
        return [cell]
    return [part.strip() for part in re.split("[:：=]", cell, maxsplit=1) if part.strip()]


def names_site(row: Sequence[Cell]) -> bool:
    """Whether a line names the site of the rows below."""
    return bool(site_details([row]).keys() - {"title"})
