"""Positions, directions and dates, from the files to the views and out again."""

import re
import shutil
from pathlib import Path

import geopandas
import pytest
import typer
from pytest import approx

from geodb.cli import app
from geodb.errors import RefusedError, UsageError
from tests.formats.tables.reading import holes, rows
from tests.formats.test_places import read_path

CASES = Path(__file__).parents[1] / "cases"
OLD = """borehole,lon,lat,start_date,end_date,water_depth_m,measured_on,top_m,base_m,soil_name
古1,135,35,1978-03,1979,2,1978-04-00,0,5,砂
"""


@pytest.fixture(scope="module")
def site(new_database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("places")
    (folder / "old.csv").write_text(OLD, "utf-8")
    with new_database() as db:
        db.folder = folder
        db.load(CASES / "formats/korea", crs="EPSG:5186")
        db.load(CASES / "formats/collar", crs="27700")
        names = ("inclination-90.csv", "angle-90-vertical.xml", "ags-horizontal.ags")
        db.load(*(CASES / "position" / name for name in names))
        db.load(folder / "old.csv", project="Old")
        yield db


def select(db, query):
    return db.connection.execute(query).fetchall()


def test_the_three_national_files_make_whole_holes(site):
    query = "SELECT water_depth_m, spt_count FROM borehole_summary WHERE project = 'korea'"
    assert select(site, f"{query} ORDER BY borehole") == [(w, 19) for w in (1.5, None, 1.5, 2, 6.5)]
    query = "SELECT soil_group FROM strata WHERE borehole = 'Z901BH001' AND top_m IN (0, 2, 8, 20)"
    assert select(site, f"{query} ORDER BY top_m") == [("fill",), ("sand",), ("clay",), ("rock",)]


def test_collar_survey_and_lithology(site):
    query = "SELECT base_elevation_m FROM strata WHERE project = 'collar' ORDER BY borehole, top_m"
    expected = [100 - 20 / 2**0.5, 100 - 60 / 2**0.5, 86, 40]
    assert [level for (level,) in select(site, query)] == approx(expected)
    query = "SELECT depth_m, inclination_deg, azimuth_deg FROM borehole_summary"
    assert select(site, f"{query} WHERE borehole = 'DH1'") == [(60, 45, 90)]


def test_one_statement_stands_up_the_holes_that_write_90_for_vertical(site):
    doubts = "SELECT message FROM findings WHERE code = 'doubtful_inclination'"
    messages = [message for (message,) in select(site, doubts)]
    assert len(messages) == 2
    with site.connection.transaction(force_rollback=True):
        site.connection.execute(re.search("UPDATE.*", messages[0])[0])
        assert select(site, "SELECT name FROM borehole WHERE inclination_deg = 90") == [("HZ1",)]


def test_a_horizontal_hole_is_exported_as_one(site):
    path = site.export("ADIT", site.folder / "adit.ags").path
    assert '"DATA","HZ1","0.00","30.00","135","0"' in path.read_text()
    assert holes(read_path(path), "inclination_deg", "azimuth_deg") == [("HZ1", 90, 135)]


def test_partial_dates_in_views_and_exports(site):
    names = ("start_date_precision", "end_date_precision")
    view = "SELECT * FROM borehole_summary WHERE project = 'Old'"
    for source, name in ((view, "out.csv"), ("Old", "out.ags")):
        batch = read_path(site.export(source, site.folder / name).path)
        assert holes(batch, *names) == [("古1", "month", "year")]
    assert rows(batch, "water_level", "measured_on_precision") == ["month"]
    assert '"1978-03","1979"' in (site.folder / "out.ags").read_text()


def test_an_exported_shapefile_needs_its_list_of_names(site):
    path = site.export("borehole_summary", site.folder / "out.shp", project="korea").path
    assert sorted(rows(read_path(path), "water_level", "depth_m")) == [1.5, 1.5, 2, 6.5]
    path.with_suffix(".fields.csv").unlink()
    with pytest.raises(RefusedError, match="cut short"):
        read_path(path)


def test_ags_offers_real_text(site):
    assert "--unicode" in " ".join(site.export("Old", site.folder / "ascii.ags").notes)
    path = site.export("Old", site.folder / "real.ags", unicode=True).path
    assert '"古1"' in path.read_text("utf-8")
    assert rows(read_path(path), "stratum", "soil_name") == ["砂"]


@pytest.mark.filterwarnings("ignore")
def test_a_change_to_a_shapefile_s_attributes_is_loaded(db, tmp_path):
    points = geopandas.read_file(CASES / "formats/points.geojson")
    (tmp_path / "site").mkdir()
    points.to_file(tmp_path / "site/holes.shp")
    db.load(tmp_path / "site")
    points.assign(elevation_m=[3, 4]).to_file(tmp_path / "new.shp")
    shutil.copy(tmp_path / "new.dbf", tmp_path / "site/holes.dbf")
    db.load(tmp_path / "site")
    assert select(db, "SELECT elevation_m FROM borehole ORDER BY name") == [(3,), (4,)]


def calls(command, words=()):
    for option in command.params:
        if option.opts[0].startswith("-") and not (option.multiple or option.is_flag):
            yield [*words, option.opts[0], "1", option.opts[-1], "2"]
    for name, inner in getattr(command, "commands", {}).items():
        yield from calls(inner, (*words, name))


def test_no_command_drops_a_repeated_option():
    root = typer.main.get_command(app)
    lines = list(calls(root))
    assert ["export", "--region", "1", "--region", "2"] in lines
    for line in lines:
        with pytest.raises(UsageError, match="is given 2 times"):
            root.make_context("geodb", line)
