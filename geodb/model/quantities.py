"""What a model predicts. Each quantity is a probability for each of a few classes or ranges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from geodb.model.holes import CLASSES, MAX_N, SITE_QUANTITIES, Holes

#: The values of P_L whose chance of being exceeded is mapped.
PL_LIMITS = (5, 15)
LOGARITHMIC = ("dc_mm", "k_m_s")
#: Fewer holes than this say nothing of a region.
MIN_HOLES = 20

# An edge that stands twice is a range of one value, such as an N of exactly 50.
_N_EDGES = (
    0,
    0,
    1.5,
    2.5,
    3.5,
    4.5,
    6.5,
    8.5,
    11.5,
    15.5,
    20.5,
    25.5,
    30.5,
    36.5,
    43.5,
    MAX_N,
    MAX_N,
)
_PL_EDGES = (0, 0, 1, 2.5, 5, 7.5, 10, 15, 20, 30, 45, 70, 100)
_LOG_EDGES = (np.linspace(-5, 1, 13), np.linspace(-14, 0, 15))
_LEVELS = (0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99, 1)
_BAND_SDS = 2.563  # the width of an 80% band


@dataclass(frozen=True)
class Quantity:
    """What the holes show of one quantity, with a row per hole and a column per metre, or one.

    Its value lies from ``low`` to ``high``, give or take ``sd``. The soil class has no ``edges``,
    and ``low`` is then the share of each class.
    """

    name: str
    edges: np.ndarray
    low: np.ndarray
    high: np.ndarray
    sd: np.ndarray | None = None
    #: To learn from but not to check on, where nothing was observed: a low, likely and high
    #: estimate, or weights of the classes.
    estimates: np.ndarray | None = None
    #: Some values are only bounds. The labels then mark the ranges that are possible.
    is_censored: bool = False

    @cached_property
    def labels(self) -> np.ndarray:
        """How well each class or range agrees with each observation; all 0 where there is none."""
        if not len(self.edges):
            return self.low if self.estimates is None else self.low + self.estimates
        if self.sd is not None:
            inner = (self.edges[1:-1] - self.low[..., None]) / (self.sd[..., None] + 0.05)
            return np.nan_to_num(np.diff(ndtr(inner), prepend=0, append=1)).astype("f4")
        labels = self._possible(self.low, self.high)
        if self.estimates is not None:
            guess = np.array([0.25, 0.5, 0.25], "f4") @ self._possible(*[self.estimates] * 2)
            return np.where(self.is_observed[..., None], labels, guess)
        return labels

    @cached_property
    def is_observed(self) -> np.ndarray:
        """Where there is something to check a prediction on."""
        return ~np.isnan(self.low + self.high) if len(self.edges) else self.low.sum(2) > 0

    @cached_property
    def drawn(self) -> np.ndarray:
        """The values that a band must hold: with their own error added, and NaN for a bound."""
        error = 0 if self.sd is None else np.random.default_rng(0).normal(0, self.sd)
        return np.where(self.low == self.high, self.low + error, np.nan)

    @property
    def is_learnable(self) -> bool:
        """Whether enough holes have a value, and not just a bound."""
        return (self.low == self.high).reshape(len(self.low), -1).any(1).sum() >= MIN_HOLES // 2

    def _possible(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        ranges = np.arange(len(self.edges) - 1)
        first, last = (
            np.where(end >= self.edges[-1], ranges[-1], np.searchsorted(self.edges[1:-1], end))
            for end in (low, high)
        )
        is_possible = (first[..., None] <= ranges) & (ranges <= last[..., None])
        return (is_possible & ~np.isnan(low + high)[..., None]).astype("f4")


def log_quantities(holes: Holes, depth_m: int) -> list[Quantity]:
    """The quantities that change with depth."""
    shares, n, grading = (log[:, :depth_m] for log in (holes.shares, holes.n_value, holes.grading))
    # Rock is taken to go on below a hole that ends in it, faintly, so that any real log prevails.
    faint = 0.08 * (np.add.outer(range(len(holes)), range(depth_m)) % 6 == 0)
    rock = (faint * holes.below_end()[0][:, :depth_m])[..., None] * (np.array(CLASSES) == "rock")
    found = [Quantity("soil_class", np.empty(0), shares, shares, estimates=rock.astype("f4"))]
    found.append(Quantity("n_value", np.array(_N_EDGES), n, n))
    for at, (name, edges) in enumerate(zip(LOGARITHMIC, _LOG_EDGES, strict=True)):
        value, band = grading[..., 2 * at], grading[..., 2 * at + 1]
        found.append(Quantity(name, edges, value, value, np.nan_to_num(np.abs(band)) / _BAND_SDS))
    return found


def site_quantities(holes: Holes) -> list[Quantity]:
    """The quantities that a hole has one of. Their ranges follow the values in the region."""
    found = []
    for name, (low, high) in zip(SITE_QUANTITIES, holes.sites.transpose(1, 2, 0), strict=True):
        known = low[np.isfinite(low)] if np.isfinite(low).any() else np.zeros(1)
        least, most = known.min(), known.max()
        inner = known[known > least] if most > least else known
        edges = np.quantile(inner, _LEVELS)
        edges = np.r_[least, np.unique(np.r_[least, edges]), most]
        found.append(Quantity(name, edges, low[:, None], high[:, None], is_censored=True))
    return found


def pl_quantity(values: np.ndarray) -> Quantity:
    """P_L, from `read_liquefaction`. Leaving out the partly assessed holes would favour rock."""
    pl = values[:, :1]
    return Quantity("pl", np.array(_PL_EDGES, float), pl, pl, estimates=values[:, None, 1:])


def quantile(chances: np.ndarray, edges: np.ndarray, level: float | np.ndarray) -> np.ndarray:
    """The value below which this share of each distribution lies.

    >>> quantile(np.array([[0.5, 0.5]]), np.array([0, 0, 10]), 0.75)
    array([5.])
    """
    below = chances @ np.tri(chances.shape[-1], k=-1, dtype=chances.dtype).T
    filled = np.clip((level - below) / np.maximum(chances, 1e-9), 0, 1)
    return edges[0] + (filled @ np.diff(edges).astype(filled.dtype)).astype(float)


def chance_over(chances: np.ndarray, edges: np.ndarray, limit: float) -> np.ndarray:
    """The probability of a value above ``limit``, which is one of the edges."""
    return chances[..., edges[1:] > limit].sum(-1)


def band_columns(name: str) -> tuple[str, str, str]:
    """The columns of a quantity and of the ends of its band.

    >>> band_columns("k_m_s"), band_columns("n_value")
    (('k_m_s', 'k_low_m_s', 'k_high_m_s'), ('n_value', 'n_low', 'n_high'))
    """
    unit = next((unit for unit in ("_m_s", "_mm", "_m") if name.endswith(unit)), "")
    stem = name.removesuffix(unit).removesuffix("_value")
    return name, f"{stem}_low{unit}", f"{stem}_high{unit}"
