"""From CSV files to F_L and P_L by every method, against a calculation that shares no code."""

import random
from math import cos, exp, log, log10, radians, sin, sqrt

import numpy as np
import pytest
from pytest import approx

SCENARIOS = {
    "jra2017": {"kh": 0.7, "level": "2-II"},
    "jra2012": {"kh": 0.25},
    "jra1990": {"kh": 0.18},
    "aij2019": {"pga_g": 0.25, "magnitude": 7.2},
    "bi2014": {"pga_g": 0.3, "magnitude": 6.8},
}
ROD_FACTORS = {3: 0.75, 4: 0.8, 6: 0.85, 10: 0.95}
#: Water depth and inclination. Each hole has a stratum, an SPT and a sample for each metre.
HOLES = {"land": (2, 0), "harbour": (-6, 0), "raking": (3, 30)}


def metres(hole):
    """Top, unit weight, N, fines and D50, from clean to silty and from fine sand to gravel."""
    draw = random.Random(hole)
    return [
        (
            top,
            draw.randint(16, 21),
            draw.randint(0, 30),
            draw.randint(0, 35),
            2 ** draw.randint(-3, 3),
        )
        for top in range(19)
    ]


def jra_strength(method, n, fines, d50, effective):
    if method == "jra1990":
        size_term = 0.225 * log10(0.35 / d50) if d50 <= 0.6 else -0.05
        return max(0, 0.0882 * sqrt(n / (effective / 98.0665 + 0.7)) + size_term)
    n1 = 170 * n / (effective + 70)
    if d50 >= 2:
        na = (1 - 0.36 * log10(d50 / 2)) * n1
    elif method == "jra2017":
        na = max(1, (fines + 20) / 30) * (n1 + 2.47) - 2.47
    else:
        na = max(1, (fines + 40) / 50) * n1 + max(0, (fines - 10) / 18)
    if na >= 14:
        strength = 0.0882 * sqrt(na / 1.7) + 1.6e-6 * (na - 14) ** 4.5
    else:
        strength = 0.0882 * sqrt((0.85 * na + 2.1 if method == "jra2017" else na) / 1.7)
    if method == "jra2012" or strength <= 0.1:
        return strength
    return strength * (3.3 * strength + 0.67 if strength <= 0.4 else 2)


def boulanger_idriss(n, fines, z, total, effective, pga_g, magnitude):
    increment = exp(1.63 + 9.7 / (fines + 0.01) - (15.7 / (fines + 0.01)) ** 2)
    m = n
    for _ in range(50):
        m = n * min(1.7, (101.325 / effective) ** (0.784 - 0.0768 * sqrt(min(m, 46)))) + increment
    crr = exp(m / 14.1 + (m / 126) ** 2 - (m / 23.6) ** 3 + (m / 25.4) ** 4 - 2.8)
    msf = 1 + (min(2.2, 1.09 + (m / 31.5) ** 2) - 1) * (8.64 * exp(-magnitude / 4) - 1.325)
    c_sigma = min(0.3, 1 / (18.9 - 2.55 * sqrt(min(m, 37))))
    k_sigma = min(1.1, 1 - c_sigma * log(effective / 101.325))
    alpha, beta = -1.012 - 1.126 * sin(z / 11.73 + 5.133), 0.106 + 0.118 * sin(z / 11.28 + 5.142)
    csr = 0.65 * pga_g * total / effective * exp(alpha + beta * magnitude)
    return (2 if m > 37.5 else crr) * msf * k_sigma / csr


def safety(method, n, fines, d50, z, total, effective):
    shaking, load = SCENARIOS[method], (1 - 0.015 * z) * total / effective
    if method == "bi2014":
        return boulanger_idriss(n, fines, z, total, effective, **shaking)
    if method == "aij2019":
        na = n * sqrt(100 / effective) + np.interp(fines, [5, 10, 20, 50], [0, 6, 8, 11])
        strength = 0.2565 * (0.16 * sqrt(na) + (16 * sqrt(na) / 80.7) ** 14)
        return strength / (0.1 * (shaking["magnitude"] - 1) * shaking["pga_g"] * load)
    if method == "jra1990" and d50 > 2:
        return None
    return jra_strength(method, n, fines, d50, effective) / (shaking["kh"] * load)


@pytest.fixture(scope="module")
def loaded(new_database, tmp_path_factory):
    tables = {
        "holes": ["borehole,lon,lat,water_depth_m,inclination_deg"],
        "strata": ["borehole,top_m,base_m,soil_name,unit_weight_kn_m3"],
        "spt": ["borehole,top_m,n_value,fines_pct,d50_mm"],
    }
    for hole, (water, inclination) in HOLES.items():
        tables["holes"].append(f"{hole},135,35,{water},{inclination}")
        for top, weight, n, fines, d50 in metres(hole):
            tables["strata"].append(f"{hole},{top},{top + 1},sand,{weight}")
            tables["spt"].append(f"{hole},{top + 0.35},{n},{fines},{d50}")
    folder = tmp_path_factory.mktemp("tables")
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
    with new_database() as database:
        database.load(folder, project="P")
        for method, shaking in SCENARIOS.items():
            database.add_scenario(method, method=method, **shaking)
        yield database


@pytest.mark.parametrize("hole", HOLES)
@pytest.mark.parametrize("method", SCENARIOS)
def test_fl_and_pl(loaded, hole, method):
    water, vertical = max(HOLES[hole][0], 0), cos(radians(HOLES[hole][1]))
    factors, index, above = [], 0, 0
    for top, weight, n, fines, d50 in metres(hole):
        z, total = (top + 0.5) * vertical, (above + weight / 2) * vertical
        effective = total - 9.81 * (z - water * vertical)
        if method == "bi2014":  # The rods reach 1.5 m above the ground.
            n *= next((c for m, c in ROD_FACTORS.items() if top + 2 < m), 1)
        factor = safety(method, n, fines, d50, z, total, effective) if top >= water else None
        factors.append(factor)
        index += 0 if factor is None else max(0, 1 - factor) * (10 - 0.5 * z) * vertical
        above += weight

    def read(query):
        return loaded.rows(query.format("borehole = %s AND scenario = %s"), [hole, method])

    rows = read("SELECT fl FROM liquefaction_profile WHERE {} ORDER BY depth_m")
    assert [row["fl"] for row in rows] == [f and approx(f, rel=1e-5) for f in factors]
    assert read("SELECT pl FROM liquefaction_summary WHERE {}") == [{"pl": approx(index, rel=1e-5)}]
