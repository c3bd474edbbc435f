"""The columns of the network's output frames, and their mean and variance normalisation."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array

# A frame's columns are the mel-cepstrum, the aperiodicity's bands, and then these.
LOG_F0, VOICING = -2, -1
_DEVIATION_FLOOR = 0.01


@dataclass(frozen=True)
class OutputNormaliser:
    """Each column's mean and standard deviation. Outputs are z-scores, but voicing's is a logit."""

    mean: Array
    deviation: Array

    @classmethod
    def fit(cls, targets: Sequence[Array]) -> Self:
        frames = sum(map(len, targets))
        mean = sum(table.sum(axis=0, dtype=float) for table in targets) / frames
        variance = sum(np.square(table - mean).sum(axis=0) for table in targets) / frames
        both = np.array([mean, np.maximum(np.sqrt(variance), _DEVIATION_FLOOR)], np.float32)
        both[:, VOICING] = 0, 1
        return cls(*both)

    def denormalise(self, outputs: Array) -> Array:
        return np.asarray(outputs * self.deviation + self.mean)
