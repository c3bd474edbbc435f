"""Decision trees with a Gaussian at each leaf."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from voicewright_backends.contracts import Array


@dataclass(frozen=True)
class Tree:
    """A decision tree. `nodes` is (splits, 3): a question's index, the "no" and the "yes" child.

    Node 0 is the root, and children come after their parent. A negative child `c` is leaf `~c`. A
    tree with no splits has one leaf. `means` and `variances` are (leaves, dims). `voiced` is each
    leaf's probability of voicing, and 1 in streams that are always present.
    """

    nodes: Array
    means: Array
    variances: Array
    voiced: Array

    @cached_property
    def _rows(self) -> list[list[int]]:
        return list(self.nodes.tolist())

    def leaf(self, answer: Callable[[int], object]) -> int:
        """Return the leaf reached by following `answer`, which takes a question's number."""
        rows = self._rows
        node = 0 if rows else -1
        while node >= 0:
            question, no, yes = rows[node]
            node = yes if answer(question) else no
        return ~node

    def check(self, *, questions: int, dims: int) -> None:
        """Raise ValueError unless the tree is valid for this many questions and dimensions."""
        leaves = len(self.means)
        check_nodes(self.nodes, questions=questions, leaves=leaves)
        parts = (self.means, self.variances, self.voiced)
        if [part.shape for part in parts] != [(leaves, dims), (leaves, dims), (leaves,)]:
            raise ValueError("a tree's leaves are of the wrong size")
        if not all(part.dtype.kind == "f" and np.isfinite(part).all() for part in parts):
            raise ValueError("a tree's leaves are not numbers")
        if not (self.variances > 0).all():
            raise ValueError("a variance is not above 0")


def check_nodes(nodes: Array, *, questions: int, leaves: int) -> None:
    """Raise ValueError unless every path through `nodes` ends at one of so many leaves."""
    if nodes.dtype.kind != "i" or nodes.shape[1:] != (3,) or not leaves:
        raise ValueError("a tree is misshapen")
    asked, children = nodes[:, 0], nodes[:, 1:]
    onward = (children > np.arange(len(nodes))[:, None]) & (children < len(nodes))
    if not (onward | (children < 0) & (children >= -leaves)).all():
        raise ValueError("a tree leads to what is not there")
    if not ((asked >= 0) & (asked < questions)).all():
        raise ValueError("a tree asks a question that is not there")


@dataclass(frozen=True)
class Stream:
    """One feature stream's models: a tree for each state, and optionally a global variance tree."""

    states: tuple[Tree, ...]
    global_variance: Tree | None = None

    @property
    def parameter_count(self) -> int:
        """The number of leaf parameters. Voicing probabilities count only if some are below 1."""
        trees = (*self.states, *filter(None, [self.global_variance]))
        voicing = sum(len(t.voiced) for t in self.states) * any(t.voiced.min() < 1 for t in trees)
        return voicing + sum(tree.means.size + tree.variances.size for tree in trees)

    def leaves(self, answerers: Sequence[Callable[[int], object]]) -> Array:
        """Return (labels, states) leaf indices, given each label's function for `Tree.leaf`."""
        return np.array([[tree.leaf(answer) for tree in self.states] for answer in answerers])

    def by_frame(self, field: str, leaves: Array, frames: Array) -> Array:
        """Return a field of the trees at these `leaves`, repeated for each state's `frames`."""
        trees = zip(self.states, leaves.T, strict=True)
        values = np.stack([getattr(tree, field)[chosen] for tree, chosen in trees], axis=1)
        flat = values.reshape(frames.size, *values.shape[2:]).astype(np.float64)
        return np.repeat(flat, frames.ravel(), axis=0)
