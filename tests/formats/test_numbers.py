"""Numbers and dates as people type them."""

import contextlib
import math
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodb.formats import Batch
from geodb.formats.numbers import (
    DateError,
    detect_date_order,
    detect_decimal,
    parse_date,
    parse_number,
    read_number,
)

MARKS = st.sampled_from([None, ".", ","])
ANY_TEXT = st.text() | st.text("0123456789.,-+eEx×*^#<> ⁻³１")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" 1.5 ", 1.5),
        ("１２．５", 12.5),
        ("−0.3", -0.3),
        ("2,5", 2.5),
        ("0,075", 0.075),
        ("1,234,567.5", 1234567.5),
        ("1.234,5", 1234.5),
        ("1.1E-010", 1.1e-10),
        ("1.33x10-6", 1.33e-6),
        ("1.03*10E-7", 1.03e-7),
        ("2.5×10⁻³", 0.0025),
        ("10³", 1000),
        ("1,5E-03", 0.0015),
    ],
)
def test_numbers(text, value):
    assert parse_number(text) == (value, "exact")


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        ("blank", ["", " ", "-", "N/A", "nan", "―"]),
        ("non_plastic", ["NP", "N/P", "n.p.", "non plastic", "ＮＰ"]),
        ("censored", ["<0.001", "> 50", "≦5", "50以上"]),
        ("ambiguous", ["1,600"]),
        ("unreadable", ["10-15", "1.20-1.65", "1_000", "inf", "1e999", "1.2.3", "swelled", "#"]),
    ],
)
def test_what_is_no_number_has_no_value(kind, texts):
    assert {parse_number(text) for text in texts} == {(None, kind)}


def test_the_files_decimal_mark_settles_a_separator():
    assert [parse_number("1,600", mark).value for mark in ".,"] == [1600, 1.6]
    assert parse_number("1.600", ",").kind == parse_number("2,5", ".").kind == "ambiguous"
    assert detect_decimal(["1,600", "7"]) is detect_decimal(["1,5", "1.5"]) is None


@given(ANY_TEXT, MARKS)
def test_any_text_gives_a_finite_number_a_blank_or_a_finding(text, mark):
    batch = Batch("table")
    value = read_number(batch, text, "top_m", "line 1", decimal=mark)
    if value is None:
        assert batch.findings or parse_number(text, mark).kind == "blank"
    else:
        assert math.isfinite(value)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_number_reads_back_with_either_decimal_mark(value):
    assert parse_number(repr(value), ".").value == value
    assert parse_number(repr(value).replace(".", ","), ",").value == value


@pytest.mark.parametrize(
    "text",
    [
        "1998-04-23T10:30",
        "1998/4/23",
        "19980423",
        "23/04/1998",
        "4/23/1998",
        "23-Apr-1998",
        "H10.4.23",
    ],
)
def test_dates(text):
    assert parse_date(text) == date(1998, 4, 23)


@pytest.mark.parametrize("text", ["03/04/1998", "23/04/98", "1998-02-30", "25/10/2201", "soon"])
def test_a_doubtful_date_is_not_guessed(text):
    with pytest.raises(DateError):
        parse_date(text)


def test_other_dates_settle_the_order():
    assert parse_date("03/04/1998", detect_date_order(["04/23/1998"])) == date(1998, 3, 4)
    assert detect_date_order(["04/23/1998", "23/04/1998"]) is parse_date("0000-00-00") is None


@given(st.text() | st.text("0123456789-/. :年月日平成元apr²"))
def test_any_text_is_a_date_a_blank_or_a_date_error(text):
    with contextlib.suppress(DateError):
        assert isinstance(parse_date(text), date | None)
