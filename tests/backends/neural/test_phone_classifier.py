from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from voicewright_backends.neural.classifier import Classifier, Design
from voicewright_backends.neural.dataset import Lesson
from voicewright_backends.neural.loss import Scale
from voicewright_backends.neural.network import Layout
from voicewright_backends.neural.phone_classifier import Ear
from voicewright_backends.neural.splicing import spliced

SOUNDS = dict(zip("_abc", np.random.default_rng(0).normal(size=(4, 32)), strict=True))


def lesson(phones, seed=0):
    """Each phone has a spectrum of its own, and its answers are its place in the corpus."""
    random = np.random.default_rng(seed)
    lengths = random.integers(8, 24, len(phones))
    layout = Layout.of(lengths)
    targets = np.repeat([SOUNDS[phone] for phone in phones], layout.frames, axis=0)
    answers = np.array([(seed, at) for at in range(len(phones))])
    pauses = np.array([phone == "_" for phone in phones])
    return Lesson(str(seed), tuple(phones), answers, lengths, pauses, layout, np.float32(targets))


LESSONS = [
    lesson(["_", *np.random.default_rng(n).choice([*"abc"], 12).tolist(), "_"], n)
    for n in range(30)
]


def test_a_lesson_counts_as_changed_when_only_its_answers_have():
    assert replace(LESSONS[0], answers=LESSONS[0].answers + 1).timed_key != LESSONS[0].timed_key


def test_the_classifiers_gradient_equals_a_finite_difference():
    design, random = Design(channels=2, taps=3, classes=4, dropout=0), np.random.default_rng(0)
    weights, rows = random.normal(0, 0.1, design.size), random.normal(size=(7, 2))
    counts, gradient, way = np.array([3, 4]), np.empty(design.size), random.normal(size=design.size)

    def loss(values):
        return -np.log(Classifier(design, values).chances(rows, counts)[0][:, 1]).sum()

    chances, backward = Classifier(design, weights).chances(rows, counts, None, gradient)
    backward(chances - [0, 1, 0, 0])
    measured = (loss(weights + 1e-7 * way) - loss(weights - 1e-7 * way)) / 2e-7
    assert gradient @ way == pytest.approx(measured, rel=1e-4)


def test_the_ear_pulls_a_blurred_phone_toward_the_one_that_is_meant():
    scale = Scale.of(LESSONS)
    ear = Ear.learn(LESSONS, scale, most_epochs=30, tick=lambda: None)
    meant = [lesson("_aaa_")]
    a, b = ((SOUNDS[phone] - scale.mean) / scale.deviation for phone in "ab")
    clear, blurred = (np.tile(row, (len(meant[0].targets), 1)) for row in (a, (a + b) / 2))
    doubt, gradient = ear.doubt(blurred, meant)
    assert ear.doubt(clear, meant)[0] < doubt / 10

    way = np.pad(np.random.default_rng(1).normal(size=gradient.shape), ((0, 0), (0, 19)))
    ahead, behind = (ear.doubt(blurred + step * way, meant)[0] for step in (1e-7, -1e-7))
    assert (gradient * way[:, :13]).sum() == pytest.approx((ahead - behind) / 2e-7, rel=1e-4)

    pull = ear.pull(blurred, meant)
    assert -pull.sum(axis=0) @ (a - b)[:13] > 0 and not pull[:, 0].any()


def test_splicing_makes_new_sentences_of_spoken_joins_and_reads_no_phone_twice():
    made = spliced(LESSONS, np.random.default_rng(0))
    assert sum(len({*one.answers[:, 0]}) > 1 for one in made) > 20
    read = Counter(tuple(place) for one in made for place in one.answers.tolist())
    assert max(read.values()) == 1 and len(read) > 0.9 * 14 * len(LESSONS)
    for one in made:
        assert one.phones[0] == one.phones[-1] == "_"
        for (before, _), (seed, at) in zip(pairwise(one.phones), one.answers[1:], strict=True):
            assert LESSONS[seed].phones[at - 1] == before
        spectra = np.repeat([SOUNDS[phone] for phone in one.phones], one.layout.frames, axis=0)
        assert np.array_equal(one.targets, np.float32(spectra))
