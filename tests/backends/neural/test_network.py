import numpy as np
import pytest
import scipy.signal

from voicewright_backends.neural.dataset import Lesson, set_apart
from voicewright_backends.neural.layers import Weight, convolution, neighbours
from voicewright_backends.neural.loss import Scale, loss_of
from voicewright_backends.neural.network import Layout, Network, Shape, first_weights
from voicewright_backends.neural.postfilter import Polish

SHAPE = Shape(7, 9, phone_width=6, frame_width=5, phone_spacings=(1, 2), frame_spacings=(1, 3))


def lesson(seed, lengths, phones=None):
    random, lengths = np.random.default_rng(seed), np.array(lengths)
    layout = Layout.of(lengths)
    targets = random.normal(size=(len(layout.shares), SHAPE.outputs))
    targets[:, -1] = targets[:, -1] > 0
    answers = random.random((len(lengths), SHAPE.inputs)) > 0.5
    pauses = np.arange(len(lengths)) == 0
    return Lesson(
        str(seed), phones or ("a",) * len(lengths), answers, lengths, pauses, layout, targets
    )


@pytest.mark.parametrize("dropout", [False, True])
def test_every_weights_gradient_equals_a_finite_difference(dropout):
    lessons = [lesson(0, [5, 9, 1, 1, 6]), lesson(1, [7, 12])]
    weights = first_weights(SHAPE) + np.random.default_rng(0).normal(0, 0.1, SHAPE.size)

    def run(values, gradient=False):
        network, random = Network(SHAPE, values), np.random.default_rng(3) if dropout else None
        pull = (lambda outputs, _: 0 * outputs) if gradient else None
        loss = loss_of(network, lessons, Scale.of(lessons), order=5, random=random, pull=pull)
        return network.gradient if gradient else loss

    steps = 1e-6 * np.eye(SHAPE.size)
    measured = [(run(weights + step) - run(weights - step)) / 2e-6 for step in steps]
    assert np.count_nonzero(measured) > 0.8 * SHAPE.size
    assert run(weights, gradient=True) == pytest.approx(measured, abs=1e-5)


def test_a_convolution_equals_scipys_and_keeps_sequences_apart():
    x = np.random.default_rng(0).normal(size=(12, 1))
    weight = Weight(np.array([[2.0], [-1], [0.5], [10]]), np.empty((4, 1)))
    y, _ = convolution(x, weight, neighbours(np.array([5, 7]), taps=3, spacing=2))
    each = [
        scipy.signal.correlate(part, [2, 0, -1, 0, 0.5], "same") for part in (x[:5, 0], x[5:, 0])
    ]
    assert y[:, 0] == pytest.approx(np.concatenate(each) + 10)


def test_the_checks_hold_no_rare_phone_and_are_not_learned_from():
    lessons = [lesson(n, [6, 6], ("a", f"rare{n}" if n % 4 else "b")) for n in range(100)]
    learned, checks = set_apart(lessons)
    assert len(checks) == 6 and {one.phones for one in checks} == {("a", "b")}
    assert sorted(one.key for one in learned + checks) == sorted(one.key for one in lessons)


def test_polish_gives_back_spread_and_more_of_it_after_little_speech():
    natural = np.random.default_rng(0).normal(size=(500, 6))
    ample, little = (Polish.of(natural / 2, natural, learned_s=s) for s in (3600, 600))
    assert ample.stretch == pytest.approx([1, 1, 1.62, 1.76, 2.05, 2.64], abs=0.01)
    assert all(little.stretch[2:] > ample.stretch[2:]) and little.stretch.max() == 3


def test_only_a_pause_fades():
    polish = Polish(np.zeros(2), np.ones(2), np.ones(2))
    level = polish.applied(np.zeros((20, 2)), np.arange(20) < 18)[:, 0]
    assert level.tolist() == [0] * 18 + [-1.5, -3]


def test_a_word_alone_gets_bolder_formants_than_a_sentence():
    polish = Polish(np.zeros(20), np.ones(20), np.zeros(20))
    word, sentence = (polish.applied(np.ones((n, 20)), np.ones(n, bool))[9] for n in (50, 200))
    assert word == pytest.approx([1] * 2 + [1.35] * 14 + [1] * 4)
    assert sentence == pytest.approx([1] * 20)
