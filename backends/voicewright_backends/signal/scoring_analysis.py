"""The fixed analysis behind objective scores, the same whatever coding or vocoder a voice has."""

import numpy as np
import pyworld

from voicewright_backends.contracts import Array, Coding
from voicewright_backends.signal.cepstrum import mel_cepstrum
from voicewright_backends.signal.pitch import PitchRange, track_f0

FRAME_SHIFT_S = 0.01
_WIDE, _NARROW = Coding(16000, 24, 0.42, 10.0), Coding(8000, 24, 0.31, 10.0)
# Above this fraction of the band, the spectrum reflects only the resampling filters.
_TRUSTED_BAND = 0.9


def scoring_coding(sample_rate: int) -> Coding:
    """Return the coding for scoring against a recording made at this rate."""
    return _WIDE if sample_rate >= _WIDE.sample_rate else _NARROW


def scoring_features(samples: Array, coding: Coding, pitch_range: PitchRange) -> Array:
    """Return (frames, order + 2): the mel-cepstrum, and then F0 in Hz or 0."""
    rate, samples = coding.sample_rate, np.ascontiguousarray(samples, dtype=np.float64)
    f0_hz = track_f0(samples, rate, pitch_range, frame_shift_ms=coding.frame_shift_ms)
    return np.column_stack([envelope(samples, coding, f0_hz, np.arange(len(f0_hz))), f0_hz])


def envelope(samples: Array, coding: Coding, f0_hz: Array, frames: Array) -> Array:
    """Return mel-cepstra of CheapTrick envelopes at these frame indices. `samples` are float64."""
    power = pyworld.cheaptrick(samples, f0_hz, frames * FRAME_SHIFT_S, coding.sample_rate)
    edge = round(_TRUSTED_BAND * power.shape[1])
    power[:, edge:] = power[:, edge - 1 : edge]
    return mel_cepstrum(power, coding)
