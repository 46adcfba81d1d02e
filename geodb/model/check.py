"""Scoring what a model said of hidden holes, beside inverse distance and a regional constant."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geodb.model.quantities import LOGARITHMIC, PL_LIMITS, Quantity, chance_over, quantile

_RIVALS = ["model", "inverse_distance", "constant"]
_DISTANCES_M = [0, 10, 25, 50, 100, 200, 400, 800, 1600, 3200, np.inf]


@dataclass(frozen=True)
class Trial:
    """A row per hidden observation. Predictions are with the ground level given, then without."""

    hole: np.ndarray
    metre: np.ndarray
    fold: np.ndarray
    chances: np.ndarray
    #: The median and the ends of the band.
    band: list[np.ndarray]
    #: For each fold, the distribution in the other folds.
    usual: np.ndarray


def score(
    quantity: Quantity, trial: Trial, neighbours: np.ndarray, distance_m: np.ndarray
) -> Iterator[dict[str, Any]]:
    """The rows of the table ``model_score`` for a quantity."""

    def interpolated(values: np.ndarray, is_known: np.ndarray, usual: np.ndarray) -> np.ndarray:
        """Inverse squared distance, over the eight nearest holes with a value at that depth."""
        at = neighbours[trial.hole], trial.metre[:, None]
        weights = is_known[at] * (is_known[at].cumsum(1) <= 8) / (distance_m[trial.hole] + 1) ** 2
        total = np.einsum("ik,ik...->...i", weights, np.nan_to_num(values)[at])
        return ((total + 1e-15 * usual.T) / (weights.sum(1) + 1e-15)).T

    place = {"hole": trial.hole, "distance_m": distance_m[trial.hole, 0], "weight": 1.0}
    low, high = (ends[trial.hole, trial.metre] for ends in (quantity.low, quantity.high))
    edges, usual = quantity.edges, trial.usual[trial.fold]
    if not len(edges):
        rivals = interpolated(quantity.low, quantity.is_observed, usual), usual
        for view, chances in enumerate(trial.chances):
            wrong = [
                100 - 100 * low[np.arange(len(low)), it.argmax(1)] / low.sum(1)
                for it in (chances, *rivals)
            ]
            cases = pd.DataFrame(place | dict(zip(_RIVALS, wrong, strict=True))).assign(
                weight=low.sum(1), stated=100 * chances.max(1), observed=100 - wrong[0]
            )
            yield from _summary(quantity.name, "wrong class, %", view, cases)
        return

    is_exact, known = low == high, quantity.low == quantity.high
    value = quantity.drawn[trial.hole, trial.metre]
    constant = quantile(usual, edges, 0.5)
    rivals = interpolated(quantity.low, known, constant), constant
    measure = "mean error, orders" if quantity.name in LOGARITHMIC else "mean error"
    for view, chances in enumerate(trial.chances):
        median, least, most = (part[view] for part in trial.band)
        errors = [np.abs(it - np.clip(it, low, high)) for it in (median, *rivals)]
        cases = pd.DataFrame(place | dict(zip(_RIVALS, errors, strict=True)))
        holds = np.where(is_exact, 100 * band_holds(value, least, most), np.nan)
        curve = _reliability(chances[is_exact], edges, value[is_exact])
        cases = cases.assign(stated=80.0, observed=holds)
        yield from _summary(quantity.name, measure, view, cases, curve)
        for limit in PL_LIMITS if quantity.name == "pl" else ():
            rate = chance_over(usual, edges, limit)
            stated = [chance_over(chances, edges, limit)]
            stated += [interpolated(quantity.low > limit, known, rate), rate]
            errors = [(it - (low > limit)) ** 2 for it in stated]
            cases = pd.DataFrame(place | dict(zip(_RIVALS, errors, strict=True)))
            cases = cases.assign(stated=100 * stated[0], observed=100.0 * (low > limit))
            yield from _summary(f"over_{limit}_pct", "Brier score", view, cases)


def band_holds(value: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Whether each value is in its band, ends included."""
    return (low - 1e-4 <= value) & (value <= high + 1e-4)


def _reliability(chances: np.ndarray, edges: np.ndarray, values: np.ndarray) -> list[list[float]]:
    """The share of values below each stated percentile (Czado, Gneiting and Held 2009).

    A value that many holes share, such as an N of 50, counts in part as below itself.
    """
    width = np.maximum(np.diff(edges), 1e-6)
    under, upto = (
        (chances * np.clip((values[:, None] + nudge - edges[:-1]) / width, 0, 1)).sum(1)
        for nudge in (-1e-4, 1e-4)
    )
    shares = {
        level: np.clip((level / 100 - under) / (upto - under + 1e-9), 0, 1)
        for level in range(10, 100, 10)
    }
    return [[level, 100 * it.mean(), len(it)] for level, it in shares.items() if len(it)]


def _summary(
    name: str, measure: str, view: int, cases: pd.DataFrame, curve: list[Any] | None = None
) -> Iterator[dict[str, Any]]:
    def binned(rows: pd.DataFrame, by: str, edges: Any, *columns: str) -> list[list[float]]:
        """For each range of a column: its mean, those of the others, and the number of holes."""
        weight, group = rows["weight"].to_numpy(), np.digitize(rows[by], edges)
        values, hole = rows[[by, *columns]].to_numpy(float), rows["hole"].to_numpy()
        return [
            [*np.average(values[at], 0, weight[at]).tolist(), len(np.unique(hole[at]))]
            for at in (group == number for number in np.unique(group))
        ]

    judged = cases.dropna()
    if judged.empty:
        return
    ((_, *errors, count),) = binned(cases, "distance_m", [], *_RIVALS)
    ((stated, observed, _),) = binned(judged, "stated", [], "observed")
    yield {
        "quantity": name,
        "measure": measure,
        "is_level_given": view == 0,
        "hole_count": count,
        **{f"{rival}_error": error for rival, error in zip(_RIVALS, errors, strict=True)},
        "stated_pct": stated,
        "observed_pct": observed,
        "calibration": curve or binned(judged, "stated", np.arange(10, 100, 10), "observed"),
        "by_distance": binned(cases, "distance_m", _DISTANCES_M, *_RIVALS),
    }
