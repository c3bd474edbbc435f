"""The word aligner: a multigram model cuts a string of phones into the letters of its text.

Each letter stands for a run of up to two phones (Deligne and Bimbot 1995). Probabilities are kept
as ratios to those of the phones alone, so a string's score is what its text tells about it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.discovery.data import PAUSE
from voicewright_backends.kernel import kernel

_PASSES = 20
# A phone that no letter stands for, such as a breath.
_STRAY = 1e-3
# Each letter's counts start with this many imaginary ones, shared as among all letters.
_PRIOR_COUNTS = 4.0
# EM favours pairs, which have more ways to fit by chance.
_PAIR_WEIGHT = 0.5


class Pair(NamedTuple):
    """Letters and the phones heard for them. `pausing` is the chance of a pause before each
    letter and after the last; within a word it is next to nothing."""

    letters: Array
    pausing: Array
    phones: Array


@dataclass(frozen=True)
class Multigrams:
    """`table` is (letters, phones, phones), by run."""

    table: Array

    @classmethod
    def learn(cls, pairs: Sequence[Pair], *, letters: int, phones: int) -> Self:
        usual = np.bincount(np.concatenate([pair.phones for pair in pairs]), minlength=phones) + 1.0
        usual[PAUSE] = 0
        usual /= usual.sum()
        table = _estimate(np.zeros((letters, phones, phones)), usual)
        for _ in range(_PASSES):
            counts = np.zeros(table.shape)
            for pair in pairs:
                count_runs(*pair, table, counts)
            table = _estimate(counts, usual)
        return cls(table)

    def score(self, pair: Pair) -> float:
        """Return how much likelier the letters make the phones, in nats."""
        reach, scales = _forward(*pair, self.table)
        return float(np.log(scales).sum() + np.log(reach[-1, -1] + 1e-300))

    def cut(self, pair: Pair) -> tuple[Array, Array]:
        """Return (letters, 2) runs on the best path, and where among the phones each starts."""
        return best_cut(*pair, self.table)


def _estimate(counts: Array, usual: Array) -> Array:
    """Pairs are too many to count one by one, so each leans on its first and second phone."""

    def shares(seen: Array, prior: Array) -> Array:
        result: Array = seen + _PRIOR_COUNTS * prior
        result /= result.sum(axis=-1, keepdims=True)
        return result

    singles, pairs = counts[:, :, 0].copy(), counts[:, :, :].copy()
    singles[:, 0] = pairs[:, :, 0] = 0
    lengths = np.column_stack([counts[:, 0, 0], singles.sum(axis=1), pairs.sum(axis=(1, 2))])
    lengths = shares(lengths, shares(lengths.sum(axis=0), np.array([0.2, 0.7, 0.1])))
    single = shares(singles, usual)
    beside = (single + usual) / 2
    first, second = (shares(pairs.sum(axis=axis), beside) for axis in (2, 1))
    chance = np.where(usual > 0, usual, 1)
    table: Array = (first / chance)[:, :, None] * (second / chance)[:, None, :]
    table *= _PAIR_WEIGHT * lengths[:, 2, None, None]
    table[:, :, 0] = lengths[:, 1, None] * single / chance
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
    reach, scales = np.zeros((len(letters) + 1, len(phones) + 1)), np.ones(len(letters) + 1)
    reach[0, 0] = 1
    for i in range(len(letters) + 1):
        runs = table[letters[max(i - 1, 0)]]
        for j in range(len(phones) + 1):
            for length in range(min(j + 1, 3) if i else 0):
                reach[i, j] += reach[i - 1, j - length] * _arc(runs, phones, j, length)
            if j:
                reach[i, j] += reach[i, j - 1] * (pausing[i] if phones[j - 1] == PAUSE else _STRAY)
        scales[i] = reach[i].max()
        reach[i] /= scales[i]
    return reach, scales


@kernel
def count_runs(letters: Array, pausing: Array, phones: Array, table: Array, counts: Array) -> None:
    """Add the expected number of times that each letter stands for each run."""
    reach, scales = _forward(letters, pausing, phones, table)
    if not reach[-1, -1] > 1e-250:
        return
    rest = np.zeros(reach.shape)
    rest[-1, -1] = 1 / reach[-1, -1]
    for i in range(len(letters), 0, -1):
        runs = table[letters[i - 1]]
        for j in range(len(phones), -1, -1):
            if rest[i, j] * reach[i, j] < 1e-9:
                continue
            if j:
                rest[i, j - 1] += rest[i, j] * (pausing[i] if phones[j - 1] == PAUSE else _STRAY)
            for length in range(min(j + 1, 3)):
                flow = rest[i, j] * _arc(runs, phones, j, length) / scales[i]
                rest[i - 1, j - length] += flow
                first, second = phones[j - length] if length else 0, phones[j - 1] * (length == 2)
                counts[letters[i - 1], first, second] += flow * reach[i - 1, j - length]


@kernel
def best_cut(letters: Array, pausing: Array, phones: Array, table: Array) -> tuple[Array, Array]:
    best = np.zeros((len(letters) + 1, len(phones) + 1))
    taken = np.full(best.shape, -1, np.int8)
    best[0, 0] = 1
    for i in range(len(letters) + 1):
        runs = table[letters[max(i - 1, 0)]]
        for j in range(len(phones) + 1):
            if j:
                best[i, j] = best[i, j - 1] * (pausing[i] if phones[j - 1] == PAUSE else _STRAY)
            for length in range(min(j + 1, 3) if i else 0):
                weight = best[i - 1, j - length] * _arc(runs, phones, j, length)
                # Rounding must not decide between equal cuts, or "ll" would be cut in two ways.
                if weight > best[i, j] * (1 + 1e-9) or j == 0:
                    best[i, j], taken[i, j] = weight, length
        best[i] /= best[i].max()
    cut, starts = np.zeros((len(letters), 2), np.int64), np.zeros(len(letters), np.int64)
    i, j = len(letters), len(phones)
    while i:
        length = taken[i, j]
        if length < 0:
            j -= 1
            continue
        i, j = i - 1, j - length
        starts[i] = j
        for k in range(length):
            cut[i, k] = phones[j + k]
    return cut, starts
