"""The optimum water content and maximum dry density of a compaction curve."""

from collections.abc import Sequence

import numpy as np

from geodb.catalog import Row

#: Points closer than this in water content, %, are repeats: their scatter would steer the curve.
_REPEAT_PCT = 0.5
#: A peak further than this above every point, g/cm³, comes from uneven spacing and not the soil.
_GREATEST_RISE_G_CM3 = 0.05


def fit_rows(rows: Sequence[Row]) -> list[Row]:
    """Fit each curve. A row without one gets nothing, and one without a peak gets a reason."""
    return [
        find_optimum(row["water_content_pct"], row["dry_density_g_cm3"])
        if "water_content_pct" in row and "dry_density_g_cm3" in row
        else {}
        for row in rows
    ]


def find_optimum(water_content_pct: Sequence[float], dry_density_g_cm3: Sequence[float]) -> Row:
    """The top of the parabola through the densest point and its two neighbours.

    A curve that is densest at its driest or wettest point has no measured peak.

    >>> peak = find_optimum([8, 10, 14, 16], [1.64, 1.76, 1.76, 1.64])
    >>> round(peak["optimum_water_content_pct"], 3), round(peak["max_dry_density_g_cm3"], 3)
    (12.0, 1.8)
    """
    water, density = _merge_repeats(water_content_pct, dry_density_g_cm3)
    if len(water) < 3:
        return {"fit_reason": "the curve has fewer than three water contents"}
    top = 1 + int(np.argmax(density[1:-1]))
    if density[-1] > density[top]:
        return {"fit_reason": "the curve has no peak: it is densest at its wettest point"}
    if density[0] > density[top]:
        return {"fit_reason": "the curve has no peak: it is densest at its driest point"}
    near = slice(top - 1, top + 2)
    bend, slope, _ = np.polyfit(water[near] - water[top], density[near] - density[top], 2)
    if bend > -1e-12:
        return {"fit_reason": "the curve has no peak: it is flat"}
    shift = -slope / (2 * bend)
    rise = slope * shift / 2
    if rise > _GREATEST_RISE_G_CM3:
        return {"fit_reason": "the peak lies in a gap between the points: test another there"}
    return {
        "optimum_water_content_pct": float(water[top] + shift),
        "max_dry_density_g_cm3": float(density[top] + rise),
    }


def _merge_repeats(water: Sequence[float], density: Sequence[float]) -> np.ndarray:
    groups: list[list[tuple[float, float]]] = []
    for point in sorted(zip(water, density, strict=False)):
        if groups and point[0] - np.mean(groups[-1], axis=0)[0] < _REPEAT_PCT:
            groups[-1].append(point)
        else:
            groups.append([point])
    return np.array([np.mean(group, axis=0) for group in groups]).reshape(-1, 2).T
