"""All that the log sheet of one borehole shows."""

from dataclasses import dataclass

from geodb.catalog import Row
from geodb.db.session import Session

_HOLE = """
    SELECT s.*, b.original_x, b.original_y, b.original_crs, p.title, p.credit, m.end_m
    FROM borehole_summary s
    JOIN borehole b ON b.id = s.borehole_id
    JOIN project p ON p.id = b.project_id
    LEFT JOIN ground_model m USING (borehole_id)
    WHERE s.borehole_id = %(id)s"""
_PARTS = {
    "strata": "SELECT * FROM strata WHERE borehole_id = %(id)s ORDER BY top_m, base_m, stratum_id",
    "spts": "SELECT * FROM spt_profile WHERE borehole_id = %(id)s ORDER BY depth_m",
    "samples": "SELECT * FROM sample_properties WHERE borehole_id = %(id)s ORDER BY depth_m",
    "water": """
        SELECT w.*, r.kind, r.is_design_level FROM water_level w
        JOIN water_readings r ON r.water_level_id = w.id AND r.borehole_id = w.borehole_id
        WHERE w.borehole_id = %(id)s AND r.is_possible ORDER BY w.measured_on, w.id""",
    "stresses": "SELECT * FROM stress_profile WHERE borehole_id = %(id)s ORDER BY depth_m",
    "oedometers": "SELECT * FROM consolidation_results WHERE borehole_id = %(id)s ORDER BY depth_m",
    "permeabilities": """
        SELECT k_m_s, is_field, coalesce(top_m, base_m) AS top_m, base_m,
               coalesce((top_m + base_m) / 2, top_m, base_m) AS depth_m
        FROM permeability_results WHERE borehole_id = %(id)s ORDER BY depth_m""",
    "strengths": """
        SELECT * FROM strength_results WHERE borehole_id = %(id)s ORDER BY depth_m, result_id""",
    "velocities": "SELECT * FROM velocity_profile WHERE borehole_id = %(id)s ORDER BY top_m",
    "vs30": "SELECT * FROM velocity_summary WHERE borehole_id = %(id)s AND vs30_m_s > 0",
    "estimates": """
        SELECT * FROM ground_profile
        WHERE borehole_id = %(id)s AND 'estimated' IN (k_basis, phi_basis) AND %(estimates)s
        ORDER BY top_m""",
    "liquefaction": """
        SELECT * FROM liquefaction_profile
        WHERE borehole_id = %(id)s AND scenario = %(scenario)s ORDER BY depth_m""",
}
_SUMMARY = """
    SELECT l.*, s.level, s.zone, s.energy_ratio_pct,
           %(estimates)s AND l.estimated_pl IS NOT NULL AS has_estimate
    FROM liquefaction_summary l JOIN scenario s ON s.id = l.scenario_id
    WHERE l.borehole_id = %(id)s AND l.scenario = %(scenario)s"""


@dataclass(frozen=True)
class BoreholeLog:
    """Rows of the views for one hole, each list in order of depth."""

    hole: Row
    assessment: Row | None
    strata: list[Row]
    spts: list[Row]
    samples: list[Row]
    water: list[Row]
    stresses: list[Row]
    oedometers: list[Row]
    permeabilities: list[Row]
    strengths: list[Row]
    velocities: list[Row]
    vs30: list[Row]
    liquefaction: list[Row]
    estimates: list[Row]

    @property
    def end_m(self) -> float:
        """The depth that the sheet must reach to show everything."""
        tests = (*self.oedometers, *self.permeabilities, *self.strengths, *self.water)
        tests += tuple(self.velocities)
        depths = [self.hole["end_m"], *(row.get(k) for row in tests for k in ("depth_m", "base_m"))]
        return float(max([0, *(depth for depth in depths if depth is not None)]))

    @property
    def design_reading(self) -> Row | None:
        """The reading that gave the design water level."""
        same = [row for row in self.water if row["is_design_level"]]
        return max(same, key=lambda row: row["stage"] == "after", default=None)


def borehole_log(
    session: Session, borehole_id: int, scenario: str | None, measured_only: bool = False
) -> BoreholeLog:
    """Read one hole, with its liquefaction results in the scenario of exactly this name."""
    keys = {"id": borehole_id, "scenario": scenario, "estimates": not measured_only}
    (hole,) = session.rows(_HOLE, keys)
    parts = {name: session.rows(query, keys) for name, query in _PARTS.items()}
    return BoreholeLog(hole, next(iter(session.rows(_SUMMARY, keys)), None), **parts)
