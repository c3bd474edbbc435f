"""An n-gram model with interpolated, modified Kneser-Ney smoothing (Chen and Goodman 1999)."""

from typing import NamedTuple

import numpy as np

from voicewright_backends.contracts import Array

UNSEEN = -1


class Level(NamedTuple):
    """The n-grams of one length. A key is its history's number × vocabulary + its last token, and
    an n-gram's number is its index in the sorted keys. `backoff` has a weight for each history."""

    keys: Array
    discounted: Array
    backoff: Array


class Ngrams:
    """Trained on one array of tokens, in which 0 ends each sequence, and so starts the next.

    A history is (order,) numbers: that of the empty history, then of the last token, the last
    two, and so on, or `UNSEEN`.
    """

    def __init__(self, tokens: Array, *, order: int) -> None:
        tokens = np.append(0, tokens).astype(np.int64)
        self.vocabulary = int(tokens.max()) + 1
        # `numbers[i]` is the n-gram that ends at token i, unless it would reach across a 0.
        numbers = np.zeros(len(tokens), np.int64)
        tables = []
        for length in range(1, order + 1):
            history = np.append(0 if length == 1 else UNSEEN, numbers[:-1])
            if length > 2:
                history[1:][tokens[:-1] == 0] = UNSEEN
            at = np.flatnonzero(history != UNSEEN)
            all_keys = history[at] * self.vocabulary + tokens[at]
            keys, first, inverse, counts = np.unique(
                all_keys, return_index=True, return_inverse=True, return_counts=True
            )
            tables.append((keys, counts, numbers[at[first]]))
            numbers = np.full(len(tokens), UNSEEN)
            numbers[at] = inverse

        self.levels = []
        for index, (keys, raw_counts, _) in enumerate(tables):
            counts = raw_counts
            if index + 1 < order:
                # Lower orders count the contexts that an n-gram follows, where any can precede it.
                contexts = np.bincount(tables[index + 1][2], minlength=len(keys))
                counts = np.where(contexts > 0, contexts, raw_counts)
            histories, size = keys // self.vocabulary, len(tables[index - 1][0]) if index else 1
            discounts = _discounts(counts)[np.minimum(counts, 3)]
            totals = np.bincount(histories, counts, size)
            freed = np.bincount(histories, discounts, size)
            backoff = np.where(totals > 0, freed / np.maximum(totals, 1), 1)
            self.levels.append(Level(keys, (counts - discounts) / totals[histories], backoff))

    def start(self) -> Array:
        history = np.full(len(self.levels), UNSEEN)
        history[:2] = 0
        return history

    def step(self, histories: Array, tokens: Array) -> tuple[Array, Array]:
        """Return the log probability of each token after its history, and the new histories."""
        probabilities = np.full(len(tokens), 1 / self.vocabulary)
        following = np.full((len(tokens), len(self.levels) + 1), UNSEEN)
        following[:, 0] = 0
        for index, level in enumerate(self.levels):
            rows = np.flatnonzero(histories[:, index] != UNSEEN)
            if not len(rows) or not len(level.keys):
                break
            history = histories[rows, index]
            keys = history * self.vocabulary + tokens[rows]
            indexes = np.minimum(np.searchsorted(level.keys, keys), len(level.keys) - 1)
            is_seen = level.keys[indexes] == keys
            probabilities[rows] *= level.backoff[history]
            probabilities[rows] += is_seen * level.discounted[indexes]
            following[rows[is_seen], index + 1] = indexes[is_seen]
        return np.log(probabilities), following[:, :-1]


def _discounts(counts: Array) -> Array:
    """Return the discounts for n-grams seen 0, 1, 2, and 3 or more times."""
    n = np.bincount(np.minimum(counts, 5), minlength=6) + 1.0
    times = np.arange(1, 4)
    estimates = times - (times + 1) * n[1] / (n[1] + 2 * n[2]) * n[2:5] / n[1:4]
    return np.append(0, np.clip(estimates, 0.1 * times, times - 0.02))
