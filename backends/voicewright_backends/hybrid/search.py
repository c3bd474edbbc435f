"""Unit selection (Hunt and Black 1996): a Viterbi beam search over target and join costs."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.hybrid.half_phones import FEATURES, LEVEL, LOG_F0, VOICING
from voicewright_backends.hybrid.inventory import Inventory

# In a path, this stands for the vocoded network instead of a recorded unit.
VOCODED = -1
_BEAM, _PRESELECTED = 50, 800
_DURATION, _PAUSE_DURATION = 1.0, 0.3
_NEAR_CONTEXT, _FAR_CONTEXT = 0.4, 0.08
_JOIN, _ANY_JOIN = 0.6, 0.15
_JOIN_WEIGHTS = np.ones(FEATURES, np.float32)
_JOIN_WEIGHTS[[LEVEL, LOG_F0, VOICING]] = 0.5, 4, 0.7
# The vocoder is used where every recorded unit would cost more than this.
_VOCODED_COST = 3.0
# Durations are compared by their logarithms, after adding the uncertainty of a boundary.
_DURATION_FLOOR = 2


@dataclass(frozen=True)
class Targets:
    """The half-phones that are wanted. The fields are as in `Units`, and `frames` is the length."""

    half: Array
    contexts: Array
    vectors: Array
    first: Array
    last: Array
    frames: Array
    is_pause: Array


class UnitSearch:
    """A search of one inventory. Only the cells nearest to a target are scored (an inverted file
    index), so its time hardly grows with the corpus."""

    def __init__(self, inventory: Inventory) -> None:
        self._units = units = inventory.units
        self._distances = inventory.phone_distances
        self.excluded = np.zeros(len(units.start), bool)
        self._kinds = np.append(2 * units.contexts[:, 0] + units.half, -1)
        self._squares = np.einsum("ij,ij->i", units.vectors, units.vectors)
        self._log_frames = np.log(units.end - units.start + _DURATION_FLOOR, dtype=np.float32)
        # The unit that follows each in its recording, or else one past the last.
        follows = np.append(units.end[:-1] == units.start[1:], False)
        self._next = np.where(follows, np.arange(1, len(follows) + 1), len(follows))
        order = np.argsort(units.cell, kind="stable")
        cells = defaultdict[int, list[Array]](list)
        for members in np.split(order, np.flatnonzero(np.diff(units.cell[order])) + 1):
            cells[int(self._kinds[members[0]])].append(members)
        self._cells = {
            kind: (own, np.array([units.vectors[members].mean(axis=0) for members in own]))
            for kind, own in cells.items()
        }

    def select(self, targets: Targets, steps: range) -> tuple[Array, Array]:
        """Return the best units for these of the `targets`, and each one's target cost."""
        units, trellis = self._units, []
        beam, totals, last = np.array([VOCODED]), np.zeros(1), np.zeros((1, FEATURES), np.float32)
        for step in steps:
            successors = self._next[beam[beam != VOCODED]]
            candidates, costs = self._candidates(targets, step, successors)
            first = np.vstack([units.first[candidates[:-1]], targets.first[step]])
            joins = _JOIN * _distances(last * _JOIN_WEIGHTS, first * _JOIN_WEIGHTS) + _ANY_JOIN
            following = np.where(beam == VOCODED, VOCODED, self._next[beam])
            joins *= (following[:, None] != candidates) * (step > steps.start)
            paths = joins + totals[:, None]
            previous = paths.argmin(axis=0)
            totals = paths[previous, np.arange(len(candidates))] + costs
            kept = totals.argsort()[:_BEAM]
            beam, totals = candidates[kept], totals[kept]
            last = np.where(beam[:, None] == VOCODED, targets.last[step], units.last[beam])
            trellis.append((beam, costs[kept], previous[kept]))
        best, path = 0, []
        for beam, costs, previous in reversed(trellis):
            path.append((beam[best], costs[best]))
            best = previous[best]
        chosen, costs = np.array(path[::-1]).T
        return chosen.astype(int), costs

    def _candidates(self, targets: Targets, step: int, successors: Array) -> tuple[Array, Array]:
        """Return the cheapest units, those that continue a path, and `VOCODED`, with costs."""
        kind = 2 * targets.contexts[step, 0] + targets.half[step]
        successors = successors[self._kinds[successors] == kind]
        found = np.concatenate([successors, *self._nearest_cells(kind, targets.vectors[step])])
        costs = self._target_costs(targets, step, found)
        rank = np.where(np.arange(len(found)) < len(successors), -1, costs)
        kept = rank.argpartition(_BEAM + len(successors) - 1) if len(found) > 2 * _BEAM else None
        if kept is not None:
            found, costs = (array[kept[: _BEAM + len(successors)]] for array in (found, costs))
        found, once = np.unique(found, return_index=True)
        return np.append(found, VOCODED), np.append(costs[once], _VOCODED_COST)

    def _nearest_cells(self, kind: int, vector: Array) -> list[Array]:
        if kind not in self._cells:
            return []
        cells, centres = self._cells[kind]
        nearest, count = [], 0
        for number in np.square(centres - vector).sum(axis=1).argsort().tolist():
            nearest.append(cells[number])
            if (count := count + len(cells[number])) >= _PRESELECTED:
                break
        return nearest

    def _target_costs(self, targets: Targets, step: int, found: Array) -> Array:
        units, vector, (_, near, far) = self._units, targets.vectors[step], targets.contexts[step]
        squares = self._squares[found] - 2 * (units.vectors.take(found, axis=0) @ vector)
        costs: Array = np.sqrt(np.abs(squares + vector @ vector)) + units.penalty[found]
        error = self._log_frames[found] - np.log(targets.frames[step] + _DURATION_FLOOR)
        costs += (
            _PAUSE_DURATION * np.maximum(-error, 0)
            if targets.is_pause[step]
            else _DURATION * abs(error)
        )
        contexts = units.contexts.take(found, axis=0)
        costs += _NEAR_CONTEXT * self._distances[near].take(contexts[:, 1])
        costs += _FAR_CONTEXT * self._distances[far].take(contexts[:, 2])
        costs[self.excluded[found]] = np.inf
        return costs


def _distances(these: Array, those: Array) -> Array:
    squares = np.einsum("ij,ij->i", these, these)[:, None] + np.einsum("ij,ij->i", those, those)
    return np.asarray(np.sqrt(np.abs(squares - 2 * these @ those.T)))
