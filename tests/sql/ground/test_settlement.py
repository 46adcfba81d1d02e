"""Settlement against direct integrals and Terzaghi's series, worked here from the inputs."""

import math
import random

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

YEAR_S = 365.25 * 86400


def layer(top, base, name, weight):
    return top, base, name, {"unit_weight_kn_m3": weight}


SANDWICH = [layer(0, 2, "sand", 18), layer(2, 12, "clay", 16), layer(12, 15, "sand", 19)]


def add_test(site, hole, depth, cc=0.6, pc=80, e0=1.5, cv=1e-7):
    sample = site.insert("sample", {"borehole_id": hole, "top_m": depth, "name": str(depth)})
    values = {"reported_cc": cc, "reported_pc_kpa": pc, "reported_cv_m2_s": cv}
    keys = {"borehole_id": hole, "sample_id": sample, "initial_void_ratio": e0}
    return site.insert("oedometer_test", keys | values)


def total(site, hole, load=100, drainage=None):
    return site.row("SELECT * FROM settlement(%s, %s, %s)", hole, load, drainage)


def layers(site, hole, load=100):
    return site.rows("SELECT * FROM settlement_layers(%s, %s) ORDER BY top_m", hole, load)


def stress(strata, water, z):
    soil = sum(m["unit_weight_kn_m3"] * max(min(z, base) - top, 0) for top, base, _, m in strata)
    return soil - 9.81 * max(z - max(water, 0), 0)


def integral(strata, water, top, base, load, ocr, cc, e0):
    def strain(z):
        start = stress(strata, water, z)
        pc, end = ocr * start, start + load
        fall = 0.14 * cc * math.log10(min(end, pc) / start) + cc * math.log10(max(end / pc, 1))
        return fall / (1 + e0)

    return quad(strain, top, base, limit=200)[0]


def terzaghi(time_factor):
    m = np.pi * (np.arange(5000) + 0.5)
    return 1 - np.sum(2 / m**2 * np.exp(-(m**2) * time_factor))


@pytest.mark.parametrize("seed", range(12))
def test_it_is_within_one_percent_of_a_direct_integral(site, seed):
    pick = random.Random(seed).uniform
    top = pick(0.5, 5) * (seed % 3 > 0)
    base, water, load = top + pick(3, 30), pick(-3, 8), pick(5, 200)
    strata = [layer(0, top, "sand", 18)] * bool(top) + [layer(top, base, "clay", pick(13, 18))]
    hole = site.hole([*strata, layer(base, base + 2, "gravel", 20)], water=water)
    depth, ocr, cc, e0 = pick(top + 1, base), pick(1, 3), pick(0.2, 0.8), pick(1.3, 2.5)
    add_test(site, hole, depth, cc, ocr * stress(strata, water, depth), e0)
    found = total(site, hole, load)
    expected = integral(strata, water, top, base, load, ocr, cc, e0)
    assert found["settlement_m"] == pytest.approx(expected, rel=0.005)
    assert found["low_m"] < found["settlement_m"] < found["high_m"]
    assert found["low_m"] <= found["log_f_settlement_m"] <= found["high_m"]
    assert (found["reason"], found["settlement_basis"]) == (None, "derived")


def test_each_test_holds_half_way_to_the_next(site):
    hole = site.hole(SANDWICH, water=1)
    add_test(site, hole, 4, cc=0.9, pc=2 * stress(SANDWICH, 1, 4))
    add_test(site, hole, 8, cc=0.4, pc=0.5 * stress(SANDWICH, 1, 8))
    expected = [
        integral(SANDWICH, 1, 2, 6, 100, 2, 0.9, 1.5),
        integral(SANDWICH, 1, 6, 12, 100, 1, 0.4, 1.5),
    ]
    assert [it["settlement_m"] for it in layers(site, hole)] == pytest.approx(expected, rel=0.002)
    assert "pc is below the stress in the ground" in total(site, hole)["reason"]


def test_the_log_f_method_follows_its_own_lines(site):
    hole = site.hole(SANDWICH, water=1)
    test = add_test(site, hole, 7)
    fitted = "cc_star = 0.13, cs_star = 0.02, pc_star_kpa = 70"
    site.execute(f"UPDATE oedometer_test SET {fitted} WHERE id = %s", test)

    def strain(z):
        start = stress(SANDWICH, 1, z)
        pc = start * 70 / stress(SANDWICH, 1, 7)
        return 1 - 10 ** -(0.02 * math.log10(pc / start) + 0.13 * math.log10((start + 100) / pc))

    expected = quad(strain, 2, 12)[0]
    assert total(site, hole)["log_f_settlement_m"] == pytest.approx(expected, rel=0.002)


def test_the_degree_is_terzaghis_series(site):
    for factor in [1e-4, 0.008, 0.049, 0.051, 0.197, 0.848, 2, 5.4, 6, 1e4]:
        [found] = site.column("SELECT consolidation_degree(%s)", factor)
        assert found == pytest.approx(terzaghi(factor), abs=2e-6)


@pytest.mark.parametrize(
    ("below", "asked", "drainage", "path_m"),
    [
        ("sand", None, "two-way", 5),
        ("granite", None, "one-way", 10),
        (None, None, "one-way", 10),
        ("sand", "one-way", "one-way", 10),
        ("granite", "two-way", "two-way", 5),
    ],
)
def test_time_follows_the_drainage(site, below, asked, drainage, path_m):
    hole = site.hole(SANDWICH[:2] + [layer(12, 15, below, 20)] * bool(below), water=1)
    add_test(site, hole, 7)
    found, scale = total(site, hole, drainage=asked), path_m**2 / 1e-7 / YEAR_S
    assert found["drainage"] == drainage
    assert (found["t50_years"], found["t90_years"]) == pytest.approx(
        (0.1967 * scale, 0.848 * scale), rel=0.001
    )
    query = "SELECT settlement_m FROM settlement_course(%s, 100, '{0, 1, 10}', %s)"
    expected = [0, *(found["settlement_m"] * terzaghi(years / scale) for years in (1, 10))]
    assert site.column(query, hole, asked) == pytest.approx(expected, rel=1e-4)
    assert found["is_lower_bound"] == (below is None) == ("ends in clay" in str(found["reason"]))


def test_touching_layers_drain_as_one_bed_and_parted_ones_alone(site):
    strata = [layer(0, 4, "clay", 16), layer(4, 6, "silt", 17), layer(6, 7, "sand", 18)]
    hole = site.hole([*strata, layer(7, 8, "clay", 16), layer(8, 9, "sand", 18)], water=0)
    for depth, cv in [(2, 1e-7), (5, 4e-7), (7.5, 1e-6)]:
        add_test(site, hole, depth, cv=cv)
    # 2 m of the silt drain like 1 m of the clay.
    scales = np.array([2.5**2 / 1e-7] * 2 + [0.5**2 / 1e-6]) / YEAR_S
    parts, found = layers(site, hole), total(site, hole)
    assert [it["time_scale_years"] for it in parts] == pytest.approx(scales)
    shares = np.array([it["settlement_m"] for it in parts]) / found["settlement_m"]
    half = brentq(lambda t: shares @ [terzaghi(t / s) for s in scales] - 0.5, 1e-4, 100)
    assert found["t50_years"] == pytest.approx(half, rel=0.001)


@pytest.mark.parametrize(
    ("sample", "source", "water_pct"),
    [
        ({"water_content_pct": 70}, "water content", 70),
        ({"liquid_limit_pct": 80}, "liquid limit", 68),
        ({}, "typical", 46),
    ],
)
def test_untested_clay_is_estimated_and_marked(site, sample, source, water_pct):
    hole = site.hole(SANDWICH, [(7, 1)], 1, [{"top_m": 7} | sample])
    [part], found = layers(site, hole), total(site, hole)
    assert (part["cc_source"], part["ocr_basis"], part["is_tested"]) == (source, "estimated", False)
    assert part["cc"] == pytest.approx(0.0047 * water_pct**1.18)
    assert 0 < found["low_m"] < found["settlement_m"] < found["normally_consolidated_m"]
    assert (found["settlement_basis"], found["estimated_share_pct"]) == ("estimated", 100)
    assert found["reason"] == "10.0 m of untested clay rests on correlations"


@pytest.mark.parametrize(
    ("ground", "is_known", "reason"),
    [
        ({}, False, "no strata are logged"),
        ({"strata": [(0, 9, "xyzzy")]}, False, "unknown soil"),
        ({"strata": [(0, 9, "made ground")]}, False, "unknown soil"),
        ({"strata": [layer(0, 5, "peat", 9)], "water": 0}, False, "lighter than water"),
        ({"strata": SANDWICH, "inclination_deg": 80}, False, "inclined"),
        ({"strata": SANDWICH}, True, "no water level"),
        ({"strata": SANDWICH, "depth_m": 20, "water": 1}, True, "5.0 m of unknown ground"),
        ({"strata": [layer(0, 0.5, "peat", 10)], "water": 0}, True, "close all voids"),
    ],
)
def test_what_is_not_known_is_said_and_is_never_zero(site, ground, is_known, reason):
    found = total(site, site.hole(**ground))
    assert reason in found["reason"]
    assert found["settlement_m"] > 0 if is_known else found["settlement_m"] is None


def test_only_ground_without_clay_does_not_settle(site):
    sand = [(0, 9, "sand")]
    assert total(site, site.hole(sand, water=1))["settlement_m"] == 0
    misnamed = site.hole(sand, water=1, samples=[{"top_m": 3, "fines_pct": 90}], name="C")
    assert total(site, misnamed)["settlement_m"] > 0


def test_an_inclined_hole_settles_as_the_ground_that_it_crosses(site):
    slanted = [layer(2 * t, 2 * b, name, m["unit_weight_kn_m3"]) for t, b, name, m in SANDWICH]
    hole = site.hole(slanted, water=2, inclination_deg=60)
    add_test(site, hole, 14, pc=1.5 * stress(SANDWICH, 1, 7))
    expected = integral(SANDWICH, 1, 2, 12, 100, 1.5, 0.6, 1.5)
    assert total(site, hole)["settlement_m"] == pytest.approx(expected, rel=0.002)


def test_a_wrong_call_gets_a_row_with_a_reason(site):
    hole = site.hole(SANDWICH, water=1)
    calls = [(hole, -1), (hole, None), (hole, math.nan), (hole, math.inf), (-1, 9), (hole, 9, "up")]
    for call in calls:
        found = total(site, *call)
        assert found["settlement_m"] is None and found["reason"]
    assert total(site, hole, 0)["high_m"] == 0
