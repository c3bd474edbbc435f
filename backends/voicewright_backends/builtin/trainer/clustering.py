"""Decision trees grown until the minimum description length (Shinoda and Watanabe 2000)."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.builtin.trainer.gaussians import Gaussians, Space, pooled
from voicewright_backends.contracts import Array
from voicewright_backends.kernel import kernel


class Answers(NamedTuple):
    """Answers to every question for every item, kept sparse.

    `rare[first[i]:first[i + 1]]` lists the questions that item `i` answers as the minority does;
    `flipped` marks the questions whose minority says no.
    """

    first: Array
    rare: Array
    flipped: Array

    @classmethod
    def of(cls, matrix: Array) -> Self:
        flipped = matrix.mean(axis=0) > 0.5
        minority = matrix ^ flipped
        first = np.append(0, np.cumsum(minority.sum(axis=1)))
        return cls(first, _columns(minority, first), flipped)


@dataclass(frozen=True)
class Clustering:
    """A tree's nodes, laid out as in `Tree`, and the leaf of each item."""

    nodes: Array
    leaves: Array

    def fit(self, rows: Array, space: Space, *, shrinkage: float) -> Gaussians:
        """Return each leaf's Gaussian, drawn towards its parent's by `shrinkage` of occupancy.

        The pull steadies small leaves, and gives a leaf with no voiced frame a sensible F0.
        """
        splits = len(self.nodes)
        # Negative children index from the end, so leaves are stored there, in reverse.
        totals = np.vstack(
            [np.zeros((splits, rows.shape[1])), pooled(rows, self.leaves, splits + 1)[::-1]]
        )
        for node in reversed(range(splits)):
            totals[node] = totals[self.nodes[node, 1]] + totals[self.nodes[node, 2]]
        fitted = space.fit(totals)
        level = np.arange(min(splits, 1))
        while len(level):
            children, parents = self.nodes[level, 1:].ravel(), np.repeat(level, 2)
            prior = Gaussians(*(part[parents] for part in fitted))
            refitted = space.fit(totals[children], prior=prior, weight=shrinkage)
            for part, new in zip(fitted, refitted, strict=True):
                part[children] = new
            level = children[children >= 0]
        return Gaussians(*(part[splits:][::-1] for part in fitted))


def cluster(
    rows: Array, answers: Answers, space: Space, *, penalty: float, least_occupancy: float
) -> Clustering:
    """Split the items, whose statistics are `rows`, while a split pays for its parameters.

    `penalty` scales the description length; 1 is the textbook value.
    """
    rows = np.ascontiguousarray(rows)
    items, asked = np.arange(len(rows)), np.arange(len(answers.flipped))
    total = rows.sum(axis=0, dtype=np.float64)
    threshold = penalty * 0.5 * (rows.shape[1] - 1) * np.log(max(total[0], 2))
    nodes: list[list[int]] = []
    leaves, leaf_count = np.zeros(len(rows), np.int64), 0
    pending = [(items, asked, _minority_sums(rows, items, answers, asked), total, [0], 0)]
    while pending:
        items, asked, sums, total, parent, side = pending.pop()
        gains = split_gains(sums, total, space.floor, least_occupancy)
        if not len(gains) or gains.max() <= threshold:
            leaves[items], parent[side] = leaf_count, ~leaf_count
            leaf_count += 1
            continue
        # Questions that split alike differ by rounding only; the earliest of them wins.
        best = int(np.argmax(gains >= gains.max() * (1 - 1e-6)))
        question, rare_total = int(asked[best]), sums[best].copy()
        parent[side] = len(nodes)
        nodes.append([question, 0, 0])
        # A question that cannot split this node cannot split its children.
        useful = gains > -np.inf
        asked, sums = asked[useful], sums[useful]
        is_rare = _is_rare(items, answers, question)
        rare_side = 1 if answers.flipped[question] else 2
        halves = [
            (items[is_rare], rare_total, rare_side),
            (items[~is_rare], total - rare_total, 3 - rare_side),
        ]
        small, large = sorted(halves, key=lambda half: len(half[0]))
        small_sums = _minority_sums(rows, small[0], answers, asked)
        sums -= small_sums
        pending.append((large[0], asked, sums, large[1], nodes[-1], large[2]))
        pending.append((small[0], asked, small_sums, small[1], nodes[-1], small[2]))
    return Clustering(np.array(nodes, np.int32).reshape(-1, 3), leaves)


@kernel
def _columns(matrix: Array, first: Array) -> Array:
    columns = np.empty(first[-1], np.int32)
    for item in range(len(matrix)):
        columns[first[item] : first[item + 1]] = np.flatnonzero(matrix[item])
    return columns


@kernel
def _is_rare(items: Array, answers: Answers, question: int) -> Array:
    result = np.zeros(len(items), np.bool_)
    for index, item in enumerate(items):
        for entry in range(answers.first[item], answers.first[item + 1]):
            result[index] |= answers.rare[entry] == question
    return result


@kernel
def _minority_sums(rows: Array, items: Array, answers: Answers, asked: Array) -> Array:
    """Return, for each question in `asked`, the statistics of the `items` in its minority."""
    place = np.full(len(answers.flipped), -1)
    for index, question in enumerate(asked):
        place[question] = index
    sums = np.zeros((len(asked), rows.shape[1]))
    for item in items:
        row = rows[item]
        for entry in range(answers.first[item], answers.first[item + 1]):
            index = place[answers.rare[entry]]
            if index >= 0:
                target = sums[index]
                for column in range(len(row)):
                    target[column] += row[column]
    return sums


@kernel
def _log_likelihood(row: Array, floor: Array) -> float:
    """Return the log likelihood of a row's data under its own Gaussian."""
    dims, occupancy, total = len(floor), row[0], 0.0
    if len(row) > 1 + 2 * dims:
        for dim in range(dims):
            count = min(row[1 + 2 * dims + dim], occupancy)
            if count > 1e-3:
                variance = row[1 + dims + dim] / count - (row[1 + dim] / count) ** 2
                spread = np.log(2 * np.pi * max(variance, floor[dim])) + 1
                total += count * (np.log(count / occupancy) - 0.5 * spread)
            if occupancy - count > 1e-3:
                total += (occupancy - count) * np.log(1 - count / occupancy)
        return total
    # One logarithm serves a product of many variances; blocks keep it from underflowing.
    for start in range(0, dims, 20):
        product = 1.0
        for dim in range(start, min(start + 20, dims)):
            variance = row[1 + dims + dim] / occupancy - (row[1 + dim] / occupancy) ** 2
            product *= max(variance, floor[dim])
        total += np.log(product)
    return float(-0.5 * occupancy * (total + dims * (np.log(2 * np.pi) + 1)))


@kernel
def split_gains(sums: Array, total: Array, floor: Array, least_occupancy: float) -> Array:
    """Return the log likelihood gained by parting each row of `sums` from `total`.

    A split that leaves either side under `least_occupancy` gains -inf.
    """
    gains, rest = np.full(len(sums), -np.inf), np.empty(len(total))
    whole = _log_likelihood(total, floor)
    for index in range(len(sums)):
        if least_occupancy <= sums[index, 0] <= total[0] - least_occupancy:
            for column in range(len(total)):
                rest[column] = total[column] - sums[index, column]
            gains[index] = (
                _log_likelihood(sums[index], floor) + _log_likelihood(rest, floor) - whole
            )
    return gains
