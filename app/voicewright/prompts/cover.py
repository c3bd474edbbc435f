"""Choosing sentences as a set multi-cover problem, and the classic greedy ways to solve it.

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
# Spitting scores all sentences anew after each removal. Above this many, it does so after each 1%.
_EXACT_SPITTING = 2500
# Small enough that no number of further occurrences is preferred to one that was asked for.
_BEYOND_FIRST = 0.01


@dataclass(frozen=True)
class Cover:
    """`counts` is a sparse (sentences, units) table, and `costs` each sentence's length.
    `held` is how often each unit is in the script already. Where `at_least` has been raised to
    use up a budget, `first` is the target that was asked for."""

    counts: Any
    costs: Numbers
    held: Numbers
    at_least: int
    first: int | None = None

    @classmethod
    def of(
        cls, units: Iterable[list[Unit]], costs: Sequence[int], held: Counter[Unit], at_least: int
    ) -> Self:
        columns: dict[Unit, int] = {}
        found, ends = [], [0]
        for sentence in units:
            found += [columns.setdefault(unit, len(columns)) for unit in sentence]
            ends.append(len(found))
        counts = sparse.csr_array(
            (np.ones(len(found), np.int64), np.array(found, np.int32), np.array(ends, np.int32)),
            shape=(len(costs), len(columns)),
        )
        counts.sum_duplicates()
        have = np.array([held[unit] for unit in columns], np.int64)
        return cls(counts, np.array(costs, np.int64), have, at_least)

    @cached_property
    def need(self) -> Numbers:
        """How many more of each unit are wanted: all that there are, of a rare one."""
        return np.asarray(np.clip(self.at_least - self.held, 0, self.counts.sum(axis=0)))

    @cached_property
    def worths(self) -> Numbers:
        """The worth of having a unit 0, 1, 2… times. The nth occurrence adds 1/n, so that a short
        script has many units once rather than a few often."""
        steps = 1 / np.arange(1, min(self.at_least, (self.held + self.need).max(initial=0)) + 1)
        steps[self.first or len(steps) :] *= _BEYOND_FIRST
        return np.concatenate([[0], np.cumsum(steps)])

    def row(self, sentence: int) -> tuple[Numbers, Numbers]:
        """Return a sentence's units, and how often it has each."""
        span = slice(self.counts.indptr[sentence], self.counts.indptr[sentence + 1])
        return self.counts.indices[span], self.counts.data[span]

    def have(self, chosen: Sequence[int]) -> Numbers:
        return np.asarray(self.counts[list(chosen)].sum(axis=0))

    def cost(self, chosen: Sequence[int]) -> int:
        return int(self.costs[list(chosen)].sum())

    def worth(self, chosen: Sequence[int]) -> float:
        return float(self.gains(self.held, self.have(chosen)).sum())

    def gains(self, before: Numbers, more: Numbers) -> Numbers:
        worths = self.worths
        return np.asarray(
            worths.take(before + more, mode="clip") - worths.take(before, mode="clip")
        )

    def all_gains(self, before: Numbers) -> Numbers:
        """Return what each sentence would add to a script that has its units `before` times."""
        counts = self.counts
        each = self.gains(before[counts.indices], counts.data)
        return np.asarray(
            sparse.csr_array((each, counts.indices, counts.indptr), counts.shape).sum(axis=1)
        )


def greedy(
    cover: Cover,
    budget: float = np.inf,
    *,
    among: Sequence[int] | None = None,
    start: Sequence[int] = (),
) -> list[int]:
    """Keep adding the sentence that gives the most for its length.

    With no budget every missing occurrence is worth the same, since all must be found.
    """
    chosen, have = list(start), cover.held + cover.have(start)
    budget -= cover.cost(start)
    limited = bool(np.isfinite(budget))

    def merit(sentence: int) -> float:
        units, counts = cover.row(sentence)
        if limited:
            gain = cover.gains(have[units], counts).sum()
        else:
            gain = np.minimum(counts, np.maximum(cover.at_least - have[units], 0)).sum()
        return float(gain / cover.costs[sentence])

    # A sentence's merit only falls, so an old figure is a ceiling, and few need a new one.
    offered = set(range(len(cover.costs)) if among is None else among) - set(start)
    ceilings = cover.counts.sum(axis=1) / cover.costs
    if limited or start:
        ceilings = cover.all_gains(have) / cover.costs * (1 if limited else cover.at_least)
    heap = sorted((-float(ceilings[n]), n) for n in offered if ceilings[n] > 0)
    while heap:
        _, sentence = heapq.heappop(heap)
        if cover.costs[sentence] > budget or (now := merit(sentence)) <= 0:
            continue
        if heap and now < -heap[0][0]:
            heapq.heappush(heap, (-now, sentence))
            continue
        units, counts = cover.row(sentence)
        have[units] += counts
        budget -= cover.costs[sentence]
        chosen.append(sentence)
    return chosen


def spitting(cover: Cover, among: Sequence[int] | None = None) -> list[int]:
    """Keep removing the sentence of lowest score that the coverage can do without.

    The score is the thesis's: the sum, over a sentence's units, of its share of their occurrences.
    """
    open_ = np.arange(len(cover.costs)) if among is None else np.array(among, np.int64)
    have, kept = cover.have(open_.tolist()), []
    while len(open_):
        scores = cover.counts[open_] @ (1 / np.maximum(have + cover.held, 1))
        ranked = open_[np.argsort(scores, kind="stable")]
        wanted = len(ranked) // 100 if len(ranked) > _EXACT_SPITTING else 1
        tried = 0
        while wanted and tried < len(ranked):
            units, counts = cover.row(ranked[tried])
            if (have[units] - counts >= cover.need[units]).all():
                have[units] -= counts
                wanted -= 1
            else:
                kept.append(int(ranked[tried]))
            tried += 1
        open_ = ranked[tried:]
    return kept


def exchange(cover: Cover, start: Sequence[int], budget: float = np.inf) -> list[int]:
    """Swap one sentence for another while that covers more, or as much in less text."""
    chosen, by_unit = list(start), cover.counts.tocsc()
    have = cover.held + cover.have(chosen)
    is_chosen = np.zeros(len(cover.costs), bool)
    is_chosen[chosen] = True
    gains, room, improved = cover.all_gains(have), budget - cover.cost(chosen), True

    def shift(sentence: int, sign: int) -> None:
        for unit, count in zip(*cover.row(sentence), strict=True):
            before, after = have[unit], have[unit] + sign * count
            if min(before, after) < cover.at_least:
                span = slice(by_unit.indptr[unit], by_unit.indptr[unit + 1])
                counts = by_unit.data[span]
                gains[by_unit.indices[span]] += cover.gains(after, counts) - cover.gains(
                    before, counts
                )
            have[unit] = after
        is_chosen[sentence] = sign > 0

    while improved:
        improved = False
        for place, old in enumerate(chosen):
            shift(old, -1)
            room += cover.costs[old]
            fitting = np.flatnonzero(
                ~is_chosen & (cover.costs <= room) & (gains > gains[old] - 1e-7)
            )
            best = fitting[gains[fitting] > gains[fitting].max() - 1e-7]
            new = int(best[np.argmin(cover.costs[best])])
            if gains[new] > gains[old] + 1e-6 or cover.costs[new] < cover.costs[old]:
                chosen[place], improved = new, True
            shift(chosen[place], 1)
            room -= cover.costs[chosen[place]]
    return spitting(cover, chosen) if not np.isfinite(budget) else chosen
