"""Finding the tables on a sheet: their titles, header rows and data rows."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from geodb.formats.batch import Batch
from geodb.formats.numbers import parse_number
from geodb.formats.tables.headings import SIEVE, Heading, is_unit, understand
from geodb.formats.tables.sheet import Cell, Sheet, as_text
from geodb.formats.tables.summaries import find_summaries
from geodb.formats.tables.titles import details, names_rows, site_details
from geodb.formats.tables.vocabulary import COLUMNS, STRUCTURAL, WORDS, factor, fold, squash

TITLE_ROWS = 100
_NOTE = re.compile(
    r"\W+$|[#*※(]\D|注|(?:\S+ +){3}\S|\S{40}"
    r"|(?i:(?:notes?|source|remarks?|key|date|signed|비고|주) ?[:)]|\w+ by\b|page \d)"
)
_REMARK = re.compile(r"(?i).*(?:[:：]|単位|단위|\bunits?\b)|all |depths ")
_RULE = re.compile(r"[-=:+ ]*[-=]{3}[-=:+ ]*")


@dataclass
class Block:
    """One table of a sheet. ``header`` and ``body`` are row indexes."""

    sheet: Sheet
    title: list[list[Cell]]
    #: The row with most column names.
    main: int
    #: That row with the group names above it and the symbols and units below it.
    header: list[int]
    body: list[int] = field(default_factory=list)
    #: Lines among the data, such as "Borehole: B-2", by the first data row below each.
    subtitles: dict[int, list[Cell]] = field(default_factory=dict)
    #: The titles of its later pages or parts, by the row that they begin at.
    captions: dict[int, list[list[Cell]]] = field(default_factory=dict)
    #: The title of the whole sheet, and the notes among or below the rows.
    notes: list[list[Cell]] = field(default_factory=list)

    @property
    def place(self) -> str:
        """Where a user finds the header."""
        return self.sheet.location(self.main)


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
            _is_number(cell) and not self._is_mapped(cell) for cell, _ in found
        ):
            return 0
        if len(names) == 1 and not is_series:
            return int(names[0].is_exact and len(names[0].name) > 2)
        return len({h.name for h in names}) + is_series if names else 0

    def _is_mapped(self, cell: Cell) -> bool:
        return header_key(as_text(cell)) in self.mapping


def header_key(text: str) -> str:
    """A header as a job file's mapping matches it: in any case, width and spacing."""
    return " ".join(fold(text).split())


def find_blocks(sheet: Sheet, headers: Headers, batch: Batch) -> Iterator[Block]:
    """Yield the tables of a sheet, which may stand one below another."""
    main = _first_header(sheet.rows, headers)
    start = 0
    held: dict[Callable[[Sequence[Cell]], bool], list[list[Cell]]] = {
        _names_site: [],
        names_rows: [],
    }
    top = None
    while main is not None:
        header = _header_rows(sheet.rows, main, start, headers)
        title = sheet.rows[start : header[0]]
        top = title if top is None else top
        # A site or a hole that is named above one table holds for those below it.
        for is_naming, earlier in held.items():
            held[is_naming] = list(filter(is_naming, title)) or earlier
            title = title if any(map(is_naming, title)) else earlier + title
        block = Block(sheet, title, main, header, notes=list(top))
        main, start = _read_body(block, headers)
        _drop_strays(block, headers, batch)
        later = [row for rows in block.captions.values() for row in rows if _names_site(row)]
        held[_names_site] = later[-1:] or held[_names_site]
        yield block


def _names_site(row: Sequence[Cell]) -> bool:
    return bool(site_details([row]).keys() - {"title"})


def _is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        return parse_number(cell).kind in ("exact", "ambiguous")
    return not isinstance(cell, bool)


def _filled(row: Sequence[Cell]) -> int:
    return len(row) - row.count("")


def _first_header(rows: list[list[Cell]], headers: Headers) -> int | None:
    """The row with most names before the data begin."""
    best, most = None, 0
    numeric: list[int] = []
    for index, row in enumerate(rows[:TITLE_ROWS]):
        score = headers.score(row)
        if most > 1 and any(i < len(row) and _is_number(row[i]) for i in numeric) and not score:
            break
        if score > most:
            best, most = index, score
            names = [headers.heading(cell) for cell in row]
            numeric = [i for i, h in enumerate(names) if h and COLUMNS.get(h.name) == "number"]
    return best


def _header_rows(rows: list[list[Cell]], main: int, start: int, headers: Headers) -> list[int]:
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
    if any(_is_number(text) or text.endswith((":", "：")) for text in texts):
        return False
    if (len(texts) == 1 and _REMARK.match(texts[0])) or (len(texts) < 3 and _names_site(row)):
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
        if name in ("passing_pct", "size_mm") and _is_number(cell) and any(main[index + 1 :][:1]):
            return False
        if name in ("passing_pct", "size_mm") and _is_number(cell) and index == len(main) - 1:
            return False
        if COLUMNS.get(name, "number") != "number":
            is_label = name in ("borehole", "sample", "label")
            if is_label and not (re.match(r"[(\[]|units?$|単位|단위|text|id$|no\.?$", fold(text))):
                return False
        elif _is_number(cell):
            if name not in ("", "passing_pct", "size_mm"):
                return False
        elif is_unit(text) or (name and factor(text, name)) or understand(text):
            signs += 1
    return signs > 0 or _is_sieve_row(row, main, headers)


def _continues(row: Sequence[Cell], main: Sequence[Cell]) -> bool:
    """The second words of names that are broken over two rows, such as Liquid above Limit."""
    pairs = [(as_text(a), as_text(b)) for a, b in zip(main, row, strict=False) if b != ""]
    if any(_is_number(below) for _, below in pairs):
        return False
    joined = sum(squash(fold(above + below)) in WORDS for above, below in pairs if above)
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
    for index in range(block.header[-1] + 1, len(rows)):
        row = rows[index]
        filled = len(row) - row.count("")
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
    return score > 1 and score >= min(_filled(row) * 0.6, 4) and not _is_sizes(row, headers)


def _is_sizes(row: Sequence[Cell], headers: Headers) -> bool:
    """A row of data whose rising numbers could pass for sieves."""
    names = [h.name for cell in row if (h := headers.heading(cell))]
    return SIEVE in names and not {"borehole", "sample"} & set(names)


def _is_title(row: Sequence[Cell], width: int) -> bool:
    cells = [cell for cell in row if cell != ""]
    if len(cells) == 1:
        return width > 1 and not _is_number(cells[0])
    return bool(cells) and (any(details(cells[:2])) or _names_site(cells[:2]))


def _drop_strays(block: Block, headers: Headers, batch: Batch) -> None:
    """Leave out totals, notes and rows whose fields do not line up with the header."""
    sheet, rows = block.sheet, block.sheet.rows
    width = max(len(rows[index]) for index in block.header)
    first = next(index for index, cell in enumerate(rows[block.main]) if cell != "")
    labels = {rows[index][first] for index in block.body if len(rows[index]) > first}
    names = {i: h.name for i, c in enumerate(rows[block.main][:2000]) if (h := headers.heading(c))}
    totals = find_summaries(rows, block.body, names, first)
    captions = _captions(block, first, labels, names)
    rules = {c for c in labels if isinstance(c, str) and _RULE.fullmatch(c)}
    leading = headers.heading(rows[block.main][first])
    is_numbered = leading is not None and COLUMNS.get(leading.name) == "number"
    subtitles = {c for c in labels if is_numbered and isinstance(c, str) and c[:1].isalpha()}
    subtitle: list[Cell] = []
    lengths = Counter(len(rows[index]) for index in block.body)
    is_regular = lengths[width] * 2 >= len(block.body)
    kept = []
    for index in block.body:
        row = rows[index]
        label = row[first] if len(row) > first else ""
        is_alone = width > 2 and len(row) - row.count("") == 1
        if label in rules and all(_RULE.fullmatch(as_text(cell)) for cell in row if cell):
            continue
        if index in captions:
            block.captions[index] = [row]
        if index in totals:
            batch.not_stored["rows of totals, means or deviations"] += 1
            message = "The row is a total, a mean or a deviation, not data, and is left out."
            batch.finding("info", "row_skipped", sheet.location(index), message, _quote(row))
        elif label in subtitles and (names_rows(row) or (subtitle and any(details(row)))):
            subtitle += row if subtitle else row[first:]
        elif index in captions:
            continue
        elif is_alone and _is_stray(block, index):
            batch.not_stored["stray cells"] += 1
            message = "The cell stands alone, far below the table, and is left out."
            batch.finding("info", "row_skipped", sheet.location(index), message, _quote(row))
        elif is_alone and (_NOTE.match(as_text(label)) or _REMARK.match(as_text(label))):
            block.notes.append(row)
            message = "The row is a note, not data, and is left out."
            batch.finding("info", "row_skipped", sheet.location(index), message, _quote(row))
        elif len(row) == width or _lines_up(sheet, index, width, is_regular, batch):
            kept.append(index)
            if subtitle:
                block.subtitles[index], subtitle = subtitle, []
    block.body = kept


def _captions(block: Block, first: int, labels: set[Cell], names: Mapping[int, str]) -> set[int]:
    """Lines among the data that name a site: ``Site: Quay``, or words above named holes."""
    rows = block.sheet.rows
    words = {c for c in labels if isinstance(c, str) and c[:1].isalpha()}
    labelled = {word for word in words if ":" in word or "：" in word}
    is_log = (
        names.get(first) == "borehole"
        and not STRUCTURAL.isdisjoint({*names.values()} - {"borehole"})
        and len(names) > 2
    )
    bare = {w for w in words - labelled if not re.search(r"\d", w) or " " in w} if is_log else set()
    found = set()
    for index, below in pairwise(block.body) if labelled or bare else ():
        label, following = (rows[i][first] if len(rows[i]) > first else "" for i in (index, below))
        is_bare = label in bare and _filled(rows[index]) == 1 and following not in ("", label)
        if (label in labelled and _names_site(rows[index])) or (
            is_bare
            and not names_rows(rows[index])
            and not {"lon", "x", "easting"} & {*names.values()}
        ):
            found.add(index)
    return found


def _is_stray(block: Block, index: int) -> bool:
    lines = block.sheet.lines
    return lines[index] - lines[max(index - 2, 0)] > 1000


def _lines_up(sheet: Sheet, index: int, width: int, is_regular: bool, batch: Batch) -> bool:
    row, place = sheet.rows[index], sheet.location(index)
    count = f"The line has {len(row)} fields and the header {width}"
    if any(row[width:]) or sheet.is_spaced:
        fault = "Put quotes round a value that holds the separator, such as a decimal comma."
    elif is_regular and len(row) < width and sheet.is_open_ended and index == len(sheet.rows) - 1:
        fault = "The file seems to be cut short; copy it again."
    else:
        if is_regular:
            message = f"{count}. It is read from the left; check that no value has shifted."
            batch.finding("warning", "ragged_row", place, message, _quote(row))
        row += [""] * (width - len(row))
        return True
    batch.finding("error", "ragged_row", place, f"{count}, so it is left out. {fault}", _quote(row))
    return False


def _quote(row: Sequence[Cell]) -> str:
    return " | ".join(map(as_text, row[:200]))
