"""Design values, pooled per soil unit."""

from psycopg import sql

from geodb.analysis.groups import Group
from geodb.errors import UsageError

_SOIL = (
    "concat_ws(' ', CASE WHEN s.is_old_deposit THEN 'old' END,"
    " CASE WHEN s.material <> s.soil_group THEN s.soil_group END, coalesce(s.material, 'soil unknown'))"
)
#: What makes strata one unit: the words of a row ``s`` that go before its soil.
POOLS = {"formation": "btrim(s.formation)", "soil": "NULL", "name": "btrim(s.soil_name)"}
_POOLED = """
WITH found AS (
    SELECT h.is_synthetic, nullif({name}, '')::text AS unit_name, {soil} AS soil, x.*
    FROM (SELECT * FROM borehole_header x WHERE {holes}) h,
    LATERAL (SELECT h.borehole_id, * FROM parameter_values(h.borehole_id)) x,
    LATERAL (SELECT s.formation, s.soil_name, l.is_old_deposit, l.material, l.soil_group
             FROM layer_at(h.borehole_id, x.depth_m) l, stratum s WHERE s.id = l.stratum_id) s
    WHERE {depths}),
unit AS (
    SELECT DISTINCT ON (is_synthetic, unit_name, soil, quantity)
           is_synthetic, unit_name, soil, quantity, precedence, array_agg(value) AS vals,
           array_agg(weight) AS weights, array_agg(low) AS lows, array_agg(high) AS highs,
           weakest_basis(array_agg(basis)) AS basis, count(DISTINCT borehole_id) AS borehole_count,
           sum(sum(weight) FILTER (WHERE quantity = 'unit_weight_kn_m3' AND precedence > 2))
               OVER (PARTITION BY is_synthetic, unit_name, soil) AS thickness_m
    FROM found GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 2, 3, 4, 5)
SELECT u.unit_name, u.soil, u.thickness_m, u.quantity, t.count, u.borehole_count, t.mean,
       CASE WHEN k.scale <> 'logarithmic' THEN t.sd END AS sd,
       CASE WHEN k.scale = 'logarithmic' THEN t.sd END AS log_sd, t.minimum, t.maximum,
       t.cautious_low, t.cautious_high, t.local_low, t.local_high, u.basis,
       CASE WHEN t.count IN (1, 2) THEN 'too few tests for a cautious value' END AS reason,
       u.is_synthetic
FROM unit u JOIN parameter_kinds() k USING (quantity),
     parameter_statistics(k.scale, k.adverse, vals, weights, lows, highs, precedence <= 2) t
WHERE precedence <= {precedence}
ORDER BY u.is_synthetic, u.thickness_m DESC, u.unit_name, u.soil, k.ordinal"""
COMMENTS = {
    "unit_name": "The formation or the logged name that the unit's strata share.",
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
        name=sql.SQL(POOLS[by]),
        soil=sql.SQL(_SOIL),
        holes=_holes(group, hole),
        depths=group.holds_depth(),
        precedence=3 if measured_only else 9,
    )


def strata_query(group: Group, hole: int | None = None) -> sql.Composed:
    """The group's rows of ``layer_parameters``."""
    return sql.SQL(
        "SELECT * FROM layer_parameters x WHERE {} AND {} ORDER BY project, borehole, borehole_id, top_m"
    ).format(_holes(group, hole), group.holds_depth(sql.SQL("(x.top_m + x.base_m) / 2")))


def _holes(group: Group, hole: int | None) -> sql.Composable:
    return group.holds_borehole() if hole is None else sql.SQL("x.borehole_id = {}").format(hole)
