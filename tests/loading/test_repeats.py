"""Loading again, loading corrections, and files that overlap."""

import shutil

import pytest

import geodb

HOLES = "borehole,lon,lat,elevation_m\nB1,135.5,34.5,3\n"
SPT = "borehole,top_m,blows,penetration_mm\nB1,1,{},300\nB1,2,8,300\n"
LAB = "borehole,sample,top_m,d10_mm,d50_mm,d60_mm\nB1,S1,2,0.1,{},0.4\n"


@pytest.fixture
def db(desk):
    return desk.db


@pytest.fixture
def load(db, tmp_path):
    def write_and_load(name, text, project="site", **options):
        (tmp_path / name).write_text(text)
        return db.load(tmp_path / name, project=project, **options)

    return write_and_load


def column(db, query):
    return [next(iter(row.values())) for row in db.rows(query)]


def blows(db):
    return column(db, "SELECT blows FROM spt_profile ORDER BY top_m, blows")


def test_the_same_content_changes_nothing(db, load):
    load("spt.csv", SPT.format(5))
    before = db.rows("SELECT xmin::text, * FROM spt")
    summary = load("spt.csv", SPT.format(5))
    assert (summary.loaded, summary.unchanged) == (0, 1)
    assert db.rows("SELECT xmin::text, * FROM spt") == before


def test_a_corrected_file_replaces_its_rows_and_keeps_the_hole(db, load):
    load("holes.csv", HOLES)
    (hole,) = column(db, "SELECT id FROM borehole")
    load("spt.csv", SPT.format(5) + "B1,3,9,300\nB9,1,1,300\n")
    assert load("spt.csv", SPT.format(6)).replaced == 1
    load("holes.csv", HOLES.replace("135.5", "135.9"))
    assert blows(db) == [6, 8]
    assert db.rows("SELECT id, lon FROM borehole") == [{"id": hole, "lon": 135.9}]


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 0, 2)])
def test_files_meet_in_any_order(db, load, order):
    for index in order:
        load(f"{index}.csv", (HOLES, SPT.format(5), LAB.format(0.3))[index])
    assert db.rows("SELECT elevation_m, spt_count, sample_count FROM borehole_summary") == [
        {"elevation_m": 3, "spt_count": 2, "sample_count": 1}
    ]
    assert db.rows("SELECT FROM findings WHERE code = 'no_position'") == []


def test_tables_meet_when_only_one_names_the_project(db, tmp_path):
    (tmp_path / "holes.csv").write_text("project,borehole,lon,lat\nHarbour,B1,135.5,34.5\n")
    (tmp_path / "spt.csv").write_text(SPT.format(4).replace("B1", "b1"))
    db.load(tmp_path)
    found = db.rows("SELECT project, borehole, count(*) FROM spt_profile GROUP BY 1, 2")
    assert found == [{"project": "Harbour", "borehole": "B1", "count": 2}]


def test_two_files_fill_one_sample(db, load):
    load("sizes.csv", LAB.format(0.3))
    load("limits.csv", "borehole,sample,liquid_limit_pct\nb1,S1,45\n")
    assert db.rows("SELECT top_m, d50_mm, liquid_limit_pct FROM sample_properties") == [
        {"top_m": 2, "d50_mm": 0.3, "liquid_limit_pct": 45}
    ]


def test_sizes_of_disagreeing_specimens_are_not_mixed(db, load):
    load("old.csv", LAB.format(0.3))
    load("new.csv", "borehole,sample,top_m,d50_mm\nB1,S1,2,0.01\n")
    assert db.rows("SELECT d10_mm, d50_mm FROM sample") == [{"d10_mm": None, "d50_mm": 0.01}]
    assert "conflicting_value" in column(db, "SELECT code FROM findings")


def test_a_repeated_log_counts_once_and_returns_on_removal(db, load, tmp_path):
    load("first.csv", SPT.format(5))
    assert ("warning", "duplicate_borehole") in load("second.csv", SPT.format(6)).findings
    assert blows(db) == [6, 8]
    db.remove(tmp_path / "second.csv")
    assert blows(db) == [5, 8]
    assert "duplicate_borehole" not in column(db, "SELECT code FROM findings")


def test_a_displaced_oedometer_test_returns_with_its_steps(db, load, tmp_path):
    steps = "borehole,sample,pressure_kpa,void_ratio\nB1,S1,10,{}\nB1,S1,100,1.1\n"
    load("first.csv", steps.format(1.5))
    load("second.csv", steps.format(1.4))
    query = "SELECT void_ratio FROM oedometer_step ORDER BY step"
    assert column(db, query) == [1.4, 1.1]
    db.remove(tmp_path / "second.csv")
    assert column(db, query) == [1.5, 1.1]


def test_namesakes_far_apart_stay_apart(db, load):
    load("a.csv", HOLES)
    assert ("warning", "borehole_name_reused") in load(
        "b.csv", HOLES.replace(".5,", ".6,")
    ).findings
    assert ("warning", "ambiguous_borehole") in load("spt.csv", SPT.format(5)).findings
    assert column(db, "SELECT geom IS NULL FROM spt_profile") == [True, True]


def test_a_copy_adds_nothing_until_its_original_goes(db, load, tmp_path):
    load("a.csv", SPT.format(5))
    assert load("b.csv", SPT.format(5)).unchanged == 1
    assert blows(db) == [5, 8]
    db.remove(tmp_path / "a.csv")
    assert load("b.csv", SPT.format(5)).loaded == 1


def test_a_moved_file_is_still_the_same_file(db, load, tmp_path):
    load("a.csv", SPT.format(5) + "B1,3,9,300\n")
    shutil.move(tmp_path / "a.csv", tmp_path / "b.csv")
    assert db.load(tmp_path / "b.csv", project="site").unchanged == 1
    load("b.csv", SPT.format(6))
    assert blows(db) == [6, 8]


def test_one_path_under_two_projects_is_two_files(db, load):
    load("export.csv", SPT.format(5), project="north")
    load("export.csv", SPT.format(6), project="south")
    assert blows(db) == [5, 6, 8, 8]


def test_a_broken_version_keeps_the_earlier_rows(db, load):
    load("spt.csv", SPT.format(5))
    assert "empty" in load("spt.csv", "").refused["spt.csv"]
    assert blows(db) == [5, 8]
    assert ("error", "file_refused") not in load("spt.csv", SPT.format(5)).findings


def test_an_analysts_correction_outlives_a_load_that_does_not_touch_it(db, load):
    load("lab.csv", LAB.format(0.3))
    db.execute("UPDATE sample SET d10_mm = 0.05; UPDATE borehole SET elevation_m = 9")
    load("lab.csv", LAB.format(0.35))
    load("spt.csv", SPT.format(5))
    assert db.rows("SELECT d10_mm, d50_mm FROM sample") == [{"d10_mm": 0.05, "d50_mm": 0.35}]
    assert column(db, "SELECT elevation_m FROM borehole") == [9]


def test_an_edit_that_no_view_would_follow_is_refused(db, load):
    load("lab.csv", LAB.format(0.3))
    with pytest.raises(geodb.GeodbError, match="Update the table sample"):
        db.execute("UPDATE specimen SET d50_mm = 0.2")


def test_an_edited_curve_is_flagged_until_refitted(db, load):
    points = "".join(f"B1,S1,{size},{p}\n" for size, p in ((0.1, 10), (0.2, 50), (1, 100)))
    load("curve.csv", "borehole,sample,size_mm,passing_pct\n" + points)
    db.execute("UPDATE grading SET size_mm = '{0.1, 0.4, 1}', passing_pct = '{10, 50, 100}'")
    assert column(db, "SELECT is_stale FROM grading") == [True]
    assert (db.refresh(), db.refresh()) == (1, 0)
    assert column(db, "SELECT d50_mm FROM sample_properties") == [pytest.approx(0.4)]


def test_a_dry_run_reports_and_writes_nothing(db, load):
    summary = load("spt.csv", SPT.format("x"), dry_run=True)
    assert (summary.loaded, summary.rows["spt"]) == (1, 2)
    assert "'x'" in str(summary)
    assert db.rows("SELECT FROM source_file UNION ALL SELECT FROM project") == []


def test_a_strict_load_refuses_only_the_doubtful_file(db, tmp_path):
    (tmp_path / "good.csv").write_text(HOLES)
    (tmp_path / "limits.csv").write_text("borehole,liquid_limit_pct,plastic_limit_pct\nB1,20,40\n")
    summary = db.load(tmp_path, strict=True)
    assert (summary.loaded, summary.is_success) == (1, False)
    assert "plastic limit" in summary.refused[f"{tmp_path.name}/limits.csv"]
    assert db.rows("SELECT FROM sample") == []


def test_removing_a_project_leaves_the_others(db, load):
    both = "project,borehole,top_m,n_value\nnorth,B1,1,5\nsouth,B1,1,6\n"
    load("both.csv", both, project=None)
    assert db.remove(project="north").boreholes == 1
    assert column(db, "SELECT project FROM spt_profile") == ["south"]
    load("both.csv", both, project=None)
    assert column(db, "SELECT project FROM spt_profile ORDER BY 1") == ["north", "south"]
