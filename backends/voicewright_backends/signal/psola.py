"""Changing the pitch and duration of speech by TD-PSOLA (Moulines and Charpentier 1990)."""

from bisect import bisect_left

import numpy as np

from voicewright_backends.contracts import Array

# The pitch marks follow the energy's phase, averaged over this many frames.
_PHASE_WINDOW = np.hanning(13)


def pitch_marks(samples: Array, periods: Array, voicing: Array) -> Array:
    """Return the first sample, one sample in each period, and the last.

    `periods` (in samples) and `voicing` are by frame. The marks are where the high frequencies'
    energy peaks, which is just after the glottis closes, whatever the recording's polarity.
    """
    frames, shift = np.arange(len(periods)), len(samples) // len(periods)
    rate = 1 / periods
    centres = (np.cumsum(rate) - rate / 2) * shift
    cycles = centres[:, None] + rate[:, None] * (np.arange(shift) - shift / 2)
    angles = (2 * np.pi * cycles).astype(np.float32)
    energy = np.square(np.diff(samples, prepend=samples[0])).reshape(angles.shape)
    peaks = (energy * np.cos(angles)).sum(axis=1) - 1j * (energy * np.sin(angles)).sum(axis=1)
    reach = len(_PHASE_WINDOW) // 2
    peaks = np.convolve(peaks * voicing, _PHASE_WINDOW)[reach:-reach]
    phase = np.maximum.accumulate(centres + np.unwrap(np.angle(peaks)) / (2 * np.pi))
    marks = np.interp(np.arange(np.ceil(phase[0]), phase[-1]), phase, (frames + 0.5) * shift)
    return np.unique(np.concatenate([[0], marks.astype(int), [len(samples) - 1]]))


def overlap_add(
    samples: Array, marks: Array, times: Array, period_scales: Array, voiced: Array
) -> Array:
    """Move each of the `marks` to about its time in `times`, repeating and dropping periods.

    `period_scales` and `voiced` are for the period after each mark. With nothing to change, the
    samples are returned as they are.
    """
    periods = np.diff(marks)
    steps, midpoints = (periods * period_scales).tolist(), ((times[:-1] + times[1:]) / 2).tolist()
    chosen, starts = [0], [0.0]
    while chosen[-1] < len(periods):
        starts.append(starts[-1] + steps[chosen[-1]])
        chosen.append(bisect_left(midpoints, starts[-1]))
    numbers = np.array(chosen)
    centres, lengths = marks[numbers], np.diff(np.round(starts).astype(int))
    # Repeated noise would buzz, so each repeat is taken from another place in its period.
    repeats = np.flatnonzero((np.diff(numbers) == 0) & ~voiced[numbers[:-1]]) + 1
    centres[repeats] += (periods[numbers[repeats]] * (repeats * 0.618 % 1 - 0.5)).astype(int)
    since = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    until = np.repeat(lengths, lengths) - since
    result = np.zeros(len(since), np.float32)
    for centre, period, offset in (
        (centres[:-1], periods[numbers[:-1]], since),
        (centres[1:], periods[np.maximum(numbers[1:] - 1, 0)], -until),
    ):
        width = np.repeat(np.minimum(lengths, period), lengths).astype(np.float32)
        window = (
            np.cos(np.minimum(np.abs(offset).astype(np.float32) / width, 1) * np.float32(np.pi / 2))
            ** 2
        )
        result += samples.take(np.repeat(centre, lengths) + offset, mode="clip") * window
    return result
