"""What a load or a removal did to the holes, and the words for it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from geodb.catalog import Row
from geodb.formats.matching import distance_m

#: Columns that say where a row is kept or came from, and nothing about the ground.
BOOKKEEPING = frozenset({"id", "source_file_id", "location", "is_stale", "geom"})
_POSITION = {"lon", "lat", "original_x", "original_y", "original_crs"}
_LISTED = 12
_REMOVED_LISTED = 200


class Shift(NamedTuple):
    """How many values of a column changed, and the largest change."""

    values: int
    size: float
    borehole_id: int
    before: Any
    after: Any


@dataclass
class Changes:
    """The holes that were added, changed and removed, and what became of edits made in SQL."""

    added: list[str] = field(default_factory=list)
    #: The name of each changed hole, by its id.
    changed: dict[int, str] = field(default_factory=dict)
    removed: list[str] = field(default_factory=list)
    #: Stored values that changed, by ``table.column``; a hole's ``position`` is in metres.
    values: dict[str, Shift] = field(default_factory=dict)
    #: Rows that known holes gained or lost, by table and ``added`` or ``removed``.
    rows: Counter[tuple[str, str]] = field(default_factory=Counter)
    #: A sentence for each edit that was overridden, or is in doubt.
    edits: list[str] = field(default_factory=list)
    #: Holes from this id on were added by this load, so they do not also count as changed.
    first_new_id: float = float("inf")

    def compare(self, table: str, hole: int, before: Row | None, after: Row | None) -> None:
        """Note how a row of a hole changed. None is a row that is not there."""
        if hole >= self.first_new_id:
            return
        if before is None or after is None:
            self.rows[table, "added" if before is None else "removed"] += 1
            self.changed.setdefault(hole, "")
            return
        names = differing(before, after)
        if names:
            self.changed.setdefault(hole, "")
        if table == "borehole" and (metres := distance_m(before, after)):
            places = (f"{row['lon']:.6f}, {row['lat']:.6f}" for row in (before, after))
            self._shift("position", Shift(1, metres, hole, *places))
            names = [name for name in names if name not in _POSITION]
        for name in names:
            old, new = before.get(name), after.get(name)
            is_number = {type(old), type(new)} <= {int, float}
            size = abs(new - old) if is_number else 0  # type: ignore[operator]
            self._shift(f"{table}.{name.rpartition(' ')[2]}", Shift(1, size, hole, old, new))

    def extend(self, other: "Changes") -> None:
        """Add what another part of the same load did."""
        self.added += other.added
        self.changed |= other.changed
        self.removed += other.removed
        self.rows += other.rows
        self.edits += other.edits
        self.first_new_id = min(self.first_new_id, other.first_new_id)
        for name, shift in other.values.items():
            self._shift(name, shift)

    def lines(self) -> list[str]:
        """The lines of a summary."""
        parts = (
            ("added", self.added, _LISTED),
            ("changed", list(self.changed.values()), _LISTED),
            ("removed", self.removed, _REMOVED_LISTED),
        )
        counts = (
            f"{len(names):,} {verb}" + (f" ({_listed(names, most)})" if names else "")
            for verb, names, most in parts
        )
        lines = [f"Holes: {', '.join(counts)}"]
        lines += [f"  {table}: {n:,} row(s) {verb}" for (table, verb), n in self.rows.items()]
        for name, shift in self.values.items():
            size = f", by up to {shift.size:.4g}" if shift.size else ""
            size = f", by up to {shift.size:,.1f} m" if name == "position" else size
            hole = self.changed.get(shift.borehole_id, "")
            lines.append(
                f"  {name}: {shift.values:,} changed{size} "
                f"({hole}: {shown(shift.before)} to {shown(shift.after)})"
            )
        return lines + self.edit_lines()

    def edit_lines(self) -> list[str]:
        """The lines on edits made in SQL."""
        more = len(self.edits) - _LISTED
        rest = [f"Edits: {more:,} more. See geodb check, and the table displaced_edit."]
        return [f"Edit: {text}" for text in self.edits[:_LISTED]] + rest * (more > 0)

    def _shift(self, name: str, shift: Shift) -> None:
        known = self.values.get(name)
        largest = known if known and known.size >= shift.size else shift
        self.values[name] = largest._replace(values=shift.values + (known.values if known else 0))


def _listed(names: list[str], most: int) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def differing(first: Row, second: Row) -> list[str]:
    """The columns in which two rows differ, but for `BOOKKEEPING`."""
    names = (first | second).keys()
    return [n for n in names if n not in BOOKKEEPING and first.get(n) != second.get(n)]


def shown(value: Any) -> str:
    """A value for a message.

    >>> shown(None), shown(3.0480000000001), shown([1.0, 2.5])
    ('blank', '3.048', '[1, 2.5]')
    """
    if isinstance(value, list):
        return f"[{', '.join(map(shown, value))}]"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "blank" if value is None else str(value)[:80]


def values_of(names: Sequence[str], row: Row) -> str:
    """Some columns of a row, for a message."""
    listed = (f"{name} = {shown(row.get(name))}" for name in names[:8])
    return ", ".join(listed) + ", …" * (len(names) > 8)
