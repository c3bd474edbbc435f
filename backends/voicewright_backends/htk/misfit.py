"""The misfit of an HTK alignment: how much likelier its frames are under the best of all phones."""

import re
from collections.abc import Sequence

import numpy as np

from voicewright_backends.contracts import MISFIT_SMOOTHING_FRAMES, Array
from voicewright_backends.htk.decoding import DecodedPhone
from voicewright_backends.toolkit.models import models_in, vectors

_FRAME_STEP = 3
_BLOCK_FRAMES = 2000


class PhoneScorer:
    """Computes log likelihoods under all the Gaussian mixtures of a text model file (MMF)."""

    def __init__(self, text: str) -> None:
        models = models_in(text)
        self.columns = {alias: column for column, alias in enumerate(models)}
        states = [model.split("<STATE>")[1:] for model in models.values()]
        weights = [
            [float(weight) for weight in re.findall(r"<MIXTURE> \d+ (\S+)", state)] or [1.0]
            for own in states
            for state in own
        ]
        whole = "".join(models.values())
        means, variances = np.array(vectors("MEAN", whole)), np.array(vectors("VARIANCE", whole))
        self._terms = np.hstack([means / variances, -0.5 / variances]).T
        spread = (np.log(2 * np.pi * variances) + means**2 / variances).sum(axis=1)
        self._constants = np.log(np.concatenate(weights)) - 0.5 * spread
        self._first_gaussian = np.cumsum([0, *map(len, weights[:-1])])
        self._first_state = np.cumsum([0, *map(len, states[:-1])])

    def scores(self, frames: Array) -> Array:
        """Return (frames, phones): each frame's log likelihood in each phone's best state."""
        gaussians = np.hstack([frames, frames**2]) @ self._terms + self._constants
        states = np.logaddexp.reduceat(gaussians, self._first_gaussian, axis=1)
        return np.maximum.reduceat(states, self._first_state, axis=1)

    def misfit(self, frames: Array, decoded: Sequence[DecodedPhone], *, pause: str) -> float:
        """Return the log likelihood lost per frame of speech. Pauses add loss, but no frames."""
        lengths = [phone.end - phone.first for phone in decoded]
        chosen = np.repeat([self.columns[phone.alias] for phone in decoded], lengths)
        loss = 0.0
        for first in range(0, len(chosen), _BLOCK_FRAMES):
            at = np.arange(first, min(first + _BLOCK_FRAMES, len(chosen)), _FRAME_STEP)
            scores = self.scores(frames[at])
            aligned = scores[np.arange(len(at)), chosen[at]]
            loss += _FRAME_STEP * (scores.max(axis=1) - aligned).sum()
        return float(loss / ((chosen != self.columns[pause]).sum() + MISFIT_SMOOTHING_FRAMES))
