"""Writing and removing whole files."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

from geodb.db import bulk
from geodb.db.connection import WRITE_LOCK, Connection
from geodb.loading.writer.changes import Changes
from geodb.loading.writer.deletions import Deletions
from geodb.loading.writer.edits import keeping_edits
from geodb.loading.writer.files import FileResult
from geodb.loading.writer.holes import Borehole, resolve_holes
from geodb.loading.writer.merge import remerging
from geodb.loading.writer.projects import resolve_projects
from geodb.loading.writer.report import Report
from geodb.loading.writer.rows import finding_rows, insert_rows
from geodb.loading.writer.samples import resolve_samples


@contextmanager
def writing(connection: Connection) -> Iterator[None]:
    """A transaction in which this writer is the only one, and the refresh triggers stand aside."""
    with connection.transaction():
        connection.execute("SELECT pg_advisory_xact_lock(%s)", [WRITE_LOCK])
        connection.execute("SET LOCAL geodb.loading = on")
        yield


def write_files(
    connection: Connection, files: Sequence[FileResult], first_new_id: float
) -> tuple[set[int], Changes]:
    """Write files in place of their earlier versions, inside `writing`.

    Return the holes to `refresh`, and what changed, given `Changes.first_new_id`. A refused file
    only adds its findings: what an earlier version gave stays.
    """
    for file in files:
        if file.status == "refused" and file.earlier:
            _note_refusal(connection, file, file.earlier.id)
    files = [file for file in files if not (file.status == "refused" and file.earlier)]
    row_ids = bulk.reserve_ids(connection, "source_file", len(files))
    for file, row_id in zip(files, row_ids, strict=True):
        # Ids rank files, and one that is only read again is no later than it was.
        file.id = file.earlier.id if file.earlier and file.is_same_text else row_id
    report = Report(connection, files)
    projects = resolve_projects(connection, files)
    holes = resolve_holes(connection, files, projects)
    samples = resolve_samples(connection, files, holes)
    deletions = Deletions(connection, files, holes, samples)
    boreholes = list(dict.fromkeys(holes.values()))
    new = [hole for hole in boreholes if hole.is_new and hole.id not in deletions.holes]
    changes = report.changes
    changes.added = [hole.records[0]["name"] for hole in new]
    changes.first_new_id = min([first_new_id, *(hole.id for hole in new)])
    stored = {
        "borehole": {hole.id for hole in boreholes if not hole.is_new},
        "sample": {sample.id for sample in samples.values() if not sample.is_new},
    }
    with _replacing(
        report, list(report.successors), stored["borehole"], stored["sample"], projects.values()
    ) as touched:
        _follow_files(report, boreholes)
        with bulk.trusted_keys(connection, stored):
            bulk.copy_rows(connection, "source_file", [file.row() for file in files])
            tables = insert_rows(connection, files, holes, samples)
        bulk.analyze_grown(connection, tables)
        deletions.repeat(report)
        shared = [hole.id for hole in boreholes if len(hole.records) > 1]
        connection.execute("SELECT supersede_repeats(%s)", [shared])
    for sample in dict.fromkeys(samples.values()) if stored["borehole"] else ():
        if sample.is_new and sample.id not in deletions.samples:
            changes.compare("sample", sample.borehole_id, None, {})
    return touched | {hole.id for hole in new}, report.finish()


def remove_files(connection: Connection, file_ids: Collection[int]) -> Changes:
    """Take out files with all they gave. Call it inside `writing`."""
    report = Report(connection)
    with _replacing(report, list(file_ids)) as touched:
        pass
    refresh(connection, touched)
    return report.finish()


def refresh(connection: Connection, hole_ids: Collection[int]) -> None:
    """Recompute the stored results and checks of these holes."""
    connection.execute("SELECT refresh_boreholes(%s)", [sorted(hole_ids)])


@contextmanager
def _replacing(
    report: Report,
    outgoing: list[int],
    stored_holes: Iterable[int] = (),
    stored_samples: Iterable[int] = (),
    named_projects: Iterable[int] = (),
) -> Iterator[set[int]]:
    """Delete files, let the caller add rows, then merge the stored holes, which are yielded."""
    connection = report.connection
    query = "SELECT borehole_id FROM borehole_record WHERE source_file_id = ANY (%s)"
    replaced = set(bulk.fetch_ids(connection, query, outgoing))
    query = "SELECT sample_id FROM specimen WHERE source_file_id = ANY (%s)"
    samples = {*stored_samples, *bulk.fetch_ids(connection, query, outgoing)}
    holes = {*stored_holes, *replaced}
    # An edit of these holes must either be seen now, or wait.
    query = "SELECT project_id FROM borehole WHERE id = ANY (%s) ORDER BY id FOR NO KEY UPDATE"
    projects = {*named_projects, *bulk.fetch_ids(connection, query, list(holes))}
    query = "SELECT DISTINCT match_key FROM borehole_record WHERE source_file_id = ANY (%s)"
    keys = bulk.fetch_ids(connection, query, outgoing)
    touched = set(holes)
    with (
        remerging(report, holes, samples, outgoing),
        keeping_edits(report, touched, replaced, outgoing),
    ):
        if outgoing:
            bulk.delete_rows(connection, "source_file", outgoing)
            connection.execute("SELECT restore_superseded(%s)", [outgoing])
        yield touched
    if outgoing:
        connection.execute("SELECT clear_settled_findings(%s::text[])", [keys])
    connection.execute(
        "DELETE FROM project p WHERE id = ANY (%s)"
        " AND NOT EXISTS (SELECT FROM borehole WHERE project_id = p.id)",
        [list(projects)],
    )


def _follow_files(report: Report, boreholes: Sequence[Borehole]) -> None:
    """Note the stored holes that gain a file, and move those whose files name another project."""
    changes = report.changes
    for hole in boreholes:
        if not hole.is_new and not hole.outgoing and hole.id < changes.first_new_id:
            changes.changed.setdefault(hole.id, "")
    moves = {hole.id: {"project_id": hole.project_id} for hole in boreholes if hole.has_moved}
    before = report.projects(moves)
    bulk.update_rows(report.connection, "borehole", moves)
    for hole_id, project in report.projects(moves).items():
        changes.compare("borehole", hole_id, {"project": before[hole_id]}, {"project": project})


def _note_refusal(connection: Connection, file: FileResult, earlier_id: int) -> None:
    file.id = earlier_id
    connection.execute(
        "DELETE FROM finding f USING source_file s WHERE s.id = %s AND f.source_file_id = s.id"
        " AND (f.code = 'file_refused' OR s.status = 'refused')",
        [earlier_id],
    )
    bulk.copy_rows(connection, "finding", finding_rows(file, {}))
