"""The best script that HiGHS can find, with a proof of how much better any could be.

Both aims are one program: minimise c·x where Mx ≥ b and each x is 0 or 1. Its relaxation is solved
on a few sentences at a time, adding those that its prices favour. The prices give the bound, and
name the promising sentences over which the integer program is then solved.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, sparse

from voicewright.prompts.cover import Cover, Numbers, greedy, spitting

_CLOSE_ENOUGH = 0.002
_NEW_COLUMNS = 1500
_PROMISING = 1500


@dataclass(frozen=True)
class _Program:
    """The first `sentences` columns are sentences; the rest need not be whole."""

    costs: Numbers
    matrix: Any
    floors: Numbers
    sentences: int


@dataclass(frozen=True)
class _Relaxed:
    bound: float
    values: Numbers
    reduced_costs: Numbers


def shortest(cover: Cover, patience_s: float) -> tuple[list[int], float]:
    """Return sentences that meet the need, and a length below which none can."""
    by_unit = cover.counts.T.tocsr()
    by_unit.data = np.minimum(by_unit.data, np.repeat(cover.need, np.diff(by_unit.indptr)))
    # A sentence is certain if the others together have too few of one of its units.
    spare = np.repeat(by_unit.sum(axis=1) - cover.need, np.diff(by_unit.indptr))
    certain = np.unique(by_unit.indices[by_unit.data > spare]).tolist()
    need = cover.need - cover.have(certain)
    if not (need > 0).any():
        return certain, cover.cost(certain)
    by_unit, need = by_unit[need > 0], need[need > 0]
    by_unit.data = np.minimum(by_unit.data, np.repeat(need, np.diff(by_unit.indptr)))
    free = np.setdiff1d(by_unit.indices, certain)
    program = _Program(cover.costs[free].astype(float), by_unit[:, free].tocsc(), need, len(free))

    def completed(columns: Numbers) -> list[int]:
        return spitting(cover, greedy(cover, start=[*certain, *free[columns].tolist()]))

    best = completed(np.zeros(0, int))
    relaxed = _relax(program, np.flatnonzero(np.isin(free, best)), patience_s)
    bound = np.ceil(relaxed.bound - 1e-6) + cover.cost(certain)
    best = min(best, completed(np.flatnonzero(relaxed.values > 0.5)), key=cover.cost)
    if cover.cost(best) > bound * (1 + _CLOSE_ENOUGH):
        gap = _CLOSE_ENOUGH * bound / max(relaxed.bound, 1)
        found = _whole(program, relaxed, np.flatnonzero(np.isin(free, best)), gap, patience_s)
        best = min(best, completed(found), key=cover.cost)
    return best, float(bound)


def richest(cover: Cover, budget: float, patience_s: float) -> tuple[list[int], float]:
    """Return sentences that cover the most within a budget, and a worth that none can pass."""
    sentences, units = cover.counts.shape
    # One more column for each wanted occurrence, which pays its worth for going without it.
    unit_of = np.repeat(np.arange(units), cover.need)
    nth = np.arange(len(unit_of)) - np.repeat(np.cumsum(cover.need) - cover.need, cover.need)
    forfeits = np.diff(cover.worths)[cover.held[unit_of] + nth]
    lacks = sparse.csr_array(
        (np.ones(len(unit_of)), (unit_of, np.arange(len(unit_of)))), (units, len(unit_of))
    )
    by_unit = cover.counts.T.tocsr()
    by_unit.data = np.minimum(by_unit.data, np.repeat(cover.need, np.diff(by_unit.indptr)))
    program = _Program(
        np.concatenate([np.zeros(sentences), forfeits]),
        sparse.block_array(
            [[by_unit, lacks], [sparse.csr_array(-cover.costs[None]), None]]
        ).tocsc(),
        np.append(cover.need, -budget),
        sentences,
    )

    def completed(columns: Sequence[int]) -> list[int]:
        return greedy(cover, budget, start=greedy(cover, budget, among=columns))

    best = greedy(cover, budget)
    relaxed = _relax(program, np.array(best, int), patience_s)
    bound = float(forfeits.sum() - relaxed.bound)
    rounded = np.flatnonzero(relaxed.values[:sentences] > 0.5).tolist()
    best = max(best, completed(rounded), key=cover.worth)
    if cover.worth(best) < bound * (1 - _CLOSE_ENOUGH):
        gap = _CLOSE_ENOUGH * bound / max(relaxed.bound, 1)
        found = _whole(program, relaxed, np.array(best, int), gap, patience_s)
        best = max(best, completed(found.tolist()), key=cover.worth)
    return best, bound


def _relax(program: _Program, feasible: Numbers, patience_s: float) -> _Relaxed:
    deadline = time.monotonic() + patience_s
    active = np.arange(len(program.costs)) >= program.sentences
    active[feasible] = True
    bound, values, reduced = 0.0, np.zeros(len(active)), program.costs
    while (left_s := deadline - time.monotonic()) > 0:
        solved = optimize.linprog(
            program.costs[active],
            -program.matrix[:, active],
            -program.floors,
            bounds=(0, 1),
            method="highs-ipm",
            options={"time_limit": left_s},
        )
        if not solved.success:
            break
        prices = np.maximum(-solved.ineqlin.marginals, 0)
        reduced = program.costs - prices @ program.matrix
        # By weak duality this holds for any prices, so also when time runs out.
        bound = max(bound, prices @ program.floors + np.minimum(reduced, 0).sum())
        values[active] = solved.x
        wanted = np.flatnonzero(~active & (reduced < -1e-6))
        if not len(wanted) or solved.fun - bound < 1e-4 * solved.fun:
            break
        active[wanted[np.argsort(reduced[wanted], kind="stable")[:_NEW_COLUMNS]]] = True
    return _Relaxed(bound, values, reduced)


def _whole(
    program: _Program, relaxed: _Relaxed, feasible: Numbers, gap: float, patience_s: float
) -> Numbers:
    """Return the sentences of the best whole solution among the promising ones, if one is found."""
    active = (np.arange(len(program.costs)) >= program.sentences) | (relaxed.values > 1e-6)
    unused = np.flatnonzero(~active)
    active[unused[np.argsort(relaxed.reduced_costs[unused], kind="stable")[:_PROMISING]]] = True
    active[feasible] = True
    columns = np.flatnonzero(active)
    is_sentence = columns < program.sentences
    solved = optimize.milp(
        program.costs[columns],
        integrality=is_sentence,
        bounds=optimize.Bounds(0, 1),
        constraints=optimize.LinearConstraint(program.matrix[:, columns], program.floors),
        options={"time_limit": patience_s, "mip_rel_gap": min(gap, 0.05)},
    )
    return feasible if solved.x is None else columns[is_sentence & (solved.x > 0.5)]
