"""A small network that scores the candidate offsets around a phone boundary.

The phones on both sides set the biases of the hidden layer and the weights of the output, so each
type of boundary weights the acoustic features in its own way while all share the hidden layer.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.special

from voicewright_backends.builtin.aligner.boundary_features import OFFSETS
from voicewright_backends.contracts import Array
from voicewright_backends.optimiser import AdamW

_HIDDEN, _EPOCHS, _BATCH, _RATE, _DROPOUT = 64, 10, 32, 0.004, 0.2
_OPTIMISER = AdamW(beta2=0.99, weight_decay=1.0, epsilon=1e-4, epsilon_after_correction=True)
# Hand-placed boundaries scatter, so the target is a Gaussian of this deviation, in steps.
_TARGET_DEVIATION = 1.5
# A Laplace log prior on the offset, so that an untrained network stays near the aligner's boundary.
_PRIOR = (-np.abs(OFFSETS) / 4).astype(np.float32)


@dataclass(frozen=True)
class Ranker:
    """A softmax over offsets, from (boundaries, offsets, features) and (boundaries, dimensions)
    contexts. `weights` map features to hidden units, contexts to their biases, and contexts to the
    output's weights."""

    mean: Array
    deviation: Array
    weights: tuple[Array, Array, Array]

    @classmethod
    def train(cls, features: Array, contexts: Array, targets: Array) -> Self:
        """Minimise cross-entropy by AdamW. `targets` are the true offsets, in steps."""
        random = np.random.default_rng(0)
        sizes = (features.shape[2], contexts.shape[1], contexts.shape[1])
        inner, bias, outer = (
            random.normal(0, scale, (size, _HIDDEN)).astype(np.float32)
            for size, scale in zip(sizes, (sizes[0] ** -0.5, 0.05, 0.0), strict=True)
        )
        flat = features[:: len(features) // 2000 + 1].reshape(-1, sizes[0])
        ranker = cls(flat.mean(axis=0), flat.std(axis=0) + 1e-3, (inner, bias, outer))
        distances = (OFFSETS - targets[:, None]) / _TARGET_DEVIATION
        labels = scipy.special.softmax(-0.5 * distances**2, axis=1)
        moments = [(np.zeros_like(w), np.zeros_like(w)) for w in ranker.weights]
        count = -(-len(features) // _BATCH)
        batches = [
            batch
            for _ in range(_EPOCHS)
            for batch in np.array_split(random.permutation(len(features)), count)
        ]
        for step, batch in enumerate(batches, start=1):
            mask = (random.random((len(batch), 1, _HIDDEN)) > _DROPOUT) / (1 - _DROPOUT)
            mask = mask.astype(np.float32)
            gradients = ranker.gradients(features[batch], contexts[batch], labels[batch], mask)
            rate = _RATE * (1 - (step - 1) / len(batches))
            for weight, gradient, pair in zip(ranker.weights, gradients, moments, strict=True):
                _OPTIMISER.step(weight, gradient, pair, rate, step)
        return ranker

    def probabilities(self, features: Array, contexts: Array) -> Array:
        """Return (boundaries, offsets): the probability of each offset."""
        return self._forward(features, contexts, np.ones(1, np.float32))[-1]

    def gradients(
        self, features: Array, contexts: Array, labels: Array, mask: Array
    ) -> list[Array]:
        """Return the mean cross-entropy's gradient for each weight, under the dropout `mask`."""
        inputs, hidden, output, probabilities = self._forward(features, contexts, mask)
        error = ((probabilities - labels) / len(features)).astype(hidden.dtype)
        d_hidden = error[:, :, None] * (output[:, None] * mask) * (hidden > 0)
        return [
            inputs.reshape(-1, inputs.shape[2]).T @ d_hidden.reshape(-1, d_hidden.shape[2]),
            contexts.T @ d_hidden.sum(axis=1),
            contexts.T @ (error[:, None] @ hidden)[:, 0],
        ]

    def _forward(
        self, features: Array, contexts: Array, mask: Array
    ) -> tuple[Array, Array, Array, Array]:
        inner, bias, outer = self.weights
        inputs = (features - self.mean) / self.deviation
        summed = (inputs.reshape(-1, len(inner)) @ inner).reshape(*features.shape[:2], -1)
        hidden = np.maximum(summed + (contexts @ bias)[:, None], 0) * mask
        output = contexts @ outer
        scores = (hidden @ output[:, :, None])[:, :, 0] + _PRIOR
        return inputs, hidden, output, scipy.special.softmax(scores, axis=1)
