"""A project as an AGS 4.1.1 file, which `geodb.formats.ags` reads back to the same values."""

from datetime import date

from geodb.catalog import Row
from geodb.formats.ags.dictionary import PRODUCER
from geodb.formats.ags.writing import laboratory, site
from geodb.formats.ags.writing.file import File
from geodb.formats.ags.writing.locations import Locations
from geodb.formats.ags.writing.part import Part, Store
from geodb.formats.crs import Crs

_HOLES_AT_ONCE = 500


def write_project(
    file: File, store: Store, project: Row, holes: dict[int, str], crs: Crs | None, version: str
) -> list[str]:
    """Write the holes, given by id with their names, and return notes on what AGS4 made us change.

    Positions are in ``crs``, or by default in each hole's own grid and on WGS 84.
    """
    locations, ids = Locations(file, crs, holes.values()), list(holes)
    for start in range(0, len(ids), _HOLES_AT_ONCE):
        part = Part(store, file, ids[start : start + _HOLES_AT_ONCE])
        locations.write(part)
        site.write(part)
        laboratory.write(part)
    _write_heading(file, project, version, locations.has_synthetic)
    file.finish()
    return file.notes() + locations.notes()


def _write_heading(file: File, project: Row, version: str, has_synthetic: bool) -> None:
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
        TRAN_PROD=f"{PRODUCER} {version}",
        TRAN_STAT="Export",
        TRAN_DESC="Holds invented holes, marked by LOCA_SYNT." if has_synthetic else None,
        TRAN_AGS="4.1.1",
        TRAN_RECV="Not stated",
        TRAN_DLIM="|",
        TRAN_RCON="+",
    )
