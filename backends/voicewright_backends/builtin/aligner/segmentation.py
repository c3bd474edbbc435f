"""Splitting a long recording and its transcript into pieces short enough to train on.

Each piece is a run of frames and the slots said in it. The first cuts come from matching silences
with punctuation; once there are models, they come from aligning the whole recording.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy.ndimage

from voicewright_backends.builtin.aligner.graph import Graph
from voicewright_backends.contracts import Array, Slot
from voicewright_backends.kernel import kernel

_SHORTEST_SILENCE_FRAMES = 12
_SHORTEST_PIECE_FRAMES, _LONGEST_PIECE_FRAMES = 300, 1500
# The variance of a stretch's length, in frames², for each frame that it is expected to last.
_VARIANCE_PER_FRAME = 4.0
# How many silences, and how many pause slots, may be skipped between two matches.
_SKIP_SILENCES, _SKIP_SLOTS = 6, 40
# A silence is matched only with pause slots whose expected time is within this of its own.
_DRIFT_FRAMES = 4000


class Piece(NamedTuple):
    frames: slice
    slots: tuple[Slot, ...]


def split_by_silences(loudness: Array, slots: Sequence[Slot], pause: str) -> list[Piece]:
    """Match silences with pause slots, so that the speech between two matches lasts about as long
    as its phones should (as Gale and Church 1993 match sentences by their lengths)."""
    level = scipy.ndimage.uniform_filter1d(loudness, 5)
    quiet, loud = np.percentile(level, [5, 80])
    silent = np.pad(level < quiet + 0.35 * (loud - quiet), 1)
    runs = np.flatnonzero(np.diff(silent)).reshape(-1, 2)
    runs = runs[np.diff(runs)[:, 0] >= _SHORTEST_SILENCE_FRAMES]
    lengths = np.diff(runs)[:, 0]
    speech = len(level) - lengths.sum()
    inner = (runs[:, 0] > 0) & (runs[:, 1] < len(level))
    silence_at = np.array([0, *(runs[:, 1] - np.cumsum(lengths))[inner], speech], dtype=np.float64)
    middles = [0, *runs[inner].mean(axis=1).astype(int).tolist(), len(level)]

    is_pause = [slot.alternatives == ((pause,),) for slot in slots]
    phones = np.cumsum([0 if is_pause[i] else len(s.alternatives[0]) for i, s in enumerate(slots)])
    pauses = [0, *(i for i in range(1, len(slots) - 1) if is_pause[i]), len(slots) - 1]
    slot_at = np.array([0, *phones[pauses[1:]]]) * speech / max(phones[-1], 1)
    prior = np.clip([slots[index].probability for index in pauses], 1e-3, 0.9)
    # A long silence is seldom the closure of a stop, so passing over it costs more.
    skips = np.cumsum([0, *np.minimum(lengths[inner] / 8, 6), 0])
    matched = _match(silence_at, skips, slot_at, -np.log(prior), np.cumsum(-np.log1p(-prior)))
    cuts = [(middles[i], pauses[index]) for i, index in enumerate(matched) if index >= 0]
    return _pieces(cuts, slots)


@kernel
def _match(
    silence_at: Array, skip_silence: Array, slot_at: Array, pause_cost: Array, skip_slot: Array
) -> Array:
    """Return each silence's pause slot, or -1, by dynamic programming. Both ends are matched.

    Times are in frames of speech. `skip_silence` and `skip_slot` are cumulative costs.
    """
    lows = np.searchsorted(slot_at, silence_at - _DRIFT_FRAMES)
    highs = np.searchsorted(slot_at, silence_at + _DRIFT_FRAMES)
    costs = np.full((len(silence_at), (highs - lows).max()), np.inf)
    sources = np.zeros((len(silence_at), costs.shape[1], 2), np.int32)
    costs[0, 0] = 0.0
    for i in range(1, len(silence_at)):
        for j in range(lows[i], highs[i]):
            for a in range(max(i - _SKIP_SILENCES, 0), i):
                for b in range(max(j - _SKIP_SLOTS, lows[a]), min(j, highs[a])):
                    expected = slot_at[j] - slot_at[b]
                    variance = _VARIANCE_PER_FRAME * expected + 100
                    gap = (silence_at[i] - silence_at[a] - expected) ** 2 / variance
                    cost = costs[a, b - lows[a]] + 3 * np.log1p(gap / 5) + pause_cost[j]
                    cost += skip_silence[i - 1] - skip_silence[a] + skip_slot[j - 1] - skip_slot[b]
                    if cost < costs[i, j - lows[i]]:
                        costs[i, j - lows[i]] = cost
                        sources[i, j - lows[i], 0], sources[i, j - lows[i], 1] = a, b
    matched = np.full(len(silence_at), -1)
    i, j = len(silence_at) - 1, len(slot_at) - 1
    while i > 0:
        matched[i] = j
        i, j = sources[i, j - lows[i], 0], sources[i, j - lows[i], 1]
    matched[0] = 0
    return matched


def split_by_alignment(path: Array, graph: Graph, slots: Sequence[Slot], pause: str) -> list[Piece]:
    """Cut in the middle of the pauses on a path, and between slots where pauses are far apart."""
    slot_of = graph.origin[path, 0]
    edges = [*np.flatnonzero(np.diff(slot_of, prepend=-1)).tolist(), len(path)]
    cuts = [(0, 0)]
    for start, end in pairwise(edges[1:-1]):
        slot = int(slot_of[start])
        if slots[slot].alternatives == ((pause,),) or start - cuts[-1][0] > _LONGEST_PIECE_FRAMES:
            cuts.append(((start + end) // 2, slot))
    return _pieces([*cuts, (len(path), len(slots) - 1)], slots)


def _pieces(cuts: list[tuple[int, int]], slots: Sequence[Slot]) -> list[Piece]:
    """Split at (frame, slot) `cuts`, except near another cut. A cut's slot goes to both sides."""
    kept = cuts[:1]
    for cut in cuts[1:-1]:
        if min(cut[0] - kept[-1][0], cuts[-1][0] - cut[0]) >= _SHORTEST_PIECE_FRAMES:
            kept.append(cut)
    return [
        Piece(slice(start, end), tuple(slots[first : last + 1]))
        for (start, first), (end, last) in pairwise([*kept, cuts[-1]])
    ]
