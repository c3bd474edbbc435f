"""Decision trees with a Gaussian at each leaf."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from voicewright_backends.contracts import Array


@dataclass(frozen=True)
class Tree:
    """`nodes` is (splits, 3): a question's number, the "no" child and the "yes" child.

    Node 0 is the root, and children come after their parent. A negative child `c` is leaf `~c`.
    A tree with no splits has one leaf. `means` and `variances` are (leaves, dims). `voiced` is
    each leaf's probability of voicing, and 1 in streams that are always present.
    """

    nodes: Array
    means: Array
    variances: Array
    voiced: Array

    def leaf(self, answer: Callable[[int], bool]) -> int:
        """Return the leaf reached by following `answer`, which takes a question's number."""
        node = 0 if len(self.nodes) else -1
        while node >= 0:
            question, no, yes = self.nodes[node].tolist()
            node = yes if answer(question) else no
        return ~node


@dataclass(frozen=True)
class Stream:
    """One kind of parameter: a tree for each state, and one for its variance over an utterance."""

    states: tuple[Tree, ...]
    global_variance: Tree | None = None

    def leaves(self, askers: Sequence[Callable[[int], bool]]) -> Array:
        """Return (labels, states) leaves, given each label's way of answering."""
        return np.array([[tree.leaf(answer) for tree in self.states] for answer in askers])

    def by_frame(self, field: str, leaves: Array, frames: Array) -> Array:
        """Return a field of the trees at these `leaves`, repeated for each state's `frames`."""
        trees = zip(self.states, leaves.T, strict=True)
        values = np.stack([getattr(tree, field)[chosen] for tree, chosen in trees], axis=1)
        flat = values.reshape(-1, *values.shape[2:])
        return np.repeat(flat, frames.ravel(), axis=0).astype(np.float64)
