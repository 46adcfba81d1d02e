"""Decoding and parsing the XML, and reading values from its elements."""

import codecs
import datetime
import re
from collections.abc import Iterator
from functools import lru_cache

from lxml import etree

from geodb.errors import RefusedError
from geodb.formats.batch import Batch, Hole
from geodb.formats.numbers import Reading, parse_number, read_date, read_number
from geodb.formats.text import report_damage
from geodb.formats.units import convert

_PROLOGUE = r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+"
_ROOT = re.compile(_PROLOGUE + r"<(?:[\w.-]+:)?([^\s<>/!?]+)[\s/>]", re.S)
_DECLARED = re.compile(rb"<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w.-]+)")
_LOOSE_AMPERSAND = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_CDATA = re.compile(rb"(<!\[CDATA\[.*?(?:\]\]>|\Z))", re.S)
#: Control characters, which XML forbids.
_CONTROLS = bytes(code for code in range(32) if code not in b"\t\n\r")
_HEAD_BYTES = 4096
#: Encodings that can write Japanese, and that nobody declares by habit.
_OTHER_ENCODINGS = ("euc-jp", "gbk", "gb18030")


class Node:
    """An element whose values are read into a batch, with a finding for each bad one.

    In a path, ``~`` stands for the element's own name and an underscore, as the format repeats it.
    A path may give alternatives, for the names of different versions, separated by ``|``.
    """

    __slots__ = ("_children", "_number", "_tag", "batch", "element", "hole")

    def __init__(
        self, element: etree._Element, batch: Batch, hole: Hole | None = None, number: int = 0
    ) -> None:
        self.element = element
        self.batch = batch
        self.hole = hole
        self._tag = str(element.tag)
        self._number = number
        self._children: dict[object, etree._Element] | None = None

    @property
    def location(self) -> str:
        """The element's name, position among its kind, and line."""
        position = f"[{self._number}]" if self._number else ""
        return f"{self._tag}{position}, line {self.element.sourceline}"

    @property
    def root(self) -> "Node":
        """The file's root element."""
        return Node(self.element.getroottree().getroot(), self.batch, self.hole)

    @property
    def is_blank(self) -> bool:
        """Whether it holds no text at all, as the unused elements of a template."""
        for element in self.element.iter():
            if (text := element.text) and not text.isspace():
                return False
        return True

    def find(self, path: str) -> "Node | None":
        """The first element at a path."""
        element = self._find(path)
        return None if element is None else Node(element, self.batch, self.hole)

    def each(self, *tags: str) -> Iterator["Node"]:
        """Every element with one of these names, at any depth below, that is not blank."""
        for number, element in enumerate(self.element.iterdescendants(*tags), 1):
            node = Node(element, self.batch, self.hole, number)
            if not node.is_blank:
                yield node

    def text(self, path: str) -> str | None:
        """The text at a path, or None when it is missing or blank."""
        element = self._find(path)
        return None if element is None else (element.text or "").strip() or None

    def number(self, path: str, factor: float = 1.0) -> float | None:
        """The number at a path, times ``factor``."""
        element = self._find(path)
        if element is None or not element.text:
            return None
        value, kind = _parsed(element.text)
        if kind != "exact":
            text = element.text.strip()
            value = read_number(self.batch, text, str(element.tag), self.location, hole=self.hole)
        return None if value is None else convert(value, factor)

    def result(self, path: str, factor: float = 1.0) -> float | None:
        """A laboratory's number, where -1 and NP mean that there is none."""
        value, kind = _parsed(self.text(path) or "")
        return None if value == -1 or kind == "non_plastic" else self.number(path, factor)

    def date(self, path: str) -> datetime.date | None:
        """The date at a path, or in version 1.10's three elements for year, month and day."""
        text = self.text(f"{path}年月日")
        if text is None and (year := self.text(f"{path}年")):
            text = f"{year}-{self.text(f'{path}月') or ''}-{self.text(f'{path}日') or ''}"
        name = path.replace("~", "") + "年月日"
        return read_date(self.batch, text, name, self.location, hole=self.hole)

    def _find(self, path: str) -> etree._Element | None:
        if self._children is None:
            self._children = {child.tag: child for child in reversed(self.element)}
        for tag, deeper in _routes(self._tag, path):
            element = self._children.get(tag)
            if element is not None and deeper:
                element = Node(element, self.batch)._find(deeper)
            if element is not None:
                return element
        return None


@lru_cache(maxsize=4096)
def _routes(parent: str, path: str) -> tuple[tuple[str, str], ...]:
    """For each alternative of a path, the child's name and the path from there on."""
    steps = (route.partition("/") for route in path.split("|"))
    return tuple((first.replace("~", f"{parent}_"), rest) for first, _, rest in steps)


@lru_cache(maxsize=16_384)
def _parsed(text: str) -> Reading:
    return parse_number(text)


def is_xml(data: bytes) -> bool:
    """Whether a file starts as XML does."""
    head = data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return head.startswith((b"<?xml", b"<!DOCTYPE"))


def root_tag(data: bytes, encoding: str | None) -> str:
    """The name of the root element, found without parsing the whole file."""
    for head in (data[:_HEAD_BYTES], data):
        utf8, _ = _as_utf8(head, encoding)
        if match := _ROOT.match(utf8[: 64 * _HEAD_BYTES].decode(errors="ignore")):
            return match[1]
    raise RefusedError("it is not XML, or is cut short before its first element. Export it again.")


def parse(data: bytes, encoding: str | None, batch: Batch) -> Node:
    """Parse a file. No DTD is loaded and no entity is expanded."""
    utf8, is_damaged = _as_utf8(data, encoding)
    if b"<!ENTITY" in utf8:
        raise RefusedError(
            "it declares XML entities, which are never expanded. "
            "Write their text in place and delete the declarations."
        )
    utf8 = utf8.rstrip(b"\0\x1a \t\r\n")
    if len(utf8.translate(None, _CONTROLS)) < len(utf8):
        utf8, is_damaged = re.sub(b"[%s]" % _CONTROLS, "\ufffd".encode(), utf8), True
    if is_damaged:
        report_damage(utf8.decode(), batch)
    if _LOOSE_AMPERSAND.search(utf8):
        parts = _CDATA.split(utf8)
        parts[::2] = [_LOOSE_AMPERSAND.sub(b"&amp;", part) for part in parts[::2]]
        utf8 = b"".join(parts)
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
    )
    try:
        root = etree.fromstring(utf8.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise RefusedError(
            f"the XML is damaged or cut short: {' '.join(error.msg.split())}. "
            "Mend it there, or export it again."
        ) from None
    if str(root.tag).startswith("{"):
        for element in root.iter("*"):
            element.tag = etree.QName(element).localname
    return Node(root, batch)


def _as_utf8(data: bytes, encoding: str | None) -> tuple[bytes, bool]:
    """The text in UTF-8, and whether some of it was lost.

    The declaration is asked last: thousands of files say Shift_JIS and are UTF-8.
    """
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        candidates = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        candidates = ["utf-16"]
    elif b"\0" in data[:2]:
        candidates = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    else:
        declared = _DECLARED.search(data[:200])
        other = declared[1].decode().lower() if declared else None
        believed = other if other in _OTHER_ENCODINGS else None
        candidates = ["utf-8", *filter(None, [encoding, believed]), "cp932"]
    data = data.removeprefix(codecs.BOM_UTF8)
    for candidate in candidates:
        try:
            # Not final: a character cut off at the end is the parser's to report.
            text = codecs.getincrementaldecoder(candidate)().decode(data, False)
        except UnicodeError:
            continue
        return data if candidate == "utf-8" else text.encode(errors="replace"), False
    texts = [data.decode(candidate, errors="replace") for candidate in candidates]
    return min(texts, key=lambda text: text.count("\ufffd")).encode(errors="replace"), True
