"""Unit selection (Hunt and Black 1996): a Viterbi beam search over target and join costs."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.hybrid.half_phones import FEATURES, LEVEL, LOG_F0, VOICING
from voicewright_backends.hybrid.inventory import Inventory
from voicewright_backends.hybrid.targets import Targets

# In a path, this stands for the vocoded network instead of a recorded unit.
VOCODED = -1
_BEAM, _PRESELECTED = 50, 800
# The weights of the target cost, besides the distance between vectors and the unit's penalty.
_DURATION, _PAUSE_DURATION = 1.0, 0.3
_NEAR_CONTEXT, _FAR_CONTEXT = 0.6, 0.1
# The join cost is a weighted distance between the frames that meet, plus a constant.
_JOIN, _ANY_JOIN = 0.7, 0.2
_JOIN_WEIGHTS = np.ones(FEATURES, np.float32)
_JOIN_WEIGHTS[[LEVEL, LOG_F0, VOICING]] = 0.5, 4, 0.7
# The vocoder is used where every recorded unit would cost more than this.
_VOCODED_COST = 4.0
# Durations are compared by their logarithms, after adding the uncertainty of a boundary in frames.
_DURATION_FLOOR = 2


class Selection(NamedTuple):
    """The unit chosen for each of these `steps` of the targets, and its target cost."""

    steps: slice
    units: Array
    costs: Array


class UnitSearch:
    """A search of one inventory. Only the cells nearest to a target are scored (an inverted file
    index), so its time hardly grows with the corpus. A unit that is `excluded` is never chosen."""

    def __init__(self, inventory: Inventory) -> None:
        self._units = units = inventory.units
        self._phone_distances, count = inventory.phone_distances, len(units.start)
        self.excluded = np.zeros(count, bool)
        self._kinds = np.append(2 * units.contexts[:, 0] + units.half, -1)
        self._squares = np.einsum("ij,ij->i", units.vectors, units.vectors)
        self._log_frames = np.log(units.end - units.start + _DURATION_FLOOR, dtype=np.float32)
        # The unit that follows each in its recording, or else `count`. The vocoder follows itself.
        follows = np.append(units.end[:-1] == units.start[1:], False)
        self._next = np.append(np.where(follows, np.arange(count) + 1, count), VOCODED)
        order = np.argsort(units.cell, kind="stable")
        cells = defaultdict[int, list[Array]](list)
        for members in np.split(order, np.flatnonzero(np.diff(units.cell[order])) + 1):
            cells[int(self._kinds[members[0]])].append(members)
        self._cells = {
            kind: (own, np.array([units.vectors[members].mean(axis=0) for members in own]))
            for kind, own in cells.items()
        }

    def select(self, targets: Targets, steps: slice) -> Selection:
        units, trellis = self._units, []
        beam, totals, last = np.array([VOCODED]), np.zeros(1), targets.first[:1]
        for step in range(steps.start, steps.stop):
            following = self._next[beam]
            candidates, costs = self._candidates(targets, step, following)
            first = units.first[candidates]
            first[-1] = targets.first[step]
            is_join = (following[:, None] != candidates) & (step > steps.start)
            paths = totals[:, None] + is_join * join_costs(last, first)
            previous, totals = paths.argmin(axis=0), paths.min(axis=0) + costs
            kept = totals.argsort()[:_BEAM]
            beam, totals = candidates[kept], totals[kept]
            last = np.where(beam[:, None] == VOCODED, targets.last[step], units.last[beam])
            trellis.append((beam, costs[kept], previous[kept]))
        best, path = 0, []
        for beam, costs, previous in reversed(trellis):
            path.append((beam[best], costs[best]))
            best = previous[best]
        chosen, costs = np.array(path[::-1]).T
        return Selection(steps, chosen.astype(int), costs)

    def target_costs(self, targets: Targets, step: int, found: Array) -> Array:
        """Return the cost of each of the `found` units for one target."""
        units, vector, (_, near, far) = self._units, targets.vectors[step], targets.contexts[step]
        squares = self._squares[found] - 2 * (units.vectors.take(found, axis=0) @ vector)
        costs: Array = np.sqrt(np.abs(squares + vector @ vector)) + units.penalty[found]
        excess = self._log_frames[found] - np.log(targets.halves.lengths[step] + _DURATION_FLOOR)
        if targets.is_pause[step]:
            costs += _PAUSE_DURATION * np.maximum(-excess, 0)
        else:
            costs += _DURATION * np.abs(excess)
        contexts = units.contexts.take(found, axis=0)
        costs += _NEAR_CONTEXT * self._phone_distances[near].take(contexts[:, 1])
        costs += _FAR_CONTEXT * self._phone_distances[far].take(contexts[:, 2])
        costs[self.excluded[found]] = np.inf
        return costs

    def _candidates(self, targets: Targets, step: int, following: Array) -> tuple[Array, Array]:
        """Return the cheapest units, those that continue a path, and `VOCODED`, with costs."""
        kind = 2 * targets.contexts[step, 0] + targets.halves.half[step]
        following = following[self._kinds[following] == kind]
        found = np.concatenate([following, *self._nearest_cells(kind, targets.vectors[step])])
        costs, count = self.target_costs(targets, step, found), len(following)
        if len(found) > count + _BEAM:
            kept = np.append(np.arange(count), count + costs[count:].argpartition(_BEAM)[:_BEAM])
            found, costs = found[kept], costs[kept]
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


def join_costs(last: Array, first: Array) -> Array:
    """Return the cost of going from each of the `last` frames to each of the `first`."""
    last, first = last * _JOIN_WEIGHTS, first * _JOIN_WEIGHTS
    squares = np.einsum("ij,ij->i", last, last)[:, None] + np.einsum("ij,ij->i", first, first)
    return np.asarray(_JOIN * np.sqrt(np.abs(squares - 2 * last @ first.T)) + _ANY_JOIN)
