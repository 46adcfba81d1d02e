"""What a person did in SQL survives loads that do not touch it, and is never lost unremarked."""

import pytest

from geodb.catalog import TABLES
from geodb.loading.writer.versions import merge_edit

SPTS = "SELECT borehole, top_m, n_value FROM spt_profile ORDER BY 1, 2"
HOLES = "SELECT name FROM borehole ORDER BY 1"
DISPLACED = "SELECT table_name, data FROM displaced_edit ORDER BY id"
LOG = "borehole,lon,lat,top_m,n_value\nB1,135.4,34.6,1,2\nB1,135.4,34.6,2,3\nB2,135.5,34.6,1,4\n"
LAB = "borehole,sample,top_m,water_content_pct,d50_mm\nB1,S1,1,30,0.2\nB1,S2,2,40,0.3\n"
STEPS = "borehole,sample,pressure_kpa,void_ratio\n" + "".join(
    f"B1,S1,{step}\n" for step in ("10,1.5", "100,1.3", "200,1.1", "400,0.9")
)
WATER = "INSERT INTO water_level (borehole_id, depth_m) SELECT id, 1.5 FROM borehole WHERE name = "


def test_an_update_survives_a_change_to_the_file_beside_it(desk):
    desk.case("edits/site")
    desk.load("site")
    desk.sql("UPDATE spt SET reported_n_value = 9")
    desk.edit("site/holes.csv", "34.6\n", "34.6\nQuay,BH2,135.5,34.6\n")
    assert desk.load("site").changes.lines() == ["Holes: 1 added (BH2), 0 changed, 0 removed"]
    assert desk.ask(SPTS) == [("BH1", 1, 9)]


@pytest.mark.parametrize("change", ["another row", "credit", "new name", "reordered"])
def test_updates_inserts_and_deletions_survive(desk, change):
    desk.load(desk.write("log.csv", LOG))
    desk.sql("UPDATE spt SET reported_n_value = 8, top_m = 1.15 WHERE reported_n_value = 2")
    desk.sql("DELETE FROM spt WHERE top_m = 2")
    desk.sql(
        "INSERT INTO spt (borehole_id, top_m, reported_n_value, source_file_id)"
        " SELECT borehole_id, 5, 20, source_file_id FROM spt WHERE top_m = 1.15"
    )
    head, *rows = LOG.splitlines(keepends=True)
    for n in (5, 6):
        text = {"credit": LOG, "reordered": head + "".join(rows[::-1])}.get(change)
        name = f"log{n}.csv" if change == "new name" else "log.csv"
        desk.load(desk.write(name, text or LOG.replace("1,4", f"1,{n}")), credit=f"Us {n}")
        assert desk.ask(SPTS) == [("B1", 1.15, 8), ("B1", 5, 20), ("B2", 1, 4 if text else n)]
    assert desk.ask(DISPLACED) == []


@pytest.mark.parametrize(
    ("edit", "table", "column", "told"),
    [
        ("UPDATE spt SET reported_n_value = 8 WHERE top_m = 2", "spt", "reported_n_value", 8),
        ("DELETE FROM spt WHERE top_m = 2", "spt", "reported_n_value", 3),
        ("UPDATE sample SET d50_mm = 8 WHERE name = 'S2'", "sample", "d50_mm", 8),
        ("UPDATE borehole SET lon = 135.41 WHERE name = 'B2'", "borehole", "lon", 135.41),
    ],
)
def test_where_both_changed_a_value_the_file_wins_and_the_edit_is_kept(
    desk, edit, table, column, told
):
    desk.load(desk.write("log.csv", LOG), desk.write("lab.csv", LAB))
    desk.sql(edit)
    desk.write("log.csv", LOG.replace("2,3", "2,7").replace("135.5", "135.47"))
    desk.edit("lab.csv", "0.3", "7")
    (message,) = desk.load().changes.edits
    new = 135.47 if table == "borehole" else 7
    assert f"{column} = {told}" in message
    assert f"{column} = {new}" in message
    assert new in desk.ask(f"SELECT {column} FROM {table}")
    assert [(name, data[column]) for name, data in desk.ask(DISPLACED)] == [(table, told)]
    assert "edit_displaced" in desk.codes()


def test_a_file_that_catches_up_ends_the_edit(desk):
    desk.load(desk.write("log.csv", LOG))
    desk.sql("UPDATE spt SET reported_n_value = 8 WHERE top_m = 2")
    for old, new in (("2,3", "2,8"), ("2,8", "2,9")):
        assert desk.load(desk.edit("log.csv", old, new)).changes.edits == []
    assert ("B1", 2, 9) in desk.ask(SPTS)


def test_a_typed_test_does_not_count_twice(desk):
    desk.load(desk.write("log.csv", LOG))
    desk.sql(
        "INSERT INTO spt (borehole_id, top_m, blows)"
        " SELECT borehole_id, 3, 9 FROM spt WHERE top_m = 2"
    )
    assert desk.load(desk.write("log.csv", LOG + "B1,135.4,34.6,3,10\n")).changes.edits
    assert (len(desk.ask(SPTS)), desk.ask(DISPLACED)[0][1]["blows"]) == (4, 9)


def test_typed_rows_follow_a_hole_that_is_renamed_in_its_file(desk):
    desk.load(desk.case("one.csv"))
    desk.sql(WATER + "'BH2'")
    assert "BH2 to BH3" in str(desk.load(desk.edit("one.csv", "BH2", "BH3")))
    assert desk.ask("SELECT name FROM borehole b JOIN water_level ON borehole_id = b.id") == ["BH3"]


@pytest.mark.parametrize("is_removed", [False, True])
def test_a_hole_that_leaves_its_file_stays_for_its_typed_rows(desk, is_removed):
    path = desk.case("one.csv")
    desk.load(path)
    desk.sql(WATER + "'BH2'; UPDATE spt SET remarks = 'checked'")
    desk.edit("one.csv", "BH2,135.401,34.6,1,3\n", "")
    said = "".join(desk.db.remove(path).notes) if is_removed else str(desk.load(path))
    assert "BH2: no file names this hole" in said
    assert "BH2: the row of spt at 1 m was set to remarks = checked" in said
    assert desk.ask("SELECT depth_m FROM water_level") == [1.5]
    desk.load(desk.case("one.csv"))
    assert desk.ask(HOLES) == ["BH1", "BH2"]


def test_later_files_find_a_hole_under_its_present_name(desk):
    desk.load(desk.case("one.csv"))
    desk.sql("UPDATE borehole SET name = CASE name WHEN 'BH1' THEN 'BH9' ELSE 'BH1' END")
    desk.sql("INSERT INTO borehole (project_id, name) SELECT id, 'T1' FROM project")
    desk.load(desk.case("lab-bh9.csv"))
    desk.load(desk.write("more.csv", "borehole,top_m,n_value\nBH1,5,7\nT1,1,1\n"))
    desk.load(desk.edit("one.csv", "1,3", "1,4"))
    assert desk.ask(SPTS) == [("BH1", 1, 4), ("BH1", 5, 7), ("BH9", 1, 2), ("T1", 1, 1)]
    assert desk.ask("SELECT borehole FROM sample_properties") == ["BH9"]
    assert desk.ask(HOLES) == ["BH1", "BH9", "T1"]


def test_a_renamed_project_keeps_its_files(desk):
    desk.load(desk.case("first-site.ags"), credit="Us")
    desk.sql("UPDATE project SET name = 'Quay', credit = 'Them'")
    desk.sql("UPDATE stratum SET soil_name = 'PEAT' WHERE top_m = 0")
    desk.load(desk.edit("first-site.ags", '"4.50"', '"4.70"'))
    assert desk.ask("SELECT name, credit FROM project") == [("Quay", "Them")]
    assert desk.ask("SELECT base_m, soil_name FROM stratum WHERE top_m = 0") == [(4.7, "PEAT")]


def test_deleted_holes_and_samples_stay_deleted(desk):
    desk.load(desk.write("log.csv", LOG), desk.write("lab.csv", LAB))
    desk.sql("DELETE FROM borehole WHERE name = 'B2'; DELETE FROM sample WHERE name = 'S2'")
    for credit in ("Us", "Them"):
        summary = desk.load(credit=credit)
        assert (desk.ask(HOLES), desk.ask("SELECT name FROM sample")) == (["B1"], ["S1"])
        assert (summary.changes.added, len(summary.changes.edits)) == ([], 2)
    desk.db.remove(desk.folder / "log.csv")
    desk.load()
    assert desk.ask(HOLES) == ["B1", "B2"]


def test_rows_moved_to_another_hole_stay_there(desk):
    desk.load(desk.write("log.csv", LOG))
    desk.sql(
        "UPDATE spt SET top_m = 3, borehole_id = (SELECT id FROM borehole WHERE name = 'B1')"
        " WHERE reported_n_value = 4"
    )
    for statement in ("SELECT", "DELETE FROM borehole WHERE name = 'B2'"):
        desk.sql(statement)
        desk.load(credit=statement)
        assert desk.ask(SPTS) == [("B1", 1, 2), ("B1", 2, 3), ("B1", 3, 4)]


def test_a_sample_keeps_its_edits_under_a_new_name_or_depth(desk):
    desk.load(desk.write("lab.csv", LAB))
    desk.sql("UPDATE sample SET water_content_pct = 33, name = 'U1' WHERE name = 'S1'")
    desk.load(desk.edit("lab.csv", "S1,1", "S1,1.5"))
    desk.load(desk.write("limits.csv", "borehole,sample,liquid_limit_pct\nB1,U1,50\n"))
    query = "SELECT name, top_m, water_content_pct, liquid_limit_pct FROM sample ORDER BY top_m"
    assert desk.ask(query) == [("U1", 1.5, 33, 50), ("S2", 2, 40, None)]


def test_steps_are_edited_one_by_one(desk):
    desk.load(desk.write("steps.csv", STEPS))
    desk.sql(
        "INSERT INTO oedometer_step (oedometer_test_id, step, pressure_kpa, void_ratio)"
        " SELECT id, 5, 800, 0.7 FROM oedometer_test;"
        "UPDATE oedometer_step SET void_ratio = 1.35 WHERE step = 2;"
        "DELETE FROM oedometer_step WHERE step = 3"
    )
    assert desk.load(desk.edit("steps.csv", "1.5", "1.45")).changes.edits == []
    assert desk.ask("SELECT void_ratio FROM oedometer_step ORDER BY step") == [1.45, 1.35, 0.9, 0.7]
    assert desk.ask("SELECT is_stale FROM oedometer_test") == [True]


def test_a_refitted_curve_keeps_its_results(desk):
    curve = "borehole,sample,size_mm,passing_pct\nB1,S1,0.1,10\nB1,S1,0.2,50\nB1,S1,1,100\n"
    desk.load(desk.write("curve.csv", curve))
    desk.sql("UPDATE grading SET size_mm = '{0.1, 0.4, 1}', passing_pct = '{10, 50, 100}'")
    desk.db.refresh()
    assert desk.load(credit="Us").changes.lines() == ["Holes: 0 added, 0 changed, 0 removed"]
    assert desk.ask("SELECT d50_mm FROM sample") == [pytest.approx(0.4)]
    assert desk.db.refresh() == 0


@pytest.mark.parametrize(
    ("theirs", "expected", "lost"),
    [
        ([10, 50, 90], [10, 55, 90], []),
        ([10, 60, 100], [10, 60, 100], ["passing_pct"]),
        ([5, 50, 50, 100], [5, 50, 50, 100], ["passing_pct"]),
    ],
)
def test_a_curve_is_merged_point_by_point(theirs, expected, lost):
    base, ours, new = (
        {"size_mm": list(range(len(points))), "passing_pct": points, "is_stale": False}
        for points in ([10, 50, 100], [10, 55, 100], theirs)
    )
    merged, found = merge_edit(TABLES["grading"], base, ours, new)
    assert (merged["passing_pct"], found, merged["is_stale"]) == (expected, lost, True)


def test_an_edit_of_a_japanese_log_survives_its_correction(desk):
    desk.load(desk.case("two-datums/datum0.xml", "log.xml"))
    desk.sql("UPDATE spt SET blows = 5 WHERE top_m = 1.15; UPDATE borehole SET name = 'K-9'")
    desk.load(desk.edit("log.xml", ">2.50<", ">2.60<"))
    assert desk.ask("SELECT name, elevation_m FROM borehole") == [("K-9", 2.6)]
    assert desk.ask(SPTS)[:2] == [("K-9", 1.15, 5), ("K-9", 2.15, 7)]


def test_edits_follow_their_rows_into_new_units(desk):
    desk.load(desk.write("log.csv", LOG), desk.write("lab.csv", LAB.replace(",S1,", ",,")))
    desk.sql("UPDATE spt SET reported_n_value = 8 WHERE top_m = 2; UPDATE sample SET d50_mm = 1")
    desk.load(units={"top_m": "ft"})
    assert ("B1", pytest.approx(0.6096), 8) in desk.ask(SPTS)
    assert (desk.ask("SELECT d50_mm FROM sample"), desk.ask(DISPLACED)) == ([1, 1], [])


def test_a_dated_row_and_an_emptied_table_stay_as_edited(desk):
    water = "borehole,water_depth_m,measured_on\nB1,1,2020-01-02\nB1,2,2020-02-03\n"
    desk.load(desk.write("log.csv", LOG), desk.write("water.csv", water))
    desk.sql("UPDATE water_level SET measured_on = '2021-01-02' WHERE depth_m = 1; TRUNCATE spt")
    desk.edit("water.csv", "B1,2,", "B1,3,")
    desk.load(credit="Us")
    query = "SELECT depth_m, measured_on::text FROM water_level ORDER BY 1"
    assert (desk.ask(query), desk.ask(SPTS)) == ([(1, "2021-01-02"), (3, "2020-02-03")], [])
