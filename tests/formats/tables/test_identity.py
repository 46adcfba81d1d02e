"""Two holes never become one, nor one two."""

import pytest

from tests.conftest import ROOT
from tests.formats.tables.reading import faults, holes, read, rows, workbook

CASES = ROOT / "tests" / "cases" / "identity"
HEAD = "Borehole,Depth (m),N\n"
NORTH, SOUTH = "BH1,1,5\nBH1,2,6\n", "BH1,1.5,25\nBH1,2.5,26\n"
SITES = {("North Quay", "BH1"): 2, ("South Yard", "BH1"): 2}


def case(name, **options):
    return read((CASES / name).read_bytes(), name, **options)


def counts(batch):
    owners = [(r.hole.project, r.hole.values["name"]) for r in batch.records["spt"]]
    return {owner: owners.count(owner) for owner in owners}


def sheet(text):
    return [line.split(",") for line in text.splitlines()]


def beside(header, first, second):
    lines = [f"{header},{HEAD}", *(f"{first},{line}\n" for line in NORTH.split())]
    return "".join([*lines, *(f"{second},{line}\n" for line in SOUTH.split())])


@pytest.mark.parametrize("name", ["site-blocks.csv", "location-column.csv", "sheet-per-site.xlsx"])
def test_two_sites_have_a_hole_each(name):
    batch = case(name)
    assert (counts(batch), len(batch.holes), batch.not_stored) == (SITES, 2, {})


@pytest.mark.parametrize(
    "text",
    [
        f"Project:,North Quay,\n{HEAD}{NORTH}Project:,South Yard,\n{HEAD}{SOUTH}",
        f"工事名：North Quay\n{HEAD}{NORTH}\n工事名：South Yard\n{HEAD}{SOUTH}",
        f"{HEAD}Site: North Quay,,\n{NORTH}Site: South Yard,,\n{SOUTH}",
        f"{HEAD}North Quay,,\n{NORTH}South Yard,,\n{SOUTH}",
        f"North Quay,,\n{HEAD}{NORTH},,\nSouth Yard,,\n{HEAD}{SOUTH}",
        "Site: North Quay\nBorehole: BH1\nDepth,N\n1,5\n2,6\n\n"
        "Site: South Yard\nBorehole: BH1\nDepth,N\n1,7\n2,8\n",
        *(beside(word, "North Quay", "South Yard") for word in ("Site name", "Area", "Job No.")),
        f"Site,{HEAD}North Quay,BH1,1,5\n,,2,6\nSouth Yard,BH1,5,7\n,,6,8\n",
    ],
)
def test_wherever_the_sites_are_named(text):
    batch = read(text)
    assert (counts(batch), len(batch.holes)) == (SITES, 2)


def test_sites_side_by_side_and_on_numbered_sheets():
    text = "Site:,North,,,Site:,South\nBH,Depth,N,,BH,Depth,N\nBH1,1,4,,BH1,2,5\n"
    assert counts(read(text)) == {("North", "BH1"): 1, ("South", "BH1"): 1}
    sheets = {"Site 1": sheet(HEAD + NORTH), "Site 2": sheet(f"{HEAD}BH1,9,9")}
    assert counts(read(workbook(sheets))) == {("Site 1", "BH1"): 2, ("Site 2", "BH1"): 1}


def test_the_other_sheets_of_a_site_follow_it():
    strata = sheet("Borehole,From,To,Soil\nBH1,0,3,Clay")
    sheets = {"North Quay SPT": sheet(HEAD + NORTH), "South Yard SPT": sheet(HEAD + SOUTH)}
    batch = read(workbook(sheets | {"South Yard strata": strata}))
    assert (counts(batch), batch.records["stratum"][0].hole.project) == (SITES, "South Yard")
    assert "ambiguous_borehole" in faults(read(workbook(sheets | {"Strata": strata})))


@pytest.mark.parametrize(
    "content",
    [
        f"Site: Quay\n{HEAD}{NORTH}\nSite: QUAY\nPage 2\n{HEAD}BH1,3,7\nBH1,4,8\n",
        f"Location,{HEAD}Top,BH1,1,5\nTop,BH1,2,6\nBottom,BH1,3,7\nBottom,BH1,4,8\n",
        f"Driller,{HEAD}Ito,BH1,1,5\nIto,BH1,2,6\nKim,BH1,3,7\nKim,BH1,4,8\n",
        workbook({"Part 1": sheet(HEAD + NORTH), "Part 2": sheet(f"{HEAD}BH1,3,7\nBH1,4,8")}),
    ],
    ids=["pages", "parts of a sample", "drillers", "sheets"],
)
def test_a_hole_that_goes_on_stays_one(content):
    batch = read(content)
    assert (counts(batch), faults(batch)) == ({(None, "BH1"): 4}, [])


@pytest.mark.parametrize(
    ("content", "cure"),
    [
        (beside("Estate", "Heron", "Egret"), "map the column 'Estate' to project"),
        ("Estate,BH,Lon,Lat\nHeron,BH1,1,51\nEgret,BH1,1.1,51\n", "map the column 'Estate'"),
        (f"Location,{HEAD}Quay,BH1,1,5\nYard,BH1,5,6\n", "add a column project"),
        (f"Quay\n{HEAD}{NORTH}\nYard\n{HEAD}BH1,5,6\n", "add a column project"),
        (f"{HEAD}{NORTH}BH2,1,4\n{SOUTH}", "Add a column project"),
        (workbook({"SPT": sheet(HEAD + NORTH), "SPT (2)": sheet(HEAD + SOUTH)}), "column project"),
    ],
    ids=["column", "list", "no overlap", "titles", "nothing", "sheets"],
)
def test_a_doubt_is_a_finding_with_its_cure(content, cure):
    (finding,) = (f for f in read(content).findings if f.severity != "info")
    assert (finding.code, cure in finding.message) == ("doubtful_site", True)


def test_a_copied_sheet_or_file():
    batch = case("copied-sheet.xlsx")
    assert (counts(batch), faults(batch)) == (
        {(None, "BH1"): 2, (None, "BH2"): 2},
        ["copied_sheet"],
    )
    found = [faults(read(HEAD + NORTH, name)) for name in ("BH2.csv", "bh01.csv", "spt2.csv")]
    assert found == [["copied_sheet"], [], []]


def test_names_that_differ_by_cell_format():
    assert holes(case("names-by-format.xlsx")) == [("BH-1",), ("TP-1",), ("1.10",), ("1.1",)]


def test_means_and_deviations_are_skipped_and_counted():
    batch = case("average-rows.csv")
    assert counts(batch) == {(None, "BH1"): 2, (None, "BH2"): 2}
    assert (len(batch.holes), list(batch.not_stored.values())) == (2, [6])
    batch = case("average-sample.csv")
    assert rows(batch, "specimen", "water_content_pct") == [20, 40, 50, 70]
    assert (len(batch.samples), list(batch.not_stored.values())) == (4, [2])


@pytest.mark.parametrize(
    "label",
    [
        *("Avg.", "Average of BH1", "Average (BH1)", "Mean BH1", "BH1 mean", "BH1 max", "S.D."),
        *("St. Dev.", "STDEV", "Overall average", "B-1平均", "標準偏差", "표준편차", "Mittelwert"),
    ],
)
def test_what_such_a_row_is_called(label):
    assert holes(read(f"{HEAD}{NORTH}{label},1.5,5.5\n")) == [("BH1",)]
    assert len(read(f"{HEAD}{NORTH},{label},5.5\n").records["spt"]) == 2


@pytest.mark.parametrize("name", ["MAX-1", "MIN 2", "SD1", "Park Ave", "Summit", "Meander 3"])
def test_names_that_only_look_like_one(name):
    assert holes(read(f"{HEAD}{name},1,5\n")) == [(name,)]


def test_a_mean_that_is_named_in_another_column():
    text = "Borehole,Depth,N,Remarks\nB,1,20,\nB,2,30,\nB,1.5,25,Average\nB,3,9,Average\n"
    assert rows(read(text), "spt", "top_m") == [1, 2, 3]
    assert holes(read("Depth,BH1,BH2,Mean\n1,4,6,5\n", "spt.csv")) == [("BH1",), ("BH2",)]


def test_an_unlabelled_mean_whatever_the_order_of_the_columns():
    lines = sheet((CASES / "average-sample.csv").read_text())
    batch = read("".join(",".join(line[::-1]) + "\n" for line in lines))
    assert rows(batch, "specimen", "water_content_pct") == [20, 40, 50, 70]


def test_a_row_without_a_name_that_is_no_mean_is_kept():
    batch = read("Borehole,Sample,Depth (m),w (%)\nBH1,S1,1.5,20\n,S2,3,40\n,,,33\n")
    assert rows(batch, "specimen", "water_content_pct") == [20, 40, 33]


def test_names_under_an_unknown_header():
    alps = holes(case("unknown-name-column.csv", crs="2056"), "lon", "lat")
    assert [name for name, *_ in alps] == ["Alp-1", "Alp-2"]
    assert [point for _, *point in alps] == [pytest.approx([7.66, 46.47], abs=0.01)] * 2
    log = "Row,Sondage,Depth,N\n1,Alpha,1,5\n2,Alpha,2,6\n3,Beta,1,7\n4,Beta,2,8\n"
    assert counts(read(log)) == {(None, "Alpha"): 2, (None, "Beta"): 2}
    assert len(read("Ground level,Total depth\n5,20\n6,20\n").holes) == 2


def test_sites_across_the_files_of_a_folder(db, tmp_path):
    placed = "SELECT project, lat, max(n_value) AS n FROM spt_profile JOIN borehole b"
    placed += " ON b.id = borehole_id WHERE file LIKE %s GROUP BY borehole_id, 1, 2 ORDER BY 3"
    db.load(CASES / "two-sites")
    assert db.connection.execute(placed, ["%spt.csv"]).fetchall() == [
        ("Heron", 26.1, 4),
        ("Egret", 26.11, 30),
    ]
    assert len(db.rows("SELECT FROM borehole")) == 2
    (tmp_path / "a.csv").write_text(f"Site: North Quay\n{HEAD}{NORTH}")
    (tmp_path / "b.csv").write_text(f"Site: South Yard\n{HEAD}{SOUTH}")
    (tmp_path / "c.csv").write_text("Site: South Yard\nBorehole,From,To,Soil\nBH1,0,3,Clay\n")
    db.load(tmp_path)
    joined = "SELECT max(n_value) AS n FROM spt_profile JOIN stratum USING (borehole_id)"
    assert (len(db.rows("SELECT FROM borehole")), db.rows(joined)) == (4, [{"n": 26}])
    db.load(CASES / "site-blocks.csv", project="One")
    assert len(db.rows("SELECT FROM borehole")) == 6
