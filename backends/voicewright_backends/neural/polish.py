"""Undoing the network's averaging, which blurs speech in frequency and in time."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array

# Stretching the level and the tilt of the spectrum makes loudness pump and gains no clarity.
_FIRST_STRETCHED, _MOST_STRETCH = 2, 3.0
# The share of the lost deviation that is given back, in logs. Stretching the broad shape of the
# spectrum also stretches the network's errors in the formants, so the fine detail gets the most.
_STRETCH_BROAD, _STRETCH_FINE = 0.65, 1.4
_SHARPENING, _BLUR_FRAMES = 0.25, 2.0
# What a pause holds is the room's noise and half a breath. It is turned down by 35 dB.
_HUSH = 4.0


@dataclass(frozen=True)
class Polish:
    """How far to `stretch` each mel-cepstral coefficient about its `centre`."""

    centre: Array
    stretch: Array

    @classmethod
    def of(cls, generated: Array, natural: Array) -> Self:
        """Both are (frames, coefficients), of speech that the network did not learn from."""
        lost = (natural.std(axis=0) + 1e-6) / (generated.std(axis=0) + 1e-6)
        share = (
            _STRETCH_BROAD + (_STRETCH_FINE - _STRETCH_BROAD) * np.linspace(0, 1, len(lost)) ** 3
        )
        stretch = np.clip(lost**share, 1, _MOST_STRETCH)
        stretch[:_FIRST_STRETCHED] = 1
        return cls(generated.mean(axis=0), stretch.astype(np.float32))

    def applied(self, mcep: Array, speech: Array) -> Array:
        """`speech` marks the frames that are not in a pause."""
        share = _smoothed(speech.astype(float), np.ones(3))[:, None]
        mcep = mcep + share * (self.stretch - 1) * (mcep - self.centre)
        # The fade lies wholly inside the pause, so that a weak final sound is never cut.
        far_inside = _smoothed(speech.astype(float), np.ones(5)) == 0
        mcep[:, 0] -= _HUSH * _smoothed(far_inside.astype(float), np.ones(5))
        blurred = _smoothed(mcep, np.exp(-0.5 * (np.arange(-6, 7) / _BLUR_FRAMES) ** 2))
        return np.asarray(mcep + _SHARPENING * (mcep - blurred))


def _smoothed(track: Array, window: Array) -> Array:
    reach = len(window) // 2
    held = track[np.clip(np.arange(-reach, len(track) + reach), 0, len(track) - 1)]
    views = np.lib.stride_tricks.sliding_window_view(held, len(window), axis=0)
    return np.asarray(views @ (window / window.sum()))
