"""A neural classifier that predicts each letter's phones from the letters on both sides of it.

The n-gram sees only the left context, and trusts every rare sequence. On a small, noisy lexicon,
the two models together are more accurate than either.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from voicewright.language.letter_to_sound.graphones import Graphone
from voicewright_backends.contracts import Array
from voicewright_backends.neural.classifier import Classifier, ClassifierShape

_TAPS, _DROPOUT = 9, 0.3


@dataclass(frozen=True)
class ContextClassifier:
    """The classifier's weights, and the graphones that give its inputs and its classes."""

    graphones: Sequence[Graphone]
    weights: Array

    @property
    def shape(self) -> ClassifierShape:
        classes = int(self.classes.max(initial=0)) + 1
        return ClassifierShape(len(self._letters), _TAPS, classes, _DROPOUT)

    @property
    def is_valid(self) -> bool:
        """Whether weights that were read from a file have the right type, shape and range."""
        is_shaped = self.weights.dtype == np.float32 and self.weights.shape == (self.shape.size,)
        return is_shaped and bool((np.abs(self.weights) < 1e3).all())

    @cached_property
    def _letters(self) -> list[str]:
        return sorted({letter for letter, _ in self.graphones})

    @cached_property
    def classes(self) -> Array:
        """The class of each graphone. Those with the same phones share one."""
        return np.unique([" ".join(run) for _, run in self.graphones], return_inverse=True)[1]

    def one_hot(self, letters: Sequence[str]) -> Array:
        rows: Array = np.equal.outer(np.array([*letters]), np.array(self._letters))
        return rows.astype(np.float32)

    def scores(self, letters: str) -> Array:
        """Return (letters, tokens) log probabilities. Token 0, the end of a word, scores 0."""
        model = Classifier(self.shape, self.weights)
        probabilities, _ = model.forward(self.one_hot(letters), np.array([len(letters)]))
        return np.pad(np.log(probabilities)[:, self.classes], ((0, 0), (1, 0)))
