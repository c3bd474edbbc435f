"""Sentence selection by integer programming with HiGHS, with a bound on the optimality gap.

Both objectives have the form: minimise c·x subject to Mx ≥ b, with each x 0 or 1. The LP relaxation
is solved by column generation. Its dual values give the bound, and the integer program is then
solved over the sentences with the lowest reduced costs.
"""

import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

from voicewright.prompts.cover import CoverProblem, Numbers, greedy, spitting

_GAP_TOLERANCE = 0.002
_NEW_COLUMNS = 1500
_INTEGER_COLUMNS = 1500


class _Program(NamedTuple):
    """The first `sentences` columns are binary. The rest are continuous slack variables."""

    costs: Numbers
    matrix: Any
    lower_bounds: Numbers
    sentences: int


class _Relaxation(NamedTuple):
    bound: float
    values: Numbers
    reduced_costs: Numbers


def shortest(cover: CoverProblem, time_limit_s: float) -> tuple[list[int], float]:
    """Return sentences that meet the demand, and a lower bound on their total length."""
    by_unit = cover.counts.T.tocsr()
    by_unit.data = np.minimum(by_unit.data, np.repeat(cover.demand, np.diff(by_unit.indptr)))
    # A sentence is required if all the others together have too few of one of its units.
    spare = np.repeat(by_unit.sum(axis=1) - cover.demand, np.diff(by_unit.indptr))
    required = np.unique(by_unit.indices[by_unit.data > spare]).tolist()
    need = cover.demand - cover.unit_counts(required)
    if not (need > 0).any():
        return required, cover.cost(required)
    by_unit, need = by_unit[need > 0], need[need > 0]
    by_unit.data = np.minimum(by_unit.data, np.repeat(need, np.diff(by_unit.indptr)))
    free = np.setdiff1d(by_unit.indices, required)
    program = _Program(cover.costs[free].astype(float), by_unit[:, free].tocsc(), need, len(free))

    def complete(columns: Numbers) -> list[int]:
        return spitting(cover, greedy(cover, start=[*required, *free[columns].tolist()]))

    best = complete(np.zeros(0, int))
    relaxed = _solve_relaxation(program, np.flatnonzero(np.isin(free, best)), time_limit_s)
    bound = np.ceil(relaxed.bound - 1e-6) + cover.cost(required)
    best = min(best, complete(np.flatnonzero(relaxed.values > 0.5)), key=cover.cost)
    if cover.cost(best) > bound * (1 + _GAP_TOLERANCE):
        gap = _GAP_TOLERANCE * bound / max(relaxed.bound, 1)
        feasible = np.flatnonzero(np.isin(free, best))
        solution = _solve_integer(program, relaxed, feasible, gap, time_limit_s)
        best = min(best, complete(solution), key=cover.cost)
    return best, float(bound)


def max_coverage(
    cover: CoverProblem, budget: float, time_limit_s: float
) -> tuple[list[int], float]:
    """Return sentences that cover the most within a budget, and an upper bound on the utility."""
    sentences, units = cover.counts.shape
    # Each needed occurrence has a slack column, whose cost is the utility lost without it.
    unit_of = np.repeat(np.arange(units), cover.demand)
    nth = np.arange(len(unit_of)) - np.repeat(np.cumsum(cover.demand) - cover.demand, cover.demand)
    penalties = np.diff(cover.utilities)[cover.existing[unit_of] + nth]
    slack = sparse.csr_array(
        (np.ones(len(unit_of)), (unit_of, np.arange(len(unit_of)))), (units, len(unit_of))
    )
    by_unit = cover.counts.T.tocsr()
    by_unit.data = np.minimum(by_unit.data, np.repeat(cover.demand, np.diff(by_unit.indptr)))
    matrix = sparse.block_array([[by_unit, slack], [sparse.csr_array(-cover.costs[None]), None]])
    costs = np.concatenate([np.zeros(sentences), penalties])
    program = _Program(costs, matrix.tocsc(), np.append(cover.demand, -budget), sentences)

    def complete(columns: Sequence[int]) -> list[int]:
        return greedy(cover, budget, start=greedy(cover, budget, among=columns))

    best = greedy(cover, budget)
    relaxed = _solve_relaxation(program, np.array(best, int), time_limit_s)
    bound = float(penalties.sum() - relaxed.bound)
    rounded = np.flatnonzero(relaxed.values[:sentences] > 0.5).tolist()
    best = max(best, complete(rounded), key=cover.utility)
    if cover.utility(best) < bound * (1 - _GAP_TOLERANCE):
        gap = _GAP_TOLERANCE * bound / max(relaxed.bound, 1)
        solution = _solve_integer(program, relaxed, np.array(best, int), gap, time_limit_s)
        best = max(best, complete(solution.tolist()), key=cover.utility)
    return best, bound


def _solve_relaxation(program: _Program, feasible: Numbers, time_limit_s: float) -> _Relaxation:
    deadline = time.monotonic() + time_limit_s
    active = np.arange(len(program.costs)) >= program.sentences
    active[feasible] = True
    bound, values, reduced = 0.0, np.zeros(len(active)), program.costs
    while (left_s := deadline - time.monotonic()) > 0:
        solved = optimize.linprog(
            program.costs[active],
            -program.matrix[:, active],
            -program.lower_bounds,
            bounds=(0, 1),
            method="highs-ipm",
            options={"time_limit": left_s},
        )
        if not solved.success:
            break
        duals = np.maximum(-solved.ineqlin.marginals, 0)
        reduced = program.costs - duals @ program.matrix
        # By weak duality this holds for any dual values, so also when time runs out.
        bound = max(bound, duals @ program.lower_bounds + np.minimum(reduced, 0).sum())
        values[active] = solved.x
        entering = np.flatnonzero(~active & (reduced < -1e-6))
        if not len(entering) or solved.fun - bound < 1e-4 * solved.fun:
            break
        active[entering[np.argsort(reduced[entering], kind="stable")[:_NEW_COLUMNS]]] = True
    return _Relaxation(bound, values, reduced)


def _solve_integer(
    program: _Program, relaxed: _Relaxation, feasible: Numbers, gap: float, time_limit_s: float
) -> Numbers:
    """Solve the integer program over the most promising columns, or else return `feasible`."""
    active = (np.arange(len(program.costs)) >= program.sentences) | (relaxed.values > 1e-6)
    unused = np.flatnonzero(~active)
    ranked = unused[np.argsort(relaxed.reduced_costs[unused], kind="stable")]
    active[ranked[:_INTEGER_COLUMNS]] = True
    active[feasible] = True
    columns = np.flatnonzero(active)
    is_sentence = columns < program.sentences
    solved = optimize.milp(
        program.costs[columns],
        integrality=is_sentence,
        bounds=optimize.Bounds(0, 1),
        constraints=optimize.LinearConstraint(program.matrix[:, columns], program.lower_bounds),
        options={"time_limit": time_limit_s, "mip_rel_gap": min(gap, 0.05)},
    )
    return feasible if solved.x is None else columns[is_sentence & (solved.x > 0.5)]
