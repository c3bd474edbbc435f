"""Choosing the few sentences that a voice is scored on and never trained on."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

SMALLEST_CORPUS = 20
MIN_HELD_OUT, _MAX_HELD_OUT, _RECORDINGS_PER_HELD_OUT = 3, 10, 30
# Every build synthesises and scores these sentences, so their total duration is kept short.
_ENOUGH_S, _LONG_S, _TOO_LONG_S = 30.0, 8.0, 30.0
_SENTENCE_PHONES = 15
# A phone is rare if its count is below a tenth of the mean count, clamped to these limits.
_RARE_SHARE, _RARE_COUNTS = 0.1, (5, 50)


@dataclass(frozen=True)
class Sentence:
    """`phones` leaves out the pauses."""

    name: str
    phones: tuple[str, ...]
    duration_s: float


def wanted_count(recordings: int) -> int:
    return (
        0
        if recordings < SMALLEST_CORPUS
        else min(_MAX_HELD_OUT, max(MIN_HELD_OUT, recordings // _RECORDINGS_PER_HELD_OUT))
    )


class _TrainingCounts:
    """The phone counts that remain for training as sentences are held out."""

    def __init__(self, corpus: Sequence[Sentence]) -> None:
        self.phones = Counter(phone for sentence in corpus for phone in sentence.phones)
        mean_count = self.phones.total() / max(len(self.phones), 1)
        self._rare_below = min(max(_RARE_SHARE * mean_count, _RARE_COUNTS[0]), _RARE_COUNTS[1])

    def can_spare(self, sentence: Sentence, margin: float = 1) -> bool:
        own = Counter(sentence.phones)
        return all(self.phones[p] - n >= margin * self._rare_below for p, n in own.items())

    def try_hold_out(self, sentence: Sentence) -> bool:
        if spared := self.can_spare(sentence):
            self.phones.subtract(sentence.phones)
        return spared


def still_held_out(corpus: Sequence[Sentence], names: Sequence[str]) -> list[str]:
    """Return those of `names` that are in the corpus and hold no phone that is now rare."""
    training, named = _TrainingCounts(corpus), {sentence.name: sentence for sentence in corpus}
    return [name for name in names if name in named and training.try_hold_out(named[name])]


def choose_held_out(corpus: Sequence[Sentence], count: int, kept: Sequence[str] = ()) -> list[str]:
    """Return the names in `kept` and then more, up to `count` or half a minute of speech.

    None has a rare phone, or is repeated in another recording. Sentences of ordinary length are
    preferred, and among those the ones whose diphones all occur elsewhere.
    """
    training = _TrainingCounts(corpus)
    diphones = Counter(pair for sentence in corpus for pair in pairwise(sentence.phones))
    readings = Counter(sentence.phones for sentence in corpus)
    shortest = min(_SENTENCE_PHONES, median(len(sentence.phones) for sentence in corpus))

    def rank(sentence: Sentence) -> tuple[bool, bool, float, bytes]:
        own = Counter(pairwise(sentence.phones))
        lost = sum(diphones[pair] == n for pair, n in own.items())
        return (
            len(sentence.phones) < shortest or sentence.duration_s > _LONG_S,
            # With this margin, a few corrections to labels will not make one of its phones rare.
            not training.can_spare(sentence, margin=2),
            lost / len(sentence.phones),
            hashlib.sha256(sentence.name.encode()).digest(),
        )

    held = [s for s in corpus if s.name in kept and training.try_hold_out(s)]
    unique = (s for s in corpus if s.phones and readings[s.phones] == 1)
    left = [s for s in unique if s.name not in kept and s.duration_s <= _TOO_LONG_S]
    for sentence in held:
        diphones.subtract(pairwise(sentence.phones))
    while len(held) < count and (left := [s for s in left if training.can_spare(s)]):
        if len(held) >= MIN_HELD_OUT and sum(s.duration_s for s in held) >= _ENOUGH_S:
            break
        left.remove(best := min(left, key=rank))
        training.try_hold_out(best)
        diphones.subtract(pairwise(best.phones))
        held.append(best)
    return [sentence.name for sentence in held]
