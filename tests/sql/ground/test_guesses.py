"""No assumed or doubtful value makes ground safe, and the range of P_L carries what is unknown."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from geodb.catalog.scenario import METHODS

#: Logs that leave it open whether the soil can liquefy, and a sample that each could well give.
OPEN_LOGS = [
    ("砂", {}, {"fines_pct": 6, "d50_mm": 0.36}),
    ("silty sand", {}, {"fines_pct": 10, "d50_mm": 0.29}),
    ("シルト質砂", {}, {"fines_pct": 28, "d50_mm": 0.14}),
    ("盛土", {}, {"fines_pct": 10, "d50_mm": 0.28}),
    ("topsoil", {}, {"fines_pct": 30, "d50_mm": 0.1}),
    ("粘土・砂互層", {}, {"fines_pct": 10, "d50_mm": 0.1}),
    (None, {"formation": "Alluvial clay"}, {"fines_pct": 10, "d50_mm": 0.1}),
    ("崖錐", {}, {"fines_pct": 9, "d50_mm": 2}),
    ("玉石・砂礫", {}, {"fines_pct": 9, "d50_mm": 2}),
]
#: Readings that prove nothing, or that a true level of 1 m could lie behind.
DOUBTFUL_WATER = [
    [],
    [{"depth_m": 414}],
    [{"depth_m": 99.9}],
    [{"is_dry": True}],
    [{"depth_m": 1}],
    [{"depth_m": 1, "kind": "perched"}, {"depth_m": 15}],
    [{"depth_m": 1, "stage": "end"}, {"depth_m": 12, "remarks": "清水位"}],
    [{"depth_m": 1, "stage": "during", "kind": "清水"}, {"depth_m": 18, "stage": "after"}],
]
SAND = [(0, 20, "sand")]
LOOSE = [(i + 0.5, 5) for i in range(20)]


def test_a_guess_never_clears_ground_that_the_truth_condemns(site):
    site.execute("DELETE FROM scenario")
    for name, method in METHODS.items():
        shaking = {"kh": 0.2} if method.shaking == "kh" else {"pga_g": 0.25, "magnitude": 7}
        site.insert("scenario", {"name": name, "method": name} | shaking)
    query = "SELECT * FROM liquefaction_summary WHERE borehole_id = %s ORDER BY scenario"
    condemned = []

    @settings(max_examples=40)
    @given(
        log=st.sampled_from(OPEN_LOGS),
        water=st.sampled_from(DOUBTFUL_WATER),
        blows=st.integers(1, 24),
        penetration=st.sampled_from([300, 30]),
        has_seam=st.booleans(),
    )
    def check(log, water, blows, penetration, has_seam):
        name, more, sample = log
        strata = [(0, 8, name, more), (8, 20, "granite")]
        depths = (2, 4, 6)
        true = site.hole(
            strata,
            [(depth, blows) for depth in depths],
            1,
            [{"top_m": depth, "is_non_plastic": True} | sample for depth in depths],
        )
        drive = {"penetration_mm": penetration}
        drives = [(d, blows, drive | {"top_m": d - penetration / 2000}) for d in depths]
        seam = {"top_m": 7.9, "fines_pct": 90, "reported_plasticity_index": 40}
        is_coarse = name in ("砂", "silty sand", "シルト質砂")
        guessed = site.hole(strata, drives, water, [seam] if has_seam and is_coarse else [])
        for truth, guess in zip(site.rows(query, true), site.rows(query, guessed), strict=True):
            assert 0 <= guess["pl_low"] <= guess["estimated_pl"] <= guess["pl_high"] <= 100
            if truth["pl"] and truth["pl"] > 1:
                condemned.append(guess["method"])
                assert guess["pl"] != 0
                assert guess["pl_high"] > 0

    check()
    assert set(condemned) == set(METHODS)


@pytest.mark.parametrize("method", ["jra1990", "bi2014"])
def test_an_unsampled_silt_is_assessed(site, method):
    shaking = {"kh": 0.2} if method == "jra1990" else {"pga_g": 0.3, "magnitude": 7}
    site.scenario(method=method, **shaking)
    (test,) = site.profile(site.hole([(0, 9, "silt")], [(5, 2)], 1))
    assert (test["fl"] > 0, test["is_soil_assumed"]) == (True, True)


def test_a_pl_of_zero_must_survive_fewer_fines(site):
    """At 5 m L is 0.4066. An N of 8 has R_L 0.486 with 39% fines, but 0.2995 with 24%."""
    log = [(0, 4, "clay", {"unit_weight_kn_m3": 18}), (4, 6, "シルト質砂"), (6, 7, "砂岩")]
    guessed = site.summary(site.hole(log, [(5, 8)], 0))
    assert (guessed["pl"], guessed["status"]) == (None, "partly assessed")
    assert guessed["reason"] == "safe only on assumed or doubtful values"
    assert guessed["pl_high"] == approx((1 - 0.2995 / 0.4066) * 15, abs=0.01)
    assert site.summary(site.hole(log, [(5, 8)], 0, [{"top_m": 5, "fines_pct": 39}]))["pl"] == 0


def test_a_hole_with_nothing_unknown_has_no_range(site):
    row = site.summary(site.hole(SAND, LOOSE, 1, [{"top_m": 5, "fines_pct": 8, "d50_mm": 0.3}]))
    assert [row["pl_low"], row["estimated_pl"], row["pl_high"]] == approx([row["pl"]] * 3)


def test_unknown_water_spans_the_usual_levels(site):
    sample = [{"top_m": 5, "fines_pct": 8, "d50_mm": 0.3}]
    row = site.summary(site.hole(SAND, LOOSE, [], sample))
    known = [site.summary(site.hole(SAND, LOOSE, water, sample))["pl"] for water in (6, 2, 0.4)]
    assert (row["pl"], row["status"]) == (None, "unassessed")
    assert [row["pl_low"], row["estimated_pl"], row["pl_high"]] == approx(known)


@pytest.mark.parametrize("spts", [[], LOOSE[:5]])
def test_ground_without_an_n_value_is_estimated(site, spts):
    site.scenario(method="jra2017", kh=0.3)
    row = site.summary(site.hole(SAND, spts, 1))
    assert (row["pl"] or 0) < row["estimated_pl"]
    assert row["pl_low"] < row["estimated_pl"] < row["pl_high"]


def test_a_bare_hole_has_no_estimate(site):
    assert site.summary(site.hole(water=1))["estimated_pl"] is None


def test_the_shares_of_unsampled_gravel_and_of_talus(site):
    strata = [(0, 4, "砂礫"), (4, 8, "崖錐"), (8, 12, "砂")]
    hole = site.hole(strata, [(2, 3), (6, 3), (10, 3)], 0, [{"top_m": 6, "d50_mm": 3}])
    gravel, talus, sand = (test["pl_part"] for test in site.profile(hole))
    row, total = site.summary(hole), gravel + talus + sand
    assert row["unsampled_gravel_share_pct"] == approx(100 * gravel / total)
    assert row["talus_share_pct"] == approx(100 * talus / total)
    assert min(gravel, talus, sand) > 0


def test_unsampled_gravel_has_a_range(site):
    row = site.summary(site.hole([(0, 20, "シルト混じり砂礫")], LOOSE, 1))
    assert row["pl_low"] < row["pl"] < row["pl_high"]
