"""Maps of a ground model, on the invented valley whose ground is known everywhere."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import shapely
from playwright.sync_api import expect

from geodb.analysis.maps.background import Background
from geodb.analysis.maps.data import map_data
from geodb.analysis.maps.model import skill_reach_m
from geodb.analysis.maps.spec import map_spec
from geodb.analysis.maps.surface import make_surface
from geodb.catalog.layers import LAYERS
from geodb.catalog.model_layers import MODEL_LAYERS
from geodb.errors import GeodbError, UsageError
from geodb.render.maps import model_page
from geodb.render.maps.model_captions import captions_for
from geodb.render.maps.web import payload
from tests.render.maps.test_sheet import assert_legible, words_on
from tests.render.maps.test_web import GO_NEAR, colour_at, html_of

pytestmark = pytest.mark.filterwarnings("error:Glyph")

PLAIN, TERRACE = (136.8071, 35.2651), (136.8341, 35.2651)


@pytest.fixture
def scratch(valley):
    """The valley, with every change undone afterwards."""
    with valley.connection.transaction(force_rollback=True):
        yield valley


def mapped(database, layer=None, **options):
    spec = map_spec(model="valley", layer=layer, **options)
    return map_data(database, spec, for_print=True)


def cell_at(data, place):
    cells = data.model.cells
    (at,) = np.flatnonzero(shapely.contains_xy(data.model.outlines(cells), *place))
    return {**cells.iloc[at], **data.layers[0].modelled.values.iloc[at]}


def warnings_of(data):
    return " ".join(captions_for(data).warnings(data.layers[0]))


@pytest.mark.parametrize(
    ("options", "plain", "terrace"),
    [
        ({}, "sand", "gravel"),
        ({"depth_m": "7:9"}, "fine", "rock"),
        ({"elevation_m": "-9:-5"}, "fine", None),
        ({"elevation_m": "21:24"}, None, "gravel"),
    ],
)
def test_a_slice_shows_the_soil_that_is_there(valley, options, plain, terrace):
    data = mapped(valley, "soil_class", **options)
    names = dict(enumerate(MODEL_LAYERS["soil_class"].categories))
    assert [names.get(cell_at(data, it)["value"]) for it in (PLAIN, TERRACE)] == [plain, terrace]


def test_a_metre_counts_by_how_much_of_it_is_in_the_slice(valley):
    n, dc = (cell_at(mapped(valley, it, depth_m="13.75:15"), PLAIN) for it in ("n", "dc"))
    upper, lower = valley.rows(
        "SELECT * FROM model_profile WHERE cell_id = %s AND top_m IN (13, 14) ORDER BY top_m",
        [int(n["cell_id"])],
    )
    assert n["value"] == pytest.approx(0.2 * upper["n_value"] + 0.8 * lower["n_value"])
    assert dc["high"] == pytest.approx(upper["dc_high_mm"] ** 0.2 * lower["dc_high_mm"] ** 0.8)


def test_the_hazard_sheet_has_its_warning_its_range_and_every_cell(valley):
    sheet = valley.print_map(model="valley")
    words = words_on(sheet)
    for text in ("SCREENING ONLY", "Low end of the 80% range", "High end of the 80% range"):
        assert text in words
    assert "OUT OF DATE" not in words and "SYNTHETIC" not in words
    data = mapped(valley)
    drawn = {
        row.label.split(" (")[0]: row.modelled for row in captions_for(data).legend(data.layers[0])
    }
    stored = valley.rows("SELECT pl_class, count(*) FROM model_liquefaction GROUP BY 1")
    assert {name: count for name, count in drawn.items() if count} == {
        row["pl_class"]: row["count"] for row in stored
    }
    assert cell_at(data, PLAIN)["value"] > 5 > cell_at(data, TERRACE)["value"]
    assert_legible(sheet)


def test_a_layer_without_skill_says_so_and_is_stippled(valley):
    """The valley's water level is noise."""
    sheet = valley.print_map(model="valley", layer="water", lang="ja", orientation="portrait")
    assert "一律値と同程度の精度" in words_on(sheet)
    assert any(len(it.get_path()) for it in sheet.axes[0].patches if it.get_gid() == "uncertain")
    assert_legible(sheet)
    assert mapped(valley, "water").layers[0].modelled.is_uncertain.all()
    assert "CONSTANT" not in warnings_of(mapped(valley, "over_5"))


def test_skill_ends_only_where_enough_holes_show_it():
    def reach(*bins):
        return skill_reach_m({"has_skill": True, "by_distance": bins})

    assert reach([100, 1, 0, 2, 50], [400, 3, 0, 2, 19]) is None
    assert reach([100, 1, 0, 2, 50], [400, 3, 0, 2, 20]) == 200
    assert reach([100, 3, 0, 2, 50], [400, 1, 0, 2, 50]) is None


def test_a_stale_or_synthetic_model_says_so_on_its_face(scratch):
    scratch.execute("UPDATE borehole SET elevation_m = 9 WHERE name = 'V0-1'")
    data = mapped(scratch, "nearest")
    assert "OUT OF DATE" in warnings_of(data)
    data.model.row["is_synthetic"] = True
    assert "SYNTHETIC DATA" in warnings_of(data)


def test_a_region_needs_cells_but_no_hole(scratch):
    lon, lat = PLAIN
    scratch.add_region("Plot", bbox=(lon, lat, lon + 1e-5, lat + 1e-5))
    sheet = scratch.print_map(model="valley", region="Plot")
    assert "Plot" in words_on(sheet) and "0 holes" in words_on(sheet)
    with pytest.raises(GeodbError, match="no cell in the region Busan"):
        mapped(scratch, region="Busan")


def test_a_scenario_that_the_model_lacks_is_never_drawn_as_safe(scratch):
    scratch.execute("UPDATE model_hazard SET scenario_digest = 'older'")
    with pytest.raises(GeodbError, match="geodb model update"):
        mapped(scratch, "pl")
    data = mapped(scratch)
    assert data.layers[0].layer.name == "bearing_depth"
    assert captions_for(data).notices()[0].startswith("No map of P_L for default")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"layer": "over_5"}, "Add --model"),
        ({"model": "valley", "layer": "cbr"}, "a model has no layer cbr"),
        ({"model": "valley", "surface": True}, "not to one of a model"),
        ({"model": "valley", "layer": "pl", "depth_m": "0:5"}, "whole cell"),
    ],
)
def test_options_that_do_not_fit_are_refused(valley, options, message):
    with pytest.raises(UsageError, match=message):
        valley.print_map(**options)


def test_a_click_gives_a_virtual_borehole_that_is_no_log(valley, open_map):
    page = open_map(html_of(valley.map(model="valley", layer=["soil_class", "n", "water"])))
    expect(page.locator(".geodb-face")).to_contain_text("SCREENING ONLY")
    page.get_by_label("Uncertainty").uncheck()
    assert colour_at(page, *page.evaluate(GO_NEAR, TERRACE)) == "#e69f00"  # gravel
    place = page.evaluate(GO_NEAR, PLAIN)
    assert colour_at(page, *place) == "#f3e27a"  # sand
    page.mouse.click(*place)
    expect(page.locator(".geodb-virtual h3")).to_have_text(
        "VIRTUAL BOREHOLE: an estimate, not a log"
    )
    expect(page.locator(".geodb-virtual")).not_to_contain_text("outlined cell")
    expect(page.locator(".geodb-test, .geodb-stratum")).to_have_count(0)

    metres = valley.query(
        "SELECT * FROM model_profile WHERE ST_Contains(geom, ST_Point(%s, %s, 4326))"
        " ORDER BY top_m",
        PLAIN,
    )
    titles = page.locator("[data-track=n_value] .geodb-estimate title").all_text_contents()
    assert [float(it.split()[0]) for it in titles] == pytest.approx(metres["n_value"], abs=0.5)
    shares = pd.Series(page.locator(".geodb-shares title").all_text_contents())
    fine = shares.str.extract(r"fine (\d+)%")[0].astype(float)
    assert fine.tolist() == pytest.approx(metres["fine_pct"], abs=2.5)

    page.get_by_label("Layer").select_option("water")
    expect(page.locator(".geodb-face")).to_contain_text("NO BETTER THAN A CONSTANT")
    page.get_by_label("High end").check()
    expect(page.locator(".geodb-legend h2")).to_contain_text("High end")
    page.mouse.click(*page.evaluate(GO_NEAR, [137.2, 35.3]))
    expect(page.locator(".geodb-popup")).to_contain_text("No estimate here")
    assert page.requested == []


def test_a_page_makes_no_query_while_the_profiles_are_on_their_way(valley, monkeypatch):
    """They come in another thread, over the same connection."""
    data = mapped(valley, "nearest")

    def profiles():
        monkeypatch.undo()
        return {}

    monkeypatch.setattr(valley, "transaction", lambda: pytest.fail("too early"))
    assert payload(data, captions_for(data), profiles)["virtual"]["block"]


def test_virtual_boreholes_are_thinned_evenly_to_fit_the_page(valley, monkeypatch):
    model = mapped(valley, "nearest").model
    whole = len(model_page.virtual_boreholes(model, 0)["block"])
    monkeypatch.setattr(model_page, "LEAST_ROOM", whole // 4)
    assert len(model_page.virtual_boreholes(model, model_page.PAGE_BUDGET)["block"]) <= whole / 4
    steps = model.cells[["grid_row", "grid_column"]].to_numpy()
    kept = steps[model.spread(len(steps) / 9)]
    assert len(steps) / 14 < len(kept) <= len(steps) / 9
    assert np.abs(steps[:, None] - kept).max(2).min(1).max() <= 3


@pytest.mark.parametrize("name", ["pl", "over_5", "n", "dc", "k", "water"])
def test_no_value_is_rounded_out_of_its_class(name):
    layer = MODEL_LAYERS[name]
    edges = np.array(layer.breaks or layer.limits, float)
    exact = np.concatenate([edges * 0.999, edges, edges * 1.001 + 1e-13, [np.nan]])
    shown = model_page.rounded(layer, exact)
    assert (model_page.shades(layer, shown) == model_page.shades(layer, exact)).all()
    assert shown == pytest.approx(exact, rel=0.35, abs=0 if layer.is_log else 0.1, nan_ok=True)


def test_the_report_has_hazard_maps_where_a_model_exists(valley, monkeypatch):
    pages = []
    monkeypatch.setattr("geodb.render.sheet.save_pages", lambda made, *_: pages.extend(made))
    monkeypatch.setattr("geodb.render.report.figures.Gallery.comparison", lambda *_: [])
    valley.report("Valley", "unwritten.pdf", layer="pl", log=[])
    assert sum("SCREENING ONLY" in words_on(page) for page in pages) == 3


def test_a_background_lies_where_its_own_grid_puts_it(valley, open_map, tmp_path):
    """The picture is black south-west of a point, on a plane rectangular grid."""
    *_, east, north = mapped(valley, "nearest").panels[0].bounds
    lon, lat, path = east + 0.005, north + 0.005, tmp_path / "base.tif"
    x, y = pyproj.Transformer.from_crs(4326, 6675, always_xy=True).transform(lon, lat)
    pixels = np.full((3, 200, 200), 255, "u1")
    pixels[:, 100:, :100] = 0
    place = {"crs": 6675, "transform": rasterio.Affine(50, 0, x - 5000, 0, -50, y + 5000)}
    with rasterio.open(path, "w", "GTiff", 200, 200, 3, dtype="uint8", **place) as raster:
        raster.write(pixels)
    page = open_map(html_of(valley.map(model="valley", layer="nearest", background=path)))
    for east, north, is_dark in ((-1, -1, True), (1, -1, False), (-1, 1, False)):
        spot = page.evaluate(GO_NEAR, [lon + 0.002 * east, lat + 0.002 * north])
        assert (colour_at(page, *spot) < "#808080") == is_dark
    sheet = valley.print_map(model="valley", layer="nearest", background=path)
    assert "Background: base.tif" in words_on(sheet) and sheet.axes[0].images
    with pytest.raises(GeodbError, match="lies off the map"):
        Background([path], [(0, 0, 1, 1)], is_grey=False)


def test_a_surface_leaves_the_sea_except_round_marine_holes():
    """Holes behind the beach of the Fukui plain, and one 4 km out."""
    lon, lat = np.r_[np.linspace(136.14, 136.16, 12), 136.06], np.r_[[36.19] * 12, 36.21]
    flags = {"is_synthetic": False, "is_approximate": False}
    holes = pd.DataFrame({"lon": lon, "lat": lat, "value": 7.0} | flags)
    (band,) = make_surface(LAYERS["n"], holes, 5000).bands.values()
    assert shapely.contains_xy(band, [136.18, 136.065, 136.09], [36.19, 36.21, 36.21]).tolist() == [
        True,
        True,
        False,
    ]


def test_a_gis_file_gives_its_lines_and_edges_and_needs_a_crs(tmp_path):
    shapes = [shapely.box(136.80, 35.25, 136.81, 35.26), shapely.Point(136.8, 35.2)]
    plots, around = gpd.GeoSeries(shapes, crs=4326).to_crs(6675), (136, 35, 137, 36)
    plots.to_file(tmp_path / "plots.gpkg")
    (edge,) = Background([tmp_path / "plots.gpkg"], [around], is_grey=False).lines(around)
    assert edge.bounds == pytest.approx(shapes[0].bounds) and edge.area == 0
    plots[:1].to_file(tmp_path / "plots.shp")
    (tmp_path / "plots.prj").unlink()
    with pytest.raises(GeodbError, match="states no CRS"):
        Background([tmp_path / "plots.shp"], [around], is_grey=False)
