from dataclasses import replace

import numpy as np
import pytest
import scipy.signal

from voicewright_backends.neural.dataset import TrainingExample, split_validation
from voicewright_backends.neural.fused_layers import FusedNetwork
from voicewright_backends.neural.layers import Weight, convolution, tap_indices
from voicewright_backends.neural.loss import compute_loss
from voicewright_backends.neural.network import FrameLayout, Network, Shape, initial_weights
from voicewright_backends.neural.outputs import OutputNormaliser
from voicewright_backends.neural.postfilter import Postfilter
from voicewright_backends.neural.splicing import splice

SHAPE = Shape(7, 9, phone_width=6, frame_width=5, phone_spacings=(1, 2), frame_spacings=(1, 3))


def make_example(seed, lengths, phones=None):
    random, lengths = np.random.default_rng(seed), np.array(lengths)
    layout = FrameLayout.of(lengths)
    targets = random.normal(size=(len(layout.anchor_weights), SHAPE.outputs))
    targets[:, -1] = targets[:, -1] > 0
    answers = random.random((len(lengths), SHAPE.inputs)) > 0.5
    pauses = np.arange(len(lengths)) == 0
    return TrainingExample(
        str(seed), phones or ("a",) * len(lengths), answers, lengths, pauses, layout, targets
    )


@pytest.mark.parametrize("dropout", [False, True])
def test_every_weights_gradient_equals_a_finite_difference(dropout):
    examples = [make_example(0, [5, 9, 1, 1, 6]), make_example(1, [7, 12])]
    weights = initial_weights(SHAPE) + np.random.default_rng(0).normal(0, 0.1, SHAPE.size)

    normaliser = OutputNormaliser.fit([example.targets for example in examples])

    def run(values, gradient=False):
        network, random = Network(SHAPE, values), np.random.default_rng(3) if dropout else None
        auxiliary = (lambda outputs, _: 0 * outputs) if gradient else None
        loss = compute_loss(
            network, examples, normaliser, order=5, random=random, auxiliary=auxiliary
        )
        return network.gradient if gradient else loss

    steps = 1e-6 * np.eye(SHAPE.size)
    measured = [(run(weights + step) - run(weights - step)) / 2e-6 for step in steps]
    assert np.count_nonzero(measured) > 0.8 * SHAPE.size
    assert run(weights, gradient=True) == pytest.approx(measured, abs=1e-5)


@pytest.mark.parametrize("dropout", [False, True])
def test_the_fused_network_has_the_plain_ones_loss_and_gradient(dropout):
    examples = [make_example(0, [5, 9, 1, 1, 6]), make_example(1, [7, 12])]
    weights = initial_weights(SHAPE) + np.random.default_rng(0).normal(0, 0.1, SHAPE.size)
    normaliser = OutputNormaliser.fit([example.targets for example in examples])

    def run(network):
        random = np.random.default_rng(3) if dropout else None
        loss = compute_loss(
            network, examples, normaliser, order=5, random=random, auxiliary=lambda x, _: 0 * x
        )
        return np.append(network.gradient, loss)

    fused, plain = run(FusedNetwork(SHAPE, weights)), run(Network(SHAPE, weights))
    assert fused == pytest.approx(plain, rel=1e-4, abs=1e-4)


def test_a_convolution_equals_scipys_and_keeps_sequences_apart():
    x = np.random.default_rng(0).normal(size=(12, 1))
    weight = Weight(np.array([[2.0], [-1], [0.5], [10]]), np.empty((4, 1)))
    y, _ = convolution(x, weight, tap_indices(np.array([5, 7]), taps=3, spacing=2))
    each = [
        scipy.signal.correlate(part, [2, 0, -1, 0, 0.5], "same") for part in (x[:5, 0], x[5:, 0])
    ]
    assert y[:, 0] == pytest.approx(np.concatenate(each) + 10)


def test_the_validation_set_holds_no_rare_phone_and_is_not_trained_on():
    examples = [make_example(n, [6, 6], ("a", f"rare{n}" if n % 4 else "b")) for n in range(100)]
    training, validation = split_validation(examples)
    assert len(validation) == 6 and {one.phones for one in validation} == {("a", "b")}
    assert sorted(one.key for one in training + validation) == sorted(one.key for one in examples)


@pytest.mark.parametrize("is_tonal", [False, True])
def test_splicing_mixes_sentences_but_joins_no_unlike_tones(is_tonal):
    is_tone = np.arange(SHAPE.inputs) == 0 if is_tonal else None
    examples = [replace(make_example(n, [4] * 20), is_tone=is_tone) for n in range(10)]
    for number, example in enumerate(examples):
        example.answers[:, :2] = number % 2, number < 5
    spliced = splice(examples, np.random.default_rng(0))
    is_mixed = np.any([one.answers.any(axis=0) & ~one.answers.all(axis=0) for one in spliced], 0)
    assert is_mixed[:2].tolist() == [not is_tonal, True]


def test_the_postfilter_restores_variance_and_more_of_it_after_little_speech():
    natural = np.random.default_rng(0).normal(size=(500, 6))
    ample, little = (Postfilter.fit(natural / 2, natural, training_s=s) for s in (3600, 600))
    assert ample.stretch == pytest.approx([1, 1, 1.62, 1.76, 2.05, 2.64], abs=0.01)
    assert all(little.stretch[2:] > ample.stretch[2:]) and little.stretch.max() == 3


def test_quick_changes_are_sharpened_more_in_the_fine_detail_than_in_the_formants():
    flutter = np.tile((-1.0) ** np.arange(200), (40, 1)).T
    postfilter = Postfilter.fit(flutter, flutter, training_s=3600)
    gains = postfilter.apply(flutter, np.ones(200, bool))[100]
    assert gains[[4, 30]] == pytest.approx([1.3, 1.9], abs=0.01)


def test_only_a_pause_fades():
    postfilter = Postfilter(np.zeros(2), np.ones(2), np.ones(2))
    level = postfilter.apply(np.zeros((20, 2)), np.arange(20) < 18)[:, 0]
    assert level.tolist() == [0] * 18 + [-1.5, -3]


def test_an_isolated_word_gets_stronger_formants_than_a_sentence():
    postfilter = Postfilter(np.zeros(20), np.ones(20), np.zeros(20))
    word, sentence = (postfilter.apply(np.ones((n, 20)), np.ones(n, bool))[9] for n in (50, 200))
    assert word == pytest.approx([1] * 2 + [1.35] * 14 + [1] * 4)
    assert sentence == pytest.approx([1] * 20)
