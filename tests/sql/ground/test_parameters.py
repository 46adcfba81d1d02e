"""Design values against statistics worked here with SciPy."""

import math
import random
import statistics

import pytest
from scipy import stats

from tests.sql.ground.test_settlement import SANDWICH, add_test


def clay(site, hole):
    return site.row("SELECT * FROM layer_parameters WHERE borehole_id = %s AND top_m = 2", hole)


def limits(values):
    return stats.t.interval(0.9, len(values) - 1, statistics.mean(values), stats.sem(values))


def log_limits(values):
    return [math.exp(end) for end in limits([math.log(value) for value in values])]


def add_specimens(site, hole, depth, *strengths, **more):
    key = {"borehole_id": hole}
    key["sample_id"] = site.insert("sample", key | {"top_m": depth, "name": f"U{depth}"})
    for qu in strengths:
        site.insert("strength_specimen", key | {"qu_kpa": qu} | more)


def test_t_is_students(site):
    found = site.column("SELECT student_t95(n) FROM generate_series(1, 200) n")
    assert found == pytest.approx(stats.t.ppf(0.95, range(1, 201)), abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_cautious_value_is_the_confidence_limit_on_the_adverse_side(site, seed):
    pick, depths = random.Random(seed), range(3, 6 + 2 * seed)
    n, density, qu, cc, pc, cv, k = (
        [pick.uniform(*ends) for _ in depths]
        for ends in [
            (6, 12),
            (1.5, 1.7),
            (40, 90),
            (0.4, 0.9),
            (80, 160),
            (1e-8, 1e-6),
            (1e-9, 1e-7),
        ]
    )
    n = list(map(round, n))
    samples = [
        {"top_m": z + 0.5, "bulk_density_g_cm3": it} for z, it in zip(depths, density, strict=True)
    ]
    hole = site.hole(SANDWICH, [*zip(depths, n, strict=True), (13, 40)], 1, samples)
    for i, z in enumerate(depths):
        add_test(site, hole, z, cc[i], pc[i], cv=cv[i])
        add_specimens(site, hole, z + 0.2, qu[i] - 5, qu[i] + 5)
        site.insert("permeability_test", {"borehole_id": hole, "top_m": z, "k_m_s": k[i]})
    add_specimens(site, hole, 11, 3, is_remoulded=True)
    su, weights = [it / 2 for it in qu], [9.81 * it for it in density]
    expected = {
        **{f"{stem}_count": len(depths) for stem in ("n", "unit_weight", "su", "cc", "pc", "k")},
        "n_mean": statistics.mean(n),
        "n_sd": statistics.stdev(n),
        "n_cautious": limits(n)[0],
        "unit_weight_cautious_low_kn_m3": limits(weights)[0],
        "unit_weight_cautious_high_kn_m3": limits(weights)[1],
        "su_mean_kpa": statistics.mean(su),
        "su_sd_kpa": statistics.stdev(su),
        "su_cautious_kpa": log_limits(su)[0],
        "cc_cautious": limits(cc)[1],
        "pc_cautious_kpa": log_limits(pc)[0],
        "cv_mean_m2_s": statistics.geometric_mean(cv),
        "cv_cautious_m2_s": log_limits(cv)[0],
        "k_log_sd": statistics.stdev(map(math.log10, k)),
        "k_cautious_high_m_s": log_limits(k)[1],
    }
    found = clay(site, hole)
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-3, abs=0)
    assert (found["su_basis"], found["cc_basis"], found["reason"]) == ("measured", "reported", None)


def test_one_test_takes_a_typical_scatter_and_n_stops_at_50(site):
    hole = site.hole(SANDWICH, [(5, 60, {"penetration_mm": 100})], 1)
    add_test(site, hole, 7, cc=0.5)
    found = clay(site, hole)
    assert (found["n_mean"], found["n_sd"]) == (50, None)
    assert found["cc_cautious"] == pytest.approx(0.5 * (1 + 1.645 * 0.3), rel=1e-3)
    assert found["reason"].endswith("typical scatter is taken: n, cc, pc, cv")


def test_an_untested_stratum_has_marked_estimates_and_no_invented_strength(site):
    found = clay(site, site.hole(SANDWICH, water=1))
    assert not any(value for name, value in found.items() if name.endswith("_count"))
    assert found["su_mean_kpa"] is found["su_basis"] is found["n_mean"] is None
    assert (found["unit_weight_mean_kn_m3"], found["unit_weight_basis"]) == (16, "reported")
    assert (found["phi_basis"], found["cc_basis"]) == ("estimated", "assumed")
    assert found["cc_cautious"] > found["cc_mean"]
    for stem, unit in [("phi", "deg"), ("pc", "kpa"), ("cv", "m2_s")]:
        assert 0 < found[f"{stem}_cautious_{unit}"] < found[f"{stem}_mean_{unit}"]
    assert found["k_cautious_low_m_s"] < found["k_mean_m_s"] < found["k_cautious_high_m_s"]
