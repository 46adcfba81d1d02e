"""JRA 2017 liquefaction as an engineer would script it: pandas, one hole at a time.

It starts where a new scenario starts, from the stresses and soil already known at each SPT, and
fetches them in one query. It shares no formula with the SQL, so it also checks P_L.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from geodb.api import Database

_TESTS = """
    SELECT t.borehole_id, t.depth_m, t.from_m, t.to_m, t.n_value, t.energy_ratio_pct,
           t.sigma_v_kpa, t.sigma_v_eff_kpa, t.fines_pct, t.d50_mm, t.d10_mm, t.scope_d50_mm,
           t.scope_fines_pct, t.scope_plasticity_index, t.is_talus::int, t.grading_sample_id,
           t.material, t.is_old_deposit, m.water_depth_m, m.vertical_ratio
    FROM ground_test t JOIN ground_model m USING (borehole_id)
    WHERE t.borehole_id = ANY (%s)
"""


def assess_hole(tests: pd.DataFrame, kh: float, is_type_ii: bool = False) -> pd.DataFrame:
    """The tests of one hole that are within the method's scope, with ``fl`` and ``pl_part``."""
    t = tests[
        (tests.depth_m >= tests.water_depth_m)
        & (tests.depth_m * tests.vertical_ratio <= 20)
        & (tests.water_depth_m * tests.vertical_ratio <= 10)
        & (tests.material != "rock")
        & ~tests.is_old_deposit
        & ~((tests.scope_fines_pct > 35) & (tests.scope_plasticity_index > 15))
        & ~((tests.scope_d50_mm > 10) | (tests.d10_mm > 1))
        & ~((tests.is_talus == 1) & (tests.material == "gravel") & tests.grading_sample_id.isna())
        & tests.fines_pct.notna()
        & (tests.sigma_v_eff_kpa > 0)
    ]
    n = (t.n_value * t.energy_ratio_pct.fillna(72) / 72).clip(upper=50)
    n1 = 170 * n / (t.sigma_v_eff_kpa + 70)
    fines = t.fines_pct
    c_fc = np.select([fines < 10, fines < 40], [1, (fines + 20) / 30], (fines - 16) / 12)
    gravel = (1 - 0.36 * np.log10(t.d50_mm / 2)) * n1
    na = np.where(t.d50_mm >= 2, gravel, c_fc * (n1 + 2.47) - 2.47)
    rl = np.where(
        na < 14,
        0.0882 * np.sqrt((0.85 * na + 2.1) / 1.7),
        0.0882 * np.sqrt(na / 1.7) + 1.6e-6 * np.maximum(na - 14, 0) ** 4.5,
    )
    cw = np.select([rl <= 0.1, rl <= 0.4], [1, 3.3 * rl + 0.67], 2) if is_type_ii else 1
    load = (1 - 0.015 * t.depth_m * t.vertical_ratio) * kh * t.sigma_v_kpa / t.sigma_v_eff_kpa
    fl = cw * rl / load
    top, base = t.from_m * t.vertical_ratio, t.to_m * t.vertical_ratio
    weight = (10 - 0.25 * (top + base)) * (base - top)
    return t.assign(fl=fl, pl_part=(1 - fl).clip(lower=0) * weight)


def run(
    db: Database, borehole_ids: Iterable[int], kh: float = 0.2, is_type_ii: bool = False
) -> dict[int, float]:
    """P_L of each hole. It is 0 where nothing was assessed, for which geodb gives NULL."""
    results = dict.fromkeys(map(int, borehole_ids), 0.0)
    tests = db.query(_TESTS, [list(results)])
    numbers = tests.columns.difference(["borehole_id", "material", "is_old_deposit"])
    tests = tests.astype(dict.fromkeys(numbers, float) | {"is_old_deposit": bool})
    for hole, rows in tests.fillna({"material": ""}).groupby("borehole_id"):
        results[int(hole)] = float(assess_hole(rows, kh, is_type_ii).pl_part.sum())
    return results
