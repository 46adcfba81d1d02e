"""Holes, positions, layers, SPTs and water."""

import datetime

import pytest
from pytest import approx

from geodb.errors import RefusedError
from tests.formats.tables.reading import faults, holes, read, rows


@pytest.mark.parametrize(
    ("columns", "cells", "crs", "expected"),
    [
        ("lon,lat", "135.4,34.605", None, (135.4, 34.605)),
        ("経度,緯度", "135°24′00″,34°36′18″", None, (135.4, 34.605)),
        (
            "経度 度,経度 分,経度 秒,緯度 度,緯度 分,緯度 秒",
            "135,24,0,34,36,18",
            None,
            (135.4, 34.605),
        ),
        ("Longitude (W),Latitude (N)", "74.2,40.5", None, (-74.2, 40.5)),
        ("geom", "POINT (135.4 34.605)", None, (135.4, 34.605)),
        ("geom", "0101000020E6100000000000000000F03F0000000000000040", None, (1, 2)),
        # Zone IX has its origin at 139°50′ E, 36° N, and X points north: 10 km is 0.0901°.
        ("X,Y", "10000,0.01", "JGD2011 zone 9", (139.8333, 36.0901)),
        # The central belt has its origin at 127° E, 38° N, at 200 km east and 600 km north.
        ("Easting,Northing,crs", "200000,600000,EPSG:5186", None, (127, 38)),
        ("E,N", "200000,600000", "5186", (127, 38)),
    ],
)
def test_positions(columns, cells, crs, expected):
    batch = read(f"borehole,{columns}\nB,{cells}\n", crs=crs)
    assert holes(batch, "lon", "lat")[0][1:] == approx(expected, abs=1e-4)
    assert (faults(batch), batch.records) == ([], {})


def test_a_grid_is_never_guessed():
    with pytest.raises(RefusedError, match=r"--crs.*27700"):
        read("borehole,easting,northing\nB,530000,180000\n")


def test_the_korean_national_files():
    header = "시추공코드,고도,시추심도,지하수위,시추방법,시추공종류,X좌표,Y좌표"
    sites = f"{header}\rB1,12.5,20,3.5,회전수세식,일반,200000,600000\r".encode("cp949")
    with pytest.raises(RefusedError, match="5186"):
        read(sites)
    batch = read(sites, crs="5186")
    found = holes(batch, "lon", "lat", "elevation_m", "depth_m")
    assert found == [("B1", approx(127), approx(38), 12.5, 20)]
    assert rows(batch, "water_level", "depth_m") == [3.5]

    tests = "프로젝트코드,프로젝트명,시추공코드,시험심도,관입깊이,타격회수\rP,부산,B1,2,12,50\r"
    batch = read(tests.encode("cp949"))
    assert rows(batch, "spt", "top_m", "blows", "penetration_mm") == [(2, 50, 120)]
    assert [hole.project for hole in batch.holes.values()] == [None]

    header = "시추공코드,지층코드,지층시작심도,지층종료심도,지층두께,"
    header += "토목용지층명,학술용지층명USCS,토질색상"
    batch = read(f"{header}\rB1,1,0,2.5,2.5,매립층,SM,갈색\r".encode("cp949"))
    assert rows(batch, "stratum", "base_m", "soil_name", "soil_symbol") == [(2.5, "매립층", "SM")]


def test_namesakes_far_apart_are_two_holes():
    batch = read("borehole,lon,lat,top_m,n_value\nB,135,34,1,4\nB,,,2,5\nB,136,34,1,9\n")
    assert [record.hole.values["lon"] for record in batch.records["spt"]] == [135, 135, 136]


def test_rows_without_names_are_a_hole_for_each_position():
    batch = read("lon,lat,top_m,n_value\n135,34,1,4\n135,34,2,5\n136,34,1,9\n")
    assert rows(batch, "spt", "borehole") == ["site 1", "site 1", "site 2"]


@pytest.mark.parametrize("lines", ["A,1,4\nA,2,5\n,3,6", "A,1,4\n,2,5\n,1,6", ",1,4\nA,2,5"])
def test_a_blank_name_that_is_no_merged_cell_is_doubted(lines):
    assert faults(read(f"borehole,top_m,n_value\n{lines}\n")) == ["blank_borehole"]


@pytest.mark.parametrize(
    "text",
    [
        "BH,From,To,Soil\nB,0,1.5,Fill\nB,1.5,4,Clay",
        "BH,Depth,Soil\nB,0-1.5,Fill\nB,1.5-4,Clay",
        "孔番,深度,層厚,土質\nB,1.5,1.5,Fill\nB,4,2.5,Clay",
        "孔番,下端深度,土質\nB,4,Clay\nB,1.5,Fill",
        "BH,Thickness,Soil\nB,1.5,Fill\nB,2.5,Clay",
        "BH,Total depth,Top,Soil\nB,4,0,Fill\nB,4,1.5,Clay",
        "BH,Top,Base,Soil,Depth,N\nB,0,1.5,Fill,1,3\nB,1.5,4,Clay,2,4\nB,1.5,4,Clay,3,5",
    ],
)
def test_each_way_to_give_layers(text):
    batch = read(text)
    found = sorted(rows(batch, "stratum", "top_m", "base_m", "soil_name"))
    assert (found, faults(batch)) == ([(0, 1.5, "Fill"), (1.5, 4, "Clay")], [])


def test_a_depth_that_may_be_top_or_base_is_reported():
    batch = read("BH,Depth,Soil\nB,1.5,Fill\nB,4,Clay\n")
    assert rows(batch, "stratum", "top_m", "base_m") == [(0, 1.5), (1.5, 4)]
    assert faults(batch) == ["depth_read_as_base"]


def test_layers_inferred_from_tests_say_so():
    batch = read("BH,Depth,N,Soil\nB,1,3,Sand\nB,2,4,\nB,3,2,Clay\n")
    found = rows(batch, "stratum", "top_m", "base_m", "soil_name")
    assert found == [(0, 2.5, "Sand"), (2.5, 3.45, "Clay")]
    assert faults(batch) == ["layers_inferred"]


def test_the_lengths_of_samples_are_not_layers():
    batch = read("BH,From,To,Soil,LL\nB,1,1.5,Clay,40\nB,3,3.5,Silt,30\n")
    assert rows(batch, "specimen", "sample_description") == ["Clay", "Silt"]
    assert "stratum" not in batch.records


def test_no_refusal_is_lost():
    batch = read('BH,Depth,N\nB,1,50/12\nB,2,>50\nB,3,貫入不能\nB,4,50/3"\n')
    found = rows(batch, "spt", "blows", "penetration_mm", "is_refusal")
    assert found == [(50, 120, True), (None, None, True), (None, None, True), (50, 76.2, True)]


def test_an_n_of_50_with_a_short_drive_is_a_count():
    batch = read("孔番,深度,N値,貫入量\nB,1,8,30\nB,2,50,12\nB,3,125,12\n")
    found = rows(batch, "spt", "blows", "reported_n_value", "penetration_mm")
    assert found == [(None, 8, 300), (50, None, 120), (None, 125, 120)]


def test_a_level_beside_each_test_is_not_the_grounds():
    batch = read("BH,Depth,Elevation,N\nB,1,9,4\nB,2,8,5\n")
    assert (holes(batch, "elevation_m"), faults(batch)) == ([("B", 10)], [])


def test_water_levels():
    batch = read("BH,GL (mOD),Water level (mOD),Depth,N\nB,10,7.5,1,4\nB,10,7.5,2,5\n")
    assert rows(batch, "water_level", "depth_m") == [2.5]
    batch = read("BH,Date,Water depth\nB,13/04/2020,2.1\nB,05/06/2020,dry\n")
    assert rows(batch, "water_level", "depth_m", "is_dry", "measured_on") == [
        (2.1, None, datetime.date(2020, 4, 13)),
        (None, True, datetime.date(2020, 6, 5)),
    ]


def test_depths_counted_negative():
    batch = read("孔番,深度(GL m),N値,地下水位(GL m)\nB,-1,4,-1.5\nB,-2,5,\n")
    assert (rows(batch, "spt", "top_m"), rows(batch, "water_level", "depth_m")) == ([1, 2], [1.5])
    assert set(faults(batch)) == {"negative_depths"}


def test_layers_and_tests_listed_independently_in_one_table():
    batch = read("孔番,下端深度,土質,試験深度,N値\nB,2.5,盛土,1,3\n,9,粘土,2,4\n,,,3,1\n")
    assert rows(batch, "stratum", "top_m", "base_m") == [(0, 2.5), (2.5, 9)]
    assert (rows(batch, "spt", "top_m"), faults(batch)) == ([1, 2, 3], [])


def test_a_specimens_thickness_is_no_layer():
    batch = read("BH,Depth,Thickness (mm),Void ratio\nB,2,20,1.1\n")
    assert (list(batch.records), list(batch.not_stored)) == (
        ["specimen"],
        ["column Thickness (mm)"],
    )
