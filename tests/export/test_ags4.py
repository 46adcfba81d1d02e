"""An exported AGS4 file passes python-ags4's checker, and loads back to the same values."""

import csv
import json
import os
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from geodb.catalog import BOREHOLE, SAMPLE, TABLES
from geodb.errors import GeodbError
from geodb.formats.ags.escapes import escape, unescape
from tests.ags_files import LABORATORY, LOG, PROJECT, read, rows
from tests.test_ags_archives import PORTADOWN, member

#: python-ags4 needs an older pandas than ours, so it has an environment of its own.
PEERS = Path(os.environ.get("GEODB_TEST_PEERS") or Path(__file__).parents[2] / ".venv" / "peers")
CHECK = """
import json, sys
from python_ags4 import AGS4
print(json.dumps([AGS4.check_file(path) for path in sys.argv[1:]], default=str))
"""

#: What AGS4 has no place for: other scripts, namesakes, repeated keys, and tests it does not know.
AWKWARD = """
INSERT INTO borehole (project_id, name, lon, lat, inclination_deg, depth_m, is_synthetic, remarks)
VALUES (1, 'ボーリング', 136.123456789, 36, 30, 9, NULL, E'"a",\\n\\\\u0041'),
       (1, 'ボーリング', 136.2, 36, NULL, NULL, true, NULL),
       (1, 'nowhere', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO stratum (borehole_id, top_m, base_m, soil_name, soil_symbol, unit_weight_kn_m3)
VALUES (2, 0, 4.125, '粘土', 'C+', 16.5), (2, 0, 4.125, '砂', 'S+G', NULL);
INSERT INTO spt (borehole_id, top_m, blows, penetration_mm, reported_n_value, is_refusal)
VALUES (2, 1.15, 0, 450, NULL, NULL), (2, 1.15, 50, 0, NULL, true), (2, 3, NULL, NULL, 7.5, NULL),
       (2, 4, NULL, NULL, NULL, true), (2, 5, NULL, NULL, NULL, NULL);
INSERT INTO water_level (borehole_id, depth_m, is_dry, stage)
VALUES (2, -0.3, false, 'end'), (2, NULL, true, NULL);
INSERT INTO sample (borehole_id, d10_mm, d10_basis, reported_d10_mm, is_non_plastic)
VALUES (4, 0.000123, 'reported', 0.000123, true), (4, NULL, NULL, NULL, NULL);
INSERT INTO oedometer_test (borehole_id, sample_id, is_summary, reported_cc)
VALUES (4, 2, true, 0.5), (4, 2, true, 0.6);
INSERT INTO ball_drop_test (borehole_id, sample_id, ball_drop_d_cm)
VALUES (4, 2, 6.5), (2, NULL, 7);
UPDATE oedometer_step SET step = 5 WHERE step = 2;
UPDATE sample SET liquid_limit_pct = 57 WHERE id = 1;
"""


def content(db, project):
    """Every stored value, with the names of its hole and sample in place of their ids."""

    def comparable(value):
        if isinstance(value, list):
            return tuple(map(comparable, value))
        return float(f"{value:.9g}") if isinstance(value, float) else value

    found = Counter()
    tables = [BOREHOLE, SAMPLE, *TABLES.values(), TABLES["oedometer_test"].steps]
    for table in (table for table in tables if table.name != "specimen"):
        source = f"{table.name} t"
        if table.name == "oedometer_step":
            source = "(SELECT s.*, borehole_id FROM oedometer_step s"
            source += " JOIN oedometer_test o ON o.id = oedometer_test_id) t"
        hole = "id" if table is BOREHOLE else "borehole_id"
        sample = "t.sample_id" if table.owner in ("sample", "either") else "NULL"
        for row in db.rows(
            f"SELECT t.*, h.borehole, (s.name, s.top_m)::text AS sample FROM {source}"
            f" JOIN borehole_header h ON h.borehole_id = t.{hole}"
            f" LEFT JOIN sample s ON s.id = {sample} WHERE project = %s",
            [project],
        ):
            names = ["borehole", "sample", *table.by_name]
            if row.get("original_crs") == "EPSG:4326":  # A hole made in SQL has no original.
                names = [name for name in names if not name.startswith("original")]
            values = ((name, comparable(row[name])) for name in names if row[name] is not None)
            found[table.name, *values] += 1
    return found


@pytest.fixture(scope="module")
def source(new_database, tmp_path_factory):
    with new_database() as database:
        database.folder = tmp_path_factory.mktemp("ags4")
        path = database.folder / "source.ags"
        path.write_text(PROJECT + LOG + LABORATORY, encoding="utf-8", newline="")
        database.load(path)
        database.execute(AWKWARD)
        database.refresh(everything=True)
        database.summary = database.export("P1", database.folder / "P1.ags")
        yield database


@pytest.fixture(scope="module")
def portadown(source, shared):
    path = source.folder / "portadown-source.ags"
    path.write_bytes(member(shared, "northern-ireland.zip", PORTADOWN))
    source.load(path, crs=29902, project="Portadown")
    return source.export("Portadown", source.folder / "Portadown.ags").path


def cells(path, name):
    lines = list(csv.reader(path.read_text(encoding="ascii").splitlines()))
    start = lines.index(["GROUP", name])
    data = lines[start + 4 : lines.index([], start)]
    return [dict(zip(lines[start + 1], row, strict=True)) for row in data]


def test_awkward_values_load_back(source, db):
    assert db.load(source.summary.path).is_success
    assert content(db, "P1") == content(source, "P1")


def test_a_real_project_loads_back(source, portadown, db):
    assert db.load(portadown).is_success
    assert content(db, "Portadown") == content(source, "Portadown")


def test_the_checker_finds_no_error(source, portadown):
    python = PEERS / "bin" / "python"
    if not python.exists():
        reason = f"python-ags4 is not in {PEERS}; run scripts/setup --dev or set GEODB_TEST_PEERS"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    command = [python, "-I", "-c", CHECK, source.summary.path, portadown]
    for report in json.loads(subprocess.check_output(command)):
        assert "Summary of data" in report
        assert {rule: errors for rule, errors in report.items() if rule.startswith("AGS")} == {}


def test_other_programs_find_the_values_under_the_standard_headings(source):
    path = source.summary.path
    hole = cells(path, "LOCA")[0]
    assert (hole["LOCA_NATE"], hole["LOCA_GREF"]) == ("530000.00", "OSGB")
    refusal = cells(path, "ISPT")[1]
    assert (refusal["ISPT_NVAL"], refusal["ISPT_REP"], refusal["ISPT_NPEN"]) == (
        "",
        "50/215mm",
        "365",
    )
    assert cells(path, "LLPL")[0]["LLPL_LL"] == "57"
    assert cells(path, "LPDN")[0]["LPDN_PDEN"] == "#2.65"
    assert cells(path, "CONS")[1]["CONS_INMV"] == "0.33"


def test_the_notes_say_what_was_changed(source):
    notes = " ".join(source.summary.notes)
    assert source.summary.row_count == 4
    assert all(word in notes for word in ("GEOL_SEQ", "ASCII", "share names", "synthetic"))


@pytest.mark.parametrize("crs", ["EPSG:3857", "EPSG:4326", "+proj=ortho +lon_0=70 +lat_0=60"])
def test_positions_survive_another_crs(source, tmp_path, crs):
    batch = read(source.export("P1", tmp_path / "moved.ags", crs=crs).path.read_bytes())
    places = [(hole.values.get("lon"), hole.values.get("lat")) for hole in batch.holes.values()]
    stored = source.rows("SELECT lon, lat FROM borehole WHERE id <= 3 ORDER BY id")
    assert places[:3] == [approx((row["lon"], row["lat"]), abs=1e-7) for row in stored]


def test_a_result_edited_in_another_program_outranks_our_own_headings(source):
    text = source.summary.path.read_bytes().replace(b'"50/215mm"', b'"50/100mm"')
    assert rows(read(text), "spt")[1]["penetration_mm"] == 100


def test_a_failed_export_leaves_no_file(source, tmp_path):
    with pytest.raises(GeodbError, match="cannot be given"):
        source.export("P1", tmp_path / "far.ags", crs="+proj=ortho +lon_0=-44 +lat_0=-36")
    assert list(tmp_path.iterdir()) == []


@given(st.text() | st.text("\\uU0047"))
def test_any_text_is_written_in_ascii_and_read_back(text):
    assert escape(text).isascii() and escape(text).isprintable()
    assert unescape(escape(text)) == text
