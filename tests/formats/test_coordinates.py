"""Coordinate systems and positions. Expected places are the defined origins of the grids."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from geodb.errors import RefusedError, UsageError
from geodb.formats.coordinates import is_x_northing, locate, locate_degrees, parse_degrees
from geodb.formats.crs import resolve_crs


def place(position):
    return position.values["lon"], position.values["lat"]


def codes(position):
    return [code for _, code, _ in position.problems]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("epsg:27700", 27700),
        ("OSI", 29902),
        ("WGS 84", 4326),
        ("WGS 84 / UTM zone 53N", 32653),
        ("JGD2011 zone 6", 6674),
        ("JGD2000 zone IX", 2451),
        ("日本測地系 第9系", 30169),
        ("Korea Central Belt 2010", 5186),
    ],
)
def test_names(text, code):
    assert resolve_crs(text).code == f"EPSG:{code}"


@pytest.mark.parametrize("text", ["foo", "", "EPSG:99999", "EPSG:5703", "zone 9", "중부원점"])
def test_an_unknown_or_incomplete_name_is_not_guessed(text):
    with pytest.raises(UsageError):
        resolve_crs(text)


@pytest.mark.parametrize(
    ("crs", "easting", "northing", "lon", "lat"),
    [
        ("JGD2011 zone 9", 0.001, 0.001, 139 + 50 / 60, 36),
        ("EPSG:5186", 200_000, 600_000, 127, 38),
        ("EPSG:2157", 600_000, 750_000, -8, 53.5),
    ],
)
def test_origins(crs, easting, northing, lon, lat):
    assert place(locate(easting, northing, crs)) == approx((lon, lat), abs=1e-6)


def test_a_northing_first_grid_still_takes_the_easting_first():
    """The origin of the Hong Kong grid, whose datum is some 300 m from WGS 84."""
    position = locate(836_694.05, 819_069.80, "EPSG:2326")
    assert place(position) == approx((114.1786, 22.3121), abs=0.003)


def test_the_tokyo_datum_is_shifted():
    """Around Tokyo the shift is about 12 seconds north and 12 seconds west."""
    lon, lat = place(locate_degrees(139.75, 35.65, "Tokyo"))
    assert ((lon - 139.75) * 3600, (lat - 35.65) * 3600) == approx((-11.6, 11.7), abs=0.5)


def test_grid_coordinates_without_a_crs_are_refused_with_candidates():
    with pytest.raises(RefusedError, match=r"--crs.*EPSG:2326 .*22.3 N 114.2 E"):
        locate(838_000, 820_000, None)


@pytest.mark.parametrize(
    ("x", "y", "crs", "code", "is_placed"),
    [
        (35.0, 135.0, "4326", "swapped_axes", True),
        (3_900_000, 500_000, "32653", "swapped_axes", True),
        (825_311, 809_083, "27700", "outside_crs_area", True),
        (135.5, 34.7, "6674", "doubtful_position", True),
        (282_466, 805_293_672, "27700", "impossible_position", False),
        (530_000, 180_000, "4326", "impossible_position", False),
        (530_000, None, "27700", "incomplete_position", False),
    ],
)
def test_doubtful_positions_are_findings(x, y, crs, code, is_placed):
    position = locate(x, y, crs)
    assert (codes(position), bool(position.values)) == ([code], is_placed)


def test_x_and_y_follow_the_custom_of_their_grid():
    assert is_x_northing("JGD2011 zone 6", [(-140_000, -45_000)]) is True
    assert is_x_northing("27700", [(530_000, 180_000)]) is False
    assert is_x_northing("5186", [(198_000, 552_000)]) is False
    assert is_x_northing("5186", [(552_000, 198_000)]) is True
    assert is_x_northing("5186", [(200_000, 210_000)]) is None


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("34.605", 34.605),
        ("34°36'18\"", 34.605),
        ("N34 36 18", 34.605),
        ("34:36:18 S", -34.605),
        ("北緯34度36分18秒", 34.605),
        ("34d36m18s", 34.605),
        ("34°36.3′", 34.605),
        ("-0:07:30", -0.125),
        ("34:61:00", None),
        ("34.5:30", None),
        ("N34 36 S", None),
    ],
)
def test_degrees(text, degrees):
    assert parse_degrees(text) == degrees


@given(st.text() | st.text("0123456789°'\":.,- NSEWdms"))
def test_any_text_is_an_angle_or_none(text):
    assert isinstance(parse_degrees(text), float | None)


@given(
    st.floats(allow_nan=False, allow_infinity=False),
    st.floats(allow_nan=False, allow_infinity=False),
    st.sampled_from(["4326", "4301", "27700", "2326"]),
)
def test_any_coordinates_are_on_the_earth_or_nowhere(x, y, crs):
    values = locate(x, y, crs).values
    assert not values or (abs(values["lon"]) <= 180 and abs(values["lat"]) <= 90)
