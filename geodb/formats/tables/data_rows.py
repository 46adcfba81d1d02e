"""Which rows under a header are data, unlike notes, captions, means and broken lines."""

import re
from array import array
from collections import deque
from collections.abc import Mapping, Sequence
from itertools import compress, pairwise
from operator import countOf
from statistics import fmean

from geodb.formats.batch import Batch
from geodb.formats.columnar import pick
from geodb.formats.numbers import parse_number
from geodb.formats.tables.headings import Headers
from geodb.formats.tables.packed import variety
from geodb.formats.tables.sheet import Block, Cell, Sheet, as_text
from geodb.formats.tables.titles import details, names_rows, names_site
from geodb.formats.tables.vocabulary import COLUMNS, DEPTHS, NAMES, tidy

_NOTE = re.compile(
    r"\W+$|[#*※(]\D|注|(?:\S+ +){3}\S|\S{40}"
    r"|(?i:(?:notes?|source|remarks?|key|date|signed|비고|주) ?[:)]|\w+ by\b|page \d)"
)
REMARK = re.compile(r"(?i).*(?:[:：]|単位|단위|\bunits?\b)|all |depths ")
_STRAY_LINES = 1000
_RULE = re.compile(r"[-=:+ ]*[-=]{3}[-=:+ ]*|-")

_STATISTIC = (
    r"(?:grand |sub-? ?)?totals?|sum|averages?|avg|ave|mean|median|min(?:imum)?|max(?:imum)?|count"
    r"|(?:st(?:andar)?d?\.?[ _]?dev(?:iation)?|std|variance|coef\w*\.? of variation|cov)"
    r"|no\.? of (?:tests|samples|values)|number of (?:tests|samples|values)|\d+(?:th)? percentile"
    r"|(?:lower|upper) (?:quartile|bound)|characteristic|design value|mittel(?:wert)?|summe"
    r"|moyenne|[ée]cart[ -]type|promedio|desviaci[oó]n \w+|m[ií]nimo|m[aá]ximo|gemiddelde?"
    r"|standardabweichung|[合小総总]?[計计]|平均[値值]?|最[大小][値值]?|中央値|標準偏差|変動係数"
    r"|(?:データ|試料|個)数|[标標][准準]差|[变變][异異][系係][数數]|标准值|[统統][计計]?[个個][数數]"
    r"|[합소총]?계|평균값?|최[대소]값?|중앙값|표준편차|변동계수"
)
_WHOLE = re.compile(
    rf"(?:(?:.{{1,30}}[ (_:-]|.{{1,30}}(?=[平最合小평]))?(?:{_STATISTIC})\.?\)?"
    r"(?: (?:values?|n|(?:±|\+/-).{1,20}|[-+] ?[\d.]* ?(?:sd|σ|std)"
    r"|(?:of|for|in) .{1,30}|\(.{1,30}\))"
    r"|[ :-]+[a-z]{1,4}[- ]?\d+\w?(?<! \d))?"
    r"|s\.?d\.?|m[eé]dia|range|σ|x̄|overall|all (?:bore)?holes) ?:?"
)
_OF_ONE = re.compile(r"(?:max|min|sum|std|cov|ave|avg)[- ]?\d+\w?|.*\w[_-][a-z]{3}|.* ave\.?")


def keep_data_rows(block: Block, headers: Headers, batch: Batch) -> None:
    """Leave out totals, notes and rows whose fields do not line up with the header."""
    sheet, rows = block.sheet, block.sheet.rows
    width = max(len(rows[index]) for index in block.header)
    first = next(index for index, cell in enumerate(rows[block.main]) if cell != "")
    labels = sheet.cells(first, block.body)
    names = {i: h.name for i, c in enumerate(rows[block.main][:2000]) if (h := headers.heading(c))}
    totals = _summaries(sheet, block.body, names, first)
    captions = _captions(block, labels, names, first)
    rules = {c for c in variety(labels) if isinstance(c, str) and (not c or _RULE.fullmatch(c))}
    is_numbered = COLUMNS.get(names.get(first, "")) == "number"
    subtitles = set(filter(_is_word, variety(labels))) if is_numbered else set()
    subtitle: list[Cell] = []
    widths, fills = sheet.widths, sheet.fills
    is_regular = countOf(pick(widths, block.body), width) * 2 >= len(block.body)
    kept = array("I")
    odd_labels, odd_rows = rules | subtitles, totals | captions

    def skip(index: int, kind: str) -> None:
        message = f"The row is {kind}, not data, and is left out."
        batch.finding("info", "row_skipped", sheet.location(index), message, _quote(rows[index]))

    for index, label in zip(block.body, labels, strict=True):
        is_alone = width > 2 and fills[index] == 1
        is_odd = is_alone or subtitle or label in odd_labels or index in odd_rows
        if widths[index] == width and not is_odd:
            kept.append(index)
            continue
        row = rows[index]
        if label in rules and all(_RULE.fullmatch(as_text(cell)) for cell in row if cell != ""):
            continue
        if index in captions:
            block.captions[index] = [row]
        if index in totals:
            batch.not_stored["rows of totals, means or deviations"] += 1
            skip(index, "a total, a mean or a deviation")
        elif label in subtitles and (names_rows(row) or (subtitle and any(details(row)))):
            subtitle += row if subtitle else row[first:]
        elif index in captions:
            skip(index, "a title")
        elif is_alone and sheet.lines[index] - sheet.lines[max(index - 2, 0)] > _STRAY_LINES:
            skip(index, "a stray cell")
        elif is_alone and _is_note(as_text(label)):
            block.notes.append(row)
            skip(index, "a note")
        elif len(row) == width or _lines_up(sheet, index, width, is_regular, batch):
            kept.append(index)
            if subtitle:
                block.subtitles[index], subtitle = subtitle, []
    block.body = kept


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha()


def _captions(
    block: Block, labels: Sequence[Cell], names: Mapping[int, str], first: int
) -> set[int]:
    """Lines among the data that name a site: ``Site: Quay``, or words above named holes."""
    rows = block.sheet.rows
    labelled = {c for c in variety(labels) if _is_word(c) and (":" in c or "：" in c)}
    kinds = set(names.values())
    is_log = (
        names.get(first) == "borehole" and kinds & DEPTHS and not kinds & {"lon", "x", "easting"}
    )
    words = set(filter(_is_word, variety(labels))) - labelled if is_log else set()
    bare = {word for word in words if not re.search(r"\d", word) or " " in word}
    found = set()
    pairs = zip(block.body, pairwise(labels), strict=False)
    for index, (label, following) in pairs if labelled or bare else ():
        is_bare = label in bare and block.sheet.fills[index] == 1 and following not in ("", label)
        if names_site(rows[index]) if label in labelled else is_bare and not names_rows([label]):
            found.add(index)
    return found


def _is_note(text: str) -> bool:
    return bool(_NOTE.match(text) or (REMARK.match(text) and not names_rows([text])))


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
        return True
    batch.finding("error", "ragged_row", place, f"{count}, so it is left out. {fault}", _quote(row))
    return False


def _quote(row: Sequence[Cell]) -> str:
    return " | ".join(map(as_text, row[:200]))


def _summaries(sheet: Sheet, body: Sequence[int], names: Mapping[int, str], first: int) -> set[int]:
    """The rows that sum up others. ``names`` has the meaning of each known column."""
    rows = sheet.rows
    keys = [i for i, name in names.items() if name in NAMES or name in DEPTHS]

    def marked(column: int) -> set[int]:
        labels = sheet.cells(column, body)
        words = set(filter(is_statistic, variety(labels)))
        return set(compress(body, map(words.__contains__, labels))) if words else set()

    found = set().union(*map(marked, {first, *keys}))
    # Elsewhere the word may only be a remark, so the numbers must bear it out.
    width = min(len(rows[body[0]]), 100) if body else 0
    spare = (i for i in range(width) if names.get(i, "remarks") == "remarks")
    labelled = set().union(*map(marked, spare))
    places = [i for i in keys if names[i] not in ("borehole", "label")]
    if not places or not (found or labelled or "" in variety(sheet.cells(places[0], body))):
        return found
    results = [i for i, name in names.items() if COLUMNS.get(name) == "number" and i not in keys]
    key = next((i for i in keys if i not in places), None)
    hole: Cell = ""
    own: deque[list[Cell]] = deque(maxlen=1000)
    everything: deque[list[Cell]] = deque(maxlen=1000)
    for index in body:
        row = rows[index]
        if index in found or len(row) <= max(names):
            continue
        if key is not None and row[key] not in ("", hole):
            hole = row[key]
            own.clear()
        is_placed = any(row[i] != "" for i in places)
        # Below a mean, a row with no depth, or called s or n, is the next statistic.
        is_next = index - 1 in found and all(row[i] in ("", "s", "n") for i in places)
        if (is_next and own) or (not is_placed and any(map(is_statistic, row))):
            found.add(index)
        elif own and (index in labelled or not is_placed):
            if any(_is_mean(row, part, results) for part in (own, everything)):
                found.add(index)
            elif not is_placed:
                own.clear()
        if is_placed and index not in found:
            own.append(row)
            everything.append(row)
    return found


def is_statistic(cell: Cell) -> bool:
    """As ``BH2 average``, but not a name such as ``MAX-1`` or ``Park Ave``."""
    if not isinstance(cell, str) or not 0 < len(cell) < 70 or cell[-1].isdigit() > (" " in cell):
        return False
    text = tidy(cell)
    return bool(_WHOLE.fullmatch(text)) and not _OF_ONE.fullmatch(text)


def _is_mean(row: list[Cell], others: Sequence[list[Cell]], results: list[int]) -> bool:
    given = [(i, value) for i in results if (value := _value(row[i])) is not None]
    is_varied = False
    for column, value in given:
        values = [v for other in others if (v := _value(other[column])) is not None]
        decimals = len(f"{value:.6g}".partition(".")[2])
        if len(values) < 2 or abs(fmean(values) - value) > 0.501 * 10**-decimals:
            return False
        is_varied = is_varied or len(set(values)) > 1
    return is_varied


def _value(cell: Cell) -> float | None:
    return parse_number(as_text(cell).rstrip("%")).value
