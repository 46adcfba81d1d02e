"""A newcomer's path: the wheel runs the demo, and the manual's examples run on its database."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import lxml.html
import pytest
from hatchling.builders.wheel import WheelBuilder

import geodb
from geodb.demo.gallery import HOLE_COUNT
from geodb.export.script import read_script, write_script
from tests.commands import fault_in_call
from tests.conftest import ROOT

COOKBOOK = (ROOT / "docs" / "cookbook.md").read_text(encoding="utf-8")
PYTHON_PAGE = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
RECIPES = dict(re.findall(r"^### (.+?)\n.*?```sql\n(.*?)```", COOKBOOK, re.MULTILINE | re.DOTALL))


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder that holds what the wheel installs."""
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site-packages")
    return folder / "site-packages"


@pytest.fixture(scope="module")
def run(installed, new_database, tmp_path_factory):
    """`geodb demo` as the wheel runs it, and the database that GEODB_URL named meanwhile."""
    with new_database() as own:
        result = subprocess.run(
            [sys.executable, "-m", "geodb", "demo"],
            cwd=tmp_path_factory.mktemp("a newcomer's folder"),
            env=os.environ | {"GEODB_URL": own.url, "PYTHONPATH": str(installed)},
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stderr
        yield result, own


@pytest.fixture(scope="module")
def index(run):
    return Path(run[0].stdout.strip())


@pytest.fixture(scope="module")
def page(index):
    return lxml.html.fromstring(index.read_bytes())


@pytest.fixture(scope="module")
def demo(run):
    with geodb.connect("demo") as database:
        yield database


def test_the_wheel_installs_one_name_and_one_command(installed):
    metadata = f"geodb-{geodb.__version__}.dist-info"
    assert {path.name for path in installed.iterdir()} == {"geodb", metadata}
    assert "geodb = geodb.cli:main" in (installed / metadata / "entry_points.txt").read_text()
    assert (installed / "geodb" / "py.typed").exists()


def test_the_demo_has_a_database_of_its_own_and_says_how_to_query_it(run, demo):
    result, own = run
    assert not own.rows("SELECT 1 FROM borehole")
    (query,) = re.findall(r'geodb --db demo sql "(.*)"', result.stderr)
    assert len(demo.rows(query)) == 5


def test_every_hole_is_synthetic_or_nominal_and_lies_in_a_region(demo):
    holes = demo.query("SELECT * FROM borehole_summary")
    assert holes.is_synthetic.sum() == HOLE_COUNT
    assert (holes.is_synthetic != holes.is_approximate).all()
    assert set(holes.region) == {"Osaka Bay", "Busan", "Nagoya"}
    assert not demo.rows("SELECT code, message FROM findings WHERE severity <> 'info'")


def test_loading_its_data_again_changes_nothing(installed, index, demo):
    query = "SELECT id, xmin::text FROM sample ORDER BY id"
    before = demo.rows(query)
    assert demo.load(
        installed / "geodb/_bundled/etl/fukuda-1998.toml", index.parent / "data"
    ).is_success
    assert demo.rows(query) == before


def test_the_page_leads_only_to_what_is_beside_it(index, page):
    links = [link for _, _, link, _ in page.iterlinks() if not link.startswith("data:")]
    assert {"osaka-busan.html", "atsuta-sand.html", "liquefaction.html", "log.pdf"} <= set(links)
    assert {"hazard.html", "section.pdf", "virtual.pdf", "kunijiban.toml"} <= set(links)
    for link in links:
        if link.startswith("#"):
            assert page.get_element_by_id(link[1:]).tag == "section"
        else:
            assert (index.parent / link).exists(), link


def test_the_page_tells_the_finding_of_the_thesis(page):
    text = page.text_content()
    assert "Busan has a coarser dc than Osaka Bay" in text
    assert "Busan has a lower plasticity index than Osaka Bay" in text
    assert "boreholes are synthetic" in text
    # Medians of the thesis's d_c, 1.44e-3 and 2.44e-4 mm, and of its Ip.
    assert "6 times as coarse as Osaka Bay's in dc, and far less plastic (Ip 13 against 49)" in text


def test_the_commands_on_the_page_are_well_formed(page):
    script = "\n".join(block.text_content() for block in page.iter("pre"))
    lines = re.split(r"^(?=geodb )", script, flags=re.MULTILINE)[1:]
    assert len(lines) > 10
    assert [line for line in lines if fault_in_call(line)] == []


def test_every_query_of_the_cookbook_is_a_recipe():
    assert len(RECIPES) == COOKBOOK.count("```sql") >= 15


@pytest.mark.parametrize("question", RECIPES)
def test_a_recipe_has_an_answer_in_every_column(demo, question):
    writes = COOKBOOK.index(question) > COOKBOOK.index("## Changing things")
    out = io.StringIO()
    list((write_script if writes else read_script)(demo, RECIPES[question], "json", out))
    rows = json.loads(out.getvalue())
    assert rows
    assert [name for name in rows[0] if all(row[name] is None for row in rows)] == []


def test_the_python_page_runs(demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "".join(re.findall(r"```python\n(.*?)```", PYTHON_PAGE, re.DOTALL))
    names = {}
    exec(code, names)
    assert names["holes"].crs == "EPSG:4326"
    assert "<iframe" in names["web"]._repr_html_()
    assert names["written"].row_count > 0
    assert {path.suffix for path in tmp_path.iterdir()} == {
        ".csv",
        ".html",
        ".pdf",
        ".png",
        ".gpkg",
    }


def test_the_python_page_lists_every_method():
    listed = set(re.findall(r"`(\w+)`", PYTHON_PAGE.split("## All methods")[1]))
    assert {name for name in dir(geodb.Database) if not name.startswith("_")} == listed
