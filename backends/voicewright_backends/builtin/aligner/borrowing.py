"""Cross-language bootstrapping: copy another language's models, then adapt by MLLR and MAP."""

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
    shrink_variances,
)
from voicewright_backends.builtin.aligner.models import PhoneModels
from voicewright_backends.contracts import Array
from voicewright_backends.signal.mfcc import rate_conversion

# The MLLR transform is regularised towards the identity with the weight of this many frames.
_MLLR_PRIOR_FRAMES = 300.0
# MAP prior weights in frames, for a single Gaussian and for a mixture component.
_SINGLE_FRAMES, _COMPONENT_FRAMES = 4.0, 10.0
# The source mixtures are dropped if the new speaker's data supports this fraction of their size.
_ENOUGH_COMPONENTS = 0.9
# Source components' offsets are scaled by this, as their contexts and speakers only partly apply.
_OFFSET_SCALE = 0.5


@dataclass(frozen=True)
class SourceModels:
    """Another language's models. `mapping` gives each target phone a sequence of source phones to
    start from. An unmapped phone starts from the global speech model."""

    models: PhoneModels
    mapping: Mapping[str, Sequence[str]]

    def initial_models(self, topology: Topology, sample_rate: int) -> Models:
        """Return models for `topology`, sampling each phone's states evenly from its sources'."""
        source = self.models.topology
        generic, rows = range(sum(source.counts), source.size), []
        stretch: list[float] = []
        for phone, count in zip(topology.phones, topology.counts, strict=True):
            names = [source.pause] if phone == topology.pause else self.mapping.get(phone, ())
            states = [state for name in names for state in source.states(name)] or [*generic]
            rows += [states[int((k + 0.5) * len(states) / count)] for k in range(count)]
            stretch += [len(states) / count] * count
        copies = Models(*(part[[*rows, *generic]] for part in self.models.mixtures))
        lengths = np.array([*stretch, *[1.0] * len(generic)]) / (1 - copies.stay)
        matrix = self._feature_transform(sample_rate)
        means, variances = copies.means @ matrix.T, (1 / copies.precisions) @ (matrix**2).T
        stay = np.clip(1 - 1 / lengths, 0.05, 0.98)
        return assemble(_weights(copies), means, variances, copies.used, stay)

    def _feature_transform(self, sample_rate: int) -> Array:
        """Return the matrix from the source's features to those at `sample_rate`. Both have unit
        variance, so each row has unit length."""
        matrix = np.kron(np.eye(3), rate_conversion(self.models.sample_rate, sample_rate))
        matrix *= self.models.normaliser.deviation
        return np.asarray(matrix / np.linalg.norm(matrix, axis=1, keepdims=True))


class Adapter:
    """Replaces `estimate` as the M-step while borrowed models are adapted to a new speaker.

    They start as one Gaussian per state, which moves away from the source's boundaries more readily
    than a mixture does. At the first mixture split, the source mixtures are restored if they have
    more components than the speaker's own data would support.
    """

    def __init__(self, borrowed: Models) -> None:
        self._borrowed = borrowed
        self.start = self._prior = _single_gaussians(borrowed)
        self._has_grown = self._drops_source = False

    def estimate(self, statistics: Statistics, previous: Models, *, grow: bool = False) -> Models:
        grows_first, self._has_grown = grow and not self._has_grown, self._has_grown or grow
        if grows_first:
            allowed = components_for(statistics.counts.sum(axis=1), self._borrowed.used.max())
            self._drops_source = allowed.sum() >= _ENOUGH_COMPONENTS * self._borrowed.used.sum()
        if self._drops_source:
            return estimate(statistics, previous, grow=grow)
        moved = _mllr(self._prior, statistics)
        if previous is self.start and not grow:
            return moved  # The first paths are too rough to adapt single states.
        adapted = _map_adapt(moved, statistics)
        if not grows_first:
            return adapted
        means = adapted.means + _OFFSET_SCALE * (self._borrowed.means - self.start.means)
        self._prior = self._borrowed._replace(means=means, stay=adapted.stay)
        return self._prior


def _mllr(models: Models, statistics: Statistics) -> Models:
    """MLLR (Leggetter and Woodland 1995): move all means by one least-squares affine transform, so
    that rare and unseen phones adapt with the rest. The transform is block-diagonal over cepstra,
    deltas and delta-deltas."""
    counts, moved = statistics.counts.ravel(), []
    blocks = zip(np.split(models.means, 3, axis=2), np.split(statistics.sums, 3, 2), strict=True)
    for means, sums in blocks:
        dims = means.shape[2]
        inputs = np.column_stack([means.reshape(-1, dims), np.ones(len(counts))])
        ridge = _MLLR_PRIOR_FRAMES * np.eye(dims + 1)
        transform = np.linalg.solve(
            inputs.T @ (counts[:, None] * inputs) + ridge,
            inputs.T @ sums.reshape(-1, dims) + ridge[:, :dims],
        )
        moved.append((inputs @ transform).reshape(means.shape))
    return models._replace(means=np.concatenate(moved, axis=2).astype(np.float32))


def _map_adapt(prior: Models, statistics: Statistics) -> Models:
    """MAP adaptation (Gauvain and Lee 1994): re-estimate the models with `prior` as their prior."""
    counts = statistics.counts[:, :, None]
    weight = _SINGLE_FRAMES if counts.shape[1] == 1 else _COMPONENT_FRAMES
    total = counts + weight
    means = (statistics.sums + weight * prior.means) / total
    scatter = statistics.scatter(means)
    expected = 1 / prior.precisions + (means - prior.means) ** 2
    pooled = scatter.sum(axis=(0, 1)) / max(counts.sum(), 1)
    variances = shrink_variances((scatter + weight * expected) / total, pooled)
    state_frames = 3 * weight
    frames = statistics.counts.sum(axis=1) + state_frames
    weights = (statistics.counts + state_frames * _weights(prior)) / frames[:, None]
    stay = 1 - (statistics.visits + state_frames * (1 - prior.stay)) / frames
    return assemble(weights, means, variances, prior.used, np.clip(stay, 0.05, 0.98))


def _single_gaussians(models: Models) -> Models:
    """Return one Gaussian for each state, with the mean and the variance of its mixture."""
    weights = _weights(models)[:, :, None]
    means = (weights * models.means).sum(axis=1, keepdims=True)
    second_moments = 1 / models.precisions + (models.means - means) ** 2
    variances = (weights * second_moments).sum(axis=1, keepdims=True)
    ones = np.ones_like(models.used)
    return assemble(np.ones((len(ones), 1)), means, variances, ones, models.stay)


def _weights(models: Models) -> Array:
    """Return (states, components) mixture weights, which are nearly 0 for unused components."""
    logs = models.log_scale + 0.5 * np.log(2 * np.pi / models.precisions).sum(axis=2)
    in_use = np.arange(logs.shape[1]) < models.used[:, None]
    return np.asarray(scipy.special.softmax(np.where(in_use, logs, -np.inf), axis=1) + 1e-9)
