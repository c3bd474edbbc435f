"""Corrections of level, spectrum and pitch that smooth the joins and follow the target."""

from functools import cache

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.hybrid.half_phones import LEVEL, LOG_F0, SPECTRUM, VOICING
from voicewright_backends.signal.world_synthesis import smooth_track

# For each track: the deviation in frames of the Gaussian that spreads a join's jump, that of the
# one that smooths the error from the target, and the share of this error that is removed.
_LEVEL, _SPECTRUM, _PITCH = (3, 3, 0.5), (3, 3, 0.5), (6, 12, 0.2)
# In a tone language, a unit's own pitch may say another word, so it follows the target further.
_TONAL_PITCH = (6, 6, 0.9)
_BLEND_WIDTH = 3
# The largest corrections, in nepers: a larger one would sound worse than what it corrects.
_MAX_LEVEL, _MAX_SPECTRUM, _MAX_PITCH = 1.5, 2.0, 0.25


def corrections(
    selected: Array, jumps: Array, target: Array, blend: Array, *, is_tonal: bool = False
) -> Array:
    """Return what to add to the `selected` frames' features, in each column but voicing.

    `jumps` is zero except at a join, where it is the frame minus the one that would have come next.
    Where `blend` is 1, all of the error in level and spectrum is removed. It does not affect pitch.
    """
    result, everywhere = np.zeros_like(selected), np.ones((len(selected), 1), np.float32)
    blend = blur(blend[:, None], _BLEND_WIDTH)
    pitch = _TONAL_PITCH if is_tonal else _PITCH
    for columns, (jump_width, error_width, share), limit, weight, more in (
        ([LEVEL], _LEVEL, _MAX_LEVEL, everywhere, blend),
        (SPECTRUM, _SPECTRUM, _MAX_SPECTRUM, everywhere, blend),
        ([LOG_F0], pitch, _MAX_PITCH, selected[:, [VOICING]].clip(0) + 1e-3, 0),
    ):
        staircase = np.cumsum(jumps[:, columns], axis=0)
        change = blur(staircase, jump_width) - staircase
        error = target[:, columns] - selected[:, columns] - change
        error = blur(weight * error, error_width) / blur(weight, error_width)
        change += (share + more * (1 - share)) * error
        size = np.linalg.norm(change, axis=1, keepdims=True)
        result[:, columns] = change * (limit / np.maximum(size, limit))
    return result


def blur(frames: Array, deviation: float) -> Array:
    """Smooth (frames, columns) along time with a Gaussian."""
    return smooth_track(frames, _gaussian(deviation))


@cache
def _gaussian(deviation: float) -> Array:
    reach = int(3 * deviation + 0.5)
    window = np.exp(-0.5 * (np.arange(-reach, reach + 1) / deviation) ** 2)
    return np.asarray(window / window.sum(), np.float32)
