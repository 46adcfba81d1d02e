"""An SPT result in one cell."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodb.formats.spt import detect_unit, parse_spt


@pytest.mark.parametrize(
    ("text", "unit", "blows", "penetration_mm", "is_refusal"),
    [
        ("50/12", "cm", 50, 120, True),
        ("５０／１２", "cm", 50, 120, True),
        ("2/45", "cm", 2, 450, None),
        ("12/30", "cm", 12, 300, None),
        ('50/3"', "cm", 50, 76.2, True),
        ("50/40mm", "cm", 50, 40, True),
        ("50/0.25", "mm", 50, 250, True),
        ("46/200mm - Abandoned", "mm", 46, 200, True),
        ("N=18 (2,3/4,4,5,5)", "mm", 18, 300, None),
        ("50 (9,10/21,15,14 for 60mm)", "mm", 50, 210, True),
        ("(25 for 0mm)", "mm", 25, 0, True),
        ("75*/120", "mm", 75, 120, True),
        ("(45, 5 / 10mm, 100 / 70mm) 100 bls / 70mm", "mm", 100, 70, True),
        ("モンケン自沈", "cm", 0, None, None),
        ('WOR/18"', "cm", 0, 457.2, None),
        ("WOH", "cm", 0, None, None),
        (">50", "cm", None, None, True),
    ],
)
def test_results(text, unit, blows, penetration_mm, is_refusal):
    drive = parse_spt(text, unit)
    assert (drive.blows, drive.penetration_mm, drive.is_refusal) == (
        blows,
        penetration_mm,
        is_refusal,
    )


@pytest.mark.parametrize("text", [">50", "50+", "50以上", "N≥50"])
def test_a_lower_bound_is_kept_as_a_refusals_stated_n(text):
    assert parse_spt(text).values() == {"reported_n_value": 50, "is_refusal": True}
    assert parse_spt("refusal").values() == {"is_refusal": True}


def test_a_stated_n_is_no_blow_count():
    assert parse_spt("N = 12").values() == {"reported_n_value": 12}


@pytest.mark.parametrize("text", ["", "hard", "-3", "1/2/2020", "25,50/3"])
def test_what_is_no_result(text):
    assert parse_spt(text) is None


def test_a_refusal_beyond_30_proves_millimetres():
    assert (detect_unit(["50/12", "2/45"]), detect_unit(["50/12", "50/215"])) == ("cm", "mm")


@given(st.text() | st.lists(st.sampled_from([*"0529/,()-*²", " for ", "mm", "N="])).map("".join))
def test_any_text_is_a_result_or_none(text):
    drive = parse_spt(text, "mm")
    assert drive is None or min(drive.values().values()) >= 0
