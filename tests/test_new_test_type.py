"""The recipe for a new test type, followed on a copy of the source."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent

DECLARATION = """
POINT_LOAD_TEST = Table(
    "point_load_test",
    "A point load test.",
    "sample",
    (SPECIMEN_NAME, SPECIMEN_DEPTH, required(number("is50_kpa", "Point load index, kPa.", 1, 5e4))),
    form=Form("Point load", "a test", f"{ON_SAMPLE} is50_kpa", results=("is50_kpa",)),
)
"""
MAPPING = """
LAYOUTS["RPLT"] = _layout(
    "point_load_test", _standard("RPLT_PLSI", "is50_kpa", "MPa"), parent="SAMP"
)
"""
USE = """
import json, subprocess, sys, openpyxl, geodb
from pathlib import Path
from geodb.db.catalogue import reference_page

def values(query="SELECT is50_kpa FROM point_load_test ORDER BY 1"):
    return [value for (value,) in db.connection.execute(query)]

def load(name, *rows):
    Path(name).write_text("\\n".join(["borehole,sample,top_m,is50 (MPa)", *rows]))
    db.load(name, project="P")
    return values()

db = geodb.connect(sys.argv[1])
seen = {"loaded": load("a.csv", "B,C1,5,2.5", "B,C2,6,900")}
seen["findings"] = values("SELECT code FROM finding WHERE severity = 'error' ORDER BY 1")
seen["repeated"] = load("b.csv", "B,C1,5,3")
seen["triggers"] = len(values(
    "SELECT 1 FROM pg_trigger WHERE tgrelid = 'point_load_test'::regclass"
    " AND tgname ~ '^refresh'"))
db.export("P", "out.ags")
db.load("out.ags", project="Q")
seen["exported"] = values()
seen["sheet"] = [c.value for c in openpyxl.load_workbook(db.template("t.xlsx"))["Point load"][1]]
seen["reference"] = "Point load index, kPa." in reference_page(db)
print(json.dumps(seen))
"""


def test_a_declaration_a_migration_and_a_mapping_are_enough(server, tmp_path):
    for folder in ("geodb", "migrations"):
        shutil.copytree(ROOT / folder, tmp_path / folder)

    def append(name, text):
        with (tmp_path / name).open("a", encoding="utf-8") as file:
            file.write(text)

    def python(*arguments):
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    append("geodb/catalog/laboratory.py", DECLARATION)
    append("geodb/formats/ags/dictionary.py", MAPPING)
    newest = max((tmp_path / "migrations" / "versions").glob("[0-9]*.py")).with_suffix("")
    newest.mkdir(exist_ok=True)
    append(newest / "99_point_load.sql", python("-m", "geodb.db.models", "point_load_test"))

    assert json.loads(python("-c", USE, "new_test_type")) == {
        "loaded": [2500],
        "findings": ["impossible_value", "incomplete_row"],
        "repeated": [3000],
        "triggers": 4,
        "exported": [3000, 3000],
        "sheet": ["borehole", "sample", "top_m", "is50_kpa"],
        "reference": True,
    }
