"""How far a point is from land, roughly, and without the cost of opening the coastline."""

import functools
import math
import zlib
from pathlib import Path

FILE = Path(__file__).with_name("ocean.bin")


def cells_from_land(lon: float, lat: float) -> int:
    """Cells of one degree between a point and the nearest with land: 0 in one, and at most 3.

    >>> cells_from_land(-0.12, 51.5), cells_from_land(51.5, -0.12)
    (0, 3)
    """
    return _cells()[min(math.floor(lat) + 90, 179) * 360 + (math.floor(lon) + 180) % 360]


@functools.cache
def _cells() -> bytes:
    return zlib.decompress(FILE.read_bytes())
