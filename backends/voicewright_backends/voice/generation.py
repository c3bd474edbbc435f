"""Smooth tracks from per-frame Gaussians."""

import numpy as np
import scipy.linalg

from voicewright_backends.contracts import Array
from voicewright_backends.signal.deltas import WINDOWS


def most_likely_trajectory(means: Array, variances: Array, *, joined: Array) -> Array:
    """Return the static track that best fits per-frame static and delta Gaussians.

    `means` and `variances` are (frames, windows × dims); the result is (frames, dims). Deltas
    count only in frames where `joined` is true, which must exclude the first and the last. The
    normal equations are banded, so the cost is linear in frames (Tokuda et al. 2000).
    """
    frames, dims = len(means), means.shape[1] // len(WINDOWS)
    # Two spare rows take the taps that fall outside the track, all of which have no weight.
    bands, target = np.zeros((3, frames + 2, dims)), np.zeros((frames + 2, dims))
    for index, window in enumerate(WINDOWS):
        columns = slice(index * dims, (index + 1) * dims)
        precision = (joined[:, None] if index else 1.0) / variances[:, columns]
        for tap, weight in enumerate(window):
            first = tap + 1 - len(window) // 2
            rows = slice(first, first + frames)
            target[rows] += weight * precision * means[:, columns]
            for gap, other in enumerate(window[tap:]):
                bands[gap, rows] += weight * other * precision
    # The dimensions are independent, so end to end they make one banded system.
    matrix = bands[:, 1:-1].transpose(0, 2, 1).reshape(3, -1)
    track = scipy.linalg.solveh_banded(matrix, target[1:-1].T.ravel(), lower=True)
    return np.asarray(track.reshape(dims, frames).T)


def with_global_variance(track: Array, target: Array, *, speech: Array, at_most: float) -> Array:
    """Stretch `track` about its mean until its `speech` frames vary as natural speech does.

    Averaging flattens generated tracks, which muffles them (Toda and Tokuda 2007). `target` is
    the (dims,) variance wanted. A word or two may rightly vary little, so no dimension is
    stretched by more than `at_most`.
    """
    if speech.sum() < 2:
        return track
    mean, variance = track[speech].mean(axis=0), track[speech].var(axis=0)
    stretch = np.clip(np.sqrt(target / np.maximum(variance, 1e-12)), 1, at_most)
    return np.where(speech[:, None], mean + stretch * (track - mean), track)
