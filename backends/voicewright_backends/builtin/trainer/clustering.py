"""Decision-tree state clustering with the MDL criterion (Shinoda and Watanabe 2000).

Statistics are summed by atom (see `Answers`), as each item is in few, and a question's are the sum
of its atoms'. After a split only the smaller child is summed; the larger is found by subtraction.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from voicewright_backends.builtin.trainer.answers import Answers
from voicewright_backends.builtin.trainer.gaussians import Gaussians, StreamPrior
from voicewright_backends.contracts import Array
from voicewright_backends.kernel import kernel

# Item hashes are below this: large enough that sums seldom collide, and too small to overflow.
_HASH_LIMIT = 1 << 40


@dataclass(frozen=True)
class Clustering:
    """A tree's nodes, laid out as in `Tree`, and the leaf of each item."""

    nodes: Array
    leaves: Array

    @property
    def leaf_count(self) -> int:
        return len(self.nodes) + 1

    def pruned(self) -> "Clustering":
        """Return the tree without the splits that have no item on one side."""
        used, leaves = np.unique(self.leaves, return_inverse=True)
        # Maps each old node or leaf that still has items to its new index, counted from the end.
        new_index = {~old: ~new for new, old in enumerate(used.tolist())}
        nodes: list[list[int]] = []
        for node, (question, *children) in reversed(list(enumerate(self.nodes.tolist()))):
            live = [new_index[child] for child in children if child in new_index]
            if len(live) == 2:
                new_index[node] = len(nodes)
                nodes.append([question, *live])
            elif live:
                new_index[node] = live[0]
        kept = np.array(nodes[::-1], np.int32).reshape(-1, 3)
        kept[:, 1:] = np.where(kept[:, 1:] < 0, kept[:, 1:], len(kept) - 1 - kept[:, 1:])
        return Clustering(kept, leaves)

    def fit(self, by_leaf: Array, space: StreamPrior, *, shrinkage: float) -> Gaussians:
        """Return each leaf's Gaussian, shrunk towards its parent's by `shrinkage` of occupancy.

        Shrinkage regularises small leaves, and gives a leaf with no voiced frame a sensible F0.
        """
        splits = len(self.nodes)
        # Negative children index from the end, so leaves are stored there, in reverse.
        totals = np.vstack([np.zeros((splits, by_leaf.shape[1])), by_leaf[::-1]])
        for node, (_, no, yes) in reversed(list(enumerate(self.nodes.tolist()))):
            totals[node] = totals[no] + totals[yes]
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


class Sums(NamedTuple):
    """A node's statistics for each atom, with the node's total in the last row.

    `hashes` sums a random hash of each item likewise, so equal hashes mean the same set of items. A
    row is uninitialised if its hash is 0 (no items), or if no remaining question needs its atom.
    """

    rows: Array
    hashes: Array


def cluster(
    rows: Array, answers: Answers, space: StreamPrior, *, penalty: float, least_occupancy: float
) -> Clustering:
    """Grow a tree over items with statistics `rows`, while a split's gain beats the MDL threshold.

    `penalty` is the MDL factor, which scales the description length; 1 is the textbook value.
    """
    rows = np.ascontiguousarray(rows, np.float32)
    hashes = np.random.default_rng(0).integers(1, _HASH_LIMIT, len(rows))

    def sum_items(items: Array, needed: Array) -> Sums:
        sums = Sums(np.empty((len(needed), rows.shape[1])), np.zeros(len(needed), np.int64))
        _accumulate(rows, hashes, items, answers.first_atom, answers.atoms, needed, *sums)
        return sums

    items = np.arange(len(rows))
    sums = sum_items(items, np.ones(answers.atom_count + 1, np.bool_))
    threshold = penalty * 0.5 * (rows.shape[1] - 1) * np.log(max(sums.rows[-1, 0], 2))
    nodes: list[list[int]] = []
    leaves, leaf_count = np.zeros(len(rows), np.int64), 0
    pending = [(items, np.arange(len(answers.bits)), sums, [0], 0)]
    while pending:
        items, asked, sums, parent, side = pending.pop()
        gains = split_gains(sums, asked, answers, space.floor, least_occupancy)
        if gains.max(initial=0) <= threshold:
            leaves[items], parent[side] = leaf_count, ~leaf_count
            leaf_count += 1
            continue
        question = int(asked[gains.argmax()])
        parent[side] = len(nodes)
        nodes.append([question, 0, 0])
        # A question that cannot split this node, or splits it as an earlier one does, is of no
        # use to its children.
        asked = asked[gains > -np.inf]
        needed = np.zeros(len(sums.hashes), np.bool_)
        _flag_needed_atoms(asked, answers.first_member, answers.members, needed)
        is_yes = answers.of_items(question, items)
        small, large = sorted([(items[~is_yes], 1), (items[is_yes], 2)], key=lambda x: len(x[0]))
        small_sums = sum_items(small[0], needed)
        _subtract(*small_sums, *sums)
        pending.append((large[0], asked, sums, nodes[-1], large[1]))
        pending.append((small[0], asked, small_sums, nodes[-1], small[1]))
    return Clustering(np.array(nodes, np.int32).reshape(-1, 3), leaves)


def split_gains(
    sums: Sums, asked: Array, answers: Answers, floor: Array, least_occupancy: float
) -> Array:
    """Return the log likelihood gained by splitting a node on each question in `asked`.

    It is -inf if either side has under `least_occupancy`, or an earlier question splits alike.
    """
    gains, length = np.empty(len(asked)), sums.rows.shape[1]
    seen = np.zeros(4 << len(asked).bit_length(), np.int64)
    members = (answers.first_member, answers.members)
    occupancies = sums.rows[:, 0].copy()
    _screen(occupancies, sums.hashes, asked, *members, float(least_occupancy), seen, gains)
    if length > 1 + 2 * len(floor):
        _multi_space_gains(*sums, asked, *members, floor, np.empty(length), gains)
    else:
        _gains(*sums, asked, *members, floor, np.empty(length), np.empty(len(floor)), gains)
    return gains


@kernel
def _flag_needed_atoms(asked: Array, first: Array, members: Array, needed: Array) -> None:
    needed[-1] = True
    for question in asked:
        for entry in range(first[question], first[question + 1]):
            needed[members[entry]] = True


@kernel
def _accumulate(
    rows: Array,
    hashes: Array,
    items: Array,
    first: Array,
    atoms: Array,
    needed: Array,
    sums: Array,
    hash_sums: Array,
) -> None:
    for item in items:
        for entry in range(first[item], first[item + 1] + 1):
            atom = atoms[entry] if entry < first[item + 1] else len(sums) - 1
            if not needed[atom]:
                continue
            if not hash_sums[atom]:
                for column in range(rows.shape[1]):
                    sums[atom, column] = 0.0
            hash_sums[atom] += hashes[item]
            for column in range(rows.shape[1]):
                sums[atom, column] += rows[item, column]


@kernel
def _subtract(part: Array, part_hashes: Array, sums: Array, hashes: Array) -> None:
    for atom in range(len(part)):
        if part_hashes[atom]:
            hashes[atom] -= part_hashes[atom]
            for column in range(part.shape[1]):
                sums[atom, column] -= part[atom, column]


@kernel
def _screen(
    occupancies: Array,
    hashes: Array,
    asked: Array,
    first: Array,
    members: Array,
    least: float,
    seen: Array,
    gains: Array,
) -> None:
    """Set the gain to 0 for each question that gives a valid, new split, and to -inf otherwise.

    `seen` is an empty hash table whose size is a power of two.
    """
    for index in range(len(asked)):
        occupancy, digest, gains[index] = 0.0, 0, -np.inf
        for entry in range(first[asked[index]], first[asked[index] + 1]):
            if hashes[members[entry]]:
                digest += hashes[members[entry]]
                occupancy += occupancies[members[entry]]
        if least <= occupancy <= occupancies[-1] - least:
            digest = digest if 2 * digest < hashes[-1] else hashes[-1] - digest
            slot = digest & (len(seen) - 1)
            while seen[slot] and seen[slot] != digest:
                slot = (slot + 1) & (len(seen) - 1)
            if seen[slot] != digest:
                seen[slot], gains[index] = digest, 0.0


@kernel
def _gains(
    sums: Array,
    hashes: Array,
    asked: Array,
    first: Array,
    members: Array,
    floor: Array,
    yes: Array,
    scale: Array,
    gains: Array,
) -> None:
    """Fill in `gains`, with one log per side: of its variances' product, relative to the node's."""
    dims, whole = len(floor), sums[len(sums) - 1]
    values, squares = yes[1:], yes[1 + dims :]
    all_values, all_squares = whole[1:], whole[1 + dims :]
    for dim in range(dims):
        mean = all_values[dim] / whole[0]
        variance = all_squares[dim] / whole[0] - mean * mean
        scale[dim] = 1 / (variance if variance > floor[dim] else floor[dim])
    for index in range(len(asked)):
        if gains[index] < 0:
            continue
        for column in range(len(yes)):
            yes[column] = 0.0
        for entry in range(first[asked[index]], first[asked[index] + 1]):
            atom = members[entry]
            if hashes[atom]:
                for column in range(len(yes)):
                    yes[column] += sums[atom, column]
        per_yes, per_no, of_yes, of_no = 1 / yes[0], 1 / (whole[0] - yes[0]), 1.0, 1.0
        for dim in range(dims):
            mean = values[dim] * per_yes
            variance = squares[dim] * per_yes - mean * mean
            of_yes *= (variance if variance > floor[dim] else floor[dim]) * scale[dim]
            mean = (all_values[dim] - values[dim]) * per_no
            variance = (all_squares[dim] - squares[dim]) * per_no - mean * mean
            of_no *= (variance if variance > floor[dim] else floor[dim]) * scale[dim]
        gains[index] = -0.5 * (np.log(of_yes) / per_yes + np.log(of_no) / per_no)


@kernel
def _multi_space_gains(
    sums: Array,
    hashes: Array,
    asked: Array,
    first: Array,
    members: Array,
    floor: Array,
    yes: Array,
    gains: Array,
) -> None:
    """`_gains` for an MSD stream. The unsplit node is scored first, as the empty question -1."""
    dims, whole, before = len(floor), len(sums) - 1, 0.0
    for index in range(-1, len(asked)):
        if index >= 0 and gains[index] < 0:
            continue
        for column in range(len(yes)):
            yes[column] = 0.0
        if index >= 0:
            for entry in range(first[asked[index]], first[asked[index] + 1]):
                if hashes[members[entry]]:
                    for column in range(len(yes)):
                        yes[column] += sums[members[entry], column]
        total = 0.0
        for _ in range(2):
            for dim in range(dims):
                count = yes[1 + 2 * dims + dim]
                if count > 1e-3:
                    mean = yes[1 + dim] / count
                    variance = yes[1 + dims + dim] / count - mean * mean
                    spread = 2 * np.pi * np.e * (variance if variance > floor[dim] else floor[dim])
                    total += count * np.log(count / (yes[0] * np.sqrt(spread)))
                if yes[0] - count > 1e-3:
                    total += (yes[0] - count) * np.log(1 - count / yes[0])
            for column in range(len(yes)):
                yes[column] = sums[whole, column] - yes[column]
        if index < 0:
            before = total
        else:
            gains[index] = total - before
