"""Where a set of holes lies: its middle, its strays, and a flat plane to measure on."""

import math

import numpy as np
import pyproj
from numpy.typing import NDArray

from geodb.atlas import Bounds
from geodb.atlas.japan import is_in_japan as is_in_japan
from geodb.catalog.constants import METRES_PER_DEGREE

Floats = NDArray[np.float64]

_ELLIPSOID = pyproj.Geod(ellps="WGS84")


def unwrapped(lon: Floats) -> Floats:
    """Longitudes that do not jump in a group astride the 180th meridian."""
    eastward = lon % 360
    return eastward if len(lon) and np.ptp(eastward) < min(np.ptp(lon) - 1, 90) else lon


def bearings(lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    """Azimuth in degrees and distance in metres of each point from the median point."""
    middle = np.full(len(lon), np.median(lon)), np.full(len(lat), np.median(lat))
    azimuth, _, distance = _ELLIPSOID.inv(*middle, lon, lat)
    return azimuth % 360, distance


def strays(lon: Floats, lat: Floats) -> NDArray[np.bool_]:
    """The few points so far from the rest that framing them would shrink the map to a blot.

    They are at most a twentieth of the points (or one), and over three times as far from the
    middle as any other, and over 5 km.
    """
    if len(lon) < 4:
        return np.zeros(len(lon), bool)
    _, distance = bearings(lon, lat)
    core = np.sort(distance)[-1 - max(1, len(lon) // 20)]
    return np.asarray(distance > max(3 * core, 5000))


def bounds_of(lon: Floats, lat: Floats) -> Bounds:
    """West, south, east and north."""
    return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())


def size_m(bounds: Bounds) -> tuple[float, float]:
    """Rough width and height of a box of degrees."""
    west, south, east, north = bounds
    shrink = math.cos(math.radians((south + north) / 2))
    return (east - west) * shrink * METRES_PER_DEGREE, (north - south) * METRES_PER_DEGREE


def at_least(bounds: Bounds, side_m: float) -> Bounds:
    """A box widened about its middle until each side is ``side_m`` long."""
    west, south, east, north = bounds
    shrink = max(math.cos(math.radians((south + north) / 2)), 0.05)
    more_x = max(side_m / METRES_PER_DEGREE / shrink - (east - west), 0) / 2
    more_y = max(side_m / METRES_PER_DEGREE - (north - south), 0) / 2
    return west - more_x, max(south - more_y, -90), east + more_x, min(north + more_y, 90)


class Plane:
    """Metres east and north on an equal-area projection centred on some points."""

    def __init__(self, lon: Floats, lat: Floats) -> None:
        self._lon = round(float(np.median(lon)), 1)
        self._projection = pyproj.Proj(
            proj="laea", lon_0=self._lon, lat_0=round(float(np.median(lat)), 1), ellps="WGS84"
        )

    def metres(self, lon: Floats, lat: Floats) -> Floats:
        """An array of x and y."""
        return np.column_stack(self._projection(lon, lat))

    def degrees(self, xy: Floats) -> Floats:
        """An array of longitude and latitude."""
        lon, lat = self._projection(xy[:, 0], xy[:, 1], inverse=True)
        return np.column_stack([(lon - self._lon + 180) % 360 - 180 + self._lon, lat])
