"""The aligner's features: MFCCs with cepstral mean normalisation, deltas and unit variance."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.signal.mfcc import append_deltas

# The mean of a single word says more about the word than the channel, so each recording's mean is
# shrunk towards the corpus's with the weight of two seconds.
_CORPUS_FRAMES = 200


@dataclass(frozen=True)
class Normaliser:
    """Holds the corpus's `mean` MFCCs in speech, and each feature's standard `deviation`."""

    mean: Array
    deviation: Array

    @classmethod
    def of(cls, corpus: Collection[Array]) -> Self:
        loud = np.vstack([_loud_frames(cepstra) for cepstra in corpus])
        mean = loud.mean(axis=0, dtype=np.float64)
        unscaled = cls(mean, np.ones(1))
        power = sum(np.square(unscaled(c)).sum(axis=0, dtype=np.float64) for c in corpus)
        return cls(mean, np.sqrt(power / sum(map(len, corpus)) + 1e-12))

    def __call__(self, cepstra: Array) -> Array:
        loud = _loud_frames(cepstra)
        mean = (loud.sum(axis=0) + _CORPUS_FRAMES * self.mean) / (len(loud) + _CORPUS_FRAMES)
        return np.asarray(append_deltas(cepstra - mean) / self.deviation.astype(np.float32))


def _loud_frames(cepstra: Array) -> Array:
    return np.asarray(cepstra[cepstra[:, 0] >= np.percentile(cepstra[:, 0], 90) - 25])
