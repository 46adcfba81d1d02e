"""The recipe for a liquefaction method, followed in a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from pytest import approx

ROOT = Path(__file__).parent.parent
DECLARATION = '    "toy": Method("Toy 2030", "Toy (2030)", "pga", energy_pct=36),\n'
FORMULAS = """
CREATE OR REPLACE FUNCTION toy_steps(n_value float8, pga_g float8)
RETURNS TABLE (crr float8, csr float8) LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT n_value / 100, pga_g;
END;
CREATE OR REPLACE FUNCTION toy_skip_reason(fines_pct float8) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN CASE WHEN fines_pct > 90 THEN 'too fine' END;
"""


def test_a_method_is_one_file_and_one_declaration(db, tmp_path):
    (tmp_path / "log.csv").write_text(
        "borehole,lon,lat,stratum_top_m,stratum_base_m,soil_name,top_m,n_value,energy_ratio_pct,"
        "water_depth_m\nB,136,36,0,4,sand,1.85,5,72,0\nB,136,36,4,8,clay,5.85,5,72,0\n"
    )
    db.load(tmp_path / "log.csv")
    for folder in ("geodb", "migrations"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "geodb/sql/51_method_toy.sql").write_text(FORMULAS)
    catalog = tmp_path / "geodb/catalog/scenario.py"
    source = catalog.read_text(encoding="utf-8")
    catalog.write_text(source.replace("METHODS = {\n", "METHODS = {\n" + DECLARATION), "utf-8")

    def geodb(command):
        done = subprocess.run(
            [sys.executable, "-m", "geodb", *command.split()],
            env=os.environ | {"GEODB_URL": db.url, "PYTHONPATH": str(tmp_path)},
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        return done.stdout + done.stderr

    assert "toy" in geodb("scenario add --help")
    geodb("db upgrade")
    assert "t: " in geodb("scenario add t --method toy --pga 0.4 --magnitude 7")
    tests = db.rows("SELECT fl, skip_reason FROM liquefaction_core WHERE method = 'toy' ORDER BY 1")
    assert [tuple(test.values()) for test in tests] == [(approx(0.25), None), (None, "too fine")]
    (hole,) = db.rows("SELECT pl FROM liquefaction_summary WHERE method = 'toy'")
    assert hole["pl"] == approx(0.75 * 4 * 9)
    (entry,) = db.rows("SELECT obj_description('liquefaction_methods'::regclass) AS comment")
    assert "Toy (2030)" in entry["comment"]
