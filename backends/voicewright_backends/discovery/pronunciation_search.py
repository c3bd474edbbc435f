"""Finding the one pronunciation that best fits a word's spelling and all its recordings.

A beam search goes letter by letter. A hypothesis holds, for each frame of each recording, the score
of ending there; it is ranked by adding the best that the remaining letters could do.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from voicewright_backends.builtin.aligner.graph import STATES
from voicewright_backends.contracts import Array
from voicewright_backends.discovery.letter_priors import Expected
from voicewright_backends.discovery.recogniser import Recogniser
from voicewright_backends.kernel import kernel

_BEAM, _BEAM_NATS = 8, 8.0
# Runs this much less likely than a letter's best are not tried.
_UNLIKELY_NATS = 8.0
# Frames overlap and are far from independent, so their likelihoods are scaled down.
_SCALE = 0.048
# No recording counts more than this against a pronunciation, since it may be a misreading.
_MOST_LOSS = 12.0
_NONE = -1e30
_EDGE = -1
# Nats for two phones to one letter, which mostly fit a transition.
_PAIR = -3.0
# Nats for each phone in each recording. A weak phone is better kept than left to its neighbours.
_PHONE = 0.25


class Token(NamedTuple):
    """A word's frames, with those of the phone `before` and `after` it, so that its edges may
    move. Either is -1 where there is none."""

    features: Array
    before: int
    after: int


class Choice(NamedTuple):
    """(letters, 2) runs, and their share of belief among the pronunciations that were weighed."""

    runs: Array
    confidence: float


def listen(
    expected: Expected, tokens: Sequence[Token], recogniser: Recogniser, quiet: float, joins: Array
) -> Choice | None:
    """Return None if the recordings are too short for any pronunciation.

    A frame whose first feature is below `quiet` fits a pause perfectly. Otherwise stops, whose
    closures are silent too, would be heard at the edges of pauses.
    """
    # One impossible frame between two tokens keeps every path inside its own.
    starts = np.cumsum([0, *(len(token.features) + 1 for token in tokens)])
    gap = np.zeros((1, tokens[0].features.shape[1]), np.float32)
    features = np.vstack([part for token in tokens for part in (token.features, gap)])
    scores = recogniser.scores(features)
    scores = np.ascontiguousarray(_SCALE * (scores - scores.max(axis=0)))
    scores[:STATES, features[:, 0] < quiet] = 0
    scores[:, starts[1:] - 1] = _NONE
    sides = np.array([(token.before, token.after) for token in tokens])
    runs, weights = expected
    likely = weights >= weights.max(axis=1, keepdims=True) - _UNLIKELY_NATS
    lengths = (runs > 0).sum(axis=2)
    weights = weights + _PAIR * (lengths == 2) + _PHONE * len(tokens) * lengths
    weights = np.where(likely, weights, _NONE).astype(np.float32)
    transitions, joined = _SCALE * recogniser.transitions, joins[0] + len(tokens) * joins[1]
    cuts, totals = search(scores, transitions, starts, sides, runs, weights, joined)
    spoken = [n for n in range(len(cuts)) if cuts[n].any()]
    if not spoken:
        return None
    shares = np.exp(totals[spoken] - totals[spoken[0]])
    return Choice(cuts[spoken[0]], float(1 / shares.sum()))


@kernel
def _through(ends: Array, phone: int, scores: Array, transitions: Array, out: Array) -> None:
    """Given the score of being between phones before each frame, give it after one more phone."""
    s = STATES * phone
    first = second = third = np.float32(_NONE)
    stay, leave = transitions[0, s : s + STATES], transitions[1, s : s + STATES]
    out[0] = _NONE
    for t in range(len(ends) - 1):
        third = max(third + stay[2], second + leave[1]) + scores[s + 2, t]
        second = max(second + stay[1], first + leave[0]) + scores[s + 1, t]
        first = max(first + stay[0], ends[t]) + scores[s, t]
        out[t + 1] = third + leave[2]


@kernel
def _back(rest: Array, phone: int, scores: Array, transitions: Array, out: Array) -> None:
    """The same backwards: from the score of finishing, to that with one more phone first."""
    s = STATES * phone
    first = second = third = np.float32(_NONE)
    stay, leave = transitions[0, s : s + STATES], transitions[1, s : s + STATES]
    out[-1] = _NONE
    for t in range(len(rest) - 2, -1, -1):
        first = max(first + stay[0], second + leave[0]) + scores[s, t]
        second = max(second + stay[1], third + leave[1]) + scores[s + 1, t]
        third = max(third + stay[2], rest[t + 1] + leave[2]) + scores[s + 2, t]
        out[t] = first


@kernel
def _ends(scores: Array, transitions: Array, starts: Array, sides: Array) -> tuple[Array, Array]:
    """Return the scores of the word starting, and of its ending, before each frame."""
    opening = np.full(scores.shape[1], _NONE, np.float32)
    closing = opening.copy()
    for token in range(len(sides)):
        low, high = starts[token], starts[token + 1]
        own = np.ascontiguousarray(scores[:, low:high])
        opening[low], closing[high - 1] = 0, 0
        if sides[token, 0] != _EDGE:
            _through(opening[low:high].copy(), sides[token, 0], own, transitions, opening[low:high])
        if sides[token, 1] != _EDGE:
            _back(closing[low:high].copy(), sides[token, 1], own, transitions, closing[low:high])
    return opening, closing


@kernel
def _futures(
    scores: Array, transitions: Array, closing: Array, runs: Array, weights: Array, tokens: int
) -> Array:
    """Return (letters + 1, frames): the best that each token could do alone from each letter on,
    bearing its share of the letters' weights."""
    futures = np.full((len(runs) + 1, len(closing)), _NONE, np.float32)
    futures[-1] = closing
    one, two = np.empty_like(closing), np.empty_like(closing)
    for letter in range(len(runs) - 1, -1, -1):
        for option in range(runs.shape[1]):
            if weights[letter, option] < _NONE / 2:
                continue
            rest = futures[letter + 1]
            for phone, out in ((runs[letter, option, 1], one), (runs[letter, option, 0], two)):
                if phone:
                    _back(rest, phone, scores, transitions, out)
                    rest = out
            share = np.float32(weights[letter, option] / tokens)
            for t in range(len(closing)):
                futures[letter, t] = max(futures[letter, t], rest[t] + share)
    return futures


@kernel
def _fit(ends: Array, future: Array, starts: Array, floors: Array, fits: Array) -> float:
    for token in range(len(floors)):
        best = np.float32(floors[token])
        for t in range(starts[token], starts[token + 1]):
            best = max(best, ends[t] + future[t])
        fits[token] = best
    return float(fits.sum())


@kernel
def search(
    scores: Array,
    transitions: Array,
    starts: Array,
    sides: Array,
    runs: Array,
    weights: Array,
    joins: Array,
) -> tuple[Array, Array]:
    """Return (hypotheses, letters, 2) cuts with different phones, best first, and their scores.

    `scores` is (states, frames), in which each token begins at one of `starts` and has two
    `sides`. `joins` weighs each phone after two others. A hypothesis is named by a hash of its
    phones, whose last two bytes are its last two phones.
    """
    letters, tokens = len(runs), len(sides)
    opening, closing = _ends(scores, transitions, starts, sides)
    futures = _futures(scores, transitions, closing, runs, weights, tokens)
    floors, fits = np.full(tokens, _NONE), np.zeros(tokens)
    _fit(opening, futures[0], starts, floors, fits)
    if fits.max() < _NONE / 2:
        return np.zeros((0, letters, 2), np.int64), np.zeros(0)
    floors = np.where(fits < _NONE / 2, 0, fits - (_MOST_LOSS if tokens > 2 else 1e6))

    ends, cuts = opening.reshape(1, -1), np.zeros((1, letters, 2), np.int64)
    priors, totals, names = np.zeros(1), np.zeros(1), np.zeros(1, np.int64)
    one, two = np.empty_like(opening), np.empty_like(opening)
    for letter in range(letters):
        next_ends = np.empty((_BEAM, len(opening)), np.float32)
        next_cuts = np.zeros((_BEAM, letters, 2), np.int64)
        next_priors, totals = np.zeros(_BEAM), np.full(_BEAM, -np.inf)
        next_names = np.full(_BEAM, -1)
        for parent in range(len(ends)):
            for option in range(runs.shape[1]):
                if weights[letter, option] < _NONE / 2:
                    continue
                end, name = ends[parent], names[parent]
                prior = priors[parent] + weights[letter, option]
                for phone, out in ((runs[letter, option, 0], one), (runs[letter, option, 1], two)):
                    if phone:
                        _through(end, phone, scores, transitions, out)
                        prior += joins[name // 256 % 256, name % 256, phone]
                        end, name = (
                            out,
                            (name // 256 % 1_000_000_007 * 256 + name % 256) * 256 + phone,
                        )
                if letter == letters - 1:
                    prior += joins[name // 256 % 256, name % 256, 0]
                total = prior + _fit(end, futures[letter + 1], starts, floors, fits)
                # Of two cuts with the same phones only the better is kept.
                same = np.flatnonzero(next_names == name)
                place = same[0] if len(same) else np.argmin(totals)
                if total > totals[place] + 1e-4:
                    totals[place], next_priors[place], next_names[place] = total, prior, name
                    next_ends[place], next_cuts[place] = end, cuts[parent]
                    next_cuts[place, letter] = runs[letter, option]
        order = np.argsort(-totals, kind="mergesort")
        order = order[totals[order] > totals.max() - _BEAM_NATS]
        ends, cuts, totals = next_ends[order], next_cuts[order], totals[order]
        priors, names = next_priors[order], next_names[order]
    return cuts, totals
