"""Mel-frequency cepstra for alignment."""

from functools import cache

import numpy as np
import scipy.fft
import scipy.ndimage

from voicewright_backends.contracts import Array

FRAME_SHIFT_S = 0.01
_WINDOW_S = 0.02
CEPSTRA = 13
_FILTERS = 26
# Frames are analysed this many at a time, which bounds the memory of a long recording.
_BLOCK = 4096


def _corners(sample_rate: int, filters: int) -> Array:
    return np.linspace(np.log1p(60 / 700), np.log1p(0.475 * sample_rate / 700), filters + 2)


@cache
def _filterbank(sample_rate: int, fft_size: int, filters: int) -> Array:
    mel = np.log1p(np.fft.rfftfreq(fft_size, 1 / sample_rate) / 700)
    corners = _corners(sample_rate, filters)
    bank: Array = 1 - np.abs(mel[:, None] - corners[1:-1]) / (corners[1] - corners[0])
    return np.maximum(bank, 0).astype(np.float32)


def log_mel(
    samples: Array, sample_rate: int, *, window_s: float, shift_s: float, filters: int
) -> Array:
    """Return (frames, filters) log energies. Frame `i` is centred between `i` and `i + 1` shifts,
    so a boundary before frame `i` lies at exactly `i` shifts."""
    size = round(window_s * sample_rate)
    shift = shift_s * sample_rate
    emphasised = np.append(samples[:1], samples[1:] - 0.97 * samples[:-1]).astype(np.float32)
    padded = np.pad(emphasised, size, mode="reflect")
    centres = (np.arange(round(len(samples) / shift)) + 0.5) * shift
    starts = np.round(centres + size / 2).astype(int)
    windows = np.lib.stride_tricks.sliding_window_view(padded, size)
    fft_size, taper = 1 << (size - 1).bit_length(), np.hamming(size).astype(np.float32)
    energies = np.empty((len(starts), filters), np.float32)
    for first in range(0, len(starts), _BLOCK):
        frames = windows[starts[first : first + _BLOCK]] * taper
        power = np.abs(scipy.fft.rfft(frames, fft_size)) ** 2
        energies[first : first + _BLOCK] = power @ _filterbank(sample_rate, fft_size, filters)
    logs: Array = np.log(energies + 1e-6)
    return logs


def mfcc(samples: Array, sample_rate: int) -> Array:
    """Return (frames, 13) cepstra, timed as `log_mel` times its frames."""
    energies = log_mel(
        samples, sample_rate, window_s=_WINDOW_S, shift_s=FRAME_SHIFT_S, filters=_FILTERS
    )
    cepstra: Array = scipy.fft.dct(energies, norm="ortho")[:, :CEPSTRA]
    return cepstra


def band_change(from_rate: int, to_rate: int) -> Array:
    """Return the matrix that turns cepstra at one sample rate into those at another.

    It reads the smoothed spectrum at the other filters' centres. Above its end, it stays level.
    """
    old, new = (_corners(rate, _FILTERS)[1:-1] for rate in (from_rate, to_rate))
    cosines = scipy.fft.dct(np.eye(_FILTERS), norm="ortho", axis=0)[:CEPSTRA]
    change: Array = cosines @ np.array([np.interp(new, old, cosine) for cosine in cosines]).T
    return change


def with_slopes(cepstra: Array) -> Array:
    """Append first and second regression slopes: (frames, dims) becomes (frames, 3 × dims)."""
    weights = np.array([-1, 0, 1]) / 2
    slope = scipy.ndimage.correlate1d(cepstra, weights, axis=0, mode="nearest")
    bend = scipy.ndimage.correlate1d(slope, weights, axis=0, mode="nearest")
    return np.hstack([cepstra, slope, bend]).astype(np.float32)
