"""What the last whole training keeps, so that a rebuild can start from it.

Its first tied models only place the states. Its final trees give only their questions, and those
only while the corpus is all but the same. Every Gaussian of a voice is made afresh from the corpus
as it stands, so a corrected label leaves nothing of its old sound behind. A rebuild never changes
what is kept: its voice does not depend on the rebuilds before it, and so cannot drift.
"""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from voicewright_backends.arrays import read_archive
from voicewright_backends.builtin.trainer.expectation import LEADING
from voicewright_backends.builtin.trainer.gaussians import Gaussians
from voicewright_backends.contracts import Array, Workspace
from voicewright_backends.corpus import cache_folder
from voicewright_backends.voice.observations import Observations
from voicewright_backends.voice.trees import Tree, check_nodes

_VERSION = 1
# An example is still the same while its phones' lengths have changed by no more, on average.
_NUDGE_FRAMES = 1.5


class Reuse(IntEnum):
    NOTHING = 0
    FIRST_MODELS = 1
    TREES = 2


class _Limits(NamedTuple):
    """The share of the examples that may have changed; and by how much any one phone's count may
    have, as a share of its occurrences in the other examples plus a number."""

    examples: float
    phone_share: float
    phone_count: int


_LIMITS = {Reuse.TREES: _Limits(0.04, 0.2, 0), Reuse.FIRST_MODELS: _Limits(0.2, 1.0, 5)}


class Fitted(NamedTuple):
    """One state's tree, laid out as in `Tree`, and its leaves."""

    nodes: Array
    gaussians: Gaussians


@dataclass(frozen=True)
class Kept:
    """Each by stream and state. What cannot be used again is None."""

    first: dict[str, list[Fitted]] | None = None
    nodes: dict[str, list[Array]] | None = None

    @property
    def reuse(self) -> Reuse:
        return Reuse(bool(self.first) + bool(self.nodes))


class WarmStart:
    """`settings` is all else that the models depend on; its `repr` must not change."""

    def __init__(self, observed: Observations, settings: object, workspace: Workspace) -> None:
        self._path = cache_folder(workspace, "models", observed.coding) / "start.npz"
        self._settings = _digest((_VERSION, observed.pitch_range, settings))
        keys = [example.key for example in observed.examples]
        self._phones = [[s.phone for s in example.segments] for example in observed.examples]
        self._lengths = [np.diff(example.edges) for example in observed.examples]
        self._examples = list(map(_digest, zip(keys, self._phones, strict=True)))

    def keep(
        self, first: Mapping[str, Sequence[Fitted]], final: Mapping[str, Sequence[Fitted]]
    ) -> None:
        counts = Counter(phone for phones in self._phones for phone in phones)
        arrays = {
            "settings": np.array(self._settings, np.uint64),
            "examples": np.array(self._examples, np.uint64),
            "ends": np.cumsum([len(lengths) for lengths in self._lengths]),
            "lengths": np.concatenate(self._lengths),
            "phones": np.array(list(counts)),
            "counts": np.array(list(counts.values())),
        }
        for name, trees in final.items():
            arrays |= {f"{name}.{state}.final": tree.nodes for state, tree in enumerate(trees)}
        for name, trees in first.items():
            for state, tree in enumerate(trees):
                parts = {"nodes": tree.nodes, **tree.gaussians._asdict()}
                arrays |= {f"{name}.{state}.{part}": array for part, array in parts.items()}
        # A file that is cut short cannot be read, and is then made again.
        np.savez(self._path, allow_pickle=False, **arrays)

    def recall(self, shapes: Mapping[str, tuple[int, int]], questions: int) -> Kept:
        """Return what is there, whole, and of a corpus enough like this one.

        `shapes` has each stream's states and dimensions.
        """
        try:
            kept = read_archive(self._path.read_bytes())
            if kept["settings"].item() != self._settings or not (reuse := self._reuse(kept)):
                return Kept()
            first = {
                name: [_fitted(kept, f"{name}.{s}", questions, dims) for s in range(states)]
                for name, (states, dims) in shapes.items()
                if name in LEADING
            }
            nodes = {
                name: [kept[f"{name}.{state}.final"] for state in range(states)]
                for name, (states, _) in shapes.items()
            }
            for tree in (tree for trees in nodes.values() for tree in trees):
                check_nodes(tree, questions=questions, leaves=len(tree) + 1)
            return Kept(first, nodes if reuse is Reuse.TREES else None)
        except (OSError, ValueError, KeyError, TypeError, IndexError):
            return Kept()

    def _reuse(self, kept: Mapping[str, Array]) -> Reuse:
        old_lengths = np.split(kept["lengths"], kept["ends"][:-1])
        old = dict(zip(kept["examples"].tolist(), old_lengths, strict=True))
        stayed = [
            phones
            for key, phones, lengths in zip(
                self._examples, self._phones, self._lengths, strict=True
            )
            if key in old and np.abs(lengths - old[key]).mean() <= _NUDGE_FRAMES
        ]
        changed = 1 - len(stayed) / max(len(self._examples), len(old_lengths))
        then = Counter(dict(zip(kept["phones"].tolist(), kept["counts"].tolist(), strict=True)))
        now, same = (Counter(p for ps in some for p in ps) for some in (self._phones, stayed))
        moves = ((then - now) + (now - then)).items()
        for reuse, most in _LIMITS.items():
            settled = all(n <= most.phone_share * same[p] + most.phone_count for p, n in moves)
            if settled and changed <= most.examples:
                return reuse
        return Reuse.NOTHING


def _digest(value: object) -> int:
    return int.from_bytes(hashlib.sha256(repr(value).encode()).digest()[:8])


def _fitted(kept: Mapping[str, Array], key: str, questions: int, dims: int) -> Fitted:
    nodes = kept[f"{key}.nodes"]
    means, variances, present = (kept[f"{key}.{part}"] for part in Gaussians._fields)
    Tree(nodes, means, variances, present[:, 0]).check(questions=questions, dims=dims)
    if present.shape != means.shape or not ((present > 0) & (present <= 1)).all():
        raise ValueError("the leaves' parts do not agree")
    return Fitted(nodes, Gaussians(means, variances, present))
