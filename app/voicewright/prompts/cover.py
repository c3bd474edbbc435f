"""Sentence selection as a weighted set multi-cover problem, and greedy heuristics for it.

The three heuristics are those of chapter 2.1 of Halabi's thesis on an Arabic corpus.
"""

import heapq
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from voicewright.prompts.units import Unit

Numbers = NDArray[Any]
# Spitting rescores after each removal. With more sentences than this, it does so after each 1%.
_EXACT_SPITTING = 2500
# The weight of occurrences beyond the requested count: too small to outweigh a requested one.
_EXTRA_WEIGHT = 0.01


@dataclass(frozen=True)
class CoverProblem:
    """`counts` is a sparse (sentences, units) matrix, and `costs` each sentence's length.
    `existing` counts each unit in the script so far. If `at_least` has been raised to use up a
    budget, `requested` is its original value."""

    counts: Any
    costs: Numbers
    existing: Numbers
    at_least: int
    requested: int | None = None

    @classmethod
    def of(
        cls, units: Iterable[list[Unit]], costs: Sequence[int], prior: Counter[Unit], at_least: int
    ) -> Self:
        columns: dict[Unit, int] = {}
        indices, ends = [], [0]
        for sentence in units:
            indices += [columns.setdefault(unit, len(columns)) for unit in sentence]
            ends.append(len(indices))
        layout = np.array(indices, np.int32), np.array(ends, np.int32)
        shape = len(costs), len(columns)
        counts = sparse.csr_array((np.ones(len(indices), np.int64), *layout), shape=shape)
        counts.sum_duplicates()
        existing = np.array([prior[unit] for unit in columns], np.int64)
        return cls(counts, np.array(costs, np.int64), existing, at_least)

    @cached_property
    def demand(self) -> Numbers:
        """How many more of each unit are needed, limited to the number that the pool has."""
        return np.asarray(np.clip(self.at_least - self.existing, 0, self.counts.sum(axis=0)))

    @cached_property
    def utilities(self) -> Numbers:
        """The utility of having a unit 0, 1, 2… times. The nth occurrence adds 1/n, so that a short
        script has many units once rather than a few often."""
        steps = 1 / np.arange(
            1, min(self.at_least, (self.existing + self.demand).max(initial=0)) + 1
        )
        steps[self.requested or len(steps) :] *= _EXTRA_WEIGHT
        return np.concatenate([[0], np.cumsum(steps)])

    def row(self, sentence: int) -> tuple[Numbers, Numbers]:
        """Return a sentence's units, and how often it has each."""
        span = slice(self.counts.indptr[sentence], self.counts.indptr[sentence + 1])
        return self.counts.indices[span], self.counts.data[span]

    def unit_counts(self, chosen: Sequence[int]) -> Numbers:
        return np.asarray(self.counts[list(chosen)].sum(axis=0))

    def cost(self, chosen: Sequence[int]) -> int:
        return int(self.costs[list(chosen)].sum())

    def utility(self, chosen: Sequence[int]) -> float:
        return float(self.gains(self.existing, self.unit_counts(chosen)).sum())

    def gains(self, before: Numbers, more: Numbers) -> Numbers:
        after = self.utilities.take(before + more, mode="clip")
        return np.asarray(after - self.utilities.take(before, mode="clip"))

    def all_gains(self, before: Numbers) -> Numbers:
        """Return what each sentence would add to a script that has its units `before` times."""
        counts = self.counts
        each = self.gains(before[counts.indices], counts.data)
        matrix = sparse.csr_array((each, counts.indices, counts.indptr), counts.shape)
        return np.asarray(matrix.sum(axis=1))


def greedy(
    cover: CoverProblem,
    budget: float = np.inf,
    *,
    among: Sequence[int] | None = None,
    start: Sequence[int] = (),
) -> list[int]:
    """Lazy greedy selection: keep adding the sentence with the highest gain for its length.

    With no budget every missing occurrence has the same gain, since all must be covered.
    """
    chosen, have = list(start), cover.existing + cover.unit_counts(start)
    budget -= cover.cost(start)
    limited = bool(np.isfinite(budget))

    def score(sentence: int) -> float:
        units, counts = cover.row(sentence)
        if limited:
            gain = cover.gains(have[units], counts).sum()
        else:
            gain = np.minimum(counts, np.maximum(cover.at_least - have[units], 0)).sum()
        return float(gain / cover.costs[sentence])

    # Scores only fall, so an old score is an upper bound, and few need to be recomputed.
    candidates = set(range(len(cover.costs)) if among is None else among) - set(start)
    bounds = cover.counts.sum(axis=1) / cover.costs
    if limited or start:
        bounds = cover.all_gains(have) / cover.costs * (1 if limited else cover.at_least)
    heap = sorted((-float(bounds[n]), n) for n in candidates if bounds[n] > 0)
    while heap:
        _, sentence = heapq.heappop(heap)
        if cover.costs[sentence] > budget or (now := score(sentence)) <= 0:
            continue
        if heap and now < -heap[0][0]:
            heapq.heappush(heap, (-now, sentence))
            continue
        units, counts = cover.row(sentence)
        have[units] += counts
        budget -= cover.costs[sentence]
        chosen.append(sentence)
    return chosen


def spitting(cover: CoverProblem, among: Sequence[int] | None = None) -> list[int]:
    """Backward elimination: keep removing the lowest-scoring sentence that is redundant.

    The score is the thesis's: the sum, over a sentence's units, of its share of their occurrences.
    """
    undecided = np.arange(len(cover.costs)) if among is None else np.array(among, np.int64)
    have, essential = cover.unit_counts(undecided.tolist()), []
    while len(undecided):
        scores = cover.counts[undecided] @ (1 / np.maximum(have + cover.existing, 1))
        ranked = undecided[np.argsort(scores, kind="stable")]
        to_remove = len(ranked) // 100 if len(ranked) > _EXACT_SPITTING else 1
        tried = 0
        while to_remove and tried < len(ranked):
            units, counts = cover.row(ranked[tried])
            if (have[units] - counts >= cover.demand[units]).all():
                have[units] -= counts
                to_remove -= 1
            else:
                essential.append(int(ranked[tried]))
            tried += 1
        undecided = ranked[tried:]
    return essential


def exchange(cover: CoverProblem, start: Sequence[int], budget: float = np.inf) -> list[int]:
    """Local search: swap a sentence for another while that covers more, or as much in less text."""
    chosen, by_unit = list(start), cover.counts.tocsc()
    have = cover.existing + cover.unit_counts(chosen)
    is_chosen = np.zeros(len(cover.costs), bool)
    is_chosen[chosen] = True
    gains, room, improved = cover.all_gains(have), budget - cover.cost(chosen), True

    def update(sentence: int, sign: int) -> None:
        for unit, count in zip(*cover.row(sentence), strict=True):
            before, after = have[unit], have[unit] + sign * count
            if min(before, after) < cover.at_least:
                span = slice(by_unit.indptr[unit], by_unit.indptr[unit + 1])
                counts = by_unit.data[span]
                change = cover.gains(after, counts) - cover.gains(before, counts)
                gains[by_unit.indices[span]] += change
            have[unit] = after
        is_chosen[sentence] = sign > 0

    while improved:
        improved = False
        for position, old in enumerate(chosen):
            update(old, -1)
            room += cover.costs[old]
            fits = ~is_chosen & (cover.costs <= room)
            fitting = np.flatnonzero(fits & (gains > gains[old] - 1e-7))
            best = fitting[gains[fitting] > gains[fitting].max() - 1e-7]
            new = int(best[np.argmin(cover.costs[best])])
            if gains[new] > gains[old] + 1e-6 or cover.costs[new] < cover.costs[old]:
                chosen[position], improved = new, True
            update(chosen[position], 1)
            room -= cover.costs[chosen[position]]
    return spitting(cover, chosen) if not np.isfinite(budget) else chosen
