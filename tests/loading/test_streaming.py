"""A file reads the same in pieces, in another process and by column as it does whole and by row."""

import json
import os
import zipfile
from contextlib import ExitStack, closing
from pathlib import Path

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodb.db import bulk
from geodb.errors import RefusedError
from geodb.formats import Batch, ReadOptions, dispatch, limits
from geodb.formats.sources import Stream, find_sources
from geodb.formats.tables import laboratory, packed
from geodb.lab.fitting import fit
from geodb.loading import reading, workers
from geodb.loading.writer import edits

CASES = Path(__file__).parent.parent / "cases"
LOG = "borehole,top_m,base_m,soil_name\n"
TEXTS = {
    "quoted": (LOG + 'B1,0,1,"sand,\r\nloose"\r\nB1,1,2,"5 in\r\nB1,2,3,clay\r\n' * 30).encode(),
    "late sign": (LOG + "B1,0,-1,sand\n" * 50 + "B2,0,2,clay").encode(),
    "late comma": ("borehole;top_m;n_value\n" + "B1;1,150;5\n" * 50 + "B2;1,5;7\n").encode(),
    "late encoding": (LOG + "B1,0,1,sand\r" * 200 + "B2,0,1,실트질 모래\r").encode("cp949"),
    "damaged": (LOG + "B1,0,1,砂質シルト\n" * 40).encode() + b"B2,0,1,\xe7\xa0\nB3,0,1,x\n",
    "cut short": (LOG + "B1,0,1,砂質シルト\n" * 40).encode("cp932")[:-2],
    "utf-16": (LOG + "B1,0,1,砂\r\n" * 40).encode("utf-16"),
}


def outcome(path):
    with ExitStack() as stack:
        source = next(find_sources(path, stack))
        try:
            batch = dispatch.read(source, source.content(), ReadOptions(crs="EPSG:5186"))
        except RefusedError as error:
            return str(error)
    return said(batch)


def said(batch):
    return (
        [(hole.values, hole.location, hole.is_logged) for hole in batch.holes.values()],
        {t: [(r.location, r.values) for r in rows] for t, rows in batch.records.items()},
        [(finding.code, finding.location, finding.message) for finding in batch.findings],
    )


def test_a_table_reads_the_same_in_small_pieces_and_pages(tmp_path, monkeypatch):
    for name, data in TEXTS.items():
        (tmp_path / f"{name}.csv").write_bytes(data)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", TEXTS["quoted"])
    paths = [*tmp_path.iterdir(), *(CASES / "formats").rglob("*.csv")]
    whole = list(map(outcome, paths))
    assert sum(isinstance(result, tuple) for result in whole) > 10
    monkeypatch.setattr(limits, "PIECE_BYTES", 301)
    monkeypatch.setattr(packed, "_PAGE_ROWS", 3)
    for path, expected in zip(paths, whole, strict=True):
        assert outcome(path) == expected, path


def test_a_point_is_located_by_its_feature(tmp_path):
    point = {"type": "Point", "coordinates": [135, 35]}
    feature = {"type": "Feature", "geometry": point, "properties": {"borehole": "B1"}}
    path = tmp_path / "a.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    assert outcome(path)[0][0][1] == "layer a, feature 1"


def test_a_file_that_changes_between_passes_is_refused():
    versions = iter([b"old", b"new"])
    stream = Stream(lambda: iter([next(versions)]), 3)
    assert list(stream) == [b"old"]
    with pytest.raises(RefusedError, match="changed while"):
        list(stream)


NUMBERS = st.sampled_from([None, 0.0, 1.5, 7.0, -1.0, 1e9, 1e-40, float("nan")])


@settings(max_examples=50, derandomize=True)
@given(st.lists(st.tuples(NUMBERS, NUMBERS, st.sampled_from([None, "", " a\0 ", "b"]))))
def test_columns_are_checked_as_rows_are(rows):
    names = ("top_m", "blows", "remarks")
    places = [f"line {number}" for number in range(len(rows))]
    by_row, by_column = Batch("table"), Batch("table")
    first, second = (batch.borehole("B", "line 1") for batch in (by_row, by_column))
    for place, row in zip(places, rows, strict=True):
        by_row.add("spt", first, place, **dict(zip(names, row, strict=True)))
    columns = {name: [row[index] for row in rows] for index, name in enumerate(names)}
    by_column.extend("spt", [second] * len(rows), places, columns)
    assert repr(said(by_column)) == repr(said(by_row))


def test_edits_and_changes_are_the_same_a_few_holes_at_a_time(desk, monkeypatch):
    monkeypatch.setattr(edits, "_HOLES_AT_ONCE", 1)
    desk.write("a.csv", LOG + "".join(f"B{n},0,{n},sand\n" for n in range(1, 5)))
    desk.load()
    desk.sql("UPDATE stratum SET soil_name = 'peat' WHERE base_m = 2")
    desk.sql(
        "UPDATE stratum SET top_m = 4, base_m = 5,"
        " borehole_id = (SELECT id FROM borehole WHERE name = 'B4') WHERE base_m = 1"
    )
    desk.edit("a.csv", "3,sand", "3,clay")
    assert list(desk.load().changes.changed.values()) == ["B3"]
    query = "SELECT name, soil_name FROM stratum JOIN borehole b ON b.id = borehole_id ORDER BY 1"
    assert desk.ask(query) == [("B2", "peat"), ("B3", "clay"), ("B4", "sand"), ("B4", "sand")]


def test_workers_store_what_one_process_does_and_then_end(desk, monkeypatch):
    for number in range(6):
        desk.write(f"site/{number}.csv", f"{LOG}B{number},0,1,sand\nB{number},1,-2,clay\n")
    desk.write("site/empty.csv", "")
    alone = str(desk.load("site", dry_run=True)).partition("\nDry run")[0]
    monkeypatch.setattr(reading, "SHARED_FROM_BYTES", 0)
    monkeypatch.setattr(reading, "_JOB_BYTES", 100)
    monkeypatch.setattr(workers, "available", lambda: 1)
    monkeypatch.setattr(reading, "read_file", None)  # So only a worker can read.
    before, shares = psutil.Process().children(), []
    assert str(desk.load("site", dry_run=True, on_share=shares.append)).startswith(alone)
    assert psutil.Process().children() == before
    assert (shares == sorted(shares), 0 < shares[0] < 0.3, shares[-1]) == (True, True, 1)


def test_workers_fit_curves_alike_and_the_load_does_if_they_die(monkeypatch):
    curves = [{"size_mm": [0.01, 0.1, 2], "passing_pct": [n, 50, 100]} for n in range(9)]
    expected = fit("grading", curves)
    monkeypatch.setattr(reading, "_JOB_CURVES", 2)
    with closing(workers.Workers(1)) as pool:
        assert list(pool.map(abs, [-1, -2], int)) == [(-1, 1), (-2, 2)]
        assert reading._fits("grading", curves, pool) == expected
        assert list(pool.map(os._exit, [1, 2], int)) == [(1, None), (2, None)]
        assert reading._fits("grading", curves, pool) == expected


def test_keys_are_checked_once_unless_a_user_has_a_trigger(db):
    def role():
        with db.connection.transaction(), bulk.trusted_keys(db.connection, {}):
            return db.connection.execute("SHOW session_replication_role").fetchone()[0]

    assert role() == "replica"  # A trigger of our own that is not listed would slow every load.
    db.execute("CREATE FUNCTION mine() RETURNS trigger AS 'BEGIN RETURN NEW; END' LANGUAGE plpgsql")
    db.execute("CREATE TRIGGER mine BEFORE INSERT ON spt FOR EACH ROW EXECUTE FUNCTION mine()")
    assert role() == "origin"


def test_a_column_is_not_searched_for_each_curve(tmp_path, monkeypatch):
    class Counted(list):
        searches = 0

        def __contains__(self, value):
            Counted.searches += 1
            return super().__contains__(value)

    def counted(owners):
        owners.frame.values = {name: Counted(it) for name, it in owners.frame.values.items()}
        add_gradings(owners)

    add_gradings = laboratory.add_gradings
    monkeypatch.setattr(laboratory, "add_gradings", counted)
    rows = "".join(f"B{n},1,0.075,10\nB{n},1,2,90\n" for n in range(200))
    (tmp_path / "curves.csv").write_text("borehole,top_m,size_mm,passing_pct\n" + rows)
    assert len(outcome(tmp_path / "curves.csv")[1]["grading"]) == 200
    assert Counted.searches < 200
