"""Cepstra as the models see them: without the channel, with slopes, and of unit variance."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.signal.mfcc import with_slopes

# The mean of a single word says more about the word than the channel, so each recording's mean is
# drawn towards the corpus's by two seconds' weight.
_CORPUS_FRAMES = 200


@dataclass(frozen=True)
class Normaliser:
    """`mean` is the corpus's mean cepstrum of speech, and `deviation` that of each feature."""

    mean: Array
    deviation: Array

    @classmethod
    def of(cls, corpus: Collection[Array]) -> Self:
        mean = np.vstack([_loud(cepstra) for cepstra in corpus]).mean(axis=0, dtype=np.float64)
        unscaled = cls(mean, np.ones(1))
        power = sum(np.square(unscaled(c)).sum(axis=0, dtype=np.float64) for c in corpus)
        return cls(mean, np.sqrt(power / sum(map(len, corpus)) + 1e-12))

    def __call__(self, cepstra: Array) -> Array:
        loud = _loud(cepstra)
        mean = (loud.sum(axis=0) + _CORPUS_FRAMES * self.mean) / (len(loud) + _CORPUS_FRAMES)
        features: Array = with_slopes(cepstra - mean) / self.deviation.astype(np.float32)
        return features


def _loud(cepstra: Array) -> Array:
    loud: Array = cepstra[cepstra[:, 0] >= np.percentile(cepstra[:, 0], 90) - 25]
    return loud
