"""A small convolutional classifier that labels each row of a sequence from its neighbourhood."""

from dataclasses import dataclass

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.layers import (
    Backward,
    Random,
    convolution,
    linear,
    relu_dropout,
    tap_indices,
    weight_views,
)

_WIDTH = 192


@dataclass(frozen=True)
class ClassifierShape:
    """A classifier's sizes. Each row is classified from a window of `taps` rows centred on it."""

    channels: int
    taps: int
    classes: int
    dropout: float

    @property
    def matrices(self) -> list[tuple[int, int]]:
        return [(self.taps * self.channels, _WIDTH), (_WIDTH, _WIDTH), (_WIDTH, self.classes)]

    @property
    def size(self) -> int:
        return sum((inputs + 1) * outputs for inputs, outputs in self.matrices)


@dataclass(frozen=True)
class Classifier:
    shape: ClassifierShape
    weights: Array

    def forward(
        self,
        rows: Array,
        counts: Array,
        random: Random = None,
        gradient: Array | None = None,
        at: Array | slice = slice(None),
    ) -> tuple[Array, Backward]:
        """Return (rows, classes) probabilities for the rows `at`, and the backward pass from the
        logits' gradient to all the rows'. It writes the weights' into `gradient`, if given."""
        gradient = np.empty(0) if gradient is None else gradient
        first, second, third = weight_views(self.weights, gradient, self.shape.matrices)
        taps = tap_indices(counts, taps=self.shape.taps, spacing=1)
        x, to_rows = convolution(rows, first, taps[at])
        x, to_first = relu_dropout(x, self.shape.dropout, random)
        x, to_hidden = linear(x, second)
        x, to_second = relu_dropout(x, self.shape.dropout, random)
        x, from_logits = linear(x, third)
        # The floor keeps out subnormal numbers, which are slow.
        x = np.exp(np.maximum(x - x.max(axis=1, keepdims=True), -30))
        x /= x.sum(axis=1, keepdims=True)
        return x, lambda d_logits: to_rows(to_first(to_hidden(to_second(from_logits(d_logits)))))
