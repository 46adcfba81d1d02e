"""The modulus of subgrade reaction from a plate load test (Ueshita 1958, III-6-19)."""

from collections.abc import Sequence
from itertools import pairwise

from geodb.catalog import Row

_SETTLEMENT_MM = 1.25


def fit_rows(rows: Sequence[Row]) -> list[Row]:
    """Fit each curve. A row without one gets nothing, and one without a result gets a reason."""
    return [
        reaction_modulus(row["pressure_kpa"], row["settlement_mm"])
        if "pressure_kpa" in row and "settlement_mm" in row
        else {}
        for row in rows
    ]


def reaction_modulus(pressure_kpa: Sequence[float], settlement_mm: Sequence[float]) -> Row:
    """The pressure that settles the plate by 1.25 mm on first loading, over that settlement.

    Readings are in the order taken. Unloading and reloading are passed over, and of several
    readings at one pressure the last stands.

    >>> reaction_modulus([50, 100, 150], [0.5, 1.25, 2.5])
    {'k_mn_m3': 80.0}
    """
    stages = _first_loading(list(zip(pressure_kpa, settlement_mm, strict=False)))
    for (low_kpa, low_mm), (high_kpa, high_mm) in pairwise(stages):
        if low_mm < _SETTLEMENT_MM <= high_mm:
            share = (_SETTLEMENT_MM - low_mm) / (high_mm - low_mm)
            return {"k_mn_m3": (low_kpa + share * (high_kpa - low_kpa)) / _SETTLEMENT_MM}
    return {"fit_reason": "the plate did not settle by 1.25 mm under first loading"}


def _first_loading(readings: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The last reading of each new highest pressure, with settlement counted from no load."""
    if readings and readings[0] == max(readings) and readings == sorted(readings, reverse=True):
        readings = readings[::-1]
    stages, previous_kpa, is_reloaded = [(0.0, 0.0)], 0.0, False
    for kpa, mm in readings:
        if kpa > stages[-1][0]:
            stages.append((kpa, mm))
            is_reloaded = False
        elif kpa < previous_kpa:
            is_reloaded = True
        elif kpa == stages[-1][0] and not is_reloaded:
            stages[-1] = (kpa, mm)
        previous_kpa = kpa
    return [(kpa, mm - stages[0][1]) for kpa, mm in stages]
