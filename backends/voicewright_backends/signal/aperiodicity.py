"""Band aperiodicity: the share of noise in each part of the spectrum, in dB."""

from functools import cache

import numpy as np

from voicewright_backends.contracts import Array

_D4C_SPACING_HZ, _D4C_MOST_BANDS = 3000, 5
_D4C_LOWEST_RATE = 16000
_PERIODIC_DB = -60.0


def _stretch(sample_rate: int) -> float:
    """D4C fails below 16 kHz, so such audio is shown to it as if it were played faster."""
    return max(1.0, _D4C_LOWEST_RATE / sample_rate)


def band_centres_hz(sample_rate: int) -> Array:
    below_hz = max(sample_rate, _D4C_LOWEST_RATE) // 2 - _D4C_SPACING_HZ
    count = min(below_hz // _D4C_SPACING_HZ, _D4C_MOST_BANDS)
    return np.arange(1, count + 1) * _D4C_SPACING_HZ / _stretch(sample_rate)


def band_aperiodicity(samples: Array, sample_rate: int, f0_hz: Array, times_s: Array) -> Array:
    """Return (frames, bands) by D4C (Morise 2016), drawn straight across unvoiced stretches.

    The measure moves slowly and is the costliest one, so it is taken at every fourth voiced frame.
    """
    import pyworld  # Speaking uses the rest of this module, and needs only NumPy.

    bands = len(band_centres_hz(sample_rate))
    at = np.flatnonzero(f0_hz)[::4]
    if not len(at):
        return np.zeros((len(f0_hz), bands))
    stretch, rate = _stretch(sample_rate), max(sample_rate, _D4C_LOWEST_RATE)
    full = pyworld.d4c(samples, f0_hz[at] * stretch, times_s[at] / stretch, rate, threshold=0.0)
    coded = np.nan_to_num(pyworld.code_aperiodicity(full, rate))
    return np.column_stack([np.interp(times_s, times_s[at], band) for band in coded.T])


def noise_share(aperiodicity_db: Array, sample_rate: int, *, bins: int) -> Array:
    """Spread (frames, bands) in dB over (frames, bins) as amplitude ratios from 0 to 1."""
    weights = _spreading(sample_rate, bins)
    bands = np.clip(aperiodicity_db, _PERIODIC_DB, 0).astype(np.float32)
    return np.asarray(np.exp(_PERIODIC_DB * weights[0] + np.dot(bands, weights[1:-1])))


@cache
def _spreading(sample_rate: int, bins: int) -> Array:
    """Return what a decibel at 0 Hz, in each band and at the top adds to each bin's log."""
    top_hz = max(sample_rate, _D4C_LOWEST_RATE) / 2
    anchors_hz = np.concatenate([[0], band_centres_hz(sample_rate), [top_hz]])
    bins_hz = np.linspace(0, sample_rate / 2, bins)
    weights = np.array([np.interp(bins_hz, anchors_hz, unit) for unit in np.eye(len(anchors_hz))])
    return np.asarray(weights * np.log(10) / 20, np.float32)
