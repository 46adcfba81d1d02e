"""Liquefaction and the ground model: check values, another program, case histories, coverage."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from geodb.api import Database
from geodb.db.models.ground import FINES_CLASSES
from validation.context import Context, table

ORDER = 40


class Check(NamedTuple):
    """A value computed from the formulas apart from geodb, and the scenario that should give it."""

    label: str
    column: str
    expected: float
    tolerance: float
    scenario: dict[str, Any]


CHECKS = (
    Check("JRA 2017, kh 0.15: F_L", "fl", 1.1662, 5e-5, {"kh": 0.15}),
    Check("JRA 2017, type II, kh 0.70: F_L", "fl", 0.3759, 5e-5, {"kh": 0.7, "level": "2-II"}),
    Check("JRA 2012, kh 0.15: F_L", "fl", 1.0980, 5e-5, {"method": "jra2012", "kh": 0.15}),
    Check("JRA 1990: R", "crr", 0.2660, 5e-5, {"method": "jra1990", "kh": 0.15}),
    Check(
        "AIJ 2019, 2.0 m/s², M 7.5: F_L",
        "fl",
        1.006,
        1e-3,
        {"method": "aij2019", "pga_g": 2 / 9.8, "magnitude": 7.5},
    ),
    Check(
        "Boulanger–Idriss, 0.25 g, M 7: F_L",
        "fl",
        0.6834,
        5e-5,
        {"method": "bi2014", "pga_g": 0.25, "magnitude": 7},
    ),
)

_ARCHIVES = {
    "Fukui": ("japan/fukui.zip", {}),
    "Chubu": ("japan/chubu.zip", {}),
    "Great Britain": ("ags/great-britain.zip", {"crs": "EPSG:27700"}),
}
_COARSE = [(group, fines_class) for group in ("gravel", "sand") for fines_class in FINES_CLASSES]
_WHOLE_GROUPS = [(group, "") for group in ("sand", "silt", "clay", "organic")]
_COVERAGE = """
    SELECT (SELECT sum(thickness_m) FROM strata WHERE thickness_m > 0) AS thickness,
           (SELECT sum(thickness_m) FROM strata WHERE thickness_m > 0 AND soil_group IS NOT NULL)
               AS grouped,
           (SELECT sum(thickness_m) FROM strata
            WHERE thickness_m > 0 AND soil_group_basis = 'assumed') AS by_deposit,
           (SELECT count(*) FROM spt_profile WHERE depth_m <= 20) AS tests,
           count(fl) AS assessed, count(skip_reason) AS skipped,
           count(fl) FILTER (WHERE is_soil_assumed) AS assumed
    FROM liquefaction_profile WHERE scenario = 'default' AND depth_m <= 20
"""
_SAMPLES = """
    SELECT s.material, s.fines_class, c.fines_pct, c.d50_mm,
           water_unit_weight_kn_m3() * c.bulk_density_g_cm3 AS unit_weight_kn_m3,
           coalesce(c.plasticity_index, CASE WHEN c.is_non_plastic THEN 0 END) AS plasticity_index
    FROM sample_core c
    JOIN strata s ON s.borehole_id = c.borehole_id AND c.depth_m >= s.top_m AND c.depth_m < s.base_m
"""


def _add_hole(database: Database, name: str, water_m: float, layers: list[dict[str, Any]]) -> None:
    """Add a hole of sand layers, each with an SPT and a sample in its middle."""
    with database.transaction(write=True) as connection:
        connection.execute(
            """
            WITH p AS (INSERT INTO project (name) VALUES (%(name)s) RETURNING id),
            b AS (INSERT INTO borehole (project_id, name) SELECT id, %(name)s FROM p RETURNING id),
            l AS (SELECT b.id, x.*, (top + base) / 2 AS middle FROM b, json_to_recordset(%(layers)s)
                  AS x (top float8, base float8, weight float8, n float8, energy float8,
                        fines float8, d50 float8)),
            w AS (INSERT INTO water_level (borehole_id, depth_m) SELECT id, %(water)s FROM b),
            s AS (INSERT INTO stratum (borehole_id, top_m, base_m, soil_name, unit_weight_kn_m3)
                  SELECT id, top, base, 'sand', weight FROM l),
            t AS (INSERT INTO spt (borehole_id, top_m, reported_n_value, energy_ratio_pct)
                  SELECT id, middle - 0.15, n, energy FROM l)
            INSERT INTO sample (borehole_id, top_m, fines_pct, d50_mm)
            SELECT id, middle, fines, d50 FROM l
            """,
            {"name": name, "water": water_m, "layers": json.dumps(layers)},
        )


def _profile(database: Database, name: str, scenario: dict[str, Any]) -> pd.DataFrame:
    database.add_scenario("check", **scenario, replace=True)
    query = "SELECT * FROM liquefaction_profile WHERE scenario = 'check' AND borehole = %s"
    return database.query(query + " ORDER BY depth_m", [name])


def checked_value(database: Database, check: Check) -> float:
    """The check's value from a hole with σ 108 kPa, σ′ 68 kPa, N 8 and 20% fines at 6 m."""
    layer = {"top": 0, "base": 12, "weight": 18, "n": 8, "fines": 20, "d50": 0.2}
    if check.scenario.get("method") == "bi2014":
        layer["n"] /= 0.95  # Its 8 is N60, after the correction for 7.5 m of rod.
    _add_hole(database, check.label, 6 - 40 / 9.81, [layer])
    return float(_profile(database, check.label, check.scenario)[check.column].iloc[0])


def wgeo_comparison(database: Database, shared: Path) -> pd.DataFrame:
    """Our F_L and share of P_L beside those of w-geo, for the tests that it assessed."""
    compared = []
    for file in sorted((shared / "liquefaction").glob("wgeo_*.json")):
        rows = json.loads(file.read_text(encoding="utf-8"))
        keys = {
            "top": "depthStart",
            "base": "depthEnd",
            "weight": "rsat",
            "n": "N60",
            "fines": "FC",
        }
        layers = [{k: float(row[v]) for k, v in keys.items()} | {"energy": 60} for row in rows]
        _add_hole(database, file.stem, rows[0]["waterLevelDesign"], layers)
        for method, prefix in (("jra2012", "sptNJRA1996-"), ("jra2017", "sptNJRA2017-")):
            ours = _profile(database, file.stem, {"method": method, "kh": rows[0]["PGA"]})
            above = 0.0
            for row, fl, part in zip(rows, ours.fl, ours.pl_part, strict=True):
                if row[prefix + "RL"] != "":
                    their_fl = row[prefix + "CRR"] / row[prefix + "CSR"]
                    compared.append((method, fl, their_fl, part, row[prefix + "PL"] - above))
                above = row[prefix + "PL"]
    return pd.DataFrame(compared, columns=["method", "fl", "their_fl", "pl_part", "their_pl_part"])


def case_histories(database: Database, shared: Path) -> pd.DataFrame:
    """Boulanger–Idriss F_L of the cases of Cetin et al. (2018) whose stresses are possible."""
    cases = pd.read_csv(shared / "liquefaction" / "cetin-2018-cases.csv")
    cases = cases[(cases.sigma_eff_kpa > 0) & (cases.sigma_eff_kpa <= cases.sigma_v_kpa)]
    return database.query(
        """
        SELECT liquefied = 1 AS is_liquefied,
               bi2014_crr(n) * bi2014_msf(n, "Mw") * bi2014_k_sigma(n, sigma_eff_kpa)
               / (SELECT csr FROM liquefaction_steps('bi2014', crit_depth_m, sigma_v_kpa,
                      sigma_eff_kpa, n, "FC", pga_g => amax_g, magnitude => "Mw")) AS fl
        FROM json_to_recordset(%s) AS c (liquefied float8, crit_depth_m float8, sigma_v_kpa float8,
                 sigma_eff_kpa float8, amax_g float8, "Mw" float8, "FC" float8, "N1_60" float8),
             LATERAL (SELECT "N1_60" + bi2014_fines_increment("FC")) AS clean (n)
        """,
        [cases.to_json(orient="records")],
    )


def _coverage_row(name: str, database: Database) -> list[str]:
    (row,) = database.rows(_COVERAGE)
    return [
        name,
        f"{row['thickness']:,.0f}",
        f"{row['grouped'] / row['thickness']:.1%}",
        f"{(row['by_deposit'] or 0) / row['thickness']:.1%}",
        *(f"{row[key]:,}" for key in ("tests", "assessed", "skipped")),
        f"{row['assumed'] / row['assessed']:.0%}",
    ]


def _typical_rows(databases: list[Database], kinds: list[tuple[str, str]]) -> list[list[str]]:
    samples = pd.concat([database.query(_SAMPLES) for database in databases])
    rows = []
    for group, fines_class in kinds:
        row = [f"{group}, {fines_class}" if fines_class else group]
        chosen = samples[samples.material == group]
        if fines_class:
            chosen = chosen[chosen.fines_class == fines_class]
        for column in ("fines_pct", "d50_mm", "plasticity_index", "unit_weight_kn_m3"):
            values = chosen[column].dropna().astype(float)
            quartiles = " / ".join(f"{q:.3g}" for q in values.quantile([0.25, 0.5, 0.75]))
            row.append(f"{quartiles} ({len(values)})" if len(values) else "-")
        rows.append(row)
    return rows


def section(context: Context) -> str:
    """The section of the page."""
    empty = context.database()
    checks = [(c.label, f"{c.expected:g}", f"{checked_value(empty, c):.4f}") for c in CHECKS]
    wgeo = wgeo_comparison(empty, context.shared)
    cases = case_histories(empty, context.shared)
    is_right = (cases.fl <= 1) == cases.is_liquefied
    liquefied, held = is_right[cases.is_liquefied], is_right[~cases.is_liquefied]
    fl_gap = max(1e-6, (wgeo.fl / wgeo.their_fl - 1).abs().max())
    pl_gap = max(1e-6, (wgeo.pl_part - wgeo.their_pl_part).abs().max())
    archives = {name: context.database(path, **opts) for name, (path, opts) in _ARCHIVES.items()}
    coverage = table(
        [
            *("archive", "logged, m", "with a soil group", "by kind of deposit only"),
            *("SPTs within 20 m", "with F_L", "with a reason", "F_L on typical soil values"),
        ],
        [_coverage_row(name, database) for name, database in archives.items()],
    )
    typical = table(
        ["logged as", "fines, %", "D50, mm", "Ip", "unit weight, kN/m³"],
        _typical_rows([archives["Fukui"], archives["Chubu"]], _COARSE + _WHOLE_GROUPS),
    )
    british = table(
        ["logged as", "fines, %", "D50, mm"],
        [row[:3] for row in _typical_rows([archives["Great Britain"]], _COARSE)],
    )
    return f"""## Liquefaction

One test at 6 m, with σ 108 kPa, σ′ 68 kPa, N 8, 20% fines and D50 0.2 mm, entered as a borehole.
The expected values were computed from the formulas apart from geodb; they are not published.
For Boulanger–Idriss the 8 is N60, after the rod correction.

{table(["method", "expected", "geodb"], checks)}

Two boreholes of the program w-geo (yuda-lyu, MIT licence) were entered with their unit weights
and N60. For the {len(wgeo) // 2} tests that it assesses, by JRA 1996 (our `jra2012`) and JRA 2017,
F_L agrees within {fl_gap:.4%} and each test's part of P_L within {pl_gap:.6f}. The totals of P_L
differ in scope: w-geo leaves out all soil classed CL, while geodb assesses it when Ip is 15 or
less, as the JRA does.

Boulanger–Idriss classes **{is_right.mean():.1%}** of {len(cases)} case histories correctly
(Cetin et al. 2018): {liquefied.mean():.0%} of the {len(liquefied)} that liquefied and
{held.mean():.0%} of the {len(held)} that did not. Their (N1)60 is used as
published, and cases with impossible stresses are left out. The cases overlap the method's
calibration set, so this checks the implementation and flatters the method.

## Soil groups and typical values

Coverage of real logs, in the scenario `default`. The terms were written with these archives at
hand, so expect less on others. Coverage is not accuracy.

{coverage}

The Fukui and Chubu samples behind the table `typical_soil`, by the material and fines class of
their stratum: lower quartile / median / upper quartile (count). The spread shows how rough a
typical value is.

{typical}

The British samples, likewise. They gave no typical value, but the class of each English term was
chosen with them at hand.

{british}
"""
