"""Telling what one write did: in its summary, as findings, and in the table displaced_edit."""

import json
from collections.abc import Collection, Sequence

from geodb.catalog import Row
from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.loading.writer.changes import Changes
from geodb.loading.writer.files import FileResult


class Report:
    """Collects what there is to say while files are written or removed."""

    def __init__(self, connection: Connection, files: Sequence[FileResult] = ()) -> None:
        self.connection = connection
        self.changes = Changes()
        #: The file that takes the place of each outgoing one.
        self.successors = {file.earlier.id: file for file in files if file.earlier}
        self.same_text = {file.id for file in files if file.is_same_text}
        self._names: dict[int, tuple[str, str]] = {}
        self._said: list[tuple[Row, Row | None]] = []

    def note(self, code: str, hole: int, origin: Row, text: str, severity: str = "warning") -> None:
        """Say something of an edit. ``origin`` is a row from the file that is the cause."""
        file_id = origin.get("source_file_id", 0)
        file_id = self.successors[file_id].id if file_id in self.successors else file_id
        finding = {"severity": severity, "code": code, "message": text, "borehole_id": hole}
        place = {"source_file_id": file_id, "location": origin.get("location")}
        self._said.append((finding | place, None))

    def displace(
        self, table: str, hole: int, row: Row, origin: Row, text: str, severity: str = "warning"
    ) -> None:
        """Keep a row whose edit is overridden, and say so."""
        self.note("edit_displaced", hole, origin, text, severity)
        data = json.dumps({k: v for k, v in row.items() if k != "geom"}, default=str)
        self._said[-1] = (self._said[-1][0], {"table_name": table, "data": data})

    def note_names(self, holes: Sequence[int]) -> list[str]:
        """Look up holes, before they are deleted if they will be, and return their names."""
        query = (
            "SELECT borehole_id, project, borehole FROM borehole_header"
            " WHERE borehole_id = ANY (%s)"
        )
        if holes:
            rows = self.connection.execute(query, [list(holes)], prepare=False)
            self._names |= {hole: (project, name) for hole, project, name in rows}
        return [self._names[hole][1] for hole in holes if hole in self._names]

    def projects(self, holes: Collection[int]) -> dict[int, str]:
        """The project that each hole is now in."""
        self.note_names(list(holes))
        return {hole: self._names[hole][0] for hole in holes}

    def finish(self) -> Changes:
        """Store what was said, and return the changes."""
        connection, changes = self.connection, self.changes
        holes = {finding["borehole_id"] for finding, _ in self._said}
        stored = bulk.existing(connection, "borehole", holes | changes.changed.keys())
        self.note_names(sorted(stored))
        changes.changed = {h: self._names[h][1] for h in sorted(changes.changed) if h in stored}
        changes.values = {k: v for k, v in changes.values.items() if v.borehole_id in stored}
        files = {finding["source_file_id"] for finding, _ in self._said}
        files = bulk.existing(connection, "source_file", files)
        findings, displaced = [], []
        for finding, kept in self._said:
            hole = finding["borehole_id"]
            project, name = self._names.get(hole, (None, None))
            message = f"{name}: {finding['message']}" if name else finding["message"]
            if kept:
                displaced.append(kept | {"project": project, "borehole": name, "message": message})
                message += " The row as it was is in the table displaced_edit."
            changes.edits.append(message)
            if finding["source_file_id"] in files:
                hole = hole if hole in stored else None
                findings.append(finding | {"message": message, "borehole_id": hole})
        bulk.copy_rows(connection, "finding", findings)
        bulk.copy_rows(connection, "displaced_edit", displaced)
        return changes
