"""Converting between phone end times in seconds and phone or state durations in frames."""

from collections.abc import Sequence

import numpy as np

from voicewright_backends.contracts import Array, Coding


def frames_until(ends_s: Sequence[float], coding: Coding) -> Array:
    """Return how many frames each phone has if it ends at the nearest frame to its time."""
    ends = np.floor(np.asarray(ends_s) * 1000 / coding.frame_shift_ms + 0.5).astype(int)
    return np.diff(np.maximum.accumulate(ends), prepend=0)


def ends_of(frames: Array, coding: Coding) -> tuple[float, ...]:
    """Return each phone's end time, given (phones,) or (phones, states) frames."""
    totals = frames.reshape(len(frames), -1).sum(axis=1)
    return tuple((np.cumsum(totals) * coding.frame_shift_ms / 1000).tolist())


def divide_among_states(frames: Array, lengths: Array) -> Array:
    """Divide each phone's `frames` among its states in proportion to (phones, states) `lengths`."""
    cumulative = np.cumsum(lengths, axis=1, dtype=np.float64)
    ends = np.floor(cumulative / cumulative[:, -1:] * frames[:, None] + 0.5).astype(int)
    return np.diff(ends, prepend=0, axis=1)
