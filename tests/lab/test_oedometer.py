import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodb.catalog.laboratory import OEDOMETER_TEST
from geodb.lab.oedometer import construct, fit_rows

LOADS = [10 * 2**i for i in range(9)]


def steps(points):
    return [{"step": i, "pressure_kpa": p, "void_ratio": e} for i, (p, e) in enumerate(points, 1)]


def fit(points):
    return fit_rows([{"steps": steps(points)}])[0]


def bilinear(loads, cs=0.05, cc=0.6, corner=80):
    return [(p, 1.8 - (cs if p < corner else cc) * math.log10(p / corner)) for p in loads]


def test_the_construction_on_a_parabola_and_its_tangent():
    # e falls by 0.15 x² to x = 2, then straight at 0.6. The slope is 0.25 at x = 5/6, and a line
    # of slope 0.125 from there meets e = 2.6 - 0.6 x at x = 24/19.
    x = np.arange(0, 3.3, 0.02)
    result = fit(zip(10 * 10**x, np.where(x < 2, 2 - 0.15 * x**2, 2.6 - 0.6 * x), strict=True))
    assert result["cc"] == pytest.approx(0.6, rel=0.005)
    assert result["pc_kpa"] == pytest.approx(10 * 10 ** (24 / 19), rel=0.02)
    assert result["yield_void_ratio"] == pytest.approx(2 - 0.15 * (24 / 19) ** 2, abs=0.003)


def test_casagrande_and_pacheco_silva_on_two_lines():
    # The sharpest point is the corner. The Cc line is at the first void ratio 0.05/0.6 of three
    # doublings before it, where the curve is 0.05/0.6 of that fall above the corner.
    result = fit(bilinear(LOADS))
    assert result["pc_casagrande_kpa"] == pytest.approx(80, rel=0.03)
    fine = fit(bilinear([10 * 2 ** (i / 8) for i in range(65)]))
    assert fine["pc_silva_kpa"] == pytest.approx(80 / 8 ** ((0.05 / 0.6) ** 2), rel=1e-3)


def test_a_gentle_bend_takes_less_than_the_jis_construction():
    # A Fukui sheet, on which the laboratory found 279 kPa.
    ratios = (0.596, 0.592, 0.580, 0.566, 0.544, 0.505, 0.451, 0.390, 0.325)
    result = fit(zip([9.81 * 2**i for i in range(9)], ratios, strict=True))
    assert result["pc_jis_kpa"] > 1.4 * 279
    assert result["pc_kpa"] == pytest.approx(279, rel=0.2)


def test_a_stiff_clay_that_is_too_flat_for_jis_has_a_yield():
    result = fit(bilinear([25, 50, 100, 200, 400], cs=0.02, cc=0.1, corner=100))
    assert "pc_jis_kpa" not in result
    assert result["pc_kpa"] == pytest.approx(100, rel=0.05)
    assert "seating" in result["curve_note"]


def test_two_lines_on_log_f_give_their_slopes_and_crossing():
    result = fit((p, 3 * (p / 110) ** -(0.015 if p < 110 else 0.14) - 1) for p in LOADS)
    assert [result[name] for name in ("cc_star", "cs_star", "pc_star_kpa", "cc_star_r")] == (
        pytest.approx([0.14, 0.015, 110, 1])
    )


def test_the_flattening_end_and_the_still_start_are_left_out():
    slopes = [0, 0.02, 0.02, 0.15, 0.15, 0.15, 0.09, 0.07]
    f = 3.5 * 2.0 ** -np.cumsum([0, *slopes])
    result = fit(zip(LOADS, f - 1, strict=True))
    assert [result[name] for name in ("cc_star", "cs_star", "pc_star_kpa")] == (
        pytest.approx([0.15, 0.02, 80])
    )


def test_a_loop_gives_cs_and_cr_and_leaves_the_rest_alone():
    plain = bilinear(LOADS)
    top = plain[6][1]
    looped = fit([*plain[:7], (64, top + 0.07), (640, top - 0.01), *plain[7:]])
    assert (looped.pop("cs"), looped.pop("cr")) == pytest.approx((0.07, 0.08))
    assert looped == fit(plain) | {"has_reload_loop": True}


def test_a_real_test_with_a_reload_loop(shared):
    with (shared / "lab" / "oedometer-with-reload-loop.csv").open() as file:
        result = fit((float(p), float(e)) for p, _, e in list(csv.reader(file))[1:])
    assert result["cc"] == pytest.approx((0.512772 - 0.441809) / math.log10(2), rel=1e-4)
    assert result["cs"] == pytest.approx((0.586132 - 0.512772) / math.log10(32.016), rel=1e-4)
    assert 396 < result["pc_star_kpa"] < result["pc_kpa"] < 1585


def test_five_points_are_fitted_and_flagged():
    result = fit(bilinear([20, 40, 80, 160, 320]))
    assert result["cc"] == pytest.approx(0.6)
    assert result["pc_kpa"] == pytest.approx(80, rel=0.1)
    assert result["curve_note"] == "only 5 loading steps"


@pytest.mark.parametrize("points", [bilinear(LOADS, corner=1), bilinear(LOADS, corner=1e5)])
def test_a_straight_curve_has_no_yield(points):
    result = fit(points)
    assert not {"pc_kpa", "pc_star_kpa", "yield_void_ratio"} & set(result)
    assert all("no clear yield" in result[n] for n in ("pc_reason", "pc_star_reason", "curve_note"))


def test_rounded_void_ratios_are_noted_and_make_no_yield():
    result = fit([(15, 0.40), (30, 0.40), (60, 0.40), (120, 0.39)])
    assert "can move Cc by 100%" in result["curve_note"]
    assert "hardly bends" in result["pc_star_reason"]


def test_a_yield_that_only_one_construction_finds_is_noted():
    result = fit(bilinear(LOADS, cs=0.12, cc=0.16))
    assert "pc_kpa" in result
    assert "does not confirm" in result["curve_note"]


def test_swelling_under_the_first_loads_is_skipped():
    assert fit([(2, 1.7), (5, 1.8), *bilinear(LOADS)]) == fit(bilinear(LOADS))


@pytest.mark.parametrize(
    ("points", "reason"),
    [
        ([], "no steps"),
        (bilinear([100, 200]), "fewer than three"),
        ([(p, e - (p == 160)) for p, e in bilinear(LOADS)], "rises under the higher load of 320"),
        ([(p, 1.0) for p in LOADS], "does not compress"),
        ([(10, 30), (20, 29), (40, 3)], "not possible"),
    ],
)
def test_an_impossible_curve_gives_a_reason_and_no_number(points, reason):
    result = fit(points)
    assert reason in result["cc_reason"]
    assert not {"cc", "cc_star", "pc_kpa"} & set(result)


pressures = st.floats(0, 2e5) | st.sampled_from(LOADS)
void_ratios = st.floats(0.005, 40)


@given(st.lists(st.tuples(pressures, void_ratios | st.none()), max_size=12))
def test_any_steps_give_finite_values_or_reasons(points):
    ordered = sorted(point[1] or 1.0 for point in points)[::-1]
    for case in (points, zip(sorted(point[0] for point in points), ordered, strict=True)):
        result = fit(case)
        assert ("cc" in result) != ("cc_reason" in result)
        assert ("pc_kpa" in result) != ("pc_reason" in result)
        assert ("pc_star_kpa" in result) != ("pc_star_reason" in result)
        for name, value in result.items():
            kind = OEDOMETER_TEST.by_name[name].kind
            assert type(value) is {"number": float, "text": str, "flag": bool}[kind]
            assert kind != "number" or 0 <= abs(value) < 1e12


@given(st.floats(0.01, 50), st.permutations(steps(bilinear(LOADS))))
def test_pc_scales_with_the_pressures_whatever_the_order_of_the_rows(scale, rows):
    scaled = construct([row | {"pressure_kpa": row["pressure_kpa"] * scale} for row in rows])
    assert scaled.columns["pc_kpa"] == pytest.approx(scale * fit(bilinear(LOADS))["pc_kpa"])
