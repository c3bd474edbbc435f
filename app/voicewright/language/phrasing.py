"""Phrase-break prediction: where the speaker would pause between two punctuation marks.

A logistic regression scores each word boundary, and a Viterbi search joins those scores with a
model of phrase length. `phrasing_training.py` learns both.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field

from voicewright.language.numbers import number_words
from voicewright.language.pack import Pack
from voicewright.language.scripts.standard import standard_spelling
from voicewright.language.scripts.unknown import is_number, lexicon_key

Floats = NDArray[np.float64]
_Weight = Annotated[float, Field(ge=-1000, le=1000)]
# In log odds. It is finite so that an endless list of numbers or names still breathes.
BOUND_PENALTY = 30.0
# Two content words may be a compound, or a name in a script without capitals.
COMPOUND_PENALTY = 1.0
# A phrase that is this many syllables too long costs 1, and the cost grows with the square.
OVERRUN_SYLLABLES = 3.0
MAX_COUNTED_SYLLABLES = 5


@dataclass(frozen=True)
class PhraseWord:
    text: str
    syllables: int


class Phrasing(BaseModel, extra="forbid", frozen=True):
    """`weights` has each boundary feature's log odds, and `bias` is added for every break.

    Phrase lengths in syllables have a gamma distribution of this `shape`, up to about `longest`.
    """

    weights: dict[str, _Weight]
    bias: _Weight
    shape: float = Field(ge=1, le=100)
    longest: int = Field(ge=1, le=1000)

    def breaks(self, words: Sequence[PhraseWord], pack: Pack) -> list[int]:
        """Return the index of each word of an unpunctuated stretch that a pause should follow."""
        rows = boundary_features(words, pack)
        log_odds = np.array([sum(self.weights.get(name, 0) for name in row) for row in rows])
        scores = log_odds + self.bias - penalties(words, pack)
        syllables = np.array([[word.syllables for word in words]])
        (chosen,) = best_breaks(scores[None], syllables, shape=self.shape, longest=self.longest)
        return [int(index) for index in np.flatnonzero(chosen)]


def pack_pauses(left: str, right: str, pack: Pack) -> bool:
    """Whether the pack asks for a pause between two words."""
    return lexicon_key(left) in pack.pause_after or lexicon_key(right) in pack.pause_before


def boundary_features(words: Sequence[PhraseWord], pack: Pack) -> Iterator[tuple[str, ...]]:
    """Yield the names of the features that hold at each boundary, one from each template."""
    keys = [word.text.lower() for word in words]
    classes = [*map(pack.word_class, keys), "none"]
    sizes = [min(word.syllables, MAX_COUNTED_SYLLABLES) for word in words]
    for left, right in pairwise(range(len(words))):
        yield (
            f"word={keys[left]}",
            f"next_word={keys[right]}",
            f"class={classes[left]}",
            f"next_class={classes[right]}",
            f"classes={classes[left]} {classes[right]}",
            f"classes_before={classes[left - 1]} {classes[left]}",
            f"classes_after={classes[right]} {classes[right + 1]}",
            f"syllables={sizes[left]}",
            f"next_syllables={sizes[right]}",
            f"ending={keys[left][-1:]}",
            f"next_beginning={keys[right][:1]}",
        )


def penalties(words: Sequence[PhraseWord], pack: Pack) -> Floats:
    """Return the cost of a pause at each boundary, where a wrong one would be worse than none.

    The speaker's own pauses cannot teach this, because they include hesitations.
    """
    numerals = number_vocabulary(pack)

    def penalty(left: str, right: str) -> float:
        is_content = pack.word_class(left) == pack.word_class(right) == "content"
        in_name = is_content and left[:1].isupper() and right[:1].isupper()
        in_number = all(lexicon_key(text) in numerals or is_number(text) for text in (left, right))
        if in_name or in_number or pack.word_class(right) == "postp":
            return BOUND_PENALTY
        return COMPOUND_PENALTY * is_content

    return np.array([penalty(left.text, right.text) for left, right in pairwise(words)])


@lru_cache(maxsize=8)
def number_vocabulary(pack: Pack) -> frozenset[str]:
    """Return the words with which the pack reads numbers."""
    rules = pack.numbers
    scales = (f"{count * 10**power:,}" for power in range(2, 12) for count in (1, 2, 3))
    numbers = [*map(str, [*range(101), *range(101, 1000, 101), *rules.words]), *scales, "0.1"]
    spelled = [number_words(number, rules) for number in numbers]
    if rules.ordinal_suffixes:
        spelled += [number_words(str(number), rules, ordinal=True) for number in range(1, 32)]
    text = " ".join(word for words in spelled for word in words or ())
    return frozenset(map(lexicon_key, standard_spelling(text, pack.spelling).split()))


def best_breaks(
    scores: Floats, syllables: NDArray[np.int64], *, shape: float, longest: int
) -> NDArray[np.bool_]:
    """Semi-Markov Viterbi search: the breaks with the best sum of boundary and length scores.

    `syllables` is (stretches, words); `scores` and the result are (stretches, words - 1).
    The gamma distribution's scale is left out, since it adds the same to every choice of breaks.
    """
    count, size = syllables.shape
    edges = np.pad(np.maximum(syllables, 1).cumsum(axis=1), ((0, 0), (1, 0)))
    best = np.pad(scores, ((0, 0), (1, 1)))
    starts = np.zeros((count, size + 1), dtype=int)
    for end in range(1, size + 1):
        lengths = edges[:, end, None] - edges[:, :end]
        overrun = np.maximum(lengths - longest, 0) / OVERRUN_SYLLABLES
        totals = best[:, :end] + (shape - 1) * np.log(lengths) - overrun**2
        starts[:, end] = totals.argmax(axis=1)
        best[:, end] += totals.max(axis=1)
    chosen = np.zeros((count, size + 1), dtype=bool)
    rows, position = np.arange(count), starts[:, size]
    while position.any():
        chosen[rows, position] = True
        position = starts[rows, position]
    return chosen[:, 1:-1]
