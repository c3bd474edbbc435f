"""Loading recordings for analysis: resampling, high-pass filtering and level normalisation."""

from functools import cache

import numpy as np
import scipy.signal
import soxr

from voicewright_backends.contracts import Array, Recording, RecordingError

# Leaves 24 dB between the speech's RMS and full scale, so that peaks seldom need limiting.
SPEECH_RMS = 0.063
_RUMBLE_HZ = 50
_SHORTEST_S = 0.1
# About the noise of 16-bit audio. It keeps logarithms finite in digital silence.
_DITHER_RMS = 2e-5


def speech_rms(samples: Array, sample_rate: int) -> float:
    """Return the RMS over the 20 ms frames that are within 25 dB of the third loudest."""
    size = sample_rate // 50
    power = np.square(samples[: len(samples) // size * size]).reshape(-1, size).mean(axis=1)
    loud = np.sort(power)[-min(3, len(power))]
    return float(np.sqrt(power[power >= loud * 10**-2.5].mean()))


@cache
def _high_pass(sample_rate: int, cutoff_hz: float) -> Array:
    return np.asarray(scipy.signal.butter(3, cutoff_hz, "highpass", fs=sample_rate, output="sos"))


def load_normalised(recording: Recording, sample_rate: int, cutoff_hz: float = _RUMBLE_HZ) -> Array:
    """Return a recording's samples at `sample_rate` and `SPEECH_RMS`, without DC or rumble."""
    samples = np.asarray(recording.load(), dtype=np.float64)
    if len(samples) < _SHORTEST_S * recording.sample_rate:
        raise RecordingError("The recording is too short to hold speech. Record it again.")
    if recording.sample_rate != sample_rate:
        samples = soxr.resample(samples, recording.sample_rate, sample_rate)
    samples = scipy.signal.sosfiltfilt(_high_pass(sample_rate, cutoff_hz), samples)
    level = speech_rms(samples, sample_rate)
    if not level > 1e-7:
        raise RecordingError("The recording is silent. Record it again.")
    dither = np.random.default_rng(0).normal(0, _DITHER_RMS, len(samples))
    return np.asarray(samples * (SPEECH_RMS / level) + dither)
