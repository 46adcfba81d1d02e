"""Map files, classes, cells and surfaces, with no database."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from geodb.analysis.maps import extent
from geodb.analysis.maps.cells import MESHES, make_cells
from geodb.analysis.maps.classes import classify, layer_for
from geodb.analysis.maps.spec import bundled_maps, map_spec
from geodb.analysis.maps.surface import cross_validate, make_surface
from geodb.catalog.layers import LAYERS
from geodb.errors import GeodbError, UsageError
from geodb.text import in_language


def holes_at(lon, lat, **columns):
    flags = {"panel": 0, "is_synthetic": False, "is_approximate": False}
    return pd.DataFrame({"lon": lon, "lat": lat} | flags | columns)


def test_options_override_a_file(tmp_path):
    path = tmp_path / "m.toml"
    path.write_text('layer = ["n", "pl"]\nscenario = "big"\ndepth_m = [10, 0]\nlang = "ja"')
    assert map_spec(path).depth_m == (0, 10)
    spec = map_spec(path, layer="dc_mm", elevation_m="-5:-15")
    assert (spec.layer, spec.scenario, spec.lang) == (("dc",), (), "ja")
    assert (spec.depth_m, spec.elevation_m) == (None, (-15, -5))
    assert map_spec(path, True).layer == ("n",)


def test_the_bundled_maps_are_valid():
    assert [map_spec(name).layer[0] for name in bundled_maps()] == ["phi", "pl", "dc"]


def test_a_mistake_in_a_file_names_the_file_and_the_cure(tmp_path):
    (tmp_path / "m.toml").write_text('layers = "n"')
    with pytest.raises(
        GeodbError, match=r"m\.toml: unknown map option 'layers'\. Did you mean layer"
    ):
        map_spec(tmp_path / "m.toml")
    with pytest.raises(UsageError, match="TOP:BASE in metres"):
        map_spec(depth_m="5")


def test_every_layer_has_a_colour_and_a_label_for_each_class():
    for layer in LAYERS.values():
        if layer.colours:
            assert len(layer.class_labels()) == len(set(layer.colours))
            with in_language("ja"):
                assert not any(
                    label.isascii() for label in layer.categories and layer.class_labels()
                )


def test_pl_classes_include_their_upper_ends():
    values = np.array([0, 0.01, 5, 5.01, 15, 15.01, np.nan])
    assert classify(LAYERS["pl"], values).tolist() == [0, 1, 1, 2, 2, 3, -1]


@given(st.lists(st.floats(-1e12, 1e12) | st.floats(1e-12, 1), min_size=1, max_size=30))
def test_any_numbers_get_ordered_classes(values):
    layer, numbers = layer_for("x", pd.Series(values))
    assert list(layer.breaks) == sorted(set(layer.breaks))
    assert len(layer.colours) == len(set(layer.class_labels())) == len(layer.breaks) + 1
    assert classify(layer, numbers.to_numpy()).min() >= 0


# 35.658581°N × 1.5 = 53.48787 and 139.745433°E - 100: eighths 3 and 5, tenths 9 and 9, then the
# halves south-east, south-west and south-east of what remains: 0.030 north and 0.635 east.
@pytest.mark.parametrize(
    ("size", "code"),
    [
        (80_000, "5339"),
        (10_000, "533935"),
        (5000, "5339354"),
        (2000, "533935885"),
        (1000, "53393599"),
        (500, "533935992"),
        (250, "5339359921"),
        (125, "53393599212"),
    ],
)
def test_mesh_codes_follow_jis_x_0410(size, code):
    cells, _ = make_cells(holes_at([139.745433], [35.658581]), size)
    assert cells["code"].tolist() == [code]


@settings(max_examples=30)
@given(
    st.sampled_from([(136, 36), (-3, 56), (114, 22)]),
    st.sampled_from(list(MESHES)),
    st.integers(0, 99),
)
def test_every_hole_lies_in_its_cell(place, size, seed):
    lon, lat = (place + np.random.default_rng(seed).uniform(-0.1, 0.1, (40, 2))).T
    cells, cell_of = make_cells(holes_at(lon, lat), size)
    assert cells["is_mesh"].all() == (place == (136, 36))
    assert shapely.dwithin(
        cells["geom"].to_numpy()[cell_of], shapely.points(lon, lat), size * 1e-7
    ).all()
    assert cells["holes"].sum() == 40


def test_a_hexagon_has_the_stated_width():
    cells, _ = make_cells(holes_at([-3.0], [56.0]), 1000)
    area, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(cells["geom"][0])
    assert abs(area) == pytest.approx(3**0.5 / 2 * 1e6, rel=1e-3)


def test_only_a_far_stray_is_left_out_of_the_frame():
    lon, lat = np.array([136, 136.1, 136.2, 136.05, 0]), np.array([36, 36.1, 36, 36.2, 0])
    assert extent.strays(lon, lat).tolist() == [False] * 4 + [True]
    assert not extent.strays(lon[:4], lat[:4]).any()


def test_a_surface_follows_a_slope_and_stops_at_its_reach():
    lon, lat = (axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 0.1, 11)] * 2))
    surface = make_surface(LAYERS["bearing_depth"], holes_at(lon, lat, value=600 * lon), 1000)

    def shades(x, y):
        return [at for at, band in surface.bands.items() if band.contains(shapely.Point(x, y))]

    assert shades(0.042, 0.055) == [4]  # 25 m
    assert shades(0.075, 0.035) == [6]  # 45 m
    assert shades(0.108, 0.05) == [7]  # 890 m beyond the last hole
    assert shades(0.110, 0.05) == []  # 1110 m
    assert surface.error < surface.spread / 5


def test_twin_holes_do_not_flatter_the_error():
    chance = np.random.default_rng(1)
    xy, noise = chance.uniform(0, 10_000, (300, 2)), chance.normal(size=300)
    error, spread = cross_validate(np.vstack([xy, xy + 1]), np.tile(noise, 2), gap_m=200)
    assert error > spread


def test_a_surface_takes_real_holes_or_synthetic_ones_but_never_both():
    lon, is_synthetic = np.linspace(0, 0.1, 24), np.arange(24) % 2 == 1
    holes = holes_at(lon, lon, value=np.where(is_synthetic, 45, 2), is_synthetic=is_synthetic)
    surface = make_surface(LAYERS["n"], holes)
    assert (list(surface.bands), surface.places, surface.is_synthetic) == ([0], 12, False)
    assert make_surface(LAYERS["n"], holes[:18]) is None
