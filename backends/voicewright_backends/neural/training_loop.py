"""One epoch of the network's training: minibatches, parallel gradients and validation."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.dataset import TrainingExample
from voicewright_backends.neural.fused_layers import FusedNetwork
from voicewright_backends.neural.loss import compute_loss
from voicewright_backends.neural.network import Shape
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
        _keep_freed_memory()
        random = np.random.default_rng(state.epoch)
        shuffled = [training[n] for n in random.permutation(len(training))]
        batches = _batches(splice(shuffled, random))
        size = -(-self.shape.size // _PARTS)
        pieces = [slice(n * size, (n + 1) * size) for n in range(_PARTS)]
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
        network = FusedNetwork(self.shape, weights)
        measure = partial(compute_loss, network, normaliser=self.normaliser, order=self.order)
        total = sum(self.executor.map(measure, ([example] for example in examples)))
        return total / sum(len(example.targets) for example in examples)

    def _gradient(self, state: TrainingState, part: tuple[int, list[TrainingExample]]) -> Array:
        network = FusedNetwork(self.shape, state.weights)
        random = np.random.default_rng([state.steps, part[0]])
        auxiliary = self.phone_classifier.gradient
        compute_loss(
            network, part[1], self.normaliser, order=self.order, random=random, auxiliary=auxiliary
        )
        return network.gradient


def _keep_freed_memory() -> None:
    """Stop glibc from giving each batch's temporaries back to the system, to be faulted in again.

    It keeps twice the largest block that has been freed, up to 32 MiB: see M_MMAP_THRESHOLD in
    mallopt(3). The block is never touched, so it costs nothing on any system.
    """
    np.empty(30 << 20, np.uint8)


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
