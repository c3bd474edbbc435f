"""Features that tell the speaker's phones apart: linear discriminants of neighbouring frames."""

from collections.abc import Sequence

import numpy as np
import scipy.linalg

from voicewright_backends.builtin.aligner.graph import STATES
from voicewright_backends.contracts import Array
from voicewright_backends.discovery.data import Example, Labels

_CEPSTRA, _REACH_FRAMES, _DISCRIMINANTS = 13, 4, 39
# Keeps the scatter invertible where there is little speech.
_RIDGE = 1e-3


def discriminants(examples: Sequence[Example]) -> Array:
    """Return the matrix for `projected`. Within a state, each feature then has unit variance."""
    rows = np.vstack([_spliced(features) for features, _ in examples]).astype(np.float64)
    states = np.concatenate([_thirds(labels) for _, labels in examples])
    counts = np.bincount(states)[:, None]
    means = np.column_stack([np.bincount(states, row) for row in rows.T]) / np.maximum(counts, 1)
    rows -= means[states]
    within = rows.T @ rows / len(rows) + _RIDGE * np.eye(rows.shape[1])
    # Counted in full, the pause would take the best directions for itself.
    between = np.cov(means.T, aweights=np.sqrt(counts[:, 0]))
    matrix: Array = scipy.linalg.eigh(between, within)[1][:, -_DISCRIMINANTS:]
    return matrix.astype(np.float32)


def projected(features: Array, matrix: Array) -> Array:
    """The first feature stays what it was: the loudness."""
    return np.hstack([features[:, :1], _spliced(features) @ matrix])


def _spliced(features: Array) -> Array:
    padded = np.pad(features[:, :_CEPSTRA], ((_REACH_FRAMES, _REACH_FRAMES), (0, 0)), "edge")
    return np.hstack([padded[n : n + len(features)] for n in range(2 * _REACH_FRAMES + 1)])


def _thirds(labels: Labels) -> Array:
    """Return each frame's state, if each phone's states share it evenly."""
    lengths = np.diff(labels.edges)
    within = np.arange(labels.edges[-1]) - np.repeat(labels.edges[:-1], lengths)
    third = STATES * within // np.repeat(lengths, lengths)
    states: Array = STATES * np.repeat(labels.phones, lengths) + third
    return states
