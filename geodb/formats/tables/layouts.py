"""Sheets that are not a plain list, rearranged into lists."""

import re
from dataclasses import replace
from itertools import groupby, pairwise, zip_longest

from geodb.formats.numbers import parse_number
from geodb.formats.tables.blocks import TITLE_ROWS
from geodb.formats.tables.data_rows import is_statistic
from geodb.formats.tables.headings import SIEVE, Headers, is_unit, understand
from geodb.formats.tables.sheet import Cell, Sheet, as_text
from geodb.formats.tables.titles import details
from geodb.formats.tables.vocabulary import tidy

_SPT_TITLE = re.compile(r"\bspt|\bn[- _]?values?|n値|標準貫入|n치|n값|표준관입")
#: No form that is filled in sideways is larger.
_TURNED_ROWS = 500
_KEYS = {"borehole", "sample", "depth_m", "top_m", "sample_top_m", "water_content_pct"}


def as_lists(sheet: Sheet, headers: Headers, stem: str) -> list[Sheet]:
    """The sheet's tables, with column names along a row and a record in each row below."""
    scores = [headers.score(row) for row in sheet.rows[:TITLE_ROWS]]
    best = max(scores, default=0)
    if unstacked := _from_series(sheet, stem, best):
        return [unstacked]
    if best < 3 and (turned := _turned(sheet, headers, best)):
        return [turned]
    return _side_by_side(sheet, scores.index(best), headers) if best > 1 else [sheet]


def _side_by_side(sheet: Sheet, main: int, headers: Headers) -> list[Sheet]:
    """Tables with an empty column between them, each with its own hole or depth."""
    names = sheet.rows[main]
    if "" not in names:
        return [sheet]

    def is_empty(index: int) -> bool:
        return names[index] == "" and not any(sheet.cells(index, range(main, len(sheet.rows))))

    parts = [list(run) for empty, run in groupby(range(len(names)), is_empty) if not empty]
    found = [{h.name for i in part if (h := headers.heading(names[i]))} for part in parts]
    keys = {"borehole", "depth_m", "top_m", "size_mm", "pressure_kpa"}
    if len(parts) < 2 or not all(len(f) > 1 and f & keys & found[0] for f in found):
        return [sheet]
    return [
        replace(
            sheet,
            rows=[row[part[0] : part[-1] + 1] for row in sheet.rows],
            columns=sheet.columns[part[0] :],
            merged=[(top, end, column - part[0]) for top, end, column in sheet.merged],
        )
        for part in parts
    ]


def _turned(sheet: Sheet, headers: Headers, best_score: int) -> Sheet | None:
    """A laboratory's summary, with the names down the side and a column for each sample."""
    if not sheet.rows or len(sheet.rows) > _TURNED_ROWS or len(max(sheet.rows, key=len)) > 2000:
        return None
    sides = [[row[i] if i < len(row) else "" for row in sheet.rows] for i in range(4)]
    scores = list(map(headers.score, sides))
    side = scores.index(max(scores))
    names = [h.name if (h := headers.heading(cell)) else "" for cell in sides[side]]
    # Soil names down a log would also pass for the names of fractions.
    if max(scores) < 3 or (best_score > 1 and len(_KEYS.intersection(names)) < 2):
        return None
    start = next((i for i, row in enumerate(sheet.rows) if _is_entry(row, side, headers)), 0)
    rows = [row for row in sheet.rows[start:] if not _is_caption(row[side + 1 :])]
    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    title = [row for row in sheet.rows[:start] if any(details(row))]
    lines = [1] * len(title) + [column + 1 for column in sheet.columns[: len(columns)]]
    return Sheet(sheet.name, title + columns, lines, is_turned=True)


def _is_entry(row: list[Cell], side: int, headers: Headers) -> bool:
    """A name with values beside it, unlike a line of the title."""
    names = {h.name for cell in row[: side + 1] if (h := headers.heading(cell))}
    return bool(names) and "project" not in names and any(row[side + 1 :])


def _is_caption(cells: list[Cell]) -> bool:
    """``% passing`` above each sample's sieves."""
    found = [understand(as_text(cell)) for cell in cells if cell != ""]
    return bool(found) and all(heading and heading.name == "passing_pct" for heading in found)


def _from_series(sheet: Sheet, stem: str, best_score: int) -> Sheet | None:
    """Sieves down the side and a column for each sample, or depths and N for each hole."""
    for index, row in enumerate(sheet.rows[:TITLE_ROWS] if best_score < 3 else ()):
        first = next((i for i, cell in enumerate(row) if cell != ""), 0)
        heading = understand(as_text(row[first])) if row else None
        if heading is None or heading.name not in ("size_mm", "depth_m", "top_m"):
            continue
        title = [cell for line in sheet.rows[:index] for cell in line]
        spanning = [understand(as_text(cell)) for cell in row[first + 1 :] if cell != ""]
        result = "passing_pct" if heading.name == "size_mm" else "n_value"
        is_spanned = len(spanning) == 1 and spanning[0] is not None and spanning[0].name == result
        last = index + is_spanned
        names = sheet.rows[last][first + 1 :] if last < len(sheet.rows) else []
        names = ["" if is_statistic(name) else name for name in names]
        if not _are_names(names) or (is_spanned and len(list(filter(None, names))) < 2):
            return None
        series = _series(sheet, last + 1, first, names)
        if result == "passing_pct":
            is_proven = all(map(_is_passing, series))
        else:
            words = " ".join(map(as_text, (sheet.name or stem, *title)))
            is_proven = is_spanned or bool(_SPT_TITLE.search(tidy(words)))
        if not is_proven:
            return None
        header = ["sample" if result == "passing_pct" else "borehole", row[first], result]
        above = [line for line in sheet.rows[:index] if any(details(line))]
        points = [point for points in series for point in points]
        return Sheet(
            sheet.name,
            [*above, header, *(cells for _, cells in points)],
            [sheet.lines[index]] * (len(above) + 1) + [line for line, _ in points],
        )
    return None


def _are_names(cells: list[Cell]) -> bool:
    """Codes such as ``S1`` and ``BH-2``, and none that is a column name."""
    texts = [as_text(cell) for cell in cells if cell != ""]
    if texts[:2] == ["A", "B"]:
        return True
    return not all(map(is_unit, texts)) and all(
        re.fullmatch(r"[^\W\d].{0,20}\d\w?|(?i:sample|soil) [A-Z]", text)
        and not (understand(text) or re.match(r"(?i)\(?n[ (_]?(?:1|60|70)", text))
        for text in texts
    )


_Series = list[tuple[int, list[Cell]]]


def _series(sheet: Sheet, start: int, first: int, names: list[Cell]) -> list[_Series]:
    body = list(zip(sheet.lines[start:], sheet.rows[start:], strict=True))
    return [
        [
            (line, [name, row[first], row[column]])
            for line, row in body
            if len(row) > column and row[column] != ""
        ]
        for column, name in enumerate(names, first + 1)
        if name != ""
    ]


def _is_passing(series: _Series) -> bool:
    """Only a share passing rises with the size and ends near 100."""
    points = []
    for _, (_, size, share) in series:
        sieve, value = understand(as_text(size)), parse_number(as_text(share).rstrip("%")).value
        if sieve and sieve.name == SIEVE and value is not None:
            points.append((sieve.size_mm, value))
    shares = [share for _, share in sorted(points)]
    return not series or (
        len(shares) > 2 and 50 < shares[-1] <= 100 and all(a <= b + 2 for a, b in pairwise(shares))
    )
