"""What the database already knows of the files being loaded."""

from collections.abc import Iterable
from itertools import starmap
from pathlib import Path
from typing import NamedTuple

from geodb.db.connection import Connection
from geodb.formats import ReadOptions


class Entry(NamedTuple):
    """A row of the table source_file."""

    id: int
    path: str
    name: str
    kind: str
    status: str
    sha256: str | None
    stamp: str | None
    options_digest: str
    link_digest: str | None
    has_refusal: bool = False


def entries(connection: Connection, paths: Iterable[str], options: ReadOptions) -> dict[str, Entry]:
    """The known files at these paths. A copy whose original is gone counts as never read."""
    rows = connection.execute(
        "SELECT id, path, name, kind, CASE WHEN status = 'copy' AND NOT EXISTS ("
        "  SELECT FROM source_file o WHERE o.sha256 = f.sha256 AND o.status = 'loaded'"
        "  AND o.options_digest = f.options_digest) THEN 'refused' ELSE status END,"
        " sha256, stamp, options_digest, link_digest,"
        " EXISTS (SELECT FROM finding WHERE source_file_id = f.id AND code = 'file_refused')"
        " FROM source_file f WHERE path = ANY (%b) AND project_option = %s",
        [list(paths), options.project or ""],
        prepare=False,
    )
    return {row[1]: Entry(*row) for row in rows}


def originals(
    connection: Connection, digests: Iterable[str], options: ReadOptions
) -> dict[tuple[str | None, str | None], Entry]:
    """The loaded files with this content and these options, by content and link digest."""
    rows = connection.execute(
        "SELECT id, path, name, kind, status, sha256, stamp, options_digest, link_digest"
        " FROM source_file WHERE sha256 = ANY (%b) AND options_digest = %s AND status = 'loaded'",
        [list(digests), options.digest],
        prepare=False,
    )
    return {(entry.sha256, entry.link_digest): entry for entry in starmap(Entry, rows)}


def has_moved(entry: Entry) -> bool:
    """Whether a known file, or the zip that held it, is no longer where it was loaded from."""
    path = Path(entry.path)
    try:
        return not (path.exists() or any(parent.is_file() for parent in path.parents))
    except OSError:
        return False


def missing_under(connection: Connection, root: Path, found: set[str], options: ReadOptions) -> int:
    """How many files were loaded from a folder or zip and are no longer in it."""
    rows = connection.execute(
        "SELECT path FROM source_file WHERE path >= %(root)s || '/' AND path < %(root)s || '0'"
        " AND project_option = %(project)s AND status = 'loaded'",
        {"root": root.resolve().as_posix(), "project": options.project or ""},
    )
    return sum(path not in found for (path,) in rows)
