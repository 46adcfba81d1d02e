import pytest

from tests import japanese as xml

CURVE = [(0.075, 5), (0.106, 10), (0.25, 50), (0.425, 80), (2, 100)]
WATER = {"一般": {"自然含水比": 40}}


def test_a_list_and_its_sheets_make_one_sample(db, tmp_path):
    fractions = {"礫分": 0, "砂分": 95, "シルト分": 5, "D50": 0.26, "均等係数": -1}
    files = {
        "DATA/BED0001.XML": xml.log(),
        "TEST/STB0001.XML": xml.lab_list(粒度=fractions, **WATER),
        "TEST/BRG0001/TS001001.XML": xml.gradation(CURVE, which=xml.sample("T1")),
        "TEST/BRG0001/TS001002.XML": xml.sheet("土の含水比試験", {"平均値w": 40.4}),
    }
    assert db.load(xml.write(tmp_path, files)).loaded == 4
    (row,) = db.rows("SELECT * FROM sample")
    assert (row["name"], row["water_content_pct"], row["silt_pct"]) == ("T-1", 40.4, None)
    assert (row["d50_mm"], row["reported_d50_mm"]) == (pytest.approx(0.25), 0.26)
    assert db.rows("SELECT project, borehole FROM borehole_header") == [
        {"project": "調査", "borehole": "No.1"}
    ]


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        (xml.place("No.2", "BRG0001", 30), "No.2"),  # the folder number is wrong
        (xml.place("Ｎｏ．２", "BRG0009", 59), "No.2"),  # only the name fits
        (xml.place("B2", "BRG0002", 30), "No.2"),  # renamed
        (xml.place("No.3", "BRG0001", 50), "No.3"),  # its log is missing
    ],
)
def test_a_list_finds_its_log(db, tmp_path, place, expected):
    files = {
        "DATA/BED0001.XML": xml.log("No.1"),
        "DATA/BED0002.XML": xml.log("No.2", seconds=30),
        "TEST/STB0001.XML": xml.lab_list(place, **WATER),
    }
    db.load(xml.write(tmp_path, files))
    query = "SELECT borehole, (ST_X(geom) - 136.2) * 3600 AS seconds FROM sample_properties"
    seconds = pytest.approx(50 if expected == "No.3" else 30)
    assert db.rows(query) == [{"borehole": expected, "seconds": seconds}]


def test_a_log_that_comes_later_claims_its_samples(db, tmp_path):
    db.load(xml.write(tmp_path, {"TEST/STB0001.XML": xml.lab_list(**WATER)}))
    db.load(xml.write(tmp_path, {"DATA/BED0001.XML": xml.log()}))
    assert db.rows("SELECT spt_count, sample_count FROM borehole_summary") == [
        {"spt_count": 1, "sample_count": 1}
    ]


def test_one_name_in_two_deliveries_is_two_holes(db, tmp_path):
    files = {
        f"{site}/{name}": text
        for site, seconds in (("a", 0), ("b", 0.01))
        for name, text in {
            "DATA/BED0001.XML": xml.log(seconds=seconds),
            "TEST/STB0001.XML": xml.lab_list(**WATER),
        }.items()
    }
    db.load(xml.write(tmp_path, files), project="all")
    assert [r["sample_count"] for r in db.rows("SELECT * FROM borehole_summary")] == [1, 1]


@pytest.mark.parametrize(("k", "expected"), [(9.81e-9, 9.81e-9), (9.81e-7, 9.81e-9), (1e-3, None)])
def test_the_unit_of_k_is_told_from_cv_and_mv(db, tmp_path, k, expected):
    # 864 cm²/day is 1e-6 m²/s.
    step = {"圧密圧力": 40, "間隙比": 1.1, "体積圧縮係数": 1e-3, "圧密係数": 864, "透水係数k": k}
    sheet = xml.sheet("土の段階載荷による圧密試験", {"載荷": step})
    db.load(xml.write(tmp_path, {"TS001001.XML": sheet}))
    assert db.rows("SELECT cv_m2_s, reported_k_m_s FROM oedometer_step") == [
        {"cv_m2_s": 1e-6, "reported_k_m_s": expected}
    ]


def test_kinds_that_are_not_read_are_named(db, tmp_path):
    files = {"BED0001.XML": xml.log(), "TS.XML": xml.sheet("孔内水平載荷試験", {}), "a.pdf": "%PDF"}
    summary = db.load(xml.write(tmp_path, files))
    assert summary.not_read == {"孔内水平載荷試験": 1, ".pdf": 1}
    assert summary.is_success
