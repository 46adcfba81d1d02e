"""Deciding which stored project a file means."""

from collections import defaultdict
from collections.abc import Sequence

from geodb.db.connection import Connection
from geodb.formats.validation import storable
from geodb.loading.writer.files import FileResult


def resolve_projects(
    connection: Connection, files: Sequence[FileResult]
) -> dict[tuple[FileResult, str], int]:
    """The id of each project that each file names, made if need be.

    Files go on finding a project that was renamed in SQL, unless its old name is asked for anew.
    """
    named = {
        file: list(dict.fromkeys(map(file.project_of, file.batch.holes.values()))) for file in files
    }
    names = list({name for listed in named.values() for name in listed})
    if not names:
        return {}
    rows = connection.execute(
        "SELECT id, name, loaded_as FROM project"
        " WHERE name = ANY (%(names)s) OR loaded_as = ANY (%(names)s) ORDER BY id",
        {"names": names},
    ).fetchall()
    present = {name: row_id for row_id, name, _ in rows}
    former = {name: row_id for row_id, _, name in rows}
    own: dict[int | None, dict[str | None, int]] = defaultdict(dict)
    for file_id, row_id, name in connection.execute(
        "SELECT DISTINCT source_file_id, p.id, loaded_as FROM borehole_record"
        " JOIN project p ON p.id = split_part(match_key, ':', 1)::bigint"
        " WHERE source_file_id = ANY (%s)",
        [[file.earlier_id for file in files if file.earlier_id]],
    ):
        own[file_id][name] = row_id
    resolved = {}
    updates: dict[int, tuple[str, str | None, str | None]] = {}
    for file, listed in named.items():
        earlier, plan = own[file.earlier_id], file.plan
        for name in listed:
            is_asked = "project" in plan.given
            row_id = (
                earlier.get(name) or present.get(name) or (None if is_asked else former.get(name))
            )
            # Format 0001 kept no former names, but a file that says what it said has not moved.
            is_as_before = file.is_intact or name == plan.default_project
            if (
                not row_id
                and list(earlier) == [None]
                and len(listed) == 1
                and is_as_before
                and not is_asked
            ):
                row_id = earlier[None]
            if not row_id:
                query = "INSERT INTO project (name) VALUES (%s) RETURNING id"
                row_id = present[name] = next(connection.execute(query, [name]))[0]
            resolved[file, name] = row_id
            # A credit that is only remembered must not undo a correction.
            said = plan.entry.options if plan.entry and row_id in earlier.values() else None
            credit = plan.settings.get("credit")
            credit = None if credit == (said or {}).get("credit") else credit
            title = storable(file.batch.project_titles.get(name, "")) or None
            _, first_title, last_credit = updates.get(row_id, (name, None, None))
            updates[row_id] = name, first_title or title, credit or last_credit
    connection.execute(
        "UPDATE project p SET loaded_as = coalesce(loaded_as, n.name),"
        " title = coalesce(p.title, n.title), credit = coalesce(n.credit, p.credit)"
        " FROM unnest(%s::bigint[], %s::text[], %s::text[], %s::text[])"
        " AS n (id, name, title, credit) WHERE p.id = n.id",
        [list(updates), *map(list, zip(*updates.values(), strict=True))],
    )
    return resolved
