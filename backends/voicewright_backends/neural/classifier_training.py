"""Training a `Classifier` by cross-entropy. Running one does not need this module."""

from collections.abc import Callable

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.classifier import Classifier, ClassifierShape
from voicewright_backends.neural.layers import weight_views
from voicewright_backends.neural.training_state import TrainingState

# Sequences laid end to end: their (rows, channels), the length of each, and each row's class.
Batch = tuple[Array, Array, Array]


def train_classifier(
    shape: ClassifierShape, draw: Callable[[np.random.Generator], Batch], *, steps: int, rate: float
) -> Classifier:
    """Train on a batch that `draw` samples for each step."""
    random, weights = np.random.default_rng(0), np.zeros(shape.size, np.float32)
    for layer in weight_views(weights, weights, shape.matrices):
        matrix = layer.value[:-1]
        matrix[:] = random.normal(0, len(matrix) ** -0.5, matrix.shape)
    state, gradient = TrainingState.start(weights, epochs=1, rate=rate), np.empty_like(weights)
    classifier = Classifier(shape, state.weights)
    while state.steps < steps:
        state.steps += 1
        rows, counts, classes = draw(random)
        d_logits, backward = classifier.forward(rows, counts, random, gradient)
        d_logits[np.arange(len(classes)), classes] -= 1
        backward(d_logits)
        state.update([gradient], state.steps / steps)
    return classifier
