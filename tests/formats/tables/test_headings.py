"""Spellings and units of columns."""

import pytest

from geodb.errors import RefusedError
from geodb.formats.tables.headings import understand
from geodb.formats.tables.synonyms import SYNONYMS
from geodb.formats.tables.vocabulary import COLUMNS
from tests.formats.tables.reading import faults, holes, read, rows


def test_every_column_name_means_itself():
    assert [name for name in COLUMNS if understand(name).name != name] == []
    assert SYNONYMS.keys() <= COLUMNS.keys()


@pytest.mark.parametrize(
    ("header", "cell", "table", "name", "expected"),
    [
        ("D50 (µm)", "250", "specimen", "d50_mm", 0.25),
        ("Ｄ５０（ｍｍ）", "０．２５", "specimen", "d50_mm", 0.25),
        ("평균입경 [mm]", "0.25", "specimen", "d50_mm", 0.25),
        ("k (cm/s)", "1.3×10-4", "permeability_test", "k_m_s", 1.3e-6),
        ("透水係数 k ×10-6 (cm/s)", "2", "permeability_test", "k_m_s", 2e-8),
        ("k_m_day", "8.64", "permeability_test", "k_m_s", 1e-4),
        ("pc (kgf/cm2)", "2", "oedometer_test", "reported_pc_kpa", 196.133),
        ("圧密降伏応力 pc (kN/m²)", "80", "oedometer_test", "reported_pc_kpa", 80),
        ("cv (cm2/day)", "864", "oedometer_test", "reported_cv_m2_s", 1e-6),
        ("Bulk density (kg/m3)", "1900", "specimen", "bulk_density_g_cm3", 1.9),
        ("MOISTURE CONTENT %", "35%", "specimen", "water_content_pct", 35),
        ("w (fraction)", "0.35", "specimen", "water_content_pct", 35),
        ("Fines (<75um) %", "80", "specimen", "fines_pct", 80),
        ("Clay (<2 µm)", "20", "specimen", "finer_2um_pct", 20),
        ("Percent passing No. 200", "55", "specimen", "fines_pct", 55),
        ("塑性限界 wP (%)", "NP", "specimen", "is_non_plastic", True),
        ("Gs", "#2.65", "specimen", "is_particle_density_assumed", True),
        ("SPT N-Value (blows/300mm)", "7", "spt", "reported_n_value", 7),
        ("N치(회/cm)", "50/12", "spt", "penetration_mm", 120),
        ("SPT 'N' (field)", "7", "spt", "reported_n_value", 7),
        ("Fines (%)", "12", "specimen", "fines_pct", 12),
        ("Ｎ値（回）", "自沈", "spt", "blows", 0),
    ],
)
def test_a_value_arrives_in_our_unit(header, cell, table, name, expected):
    batch = read(f"borehole,top_m,{header}\nB1,2,{cell}\n")
    assert rows(batch, table, name) == [pytest.approx(expected)]
    assert faults(batch) == []


@pytest.mark.parametrize(
    ("header", "cell", "depth"),
    [
        ("Depth (ft)", "10", 3.048),
        ("GL-m", "3", 3),
        ("深度(GL-m)", "GL-3.0m", 3),
        ("심도", "3~4", 3),
    ],
)
def test_depths(header, cell, depth):
    assert rows(read(f"BH,{header},N\nB1,{cell},5\n"), "spt", "top_m") == [depth]


@pytest.mark.parametrize(
    ("header", "cell", "code"),
    [
        ("k", "1e-4", "missing_unit"),
        ("pc", "2", "missing_unit"),
        ("Fines (‰)", "20", "unknown_unit"),
        ("k (furlongs)", "2", "unknown_unit"),
        ("Water content", "0.35", "missing_unit"),
        ("D50", "250", "missing_unit"),
        ("D10 (mm)", "<0.001", "censored_value"),
        ("D10 (mm)", "about 2", "unreadable_number"),
        ("D10 (mm)", '"1,600"', "ambiguous_number"),
        ("Water level", "-2", "ambiguous_column"),
        ("Fc,Fines", "10,12", "ambiguous_column"),
    ],
)
def test_what_is_in_doubt_is_left_out_and_the_rest_kept(header, cell, code):
    batch = read(f"borehole,top_m,LL,{header}\nB1,2,40,{cell}\n")
    assert faults(batch) == [code]
    assert [r.values for rs in batch.records.values() for r in rs] == [{"liquid_limit_pct": 40}]


@pytest.mark.parametrize(
    "header", ["N60", "(N1)60", "Cc*", "Cu", "Pen (tsf)", "E", "Blows 1", "z", "qc (kPa)"]
)
def test_a_lookalike_is_named_and_not_read(header):
    batch = read(f"borehole,top_m,LL,{header}\nB1,2,40,2\n")
    assert batch.not_stored == {f"column {header}": 1}
    assert [r.values for rs in batch.records.values() for r in rs] == [{"liquid_limit_pct": 40}]


def test_cc_beside_cu_is_not_a_compression_index():
    batch = read("BH,Depth,D10,D60,Cu,Cc\nB1,2,0.1,0.4,4,1.0\n")
    assert "oedometer_test" not in batch.records
    assert "curvature" in batch.findings[0].message


def test_a_misspelling_gets_a_suggestion():
    (finding,) = read("borehole,top_m,LL,void_raito\nB1,2,40,1\n").findings
    assert "void_ratio" in finding.message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Boring,Depth,Blows/ft\nB,5,12\n", "may be in feet"),
        ("BH,Top (mOD),N\nB,5,12\n", "holds levels, not depths"),
        ("BH,depth,N,depth\nB,1,20,2\n", "both mean depth_m"),
        ("BH,depth,blows,penetration\nB,1,50,12\n", "cm or mm"),
        ("BH,depth,qu\nB,1,50\n", "'qu'"),
        ("name,age,city\nBob,3,Kobe\n", "it begins 'name, age, city'"),
        ("borehole,lon,lat\n", "no usable rows"),
    ],
)
def test_a_table_that_would_be_misread_is_refused_with_the_cause(text, cause):
    with pytest.raises(RefusedError, match=cause):
        read(text)


def test_placeholders_are_no_values():
    batch = read("borehole,lon,lat,elevation,water level\nB,135,34,-999,-99.99\n")
    assert (holes(batch, "elevation_m"), batch.records) == ([("B", None)], {})


def test_the_user_can_name_columns_units_and_constants():
    batch = read(
        "Pt,Tiefe,Durchl,N\nB1,200,3,9\n",
        columns={"pt": "borehole", "Tiefe": "top_m", "Durchl": "k_m_s", "N": ""},
        units={"Tiefe": "cm", "k_m_s": "cm/s"},
        constants={"is_field": True},
    )
    found = rows(batch, "permeability_test", "borehole", "top_m", "k_m_s", "is_field")
    assert (found, list(batch.records)) == ([("B1", 2, 0.03, True)], ["permeability_test"])


def test_percentages_that_look_like_fractions_are_doubted():
    assert faults(read("BH,Depth,w (%)\nB,1,0.35\nB,2,0.41\n")) == ["doubtful_unit"]
