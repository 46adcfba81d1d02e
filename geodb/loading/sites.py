"""Telling a corrected file from another site's that was saved under its name."""

from collections.abc import Sequence

from geodb.catalog import TABLES, Row
from geodb.db import bulk
from geodb.db.connection import Connection
from geodb.formats.matching import distance_m
from geodb.loading.writer import Entry, FileResult
from geodb.text import fold

_APART_M = 1000


def other_site(connection: Connection, file: FileResult, entry: Entry) -> str | None:
    """If a file is plainly another site's than ``entry`` was, say which holes each has.

    There are four signs: the holes' names, their place, their project, and their rows. Two must
    differ, and either the place is one of them or they outnumber those that agree.
    """
    old = bulk.fetch_grouped(connection, "borehole_record", "source_file_id", [entry.id])[entry.id]
    holes = list(file.batch.holes.values())
    if not old or not holes or file.sha256 == entry.sha256:
        return None
    new = [hole.values for hole in holes]
    projects = bulk.fetch_ids(
        connection,
        "SELECT coalesce(loaded_as, name) FROM project WHERE id = ANY (%s)",
        list({int(record["match_key"].partition(":")[0]) for record in old}),
    )
    has_projects = not entry.project_option and any(hole.project for hole in holes)
    signs = [
        _is_apart(old, new),
        {fold(row["name"]) for row in old}.isdisjoint(fold(row["name"]) for row in new),
        {hole.project for hole in holes}.isdisjoint(projects) if has_projects else None,
    ]
    if any(signs):
        known, count = count_known_rows(connection, file, entry.id)
        signs.append(2 * known < count if count else None)
    if signs.count(True) < 2 or not (signs[0] or signs.count(True) > signs.count(False)):
        return None
    project = f" of {projects[0]}" if projects else ""
    return f"it has {_names(new)}, where the file loaded from this path had {_names(old)}{project}"


def _is_apart(old: Sequence[Row], new: Sequence[Row]) -> bool | None:
    """Whether the boxes around two sets of holes are far apart; None without positions."""
    placed = [[row for row in rows if "lon" in row and "lat" in row] for rows in (old, new)]
    if not all(placed):
        return None
    ends = {}
    for axis in ("lon", "lat"):
        start = max(min(row[axis] for row in rows) for rows in placed)
        ends[axis] = start, min(start, *(max(row[axis] for row in rows) for rows in placed))
    near, far = ({axis: pair[end] for axis, pair in ends.items()} for end in (0, 1))
    return (distance_m(near, far) or 0) > _APART_M


def count_known_rows(connection: Connection, file: FileResult, file_id: int) -> tuple[int, int]:
    """How many of a file's rows a loaded file has too, and how many it has in all."""
    count = known = 0
    for table, records in file.batch.records.items():
        names = [item.name for item in TABLES[table].fields if not item.is_fitted]
        stored = bulk.fetch_grouped(connection, table, "source_file_id", [file_id])[file_id]
        old = {_signature(row, names) for row in stored}
        count += len(records)
        known += sum(_signature(record.values, names) in old for record in records)
    return known, count


def _signature(row: Row, names: Sequence[str]) -> tuple[object, ...]:
    return tuple(tuple(v) if isinstance(v, list) else v for v in map(row.get, names))


def _names(rows: Sequence[Row]) -> str:
    return ", ".join(row["name"] for row in rows[:3]) + ", …" * (len(rows) > 3)
