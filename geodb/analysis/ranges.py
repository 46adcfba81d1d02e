"""Reading a range of depths or levels, or a load, the same way for every command."""

import math
from collections.abc import Sequence
from numbers import Real

from geodb.errors import UsageError

#: ``"5:20"`` or ``(5, 20)``. An end that is blank or None is open.
GivenRange = str | Sequence[float | None]


def depth_range(given: GivenRange) -> tuple[float, float]:
    """Top and base, in metres below the top of the hole. An open base is infinite.

    >>> depth_range("5:"), depth_range((None, 20)), depth_range("10:0")
    ((5.0, inf), (0.0, 20.0), (0.0, 10.0))
    """
    top, base = _ends(given, 0.0, "write the depth as TOP:BASE in metres, such as 0:10 or 5:")
    if top < 0:
        raise UsageError("depth is in metres below the top of the hole, so it cannot be negative.")
    return top, base


def elevation_range(given: GivenRange) -> tuple[float, float]:
    """The lower and the upper level, in metres. An open end is infinite.

    >>> elevation_range("-5:-15"), elevation_range(":0")
    ((-15.0, -5.0), (-inf, 0.0))
    """
    return _ends(given, -math.inf, "write the elevation as LOW:HIGH in metres, such as -15:-5")


def _ends(given: GivenRange, lowest: float, cure: str) -> tuple[float, float]:
    try:
        first, second = given.split(":") if isinstance(given, str) else given
        low, high = sorted([_end(first, lowest), _end(second, math.inf)])
    except (TypeError, ValueError):
        low = high = math.nan
    if not low < high or (math.isinf(low) and math.isinf(high)):
        raise UsageError(f"cannot read the range {given!r}: {cure}")
    return low, high


def _end(end: str | float | None, when_open: float) -> float:
    return when_open if end is None or not str(end).strip() else float(str(end))


def checked_load(load_kpa: object) -> float:
    """A load on the ground, or the reason why it is none."""
    if (
        isinstance(load_kpa, bool)
        or not isinstance(load_kpa, Real)
        or not 0 < float(load_kpa) <= 1e5
    ):
        raise UsageError(
            f"the load must be over 0 and at most 100,000 kPa, not {load_kpa!r}. "
            "A metre of fill weighs about 20 kPa."
        )
    return float(load_kpa)
