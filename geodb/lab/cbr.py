"""The California bearing ratio from a load-penetration curve (Ueshita 1958, III-3 §1)."""

from collections.abc import Sequence

import numpy as np

from geodb.catalog import Row
from geodb.catalog.constants import GRAVITY

_KN_PER_KGF = GRAVITY / 1000
#: The column, penetration in mm and standard load in kN of each ratio (table III-3-1).
_STANDARDS = (("cbr_2_5mm_pct", 2.5, 1370 * _KN_PER_KGF), ("cbr_5mm_pct", 5.0, 2030 * _KN_PER_KGF))
#: Slopes are taken over this length, so that one misread dial does not move the origin.
_CHORD_MM = 1.5
_LAST_INFLECTION_MM = 7.5
_GREATEST_CBR_PCT = 2000


def fit_rows(rows: Sequence[Row]) -> list[Row]:
    """Fit each curve. A row without one gets nothing, and one without a result gets a reason."""
    return [
        bearing_ratio(row["penetration_mm"], row["load_kn"])
        if "penetration_mm" in row and "load_kn" in row
        else {}
        for row in rows
    ]


def bearing_ratio(penetration_mm: Sequence[float], load_kn: Sequence[float]) -> Row:
    """The ratios at 2.5 and 5 mm beyond the corrected origin, and the greater of them.

    The standard adopts the ratio at 5 mm only once a repeat confirms it, so both are returned.

    >>> round(bearing_ratio([2.5, 5], [1.3435, 1.8])["cbr_pct"], 2)
    10.0
    """
    readings = {round(mm, 6): load for mm, load in zip(penetration_mm, load_kn, strict=False)}
    depth, load = np.array(sorted(({0.0: 0.0} | readings).items())).T
    origin = _origin_mm(depth, load)
    ratios = {
        column: float(100 * np.interp(origin + mm, depth, load) / standard_kn)
        for column, mm, standard_kn in _STANDARDS
        if origin + mm <= depth[-1] + 1e-9
    }
    if not ratios:
        return {"fit_reason": "the curve stops short of 2.5 mm"}
    if not np.any((depth > 0) & (depth <= origin + 3)):
        return {"fit_reason": "the curve has no reading in its first 3 mm"}
    cbr = max(ratios.values())
    if not 1e-6 < cbr <= _GREATEST_CBR_PCT:
        return {"fit_reason": f"the loads give a CBR of {cbr:.0f}%: check that they are in kN"}
    return {"cbr_pct": cbr, "origin_correction_mm": origin, **ratios}


def _origin_mm(depth: np.ndarray, load: np.ndarray) -> float:
    """Where the tangent at the first inflection meets the axis; 0 if the curve starts steepest."""
    origin, steepest = 0.0, 0.0
    for start, end in enumerate(np.searchsorted(depth, depth + _CHORD_MM - 1e-9)):
        if end == len(depth) or depth[end] > _LAST_INFLECTION_MM:
            break
        slope = (load[end] - load[start]) / (depth[end] - depth[start])
        if slope < 0.95 * steepest:
            break
        if slope > steepest + 1e-9:
            origin, steepest = depth[start] - load[start] / slope, slope
    # Two or three readings cannot show the shape of the start.
    return max(float(origin), 0.0) if np.count_nonzero(depth <= 5) > 3 else 0.0
