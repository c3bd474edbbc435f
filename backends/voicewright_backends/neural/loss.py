"""How wrong the network is about some lessons, and which way each weight should move."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.dataset import LOG_F0, VOICING, Lesson
from voicewright_backends.neural.layers import Random
from voicewright_backends.neural.network import USUAL_FRAMES, Layout, Network

_SPECTRUM, _PITCH, _VOICING, _LENGTH = 0.67, 0.12, 0.15, 4.0
# What a pause counts for beside speech, and a pitch that is drawn across beside a measured one.
_PAUSE, _UNVOICED = 0.35, 0.3
# Past these errors the loss grows only in a line, so a wrong octave or boundary pulls little.
_PITCH_OUTLIER, _LENGTH_OUTLIER = 0.7, 0.5
_LEAST_DEVIATION = 0.01


@dataclass(frozen=True)
class Scale:
    """The network's outputs are in deviations from the mean. Its last is voicing's log odds."""

    mean: Array
    deviation: Array

    @classmethod
    def of(cls, lessons: Sequence[Lesson]) -> Self:
        frames = sum(len(lesson.targets) for lesson in lessons)
        mean = sum(lesson.targets.sum(axis=0, dtype=float) for lesson in lessons) / frames
        variance = sum(np.square(lesson.targets - mean).sum(axis=0) for lesson in lessons) / frames
        both = np.array([mean, np.maximum(np.sqrt(variance), _LEAST_DEVIATION)], np.float32)
        both[:, VOICING] = 0, 1
        return cls(*both)

    def emphasis(self, order: int) -> Array:
        """Return what each coefficient's and each band's squared error counts for.

        By its variance, the fine detail would go unlearned; all alike, it would crowd out the
        formants. By its deviation lies between.
        """
        weights = self.deviation[:LOG_F0].copy()
        weights[0] = weights[1]
        weights[order + 1 :] = np.median(weights[1:13]) / len(weights[order + 1 :]) ** 0.5
        return np.asarray(weights / weights.sum())


def loss_of(
    network: Network,
    lessons: Sequence[Lesson],
    scale: Scale,
    *,
    order: int,
    random: Random = None,
    pull: Callable[[Array, Sequence[Lesson]], Array] | None = None,
) -> float:
    """Return the loss summed over the frames.

    With `pull`, also fill the network's gradient. It gives what to add to the first outputs'.
    """

    def joined(field: str) -> Array:
        return np.concatenate([getattr(lesson, field) for lesson in lessons])

    phones = np.array([len(lesson.lengths) for lesson in lessons])
    frames = np.array([len(lesson.targets) for lesson in lessons])
    layout, targets = Layout.joined([lesson.layout for lesson in lessons]), joined("targets")
    lengths, moments, from_phones = network.phones(joined("answers"), phones, random)
    outputs, from_frames = network.frames(moments, layout, frames, random)

    error, voiced = outputs - (targets - scale.mean) / scale.deviation, targets[:, VOICING]
    slope = np.empty_like(outputs)
    # The distance, and not its square, since that is what distortion averages.
    weighted = error[:, :LOG_F0] * scale.emphasis(order)
    distance = np.sqrt(np.einsum("ij,ij->i", weighted, error[:, :LOG_F0]) + 1e-6)
    slope[:, :LOG_F0] = _SPECTRUM * weighted / distance[:, None]
    trust = _PITCH * (_UNVOICED + (1 - _UNVOICED) * voiced)
    pitch, slope[:, LOG_F0] = trust * _huber(error[:, LOG_F0], _PITCH_OUTLIER)
    odds = outputs[:, VOICING]
    voicing = np.logaddexp(0, odds) - voiced * odds
    slope[:, VOICING] = _VOICING * ((1 + np.tanh(odds / 2)) / 2 - voiced)

    by_phone = np.where(joined("is_pause"), _PAUSE, 1).astype(outputs.dtype)
    by_frame = np.repeat(by_phone, layout.frames)
    wanted = np.log(joined("lengths") / USUAL_FRAMES).astype(outputs.dtype)
    length, length_slope = _LENGTH * by_phone * _huber(lengths - wanted, _LENGTH_OUTLIER)
    if pull:
        added = pull(outputs, lessons)
        slope[:, : added.shape[1]] += added
        from_phones(length_slope, from_frames(slope * by_frame[:, None]))
    return float(by_frame @ (_SPECTRUM * distance + pitch + _VOICING * voicing) + length.sum())


def _huber(error: Array, limit: float) -> Array:
    """Return the loss and its slope, one above the other."""
    slope = np.clip(error, -limit, limit)
    return np.array([slope * (error - slope / 2), slope])
