"""Linear discriminant analysis (LDA) of spliced frames, to separate the speaker's phone states."""

from collections.abc import Sequence

import numpy as np
import scipy.linalg

from voicewright_backends.builtin.aligner.graph import STATES
from voicewright_backends.contracts import Array
from voicewright_backends.discovery.data import LabelledFeatures, Labels

_CEPSTRA, _CONTEXT_FRAMES, _DISCRIMINANTS = 13, 4, 39
# Keeps the scatter invertible where there is little speech.
_RIDGE = 1e-3


def fit_lda(examples: Sequence[LabelledFeatures]) -> Array:
    """Return the LDA matrix for `project`, which gives unit variance within each state."""
    rows = np.vstack([_splice(features) for features, _ in examples]).astype(np.float64)
    states = np.concatenate([_uniform_states(labels) for _, labels in examples])
    counts = np.bincount(states)[:, None]
    means = np.column_stack([np.bincount(states, row) for row in rows.T]) / np.maximum(counts, 1)
    rows -= means[states]
    within = rows.T @ rows / len(rows) + _RIDGE * np.eye(rows.shape[1])
    # Weighted by its full count, the pause would dominate the leading discriminants.
    between = np.cov(means.T, aweights=np.sqrt(counts[:, 0]))
    matrix: Array = scipy.linalg.eigh(between, within)[1][:, -_DISCRIMINANTS:]
    return matrix.astype(np.float32)


def project(features: Array, matrix: Array) -> Array:
    """Return (frames, 40) features: the energy, unchanged, and then the discriminants."""
    return np.hstack([features[:, :1], _splice(features) @ matrix])


def _splice(features: Array) -> Array:
    padded = np.pad(features[:, :_CEPSTRA], ((_CONTEXT_FRAMES, _CONTEXT_FRAMES), (0, 0)), "edge")
    return np.hstack([padded[n : n + len(features)] for n in range(2 * _CONTEXT_FRAMES + 1)])


def _uniform_states(labels: Labels) -> Array:
    """Return each frame's state, if each phone's states share it evenly."""
    lengths = np.diff(labels.edges)
    within = np.arange(labels.edges[-1]) - np.repeat(labels.edges[:-1], lengths)
    third = STATES * within // np.repeat(lengths, lengths)
    states: Array = STATES * np.repeat(labels.phones, lengths) + third
    return states
