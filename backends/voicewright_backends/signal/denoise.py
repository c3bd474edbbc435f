"""Reducing mains hum and steady noise, from one recording alone."""

import numpy as np
import scipy.fft
import scipy.ndimage
import scipy.signal

from voicewright_backends.contracts import Array
from voicewright_backends.signal.level import SPEECH_RMS

_MAINS_HZ, _HIGHEST_HUM_HZ = (50, 60), 1000
_HUM_WINDOW_S, _NOTCH_HZ = 0.4, 3.0
# A harmonic is hum if, in the quietest windows, it stands this far above its surroundings.
_HUM_PROMINENCE = 10**1.2
_NOISE_FRAME_S, _QUIET_SHARE = 0.032, 0.08
# Noise is brought toward this level below the speech, but never reduced by more than the limit:
# more would make it come and go with the speech.
_QUIET_DB, _MAX_REDUCTION_DB = 36, 10
# The quietest frames are steady noise only if their levels are this close together.
_STEADY_DB = 4


def remove_hum(samples: Array, sample_rate: int) -> Array:
    """Notch out each harmonic of the mains that is heard throughout the recording."""
    size = round(_HUM_WINDOW_S * sample_rate)
    if len(samples) < 3 * size:
        return samples
    windows = np.lib.stride_tricks.sliding_window_view(samples.astype(np.float32), size)
    spectra = scipy.fft.rfft(windows[:: size // 2] * np.hanning(size).astype(np.float32))
    power = np.abs(spectra[:, : round(1.1 * _HIGHEST_HUM_HZ * _HUM_WINDOW_S)]) ** 2
    floor = np.quantile(power, 0.2, axis=0, method="lower")
    prominence = floor / (scipy.ndimage.median_filter(floor, 17) + 1e-20)
    found = []
    for mains_hz in _MAINS_HZ:
        harmonics_hz = np.arange(mains_hz, _HIGHEST_HUM_HZ, mains_hz)
        bins = np.round(harmonics_hz * _HUM_WINDOW_S).astype(int)
        found.append(harmonics_hz[prominence[bins] > _HUM_PROMINENCE])
    notches = [
        np.concatenate(scipy.signal.iirnotch(hz, hz / _NOTCH_HZ, sample_rate))
        for hz in max(found, key=len)
    ]
    if not notches:
        return samples
    return np.asarray(scipy.signal.sosfiltfilt(notches, samples, padlen=2 * size))


def reduce_noise(samples: Array, sample_rate: int) -> Array:
    """Apply a Wiener filter to a normalised recording, if its pauses hold loud, steady noise."""
    size = round(_NOISE_FRAME_S * sample_rate / 2) * 2
    levels = np.square(samples[: len(samples) // size * size]).reshape(-1, size).mean(axis=1)
    low, high = np.quantile(levels, [_QUIET_SHARE / 4, _QUIET_SHARE]) + 1e-20
    excess_db = 10 * np.log10(high / SPEECH_RMS**2) + _QUIET_DB
    if excess_db < 1 or 10 * np.log10(high / low) > _STEADY_DB:
        return samples
    transform = scipy.signal.ShortTimeFFT(np.hanning(size + 1)[:-1] ** 0.5, size // 4, sample_rate)
    spectra = transform.stft(samples)
    power = np.abs(spectra) ** 2
    inner = power[:, 4:-4] if power.shape[1] > 12 else power
    totals = inner.sum(axis=0)
    noise = inner[:, totals <= np.quantile(totals, _QUIET_SHARE)].mean(axis=1, keepdims=True)
    # Averaging over neighbouring bins and frames keeps the remaining noise from twittering.
    gain = 1 - 1.5 * noise / (scipy.ndimage.uniform_filter(power, (3, 5)) + 1e-20)
    floor = 10 ** (-min(excess_db, _MAX_REDUCTION_DB) / 20)
    return np.asarray(transform.istft(spectra * np.maximum(gain, floor), k1=len(samples)))
