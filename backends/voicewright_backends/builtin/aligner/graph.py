"""A transcript as a network of HMM states, in an order in which every arc points forward."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from voicewright_backends.contracts import Array, RecordingError, Transcript
from voicewright_backends.corpus import spread
from voicewright_backends.signal.mfcc import FRAME_SHIFT_S

STATES = 3
# An optional pause between words passes each state twice. A shorter one would take the closure
# of a stop for a pause.
_INNER_PAUSE_REPEATS = 2
_START = -1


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


def build_graph(
    transcript: Transcript, *, frames: int, phones: Mapping[str, int], pause: str
) -> Graph:
    """Return the graph of every way to say `transcript` in `frames` frames."""
    states: list[int] = []
    origin: list[tuple[int, int, int]] = []
    arcs: list[tuple[int, int, float]] = []
    loose_ends = [(_START, 1.0)]
    for slot_index, slot in enumerate(transcript.slots):
        inner = slot.probability < 1 and 0 < slot_index < len(transcript.slots) - 1
        ends = [(node, weight * (1 - slot.probability)) for node, weight in loose_ends]
        for alternative_index, alternative in enumerate(slot.alternatives):
            share = slot.probability / len(slot.alternatives)
            sources = [(node, weight * share) for node, weight in loose_ends]
            for phone_index, phone in enumerate(alternative):
                repeats = _INNER_PAUSE_REPEATS if inner and phone == pause else 1
                for step in range(STATES * repeats):
                    arcs.extend((node, len(states), weight) for node, weight in sources)
                    sources = [(len(states), 1.0)]
                    states.append(STATES * phones[phone] + step // repeats)
                    origin.append((slot_index, alternative_index, phone_index))
            ends.extend(sources)
        loose_ends = [(node, weight) for node, weight in ends if weight > 0]

    count = len(states)
    entry, exit_ = np.zeros(count), np.zeros(count)
    steps_left = np.full(count, count)
    for node, weight in loose_ends:
        if node != _START:
            exit_[node], steps_left[node] = weight, 0
    for source, target, weight in reversed(arcs):
        if source == _START:
            entry[target] = weight
        else:
            steps_left[source] = min(steps_left[source], steps_left[target] + 1)
    if not count or steps_left[entry > 0].min() >= frames:
        raise RecordingError(
            f"The recording ({frames * FRAME_SHIFT_S:.2f} s) is too short for its text. "
            "Correct the text, or record it again."
        )

    earliest, latest = np.zeros(count, dtype=np.int64), frames - 1 - steps_left
    if transcript.ends_s is not None:
        earliest, latest = _pinned(transcript.ends_s, frames)
    inner_arcs = np.array(sorted(arc for arc in arcs if arc[0] != _START))
    network = Network(
        state=np.array(states, dtype=np.int64),
        entry=entry,
        exit=exit_,
        earliest=earliest,
        latest=latest.astype(np.int64),
        first_arc=np.searchsorted(inner_arcs[:, 0], np.arange(count + 1)).astype(np.int64),
        arc_target=inner_arcs[:, 1].astype(np.int64),
        arc_weight=inner_arcs[:, 2].copy(),
    )
    return Graph(network, np.array(origin))


def _pinned(ends_s: tuple[float, ...], frames: int) -> tuple[Array, Array]:
    """Return the frames open to each node of a chain whose phone boundaries are known."""
    inner = np.round(np.array(ends_s[:-1]) / FRAME_SHIFT_S)
    edges = spread(np.concatenate([[0], inner, [frames]]).astype(np.int64), at_least=STATES)
    step = np.arange(STATES)
    return (edges[:-1, None] + step).ravel(), (edges[1:, None] - STATES + step).ravel()
