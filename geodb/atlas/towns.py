"""Names of towns from GeoNames (CC BY 4.0), so that a map with no tiles still says where it is."""

import functools
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from geodb.atlas import Bounds

FILE = Path(__file__).with_name("towns.csv.xz")


class Town(NamedTuple):
    name: str
    lon: float
    lat: float


def towns_within(bounds: Bounds, lang: str, most: int) -> list[Town]:
    """The largest towns of over 15,000 people in a box, largest first."""
    west, south, east, north = bounds
    towns = _gazetteer()
    towns = towns.assign(lon=(towns["lon"] - west) % 360 + west)
    inside = towns[(towns["lon"] <= east) & towns["lat"].between(south, north)].head(most)
    names = inside.get(f"name_{lang}", inside["name"])
    return [
        Town(*town) for town in zip(names, inside["lon"], inside["lat"], strict=True) if town[0]
    ]


@functools.cache
def _gazetteer() -> pd.DataFrame:
    return pd.read_csv(FILE, keep_default_na=False)
