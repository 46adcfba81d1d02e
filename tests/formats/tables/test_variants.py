"""The same faults as elsewhere, in other words and layouts."""

import json
from pathlib import Path

import pytest

from geodb.errors import RefusedError
from geodb.formats import ReadOptions, ags
from tests.formats.tables.reading import faults, holes, read, rows, workbook


def lines(text):
    return text.replace("|", "\n") + "\n"


@pytest.mark.parametrize(
    ("text", "top_m"),
    [
        ("Depth (ft),Blows per 6 in|B,5,4|B,5.5,6|B,6,9|B,10,3|B,10.5,4|B,11,6", 1.524),
        ('Sample,Depth (ft),Blows/6"|B,S1,5,4|,,,6|,,,9|B,S2,10,3|,,,4|,,,6', 1.524),
        ("From (m),Blows|B,1.5,4|B,1.65,6|B,1.8,9|B,3,3|B,3.15,4|B,3.3,6", 1.5),
        ("Depth (m),Increment,Blows|B,1.5,1,4|B,1.5,2,6|B,1.5,3,9|B,3,1,3|B,3,2,4|B,3,3,6", 1.5),
        ("Depth (m),Blows per 150 mm,N|B,1.5,4,|B,1.5,6,|B,1.5,9,15|B,3,3,|B,3,4,|B,3,6,10", 1.5),
    ],
)
def test_a_row_for_each_increment(text, top_m):
    batch = read(lines(f"Boring,{text}"))
    assert rows(batch, "spt", "top_m", "blows") == [(top_m, 15), (2 * top_m, 10)]
    assert not faults(batch)


@pytest.mark.parametrize("unit", ["m", "ft"])
def test_three_whole_tests_are_not_increments(unit):
    gap = 0.5 if unit == "m" else 2.5
    batch = read(lines(f"Boring,Depth ({unit}),Blows|B,1,4|B,{1 + gap},6|B,{1 + 2 * gap},9"))
    assert rows(batch, "spt", "blows") == [4, 6, 9]


@pytest.mark.parametrize(
    "title",
    [
        "单位：厘米",
        "單位:公分",
        "Profondeurs en cm",
        "標準貫入試験結果（cm）",
        "Tiefe in Zentimetern",
    ],
)
def test_a_unit_in_a_title(title):
    batch = read(lines(f"{title},,|Borehole,Depth,N|B,115,12|B,215,14"))
    assert rows(batch, "spt", "top_m") == [1.15, 2.15]


@pytest.mark.parametrize("cone", ["Tip (tsf)", "Cone Res. (MPa)", "比贯入阻力Ps(MPa)"])
def test_other_names_of_a_cone_resistance(cone):
    with pytest.raises(RefusedError, match="CPT"):
        read(lines(f"Depth (m),{cone},Friction angle|1,20,33|2,22,34"))


def test_a_japanese_column_of_tests():
    batch = read(
        lines("孔番,深度,試験名,N値|B,1,標準貫入試験,5|B,2,スウェーデン式,9|B,3,ミニラム,10")
    )
    assert rows(batch, "spt", "reported_n_value") == [5]


@pytest.mark.parametrize(
    ("header", "cell", "depth_m"),
    [
        ("Water level (m)", "GL+0.5", -0.5),
        ("Water level (m)", "2.0 bgl", 2),
        ("Water level (m)", "10.5 m NN", 2),
        ("Water level (m)", "10.5 m O.D.", 2),
        ("Water level (m)", "10.5 m a.s.l.", 2),
        ("Water level (m A.O.D.)", "10.5", 2),
        ("Water level (m a.s.l.)", "10.5", 2),
        ("GWL (m AHD)", "10.5", 2),
        ("Water level (m NAP)", "10.5", 2),
        ("Water level (m AMSL)", "10.5", 2),
    ],
)
def test_water_with_its_datum(header, cell, depth_m):
    batch = read(lines(f"Borehole,Ground level (m),{header}|A,12.5,{cell}"))
    assert rows(batch, "water_level", "depth_m") == [depth_m]


def test_a_fraction_among_plain_percentages():
    batch = read(lines("Borehole,Depth (m),w (%),Fines (%)|B,1,25,0.4|B,2,0.31,45|B,3,28,60"))
    assert faults(batch) == ["ambiguous_percentage"]


def test_means_and_sites_in_french():
    block = "Chantier : {},,|Borehole,Depth (m),N|BH1,{},5|Moyenne,1,5|Mean + 1SD,1,7|"
    batch = read(lines(block.format("Nord", 1) + "|" + block.format("Sud", 3)))
    assert [hole.project for hole in batch.holes.values()] == ["Nord", "Sud"]


@pytest.mark.parametrize(
    ("names", "count", "codes"),
    [
        (("North Quay", "South Yard"), 2, ["sites_parted"]),
        (("Batch 1", "Retests"), 1, []),
        (("Clays", "Sands"), 1, ["doubtful_site"]),
    ],
)
def test_sheets_of_laboratory_results(names, count, codes):
    header = ["Borehole", "Depth (m)", "w (%)"]
    sheets = {
        n: [header, ["BH1", 1 + i / 2, 20 + i], ["BH1", 3, 30 + i]] for i, n in enumerate(names)
    }
    batch = read(workbook(sheets), "lab.xlsx")
    assert (len(batch.holes), faults(batch)) == (count, codes)


@pytest.mark.parametrize("header", ["Blows", "Blows per 150 mm"])
def test_short_probes_are_not_increments(header):
    batch = read(
        lines(f"Hole,Depth (m),{header}|A,0.15,2|A,0.3,3|A,0.45,4|B,0.15,2|B,0.3,5|B,0.45,6")
    )
    assert faults(batch)
    assert not rows(batch, "spt", "blows")


def test_feet_in_the_name_of_a_sheet():
    batch = read(workbook({"SPT (ft)": [["Borehole", "Depth", "N"], ["B", 5, 7]]}), "a.xlsx")
    assert rows(batch, "spt", "top_m") == [1.524]


def test_depths_that_look_like_centimetres():
    assert faults(read(lines("Borehole,Depth,N|B,115,5|B,215,5"))) == ["doubtful_unit"]


@pytest.mark.parametrize("unit", ["ft NAVD88", "ft MSL"])
def test_a_level_keeps_the_unit_before_its_datum(unit):
    batch = read(lines(f"Borehole,Ground level ({unit})|A,10"))
    assert holes(batch, "elevation_m") == [("A", 3.048)]


@pytest.mark.parametrize("ending", [",,,25|,,,7.1", "BH1,x̄,,25|BH1,s,,7.07|BH1,n,,2"])
def test_deviations_below_a_mean(ending):
    batch = read(lines(f"Borehole,Sample,Depth (m),w (%)|BH1,S1,1,20|,S2,2,30|{ending}"))
    assert rows(batch, "specimen", "water_content_pct") == [20, 30]


def test_a_zero_that_is_remarked_as_dry():
    batch = read(lines("Borehole,Water level (m),Remarks|A,0,Dry|B,0,水位なし|C,0,flooded"))
    assert rows(batch, "water_level", "depth_m") == [None, None, 0]


def test_geojson_with_other_members_and_a_z_that_may_be_feet():
    place = {"type": "Point", "coordinates": [6010000, 2110000, 100]}
    layer = {"id": 1, "type": "Feature", "properties": {"borehole": "B"}, "geometry": place}
    batch = read(json.dumps(layer), "holes.geojson", crs="EPSG:2227")
    assert faults(batch) == ["doubtful_unit"]


@pytest.mark.parametrize(
    ("bed_m", "depth_m", "code"),
    [(b"-1.50", -2.4, "water_above_ground"), (b"-9.00", 2.4, "doubtful_water_level")],
)
def test_shift_levels_over_a_sea_bed(bed_m, depth_m, code):
    data = (Path(__file__).parents[2] / "cases" / "water" / "shift_water.ags").read_bytes()
    batch = ags.read("sea.ags", data.replace(b"5.00", bed_m), ReadOptions(crs="EPSG:2326"))
    assert (rows(batch, "water_level", "depth_m"), faults(batch)) == ([depth_m], [code])
