"""The aligner's diagonal GMMs: sufficient statistics, the Baum-Welch M-step, and splitting."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.contracts import Array

# Features have unit variance over the corpus.
_VARIANCE_FLOOR = 0.02
# Each estimate includes this many pseudo-frames of a prior, which regularises rare phones.
_PRIOR_FRAMES = 3.0
_FRAMES_PER_COMPONENT = 60
# Each variance is shrunk this far towards the pooled variance. Otherwise some states grow broad and
# take over the transitions on both sides, which moves boundaries.
_VARIANCE_SHRINKAGE = 0.6


class Models(NamedTuple):
    """Diagonal mixtures as the kernels read them.

    `means` and `precisions` are (states, components, dims). `log_scale` holds each component's
    log weight plus log constant. Only the first `used[state]` components count. `stay` is each
    state's self-loop probability.
    """

    means: Array
    precisions: Array
    log_scale: Array
    used: Array
    stay: Array


@dataclass
class Statistics:
    """Expected counts, sums and squares by state and component, and visits by state."""

    counts: Array
    sums: Array
    squares: Array
    visits: Array

    @classmethod
    def empty(cls, states: int, components: int, dims: int) -> Self:
        shape = (states, components, dims)
        return cls(np.zeros(shape[:2]), np.zeros(shape), np.zeros(shape), np.zeros(states))

    @property
    def arrays(self) -> tuple[Array, Array, Array, Array]:
        return self.counts, self.sums, self.squares, self.visits

    def scatter(self, means: Array) -> Array:
        """Return the summed squares of the frames' distances from `means`."""
        return np.asarray(self.squares - 2 * means * self.sums + self.counts[:, :, None] * means**2)

    def add(self, other: Self, weight: float = 1.0) -> None:
        self.counts += weight * other.counts
        self.sums += weight * other.sums
        self.squares += weight * other.squares
        self.visits += weight * other.visits


def assemble(weights: Array, means: Array, variances: Array, used: Array, stay: Array) -> Models:
    variances = np.maximum(variances, _VARIANCE_FLOOR)
    log_scale = np.log(weights) - 0.5 * np.log(2 * np.pi * variances).sum(axis=2)
    return Models(
        means.astype(np.float32), (1 / variances).astype(np.float32), log_scale, used, stay
    )


def shrink_variances(variances: Array, pooled: Array) -> Array:
    return np.asarray(variances + _VARIANCE_SHRINKAGE * (pooled - variances))


def components_for(frames: Array, most: int | Array) -> Array:
    """Return how many components each state's occupancy in `frames` supports, up to `most`."""
    return np.asarray(np.clip(frames // _FRAMES_PER_COMPONENT, 1, most))


def estimate(statistics: Statistics, previous: Models, *, grow: bool = False) -> Models:
    """The M-step: return new models. `grow` also splits components, up to twice as many."""
    counts = statistics.counts[:, :, None]
    total = counts + _PRIOR_FRAMES
    means = (statistics.sums + _PRIOR_FRAMES * previous.means) / total
    scatter = statistics.scatter(means)
    pooled = scatter.sum(axis=(0, 1)) / max(counts.sum(), 1)
    variances = shrink_variances((scatter + _PRIOR_FRAMES * pooled) / total, pooled)
    frames = statistics.counts.sum(axis=1)
    stay = np.clip(1 - (statistics.visits + 1) / (frames + 3), 0.05, 0.98)
    weights, used = statistics.counts + 0.1, previous.used.copy()
    if grow:
        weights, means, variances = (
            np.concatenate([part, part], axis=1) for part in (weights, means, variances)
        )
        for state, wanted in enumerate(components_for(frames, 2 * used)):
            while used[state] < wanted:
                old, new = np.argmax(weights[state, : used[state]]), used[state]
                step = 0.2 * np.sqrt(variances[state, old])
                weights[state, [old, new]] = weights[state, old] / 2
                variances[state, new] = variances[state, old]
                means[state, new] = means[state, old] + step
                means[state, old] -= step
                used[state] += 1
    in_use = np.arange(weights.shape[1]) < used[:, None]
    weights /= (weights * in_use).sum(axis=1, keepdims=True)
    return assemble(weights, means, variances, used, stay)
