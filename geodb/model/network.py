"""A small neural network that gives several probability distributions at once.

scikit-learn's cannot share its layers between quantities of which a row knows only some. Being
a few matrices, this one is also stored as plain numbers and evaluated quickly on a million rows.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

#: The matrices and biases of the layers, in turn.
Network = list[np.ndarray]

HIDDEN = (64, 48)
BATCH, RATE, DECAY = 256, 6e-3, 0.7


def softmax(scores: np.ndarray) -> np.ndarray:
    """Probabilities along the last axis."""
    shares = np.exp(np.clip(scores, -30, 30))
    return shares / (shares @ np.ones(shares.shape[-1], shares.dtype))[..., None]


def scores(network: Network, features: np.ndarray) -> np.ndarray:
    """The log-odds of every outcome of every quantity, side by side."""
    return _layers(network, features)[-1]


def usual(target: np.ndarray, is_censored: bool) -> np.ndarray:
    """The one distribution that suits all rows best; for censored ones, Turnbull's (1976)."""
    chances = np.ones(target.shape[1], "f4")
    for _ in range(20 if is_censored else 0):
        chances = chances * (1 / (target @ chances + 1e-9) @ target) + 0.1
    counts = chances if is_censored else target.sum(0) + 0.1
    return counts / counts.sum()


def loss(chances: np.ndarray, labels: np.ndarray, is_censored: bool) -> np.ndarray:
    """The cross-entropy of each row, with labels as for `train`."""
    if is_censored:
        return -np.log(np.einsum("...j,...j", chances, labels) + ~labels.any(-1))
    return -np.einsum("...j,...j", np.log(chances), labels)


def train(
    features: np.ndarray,
    targets: Sequence[np.ndarray],
    steps: int,
    random: np.random.Generator,
    *,
    noise: float,
    is_censored: bool,
) -> Network:
    """Minimise the cross-entropy by AdamW, on features with some ``noise``.

    Each target has a column per outcome. A row's sum is its weight, so zeros are unknown. If
    ``is_censored``, a row instead marks with 1 every outcome that its observation allows.
    """
    sample = features[:: 1 + len(features) // 20_000].astype("f4")
    middle, spread = sample.mean(0), sample.std(0) + 0.02
    wanted = np.hstack(targets, dtype="f4")
    owner = np.repeat(np.arange(len(targets)), [target.shape[1] for target in targets])
    together = (owner[:, None] == owner).astype("f4")
    # Adjacent ranges share their weights in part, so that few holes still give a smooth curve.
    # A quantity with few outcomes, such as the soil class, is all but untouched.
    gaps = np.subtract.outer(*[np.arange(len(owner))] * 2) / together.sum(0)
    ties = (np.eye(len(owner)) + together * np.exp(-((gaps / 0.12) ** 2))).astype("f4") / 2
    network: Network = []
    for before, after in pairwise((features.shape[1], *HIDDEN, len(owner))):
        network += [random.normal(0, before**-0.5, (before, after)).astype("f4")]
        network += [np.zeros(after, "f4")]
    network[-2] *= 0.1
    network[-1] += np.log(np.hstack([usual(target, is_censored) for target in targets]))
    means, squares = ([np.zeros_like(part) for part in network] for _ in range(2))
    jitter = noise * random.standard_normal((16 * BATCH, features.shape[1]), "f4")
    for step in range(1, steps + 1):
        rows, start = random.integers(len(features), size=BATCH), random.integers(15 * BATCH)
        tied = [*network[:-2], network[-2] @ ties, network[-1]]
        noisy = (features[rows] - middle) / spread + jitter[start : start + BATCH]
        *inputs, output = _layers(tied, noisy)
        odds, truth = np.exp(np.clip(output, -30, 30)), wanted[rows]
        if is_censored:
            truth = truth * odds / ((truth * odds) @ together + 1e-20)
        error = (odds * (truth @ together) / (odds @ together) - truth) / BATCH
        slopes: Network = []
        for layer in reversed(range(len(inputs))):
            slopes[:0] = inputs[layer].T @ error, error.sum(0)
            if layer:
                error = error @ tied[2 * layer].T * (inputs[layer] > 0)
        slopes[-2] = slopes[-2] @ ties
        rate = RATE * min(step / 30, 1 - (step - 1) / steps)
        for part, slope, mean, square in zip(network, slopes, means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            part *= 1 - rate * DECAY * (part.ndim == 2)
            part -= rate * mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-8)
    network[-2] = network[-2] @ ties
    network[1] -= (middle / spread) @ network[0]
    network[0] /= spread[:, None]
    return network


def _layers(network: Network, features: np.ndarray) -> list[np.ndarray]:
    layers = [features]
    for at in range(0, len(network), 2):
        values = layers[-1] @ network[at]
        values += network[at + 1]
        layers.append(np.maximum(values, 0, out=values) if at + 2 < len(network) else values)
    return layers
