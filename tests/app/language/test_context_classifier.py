import random
from dataclasses import replace

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from voicewright.language.letter_to_sound.classifier_training import train_context_classifier
from voicewright.language.letter_to_sound.context_classifier import ContextClassifier
from voicewright.language.letter_to_sound.model import LetterToSound
from voicewright.language.lexicon import shipped_lexicon


def test_a_second_model_guesses_better_from_a_small_noisy_lexicon_and_is_stored():
    """One training phone in five is random, as a discovered lexicon has errors.

    The second model then saves 11 to 15% of the errors, depending on the sample of words. Another
    processor's rounding changes that by less than one point.
    """
    draw = random.Random(0)
    words = [(w, said.split()) for w, said in shipped_lexicon("cmudict") if w.isalpha()]
    entries = [
        (word, tuple(phone.rstrip("012") for phone in said))
        for word, said in draw.sample(words, 1700)
    ]
    training, held_out = entries[:700], entries[700:]
    phones = [phone for _, said in training for phone in said]
    noisy = [
        (word, [draw.choice(phones) if draw.random() < 0.2 else phone for phone in said])
        for word, said in training
    ]
    model = LetterToSound.train(noisy, train_context_classifier)

    def errors(model):
        return sum(Levenshtein.distance(model.guesses(w)[0].symbols, p) for w, p in held_out)

    assert errors(model) < 0.93 * errors(replace(model, classifier=None))
    assert LetterToSound.from_bytes(model.to_bytes()).guesses("zebra") == model.guesses("zebra")
    cut = replace(model, classifier=replace(model.classifier, weights=model.classifier.weights[1:]))
    assert LetterToSound.from_bytes(cut.to_bytes()) is None
    assert LetterToSound.train(entries[:200], train_context_classifier).classifier is None


def test_stored_weights_keep_their_meaning():
    """Voices hold these weights, so neither their number nor their order may ever change."""
    graphones = [("a", ("x",)), ("a", ()), ("b", ("y", "x")), ("b", ("x",))]
    classifier = ContextClassifier(graphones, np.float32(np.sin(np.arange(41283) ** 2.0 % 97) / 8))
    assert classifier.is_valid
    assert classifier.scores("abbab")[2] == pytest.approx(
        [0.0, -1.035, -1.188, -1.078, -1.035], abs=1e-3
    )
