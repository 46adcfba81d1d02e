"""Numbers as plain text for legends, tables and sentences, with a true minus and never −0."""

import math
from collections.abc import Collection
from datetime import date
from decimal import Decimal

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MISSING = "–"


def known_date(value: date, precision: str | None) -> str:
    """As much of a date as is known. One that was since edited to another day is whole.

    >>> known_date(date(1978, 3, 1), "month"), known_date(date(1978, 3, 9), "month")
    ('1978-03', '1978-03-09')
    """
    unknown = {"month": "-01", "year": "-01-01"}.get(precision or "", "")
    return value.isoformat().removesuffix(unknown)


def fixed(value: float | None, digits: int = 2) -> str:
    """A number to so many decimals, or a dash for none.

    >>> fixed(-1.234), fixed(-0.001), fixed(None)
    ('−1.23', '0.00', '–')
    """
    if value is None or math.isnan(value):
        return _MISSING
    return f"{value:z.{digits}f}".replace("-", "−")


def figures(value: float | None, count: int = 3, *, small: float = 0, commas: bool = False) -> str:
    """A number to so many significant figures. Only one under ``small`` takes a power of ten.

    >>> figures(1234.5), figures(1234.5, commas=True), figures(2.444e-4, small=0.01)
    ('1230', '1,230', '2.44×10⁻⁴')
    """
    if value is None or math.isnan(value):
        return _MISSING
    if 0 < abs(value) < small:
        return scientific(value, count)
    return format(Decimal(f"{value:z.{count}g}"), ",f" if commas else "f").replace("-", "−")


def to_figures(value: float, count: int) -> float:
    """A number rounded to so many significant figures, and still a number.

    >>> to_figures(1234.5, 2), to_figures(3 * 0.1, 12)
    (1200.0, 0.3)
    """
    return float(f"{value:.{count}g}")


def scientific(value: float, count: int = 3) -> str:
    """A number as a power of ten, to at most so many figures.

    >>> scientific(0.001), scientific(-25_000)
    ('10⁻³', '−2.5×10⁴')
    """
    factor, exponent = f"{value:.{count - 1}e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if float(factor) == 1 else f"{figures(float(factor), count)}×{power}"


def classed(value: float, limits: Collection[float], digits: int = 1) -> str:
    """Like `fixed`, but a value just over the top of a class is rounded up, to stay in its own.

    >>> classed(5.026, (0, 5, 15)), classed(5, (0, 5, 15)), classed(4.98, (0, 5, 15))
    ('5.1', '5.0', '5.0')
    """
    near = round(value, digits)
    return fixed(near + 10**-digits if near in limits and value > near else value, digits)


def length(metres: float) -> str:
    """A distance to three figures, in m or km."""
    return f"{figures(metres / 1000)} km" if metres >= 1000 else f"{figures(metres)} m"


def position(lon: float, lat: float, digits: int = 5) -> str:
    """Latitude and longitude, by default to about a metre."""
    north = f"{abs(lat):.{digits}f}°{'S' if lat < 0 else 'N'}"
    return f"{north} {abs(lon):.{digits}f}°{'W' if lon < 0 else 'E'}"
