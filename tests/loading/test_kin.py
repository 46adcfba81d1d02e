"""New files beside loaded ones: revisions, exports and other maps."""

import json

import pytest

LOG = "borehole,lon,lat,top_m,n_value\nBH1,135.4,34.6,10,2\nBH1,135.4,34.6,20,4\n"
LOG += "BH1,135.4,34.6,30,6\n"
SPTS = "SELECT top_m, n_value FROM spt_profile ORDER BY 1"


def points(**properties):
    place = {"type": "Point", "coordinates": [135.5, 34.6]}
    return json.dumps({"type": "Feature", "properties": properties, "geometry": place})


def test_a_revision_is_read_as_its_original_was(desk):
    desk.write("log.csv", LOG)
    desk.load("log.csv", crs="Tokyo", units={"top_m": "ft"})
    place = desk.ask("SELECT lon, lat FROM borehole")
    desk.write("log rev2.csv", LOG.replace("30,6", "30,7"))
    desk.load("log rev2.csv")
    assert desk.ask(SPTS) == [(3.048, 2), (6.096, 4), (9.144, 7)]
    assert desk.ask("SELECT lon, lat FROM borehole") == place
    assert "options_inherited" in desk.codes()
    assert desk.load().unchanged == 2
    desk.load("log rev2.csv", forget_options=True)
    assert (30, 7) in desk.ask(SPTS)


def test_a_revision_that_was_converted_inherits_nothing(desk):
    desk.write("feet.csv", "borehole,top_m,n_value\nBH1,10,2\n")
    desk.load("feet.csv", units={"top_m": "ft"})
    desk.write("metres.csv", "borehole,top_m,n_value\nBH1,3.048,2\n")
    desk.load("metres.csv")
    assert desk.ask(SPTS) == [(pytest.approx(3.048), 2)]


def test_exports_and_other_maps_in_a_folder_are_not_data(desk):
    desk.write("site/log.csv", LOG)
    desk.load("site")
    for name in ("out.csv", "out.geojson", "out.shp"):
        desk.db.export("spt_profile", desk.folder / "site" / name)
    desk.write("site/outline.geojson", '{"type": "Polygon", "coordinates": []}')
    desk.write("site/trees.geojson", points(name="T1", species="oak"))
    desk.write("site/more.geojson", points(borehole="BH2"))
    desk.edit("site/log.csv", "30,6", "30,7")
    summary = desk.load("site")
    assert summary.is_success
    assert "site/trees.geojson was not read" in str(summary)
    assert desk.ask(SPTS) == [(10, 2), (20, 4), (30, 7)]
    assert desk.ask("SELECT name FROM borehole ORDER BY 1") == ["BH1", "BH2"]

    assert desk.load("site/trees.geojson").loaded == 1
    desk.write("site/more.geojson", "{")
    assert list(desk.load("site").refused) == ["site/more.geojson"]
    assert desk.ask("SELECT name FROM borehole ORDER BY 1") == ["BH1", "BH2", "T1"]
