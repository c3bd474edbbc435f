"""Training the context classifier. Only projects import this; a voice stores the weights."""

from collections.abc import Sequence

import numpy as np

from voicewright.language.letter_to_sound.context_classifier import ContextClassifier
from voicewright.language.letter_to_sound.graphones import Graphone
from voicewright_backends.contracts import Array
from voicewright_backends.neural.classifier_training import Batch, train_classifier

_BATCH_WORDS, _EPOCHS, _MAX_STEPS, _RATE = 48, 40, 1500, 4e-3
# With fewer words there is too little data, and with more letters there are too many weights.
_MIN_WORDS, _MAX_LETTERS = 300, 200


def train_context_classifier(
    graphones: Sequence[Graphone], tokens: Array
) -> ContextClassifier | None:
    """Train on the output of `align_graphones`. Return None if the lexicon does not suit."""
    words = [word[:-1] for word in np.split(tokens, np.flatnonzero(tokens == 0) + 1)[:-1]]
    blank = ContextClassifier(graphones, np.zeros(0))
    if len(words) < _MIN_WORDS or blank.shape.channels > _MAX_LETTERS:
        return None
    rows = blank.one_hot([letter for letter, _ in graphones])

    def draw(random: np.random.Generator) -> Batch:
        batch = [words[number] for number in random.integers(len(words), size=_BATCH_WORDS)]
        at = np.concatenate(batch) - 1
        return rows[at], np.array([len(word) for word in batch]), blank.classes[at]

    steps = min(_EPOCHS * len(words) // _BATCH_WORDS, _MAX_STEPS)
    trained = train_classifier(blank.shape, draw, steps=steps, rate=_RATE)
    return ContextClassifier(graphones, trained.weights)
