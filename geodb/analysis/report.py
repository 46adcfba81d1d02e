"""The counts and statistics of a report, with real and synthetic holes apart."""

from dataclasses import dataclass

import pandas as pd
from psycopg import sql

from geodb.analysis.groups import Group
from geodb.analysis.lookup import find_borehole
from geodb.analysis.parameters import pooled_query
from geodb.catalog import Row
from geodb.db.session import Session
from geodb.errors import GeodbError

_HOLES = """
    SELECT x.borehole_id, x.borehole, x.project, x.is_synthetic, x.is_approximate, x.lon,
           x.depth_m, x.water_depth_m, x.is_dry, x.soft_clay_thickness_m, x.bearing_depth_m,
           x.bedrock_depth_m, x.spt_count, x.sample_count,
           l.pl, l.pl_class, l.status, l.reason, l.assumed_share_pct, l.assumed_safe_thickness_m,
           l.min_fl, l.liquefied_thickness_m, l.unsampled_gravel_share_pct,
           l.estimated_pl, l.pl_low, l.pl_high,
           CASE WHEN NOT x.is_bearing_reached THEN x.min_bearing_depth_m END AS min_bearing_depth_m
    FROM borehole_summary x
    LEFT JOIN liquefaction_summary l ON l.borehole_id = x.borehole_id AND l.scenario = %(scenario)s
    WHERE {holes} ORDER BY x.borehole_id"""
_COUNTS = (
    """SELECT count(*) AS spts,
              count(*) FILTER (WHERE energy_ratio_pct IS NULL) AS spts_without_energy
       FROM spt_profile x WHERE {depths}""",
    """SELECT count(*) AS samples, count(dc_mm) AS graded, count(k_m_s) AS estimated,
              count(*) FILTER (WHERE dc_basis = 'extrapolated') AS extrapolated,
              count(*) FILTER (WHERE k_basis = 'assumed') AS assumed_voids,
              count(*) FILTER (WHERE is_k_out_of_range) AS out_of_range,
              count(*) FILTER (WHERE is_implausible) AS implausible
       FROM sample_properties x WHERE {samples}""",
    "SELECT count(*) AS oedometers FROM consolidation_results x WHERE {samples}",
    """SELECT count(fl) AS fls, count(fl) FILTER (WHERE is_soil_assumed) AS assumed_fls,
              count(fl) FILTER (WHERE stress_basis = 'assumed') AS assumed_stresses
       FROM liquefaction_profile x WHERE scenario = %(scenario)s AND {holes}""",
)
_ESTIMATED = """
    SELECT round(coalesce(sum(thickness_m), 0))::int AS soil_m,
           round(coalesce(sum(thickness_m) FILTER (WHERE dc_basis = 'estimated'), 0))::int
               AS estimated_m,
           round(coalesce(sum(thickness_m) FILTER (WHERE estimate_method ~ 'calibrated'), 0))::int
               AS calibrated_m
    FROM (SELECT *, (top_m + base_m) / 2 AS depth_m FROM ground_profile) x
    WHERE dc_mm > 0 AND {depths}"""
_SOILS = """
    SELECT soil_group, sum(thickness_m) AS thickness_m FROM strata x
    WHERE {holes} AND is_synthetic = %(synthetic)s
    GROUP BY 1 HAVING sum(thickness_m) > 0 ORDER BY 2 DESC"""
# A fault that belongs to no hole counts when its file gave one of the holes.
_FINDINGS = """
    SELECT severity, code, borehole, file, location, message FROM findings x
    WHERE {holes} OR x.borehole_id IS NULL AND x.source_file_id IN (
        SELECT source_file_id FROM (
            SELECT borehole_id, source_file_id FROM borehole_record
            UNION SELECT borehole_id, source_file_id FROM specimen) x
        WHERE {holes})
    ORDER BY array_position(ARRAY['error', 'warning', 'info'], severity), code, file, finding_id"""


@dataclass(frozen=True)
class Part:
    """The real holes of a report, or its synthetic ones."""

    is_synthetic: bool
    holes: pd.DataFrame
    counts: dict[str, int]
    soils: list[Row]


@dataclass(frozen=True)
class Survey:
    """What a report says in words and tables. The real part, if there is one, comes first."""

    group: Group
    scenario: Row | None
    parts: list[Part]
    typical_soils: list[Row]
    findings: pd.DataFrame
    refused_files: int
    credits: list[str]
    measured_only: bool
    has_stale_calibration: bool
    parameters: pd.DataFrame

    def telling_holes(self) -> dict[int, str]:
        """Up to three holes whose logs are worth showing, each with the reason."""
        holes = self.parts[0].holes
        holes = holes[holes["depth_m"] > 0].set_index("borehole_id")
        if (holes["spt_count"] > 0).any():
            holes = holes[holes["spt_count"] > 0]
        reasons = {
            "pl": "highest P_L",
            "soft_clay_thickness_m": "thickest soft clay",
            "sample_count": "most samples",
        }
        chosen: dict[int, str] = {}
        for column, reason in reasons.items():
            if (holes[column] > 0).any():
                chosen.setdefault(int(holes[column].idxmax()), reason)
        if not chosen and len(holes):
            chosen[int(holes["depth_m"].idxmax())] = "deepest"
        return chosen


def find_member(session: Session, found: Survey, borehole: str | int) -> int:
    """The id of a hole. A name that only one of the report's holes has means that hole."""
    holes = pd.concat(part.holes for part in found.parts)
    named = holes.loc[holes["borehole"] == borehole, "borehole_id"]
    return int(named.iloc[0]) if len(named) == 1 else find_borehole(session, borehole)


def survey(
    session: Session, group: Group, scenario: str | None, measured_only: bool = False
) -> Survey:
    """Gather the figures of a region or project, in the scenario of exactly this name."""

    def within(query: str) -> sql.Composed:
        return sql.SQL(query).format(
            holes=group.holds_borehole(), depths=group.holds_depth(), samples=group.holds_sample()
        )

    holes = session.query(within(_HOLES), {"scenario": scenario})
    if holes.empty:
        raise GeodbError(f"no borehole lies in {group.name}, so there is nothing to report.")
    parts = []
    for is_synthetic, same in holes.groupby("is_synthetic"):
        keys = {"scenario": scenario, "synthetic": bool(is_synthetic)}
        counts: dict[str, int] = {}
        for query in _COUNTS if measured_only else (*_COUNTS, _ESTIMATED):
            counts |= session.rows(within(query + " AND is_synthetic = %(synthetic)s"), keys)[0]
        parts.append(Part(bool(is_synthetic), same, counts, session.rows(within(_SOILS), keys)))
    credits = session.rows(
        "SELECT DISTINCT credit FROM project WHERE name = ANY (%s) AND credit <> '' ORDER BY 1",
        [holes["project"].unique().tolist()],
    )
    refused = session.rows("SELECT count(*) FROM findings WHERE code = 'file_refused'")
    return Survey(
        group,
        next(iter(session.rows("SELECT * FROM scenario WHERE name = %s", [scenario])), None),
        parts,
        session.rows("SELECT * FROM typical_soil ORDER BY source, soil_group, fines_pct"),
        session.query(within(_FINDINGS)),
        refused[0]["count"],
        [row["credit"] for row in credits],
        measured_only,
        any(part.counts.get("calibrated_m") for part in parts)
        and bool(session.rows("SELECT 1 FROM calibrations WHERE is_stale")),
        session.query(pooled_query(group, measured_only=measured_only)),
    )
