"""A ground model as rasters, 3-D files, contacts and QGIS layers, read back by other programs."""

import re
import sqlite3
import sys
import xml.etree.ElementTree as ET
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
import rasterio
from pyproj import Transformer
from typer.testing import CliRunner

from geodb.cli import app
from geodb.errors import GeodbError, UsageError
from tests.valley import WEST

PLACES = [(136.807, 35.266), (136.834, 35.256)]
PLAIN = (WEST + 0.003, 35.257, WEST + 0.01, 35.273)


def stored(db, view, column, more="true"):
    query = (
        f"SELECT {column} FROM {view} WHERE ST_Contains(geom, ST_Point(%s, %s, 4326)) AND {more}"
    )
    return pytest.approx([db.rows(query, place)[0][column] for place in PLACES], rel=1e-6)


def sampled(raster, band):
    return [values[0] for values in raster.sample(PLACES, band)]


def test_a_geotiff_has_each_cell_at_its_place(valley, tmp_path):
    summary = valley.export_model("valley", tmp_path / "plan.tif")
    valley.export_model("valley", tmp_path / "deep.tif", at_depth_m=8.2)
    with rasterio.open(summary.path) as plan, rasterio.open(tmp_path / "deep.tif") as deep:
        for view, name in (("model_cells", "nearest_m"), ("model_liquefaction", "pl_high")):
            assert sampled(plan, plan.descriptions.index(name) + 1) == stored(valley, view, name)
        assert plan.read(1, masked=True).count() == summary.row_count
        assert "water_depth_m" in plan.tags()["comment"] and "water_depth_m" in summary.notes[0]
        assert sampled(deep, 1) == [3, 4]  # clay on the plain, rock on the terrace
        n = sampled(deep, deep.descriptions.index("n_value") + 1)
        assert n == stored(valley, "model_profile", "n_value", "top_m = 8")


def test_gdal_reads_the_netcdf(valley, tmp_path):
    path = valley.export_model("valley", tmp_path / "a.nc", column=["sand_pct", "pl"]).path
    with rasterio.open(f'NETCDF:"{path}":sand_pct') as sand:
        assert sand.tags(3)["NETCDF_DIM_depth"] == "2.5"
        assert sampled(sand, 3) == stored(valley, "model_profile", "sand_pct", "top_m = 2")


def test_the_vtu_has_an_upright_box_for_each_voxel(valley, tmp_path):
    path = valley.export_model("valley", tmp_path / "a.vtu", polygon=PLAIN).path
    head, data = path.read_bytes().split(b'<AppendedData encoding="raw">_')
    arrays = {}
    for item in ET.fromstring(head + b"</VTKFile>").iter("DataArray"):
        start = int(item.get("offset")) + 8
        size = int.from_bytes(data[start - 8 : start], "little")
        arrays[item.get("Name")] = np.frombuffer(
            data[start : start + size], item.get("type").lower()
        )
    boxes = arrays["points"].reshape(-1, 3)[arrays["connectivity"].reshape(-1, 8)]
    # The triple product is the volume, and positive when the corners are in VTK's order.
    volumes = np.linalg.det(boxes[:, [1, 3, 4]] - boxes[:, :1])
    assert volumes == pytest.approx(283 * 231, rel=0.02)  # a 250 m cell of Japan's mesh
    levels = boxes[..., 2].mean(1)
    assert levels + arrays["depth_m"] == pytest.approx(3, abs=1.5)
    assert set(arrays["soil_class"][abs(levels + 7) < 2]) == {3}


def test_contacts_lie_where_the_valley_has_them(valley, tmp_path):
    table = pd.read_csv(valley.export_model("valley", tmp_path / "a.csv", polygon=PLAIN).path)
    depths = table[table.number == 1].groupby("surface").depth_m.median()
    assert depths[["sand", "fine", "gravel"]].tolist() == pytest.approx([0, 6, 14], abs=0.6)
    words = ["model", "export", "valley", "-o", str(tmp_path / "a.xyz"), "--surface", "fine"]
    words += ["--crs", "6675", "--polygon", ",".join(map(str, PLAIN)), "--db", valley.url]
    assert "EPSG:6675" in CliRunner().invoke(app, words, catch_exceptions=False).stderr
    x, y, z = np.loadtxt(tmp_path / "a.xyz").T
    lon, lat = Transformer.from_crs(6675, 4326, always_xy=True).transform(x.mean(), y.mean())
    assert (lon, lat) == pytest.approx((WEST + 0.0065, 35.265), abs=0.002)
    assert np.median(z) == pytest.approx(3 - 6, abs=0.7)


def test_each_cell_gets_one_colour_in_qgis_and_doubt_is_stippled(valley, tmp_path):
    views = ["model_cells", "model_profile", "model_liquefaction"]
    path = valley.export(views, tmp_path / "a.gpkg", polygon=PLAIN).path
    with closing(sqlite3.connect(path)) as package:
        styles = package.execute(
            "SELECT f_table_name, styleName, useAsDefault, styleQML FROM layer_styles"
        ).fetchall()
        defaults = [name for _, name, is_default, _ in styles if is_default]
        assert defaults == ["bearing_depth", "soil_class", "pl"]
        for table, name, _, qml in styles:
            counts = {
                rule.get("label"): package.execute(
                    f"SELECT count(*) FROM {table} WHERE {rule.get('filter')}"
                ).fetchone()[0]
                for rule in ET.fromstring(qml).iter("rule")
            }
            (rows,) = package.execute(f"SELECT count(*) FROM {table}").fetchone()
            uncertain = counts.pop("Uncertain", 0)
            assert sum(counts.values()) == rows
            assert uncertain == {"water": rows, "nearest": 0}.get(name, uncertain)
            assert 'type="fill"' in qml


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("a.gpkg", {}, UsageError, "geodb export model_cells"),
        ("a.tif", {"column": "n_value"}, UsageError, "Give --at-depth"),
        ("a.tif", {"column": "n_valeu"}, UsageError, "n_value"),
        ("a.tif", {"at_depth_m": 500}, UsageError, "--at-depth lies"),
        ("a.tif", {"crs": 6675}, UsageError, "takes no --crs"),
        ("a.vtu", {"crs": 4326}, UsageError, "in metres"),
        ("a.xyz", {"surface": "cheese"}, UsageError, "unknown surface"),
        ("a.nc", {"polygon": (0, 0, 1, 1)}, GeodbError, "no cell there"),
    ],
)
def test_a_wrong_call_is_explained(valley, tmp_path, name, options, error, message):
    with pytest.raises(error, match=message):
        valley.export_model("valley", tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_a_geotiff_names_the_extra_that_it_needs(valley, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(GeodbError, match=re.escape("geodb[raster]")):
        valley.export_model("valley", tmp_path / "a.tif")
