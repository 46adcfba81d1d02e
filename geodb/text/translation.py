"""Translation. English stands in the source, and each other language is one gettext catalogue.

The `.po` files are read as they are, so there is no compiled copy to go stale.

>>> with in_language("ja"):
...     tr("Source: {}", "B-1.xml")
'出典：B-1.xml'
"""

import functools
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from geodb.errors import UsageError

FOLDER = Path(__file__).parent
LANGUAGES = ["en", *sorted(path.stem for path in FOLDER.glob("*.po"))]
_CONTEXT = re.compile(r"^[a-z_]+\|")
_current = ContextVar("language", default="en")


def language(lang: str) -> str:
    """The code of a language that was asked for in any case."""
    if (code := str(lang).lower()) not in LANGUAGES:
        raise UsageError(f"unknown language {lang!r}: use {' or '.join(LANGUAGES)}.")
    return code


def current_language() -> str:
    """The language that `tr` now writes."""
    return _current.get()


@contextmanager
def in_language(lang: str) -> Iterator[None]:
    """Have `tr` write this language, in this thread, until the block ends."""
    token = _current.set(language(lang))
    try:
        yield
    finally:
        _current.reset(token)


def tr(message: str, /, *values: object, **named: object) -> str:
    """A message in the current language, with its blanks filled as by `str.format`.

    Values are never translated. Where one English text has two meanings, a prefix tells them
    apart, and is not shown: ``tr("screen|high")``.
    """
    text = catalogue(_current.get()).get(message) or english(message)
    return text.format(*values, **named) if values or named else text


def tr_stored(text: str) -> str:
    """English that the database holds, such as a reason, in the current language if it is known.

    It is matched against the catalogue's messages with the prefix ``stored|``. There ``{}`` stands
    for a value, which is copied, and a named blank for English that must be known in its turn.

    >>> with in_language("ja"):
    ...     tr_stored("Soft clay to 6 m (N 3)"), tr_stored("Soft cheese")
    ('軟らかい粘土 6 m まで（N値 3）', 'Soft cheese')
    """
    return _matched(text, _current.get()) or text


def tr_finding(code: str, message: str) -> str:
    """A finding in the current language: in full, or else by its code with the English beside."""
    if whole := _matched(message, _current.get()):
        return whole
    gist = catalogue(_current.get()).get(f"finding|{code}")
    return tr("{} (in English: {})", gist, message) if gist else message


@functools.lru_cache(maxsize=4096)
def _matched(text: str, lang: str) -> str | None:
    for spelling in (text, text[:1].lower() + text[1:]):
        if known := catalogue(lang).get(spelling):
            return known
        for pattern, names, translation in _templates(lang):
            if found := pattern.fullmatch(spelling):
                blanks = list(zip(names, found.groups(), strict=True))
                named = {name: _matched(part, lang) for name, part in blanks if name}
                if all(named.values()):
                    return translation.format(*(part for name, part in blanks if not name), **named)
    return None


@functools.cache
def _templates(lang: str) -> list[tuple[re.Pattern[str], list[str], str]]:
    """The stored messages as patterns: first those that only join others, then the longest."""
    stored = {english(m): text for m, text in catalogue(lang).items() if m.startswith("stored|")}
    templates = []
    for message in sorted(stored, key=lambda message: ("{}" in message, -len(message))):
        parts = re.split(r"\{(\w*)\}", message)
        pattern = re.compile("(.*?)".join(map(re.escape, parts[::2])), re.DOTALL)
        templates.append((pattern, parts[1::2], stored[message]))
    return templates


def phrase(message: str) -> str:
    """Mark a constant as a message, which `tr` translates where it is used."""
    return message


def english(message: str) -> str:
    """A message without its prefix."""
    return _CONTEXT.sub("", message)


def listing(*items: object) -> str:
    """The items that are not empty, with commas between."""
    return tr("list|, ").join(str(item) for item in items if item)


def sentences(*parts: str) -> str:
    """The sentences that are not empty, run together."""
    return functools.reduce(
        lambda a, b: tr("sentences|{} {}", a, b) if a and b else a + b, parts, ""
    )


@functools.cache
def catalogue(lang: str) -> dict[str, str]:
    """The translation of each message that has one."""
    if lang == "en":
        return {}
    from polib import pofile

    entries = pofile(str(FOLDER / f"{lang}.po"), encoding="utf-8").translated_entries()
    return {f"{e.msgctxt}|{e.msgid}" if e.msgctxt else e.msgid: e.msgstr for e in entries}
