"""A recogniser of the speaker's phones, which shows the network how to make each one clearer.

Trained on distance alone, the network says the average of all that a phone might have been, and
that often lies near another phone. The ear pulls it toward what can only be the one that is meant.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.classifier import Batch, Classifier, Design
from voicewright_backends.neural.dataset import Lesson
from voicewright_backends.neural.loss import Scale
from voicewright_backends.signal.sptk import pysptk

# The ear hears only the broad shape of the spectrum, through noise and from other vocal tracts.
# Otherwise the network could please it with details that nobody can hear.
_COEFFICIENTS, _TAPS, _DROPOUT = 13, 7, 0.15
_NOISE, _COLOURING, _WARPS = 0.6, 0.3, np.linspace(-0.05, 0.05, 7)
# Each phone is learned as this many classes, one for each part of it.
_PARTS = 3
_COURSE_FRAMES, _BATCH_FRAMES, _RATE = 1_400_000, 900, 3e-3
# More makes speech clearer still, and audibly less natural.
_PULL = 0.08
_SMOOTHINGS = 2


@dataclass(frozen=True)
class Ear:
    """`gain` weighs the coefficients, which are in deviations from the mean."""

    classifier: Classifier
    phones: dict[str, int]
    gain: Array

    @classmethod
    def learn(
        cls, lessons: Sequence[Lesson], scale: Scale, *, most_epochs: int, tick: Callable[[], None]
    ) -> Self:
        """`tick` is called before each step, and may raise to stop."""
        names = sorted({phone for lesson in lessons for phone in lesson.phones})
        phones = {name: number for number, name in enumerate(names)}
        mean, deviation = scale.mean[:_COEFFICIENTS], scale.deviation[:_COEFFICIENTS]
        gain = np.sqrt(deviation / deviation[1])
        gain[0] = 1
        units = np.eye(2 * _COEFFICIENTS)
        warps = np.array([pysptk.freqt(units, _COEFFICIENTS - 1, w) for w in _WARPS], np.float32)
        frames = sum(len(lesson.targets) for lesson in lessons)
        size = max(1, round(_BATCH_FRAMES * len(lessons) / frames))

        def draw(random: np.random.Generator) -> Batch:
            tick()
            some = [lessons[number] for number in random.integers(len(lessons), size=size)]
            rows = gain * np.vstack(
                [
                    (one.targets[:, : len(units)] @ random.choice(warps) - mean) / deviation
                    + _COLOURING * random.standard_normal(_COEFFICIENTS, np.float32)
                    for one in some
                ]
            )
            rows += _NOISE * gain.mean() * random.standard_normal(rows.shape, np.float32)
            parts = np.minimum(_PARTS * _along(some), _PARTS - 1).astype(int)
            return Batch(rows, _counts(some), _PARTS * _meant(some, phones) + parts)

        steps = max(1, min(_COURSE_FRAMES, most_epochs * frames) // _BATCH_FRAMES)
        design = Design(_COEFFICIENTS, _TAPS, _PARTS * len(phones), _DROPOUT)
        return cls(Classifier.learn(design, draw, steps=steps, rate=_RATE), phones, gain)

    def doubt(self, outputs: Array, lessons: Sequence[Lesson]) -> tuple[float, Array]:
        """Return the cross-entropy of the lessons' phones in the network's `outputs`, and its
        gradient by the first coefficients. A phone's middle counts most, and a pause not at all."""
        heard = outputs[:, :_COEFFICIENTS] * self.gain
        slope, backward = self.classifier.chances(heard, _counts(lessons))
        by_phone = slope.reshape(len(slope), -1, _PARTS)
        meant = np.arange(len(slope)), _meant(lessons, self.phones)
        chance, along = by_phone[meant].sum(axis=1), _along(lessons)
        by_phone[meant] -= by_phone[meant] / chance[:, None]
        weight = 6 * along * (1 - along) * np.concatenate([one.speech for one in lessons])
        return float(-weight @ np.log(chance)), self.gain * backward(slope * weight[:, None])

    def pull(self, outputs: Array, lessons: Sequence[Lesson]) -> Array:
        """Return what to add to the gradient of the first coefficients. Loudness is left alone,
        and the rest is smoothed in time, or speech turns choppy."""
        _, gradient = self.doubt(outputs, lessons)
        gradient[:, 0] = 0
        for _ in range(_SMOOTHINGS):
            gradient[1:-1] = (gradient[:-2] + 2 * gradient[1:-1] + gradient[2:]) / 4
        return _PULL * gradient


def _counts(lessons: Sequence[Lesson]) -> Array:
    return np.array([len(lesson.targets) for lesson in lessons])


def _along(lessons: Sequence[Lesson]) -> Array:
    return np.concatenate([lesson.layout.along for lesson in lessons])


def _meant(lessons: Sequence[Lesson], phones: dict[str, int]) -> Array:
    return np.concatenate(
        [np.repeat([phones[phone] for phone in one.phones], one.layout.frames) for one in lessons]
    )
