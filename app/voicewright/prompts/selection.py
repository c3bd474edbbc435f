"""Running the chosen method towards a count or a budget."""

from dataclasses import dataclass, replace

import numpy as np

from voicewright.prompts import optimiser
from voicewright.prompts.cover import Cover, exchange, greedy, spitting
from voicewright.prompts.goal import Method

# The optimiser spends at most this on its bound, and as much again on its answer.
_PATIENCE_S = 15.0


@dataclass(frozen=True)
class Selection:
    """`gap` is the optimiser's proof: the script is at most this much longer than the shortest
    or, if the budget `cut_short` the coverage, covers at most this much less than the best."""

    chosen: list[int]
    gap: float | None = None
    cut_short: bool = False


def select(
    cover: Cover, method: Method, budget: float = np.inf, *, fill: bool = False
) -> Selection:
    if not cover.counts.nnz:
        return Selection([])
    if budget <= 0:
        return Selection([], cut_short=True)
    if fill and np.isfinite(budget):
        cover = _filling(cover, budget)
    if method is Method.OPTIMISER:
        # The optimiser seldom saves a quarter, so a far smaller budget cannot be enough.
        if np.isinf(budget) or cover.cost(greedy(cover)) < 1.35 * budget:
            chosen, bound = optimiser.shortest(cover, _PATIENCE_S)
            if cover.cost(chosen) <= budget:
                return Selection(chosen, cover.cost(chosen) / bound - 1 if bound else None)
        chosen, bound = optimiser.richest(cover, budget, _PATIENCE_S)
        return Selection(chosen, _shortfall(cover, chosen, bound), cut_short=True)
    chosen = spitting(cover) if method is Method.SPITTING else greedy(cover)
    if method in {Method.GREEDY_SPITTING, Method.EXCHANGE}:
        chosen = spitting(cover, chosen)
    if method is Method.EXCHANGE:
        chosen = exchange(cover, chosen)
    if cover.cost(chosen) <= budget:
        return Selection(chosen)
    chosen = greedy(cover, budget, among=chosen if method is Method.SPITTING else None)
    if method is Method.EXCHANGE:
        chosen = exchange(cover, chosen, budget)
    return Selection(chosen, cut_short=True)


def _shortfall(cover: Cover, chosen: list[int], bound: float) -> float:
    """Once the first target is met, judge only what was added to it, which it would dwarf."""
    first = replace(cover, at_least=cover.first or cover.at_least, first=None)
    is_met = cover.first and (cover.have(chosen) >= first.need).all()
    settled = first.worth(chosen) if is_met else 0
    return max(bound - cover.worth(chosen), 0) / max(bound - settled, 1e-9)


def _filling(cover: Cover, budget: float) -> Cover:
    """Raise the target until meeting it would take clearly more than the budget."""
    most = (cover.held + cover.counts.sum(axis=0)).max()
    while cover.at_least < most and cover.cost(greedy(cover)) < 1.35 * budget:
        cover = replace(cover, at_least=2 * cover.at_least, first=cover.first or cover.at_least)
    return cover
