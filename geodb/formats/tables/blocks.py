"""Finding the tables on a sheet: their titles, their header rows and where they end."""

import re
from collections.abc import Callable, Iterator, Sequence

from geodb.formats.batch import Batch
from geodb.formats.tables.data_rows import REMARK, keep_data_rows
from geodb.formats.tables.headings import SIEVE, Headers, is_number, is_unit, understand
from geodb.formats.tables.sheet import Block, Cell, Sheet, as_text, count_filled
from geodb.formats.tables.titles import details, names_rows, names_site
from geodb.formats.tables.vocabulary import COLUMNS, STRUCTURAL, WORDS, factor, squash, tidy

TITLE_ROWS = 100


def find_blocks(sheet: Sheet, headers: Headers, batch: Batch) -> Iterator[Block]:
    """Yield the tables of a sheet, which may stand one below another."""
    main = _first_header(sheet.rows, headers)
    start = 0
    held: dict[Callable[[Sequence[Cell]], bool], list[list[Cell]]] = {
        names_site: [],
        names_rows: [],
    }
    top = None
    while main is not None:
        header = _header_rows(sheet.rows, main, start, headers)
        title = list(sheet.rows[start : header[0]])
        top = title if top is None else top
        # A site or a hole that is named above one table holds for those below it.
        for is_naming, earlier in held.items():
            held[is_naming] = list(filter(is_naming, title)) or earlier
            title = title if any(map(is_naming, title)) else earlier + title
        block = Block(sheet, title, main, header, notes=list(top))
        main, start = _read_body(block, headers)
        keep_data_rows(block, headers, batch)
        later = [row for rows in block.captions.values() for row in rows if names_site(row)]
        held[names_site] = later[-1:] or held[names_site]
        yield block


def _first_header(rows: Sequence[list[Cell]], headers: Headers) -> int | None:
    """The row with most names before the data begin."""
    best, most = None, 0
    numeric: list[int] = []
    for index, row in enumerate(rows[:TITLE_ROWS]):
        score = headers.score(row)
        if most > 1 and any(i < len(row) and is_number(row[i]) for i in numeric) and not score:
            break
        if score > most:
            best, most = index, score
            names = [headers.heading(cell) for cell in row]
            numeric = [i for i, h in enumerate(names) if h and COLUMNS.get(h.name) == "number"]
    return best


def _header_rows(rows: Sequence[list[Cell]], main: int, start: int, headers: Headers) -> list[int]:
    header = [main]
    if main > start and _is_groups(rows[main - 1], rows[main], headers):
        header.insert(0, main - 1)
    for index in range(main + 1, min(main + 4, len(rows))):
        if not any(rows[index]):
            continue
        if not _is_subheader(rows[index], rows[main], headers):
            break
        header.append(index)
    return header


def _is_groups(row: Sequence[Cell], main: Sequence[Cell], headers: Headers) -> bool:
    """Names that span columns, unlike a title in the first cell or a line of details."""
    texts = [as_text(cell) for cell in row if cell != ""]
    if any(is_number(text) or text.endswith((":", "：")) for text in texts):
        return False
    if (len(texts) == 1 and REMARK.match(texts[0])) or (len(texts) < 3 and names_site(row)):
        return False
    if any(details(row)):
        return any(headers.heading(a) and b == "" for a, b in zip(row, main, strict=False))
    return len(texts) > 1 or (len(texts) == 1 and row[0] == "")


def _is_subheader(row: Sequence[Cell], main: Sequence[Cell], headers: Headers) -> bool:
    """Units, symbols or sieve sizes under the names."""
    if _subdivides(row, main, headers) or _continues(row, main):
        return True
    signs = 0
    for index, cell in enumerate(row):
        text = as_text(cell)
        if not text.strip("-"):
            continue
        above = headers.heading(main[index]) if index < len(main) else None
        name = above.name if above else ""
        if name in ("passing_pct", "size_mm") and is_number(cell) and any(main[index + 1 :][:1]):
            return False
        if name in ("passing_pct", "size_mm") and is_number(cell) and index == len(main) - 1:
            return False
        if COLUMNS.get(name, "number") != "number":
            is_label = name in ("borehole", "sample", "label")
            if is_label and not (re.match(r"[(\[]|units?$|単位|단위|text|id$|no\.?$", tidy(text))):
                return False
        elif is_number(cell):
            if name not in ("", "passing_pct", "size_mm"):
                return False
        elif is_unit(text) or (name and factor(text, name)) or understand(text):
            signs += 1
    return signs > 0 or _is_sieve_row(row, main, headers)


def _continues(row: Sequence[Cell], main: Sequence[Cell]) -> bool:
    """The second words of names that are broken over two rows, such as Liquid above Limit."""
    pairs = [(as_text(a), as_text(b)) for a, b in zip(main, row, strict=False) if b != ""]
    if any(is_number(below) for _, below in pairs):
        return False
    joined = sum(squash(tidy(above + below)) in WORDS for above, below in pairs if above)
    return joined > 1 and joined * 2 >= len(pairs)


def _subdivides(row: Sequence[Cell], main: Sequence[Cell], headers: Headers) -> bool:
    """A row with no hole and no depth that names the parts of a merged heading."""
    pairs = list(zip(main, row, strict=False))
    keys = [cell for name, cell in pairs if (h := headers.heading(name)) and h.name in STRUCTURAL]
    return bool(keys) and not any(map(as_text, keys)) and any(n == "" != c for n, c in pairs)


def _is_sieve_row(row: Sequence[Cell], main: Sequence[Cell], headers: Headers) -> bool:
    """Sizes side by side under one merged heading."""
    spanned = [cell for i, cell in enumerate(row) if cell != "" and not any(main[i : i + 1])]
    found = [headers.heading(cell) for cell in spanned]
    return len(found) > 1 and all(h and h.name == SIEVE for h in found)


def _read_body(block: Block, headers: Headers) -> tuple[int | None, int]:
    """Collect the data rows. Return the next table's header row and where its title begins."""
    rows, body = block.sheet.rows, block.body
    names = rows[block.main]
    first = next(index for index, cell in enumerate(names) if cell != "")
    is_after_gap = False
    repeats = [rows[index] for index in block.header if index != block.main]
    telling = {row[first] if len(row) > first else "" for row in (names, *repeats)}
    below = range(block.header[-1] + 1, len(rows))
    fills = block.sheet.fills
    for index, label in zip(below, block.sheet.cells(first, below), strict=True):
        filled = fills[index]
        if filled > 1 and not is_after_gap and label not in telling:
            body.append(index)
            continue
        row = rows[index]
        if not filled:
            is_after_gap = True
            continue
        if row in repeats:
            continue
        is_repeat = len(row) > first and row[first] == names[first]
        if (is_after_gap or is_repeat) and (row == names or _is_header(row, headers)):
            title = []
            while body and _is_title(rows[body[-1]], len(names)):
                title.append(rows[body.pop()])
            if row == names and not any(map(names_rows, title)):
                block.captions[index] = title[::-1]
                continue  # The header is repeated on each printed page.
            return index, (body or block.header)[-1] + 1
        is_after_gap = filled == 1 or (is_after_gap and _is_title(row, len(names)))
        body.append(index)
    return None, len(rows)


def _is_header(row: Sequence[Cell], headers: Headers) -> bool:
    score = headers.score(row)
    return score > 1 and score >= min(count_filled(row) * 0.6, 4) and not _is_sizes(row, headers)


def _is_sizes(row: Sequence[Cell], headers: Headers) -> bool:
    """A row of data whose rising numbers could pass for sieves."""
    names = [h.name for cell in row if (h := headers.heading(cell))]
    return SIEVE in names and not {"borehole", "sample"} & set(names)


def _is_title(row: Sequence[Cell], width: int) -> bool:
    cells = [cell for cell in row if cell != ""]
    if len(cells) == 1:
        return width > 1 and not is_number(cells[0])
    return bool(cells) and (any(details(cells[:2])) or names_site(cells[:2]))
