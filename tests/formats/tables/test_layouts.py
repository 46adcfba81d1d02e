"""The shapes that people give their tables."""

import pytest

from geodb.errors import RefusedError
from tests.formats.tables.reading import faults, holes, read, rows

SPTS = [("BH-1", 1, 4), ("BH-1", 2, 6), ("BH-2", 1, 8)]
LAYOUTS = {
    "title and units": "Harbour site\nDate: 3 May\n\nBH,Depth,N\n-,m,blows\nBH-1,1,4\nBH-1,2,6\n"
    "\nBH-2,1,8\nAverage,,6\n* N is not corrected for energy\n",
    "merged names": "孔番,深度,N値\nＢＨ－１,1,4\n,2,6\nBH-2,1,8\n",
    "ditto marks": "孔番,深度,N値\nBH-1,1,4\n〃,2,6\nBH-2,1,8\n",
    "decimal commas": "sep=;\nHole;Depth;N\nBH-1;1,0;4\nBH-1;2,0;6\nBH-2;1,0;8\n",
    "spaces": "hole  depth  n\nBH-1  1.0  4\nBH-1  2.0  6\nBH-2  1.0  8\n",
    "a table a hole": "Borehole: BH-1\nDepth,N\n1,4\n2,6\n\nBorehole BH-2\nDepth,N\n1,8\n",
    "a line a hole": "Depth,N\nBH-1,\n1,4\n2,6\nBH-2,\n1,8\n",
    "a header a page": "BH,Depth,N\nBH-1,1,4\nBH,Depth,N\n,2,6\nBH-2,1,8\n",
    "side by side": "BH,Depth,N,,BH,Depth,N\nBH-1,1,4,,BH-2,1,8\nBH-1,2,6,,,,\n",
    "a column a hole": "SPT N values\nDepth (m);BH-1;BH-2\n1;4;8\n2;6;\n",
    "serial numbers": "No.,Location,Depth,N\n1,BH-1,1,4\n2,BH-1,2,6\n3,BH-2,1,8\n",
    "increments": "BH,Depth,SPT blows,,,N\n,,150,300,450,\nBH-1,1,1,2,2,4\nBH-1,2,2,3,3,6\n"
    "BH-2,1,3,4,4,8\n",
    "indented": ",,,\n,BH,Depth,N\n,BH-1,1,4\n,BH-1,2,6\n,BH-2,1,8\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_tests(layout):
    batch = read(LAYOUTS[layout])
    assert rows(batch, "spt", "borehole", "top_m", "reported_n_value") == SPTS
    assert faults(batch) == []


@pytest.mark.parametrize(
    "text",
    [
        "sample,size_mm,passing_pct\nS1,2,100\nS1,0.425,60\nS1,0.075,20\n",
        "試料番号,粒径(μm),通過質量百分率(%)\nS1,2000,100\n,425,60\n,75,20\n",
        "sample,2,0.425,0.075\nS1,100,60,20\n",
        "Sample,#10,#40,#200\nS1,100,60,20\n",
        "Sample,2 mm,425 µm,75 µm\nS1,100,60,20\n",
        "Sample,Percent passing,,\n,2,0.425,0.075\nS1,100,60,20\n",
        "Sieve (mm),S1\n2,100\n0.425,60\n0.075,20\n",
        "Sample,Sieve,Cumulative retained (%)\nS1,No. 10,0\nS1,No. 40,40\nS1,No. 200,80\n",
    ],
)
def test_each_form_of_grading_gives_the_same_curve(text):
    found = rows(read(text), "grading", "sample", "size_mm", "passing_pct")
    assert found == [("S1", [2, 0.425, 0.075], [100, 60, 20])]


def test_samples_side_by_side_under_one_heading():
    batch = read("Sieve (mm),% passing,,\n,A,B,C\n2,100,100,100\n0.425,60,70,80\n0.075,10,20,30\n")
    assert rows(batch, "grading", "sample", "passing_pct")[2] == ("C", [100, 80, 30])


def test_masses_side_by_side_are_not_taken_for_percentages():
    with pytest.raises(RefusedError):
        read("Sieve (mm),S1,S2\n2,5,9\n0.425,60,70\n0.075,20,30\n")


def test_a_header_of_two_rows():
    batch = read(
        "Borehole,Depth (ft),,Sample,,Grain size (µm),\n,From,To,No.,Type,D10,D50\n"
        "B,10,20,S1,U,40,200\n"
    )
    found = rows(batch, "specimen", "borehole", "sample", "sample_base_m", "d10_mm", "d50_mm")
    assert found == [("B", "S1", 6.096, 0.04, 0.2)]


def test_the_total_of_a_japanese_drive_is_read_and_not_its_first_part():
    batch = read("孔番,深度,打撃回数,,,,貫入量\n,,0~10,10~20,20~30,合計,\nB,1.15,2,3,4,9,30\n")
    assert rows(batch, "spt", "blows", "penetration_mm") == [(9, 300)]


def test_a_laboratory_summary_with_a_column_for_each_sample():
    batch = read(
        "土質試験結果一覧表\n試料番号,,,T-1,T-2\n（深さ）,,,(2.00～2.80m),(5.00～5.80m)\n"
        "一般,湿潤密度 ρt,g/cm3,1.6,1.55\n,自然含水比 wn,%,60,70\n粒度,砂分 (0.075～2mm),%,5,3\n"
        "圧密,圧密降伏応力 pc,kN/m2,80,110\n"
    )
    found = rows(batch, "specimen", "sample", "sample_top_m", "water_content_pct", "sand_pct")
    assert found == [("T-1", 2, 60, 5), ("T-2", 5, 70, 3)]
    assert rows(batch, "oedometer_test", "reported_pc_kpa") == [80, 110]


def test_a_log_sheet_with_its_details_above_two_tables():
    batch = read(
        "Borehole No:,BH-7,,Ground level (m):,4.2\nLatitude:,34.5,,Longitude:,135.5\n\n"
        "From,To,Description\n0,2,Fill\n2,8,Soft clay\n\nSPT results\nDepth (m),N\n1,5\n"
    )
    assert holes(batch, "lon", "lat", "elevation_m") == [("BH-7", 135.5, 34.5, 4.2)]
    assert rows(batch, "stratum", "base_m", "soil_name") == [(2, "Fill"), (8, "Soft clay")]
    assert rows(batch, "spt", "borehole", "top_m") == [("BH-7", 1)]


def test_an_unquoted_decimal_comma_spoils_only_its_line():
    batch = read("borehole,top_m,n_value\nB,1,4\nB,2,5,6\nB,3,7\n")
    assert rows(batch, "spt", "top_m") == [1, 3]
    assert [(f.code, f.location) for f in batch.findings] == [("ragged_row", "line 3")]


def test_a_last_line_that_is_cut_short_is_left_out():
    batch = read("borehole,top_m,blows,penetration_mm\nB,1,4,300\nB,2,6,300\nB,3,5")
    assert (rows(batch, "spt", "blows"), faults(batch)) == ([4, 6], ["ragged_row"])


def test_findings_name_the_line_after_a_line_break_in_a_cell():
    batch = read('borehole,top_m,n_value,remarks\nB,1,4,"two\nlines"\nB,2,x,\n')
    assert [(f.location, f.original) for f in batch.findings] == [("line 4", "x")]
