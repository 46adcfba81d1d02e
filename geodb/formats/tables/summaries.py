"""Rows of totals, means and deviations, which would pass for holes or samples."""

import re
from collections.abc import Mapping, Sequence
from statistics import fmean

from geodb.formats.numbers import parse_number
from geodb.formats.tables.sheet import Cell, as_text
from geodb.formats.tables.vocabulary import COLUMNS, DEPTHS, fold

_STATISTIC = (
    r"(?:grand |sub-? ?)?totals?|sum|averages?|avg|ave|mean|median|min(?:imum)?|max(?:imum)?|count"
    r"|(?:st(?:andar)?d?\.?[ _]?dev(?:iation)?|std|variance|coef\w*\.? of variation|cov)"
    r"|no\.? of (?:tests|samples|values)|number of (?:tests|samples|values)|\d+(?:th)? percentile"
    r"|(?:lower|upper) (?:quartile|bound)|characteristic|design value|mittel(?:wert)?|summe"
    r"|standardabweichung|[合小総总]?[計计]|平均[値值]?|最[大小][値值]?|中央値|標準偏差|変動係数"
    r"|(?:データ|試料|個)数|[标標][准準]差|[变變][异異][系係][数數]|标准值|[统統][计計]?[个個][数數]"
    r"|[합소총]?계|평균값?|최[대소]값?|중앙값|표준편차|변동계수"
)
_WHOLE = re.compile(
    rf"(?:(?:.{{1,30}}[ (_:-]|.{{1,30}}(?=[平最合小평]))?(?:{_STATISTIC})\.?\)?"
    r"(?: (?:values?|n|(?:±|\+/-).{1,20}|(?:of|for|in) .{1,30}|\(.{1,30}\))"
    r"|[ :-]+[a-z]{1,4}[- ]?\d+\w?(?<! \d))?"
    r"|s\.?d\.?|range|σ|overall|all (?:bore)?holes) ?:?"
)
_OF_ONE = re.compile(r"(?:max|min|sum|std|cov|ave|avg)[- ]?\d+\w?|.*\w[_-][a-z]{3}|.* ave\.?")
_NAMES = ("borehole", "sample", "specimen", "label")


def find_summaries(
    rows: Sequence[list[Cell]], body: list[int], names: Mapping[int, str], first: int
) -> set[int]:
    """The rows that sum up others. ``names`` has the meaning of each known column."""
    keys = [i for i, name in names.items() if name in _NAMES or name in DEPTHS]

    def marked(column: int) -> set[int]:
        labels = {rows[index][column] for index in body if len(rows[index]) > column}
        if not (words := set(filter(is_statistic, labels))):
            return set()
        return {i for i in body if len(rows[i]) > column and rows[i][column] in words}

    found = set().union(*map(marked, {first, *keys}))
    # Elsewhere the word may only be a remark, so the numbers must bear it out.
    spare = (i for i in range(max(names, default=0) + 3) if names.get(i, "remarks") == "remarks")
    labelled = set().union(*map(marked, spare))
    places = [i for i in keys if names[i] not in ("borehole", "label")]
    results = [i for i, name in names.items() if COLUMNS.get(name) == "number" and i not in keys]
    group: list[list[Cell]] = []
    everything: list[list[Cell]] = []
    for index in body if places else ():
        row = rows[index]
        if index in found or len(row) <= max(names):
            continue
        is_placed = any(row[i] != "" for i in places)
        if (
            is_placed
            and index in labelled
            and _is_mean(row, _parts(group, [], keys[0])[0], results)
        ):
            found.add(index)
        elif is_placed:
            group.append(row)
            everything.append(row)
        elif any(map(is_statistic, row)) or (
            group
            and row[keys[0]] in ("", group[-1][keys[0]])
            and any(_is_mean(row, part, results) for part in _parts(group, everything, keys[0]))
        ):
            found.add(index)
        else:
            group = []
    return found


def is_statistic(cell: Cell) -> bool:
    """As ``BH2 average``, but not a name such as ``MAX-1`` or ``Park Ave``."""
    if not isinstance(cell, str) or not 0 < len(cell) < 70 or cell[-1].isdigit() > (" " in cell):
        return False
    text = fold(cell)
    return bool(_WHOLE.fullmatch(text)) and not _OF_ONE.fullmatch(text)


def _parts(
    group: list[list[Cell]], everything: list[list[Cell]], key: int
) -> list[list[list[Cell]]]:
    """What a row without a name may be the mean of: its hole's rows, or the table's."""
    start = len(group) - 1
    while start > 0 and group[start][key] in ("", group[start - 1][key]):
        start -= 1
    own = group[max(start, 0) :]
    return [own, everything] if len(everything) < 1000 else [own]


def _is_mean(row: list[Cell], others: list[list[Cell]], results: list[int]) -> bool:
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
