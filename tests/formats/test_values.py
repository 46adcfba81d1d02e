"""Values that look right and are not, in each format that can have them."""

import pytest

from geodb.analysis.soil_samples import Choice, grading_curves
from geodb.errors import RefusedError
from geodb.formats import ReadOptions, ags, japan
from tests import japanese as xml
from tests.ags_files import group
from tests.conftest import ROOT
from tests.formats.tables.reading import faults, holes, read, rows, workbook

CASES = ROOT / "tests" / "cases" / "values"
FRACTIONS = ("fines_pct", "silt_pct", "clay_pct")


def case(name):
    reader = japan.read if name.endswith(".xml") else lambda n, data, _: read(data, n)
    return reader(name, (CASES / name).read_bytes(), ReadOptions())


def read_ags(name, headings, *lines):
    text = group("LOCA", "LOCA_ID", "A") + group(name, f"LOCA_ID {headings}", *lines)
    return ags.read("a.ags", text.encode(), ReadOptions())


def test_fines_written_twice_in_a_log(db):
    assert rows(case("v110-fines-twice.xml"), "specimen", "fines_pct") == [18, 7, 30]
    for name in ("once", "twice"):
        db.load(CASES / f"v110-fines-{name}.xml", project=name)
    found = db.rows("SELECT array_agg(pl) AS pl FROM liquefaction_summary GROUP BY scenario")
    assert any(row["pl"][0] for row in found)
    assert all(once == twice for once, twice in (row["pl"] for row in found))


@pytest.mark.parametrize(
    ("cells", "stored"),
    [
        ("0,82,18,18,", (18, None, None)),
        ("0,82,18,18,36", (18, None, None)),
        (",,60,60,", (60, None, None)),
        (",,7,7,7", (7, None, None)),
        ("10,50,40,15,", (40, 25, 15)),
        ("0,64,18,18,", (None, 18, 18)),
        (",,18,18,", (None, 18, 18)),
    ],
)
def test_fines_written_twice_in_a_table(cells, stored):
    batch = read(f"BH,Depth,Gravel,Sand,Silt,Clay,Fines\nB,1,{cells}\n")
    assert rows(batch, "specimen", *FRACTIONS) == [stored]


def test_fines_written_twice_in_ags():
    headings = "SAMP_TOP GRAG_GRAV GRAG_SAND GRAG_SILT GRAG_CLAY"
    batch = read_ags("GRAG", headings, "A|1|0|82|18|18", "A|2|0|64|18|18")
    assert rows(batch, "specimen", "finer_63um_pct", "finer_2um_pct") == [(18, None), (36, 18)]


def test_blows_per_increment():
    batch = case("blows-per-6-in.csv")
    assert rows(batch, "spt", "blows") == [15, 0, 0, 10, 50, 50]
    assert (rows(batch, "spt", "is_refusal"), faults(batch)) == ([*[None] * 4, True, True], [])
    batch = read('BH,Depth (ft),"Blows/6"""\nB,5,4-6-9\nB,10,12\nB,15,4/6/2009\n')
    assert (rows(batch, "spt", "blows"), faults(batch)) == ([15], ["unreadable_number"] * 2)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("ISPT_PEN1 ISPT_PEN2 ISPT_PEN3", "150|150|150"), ("ISPT_NPEN", "450"), ("ISPT_NVAL", "15")],
)
def test_increments_of_150_mm_in_ags(headings, cells):
    batch = read_ags(
        "ISPT", f"ISPT_TOP ISPT_INC1 ISPT_INC2 ISPT_INC3 {headings}", f"A|1|4|6|9|{cells}"
    )
    assert (rows(batch, "spt", "blows", "penetration_mm"), faults(batch)) == ([(15, 300)], [])


@pytest.mark.parametrize(("name", "others"), [("other-samplers", 1), ("other-test-types", 2)])
def test_other_samplers_and_probes(name, others):
    batch = case(f"{name}.csv")
    assert (len(batch.records["spt"]), faults(batch)) == (1, ["not_an_spt"] * others)


@pytest.mark.parametrize(
    ("header", "standard", "other"),
    [
        ("Sample type", "SS", "MC"),
        ("Sampler type", "Split spoon", '3" ring'),
        ("Sampler OD (in)", "2", "3"),
        ("Type", "SPT(C)", "DPH"),
        ("Test", "SPT", "Dynamic probe"),
        ("Sample type", "D", "U100"),
        ("Remarks", "Too hard for the DCP rig", "Mod. Cal. sampler"),
        ("試験種別", "標準貫入試験", "大型貫入試験"),
    ],
)
def test_wherever_a_row_names_its_test(header, standard, other):
    batch = read(f"BH,Depth (m),{header},N\nB,1,{standard},5\nB,2,{other},25\n")
    assert (rows(batch, "spt", "top_m"), faults(batch)) == ([1], ["not_an_spt"])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "Dynamic probe results\nBH,Depth,Blows\nB,1,5\n"),
        ("dcp.csv", "BH,Depth,Blows\nB,1,5\n"),
        ("a.csv", "BH,Depth,Blows\nB,0.1,5\nB,0.2,6\nB,0.3,7\n"),
        ("a.csv", "BH,Depth,N\nB,1,25 (MC)\n"),
    ],
)
def test_a_table_of_probes_gives_no_spt(name, text):
    batch = read(text, name)
    assert (rows(batch, "spt", "top_m"), faults(batch)) == ([], ["not_an_spt"])


def test_a_probe_in_ags():
    batch = read_ags("ISPT", "ISPT_TOP ISPT_NVAL ISPT_TYPE", "A|1|5|S", "A|2|6|C", "A|3|7|DPSH")
    assert (rows(batch, "spt", "top_m"), faults(batch)) == ([1, 2], ["not_an_spt"])


def test_another_sampler_and_a_placeholder_in_a_log():
    tests = [xml.spt(1, 5, 30), xml.spt(2, 9, 30, "大型貫入試験"), xml.spt(3, 999, 30)]
    batch = japan.read("a.xml", xml.log(標準貫入試験=tests).encode(), ReadOptions())
    assert rows(batch, "spt", "top_m", "blows") == [(1, 5), (3, None)]
    assert faults(batch) == ["not_an_spt", "not_a_blow_count"]


def test_units_in_a_title_or_a_cell_format():
    assert rows(case("unit-cm-title.csv"), "spt", "top_m") == [1.15, 2.15]
    found = rows(case("feet-by-format.xlsx"), "spt", "top_m", "is_refusal")
    assert found == [(1.524, None), (3.048, True)]


@pytest.mark.parametrize(
    ("above", "below", "depth"),
    [
        ("All depths in centimetres", "", 1.15),
        (",,（単位：ｃｍ）", "", 1.15),
        ("深度の単位はcm", "", 1.15),
        ("단위 : cm", "", 1.15),
        ("Depth unit:,cm,", "", 1.15),
        ("SPT results; depth (cm)", "", 1.15),
        ("", "Note: depths are in cm", 1.15),
        ("Depth in inches", "", 2.921),
        ("Depth in feet", "", 35.052),
        ("Casing diameter in mm", "", 115),
        ("Casing depth (cm): 300", "", 115),
    ],
)
def test_however_a_title_gives_the_unit(above, below, depth):
    batch = read(f"{above}\nBH,Depth,N\nB,115,12\n{below}\n")
    doubts = ["doubtful_unit"] if depth == 115 else []  # A first test so deep looks like cm.
    assert (rows(batch, "spt", "top_m"), faults(batch)) == ([depth], doubts)


def test_a_title_gives_each_column_only_a_unit_that_suits_it():
    batch = read("Units: m; kPa; cm/s\nBH,Depth,D50,pc,k\nB,2,0.3,80,0.01\n")
    assert rows(batch, "specimen", "sample_top_m", "d50_mm") == [(2, 0.3)]
    assert rows(batch, "oedometer_test", "reported_pc_kpa") == [80]
    assert rows(batch, "permeability_test", "k_m_s") == [1e-4]
    batch = read("単位:mm\n孔番,深度,D50\nB,1.5,0.3\n")
    assert (rows(batch, "specimen", "sample_top_m"), faults(batch)) == ([1.5], ["doubtful_unit"])
    with pytest.raises(RefusedError, match="may be in cm or in m"):
        read("Unit: cm\nBH;Depth;N\nB;215;4\nB;1.315;5\n")
    assert rows(read("BH,Depth,k\nB,1,0.01 cm/s\n"), "permeability_test", "k_m_s") == [1e-4]


def test_a_date_in_place_of_n_is_not_used():
    batch = case("huge-n.csv")
    assert (rows(batch, "spt", "reported_n_value"), faults(batch)) == (
        [5],
        ["not_a_blow_count"] * 3,
    )
    batch = read("BH,Depth,N\nB,1,Oct-50\nB,2,01/10/50\nB,3,1950-10-01\nB,4,1500\n")
    assert (rows(batch, "spt", "top_m"), len(faults(batch))) == ([4], 3)
    batch = read_ags("ISPT", "ISPT_TOP ISPT_NVAL", "A|1|18537")
    assert (rows(batch, "spt", "reported_n_value"), faults(batch)[0]) == (
        [None],
        "not_a_blow_count",
    )


def test_fractions_among_percentages(db, tmp_path):
    batch = case("mixed-percent.csv")
    found = rows(batch, "specimen", "water_content_pct", "fines_pct")
    assert found == [(25, None), (None, 45), (28, 60)]
    assert faults(batch) == ["ambiguous_percentage"] * 2
    (tmp_path / "a.csv").write_text("BH,Depth,w,LL\nB,1,25,40\nB,2,0.31,\nB,3,28,1.2\nR,1,0.4,\n")
    db.load(tmp_path)
    found = db.rows("SELECT location FROM findings WHERE code = 'doubtful_fraction' ORDER BY 1")
    assert [row["location"] for row in found] == ["line 3", "line 4"]


def test_percentage_headers():
    batch = case("percentage-headers.csv")
    found = rows(batch, "specimen", "sample", "gravel_pct", "sand_pct", *FRACTIONS)
    assert (found, batch.not_stored) == ([("3", 7, 87, 6, 6, 0)], {})
    batch = read("BH,Depth,Percentage of sand,Percent clay,SiltPercent\nB,1,50,20,30\n")
    assert rows(batch, "specimen", "sand_pct", "clay_pct", "silt_pct") == [(50, 20, 30)]


@pytest.mark.parametrize(
    "content",
    [
        (CASES / "cpt-with-phi.csv").read_bytes(),
        "Depth (m),Qtn,Fr,Friction angle\n1,20,3,33\n",
        "Depth,qc,fs\n0.02,1.4,0.01\n",
        "Location,Depth (m),Cone resistance (MPa),N,Soil type\nC1,1,1.4,3,Clay\n",
        "Depth (m),qt (MPa),u2 (kPa),Fines (%)\n1,1.4,20,35\n",
    ],
)
def test_a_cpt_table_is_named_and_never_misread(content):
    with pytest.raises(RefusedError, match="it is a CPT table"):
        read(content)


def test_a_cpt_sheet_leaves_the_others_and_a_cone_index_is_no_cpt():
    sheets = {"A": [["BH", "Depth", "N"], ["B", 1, 4]], "C": [["Depth", "qc", "fs"], [1, 2, 3]]}
    batch = read(workbook(sheets))
    assert (holes(batch), faults(batch)) == ([("B",)], ["table_refused"])
    assert faults(read("BH,Depth,w,qc (kN/m2)\nB,1,30,400\n")) == []


def test_a_stray_cell_and_thousands_of_columns():
    assert rows(case("stray-cell.xlsx"), "spt", "borehole", "reported_n_value") == [("B1", 5)]
    batch = read(f"BH,Depth,N{''.join(f',note {n}' for n in range(1500))}\nB,1,5{',1' * 1500}\n")
    assert (rows(batch, "spt", "reported_n_value"), len(batch.not_stored)) == ([5], 1500)


def test_sieves_and_hydrometer_in_two_files_are_one_curve(db, tmp_path):
    def write(name, hole, points):
        lines = "".join(f"{hole},S,{size},{share}\n" for size, share in points.items())
        (tmp_path / name).write_text(f"borehole,sample,size_mm,passing_pct\n{lines}")
        return tmp_path / name

    def values(hole):
        query = "SELECT d10_mm, d50_mm, d10_basis, fines_pct, finer_2um_pct FROM sample_properties"
        return db.rows(f"{query} WHERE borehole = '{hole}'")

    def is_alone():
        return bool(db.rows("SELECT FROM findings WHERE code = 'hydrometer_alone'"))

    sieved, settled = {2: 100, 0.425: 80, 0.25: 50, 0.075: 30}, {0.03: 22, 0.008: 10, 0.002: 4}
    db.load(write("whole.csv", "W", sieved | settled))
    db.load(write("h.csv", "A", settled))
    assert is_alone()
    db.load(write("s.csv", "A", sieved))
    db.load(write("s2.csv", "B", sieved), write("h2.csv", "B", settled))
    assert (values("A"), values("B"), is_alone()) == (values("W"), values("W"), False)
    assert list(values("A")[0].values()) == pytest.approx([0.008, 0.25, "measured", 30, 4])
    (drawn,) = grading_curves(db, Choice(borehole="A"))
    assert (len(drawn["size_mm"]), drawn["uc"]) == (7, pytest.approx(drawn["d60_mm"] / 0.008))
