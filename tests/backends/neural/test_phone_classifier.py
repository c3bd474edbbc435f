from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from voicewright_backends.neural.classifier import Classifier, ClassifierShape
from voicewright_backends.neural.dataset import TrainingExample
from voicewright_backends.neural.network import FrameLayout
from voicewright_backends.neural.outputs import OutputNormaliser
from voicewright_backends.neural.phone_classifier import PhoneClassifier
from voicewright_backends.neural.splicing import splice

SPECTRA = dict(zip("_abc", np.random.default_rng(0).normal(size=(4, 32)), strict=True))


def make_example(phones, seed=0):
    """Each phone has a spectrum of its own, and its answers are its place in the corpus."""
    random = np.random.default_rng(seed)
    lengths = random.integers(8, 24, len(phones))
    layout = FrameLayout.of(lengths)
    targets = np.repeat([SPECTRA[phone] for phone in phones], layout.frames, axis=0)
    answers = np.array([(seed, at) for at in range(len(phones))])
    pauses = np.array([phone == "_" for phone in phones])
    return TrainingExample(
        str(seed), tuple(phones), answers, lengths, pauses, layout, np.float32(targets)
    )


EXAMPLES = [
    make_example(["_", *np.random.default_rng(n).choice([*"abc"], 12).tolist(), "_"], n)
    for n in range(30)
]


def test_an_example_counts_as_changed_when_only_its_answers_have():
    assert replace(EXAMPLES[0], answers=EXAMPLES[0].answers + 1).timed_key != EXAMPLES[0].timed_key


def test_the_classifiers_gradient_equals_a_finite_difference():
    shape, random = (
        ClassifierShape(channels=2, taps=3, classes=4, dropout=0),
        np.random.default_rng(0),
    )
    weights, rows = random.normal(0, 0.1, shape.size), random.normal(size=(7, 2))
    counts, gradient, direction = (
        np.array([3, 4]),
        np.empty(shape.size),
        random.normal(size=shape.size),
    )

    def loss(values):
        return -np.log(Classifier(shape, values).forward(rows, counts)[0][:, 1]).sum()

    probabilities, backward = Classifier(shape, weights).forward(rows, counts, None, gradient)
    backward(probabilities - [0, 1, 0, 0])
    measured = (loss(weights + 1e-7 * direction) - loss(weights - 1e-7 * direction)) / 2e-7
    assert gradient @ direction == pytest.approx(measured, rel=1e-4)


def test_the_auxiliary_loss_moves_a_blurred_phone_toward_its_target():
    normaliser = OutputNormaliser.fit([example.targets for example in EXAMPLES])
    classifier = PhoneClassifier.train(EXAMPLES, normaliser, max_epochs=30, tick=lambda: None)
    target = [make_example("_aaa_")]
    a, b = ((SPECTRA[phone] - normaliser.mean) / normaliser.deviation for phone in "ab")
    clear, blurred = (np.tile(row, (len(target[0].targets), 1)) for row in (a, (a + b) / 2))
    loss, gradient = classifier.loss(blurred, target)
    assert classifier.loss(clear, target)[0] < loss / 10

    direction = np.pad(np.random.default_rng(1).normal(size=gradient.shape), ((0, 0), (0, 19)))
    ahead, behind = (
        classifier.loss(blurred + step * direction, target)[0] for step in (1e-7, -1e-7)
    )
    assert (gradient * direction[:, :13]).sum() == pytest.approx((ahead - behind) / 2e-7, rel=1e-4)

    auxiliary = classifier.gradient(blurred, target)
    assert -auxiliary.sum(axis=0) @ (a - b)[:13] > 0 and not auxiliary[:, 0].any()


def test_splicing_makes_new_sentences_of_recorded_diphones_and_uses_no_phone_twice():
    spliced = splice(EXAMPLES, np.random.default_rng(0))
    assert sum(len({*one.answers[:, 0]}) > 1 for one in spliced) > 20
    uses = Counter(tuple(place) for one in spliced for place in one.answers.tolist())
    assert max(uses.values()) == 1 and len(uses) > 0.9 * 14 * len(EXAMPLES)
    for one in spliced:
        assert one.phones[0] == one.phones[-1] == "_"
        for (before, _), (seed, at) in zip(pairwise(one.phones), one.answers[1:], strict=True):
            assert EXAMPLES[seed].phones[at - 1] == before
        spectra = np.repeat([SPECTRA[phone] for phone in one.phones], one.layout.frames, axis=0)
        assert np.array_equal(one.targets, np.float32(spectra))
