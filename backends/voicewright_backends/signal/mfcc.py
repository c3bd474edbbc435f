"""Log mel filterbank energies and MFCCs, the features for alignment."""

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


def _mel_corners(sample_rate: int, filters: int) -> Array:
    return np.linspace(np.log1p(60 / 700), np.log1p(0.475 * sample_rate / 700), filters + 2)


@cache
def _filterbank(sample_rate: int, fft_size: int, filters: int) -> Array:
    mel = np.log1p(np.fft.rfftfreq(fft_size, 1 / sample_rate) / 700)
    corners = _mel_corners(sample_rate, filters)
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
    return np.asarray(np.log(energies + 1e-6))


def mfcc(samples: Array, sample_rate: int) -> Array:
    """Return (frames, 13) MFCCs, including C0, with frames timed as in `log_mel`."""
    energies = log_mel(
        samples, sample_rate, window_s=_WINDOW_S, shift_s=FRAME_SHIFT_S, filters=_FILTERS
    )
    return np.asarray(scipy.fft.dct(energies, norm="ortho")[:, :CEPSTRA])


def rate_conversion(from_rate: int, to_rate: int) -> Array:
    """Return the (13, 13) matrix that converts MFCCs from one sample rate to another.

    It samples the smoothed spectrum at the new filters' centres, and extends it flat at the top.
    """
    old, new = (_mel_corners(rate, _FILTERS)[1:-1] for rate in (from_rate, to_rate))
    cosines = scipy.fft.dct(np.eye(_FILTERS), norm="ortho", axis=0)[:CEPSTRA]
    return np.asarray(cosines @ np.array([np.interp(new, old, cosine) for cosine in cosines]).T)


def append_deltas(cepstra: Array) -> Array:
    """Append deltas and the deltas of those: (frames, dims) becomes (frames, 3 × dims)."""
    weights = np.array([-1, 0, 1]) / 2
    deltas = scipy.ndimage.correlate1d(cepstra, weights, axis=0, mode="nearest")
    delta_deltas = scipy.ndimage.correlate1d(deltas, weights, axis=0, mode="nearest")
    return np.hstack([cepstra, deltas, delta_deltas]).astype(np.float32)
