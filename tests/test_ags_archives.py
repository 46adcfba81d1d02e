"""The real AGS files, against counts that another reader made; and AGS files in the database."""

import csv
import re
import zipfile
from collections import Counter

import pytest

from geodb.formats import ags
from geodb.formats.options import ReadOptions
from tests.ags_files import LABORATORY, LOG, PROJECT

GRIDS = {"great-britain.zip": "27700", "northern-ireland.zip": "29902", "hong-kong.zip": "2326"}
PORTADOWN = "19-0217_PortadownFAS1_AGS_20200717.ags"
#: A count's table, and how a finding starts that leaves out one of its rows.
COUNTED = {
    "geol_rows": ("stratum", ("This GEOL ", "This stratum ")),
    "ispt_rows": ("spt", ("This ISPT ", "This spt ")),
    "cong_rows": ("oedometer_test", ("This CONG ",)),
}


def member(shared, archive, name):
    with zipfile.ZipFile(shared / "ags" / archive) as files:
        return files.read(name)


@pytest.fixture(scope="module")
def archives(shared):
    """For each file: the counts, what differs from them, and its SPTs beside their lines."""
    results = []
    with (shared / "ags" / "counts.csv").open(encoding="utf-8") as stream:
        for counts in csv.DictReader(stream):
            data = member(shared, counts["archive"], counts["file"])
            batch = ags.read(counts["file"], data, ReadOptions(crs=GRIDS[counts["archive"]]))
            lines = data.decode("latin-1").replace("\r\n", "\n").replace("\r", "\n").split("\n")
            tests = [(r.values, lines[int(r.location[5:]) - 1]) for r in batch.records["spt"]]
            results.append((counts, unexplained(counts, batch), tests))
    return results


def unexplained(counts, batch):
    codes = Counter(finding.code for finding in batch.findings)
    # The other reader takes the second line of a row of units for a hole.
    units = sum(f.code == "wrapped_units" and " HOLE " in f.message for f in batch.findings)
    listed = 0 if codes["holes_not_listed"] else len(batch.holes) - codes["unlisted_hole"]
    found = {"holes": listed + codes["repeated_hole"] + units}
    for name, (table, starts) in COUNTED.items():
        messages = (finding.message for finding in batch.findings)
        left_out = sum(text.startswith(starts) and "left out" in text for text in messages)
        found[name] = len(batch.records[table]) + left_out
    return {name: (n, counts[name]) for name, n in found.items() if n != int(counts[name])}


def test_every_difference_from_the_counts_has_a_finding(archives):
    assert len(archives) == 143
    assert {counts["file"]: odd for counts, odd, _ in archives if odd} == {}


def test_no_refusal_is_lost(archives):
    """A line that prints 25 blows or more for under 150 mm is a refusal, whatever else it says."""
    ratio = re.compile(r"(?<![\d,/])(?:2[5-9]|[3-9]\d|\d{3}) ?(?:/|for) ?(?:\d\d?|1[0-4]\d) ?mm")
    tests = [test for _, _, tests in archives for test in tests]
    stopped = [
        (v, line) for v, line in tests if ratio.search(line) and not re.search(r"N ?= ?\d", line)
    ]
    assert len(stopped) > 800
    assert [line for values, line in stopped if not values.get("is_refusal")] == []
    results = ("blows", "penetration_mm", "reported_n_value", "is_refusal")
    empty = [
        line for v, line in tests if not any(map(v.get, results)) and "reported_n_value" not in v
    ]
    assert all("(0 for 50mm)" in line for line in empty)


def middle(db):
    (row,) = db.rows("SELECT avg(lat) AS lat, avg(lon) AS lon FROM borehole")
    return round(row["lat"], 1), round(row["lon"], 1)


def test_portadown_is_refused_without_its_grid_and_not_placed_in_wales(shared, db, tmp_path):
    path = tmp_path / PORTADOWN
    path.write_bytes(member(shared, "northern-ireland.zip", PORTADOWN))
    assert re.search("--crs.*EPSG:29902", db.load(path).refused[PORTADOWN])
    assert db.rows("SELECT id FROM borehole") == []
    summary = db.load(path, crs=29902)
    assert middle(db) == (54.4, -6.4)
    assert (summary.rows["stratum"], summary.rows["spt"]) == (324, 211)
    assert summary.not_stored["AGS group DPRB"] == 159


def test_kai_tak(shared, db, tmp_path):
    path = tmp_path / "kai-tak.ags"
    path.write_bytes(member(shared, "hong-kong.zip", "21659/9508008.AGS"))
    assert db.load(path, crs=2326).is_success
    assert middle(db) == (22.3, 114.2)


@pytest.mark.parametrize("order", [("log", "laboratory"), ("laboratory", "log")])
def test_a_laboratory_file_attaches_to_holes_loaded_before_or_after(db, tmp_path, order):
    (tmp_path / "log.ags").write_text(PROJECT + LOG, encoding="utf-8", newline="")
    (tmp_path / "laboratory.ags").write_text(PROJECT + LABORATORY, encoding="utf-8", newline="")
    for name in order:
        db.load(tmp_path / f"{name}.ags")
    query = (
        "SELECT borehole, liquid_limit_pct, geom IS NOT NULL AS is_placed FROM sample_properties"
    )
    assert db.rows(query) == [{"borehole": "BH1", "liquid_limit_pct": 55, "is_placed": True}]
    assert db.rows("SELECT code FROM findings WHERE severity <> 'info'") == []
