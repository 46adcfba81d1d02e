"""A filter on a view reaches its tables, so a question about one site reads only that site."""

import pytest
from pyarrow import compute, csv

from geodb.analysis.regions import find_region
from geodb.demo.synthetic import generate
from tests.valley import EAST, NORTH, SOUTH, WEST, write_valley

PLAIN_HOLES, RICH_HOLES = 4700, 300
#: Reading a table of fewer rows whole is as quick as using its index.
SMALL_TABLE = 1000
#: The column that a view needs for each filter, and the filter. All of them hold the same hole.
FILTERS = {
    "borehole_id": "borehole_id = {borehole_id}",
    "borehole": "borehole = '{borehole}'",
    "project": "project = '{project}'",
    "geom": "geom && ST_Expand('{geom}'::geometry, 0.001)",
}


def write_sites(folder):
    """Synthetic holes, ten to a project. Only the rich ones have SPTs, which are slow to load."""
    generate(folder, PLAIN_HOLES, start=RICH_HOLES + 1)
    for file in folder.glob("*-spt.csv"):
        file.unlink()
    generate(folder, RICH_HOLES, rich=True)
    for file in list(folder.iterdir()):
        table = csv.read_csv(file)
        sites = compute.utf8_slice_codeunits(table["borehole"], 0, -1)
        csv.write_csv(table.set_column(0, "project", sites), file)


@pytest.fixture(scope="module")
def archive(new_database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sites")
    write_sites(folder)
    with new_database() as database:
        assert database.load(folder).is_success
        database.execute("ANALYZE")
        yield database


def rows_read(node):
    """Each scan of a plan, with the rows that it read."""
    if "Relation Name" in node:
        rows = node["Actual Rows"] + node.get("Rows Removed by Filter", 0)
        yield node["Relation Name"], rows * node["Actual Loops"]
    for child in node.get("Plans", []):
        yield from rows_read(child)


def wide_scans(database, column):
    """The views that read most of a large table to answer the filter on this column."""
    [hole] = database.rows(
        "SELECT h.* FROM borehole_header h JOIN oedometer_test USING (borehole_id)"
        " JOIN cbr_test USING (borehole_id) ORDER BY borehole LIMIT 1"
    )
    sizes = {
        row["relname"]: row["reltuples"]
        for row in database.rows("SELECT relname, reltuples FROM pg_class WHERE relkind = 'r'")
        if row["reltuples"] > SMALL_TABLE
    }
    views = database.rows(
        "SELECT name FROM catalogue WHERE kind = 'view' AND column_name = %s", [column]
    )
    assert len(views) > 20
    found = {}
    for view in (row["name"] for row in views):
        query = f"SELECT * FROM {view} WHERE {FILTERS[column].format(**hole)}"
        [row] = database.rows(f"EXPLAIN (ANALYZE, TIMING off, FORMAT json) {query}")
        scans = rows_read(row["QUERY PLAN"][0]["Plan"])
        if wide := {name for name, rows in scans if name in sizes and rows > sizes[name] / 2}:
            found[view] = sorted(wide)
    return found


@pytest.mark.parametrize("column", FILTERS)
def test_a_filter_reads_only_its_own_holes(archive, column):
    # This view starts from the regions, which are its usual filter, and so walks the spatial index.
    allowed = {"borehole_region": ["borehole"]} if column == "project" else {}
    found = wide_scans(archive, column)
    assert {view: tables for view, tables in found.items() if tables != allowed.get(view)} == {}


@pytest.mark.parametrize("view", ["sample_properties", "spt_profile", "strata", "borehole_summary"])
def test_the_planner_knows_how_long_a_view_is(archive, view):
    """One that it takes for a few rows is joined by a nested loop, in quadratic time."""
    [row] = archive.rows(f"EXPLAIN (FORMAT json) SELECT * FROM {view}")
    [actual] = archive.rows(f"SELECT count(*) FROM {view}")
    assert row["QUERY PLAN"][0]["Plan"]["Plan Rows"] > actual["count"] / 10


@pytest.mark.parametrize("view", ["borehole_summary", "liquefaction_summary", "strata"])
def test_a_region_reads_only_its_own_holes(archive, view):
    [hole] = archive.rows("SELECT lon, lat FROM borehole ORDER BY id LIMIT 1")
    box = (hole["lon"] - 0.002, hole["lat"] - 0.002, hole["lon"] + 0.002, hole["lat"] + 0.002)
    archive.add_region("block", bbox=box)
    held = find_region(archive, "block").holds_borehole("x").as_string()
    for condition in [held] if view == "strata" else [held, "region = 'block'"]:
        query = f"SELECT * FROM {view} x WHERE {condition}"
        [row] = archive.rows(f"EXPLAIN (ANALYZE, TIMING off, FORMAT json) {query}")
        plan = row["QUERY PLAN"][0]["Plan"]
        assert plan["Actual Rows"] > 0
        assert max(rows for _, rows in rows_read(plan)) < SMALL_TABLE
    archive.remove_region("block")


def test_a_regions_model_reads_only_its_own_holes(archive, tmp_path):
    """Functions hide their plans, so this counts the rows that the whole job scanned."""
    scanned = "SELECT relname, seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables"
    tables = ("borehole", "ground_model", "ground_layer", "stratum", "spt", "sample")
    with archive.connection.transaction(force_rollback=True):
        archive.load(write_valley(tmp_path / "valley", 30, shift=(1, 1)), project="Valley")
        archive.add_region("valley", bbox=(WEST + 1, SOUTH + 1, EAST + 1, NORTH + 1))
        for job in (
            lambda: archive.build_model("valley", region="valley", cell_size_m=500),
            lambda: archive.rows("SELECT is_stale FROM models"),
            lambda: archive.map(model="valley", output=tmp_path / "valley.html"),
            lambda: archive.rows("SELECT calibration_digest('valley')"),
        ):
            before = dict(archive.connection.execute(scanned))
            job()
            after = dict(archive.connection.execute(scanned))
            read = {table: after[table] - before[table] for table in tables}
            assert max(read.values()) < PLAIN_HOLES, read
