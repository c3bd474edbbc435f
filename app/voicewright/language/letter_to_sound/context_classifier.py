"""A second model, which guesses each letter's phones from the letters on both sides of it.

N-grams look only backward, and trust each rare sequence. In a small, noisy lexicon, the two models
together guess better than either.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from voicewright.language.letter_to_sound.graphones import Graphone
from voicewright_backends.neural.classifier import Batch, Classifier, Design

_Array = NDArray[Any]
_TAPS, _DROPOUT, _RATE = 9, 0.3, 4e-3
_BATCH_WORDS, _EPOCHS, _MOST_STEPS = 48, 40, 1500
# With fewer words there is too little to learn from, and with more letters too much to learn.
_FEWEST_WORDS, _MOST_LETTERS = 300, 200


@dataclass(frozen=True)
class Window:
    """A token is a graphone's number, from 1."""

    graphones: Sequence[Graphone]
    weights: _Array

    @classmethod
    def train(cls, graphones: Sequence[Graphone], tokens: _Array) -> Self | None:
        """Return None for a lexicon that does not suit the model."""
        words = [word[:-1] for word in np.split(tokens, np.flatnonzero(tokens == 0) + 1)[:-1]]
        blank = cls(graphones, np.zeros(0))
        if len(words) < _FEWEST_WORDS or len(blank._letters) > _MOST_LETTERS:
            return None
        rows = blank._rows([letter for letter, _ in graphones])

        def draw(random: np.random.Generator) -> Batch:
            some = [words[number] for number in random.integers(len(words), size=_BATCH_WORDS)]
            at = np.concatenate(some) - 1
            return Batch(rows[at], np.array([len(word) for word in some]), blank._classes[at])

        steps = min(_EPOCHS * len(words) // _BATCH_WORDS, _MOST_STEPS)
        return cls(graphones, Classifier.learn(blank.design, draw, steps=steps, rate=_RATE).weights)

    @property
    def design(self) -> Design:
        return Design(len(self._letters), _TAPS, int(self._classes.max(initial=0)) + 1, _DROPOUT)

    @property
    def fits(self) -> bool:
        """Whether weights that were read from a file are such as training gives."""
        is_shaped = self.weights.dtype == np.float32 and self.weights.shape == (self.design.size,)
        return is_shaped and bool((np.abs(self.weights) < 1e3).all())

    @cached_property
    def _letters(self) -> list[str]:
        return sorted({letter for letter, _ in self.graphones})

    @cached_property
    def _classes(self) -> _Array:
        """Letters that stand for the same phones share a class."""
        return np.unique([" ".join(run) for _, run in self.graphones], return_inverse=True)[1]

    def _rows(self, letters: Sequence[str]) -> _Array:
        rows: _Array = np.equal.outer(np.array([*letters]), np.array(self._letters))
        return rows.astype(np.float32)

    def scores(self, letters: str) -> _Array:
        """Return (letters, tokens) log probabilities. Token 0 has 0."""
        model = Classifier(self.design, self.weights)
        chances, _ = model.chances(self._rows(letters), np.array([len(letters)]))
        return np.pad(np.log(chances)[:, self._classes], ((0, 0), (1, 0)))
