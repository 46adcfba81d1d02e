import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from geodb.catalog.laboratory import GRADING
from geodb.lab.grading import PERCENTS, fit_rows, smooth_curve

SIEVES = [0.0013, 0.003, 0.006, 0.02, 0.05, 0.075, 0.106, 0.25, 0.425, 0.85, 2, 4.75, 19, 75]
SAND = {0.075: 4, 0.106: 8, 0.25: 30, 0.425: 60, 0.85: 85, 2: 100}
CLAY = {0.001: 29, 0.004: 40, 0.008: 55, 0.03: 80, 0.075: 95, 0.25: 100}


def row(points, **more):
    pairs = list(points.items() if isinstance(points, dict) else points)
    return {"size_mm": [p[0] for p in pairs], "passing_pct": [p[1] for p in pairs], **more}


def fit(points, **more):
    return fit_rows([row(points, **more)])[0]


@st.composite
def rising_curves(draw):
    sizes = sorted(draw(st.sets(st.sampled_from(SIEVES), min_size=2)))
    tenths = draw(st.lists(st.integers(0, 1000), min_size=len(sizes), max_size=len(sizes)))
    return dict(zip(sizes, sorted(t / 10 for t in tenths), strict=True))


any_curves = st.lists(
    st.tuples(st.floats(1e-7, 5000) | st.sampled_from(SIEVES), st.floats(0, 100)), max_size=12
)


@given(st.lists(rising_curves(), min_size=1, max_size=4))
def test_interpolation_is_scipys_monotone_cubic(curves):
    for points, result in zip(curves, fit_rows([row(c) for c in curves]), strict=True):
        cubic = PchipInterpolator(np.log10(list(points)), list(points.values()))
        for percent in PERCENTS:
            if result.get(f"d{percent}_basis") == "measured":
                assert cubic(math.log10(result[f"d{percent}_mm"])) == pytest.approx(
                    percent, abs=1e-4
                )
        if min(points) <= 0.063 <= max(points):
            assert result["finer_63um_pct"] == pytest.approx(cubic(math.log10(0.063)), abs=1e-5)
        if min(points.values()) <= 10 <= max(points.values()):
            assert result["d10_basis"] == "measured"


@given(st.lists(any_curves, max_size=4), st.randoms())
def test_any_curve_gives_values_that_its_table_accepts_whatever_its_company(curves, random):
    for points, result in zip(curves, fit_rows([row(c) for c in curves]), strict=True):
        random.shuffle(points)
        assert fit(points) == result
        assert ("d10_mm" in result) != ("d10_reason" in result)
        sizes = [result[name] for name in ("d10_mm", "d50_mm", "d60_mm") if name in result]
        assert sizes == sorted(sizes)
        for name, value in result.items():
            field = GRADING.by_name[name]
            assert type(value) is {"number": float, "text": str, "flag": bool}[field.kind]
            assert field.kind != "number" or field.low <= value <= field.high


def test_a_sieve_on_the_percent_is_the_d_value_and_fractions_are_differences():
    result = fit(SAND)
    assert (result["d30_mm"], result["d60_mm"]) == (0.25, 0.425)
    assert [result[f"{n}_pct"] for n in ("cobbles", "gravel", "sand", "fines")] == [0, 0, 96, 4]
    assert "clay_pct" not in result


def test_d10_and_d20_extend_the_line_above_the_last_reading():
    # The size halves for every 15%, from 0.004 mm at 40% (equation 3.3.1).
    result = fit(CLAY)
    assert result["d10_mm"] == pytest.approx(0.001)
    assert result["d20_mm"] == pytest.approx(0.004 / 2 ** (4 / 3))
    assert [result[f"d{p}_basis"] for p in (10, 20, 30)] == ["extrapolated"] * 2 + ["measured"]
    assert fit(CLAY | {0.001: 35})["d10_mm"] == result["d10_mm"]


def test_a_very_fine_clay_has_its_d50_below_the_last_reading():
    # The size halves for every 10%, from 0.001 mm at 60%.
    result = fit({0.001: 60, 0.004: 62, 0.008: 72, 0.075: 100})
    assert (result["d50_mm"], result["d50_basis"]) == (pytest.approx(0.0005), "extrapolated")


@pytest.mark.parametrize(
    ("points", "reason"),
    [
        ({0.075: 22, 0.25: 50, 2: 100}, "sieving only"),
        ({0.038: 15, 0.053: 18, 0.075: 22, 2: 100}, "sieving only"),
        ({0.002: 15, 0.075: 40, 2: 100}, "too few"),
        (CLAY | {0.008: 40}, "level"),
        (CLAY | {0.008: 41}, "below 0.00001"),
        ({0.075: 1, 2: 5}, "less than 10%"),
        ({2: 50}, "fewer than two"),
        ({size: 100 - passing for size, passing in SAND.items()}, "falls"),
    ],
)
def test_a_missing_d10_has_its_reason(points, reason):
    result = fit(points)
    assert reason in result["d10_reason"]
    assert "d10_mm" not in result


def test_marks_override_the_guess_from_the_sizes():
    assert "sieving only" in fit(CLAY, is_hydrometer=[False] * 6)["d10_reason"]


def test_fines_beyond_the_curve_are_known_only_once_it_reaches_zero():
    assert "fines_pct" not in fit({0.15: 3, 0.6: 50, 2: 100})
    assert fit({0.15: 0, 0.6: 50, 2: 100})["fines_pct"] == 0


def test_a_stray_reading_is_left_out_and_named():
    result = fit(SAND | {4.75: 0})
    assert result.pop("curve_note") == "left out where the curve falls: 4.75 mm"
    assert result == fit(SAND)


def test_small_falls_and_repeated_sizes_are_averaged():
    assert fit(SAND | {0.05: 6})["fines_pct"] == 5
    repeated = fit([*SAND.items(), (0.075, 5)])
    assert (repeated["fines_pct"], repeated["curve_note"]) == (
        4.5,
        "readings of one size were averaged",
    )


def test_arrays_damaged_in_sql_do_not_stop_the_fit():
    assert fit([*SAND.items(), (5, None)]) == fit(SAND)
    assert "d10_reason" in fit_rows([{"size_mm": [1, 2, 3], "passing_pct": [50]}])[0]


def test_a_bench_between_clay_and_sand_is_stepped():
    bench = {0.002: 20, 0.01: 30, 0.03: 35, 0.075: 36, 0.15: 38, 0.3: 52, 0.85: 95, 2: 100}
    assert fit(bench)["is_stepped"] is True
    assert fit(CLAY)["is_stepped"] is False


def test_a_jump_from_the_hydrometer_to_the_sieves_is_stepped():
    jump = {0.002: 30, 0.008: 45, 0.03: 62, 0.045: 66, 0.075: 94, 0.106: 97, 0.25: 100}
    assert fit(jump)["is_stepped"] is True
    uniform = {0.002: 2, 0.008: 3, 0.03: 12, 0.045: 25, 0.075: 60, 0.106: 82, 0.25: 100}
    assert fit(uniform)["is_stepped"] is False


def test_the_drawn_curve_passes_through_the_readings():
    size, passing = smooth_curve(row(SAND))
    assert np.interp(list(SAND), size, passing) == pytest.approx(list(SAND.values()))
