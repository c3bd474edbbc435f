"""The phone loop: the best sequence of any phones. It finds the pauses, says what was heard, and
is the standard against which a text's likelihood is measured."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from voicewright_backends.builtin.aligner.graph import STATES, Topology
from voicewright_backends.builtin.aligner.mixtures import Models
from voicewright_backends.contracts import Array
from voicewright_backends.kernel import kernel

# The cost of starting a phone, in nats. It keeps the loop from changing phone every three frames.
_PHONE_COST = 4.0
# The pause's model would learn to cover speech that is not in the text, so it pays for each
# deviation of C0 above a level that is a little under that of speech.
_LOUDEST_PAUSE, _LOUDNESS_COST = -0.3, 30.0


class Recognition(NamedTuple):
    """`ratios` is (frames, states): each state's log likelihood less that of the loop's state.
    `phones` is the loop's phone in each frame, and phone 0 is the pause."""

    ratios: Array
    phones: Array


@dataclass(frozen=True)
class PhoneLoop:
    """Every phone of `topology` has `STATES` states."""

    topology: Topology
    models: Models

    @cached_property
    def _linear(self) -> tuple[Array, Array]:
        """Each Gaussian's log likelihood as a linear function of the features and their squares."""
        means, precisions, log_scale, used, _ = self.models
        weights = np.concatenate([means * precisions, -0.5 * precisions], axis=2)
        constants = log_scale - 0.5 * (means * means * precisions).sum(axis=2)
        constants[np.arange(means.shape[1]) >= used[:, None]] = -np.inf
        return weights.transpose(1, 2, 0).copy(), constants.T.astype(np.float32)

    def recognise(self, features: Array) -> Recognition:
        """A state's likelihood is that of its best Gaussian, and the pause has just one state."""
        terms = np.hstack([features, features * features])
        scores = np.full((len(features), self.topology.size), -np.inf, np.float32)
        for weights, constants in zip(*self._linear, strict=True):
            np.maximum(scores, terms @ weights + constants, out=scores)
        scores = np.ascontiguousarray(scores[:, :-STATES])
        loudness = np.maximum(features[:, 0] - _LOUDEST_PAUSE, 0)
        scores[:, :STATES] = (scores[:, :STATES].max(axis=1) - _LOUDNESS_COST * loudness)[:, None]
        path, sources = np.empty(len(scores), np.int64), np.empty(scores.shape, np.int32)
        _viterbi(scores, STATES, _PHONE_COST, np.zeros(scores.shape[1]), sources, path)
        return Recognition(scores - scores[np.arange(len(path)), path, None], path // STATES)


@kernel
def _viterbi(
    scores: Array, states: int, phone_cost: float, totals: Array, sources: Array, path: Array
) -> None:
    frames, count = scores.shape
    for t in range(frames + 1):
        best_end = states - 1
        for state in range(states - 1, count, states):
            if totals[state] > totals[best_end]:
                best_end = state
        if t == frames:
            path[t - 1] = best_end
            break
        entering = totals[best_end] - phone_cost
        for first in range(0, count, states):
            for state in range(first + states - 1, first - 1, -1):
                arriving = totals[state - 1] if state > first else entering
                source = state - 1 if state > first else best_end
                sources[t, state] = source if arriving > totals[state] else state
                totals[state] = max(arriving, totals[state]) + scores[t, state]
    for t in range(frames - 1, 0, -1):
        path[t - 1] = sources[t, path[t]]
