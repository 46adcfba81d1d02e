"""A project as an AGS 4.1.1 file, which `geodb.formats.ags` reads back to the same values."""

from datetime import date
from pathlib import Path

import geodb
from geodb.catalog import Row
from geodb.db.bulk import fetch_grouped, fetch_ids
from geodb.db.connection import Connection
from geodb.db.session import Session
from geodb.errors import GeodbError
from geodb.export.ags4 import laboratory, site
from geodb.export.ags4.file import File
from geodb.export.ags4.locations import Locations
from geodb.export.ags4.part import Part
from geodb.formats.ags.dictionary import PRODUCER
from geodb.formats.crs import resolve_crs
from geodb.output import atomic_output

__all__ = ["write_ags4"]

_HOLES_AT_ONCE = 500


def write_ags4(
    session: Session, project: str, path: Path, crs: str | None = None, is_unicode: bool = False
) -> list[str]:
    """Write a project's holes, logs and tests, and return notes on what AGS4 made us change.

    Positions are in ``crs``, or by default in each hole's own grid and on WGS 84.
    """
    system = resolve_crs(crs) if crs else None
    with (
        atomic_output(path) as scratch,
        session.transaction() as connection,
        File(scratch, is_unicode) as file,
    ):
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        row = _project(connection, project)
        holes = fetch_ids(
            connection, "SELECT id FROM borehole WHERE project_id = %s ORDER BY id", row["id"]
        )
        names = connection.execute("SELECT name FROM borehole WHERE project_id = %s", [row["id"]])
        locations = Locations(file, system, (name for (name,) in names))
        for start in range(0, len(holes), _HOLES_AT_ONCE):
            part = Part(connection, file, holes[start : start + _HOLES_AT_ONCE])
            locations.write(part)
            site.write(part)
            laboratory.write(part)
        _write_heading(file, row, locations.has_synthetic)
        file.finish()
    return file.notes() + locations.notes()


def _project(connection: Connection, name: str) -> Row:
    ids = fetch_ids(connection, "SELECT id FROM project WHERE name = %s", name)
    if not ids:
        raise GeodbError(f"there is no project named {name!r}. The table project lists them.")
    return fetch_grouped(connection, "project", "id", ids)[ids[0]][0]


def _write_heading(file: File, project: Row, has_synthetic: bool) -> None:
    file.add(
        "PROJ",
        PROJ_ID=project["name"],
        PROJ_NAME=project.get("title"),
        PROJ_MEMO=project.get("credit"),
    )
    file.add(
        "TRAN",
        TRAN_ISNO="1",
        TRAN_DATE=date.today(),
        TRAN_PROD=f"{PRODUCER} {geodb.__version__}",
        TRAN_STAT="Export",
        TRAN_DESC="Holds invented holes, marked by LOCA_SYNT." if has_synthetic else None,
        TRAN_AGS="4.1.1",
        TRAN_RECV="Not stated",
        TRAN_DLIM="|",
        TRAN_RCON="+",
    )
