"""The features of a recording of any length. Only its cepstra are held: 19 MB for an hour."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.ndimage
import soxr

from voicewright_backends.builtin.matching.data import Source
from voicewright_backends.contracts import Array, RecordingError
from voicewright_backends.signal.mfcc import CEPSTRA, FRAME_SHIFT_S, append_deltas, mfcc

_BLOCK_S = 60
# The mean that is removed follows the level and the channel over about this many frames.
_MEAN_FRAMES = 6000
# Frames whose C0 is this far below the loud ones are left out of that mean.
_SPEECH_RANGE = 28
# The mean of the whole recording has this weight, and takes over in a long silence.
_OVERALL_WEIGHT = 0.05
# Digital silence gets the noise of 16-bit audio. The gain keeps quiet audio above the MFCCs' floor.
_DITHER_RMS, _GAIN = 2e-5, 100
_DELTA_FRAMES = 2


def normalised_cepstra(source: Source, rate: int) -> Array:
    """Return (frames, 13) MFCCs at `rate`, less their running mean in speech."""
    starts_s = np.arange(0, source.duration_s - FRAME_SHIFT_S, _BLOCK_S).tolist()
    noise, parts = np.random.default_rng(0), [np.zeros((0, CEPSTRA), np.float32)]
    for block in source.read([(start_s, start_s + _BLOCK_S) for start_s in starts_s]):
        samples = soxr.resample(block, source.sample_rate, rate)
        if len(samples) > 2 * FRAME_SHIFT_S * rate:
            dither = _DITHER_RMS * noise.standard_normal(len(samples), np.float32)
            parts.append(mfcc(_GAIN * (samples + dither), rate))
    if not len(cepstra := np.vstack(parts)):
        raise RecordingError("The recording holds no audio.")
    is_loud = cepstra[:, 0] >= np.percentile(cepstra[:, 0], 97) - _SPEECH_RANGE
    size = min(_MEAN_FRAMES, 2 * len(cepstra))
    share = scipy.ndimage.uniform_filter1d(is_loud.astype(float), size) + _OVERALL_WEIGHT
    cepstra -= cepstra[is_loud].mean(axis=0, dtype=np.float64)
    for order in range(CEPSTRA):
        cepstra[:, order] -= (
            scipy.ndimage.uniform_filter1d(cepstra[:, order] * is_loud, size) / share
        )
    return cepstra


@dataclass(frozen=True)
class Features:
    """Cepstra, whose deltas are computed on demand. `deviation` scales all to unit variance."""

    cepstra: Array
    deviation: Array

    @classmethod
    def of(cls, corpus: list[Array]) -> list[Self]:
        sample = np.vstack([append_deltas(cepstra[:_MEAN_FRAMES]) for cepstra in corpus[:50]])
        return [cls(cepstra, sample.std(axis=0) + np.float32(1e-6)) for cepstra in corpus]

    def __len__(self) -> int:
        return len(self.cepstra)

    def between(self, start: int, end: int) -> Array:
        lead = min(start, _DELTA_FRAMES)
        features = append_deltas(self.cepstra[start - lead : end + _DELTA_FRAMES])
        return np.asarray(features[lead : lead + end - start] / self.deviation)
