"""Training a full-covariance GMM by EM, doubling its components by splitting."""

from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.voice.pitch_map import Mixture

_BLOCK_FRAMES = 2048
# Neighbouring frames are redundant, so the early EM passes after a split use this many frames per
# component, and only the last passes use them all.
_SUBSET_FRAMES = 2000
_SUBSET_PASSES, _FULL_PASSES = 10, 3
_MIN_POSTERIOR = 1e-3
# Each covariance is shrunk towards the global one by this many frames, so that none collapses.
_PRIOR_FRAMES = 10.0
_RIDGE = 1e-4


def fit_gmm(values: Array, count: int, executor: Executor) -> Iterator[Mixture]:
    """Yield GMMs fitted to (frames, dims) `values`, with 1, 2, 4, ... up to `count` components."""
    centre, scale = values.mean(axis=0, dtype=float), values.std(axis=0, dtype=float) + 1e-6
    standard = ((values - centre) / scale).astype(np.float32)
    standard = standard[np.random.default_rng(0).permutation(len(values))]
    overall = (standard.T @ standard).astype(float) / len(values) + _RIDGE * np.eye(len(scale))
    mixture = Mixture(np.ones(1), np.zeros((1, len(scale))), overall[None])
    while True:
        covariances = mixture.covariances * np.outer(scale, scale)
        yield Mixture(mixture.weights, centre + scale * mixture.means, covariances)
        if len(mixture.weights) >= count:
            return
        mixture = _split(mixture, count)
        subset = standard[: _SUBSET_FRAMES * len(mixture.weights)]
        for frames in [subset] * _SUBSET_PASSES + [standard] * _FULL_PASSES:
            mixture = _em_step(mixture, frames, overall, executor)


def _split(mixture: Mixture, at_most: int) -> Mixture:
    """Split the heaviest components in two along their principal axes."""
    chosen = np.argsort(-mixture.weights, kind="stable")[: at_most - len(mixture.weights)]
    variances, axes = np.linalg.eigh(mixture.covariances[chosen])
    # The mean of one half of a Gaussian lies this far from the centre.
    steps = np.sqrt(2 / np.pi * variances[:, -1:]) * axes[:, :, -1]
    weights, means = mixture.weights.copy(), mixture.means.copy()
    covariances = mixture.covariances.copy()
    weights[chosen] /= 2
    means[chosen] -= steps
    covariances[chosen] -= steps[:, :, None] * steps[:, None]
    return Mixture(
        np.append(weights, weights[chosen]),
        np.vstack([means, means[chosen] + 2 * steps]),
        np.vstack([covariances, covariances[chosen]]),
    )


def _em_step(mixture: Mixture, values: Array, overall: Array, executor: Executor) -> Mixture:
    count, dims = mixture.means.shape

    def moments(first: int) -> Array:
        """Return each component's posterior-weighted outer products of [1, frame]."""
        block = values[first : first + _BLOCK_FRAMES]
        posteriors, _ = mixture.posteriors(block)
        block = np.column_stack([np.ones(len(block), np.float32), block])
        products = np.empty((count, dims + 1, dims + 1))
        for component, posterior in enumerate(np.ascontiguousarray(posteriors.T)):
            rows = np.flatnonzero(posterior > _MIN_POSTERIOR)
            own = block[rows]
            products[component] = (own * posterior[rows, None]).T @ own
        return products

    totals = np.zeros((count, dims + 1, dims + 1))
    for part in executor.map(moments, range(0, len(values), _BLOCK_FRAMES)):
        totals += part
    counts = totals[:, 0, :1] + 1e-3
    means = totals[:, 0, 1:] / counts
    scatter = totals[:, 1:, 1:] - counts[:, None] * means[:, :, None] * means[:, None]
    scatter = (scatter + scatter.transpose(0, 2, 1)) / 2
    covariances = (scatter + _PRIOR_FRAMES * overall) / (counts[:, None] + _PRIOR_FRAMES)
    return Mixture(counts[:, 0] / counts.sum(), means, covariances + _RIDGE * np.eye(dims))
