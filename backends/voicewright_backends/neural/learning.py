"""Gradient descent, an epoch at a time, in a state that can be put down and taken up again."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.lessons import Lesson
from voicewright_backends.neural.loss import Scale, loss_of
from voicewright_backends.neural.network import Network, Shape

_BATCH_FRAMES = 1800
# A batch is always cut in this many parts, so the sums do not depend on the number of cores.
_PARTS = 2
_MOMENTUM, _SQUARE_MOMENTUM, _DECAY, _AVERAGING = 0.9, 0.98, 0.1, 0.99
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


@dataclass(frozen=True)
class Teacher:
    shape: Shape
    scale: Scale
    order: int
    executor: Executor

    def teach(
        self,
        course: Course,
        lessons: Sequence[Lesson],
        checks: Sequence[Lesson],
        progress: Callable[[float], None],
    ) -> None:
        """Take `course` through its next epoch, which depends on nothing but the course."""
        order = np.random.default_rng(course.epoch).permutation(len(lessons))
        batches = _batches([lessons[number] for number in order])
        pieces = [slice(n[0], n[-1] + 1) for n in np.array_split(range(self.shape.size), _PARTS)]
        for number, batch in enumerate(batches):
            done = (course.epoch + (number + 1) / len(batches)) / course.epochs
            course.steps += 1
            gradients = list(self.executor.map(partial(self._gradient, course), enumerate(batch)))
            rate = course.rate * min(done / _RISING, 1, (1.02 - done) / _FALLING)
            list(self.executor.map(partial(_step, course, gradients, rate), pieces))
            progress(done)
        course.epoch += 1
        if (loss := self.loss(course.average, checks)) < course.best_loss:
            course.best, course.best_loss = course.average.copy(), loss
            course.best_epoch = course.epoch

    def loss(self, weights: Array, lessons: Sequence[Lesson]) -> float:
        """Return the mean loss of a frame."""
        measure = partial(loss_of, Network(self.shape, weights), scale=self.scale, order=self.order)
        total = sum(self.executor.map(measure, ([lesson] for lesson in lessons)))
        return total / sum(len(lesson.targets) for lesson in lessons)

    def _gradient(self, course: Course, part: tuple[int, list[Lesson]]) -> Array:
        network = Network(self.shape, course.weights)
        random = np.random.default_rng([course.steps, part[0]])
        loss_of(network, part[1], self.scale, order=self.order, random=random, gradient=True)
        return network.gradient


def _batches(lessons: Sequence[Lesson]) -> list[list[list[Lesson]]]:
    """Return batches of parts of lessons, with the parts of a batch about as long as each other."""
    ends = np.cumsum([len(lesson.targets) for lesson in lessons])
    count = max(1, round(ends[-1] / _BATCH_FRAMES))
    batches = []
    for numbers in np.split(
        range(len(ends)), np.searchsorted(ends, ends[-1] * np.arange(1, count) / count)
    ):
        parts: list[list[Lesson]] = [[] for _ in range(_PARTS)]
        for lesson in sorted((lessons[n] for n in numbers), key=lambda one: -len(one.targets)):
            min(parts, key=lambda part: sum(len(one.targets) for one in part)).append(lesson)
        if len(numbers):
            batches.append([part for part in parts if part])
    return batches


def _step(course: Course, gradients: Sequence[Array], rate: float, piece: slice) -> None:
    """AdamW (Loshchilov and Hutter 2019), on one piece of the weights."""
    gradient, weights = gradients[0][piece], course.weights[piece]
    for other in gradients[1:]:
        gradient += other[piece]
    momentum, squares, average = (
        course.momentum[piece],
        course.squares[piece],
        course.average[piece],
    )
    # The small term keeps an unused weight's momentum from decaying into slow subnormal numbers.
    gradient += 1e-12
    momentum += (1 - _MOMENTUM) * (gradient - momentum)
    squares += (1 - _SQUARE_MOMENTUM) * (gradient * gradient - squares)
    unbiased = (1 - _SQUARE_MOMENTUM**course.steps) ** 0.5 / (1 - _MOMENTUM**course.steps)
    weights *= 1 - rate * _DECAY
    weights -= rate * unbiased * momentum / (np.sqrt(squares) + 1e-6)
    average += max(1 - _AVERAGING, 4 / (course.steps + 3)) * (weights - average)
