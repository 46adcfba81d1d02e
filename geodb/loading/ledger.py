"""What the database already knows of the files being loaded."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import starmap
from pathlib import Path

from geodb.db.connection import Connection
from geodb.loading.writer import Entry

# A copy whose original is gone counts as never read.
_ENTRIES = (
    "SELECT id, path, name, kind, CASE WHEN status = 'copy' AND NOT EXISTS ("
    "  SELECT FROM source_file o WHERE o.sha256 = f.sha256 AND o.status = 'loaded')"
    "  THEN 'orphan' ELSE status END, sha256, stamp, project_option, options, options_digest,"
    " link_digest, default_project, reader_version,"
    " EXISTS (SELECT FROM finding WHERE source_file_id = f.id AND code = 'file_refused')"
    " FROM source_file f {} ORDER BY id DESC"
)


def _entries(
    connection: Connection, key: str, condition: str, values: Iterable[str]
) -> dict[str, list[Entry]]:
    found: dict[str, list[Entry]] = defaultdict(list)
    if listed := list(values):
        rows = connection.execute(_ENTRIES.format(condition), [listed], prepare=False)
        for entry in starmap(Entry, rows):
            found[getattr(entry, key)].append(entry)
    return found


def at_paths(connection: Connection, paths: Iterable[str]) -> dict[str, list[Entry]]:
    """The known files at these paths, the latest first. A path may have held several sites."""
    return _entries(connection, "path", "WHERE path = ANY (%b)", paths)


def in_folders(connection: Connection, folders: Iterable[str]) -> dict[str, list[Entry]]:
    """The known files that lie directly in these folders, by path."""
    condition = (
        "JOIN unnest(%b::text[]) folder ON path > folder || '/' AND path < folder || '0'"
        " WHERE strpos(substr(path, length(folder) + 2), '/') = 0"
    )
    return _entries(connection, "path", condition, folders)


def with_content(connection: Connection, digests: Iterable[str]) -> dict[str, list[Entry]]:
    """The loaded files and copies with this content, by its digest."""
    condition = "WHERE sha256 = ANY (%b) AND status IN ('loaded', 'copy')"
    return _entries(connection, "sha256", condition, digests)


def earlier_version(
    entries: Sequence[Entry], sha256: str | None, project: str | None
) -> Entry | None:
    """Which of the entries at its path a file continues, when ``project`` is asked for.

    Other content for another project than was asked for before is another file.
    """
    ranked = sorted(
        (
            e
            for e in entries
            if not project
            or e.project_option in ("", project)
            or e.sha256 == sha256
            or e.status != "loaded"
        ),
        key=lambda e: (bool(project) and e.project_option != project, e.sha256 != sha256),
    )
    return ranked[0] if ranked else None


def waiting(connection: Connection) -> set[int]:
    """The files that `clear_settled_findings` has marked to be read again."""
    return {i for (i,) in connection.execute("SELECT id FROM source_file WHERE reader_version = 0")}


def is_gone(entry: Entry) -> bool:
    """Whether a known file, or the zip that held it, is no longer where it was loaded from."""
    path = Path(entry.path)
    try:
        return not (path.exists() or any(parent.is_file() for parent in path.parents))
    except OSError:
        return False


def missing_under(connection: Connection, root: Path, found: Collection[str]) -> int:
    """Count the files that were loaded from a folder or zip and are no longer in it.

    Those that gave nothing are forgotten, with their findings.
    """
    rows = connection.execute(
        "SELECT id, path, status FROM source_file"
        " WHERE path >= %(root)s || '/' AND path < %(root)s || '0'",
        {"root": root.resolve().as_posix()},
    )
    missing = [(row_id, status) for row_id, path, status in rows if path not in found]
    _forget(connection, [row_id for row_id, status in missing if status != "loaded"])
    return sum(status == "loaded" for _, status in missing)


def forget_vanished(connection: Connection, named: Collection[int]) -> None:
    """Clear the refusals of files that are no longer there, but for those just named."""
    query = _ENTRIES.format(
        "WHERE id IN (SELECT source_file_id FROM finding WHERE code = 'file_refused')"
    )
    kept = set(named)
    entries = list(starmap(Entry, connection.execute(query)))
    _forget(connection, [e.id for e in entries if e.id not in kept and is_gone(e)])


def clear_refusals(connection: Connection, ids: list[int]) -> None:
    """Delete the findings that say these files were refused."""
    if ids:
        query = "DELETE FROM finding WHERE source_file_id = ANY (%s) AND code = 'file_refused'"
        connection.execute(query, [ids])


def _forget(connection: Connection, ids: list[int]) -> None:
    clear_refusals(connection, ids)
    if ids:
        query = "DELETE FROM source_file WHERE id = ANY (%s) AND status <> 'loaded'"
        connection.execute(query, [ids])
