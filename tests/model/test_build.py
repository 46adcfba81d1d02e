"""Building, keeping and refusing regional models."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from geodb.atlas.coast import is_land
from geodb.errors import GeodbError, UsageError
from geodb.model import network
from geodb.model.grid import Grid, positions
from tests.valley import MIDDLE, level_m, write_valley

QUICK = {"cell_size_m": 500, "to_depth_m": 8}
CELLS = "SELECT grid_row, grid_column, water_depth_m FROM model_cells ORDER BY 1, 2"


@pytest.fixture(scope="module")
def small(new_database, tmp_path_factory):
    """Thirty real holes with a model, among as many synthetic ones, and no scenario."""
    with new_database() as database:
        database.execute("DELETE FROM scenario")
        folder = tmp_path_factory.mktemp("small")
        database.load(write_valley(folder / "real", 30), project="Real")
        database.load(
            write_valley(folder / "invented", 25, 1, is_synthetic=True), project="Invented"
        )
        database.build_model("m", **QUICK)
        yield database


@pytest.fixture
def trial(small):
    """The same, with whatever the test changes undone afterwards."""
    with small.connection.transaction(force_rollback=True):
        yield small


def test_real_and_synthetic_holes_are_never_pooled(trial):
    assert trial.rows("SELECT hole_count, is_synthetic FROM models") == [
        {"hole_count": 30, "is_synthetic": False}
    ]
    trial.execute("DELETE FROM project WHERE name = 'Real'")
    row = trial.build_model("M", **QUICK)
    assert (row["model"], row["hole_count"], row["is_synthetic"]) == ("m", 25, True)
    assert trial.virtual_borehole("m", 136.81, 35.26)["is_synthetic"].all()


@pytest.mark.parametrize(
    ("edit", "is_stale"),
    [
        ("UPDATE spt SET reported_n_value = 9 WHERE id = (SELECT min(id) FROM spt)", True),
        ("UPDATE stratum SET soil_name = 'peat' WHERE id = (SELECT min(id) FROM stratum)", True),
        ("UPDATE borehole SET lat = lat + 0.001 WHERE name = 'V0-3'", True),
        ("UPDATE borehole SET is_synthetic = false WHERE name = 'V1-3'", True),
        ("DELETE FROM borehole WHERE name = 'V0-3'", True),
        ("UPDATE typical_grading SET dc_mm = dc_mm * 2", True),
        ("UPDATE borehole SET remarks = 'checked'", False),
        ("DELETE FROM borehole WHERE name = 'V1-3'", False),
    ],
)
def test_a_model_is_stale_when_its_own_holes_change(trial, edit, is_stale):
    trial.execute(edit)
    assert trial.rows("SELECT DISTINCT is_stale FROM model_profile") == [{"is_stale": is_stale}]


def test_a_later_scenario_is_mapped_or_has_a_reason(trial):
    def mapped():
        return trial.rows("SELECT max(pl) AS pl, max(reason) AS reason FROM model_liquefaction")[0]

    trial.add_scenario("mild", kh=0.15)
    mild = mapped()
    trial.execute("UPDATE scenario SET kh = 0.6")
    assert mapped()["pl"] is None and "geodb model update" in mapped()["reason"]
    assert trial.update_model("m") == ["mild"] and trial.update_model("m") == []
    assert mapped()["pl"] > mild["pl"] > 0 and mild["reason"] is None
    trial.execute("DELETE FROM borehole WHERE name = 'V0-3'")
    with pytest.raises(GeodbError, match="have changed"):
        trial.update_model("m")


def test_a_rebuild_that_dies_leaves_the_model_whole(small):
    def die(step, done, total):
        if step == "Computing the cells":
            raise KeyboardInterrupt

    before = small.rows(CELLS)
    with pytest.raises(KeyboardInterrupt):
        small.build_model("m", seed=1, progress=die, **QUICK)
    assert small.rows(CELLS) == before


def test_a_model_survives_a_restore_and_its_seed_repeats_it(small, db, tmp_path):
    small.backup(tmp_path / "copy.dump")
    db.restore(tmp_path / "copy.dump")
    restored = db.virtual_borehole("m", 136.81, 35.26)
    pd.testing.assert_frame_equal(restored, small.virtual_borehole("m", 136.81, 35.26))
    assert not restored["is_stale"].any()
    db.build_model("m", **QUICK)
    assert db.rows(CELLS) == small.rows(CELLS)
    assert db.remove_model("M") == "m" and db.rows("SELECT FROM model_cell") == []


def test_what_is_stored_is_only_numbers(trial):
    (row,) = trial.rows("SELECT arrays FROM regional_model")
    with zipfile.ZipFile(io.BytesIO(row["arrays"])) as archive:
        kinds = {np.lib.format.read_array(archive.open(it)).dtype.kind for it in archive.namelist()}
    assert kinds <= set("fi")
    trial.execute("UPDATE regional_model SET arrays = substr(arrays, 1, 999)")
    with pytest.raises(GeodbError, match="damaged"):
        trial.virtual_borehole("m", 136.81, 35.26)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cell_size_m": 1}, r"a model holds 500,000\. Use --cell-size \d+ or more"),
        ({"cell_size_m": float("nan")}, "--cell-size lies from"),
        ({"cell_size_m": 300, "mesh": True}, "no 300 m cell"),
        ({"to_depth_m": 0}, "--to-depth is"),
        ({"region": "Atsuta sand"}, "narrowed"),
        ({"region": "Busan"}, "too few holes: a model needs 20 .* has 0"),
        ({"dem": "nowhere.tif"}, "no file nowhere.tif"),
    ],
)
def test_an_impossible_build_is_refused_with_its_cure(small, options, message):
    with pytest.raises((GeodbError, UsageError), match=message):
        small.build_model("other", **options)


def test_the_cells_in_japan_are_those_of_the_standard_mesh(small):
    # By JIS X 0410: 35.26° × 1.5 = 52.89, and 136.81° − 100 = 36.81, so 5236-76-14, north-east.
    query = (
        "SELECT mesh_code FROM model_cells WHERE ST_Contains(geom, ST_Point(136.81, 35.264, 4326))"
    )
    assert small.rows(query) == [{"mesh_code": "523676144"}]


def test_terrain_and_zones_place_the_boundary(trial, tmp_path):
    rasterio = pytest.importorskip("rasterio")
    corner = rasterio.Affine(0.0005, 0, 136.75, 0, -0.0005, 35.33)
    layout = {"width": 300, "height": 300, "count": 1, "dtype": "float32", "transform": corner}
    levels = np.tile(level_m(136.75 + 0.0005 * (np.arange(300) + 0.5)), (1, 300, 1))
    for name, factor in (("dem.tif", 1), ("centimetres.tif", 100)):
        with rasterio.open(tmp_path / name, "w", crs=4326, **layout) as raster:
            raster.write(levels * factor)
    sides = {"plain": (136, MIDDLE), "terrace": (MIDDLE, 137)}
    features = [
        {"type": "Feature", "properties": {"id": west, "landform": name}}
        | {"geometry": shapely.box(west, 35, east, 36).__geo_interface__}
        for name, (west, east) in sides.items()
    ]
    zones = tmp_path / "zones.geojson"
    zones.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    points = pd.DataFrame({"lon": MIDDLE + np.tile([-0.001, 0.001], 9), "depth_m": 3})
    points["lat"] = np.repeat(np.linspace(35.255, 35.275, 9), 2)
    truth = ["sand", "gravel"] * 9
    assert list(trial.predict("m", points)["soil_class"]) != truth

    assert trial.build_model("z", zones=zones, **QUICK)["zones_file"] == "zones.geojson (landform)"
    trial.build_model("d", dem=tmp_path / "dem.tif", **QUICK)
    assert list(trial.predict("z", points)["soil_class"]) == truth
    assert list(trial.predict("d", points)["soil_class"]) == truth
    assert list(trial.predict("d", points)["ground_elevation_m"]) == [3, 25] * 9
    with pytest.raises(GeodbError, match="heights in metres"):
        trial.build_model("d", dem=tmp_path / "centimetres.tif", **QUICK)


def test_the_sea_is_modelled_only_beside_marine_holes(trial):
    # The valley is moved to the Echizen coast, with its western holes in the sea.
    trial.execute("UPDATE borehole SET lon = lon - 0.85, lat = lat + 0.725")
    holes = trial.query("SELECT id, lon, lat FROM borehole WHERE NOT coalesce(is_synthetic, false)")
    marine = holes[~is_land(holes["lon"], holes["lat"])]
    assert 0 < len(marine) <= 10
    trial.build_model("m", **QUICK)
    farthest = marine.nsmallest(1, "lon").assign(depth_m=1, lat=lambda it: it["lat"] + 0.002)
    assert trial.predict("m", farthest)["reason"].isna().all()

    trial.execute("DELETE FROM borehole WHERE id = ANY (%s)", [marine["id"].tolist()])
    trial.build_model("m", cell_size_m=125, to_depth_m=8)
    wet = trial.query(
        "SELECT ST_X(ST_Centroid(geom)) AS lon, ST_Y(ST_Centroid(geom)) AS lat FROM model_cells"
        " WHERE nearest_m > 150"
    )
    assert is_land(wet["lon"], wet["lat"]).all()
    assert trial.predict("m", farthest)["reason"].item().startswith(("sea", "no hole"))


def test_holes_that_stop_short_deepen_the_estimate():
    # Half of the holes meet firm ground in range 0. The others stop in range 1 without meeting it,
    # and the one that goes on finds it in range 2. Kaplan and Meier's estimate is ½, 0, ½.
    labels = np.array([[1, 0, 0]] * 50 + [[0, 1, 1]] * 40 + [[0, 0, 1]] * 10, "f4")
    fitted = network.train(
        np.zeros((100, 1), "f4"), [labels], 200, np.random.default_rng(0), noise=0, is_censored=True
    )
    chances = network.softmax(network.scores(fitted, np.zeros((1, 1), "f4")))[0]
    assert chances == pytest.approx([0.5, 0, 0.5], abs=0.04)


@settings(max_examples=30)
@given(st.floats(-180, 180), st.floats(-75, 75), st.floats(100, 2000))
def test_a_grid_covers_the_circle_round_a_hole_anywhere(lon, lat, reach):
    lon, lat = np.array([lon]), np.array([lat])
    grid = Grid.of(reach / 10, lat)
    centres = grid.centres(grid.cover(lon, lat, reach))
    assert len(centres[0]) == pytest.approx(100 * np.pi, rel=0.06)
    assert np.linalg.norm(positions(*centres) - positions(lon, lat), axis=1).max() <= reach
