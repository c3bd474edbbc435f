"""Beam search for the pronunciation that best fits a word's spelling and all its spoken tokens.

The search goes letter by letter. A hypothesis holds, for each frame of each token, the Viterbi
score of ending there. It is ranked by adding a look-ahead: the best that the other letters can do.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from voicewright_backends.builtin.aligner.graph import STATES
from voicewright_backends.contracts import Array
from voicewright_backends.discovery.letter_priors import LetterPriors
from voicewright_backends.discovery.recogniser import Recogniser
from voicewright_backends.kernel import kernel

_BEAM, _BEAM_NATS = 8, 8.0
# Runs this much less likely than a letter's best are not tried.
_UNLIKELY_NATS = 8.0
# Frames overlap and are far from independent, so their likelihoods are scaled down.
_ACOUSTIC_SCALE = 0.048
# No token counts more than this against a pronunciation, since it may be a misreading.
_MAX_TOKEN_LOSS = 12.0
_LOG_ZERO = -1e30
_EDGE = -1
# Nats for two phones to one letter, which mostly fit a transition.
_PAIR_SCORE = -3.0
# Nats for each phone in each token. A weak phone is better kept than left to its neighbours.
_PHONE_BONUS = 0.25


class Token(NamedTuple):
    """One spoken occurrence of a word: its LDA features, with those of the phone `before` and
    `after` it so that its edges may move. Either is -1 where there is none."""

    features: Array
    before: int
    after: int


class BestPronunciation(NamedTuple):
    """A pronunciation as (letters, 2) runs, and its posterior among the final hypotheses."""

    runs: Array
    confidence: float


def find_pronunciation(
    priors: LetterPriors,
    tokens: Sequence[Token],
    recogniser: Recogniser,
    quiet: float,
    trigrams: Array,
) -> BestPronunciation | None:
    """Return a word's best pronunciation, or None if its tokens are too short for any.

    A frame whose energy is below `quiet` fits a pause perfectly. Otherwise stops, whose closures
    are silent too, would be decoded at the edges of pauses.
    """
    # One impossible frame between two tokens keeps every path inside its own.
    starts = np.cumsum([0, *(len(token.features) + 1 for token in tokens)])
    gap = np.zeros((1, tokens[0].features.shape[1]), np.float32)
    features = np.vstack([part for token in tokens for part in (token.features, gap)])
    scores = recogniser.scores(features)
    scores = np.ascontiguousarray(_ACOUSTIC_SCALE * (scores - scores.max(axis=0)))
    scores[:STATES, features[:, 0] < quiet] = 0
    scores[:, starts[1:] - 1] = _LOG_ZERO
    sides = np.array([(token.before, token.after) for token in tokens])
    runs, weights = priors
    likely = weights >= weights.max(axis=1, keepdims=True) - _UNLIKELY_NATS
    lengths = (runs > 0).sum(axis=2)
    weights = weights + _PAIR_SCORE * (lengths == 2) + _PHONE_BONUS * len(tokens) * lengths
    weights = np.where(likely, weights, _LOG_ZERO).astype(np.float32)
    transitions = _ACOUSTIC_SCALE * recogniser.transitions
    phonotactics = trigrams[0] + len(tokens) * trigrams[1]
    hypotheses, totals = search(scores, transitions, starts, sides, runs, weights, phonotactics)
    spoken = [n for n in range(len(hypotheses)) if hypotheses[n].any()]
    if not spoken:
        return None
    ratios = np.exp(totals[spoken] - totals[spoken[0]])
    return BestPronunciation(hypotheses[spoken[0]], float(1 / ratios.sum()))


@kernel
def _forward(ends: Array, phone: int, scores: Array, transitions: Array, out: Array) -> None:
    """Viterbi step: extend `ends`, the scores of a boundary before each frame, by one phone."""
    s = STATES * phone
    first = second = third = np.float32(_LOG_ZERO)
    stay, leave = transitions[0, s : s + STATES], transitions[1, s : s + STATES]
    out[0] = _LOG_ZERO
    for t in range(len(ends) - 1):
        third = max(third + stay[2], second + leave[1]) + scores[s + 2, t]
        second = max(second + stay[1], first + leave[0]) + scores[s + 1, t]
        first = max(first + stay[0], ends[t]) + scores[s, t]
        out[t + 1] = third + leave[2]


@kernel
def _backward(rest: Array, phone: int, scores: Array, transitions: Array, out: Array) -> None:
    """Backward Viterbi step: prepend one phone to `rest`, the scores from each frame to the end."""
    s = STATES * phone
    first = second = third = np.float32(_LOG_ZERO)
    stay, leave = transitions[0, s : s + STATES], transitions[1, s : s + STATES]
    out[-1] = _LOG_ZERO
    for t in range(len(rest) - 2, -1, -1):
        first = max(first + stay[0], second + leave[0]) + scores[s, t]
        second = max(second + stay[1], third + leave[1]) + scores[s + 1, t]
        third = max(third + stay[2], rest[t + 1] + leave[2]) + scores[s + 2, t]
        out[t] = first


@kernel
def _edge_scores(
    scores: Array, transitions: Array, starts: Array, sides: Array
) -> tuple[Array, Array]:
    """Return the scores of the word starting, and of its ending, before each frame."""
    opening = np.full(scores.shape[1], _LOG_ZERO, np.float32)
    closing = opening.copy()
    for token in range(len(sides)):
        low, high = starts[token], starts[token + 1]
        own = np.ascontiguousarray(scores[:, low:high])
        opening[low], closing[high - 1] = 0, 0
        if sides[token, 0] != _EDGE:
            _forward(opening[low:high].copy(), sides[token, 0], own, transitions, opening[low:high])
        if sides[token, 1] != _EDGE:
            _backward(
                closing[low:high].copy(), sides[token, 1], own, transitions, closing[low:high]
            )
    return opening, closing


@kernel
def _look_ahead(
    scores: Array, transitions: Array, closing: Array, runs: Array, weights: Array, tokens: int
) -> Array:
    """Return (letters + 1, frames): the best score that a token can reach on its own from each
    letter and frame on, with its share of the letters' priors."""
    futures = np.full((len(runs) + 1, len(closing)), _LOG_ZERO, np.float32)
    futures[-1] = closing
    one, two = np.empty_like(closing), np.empty_like(closing)
    for letter in range(len(runs) - 1, -1, -1):
        for option in range(runs.shape[1]):
            if weights[letter, option] < _LOG_ZERO / 2:
                continue
            rest = futures[letter + 1]
            for phone, out in ((runs[letter, option, 1], one), (runs[letter, option, 0], two)):
                if phone:
                    _backward(rest, phone, scores, transitions, out)
                    rest = out
            share = np.float32(weights[letter, option] / tokens)
            for t in range(len(closing)):
                futures[letter, t] = max(futures[letter, t], rest[t] + share)
    return futures


@kernel
def _score_tokens(ends: Array, future: Array, starts: Array, floors: Array, fits: Array) -> float:
    """Put each token's best score, at least its floor, into `fits`, and return their sum."""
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
    trigrams: Array,
) -> tuple[Array, Array]:
    """Return the (hypotheses, letters, 2) runs of distinct pronunciations, best first, and scores.

    `scores` is (states, frames), in which each token begins at one of `starts` and has the two
    neighbouring phones in `sides`. `trigrams` scores each phone after two others. A hypothesis is
    identified by a hash of its phones, whose last two bytes are its last two phones.
    """
    letters, tokens = len(runs), len(sides)
    opening, closing = _edge_scores(scores, transitions, starts, sides)
    futures = _look_ahead(scores, transitions, closing, runs, weights, tokens)
    floors, fits = np.full(tokens, _LOG_ZERO), np.zeros(tokens)
    _score_tokens(opening, futures[0], starts, floors, fits)
    if fits.max() < _LOG_ZERO / 2:
        return np.zeros((0, letters, 2), np.int64), np.zeros(0)
    floors = np.where(fits < _LOG_ZERO / 2, 0, fits - (_MAX_TOKEN_LOSS if tokens > 2 else 1e6))

    ends, paths = opening.reshape(1, -1), np.zeros((1, letters, 2), np.int64)
    priors, totals, hashes = np.zeros(1), np.zeros(1), np.zeros(1, np.int64)
    one, two = np.empty_like(opening), np.empty_like(opening)
    for letter in range(letters):
        next_ends = np.empty((_BEAM, len(opening)), np.float32)
        next_paths = np.zeros((_BEAM, letters, 2), np.int64)
        next_priors, totals = np.zeros(_BEAM), np.full(_BEAM, -np.inf)
        next_hashes = np.full(_BEAM, -1)
        for parent in range(len(ends)):
            for option in range(runs.shape[1]):
                if weights[letter, option] < _LOG_ZERO / 2:
                    continue
                end, key = ends[parent], hashes[parent]
                prior = priors[parent] + weights[letter, option]
                for phone, out in ((runs[letter, option, 0], one), (runs[letter, option, 1], two)):
                    if phone:
                        _forward(end, phone, scores, transitions, out)
                        prior += trigrams[key // 256 % 256, key % 256, phone]
                        key = (key // 256 % 1_000_000_007 * 256 + key % 256) * 256 + phone
                        end = out
                if letter == letters - 1:
                    prior += trigrams[key // 256 % 256, key % 256, 0]
                total = prior + _score_tokens(end, futures[letter + 1], starts, floors, fits)
                # Of two paths with the same phones only the better is kept.
                same = np.flatnonzero(next_hashes == key)
                index = same[0] if len(same) else np.argmin(totals)
                if total > totals[index] + 1e-4:
                    totals[index], next_priors[index], next_hashes[index] = total, prior, key
                    next_ends[index], next_paths[index] = end, paths[parent]
                    next_paths[index, letter] = runs[letter, option]
        order = np.argsort(-totals, kind="mergesort")
        order = order[totals[order] > totals.max() - _BEAM_NATS]
        ends, paths, totals = next_ends[order], next_paths[order], totals[order]
        priors, hashes = next_priors[order], next_hashes[order]
    return paths, totals
