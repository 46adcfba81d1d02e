"""Which tests are assessed, with which soil values, and what P_L then says."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from geodb.catalog.scenario import METHODS

EVERY_METRE = [(i + 0.5, 5) for i in range(20)]
SAND = [(0, 20, "sand")]


def settings_of(method):
    is_jra = method.startswith("jra")
    return {"method": method} | ({"kh": 0.3} if is_jra else {"pga_g": 0.3, "magnitude": 7.5})


def column(site, hole, name):
    return [row[name] for row in site.profile(hole)]


def test_pl_is_the_weighted_integral(site):
    site.scenario(method="jra2017", kh=0.3)
    strata = [(0, 21, "sand", {"unit_weight_kn_m3": 19})]
    spts = [*EVERY_METRE, (20.5, 5)]
    hole = site.hole(strata, spts, 2, [{"top_m": 5, "fines_pct": 5}])
    expected = 0
    for z in (i + 0.5 for i in range(2, 20)):
        effective = 19 * z - 9.81 * (z - 2)
        strength = 0.0882 * ((0.85 * 170 * 5 / (effective + 70) + 2.1) / 1.7) ** 0.5
        expected += (1 - strength / ((1 - 0.015 * z) * 0.3 * 19 * z / effective)) * (10 - 0.5 * z)
    row = site.summary(hole)
    assert (row["pl"], row["max_pl"]) == approx((expected, expected))
    assert (row["status"], row["pl_class"], row["assumed_share_pct"]) == (
        "assessed",
        "very high",
        0,
    )
    assert (row["fl_count"], row["liquefied_thickness_m"]) == (18, approx(18))


def test_soil_values_come_from_the_depth_else_the_stratum_else_the_table(site):
    samples = [
        {"top_m": 1.9, "base_m": 2.2, "fines_pct": 7},
        {"top_m": 5.9, "fines_pct": 12, "is_non_plastic": True},
    ]
    site.execute("UPDATE typical_soil SET fines_pct = 25 WHERE soil_group = 'sand'")
    spts = [(2, 3), (3, 3), (5, 3), (6.2, 3)]
    hole = site.hole([(0, 6, "sand"), (6, 8, "sand")], spts, 0, samples)
    assert column(site, hole, "fines_pct") == [7, 7, 12, 25]
    assert column(site, hole, "fines_basis") == ["measured", "derived", "derived", "assumed"]
    assert column(site, hole, "plasticity_basis") == ["derived"] * 3 + ["assumed"]
    parts = column(site, hole, "pl_part")
    assert site.summary(hole)["assumed_share_pct"] == approx(100 * parts[3] / sum(parts))


@pytest.mark.parametrize(
    ("near", "far", "fines", "d50"),
    [
        ({"fines_pct": 7}, {"fines_pct": 9, "d50_mm": 0.4}, (7, "measured"), (0.4, "derived")),
        ({"d50_mm": 0.5}, {"fines_pct": 9, "d50_mm": 0.4}, (9, "derived"), (0.5, "measured")),
        ({"d50_mm": 0.5}, {"fines_pct": 90, "d50_mm": 0.01}, (9, "assumed"), (0.5, "measured")),
        ({"fines_pct": 60}, {"d50_mm": 12}, (60, "measured"), (0.016, "assumed")),
        ({"d10_mm": 0.2, "d50_mm": 0.5}, {"fines_pct": 30}, (0, "assumed"), (0.5, "measured")),
    ],
)
def test_a_sample_is_completed_only_by_one_of_its_kind(site, near, far, fines, d50):
    (row,) = site.profile(site.hole(SAND, [(2, 3)], 0, [{"top_m": 2} | near, {"top_m": 5} | far]))
    assert (row["fines_pct"], row["fines_basis"]) == fines
    assert (row["d50_mm"], row["d50_basis"]) == d50


@pytest.mark.parametrize(
    ("d10", "d50", "fines"),
    [
        (0.15, 0.3, 0),
        (0.075 * 4**0.05, 0.3 * 4**0.05, 8),
        (0.01, 0.1, 9),
        (0.001, 0.075, 50),
        (0.3, 0.3, 9),
    ],
)
def test_typical_fines_are_no_more_than_the_sizes_allow(site, d10, d50, fines):
    sample = {"top_m": 2, "d10_mm": d10, "d50_mm": d50}
    (row,) = site.profile(site.hole(SAND, [(2, 3)], 0, [sample]))
    assert (row["fines_pct"], row["fines_basis"]) == (approx(fines), "assumed")


def test_the_logged_name_chooses_the_typical_sand(site):
    """At 5 m under water σ′ is 40.95 kPa, so an N of 5 is an N1 of 7.661, and L is 0.4066.

    c_FC is 1, 37/30 and 59/30, Na 7.661, 10.025 and 17.454, and R_L 0.1985, 0.2205 and 0.2830.
    """
    rows = [
        site.profile(site.hole([(0, 9, name)], [(5, 5)], 0, name=name))[0]
        for name in ("砂", "シルト混じり砂", "シルト質砂")
    ]
    assert [(r["fines_pct"], r["d50_mm"]) for r in rows] == [(9, 0.36), (17, 0.29), (39, 0.14)]
    assert [r["fl"] for r in rows] == approx([0.4882, 0.5422, 0.6961], abs=2e-4)


def test_each_fines_class_has_its_own_row(site):
    hole = site.hole([(0, 3, "gravel"), (3, 6, "very silty gravel")], [(2, 5), (5, 5)], 0)
    site.execute(
        "UPDATE typical_soil SET fines_pct = 30, unit_weight_kn_m3 = 21"
        " WHERE soil_group = 'gravel' AND fines_class = 'much fines'"
    )
    assert column(site, hole, "fines_pct") == [8.7, 30]
    assert column(site, hole, "sigma_v_kpa") == approx([2 * 20, 3 * 20 + 2 * 21])


def test_a_clay_seam_does_not_rule_out_the_sand_around_it(site):
    seam = {"top_m": 5, "fines_pct": 90, "reported_plasticity_index": 30}
    hole = site.hole(SAND, [(2, 3), (5, 3)], 0, [{"top_m": 2, "fines_pct": 40}, seam])
    assert column(site, hole, "plasticity_index") == [0, 30]
    assert column(site, hole, "skip_reason") == [None, "plastic fine soil"]


def test_unknown_ground_is_assessed_once_it_has_typical_values(site):
    hole = site.hole([], [(2, 3)], 1)
    assert column(site, hole, "skip_reason") == ["soil unknown"]
    site.execute("UPDATE typical_soil SET fines_pct = 5 WHERE soil_group = 'unknown'")
    assert site.summary(hole)["assumed_share_pct"] == 100


def test_a_sample_that_contradicts_the_log_is_believed(site):
    hole = site.hole([(0, 4, "clay")], [(2, 3)], 0, [{"top_m": 2, "d50_mm": 0.3}])
    (row,) = site.profile(hole)
    assert row["fines_pct"] < 35
    assert (row["plasticity_index"], row["skip_reason"]) == (None, None)


def test_without_strata_only_a_near_sample_tells_the_soil(site):
    hole = site.hole([], [(2, 3), (3, 3), (9, 3)], 1, [{"top_m": 2, "fines_pct": 10}])
    assert column(site, hole, "skip_reason") == [None, None, "soil unknown"]


@pytest.mark.parametrize(
    ("method", "name", "sample", "reason"),
    [
        ("jra2017", "silt", {"fines_pct": 60, "reported_plasticity_index": 15}, None),
        ("jra2017", "silt", {"fines_pct": 35, "reported_plasticity_index": 30}, None),
        (
            "jra2012",
            "silt",
            {"fines_pct": 36, "reported_plasticity_index": 16},
            "plastic fine soil",
        ),
        ("jra2017", "silt", {}, None),
        ("jra2017", "clay", {}, "plastic fine soil"),
        ("jra2017", "gravel", {"d50_mm": 10, "d10_mm": 1}, None),
        ("jra2017", "gravel", {"d50_mm": 11}, "too coarse"),
        ("jra2017", "gravel", {"d50_mm": 5, "d10_mm": 1.1}, "too coarse"),
        ("jra1990", "gravel", {"d50_mm": 2.1}, "too coarse"),
        ("jra1990", "silt", {"d50_mm": 0.019}, "too fine"),
        ("aij2019", "silt", {"fines_pct": 40}, "natural soil with over 35% fines"),
        (
            "aij2019",
            "fill",
            {"fines_pct": 40, "reported_plasticity_index": 20, "clay_pct": 9},
            None,
        ),
        (
            "aij2019",
            "fill",
            {"fines_pct": 40, "reported_plasticity_index": 20},
            "plastic fine soil",
        ),
        ("bi2014", "silt", {"fines_pct": 60, "reported_plasticity_index": 6}, None),
        ("bi2014", "silt", {"fines_pct": 60, "reported_plasticity_index": 7}, "plastic fine soil"),
        ("bi2014", "mudstone", {"fines_pct": 5}, "rock"),
        ("bi2014", "洪積砂層", {"fines_pct": 5}, "old deposit"),
    ],
)
def test_scope(site, method, name, sample, reason):
    site.scenario(**settings_of(method))
    (row,) = site.profile(site.hole([(0, 9, name)], [(5, 4)], 1, [{"top_m": 5} | sample]))
    assert (row["skip_reason"], row["fl"] is None) == (reason, reason is not None)


@pytest.mark.parametrize(
    ("method", "assumed", "measured", "expected"),
    [
        ("jra2017", None, None, 12),
        ("jra2017", None, 60, 10),
        ("aij2019", 54, None, 9),
        ("bi2014", None, None, 12 * 0.95),
        ("bi2014", 45, 75, 15 * 0.95),
    ],
)
def test_hammer_energy(site, method, assumed, measured, expected):
    site.scenario(**settings_of(method), energy_ratio_pct=assumed)
    hole = site.hole(SAND, [(5, 12, {"energy_ratio_pct": measured}), (6, 200)], 1)
    assert column(site, hole, "design_n") == approx([expected, 50])
    assert column(site, hole, "energy_ratio_basis")[0] == ("measured" if measured else "assumed")


@pytest.mark.parametrize(("level", "kh", "ground"), [("1", 0.18, "III"), ("2-II", 0.8, "I")])
def test_an_unknown_ground_class_is_the_worst_possible(site, level, kh, ground):
    site.scenario(method="jra2017", level=level, zone="A2")
    row = site.summary(site.hole([(0, 3, "sand")], EVERY_METRE[:3], 1))
    assert (row["kh"], row["ground_class"], row["ground_class_basis"]) == (kh, ground, "assumed")


def test_standing_water_does_not_load_the_soil(site):
    flooded, level = (site.hole(SAND, EVERY_METRE, water) for water in (-12, 0))
    assert column(site, flooded, "fl") == approx(column(site, level, "fl"))
    assert site.summary(flooded)["pl"] == approx(site.summary(level)["pl"])


DENSE = [(depth, 40) for depth, _ in EVERY_METRE]


@pytest.mark.parametrize(
    ("hole", "status", "reason", "pl"),
    [
        ((SAND, DENSE, 1), "assessed", None, 0),
        (([(0, 5, "sand"), (5, 6, "granite")], DENSE[:5], 1), "assessed", None, 0),
        ((SAND, EVERY_METRE, 10.5), "assessed", None, 0),
        ((SAND, DENSE), "unassessed", "no water level", None),
        ((SAND, DENSE, [{"is_dry": True}]), "unassessed", "dry hole", None),
        ((SAND, [], 1), "unassessed", "no SPT", None),
        (([], DENSE, 1), "unassessed", "known soil", None),
        ((SAND, [(5, None)], 1), "unassessed", "N-value", None),
        (([(0, 18, "sand")], DENSE[:18], 1), "partly assessed", "above 20 m", None),
        ((SAND, DENSE[10:], 1), "partly assessed", "without a usable SPT", None),
    ],
)
def test_unknown_is_never_a_pl_of_zero(site, hole, status, reason, pl):
    row = site.summary(site.hole(*hole))
    assert (row["status"], row["pl"], row["pl_class"] is None) == (status, pl, pl is None)
    assert reason in row["reason"] if reason else row["reason"] is None


def test_a_short_hole_gives_bounds(site):
    row = site.summary(site.hole([(0, 10, "sand")], EVERY_METRE[:10], 1))
    assert (row["status"], row["coverage_pct"]) == ("partly assessed", approx(75))
    assert row["pl"] > 0
    assert row["max_pl"] == approx(row["pl"] + 25)


@pytest.mark.parametrize("name", ["clay", "silt"])
def test_ground_that_is_safe_without_a_sample_is_reported(site, name):
    row = site.summary(site.hole([(0, 20, name)], EVERY_METRE, 2))
    assert (row["pl"], row["assumed_safe_thickness_m"]) == (0, approx(18))


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE water_level SET depth_m = 4",
        "UPDATE spt SET blows = 30 WHERE top_m < 6",
        "UPDATE stratum SET soil_name = 'clay'",
        "UPDATE typical_soil SET fines_pct = 34 WHERE soil_group = 'sand'",
        "UPDATE soil_term SET soil_group = 'clay' WHERE term = 'sand'",
        "UPDATE scenario SET kh = 0.15",
        "INSERT INTO sample (borehole_id, top_m, fines_pct) SELECT id, 5, 34 FROM borehole",
    ],
)
def test_pl_follows_a_change(site, change):
    hole = site.hole(SAND, EVERY_METRE, 1)
    before = site.summary(hole)["pl"]
    site.execute(change)
    assert site.summary(hole)["pl"] < before - 1


def maybe(strategy):
    return st.none() | strategy


DEPTH = st.integers(0, 100).map(lambda quarters: quarters / 4)
HOLES = st.fixed_dictionaries(
    {
        "strata": st.lists(
            st.tuples(
                DEPTH,
                DEPTH,
                st.sampled_from(["sand", "砂礫", "silt", "CLAY", "peat", "盛土", "砂岩", "?"]),
                st.fixed_dictionaries({"unit_weight_kn_m3": maybe(st.floats(5, 40))}),
            ),
            max_size=5,
        ),
        "spts": st.lists(
            st.tuples(
                DEPTH.map(lambda depth: depth + 0.15),
                maybe(st.integers(0, 60)),
                st.fixed_dictionaries({"penetration_mm": st.sampled_from([None, 0, 300, 900])}),
            ),
            max_size=8,
        ),
        "water": st.just([]) | DEPTH.map(lambda depth: depth / 2 - 2),
        "samples": st.lists(
            st.fixed_dictionaries(
                {
                    "top_m": maybe(DEPTH),
                    "base_m": maybe(DEPTH),
                    "fines_pct": maybe(st.integers(0, 100)),
                    "d50_mm": maybe(st.floats(1e-7, 5000)),
                    "reported_uc": maybe(st.floats(1, 1e7)),
                }
            ),
            max_size=3,
        ),
        "inclination_deg": st.sampled_from([None, 0, 30, 90]),
    }
)


def test_any_hole_is_accounted_for(site):
    site.execute("DELETE FROM scenario")
    for method in METHODS:
        site.insert("scenario", {"name": method} | settings_of(method))

    @settings(max_examples=60)
    @given(HOLES)
    def check(log):
        hole = site.hole(**log)
        tests = site.profile(hole)
        assert len(tests) == len(METHODS) * len(log["spts"])
        assert all((test["fl"] is None) != (test["skip_reason"] is None) for test in tests)
        assert all(test["to_m"] >= test["from_m"] for test in tests)
        of_hole = f"WHERE borehole_id = {hole}"
        for row in site.rows(f"SELECT * FROM liquefaction_summary {of_hole}"):
            parts = [t["pl_part"] or 0 for t in tests if t["scenario"] == row["scenario"]]
            assert (row["pl"] or 0) == approx(sum(parts))
            assert (row["pl"] or 0) <= (row["max_pl"] or 0) <= 100 + 1e-6
            assert row["pl"] != 0 or row["status"] == "assessed"
        for view in ("strata", "stratum_inhomogeneity"):
            assert len(site.rows(f"SELECT * FROM {view} {of_hole}")) == len(log["strata"])
        assert site.row(f"SELECT * FROM inhomogeneity {of_hole}")["n_count"] <= len(log["spts"])
        profile = site.rows(f"SELECT * FROM depth_profile {of_hole} ORDER BY top_m")
        assert [row["top_m"] for row in profile] == [0, *(row["base_m"] for row in profile)][:-1]

    check()
