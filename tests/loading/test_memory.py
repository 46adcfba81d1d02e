"""A file remembers how it was read, wherever it goes, and a load says what it did."""

import re
import shutil
import zipfile

import pytest

SPTS = "SELECT project, borehole, top_m, n_value FROM spt_profile ORDER BY 1, 2, 3"
HOLES = "SELECT borehole FROM borehole_header ORDER BY 1"
PLACES = "SELECT id, lon, lat FROM borehole"


def test_a_datum_is_remembered_and_a_new_one_is_reported(desk):
    desk.case("options/tokyo")
    desk.load("tokyo", crs="Tokyo")
    before = desk.ask(PLACES)
    assert desk.load("tokyo").unchanged == 1
    desk.edit("tokyo/holes.csv", "1,2", "1,3")
    assert "remember (crs Tokyo)" in str(desk.load("tokyo/holes.csv"))
    assert desk.ask(PLACES) == before
    summary = desk.load("tokyo", crs=4326)
    assert summary.changes.values["position"].size == pytest.approx(440, abs=5)
    assert "position: 1 changed, by up to 44" in str(summary)
    assert desk.ask(PLACES) == [(before[0][0], 135.4, 34.6)]


def test_units_are_remembered_until_forgotten(desk):
    desk.case("options/feet")
    desk.load("feet/job.toml")
    desk.edit("feet/spt.csv", "10,2", "10,4")
    desk.load("feet")
    assert desk.ask(SPTS) == [("feet", "BH1", pytest.approx(3.048), 4)]
    summary = desk.load("feet", forget_options=True)
    assert "spt.top_m: 1 changed, by up to 6.952 (BH1: 3.048 to 10)" in str(summary)


def test_a_file_loaded_alone_keeps_its_project_and_hole(desk):
    desk.case("split/site")
    desk.load("site")
    desk.edit("site/tests/spt.csv", "3,2", "3,4")
    desk.load("site/tests/spt.csv")
    desk.write("site/tests/more.csv", "borehole,top_m,n_value\nBH1,9,5\n")
    desk.load("site/tests/more.csv")
    assert desk.ask(SPTS) == [("site", "BH1", 3, 4), ("site", "BH1", 6, 3), ("site", "BH1", 9, 5)]
    assert desk.ask("SELECT pl > 0 FROM liquefaction_summary") == [True]
    assert desk.load("site").unchanged == 3


def test_a_table_follows_the_project_of_the_table_beside_it(desk):
    desk.case("edits/site")
    desk.load("site")
    holes = desk.ask(PLACES)
    desk.edit("site/spt.csv", "1,2", "1,4")
    desk.load("site/spt.csv")
    assert desk.ask(SPTS) == [("Quay", "BH1", 1, 4)]
    desk.edit("site/holes.csv", "Quay", "Pier")
    assert "Quay to Pier" in str(desk.load("site"))
    assert (desk.ask(SPTS), desk.ask(PLACES)) == ([("Pier", "BH1", 1, 4)], holes)
    assert desk.ask("SELECT name FROM project") == ["Pier"]


def test_a_project_is_remembered_until_another_is_given(desk):
    desk.case("first-site.ags")
    desk.load(project="A")
    desk.edit("first-site.ags", '"32"', '"33"')
    desk.load("first-site.ags")
    assert desk.ask(SPTS) == [("A", "BH1", 1.5, 4), ("A", "BH1", 6, 33)]
    desk.load(project="B")
    assert desk.ask(SPTS) == [("B", "BH1", 1.5, 4), ("B", "BH1", 6, 33)]


@pytest.mark.parametrize("way", ["moved", "zipped", "zipped and deleted", "corrected and moved"])
def test_a_folder_is_known_in_its_new_place(desk, way):
    site = desk.case("split/site")
    desk.load("site", crs="Tokyo")
    before = desk.ask(PLACES)
    if "corrected" in way:
        desk.edit("site/logs/holes.csv", "Sand", "Fine sand")
    if "zipped" in way:
        new = shutil.make_archive(desk.folder / "sent", "zip", site)
    else:
        new = site.rename(desk.folder / "renamed")
    if "deleted" in way:
        shutil.rmtree(site)
    summary = desk.load(new)
    assert (summary.replaced, summary.read) == ("corrected" in way, 2)
    assert (desk.ask(PLACES), len(desk.ask(SPTS)), desk.codes()) == (before, 2, [])


@pytest.mark.parametrize(("choice", "left"), [("replace", ["WS7"]), ("add", ["BH1", "WS7"])])
def test_another_site_at_a_known_path_needs_a_choice(desk, choice, left):
    desk.load(desk.case("first-site.ags", "export.ags"))
    desk.case("second-site.ags", "export.ags")
    assert "--replace" in desk.load("export.ags").failure
    assert desk.ask(HOLES) == ["BH1"]
    dry = desk.load("export.ags", dry_run=True, **{choice: True})
    summary = desk.load("export.ags", **{choice: True})
    assert dry.changes.lines() == summary.changes.lines()
    assert ("1 removed (BH1)" in str(summary)) == (choice == "replace")
    assert (desk.ask(HOLES), desk.codes(), desk.load("export.ags").unchanged) == (left, [], 1)


@pytest.mark.parametrize(
    ("rows", "is_refused"),
    [
        ("BH1,139,35,2,9\nBH2,139.001,35,2,8", True),
        ("W1,139,35,1,2\nW2,139.001,35,1,3", True),
        ("BH1,139,35,1,2\nBH2,139.001,35,1,3", False),
        ("W1,135.4,34.6,1,2\nW2,135.401,34.6,1,3", False),
    ],
)
def test_a_correction_is_not_another_site(desk, rows, is_refused):
    desk.load(desk.case("one.csv"))
    desk.write("one.csv", f"borehole,lon,lat,top_m,n_value\n{rows}\n")
    assert bool(desk.load("one.csv").refused) == is_refused


def test_the_summary_names_the_holes(desk):
    assert desk.load(desk.case("one.csv")).changes.added == ["BH1", "BH2"]
    desk.edit("one.csv", "1,2\nBH2,135.401", "1,5\nBH3,135.402")
    line = "Holes: 1 added (BH3), 1 changed (BH1), 1 removed (BH2)"
    assert line in str(desk.load("one.csv", dry_run=True))
    assert line in str(desk.load("one.csv"))
    assert "Holes: 0 added, 0 changed, 0 removed" in str(desk.load("one.csv", credit="Us"))


def test_equal_files_named_after_their_holes_are_two(desk):
    twins = desk.case("twins")
    desk.load("twins")
    assert desk.ask("SELECT borehole FROM strata ORDER BY 1") == ["BH1", "BH2"]
    shutil.copy(twins / "BH1.csv", twins / "BH3.csv")
    (twins / "BH2.csv").rename(twins / "BH4.csv")
    desk.load("twins")
    assert desk.ask("SELECT borehole FROM strata ORDER BY 1") == ["BH1", "BH3", "BH4"]


def test_equal_tables_of_two_sites_are_two(desk):
    for site, lon in (("north", 135), ("south", 136)):
        desk.write(f"{site}/holes.csv", f"borehole,lon,lat\nBH1,{lon},35\n")
        desk.write(f"{site}/spt.csv", "borehole,top_m,n_value\nBH1,1,2\n")
        desk.load(site)
    assert desk.ask(SPTS) == [("north", "BH1", 1, 2), ("south", "BH1", 1, 2)]


@pytest.mark.parametrize("named", [".", "a.csv"])
def test_a_copy_keeps_its_holes_when_the_original_changes(desk, named):
    desk.case("one.csv", "a.csv")
    desk.case("one.csv", "b.csv")
    desk.load()
    desk.write("a.csv", "borehole,lon,lat,top_m,n_value\nBH7,135.5,34.6,1,9\n")
    assert desk.load(named).is_success
    assert desk.ask(HOLES) == ["BH1", "BH2", "BH7"]
    assert desk.load().unchanged == 2


def test_one_hole_in_two_datums_is_a_finding(desk):
    desk.case("two-datums")
    desk.load("two-datums/datum0.xml")
    desk.load("two-datums/datum1.xml")
    (message,) = desk.ask("SELECT message FROM findings WHERE code = 'two_datums'")
    assert re.search(r"JGD2000.*Tokyo.* 44\d m", message)
    desk.db.remove(desk.folder / "two-datums/datum0.xml")
    assert (desk.ask(HOLES), "two_datums" in desk.codes()) == (["K-1"], False)


def test_one_table_in_two_datums_is_one_hole(desk):
    desk.load(desk.case("one.csv", "a.csv"), crs="Tokyo")
    desk.load(desk.write("b.csv", "borehole,lon,lat\nBH1,135.4,34.6\n"))
    assert (desk.ask(HOLES), desk.codes()) == (["BH1", "BH2"], ["two_datums"])


def test_findings_go_with_their_cause(desk):
    desk.write("a.csv", "borehole,lon,lat\nB1,135.5,34.5\n")
    desk.write("b.csv", "borehole,lon,lat\nB1,135.6,34.5\n")
    desk.write("c.csv", "borehole,top_m,n_value\nB1,1,2\n")
    broken = desk.write("d.csv", "")
    desk.load()
    assert {"ambiguous_borehole", "borehole_name_reused", "file_refused"} <= set(desk.codes())
    desk.edit("a.csv", "135.5", "135.6")
    broken.unlink()
    desk.load()
    assert (desk.codes(), desk.ask("SELECT ST_X(geom) FROM spt_profile")) == ([], [135.6])


def test_a_later_reader_reads_again_without_changing_the_order(desk):
    desk.load(desk.case("one.csv"))
    desk.load(desk.write("later.csv", "borehole,top_m,n_value\nBH1,1,7\n"))
    desk.sql("UPDATE source_file SET reader_version = 1 WHERE name = 'one.csv'")
    summary = desk.load()
    assert (summary.loaded, summary.changes.changed) == (1, {})
    assert [row[3] for row in desk.ask(SPTS)] == [7, 3]


def test_another_site_with_the_same_names_inherits_nothing(desk):
    desk.load(desk.case("one.csv"), crs="Tokyo")
    desk.sql("UPDATE spt SET energy_ratio_pct = 60")
    desk.write("one.csv", "borehole,lon,lat,top_m,n_value\nBH1,139,35,1,9\nBH2,139.001,35,1,8\n")
    assert desk.load("one.csv", replace=True).changes.removed == ["BH1", "BH2"]
    assert desk.ask("SELECT lon FROM borehole ORDER BY 1") == [139, 139.001]
    assert desk.ask("SELECT DISTINCT energy_ratio_pct FROM spt") == [None]
    assert desk.ask("SELECT count(*) FROM displaced_edit") == [2]


def test_a_file_can_be_wanted_in_several_projects(desk):
    desk.case("one.csv")
    job = "".join(f'[[source]]\npaths = "one.csv"\nproject = "{name}"\n' for name in "AB")
    desk.load(desk.write("job.toml", job))
    desk.load("one.csv", project="C", add=True)
    assert desk.load("job.toml").unchanged == 2
    assert desk.ask("SELECT name FROM project ORDER BY 1") == ["A", "B", "C"]


def test_a_member_renamed_in_its_zip_is_the_same_file(desk):
    for name, rows in (("a", "1,2\nB,2,3"), ("b", "1,2\nB,2,3"), ("b", "1,2")):
        with zipfile.ZipFile(desk.folder / "site.zip", "w") as archive:
            archive.writestr(f"{name}.csv", f"borehole,top_m,n_value\nB,{rows}\n")
        desk.load("site.zip")
    assert desk.ask(SPTS) == [("site", "B", 1, 2)]


def test_a_log_converted_to_another_datum_is_the_same_hole(desk):
    desk.case("two-datums")
    # On JGD2000 this corner of Osaka lies about 11.7" further north and 10.1" further west.
    for old, new in (("経度_秒>10.0", "経度_秒>0.0"), ("緯度_秒>20.0", "緯度_秒>31.7")):
        desk.edit("two-datums/datum1.xml", old, new, "cp932")
    desk.load("two-datums")
    assert (desk.ask(HOLES), len(desk.ask(SPTS))) == (["K-1"], 7)


def test_an_encoding_is_not_forced_on_a_file_saved_again_as_unicode(desk):
    text = "borehole,lon,lat\nBö1,8.5,47.4\n"
    desk.load(desk.write("a.csv", text.encode("cp1252")), encoding="cp1252")
    desk.load(desk.write("a.csv", text))
    assert (desk.ask(HOLES), desk.load().unchanged) == (["Bö1"], 1)
