"""Comparing the positions by which files refer to the same thing."""

import math

from geodb.catalog import Row
from geodb.catalog.constants import METRES_PER_DEGREE


def distance_m(first: Row, second: Row) -> float | None:
    """The distance between two nearby positions, or None when either is missing."""
    if "lon" not in first or "lon" not in second:
        return None
    east = (first["lon"] - second["lon"]) * math.cos(math.radians(first["lat"]))
    return METRES_PER_DEGREE * math.hypot(east, first["lat"] - second["lat"])
