"""Which of a sound's examples are unlike the rest. Medians are used throughout, so that a few
wrong examples cannot hide each other."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_Array = NDArray[Any]
_DEVIATIONS = 3.0
_FEWEST = 5
# Short of 1, so that an example which is like no phone at all also comes out odd.
_RIVAL_WEIGHT = 0.9
_ODD = 5.5


class Oddness(NamedTuple):
    """`like` names the phone that an outlier resembles more than its own."""

    distance: float
    is_outlier: bool
    like: str = ""


def among_fellows(examples: _Array, fellows: _Array) -> list[Oddness]:
    """Return each example's distance from the middle of all.

    Both are (count, dims), and NaN where a measure is missing. The `fellows` only help to place
    the middle.
    """
    pooled = np.vstack([examples, fellows])
    pooled = pooled[:, np.isfinite(pooled).any(axis=0)]
    distances = np.linalg.norm(np.nan_to_num(pooled - np.nanmedian(pooled, axis=0)), axis=1)
    usual = np.median(distances)
    # Where many are equal, as lengths in frames are, their spread alone would be nothing.
    spread = max(1.48 * np.median(np.abs(distances - usual)), 0.1 * distances.mean())
    limit = usual + _DEVIATIONS * spread if len(pooled) >= _FEWEST else np.inf
    return [Oddness(float(d), bool(d > limit)) for d in distances[: len(examples)]]


class PhoneCentres:
    """Each phone's middle in a space where all vary alike, as in linear discriminant analysis.

    Examples of one phone differ widely. So a wrong label shows less in being far from its own
    phone than in being nearer to another.
    """

    def __init__(self, rows: _Array, phones: Sequence[str]) -> None:
        names, owners = np.unique(phones, return_inverse=True)
        self._names: list[str] = names.tolist()
        centres = np.array([np.median(rows[owners == n], axis=0) for n in range(len(names))])
        scatter = (rows - centres[owners]).T @ (rows - centres[owners]) / len(rows)
        # With few examples for the dimensions, little but the diagonal can be trusted.
        scatter += np.diag((0.05 + rows.shape[1] / len(rows)) * np.diag(scatter) + 1e-6)
        self._whitening = np.linalg.inv(np.linalg.cholesky(scatter)).T
        self._centres = centres @ self._whitening

    def judge(self, row: _Array, phone: str) -> Oddness | None:
        if phone not in self._names:
            return None
        squares = np.square(row @ self._whitening - self._centres).sum(axis=1)
        own, nearest = squares[self._names.index(phone)], self._names[squares.argmin()]
        distance = float(np.sqrt(own - _RIVAL_WEIGHT * squares.min()))
        is_outlier = distance > _ODD
        return Oddness(distance, is_outlier, nearest if is_outlier and nearest != phone else "")
