"""Units, against their defined sizes."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodb.formats.units import convert, unit_factor


@pytest.mark.parametrize(
    ("unit", "column", "factor"),
    [
        ("ft", "top_m", 0.3048),
        ("m bgl", "top_m", 1),
        ("GL-m", "top_m", 1),
        ("μm", "d50_mm", 0.001),
        ("㎝", "penetration_mm", 10),
        ("kN/m2", "pressure_kpa", 1),
        ("MPa", "pressure_kpa", 1000),
        ("tf/m²", "pressure_kpa", 9.80665),
        ("psi", "pressure_kpa", 6.894757),
        ("Mg/m3", "bulk_density_g_cm3", 1),
        ("kg/m3", "bulk_density_g_cm3", 0.001),
        ("kN/m3", "bulk_density_g_cm3", 0.10197162),
        ("pcf", "unit_weight_kn_m3", 0.15708746),
        ("m/day", "k_m_s", 1 / 86400),
        ("m s-1", "k_m_s", 1),
        ("×10⁻⁶ cm/s", "k_m_s", 1e-8),
        ("cm2/day", "cv_m2_s", 1e-4 / 86400),
        ("m2/yr", "cv_m2_s", 1 / 31_557_600),
        ("m2/MN", "reported_mv_m2_kn", 0.001),
        ("cm2/kgf", "reported_mv_m2_kn", 0.010197162),
        ("kgf/cm3", "reported_k_mn_m3", 9.80665),
        ("MPa/m", "reported_k_mn_m3", 1),
        ("％", "fines_pct", 1),
    ],
)
def test_factors(unit, column, factor):
    assert unit_factor(unit, column) == pytest.approx(factor, rel=1e-7)


@pytest.mark.parametrize(
    ("unit", "column"), [("", "top_m"), ("kPa", "top_m"), ("m", "k_m_s"), ("%", "void_ratio")]
)
def test_a_unit_of_another_quantity_is_unknown(unit, column):
    assert unit_factor(unit, column) is None


def test_conversion_leaves_no_binary_noise():
    assert (convert(1.1, 10), convert(0.07, 100)) == (11, 7)


@given(st.text() | st.text("x10^-e/cms23 "), st.sampled_from(["top_m", "k_m_s", "blows"]))
def test_any_text_is_a_positive_factor_or_unknown(unit, column):
    factor = unit_factor(unit, column)
    assert factor is None or factor > 0
