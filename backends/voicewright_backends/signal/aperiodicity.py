"""Band aperiodicity: the proportion of noise in each frequency band, in dB."""

from functools import cache

import numpy as np

from voicewright_backends.contracts import Array

_D4C_SPACING_HZ, _D4C_MAX_BANDS = 3000, 5
_D4C_LOWEST_RATE = 16000
PERIODIC_DB = -60.0


def _speed_up(sample_rate: int) -> float:
    """Return the speed-up that presents audio to D4C at 16 kHz or more, as it fails below that."""
    return max(1.0, _D4C_LOWEST_RATE / sample_rate)


def band_centres_hz(sample_rate: int) -> Array:
    below_hz = max(sample_rate, _D4C_LOWEST_RATE) // 2 - _D4C_SPACING_HZ
    count = min(below_hz // _D4C_SPACING_HZ, _D4C_MAX_BANDS)
    return np.arange(1, count + 1) * _D4C_SPACING_HZ / _speed_up(sample_rate)


def band_aperiodicity(samples: Array, sample_rate: int, f0_hz: Array, times_s: Array) -> Array:
    """Return (frames, bands) dB by D4C (Morise 2016), interpolated across unvoiced frames.

    It changes slowly and is the costliest analysis, so it is measured at every fourth voiced frame.
    """
    import pyworld  # Speaking uses the rest of this module, and needs only NumPy.

    bands = len(band_centres_hz(sample_rate))
    voiced = np.flatnonzero(f0_hz)[::4]
    if not len(voiced):
        return np.zeros((len(f0_hz), bands))
    speed_up, rate = _speed_up(sample_rate), max(sample_rate, _D4C_LOWEST_RATE)
    full = pyworld.d4c(
        samples, f0_hz[voiced] * speed_up, times_s[voiced] / speed_up, rate, threshold=0.0
    )
    coded = np.nan_to_num(pyworld.code_aperiodicity(full, rate))
    return np.column_stack([np.interp(times_s, times_s[voiced], band) for band in coded.T])


def noise_share(aperiodicity_db: Array, sample_rate: int, *, bins: int) -> Array:
    """Interpolate (frames, bands) in dB to (frames, bins) amplitude ratios from 0 to 1."""
    weights = band_to_bin_weights(sample_rate, bins)
    bands = np.clip(aperiodicity_db, PERIODIC_DB, 0).astype(np.float32)
    return np.asarray(np.exp(PERIODIC_DB * weights[0] + np.dot(bands, weights[1:-1])))


@cache
def band_to_bin_weights(sample_rate: int, bins: int) -> Array:
    """Return (bands + 2, bins) weights from dB at 0 Hz, each band and Nyquist to log amplitude."""
    top_hz = max(sample_rate, _D4C_LOWEST_RATE) / 2
    anchors_hz = np.concatenate([[0], band_centres_hz(sample_rate), [top_hz]])
    bins_hz = np.linspace(0, sample_rate / 2, bins)
    weights = np.array([np.interp(bins_hz, anchors_hz, unit) for unit in np.eye(len(anchors_hz))])
    return np.asarray(weights * np.log(10) / 20, np.float32)
