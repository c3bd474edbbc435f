"""Reducing a room's late reverberation by spectral subtraction (Lebart et al. 2001)."""

import numpy as np
import scipy.ndimage
import scipy.signal

from voicewright_backends.contracts import Array

_FRAME_S, _HOP_S, _SHORTEST_S = 0.032, 0.008, 0.3
_OCTAVES_HZ = np.array([250, 500, 1000, 2000, 4000])
# A room is judged by how far the level can fall in this many frames. In a dry one, that is about
# 20 dB or more. Reverberation is 1 at the first of these falls, and 0 at the second.
_FALL_FRAMES, _FALLS_DB = 10, (10, 16)
# Late reverberation is this share of the power that came at least `_DELAY_FRAMES` before.
_SHARE, _DELAY_FRAMES, _DECAY, _MIN_GAIN = 0.25, 5, 0.8, 0.3


def reduce_reverberation(samples: Array, sample_rate: int) -> tuple[Array, float]:
    """Return the samples with less echo, and how reverberant they were, from 0 to 1.

    A dry recording is returned as it is.
    """
    if len(samples) < _SHORTEST_S * sample_rate:
        return samples, 0.0
    hop = round(_HOP_S * sample_rate)
    size = hop * round(_FRAME_S / _HOP_S)
    options = {"fs": sample_rate, "nperseg": size, "noverlap": size - hop}
    _, _, spectra = scipy.signal.stft(samples.astype(np.float32), **options)
    power = np.abs(spectra) ** 2
    reverberation = round(float(np.interp(_fastest_fall_db(power), _FALLS_DB, [1, 0])), 2)
    if not reverberation:
        return samples, 0.0
    power = np.abs(scipy.ndimage.uniform_filter(power, 3)) + 1e-20
    late = scipy.signal.lfilter([0] * _DELAY_FRAMES + [1 - _DECAY], [1, -_DECAY], power, axis=1)
    share = _SHARE * min(2 * reverberation, 1)
    gain = np.sqrt(np.maximum(1 - share * late / power, _MIN_GAIN**2))
    _, drier = scipy.signal.istft(spectra * gain, **options)
    return np.asarray(drier[: len(samples)], float), reverberation


def _fastest_fall_db(power: Array) -> float:
    """Return the 90th percentile of the falls from loud frames, in octave bands."""
    edges = np.round(_OCTAVES_HZ * _FRAME_S).astype(int)
    bands = np.add.reduceat(power[: edges[-1]], edges[:-1])
    levels = 10 * np.log10(scipy.ndimage.uniform_filter1d(bands, 3).clip(1e-20))
    falls = levels[:, :-_FALL_FRAMES] - levels[:, _FALL_FRAMES:]
    is_loud = levels[:, :-_FALL_FRAMES] > np.quantile(levels, 0.9, axis=1, keepdims=True) - 12
    return float(np.quantile(falls[is_loud], 0.9)) if is_loud.any() else np.inf
