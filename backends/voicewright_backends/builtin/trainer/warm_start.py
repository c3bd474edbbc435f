"""Warm start: the models that a full training saves, so that a rebuild can skip early passes.

The first-pass tied models are reused only to align the states. The final trees' structure is reused
only while the corpus is nearly unchanged. Every Gaussian of a voice is estimated from the current
corpus, so a corrected label leaves no trace of the old one. A rebuild never changes what is saved,
so its voice does not depend on earlier rebuilds and cannot drift.
"""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from voicewright_backends.arrays import read_archive
from voicewright_backends.builtin.trainer.expectation import ALIGNING_STREAMS
from voicewright_backends.builtin.trainer.gaussians import Gaussians
from voicewright_backends.contracts import Array, Workspace
from voicewright_backends.corpus import cache_folder
from voicewright_backends.voice.observations import Observations
from voicewright_backends.voice.trees import Tree, check_nodes

_VERSION = 1
# An example counts as unchanged while its phone durations differ by at most this, on average.
_TOLERANCE_FRAMES = 1.5


class Reuse(IntEnum):
    NOTHING = 0
    FIRST_MODELS = 1
    TREES = 2


class _Limits(NamedTuple):
    """How much the corpus may change: the fraction of `examples`; and for each phone's count,
    `phone_share` of its count in the unchanged examples plus `phone_count`."""

    examples: float
    phone_share: float
    phone_count: int


_LIMITS = {Reuse.TREES: _Limits(0.04, 0.2, 0), Reuse.FIRST_MODELS: _Limits(0.2, 1.0, 5)}


class FittedTree(NamedTuple):
    """One state's tree: its nodes, laid out as in `Tree`, and its leaves' Gaussians."""

    nodes: Array
    gaussians: Gaussians


@dataclass(frozen=True)
class SavedModels:
    """Saved first-pass models and final tree nodes by stream and state; None if not reusable."""

    first: dict[str, list[FittedTree]] | None = None
    nodes: dict[str, list[Array]] | None = None

    @property
    def reuse(self) -> Reuse:
        return Reuse(bool(self.first) + bool(self.nodes))


class WarmStart:
    """The cache file. The `repr` of `settings`, all else that the models depend on, keys it."""

    def __init__(self, observed: Observations, settings: object, workspace: Workspace) -> None:
        self._path = cache_folder(workspace, "models", observed.coding) / "start.npz"
        self._settings = _digest((_VERSION, observed.pitch_range, settings))
        keys = [example.key for example in observed.examples]
        self._phones = [[s.phone for s in example.segments] for example in observed.examples]
        self._lengths = [np.diff(example.edges) for example in observed.examples]
        self._examples = list(map(_digest, zip(keys, self._phones, strict=True)))

    def save(
        self, first: Mapping[str, Sequence[FittedTree]], final: Mapping[str, Sequence[FittedTree]]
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

    def load(self, shapes: Mapping[str, tuple[int, int]], questions: int) -> SavedModels:
        """Return what can be reused: nothing if the file is absent, damaged or of another corpus.

        `shapes` has each stream's states and dimensions.
        """
        try:
            saved = read_archive(self._path.read_bytes())
            if saved["settings"].item() != self._settings or not (reuse := self._reuse(saved)):
                return SavedModels()
            first = {
                name: [_read_tree(saved, f"{name}.{s}", questions, dims) for s in range(states)]
                for name, (states, dims) in shapes.items()
                if name in ALIGNING_STREAMS
            }
            nodes = {
                name: [saved[f"{name}.{state}.final"] for state in range(states)]
                for name, (states, _) in shapes.items()
            }
            for tree in (tree for trees in nodes.values() for tree in trees):
                check_nodes(tree, questions=questions, leaves=len(tree) + 1)
            return SavedModels(first, nodes if reuse is Reuse.TREES else None)
        except (OSError, ValueError, KeyError, TypeError, IndexError):
            return SavedModels()

    def _reuse(self, saved: Mapping[str, Array]) -> Reuse:
        old_lengths = np.split(saved["lengths"], saved["ends"][:-1])
        old = dict(zip(saved["examples"].tolist(), old_lengths, strict=True))
        current = zip(self._examples, self._phones, self._lengths, strict=True)
        unchanged = [
            phones
            for key, phones, lengths in current
            if key in old and np.abs(lengths - old[key]).mean() <= _TOLERANCE_FRAMES
        ]
        changed = 1 - len(unchanged) / max(len(self._examples), len(old_lengths))
        before = Counter(dict(zip(saved["phones"].tolist(), saved["counts"].tolist(), strict=True)))
        after, same = (Counter(p for ps in some for p in ps) for some in (self._phones, unchanged))
        differences = ((before - after) + (after - before)).items()
        for reuse, limits in _LIMITS.items():
            stable = all(
                n <= limits.phone_share * same[p] + limits.phone_count for p, n in differences
            )
            if stable and changed <= limits.examples:
                return reuse
        return Reuse.NOTHING


def _digest(value: object) -> int:
    return int.from_bytes(hashlib.sha256(repr(value).encode()).digest()[:8])


def _read_tree(saved: Mapping[str, Array], key: str, questions: int, dims: int) -> FittedTree:
    nodes = saved[f"{key}.nodes"]
    means, variances, present = (saved[f"{key}.{part}"] for part in Gaussians._fields)
    Tree(nodes, means, variances, present[:, 0]).check(questions=questions, dims=dims)
    if present.shape != means.shape or not ((present > 0) & (present <= 1)).all():
        raise ValueError("the leaves' parts do not agree")
    return FittedTree(nodes, Gaussians(means, variances, present))
