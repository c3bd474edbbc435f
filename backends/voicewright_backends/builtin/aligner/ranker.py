"""A small network that chooses among the places near a boundary.

The phones on both sides set the biases of the hidden layer and the weights of the output, so
that each kind of boundary listens for its own cues while all share what the cues are.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.special

from voicewright_backends.builtin.aligner.boundary_features import OFFSETS
from voicewright_backends.contracts import Array

_HIDDEN, _EPOCHS, _BATCH, _RATE, _DECAY, _DROPOUT = 64, 10, 32, 0.004, 1.0, 0.2
# People's boundaries scatter, so the target is a bell of this deviation, in steps.
_BLUR = 1.5
# Until it learns otherwise, the network believes the aligner to within this many steps.
_PRIOR = (-np.abs(OFFSETS) / 4).astype(np.float32)


@dataclass(frozen=True)
class Ranker:
    """`weights` are those from cues to the hidden layer, from context to it, and from context to
    the output's weights. Cues are (boundaries, offsets, cues); contexts (boundaries, traits)."""

    mean: Array
    deviation: Array
    weights: tuple[Array, Array, Array]

    @classmethod
    def trained(cls, cues: Array, contexts: Array, targets: Array) -> Self:
        """Minimise cross-entropy by AdamW. `targets` are the true offsets, in steps."""
        random = np.random.default_rng(0)
        sizes = (cues.shape[2], contexts.shape[1], contexts.shape[1])
        inner, bias, outer = (
            random.normal(0, scale, (size, _HIDDEN)).astype(np.float32)
            for size, scale in zip(sizes, (sizes[0] ** -0.5, 0.05, 0.0), strict=True)
        )
        flat = cues[:: len(cues) // 2000 + 1].reshape(-1, sizes[0])
        ranker = cls(flat.mean(axis=0), flat.std(axis=0) + 1e-3, (inner, bias, outer))
        wanted = scipy.special.softmax(-0.5 * ((OFFSETS - targets[:, None]) / _BLUR) ** 2, axis=1)
        moments = [(np.zeros_like(w), np.zeros_like(w)) for w in ranker.weights]
        batches = [
            batch
            for _ in range(_EPOCHS)
            for batch in np.array_split(random.permutation(len(cues)), -(-len(cues) // _BATCH))
        ]
        for step, batch in enumerate(batches, start=1):
            kept = (random.random((len(batch), 1, _HIDDEN)) > _DROPOUT) / (1 - _DROPOUT)
            slopes = ranker.slopes(
                cues[batch], contexts[batch], wanted[batch], kept.astype(np.float32)
            )
            rate = _RATE * (1 - (step - 1) / len(batches))
            for weight, slope, (first, second) in zip(ranker.weights, slopes, moments, strict=True):
                first[:] += 0.1 * (slope - first)
                second[:] += 0.01 * (slope**2 - second)
                scale = np.sqrt(second / (1 - 0.99**step)) + 1e-4
                weight[:] -= rate * (first / (1 - 0.9**step) / scale + _DECAY * weight)
        return ranker

    def chances(self, cues: Array, contexts: Array) -> Array:
        """Return (boundaries, offsets): how likely each place is."""
        return self._forward(cues, contexts, np.ones(1, np.float32))[-1]

    def slopes(self, cues: Array, contexts: Array, wanted: Array, kept: Array) -> list[Array]:
        """Return the gradient of the mean cross-entropy, with hidden units scaled by `kept`."""
        inputs, hidden, output, chances = self._forward(cues, contexts, kept)
        error = ((chances - wanted) / len(cues)).astype(hidden.dtype)
        back = error[:, :, None] * (output[:, None] * kept) * (hidden > 0)
        return [
            inputs.reshape(-1, inputs.shape[2]).T @ back.reshape(-1, back.shape[2]),
            contexts.T @ back.sum(axis=1),
            contexts.T @ (error[:, None] @ hidden)[:, 0],
        ]

    def _forward(
        self, cues: Array, contexts: Array, kept: Array
    ) -> tuple[Array, Array, Array, Array]:
        inner, bias, outer = self.weights
        inputs = (cues - self.mean) / self.deviation
        summed = (inputs.reshape(-1, len(inner)) @ inner).reshape(*cues.shape[:2], -1)
        hidden = np.maximum(summed + (contexts @ bias)[:, None], 0) * kept
        output = contexts @ outer
        scores = (hidden @ output[:, :, None])[:, :, 0] + _PRIOR
        return inputs, hidden, output, scipy.special.softmax(scores, axis=1)
