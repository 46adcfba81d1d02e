"""Keeping what was done in SQL while the files beneath it change.

The edits of the holes concerned are undone, the files are written, and each edit is repeated on
the row that continues its own. So the rest of the writer sees only what files said.
"""

import datetime
import pickle
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from psycopg import sql

from geodb.catalog import SPECIMEN, TABLES, Row, Table
from geodb.db import bulk
from geodb.loading.writer import versions
from geodb.loading.writer.changes import differing, shown, values_of
from geodb.loading.writer.files import FileResult
from geodb.loading.writer.report import Report

#: The tables that people edit row by row. Edits to holes and samples are kept by `merge`.
EDITABLE = {name: table for name, table in TABLES.items() if table is not SPECIMEN}
#: The rows of so many holes are compared at a time, which bounds the memory.
_HOLES_AT_ONCE = 2000
_UNRECORDED = "The version of geodb that loaded the file kept no record of edits"


@contextmanager
def keeping_edits(
    report: Report, holes: set[int], replaced: Collection[int], outgoing: Collection[int]
) -> Iterator[None]:
    """Surround a change to the files of stored holes, and note what it does to their rows.

    ``replaced`` are the holes of the ``outgoing`` files. A hole that an edit has moved rows to is
    added to ``holes``.
    """
    connection = report.connection
    notes: dict[str, list[Row]] = defaultdict(list)
    for (note,) in connection.execute(
        "DELETE FROM edited_row e WHERE table_name = ANY (%s) AND (source_file_id = ANY (%s)"
        " OR borehole_id = ANY (%s) AND kind = 'changed') RETURNING to_jsonb(e)",
        [list(EDITABLE), list(outgoing), list(holes)],
        prepare=False,
    ):
        notes[note["table_name"]].append(note)
    rebases = [_Rebase(report, table, notes[name]) for name, table in EDITABLE.items()]
    for rebase in rebases if holes or outgoing else ():
        holes |= rebase.undo(holes, replaced)
    yield
    for rebase in rebases:
        rebase.redo()


class _Rebase:
    """The edits of one table."""

    def __init__(self, report: Report, table: Table, notes: list[Row]) -> None:
        self.report, self.connection, self.table = report, report.connection, table
        self.notes: dict[str, list[Row]] = defaultdict(list)
        for note in notes:
            self.notes[note["kind"]].append(note)
        #: Each edited row as it stood, or None if it was deleted, by id.
        self.edited: dict[int, Row | None] = {}
        #: Sets of holes, each with its rows as they were, packed.
        self.before: list[tuple[list[int], bytes]] = []
        self.touched = {note["row_id"] for note in self.notes["touched"]}
        self.unknown = {note["source_file_id"] for note in self.notes["unknown"]}
        unrecorded = [*self.notes["touched"], *self.notes["unknown"]]
        self.old_columns = set(unrecorded[0]["data"]) if unrecorded else set()

    def undo(self, holes: set[int], replaced: Collection[int]) -> set[int]:
        """Put back what the files gave. Return the holes that the edited rows are on."""
        originals = {note["row_id"]: self._original(note["data"]) for note in self.notes["changed"]}
        present = {row["id"]: row for row in self._fetch("id", originals)}
        samples = {row["sample_id"] for row in originals.values() if "sample_id" in row}
        samples = {None, *bulk.existing(self.connection, "sample", samples)}
        typed = [note["row_id"] for note in self.notes["inserted"]]
        for note in self.notes["changed"]:
            row_id = note["row_id"]
            if note["borehole_id"] and originals[row_id].get("sample_id") in samples:
                self.edited[row_id] = present.get(row_id)
            else:
                # Its hole or sample was deleted. If it was moved to another first, it stays there.
                typed.append(row_id)
        detached = {row_id: {"source_file_id": None} for row_id in typed}
        bulk.update_rows(self.connection, self.table.name, detached)
        self._store([(row, originals[row_id]) for row_id, row in self.edited.items()])
        query = "SELECT borehole_id FROM {} WHERE source_file_id IS NULL AND borehole_id = ANY (%s)"
        edited = {
            *(originals[row_id]["borehole_id"] for row_id in self.edited),
            *(note["borehole_id"] for note in self.notes["touched"] if note["borehole_id"]),
            *bulk.fetch_ids(self.connection, self._on_table(query), list(holes)),
        }
        # An edit may move a row to another hole, so edited holes come last. Gaps span a file.
        rest = sorted(set(replaced) - edited)
        step = len(rest) + 1 if self.notes["gap"] else _HOLES_AT_ONCE
        parts = [rest[start : start + step] for start in range(0, len(rest), step)] or [[]]
        parts[-1] += edited
        for part in parts:
            rows = pickle.dumps(self._fetch("borehole_id", part))
            self.before.append((part, zlib.compress(rows, 1)))
        return {*rest, *edited} | {row["borehole_id"] for row in present.values()}

    def redo(self) -> None:
        """Pair the rows of before with those of now, and repeat the edits."""
        for holes, packed in self.before:
            self._redo(pickle.loads(zlib.decompress(packed)), self._fetch("borehole_id", holes))

    def _redo(self, before: list[Row], after: list[Row]) -> None:
        pairs = list(versions.pair_rows(self.table, before, after, self.report.same_text))
        gained = [new for old, new in pairs if new and not old]
        deleted = self._deleted_unrecorded(gained, after)
        edits: list[tuple[Row, Row | None]] = [(row, None) for row in deleted]
        gone = {row["id"] for row in deleted}
        for old, new in pairs:
            row = new or old or {}
            result = self._repeat(old, new) if old else new
            if old and new and result != new:
                edits.append((new, result))
                if not result or not differing(self.edited.get(old["id"]) or old, result):
                    continue
                # An edit that was only inferred is in the old row too, and is no change.
                new = new if old["id"] in self.edited else result
            if row["id"] not in gone:
                said = (item and versions.stated(self.table, item) for item in (old, new))
                self.report.changes.compare(self.table.name, row["borehole_id"], *said)
        if edits:
            ids = [row["id"] for row, _ in edits]
            self.connection.execute("SELECT note_originals(%s, %s)", [self.table.name, ids])
        typed = [row for row in after if "source_file_id" not in row]
        self._store([*edits, *((row, None) for row in self._now_given(typed, gained))])

    def _repeat(self, old: Row, new: Row | None) -> Row | None:
        """What a row must be with its edit, given what its file said and now says."""
        edited = self.edited.get(old["id"], old)
        base = self._unrecorded_base(old, new)
        if edited is None:
            changed = [name for name in self._differing(base, new or base) if name in base]
            if new and changed:
                self._displace(
                    old,
                    new,
                    f"was deleted in SQL, but the file changed it "
                    f"({values_of(changed, base)} is now {values_of(changed, new)}), "
                    "so it is back.",
                )
            return new if changed else None
        if not differing(base, edited):
            return new
        if new is None:
            values = values_of(differing(base, edited), edited)
            self._displace(edited, None, f"was set to {values} in SQL, but no file gives it now.")
            return None
        result, lost = versions.merge_edit(self.table, base, edited, new)
        if lost:
            self._displace(
                edited,
                new,
                f"was set to {values_of(lost, edited)} in SQL, but the file now gives "
                f"{values_of(lost, new)}, which is used.",
            )
        elif base.get("top_m") != new.get("top_m") and differing(result, new):
            kept = values_of(differing(result, new), result)
            self._tell(
                old, new, f"is now at {shown(new.get('top_m'))} m, and keeps {kept} from SQL."
            )
        return result

    def _unrecorded_base(self, old: Row, new: Row | None) -> Row:
        """What the file gave for a row of format 0001, as far as that can be told."""
        file = self.report.successors.get(old.get("source_file_id", 0))
        is_touched = old["id"] in self.touched
        if not is_touched and old.get("source_file_id") not in self.unknown:
            return old
        is_intact = bool(file and file.is_intact)
        if new is None:
            if is_touched or (file and not is_intact):
                text = f"is given by no file now. {_UNRECORDED}, so it may have held one."
                self._displace(old, None, text, "warning" if is_touched else "info")
            return old
        # Unless the row was touched, a word where there was none is more likely read anew.
        names = [
            name
            for name in self._differing(old, new)
            if name.rpartition(" ")[2] in self.old_columns
            and (name in old or is_touched or type(new[name]) in (int, float))
        ]
        if not names:
            return old
        ours, theirs = values_of(names, old), values_of(names, new)
        if not (is_touched or is_intact):
            text = f"had {ours}, and the file now gives {theirs}, which is used. {_UNRECORDED}."
            self._displace(old, new, text, "info")
            return old
        self._tell(
            old,
            new,
            f"has {ours}, and the file gives {theirs}. {_UNRECORDED}, so this is kept as one. "
            "If it is not, UPDATE it, or `geodb remove` the file and load it again.",
        )
        if self.table.is_fitted:
            names += [item.name for item in self.table.fields if item.is_fitted]
        return {k: v for k, v in (old | {n: new.get(n) for n in names}).items() if v is not None}

    def _deleted_unrecorded(self, gained: list[Row], after: list[Row]) -> list[Row]:
        """The rows of a file of format 0001 that must have been deleted in SQL."""
        deleted = []
        for note in self.notes["gap"]:
            if file := self.report.successors.get(note["source_file_id"]):
                rows = [row for row in gained if row["source_file_id"] == file.id]
                own = (row["id"] for row in after if row.get("source_file_id") == file.id)
                is_last = bool(rows) and rows[-1]["id"] == max(own)
                deleted += missing_rows(file, rows, note["data"], is_last=is_last)
        for row in deleted:
            self._tell(
                row,
                row,
                f"is in the file but was not in the database. {_UNRECORDED}, so it is taken to be "
                "deleted. If it was not, `geodb remove` the file and load it again.",
            )
        return deleted

    def _now_given(self, typed: list[Row], gained: list[Row]) -> Iterator[Row]:
        """The rows typed in SQL that a file now gives too. One test must not count twice."""
        names = ["borehole_id", *versions.identity(self.table)]
        given = {tuple(map(row.get, names)): row for row in gained} if typed else {}
        for row in typed:
            if new := given.get(tuple(map(row.get, names))):
                changed = [name for name in self._differing(row, new) if name in row]
                if changed and not any(name in row for name in names[1:]):
                    continue
                if changed:
                    text = (
                        f"was typed in SQL with {values_of(changed, row)}, but a file now gives it "
                        f"with {values_of(changed, new)}, which is used."
                    )
                    self._displace(row, new, text)
                else:
                    self._displace(row, new, "was typed in SQL, and a file now gives it.", "info")
                yield row

    def _differing(self, first: Row, second: Row) -> list[str]:
        return differing(versions.stated(self.table, first), versions.stated(self.table, second))

    def _tell(self, row: Row, new: Row | None, text: str) -> None:
        self.report.note("edit_kept", row["borehole_id"], new or row, f"{self._name(row)} {text}")

    def _displace(self, row: Row, new: Row | None, text: str, severity: str = "warning") -> None:
        own, steps = versions.nested(row)
        data = own | ({"steps": steps} if steps else {})
        text = f"{self._name(row)} {text}"
        self.report.displace(self.table.name, row["borehole_id"], data, new or row, text, severity)

    def _name(self, row: Row) -> str:
        depth = f" at {shown(row['top_m'])} m" if "top_m" in row else ""
        return f"the row of {self.table.name}{depth}"

    def _on_table(self, query: str) -> str:
        return sql.SQL(query).format(sql.Identifier(self.table.name)).as_string()

    def _original(self, data: Row) -> Row:
        def typed(table: Table, row: Row) -> Row:
            kinds = {name: item.kind for name, item in table.by_name.items()}
            return {k: _FROM_JSON.get(kinds.get(k, ""), lambda v: v)(v) for k, v in row.items()}

        steps = [typed(self.table.steps, s) for s in data.pop("steps", ()) if self.table.steps]
        return versions.flat(self.table, typed(self.table, data), steps)

    def _fetch(self, key: str, keys: Collection[int]) -> list[Row]:
        groups = bulk.fetch_grouped(self.connection, self.table.name, key, keys)
        rows = [row for group in groups.values() for row in group]
        if self.table.steps:
            ids, key = [row["id"] for row in rows], f"{self.table.name}_id"
            steps = bulk.fetch_grouped(self.connection, self.table.steps.name, key, ids)
            rows = [versions.flat(self.table, row, steps[row["id"]]) for row in rows]
        return rows

    def _store(self, pairs: Sequence[tuple[Row | None, Row | None]]) -> None:
        """Turn each stored row into another. None is a row that is not there."""
        name, key = self.table.name, f"{self.table.name}_id"
        inserted: list[Row] = []
        updates: dict[int, Row] = {}
        restepped: dict[int, list[Row]] = {}
        for stored, wanted in pairs:
            if wanted:
                own, steps = versions.nested(wanted)
                was, old_steps = versions.nested(stored) if stored else ({}, [])
                if stored:
                    updates[own["id"]] = {
                        n: own.get(n) for n in was | own if was.get(n) != own.get(n)
                    }
                else:
                    inserted.append(own)
                if steps != old_steps:
                    restepped[own["id"]] = [step | {key: own["id"]} for step in steps]
        bulk.delete_rows(self.connection, name, [a["id"] for a, b in pairs if a and not b])
        bulk.copy_rows(self.connection, name, inserted)
        bulk.update_rows(self.connection, name, updates)
        if self.table.steps and restepped:
            bulk.delete_rows(self.connection, self.table.steps.name, restepped, key)
            steps = [step for group in restepped.values() for step in group]
            bulk.copy_rows(self.connection, self.table.steps.name, steps)


_FROM_JSON: Mapping[str, Any] = {
    "date": datetime.date.fromisoformat,
    "number": float,
    "numbers": lambda values: [value if value is None else float(value) for value in values],
}


def missing_rows(file: FileResult, rows: list[Any], gap: int, *, is_last: bool) -> list[Any]:
    """Which of the rows that a file of format 0001 gives anew were deleted, given a gap in the ids.

    Rollbacks leave gaps too, so in a changed file the rows must fill it, and not just end the file.
    """
    is_filled = len(rows) > gap or (len(rows) == gap and not is_last)
    return rows[:gap] if file.is_same_text or is_filled else []
