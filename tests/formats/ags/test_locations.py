"""Where an AGS file's holes are placed."""

import pytest
from pytest import approx

from geodb.errors import RefusedError
from tests.ags_files import codes, group, read

# The worked example of the Ordnance Survey's guide to coordinate systems, near Great Yarmouth.
CAISTER = "651409.903|313177.270"
GRID = "LOCA_NATE:m LOCA_NATN:m"


def hole(headings, cells, **options):
    batch = read(group("LOCA", f"LOCA_ID {headings}", f"BH1|{cells}"), **options)
    return next(iter(batch.holes.values())).values, codes(batch)


def is_at_caister(values):
    return (values["lon"], values["lat"]) == approx((1.716, 52.658), abs=1e-3)


@pytest.mark.parametrize("grid", ["OSGB", "EPSG:27700", "British National Grid"])
def test_a_stated_grid_needs_no_option(grid):
    values, found = hole(f"{GRID} LOCA_GREF", f"{CAISTER}|{grid}")
    assert is_at_caister(values) and not found
    assert (values["original_x"], values["original_crs"]) == (651409.903, "EPSG:27700")


def test_an_unstated_grid_is_never_guessed():
    with pytest.raises(RefusedError, match=r"--crs.*EPSG:27700.*EPSG:29902"):
        hole(GRID, "301000|354000")


def test_the_files_grid_outranks_the_option():
    values, found = hole(f"{GRID} LOCA_GREF", f"{CAISTER}|OSGB", crs="EPSG:29902")
    assert is_at_caister(values) and found == ["crs_conflict"]


def test_grid_letters():
    assert is_at_caister(hole(f"{GRID} LOCA_LETT", "51409|13177|TG", crs="27700")[0])


def test_latitude_and_longitude_need_no_grid():
    values, found = hole(f"{GRID} LOCA_LAT LOCA_LON", f"{CAISTER}|52:39:28.7|1:42:57.8")
    assert is_at_caister(values) and not found


def test_latitude_and_longitude_expose_a_wrong_option():
    cells = f"{CAISTER}|52:39:28.7|1:42:57.8"
    values, found = hole(f"{GRID} LOCA_LAT LOCA_LON", cells, crs="EPSG:2157")
    assert is_at_caister(values) and "conflicting_position" in found


def test_a_local_grid_is_not_put_on_a_national_one():
    values, found = hole(f"{GRID} LOCA_GREF", "1000|2000|LOCAL", crs="27700")
    assert "lon" not in values and values["original_x"] == 1000 and found == ["local_grid"]


@pytest.mark.parametrize("cells", ["|", "0|0"])
def test_blank_coordinates_are_no_position(cells):
    assert hole(GRID, cells) == ({"name": "BH1"}, [])


@pytest.mark.parametrize(
    ("angle", "from_vertical", "found"),
    [
        ("90", 0, []),
        ("60", 30, []),
        ("0", None, ["zero_as_blank"]),
        ("-85", 5, ["doubtful_inclination"]),
        ("270", None, ["impossible_value"]),
    ],
)
def test_inclination(angle, from_vertical, found):
    batch = read(group("HORN", "LOCA_ID HORN_INCL:deg", f"BH1|{angle}"))
    (values,) = (hole.values for hole in batch.holes.values())
    assert (values.get("inclination_deg"), codes(batch)) == (from_vertical, found)
