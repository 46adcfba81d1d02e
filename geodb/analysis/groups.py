"""Selecting boreholes by region and project, the same way for every map, figure and export."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from psycopg import sql

from geodb.analysis.names import find_name, listing, match_name, stored_names
from geodb.analysis.regions import Region, find_region
from geodb.db.session import Session
from geodb.errors import GeodbError


@dataclass(frozen=True)
class Group:
    """The holes of some projects (or of all) in a region (or anywhere).

    Its conditions go into the WHERE clause of any query, on the row alias ``x``.
    """

    names: tuple[str, ...]
    region: Region | None = None
    project_ids: tuple[int, ...] = ()
    #: Said to the user when the name could have meant something else.
    note: str | None = None

    @property
    def name(self) -> str:
        """What to call the holes in a title or a message."""
        return " and ".join(self.names) or "the database"

    def holds_borehole(self, alias: str = "x") -> sql.Composable:
        """True for a row whose ``borehole_id`` is in the group."""
        return self._and_project(self.region.holds_borehole(alias) if self.region else None, alias)

    def holds_sample(self) -> sql.Composable:
        """True for a row whose ``sample_id`` is in the group."""
        if self.region and self.region.is_narrowed:
            return sql.SQL(" AND ").join([self.holds_borehole(), self.region.holds_sample("x")])
        return self.holds_borehole()

    def holds_depth(self, depth: sql.Composable | None = None) -> sql.Composable:
        """True for a row whose hole is in the group at ``depth``, by default its ``depth_m``."""
        return self._and_project(self.region.holds_depth("x", depth) if self.region else None)

    def _and_project(self, in_region: sql.Composable | None, alias: str = "x") -> sql.Composable:
        conditions = [in_region] if in_region else []
        if self.project_ids:
            query = sql.SQL("{}.borehole_id IN (SELECT id FROM borehole WHERE project_id IN ({}))")
            ids = sql.SQL(", ").join(map(sql.Literal, self.project_ids))
            conditions.append(query.format(sql.Identifier(alias), ids))
        return sql.SQL(" AND ").join(conditions or [sql.SQL("true")])


def select_holes(
    session: Session, *, region: str | None = None, project: str | Sequence[str] | None = None
) -> Group:
    """The holes that the options ``region`` and ``project`` leave; with neither, all."""
    outline = None if region is None else find_region(session, region)
    asked = [project] if isinstance(project, str) else project or []
    names = [find_name(session, "project", name) for name in asked]
    ids = session.rows("SELECT id FROM project WHERE name = ANY (%s)", [names]) if names else []
    return Group(
        (outline.name, *names) if outline else tuple(names),
        outline,
        tuple(row["id"] for row in ids),
    )


def find_group(session: Session, name: str) -> Group:
    """The region or project of this name. ``region:`` or ``project:`` in front says which.

    Where both exist the region is meant, unless it holds no borehole.
    """
    kind, _, rest = name.partition(":")
    if kind == "region" and rest:
        return select_holes(session, region=rest.strip())
    if kind == "project" and rest:
        return select_holes(session, project=rest.strip())
    region, project = match_name(session, "region", name), match_name(session, "project", name)
    if region and project:
        if not session.rows("SELECT 1 FROM borehole_region WHERE region = %s LIMIT 1", [region]):
            return select_holes(session, project=project)
        note = f"{region} is the region; write project:{project} for the project."
        return replace(select_holes(session, region=region), note=note)
    if region:
        return select_holes(session, region=region)
    if project:
        return select_holes(session, project=project)
    raise GeodbError(
        f"there is no region or project named {name!r}. "
        f"Regions: {listing(stored_names(session, 'region'), near=name)}. "
        f"Projects: {listing(stored_names(session, 'project'), near=name)}. "
        "Add a region with: geodb region add"
    )
