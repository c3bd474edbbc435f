"""How well a stretch of speech fits some tokens, by forced alignment."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from voicewright_backends.builtin.aligner.graph import Graph, Topology, build_graph
from voicewright_backends.builtin.aligner.search import best_path
from voicewright_backends.builtin.matching.data import Boundary, Token
from voicewright_backends.builtin.matching.phone_loop import PhoneLoop
from voicewright_backends.contracts import Array, RecordingError, Slot

_AT_END, _AT_PUNCTUATION, _BETWEEN_WORDS = 0.9, 0.5, 0.01
_BEAM = 300.0


class Example(NamedTuple):
    """Speech, with the graph of what it is thought to say."""

    features: Array
    graph: Graph


def example_of(features: Array, tokens: Sequence[Token], topology: Topology) -> Example | None:
    """Return None if the speech is too short for the tokens."""
    pause = ((topology.pause,),)
    slots = [Slot(pause, _AT_END)]
    for token in tokens:
        chance = _BETWEEN_WORDS if token.after is Boundary.WORD else _AT_PUNCTUATION
        slots += [*token.words, Slot(pause, chance)]
    slots[-1] = slots[0]
    try:
        return Example(features, build_graph(slots, frames=len(features), topology=topology))
    except RecordingError:
        return None


def loss_of(example: Example, loop: PhoneLoop) -> float:
    """Return how much less likely the speech is with its text than with the phone loop, in nats
    for each frame of speech."""
    path, _ = best_path(example.features, example.graph.network, loop.models, _BEAM)
    ratios, phones = loop.recognise(example.features)
    loss = -ratios[np.arange(len(path)), example.graph.network.state[path]].sum()
    return float(loss / max(np.count_nonzero(phones), 1))
