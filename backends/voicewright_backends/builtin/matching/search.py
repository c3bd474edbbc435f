"""Viterbi search for a recording's path through a text that it may leave, skip and repeat.

The text is one chain of HMM states, with an optional pause before each token. At each pause in the
speech, a path may jump to any token nearby, or change to a filler that stands for speech which is
not in the text. Only a band of tokens around the best path is followed, so time and memory grow
linearly. While nothing in the band matches, the whole text is tried from time to time.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.builtin.aligner.graph import Topology
from voicewright_backends.builtin.matching.data import Boundary, Token, marks_sentences
from voicewright_backends.builtin.matching.features import Features
from voicewright_backends.builtin.matching.phone_loop import PhoneLoop
from voicewright_backends.contracts import Array
from voicewright_backends.kernel import kernel

_BLOCK_FRAMES = 3000
_SHORTEST_PAUSE_FRAMES = 5
# A sound between two pauses that is this short is a click or a breath.
_NOISE_FRAMES = 15
# Costs are in frames of speech that is matched with a wrong text. Leaving or entering the text
# costs more within a phrase than at the end of a sentence.
_EDGE_COSTS = {
    Boundary.WORD: 12.0,
    Boundary.PHRASE: 5.0,
    Boundary.LINE: 2.0,
    Boundary.SENTENCE: 0.0,
}
_LEAVING_COST, _DISTANCE_COST, _BACKWARD_COST = 10.0, 3.0, 5.0
# The whole text is tried for this many frames of speech, first after `_LOST_FRAMES` of filler and
# then at growing intervals.
_LOST_FRAMES, _PROBE_FRAMES, _LONGEST_WAIT_FRAMES = 400, 700, 12_000
# A hypothesis is one integer, so that one comparison chooses both of its parts: the score in the
# high bits, and in the low bits a link to the hypothesis that it had at its last pause.
_LINK_BITS, _STEPS_PER_NAT = 29, 4
_LINK_MASK, _NAT = (1 << _LINK_BITS) - 1, _STEPS_PER_NAT << _LINK_BITS
_IMPOSSIBLE = -(1 << 62)
_WORST_RATIO = -60.0
# The variance of the log speaking rate between two pauses is a constant plus a part that falls with
# the length. A hypothesis is taken to have passed one of the recent pauses.
_RATE_COST, _RATE_VARIANCE, _RATE_VARIANCE_FRAMES, _RATE_SLACK_FRAMES = 8.0, 0.01, 3.0, 20
_RECENT_PAUSES, _LONG_PAUSE_FRAMES = 12, 40


@dataclass(frozen=True)
class Chain:
    """A text's first pronunciations as a run of nodes. `pauses` holds the node of the pause before
    each token and after the last, and `edge_costs` the cost of leaving or entering there."""

    states: Array
    pauses: Array
    edge_costs: Array
    is_marked: bool

    @classmethod
    def of(cls, tokens: Sequence[Token], topology: Topology) -> Self:
        states, pauses = [0], [0]
        for token in tokens:
            phones = (phone for word in token.words for phone in word.alternatives[0])
            states += [state for phone in phones for state in topology.states(phone)]
            pauses.append(len(states))
            states.append(0)
        edge_costs = [0.0, *(_EDGE_COSTS[token.after] for token in tokens)]
        arrays = np.array(states, np.int32), np.array(pauses), np.array(edge_costs)
        return cls(*arrays, marks_sentences(tokens))


@dataclass(frozen=True)
class Settings:
    """`wrong_loss` is the loss per frame of a wrong text, in nats, and the unit of the costs.
    `filler_cost` is for one frame of speech. The band reaches `reach` tokens ahead.

    Two more settings help poor models. With `frames_per_node`, the speech must keep to that rate.
    `skip_cost` is added for each token that a jump passes over.
    """

    wrong_loss: float
    filler_cost: float
    jump_cost: float
    reach: int
    frames_per_node: float = 0.0
    skip_cost: float = 0.0


class Pause(NamedTuple):
    """A run of frames, and the number of frames of speech before it."""

    start: int
    end: int
    speech: int

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def middle(self) -> int:
        return (self.start + self.end) // 2


class Segment(NamedTuple):
    """The speech between two pauses, and the tokens said in it. A filler is not in the text."""

    before: Pause
    after: Pause
    tokens: range
    is_filler: bool = False

    @property
    def speech(self) -> int:
        return self.after.speech - self.before.speech

    def leads_to(self, other: Self) -> bool:
        """Return whether `other` goes on in the text from where this ends."""
        return self.tokens.stop == other.tokens.start and not (self.is_filler or other.is_filler)

    def joined(self, other: Self) -> Self:
        return self._replace(after=other.after, tokens=range(self.tokens.start, other.tokens.stop))


class _Arrival(IntEnum):
    """How a path came to a token at a pause."""

    TEXT, FILLER, JUMP = range(3)


class _Checkpoint(NamedTuple):
    """The hypotheses at one pause, numbered from `base` by arrival and then by token from `low` on.
    `links` and `jump_source` give the hypothesis before each."""

    pause: Pause
    base: int
    low: int
    links: Array
    jump_source: int


def find_path(
    features: Features, frames: range, chain: Chain, loop: PhoneLoop, settings: Settings
) -> list[Segment]:
    """Return the best path for `frames`, which may start and end anywhere in the text."""
    search = _Search(chain, settings, frames.start)
    for ratios, pause in _between_pauses(features, frames, loop):
        search.advance(ratios)
        if pause:
            search.branch(pause)
    return search.backtrace()


def _between_pauses(
    features: Features, frames: range, loop: PhoneLoop
) -> Iterator[tuple[Array, Pause | None]]:
    """Yield the frames' scores in parts, each with the pause in whose middle it ends, if any."""
    speech, start = 0, frames.start
    while start < frames.stop:
        end = min(start + _BLOCK_FRAMES, frames.stop)
        ratios, phones = loop.recognise(features.between(start, end))
        steps = np.rint(np.maximum(ratios, _WORST_RATIO) * _STEPS_PER_NAT).astype(np.int64)
        steps <<= _LINK_BITS
        spoken = speech + np.concatenate([[0], np.cumsum(phones > 0)])
        runs = np.flatnonzero(np.diff(np.pad(phones == 0, 1))).reshape(-1, 2).tolist()
        is_last = end == frames.stop
        if is_last and (not runs or runs[-1][1] < end - start):
            runs.append([end - start] * 2)
        used, size = 0, end - start
        for first, last in runs:
            if last == end - start and not is_last:
                # This pause may go on, so the next block starts with it.
                size = first if first > used and first > _BLOCK_FRAMES // 2 else size
            elif last - first >= _SHORTEST_PAUSE_FRAMES or last == end - start:
                pause = Pause(start + first, start + last, int(spoken[first]))
                yield steps[used : (used := pause.middle - start)], pause
        if not is_last:
            yield steps[used:size], None
        speech, start = int(spoken[size]), start + size


class _Search:
    def __init__(self, chain: Chain, settings: Settings, start: int) -> None:
        self._chain, self._settings = chain, settings
        self._unit = settings.wrong_loss * _STEPS_PER_NAT
        self._nodes = np.full(len(chain.states), _IMPOSSIBLE)
        self._scratch = self._nodes.copy()
        self._fillers = np.full(len(chain.pauses), _IMPOSSIBLE)
        self._edge_costs = self._cost(chain.edge_costs)
        self._low, self._high = 0, 1
        self._checkpoints: list[_Checkpoint] = []
        self._links = self._speech = self._lost = self._probe_end = 0
        self._next_probe = _LOST_FRAMES
        self._nodes[0] = 0
        self.branch(Pause(start, start, 0))

    def _cost(self, frames: Array | float) -> Array:
        return np.asarray(np.rint(frames * self._unit).astype(np.int64) << _LINK_BITS)

    def advance(self, steps: Array) -> None:
        pauses = self._chain.pauses[self._low : self._high]
        band = slice(pauses[0], pauses[-1] + 1)
        states, nodes = self._chain.states[band], self._nodes[band]
        _advance(steps, states, pauses - pauses[0], nodes, self._scratch[band])

    def branch(self, pause: Pause) -> None:
        """Record the hypotheses that are at a pause, and let them jump or enter the filler."""
        speech, self._speech = pause.speech - self._speech, pause.speech
        self._fillers[self._low : self._high] -= self._cost(speech * self._settings.filler_cost)
        self._move_band(speech)
        band = slice(self._low, self._high)
        pauses, edge_costs = self._chain.pauses[band], self._edge_costs[band]
        arrived = self._nodes[pauses], self._fillers[band].copy()
        # A long pause is more likely at punctuation, if the text has any.
        length = min(pause.length / _LONG_PAUSE_FRAMES, 1.0) * self._chain.is_marked
        costs = length * self._chain.edge_costs[band]
        if self._settings.frames_per_node and self._checkpoints:
            costs += self._rate_costs(pause, arrived[0] & _LINK_MASK)
        arrived[0][:] -= self._cost(costs)
        base, width = self._links, len(pauses)
        links = base + np.arange(len(_Arrival) * width).reshape(-1, width)
        in_text, in_filler = ((arrived[kind] & ~_LINK_MASK) | links[kind] for kind in (0, 1))
        leaving = np.maximum(in_text - edge_costs - self._cost(_LEAVING_COST), in_filler)
        source = int(np.argmax(leaving))
        distances = np.arange(width) - source
        costs = _DISTANCE_COST * np.log1p(np.abs(distances) / 10) + _BACKWARD_COST * (distances < 0)
        costs += self._settings.skip_cost * np.where(distances < 0, -5 * distances, distances)
        jumped = (leaving[source] & ~_LINK_MASK) - self._cost(costs + self._settings.jump_cost)
        entering = np.maximum(in_filler, jumped | links[_Arrival.JUMP]) - edge_costs
        self._nodes[pauses], self._fillers[band] = np.maximum(in_text, entering), leaving
        self._links += links.size
        earlier = (np.array(arrived) & _LINK_MASK).astype(np.int32)
        jump_source = int(leaving[source] & _LINK_MASK)
        self._checkpoints.append(_Checkpoint(pause, base, self._low, earlier, jump_source))

    def _rate_costs(self, pause: Pause, links: Array) -> Array:
        """Return the cost of each hypothesis' speaking rate since its last pause."""
        recent = self._checkpoints[-_RECENT_PAUSES:]
        rows = [(one.base, one.low, one.links.shape[1], one.pause.speech) for one in recent]
        table = np.array(rows)
        base, low, width, speech = table[np.searchsorted(table[1:, 0], links, "right")].T
        band = slice(self._low, self._high)
        nodes = self._chain.pauses[band] - self._chain.pauses[low + (links - base) % width]
        expected = np.maximum(nodes, 0) * self._settings.frames_per_node + _RATE_SLACK_FRAMES
        error = np.log((pause.speech - speech + _RATE_SLACK_FRAMES) / expected)
        rate = np.minimum(error**2 / (_RATE_VARIANCE + _RATE_VARIANCE_FRAMES / expected), 25) / 2
        return np.asarray(_RATE_COST * rate)

    def _move_band(self, speech: int) -> None:
        low, high, pauses = self._low, self._high, self._chain.pauses
        node = pauses[low] + np.argmax(self._nodes[pauses[low] : pauses[high - 1] + 1])
        centre = low + int(np.argmax(self._fillers[low:high]))
        if self._nodes[node] >= self._fillers[centre]:
            centre = int(np.searchsorted(pauses, node))
        # Some wrong text fits a short stretch by chance, so only a lasting lead ends being lost.
        margin = self._cost(self._settings.jump_cost + _LEAVING_COST)
        if self._nodes[node] >= self._fillers[low:high].max() + margin:
            self._lost, self._probe_end, self._next_probe = 0, 0, _LOST_FRAMES
        else:
            self._lost += speech
        if self._lost >= self._next_probe:
            self._probe_end = self._lost + _PROBE_FRAMES
            self._next_probe = self._probe_end + min(self._lost, _LONGEST_WAIT_FRAMES)
        reach = 2 * len(pauses) if self._lost < self._probe_end else self._settings.reach
        self._low, self._high = max(centre - reach // 2, 0), min(centre + reach, len(pauses))
        self._nodes[pauses[low] : pauses[self._low]] = _IMPOSSIBLE
        self._nodes[pauses[self._high - 1] + 1 : pauses[high - 1] + 1] = _IMPOSSIBLE
        self._fillers[low : self._low] = self._fillers[self._high : high] = _IMPOSSIBLE

    def backtrace(self) -> list[Segment]:
        bases = [point.base for point in self._checkpoints]

        def follow(link: int) -> tuple[_Checkpoint, int, int]:
            point = self._checkpoints[bisect_right(bases, link) - 1]
            arrival, offset = divmod(link - point.base, point.links.shape[1])
            return point, arrival, offset

        segments, link = [], self._checkpoints[-1].jump_source
        point, arrival, offset = follow(link)
        while point.base:
            if arrival == _Arrival.JUMP:
                point, arrival, offset = follow(point.jump_source)
                continue
            earlier, earlier_arrival, earlier_offset = follow(int(point.links[arrival, offset]))
            tokens = range(earlier.low + earlier_offset, point.low + offset)
            is_speech = point.pause.speech - earlier.pause.speech > _NOISE_FRAMES
            is_filler = arrival == _Arrival.FILLER and is_speech
            segments.append(Segment(earlier.pause, point.pause, tokens, is_filler))
            point, arrival, offset = earlier, earlier_arrival, earlier_offset
        return segments[::-1]


@kernel
def _advance(steps: Array, states: Array, pauses: Array, nodes: Array, scratch: Array) -> None:
    """Move the hypotheses of a band of `nodes` through the frames of `steps`."""
    for t in range(len(steps)):
        scratch[0] = nodes[0]
        for node in range(1, len(nodes)):
            scratch[node] = max(nodes[node], nodes[node - 1])
        for index in range(1, len(pauses) - 1):
            node = pauses[index]
            scratch[node + 1] = max(scratch[node + 1], nodes[node - 1])
        row = steps[t]
        for node in range(len(nodes)):
            nodes[node] = scratch[node] + row[np.uint32(states[node])]
