"""A project out to AGS4: the rows that `geodb.formats.ags.writing` asks the database for."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from geodb import __version__
from geodb.catalog import Row
from geodb.db.bulk import fetch_grouped
from geodb.db.connection import Connection
from geodb.db.session import Session
from geodb.formats.ags.writing import write_project
from geodb.formats.ags.writing.file import File
from geodb.formats.crs import resolve_crs
from geodb.loading.writer.merge import merge_sample
from geodb.output import atomic_output

_HOLES = "SELECT id, name FROM borehole WHERE project_id = %s ORDER BY id"


@dataclass
class _Store:
    connection: Connection
    merged = staticmethod(merge_sample)

    def fetch(self, table: str, key: str, ids: list[int]) -> Mapping[int, list[Row]]:
        return fetch_grouped(self.connection, table, key, ids)

    def soil_groups(self, holes: list[int]) -> dict[int, str | None]:
        query = "SELECT stratum_id, soil_group FROM strata WHERE borehole_id = ANY (%s)"
        return dict(self.connection.execute(query, [holes]).fetchall())


def write_ags4(
    session: Session, project: str, path: Path, crs: str | None = None, is_unicode: bool = False
) -> list[str]:
    """Write the project of exactly this name, and return notes on what AGS4 made us change."""
    system = resolve_crs(crs) if crs else None
    with (
        atomic_output(path) as scratch,
        session.transaction() as connection,
        File(scratch, is_unicode) as file,
    ):
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        ((key,),) = connection.execute("SELECT id FROM project WHERE name = %s", [project])
        holes, store = dict(connection.execute(_HOLES, [key]).fetchall()), _Store(connection)
        (row,) = store.fetch("project", "id", [key])[key]
        return write_project(file, store, row, holes, system, __version__)
