"""The blank workbook, and exported views as input."""

import openpyxl
import pytest

from geodb.catalog import TABLES
from geodb.errors import GeodbError
from geodb.export.template import write_template
from tests.formats.tables.reading import read

SAMPLE = {"borehole": "B1", "sample": "S1", "top_m": 2}
SIEVES = ((0.002, 2), (0.075, 15), (0.425, 70), (2, 100))
FILLED = {
    "Boreholes": [{"lon": 135.4, "lat": 34.6, "depth_m": 9, "elevation_m": 3, "project": "Port"}],
    "Strata": [{"top_m": 0, "base_m": 9, "soil_name": "Silty sand"}],
    "SPT": [{"n_value": "50/120mm", "seating_mm": 150}, {"top_m": 3, "n_value": "7"}],
    "Water": [{"water_depth_m": 1.5, "stage": "end"}],
    "Samples": [{"water_content_pct": 25, "particle_density_g_cm3": 2.65}],
    "Grading": [{"size_mm": size, "passing_pct": share} for size, share in SIEVES],
    "Oedometer": [{"pressure_kpa": 10**n, "void_ratio": 1 - n / 10} for n in (1, 2, 3)],
    "Permeability": [{"k_m_s": 1e-6}],
    "Strength": [{"phi_deg": 33}],
    "Total strength": [{"total_phi_deg": 12}],
    "Strength specimens": [{"qu_kpa": 80}],
    "Velocity": [{"base_m": 9, "vs_m_s": 180}],
    "Sieving and hydrometer": [
        {"sample": "S2", "top_m": 4, "size_mm": size, "retained_g": 10} for size in (2, 0.075, 0)
    ],
    "Liquid limit": [{"liquid_limit_blows": 25, "liquid_limit_water_content_pct": 31}],
    "Compaction": [{"water_content_pct": w, "dry_density_g_cm3": 1.7} for w in (10, 14)],
    "CBR": [{"cbr_pct": 8, "is_soaked": "yes", "water_content_pct": 14}],
    "Ball drop": [{"ball_drop_d_cm": 5}],
    "Plate load": [{"plate_diameter_cm": 30, "k_mn_m3": 80}],
    "Suction": [{"pf": pf, "water_content_pct": 40 - 8 * pf} for pf in (1, 2)],
}


@pytest.fixture(scope="module")
def site(new_database, tmp_path_factory):
    """A database loaded from the template, with something on every sheet."""
    with new_database() as db:
        path = db.template(tmp_path_factory.mktemp("template") / "site.xlsx")
        book = openpyxl.load_workbook(path)
        for sheet in book.worksheets[1:]:
            names = [cell.value for cell in sheet[1]]
            for row in FILLED[sheet.title]:
                sheet.append([(SAMPLE | row).get(name) for name in names])
        book.save(path)
        yield db, db.load(path)


def test_the_blank_template_loads_and_says_nothing(tmp_path):
    batch = read(write_template(tmp_path / "a.xlsx").read_bytes())
    assert (batch.size, batch.not_stored) == (0, {})


def test_a_template_that_may_be_filled_in_is_not_overwritten(tmp_path):
    path = tmp_path / "a.xlsx"
    path.write_text("work")
    with pytest.raises(GeodbError, match="--replace"):
        write_template(path)
    assert path.read_text() == "work"
    assert write_template(path, replace=True).read_bytes().startswith(b"PK")


def test_the_filled_template_reaches_every_table(site):
    db, summary = site
    assert [table for table in TABLES if not db.rows(f"SELECT 1 FROM {table}")] == []
    assert (summary.rows["borehole"], summary.not_stored) == (1, {})
    query = "SELECT fines_pct, water_content_pct, liquid_limit_pct FROM sample ORDER BY top_m"
    assert [tuple(row.values()) for row in db.rows(query)] == [
        (15, 25, 31),
        (pytest.approx(100 / 3), None, None),
    ]


def test_exported_views_load_back_without_estimates_becoming_measurements(site, db, tmp_path):
    views = {
        "borehole_summary": "project, borehole, lon, lat, elevation_m, depth_m, water_depth_m",
        "strata": "top_m, base_m, soil_name, soil_group_basis, unit_weight_basis",
        "spt_profile": "top_m, depth_m, blows, n_value, n_basis, is_refusal",
        "sample_properties": "sample, d10_mm, d50_mm, dc_mm, dc_basis, void_ratio_basis, k_m_s",
        "consolidation_steps": "sample, step, pressure_kpa, void_ratio, mv_basis",
    }
    for view in views:
        site[0].export(view, tmp_path / f"{view}.csv")
    assert db.load(tmp_path).is_success
    for view, columns in views.items():
        query = f"SELECT {columns} FROM {view} ORDER BY {columns}"
        assert db.rows(query) == site[0].rows(query)
    assert db.rows("SELECT 1 FROM permeability_test UNION ALL SELECT 1 FROM strength_test") == []

    site[0].export("depth_profile", tmp_path / "results.csv")
    assert "results that geodb computed" in db.load(tmp_path / "results.csv").failure
