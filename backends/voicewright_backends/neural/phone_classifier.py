"""An auxiliary loss from a frame-level phone classifier, which makes generated phones clearer.

Trained on spectral distance alone, the network predicts the mean of a phone's realisations, which
often lies near another phone. This loss moves it toward frames that classify as the right phone.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.classifier import Classifier, ClassifierShape
from voicewright_backends.neural.classifier_training import Batch, train_classifier
from voicewright_backends.neural.dataset import TrainingExample
from voicewright_backends.neural.outputs import OutputNormaliser
from voicewright_backends.signal.sptk import pysptk

# The classifier sees only the low mel-cepstrum, with added noise and vocal tract length warping.
# Otherwise the network could satisfy it with inaudible detail.
_COEFFICIENTS, _TAPS, _DROPOUT = 13, 7, 0.15
_NOISE, _CHANNEL_NOISE, _WARPS = 0.6, 0.3, np.linspace(-0.05, 0.05, 7)
# Each phone is split in time into this many classes.
_PARTS = 3
_TRAINING_FRAMES, _BATCH_FRAMES, _RATE = 1_000_000, 900, 3e-3
# More makes speech clearer still, and audibly less natural.
_LOSS_WEIGHT = 0.08
# The gradient is smoothed in time, so classifying every second frame is enough.
_SMOOTHINGS, _FRAME_STEP = 2, 2


@dataclass(frozen=True)
class PhoneClassifier:
    """A classifier trained on the speaker's frames. `gain` weights its normalised inputs."""

    classifier: Classifier
    phones: dict[str, int]
    gain: Array

    @classmethod
    def train(
        cls,
        examples: Sequence[TrainingExample],
        normaliser: OutputNormaliser,
        *,
        max_epochs: int,
        tick: Callable[[], None],
    ) -> Self:
        """`tick` is called before each step, and may raise to stop."""
        names = sorted({phone for example in examples for phone in example.phones})
        phones = {name: number for number, name in enumerate(names)}
        mean, deviation = normaliser.mean[:_COEFFICIENTS], normaliser.deviation[:_COEFFICIENTS]
        gain = np.sqrt(deviation / deviation[1])
        gain[0] = 1
        identity = np.eye(2 * _COEFFICIENTS)
        warps = np.array([pysptk.freqt(identity, _COEFFICIENTS - 1, w) for w in _WARPS], np.float32)
        frames = sum(len(example.targets) for example in examples)
        size = max(1, round(_BATCH_FRAMES * len(examples) / frames))

        def draw(random: np.random.Generator) -> Batch:
            tick()
            batch = [examples[number] for number in random.integers(len(examples), size=size)]
            augmented = [
                (one.targets[:, : len(identity)] @ random.choice(warps) - mean) / deviation
                + _CHANNEL_NOISE * random.standard_normal(_COEFFICIENTS, np.float32)
                for one in batch
            ]
            rows = gain * np.vstack(augmented)
            rows += _NOISE * gain.mean() * random.standard_normal(rows.shape, np.float32)
            parts = np.minimum(_PARTS * _fractions(batch), _PARTS - 1).astype(int)
            return rows, _counts(batch), _PARTS * _phone_ids(batch, phones) + parts

        steps = max(1, min(_TRAINING_FRAMES, max_epochs * frames) // _BATCH_FRAMES)
        shape = ClassifierShape(_COEFFICIENTS, _TAPS, _PARTS * len(phones), _DROPOUT)
        return cls(train_classifier(shape, draw, steps=steps, rate=_RATE), phones, gain)

    def loss(self, outputs: Array, examples: Sequence[TrainingExample]) -> tuple[float, Array]:
        """Return the cross-entropy of the examples' phones given the network's `outputs`, and its
        gradient for the low coefficients. A phone's middle counts most, and a pause not at all."""
        inputs = outputs[:, :_COEFFICIENTS] * self.gain
        at = np.flatnonzero(np.concatenate([one.speech for one in examples]))[::_FRAME_STEP]
        d_logits, backward = self.classifier.forward(inputs, _counts(examples), at=at)
        by_phone = d_logits.reshape(len(at), len(self.phones), _PARTS)
        target = np.arange(len(at)), _phone_ids(examples, self.phones)[at]
        probability, fraction = by_phone[target].sum(axis=1), _fractions(examples)[at]
        by_phone[target] -= by_phone[target] / probability[:, None]
        weight = _FRAME_STEP * 6 * fraction * (1 - fraction)
        gradient = self.gain * backward(d_logits * weight[:, None])
        return float(-weight @ np.log(probability)), gradient

    def gradient(self, outputs: Array, examples: Sequence[TrainingExample]) -> Array:
        """Return the weighted gradient to add for the low coefficients. Loudness is left alone, and
        the rest is smoothed in time, or speech turns choppy."""
        _, d_outputs = self.loss(outputs, examples)
        d_outputs[:, 0] = 0
        for _ in range(_SMOOTHINGS):
            d_outputs[1:-1] = (d_outputs[:-2] + 2 * d_outputs[1:-1] + d_outputs[2:]) / 4
        return _LOSS_WEIGHT * d_outputs


def _counts(examples: Sequence[TrainingExample]) -> Array:
    return np.array([len(example.targets) for example in examples])


def _fractions(examples: Sequence[TrainingExample]) -> Array:
    return np.concatenate([example.layout.fraction for example in examples])


def _phone_ids(examples: Sequence[TrainingExample], phones: dict[str, int]) -> Array:
    return np.concatenate(
        [np.repeat([phones[phone] for phone in one.phones], one.layout.frames) for one in examples]
    )
