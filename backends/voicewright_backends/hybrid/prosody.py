"""Variance scaling of the network's pitch and durations, which it predicts too evenly."""

from dataclasses import dataclass

import numpy as np

from voicewright_backends.contracts import Array

LIMITS = (0.8, 1.6)


@dataclass(frozen=True)
class ProsodyScaling:
    """Factors for the deviation of log F0 and of log duration in a sentence, and for its length."""

    pitch: float = 1.0
    rhythm: float = 1.0
    length: float = 1.0

    def __post_init__(self) -> None:
        if not all(LIMITS[0] <= factor <= LIMITS[1] for factor in vars(self).values()):
            raise ValueError("the prosody's scaling is out of range")

    def durations(self, lengths: Array, is_pause: Array) -> Array:
        """Scale the phones' durations. Pauses keep theirs."""
        scaled, speech = lengths.astype(float), lengths[~is_pause]
        if len(speech):
            uneven = speech**self.rhythm
            scaled[~is_pause] = uneven * (self.length * speech.sum() / uneven.sum())
        return scaled

    def log_f0(self, track: Array, voiced: Array) -> Array:
        centre = track[voiced].mean() if voiced.any() else track
        return np.asarray(centre + self.pitch * (track - centre))
