"""Design values, pooled per soil unit."""

import re

from psycopg import sql

from geodb.analysis.groups import Group
from geodb.db.session import Session
from geodb.errors import UsageError

_SOIL = (
    "concat_ws(' ', CASE WHEN s.is_old_deposit AND s.material <> '' THEN 'old' END,"
    " CASE WHEN s.material <> s.soil_group THEN s.soil_group END, coalesce(s.material, 'unknown'))"
)
#: What makes strata one unit: the words of a row ``s`` that go before its soil.
POOLS = {
    "formation": "btrim(s.formation)",
    "soil": "NULL",
    "name": "btrim(s.soil_name)",
    "stratum": "concat(h.borehole, ', ', s.top_m, '–', s.base_m, ' m')",
}
_POOLED = """
WITH found AS (
    SELECT h.is_synthetic, CASE WHEN {is_apart} THEN ARRAY[h.borehole_id, s.top_m] END AS place,
           nullif({name}, '')::text AS unit_name, {soil} AS soil, x.*
    FROM (SELECT * FROM borehole_header x WHERE {holes}) h,
    LATERAL (SELECT h.borehole_id, * FROM parameter_values(h.borehole_id)) x,
    LATERAL (SELECT s.formation, s.soil_name, s.top_m, s.base_m, l.is_old_deposit, l.material,
                    l.soil_group
             FROM layer_at(h.borehole_id, x.depth_m) l, stratum s WHERE s.id = l.stratum_id) s
    WHERE {depths}),
unit AS (
    SELECT DISTINCT ON (is_synthetic, place, unit_name, soil, quantity)
           is_synthetic, place, unit_name, soil, quantity, precedence, array_agg(value) AS vals,
           array_agg(weight) AS weights, array_agg(low) AS lows, array_agg(high) AS highs,
           weakest_basis(array_agg(basis)) AS basis, count(DISTINCT borehole_id) AS borehole_count,
           sum(sum(weight) FILTER (WHERE quantity = 'unit_weight_kn_m3' AND precedence > 2))
               OVER (PARTITION BY is_synthetic, place, unit_name, soil) AS thickness_m
    FROM found GROUP BY 1, 2, 3, 4, 5, 6 ORDER BY 1, 2, 3, 4, 5, 6)
SELECT dense_rank() OVER units AS unit_number, u.unit_name, u.soil, u.thickness_m, u.quantity,
       t.count, u.borehole_count, t.mean, CASE WHEN k.scale <> 'logarithmic' THEN t.sd END AS sd,
       CASE WHEN k.scale = 'logarithmic' THEN t.sd END AS log_sd, t.minimum, t.maximum,
       t.cautious_low, t.cautious_high, t.local_low, t.local_high, u.basis,
       CASE WHEN t.count IN (1, 2) THEN 'too few tests, so a typical scatter is taken'
            WHEN coalesce(t.cautious_low, t.cautious_high) IS NULL
                THEN 'no tests, so no cautious value'
       END AS reason, u.is_synthetic
FROM unit u JOIN parameter_kinds() k USING (quantity),
     parameter_statistics(scale, adverse, scatter, vals, weights, lows, highs, precedence <= 2) t
WHERE precedence <= {precedence}
WINDOW units AS (ORDER BY is_synthetic, place, thickness_m DESC NULLS LAST, unit_name, soil)
ORDER BY unit_number, k.ordinal"""
COMMENTS = {
    "unit_name": "The formation or logged name that the unit's strata share, or its one stratum.",
    "soil": "The soil of the unit.",
    "thickness_m": "Logged length of the unit in all holes, m.",
    "quantity": "The parameter. Its name ends in the unit of the row's values.",
    "count": "Number of SPTs or samples; 0 for an estimate.",
    "borehole_count": "Number of holes that give the values.",
    "mean": "Mean; geometric for cv and k. N counts as at most 50.",
    "sd": "Standard deviation.",
    "log_sd": "Standard deviation of log10 of the values.",
    "cautious_low": "The unit's mean is higher, with 95% confidence (EN 1997-1, 2.4.5.2): mean − "
    "t s / √n, on logarithms for su, pc, cv and k. For an estimate, from its known error.",
    "cautious_high": "The unit's mean is lower, with 95% confidence.",
    "local_low": "The 5% fractile, for a failure that one weak spot governs.",
    "local_high": "The 95% fractile.",
    "basis": "measured, derived, reported, estimated or assumed: the weakest among the values.",
}


def pooled_query(
    group: Group, by: str = "formation", measured_only: bool = False, hole: int | None = None
) -> sql.Composed:
    """A row per soil unit and parameter, with real and synthetic holes apart."""
    if by not in POOLS:
        raise UsageError(f"cannot pool by {by!r}: use {', '.join(POOLS)}.")
    return sql.SQL(_POOLED).format(
        is_apart=by == "stratum",
        name=sql.SQL(POOLS[by]),
        soil=sql.SQL(_SOIL),
        holes=_holes(group, hole),
        depths=group.holds_depth(),
        precedence=3 if measured_only else 9,
    )


def strata_query(
    session: Session, group: Group, measured_only: bool = False, hole: int | None = None
) -> tuple[sql.Composed, dict[str, str]]:
    """The group's rows of ``layer_parameters``, and the comment of each column."""
    found = session.rows(
        "SELECT column_name, comment FROM catalogue"
        " WHERE name = 'layer_parameters' AND position > 0 ORDER BY position"
    )
    comments = {row["column_name"]: row["comment"] for row in found}

    def column(name: str) -> sql.Composable:
        stem = re.match(r"(\w+?)_(mean|cautious|basis)", name)
        if not (stem and measured_only):
            return sql.Identifier(name)
        blanked = sql.SQL("CASE WHEN {0} > 0 OR {1} = 'reported' THEN {2} END AS {2}")
        return blanked.format(*map(sql.Identifier, (f"{stem[1]}_count", f"{stem[1]}_basis", name)))

    query = sql.SQL(
        "SELECT {} FROM layer_parameters x WHERE {} AND {}"
        " ORDER BY project, borehole, borehole_id, top_m"
    )
    middle = group.holds_depth(sql.SQL("(x.top_m + x.base_m) / 2"))
    columns = sql.SQL(", ").join(map(column, comments))
    return query.format(columns, _holes(group, hole), middle), comments


def _holes(group: Group, hole: int | None) -> sql.Composable:
    return group.holds_borehole() if hole is None else sql.SQL("x.borehole_id = {}").format(hole)
