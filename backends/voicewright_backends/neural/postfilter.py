"""A postfilter against over-smoothing: variance scaling and sharpening of the mel-cepstrum."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.signal.world_synthesis import smooth_track

# Stretching the level and the tilt of the spectrum makes loudness pump and gains no clarity.
_FIRST_STRETCHED, _MAX_STRETCH = 2, 3.0
# Exponents on the ratio of natural to generated deviation. Stretching the broad shape of the
# spectrum also stretches the network's errors in the formants, so the fine detail gets the most.
_STRETCH_BROAD, _STRETCH_FINE = 0.65, 1.4
# The fine detail loses most of its quick changes. Sharpening the formants as much is unnatural.
_SHARPENING_BY_COEFFICIENT, _BLUR_FRAMES = ([8, 20], [0.3, 0.9]), 2.0
SPEECH_WINDOW, BLUR_WINDOW = np.ones(3), np.exp(-0.5 * (np.arange(-6, 7) / _BLUR_FRAMES) ** 2)
# A network trained on less speech over-smooths more, so it gets more stretch.
_LARGE_CORPUS_S, _SMALL_CORPUS_S, _MORE_STRETCH = 2400, 900, 0.3
# An isolated word has no context to help the listener, so its formants are emphasised more.
ISOLATED_STRETCH, FORMANTS = 1.35, slice(_FIRST_STRETCHED, 16)
ISOLATED_FRAMES = (80, 140)
# The room's noise is faded in and out, but stays in the pauses: gating it makes a room's echo pump.
FADE = np.array([3.0, 1.5, 0.5])


@dataclass(frozen=True)
class Postfilter:
    """For each mel-cepstral coefficient, the factor to `stretch` it by about its `centre`, and the
    gain of the unsharp mask that is then applied along time."""

    centre: Array
    stretch: Array
    sharpening: Array

    @classmethod
    def fit(cls, generated: Array, natural: Array, *, training_s: float) -> Self:
        """Fit to generated and natural (frames, coefficients) of the validation set."""
        scarcity = np.interp(np.log(training_s), np.log([_SMALL_CORPUS_S, _LARGE_CORPUS_S]), [1, 0])
        ratio = (natural.std(axis=0) + 1e-6) / (generated.std(axis=0) + 1e-6)
        fineness = np.linspace(0, 1, len(ratio)) ** 3
        share = np.interp(fineness, [0, 1], [_STRETCH_BROAD, _STRETCH_FINE])
        stretch = np.clip(ratio ** (share * (1 + scarcity * _MORE_STRETCH)), 1, _MAX_STRETCH)
        stretch[:_FIRST_STRETCHED] = 1
        sharpening = np.interp(np.arange(len(ratio)), *_SHARPENING_BY_COEFFICIENT)
        return cls(*np.array([generated.mean(axis=0), stretch, sharpening], np.float32))

    def apply(self, mcep: Array, speech: Array) -> Array:
        """Filter (frames, coefficients). `speech` marks the frames that are not in a pause."""
        share = _smooth(speech.astype(float), SPEECH_WINDOW)[:, None]
        stretch = self.stretch.copy()
        stretch[FORMANTS] *= 1 + (ISOLATED_STRETCH - 1) * isolated_word_weight(speech.sum())
        mcep = mcep + share * (stretch - 1) * (mcep - self.centre)
        blurred = _smooth(mcep, BLUR_WINDOW)
        mcep += self.sharpening * (mcep - blurred)
        # Only a pause fades, so that a weak final sound is never cut.
        size = min(len(FADE), len(mcep))
        for direction in (1, -1):
            mcep[::direction][:size, 0] -= FADE[:size] * ~speech[::direction][:size]
        return np.asarray(mcep)


def isolated_word_weight(frames: float) -> float:
    """Return 1 for as few network frames of speech as a word has, falling to 0 for a sentence."""
    return float(np.interp(frames, ISOLATED_FRAMES, [1, 0]))


def _smooth(track: Array, window: Array) -> Array:
    return smooth_track(track, window / window.sum())
