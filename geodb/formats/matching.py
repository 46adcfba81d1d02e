"""Comparing the names and positions by which files refer to the same thing."""

import math
import unicodedata
from functools import lru_cache

from geodb.catalog import Row

_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
_METRES_PER_DEGREE = 111_195


@lru_cache(maxsize=65_536)
def fold(name: str) -> str:
    """A name without the differences of case, spacing and character width.

    >>> fold("ＢＨ 1") == fold("bh1")
    True
    """
    return "".join(unicodedata.normalize("NFKC", name).casefold().translate(_DASHES).split())


def distance_m(first: Row, second: Row) -> float | None:
    """The distance between two nearby positions, or None when either is missing."""
    if "lon" not in first or "lon" not in second:
        return None
    east = (first["lon"] - second["lon"]) * math.cos(math.radians(first["lat"]))
    return _METRES_PER_DEGREE * math.hypot(east, first["lat"] - second["lat"])
