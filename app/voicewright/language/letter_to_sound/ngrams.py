"""An n-gram model with interpolated, modified Kneser-Ney smoothing (Chen and Goodman 1999)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_Array = NDArray[Any]
UNSEEN = -1


class _Level(NamedTuple):
    """The n-grams of one length. A key is its history's number × vocabulary + its last token, and
    an n-gram's number is its place among the sorted keys. `leftover` is by history."""

    keys: _Array
    kept: _Array
    leftover: _Array


class Ngrams:
    """Learns from one row of tokens in which 0 ends each sequence, and so starts the next.

    A history is (order,) numbers: that of the empty history, then of the last token, the last
    two, and so on, or `UNSEEN`.
    """

    def __init__(self, tokens: _Array, *, order: int) -> None:
        tokens = np.append(0, tokens).astype(np.int64)
        self._vocabulary = int(tokens.max()) + 1
        # `numbers[i]` is the n-gram that ends at token i, unless it would reach across a 0.
        numbers = np.zeros(len(tokens), np.int64)
        tables = []
        for length in range(1, order + 1):
            history = np.append(0 if length == 1 else UNSEEN, numbers[:-1])
            if length > 2:
                history[1:][tokens[:-1] == 0] = UNSEEN
            at = np.flatnonzero(history != UNSEEN)
            keys, first, inverse, counts = np.unique(
                history[at] * self._vocabulary + tokens[at],
                return_index=True,
                return_inverse=True,
                return_counts=True,
            )
            tables.append((keys, counts, numbers[at[first]]))
            numbers = np.full(len(tokens), UNSEEN)
            numbers[at] = inverse

        self._levels = []
        for index, (keys, seen, _) in enumerate(tables):
            counts = seen
            if index + 1 < order:
                # Lower orders count the contexts that an n-gram follows, where any can precede it.
                contexts = np.bincount(tables[index + 1][2], minlength=len(keys))
                counts = np.where(contexts > 0, contexts, seen)
            histories, size = keys // self._vocabulary, len(tables[index - 1][0]) if index else 1
            discounts = _discounts(counts)[np.minimum(counts, 3)]
            totals = np.bincount(histories, counts, size)
            given_up = np.bincount(histories, discounts, size)
            leftover = np.where(totals > 0, given_up / np.maximum(totals, 1), 1)
            self._levels.append(_Level(keys, (counts - discounts) / totals[histories], leftover))

    def start(self) -> _Array:
        history = np.full(len(self._levels), UNSEEN)
        history[:2] = 0
        return history

    def step(self, histories: _Array, tokens: _Array) -> tuple[_Array, _Array]:
        """Return the log probability of each token after its history, and the new histories."""
        probabilities = np.full(len(tokens), 1 / self._vocabulary)
        following = np.full((len(tokens), len(self._levels) + 1), UNSEEN)
        following[:, 0] = 0
        for index, level in enumerate(self._levels):
            rows = np.flatnonzero(histories[:, index] != UNSEEN)
            if not len(rows) or not len(level.keys):
                break
            history = histories[rows, index]
            keys = history * self._vocabulary + tokens[rows]
            places = np.minimum(np.searchsorted(level.keys, keys), len(level.keys) - 1)
            found = level.keys[places] == keys
            probabilities[rows] *= level.leftover[history]
            probabilities[rows] += found * level.kept[places]
            following[rows[found], index + 1] = places[found]
        return np.log(probabilities), following[:, :-1]


def _discounts(counts: _Array) -> _Array:
    """Return the discounts for n-grams seen 0, 1, 2, and 3 or more times."""
    n = np.bincount(np.minimum(counts, 5), minlength=6) + 1.0
    times = np.arange(1, 4)
    estimates = times - (times + 1) * n[1] / (n[1] + 2 * n[2]) * n[2:5] / n[1:4]
    return np.append(0, np.clip(estimates, 0.1 * times, times - 0.02))
