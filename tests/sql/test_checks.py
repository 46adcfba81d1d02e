import re

import pytest

from geodb.text import in_language, tr_finding

AT = "B1,135.5,34.5"
CASES = {
    "overlapping_strata": "top_m,base_m,soil_name\n@,0,3,sand\n@,2,5,clay",
    "strata_gap": "top_m,base_m,soil_name\n@,0,3,sand\n@,4,5,clay",
    "inverted_depths": "top_m,base_m,soil_name\n@,3,2,sand",
    "repeated_spt": "top_m,blows\n@,1,4\n@,1,9",
    "doubtful_spt": "top_m,blows,penetration_mm\n@,1,4,300\n@,2,4,30",
    "doubtful_water_level": "water_depth_m,measured_on\n@,0,2020-05-01\n@,7.05,2020-05-02",
    "fractions_do_not_add_up": "top_m,gravel_pct,sand_pct,fines_pct\n@,1,30,60,40",
    "fines_do_not_suit_sizes": "top_m,fines_pct,d10_mm,d50_mm\n@,1,60,0.1,0.3",
    "sizes_out_of_order": "top_m,d10_mm,d50_mm,d60_mm\n@,1,0.5,0.3,0.4",
    "plastic_limit_above_liquid_limit": "top_m,liquid_limit_pct,plastic_limit_pct\n@,1,20,40",
    # Sr = w Gs / e = 135%
    "saturation_above_100": (
        "top_m,water_content_pct,particle_density_g_cm3,void_ratio\n@,1,50,2.7,1"
    ),
    "impossible_density": "top_m,bulk_density_g_cm3,dry_density_g_cm3\n@,1,1.5,1.9",
    "grading_curve_falls": "sample,size_mm,passing_pct\n@,S,0.1,40\n@,S,0.2,20\n@,S,2,100",
    "doubtful_cc": "sample,cc\n@,S,12",
    "doubtful_k": "top_m,k_m_s\n@,1,3",
    "impossible_value": "sample,cc,pc_kpa\n@,S,345,80",
}


def codes(db):
    return {row["code"] for row in db.rows("SELECT code FROM findings")}


@pytest.mark.parametrize("code", CASES)
def test_each_fault_is_found_where_it_is(db, tmp_path, code):
    (tmp_path / "a.csv").write_text("borehole,lon,lat," + CASES[code].replace("@", AT))
    db.load(tmp_path / "a.csv")
    (found,) = db.check(code=code).itertuples()
    assert (found.file, found.borehole, "line" in found.location) == ("a.csv", "B1", True)
    with in_language("ja"):
        japanese = tr_finding(code, found.message)
    assert found.severity == "info" or not re.search(r"\b[a-z]{4,}\b", japanese)
    assert set(re.findall(r"\d+\.\d+", found.message)) <= set(re.findall(r"\d+\.\d+", japanese))


def test_a_number_that_would_underflow_is_left_out(db, tmp_path):
    header = "borehole,lon,lat,top_m,water_content_pct,d50_mm"
    (tmp_path / "a.csv").write_text(f"{header}\n{AT},1,5e-324,1")
    db.load(tmp_path / "a.csv")
    (row,) = db.rows("SELECT * FROM sample_properties")
    assert (row["water_content_pct"], row["d50_mm"], codes(db)) == (None, 1, {"impossible_value"})


def test_stored_results_follow_a_truncate(db, tmp_path):
    (tmp_path / "a.csv").write_text(f"borehole,lon,lat,top_m,blows\n{AT},1,4\n{AT},1,9")
    db.load(tmp_path / "a.csv")
    db.execute("TRUNCATE spt")
    assert (codes(db), db.rows("SELECT FROM liquefaction_profile")) == (set(), [])
    db.execute("TRUNCATE project CASCADE")
    assert db.rows("SELECT FROM ground_model") == []


def test_checks_follow_an_update(db, tmp_path):
    (tmp_path / "a.csv").write_text(f"borehole,lon,lat,top_m,blows\n{AT},12,4")
    db.load(tmp_path / "a.csv")
    assert codes(db) == set()
    db.execute("UPDATE borehole SET depth_m = 10")
    assert codes(db) == {"below_hole_base"}
    db.execute("UPDATE spt SET top_m = 10.15")
    assert codes(db) == set()


def test_a_stray_hole_is_found_when_its_project_arrives(db, tmp_path):
    (tmp_path / "a.csv").write_text("borehole,lon,lat\nstray,139.7,35.7")
    db.load(tmp_path / "a.csv", project="p")
    near = "".join(f"B{i},136.{200 + i},36.05\n" for i in range(4))
    (tmp_path / "b.csv").write_text("borehole,lon,lat\n" + near)
    db.load(tmp_path / "b.csv", project="p")
    assert list(db.check(code="far_from_project").borehole) == ["stray"]


def test_two_distant_sites_of_one_project_are_no_strays(db, tmp_path):
    rows = "".join(f"B{i},{135 if i < 12 else 129}.{400 + i},35\n" for i in range(20))
    (tmp_path / "a.csv").write_text("borehole,lon,lat\n" + rows)
    db.load(tmp_path / "a.csv")
    assert codes(db) == set()


def test_the_same_hole_under_another_name_is_found(db, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text(f"borehole,lon,lat,top_m,blows\n{name},135,34,1,4")
        db.load(tmp_path / f"{name}.csv", project=name)
    assert list(db.check(code="duplicate_borehole").file) == ["b.csv"]
    db.remove(project="a")
    assert codes(db) == set()
