"""Splitting an AGS3 or AGS4 file into its groups."""

import re
from collections.abc import Container

from geodb.errors import RefusedError
from geodb.formats.ags.editions import Ags3Reader, Ags4Reader
from geodb.formats.ags.lines import is_open
from geodb.formats.ags.rows import Block
from geodb.formats.batch import Batch

_GROUP = {
    4: re.compile(r'\n[ \t\ufeff]*"?GROUP"? ?, ?"?([^\n",]*)[^\n]*', re.IGNORECASE),
    3: re.compile(r'\n[ \t\ufeff]*"?\*\*\??([A-Za-z][^\n",]*)"?[ \t,"]*(?=\n|$)'),
}
_NOT_DATA = re.compile(r'[ \t]*"?(?:\*|<UNITS>|<CONT>)', re.IGNORECASE)


def parse(text: str, version: int, wanted: Container[str], batch: Batch) -> list[Block]:
    """Return the blocks of the ``wanted`` groups. Other groups are counted as not stored."""
    if "\r" in text:
        plain = text.replace("\r\n", "\n")
        text = re.sub("\r{1,2}\n|\r", "\n", text) if "\r" in plain else plain
    text = "\n" + text.replace("\x1a", "").rstrip("\0")
    preamble, *parts = _GROUP[version].split(text)
    if preamble.strip():
        message = "Text before the first group is not read."
        batch.finding("warning", "stray_line", "line 1", message, preamble.strip())
    blocks: list[Block] = []
    number = preamble.count("\n") + 1
    for position in range(0, len(parts), 2):
        name = parts[position].strip().upper()[:40]
        lines = parts[position + 1].split("\n")
        if position == len(parts) - 2:
            _refuse_truncated(name, number, lines)
        if name in wanted:
            reader = Ags4Reader if version == 4 else Ags3Reader
            blocks += reader(name, number, lines, batch).read()
        elif count := _count_rows(lines, version):
            batch.not_stored[f"AGS group {name}"] += count
        number += len(lines)
    return blocks


def _refuse_truncated(name: str, number: int, lines: list[str]) -> None:
    """A file that stops in mid-line has lost an unknown share of its groups and curves."""
    last = lines[-1]
    if last.startswith('"') and (is_open(last) or last.endswith('",')) and last.strip() != '"':
        raise RefusedError(
            f"it is cut short at line {number + len(lines) - 1}, in the group {name}. "
            "Get the whole file, or delete that line to load what is there."
        )


def _count_rows(lines: list[str], version: int) -> int:
    if version == 4:
        return sum(line.startswith(('"DATA"', "DATA,")) for line in lines)
    count, is_wrapped = 0, False
    for line in lines:
        is_header = is_wrapped or _NOT_DATA.match(line) is not None
        is_wrapped = is_header and line.endswith('",')
        count += not is_header and bool(line.strip(", \t"))
    return count
