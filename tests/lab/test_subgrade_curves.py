import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodb.catalog import TABLES
from geodb.lab.cbr import bearing_ratio
from geodb.lab.compaction import find_optimum
from geodb.lab.fitting import fit
from geodb.lab.moisture import cbr_at, is_series, water_content_at
from geodb.lab.plate import reaction_modulus

KN_PER_KGF = 9.80665e-3
READINGS_MM = [0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10]


@given(st.floats(9, 19), st.floats(1.2, 2.2), st.permutations([6, 9.5, 12, 16, 19, 23]))
def test_the_peak_of_a_parabola_is_found_in_any_order(optimum, maximum, water):
    peak = find_optimum(water, [maximum - 0.002 * (w - optimum) ** 2 for w in water])
    assert peak["optimum_water_content_pct"] == pytest.approx(optimum)
    assert peak["max_dry_density_g_cm3"] == pytest.approx(maximum)


def test_a_repeated_point_does_not_throw_the_peak():
    peak = find_optimum([8, 11.95, 12.05, 16], [1.70, 1.79, 1.81, 1.70])
    assert peak["optimum_water_content_pct"] == pytest.approx(12)
    assert peak["max_dry_density_g_cm3"] == pytest.approx(1.80)


def test_a_peak_far_above_every_point_is_not_believed():
    # The parabola would top at 2.07 and 15.5% of water, which is denser than a soil without air.
    result = find_optimum([8, 12.5, 13.3, 19, 20], [1.72, 1.85, 1.95, 1.78, 1.73])
    assert list(result) == ["fit_reason"]
    assert "gap" in result["fit_reason"]


@pytest.mark.parametrize(
    ("density", "word"),
    [
        ([1.6, 1.7, 1.8], "wettest"),
        ([1.8, 1.7, 1.6], "driest"),
        ([1.7, 1.7, 1.7], "flat"),
        ([1.6, 1.7], "fewer"),
    ],
)
def test_a_curve_without_a_peak_gives_only_a_reason(density, word):
    result = find_optimum([8, 12, 16][: len(density)], density)
    assert list(result) == ["fit_reason"]
    assert word in result["fit_reason"]


def test_the_standard_loads_are_a_cbr_of_100():
    loads = [kgf * KN_PER_KGF for kgf in (1370, 2030, 2630, 3180, 3600)]  # table III-3-1
    result = bearing_ratio([2.5, 5, 7.5, 10, 12.5], loads)
    assert result["cbr_2_5mm_pct"] == result["cbr_5mm_pct"] == pytest.approx(100)
    assert result["origin_correction_mm"] == 0


@pytest.mark.parametrize(("kgf", "expected"), [((137, 162.4), 10), ((137, 243.6), 12)])
def test_the_ratio_at_5_mm_is_taken_only_when_greater(kgf, expected):
    result = bearing_ratio([2.5, 5], [load * KN_PER_KGF for load in kgf])
    assert result["cbr_pct"] == pytest.approx(expected)


def test_a_slack_start_moves_the_origin():
    # The straight part, 0.5 kN a millimetre, meets the axis at 1 mm.
    loads = [0, 0.02, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 1.8, 2.3, 2.6]
    result = bearing_ratio(READINGS_MM, loads)
    assert result["origin_correction_mm"] == pytest.approx(1)
    assert result["cbr_2_5mm_pct"] == pytest.approx(100 * 1.25 / (1370 * KN_PER_KGF))
    assert result["cbr_5mm_pct"] == pytest.approx(100 * 2.0 / (2030 * KN_PER_KGF))


@given(st.floats(0.3, 1), st.floats(0.05, 5))
def test_a_curve_that_starts_steepest_keeps_its_origin(power, scale):
    result = bearing_ratio(READINGS_MM, [scale * mm**power for mm in READINGS_MM])
    assert result["origin_correction_mm"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("mm", "kn"), [([1, 2], [1, 2]), ([10], [3]), ([2.5, 5], [0, 0]), ([2.5, 5], [300, 450])]
)
def test_an_unusable_cbr_curve_gives_only_a_reason(mm, kn):
    assert list(bearing_ratio(mm, kn)) == ["fit_reason"]


@pytest.mark.parametrize(
    "readings",
    [
        [(40, 0.5), (80, 1), (120, 1.5)],
        [(120, 1.5), (80, 1), (40, 0.5)],
        [(0, 3), (80, 4), (120, 4.5)],
        [(80, 0.9), (80, 1), (120, 1.4), (120, 1.5)],
        [(80, 1), (0, 0.6), (80, 1.3), (120, 1.5), (0, 1.1)],
    ],
    ids=["plain", "reversed", "gauge not zeroed", "creep", "reload"],
)
def test_k_is_read_at_1_25_mm_of_first_loading(readings):
    assert reaction_modulus(*zip(*readings, strict=True)) == {"k_mn_m3": pytest.approx(80)}


def test_k_is_not_extrapolated():
    assert list(reaction_modulus([100, 200], [0.4, 0.9])) == ["fit_reason"]


@pytest.mark.parametrize("name", ["compaction_test", "cbr_test", "plate_load_test"])
@given(data=st.data())
def test_any_storable_curve_gives_storable_results(name, data):
    table = TABLES[name]
    count = data.draw(st.integers(1, 9))
    row = {
        axis.name: data.draw(
            st.lists(
                st.floats(axis.low, axis.high) | st.floats(max(axis.low, 0), 4),
                min_size=count,
                max_size=count,
            )
        )
        for axis in table.fields
        if axis.kind == "numbers"
    }
    result, nothing = fit(name, [row, {}])
    assert result
    assert not nothing
    for column, value in result.items():
        field = table.by_name[column]
        assert field.is_fitted
        assert type(value) is str or (type(value) is float and field.low <= value <= field.high)


def test_water_content_is_not_extrapolated():
    assert water_content_at(1.5, [3, 1, 2], [20, 40, 30]) == 35
    assert water_content_at(0.9, [1, 2], [40, 30]) is None
    assert water_content_at(2.1, [1, 2], [40, 30]) is None


def test_of_a_drying_and_a_wetting_branch_the_wetter_is_read():
    assert water_content_at(1.5, [1, 2, 3, 2, 1], [40, 30, 20, 24, 33]) == 35


@pytest.mark.parametrize(
    ("water", "expected", "basis"),
    [(25, 8, "derived"), (30, 4, "derived"), (35, 2, "extrapolated"), (5, 9, "assumed")],
)
def test_cbr_follows_the_water_content(water, expected, basis):
    cbr, found = cbr_at(water, [10, 20, 30, 30], [9, 16, 2, 8])
    assert (cbr, found) == (pytest.approx(expected), basis)


def test_cbr_is_never_extrapolated_upwards():
    assert math.isclose(cbr_at(20, [5, 10], [10, 20])[0], 20)


def test_repeats_are_no_series():
    assert not is_series([44.2, 44.3, 44.6])
