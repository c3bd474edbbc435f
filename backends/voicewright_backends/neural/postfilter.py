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
_SHARPENING, _BLUR_FRAMES = 0.3, 2.0
# The less speech a network has heard, the more it blurs, and the more is done about it.
_AMPLE_S, _LITTLE_S, _MORE_STRETCH = 2400, 900, 0.3
# A word alone has no sentence to be guessed from, so its formants are made to stand out more.
_ALONE_STRETCH, _FORMANTS = 1.35, slice(_FIRST_STRETCHED, 16)
_ALONE_FRAMES = (80, 140)
# The room's noise is faded in and out, but stays in the pauses: gating it makes a room's echo pump.
_FADE = np.array([3.0, 1.5, 0.5])


@dataclass(frozen=True)
class Polish:
    """How far to `stretch` each mel-cepstral coefficient about its `centre`, and what share of its
    quick changes to add to it again."""

    centre: Array
    stretch: Array
    sharpening: Array

    @classmethod
    def of(cls, generated: Array, natural: Array, *, learned_s: float) -> Self:
        """Both are (frames, coefficients), of speech that the network did not learn from."""
        want = np.interp(np.log(learned_s), np.log([_LITTLE_S, _AMPLE_S]), [1, 0])
        lost = (natural.std(axis=0) + 1e-6) / (generated.std(axis=0) + 1e-6)
        share = np.interp(
            np.linspace(0, 1, len(lost)) ** 3, [0, 1], [_STRETCH_BROAD, _STRETCH_FINE]
        )
        stretch = np.clip(lost ** (share * (1 + want * _MORE_STRETCH)), 1, _MOST_STRETCH)
        stretch[:_FIRST_STRETCHED] = 1
        sharpening = np.full(len(lost), _SHARPENING)
        return cls(*np.array([generated.mean(axis=0), stretch, sharpening], np.float32))

    def applied(self, mcep: Array, speech: Array) -> Array:
        """`speech` marks the frames that are not in a pause."""
        share = _smoothed(speech.astype(float), np.ones(3))[:, None]
        stretch = self.stretch.copy()
        stretch[_FORMANTS] *= 1 + (_ALONE_STRETCH - 1) * aloneness(speech.sum())
        mcep = mcep + share * (stretch - 1) * (mcep - self.centre)
        blurred = _smoothed(mcep, np.exp(-0.5 * (np.arange(-6, 7) / _BLUR_FRAMES) ** 2))
        mcep += self.sharpening * (mcep - blurred)
        # Only a pause fades, so that a weak final sound is never cut.
        size = min(len(_FADE), len(mcep))
        for way in (1, -1):
            mcep[::way][:size, 0] -= _FADE[:size] * ~speech[::way][:size]
        return np.asarray(mcep)


def aloneness(frames: float) -> float:
    """Return 1 if so many of the network's frames of speech are a word, and 0 if a sentence."""
    return float(np.interp(frames, _ALONE_FRAMES, [1, 0]))


def _smoothed(track: Array, window: Array) -> Array:
    reach = len(window) // 2
    held = track[np.clip(np.arange(-reach, len(track) + reach), 0, len(track) - 1)]
    views = np.lib.stride_tricks.sliding_window_view(held, len(window), axis=0)
    return np.asarray(views @ (window / window.sum()))
