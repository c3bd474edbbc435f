"""The letter-to-sound model: training, beam search and storage."""

import io
import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import regex

from voicewright.language.grouping import group_pairs
from voicewright.language.letter_to_sound.context_classifier import ContextClassifier
from voicewright.language.letter_to_sound.graphones import Graphone, align_graphones
from voicewright.language.letter_to_sound.ngrams import Ngrams
from voicewright_backends.arrays import read_archive
from voicewright_backends.contracts import Array

_ORDER = 7
BEAM = 40
# The weights of the two models' log probabilities, when there is a classifier.
NGRAM_WEIGHT, CLASSIFIER_WEIGHT = 0.5, 0.7
# Brahmic and Arabic consonants may hold a vowel that is not written. A placeholder letter lets
# that vowel be learned once, and not for each consonant; histories then need to be longer. It also
# gives a Chinese character room for all its phones.
UNWRITTEN, _ORDER_WITH_UNWRITTEN = "\ufdd0", 10
_HIDES_VOWEL = regex.compile(
    r"(?<=[\p{InSC=Consonant}\p{InSC=Nukta}\p{Arabic}\p{Han}])"
    r"(?:(?!\p{M})|(?=[\p{InSC=Bindu}\p{InSC=Visarga}]))"
)

ClassifierTrainer = Callable[[Sequence[Graphone], Array], ContextClassifier | None]


def mark_hidden_vowels(word: str) -> str:
    return word if word.isascii() else _HIDES_VOWEL.sub(UNWRITTEN, word)


class Guess(NamedTuple):
    symbols: tuple[str, ...]
    confidence: float


@dataclass(frozen=True)
class LetterToSound:
    """A lexicon aligned into graphones. The n-grams are ten times its size and quick to count, so
    they are not stored."""

    graphones: list[Graphone]
    tokens: Array
    classifier: ContextClassifier | None = None

    @classmethod
    def train(
        cls,
        entries: Sequence[tuple[str, Sequence[str]]],
        train_classifier: ClassifierTrainer | None = None,
    ) -> Self:
        """Align (word, phones) entries. `train_classifier` adds a model for a noisy lexicon."""
        aligned = align_graphones([(mark_hidden_vowels(word), phones) for word, phones in entries])
        return cls(*aligned, train_classifier(*aligned) if train_classifier else None)

    @cached_property
    def ngrams(self) -> Ngrams:
        order = _ORDER_WITH_UNWRITTEN if UNWRITTEN in self._by_letter else _ORDER
        return Ngrams(self.tokens, order=order)

    @cached_property
    def _by_letter(self) -> dict[str, list[int]]:
        return group_pairs((letter, token) for token, (letter, _) in enumerate(self.graphones, 1))

    def knows(self, word: str) -> bool:
        return bool(word) and all(letter in self._by_letter for letter in mark_hidden_vowels(word))

    def guesses(self, word: str) -> list[Guess]:
        """Return pronunciations of a word that the model `knows`, best first."""
        histories, scores = self.ngrams.start()[None], np.zeros(1)
        paths = np.zeros((1, 0), np.int64)
        letters = mark_hidden_vowels(word)
        by_classifier = self.classifier.scores(letters) if self.classifier else None
        for position, options in enumerate([*(self._by_letter[letter] for letter in letters), [0]]):
            parents = np.repeat(np.arange(len(scores)), len(options))
            tokens = np.tile(options, len(scores))
            log_probs, following = self.ngrams.step(histories[parents], tokens)
            if by_classifier is not None:
                predicted = by_classifier[position % len(by_classifier), tokens]
                log_probs = NGRAM_WEIGHT * log_probs + CLASSIFIER_WEIGHT * predicted
            totals = scores[parents] + log_probs
            best = np.argsort(-totals, kind="stable")[:BEAM]
            histories, scores = following[best], totals[best]
            paths = np.column_stack([paths[parents[best]], tokens[best]])
        mass: defaultdict[tuple[str, ...], float] = defaultdict(float)
        for path, score in zip(paths[:, :-1].tolist(), scores - scores[0], strict=True):
            symbols = tuple(phone for token in path for phone in self.graphones[token - 1][1])
            mass[symbols] += float(np.exp(score))
        candidates = [Guess(s, p / sum(mass.values())) for s, p in mass.items() if s]
        return sorted(candidates, key=lambda guess: -guess.confidence)

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        arrays = {"graphones": np.array(json.dumps(self.graphones).encode()), "tokens": self.tokens}
        arrays |= {"window": self.classifier.weights} if self.classifier else {}
        np.savez_compressed(buffer, allow_pickle=False, **arrays)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self | None:
        """Return the model, or None if the data is damaged."""
        try:
            archive = read_archive(data)
            listed, tokens = json.loads(archive["graphones"].item()), archive["tokens"]
            graphones = [(str(letter), tuple(map(str, run))) for letter, run in listed]
        except (ValueError, KeyError, TypeError, RecursionError):
            return None
        is_row = tokens.ndim == 1 and tokens.dtype.kind == "i"
        if not is_row or tokens.min(initial=0) != 0 or tokens.max(initial=0) != len(graphones):
            return None
        weights = archive.get("window")
        classifier = None if weights is None else ContextClassifier(graphones, weights)
        return cls(graphones, tokens, classifier) if not classifier or classifier.is_valid else None
