"""What each AGS group becomes."""

from datetime import date

import pytest
from pytest import approx

from tests.ags_files import AGS3, LABORATORY, LOG, PROJECT, SPECIMEN, U1, codes, group, read, rows


@pytest.fixture(scope="module")
def site():
    return read(PROJECT, LOG, LABORATORY)


def test_a_sound_file_has_no_findings(site):
    assert site.findings == []
    assert site.project_titles == {"P1": "Mill Lane"}


def test_the_log(site):
    (hole,) = site.holes.values()
    assert (hole.values["elevation_m"], hole.values["start_date"]) == (12.5, date(2020, 3, 4))
    assert rows(site, "stratum")[0]["soil_name"] == 'Firm CLAY, with 2" pockets at 20°'
    water = [(level["stage"], level["depth_m"]) for level in rows(site, "water_level")]
    assert water == [("strike", 4.2), ("rise", 3.1)]
    tests = [(test["k_m_s"], test["is_field"]) for test in rows(site, "permeability_test")]
    assert tests == [(2.1e-5, True), (1.33e-9, False)]


def test_index_tests_of_one_specimen_make_one_row(site):
    assert rows(site, "specimen") == [
        {
            **{"specimen": "A", "depth_m": 2.1, "water_content_pct": 31},
            **{"liquid_limit_pct": 55, "plastic_limit_pct": 24},
            **{"particle_density_g_cm3": 2.65, "is_particle_density_assumed": True},
        }
    ]
    assert len(site.samples) == 1


def test_curves(site):
    (grading,) = rows(site, "grading")
    assert grading["passing_pct"] == [8, 40, 70, 100]
    assert grading["is_hydrometer"] == [True, True, False, False]
    (test,) = rows(site, "oedometer_test")
    assert [step["pressure_kpa"] for step in test["steps"]] == [50, 100]
    # A year is 31,557,600 s.
    assert test["steps"][1]["cv_m2_s"] == approx(1e-7)
    assert test["steps"][1]["reported_mv_m2_kn"] == 0.00033
    assert rows(site, "strength_test")[0]["phi_deg"] == 27.5


def test_subgrade_tests(site):
    laboratory, field = rows(site, "cbr_test")
    assert (laboratory["reported_cbr_pct"], laboratory["reported_base_cbr_pct"]) == (3.2, 3.6)
    assert laboratory["is_soaked"] and not laboratory["is_field"]
    assert (field["reported_cbr_pct"], field["is_field"], field["method"]) == (4.5, True, "DCP")
    assert rows(site, "compaction_test")[0]["dry_density_g_cm3"] == [1.62, 1.70, 1.61]
    assert rows(site, "suction_test")[0]["pf"] == [3]


def test_a_plate_takes_the_last_reading_of_the_gauges_that_were_fitted(site):
    (plate,) = rows(site, "plate_load_test")
    assert plate["plate_diameter_cm"] == 30
    assert plate["pressure_kpa"] == approx([70.736, 141.471], abs=1e-3)  # over 0.070686 m²
    assert plate["settlement_mm"] == [0.7, 1.6]


def test_ags3():
    batch = read(AGS3, crs="EPSG:2326")
    (hole,) = batch.holes.values()
    assert (hole.values["elevation_m"], hole.values["start_date"]) == (5.2, date(1996, 4, 2))
    assert rows(batch, "stratum")[0]["soil_name"] == "Soft grey silty CLAY"
    assert rows(batch, "specimen") == [
        {"water_content_pct": 41, "bulk_density_g_cm3": 2, "is_non_plastic": True}
    ]
    assert [level["depth_m"] for level in rows(batch, "water_level")] == [2.5, 1.9]
    assert sorted(codes(batch)) == ["assumed_century", "assumed_unit", "wrapped_units"]


def test_a_total_stress_angle_is_no_effective_one():
    batch = read(AGS3, crs="EPSG:2326")
    assert [test["phi_deg"] for test in rows(batch, "strength_test")] == [28]
    assert [test["total_phi_deg"] for test in rows(batch, "total_strength_test")] == [3]


def test_what_is_not_stored_is_named():
    batch = read(
        group("LOCA", "LOCA_ID LOCA_PURP LOCA_TERM", "BH1|Piles|"),
        group("CORE", "LOCA_ID CORE_TOP:m", "BH1|1", "BH1|2"),
    )
    assert batch.not_stored == {"AGS group CORE": 2}
    assert [f.message.split(": ")[1] for f in batch.findings] == ["LOCA_PURP."]


@pytest.mark.parametrize(
    ("unit", "cell", "k_m_s", "found"),
    [
        ("cm/s", "2E-4", 2e-6, []),
        ("m/day", "8.64", 1e-4, []),
        ("", "1.03*10E-7", 1.03e-7, ["assumed_unit"]),
        ("lugeon", "3", None, ["unknown_unit"]),
        ("m/s", "<1E-9", None, ["censored_value"]),
    ],
)
def test_units_come_from_the_file(unit, cell, k_m_s, found):
    batch = read(group("PTST", f"{SPECIMEN} PTST_K:{unit}", f"{U1}|{cell}"))
    assert [test["k_m_s"] for test in rows(batch, "permeability_test")] == [k_m_s] * bool(k_m_s)
    assert codes(batch) == found


def test_a_bad_value_costs_only_itself():
    cells = ("BH1|1|10|6", "BH1|2|11|60", "BH1|x|12|60")
    batch = read(group("ISPT", "LOCA_ID ISPT_TOP:m ISPT_NVAL ISPT_ERAT:%", *cells))
    tests = [(test["top_m"], test.get("energy_ratio_pct")) for test in rows(batch, "spt")]
    assert tests == [(1, None), (2, 60)]
    assert {(f.code, f.location) for f in batch.findings if f.severity == "error"} == {
        ("impossible_value", "line 4"),
        ("unreadable_number", "line 6"),
        ("incomplete_row", "line 6"),
    }


def test_zeros_that_stand_for_blanks():
    batch = read(group("LLPL", f"{SPECIMEN} LLPL_LL:% LLPL_PL:%", "BH1|5.00|1|U|||0.00|40|0"))
    assert rows(batch, "specimen") == [{"liquid_limit_pct": 40}]
    assert codes(batch) == ["zero_as_blank"]


def test_a_note_inside_a_layer_is_no_layer_but_a_lost_base_is_an_error():
    cells = ("BH1|0|5|CLAY", "BH1|3||Continued on sheet 2", "BH1|5||SAND")
    batch = read(group("GEOL", "LOCA_ID GEOL_TOP:m GEOL_BASE:m GEOL_DESC", *cells))
    assert len(rows(batch, "stratum")) == 1
    assert codes(batch) == ["stratum_note", "incomplete_row"]


@pytest.mark.parametrize(
    ("code", "meaning", "formation"),
    [
        ("LC", "London Clay", "London Clay"),
        ("PLCMF", "Pennine Lower Coal Measures", "Pennine Lower Coal Measures"),
        ("[MADE GROUND]", "Undefined", "[MADE GROUND]"),
        ("Made Ground", "MG", "Made Ground"),
        ("Q", "All, FILL, ALLUVIUM, COLLUVIUM", "Q"),
    ],
)
def test_a_formation_code_is_spelt_out_when_that_says_more(code, meaning, formation):
    batch = read(
        group("ABBR", "ABBR_HDNG ABBR_CODE ABBR_DESC", f"GEOL_GEOL|{code}|{meaning}"),
        group("GEOL", "LOCA_ID GEOL_TOP:m GEOL_BASE:m GEOL_GEOL", f"BH1|0|1|{code}"),
    )
    assert rows(batch, "stratum")[0]["formation"] == formation


def test_a_dry_hole_has_no_water_at_ground_level():
    batch = read(group("WSTG", "LOCA_ID WSTG_DPTH:m WSTG_REM", "BH1|0.00|Groundwater not observed"))
    (level,) = rows(batch, "water_level")
    assert level["is_dry"] and "depth_m" not in level


def test_one_oedometer_curve_under_two_names_counts_once():
    steps = [f"BH1|2|1|U||{name}||{step}" for name in "AB" for step in ("1|50|0.8", "2|100|0.7")]
    batch = read(group("CONS", f"{SPECIMEN} CONS_INCN CONS_INCF:kPa CONS_INCE", *steps))
    assert [test["specimen"] for test in rows(batch, "oedometer_test")] == ["B"]
    assert codes(batch) == ["duplicate_test"]


def test_a_cbr_curve_is_that_of_the_top_face_in_millimetres_and_kilonewtons():
    points = ["Base|0.25|900", "Top|0.125|700", "Top|0.25|1320", "Top|0.5|2000", "Top|0.75|"]
    batch = read(
        group("CBRT", f"{SPECIMEN} CBRT_TESN CBRT_TOP:%", f"{U1}|1|10", f"{U1}|2|12"),
        group(
            "CBRP",
            f"{SPECIMEN} CBRT_TESN CBRP_END CBRP_PEN:cm CBRP_LOAD:N",
            *(f"{U1}|1|{point}" for point in points),
        ),
    )
    first, second = rows(batch, "cbr_test")
    curve = list(zip(first["penetration_mm"], first["load_kn"], strict=True))
    assert curve == [(1.25, 0.7), (2.5, 1.32), (5, 2)]
    assert (first["reported_cbr_pct"], "load_kn" in second) == (10, False)
    assert batch.not_stored["AGS group CBRP (second face)"] == 1


def test_american_increments_are_a_result():
    batch = read(group("ISPT", "LOCA_ID ISPT_TOP:m ISPT_REP", "BH1|1|4-6-9", 'BH1|2|25-50/3"'))
    found = [(test["blows"], test["penetration_mm"]) for test in rows(batch, "spt")]
    assert found == [(15, 300), (50, 76.2)]
