"""Fitting, calibrating and checking in one pass, by hiding a fifth of the blocks at a time.

Each fifth has its own network, which never sees those holes, not even as neighbours. What it says
of them is the check. The model is the mean of the five networks, given every hole as a neighbour.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from geodb.model import network
from geodb.model.check import Trial, band_holds, score
from geodb.model.features import BLOCK_M, NEIGHBOURS, Ground, Near
from geodb.model.grid import Grid
from geodb.model.quantities import Quantity, quantile

FOLDS = 5

_MIN_BLOCKS = 15
_MAX_PLACES = 24_000
_CHUNK = 500
#: A training hole is seen from outside a block of each of these sizes, so at every distance.
_VIEWS = (1, 1, 0.2, 0.002, 3)
#: The noise and the passes over the data that suit erratic ground, and those that suit even ground.
_LOG_REGIMES, _SITE_REGIMES = ((0.6, 2.5), (0.25, 4)), ((1.0, 10), (0.2, 40))
_MIN_STEPS, _MAX_STEPS = 60, 5000
_TRUSTS = np.array([0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.9, 1, 1.15, 1.35, 1.7])
_TAILS = np.array([0.1, 0.085, 0.07, 0.055, 0.04, 0.025, 0.01])

Features = Callable[[Near], np.ndarray]
#: Places a few at a time: the numbers of the holes that stand there, and their neighbours.
Chunks = list[tuple[np.ndarray, Near]]


@dataclass(frozen=True)
class Fold:
    """The places to learn from, and those to check on."""

    training: Chunks
    #: With the level of the ground given, and without.
    hidden: tuple[Chunks, ...]


@dataclass(frozen=True)
class Blocks:
    """The holes of a region, parted by block into folds."""

    size_m: float
    fold: np.ndarray
    #: From each hole to the nearest one of another fold.
    distance_m: np.ndarray

    @property
    def reach_m(self) -> float:
        """How far from a hole the model answers: as far as it was checked, strays aside."""
        checked = self.distance_m[self.distance_m <= max(10_000, self.distance_m.min())]
        most, nearly_all = np.minimum(np.quantile(checked, (0.9, 0.95)), (10_000, 5000))
        reach = max(self.size_m, most, nearly_all)
        step = 10 ** np.floor(np.log10(reach) - 1)
        return float(np.ceil(reach / step) * step)


@dataclass(frozen=True)
class Predictor:
    """Networks, and for each of their quantities its edges and calibration."""

    networks: list[network.Network]
    edges: dict[str, np.ndarray]
    #: The regional distribution, as log-odds.
    priors: dict[str, np.ndarray]
    #: How far the networks are believed beside it, and the share left outside each end of a band.
    calibration: dict[str, np.ndarray]

    def chances(self, features: np.ndarray) -> dict[str, np.ndarray]:
        """Each quantity's calibrated distribution."""
        ends = np.cumsum([len(prior) for prior in self.priors.values()])
        parts = np.split(_scores(self.networks, features).mean(0), ends[:-1], -1)
        return {
            name: _trusted(part, prior, self.calibration[name][0])
            for (name, prior), part in zip(self.priors.items(), parts, strict=True)
        }

    def band(self, name: str, chances: np.ndarray) -> list[np.ndarray]:
        """The median and the two ends of the 80% band."""
        return _band(chances, self.edges[name], self.calibration[name][1])


def make_blocks(lon: np.ndarray, lat: np.ndarray, points: np.ndarray, seed: int) -> Blocks | None:
    """Blocks of 500 m, or smaller ones on a small site. None if the holes are all but one place."""
    for size in (BLOCK_M, 250, 100, 50, 25, 10, 5):
        if len(np.unique(Grid.of(size, lat).keys(lon, lat))) >= _MIN_BLOCKS:
            fold = _groups(lon, lat, size, FOLDS, np.random.default_rng(seed), shift=0)
            return Blocks(size, fold, _outside(points, fold, np.arange(len(lon)))[0][:, 0])
    return None


def make_folds(ground: Ground, blocks: Blocks, seed: int) -> list[Fold]:
    """Find the neighbours of every place that a fit learns from or is checked on."""
    holes, random, folds = ground.holes, np.random.default_rng(seed), []

    def chunks(
        pool: np.ndarray, groups: np.ndarray, asked: np.ndarray, given: float
    ) -> Iterator[tuple[np.ndarray, Near]]:
        distance, found = _outside(ground.points[pool], groups, asked)
        for start in range(0, len(asked), _CHUNK):
            part = slice(start, start + _CHUNK)
            rows, others = pool[asked[part]], (distance[part], pool[found[part]])
            level = np.where(random.random(len(rows)) < given, holes.elevation_m[rows], np.nan)
            yield rows, ground.near(holes.lon[rows], holes.lat[rows], level, others)

    for fold in range(FOLDS):
        is_hidden = blocks.fold == fold
        training: Chunks = []
        pool = np.flatnonzero(~is_hidden)
        for view in _VIEWS:
            groups = _groups(holes.lon[pool], holes.lat[pool], view * blocks.size_m, 8, random)
            if groups.any():
                asked = random.permutation(len(pool))[: _MAX_PLACES // len(_VIEWS)]
                training += chunks(pool, groups, asked, 0.6)
        everything = np.arange(len(holes)), is_hidden, np.flatnonzero(is_hidden)
        folds.append(Fold(training, tuple(list(chunks(*everything, given)) for given in (1, 0))))
    return folds


def site_features(ground: Ground, quantities: list[Quantity]) -> Features:
    """Features that include the neighbours' own values of these quantities, as ranks."""
    columns = []
    for quantity in quantities:
        labels = quantity.labels[:, 0]
        usual = network.usual(labels, quantity.is_censored)
        with np.errstate(invalid="ignore"):
            rank = labels @ (usual * (usual.cumsum() - usual / 2)) / (labels @ usual)
        columns += [rank, rank**4]
    return partial(ground.site_features, values=np.column_stack(columns))


def fit(
    quantities: list[Quantity], features: Features, folds: list[Fold], blocks: Blocks, seed: int
) -> tuple[Predictor, list[dict[str, Any]]]:
    """Fit some quantities together. The second result is the check of each."""
    random, is_censored = np.random.default_rng(seed), quantities[0].is_censored
    is_known = np.any([quantity.labels.any(2) for quantity in quantities], 0)
    ends = np.cumsum([quantity.labels.shape[2] for quantity in quantities])
    scores = np.zeros((2, *is_known.shape, ends[-1]), "f4")
    shape = len(is_known), NEIGHBOURS
    neighbours, networks = (np.zeros(shape, int), np.full(shape, np.inf)), []
    regimes = list(_LOG_REGIMES if is_known.shape[1] > 1 else _SITE_REGIMES)
    for fold in folds:
        # Half precision is ample under the noise, and this is the largest array of a build.
        seen = np.vstack([features(near)[is_known[at]].astype("f2") for at, near in fold.training])
        rows = np.concatenate([rows for rows, _ in fold.training])
        hole, metre = np.nonzero(is_known[rows])
        if not len(hole):  # Every value is in the hidden fifth: there is nothing to learn from.
            continue
        targets = [quantity.labels[rows[hole], metre] for quantity in quantities]
        rivals = []
        for noise, passes in regimes:
            steps = int(np.clip(passes * len(seen) / network.BATCH, _MIN_STEPS, _MAX_STEPS))
            rivals.append(
                network.train(seen, targets, steps, random, noise=noise, is_censored=is_censored)
            )
        del seen, targets
        hidden = np.concatenate([rows for rows, _ in fold.hidden[0]])
        found = np.array(
            [
                np.concatenate([_scores(rivals, features(near)) for _, near in chunks], 1)
                for chunks in fold.hidden
            ]
        )
        # The first fold settles which regime suits this ground.
        losses = sum(
            network.loss(network.softmax(part), quantity.labels[hidden], is_censored).sum((0, 2, 3))
            for quantity, part in zip(quantities, np.split(found, ends[:-1], -1), strict=True)
        )
        best = int(np.argmin(losses))
        regimes, scores[:, hidden] = [regimes[best]], found[:, best]
        networks.append(rivals[best])
        for rows, near in fold.hidden[0]:
            at = rows, slice(near.holes.shape[1])
            neighbours[0][at], neighbours[1][at] = near.holes, near.distance_m

    predictor = Predictor(networks, {}, {}, {})
    checks: list[dict[str, Any]] = []
    for quantity, part in zip(quantities, np.split(scores, ends[:-1], 3), strict=True):
        prior, calibration, trial = _calibrate(quantity, part, blocks)
        predictor.edges[quantity.name], predictor.priors[quantity.name] = quantity.edges, prior
        predictor.calibration[quantity.name] = calibration
        checks += score(quantity, trial, *neighbours)
    return predictor, checks


def _calibrate(
    quantity: Quantity, scores: np.ndarray, blocks: Blocks
) -> tuple[np.ndarray, np.ndarray, Trial]:
    """Choose the trust and the band by the hidden holes; for the check, by other folds only."""
    is_near, is_censored = blocks.distance_m <= blocks.reach_m, quantity.is_censored
    hole, metre = np.nonzero(quantity.is_observed & is_near[:, None])
    labels, scores, fold = quantity.labels[hole, metre], scores[:, hole, metre], blocks.fold[hole]
    # Row f leaves out fold f, and the last row none.
    uses = np.arange(FOLDS + 1)[:, None] != fold
    priors = np.log([network.usual(labels[use], is_censored) for use in uses])

    losses = [
        network.loss(_trusted(scores, priors[fold], trust), labels, is_censored).sum(0)
        for trust in _TRUSTS
    ]
    trusts = _TRUSTS[(uses @ np.transpose(losses)).argmin(1)]
    chances = _trusted(scores, priors[fold], trusts[fold, None])
    tails, band = np.full(FOLDS + 1, _TAILS[0]), []
    if len(quantity.edges):
        value = quantity.drawn[hole, metre]
        exact = uses & np.isfinite(value)
        for tail in _TAILS:
            _, low, high = _band(chances, quantity.edges, tail)
            holds = exact @ band_holds(value, low, high).mean(0)
            is_narrow = (tails >= tail) & (holds < 0.8 * exact.sum(1)) & (tail > _TAILS[-1])
            if not is_narrow.any():
                break
            tails[is_narrow] = _TAILS[tail > _TAILS][0]
        band = _band(chances, quantity.edges, tails[fold, None])
    trial = Trial(hole, metre, fold, chances, band, np.exp(priors[:FOLDS]))
    return priors[-1], np.array([trusts[-1], tails[-1]]), trial


def _scores(networks: list[network.Network], features: np.ndarray) -> np.ndarray:
    """The scores of each network, place and metre."""
    rows = features.reshape(-1, features.shape[-1])
    found = np.array([network.scores(one, rows) for one in networks])
    return found.reshape(len(networks), *features.shape[:-1], -1)


def _trusted(scores: np.ndarray, prior: np.ndarray, trust: Any) -> np.ndarray:
    trust = np.asarray(trust, "f4")
    return network.softmax(trust * scores + (1 - trust) * prior)


def _band(chances: np.ndarray, edges: np.ndarray, tail: Any) -> list[np.ndarray]:
    return [quantile(chances, edges, np.asarray(at, "f4")) for at in (0.5, tail, 1 - tail)]


def _groups(
    lon: np.ndarray,
    lat: np.ndarray,
    size_m: float,
    count: int,
    random: np.random.Generator,
    shift: float = 1,
) -> np.ndarray:
    """Deal the blocks of a size at random into groups."""
    east, north = shift * random.random(2)
    _, block = np.unique(Grid.of(size_m, lat).keys(lon + east, lat + north), return_inverse=True)
    return (random.permutation(block.max() + 1) % count)[block]


def _outside(
    points: np.ndarray, groups: np.ndarray, asked: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For the points ``asked``, the distances and numbers of the nearest ones in other groups."""
    distance, found = np.zeros((len(asked), NEIGHBOURS)), np.zeros((len(asked), NEIGHBOURS), int)
    for group in np.unique(groups[asked]):
        others, is_in = np.flatnonzero(groups != group), groups[asked] == group
        distance[is_in], at = KDTree(points[others]).query(points[asked[is_in]], NEIGHBOURS)
        found[is_in] = others[at % len(others)]
    return distance, found
