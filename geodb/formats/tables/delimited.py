"""CSV and its relatives: finding the separator and splitting the lines."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, compress

from geodb.errors import RefusedError
from geodb.formats import limits
from geodb.formats.batch import Batch
from geodb.formats.sources import Content, pieces
from geodb.formats.tables.headings import understand
from geodb.formats.tables.packed import Rows
from geodb.formats.tables.sheet import Cell, Sheet, gather
from geodb.formats.text import decode_lines

_SEPARATORS = ",;\t|，、: "
_STATED = re.compile(r'"?sep=(.)"?[,;\t]*\r?(?:\n|(?<=\r))', re.IGNORECASE)
_EAST_ASIAN = ("cp932", "cp949", "euc_jp", "gbk", "cp950")
#: As many as a spreadsheet has.
COLUMN_LIMIT = 16_384
_TOO_WIDE = f"a line has more than {COLUMN_LIMIT:,} fields. Check its line ends."
_HEAD_LINES = 100
#: Lines with more fields are mostly empty ones, saved from a sheet that has a stray cell.
_WIDE = 1000


def decode_table(data: Content, encoding: str | None, batch: Batch) -> Iterator[str]:
    """Decode a text. Column names that only one East Asian encoding spells prove it."""
    head = next(pieces(data))[:2000]
    if not encoding and b"\0" not in head and "\ufffd" in head.decode(errors="replace")[:-1]:
        proven = [name for name in _EAST_ASIAN if _has_headers(head, name)]
        encoding = proven[0] if len(proven) == 1 else None
    return decode_lines(data, encoding, batch)


def _has_headers(head: bytes, encoding: str) -> bool:
    words = re.split(r'[,;\t|\r\n"]', head.decode(encoding, "replace"))
    return any(re.search("[\u3040-\ud7af]{2}", word) and understand(word) for word in words)


def read_delimited(
    texts: Iterable[str], score: Callable[[Sequence[Cell]], int], batch: Batch
) -> Sheet:
    """Split runs of lines at the separator under which ``score`` knows most names in one row."""
    sheet = Sheet("", [], numbers := array("I"))

    def lines_of(text: str) -> list[str]:
        text = text.replace("\0", "").rstrip("\x1a")
        sheet.is_open_ended = not text.endswith(("\n", "\r"))
        return io.StringIO(text, newline="").readlines()

    head: list[str] = []
    runs: Iterator[list[str]] = map(lines_of, texts)
    while len(head) < _HEAD_LINES and (lines := next(runs, None)) is not None:
        head += lines
    if stated := _STATED.match("".join(head[:1])):
        head[0] = ""
    separator = stated[1] if stated and stated[1] != '"' else _separator(head, score)
    runs = chain([head], runs)
    if separator == " ":
        sheet.is_spaced = True
        runs = ([line.strip(" \r\n") + "\n" for line in lines] for lines in runs)
    elif any(line.count(separator) > _WIDE for line in head[:2]):
        split = _split(runs, separator)
        filled = {n: dict(compress(enumerate(row), row)) for n, row in split if any(row)}
        return gather("", filled, batch)

    def rows() -> Iterator[list[str]]:
        was_filled = True
        for number, row in _split(runs, separator):
            if (is_filled := any(row)) or was_filled:
                numbers.append(number)
                yield row
            was_filled = is_filled

    sheet.rows = Rows(rows())
    return sheet


def _separator(lines: list[str], score: Callable[[Sequence[Cell]], int]) -> str:
    head = [line[:20_000] for line in lines[:_HEAD_LINES]]
    best, most = ",", 0
    for separator in _SEPARATORS:
        if separator in ": " and most > 1:
            break
        if separator != "," and not any(separator in line for line in head):
            continue
        for _, row in _split([head], separator):
            known = score(row)
            # Any sentence has a word or two that could name a column.
            if known > most and (separator not in ": " or known > len(row) / 2):
                best, most = separator, known
    return best if most > 1 else max("\t;,|", key=lambda mark: _regularity(head, mark))


def _regularity(lines: list[str], separator: str) -> int:
    """How many lines split into one same number of fields."""
    widths = Counter(len(row) for _, row in _split([lines], separator) if len(row) > 1)
    return max(widths.values(), default=0)


def _split(runs: Iterable[list[str]], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row after its first line's number. A stray quote spoils no line but its own."""
    lines: list[str] = []
    first, done = 1, 0
    for more in chain(runs, [None]):
        lines, first, done = lines[done:] + (more or []), first + done, 0
        while done < len(lines):
            start = done
            rest = map(lines.__getitem__, range(start, len(lines)))
            reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
            try:
                for row in reader:
                    if len(row) > COLUMN_LIMIT:
                        raise RefusedError(_TOO_WIDE)
                    yield first + done, row
                    done = start + reader.line_num
            except csv.Error:
                if more is not None and start + reader.line_num == len(lines):
                    break  # The quote may be closed in the next run.
                yield first + done, _loosely(lines[done], separator, first + done)
                done += 1


def _loosely(line: str, separator: str, number: int) -> list[str]:
    if line.count('"') % 2:
        return [cell.strip().removeprefix('"') for cell in line.split(separator)]
    try:
        return next(csv.reader([line.rstrip("\r\n")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise RefusedError(
            f"line {number} has a field of more than {limits.FIELD_CHARACTERS:,} characters. "
            "Shorten it."
        ) from None
