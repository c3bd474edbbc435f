"""Running the chosen selection method, with or without a budget of length."""

from dataclasses import dataclass, replace

import numpy as np

from voicewright.prompts import optimiser
from voicewright.prompts.cover import CoverProblem, exchange, greedy, spitting
from voicewright.prompts.goal import SelectionMethod

# The optimiser's time limit, applied once to the relaxation and once to the integer program.
_TIME_LIMIT_S = 15.0


@dataclass(frozen=True)
class Selection:
    """`gap` is the proven optimality gap: the script is at most this much longer than the shortest
    or, if the budget `cut_short` the coverage, covers at most this much less than the best."""

    chosen: list[int]
    gap: float | None = None
    cut_short: bool = False


def select(
    cover: CoverProblem, method: SelectionMethod, budget: float = np.inf, *, fill: bool = False
) -> Selection:
    if not cover.counts.nnz:
        return Selection([])
    if budget <= 0:
        return Selection([], cut_short=True)
    if fill and np.isfinite(budget):
        cover = _raise_target(cover, budget)
    if method is SelectionMethod.OPTIMISER:
        # The optimiser seldom saves a quarter, so a far smaller budget cannot be enough.
        if np.isinf(budget) or cover.cost(greedy(cover)) < 1.35 * budget:
            chosen, bound = optimiser.shortest(cover, _TIME_LIMIT_S)
            if cover.cost(chosen) <= budget:
                return Selection(chosen, cover.cost(chosen) / bound - 1 if bound else None)
        chosen, bound = optimiser.max_coverage(cover, budget, _TIME_LIMIT_S)
        return Selection(chosen, _coverage_gap(cover, chosen, bound), cut_short=True)
    chosen = spitting(cover) if method is SelectionMethod.SPITTING else greedy(cover)
    if method in {SelectionMethod.GREEDY_SPITTING, SelectionMethod.EXCHANGE}:
        chosen = spitting(cover, chosen)
    if method is SelectionMethod.EXCHANGE:
        chosen = exchange(cover, chosen)
    if cover.cost(chosen) <= budget:
        return Selection(chosen)
    chosen = greedy(cover, budget, among=chosen if method is SelectionMethod.SPITTING else None)
    if method is SelectionMethod.EXCHANGE:
        chosen = exchange(cover, chosen, budget)
    return Selection(chosen, cut_short=True)


def _coverage_gap(cover: CoverProblem, chosen: list[int], bound: float) -> float:
    """Once the requested target is met, measure only the far smaller utility beyond it."""
    requested = replace(cover, at_least=cover.requested or cover.at_least, requested=None)
    is_met = cover.requested and (cover.unit_counts(chosen) >= requested.demand).all()
    baseline = requested.utility(chosen) if is_met else 0
    return max(bound - cover.utility(chosen), 0) / max(bound - baseline, 1e-9)


def _raise_target(cover: CoverProblem, budget: float) -> CoverProblem:
    """Raise the target until meeting it would take clearly more than the budget."""
    max_count = (cover.existing + cover.counts.sum(axis=0)).max()
    while cover.at_least < max_count and cover.cost(greedy(cover)) < 1.35 * budget:
        requested = cover.requested or cover.at_least
        cover = replace(cover, at_least=2 * cover.at_least, requested=requested)
    return cover
