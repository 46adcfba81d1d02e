"""Finding the borehole that a user means."""

import re
from collections.abc import Sequence
from typing import Any

from geodb.analysis.names import LOAD_SOME, find_project
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.text import close_names, fold

_LISTED = 10
_HOLES = """
    SELECT b.id, b.name, p.name AS project, b.lon, b.lat, b.depth_m
    FROM borehole b JOIN project p ON p.id = b.project_id
    WHERE (%(project)s::text IS NULL OR p.name = %(project)s)
"""


def find_borehole(session: Session, borehole: str | int, project: str | None = None) -> int:
    """Return the id of the one borehole with this name, or with this id (an int, or ``id:123``).

    An exact name wins over one that differs only in case, width, spaces or the kind of dash. A
    name that fits no hole, or several, raises `GeodbError` with the candidates.
    """
    project = find_project(session, project)
    if not isinstance(borehole, str):
        return _by_id(session, int(borehole), project)
    if match := re.fullmatch(r"id:\s*([0-9]{1,18})", borehole.strip()):
        return _by_id(session, int(match[1]), project)
    holes = _named(session, [borehole], project) or _named_alike(session, borehole, project)
    if len(holes) > 1:
        several = len({hole["project"] for hole in holes}) > 1
        raise GeodbError(
            f"{len(holes):,} boreholes are named {borehole!r}:\n{_listing(holes)}\n"
            f"Choose one by its id, such as id:{holes[0]['id']}"
            f"{', or give --project' if several else ''}."
        )
    return int(holes[0]["id"])


def chosen_boreholes(
    session: Session, boreholes: Sequence[str | int], project: str | None
) -> list[int]:
    """The ids of the named holes in order, or else of the project's, with B-2 before B-10."""
    if isinstance(boreholes, str):
        boreholes = [boreholes]
    if len(boreholes):
        return list(dict.fromkeys(find_borehole(session, name, project) for name in boreholes))
    if project is None:
        raise UsageError("name a borehole, or give --project for all of its holes.")
    holes = session.rows(_HOLES + "ORDER BY b.id", {"project": find_project(session, project)})
    if not holes:
        raise GeodbError(f"there is no borehole{_within(project)}.")
    holes.sort(key=lambda hole: re.sub(r"\d+", lambda run: run[0].zfill(20), hole["name"]))
    return [hole["id"] for hole in holes]


def _by_id(session: Session, number: int, project: str | None) -> int:
    if not session.rows(_HOLES + "AND b.id = %(id)s", {"project": project, "id": number}):
        raise GeodbError(
            f"no borehole{_within(project)} has the id {number}. "
            "The view borehole_header lists the ids."
        )
    return number


def _named(session: Session, names: list[str], project: str | None) -> list[dict[str, Any]]:
    return session.rows(
        _HOLES + "AND b.name = ANY (%(names)s) ORDER BY p.name, b.id",
        {"project": project, "names": names},
    )


def _named_alike(session: Session, name: str, project: str | None) -> list[dict[str, Any]]:
    spellings: dict[str, list[str]] = {}
    for row in session.rows(f"SELECT DISTINCT name FROM ({_HOLES}) h", {"project": project}):
        spellings.setdefault(fold(row["name"]), []).append(row["name"])
    if fold(name) in spellings:
        return _named(session, spellings[fold(name)], project)
    if not spellings:
        raise GeodbError(f"there is no borehole{_within(project)}. {LOAD_SOME}")
    close = close_names(name, spellings, 5)
    shown = [item for key in close or sorted(spellings)[:_LISTED] for item in spellings[key]]
    holes = _named(session, [name], None) or _named(session, shown, project)
    raise GeodbError(
        f"no borehole{_within(project)} is named {name!r}. These exist:\n{_listing(holes)}\n"
        f"Give a name as listed, or an id such as id:{holes[0]['id']}."
    )


def _within(project: str | None) -> str:
    return "" if project is None else f" in the project {project!r}"


def _listing(holes: list[dict[str, Any]]) -> str:
    lines = []
    for hole in holes[:_LISTED]:
        facts = [f"project {hole['project']!r}"]
        if hole["lon"] is not None:
            facts.append(f"lon {hole['lon']:.5f}, lat {hole['lat']:.5f}")
        if hole["depth_m"] is not None:
            facts.append(f"{hole['depth_m']:g} m deep")
        lines.append(f"  id:{hole['id']}  {hole['name']}  ({', '.join(facts)})")
    if len(holes) > _LISTED:
        lines.append(f"  and {len(holes) - _LISTED:,} more")
    return "\n".join(lines)
