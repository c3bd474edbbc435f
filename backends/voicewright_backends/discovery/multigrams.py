"""The word aligner: a joint multigram model aligns decoded phones with the letters of their text.

Each letter stands for a run of up to two phones (Deligne and Bimbot 1995). Probabilities are kept
as ratios to the phones' unigram probabilities, so a string's score is a log likelihood ratio.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.discovery.data import PAUSE
from voicewright_backends.kernel import kernel

_PASSES = 20
# The weight of an inserted phone, which no letter stands for, such as a breath.
_INSERTION = 1e-3
# Each letter gets this many pseudo-counts, distributed as the counts of all letters are.
_PRIOR_COUNTS = 4.0
# EM favours pairs, which have more ways to fit by chance.
_PAIR_WEIGHT = 0.5


class Pair(NamedTuple):
    """A letter sequence and its decoded phones. `pausing` is the probability of a pause before each
    letter and after the last; within a word it is almost zero."""

    letters: Array
    pause_probabilities: Array
    phones: Array


@dataclass(frozen=True)
class Multigrams:
    """A joint multigram model, trained by EM. `table` is (letters, first phone, second phone)."""

    table: Array

    @classmethod
    def train(cls, pairs: Sequence[Pair], *, letters: int, phones: int) -> Self:
        decoded = np.concatenate([pair.phones for pair in pairs])
        unigram = np.bincount(decoded, minlength=phones) + 1.0
        unigram[PAUSE] = 0
        unigram /= unigram.sum()
        table = _estimate(np.zeros((letters, phones, phones)), unigram)
        for _ in range(_PASSES):
            counts = np.zeros(table.shape)
            for pair in pairs:
                _accumulate(*pair, table, counts)
            table = _estimate(counts, unigram)
        return cls(table)

    def score(self, pair: Pair) -> float:
        """Return the log likelihood ratio of the phones with and without the letters, in nats."""
        alpha, scales = _forward(*pair, self.table)
        return float(np.log(scales).sum() + np.log(alpha[-1, -1] + 1e-300))

    def align(self, pair: Pair) -> tuple[Array, Array]:
        """Return (letters, 2) runs on the Viterbi path, and the index of each one's first phone."""
        return _viterbi(*pair, self.table)


def _estimate(counts: Array, unigram: Array) -> Array:
    """The M step. Two-phone runs are too sparse to count, so their phones are independent."""

    def smooth(observed: Array, prior: Array) -> Array:
        result: Array = observed + _PRIOR_COUNTS * prior
        result /= result.sum(axis=-1, keepdims=True)
        return result

    singles, pairs = counts[:, :, 0].copy(), counts[:, :, :].copy()
    singles[:, 0] = pairs[:, :, 0] = 0
    lengths = np.column_stack([counts[:, 0, 0], singles.sum(axis=1), pairs.sum(axis=(1, 2))])
    lengths = smooth(lengths, smooth(lengths.sum(axis=0), np.array([0.2, 0.7, 0.1])))
    single = smooth(singles, unigram)
    pair_prior = (single + unigram) / 2
    first, second = (smooth(pairs.sum(axis=axis), pair_prior) for axis in (2, 1))
    divisor = np.where(unigram > 0, unigram, 1)
    table: Array = (first / divisor)[:, :, None] * (second / divisor)[:, None, :]
    table *= _PAIR_WEIGHT * lengths[:, 2, None, None]
    table[:, :, 0] = lengths[:, 1, None] * single / divisor
    table[:, 0, 0] = lengths[:, 0]
    return table


@kernel
def _arc(runs: Array, phones: Array, end: int, length: int) -> float:
    """Return the weight of one letter standing for the `length` phones before `end`."""
    if length == 0:
        return float(runs[0, 0])
    if end < length or phones[end - 1] == PAUSE or phones[end - length] == PAUSE:
        return 0.0
    return float(runs[phones[end - length], phones[end - 1] if length == 2 else 0])


@kernel
def _forward(letters: Array, pausing: Array, phones: Array, table: Array) -> tuple[Array, Array]:
    """Return (letters + 1, phones + 1) forward weights, and what each row was divided by."""
    alpha, scales = np.zeros((len(letters) + 1, len(phones) + 1)), np.ones(len(letters) + 1)
    alpha[0, 0] = 1
    for i in range(len(letters) + 1):
        runs = table[letters[max(i - 1, 0)]]
        for j in range(len(phones) + 1):
            for length in range(min(j + 1, 3) if i else 0):
                alpha[i, j] += alpha[i - 1, j - length] * _arc(runs, phones, j, length)
            if j:
                alpha[i, j] += alpha[i, j - 1] * (
                    pausing[i] if phones[j - 1] == PAUSE else _INSERTION
                )
        scales[i] = alpha[i].max()
        alpha[i] /= scales[i]
    return alpha, scales


@kernel
def _accumulate(letters: Array, pausing: Array, phones: Array, table: Array, counts: Array) -> None:
    """The E step, by forward-backward: add each letter's expected count of each run to `counts`."""
    alpha, scales = _forward(letters, pausing, phones, table)
    if not alpha[-1, -1] > 1e-250:
        return
    beta = np.zeros(alpha.shape)
    beta[-1, -1] = 1 / alpha[-1, -1]
    for i in range(len(letters), 0, -1):
        runs = table[letters[i - 1]]
        for j in range(len(phones), -1, -1):
            if beta[i, j] * alpha[i, j] < 1e-9:
                continue
            if j:
                beta[i, j - 1] += beta[i, j] * (
                    pausing[i] if phones[j - 1] == PAUSE else _INSERTION
                )
            for length in range(min(j + 1, 3)):
                flow = beta[i, j] * _arc(runs, phones, j, length) / scales[i]
                beta[i - 1, j - length] += flow
                first, second = phones[j - length] if length else 0, phones[j - 1] * (length == 2)
                counts[letters[i - 1], first, second] += flow * alpha[i - 1, j - length]


@kernel
def _viterbi(letters: Array, pausing: Array, phones: Array, table: Array) -> tuple[Array, Array]:
    best = np.zeros((len(letters) + 1, len(phones) + 1))
    taken = np.full(best.shape, -1, np.int8)
    best[0, 0] = 1
    for i in range(len(letters) + 1):
        runs = table[letters[max(i - 1, 0)]]
        for j in range(len(phones) + 1):
            if j:
                best[i, j] = best[i, j - 1] * (pausing[i] if phones[j - 1] == PAUSE else _INSERTION)
            for length in range(min(j + 1, 3) if i else 0):
                weight = best[i - 1, j - length] * _arc(runs, phones, j, length)
                # Rounding must not decide between equal paths, or "ll" would align in two ways.
                if weight > best[i, j] * (1 + 1e-9) or j == 0:
                    best[i, j], taken[i, j] = weight, length
        best[i] /= best[i].max()
    path, starts = np.zeros((len(letters), 2), np.int64), np.zeros(len(letters), np.int64)
    i, j = len(letters), len(phones)
    while i:
        length = taken[i, j]
        if length < 0:
            j -= 1
            continue
        i, j = i - 1, j - length
        starts[i] = j
        for k in range(length):
            path[i, k] = phones[j + k]
    return path, starts
