"""One epoch of the network's training: minibatches, parallel gradients and validation."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.dataset import TrainingExample
from voicewright_backends.neural.loss import compute_loss
from voicewright_backends.neural.network import Network, Shape
from voicewright_backends.neural.outputs import OutputNormaliser
from voicewright_backends.neural.phone_classifier import PhoneClassifier
from voicewright_backends.neural.splicing import splice
from voicewright_backends.neural.training_state import TrainingState

_BATCH_FRAMES = 1800
# A batch is always cut in this many parts, so the sums do not depend on the number of cores.
_PARTS = 2


@dataclass(frozen=True)
class TrainingLoop:
    shape: Shape
    normaliser: OutputNormaliser
    order: int
    phone_classifier: PhoneClassifier
    executor: Executor

    def run_epoch(
        self,
        state: TrainingState,
        training: Sequence[TrainingExample],
        validation: Sequence[TrainingExample],
        progress: Callable[[float], None],
    ) -> None:
        """Advance `state` by one epoch. Seeds come from the state, so a run resumes exactly."""
        random = np.random.default_rng(state.epoch)
        shuffled = [training[n] for n in random.permutation(len(training))]
        batches = _batches(splice(shuffled, random))
        pieces = [slice(n[0], n[-1] + 1) for n in np.array_split(range(self.shape.size), _PARTS)]
        for number, batch in enumerate(batches):
            done = (state.epoch + (number + 1) / len(batches)) / state.epochs
            state.steps += 1
            gradients = list(self.executor.map(partial(self._gradient, state), enumerate(batch)))
            list(self.executor.map(partial(state.update, gradients, done), pieces))
            progress(done)
        state.epoch += 1
        if (loss := self.loss(state.average, validation)) < state.best_loss:
            state.best, state.best_loss = state.average.copy(), loss
            state.best_epoch = state.epoch

    def loss(self, weights: Array, examples: Sequence[TrainingExample]) -> float:
        """Return the mean loss per frame."""
        network = Network(self.shape, weights)
        measure = partial(compute_loss, network, normaliser=self.normaliser, order=self.order)
        total = sum(self.executor.map(measure, ([example] for example in examples)))
        return total / sum(len(example.targets) for example in examples)

    def _gradient(self, state: TrainingState, part: tuple[int, list[TrainingExample]]) -> Array:
        network = Network(self.shape, state.weights)
        random = np.random.default_rng([state.steps, part[0]])
        auxiliary = self.phone_classifier.gradient
        compute_loss(
            network, part[1], self.normaliser, order=self.order, random=random, auxiliary=auxiliary
        )
        return network.gradient


def _batches(examples: Sequence[TrainingExample]) -> list[list[list[TrainingExample]]]:
    """Return minibatches, each split into parts with about equal numbers of frames."""
    ends = np.cumsum([len(example.targets) for example in examples])
    count = max(1, round(ends[-1] / _BATCH_FRAMES))
    batches = []
    cuts = np.searchsorted(ends, ends[-1] * np.arange(1, count) / count)
    for numbers in np.split(range(len(ends)), cuts):
        parts: list[list[TrainingExample]] = [[] for _ in range(_PARTS)]
        for example in sorted((examples[n] for n in numbers), key=lambda one: -len(one.targets)):
            min(parts, key=lambda part: sum(len(one.targets) for one in part)).append(example)
        if len(numbers):
            batches.append([part for part in parts if part])
    return batches
