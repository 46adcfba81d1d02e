"""The packed coastline and towns, against published areas and well-known places."""

import pyproj
import pytest

from geodb.atlas.coast import WORLD, coast_within, is_land
from geodb.atlas.towns import towns_within


def largest_km2(shapes):
    earth = pyproj.Geod(ellps="WGS84")
    return max(abs(earth.geometry_area_perimeter(shape)[0]) for shape in shapes) / 1e6


@pytest.mark.parametrize("span", [1, 4, 12])
def test_islands_and_lakes_have_their_surveyed_areas(span):
    awaji = coast_within((134.62, 34.17, 135.05, 34.62), span)
    assert largest_km2(awaji.land) == pytest.approx(592.5, rel=0.05)
    biwa = coast_within((135.8, 34.9, 136.4, 35.6), span)
    assert largest_km2(biwa.waters) == pytest.approx(669.3, rel=0.05)


def test_the_world_and_the_date_line():
    assert largest_km2(coast_within((110, -40, 156, -10), 360).land) == pytest.approx(7.6e6, 0.02)
    assert len(coast_within(WORLD).land) > 50
    assert max(shape.bounds[2] for shape in coast_within((179, -17.2, 181, -16)).land) > 180


def test_land_is_told_from_sea_in_every_quarter():
    land = [(-0.12, 51.52), (129.06, 35.16), (-58.45, -34.6), (174.76, -36.88)]
    sea = [(2.5, 54), (129.2, 34.9), (-55, -37), (175.2, -36.4)]
    for places, expected in ((land, True), (sea, False)):
        assert [is_land([lon], [lat])[0] for lon, lat in places] == [expected] * 4
    assert is_land([], []).tolist() == []


def test_towns_come_largest_first_in_each_language():
    kansai = (135.1, 34.5, 135.9, 35.1)
    assert [town.name for town in towns_within(kansai, "en", 3)] == ["Osaka", "Kobe", "Kyoto"]
    assert [town.name for town in towns_within(kansai, "ja", 3)] == ["大阪", "神戸", "京都"]


def test_land_and_sea_are_not_swapped_where_a_cut_shore_crosses_itself():
    # The hills south of Obama, and Wakasa Bay.
    lon, lat = [135.4315, 135.7, 135.9441, 135.6], [35.3649, 35.42, 35.45, 35.6465]
    assert is_land(lon, lat).tolist() == [True, True, True, False]
