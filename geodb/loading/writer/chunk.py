"""Writing and removing whole files."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from geodb.db import bulk
from geodb.db.connection import WRITE_LOCK, Connection
from geodb.formats.validation import storable
from geodb.loading.writer.files import FileResult
from geodb.loading.writer.holes import resolve_holes
from geodb.loading.writer.merge import remerging
from geodb.loading.writer.rows import finding_rows, insert_rows
from geodb.loading.writer.samples import resolve_samples


@contextmanager
def writing(connection: Connection) -> Iterator[None]:
    """A transaction in which this writer is the only one, and the refresh triggers stand aside."""
    with connection.transaction():
        connection.execute("SELECT pg_advisory_xact_lock(%s)", [WRITE_LOCK])
        connection.execute("SET LOCAL geodb.loading = on")
        yield


def write_files(connection: Connection, files: Sequence[FileResult]) -> set[int]:
    """Write files in place of their earlier versions, inside `writing`. Return holes to `refresh`.

    A refused file only adds its findings: what an earlier version gave stays.
    """
    for file in files:
        if file.status == "refused" and file.earlier_id:
            _note_refusal(connection, file, file.earlier_id)
    files = [file for file in files if not (file.status == "refused" and file.earlier_id)]
    for file, row_id in zip(
        files, bulk.reserve_ids(connection, "source_file", len(files)), strict=True
    ):
        file.id = row_id
    outgoing = [file.earlier_id for file in files if file.earlier_id]
    holes = resolve_holes(connection, files, _projects(connection, files))
    samples = resolve_samples(connection, files, holes)
    stored = {
        "borehole": {hole.id for hole in holes.values() if not hole.is_new},
        "sample": {sample.id for sample in samples.values() if not sample.is_new},
    }
    with _replacing(
        connection, outgoing, set(stored["borehole"]), set(stored["sample"])
    ) as touched:
        with bulk.trusted_keys(connection, stored):
            bulk.copy_rows(connection, "source_file", [file.row() for file in files])
            tables = insert_rows(connection, files, holes, samples)
        bulk.analyze_grown(connection, tables)
        touched.update(hole.id for hole in holes.values())
        shared = [hole.id for hole in set(holes.values()) if len(hole.records) > 1]
        connection.execute("SELECT supersede_repeats(%s)", [shared])
    return touched


def remove_files(connection: Connection, file_ids: Collection[int]) -> None:
    """Take out files with all they gave. Call it inside `writing`."""
    with _replacing(connection, list(file_ids), set(), set()) as touched:
        pass
    refresh(connection, touched)


def refresh(connection: Connection, hole_ids: Collection[int]) -> None:
    """Recompute the stored results and checks of these holes."""
    connection.execute("SELECT refresh_boreholes(%s)", [sorted(hole_ids)])


@contextmanager
def _replacing(
    connection: Connection, outgoing: list[int], holes: set[int], samples: set[int]
) -> Iterator[set[int]]:
    """Delete files, let the caller add rows, then merge every hole touched."""
    projects: list[int] = []
    if outgoing:
        query = "SELECT borehole_id FROM borehole_record WHERE source_file_id = ANY (%s)"
        holes.update(bulk.fetch_ids(connection, query, outgoing))
        query = "SELECT sample_id FROM specimen WHERE source_file_id = ANY (%s)"
        samples.update(bulk.fetch_ids(connection, query, outgoing))
        query = "SELECT DISTINCT project_id FROM borehole WHERE id = ANY (%s)"
        projects = bulk.fetch_ids(connection, query, list(holes))
    touched = set(holes)
    with remerging(connection, holes, samples):
        if outgoing:
            bulk.delete_rows(connection, "source_file", outgoing)
            connection.execute("SELECT restore_superseded(%s)", [outgoing])
        yield touched
    connection.execute(
        "DELETE FROM project p WHERE id = ANY (%s)"
        " AND NOT EXISTS (SELECT FROM borehole WHERE project_id = p.id)",
        [projects],
    )


def _projects(connection: Connection, files: Sequence[FileResult]) -> dict[str, int]:
    """Create the projects that the files name, and return their ids."""
    wanted: dict[str, tuple[str | None, str | None]] = {}
    for file in files:
        for name in dict.fromkeys(map(file.project_of, file.batch.holes.values())):
            title, credit = wanted.get(name, (None, None))
            title = title or storable(file.batch.project_titles.get(name, "")) or None
            wanted[name] = (title, file.options.credit or credit)
    if not wanted:
        return {}
    rows = connection.execute(
        "INSERT INTO project AS p (name, title, credit)"
        " SELECT * FROM unnest(%s::text[], %s::text[], %s::text[]) ON CONFLICT (name) DO UPDATE"
        " SET title = coalesce(p.title, excluded.title),"
        " credit = coalesce(excluded.credit, p.credit) RETURNING name, id",
        [list(wanted), *map(list, zip(*wanted.values(), strict=True))],
    )
    return dict(rows.fetchall())


def _note_refusal(connection: Connection, file: FileResult, earlier_id: int) -> None:
    file.id = earlier_id
    connection.execute(
        "DELETE FROM finding f USING source_file s WHERE s.id = %s AND f.source_file_id = s.id"
        " AND (f.code = 'file_refused' OR s.status = 'refused')",
        [earlier_id],
    )
    bulk.copy_rows(connection, "finding", finding_rows(file, {}))
