"""A Gaussian mixture with full covariances, grown by splitting and fitted by EM."""

from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.voice.pitch_map import Mixture

_BLOCK_FRAMES = 2048
# Neighbouring frames say much the same, so the mixture grows on this many for each component, and
# sees them all only in its last passes.
_GROWING_FRAMES = 2000
_GROWING_PASSES, _LAST_PASSES = 10, 3
_LEAST_SHARE = 1e-3
# Each component is fitted as if it had also seen this many frames spread as all the data are. That
# keeps a small one from collapsing.
_PRIOR_FRAMES = 10.0
_RIDGE = 1e-4


def grown(values: Array, count: int, executor: Executor) -> Iterator[Mixture]:
    """Yield mixtures of (frames, dims) `values` with 1, 2, 4 and at last `count` components."""
    centre, scale = values.mean(axis=0, dtype=float), values.std(axis=0, dtype=float) + 1e-6
    standard = ((values - centre) / scale).astype(np.float32)
    standard = standard[np.random.default_rng(0).permutation(len(values))]
    spread = (standard.T @ standard).astype(float) / len(values) + _RIDGE * np.eye(len(scale))
    mixture = Mixture(np.ones(1), np.zeros((1, len(scale))), spread[None])
    while True:
        covariances = mixture.covariances * np.outer(scale, scale)
        yield Mixture(mixture.weights, centre + scale * mixture.means, covariances)
        if len(mixture.weights) >= count:
            return
        mixture = _split(mixture, count)
        some = standard[: _GROWING_FRAMES * len(mixture.weights)]
        for frames in [some] * _GROWING_PASSES + [standard] * _LAST_PASSES:
            mixture = _reestimated(mixture, frames, spread, executor)


def _split(mixture: Mixture, at_most: int) -> Mixture:
    """Halve the heaviest components along their widest axes."""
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


def _reestimated(mixture: Mixture, values: Array, spread: Array, executor: Executor) -> Mixture:
    count, dims = mixture.means.shape

    def moments(first: int) -> Array:
        """Return each component's weighted products of the frames, which have a 1 put in front."""
        block = values[first : first + _BLOCK_FRAMES]
        shares, _ = mixture.posteriors(block)
        block = np.column_stack([np.ones(len(block), np.float32), block])
        products = np.empty((count, dims + 1, dims + 1))
        for component, share in enumerate(np.ascontiguousarray(shares.T)):
            rows = np.flatnonzero(share > _LEAST_SHARE)
            own = block[rows]
            products[component] = (own * share[rows, None]).T @ own
        return products

    totals = np.zeros((count, dims + 1, dims + 1))
    for part in executor.map(moments, range(0, len(values), _BLOCK_FRAMES)):
        totals += part
    seen = totals[:, 0, :1] + 1e-3
    means = totals[:, 0, 1:] / seen
    scatter = totals[:, 1:, 1:] - seen[:, None] * means[:, :, None] * means[:, None]
    scatter = (scatter + scatter.transpose(0, 2, 1)) / 2
    covariances = (scatter + _PRIOR_FRAMES * spread) / (seen[:, None] + _PRIOR_FRAMES)
    return Mixture(seen[:, 0] / seen.sum(), means, covariances + _RIDGE * np.eye(dims))
