"""Samples, tests and raw readings."""

import pytest
from pytest import approx

from tests.formats.tables.reading import faults, read, rows, workbook


def test_one_row_holds_a_sample_and_its_tests():
    batch = read(
        "孔番,試料番号,採取深度(m),間隙比,圧縮指数 Cc,透水係数(cm/s),内部摩擦角\n"
        "B,T-1,5.00～5.80,2.1,0.85,1e-7,28\n"
    )
    (sample,) = batch.samples.values()
    assert sample.values == {"name": "T-1", "top_m": 5, "base_m": 5.8}
    assert {table: records[0].sample for table, records in batch.records.items()} == dict.fromkeys(
        ("specimen", "oedometer_test", "permeability_test", "strength_test"), sample
    )


def test_a_name_repeated_without_a_depth_is_another_sample():
    assert len(read("sample,d50_mm\nA,0.2\nA,3\n").samples) == 2


def test_oedometer_steps_keep_their_order_and_their_void_ratios():
    batch = read(
        "BH,Depth,LL,Pressure (kPa),Void ratio,mv (m2/MN),k (m/s)\n"
        "B,3,50,25,1.2,,\n,,,100,1.1,0.3,1e-9\n,,,25,1.12,,\n,6,,25,1.0,,\n,,,50,0.9,,\n"
    )
    first, second = rows(batch, "oedometer_test", "steps")
    assert [(s["pressure_kpa"], s["void_ratio"]) for s in first] == [
        (25, 1.2),
        (100, 1.1),
        (25, 1.12),
    ]
    assert (first[1]["reported_mv_m2_kn"], first[1]["reported_k_m_s"]) == (3e-4, 1e-9)
    assert len(second) == 2
    assert rows(batch, "specimen", "liquid_limit_pct", "void_ratio") == [(50, None)]
    assert "permeability_test" not in batch.records


def test_a_step_number_that_comes_again_begins_another_test():
    batch = read("sample,step,pressure_kpa,e\nS,1,10,1.2\nS,2,20,1.1\nS,1,10,1.3\nS,2,20,1.2\n")
    assert list(map(len, rows(batch, "oedometer_test", "steps"))) == [2, 2]


def test_sieve_masses_and_hydrometer_readings_make_one_curve():
    batch = read(
        "sample,size_mm,retained_g,total_mass_g,elapsed_min,hydrometer_reading,temperature_c,"
        "effective_depth_mm,dry_mass_g,particle_density_g_cm3\n"
        "S,2,20,200,,,,,,\n,0.075,60,,,,,,,\n,,,,60,1.012,20,130,50,2.65\n,,,,240,1.006,,130,,\n"
    )
    ((sizes, passing, flags),) = rows(batch, "grading", "size_mm", "passing_pct", "is_hydrometer")
    # Stokes: d = sqrt(18 × 1.002e-3 × 0.13 / 3600 / (9.807 × 1652)) = 6.34 µm, half that at 4 t.
    assert sizes == approx([2, 0.075, 0.00634, 0.00317], rel=2e-3)
    # 1000 / 50 × 2.65 / 1.652 × 0.012 × 0.998 = 38.4%
    assert passing == approx([90, 60, 38.4, 19.2], abs=0.05)
    assert (flags, faults(batch)) == ([False, False, True, True], [])


def test_they_make_one_curve_from_two_sheets_too():
    names = "elapsed_min hydrometer_reading temperature_c effective_depth_mm dry_mass_g gs"
    readings = {
        "Hydrometer": [["BH", "Sample", *names.split()], ["B", "S", 60, 1.012, 20, 130, 50, 2.65]]
    }
    sieves = {"Sieves": [["BH", "Sample", 2, 0.425, 0.075], ["B", "S", 100, 80, 60]]}
    batch = read(workbook(readings | sieves))
    assert rows(batch, "grading", "passing_pct") == [approx([100, 80, 60, 38.4], abs=0.05)]
    assert faults(batch) == []


def test_the_pan_gives_the_total():
    batch = read("Sample,Sieve,Mass retained (g)\nS,2,10\nS,0.075,30\nS,Pan,10\n")
    assert (rows(batch, "grading", "passing_pct"), faults(batch)) == ([[80, 20]], [])


def test_masses_with_no_total_are_not_reduced():
    batch = read("sample,size_mm,retained_g\nS,2,10\nS,0.075,30\n")
    assert (batch.records, faults(batch)) == ({}, ["unreducible_readings"])


def test_blow_counts_give_a_liquid_limit_and_no_spt_or_water_content():
    batch = read("BH,Depth,Blows,Moisture content (%)\nB,2,10,56\nB,2,20,52\nB,2,40,48\n")
    # 52 - 4 × log2(25 / 20)
    assert rows(batch, "specimen", "liquid_limit_pct", "water_content_pct") == [(50.71, None)]
    assert "spt" not in batch.records


@pytest.mark.parametrize(
    ("table", "text", "expected"),
    [
        (
            "compaction_test",
            "water_content_pct,dry_density_g_cm3\n@,10,1.7\n@,14,1.8\n@,18,1.7",
            {"water_content_pct": [10, 14, 18], "dry_density_g_cm3": [1.7, 1.8, 1.7]},
        ),
        (
            "compaction_test",
            "OMC,MDD (kg/m3)\n@,14,1800",
            {"reported_optimum_water_content_pct": 14, "reported_max_dry_density_g_cm3": 1.8},
        ),
        (
            "cbr_test",
            "penetration_mm,load_kn,w\n@,2.5,1,20\n@,5,1.4,20",
            {"penetration_mm": [2.5, 5], "load_kn": [1, 1.4], "water_content_pct": 20},
        ),
        ("cbr_test", "CBR,Soaked\n@,6,yes", {"reported_cbr_pct": 6, "is_soaked": True}),
        ("ball_drop_test", "ball_drop_d_cm\n@,5.5", {"ball_drop_d_cm": 5.5}),
        (
            "plate_load_test",
            "plate_diameter_cm,pressure_kpa,settlement_mm\n@,30,35,0.5\n@,30,70,1.3",
            {"plate_diameter_cm": 30, "pressure_kpa": [35, 70], "settlement_mm": [0.5, 1.3]},
        ),
        (
            "suction_test",
            "suction_kpa,water_content_pct\n@,0.980665,30\n@,98.0665,20",
            {"pf": [1, 3], "water_content_pct": [30, 20]},
        ),
    ],
)
def test_subgrade_tests(table, text, expected):
    batch = read("borehole,sample," + text.replace("@", "B,S"))
    assert {t: [r.values for r in rs] for t, rs in batch.records.items()} == {table: [expected]}


def test_an_optimum_beside_each_cbr_specimen_counts_once():
    batch = read(
        "sample,blows_per_layer,dry_density_g_cm3,cbr_pct,max_dry_density_g_cm3\n"
        "S,17,1.7,10,1.9\nS,42,1.8,20,1.9\nS,92,1.9,40,1.9\n"
    )
    assert rows(batch, "cbr_test", "sample", "dry_density_g_cm3")[2] == ("S", 1.9)
    assert (len(batch.samples), len(batch.records["compaction_test"])) == (1, 1)


def test_the_published_tables_load_row_for_row(shared):
    for path in (shared / "published").glob("*.csv"):
        lines = path.read_text(encoding="utf-8").splitlines()
        batch = read(path.read_bytes())
        assert (len(batch.samples), faults(batch)) == (len(lines) - 1, [])
