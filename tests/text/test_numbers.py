from bisect import bisect_left

from hypothesis import given
from hypothesis import strategies as st

from geodb.text import classed, figures


@given(st.floats(-1e9, 1e9, allow_subnormal=False), st.integers(1, 6))
def test_figures_read_back_as_the_rounded_number(value, count):
    text = figures(value, count)
    assert "e" not in text
    assert float(text.replace("−", "-")) == float(f"{value:.{count}g}")


@given(st.sampled_from((0, 5, 15)), st.floats(-0.2, 0.2))
def test_a_rounded_value_stays_in_its_class(limit, offset):
    value, limits = abs(limit + offset), (0, 5, 15)
    shown = float(classed(value, limits))
    assert abs(shown - value) <= 0.1 + 1e-9
    assert bisect_left(limits, shown) == bisect_left(limits, value)
