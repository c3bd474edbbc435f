"""Decoding graphs: a transcript as a network of HMM states, in topological order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.contracts import Array, RecordingError, Slot
from voicewright_backends.signal.mfcc import FRAME_SHIFT_S

STATES = 3
# An optional pause between words passes each state twice. A shorter one would take the closure
# of a stop for a pause.
_INNER_PAUSE_REPEATS = 2
_START = -1


@dataclass(frozen=True)
class Topology:
    """The phones and their numbers of states. The pause comes first. After the last phone come the
    states of a global speech model, which stands in for phones unseen in training."""

    phones: tuple[str, ...]
    counts: tuple[int, ...]

    @classmethod
    def of(cls, phones: Iterable[str], pause: str, states: Mapping[str, int]) -> Self:
        names = (pause, *sorted(set(phones) - {pause}))
        return cls(names, tuple(max(states.get(name, STATES), 1) for name in names))

    @property
    def pause(self) -> str:
        return self.phones[0]

    @property
    def size(self) -> int:
        return sum(self.counts) + STATES

    @cached_property
    def _states(self) -> dict[str, range]:
        ends = accumulate(self.counts)
        return {
            phone: range(end - count, end)
            for phone, count, end in zip(self.phones, self.counts, ends, strict=True)
        }

    def states(self, phone: str) -> range:
        return self._states.get(phone) or range(self.size - STATES, self.size)


class Network(NamedTuple):
    """The arrays that the kernels read, one entry for each node.

    The arcs out of node `n` are `first_arc[n]` to `first_arc[n + 1]`; self-loops are implied.
    A node may be occupied from frame `earliest` to frame `latest`.
    """

    state: Array
    entry: Array
    exit: Array
    earliest: Array
    latest: Array
    first_arc: Array
    arc_target: Array
    arc_weight: Array


@dataclass(frozen=True)
class Graph:
    """A network, and (nodes, 3) giving each node's slot, alternative and phone within it."""

    network: Network
    origin: Array

    def phone_starts(self, path: Array) -> Array:
        """Return the first frame of each phone on a path of nodes."""
        return np.flatnonzero(np.diff(self.origin[path], axis=0, prepend=-1).any(axis=1))


def build_graph(slots: Sequence[Slot], *, frames: int, topology: Topology) -> Graph:
    """Return the graph of every pronunciation of `slots` that fits in `frames` frames.

    Each alternative is a run of nodes, so only the joins between runs are worked out one by one.
    """
    states: list[int] = []
    phones: list[int] = []
    runs: list[tuple[int, int, int]] = []
    joins: list[tuple[int, int, float]] = []
    open_ends = [(_START, 1.0)]
    for slot_index, slot in enumerate(slots):
        inner = slot.probability < 1 and 0 < slot_index < len(slots) - 1
        ends = [(run, weight * (1 - slot.probability)) for run, weight in open_ends]
        share = slot.probability / max(len(slot.alternatives), 1)
        for alternative_index, alternative in enumerate(slot.alternatives):
            sources, first = [(run, weight * share) for run, weight in open_ends], len(states)
            for phone_index, phone in enumerate(alternative):
                own: Sequence[int] = topology.states(phone)
                if inner and phone == topology.pause:
                    own = sorted([*own] * _INNER_PAUSE_REPEATS)
                states += own
                phones += [phone_index] * len(own)
            if alternative:
                joins += [(run, len(runs), weight) for run, weight in sources]
                sources = [(len(runs), 1.0)]
                runs.append((slot_index, alternative_index, len(states) - first))
            ends += sources
        open_ends = [(run, weight) for run, weight in ends if weight > 0]

    count, table = len(states), np.array(runs, dtype=np.int64).reshape(-1, 3)
    lengths = table[:, 2]
    lasts = np.cumsum(lengths) - 1
    last_of, first_of = lasts.tolist(), (lasts - lengths + 1).tolist()
    entry, exit_, nodes_after = np.zeros(count), np.zeros(count), [count] * len(runs)
    for run, weight in open_ends:
        if run != _START:
            exit_[last_of[run]], nodes_after[run] = weight, 0
    for source, target, weight in reversed(joins):
        if source == _START:
            entry[first_of[target]] = weight
        else:
            nodes_after[source] = min(nodes_after[source], nodes_after[target] + runs[target][2])
    nodes = np.arange(count, dtype=np.int64)
    steps_left = np.repeat(lasts + nodes_after, lengths) - nodes
    if not count or steps_left[entry > 0].min() >= frames:
        raise RecordingError(
            f"The recording ({frames * FRAME_SHIFT_S:.2f} s) is too short for its text. "
            "Correct the text, or record it again."
        )

    within = np.delete(nodes, lasts)
    between = [(last_of[a], first_of[b], weight) for a, b, weight in joins if a != _START]
    steps = np.column_stack([within, within + 1, np.ones(len(within))])
    arcs = np.vstack([steps, np.reshape(between, (-1, 3))])
    arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
    network = Network(
        state=np.array(states, dtype=np.int64),
        entry=entry,
        exit=exit_,
        earliest=np.zeros(count, dtype=np.int64),
        latest=(frames - 1 - steps_left).astype(np.int64),
        first_arc=np.searchsorted(arcs[:, 0], np.arange(count + 1)).astype(np.int64),
        arc_target=arcs[:, 1].astype(np.int64),
        arc_weight=arcs[:, 2].copy(),
    )
    return Graph(network, np.column_stack([np.repeat(table[:, :2], lengths, axis=0), phones]))


def chain(
    phones: Sequence[str], edges: Array, topology: Topology, *, slack: int = 0
) -> tuple[Network, Array]:
    """Return the linear network of `phones`, with each boundary within `slack` frames of its time
    in `edges`, and the phone index of each node.

    A phone that is too short for its states keeps as many as it has frames for, from the middle.
    Each needs at least one frame.
    """
    states: list[int] = []
    counts = []
    for phone, frames in zip(phones, np.diff(edges).tolist(), strict=True):
        own = topology.states(phone)
        counts.append(min(len(own), frames))
        states += [own[int((k + 0.5) * len(own) / counts[-1])] for k in range(counts[-1])]
    nodes = np.arange(len(states))
    phone_of = np.repeat(np.arange(len(phones)), counts)
    before = nodes - np.repeat(np.cumsum(counts) - counts, counts)
    after = np.repeat(counts, counts) - before
    network = Network(
        state=np.array(states, dtype=np.int64),
        entry=(nodes == 0).astype(np.float64),
        exit=(nodes == nodes[-1]).astype(np.float64),
        earliest=np.maximum(edges[phone_of] + before - slack, nodes),
        latest=np.minimum(edges[phone_of + 1] - after + slack, edges[-1] - len(nodes) + nodes),
        first_arc=np.append(nodes, nodes[-1]),
        arc_target=nodes[1:].copy(),
        arc_weight=np.ones(len(nodes) - 1),
    )
    return network, phone_of
