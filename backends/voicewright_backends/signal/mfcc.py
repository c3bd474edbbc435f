"""Mel-frequency cepstra for alignment."""

from functools import cache

import numpy as np
import scipy.fft
import scipy.ndimage

from voicewright_backends.contracts import Array

FRAME_SHIFT_S = 0.01
_WINDOW_S = 0.02
_CEPSTRA = 13
_FILTERS = 26


@cache
def _filterbank(sample_rate: int, fft_size: int) -> Array:
    mel = np.log1p(np.fft.rfftfreq(fft_size, 1 / sample_rate) / 700)
    corners = np.linspace(np.log1p(60 / 700), np.log1p(0.475 * sample_rate / 700), _FILTERS + 2)
    bank: Array = 1 - np.abs(mel[:, None] - corners[1:-1]) / (corners[1] - corners[0])
    return np.maximum(bank, 0).astype(np.float32)


def mfcc(samples: Array, sample_rate: int) -> Array:
    """Return (frames, 13) cepstra. Frame `i` is centred between `i` and `i + 1` frame shifts,
    so a boundary before frame `i` lies at exactly `i` shifts."""
    size = round(_WINDOW_S * sample_rate)
    shift = FRAME_SHIFT_S * sample_rate
    emphasised = np.append(samples[:1], samples[1:] - 0.97 * samples[:-1]).astype(np.float32)
    padded = np.pad(emphasised, size, mode="reflect")
    centres = (np.arange(round(len(samples) / shift)) + 0.5) * shift
    starts = np.round(centres + size / 2).astype(int)
    frames = np.lib.stride_tricks.sliding_window_view(padded, size)[starts]
    fft_size = 1 << (size - 1).bit_length()
    power = np.abs(scipy.fft.rfft(frames * np.hamming(size).astype(np.float32), fft_size)) ** 2
    energies = np.log(power @ _filterbank(sample_rate, fft_size) + 1e-6)
    cepstra: Array = scipy.fft.dct(energies, norm="ortho")[:, :_CEPSTRA]
    return cepstra


def with_slopes(cepstra: Array) -> Array:
    """Append first and second regression slopes: (frames, dims) becomes (frames, 3 × dims)."""
    weights = np.array([-1, 0, 1]) / 2
    slope = scipy.ndimage.correlate1d(cepstra, weights, axis=0, mode="nearest")
    bend = scipy.ndimage.correlate1d(slope, weights, axis=0, mode="nearest")
    return np.hstack([cepstra, slope, bend]).astype(np.float32)
