"""Outlier detection among a phone's training examples. Medians are used throughout, so that a few
wrong examples cannot mask each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from voicewright_backends.contracts import Array

_DEVIATIONS = 3.0
_MIN_EXAMPLES = 5
# Below 1, so that an example which is far from every phone is also an outlier.
_RIVAL_WEIGHT = 0.9
_OUTLIER_DISTANCE = 5.5


class OutlierScore(NamedTuple):
    """`like` names the phone that an outlier resembles more than its own."""

    distance: float
    is_outlier: bool
    like: str = ""


def outlier_scores(examples: Array, reference: Array) -> list[OutlierScore]:
    """Score each example by its distance from the median of `examples` and `reference` together.
    Both are (count, dims), with NaN where a measure is missing."""
    pooled = np.vstack([examples, reference])
    pooled = pooled[:, np.isfinite(pooled).any(axis=0)]
    distances = np.linalg.norm(np.nan_to_num(pooled - np.nanmedian(pooled, axis=0)), axis=1)
    median = np.median(distances)
    # Where many are equal, as lengths in frames are, the median absolute deviation can be 0.
    spread = max(1.48 * np.median(np.abs(distances - median)), 0.1 * distances.mean())
    limit = median + _DEVIATIONS * spread if len(pooled) >= _MIN_EXAMPLES else np.inf
    return [OutlierScore(float(d), bool(d > limit)) for d in distances[: len(examples)]]


class PhoneCentres:
    """Each phone's median, whitened by within-class scatter as in linear discriminant analysis.

    Examples of one phone vary widely, so a wrong label is detected less by its distance from its
    own phone than by being nearer to another.
    """

    def __init__(self, rows: Array, phones: Sequence[str]) -> None:
        names, classes = np.unique(phones, return_inverse=True)
        self._names: list[str] = names.tolist()
        centres = np.array([np.median(rows[classes == n], axis=0) for n in range(len(names))])
        scatter = (rows - centres[classes]).T @ (rows - centres[classes]) / len(rows)
        # Shrink towards the diagonal, the more so the fewer examples there are per dimension.
        scatter += np.diag((0.05 + rows.shape[1] / len(rows)) * np.diag(scatter) + 1e-6)
        self._whitening = np.linalg.inv(np.linalg.cholesky(scatter)).T
        self._centres = centres @ self._whitening

    def score(self, row: Array, phone: str) -> OutlierScore | None:
        if phone not in self._names:
            return None
        squares = np.square(row @ self._whitening - self._centres).sum(axis=1)
        own, nearest = squares[self._names.index(phone)], self._names[squares.argmin()]
        distance = float(np.sqrt(own - _RIVAL_WEIGHT * squares.min()))
        is_outlier = distance > _OUTLIER_DISTANCE
        return OutlierScore(
            distance, is_outlier, nearest if is_outlier and nearest != phone else ""
        )
