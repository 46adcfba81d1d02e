"""Regions: storing them, finding one by name, and limiting a query to it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd
import shapely
from psycopg import sql

from geodb.analysis.names import find_name
from geodb.analysis.ranges import GivenRange, depth_range
from geodb.db.models.ground import SOIL_GROUPS
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.text import fold, tr


@dataclass(frozen=True)
class Region:
    """A row of the table ``region``. Its conditions go into the WHERE clause of any query."""

    id: int
    name: str
    formations: list[str] | None
    soil_group: str | None
    top_m: float | None
    base_m: float | None
    is_narrowed: bool
    is_approximate: bool
    geom: shapely.MultiPolygon = field(repr=False)
    borehole_ids: list[int] = field(repr=False, compare=False)

    @property
    def narrowing(self) -> str:
        """In words, the part of the ground inside the outline; empty when it is all of it."""
        parts = [tr(self.soil_group)] if self.soil_group else []
        if self.formations:
            parts.append(tr("formation {}", tr(" or ").join(self.formations)))
        if self.base_m is not None:
            parts.append(tr("{:g} to {:g} m deep", self.top_m or 0, self.base_m))
        elif self.top_m is not None:
            parts.append(tr("below {:g} m", self.top_m))
        return tr("list|, ").join(parts)

    def holds_borehole(self, alias: str) -> sql.Composed:
        """True for a row of ``alias`` whose ``borehole_id`` is in the region."""
        # A list reaches the index beneath any view. A join does not, if the view has many tables.
        return sql.SQL("{} = ANY ({}::bigint[])").format(
            sql.Identifier(alias, "borehole_id"), self.borehole_ids
        )

    def holds_sample(self, alias: str) -> sql.Composed:
        """True for a row of ``alias`` whose ``sample_id`` is in the region."""
        return sql.SQL("{} IN (SELECT sample_id FROM sample_region WHERE region = {})").format(
            sql.Identifier(alias, "sample_id"), self._name()
        )

    def holds_depth(self, alias: str, depth: sql.Composable | None = None) -> sql.Composed:
        """True for a row of ``alias`` whose hole is in the region at ``depth`` (its depth_m)."""
        if not self.is_narrowed:
            return self.holds_borehole(alias)
        return sql.SQL(
            "({is_held} AND EXISTS (SELECT FROM region_interval held WHERE held.region = {name}"
            " AND held.borehole_id = {hole} AND {depth} >= held.top_m AND {depth} < held.base_m))"
        ).format(
            is_held=self.holds_borehole(alias),
            name=self._name(),
            hole=sql.Identifier(alias, "borehole_id"),
            depth=depth or sql.Identifier(alias, "depth_m"),
        )

    def _name(self) -> sql.Composed:
        # Not a literal: a % in the name would be read as a parameter of the caller's query.
        return sql.SQL("(SELECT name FROM region WHERE id = {})").format(self.id)


def find_region(session: Session, name: str) -> Region:
    """The region of this name, in any case and with any word separators."""
    (row,) = session.rows(
        "SELECT id, name, formations, soil_group, top_m, base_m, is_narrowed, is_approximate,"
        " ST_AsBinary(geom) AS geom,"
        " array(SELECT borehole_id FROM borehole_region WHERE region = r.name) AS borehole_ids"
        " FROM region r WHERE name = %s",
        [find_name(session, "region", name)],
    )
    return Region(**row | {"geom": shapely.from_wkb(row["geom"])})


_SAVE = """
INSERT INTO region (name, formations, soil_group, top_m, base_m, is_approximate, source, geom)
VALUES (%s, %s, %s, %s, %s, %s, %s, ST_GeomFromWKB(%s, 4326))
"""
_LIST = """
SELECT r.name AS region, n.real_borehole_count, n.synthetic_borehole_count, r.formations,
       r.soil_group, r.top_m, r.base_m, r.is_approximate, r.source, r.geom
FROM region r
CROSS JOIN LATERAL (
    SELECT count(*) FILTER (WHERE NOT is_synthetic) AS real_borehole_count,
           count(*) FILTER (WHERE is_synthetic) AS synthetic_borehole_count
    FROM borehole_region WHERE region = r.name) n
WHERE %(names)s::text[] IS NULL OR r.name = ANY (%(names)s)
ORDER BY r.name
"""


def save_regions(
    session: Session,
    outlines: Mapping[str, shapely.MultiPolygon],
    *,
    formations: Sequence[str] = (),
    soil_group: str | None = None,
    depth_m: GivenRange | None = None,
    is_approximate: bool = False,
    source: str | None = None,
    replace: bool = False,
) -> list[str]:
    """Store every outline under its name, or none of them, and return the names."""
    names = _names(list(outlines))
    narrowing = (_formations(formations), _soil_group(soil_group), *_depths(depth_m))
    with session.transaction(write=True) as connection:
        connection.execute("LOCK region IN SHARE ROW EXCLUSIVE MODE")
        stored = {
            fold(name, loose=True): name
            for (name,) in connection.execute("SELECT name FROM region")
        }
        for name, outline in zip(names, outlines.values(), strict=True):
            if (old := stored.get(fold(name, loose=True))) is not None:
                if not replace:
                    raise GeodbError(f"there is already a region {old!r}. Add --replace.")
                connection.execute("DELETE FROM region WHERE name = %s", [old])
            connection.execute(_SAVE, [name, *narrowing, is_approximate, source, outline.wkb])
    return names


def list_regions(session: Session, names: list[str] | None = None) -> pd.DataFrame:
    """The regions, or only those named, with their outlines and how many holes they hold."""
    return session.query(_LIST, {"names": names})


def remove_region(session: Session, name: str) -> str:
    """Delete a region, leaving its boreholes, and return its stored name."""
    region = find_region(session, name)
    session.execute("DELETE FROM region WHERE id = %s", [region.id])
    return region.name


def _names(given: list[str]) -> list[str]:
    names = [" ".join(name.split()) for name in given]
    seen: dict[str, str] = {}
    for name in names:
        if not fold(name, loose=True) or len(name) > 200 or not name.isprintable():
            raise UsageError(f"{name[:40]!r} cannot name a region. Use 1 to 200 characters.")
        if fold(name, loose=True) in seen:
            raise GeodbError(
                f"{seen[fold(name, loose=True)]!r} and {name!r} are too alike. Rename one."
            )
        seen[fold(name, loose=True)] = name
    return names


def _formations(words: Sequence[str]) -> list[str] | None:
    if not all(word.strip() for word in words):
        raise UsageError("a formation cannot be blank.")
    return [word.strip() for word in words] or None


def _soil_group(name: str | None) -> str | None:
    if name is not None and name.lower() not in SOIL_GROUPS:
        raise UsageError(f"{name!r} is not a soil group. Use one of {', '.join(SOIL_GROUPS)}.")
    return name and name.lower()


def _depths(given: GivenRange | None) -> tuple[float | None, float | None]:
    top_m, base_m = (0, math.inf) if given is None else depth_range(given)
    is_bounded = math.isfinite(base_m)
    return top_m if top_m or is_bounded else None, base_m if is_bounded else None
