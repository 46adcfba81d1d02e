"""Estimates of d_c, k and the friction angle for all logged ground, and their calibration."""

import math
import random

import psycopg
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodb.db import upgrade
from geodb.errors import GeodbError

#: D50 0.3 and Uc 3.6 give a d_c of 0.0534 by hand.
SAND = {"d10_mm": 0.1, "d50_mm": 0.3, "d60_mm": 0.36, "fines_pct": 4}
NAMES = [
    "砂",
    "シルト質砂",
    "砂礫",
    "粘土",
    "腐植土",
    "盛土",
    "崖錐堆積物",
    "sandy SILT",
    "花崗岩",
    "?",
]


@pytest.fixture
def site(site):
    """Round figures for sand and clay, and no clues."""
    site.execute("DELETE FROM grading_clue")
    site.execute(
        "UPDATE typical_grading SET dc_mm = CASE material WHEN 'sand' THEN 0.1 ELSE 0.001 END,"
        " dc_low_ratio = 0.1, dc_high_ratio = 2, d10_ratio = 2, void_ratio = 0.53, log_dc_sd = 0.2"
        " WHERE (material, fines_class) IN (('sand', 'clean'), ('clay', 'any'))"
    )
    return site


def profile(site, hole):
    return site.rows("SELECT * FROM ground_profile WHERE borehole_id = %s ORDER BY top_m", hole)


def graded(top_m, dc_mm):
    return {"top_m": top_m, "base_m": top_m, "reported_dc_mm": dc_mm}


def test_a_log_alone_gives_values_with_both_errors_in_their_bands(site):
    (row,) = profile(site, site.hole([(1, 5, "砂")], elevation_m=10))
    errors = site.row("SELECT k_formula_error(0.1) AS k, phi_formula_error_deg(0.1) AS phi")
    k = (10 * 0.02) ** 2.87 / 100
    phi, low = (
        math.degrees(math.atan(0.85 * (2 * d) ** 0.09 / (d / 5) ** 0.02)) for d in (0.1, 0.01)
    )
    expected = {
        **{"top_m": 1, "top_elevation_m": 9, "dc_mm": 0.1, "dc_low_mm": 0.01, "dc_high_mm": 0.2},
        **{"k_m_s": k, "k_low_m_s": k / 10 ** math.hypot(2.87, errors["k"])},
        "k_high_m_s": k * 10 ** math.hypot(2.87 * math.log10(2), errors["k"]),
        **{"phi_deg": phi, "phi_low_deg": phi - math.hypot(phi - low, errors["phi"])},
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected)
    assert {row[f"{name}_basis"] for name in ("dc", "k", "phi")} == {"estimated"}
    assert (row["liquefaction_screen"], row["reason"]) == ("high", None)


def test_a_grading_governs_near_it_and_informs_its_soil(site):
    hole = site.hole(
        [(0, 10, "砂"), (10, 12, "粘土"), (12, 14, "砂")], samples=[{"top_m": 9} | SAND]
    )
    far, near, clay, other = profile(site, hole)
    sample = site.row("SELECT * FROM sample_core WHERE borehole_id = %s", hole)
    assert (near["top_m"], near["base_m"], near["dc_basis"]) == (7, 10, "derived")
    assert near["dc_mm"] == pytest.approx(0.0534, rel=0.01)
    assert (near["k_m_s"], near["phi_deg"]) == (sample["k_m_s"], sample["phi_deg"])
    assert far["dc_mm"] == pytest.approx(0.1 * 0.534 ** (2 / 3), rel=0.01)
    assert other["dc_mm"] == pytest.approx(0.1 * 0.534 ** (1 / 3), rel=0.01)
    assert (clay["dc_mm"], clay["estimate_method"]) == (0.001, "log")
    released = site.column("SELECT dc_mm FROM depth_profile WHERE borehole_id = %s", hole)
    assert [it for it in released if it] == [near["dc_mm"]]


def test_measured_fines_overrule_the_log_but_a_seam_stays_a_seam(site):
    seam = {"top_m": 1, "fines_pct": 90, "reported_dc_mm": 1e-4}
    rows = profile(site, site.hole([(0, 20, "砂")], samples=[seam, {"top_m": 19, "fines_pct": 80}]))
    (silt,) = site.column("SELECT dc_mm FROM typical_grading WHERE material = 'silt'")
    assert [row["dc_mm"] for row in rows] == pytest.approx([1e-4, 0.1, silt])
    assert (rows[0]["dc_basis"], rows[0]["k_basis"]) == ("reported", "estimated")
    assert rows[2]["estimate_method"] == "fines of a sample"


def test_what_has_no_value_has_a_reason(site):
    site.execute("DELETE FROM typical_grading WHERE material = 'clay'")
    rows = profile(site, site.hole([(0, 1, "その他"), (1, 2, "粘土"), (2, 3, "花崗岩")]))
    assert {(row["dc_mm"], row["k_m_s"], row["liquefaction_screen"]) for row in rows} == {
        (None,) * 3
    }
    assert [row["reason"][:15] for row in rows] == ["the log names n", "typical_grading", "rock"]


def test_clues_are_read_from_the_name_and_the_description(site):
    site.execute(
        "INSERT INTO grading_clue (name, soil, pattern, dc_ratio, absent_dc_ratio)"
        " VALUES ('coarse', 'sand', 'coarse', 3, 0.5)"
    )
    strata = [(0, 1, "Coarse SAND"), (1, 2, "砂", {"description": "coarse"}), (2, 3, "砂")]
    strata += [(3, 4, "砂", {"description": "grey"}), (4, 5, "粘土", {"description": "coarse"})]
    found = [row["dc_mm"] for row in profile(site, site.hole(strata))]
    assert found == pytest.approx([0.3, 0.3, 0.1, 0.05, 0.001])
    with pytest.raises(psycopg.errors.InvalidRegularExpression):
        site.execute("UPDATE grading_clue SET pattern = '('")


def test_an_estimate_clears_ground_only_when_its_whole_band_does(site):
    query = "SELECT band_screen(%s, %s, %s)"
    bands = [(0.003, 0.001, 0.006), (0.003, 0.001, 0.004), (0.6, 0.3, 2), (0.6, 0.5, 2)]
    assert [site.column(query, *it)[0] for it in bands] == ["possible", "unlikely"] * 2


def test_a_result_that_no_soil_has_is_flagged_and_held_in_the_means(site):
    hole = site.hole([(0, 1, "礫")], samples=[graded(0.5, 10)])
    (row,) = profile(site, hole)
    assert row["k_m_s"] > 10 and row["is_implausible"]
    assert site.column("SELECT estimated_kh_m_s FROM inhomogeneity") == [1]


def test_inhomogeneity_from_a_log_allows_for_what_one_value_hides(site):
    site.hole([(0, 3, "砂"), (3, 4, "粘土"), (4, 9, "花崗岩")])
    row = site.row("SELECT * FROM inhomogeneity")
    halves = [(t / 8, d * 10**s) for t, d in [(3, 0.1), (1, 0.001)] for s in (-0.2, 0.2)]
    assert row["estimated_log_dc_sd"] == pytest.approx(math.sqrt(0.75 + 0.04))
    assert row["estimated_kh_m_s"] == pytest.approx(
        sum(t * (2 * d) ** 2.87 / 100 for t, d in halves)
    )
    assert 1 / row["estimated_kv_m_s"] == pytest.approx(
        sum(t * 100 / (2 * d) ** 2.87 for t, d in halves)
    )
    assert (row["estimated_share_pct"], row["log_dc_sd"], row["kh_m_s"]) == (100, None, None)


def test_any_log_is_covered_once_with_a_band_or_a_reason(site):
    @settings(max_examples=15)
    @given(
        st.lists(st.tuples(st.integers(1, 60), st.sampled_from(NAMES)), min_size=1, max_size=6),
        st.lists(st.tuples(st.floats(0, 1), st.floats(-5, 1)), max_size=4),
    )
    def check(layers, gradings):
        strata, end = [], 0
        for tenths, name in layers:
            strata.append((end, end := end + tenths / 10, name))
        samples = [graded(round(0.99 * at * end, 2), 10**size) for at, size in gradings]
        rows = profile(site, site.hole(strata, samples=samples))
        assert sum(row["thickness_m"] for row in rows) == pytest.approx(end)
        for row in rows:
            assert (row["reason"] is None) == (row["phi_deg"] is not None)
            for name, unit in [("dc", "mm"), ("k", "m_s"), ("phi", "deg")] * (not row["reason"]):
                assert (
                    row[f"{name}_low_{unit}"] <= row[f"{name}_{unit}"] <= row[f"{name}_high_{unit}"]
                )

    check()


def sites(site, projects, dc_mm, lon=10, **more):
    """Four holes a project in sand, whose d_c scatters by 0.1 orders."""
    chance = random.Random(0)
    for name in projects:
        project = site.insert("project", {"name": name})
        for _ in range(4):
            samples = [graded(depth, dc_mm * 10 ** chance.gauss(0, 0.1)) for depth in (1, 3)]
            site.hole([(0, 4, "砂")], samples=samples, project_id=project, lon=lon, lat=0, **more)


def test_calibration_learns_from_real_samples_when_asked(site, ground_database):
    sites(site, "S", 5, is_synthetic=True)
    with pytest.raises(GeodbError, match="no real sample"):
        ground_database.calibrate()
    sites(site, "ABCDE", 0.01)
    hole = site.hole([(0, 4, "砂"), (4, 5, "粘土")])
    estimates = lambda: [row["dc_mm"] for row in profile(site, hole)]  # noqa: E731
    trial = ground_database.calibrate(dry_run=True)
    assert (trial.sample_count, trial.project_count, trial.left_out) == (40, 5, "project")
    assert trial.errors.within_half_order_pct.tolist() == [0, 100]
    assert estimates() == [0.1, 0.001]

    ground_database.calibrate()
    assert estimates() == pytest.approx([0.01, 0.001], rel=0.15)
    assert site.column("SELECT is_stale FROM calibrations") == [False]
    before = estimates()
    sites(site, "F", 1)
    assert (estimates(), site.column("SELECT is_stale FROM calibrations")) == (before, [True])
    assert (ground_database.reset_calibration(), estimates()) == (1, [0.1, 0.001])


def test_a_few_samples_lean_on_the_default(site, ground_database):
    site.hole([(0, 4, "砂")], samples=[graded(1, 0.001)])
    found = ground_database.calibrate()
    assert found.errors.empty and not found.is_worse
    assert 0.05 < found.table.dc_mm[0] < 0.1


def test_a_region_is_calibrated_by_its_own_samples_for_its_own_ground(site, ground_database):
    sites(site, "ABCD", 0.01)
    sites(site, "EFGH", 1, lon=20)
    ground_database.add_region("West", bbox=(9, -1, 11, 1))
    holes = [site.hole([(0, 4, "砂")], lon=lon, lat=0) for lon in (10, 20)]
    assert ground_database.calibrate("west").sample_count == 32
    assert [profile(site, it)[0]["dc_mm"] for it in holes] == pytest.approx([0.01, 0.1], rel=0.2)
    ground_database.calibrate()
    assert profile(site, holes[0])[0]["dc_mm"] == pytest.approx(0.01, rel=0.2)
    assert ground_database.reset_calibration("West") == 1


def test_an_upgrade_keeps_edited_and_deleted_rows(db):
    db.execute("UPDATE typical_grading SET dc_mm = 0.5; UPDATE schema_state SET sql_digest = ''")
    db.execute("DELETE FROM typical_grading WHERE material = 'clay'; DELETE FROM grading_clue")
    assert upgrade.upgrade(db.target)
    query = "SELECT DISTINCT dc_mm, material = 'clay' AS is_clay FROM typical_grading"
    assert db.rows(query) == [{"dc_mm": 0.5, "is_clay": False}]
    assert not db.rows("SELECT 1 FROM grading_clue")
