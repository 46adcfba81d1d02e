"""The recipes for a map layer and for a language, followed on a copy of the source."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import polib
import pytest

ROOT = Path(__file__).parent.parent
DECLARATION = """
    layer(
        "wetness",
        "sample_properties",
        Quantity("water_content_pct", phrase("Wetness"), (20, 40, 60, 80, 100), REDS),
        phrase("Each hole shows the median of its samples."),
        depth="depth_m",
    ),
"""
USE = """
import json, sqlite3, sys, geodb
from matplotlib.text import Text
from geodb.cli.maps import _LAYERS
from geodb.db.catalogue import reference_page
from geodb.render.maps.packing import Block

def words(figure):
    return [text.get_text() for text in figure.findobj(Text)]

db, pages, pack = geodb.connect(sys.argv[1]), [], Block.packed
Block.packed = lambda block, content, *more: pages.append(content) or pack(block, content, *more)
db.map(depth_m=(0, 5))
db.export("sample_properties", "out.gpkg")
print(json.dumps({
    "web": {layer["title"]: layer["legend"] for layer in pages[0]["layers"]},
    "print": words(db.print_map(layer="wetness", lang="eo")),
    "log": words(db.log("A", lang="eo")),
    "styles": dict(sqlite3.connect("out.gpkg").execute(
        "SELECT styleName, styleQML FROM layer_styles")),
    "reference": reference_page(db),
    "help": _LAYERS,
}))
"""


@pytest.fixture(scope="module")
def seen(new_database, tmp_path_factory):
    """What a copy shows that has one more layer, and a language in which all is in «quotes»."""
    folder = tmp_path_factory.mktemp("recipes")
    for name in ("geodb", "migrations"):
        shutil.copytree(ROOT / name, folder / name)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder)}
        done = subprocess.run(
            [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout

    layers = folder / "geodb/catalog/layers.py"
    source = layers.read_text(encoding="utf-8")
    layers.write_text(source.replace("_ALL = (", "_ALL = (" + DECLARATION), encoding="utf-8")
    python("-m", "geodb.text.extraction", "eo")
    catalogue = polib.pofile(folder / "geodb/text/eo.po")
    for entry in catalogue:
        entry.msgstr = f"«{entry.msgid}»"
    catalogue.save()
    (folder / "site.csv").write_text(
        "borehole,lon,lat,top_m,water_content_pct\n"
        "A,135.4,34.65,1,25\nA,135.4,34.65,2,35\nA,135.4,34.65,9,90\nA,135.4,34.65,10,95\n"
    )
    with new_database() as db:
        db.load(folder / "site.csv", project="site")
        return json.loads(python("-c", USE, db.url))


def test_a_layer_is_one_declaration(seen):
    assert [row["label"] for row in seen["web"]["Wetness (%)"] if row["real"]] == ["20 – 40"]
    assert "«Wetness» (%)" in seen["print"]
    assert "≥ 100 %" in seen["styles"]["wetness"]
    assert "| `wetness` | Wetness (%) |" in seen["reference"]
    assert "wetness" in seen["help"]


def test_a_language_is_one_catalogue(seen):
    assert {"«Method»", "«Each hole shows the median of its samples.»"} <= set(seen["print"])
    assert {"«Borehole»", "«Design water level»"} <= set(seen["log"])
    short = (text for text in seen["log"] if len(text) < 40 and not re.search("[«»]", text))
    assert [text for text in short if re.search("[a-z]{4}", text)] == ["site", "default"]
