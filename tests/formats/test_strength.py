"""Strength, permeability and velocities from each format, as their views give them."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from geodb.analysis.maps.data import map_data
from geodb.analysis.maps.spec import map_spec
from geodb.formats import ReadOptions, japan
from tests import ags_files
from tests import japanese as xml
from tests.ags_files import SPECIMEN, U1, group
from tests.export.test_ags4 import content
from tests.formats.tables.reading import read, rows

TRIAXIAL = "土の三軸圧縮試験UU_CU_CUb_CD"


def triaxial(code, specimens, **envelopes):
    tests = [
        {
            "供試体No": number,
            "試験条件": {"セル圧": 100 + stress, "背圧": 100, "圧密応力": stress},
            "主応力差最大時": {"圧縮強さ_σa_σr_max": peak, "CUb_有効側方向応力": radial},
        }
        for number, (stress, peak, radial) in enumerate(specimens, 1)
    ]
    sheet = xml.sheet(TRIAXIAL, {"供試体": tests, "強度定数": envelopes})
    return sheet.replace("<標題情報>", f"<標題情報><試験コード>{code}</試験コード>")


def constant_head(k):
    """200 cm³ in 100 s under 20 cm, through 10 cm of 100 cm²: 0.01 cm/s."""
    readings = {"t2-t1": 100, "定水位": {"h": 20, "Q": 200}}
    test = {"供試体寸法": {"~長さ": 10, "~断面積": 100}, "測定": readings, "代表値k15": k}
    return xml.sheet("土の透水試験", test)


def wave(top, base, speed):
    return {"~上端深度": top, "~下端深度": base, "~速度": speed}


def steady_flow(k):
    """0.4 l/s under 2.4 m from 0.5 m of an 86 mm hole, as on a Fukui sheet: 1.31e-4 m/s."""
    terms = {"試験区間の孔径": 0.086, "定常時の流量": 4e-4, "定常時の水位差": 2.4}
    test = {"~試験条件": {f"定常法_{n}": v for n, v in terms.items()}}
    test |= {"~試験結果": {"定常法_透水係数": k}}
    which = {"上端深度": 9, "下端深度": 9.5}
    return xml.sheet("単孔を利用した透水試験", {"定常法": test}, which=which)


UNCONFINED = [
    {"供試体No": n, "試験結果": {"一軸圧縮強さ": 50 + 10 * n, "変形係数": 3}} for n in (1, 2)
]
DELIVERY = {
    "DATA/BED0001.XML": xml.log(
        length=40,
        P波試験=[wave(0, 10, 600), wave(10, 35, 1500)],
        S波試験=[wave(0, "", 100), wave(10, "", 200), wave(20, 35, 400)],
        透水試験={"~上端深度": 9, "~下端深度": 9.5, "~透水係数": 1.3e-2},
    ),
    "TEST/STB0001.XML": xml.lab_list(
        一軸圧縮=[{"一軸圧縮強さ": 60}, {"一軸圧縮強さ": 70}],
        せん断={
            "せん断試験条件コード": "B0523",
            "せん断抵抗角_全応力": 14,
            "せん断抵抗角_有効応力": 31,
        },
    ),
    "TEST/BRG0001/TS001001.XML": xml.sheet("土の一軸圧縮試験", {"供試体": UNCONFINED}),
    "TEST/BRG0001/TS001002.XML": triaxial(
        "B0523",
        [(50, 60, 30), (100, 120, 60)],
        全応力={"正規圧密_c": 0, "正規圧密_φ": 14},
        有効応力={"正規圧密_c_dash": 0, "正規圧密_φ_dash": 31, "過圧密_φ_dash": 27},
    ),
    "TEST/BRG0001/TS001003.XML": constant_head(1e-2),
    "TEST/BRG0001/TS001004.XML": xml.sheet("土の繰返し非排水三軸試験", {}),
    "TEST/BRG0001/TS000001.XML": steady_flow(1.31e-4),
}
AGS = (
    ags_files.PROJECT
    + ags_files.LOG
    + group("TRIG", f"{SPECIMEN} TRIG_TYPE TRIG_COND", f"{U1}|UUM|REMOULDED")
    + group(
        "TRIT",
        f"{SPECIMEN} TRIT_TESN TRIT_CELL:kPa TRIT_DEVF:kPa TRIT_CU:kPa",
        *(f"{U1}|{stage}" for stage in ("|||", "1|50|90|", "2|100|110|55", "3|200|120|120")),
    )
    + group("TREG", f"{SPECIMEN} TREG_TYPE", f"{U1}|CUM")
    + group(
        "TRET",
        f"{SPECIMEN} TRET_TESN TRET_CELL:kPa TRET_PWPI:kPa TRET_DEVF:kPa TRET_PWPF:kPa",
        # c′ = 10 kPa and φ′ = 30° fail at a deviator stress of 2 σ′3 + 20 √3.
        *(f"{U1}|{n}|{350 + 50 * n}|300|{100 * n + 20 * 3**0.5:.6f}|350" for n in (1, 2, 4)),
    )
    + group("LUCT", f"{SPECIMEN} LUCT_UCS:kPa", f"{U1}|70")
    + group("RUCS", f"{SPECIMEN} RUCS_UCS:MPa", f"{U1}|35")
    + group(
        "ISTA",
        "LOCA_ID ISTA_TOP:m ISTA_BASE:m ISTA_WVTY ISTA_WVL:m/s ISTA_IVAL",
        *("BH1|2|12|S|150|", "BH1|12|24|S|300|N", "BH1|24|30|S|900|Y"),
    )
)
TABLES = {
    "points.csv": "borehole,depth (m),Vs (m/s)\n"
    + "".join(f"Points,{z + 0.5},{100 if z < 15 else 300}\n" for z in range(30)),
    "short.csv": "borehole,top_m,base_m,Vs (ft/s),Vp (km/s)\nShort,0,15,1000,0.25\n",
}


@pytest.fixture(scope="module")
def site(new_database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("strength")
    with new_database() as db:
        db.load(xml.write(folder / "delivery", DELIVERY))
        db.load(xml.write(folder / "ags", {"site.ags": AGS}))
        db.load(xml.write(folder / "tables", TABLES))
        yield lambda query: db.connection.execute(query).fetchall(), db


def test_a_sheet_stands_for_its_list_and_keeps_each_specimen(site):
    query, _ = site
    found = query(
        "SELECT method, qu_kpa, su_kpa, phi_deg, total_phi_deg, pore_pressure_kpa, e50_kpa"
        " FROM strength_results WHERE borehole = 'No.1' ORDER BY 1, 2, 4, 5, 6"
    )
    assert found == [
        ("triaxial CUb", None, None, 27, None, None, None),
        ("triaxial CUb", None, None, 31, None, None, None),
        ("triaxial CUb", None, None, None, 14, None, None),
        ("triaxial CUb", None, None, None, None, 120, None),
        ("triaxial CUb", None, None, None, None, 140, None),
        ("unconfined", 60, 30, None, None, None, 3000),
        ("unconfined", 70, 35, None, None, None, 3000),
    ]
    assert query(
        "SELECT max(measured_phi_deg), count(measured_phi_deg) FROM sample_measurements"
    ) == [(31, 1)]
    assert query(
        "SELECT is_field, k_m_s FROM permeability_results WHERE borehole = 'No.1' ORDER BY 1"
    ) == [
        (False, 1e-4),
        (True, 1.31e-4),
    ]
    assert query("SELECT count(*) FROM sample s WHERE top_m = 9") == [(0,)]


def test_only_an_unconsolidated_soil_gives_an_undrained_strength(site):
    query = (
        "SELECT method, su_kpa, su_basis, is_remoulded FROM strength_results WHERE borehole = 'BH1'"
    )
    assert site[0](f"{query} AND coalesce(su_kpa, qu_kpa) > 0 ORDER BY 1, 2") == [
        ("rock uniaxial", None, None, None),
        ("triaxial UU", 45, "derived", True),
        ("triaxial UU", 55, "reported", True),
        ("triaxial UU", 120, "reported", True),
        ("unconfined", 35, "derived", None),
    ]


def test_an_envelope_is_fitted_where_none_is_stated(site):
    found = site[0](
        "SELECT phi_deg, cohesion_kpa FROM strength_results WHERE phi_basis = 'derived'"
    )
    assert found == [approx((30, 10))]


def test_vs30_is_the_travel_time_average(site):
    found = site[0]("SELECT borehole, vs30_m_s, vs30_basis FROM velocity_summary ORDER BY 1")
    assert found == [
        ("BH1", approx(30 / (12 / 150 + 18 / 300)), "extrapolated"),
        ("No.1", approx(30 / (10 / 100 + 10 / 200 + 10 / 400)), "measured"),
        ("Points", approx(150), "measured"),
        ("Short", None, None),
    ]


def test_logs_and_maps_show_them(site):
    db = site[1]
    panels = {axes.get_label(): axes for axes in db.log("No.1").axes}
    assert [x for line in panels["su"].lines for x in line.get_xdata()] == [30, 35]
    [steps] = panels["vs"].lines
    assert list(steps.get_xdata()) == [100, 100, 200, 200, 400, 400]
    assert steps.get_label() == "Vs; Vs30 = 171 m/s"
    for name, expected in {"su": [(30 * 35) ** 0.5, 35], "vs30": [171.43, 214.29]}.items():
        values = map_data(db, map_spec(layer=name)).layers[0].values["value"].dropna()
        assert sorted(values) == approx(expected, rel=1e-4)


def test_doubts_and_what_is_not_read_have_findings(site):
    found = {code for (code,) in site[0]("SELECT code FROM findings")}
    assert found >= {"sheet_not_read", "su_differs", "doubtful_velocity"}
    assert "qu_differs" not in found


@pytest.mark.parametrize("project", ["調査", "P1"])
def test_ags4_loads_back(site, tmp_path, project):
    db = site[1]
    db.load(db.export(project, tmp_path / "out.ags").path, project="Again")
    ours, again = (
        {row: n for row, n in content(db, name).items() if row[0] != "borehole"}
        for name in (project, "Again")
    )
    db.remove(project="Again")
    assert ours == again


def read_xml(text):
    return japan.read("TS001001.XML", text.encode(), ReadOptions())


@pytest.mark.parametrize(
    ("sheet", "k_m_s"),
    [
        (constant_head(1.1e-2), [1.1e-4]),
        (constant_head(1.1e-4), [1.1e-4]),
        (constant_head(1.1e-3), []),
        (steady_flow(1.31e-2), [1.31e-4]),
        (xml.lab_list(透水={"透水係数": 1e-4}), []),
    ],
    ids=["cm/s", "m/s", "neither", "field cm/s", "list"],
)
def test_the_readings_tell_the_unit_of_k(sheet, k_m_s):
    batch = read_xml(sheet)
    assert rows(batch, "permeability_test", "k_m_s") == k_m_s
    assert [f.code for f in batch.findings] == ([] if k_m_s else ["unknown_unit"])


@pytest.mark.parametrize("sheet", [constant_head(-1), steady_flow(0), steady_flow("")], ids="abc")
def test_a_sheet_without_a_k_has_a_finding(sheet):
    assert [finding.code for finding in read_xml(sheet).findings] == ["empty_sheet"]


@pytest.mark.parametrize(("code", "effective"), [("B0524", [33]), ("B0522", [])])
def test_only_a_drained_test_is_effective_in_total_stress(code, effective):
    batch = read_xml(triaxial(code, [(50, 60, "")], 全応力={"正規圧密_φ": 33}))
    assert rows(batch, "strength_test", "phi_deg") == effective
    assert len(rows(batch, "total_strength_test", "total_phi_deg")) == 1 - len(effective)


@given(
    st.lists(st.sampled_from(["", "0", "-1", "1e300", "1e-320", "x", "20"]), min_size=3, max_size=3)
)
def test_any_readings_give_a_k_or_a_finding(cells):
    sheet = constant_head(1e-2)
    for tag, old, new in zip(("t2-t1", "h", "Q"), (100, 20, 200), cells, strict=True):
        sheet = sheet.replace(f"<{tag}>{old}<", f"<{tag}>{new}<")
    batch = read_xml(sheet)
    found = rows(batch, "permeability_test", "k_m_s")
    assert all(map(math.isfinite, found))
    assert bool(found) != bool(batch.findings)


@pytest.mark.parametrize(
    ("header", "method", "table"),
    [
        ("φ", "UU", "total_strength_test"),
        ("φ", "CU", "total_strength_test"),
        ("φ'", "CU", "strength_test"),
        ("φ", "CD", "strength_test"),
        ("φcu", "", "total_strength_test"),
    ],
)
def test_a_tables_angle_goes_by_its_header_and_method(header, method, table):
    batch = read(f"borehole,depth (m),{header} (deg),test method\nB1,2,20,{method}\n")
    assert list(batch.records) == [table]


def test_a_plain_envelope_beside_a_primed_one_is_total():
    batch = read("borehole,depth (m),c (kPa),φ (deg),c' (kPa),φ' (deg)\nB1,2,20,15,3,31\n")
    assert rows(batch, "strength_test", "cohesion_kpa", "phi_deg") == [(3, 31)]
    assert rows(batch, "total_strength_test", "total_cohesion_kpa", "total_phi_deg") == [(20, 15)]


def test_velocities_may_go_by_their_bases():
    batch = read("孔番,下端深度(m),S波速度(m/s)\nB1,4,120\nB1,9,220\nB2,3,90\n")
    assert rows(batch, "velocity_layer", "top_m", "base_m") == [(0, 4), (4, 9), (0, 3)]


def test_a_tables_specimens_share_one_envelope():
    batch = read(
        "borehole,depth (m),test type,cell pressure (kPa),deviator stress (kPa),c' (kPa),φ' (deg)\n"
        "B1,2,CD,50,110,3,30\nB1,2,CD,100,210,3,30\n"
    )
    assert rows(batch, "strength_specimen", "deviator_stress_kpa") == [110, 210]
    assert rows(batch, "strength_test", "phi_deg", "test_kind") == [(30, "triaxial CD")]


@pytest.mark.parametrize(
    ("header", "column", "value"),
    [
        ("一軸圧縮強さ qu (kN/m2)", "qu_kpa", 2),
        ("일축압축강도 (kgf/cm2)", "qu_kpa", 196.133),
        ("Cu (kPa)", "reported_su_kpa", 2),
        ("Undrained shear strength (MPa)", "reported_su_kpa", 2000),
    ],
)
def test_strength_headers(header, column, value):
    batch = read(f"borehole,top_m,w (%),{header}\nB1,2,40,2\n")
    assert rows(batch, "strength_specimen", column) == [value]
    assert rows(batch, "specimen", "water_content_pct") == [40]


def test_sheets_that_an_earlier_geodb_skipped_are_read_when_loaded_again(db, tmp_path):
    db.load(xml.write(tmp_path, DELIVERY))
    query = "SELECT method, qu_kpa, phi_deg, file FROM strength_results ORDER BY 1, 2, 3, 4"
    whole = db.rows(query)
    db.execute(
        "SET LOCAL geodb.loading = on; DELETE FROM strength_specimen; DELETE FROM strength_test;"
        " UPDATE source_file SET reader_version = 1;"
        " UPDATE source_file SET status = 'not read' WHERE kind LIKE '% sheet'"
    )
    assert db.rows(query) != whole
    db.load(tmp_path)
    assert db.rows(query) == whole


def test_a_fit_by_jis_alone_is_reported_until_it_is_fitted_again(db, tmp_path):
    steps = "".join(f"B,2,{10 * 2**n},{1.5 - 0.02 * n**2}\n" for n in range(7))
    db.load(xml.write(tmp_path, {"a.csv": f"borehole,top_m,pressure_kpa,void_ratio\n{steps}"}))
    db.execute("UPDATE oedometer_test SET pc_silva_kpa = NULL")
    query = "SELECT 1 FROM findings WHERE code = 'outdated_fit'"
    assert db.rows(query)
    db.refresh(everything=True)
    assert not db.rows(query)
