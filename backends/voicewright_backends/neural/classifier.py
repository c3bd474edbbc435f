"""A small network that names each row of a sequence, from that row and its neighbours."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.layers import (
    Backward,
    Random,
    convolution,
    divided,
    linear,
    neighbours,
    rectified,
)
from voicewright_backends.neural.optimiser import Course

_WIDTH = 192


class Batch(NamedTuple):
    """Sequences end to end: their (rows, channels), the rows of each, and each row's class."""

    rows: Array
    counts: Array
    classes: Array


@dataclass(frozen=True)
class Design:
    """Each row is judged from `taps` rows, of which it is the middle one."""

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
    design: Design
    weights: Array

    @classmethod
    def learn(
        cls,
        design: Design,
        draw: Callable[[np.random.Generator], Batch],
        *,
        steps: int,
        rate: float,
    ) -> Self:
        """Learn from a batch that `draw` makes for each step."""
        random, weights = np.random.default_rng(0), np.zeros(design.size, np.float32)
        for layer in divided(weights, weights, design.matrices):
            matrix = layer.value[:-1]
            matrix[:] = random.normal(0, len(matrix) ** -0.5, matrix.shape)
        course, gradient = Course.starting(weights, epochs=1, rate=rate), np.empty_like(weights)
        learner = cls(design, course.weights)
        while course.steps < steps:
            course.steps += 1
            rows, counts, classes = draw(random)
            slope, backward = learner.chances(rows, counts, random, gradient)
            slope[np.arange(len(classes)), classes] -= 1
            backward(slope)
            course.descend([gradient], course.steps / steps)
        return learner

    def chances(
        self, rows: Array, counts: Array, random: Random = None, gradient: Array | None = None
    ) -> tuple[Array, Backward]:
        """Return (rows, classes) probabilities, and the way back from the gradient of their
        logits to that of the rows. It fills `gradient` with that of the weights."""
        gradient = np.empty_like(self.weights) if gradient is None else gradient
        first, second, third = divided(self.weights, gradient, self.design.matrices)
        x, to_rows = convolution(rows, first, neighbours(counts, taps=self.design.taps, spacing=1))
        x, to_first = rectified(x, self.design.dropout, random)
        x, to_hidden = linear(x, second)
        x, to_second = rectified(x, self.design.dropout, random)
        x, from_logits = linear(x, third)
        # The floor keeps out subnormal numbers, which are slow.
        x = np.exp(np.maximum(x - x.max(axis=1, keepdims=True), -30))
        x /= x.sum(axis=1, keepdims=True)
        return x, lambda slope: to_rows(to_first(to_hidden(to_second(from_logits(slope)))))
