"""Turning a view's name or a query, and the filters asked for, into one statement."""

import re
from dataclasses import dataclass, field

import shapely
from psycopg import sql

from geodb.analysis.groups import select_holes
from geodb.analysis.regions import Region
from geodb.db.session import Session
from geodb.errors import GeodbError, UsageError
from geodb.export.printing import distinct_names
from geodb.export.rows import describe, split_statements
from geodb.text import did_you_mean

_NAME = re.compile(r'(?:(?:\w+|"[^"]+")\.)?(?:[\w-]+|"[^"]+")')
_ESTIMATES = re.compile(r"estimated_(pl|log_dc_sd|k[hv]_m_s|share_pct)|pl_(low|high)")
_ORDER = ("scenario", "borehole_id", "top_m", "depth_m")
_RELATION = """
SELECT oid::regclass::text AS identity, relname AS name,
       pg_get_viewdef(oid) ~ '\n  ORDER BY ' AS is_ordered,
       (SELECT json_object_agg(attname, col_description(attrelid, attnum))
        FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0) AS comments
FROM pg_class c WHERE oid = to_regclass(%s)
"""


@dataclass(frozen=True)
class Filters:
    """Which rows to keep. The polygon is on WGS 84."""

    project: str | None = None
    region: Region | None = None
    polygon: shapely.Geometry | None = None
    scenario: str | None = None
    measured_only: bool = False


@dataclass
class Selection:
    """A statement to export. ``name`` and ``comments`` are a view's; a query has none."""

    statement: str
    name: str | None = None
    comments: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def select(session: Session, source: str, filters: Filters, *, wants_geometry: bool) -> Selection:
    """Build the statement. With ``wants_geometry``, rows that have none get their hole's."""
    selection, may_sort = _source(session, source)
    with session.transaction() as connection:
        columns = describe(connection, selection.statement)
    if not columns:
        raise UsageError("the statement returns no columns. Export a view or a SELECT.")
    names = distinct_names(columns)
    kinds = {name: column.kind for name, column in zip(names, columns, strict=True)}
    outputs: list[sql.Composable] = [sql.Identifier("q", name) for name in names]
    if filters.measured_only:
        outputs = _measured(names)
    if wants_geometry and "borehole_id" in kinds and "geometry" not in kinds.values():
        outputs.append(sql.SQL("(SELECT geom FROM borehole WHERE id = q.borehole_id) AS geom"))
    conditions = _conditions(session, kinds, filters, selection.notes)
    order = [name for name in _ORDER if name in kinds and may_sort and "borehole_id" in kinds]
    if not (conditions or order or filters.measured_only) and len(outputs) == len(names):
        return selection
    rows = sql.SQL("({}\n) q ({})").format(
        sql.SQL(selection.statement), sql.SQL(", ").join(map(sql.Identifier, names))
    )
    if not may_sort:
        # A filter may be planned as a join, which would lose the analyst's own order.
        rows = sql.SQL("(SELECT *, row_number() OVER () AS geodb_order FROM {}) q").format(rows)
        order = ["geodb_order"]
    statement = sql.SQL("SELECT {} FROM {}").format(sql.SQL(", ").join(outputs), rows)
    if conditions:
        statement += sql.SQL(" WHERE ") + sql.SQL(" AND ").join(conditions)
    if order:
        keys = (sql.Identifier("q", name) for name in order)
        statement += sql.SQL(" ORDER BY ") + sql.SQL(", ").join(keys)
    selection.statement = statement.as_string(session.connection)
    return selection


def _measured(names: list[str]) -> list[sql.Composable]:
    """The columns that are not estimates, with k and φ′ blank where their basis says they are."""
    outputs: list[sql.Composable] = []
    for name in names:
        column, basis = sql.Identifier("q", name), f"{name.partition('_')[0]}_basis"
        if basis in names and basis in ("k_basis", "phi_basis"):
            blanked = sql.SQL("CASE WHEN {}::text IS DISTINCT FROM 'estimated' THEN {} END AS {}")
            outputs.append(blanked.format(sql.Identifier("q", basis), column, sql.Identifier(name)))
        elif not _ESTIMATES.fullmatch(name):
            outputs.append(column)
    return outputs


def _source(session: Session, source: str) -> tuple[Selection, bool]:
    """The plain statement, and whether it leaves the order of its rows open."""
    if not _NAME.fullmatch(source.strip()):
        statements = split_statements(source)
        if len(statements) != 1:
            raise UsageError("an export takes one view or one query.")
        return Selection(statements[0]), False
    for row in session.rows(_RELATION, [source.strip()]):
        comments = {name: text for name, text in (row["comments"] or {}).items() if text}
        selection = Selection(f"SELECT * FROM {row['identity']}", row["name"], comments)
        return selection, not row["is_ordered"]
    found = session.rows("SELECT viewname FROM pg_views WHERE schemaname = 'geodb' ORDER BY 1")
    views = [row["viewname"] for row in found]
    hint = did_you_mean(source, views, f"The views: {', '.join(views)}.", most=3)
    raise GeodbError(f"there is no view or table named {source}. {hint}")


def _conditions(
    session: Session, kinds: dict[str, str], filters: Filters, notes: list[str]
) -> list[sql.Composable]:
    conditions: list[sql.Composable] = []
    if filters.project is not None:
        conditions.append(_in_project(session, kinds, filters.project))
    if filters.scenario is not None:
        if "scenario" not in kinds:
            raise UsageError("to filter by scenario, select the column scenario.")
        conditions.append(sql.SQL("q.scenario = {}").format(filters.scenario))
    if filters.measured_only and "dc_basis" in kinds:
        conditions.append(sql.SQL("q.dc_basis::text IS DISTINCT FROM 'estimated'"))
    elif "estimate_method" in kinds:
        notes.append("Rows whose dc_basis is 'estimated' come from the log, not from a sample.")
    if filters.polygon is not None:
        conditions.append(_inside(kinds, filters.polygon))
    if filters.region is not None:
        conditions.append(_in_region(kinds, filters.region, notes))
    return conditions


def _in_project(session: Session, kinds: dict[str, str], project: str) -> sql.Composable:
    """Test the row's own project, as it may have no hole, or else its hole's."""
    if "project" in kinds:
        return sql.SQL("q.project = {}").format(project)
    if "project_id" in kinds:
        return sql.SQL("q.project_id = (SELECT id FROM project WHERE name = {})").format(project)
    if "borehole_id" in kinds:
        return select_holes(session, project=project).holds_borehole("q")
    raise UsageError("to filter by project, select the column project or borehole_id.")


def _inside(kinds: dict[str, str], polygon: shapely.Geometry) -> sql.Composable:
    """Test the row's own geometry, or else its hole's."""
    outline = sql.SQL("ST_SetSRID({}::geometry, 4326)").format(polygon.wkb_hex)
    if geometry := next((name for name, kind in kinds.items() if kind == "geometry"), None):
        test = sql.SQL("ST_Intersects(ST_Transform({}::geometry, 4326), {})")
        return test.format(sql.Identifier("q", geometry), outline)
    if "borehole_id" in kinds:
        test = sql.SQL("q.borehole_id IN (SELECT id FROM borehole WHERE ST_Intersects(geom, {}))")
        return test.format(outline)
    raise UsageError("to filter by place, select the column borehole_id or a geometry.")


def _in_region(kinds: dict[str, str], region: Region, notes: list[str]) -> sql.Composable:
    """A narrowed region keeps samples, tests and the layers whose middle it holds."""
    if "borehole_id" not in kinds and "sample_id" not in kinds:
        if region.is_narrowed:
            raise UsageError(
                f"{region.name} is only part of the ground ({region.narrowing}). To filter by it, "
                "select the column borehole_id or sample_id."
            )
        return _inside(kinds, region.geom)
    if "borehole_id" not in kinds:
        return region.holds_sample("q")
    # Beside these, depth_m is a test's depth; in borehole_summary it is the drilled length.
    if "depth_m" in kinds and kinds.keys() & {"top_m", "spt_id", "sample_id", "n_value", "fl"}:
        condition = region.holds_depth("q")
    elif "top_m" in kinds:
        middle = "(q.top_m + coalesce(q.base_m, q.top_m)) / 2" if "base_m" in kinds else "q.top_m"
        condition = region.holds_depth("q", sql.SQL(middle))
    else:
        condition = region.holds_borehole("q")
        if region.is_narrowed and "sample_id" not in kinds:
            notes.append(
                f"The rows describe whole boreholes, not only {region.name} ({region.narrowing})."
            )
    if region.is_narrowed and "sample_id" in kinds:
        either = sql.SQL("({} OR (q.sample_id IS NULL AND {}))")
        return either.format(region.holds_sample("q"), condition)
    return condition
