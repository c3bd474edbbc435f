"""Half-phones, the units of selection, and the acoustic features that describe them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array

# A frame's features are the low mel-cepstrum, log F0 without gaps, and voicing from 0 to 1.
COEFFICIENTS = 25
LEVEL, SPECTRUM, LOG_F0, VOICING = 0, slice(1, COEFFICIENTS), COEFFICIENTS, COEFFICIENTS + 1
FEATURES = COEFFICIENTS + 2
FRAMES_PER_S = 200
POINTS = np.array([0, 0.5, 1])
# Only this much of a pause, next to the speech, is a unit.
_PAUSE_FRAMES = 40
LONGEST_FRAMES = 400
_PHONE = re.compile(r"-([^+]*)\+")


def phone_of(label: str) -> str:
    found = _PHONE.search(label)
    return found[1] if found else label


def frame_features(mcep: Array, f0_hz: Array, default_log_f0: float) -> Array:
    """Return (frames, features). Log F0 is interpolated through unvoiced frames."""
    voiced = np.flatnonzero(f0_hz > 0)
    knots = (voiced, np.log(f0_hz[voiced])) if len(voiced) else ([0], [default_log_f0])
    log_f0 = np.interp(np.arange(len(f0_hz)), *knots)
    return np.column_stack([mcep[:, :COEFFICIENTS], log_f0, f0_hz > 0]).astype(np.float32)


@dataclass(frozen=True)
class HalfPhones:
    """The halves of a sentence's phones, in order, without any that have no frames.

    `segment` is the phone's position, and `half` is 0 or 1. A pause at either end is one unit.
    """

    segment: Array
    half: Array
    start: Array
    end: Array

    @classmethod
    def of(cls, edges: Array, is_pause: Array, *, trim: bool = False) -> Self:
        """Split phones with these `edges` in frames.

        `trim` drops the middle of a long pause, and any half that is too long to be a real sound.
        """
        middles = (edges[:-1] + edges[1:]) // 2
        if is_pause[0]:
            middles[0] = edges[0]
        if is_pause[-1]:
            middles[-1] = edges[-1]
        start = np.column_stack([edges[:-1], middles])
        end = np.column_stack([middles, edges[1:]])
        if trim:
            end[is_pause, 0] = np.minimum(end, start + _PAUSE_FRAMES)[is_pause, 0]
            start[is_pause, 1] = np.maximum(start, end - _PAUSE_FRAMES)[is_pause, 1]
            end = np.where(end - start > LONGEST_FRAMES, start, end)
        segment, half = np.nonzero(end > start)
        return cls(segment, half, start[segment, half], end[segment, half])

    @cached_property
    def lengths(self) -> Array:
        return np.asarray(self.end - self.start)

    def sample(self, frames: Array) -> Array:
        """Return (units, points, features): the frames at each unit's start, middle and end."""
        at = self.start[:, None] + np.round(self.lengths[:, None] * POINTS).astype(int)
        return np.asarray(frames[np.minimum(at, len(frames) - 1)], np.float32)

    def contexts(self, phones: Sequence[int]) -> Array:
        """Return (units, 3): the phone, its neighbour beside this half, and its other neighbour.

        Past either end of the sentence, the neighbour is the phone itself.
        """
        toward = 2 * self.half - 1
        at = self.segment[:, None] + np.column_stack([0 * toward, toward, -toward])
        return np.asarray(np.take(phones, at, mode="clip"))
