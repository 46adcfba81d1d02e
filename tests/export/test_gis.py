"""GIS files, read back by the system's GDAL and by GeoPandas."""

import datetime
import os
import re
import shutil
import sqlite3
import subprocess
import xml.etree.ElementTree as ET
from contextlib import closing

import geopandas as gpd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodb.catalog.layers import LAYERS
from geodb.errors import GeodbError
from geodb.export.shapefile import short_names


def ogrinfo(*arguments):
    if not shutil.which("ogrinfo"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("install gdal-bin")
    done = subprocess.run(["ogrinfo", "-ro", *map(str, arguments)], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def read(path):
    if path.suffix == ".parquet":
        return gpd.read_parquet(path)
    return gpd.read_file(path, layer=0)


def test_gdal_lists_every_view_with_a_position_as_a_typed_layer(site):
    layers = dict(
        re.findall(r"^\d+: (?:geodb\.)?(\w+) \((.+)\)$", ogrinfo(f"PG:{site.url}"), re.MULTILINE)
    )
    views = site.rows(
        "SELECT f_table_name AS name, srid FROM geometry_columns"
        " JOIN pg_views ON viewname = f_table_name AND schemaname = 'geodb'"
    )
    assert {view["srid"] for view in views} == {4326}
    assert {layers[view["name"]] for view in views} <= {"Point", "Multi Polygon", "Polygon"}
    assert layers["spt_profile"] == layers["sample_properties"] == "Point"


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".shp", ".kml"])
def test_gdal_opens_each_export(site, tmp_path, suffix):
    summary = site.export("sample_properties", tmp_path / f"試料{suffix}")
    listing = ogrinfo("-al", summary.path)
    assert "ボーリング1" in listing
    assert listing.count("POINT (136 36)") == 2
    assert "1 of 3 rows have no position" in summary.notes[0]


@pytest.mark.parametrize("suffix", [".gpkg", ".parquet", ".geojson", ".shp"])
def test_values_and_the_crs_survive(site, tmp_path, suffix):
    query = """SELECT name, remarks, start_date, id AS fid, id > 1 AS is_late,
        1::bigint << 40 AS big, 1.23456789e-13::float8 * id AS k_m_s, geom
        FROM borehole ORDER BY id"""
    frame = read(site.export(query, tmp_path / f"out{suffix}", crs=6674).path)
    assert frame.crs.to_epsg() == 6674
    assert list(frame["name"]) == ["ボーリング1", "007", "nowhere", "-far"]
    assert list(frame["remarks"][:2]) == ["=1+1", '<b>A & "B"</b>']
    assert str(frame["start_date"][0]).startswith(str(datetime.date(2024, 3, 5)))
    assert list(frame["fid"]) == [1, 2, 3, 4]
    assert list(frame["is_late"]) == [False, True, True, True]
    assert frame["big"][0] == 2**40
    assert frame["k_m_s"][1] == pytest.approx(2.46913578e-13, rel=1e-14, abs=0)
    assert frame.geometry[0].coords[0] == pytest.approx((0, 0), abs=1e-3)
    assert frame.geometry[2] is None


@pytest.mark.parametrize("suffix", [".gpkg", ".parquet", ".geojson", ".shp", ".kml"])
def test_any_column_can_be_exported(site, tmp_path, suffix):
    query = """SELECT ST_Buffer(geom::geography, 10) AS area, geom, 1 AS a, 2 AS a, 3 AS "A",
        ARRAY[0.5, 2] AS list, '{"a": 1}'::jsonb AS doc, now() AS at, interval '1 day' AS gap,
        NULL AS nothing, 'NaN'::float8 AS nan FROM borehole WHERE id = 1"""
    frame = read(site.export(query, tmp_path / f"out{suffix}").path)
    assert frame.geometry[0].geom_type == "Polygon"
    assert [int(frame[name][0]) for name in ("a", "a_2", "A_3")] == [1, 2, 3]
    assert (frame["list"][0], frame["gap"][0]) == ("[0.5, 2]", "1 day")
    assert str(frame["geom"][0]) == "POINT (136 36)"


def test_a_table_gets_its_holes_positions(site, tmp_path):
    frame = read(site.export("stratum", tmp_path / "out.geojson").path)
    assert [point.wkt for point in frame.geometry] == ["POINT (136 36)"] * 2


def test_a_shapefile_says_what_it_renamed_and_cut(site, tmp_path):
    (tmp_path / "out.qix").write_text("the index of an earlier export")
    query = "SELECT repeat('粘', 100) AS description, geom FROM borehole"
    summary = site.export(query, tmp_path / "out.shp")
    assert read(summary.path)["descriptio"][0] == "粘" * 84
    assert "description to descriptio" in summary.notes[-1]
    assert "Text in description was cut" in summary.notes[1]
    assert "descriptio,description" in (tmp_path / "out.fields.csv").read_text()
    assert not (tmp_path / "out.qix").exists()


def test_a_shapefile_refuses_mixed_geometries(site, tmp_path):
    query = "SELECT geom FROM borehole UNION ALL SELECT geom FROM region"
    with pytest.raises(GeodbError, match="one kind of geometry"):
        site.export(query, tmp_path / "out.shp")


@given(st.lists(st.text("abAB1_ 粘", min_size=1, max_size=20), unique_by=str.lower))
def test_short_names_fit_and_differ(names):
    short = list(short_names(names).values())
    assert len({name.lower() for name in short}) == len(names)
    assert all(0 < len(name.encode()) <= 10 for name in short)


def test_a_geopackage_is_coloured_as_the_maps_are(site, tmp_path):
    path = site.export(["spt_profile", "sample_properties", "project"], tmp_path / "a.gpkg").path
    assert "layer_styles" in ogrinfo(path)
    with closing(sqlite3.connect(path)) as package:
        styles = package.execute(
            "SELECT f_table_name, styleName, useAsDefault, styleQML FROM layer_styles"
        ).fetchall()
        defaults = {table: name for table, name, is_default, _ in styles if is_default}
        assert defaults == {"spt_profile": "n", "sample_properties": "dc"}
        assert {"k", "phi", "screen"} < {name for _, name, _, _ in styles}
        style = ET.fromstring(styles[0][3])
        drawn = []
        for rule in style.iter("rule"):
            colour = style.find(f".//symbol[@name='{rule.get('symbol')}']//Option[@name='color']")
            rgba = bytes(map(int, colour.get("value").split(",")))
            matches = package.execute(f"SELECT n_value FROM spt_profile WHERE {rule.get('filter')}")
            drawn += [(round(n), f"#{rgba[:3].hex()}") for (n,) in matches if rgba[3]]
    # The breaks are 4, 10, 20, 30 and 50, and a value on one belongs above it.
    colours = LAYERS["n"].colours
    assert sorted(drawn) == [
        (n, colours[i]) for n, i in ((4, 1), (7, 1), (10, 2), (30, 4), (214, 5))
    ]
