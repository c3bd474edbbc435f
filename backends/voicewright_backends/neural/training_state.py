"""The resumable state of a training run: rate schedule, weight averaging and early stopping."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.optimiser import AdamW

_OPTIMISER = AdamW(beta2=0.98, weight_decay=0.25, epsilon=1e-6)
_AVERAGING = 0.99
# The learning rate rises linearly over the first share of the run, and falls over the last.
_WARM_UP, _COOL_DOWN = 0.04, 0.7
# Training stops early when the validation loss has not improved for this share of the run.
_PATIENCE = 0.3


@dataclass
class TrainingState:
    """A run so far. `average` is an exponential moving average of the `weights`, and `best` is
    that average at the lowest validation loss. `momentum` and `squares` are AdamW's moments."""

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
    def start(cls, weights: Array, *, epochs: int, rate: float) -> Self:
        zeros = np.zeros((2, len(weights)), np.float32)
        return cls(epochs, rate, weights.copy(), weights.copy(), weights.copy(), *zeros)

    @property
    def finished(self) -> bool:
        stalled = self.epoch - self.best_epoch >= max(3, _PATIENCE * self.epochs)
        return self.epoch >= self.epochs or stalled

    def update(self, gradients: Sequence[Array], done: float, piece: slice = slice(None)) -> None:
        """Step one slice of the weights by the sum of `gradients`, when the share `done` of the
        run has passed. The step must have been counted in `steps`."""
        rate = self.rate * min(done / _WARM_UP, 1, (1.02 - done) / _COOL_DOWN)
        gradient = sum((other[piece] for other in gradients[1:]), gradients[0][piece])
        weights, average = self.weights[piece], self.average[piece]
        moments = self.momentum[piece], self.squares[piece]
        _OPTIMISER.step(weights, gradient, moments, rate, self.steps)
        average += max(1 - _AVERAGING, 4 / (self.steps + 3)) * (weights - average)
