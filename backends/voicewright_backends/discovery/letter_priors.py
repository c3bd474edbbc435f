"""Letter-to-phone priors: the runs that each letter of a word is likely to stand for.

Counts in ever wider letter contexts are interpolated (Witten-Bell). A word's own counts are left
out, or its prior would only confirm the pronunciation that was last decoded for it.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.discovery.data import PAUSE

# A letter may stand for nothing, for any one phone, or for one of its likeliest pairs.
_PAIRS = 23
# The letters that each context adds, by their distance. The two orders are averaged.
_WIDENINGS = ((1, -1, 2, -2, 3, -3), (-1, 1, -2, 2, -3, 3))
_SMOOTHING = 3.0
_LETTER_PRIOR = 2.0
# Acoustics alone would give a letter a different phone for each allophone. So the score also has
# P(run | letter), with this weight, and P(letter | run), which is fixed for the empty run.
_UNIGRAM_WEIGHT, _EMPTY_RUN_PROBABILITY = 0.4, 0.1


class WordAlignment(NamedTuple):
    """A word token's letter-to-phone alignment: (letters, 2) runs, and its weight as a count."""

    word: str
    runs: Array
    weight: float


class LetterPriors(NamedTuple):
    """A word's (letters, options, 2) candidate runs, and their (letters, options) log scores."""

    runs: Array
    weights: Array


def estimate_priors(
    spellings: Mapping[str, Array], alignments: list[WordAlignment], table: Array
) -> dict[str, LetterPriors]:
    """Return each word's priors. The multigram `table` ranks the runs that no alignment has."""
    ends = np.cumsum([len(letters) for letters in spellings.values()])
    rows_of = {
        w: np.arange(end - len(spellings[w]), end) for w, end in zip(spellings, ends, strict=True)
    }
    letters, phones = np.concatenate(list(spellings.values())), table.shape[1]
    at = np.concatenate([rows_of[token.word] for token in alignments])
    runs = np.concatenate([token.runs for token in alignments]) @ [phones, 1]
    weights = np.concatenate([np.full(len(token.runs), token.weight) for token in alignments])

    counts = np.zeros((len(table), phones * phones))
    np.add.at(counts, (letters[at], runs), weights)
    base = _backoff(counts, table)
    rank = np.where(np.arange(phones * phones) % phones == 0, np.inf, counts + base)
    rank[:, 1:phones] = -1
    options = np.argsort(-rank, axis=1, kind="stable")[:, : phones + _PAIRS]
    own = np.zeros((len(letters), options.shape[1]))
    np.add.at(own, at, weights[:, None] * (options[letters[at]] == runs[:, None]))

    prior = np.take_along_axis(base, options, 1)[letters]
    unigram = _leave_one_out(letters, own) + _LETTER_PRIOR * prior
    unigram /= unigram.sum(axis=1, keepdims=True)
    word_of = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
    logs = sum(np.log(_interpolate(unigram, own, letters, word_of, order)) for order in _WIDENINGS)
    p_letter = np.take_along_axis((counts + 0.1) / (counts.sum(axis=0) + 5), options, 1)
    p_letter[:, 0] = _EMPTY_RUN_PROBABILITY
    logs = logs / len(_WIDENINGS) + _UNIGRAM_WEIGHT * np.log(unigram) + np.log(p_letter[letters])
    logs = logs.astype(np.float32)
    pairs = np.stack(np.divmod(options, phones), axis=2).astype(np.int16)
    return {word: LetterPriors(pairs[letters[rows]], logs[rows]) for word, rows in rows_of.items()}


def _backoff(counts: Array, table: Array) -> Array:
    """Return (letters, runs) probabilities to back off to, for letters with few counts."""
    overall = counts.sum(axis=0).reshape(table.shape[1:])
    unigram = overall.sum(axis=0) + overall.sum(axis=1) + 1
    unigram /= unigram[1:].sum()
    unigram[PAUSE] = 1
    base = (table * unigram[:, None] * unigram).reshape(len(table), -1)
    result: Array = base / base.sum(axis=1, keepdims=True) + 1e-5
    return result


def _leave_one_out(contexts: Array, own: Array) -> Array:
    """Return, for each letter position, the counts of all other positions with its context."""
    totals = np.column_stack([np.bincount(contexts, column) for column in own.T])
    others: Array = np.maximum(totals[contexts] - own, 0)
    return others


def _interpolate(
    probs: Array, own: Array, letters: Array, word_of: Array, widening: tuple[int, ...]
) -> Array:
    contexts, edge = letters, letters.max() + 1
    for distance in widening:
        in_word = np.roll(word_of, -distance) == word_of
        neighbour = np.where(in_word, np.roll(letters, -distance), edge)
        wider = np.unique(contexts * (edge + 1) + neighbour, return_inverse=True)[1]
        contexts, others = wider, _leave_one_out(wider, own)
        # A context seen with many different runs backs off more to the narrower one (Witten-Bell).
        backoff = _SMOOTHING * (1 + np.minimum(others, 1).sum(axis=1, keepdims=True)) / 2
        probs = (others + backoff * probs) / (others.sum(axis=1, keepdims=True) + backoff)
    return probs
