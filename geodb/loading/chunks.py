"""Cutting a stream of read files into chunks, which bound the memory, and into transactions."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

from geodb.loading.writer import FileResult
from geodb.text import fold

Chunk = list[FileResult]

#: A chunk is full at this many files or rows. Up to MOST_ROWS, it still takes the files that go
#: on with its holes, so that those are derived once.
FULL_FILES = 2000
FULL_ROWS = 100_000
MOST_ROWS = 200_000


def rows_in(group: object) -> int:
    """How many rows a group of read files holds. Anything else holds none."""
    return sum(file.batch.size for file in group) if isinstance(group, list) else 0


def transactions(groups: Iterable[Chunk]) -> Iterator[Iterator[Chunk]]:
    """The chunks of each transaction, read as they are asked for.

    A transaction stays open while the next file names one of its holes, so that nobody sees a hole
    with only some of its tables.
    """
    for _, numbered in groupby(_numbered_chunks(groups), key=itemgetter(0)):
        yield (chunk for _, chunk in numbered if chunk)


def _numbered_chunks(groups: Iterable[Chunk]) -> Iterator[tuple[int, Chunk]]:
    number = rows = 0
    chunk: Chunk = []
    open_holes: set[tuple[str, str]] = set()
    for group in groups:
        holes = {
            (file.project_of(hole), fold(hole.values["name"]))
            for file in group
            for hole in file.batch.holes.values()
        }
        size = rows_in(group)
        is_sequel = not open_holes.isdisjoint(holes)
        is_full = len(chunk) >= FULL_FILES or rows >= FULL_ROWS
        if rows + size > MOST_ROWS or (is_full and holes and not is_sequel):
            yield number, chunk
            chunk, rows = [], 0
            if holes and not is_sequel:
                number += 1
                open_holes.clear()
                # An empty chunk ends the transaction now, not when the next one has been read.
                yield number, []
        chunk += group
        rows += size
        open_holes |= holes
    yield number, chunk
