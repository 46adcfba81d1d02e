"""What geodb does to text to meet the rules of AGS4, and how it is undone."""

import re
from collections.abc import Iterator
from itertools import count

_ESCAPE = re.compile(r"\\u([0-9a-f]{4})|\\U(000[0-9a-f]{5}|0010[0-9a-f]{4})")
_NUMBER = re.compile(r" ?\(geodb \d+\)$")


def escape(text: str, is_unicode: bool = False) -> str:
    r"""Write text in the printable ASCII that AGS4 allows: ``砂`` becomes ``\u7802``.

    With ``is_unicode`` only line breaks and control characters are written so.
    """
    barred = r"[\0-\x1f\x7f-\x9f\u2028\u2029]" if is_unicode else "[^ -~]"
    return re.sub(rf"{barred}|\\(?=[uU])", _escaped, text)


def unescape(text: str) -> str:
    """Undo `escape`."""
    return _ESCAPE.sub(lambda match: chr(int(match[1] or match[2], 16)), text)


def numbered(name: str, start: int = 2) -> Iterator[str]:
    """A name, then ever more numbered forms of it, to make a key unique: ``A (geodb 2)``."""
    yield name
    yield from (f"{name} (geodb {number})".strip() for number in count(start))


def unnumbered(name: str) -> str:
    """Undo `numbered`."""
    return _NUMBER.sub("", name)


def _escaped(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"
