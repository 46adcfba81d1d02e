"""What every format shares: filters, coordinate systems, streaming and failing cleanly."""

import csv
import tracemalloc

import geopandas as gpd
import pytest
import shapely

from geodb.errors import GeodbError, UsageError
from geodb.export import rows as rows_module
from geodb.export.files import FORMATS

BOX = shapely.box(135.995, 35.995, 136.005, 36.005)


@pytest.fixture
def exported(site, tmp_path):
    def export(source, **options):
        summary = site.export(source, tmp_path / "out.csv", **options)
        with summary.path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return export


def column(rows, name):
    return [row[name] for row in rows]


def test_a_view_comes_out_by_hole_and_depth(exported):
    assert column(exported("spt_profile"), "blows") == ["4", "50", "10", "7", "30"]


def test_a_filter_keeps_the_order_of_a_query(exported):
    query = "SELECT borehole_id, blows FROM spt ORDER BY blows DESC; -- the hardest first"
    assert column(exported(query, region="port 5%"), "blows") == ["50", "10", "4"]


@pytest.mark.parametrize("source", ["spt_profile", "spt", "SELECT blows, project FROM spt_profile"])
def test_a_project_is_kept(exported, source):
    assert column(exported(source, project="other 100%"), "blows") == ["30"]


def test_a_narrowed_region_keeps_only_its_depths(exported, site, tmp_path):
    assert column(exported("spt_profile", region="Shallow"), "blows") == ["4", "10"]
    assert column(exported("stratum", region="Shallow"), "soil_name") == ["粘土"]
    assert column(exported("sample_properties", region="Shallow"), "sample") == ["S1"]
    summary = site.export("borehole_header", tmp_path / "holes.csv", region="Shallow")
    assert summary.row_count == 2
    assert "whole boreholes" in summary.notes[0]


@pytest.mark.parametrize(
    "polygon", [BOX, BOX.wkt, BOX.bounds, "135.995,35.995,136.005,36.005", shapely.to_geojson(BOX)]
)
def test_a_polygon_may_take_any_form(exported, polygon):
    assert column(exported("spt_profile", polygon=polygon), "blows") == ["4", "50"]


def test_a_polygon_file_keeps_its_own_crs(exported, tmp_path):
    gpd.GeoSeries([BOX], crs=4326).to_crs(6674).to_file(tmp_path / "area.gpkg")
    assert column(exported("spt", polygon=tmp_path / "area.gpkg"), "blows") == ["4", "50"]


def test_a_plane_zone_has_its_origin_at_zero(exported):
    # Zone VI is centred on 136 E 36 N. There 0.01 degree is 901.6 m east and 1109.6 m north.
    first, second, nowhere, _ = exported("borehole_header", crs="JGD2011 zone 6")
    assert [float(first["easting"]), float(first["northing"])] == pytest.approx([0, 0], abs=1e-3)
    assert float(second["easting"]) == pytest.approx(901.6 * 0.9999 * 0.99987, abs=0.1)
    assert float(second["northing"]) == pytest.approx(1109.6 * 0.9999, abs=0.1)
    assert (first["crs"], nowhere["easting"]) == ("EPSG:6674", "")


def test_a_loaded_grid_reference_comes_out_again(exported):
    from geodb.formats.coordinates import locate

    place = locate(530_000, 180_000, "EPSG:27700").values
    (row,) = exported(f"SELECT ST_Point({place['lon']}, {place['lat']}, 4326)", crs=27700)
    assert float(row["easting"]) == pytest.approx(530_000, abs=0.005)
    assert float(row["northing"]) == pytest.approx(180_000, abs=0.005)


def test_a_crs_far_from_the_data_is_remarked(site, tmp_path):
    summary = site.export("borehole_header", tmp_path / "out.csv", crs="JGD2011 zone 1")
    assert "3 positions lie outside" in summary.notes[0]


@pytest.mark.parametrize(
    ("source", "name", "options", "error", "words"),
    [
        ("spt_profil", "a.csv", {}, GeodbError, "Did you mean spt_profile"),
        ("spt", "a.txt", {}, UsageError, "extension"),
        ("SELECT 1; SELECT 2", "a.csv", {}, UsageError, "one query"),
        (["spt", "stratum"], "a.csv", {}, UsageError, "several"),
        ("DELETE FROM spt RETURNING *", "a.csv", {}, GeodbError, "read-only"),
        ("SELECT 1", "a.shp", {}, UsageError, "needs a geometry"),
        ("spt", "a.kml", {"crs": 6674}, UsageError, "always on WGS 84"),
        ("spt", "a.csv", {"crs": "foo"}, UsageError, "not a known"),
        ("spt", "a.csv", {"region": "Atlantis"}, GeodbError, "no region"),
        ("spt", "a.csv", {"project": "Atlantis"}, GeodbError, "no project"),
        ("SELECT 1", "a.csv", {"region": "Port 5%"}, UsageError, "borehole_id or a geometry"),
        ("spt", "a.csv", {"polygon": "0,0,5000,5000"}, UsageError, "degrees on WGS 84"),
        ("spt", "a.csv", {"polygon": "POLYGON((0 0, 1 1))"}, UsageError, "cannot be read"),
        ("SELECT ST_Point(1, 2)", "a.geojson", {}, GeodbError, "ST_SetSRID"),
        ("SELECT 'infinity'::date AS d", "a.gpkg", {}, GeodbError, "d::text"),
        ("港", "a.ags", {"region": "Port 5%"}, UsageError, "whole project"),
    ],
)
def test_a_mistake_is_named_and_leaves_nothing(site, tmp_path, source, name, options, error, words):
    with pytest.raises(error, match=words):
        site.export(source, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_failure_midway_keeps_the_earlier_file(site, tmp_path, suffix):
    path = tmp_path / f"out{suffix}"
    path.write_text("earlier")
    query = "SELECT 1 / (6000 - i), ST_Point(1, 2, 4326) FROM generate_series(1, 7000) i"
    with pytest.raises(GeodbError, match="division by zero"):
        site.export(query, path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "earlier"


@pytest.mark.parametrize("suffix", FORMATS)
def test_no_rows_is_a_file_and_a_note(site, tmp_path, suffix):
    summary = site.export("SELECT * FROM spt_profile WHERE false", tmp_path / f"out{suffix}")
    assert summary.path.stat().st_size > 0
    assert (summary.row_count, summary.notes[0]) == (0, "No rows were selected.")


@pytest.mark.parametrize("suffix", [".csv", ".gpkg"])
def test_memory_does_not_follow_the_rows(site, tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(rows_module, "CHUNK_ROWS", 200)
    query = "SELECT repeat('x', 2000), ST_Point(1, 2, 4326) FROM generate_series(1, {})"
    site.export(query.format(1), tmp_path / f"out{suffix}")
    tracemalloc.start()
    try:
        site.export(query.format(5000), tmp_path / f"out{suffix}")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 2000 * 5000 / 3
