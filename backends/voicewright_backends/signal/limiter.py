"""Soft limiting, so that loud peaks do not clip."""

import numpy as np

from voicewright_backends.contracts import Array

_PEAK = 0.99


def soft_limit(samples: Array, knee: float) -> Array:
    """Compress amplitudes above `knee` with tanh, and leave the rest as they are."""
    headroom, level = _PEAK - knee, np.abs(samples)
    over = level > knee
    level[over] = knee + headroom * np.tanh((level[over] - knee) / headroom)
    return np.asarray(np.copysign(level, samples))
