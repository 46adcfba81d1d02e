"""The cells of a text in a few bytes each: by column, in pages that hold a text only once."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, count, islice, repeat, zip_longest
from operator import sub
from typing import Any

#: Its distinct texts, joined by NUL, and which of them each cell is.
_Page = tuple[str, Sequence[int]]
_PAGE_ROWS = 1024
_PAGE_CELLS = 200_000


def _pack(cells: Sequence[str]) -> _Page:
    texts = dict.fromkeys(cells)
    if len(texts) in (1, len(cells)):
        return "\0".join(texts), bytes(len(cells)) if len(texts) == 1 else range(len(cells))
    codes = map(dict(zip(texts, count())).__getitem__, cells)
    return "\0".join(texts), bytes(codes) if len(texts) <= 256 else array("H", codes)


def _unpack(page: _Page) -> Iterator[str]:
    return map(page[0].split("\0").__getitem__, page[1])


class Cells(Sequence[str]):
    """A column. It is meant to be gone through in order."""

    def __init__(self, pages: list[_Page]) -> None:
        self._pages = pages

    def __len__(self) -> int:
        return sum(len(codes) for _, codes in self._pages)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(_unpack, self._pages))

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(islice(self, *index.indices(len(self))))
        for texts, codes in self._pages:
            if index < len(codes):
                return texts.split("\0")[codes[index]]
            index -= len(codes)
        raise IndexError(index)

    def count(self, value: Any) -> int:
        """How many cells are this text."""
        pages = ((texts.split("\0"), codes) for texts, codes in self._pages)
        return sum(codes.count(texts.index(value)) for texts, codes in pages if value in texts)


def variety(cells: Sequence[Any]) -> Iterable[Any]:
    """Each different cell of a column at least once. A set would hold a large file's every key."""
    if isinstance(cells, Cells):
        return chain.from_iterable(texts.split("\0") for texts, _ in cells._pages)
    # With their types, since a percentage equals the plain number.
    return (cell for cell, _ in dict.fromkeys(zip(cells, map(type, cells), strict=True)))


class Rows(Sequence[list[Any]]):
    """Rows of texts that hold no NUL. ``widths`` and ``fills`` count their cells and filled ones.

    >>> rows = Rows([["a", "b"], ["c"], ["a", ""]])
    >>> rows[1], list(rows.cells(1, [0, 1])), list(rows.fills)
    (['c'], ['b', ''], [2, 1, 1])
    """

    def __init__(self, rows: Iterable[list[str]]) -> None:
        self.widths, self.fills = array("I"), array("I")
        self._pages: list[list[_Page]] = []
        self._open: tuple[int, list[tuple[str, ...]]] = -1, []
        sizes = []
        for page in _paged(rows):
            sizes.append(len(page))
            self.widths.extend(map(len, page))
            self.fills.extend(map(sub, map(len, page), map(list.count, page, repeat(""))))
            columns = list(zip_longest(*page, fillvalue="")) or [("",) * len(page)]
            self._pages.append(list(map(_pack, columns)))
        self._starts = [0, *accumulate(sizes)]

    def __len__(self) -> int:
        return len(self.widths)

    def __getitem__(self, index: Any) -> Any:
        index = range(len(self))[index]
        if isinstance(index, range):
            return list(map(self.__getitem__, index))
        number = bisect_right(self._starts, index) - 1
        if self._open[0] != number:
            self._open = number, list(zip(*map(_unpack, self._pages[number]), strict=True))
        return list(self._open[1][index - self._starts[number]][: self.widths[index]])

    def cells(self, column: int, rows: Sequence[int]) -> Cells:
        """One column of these rows, which are in rising order. A short row has a blank."""
        pages, done = [], 0
        while done < len(rows):
            number = bisect_right(self._starts, rows[done]) - 1
            start, end = self._starts[number : number + 2]
            own = rows[done : bisect_left(rows, end, done)]
            if column >= len(self._pages[number]):
                pages.append(_pack([""] * len(own)))
            elif len(own) == end - start:
                pages.append(self._pages[number][column])
            else:
                joined, codes = self._pages[number][column]
                texts = joined.split("\0")
                pages.append(_pack([texts[codes[row - start]] for row in own]))
            done += len(own)
        return Cells(pages)


def _paged(rows: Iterable[list[str]]) -> Iterator[list[list[str]]]:
    """Runs of rows. A very wide one ends its run, since the others are padded to its width."""
    page: list[list[str]] = []
    width = 0
    for row in rows:
        if len(row) > width:
            if page and len(row) > 2 * width + 50:
                yield page
                page = []
            width = len(row)
        page.append(row)
        if len(page) == _PAGE_ROWS or len(page) * width > _PAGE_CELLS:
            yield page
            page, width = [], 0
    if page:
        yield page
