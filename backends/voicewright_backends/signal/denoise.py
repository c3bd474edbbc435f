"""Reducing mains hum and steady noise, from one recording alone."""

import numpy as np
import scipy.fft
import scipy.ndimage
import scipy.signal

from voicewright_backends.contracts import Array
from voicewright_backends.signal.level import SPEECH_RMS

# Each mains frequency, with how many of its periods fill a whole number of 5 ms frames.
_MAINS = ((50, 2), (60, 3))
_HARMONICS, _MAINS_TOLERANCE_HZ = 16, 0.15
# Hum is taken to be steady for this long, and needs this many blocks to be told from speech.
_STEADY_S, _MIN_BLOCKS = 6, 25
_COHERENCE = 0.7
_NOISE_FRAME_S, _QUIET_SHARE = 0.032, 0.08
# Noise is brought toward this level below the speech, but never reduced by more than the limit:
# more would make it come and go with the speech.
_QUIET_DB, _MAX_REDUCTION_DB = 36, 6
# The quietest frames are steady noise only if their levels are this close together, and this far
# below the speech.
_STEADY_DB, _MIN_SNR_DB = 4, 10


def remove_hum(samples: Array, sample_rate: int) -> Array:
    """Subtract each harmonic of the mains that keeps its phase through the quiet moments.

    A notch filter would ring wherever the voice's own harmonics cross it.
    """
    parts = np.array_split(samples, max(1, round(len(samples) / sample_rate / _STEADY_S)))
    for mains in _MAINS:
        parts = [part - _hum(part, sample_rate, *mains) for part in parts]
    return np.concatenate(parts)


def _hum(samples: Array, sample_rate: int, mains_hz: int, periods: int) -> Array:
    size, hum = sample_rate * periods // mains_hz, np.zeros(len(samples))
    count, harmonics = len(samples) // size, np.arange(1, _HARMONICS + 1)
    if count < _MIN_BLOCKS:
        return hum
    blocks = samples[: count * size].reshape(count, size)
    phasors = scipy.fft.rfft(blocks)[:, periods * harmonics] * (2 / size)
    power = np.abs(phasors) ** 2 + 1e-20
    weights = np.maximum(power / np.quantile(power, 0.15, axis=0), 1) ** -2
    centres_s = (np.arange(count) + 0.5) * size / sample_rate
    offsets_hz = np.linspace(-_MAINS_TOLERANCE_HZ, _MAINS_TOLERANCE_HZ, 61)
    step = np.exp(-2j * np.pi * np.outer(offsets_hz, centres_s))
    turns = np.ones_like(step)
    for harmonic, own, weight in zip(harmonics, phasors.T, weights.T, strict=True):
        turns *= step
        sums = turns @ (own * weight)
        best = np.abs(sums).argmax()
        if np.abs(sums[best]) > _COHERENCE * (np.abs(own) @ weight):
            amplitude, hz = sums[best] / weight.sum(), harmonic * (mains_hz + offsets_hz[best])
            angles = 2 * np.pi * hz / sample_rate * np.arange(len(samples)) + np.angle(amplitude)
            hum += np.abs(amplitude) * np.cos(angles)
    return hum


def reduce_noise(samples: Array, sample_rate: int) -> Array:
    """Apply a Wiener filter to a normalised recording, if its pauses hold loud, steady noise."""
    size = round(_NOISE_FRAME_S * sample_rate / 2) * 2
    levels = np.square(samples[: len(samples) // size * size]).reshape(-1, size).mean(axis=1)
    low, high = (
        np.quantile(levels if len(levels) else [0], [_QUIET_SHARE / 4, _QUIET_SHARE]) + 1e-20
    )
    excess_db = 10 * np.log10(high / SPEECH_RMS**2) + _QUIET_DB
    if not 1 < excess_db < _QUIET_DB - _MIN_SNR_DB or 10 * np.log10(high / low) > _STEADY_DB:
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
