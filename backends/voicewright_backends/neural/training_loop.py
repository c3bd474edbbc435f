"""Teaching the network, an epoch at a time."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.dataset import Lesson
from voicewright_backends.neural.loss import Scale, loss_of
from voicewright_backends.neural.network import Network, Shape
from voicewright_backends.neural.optimiser import Course
from voicewright_backends.neural.phone_classifier import Ear
from voicewright_backends.neural.splicing import spliced

_BATCH_FRAMES = 1800
# A batch is always cut in this many parts, so the sums do not depend on the number of cores.
_PARTS = 2


@dataclass(frozen=True)
class Teacher:
    shape: Shape
    scale: Scale
    order: int
    ear: Ear
    executor: Executor

    def teach(
        self,
        course: Course,
        lessons: Sequence[Lesson],
        checks: Sequence[Lesson],
        progress: Callable[[float], None],
    ) -> None:
        """Take `course` through its next epoch, which depends on nothing but the course."""
        random = np.random.default_rng(course.epoch)
        batches = _batches(spliced([lessons[n] for n in random.permutation(len(lessons))], random))
        pieces = [slice(n[0], n[-1] + 1) for n in np.array_split(range(self.shape.size), _PARTS)]
        for number, batch in enumerate(batches):
            done = (course.epoch + (number + 1) / len(batches)) / course.epochs
            course.steps += 1
            gradients = list(self.executor.map(partial(self._gradient, course), enumerate(batch)))
            list(self.executor.map(partial(course.descend, gradients, done), pieces))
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
        loss_of(network, part[1], self.scale, order=self.order, random=random, pull=self.ear.pull)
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
