"""Learning a speaker's phrasing from the pauses in aligned recordings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from voicewright.language.annotation import TimedUtterance
from voicewright.language.front_end import Reading
from voicewright.language.grouping import group_pairs
from voicewright.language.pack import Pack
from voicewright.language.phrasing import (
    Floats,
    PhraseWord,
    Phrasing,
    best_breaks,
    boundary_features,
    pack_pauses,
    penalties,
)
from voicewright.language.utterance import Tone, Word

# A shorter silence is usually the closure of a stop.
MIN_PAUSE_S = 0.12
# Prior means, in log odds, for the packs' word classes: function words lean on their phrase.
# They place the breaths of a speaker who gives no examples.
_PRIOR = {
    "next_class=conj": 1.5,
    "next_class=wh": 1.0,
    "next_class=prep": 0.5,
    "next_class=aux": -0.5,
    "next_class=postp": -2.0,
    "class=postp": 1.0,
    "class=content": 0.5,
    "classes=content content": -0.5,
    **{f"class={name}": -1.5 for name in ("det", "prep", "poss", "conj", "modal", "wh")},
}
# Words of one class differ, as a genitive does from other postpositions, so they are held loosely.
_PRECISION, _WORD_PRECISION = 8.0, 2.0
_SWEEPS, _FOLDS = 12, 4
_SHAPES = 1.5, 4.0
_LONGEST_SYLLABLES = 32, 40
# Under this share of boundaries, pauses are slips: too rare to learn where they fall.
_MIN_PAUSE_SHARE = 0.015
_MIN_PAUSES = 10
_BIAS_RANGE, _BISECTIONS = 16.0, 9
_MAX_STRETCH_WORDS = 60


@dataclass(frozen=True)
class SpokenWord(PhraseWord):
    """A word of a recording, whether punctuation follows it, and whether a pause does."""

    punctuated: bool
    paused: bool


def spoken_words(timed: TimedUtterance, reading: Reading | None = None) -> list[SpokenWord]:
    """Return a recording's words, or none if its labels have only phones.

    A person may give a tone to a break that the text does not mark. So the punctuation comes from
    `reading`, if that has the same number of words.
    """
    words, position = [], 0
    for item in timed.utterance.items:
        if isinstance(item, Word):
            punctuated = item.tone not in {None, Tone.NONE}
            words.append(SpokenWord(item.text, len(item.syllables), punctuated, False))
            position += len(item.phones)
            continue
        if words and timed.edges_s[position + 1] - timed.edges_s[position] >= MIN_PAUSE_S:
            words[-1] = replace(words[-1], paused=True)
        position += 1
    if reading and len(reading.words) == len(words):
        pairs = zip(words, reading.words, strict=True)
        words = [replace(word, punctuated=bool(read.tone)) for word, read in pairs]
    return words if all(word.text for word in words) else []


def stretches(words: Sequence[SpokenWord], pack: Pack) -> Iterator[Sequence[SpokenWord]]:
    """Cut a recording wherever the voice pauses without being told by the model."""
    start = 0
    for end, word in enumerate(words, 1):
        is_last = end in {len(words), start + _MAX_STRETCH_WORDS}
        if is_last or word.punctuated or pack_pauses(word.text, words[end].text, pack):
            yield words[start:end]
            start = end


def phrase_lengths(stretch: Sequence[SpokenWord]) -> list[int]:
    """Return the syllables from each pause to the next."""
    ends = [end for end, word in enumerate(stretch[:-1], 1) if word.paused]
    spans = pairwise([0, *ends, len(stretch)])
    return [sum(word.syllables for word in stretch[start:end]) for start, end in spans]


def train_phrasing(recordings: Iterable[Sequence[SpokenWord]], pack: Pack) -> Phrasing:
    """Learn where the speaker pauses without punctuation, and how often."""
    parts = [part for words in recordings for part in stretches(words, pack) if len(part) > 1]
    lengths = np.array([length for part in parts for length in phrase_lengths(part)] or [1])
    shape = round(float(np.clip(lengths.mean() ** 2 / (lengths.var() + 1), *_SHAPES)), 3)
    longest = int(np.clip(np.percentile(lengths, 99), *_LONGEST_SYLLABLES))
    paused = np.array([word.paused for part in parts for word in part[:-1]])
    if paused.sum() < max(_MIN_PAUSES, _MIN_PAUSE_SHARE * len(paused)):
        return Phrasing(weights=_PRIOR, bias=_lowest_bias(shape), shape=shape, longest=longest)

    numbers = {name: number for number, name in enumerate(_PRIOR)}
    rows = (row for part in parts for row in boundary_features(part, pack))
    features = np.array([[numbers.setdefault(name, len(numbers)) for name in row] for row in rows])
    prior = np.array([_PRIOR.get(name, 0.0) for name in numbers])
    is_word = [name.startswith(("word=", "next_word=")) for name in numbers]
    precision = np.where(is_word, _WORD_PRECISION, _PRECISION)
    weights = _logistic_regression(features, paused, prior, precision)
    # The bias is set on cross-validated scores, because new text gets less extreme ones.
    folds = np.repeat(np.arange(len(parts)) % _FOLDS, [len(part) - 1 for part in parts])
    scores = -np.concatenate([penalties(part, pack) for part in parts])
    for held in (folds == fold for fold in range(_FOLDS)):
        fitted = _logistic_regression(features[~held], paused[~held], prior, precision)
        scores[held] += fitted[features[held]].sum(axis=1)
    bias = _calibrated_bias(parts, scores, int(paused.sum()), shape=shape, longest=longest)
    named = zip(numbers, weights.round(2).tolist(), strict=True)
    return Phrasing(weights={n: w for n, w in named if w}, bias=bias, shape=shape, longest=longest)


def _logistic_regression(
    features: NDArray[np.int64], paused: NDArray[np.bool_], prior: Floats, precision: Floats
) -> Floats:
    """Return the most probable weights under a Gaussian prior, without their intercept.

    `features` is (boundaries, templates). A template's features exclude each other, so its Hessian
    is diagonal, and block coordinate descent takes a Newton step for all of them at once.
    """
    weights, share = prior.copy(), (paused.sum() + 0.5) / (len(paused) + 1)
    log_odds = np.log(share / (1 - share)) + weights[features].sum(axis=1)
    templates = [np.unique(column, return_inverse=True) for column in features.T]
    for _ in range(_SWEEPS):
        chance = 1 / (1 + np.exp(-log_odds))
        log_odds += (paused - chance).sum() / (1 + (chance * (1 - chance)).sum())
        for used, column in templates:
            chance = 1 / (1 + np.exp(-log_odds))
            pull = precision[used] * (prior[used] - weights[used])
            curvature = np.bincount(column, chance * (1 - chance)) + precision[used]
            step = np.clip((np.bincount(column, paused - chance) + pull) / curvature, -1, 1)
            weights[used] += step
            log_odds += step[column]
    return weights


def _lowest_bias(shape: float) -> float:
    """The bias with which only a phrase that is too long is broken. Its first term cancels what
    the length model gains by halving the longest phrase."""
    return round(-(shape - 1) * float(np.log(_LONGEST_SYLLABLES[1] / 4)) - 6, 3)


def _calibrated_bias(
    parts: Sequence[Sequence[SpokenWord]],
    scores: Floats,
    wanted: int,
    *,
    shape: float,
    longest: int,
) -> float:
    """Find by bisection the highest bias with which the search makes at most `wanted` breaks."""
    by_part = np.split(scores, np.cumsum([len(part) - 1 for part in parts[:-1]], dtype=int))
    by_size = group_pairs((len(part), n) for n, part in enumerate(parts))
    batches = [
        (
            np.array([by_part[n] for n in members]),
            np.array([[word.syllables for word in parts[n]] for n in members]),
        )
        for members in by_size.values()
    ]
    bias = _lowest_bias(shape)
    for halvings in range(1, _BISECTIONS + 1):
        trial = bias + _BIAS_RANGE / 2**halvings
        found = (
            best_breaks(s + trial, sizes, shape=shape, longest=longest) for s, sizes in batches
        )
        if sum(chosen.sum() for chosen in found) <= wanted:
            bias = trial
    return bias
