"""Versions of a row: which new row continues an old one, and merging an edit into it.

A row is a dictionary without NULLs. Its steps are columns of it, named ``step 3 void_ratio``.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from itertools import groupby

from geodb.catalog import Row, Table
from geodb.loading.writer.changes import BOOKKEEPING, differing

Pair = tuple[Row | None, Row | None]
_DEPTHS = frozenset({"top_m", "base_m"})


def flat(table: Table, row: Row, steps: Sequence[Row]) -> Row:
    """A row with its steps as columns."""
    own = ("id", f"{table.name}_id")
    labels: list[str] = []
    for step in steps:
        label = f"step {step['step']}"
        labels.append(label)
        label += "'" * (labels.count(label) - 1)
        row |= {f"{label} {name}": value for name, value in step.items() if name not in own}
    return row


def nested(row: Row) -> tuple[Row, list[Row]]:
    """A row's own columns, and its steps."""
    steps: dict[str, Row] = defaultdict(dict)
    for key, value in row.items():
        label, _, name = key.rpartition(" ")
        steps[label][name] = value
    return steps.pop(""), [step for step in steps.values() if "step" in step]


def stated(table: Table, row: Row) -> Row:
    """What a row says of the ground, without what was fitted to it."""
    return {
        name: value
        for name, value in row.items()
        if name.rpartition(" ")[2] not in BOOKKEEPING
        and not (name in table.by_name and table.by_name[name].is_fitted)
    }


def identity(table: Table) -> list[str]:
    """The columns that make two rows of a hole one test."""
    return list(dict.fromkeys(re.findall(r"\ba\.(\w+)", table.repeat)))


def pair_rows(
    table: Table, old: Sequence[Row], new: Sequence[Row], same_text: Collection[int]
) -> Iterator[Pair]:
    """Pair the rows that holes had with those they have; one that came or went is with None.

    ``same_text`` are the files that were read again from the same bytes.
    """
    names = identity(table)

    def values(row: Row, without: Collection[str] = ()) -> str:
        return repr(sorted(i for i in stated(table, row).items() if i[0] not in without))

    def place(row: Row) -> Hashable:
        file = row.get("source_file_id")
        return (file, row.get("location")) if file in same_text else None

    # Each way, and whether rows that it cannot tell apart may be paired in their order.
    ways: list[tuple[Callable[[Row], Hashable], bool]] = [
        (lambda row: row["id"], True),
        (values, True),
        (place, True),
        (lambda row: (*map(row.get, names), row.get("location")), True),
        (lambda row: tuple(map(row.get, names)), False),
        *((lambda row, end=end: row.get(end), False) for end in names if set(names) >= _DEPTHS),
        (lambda row: (values(row, _DEPTHS), row.get("location")), False),
    ]
    for way, is_in_order in ways:
        groups: dict[Hashable, tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
        for side, rows in enumerate((old, new) if old and new else ()):
            for row in rows:
                if (key := way(row)) is not None:
                    groups[row["borehole_id"], key][side].append(row)
        paired: set[int] = set()
        for olds, news in groups.values():
            if is_in_order or len(olds) == len(news) == 1:
                for pair in zip(olds, news, strict=False):
                    paired.update(map(id, pair))
                    yield pair
        old, new = ([row for row in rows if id(row) not in paired] for rows in (old, new))
    yield from ((row, None) for row in old)
    yield from ((None, row) for row in new)


def merge_edit(table: Table, base: Row, edited: Row, new: Row) -> tuple[Row, list[str]]:
    """Repeat on ``new`` the edit that made ``edited`` of ``base``. Also return what is lost.

    Where both changed a value the file's stands, and with it the rest of its step or curve.
    """
    arrays = [f.name for f in table.fields if f.kind in ("numbers", "flags") and not f.is_fitted]
    is_redrawn = len({len(row.get(n, ())) for row in (base, new) for n in arrays if n in row}) > 1

    def part(name: str) -> str:
        return "curve" if name in arrays else name.rpartition(" ")[0] or name

    def merged(old: object, ours: object, theirs: object) -> object:
        if theirs in (old, ours):
            return ours
        if old == ours:
            return theirs
        lists = [item for item in (old, ours, theirs) if isinstance(item, list)]
        if len(lists) == 3:
            return [merged(*point) for point in zip(*lists, strict=True)]
        raise ValueError

    result, lost = dict(new), []
    for key, group in groupby(sorted(differing(base, edited), key=part), part):
        names = list(group)
        try:
            if key == "curve" and is_redrawn and any(edited.get(n) != new.get(n) for n in names):
                raise ValueError
            result |= {n: merged(base.get(n), edited.get(n), new.get(n)) for n in names}
        except ValueError:
            lost += names
    result = {name: value for name, value in result.items() if value is not None}
    if table.is_fitted:
        ours, theirs = (differing(stated(table, base), stated(table, row)) for row in (edited, new))
        is_stale = edited["is_stale"] or bool(ours and theirs)
        if is_stale or ours:
            lost = list(stated(table, dict.fromkeys(lost)))
        result["is_stale"] = is_stale
    return result, lost
