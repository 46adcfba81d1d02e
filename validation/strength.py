"""Estimated friction angles against drained and effective-stress tests."""

from collections.abc import Iterable

import pandas as pd

from geodb.api import Database
from validation.context import Context, table

ORDER = 32

_ANGLES = """
    SELECT r.project, r.borehole, r.depth_m, r.phi_deg AS measured, r.method, r.is_remoulded,
           coalesce(p.phi_deg, CASE WHEN g.phi_basis = 'derived' THEN g.phi_deg END) AS graded,
           CASE WHEN p.phi_deg IS NULL AND g.phi_basis = 'estimated' THEN g.phi_deg END AS logged,
           r.phi_deg BETWEEN g.phi_low_deg AND g.phi_high_deg AS is_held,
           coalesce(g.soil_group, p.soil_group) IN ('sand', 'gravel') AS is_coarse,
           n.dunham_phi_deg AS dunham, n.osaki_phi_deg AS osaki
    FROM strength_results r
    JOIN LATERAL (SELECT * FROM sample_properties WHERE sample_id = r.sample_id OFFSET 0) p ON true
    LEFT JOIN LATERAL (
        SELECT * FROM ground_profile
        WHERE borehole_id = r.borehole_id AND r.depth_m >= top_m AND r.depth_m < base_m
        OFFSET 0) g ON true
    LEFT JOIN LATERAL (
        SELECT * FROM spt_friction_angles
        WHERE borehole_id = r.borehole_id AND abs(depth_m - r.depth_m) <= 1
            AND g.soil_group IN ('sand', 'gravel')
        ORDER BY abs(depth_m - r.depth_m), spt_id LIMIT 1) n ON true
    WHERE r.phi_deg IS NOT NULL
    ORDER BY r.is_overconsolidated IS TRUE, r.project, r.result_id"""
_REFITTED = """
    SELECT sample_id, avg(phi_deg) AS phi FROM strength_results
    WHERE phi_basis = %s AND method LIKE 'triaxial%%' GROUP BY 1 HAVING count(*) = 1"""


def archives(context: Context) -> dict[str, Database]:
    """The archives that hold laboratory tests."""
    return {
        "Fukui": context.database("japan/fukui.zip"),
        "Great Britain": context.database("ags/great-britain.zip", crs="EPSG:27700"),
        "Northern Ireland": context.database("ags/northern-ireland.zip", crs="EPSG:29902"),
        "Hong Kong": context.database("ags/hong-kong.zip", crs="EPSG:2326"),
    }


def angles(databases: Iterable[Database]) -> pd.DataFrame:
    """A measured angle for each hole and depth, beside its estimates. Some files repeat others."""
    found = pd.concat([database.query(_ANGLES) for database in databases], ignore_index=True)
    found = found.drop_duplicates(["borehole", "depth_m", "measured"])
    return found.drop_duplicates(["project", "borehole", "depth_m", "method"])


def _row(name: str, tests: pd.DataFrame, column: str) -> list[object]:
    tests = tests.dropna(subset=column)
    error = tests.measured - tests[column].astype(float)
    others = tests.project.map(lambda own: tests.measured[tests.project != own].mean())
    return [
        name,
        f"{len(tests)} ({tests.project.nunique()})",
        f"{error.mean():+z.1f}",
        f"{(error.abs() <= 5).mean():.0%}",
        f"{(error < -5).mean():.0%}",
        f"{error.abs().quantile(0.8):.1f}",
        f"{(tests.measured - others).abs().quantile(0.8):.1f}",
    ]


def _refitted(database: Database) -> pd.Series:
    """Our envelope less the laboratory's, for each sample that has one test."""
    stated = database.query(_REFITTED, ["reported"]).set_index("sample_id").phi
    with database.connection.transaction(force_rollback=True):
        database.connection.execute("SET LOCAL geodb.loading = on; DELETE FROM strength_test")
        return (database.query(_REFITTED, ["derived"]).set_index("sample_id").phi - stated).dropna()


def section(context: Context) -> str:
    """Each estimate beside the mean of the other projects, and the band that follows."""
    databases = set(archives(context).values())
    tests = angles(databases)
    is_coarse, is_box = tests.is_coarse.eq(True), tests.method == "shear box"
    rows = [
        _row("**d_c of a grading**", tests, "graded"),
        _row("in sand and gravel", tests[is_coarse], "graded"),
        _row("in other soil", tests[~is_coarse], "graded"),
        _row("triaxial tests alone", tests[~is_box], "graded"),
        _row("**d_c from the log alone**", tests, "logged"),
        _row("**N, Dunham**", tests, "dunham"),
        _row("**N, Osaki**", tests, "osaki"),
    ]
    header = ["φ′ from", "tests (projects)", "bias", "within 5°", "over 5° too high", "80% error"]
    graded = tests.dropna(subset="graded")
    error = (graded.measured - graded.graded).abs()
    band = graded.project.map(lambda own: error[graded.project != own].quantile(0.8))
    with_n = tests.dropna(subset="dunham")
    refitted = pd.concat(map(_refitted, databases)).abs()
    [ours] = next(iter(databases)).rows("SELECT phi_formula_error_deg(0.01) AS degrees")
    return f"""## Friction angle

Every angle in effective stress in the Fukui, British, Northern Irish and Hong Kong files, against
the grading of its sample or of one within 2 m in its stratum, the log alone, and the nearest SPT
within 1 m in sand or gravel. Bias is measured less estimated. The last column is the 80% error of a
constant: the mean measured angle of the other projects. All are in degrees.

{table([*header, "of a constant"], rows)}

- **No estimate does clearly better than a constant.** Use them to fill a map, never as a design
  value: `strength_results` has the measurements.
- The 5° that the author states is not an 80% band. `ground_profile` uses {ours["degrees"]:g}°
  (`phi_formula_error_deg`). Set on the other projects, such a band holds
  {(error <= band).mean():.0%} of each project's tests. From the log alone, the band of
  `ground_profile` holds {tests.is_held[tests.logged.notna()].astype(float).mean():.0%}.
- The check of N is weak: {(with_n.method == "shear box").mean():.0%} of its tests are shear boxes,
  on sand and gravel that was mostly remoulded and has lost the density that N measures.
- Where a triaxial test states no angle, `strength_results` fits one. On the {len(refitted)} that
  state one, the fit is within 2° of it for {(refitted <= 2).mean():.0%}.
"""
