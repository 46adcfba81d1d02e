"""Fitting the table ``typical_grading`` to samples, and checking a fit on projects it never saw.

Each soil's d_c and band are the 50th, 10th and 90th percentiles of a mixture: its samples, and the
row that the fit leans on, which counts as `PRIOR_WEIGHT` holes. The samples of one soil in one hole
are alike, so n of them count as √n.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd
from psycopg import sql

from geodb.analysis.names import find_name
from geodb.db.session import Session
from geodb.errors import GeodbError

PRIOR_WEIGHT = 6
KEY = ["material", "fines_class"]
VALUES = ["dc_mm", "dc_low_ratio", "dc_high_ratio", "d10_ratio", "void_ratio", "log_dc_sd"]
_FOLDS = 5
_NORMAL = NormalDist()
#: A normal distribution in 99 points, scaled so that its 80% band is from -1 to 1.
_SPREAD = np.array([_NORMAL.inv_cdf(p / 100) for p in range(1, 100)]) / _NORMAL.inv_cdf(0.9)
_SAMPLES = """
    SELECT project, borehole_id, soil_group, material, fines_class, clues, clue_ratio, dc_mm,
           d10_mm, void_ratio
    FROM calibration_samples(%s) ORDER BY project, borehole, depth_m, sample_id"""


@dataclass(frozen=True)
class Calibration:
    """What `Database.calibrate` found.

    ``table`` has a row per soil with samples: the default d_c, and the fitted values. ``errors``
    has the default (before) and the fit (after), both on the projects or boreholes that were
    ``left_out`` in turn. It is empty when all the samples come from one hole.
    """

    region: str | None
    sample_count: int
    project_count: int
    table: pd.DataFrame
    errors: pd.DataFrame
    left_out: str
    is_stored: bool

    @property
    def is_worse(self) -> bool:
        """Whether the fit has the larger mean error on the ground that it did not see."""
        return bool(self.errors.mean_error_orders.diff().max() > 0)


def samples(session: Session, region: str | None = None) -> pd.DataFrame:
    """The real graded samples of a region or of the database, beside what their logs say."""
    return session.query(_SAMPLES, [region])


def default_table(session: Session) -> pd.DataFrame:
    """The table ``typical_grading``, indexed by `KEY`."""
    return session.query("SELECT * FROM typical_grading ORDER BY 1, 2").set_index(KEY)[VALUES]


def fit(found: pd.DataFrame, prior: pd.DataFrame) -> pd.DataFrame:
    """The rows of ``prior`` that have samples, refitted to them, with their ``sample_count``."""
    rows = {
        key: fit_row(own, prior.loc[key]) for key, own in found.groupby(KEY) if key in prior.index
    }
    index = pd.MultiIndex.from_tuples(list(rows), names=KEY)
    return pd.DataFrame(list(rows.values()), index, [*VALUES, "sample_count"])


def fit_row(
    found: pd.DataFrame, prior: pd.Series, weight: float = PRIOR_WEIGHT
) -> dict[str, float]:
    """One soil's values from its samples, leaning on ``prior`` as on ``weight`` holes."""
    logs = np.log10(found.dc_mm / found.clue_ratio)
    holes = logs.groupby([found.borehole_id, found.material, found.fines_class])
    counts = holes.transform("size")
    weights = counts**-0.5
    sides = np.log10(np.where(_SPREAD < 0, 1 / prior.dc_low_ratio, prior.dc_high_ratio))
    low, middle, high = _quantiles(
        np.r_[logs, np.log10(prior.dc_mm) + _SPREAD * sides],
        np.r_[weights, np.full(len(_SPREAD), weight / len(_SPREAD))],
        [0.1, 0.5, 0.9],
    )

    def leaning(values: pd.Series, usual: float) -> float:
        if not (total := weights[values.notna()].sum()):
            return usual
        share = total / (total + weight)
        return float(values.median() ** share * usual ** (1 - share))

    # By the median, since k goes with the cube of d_c and one odd sample would rule its mean.
    deviations = (logs - holes.transform("mean")) * np.sqrt(counts / (counts - 1))
    scatter = deviations[counts > 1].abs().reindex(logs.index) / _NORMAL.inv_cdf(0.75)
    return {
        "dc_mm": np.clip(10**middle, 1e-7, 100),
        "dc_low_ratio": 10 ** max(low - middle, -6),
        "dc_high_ratio": 10 ** min(high - middle, 6),
        "d10_ratio": np.clip(leaning(found.d10_mm / found.dc_mm, prior.d10_ratio), 0.01, 1e6),
        "void_ratio": np.clip(leaning(found.void_ratio, prior.void_ratio), 0.01, 40),
        "log_dc_sd": min(leaning(scatter.clip(0.01), prior.log_dc_sd), 3),
        "sample_count": len(found),
    }


def _quantiles(values: np.ndarray, weights: np.ndarray, shares: list[float]) -> np.ndarray:
    order = np.argsort(values, kind="stable")
    passed = np.cumsum(weights[order]) - weights[order] / 2
    return np.interp(shares, passed / weights.sum(), values[order])


def misses(found: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """For each sample, the error of its estimate in orders, and whether the band holds it."""
    rows = table.reindex(pd.MultiIndex.from_frame(found[KEY])).set_axis(found.index)
    ratio = found.dc_mm / found.clue_ratio / rows.dc_mm
    is_held = ratio.between(rows.dc_low_ratio, rows.dc_high_ratio)
    return pd.DataFrame({"error": np.log10(ratio), "is_held": is_held}).dropna()


def scores(missed: pd.DataFrame) -> dict[str, float]:
    """The summary of `misses`."""
    size = missed.error.abs()
    return {
        "within_half_order_pct": 100 * (size <= 0.5).mean(),
        "within_order_pct": 100 * (size <= 1).mean(),
        "in_band_pct": 100 * missed.is_held.mean(),
        "mean_error_orders": size.mean(),
        "bias_orders": missed.error.median(),
    }


def folds(groups: pd.Series) -> list[pd.Series]:
    """Masks that hide a fifth of the groups in turn. Dealt by size, the fifths are about equal."""
    sizes = groups.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    turn = groups.map(pd.Series(np.arange(len(sizes)) % _FOLDS, sizes.index))
    return [turn == number for number in range(min(_FOLDS, len(sizes)))]


def calibrate(session: Session, region: str | None, *, dry_run: bool) -> Calibration:
    """Fit the default table to the samples, check the fit, and store it unless ``dry_run``."""
    region = None if region is None else find_name(session, "region", region)
    (state,) = session.rows("SELECT calibration_digest(%s) AS digest", [region])
    prior, found = default_table(session), samples(session, region)
    found = found[pd.MultiIndex.from_frame(found[KEY]).isin(prior.index)]
    if found.empty:
        raise GeodbError(
            f"{f'the region {region!r}' if region else 'this database'} has no real sample with a "
            "d_c in logged soil, so nothing was changed. Load gradings with their logs; synthetic "
            "holes are never used."
        )
    left_out = "project" if found.project.nunique() > 1 else "borehole"
    hidden = folds(found.project if left_out == "project" else found.borehole_id)
    errors = pd.DataFrame(columns=["estimates", "mean_error_orders"])
    if len(hidden) > 1:
        after = [misses(found[it], fit(found[~it], prior).combine_first(prior)) for it in hidden]
        both = {"default": misses(found, prior), "calibrated": pd.concat(after)}
        errors = pd.DataFrame({"estimates": name} | scores(it) for name, it in both.items())
    table = fit(found, prior)
    counts = len(found), found.project.nunique()
    if not dry_run:
        _store(session, region, table, [*counts, state["digest"]])
    table.insert(0, "default_dc_mm", prior.dc_mm)
    return Calibration(region, *counts, table.reset_index(), errors, left_out, not dry_run)


def reset(session: Session, region: str | None) -> int:
    """Delete a region's calibration, or all of them, and return how many there were."""
    if region is None:
        return session.execute("DELETE FROM grading_calibration")
    return session.execute(
        "DELETE FROM grading_calibration WHERE region_id = (SELECT id FROM region WHERE name = %s)",
        [find_name(session, "region", region)],
    )


def _store(session: Session, region: str | None, table: pd.DataFrame, facts: list[object]) -> None:
    rows = table.reset_index()
    insert = sql.SQL("INSERT INTO calibrated_grading (grading_calibration_id, {}) VALUES (%s, {})")
    names, places = map(sql.Identifier, rows), [sql.Placeholder()] * rows.shape[1]
    with session.transaction(write=True) as connection:
        connection.execute("LOCK grading_calibration IN SHARE ROW EXCLUSIVE MODE")
        (region_id,) = next(
            connection.execute("SELECT (SELECT id FROM region WHERE name = %s)", [region])
        )
        connection.execute(
            "DELETE FROM grading_calibration WHERE region_id IS NOT DISTINCT FROM %s", [region_id]
        )
        (key,) = next(
            connection.execute(
                "INSERT INTO grading_calibration (region_id, sample_count, project_count, digest)"
                " VALUES (%s, %s, %s, %s) RETURNING id",
                [region_id, *facts],
            )
        )
        connection.cursor().executemany(
            insert.format(sql.SQL(", ").join(names), sql.SQL(", ").join(places)),
            [(key, *row) for row in rows.itertuples(index=False)],
        )
