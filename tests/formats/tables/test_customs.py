"""Tables as they are kept in different countries, and by different programs."""

import io
import zipfile

import pytest
import xlwt
from pytest import approx

from tests.formats.tables.reading import faults, holes, read, rows, workbook


@pytest.mark.parametrize(
    "content",
    [
        "All depths and elevations are in feet\nBoring,Depth,N\nB,2.5,9\n",
        "Boring,Depth,N\nB,2.5,9\nNote: depths in ft\n",
        "Boring,Depth,Depth unit,N\nB,2.5,ft,9\nB,2,m,9\n",
        "Boring,Depth,Units,N\nB,2.5,ft,9\n",
        "Boring,Depth,N\nB,2'-6\",9\n",
        "Boring,Depth,N\nB,2.5'-4',9\n",
        "Boring,DepthFt,Blows per foot\nB,2.5,9\n",
        "Boring,Depth (ft bgs),N\nB,2.5,9\n",
        workbook(
            {
                "PROJECT": [["Number", "Units"], ["12", "English"]],
                "SPT": [["PointID", "Depth", "N"], ["B", 2.5, 9]],
            }
        ),
    ],
    ids=["title", "note", "mixed", "column", "cell", "range", "joined", "header", "project sheet"],
)
def test_feet_are_converted_wherever_the_file_says_so(content):
    assert rows(read(content), "spt", "top_m")[0] == approx(0.762)


def test_feet_on_one_sheet_put_a_bare_depth_on_another_in_doubt():
    sheets = {"Holes": [["Boring", "Total depth (ft)"], ["B", 50]]}
    batch = read(workbook(sheets | {"SPT": [["Boring", "Depth", "N"], ["B", 5, 9]]}))
    assert (rows(batch, "spt", "top_m"), faults(batch)) == ([], ["table_refused"])


@pytest.mark.parametrize(("lon", "codes"), [(-77, ["doubtful_unit"]), (-9, [])])
def test_bare_depths_are_doubted_in_the_united_states(lon, codes):
    assert faults(read(f"Boring,Lat,Lon,Depth,N\nB,38.9,{lon},5,9\n")) == codes


@pytest.mark.parametrize(
    ("unit", "easting", "northing", "crs", "lon"),
    [
        # The false origins of California zone 5, in feet, and of UTM zone 11, in metres.
        ("m", 2_000_000, 500_000, "EPSG:2229", -118),
        ("ft", 6_561_666.667, 1_640_416.667, "EPSG:2229", -118),
        ("ft", 500_000 / 0.3048, 12_000_000, "EPSG:32611", -117),
    ],
)
def test_coordinates_are_converted_to_their_grids_unit(unit, easting, northing, crs, lon):
    batch = read(f"Boring,Easting ({unit}),Northing ({unit})\nB,{easting},{northing}\n", crs=crs)
    assert holes(batch, "lon") == [("B", approx(lon, abs=5e-5))]


#: 35 N 135 E on the Tokyo datum lies 11.6″ north and 9.9″ west of that on WGS 84.
TOKYO = (134.9972, 35.0032)


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("孔番,緯度,経度,測地系\nB,35,135,日本測地系", TOKYO),
        ("孔番,緯度,経度,測地系\nB,35,135,世界測地系", (135, 35)),
        ("孔番,緯度(日本測地系),経度(日本測地系)\nB,35,135", TOKYO),
        ("測地系：日本測地系\n孔番,緯度,経度\nB,35,135", TOKYO),
        ("Boring,Lat,Long,Datum\nB,35,135,Tokyo", TOKYO),
        ("孔番,X,Y,座標系,測地系\nB,1,1,7,JGD2011", (137 + 1 / 6, 36)),
        ("Boring,Lat,N/S,Long,E/W\nB,34,S,58,W", (-58, -34)),
        ("Hole,Grid Ref\nB,TG 51409 13177", (1.7160, 52.6580)),
    ],
)
def test_what_qualifies_a_position_is_read(text, point):
    assert holes(read(f"{text}\n"), "lon", "lat")[0][1:] == approx(point, abs=2e-4)


def test_a_german_table():
    batch = read(
        "Bohrung;Ansatzhöhe [m ü. NHN];Probe;Tiefe von [m u. GOK];Fließgrenze wL [%]\n"
        "KB 1;519,35;P1;1,5;45,5\n".encode("cp1252")
    )
    assert holes(batch, "elevation_m") == [("KB 1", 519.35)]
    assert rows(batch, "specimen", "sample_top_m", "liquid_limit_pct") == [(1.5, 45.5)]


def test_names_that_are_broken_over_two_rows():
    batch = read(
        "Hole,Sample,Sample,Top,Liquid\nNumber,Number,Type,Depth,Limit\n,,,m,%\n"
        "BH1,3,U,1.5,65\nChecked by: JS,,,,\n"
    )
    assert holes(batch) == [("BH1",)]
    assert rows(batch, "specimen", "sample", "sample_top_m", "liquid_limit_pct") == [("3", 1.5, 65)]


def test_a_sideways_summary_under_a_title():
    batch = read("調査件名,港\n,孔番,B-1,B-2\n,試料番号,T1,T2\n,深さ,3,7\n一般,含水比 %,55,22\n")
    found = rows(batch, "specimen", "borehole", "sample_top_m", "water_content_pct")
    assert found == [("B-1", 3, 55), ("B-2", 7, 22)]


def test_sieves_down_the_side_below_each_samples_details():
    batch = read(
        "Borehole,BH1,BH1\nSample,B1,B2\nDepth (m),1,2\nSieve (mm),% passing,% passing\n"
        "2,100,100\n0.3,50,70\n0.063,5,10\n"
    )
    curves = rows(batch, "grading", "sample_top_m", "passing_pct")
    assert [(top, sorted(shares)) for top, shares in curves] == [
        (1, [5, 50, 100]),
        (2, [10, 70, 100]),
    ]


@pytest.mark.parametrize(
    ("shares", "passing"),
    [((0, 50, 40), [[10, 50, 100]]), ((0, 50, 90), [[10, 50, 100]]), ((0, 30, 60), [])],
)
def test_shares_retained_are_cumulative_only_if_they_can_be_nothing_else(shares, passing):
    lines = (f"S,{size},{share}\n" for size, share in zip((2, 0.3, 0.075), shares, strict=True))
    batch = read("Sample,Sieve (mm),% Retained\n" + "".join(lines))
    assert list(map(sorted, rows(batch, "grading", "passing_pct"))) == passing
    assert faults(batch) == ([] if passing else ["unreducible_readings"])


def test_a_small_n_is_a_porosity():
    assert rows(read("Hole,Depth,D50,n\nB,5,0.2,0.35\n"), "spt", "top_m") == []


def test_a_holes_code_and_a_samples_number_outrank_their_other_names():
    batch = read("Borehole Name,Borehole ID,Sample ID,Sample Ref,LL\nQuay,B1,88123,4,40\n")
    assert rows(batch, "specimen", "borehole", "sample") == [("B1", "4")]


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("Sondage,Depth,N\nS1,1,2\nS2,1,4\n", ["assumed_names"]),
        ("Site,Location,Depth,N\nQuay,S1,1,2\nQuay,S2,1,4\n", []),
        ("Site,Borehole,Depth,N\nQuay,B1,1,2\nRoad,B1,1,4\n", []),
    ],
)
def test_two_holes_are_not_run_together(text, codes):
    batch = read(text)
    assert (len(holes(batch)), faults(batch)) == (2, codes)


def test_a_depth_of_the_middle_of_a_drive():
    assert rows(read("孔番,中心深度(m),N値\nB,1.30,5\n"), "spt", "top_m") == [1.15]


def test_the_void_ratio_under_no_load_is_the_initial_one():
    batch = read("Sample,Pressure (kPa),Void ratio\nU1,0,1.52\nU1,10,1.5\nU1,20,1.4\n")
    assert rows(batch, "oedometer_test", "initial_void_ratio") == [1.52]


def test_standing_water_outranks_a_strike():
    batch = read("Hole,Water strike (m),Standing water level (m)\nB,5,2\n")
    assert rows(batch, "water_level", "depth_m") == [2]


def test_ags_groups_in_a_workbook_keep_their_units_and_their_places():
    spts = [
        ["HEADING", "LOCA_ID", "ISPT_TOP", "ISPT_NVAL"],
        ["UNIT", "", "ft", ""],
        ["TYPE", "ID", "2DP", "0DP"],
        ["DATA", "BH1", 5, 14],
    ]
    layers = [["LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_DESC"], ["BH1", 0, 20, 'CLAY\n2" bands']]
    batch = read(workbook({"ISPT": spts, "Geology": layers}))
    assert rows(batch, "spt", "top_m", "reported_n_value") == [(1.524, 14)]
    assert rows(batch, "stratum", "base_m", "soil_name") == [(20, 'CLAY 2" bands')]
    assert batch.records["stratum"][0].location == "sheet Geology, row 2"


def test_percentages_and_errors_in_an_old_workbook():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Lab")
    for column, name in enumerate(("top_m", "water_content_pct", "fines_pct", "void_ratio")):
        sheet.write(0, column, name)
    sheet.write(1, 0, 2)
    sheet.write(1, 1, 0.253, xlwt.easyxf(num_format_str="0.0%"))
    sheet.write(1, 2, 80, xlwt.easyxf(num_format_str='0"%"'))
    sheet.row(1).set_cell_error(3, "#DIV/0!")
    book.save(file)
    batch = read(file.getvalue())
    assert rows(batch, "specimen", "water_content_pct", "fines_pct") == [(25.3, 80)]
    assert faults(batch) == ["unreadable_number"]


def test_percentages_in_an_opendocument_workbook():
    cell = '<table:table-cell office:value-type="{}" office:value="{}"{}/>'.format
    names = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{name}</text:p></table:table-cell>'
        for name in ("top_m", "water_content_pct", "fines_pct")
    )
    values = cell("float", 2, "") + cell("percentage", 0.4, ' table:number-columns-repeated="2"')
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest/>")
        package.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Lab"><table:table-row>{names}</table:table-row>'
            f"<table:table-row>{values}</table:table-row></table:table>"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert rows(read(file.getvalue()), "specimen", "water_content_pct", "fines_pct") == [(40, 40)]
