"""The accuracy that docs/validation.md reports may not slip."""

import pandas as pd
import pytest

from validation import laboratories, permeability, preconsolidation, thesis
from validation.__main__ import topics


def test_the_thesis_reproduces_through_the_database(db, shared, tmp_path):
    printed = pd.read_csv(shared / "published" / "grading.csv")
    rows = thesis.published_samples(db, printed, str(tmp_path / "thesis.csv"))
    rows["k_cm_s"] = 100 * rows["k_m_s"]
    for name, tolerance in {
        "dc_mm": {"rel": 0.02},
        "h_mm": {"rel": 0.02},
        "k_cm_s": {"rel": 0.04},
        "phi_deg": {"abs": 0.1},
    }.items():
        known = rows.dropna(subset=f"printed_{name}")
        assert list(known[name]) == pytest.approx(list(known[f"printed_{name}"]), **tolerance)


def test_d50_agrees_with_the_laboratories(fukui):
    d50 = laboratories.size_agreement(fukui).loc["D50"]
    assert d50["count"] > 1000
    assert d50["share"] >= 0.96


def test_the_jgs_class_agrees_with_the_laboratories(fukui):
    agrees = laboratories.class_agreement(fukui)
    assert len(agrees) > 1000
    assert agrees.mean() >= 0.99


def test_cc_and_pc_agree_with_the_laboratories(fukui):
    errors = (laboratories.oedometer_ratios(fukui) - 1).abs()
    assert len(errors) > 150
    assert (errors["cc"] <= 0.1).mean() >= 0.90
    assert (errors["pc"] <= 0.2).mean() >= 0.85


def test_the_rule_for_pc_holds_on_projects_left_out(fukui):
    tests = preconsolidation.sheets(fukui)
    assert (
        (preconsolidation.left_out(tests) / tests.reported_pc_kpa - 1).abs() <= 0.2
    ).mean() >= 0.85
    assert (tests.pc_kpa / tests.reported_pc_kpa > 1.2).mean() <= 0.05


def test_k_is_within_one_order_for_most_measured_samples(db, shared, tmp_path):
    found = permeability.residuals(db, shared, tmp_path, step=5)
    assert (found["fukuda"].abs() <= 1).mean() == pytest.approx(0.86, abs=0.03)


def test_topics_are_found_in_their_order():
    ours = [name for name in topics() if name in ("permeability", "thesis", "laboratories")]
    assert ours == ["thesis", "laboratories", "permeability"]
