"""What each letter of a word is likely to stand for, judging by all the other words.

Counts in ever wider contexts are interpolated. A word's own counts are taken out, or it would
only ever confirm what was last heard in it.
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
# Sound alone would give a letter a phone for each of its colourings. So a run also gains by being
# the letter's usual one, and by being usually written with this letter; silence has a fixed share.
_USUAL, _SILENT_SHARE = 0.4, 0.1


class Cut(NamedTuple):
    """(letters, 2) runs that a word was taken to have, and how much that counts."""

    word: str
    runs: Array
    weight: float


class Expected(NamedTuple):
    """(letters, options, 2) runs and (letters, options) weights in nats."""

    runs: Array
    weights: Array


def expectations(
    spellings: Mapping[str, Array], cuts: list[Cut], table: Array
) -> dict[str, Expected]:
    """`table` is the multigrams', which ranks the pairs that no cut has."""
    ends = np.cumsum([len(letters) for letters in spellings.values()])
    places = {
        w: np.arange(end - len(spellings[w]), end) for w, end in zip(spellings, ends, strict=True)
    }
    letters, phones = np.concatenate(list(spellings.values())), table.shape[1]
    at = np.concatenate([places[cut.word] for cut in cuts])
    runs = np.concatenate([cut.runs for cut in cuts]) @ [phones, 1]
    weights = np.concatenate([np.full(len(cut.runs), cut.weight) for cut in cuts])

    seen = np.zeros((len(table), phones * phones))
    np.add.at(seen, (letters[at], runs), weights)
    base = _base(seen, table)
    rank = np.where(np.arange(phones * phones) % phones == 0, np.inf, seen + base)
    rank[:, 1:phones] = -1
    options = np.argsort(-rank, axis=1, kind="stable")[:, : phones + _PAIRS]
    own = np.zeros((len(letters), options.shape[1]))
    np.add.at(own, at, weights[:, None] * (options[letters[at]] == runs[:, None]))

    alone = _others(letters, own) + _LETTER_PRIOR * np.take_along_axis(base, options, 1)[letters]
    alone /= alone.sum(axis=1, keepdims=True)
    word_of = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
    logs = sum(np.log(_in_context(alone, own, letters, word_of, way)) for way in _WIDENINGS)
    spelled = np.take_along_axis((seen + 0.1) / (seen.sum(axis=0) + 5), options, 1)
    spelled[:, 0] = _SILENT_SHARE
    logs = logs / len(_WIDENINGS) + _USUAL * np.log(alone) + np.log(spelled[letters])
    logs = logs.astype(np.float32)
    pairs = np.stack(np.divmod(options, phones), axis=2).astype(np.int16)
    return {word: Expected(pairs[letters[rows]], logs[rows]) for word, rows in places.items()}


def _base(seen: Array, table: Array) -> Array:
    """Return (letters, runs) probabilities for letters that other words say little about."""
    overall = seen.sum(axis=0).reshape(table.shape[1:])
    usual = overall.sum(axis=0) + overall.sum(axis=1) + 1
    usual /= usual[1:].sum()
    usual[PAUSE] = 1
    base = (table * usual[:, None] * usual).reshape(len(table), -1)
    result: Array = base / base.sum(axis=1, keepdims=True) + 1e-5
    return result


def _others(contexts: Array, own: Array) -> Array:
    """Return, for each place, the counts of all other places with its context."""
    totals = np.column_stack([np.bincount(contexts, column) for column in own.T])
    others: Array = np.maximum(totals[contexts] - own, 0)
    return others


def _in_context(
    shares: Array, own: Array, letters: Array, word_of: Array, widening: tuple[int, ...]
) -> Array:
    contexts, edge = letters, letters.max() + 1
    for distance in widening:
        beside = np.where(np.roll(word_of, -distance) == word_of, np.roll(letters, -distance), edge)
        wider = np.unique(contexts * (edge + 1) + beside, return_inverse=True)[1]
        contexts, others = wider, _others(wider, own)
        # A context that has been seen with many runs leans more on the narrower one (Witten-Bell).
        lean = _SMOOTHING * (1 + np.minimum(others, 1).sum(axis=1, keepdims=True)) / 2
        shares = (others + lean * shares) / (others.sum(axis=1, keepdims=True) + lean)
    return shares
