"""Starting from another language's models: copying them, and fitting them to a new speaker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import scipy.special

from voicewright_backends.builtin.aligner.graph import Topology
from voicewright_backends.builtin.aligner.mixtures import (
    Models,
    Statistics,
    assemble,
    components_for,
    estimate,
    steadied,
)
from voicewright_backends.builtin.aligner.models import PhoneModels
from voicewright_backends.contracts import Array
from voicewright_backends.signal.mfcc import band_change

# The speaker's transform is drawn towards no change by this many frames.
_STEADYING_FRAMES = 300.0
# A borrowed Gaussian weighs as much as this many of the speaker's frames, alone and in a mixture.
_SINGLE_FRAMES, _COMPONENT_FRAMES = 4.0, 10.0
# The lender's mixtures are dropped when the speaker's own would have this share of their size.
_RICHER = 0.9
# A mixture spreads over the lender's contexts and speakers, which are only partly the borrower's.
_KEPT_SPREAD = 0.5


@dataclass(frozen=True)
class Loan:
    """`mapping` gives a phone the lender's phones that it starts from, one after another. A phone
    that it lacks starts from speech at large."""

    models: PhoneModels
    mapping: Mapping[str, Sequence[str]]

    def copied(self, topology: Topology, sample_rate: int) -> Models:
        """Return models for `topology`, with each phone's states drawn evenly from its lenders'."""
        lender = self.models.topology
        at_large, rows = range(sum(lender.counts), lender.size), []
        stretch: list[float] = []
        for phone, count in zip(topology.phones, topology.counts, strict=True):
            names = [lender.pause] if phone == topology.pause else self.mapping.get(phone, ())
            theirs = [state for name in names for state in lender.states(name)] or [*at_large]
            rows += [theirs[int((k + 0.5) * len(theirs) / count)] for k in range(count)]
            stretch += [len(theirs) / count] * count
        source = Models(*(part[[*rows, *at_large]] for part in self.models.mixtures))
        lengths = np.array([*stretch, *[1.0] * len(at_large)]) / (1 - source.stay)
        change = self._change(sample_rate)
        means, variances = source.means @ change.T, (1 / source.precisions) @ (change**2).T
        stay = np.clip(1 - 1 / lengths, 0.05, 0.98)
        return assemble(_weights(source), means, variances, source.used, stay)

    def _change(self, sample_rate: int) -> Array:
        """Return the matrix from the lender's features to those at `sample_rate`. Both have unit
        variance, so each row has unit length."""
        change = np.kron(np.eye(3), band_change(self.models.sample_rate, sample_rate))
        change *= self.models.normaliser.deviation
        scaled: Array = change / np.linalg.norm(change, axis=1, keepdims=True)
        return scaled


class Adapter:
    """Stands in for `estimate` while borrowed models are trained on a new speaker.

    They start as one Gaussian to a state, which lets go of the lender's boundaries more readily
    than a mixture does. When it is time to grow, the lender's mixtures come back if they are
    richer than the speaker's own speech would allow.
    """

    def __init__(self, borrowed: Models) -> None:
        self._borrowed = borrowed
        self.start = self._prior = _merged(borrowed)
        self._has_grown = self._is_weaned = False

    def estimate(self, statistics: Statistics, previous: Models, *, grow: bool = False) -> Models:
        grows_first, self._has_grown = grow and not self._has_grown, self._has_grown or grow
        if grows_first:
            allowed = components_for(statistics.counts.sum(axis=1), self._borrowed.used.max())
            self._is_weaned = allowed.sum() >= _RICHER * self._borrowed.used.sum()
        if self._is_weaned:
            return estimate(statistics, previous, grow=grow)
        moved = _for_speaker(self._prior, statistics)
        if previous is self.start and not grow:
            return moved  # The first paths are too rough to teach single states.
        adapted = _drawn_towards(moved, statistics)
        if not grows_first:
            return adapted
        means = adapted.means + _KEPT_SPREAD * (self._borrowed.means - self.start.means)
        self._prior = self._borrowed._replace(means=means, stay=adapted.stay)
        return self._prior


def _for_speaker(models: Models, statistics: Statistics) -> Models:
    """Move all means by one linear transform, fitted by least squares to what was heard, so that
    phones that were seldom heard, or never, adapt with the rest (MLLR, Leggetter and Woodland
    1995). Cepstra, slopes and curvatures each have a block of their own."""
    counts, moved = statistics.counts.ravel(), []
    blocks = zip(np.split(models.means, 3, axis=2), np.split(statistics.sums, 3, 2), strict=True)
    for means, sums in blocks:
        dims = means.shape[2]
        inputs = np.column_stack([means.reshape(-1, dims), np.ones(len(counts))])
        steady = _STEADYING_FRAMES * np.eye(dims + 1)
        transform = np.linalg.solve(
            inputs.T @ (counts[:, None] * inputs) + steady,
            inputs.T @ sums.reshape(-1, dims) + steady[:, :dims],
        )
        moved.append((inputs @ transform).reshape(means.shape))
    return models._replace(means=np.concatenate(moved, axis=2).astype(np.float32))


def _drawn_towards(prior: Models, statistics: Statistics) -> Models:
    """Return the maximum a posteriori models (Gauvain and Lee 1994)."""
    counts = statistics.counts[:, :, None]
    weight = _SINGLE_FRAMES if counts.shape[1] == 1 else _COMPONENT_FRAMES
    total = counts + weight
    means = (statistics.sums + weight * prior.means) / total
    scatter = statistics.scatter(means)
    expected = 1 / prior.precisions + (means - prior.means) ** 2
    pooled = scatter.sum(axis=(0, 1)) / max(counts.sum(), 1)
    variances = steadied((scatter + weight * expected) / total, pooled)
    state_frames = 3 * weight
    frames = statistics.counts.sum(axis=1) + state_frames
    weights = (statistics.counts + state_frames * _weights(prior)) / frames[:, None]
    stay = 1 - (statistics.visits + state_frames * (1 - prior.stay)) / frames
    return assemble(weights, means, variances, prior.used, np.clip(stay, 0.05, 0.98))


def _merged(models: Models) -> Models:
    """Return one Gaussian for each state, with the mean and the variance of its mixture."""
    weights = _weights(models)[:, :, None]
    means = (weights * models.means).sum(axis=1, keepdims=True)
    spreads = 1 / models.precisions + (models.means - means) ** 2
    variances, ones = (weights * spreads).sum(axis=1, keepdims=True), np.ones_like(models.used)
    return assemble(np.ones((len(ones), 1)), means, variances, ones, models.stay)


def _weights(models: Models) -> Array:
    """Return each component's weight; those not in use have next to none."""
    logs = models.log_scale + 0.5 * np.log(2 * np.pi / models.precisions).sum(axis=2)
    in_use = np.arange(logs.shape[1]) < models.used[:, None]
    weights: Array = scipy.special.softmax(np.where(in_use, logs, -np.inf), axis=1) + 1e-9
    return weights
