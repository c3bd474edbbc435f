"""What the search needs to know of the units: their vectors, penalties and clusters."""

import numpy as np
import scipy.linalg
import scipy.special

from voicewright_backends.contracts import Array
from voicewright_backends.hybrid.half_phones import (
    COEFFICIENTS,
    FEATURES,
    LEVEL,
    LOG_F0,
    POINTS,
    VOICING,
)

# The target cost's weights: for the features, for their discriminants, and for a question.
_ACOUSTIC, _DISCRIMINANT, _ANSWER = 0.85, 0.5, 0.3
# In a tone language, pitch tells words apart: its weight is multiplied, and tone has its own.
_TONAL_PITCH, _TONE_ANSWER = 2.0, 0.6
_FEATURE_WEIGHTS = np.ones(FEATURES)
_FEATURE_WEIGHTS[[LEVEL, LOG_F0, VOICING]] = 0.5, 6, 0.7
_DISCRIMINANTS, _VECTOR_SIZE = 20, 64
# A unit is doubtful where a classifier finds its label less likely than exp(-_PLAUSIBLE).
_PLAUSIBLE, _DOUBT, _MAX_DOUBT = 4.0, 0.1, 1.0
_CELL_UNITS, _BLOCK = 200, 20_000
# Neighbouring units are alike, so this many count as one in estimating a take's channel.
_UNITS_PER_SAMPLE = 4


def class_means(rows: Array, classes: Array, count: int) -> Array:
    """Return the mean row of each of `count` classes, or zeros for an empty one."""
    sums = np.column_stack([np.bincount(classes, column, count) for column in rows.T])
    return (sums / np.maximum(np.bincount(classes, minlength=count), 1)[:, None]).astype(np.float32)


def channels(points: Array, kinds: Array, takes: Array, is_speech: Array, count: int) -> Array:
    """Estimate each take's mel-cepstral offset: its mean difference from the same half-phones in
    all takes, shrunk by how much of that could be chance (empirical Bayes)."""
    middles, kinds, takes = points[is_speech, 1, :COEFFICIENTS], kinds[is_speech], takes[is_speech]
    residuals = middles - class_means(middles, kinds, kinds.max() + 1)[kinds]
    means, sizes = class_means(residuals, takes, count), np.bincount(takes, minlength=count)
    chance = residuals.var(axis=0) * _UNITS_PER_SAMPLE / np.maximum(sizes, 1)[:, None] + 1e-9
    real = np.maximum(np.average(means**2 - chance, axis=0, weights=sizes), 0)
    return np.asarray(means * real / (real + chance), np.float32)


def discriminants(rows: Array, kinds: Array) -> tuple[Array, Array]:
    """Linear discriminant analysis. Return the axes, and their between-class variances."""
    means = class_means(rows, kinds, kinds.max() + 1)[kinds]
    within, between = (_covariance(part) for part in (rows - means, means))
    within += np.eye(len(within)) * (1e-3 * np.trace(within) / len(within) + 1e-6)
    variances, axes = scipy.linalg.eigh(between, within)
    return axes[:, -_DISCRIMINANTS:], variances[-_DISCRIMINANTS:].clip(0)


def projection(inputs: Array, axes: Array, variances: Array, is_tone: Array) -> Array:
    """Return the matrix from features and answers to vectors, reduced by principal components.

    `is_tone` flags the answers that are about lexical tone.
    """
    weights = _ACOUSTIC * _FEATURE_WEIGHTS / len(POINTS) ** 0.5
    weights[LOG_F0] *= _TONAL_PITCH if is_tone.any() else 1
    answers = np.where(is_tone, _TONE_ANSWER, _ANSWER)
    plain = np.diag(np.append(np.tile(weights, len(POINTS)), answers))
    telling = _DISCRIMINANT * axes * np.sqrt(variances / (variances + 0.3))
    full = np.hstack([plain, np.pad(telling, ((0, len(plain) - len(telling)), (0, 0)))])
    _, components = np.linalg.eigh(full.T @ _covariance(inputs) @ full)
    return np.asarray(full @ components[:, -_VECTOR_SIZE:], np.float32)


def doubts(projected: Array, kinds: Array) -> Array:
    """Return a penalty for each unit that sounds like another phone, given its discriminants."""
    sizes = np.bincount(kinds)
    means = class_means(projected, kinds, len(sizes))
    bias = (
        np.where(sizes, np.log(np.maximum(sizes, 1)) / 2, -1e9) - np.square(means).sum(axis=1) / 2
    )
    surprise = np.zeros(len(kinds), np.float32)
    for first in range(0, len(kinds), _BLOCK):
        block = slice(first, first + _BLOCK)
        scores = scipy.special.log_softmax(
            projected[block] @ means.T + bias.astype(np.float32), axis=1
        )
        surprise[block] = -scores[np.arange(len(scores)), kinds[block]]
    return np.asarray(np.clip(_DOUBT * (surprise - _PLAUSIBLE), 0, _MAX_DOUBT))


def cells(vectors: Array, kinds: Array) -> Array:
    """Cluster the units of each kind by a few rounds of k-means, and number all the clusters."""
    result, used = np.zeros(len(kinds), int), 0
    for kind in np.unique(kinds):
        members = np.flatnonzero(kinds == kind)
        own = vectors[members]
        centres = own[::_CELL_UNITS]
        for _ in range(3):
            nearest = (np.square(centres).sum(axis=1) - 2 * own @ centres.T).argmin(axis=1)
            nearest = np.unique(nearest, return_inverse=True)[1]
            centres = class_means(own, nearest, nearest.max() + 1)
        result[members], used = used + nearest, used + len(centres)
    return result


def phone_distances(projected: Array, phones: Array, count: int) -> Array:
    """Return the cost of each phone as a neighbour in place of each other: 0 for the same one, and
    about 1 on average. An added row is for a phone that was never recorded."""
    means = class_means(projected, phones, count)
    apart = np.linalg.norm(means[:, None] - means, axis=2)
    distances = (apart > 0) * (0.5 + 0.5 * apart / max(apart.mean(), 1e-6))
    return np.vstack([distances, np.ones(count)]).astype(np.float32)


def _covariance(rows: Array) -> Array:
    centred = rows - rows.mean(axis=0, dtype=float).astype(np.float32)
    return np.asarray(centred.T @ centred / len(rows), float)
