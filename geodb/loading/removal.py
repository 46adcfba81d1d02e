"""Taking files and projects out again."""

from dataclasses import dataclass, field
from pathlib import Path

from geodb.analysis.names import listing
from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.errors import GeodbError, UsageError
from geodb.loading.writer import Changes, remove_files, writing

_FILES_AT_ONCE = 200


@dataclass(frozen=True)
class Removal:
    """What a removal takes out: how many files, and how many holes wholly."""

    files: int
    boreholes: int
    #: What became of edits made in SQL. A dry run does not tell.
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.files:,} file(s) and {self.boreholes:,} borehole(s)"


def remove(
    connection: Connection, paths: list[str], project: str | None, *, dry_run: bool
) -> Removal:
    """Remove files, or all of a project. With both, the files as loaded into that project."""
    if not paths and project is None:
        raise UsageError("name a loaded file, folder or zip, or a project with --project.")
    with writing(connection):
        if paths:
            files = sorted({i for path in paths for i in _files_at(connection, path, project)})
            holes = bulk.fetch_ids(
                connection,
                "SELECT borehole_id FROM borehole_record WHERE borehole_id IN ("
                " SELECT borehole_id FROM borehole_record WHERE source_file_id = ANY (%s))"
                " GROUP BY 1 HAVING bool_and(source_file_id = ANY (%s))",
                files,
                files,
            )
        else:
            files, holes = _project(connection, str(project))
        if dry_run:
            return Removal(len(files), len(holes))
        changes = Changes()
        if not paths:
            _remove_project(connection, str(project), holes)
        for start in range(0, len(files), _FILES_AT_ONCE):
            changes.extend(remove_files(connection, files[start : start + _FILES_AT_ONCE]))
    return Removal(len(files), len(changes.removed if paths else holes), changes.edit_lines())


def _files_at(connection: Connection, path: str, project: str | None) -> list[int]:
    """The files at or under a path on disk; failing that, the one that findings call so."""
    for column, text in (("path", Path(path).resolve().as_posix()), ("name", path.rstrip("/"))):
        rows = connection.execute(
            "SELECT id, left(path, length(path) - length(name)) FROM source_file f,"
            " LATERAL (SELECT CASE %(column)s WHEN 'path' THEN path ELSE name END AS text) t"
            " WHERE (t.text = %(text)s OR starts_with(t.text, %(text)s || '/'))"
            " AND (%(project)s::text IS NULL OR project_option = %(project)s OR EXISTS ("
            "  SELECT FROM borehole_record r JOIN borehole_header h USING (borehole_id)"
            "  WHERE r.source_file_id = f.id AND h.project = %(project)s))",
            {"column": column, "text": text, "project": project},
        ).fetchall()
        folders = sorted({folder for _, folder in rows})
        if column == "name" and len(folders) > 1:
            raise GeodbError(f"{path} was loaded from {' and '.join(folders)}. Give its full path.")
        if rows:
            return [file_id for file_id, _ in rows]
    raise GeodbError(f'{path} is not loaded. See: geodb sql "select path from source_file"')


def _project(connection: Connection, name: str) -> tuple[list[int], list[int]]:
    """A project's holes, and the files that give nothing to another project."""
    known = [project for (project,) in connection.execute("SELECT name FROM project")]
    if name not in known:
        raise GeodbError(f"there is no project {name!r}. The projects are: {listing(known, name)}.")
    query = "SELECT borehole_id FROM borehole_header WHERE project = %s"
    holes = bulk.fetch_ids(connection, query, name)
    files = bulk.fetch_ids(
        connection,
        "SELECT id FROM source_file f WHERE (project_option = %s OR id IN ("
        "  SELECT source_file_id FROM borehole_record WHERE borehole_id = ANY (%s)))"
        " AND NOT EXISTS (SELECT FROM borehole_record r JOIN borehole_header h USING (borehole_id)"
        "  WHERE r.source_file_id = f.id AND h.project <> %s)",
        *(name, holes, name),
    )
    return files, holes


def _remove_project(connection: Connection, name: str, holes: list[int]) -> None:
    # A file that also gave other projects stays, but no longer counts as loaded whole.
    connection.execute(
        "UPDATE source_file SET sha256 = NULL, stamp = NULL WHERE id IN ("
        " SELECT source_file_id FROM borehole_record WHERE borehole_id = ANY (%s))",
        [holes],
    )
    connection.execute("DELETE FROM finding WHERE borehole_id = ANY (%s)", [holes])
    connection.execute("DELETE FROM edited_row WHERE borehole_id = ANY (%s)", [holes])
    connection.execute("DELETE FROM project WHERE name = %s", [name])
    connection.execute("SELECT refresh_boreholes(%s)", [holes])
