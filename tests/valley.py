"""An invented valley whose ground is known everywhere, for testing regional models.

West of `MIDDLE` is a low plain of loose sand over soft clay over gravel. East of it is a terrace
of dense gravel on rock. The water level is noise, which no model can foretell.
"""

import numpy as np
import pandas as pd

WEST, MIDDLE, EAST, SOUTH, NORTH = 136.80, 136.82, 136.84, 35.25, 35.28
#: Top, base, soil and N.
PLAIN = ((0, 6, "sand", 4), (6, 14, "clay", 2), (14, 21, "gravel", 50))
TERRACE = ((0, 5, "gravel", 35), (5, 10, "sandstone", 50))


def level_m(lon):
    return np.where(lon < MIDDLE, 3.0, 25.0)


def write_valley(folder, count=80, seed=0, shift=(0, 0), **columns):
    """Write the CSV files of some holes; ``columns`` are added to, or replace, the holes' own."""
    random = np.random.default_rng(seed)
    lon, lat = random.uniform(WEST, EAST, count), random.uniform(SOUTH, NORTH, count)
    names = [f"V{seed}-{number}" for number in range(count)]
    holes = {"borehole": names, "lon": lon + shift[0], "lat": lat + shift[1]}
    holes |= {"elevation_m": level_m(lon), "water_depth_m": random.uniform(0.5, 2, count).round(2)}
    layers = [
        (name, *layer)
        for name, east in zip(names, lon, strict=True)
        for layer in (PLAIN if east < MIDDLE else TERRACE)
    ]
    tests = [
        (name, metre + 0.15, n if n == 50 else n + random.integers(-1, 2))
        for name, top, base, _, n in layers
        for metre in range(max(top, 1), base)
    ]
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in {
        "holes": pd.DataFrame(holes | columns),
        "strata": pd.DataFrame(layers, columns=["borehole", "top_m", "base_m", "soil_name", 0]),
        "spt": pd.DataFrame(tests, columns=["borehole", "top_m", "n_value"]),
    }.items():
        table.drop(columns=0, errors="ignore").to_csv(folder / f"{name}.csv", index=False)
    return folder
