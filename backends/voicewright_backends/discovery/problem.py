"""The fixed inputs of one discovery run, with letters and phones encoded as integers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from voicewright_backends.builtin.aligner.graph import Topology
from voicewright_backends.contracts import Array, Slot, Stage, Workspace
from voicewright_backends.corpus import in_parallel
from voicewright_backends.discovery.data import Sentence, Speech, Word
from voicewright_backends.discovery.letter_priors import WordAlignment
from voicewright_backends.discovery.multigrams import Multigrams, Pair
from voicewright_backends.discovery.phonotactics import Sonority, score_trigrams
from voicewright_backends.signal.mfcc import FRAME_SHIFT_S

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# The probability of a pause at either end, at punctuation, between other words, and within one.
_AT_END, _AT_PUNCTUATION, _BETWEEN_WORDS, _WITHIN_WORD = 0.9, 0.5, 0.02, 1e-6


@dataclass(frozen=True)
class Problem:
    """The vocabulary, phone set and workspace that every step of discovery needs."""

    words: Mapping[str, Word]
    topology: Topology
    sonority: Array
    workspace: Workspace

    @classmethod
    def of(
        cls,
        words: Mapping[str, Word],
        phones: Mapping[str, Sonority],
        pause: str,
        workspace: Workspace,
    ) -> Self:
        topology = Topology.of(phones, pause, {})
        sonority = np.array([phones.get(name, Sonority.EDGE) for name in topology.phones])
        return cls(words, topology, sonority, workspace)

    @cached_property
    def trigram_scores(self) -> Array:
        return score_trigrams(self.sonority)

    def with_progress_span(self, start: float, end: float) -> Self:
        """Return a copy whose progress spans the fractions `start` to `end` of this one's."""
        report = self.workspace.progress

        def progress(stage: Stage, done: float) -> None:
            report(Stage.DISCOVER, start + (end - start) * done)

        return replace(self, workspace=replace(self.workspace, progress=progress))

    def map(self, function: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
        return list(in_parallel(function, items, self.workspace, Stage.DISCOVER))

    @cached_property
    def _letters(self) -> dict[str, int]:
        letters = sorted({letter for word in self.words.values() for letter in word.letters})
        return {letter: number for number, letter in enumerate(letters)}

    @cached_property
    def spellings(self) -> dict[str, Array]:
        return {
            text: np.array([self._letters[letter] for letter in word.letters])
            for text, word in self.words.items()
        }

    @cached_property
    def _phones(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.topology.phones)}

    def phone_indices(self, phones: Iterable[str]) -> Array:
        return np.array([self._phones[phone] for phone in phones], np.int64)

    def phone_names(self, runs: Array) -> tuple[str, ...]:
        return tuple(self.topology.phones[phone] for phone in runs.ravel().tolist() if phone)

    def pair(self, words: Sequence[str], punctuated: Sequence[bool], phones: Array) -> Pair:
        spellings = [self.spellings[word] for word in words]
        pausing = np.full(sum(map(len, spellings)) + 1, _WITHIN_WORD)
        pausing[np.cumsum([0, *map(len, spellings)])] = _pausing(punctuated)
        return Pair(np.concatenate(spellings), pausing, phones)

    @cached_property
    def _known_pairs(self) -> dict[str, Pair]:
        return {
            text: self.pair([text], [True], self.phone_indices(word.known[0]))
            for text, word in self.words.items()
            if word.known
        }

    def multigrams(self, pairs: Iterable[Pair], *, known: bool = True) -> Multigrams:
        """Train a multigram model on `pairs` and, if `known`, on the known words too."""
        return Multigrams.train(
            [*pairs, *(self._known_pairs.values() if known else ())],
            letters=len(self._letters),
            phones=len(self.topology.phones),
        )

    def known_alignments(self, multigrams: Multigrams) -> list[WordAlignment]:
        return [
            WordAlignment(text, multigrams.align(pair)[0], self.words[text].weight)
            for text, pair in self._known_pairs.items()
        ]

    def slots(self, sentence: Sentence, lexicon: Mapping[str, tuple[str, ...]]) -> tuple[Slot, ...]:
        """Return a pause, then each word with a pause after it."""
        pauses = [Slot(((self.topology.pause,),), p) for p in _pausing(sentence.punctuated)]
        words = (Slot(self.words[word].known or (lexicon[word],)) for word in sentence.words)
        return (pauses[0], *(s for pair in zip(words, pauses[1:], strict=True) for s in pair))


def _pausing(punctuated: Sequence[bool]) -> list[float]:
    inner = (_AT_PUNCTUATION if mark else _BETWEEN_WORDS for mark in punctuated[:-1])
    return [_AT_END, *inner, _AT_END]


def subset_of(corpus: Sequence[Speech], at_most_s: float) -> list[Speech]:
    """Return about `at_most_s` seconds of the corpus, taken evenly from all of it."""
    if not corpus:
        return []
    duration_s = FRAME_SHIFT_S * sum(len(speech.features) for speech in corpus)
    count = int(np.clip(len(corpus) * at_most_s / duration_s, 1, len(corpus)))
    return [corpus[index * len(corpus) // count] for index in range(count)]


def outliers(values: Sequence[float], deviations: float) -> Array:
    """Flag values over `deviations` robust (MAD) deviations above the median, given ten or more."""
    gaps = np.array(values) - np.median(values)
    far: Array = (gaps > deviations * 1.48 * np.median(np.abs(gaps))) & (len(values) >= 10)
    return far
