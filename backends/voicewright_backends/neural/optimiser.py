"""AdamW (Loshchilov and Hutter 2019), in a state that can be put down and taken up again."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array

_MOMENTUM, _SQUARE_MOMENTUM, _DECAY, _AVERAGING = 0.9, 0.98, 0.25, 0.99
# The rate rises over the first share of the course, and falls over the last.
_RISING, _FALLING = 0.04, 0.7
# Learning stops when the checks have not improved for this share of the course.
_PATIENCE = 0.3


@dataclass
class Course:
    """All that learning has reached. `average` is a moving average of the `weights`, and `best`
    is that average as it was when the checks were lowest."""

    epochs: int
    rate: float
    weights: Array
    average: Array
    best: Array
    momentum: Array
    squares: Array
    epoch: int = 0
    steps: int = 0
    best_epoch: int = 0
    best_loss: float = 1e30

    @classmethod
    def starting(cls, weights: Array, *, epochs: int, rate: float) -> Self:
        zeros = np.zeros((2, len(weights)), np.float32)
        return cls(epochs, rate, weights.copy(), weights.copy(), weights.copy(), *zeros)

    @property
    def finished(self) -> bool:
        stalled = self.epoch - self.best_epoch >= max(3, _PATIENCE * self.epochs)
        return self.epoch >= self.epochs or stalled

    def descend(self, gradients: Sequence[Array], done: float, piece: slice = slice(None)) -> None:
        """Move one piece of the weights, when the share `done` of the course has passed. The
        step must have been counted in `steps`."""
        rate = self.rate * min(done / _RISING, 1, (1.02 - done) / _FALLING)
        gradient, weights = gradients[0][piece], self.weights[piece]
        for other in gradients[1:]:
            gradient += other[piece]
        momentum, squares, average = self.momentum[piece], self.squares[piece], self.average[piece]
        # The small term keeps an unused weight's momentum from decaying to slow subnormal numbers.
        gradient += 1e-12
        momentum += (1 - _MOMENTUM) * (gradient - momentum)
        squares += (1 - _SQUARE_MOMENTUM) * (gradient * gradient - squares)
        unbiased = (1 - _SQUARE_MOMENTUM**self.steps) ** 0.5 / (1 - _MOMENTUM**self.steps)
        weights *= 1 - rate * _DECAY
        weights -= rate * unbiased * momentum / (np.sqrt(squares) + 1e-6)
        average += max(1 - _AVERAGING, 4 / (self.steps + 3)) * (weights - average)
