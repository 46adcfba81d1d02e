"""The five methods as functions. Expected values were computed apart from the SQL."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from geodb.catalog.scenario import METHODS
from validation import liquefaction


@pytest.mark.parametrize("check", liquefaction.CHECKS, ids=lambda check: check.label)
def test_check_values_from_a_whole_borehole(db, check):
    assert liquefaction.checked_value(db, check) == approx(check.expected, abs=check.tolerance)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("jra_kh('1', 'A1', 'II')", 0.15),
        ("jra_kh('2-I', 'B1', 'I')", 0.6),
        ("jra_kh('2-I', 'C', 'III')", 0.32),
        ("jra_kh('2-II', 'B2', 'II')", 0.595),
        ("jra_kh('3', 'A1', 'I')", None),
        ("jra2017_na(10, 5)", 10),
        ("jra2017_na(10, 64)", 4 * 12.47 - 2.47),
        ("jra2017_na(10, 64, 20)", 6.4),
        ("jra2012_na(10, 82)", 31 + 4),
        ("jra2017_rl(0)", 0.09803),
        ("jra2012_rl(6.8)", 0.1764),
        ("jra2012_rl(30)", 0.37051 + 0.41943),
        ("jra_cw(0.05, '2-II')", 1),
        ("jra_cw(0.5, '2-II')", 2),
        ("jra_cw(0.5, '2-I')", 1),
        ("jra1990_r2(0.03)", 0.19),
        ("jra1990_r2(1)", -0.05),
        ("jra1990_r2(3)", None),
        ("jra1990_r3(90)", 0.2),
        ("aij_fines_increment(7.5)", 3),
        ("aij_fines_increment(80)", 11),
        ("bi2014_fines_increment(0)", 0),
        ("bi2014_fines_increment(35)", 5.507),
        ("bi2014_cn(10, 101.325, 20)", 1),
        ("bi2014_cn(10, 5, 20)", 1.7),
        ("bi2014_crr(38)", 2),
        ("pl_weight(-3, 30)", 100),
        ("pl_weight(10, 20)", 25),
    ],
)
def test_branches(value, call, expected):
    assert value(f"SELECT {call}") == (expected and approx(expected, rel=2e-4))


def test_classes_at_their_limits(value):
    classes = value(
        "SELECT array_agg(pl_class(pl)) FROM unnest('{0,0.1,5,5.1,15,16}'::float8[]) pl"
    )
    assert classes == ["very low", "low", "low", "high", "high", "very high"]
    assert value("SELECT array[jra_ground_class(0.2), jra_ground_class(0.6)]") == ["II", "III"]


def between(low, high):
    return st.floats(low, high, allow_subnormal=False)


FL = "SELECT fl FROM liquefaction_steps(%s, %s, %s, %s, %s, %s, %s, %s, '2-II', %s, %s)"


@pytest.mark.parametrize("method", METHODS)
@given(
    soil=st.tuples(between(0, 50), between(0, 100), between(0.02, 2)),
    stress=st.tuples(between(0, 20), between(1e-3, 800)),
    shaking=between(0.001, 1.5),
    magnitude=between(4, 9.5),
)
def test_fl_exists_and_halves_when_the_shaking_doubles(
    value, method, soil, stress, shaking, magnitude
):
    depth, effective = stress
    ground = (method, depth, effective + 9.81 * depth, effective, *soil)
    weak = value(FL, *ground, shaking, shaking, magnitude)
    assert weak >= 0
    assert value(FL, *ground, 2 * shaking, 2 * shaking, magnitude) == approx(weak / 2)


def test_another_programs_jra_results(db, shared):
    rows = liquefaction.wgeo_comparison(db, shared)
    assert len(rows) == 20
    assert rows.fl.to_list() == approx(rows.their_fl.to_list(), rel=1e-6)
    assert rows.pl_part.to_list() == approx(rows.their_pl_part.to_list(), abs=1e-6)


def test_case_histories(ground_database, shared):
    cases = liquefaction.case_histories(ground_database, shared)
    assert len(cases) >= 207
    assert ((cases.fl <= 1) == cases.is_liquefied).mean() == approx(0.83, abs=0.015)
