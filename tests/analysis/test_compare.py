"""Comparing regions and projects."""

import csv
import io
import warnings

import numpy as np
import pytest
from matplotlib.text import Text

from geodb.analysis.compare import compare
from geodb.bundled import bundled
from geodb.errors import GeodbError, UsageError
from geodb.render.compare_words import findings

# Twelve real holes off Osaka with N = their number in clay and 20 more in sand, and twelve
# synthetic ones beside them with N = 50.
HOLES = """
INSERT INTO project (name) VALUES ('Quay $1 & $2');
INSERT INTO borehole (project_id, name, lon, lat, is_synthetic)
    SELECT (SELECT max(id) FROM project), i, 135.3 + i / 1e3, 34.6, i > 12
    FROM generate_series(1, 24) i;
CREATE TEMP TABLE quay AS
    SELECT id, name::int AS i FROM borehole WHERE project_id = (SELECT max(id) FROM project);
INSERT INTO stratum (borehole_id, top_m, base_m, soil_name)
    SELECT id, 0, 5, 'Clay' FROM quay UNION ALL SELECT id, 5, 10, 'Sand' FROM quay;
INSERT INTO spt (borehole_id, top_m, blows, penetration_mm)
    SELECT id, top, CASE WHEN i > 12 THEN 50 WHEN top > 5 THEN i + 20 ELSE i END, 300
    FROM quay, unnest('{2, 7, 12}'::int[]) top;
INSERT INTO sample (borehole_id, name, top_m, d10_mm, d50_mm, d60_mm)
    SELECT id, top, top, 0.1, 0.3, 0.4 FROM quay, unnest('{7, 9}'::int[]) top WHERE i = 5;
"""


@pytest.fixture(scope="module")
def published(new_database):
    with new_database() as database:
        assert database.load(bundled("etl") / "fukuda-1998.toml").is_success
        yield database


@pytest.fixture(scope="module")
def mixed(new_database):
    with new_database() as database:
        database.load(bundled("etl") / "fukuda-1998.toml")
        database.execute(HOLES)
        yield database


def test_the_published_samples_alone_show_the_finding_of_the_thesis(published):
    comparison = compare(published, ["osaka-bay", "busan"])
    table = comparison.table.set_index(["soil", "quantity", "group"]).sort_index()
    # The middles of Fukuda's tables 5.5.2 and 5.5.3.
    assert table.value["fine", "dc_mm"].to_dict() == pytest.approx(
        {"Osaka Bay": (1.83e-4 + 3.04e-4) / 2, "Busan": (6.87e-4 + 2.20e-3) / 2}
    )
    assert table.value["fine", "plasticity_index"].to_dict() == pytest.approx(
        {"Osaka Bay": (48.8 + 49.0) / 2, "Busan": (13.8 + 11.7) / 2}
    )
    by_plasticity = table.value["fine", "intermediate_by_plasticity_pct"]
    assert by_plasticity.to_dict() == {"Osaka Bay": 0, "Busan": 100}
    assert table.low.isna().all()
    assert table.interval_reason.notna().all()
    # By hand from the liquid limits: w = 0.85 wL, and 10 m × Cc / (1 + e) × log(150 / 50).
    assert table.value["fine", "layer_settlement_m"].to_dict() == pytest.approx(
        {"Osaka Bay": 1.10, "Busan": 0.62}, abs=0.01
    )
    assert (table.estimated_count == table["count"])["fine", "layer_settlement_m"].all()
    coarser, leaner, stiffer = findings(comparison)
    assert "Busan has less estimated settlement" in stiffer
    assert "Busan has a coarser d_c than Osaka Bay" in coarser
    assert "Busan has a lower plasticity index" in leaner


def test_the_atsuta_sand_has_the_angles_of_the_thesis(published):
    row = published.compare("Atsuta sand").set_index("quantity").loc["phi_deg"]
    assert [row.minimum, row.value, row.maximum] == pytest.approx([38.03, 38.31, 38.52], abs=0.1)


def test_the_fill_has_the_diameters_of_the_thesis_at_a_nominal_point(published):
    fill = published.query(
        "SELECT dc_mm FROM sample_properties WHERE borehole = 'Minami-Ashiyahama' ORDER BY sample"
    )
    assert list(fill.dc_mm) == pytest.approx([6.89e-2, 2.39e-1, 5.36e-2], rel=0.02)
    holes = published.query("SELECT * FROM borehole_summary")
    assert holes.is_approximate.all()
    assert not holes.is_synthetic.any()
    assert holes.region.notna().all()


def test_synthetic_holes_and_kinds_of_soil_are_never_pooled(mixed):
    table = mixed.compare("Osaka Bay").query("quantity == 'n_value'")
    assert table[["soil", "is_synthetic", "count", "value"]].to_numpy().tolist() == [
        ["fine", False, 12, 6.5],
        ["fine", True, 12, 50],
        ["coarse", False, 12, 26.5],
        ["coarse", True, 12, 50],
        ["other", False, 12, 26.5],
        ["other", True, 12, 50],
    ]
    assert 1 < table.low.iloc[0] < 6.5 < table.high.iloc[0] < 12
    assert not mixed.compare("Osaka Bay", synthetic=False).is_synthetic.any()
    pooled = mixed.compare("Osaka Bay", soil="all").query("quantity == 'n_value'")
    assert list(pooled["count"]) == [36, 36]


def test_a_sample_is_paired_only_with_an_spt_at_its_depth(mixed):
    samples = compare(mixed, ["quay $1 & $2"]).series[0].data.samples.sort_values("depth_m")
    np.testing.assert_allclose(samples.n_phi_deg, [np.sqrt(20 * 25) + 15, np.nan])
    assert list(samples.k_basis) == ["assumed", "assumed"]


def test_a_sample_with_one_criterion_unknown_does_not_lower_the_intermediate_share(db):
    db.execute(
        "INSERT INTO project (name) VALUES ('p');"
        "INSERT INTO borehole (project_id, name) VALUES (1, 'B');"
        "INSERT INTO sample (borehole_id, name, sand_pct, fines_pct, liquid_limit_pct,"
        " plastic_limit_pct) VALUES (1, 'both', 60, 40, 30, 20), (1, 'fat', 60, 40, 70, 30),"
        " (1, 'silty', 60, 40, NULL, NULL), (1, 'clean', 95, 5, NULL, NULL)"
    )
    table = db.compare("p").set_index("quantity")[["count", "value"]]
    assert list(table.loc["intermediate_soil_pct"]) == [2, 50]
    assert list(table.loc["intermediate_by_sand_pct"]) == [4, 75]


def test_medians_of_real_data_are_those_of_postgresql(fukui):
    (top,) = fukui.rows(
        "SELECT project FROM consolidation_results GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1"
    )
    table = fukui.compare(f"project:{top['project']}", soil="all").set_index("quantity")
    for view, quantity in (
        ("sample_properties", "dc_mm"),
        ("sample_properties", "plasticity_index"),
        ("spt_profile", "n_value"),
        ("consolidation_results", "cc_star"),
    ):
        (expected,) = fukui.rows(
            f"SELECT count(*), count(DISTINCT borehole_id) AS borehole_count,"
            f" percentile_cont(0.5) WITHIN GROUP (ORDER BY {quantity}) AS value"
            f" FROM {view} WHERE project = %s AND {quantity} IS NOT NULL",
            [top["project"]],
        )
        assert table.loc[quantity, list(expected)].to_dict() == pytest.approx(expected)


def test_shared_holes_are_pointed_out(mixed):
    notes = compare(mixed, ["Osaka Bay", "Quay $1 & $2"], synthetic=False).notes
    assert notes == ["Osaka Bay and Quay $1 & $2 share 12 of their boreholes."]


def test_a_name_of_both_a_region_and_a_project(db):
    db.execute(HOLES + "UPDATE project SET name = 'Busan'")
    assert set(db.compare("busan").group) == {"Busan"}
    db.execute("UPDATE borehole SET lon = 128.9, lat = 35.2 WHERE name = '1'")
    comparison = compare(db, ["busan", "project:busan"], synthetic=False)
    assert [(s.name, len(s.data.holes)) for s in comparison.series] == [
        ("Busan", 1),
        ("Busan (project)", 12),
    ]
    assert "project:Busan" in comparison.notes[0]


def test_spts_without_strata_are_pointed_out(db):
    db.execute(HOLES + "DELETE FROM stratum WHERE borehole_id > 12")
    (note,) = compare(db, ["Osaka Bay"]).notes
    assert "--soil all" in note


def test_mistakes_name_their_cure(published):
    with pytest.raises(GeodbError, match=r"Regions: 'Atsuta sand.*Projects: 'Fukuda"):
        published.compare("Kobe")
    with pytest.raises(GeodbError, match="Busan holds no synthetic boreholes"):
        published.compare("Busan", synthetic=True)
    with pytest.raises(GeodbError, match="nothing to compare"):
        published.compare("Busan", soil="coarse")
    with pytest.raises(UsageError, match="named twice"):
        published.compare("Busan", "BUSAN")
    with pytest.raises(UsageError, match="fine, coarse"):
        published.compare("Busan", soil="mud")


@pytest.mark.parametrize(("lang", "stamp"), [("en", "SYNTHETIC"), ("ja", "合成データ")])
def test_the_figure_keeps_its_text_on_the_page_and_marks_synthetic_data(mixed, lang, stamp):
    figure = mixed.compare_figure("Quay $1 & $2", "Busan", "Atsuta sand", lang=lang)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure.canvas.draw()
    words = " ".join(text.get_text() for text in figure.findobj(Text))
    assert stamp in words
    assert "Quay $1 & $2" in words
    assert figure.get_figheight() * 25.4 <= 297
    for text in (text for axes in figure.axes for text in axes.texts if text.get_text()):
        assert figure.bbox.count_contains(text.get_window_extent().corners()) == 4


def test_the_command_prints_the_table_and_writes_the_figure(cli, db, tmp_path):
    db.load(bundled("etl") / "fukuda-1998.toml")
    result = cli("compare", "osaka-bay", "busan", "--format", "csv", "-o", tmp_path / "it.pdf")
    assert result.returncode == 0, result.stderr
    first = next(csv.DictReader(io.StringIO(result.stdout)))
    assert (float(first["value"]), first["low"]) == (pytest.approx(2.435e-4), "")
    assert (tmp_path / "it.pdf").read_bytes().startswith(b"%PDF")
