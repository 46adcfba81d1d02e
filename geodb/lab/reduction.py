"""Reducing bench readings: sieve masses, hydrometer readings and liquid-limit blow counts.

The methods are those of JIS A 1204 and JIS A 1205. Readings that cannot be reduced raise
`ValueError` with a message fit to show to the person who typed them.
"""

import math
from collections.abc import Sequence
from statistics import linear_regression

from geodb.catalog.constants import GRAVITY

#: Masses may add up to this much more than the specimen before they are called wrong.
_MASS_TOLERANCE = 1.01
_GLASS_EXPANSION_PER_C = 2.5e-5


def sieve_passing(
    size_mm: Sequence[float],
    retained_g: Sequence[float],
    total_mass_g: float | None = None,
) -> tuple[list[float], list[float]]:
    """Sizes, coarsest first, and the percent passing each, from the mass on each sieve.

    A size of 0 is the pan. ``total_mass_g`` is the dry mass before washing; without it the
    masses must include the pan, and their sum is the total.

    >>> sieve_passing([2, 0.425, 0.075], [10, 40, 30], total_mass_g=100)
    ([2, 0.425, 0.075], [90.0, 50.0, 20.0])
    """
    sieves = sorted(zip(size_mm, retained_g, strict=True), reverse=True)
    if not all(0 <= value < math.inf for sieve in sieves for value in sieve):
        raise ValueError("a sieve size or a retained mass is negative or not a number")
    if len({size for size, _ in sieves}) < len(sieves):
        raise ValueError("a sieve is listed twice; give one retained mass for each")
    recovered = math.fsum(retained_g)
    if total_mass_g is None and 0 not in size_mm:
        raise ValueError("give total_mass_g, or the mass in the pan as a row with size 0")
    total = recovered if total_mass_g is None else total_mass_g
    if not 0 < total < math.inf:
        raise ValueError("the total mass must be above 0")
    if recovered > total * _MASS_TOLERANCE:
        raise ValueError(
            f"the retained masses add up to {recovered:g} g, more than the total of {total:g} g; "
            "give the mass on each sieve, not the running sum"
        )
    sizes, passing, left = [], [], total
    for size, mass in sieves:
        left -= mass
        if size > 0:
            sizes.append(size)
            passing.append(round(max(100 * left / total, 0.0), 6))
    return sizes, passing


def hydrometer_point(
    elapsed_min: float,
    reading: float,
    temperature_c: float,
    effective_depth_mm: float,
    dry_mass_g: float,
    particle_density_g_cm3: float,
    *,
    meniscus_correction: float = 0.0,
    temperature_correction: float | None = None,
    calibration_c: float = 20.0,
    volume_cm3: float = 1000.0,
    subsample_passing_pct: float = 100.0,
) -> tuple[float, float]:
    """The size, mm, by Stokes's law, and the percent of the whole sample that is finer.

    ``reading`` is the density of the suspension, as 1.0215 or as its excess, 0.0215. Both
    corrections are on that scale and are added. ``temperature_correction`` should take in the
    dispersant too; without it, only the expansion of water and glass from ``calibration_c`` is
    allowed for. ``dry_mass_g`` is the soil in the cylinder, taken from the
    ``subsample_passing_pct`` of the sample that passed the separating sieve.

    >>> size, passing = hydrometer_point(60, 1.012, 20, 130, 50, 2.65)
    >>> round(size, 4), round(passing, 1)
    (0.0063, 38.4)
    """
    excess = reading - 1 if reading > 0.5 else reading
    for holds, fault in (
        (-0.01 <= excess <= 0.1, f"the reading {reading:g} is not a density such as 1.0215"),
        (0 < elapsed_min < 1e6, "the elapsed time must be above 0 minutes"),
        (0 < temperature_c <= 45, "the temperature must be from 0 to 45 °C"),
        (0 < calibration_c <= 45, "the calibration temperature must be from 0 to 45 °C"),
        (30 <= effective_depth_mm <= 400, "the effective depth must be from 30 to 400 mm"),
        (0 < dry_mass_g < 1e4 and 0 < volume_cm3 < 1e5, "the mass and volume must be above 0"),
        (1.05 <= particle_density_g_cm3 <= 6, "the particle density must be from 1.05 to 6 g/cm³"),
        (0 < subsample_passing_pct <= 100, "the subsample must be from 0 to 100% of the sample"),
        (
            abs(meniscus_correction) <= 0.01 and abs(temperature_correction or 0) <= 0.01,
            "a correction must be on the scale of the density, such as 0.0005",
        ),
    ):
        if not holds:
            raise ValueError(fault)

    water = _water_density_g_cm3(temperature_c)
    if temperature_correction is None:
        glass = _GLASS_EXPANSION_PER_C * (temperature_c - calibration_c)
        temperature_correction = _water_density_g_cm3(calibration_c) - water - glass
    buoyant = particle_density_g_cm3 - water
    velocity_m_s = effective_depth_mm / 1000 / (60 * elapsed_min)
    size_m = math.sqrt(
        18 * _water_viscosity_pa_s(temperature_c) * velocity_m_s / (GRAVITY * 1000 * buoyant)
    )
    excess += meniscus_correction + temperature_correction
    finer = volume_cm3 / dry_mass_g * particle_density_g_cm3 / buoyant * excess * water
    if not -0.05 <= finer <= 1.1:
        raise ValueError(
            f"the reading {reading:g} means that {finer:.0%} of the soil is in suspension; "
            "check the dry mass and the corrections"
        )
    return 1000 * size_m, min(max(finer, 0.0), 1.0) * subsample_passing_pct


def liquid_limit(blows: Sequence[float], water_content_pct: Sequence[float]) -> float:
    """The water content, %, at 25 blows on the flow curve, a straight line against log blows.

    A single point from 20 to 30 blows is scaled by (N/25)^0.121, the one-point method of
    ASTM D4318.

    >>> round(liquid_limit([10, 20, 40], [56, 52, 48]), 1)
    50.7
    """
    points = list(zip(blows, water_content_pct, strict=True))
    if not points or not all(1 <= n <= 200 and 0 < w < 1e4 for n, w in points):
        raise ValueError("each point needs from 1 to 200 blows and a water content above 0")
    if all(20 <= n <= 30 for n in blows) and (len(points) < 3 or len(set(blows)) == 1):
        return math.fsum(w * (n / 25) ** 0.121 for n, w in points) / len(points)
    if len(set(blows)) == 1:
        raise ValueError("one point gives a liquid limit only from 20 to 30 blows; add points")
    if min(blows) > 30 or max(blows) < 20:
        raise ValueError("the blow counts do not come near 25; add a point on the other side")
    slope, limit = linear_regression([math.log10(n / 25) for n in blows], water_content_pct)
    if slope >= 0 or limit <= 0:
        raise ValueError("the water content does not fall as the blows rise; check the readings")
    return limit


def _water_density_g_cm3(temperature_c: float) -> float:
    """Tanaka and others (2001)."""
    t = temperature_c
    return 0.99997495 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))


def _water_viscosity_pa_s(temperature_c: float) -> float:
    """Kestin, Sokolov and Wakeham (1978), from 1.002 mPa s at 20 °C."""
    cold = 20 - temperature_c
    series = 1.2378 - 1.303e-3 * cold + 3.06e-6 * cold**2 + 2.55e-8 * cold**3
    return 1.002e-3 * 10 ** (cold / (temperature_c + 96) * series)
