"""What a file that is not loaded yet is to those that are: a revision, an export or a bystander."""

from dataclasses import replace
from posixpath import basename

from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.formats import Batch, dispatch
from geodb.formats.matching import distance_m
from geodb.loading.reading import fit_curves, read_file
from geodb.loading.sites import count_known_rows
from geodb.loading.writer import FileResult
from geodb.text import fold

#: The options without which a file's numbers mean something else.
_OF_MEANING = ["crs", "units", "columns", "constants", "decimal"]
_SAME_PLACE_M = 1.0


class Kin:
    """Settles the files of a chunk that have no loaded version."""

    def __init__(self, connection: Connection, files: list[FileResult], notes: list[str]) -> None:
        self.connection, self.notes = connection, notes
        self.names = {file.source.name for file in files}
        self.given: dict[tuple[str, ...], bool] = {}

    def settle(self, file: FileResult) -> FileResult:
        """The file as it is to be written."""
        if passed := self._passed_over(file):
            kind, reason = passed
            self.notes.append(f"{file.source.name} was not read: {reason}")
            return replace(file, batch=Batch(kind, is_read=False), status="not read")
        is_new = file.status == "loaded" and not file.earlier and file.source.suffix != ".xml"
        return self._as_revision(file) if is_new else file

    def _passed_over(self, file: FileResult) -> tuple[str, str] | None:
        """People keep exports and other maps beside their data, and these are not data."""
        is_aside = file.plan.is_beside_data and dispatch.is_of_gis(file.source)
        sources = file.batch.exported_from
        is_export = sources is not None and not file.source.is_named
        if is_export and (is_aside or self._has_any(sources or set())):
            return "export of geodb", "geodb exported it. To load it all the same, name it."
        if is_aside and file.status == "refused":
            return "GIS file without holes", file.batch.findings[0].message
        if is_aside and file.batch.finding_counts["assumed_holes"]:
            reason = "nothing says that its points are holes. If they are, name it."
            return "GIS file without holes", reason
        return None

    def _has_any(self, names: set[str]) -> bool:
        query = "SELECT FROM source_file WHERE name = ANY (%s) AND status = 'loaded' LIMIT 1"
        return bool(names & self.names or self.connection.execute(query, [list(names)]).rowcount)

    def _was_given(self, keys: tuple[str, ...]) -> bool:
        """Whether any loaded file has one of these options."""
        if keys not in self.given:
            query = "SELECT FROM source_file WHERE options ?| %s LIMIT 1"
            self.given[keys] = bool(self.connection.execute(query, [list(keys)]).rowcount)
        return self.given[keys]

    def _as_revision(self, file: FileResult) -> FileResult:
        """Read a file with another's options, if only these make most of it the same."""
        plan, holes = file.plan, [hole.values for hole in file.batch.holes.values()]
        is_placed = any("lon" in hole for hole in holes)
        keys = tuple(k for k in _OF_MEANING if k not in plan.settings and (is_placed or k != "crs"))
        if not any(file.batch.records.values()) or not self._was_given(keys):
            return file
        alike = self.connection.execute(
            "SELECT f.id, f.name, f.options"
            " FROM source_file f JOIN borehole_record r ON r.source_file_id = f.id"
            " WHERE f.options ?| %s AND r.name IN (SELECT unnest(%s::text[]))"
            " GROUP BY f.id ORDER BY count(*) DESC, f.id DESC LIMIT 3",
            [list(keys), [hole["name"] for hole in holes]],
        )
        for file_id, name, theirs in alike.fetchall():
            options = {key: theirs[key] for key in keys if key in theirs}
            revision = read_file(replace(plan, settings={**options, **plan.settings}))
            if self._share(revision, file_id) > max(0.5, self._share(file, file_id)):
                words = ", ".join(
                    f"crs {value}, not WGS 84" if key == "crs" else key
                    for key, value in options.items()
                )
                message = (
                    f"This file looks like a revision of {basename(name)}, and is read with its "
                    f"options ({words}). If they do not hold, load it with --forget-options."
                )
                code = "two_datums" if list(options) == ["crs"] else "options_inherited"
                revision.batch.finding("warning", code, "whole file", message)
                fit_curves([revision])
                return revision
        return file

    def _share(self, file: FileResult, file_id: int) -> float:
        """How much of a file's rows and positions the loaded file has too."""
        known, count = count_known_rows(self.connection, file, file_id)
        records = bulk.fetch_grouped(
            self.connection, "borehole_record", "source_file_id", [file_id]
        )
        old = {fold(row["name"]): row for row in records[file_id]}
        for hole in file.batch.holes.values():
            apart = distance_m(hole.values, old.get(fold(hole.values["name"]), {}))
            count += "lon" in hole.values
            known += apart is not None and apart < _SAME_PLACE_M
        return known / count if count else 0.0
