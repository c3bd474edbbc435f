"""The learned model: training, guessing and its file."""

import io
import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import regex
from numpy.typing import NDArray

from voicewright.language.letter_to_sound.context_classifier import ContextClassifier
from voicewright.language.letter_to_sound.graphones import Graphone, align_graphones
from voicewright.language.letter_to_sound.ngrams import Ngrams
from voicewright_backends.arrays import read_archive

_ORDER = 7
_BEAM = 40
# What each model's log probabilities count for, where there are two.
_NGRAM_WEIGHT, _CLASSIFIER_WEIGHT = 0.5, 0.7
# Brahmic and Arabic consonants may hold a vowel that is not written. A stand-in letter for it lets
# that vowel be learned once, and not for each consonant; histories then need to be longer. It also
# gives a Chinese character room for all its phones.
_UNWRITTEN, _ORDER_WITH_UNWRITTEN = "\ufdd0", 10
_HIDES_VOWEL = regex.compile(
    r"(?<=[\p{InSC=Consonant}\p{InSC=Nukta}\p{Arabic}\p{Han}])"
    r"(?:(?!\p{M})|(?=[\p{InSC=Bindu}\p{InSC=Visarga}]))"
)

ClassifierTrainer = Callable[[Sequence[Graphone], NDArray[Any]], ContextClassifier | None]


def spelled_out(word: str) -> str:
    return word if word.isascii() else _HIDES_VOWEL.sub(_UNWRITTEN, word)


class Guess(NamedTuple):
    symbols: tuple[str, ...]
    confidence: float


@dataclass(frozen=True)
class LetterToSound:
    """A lexicon cut into graphones. The n-grams are ten times its size and quick to count, so
    they are not stored."""

    graphones: list[Graphone]
    tokens: NDArray[Any]
    classifier: ContextClassifier | None = None

    @classmethod
    def train(
        cls,
        entries: Sequence[tuple[str, Sequence[str]]],
        train_classifier: ClassifierTrainer | None = None,
    ) -> Self:
        """Align (word, phones) entries. `train_classifier` adds a model for a noisy lexicon."""
        aligned = align_graphones([(spelled_out(word), phones) for word, phones in entries])
        return cls(*aligned, train_classifier(*aligned) if train_classifier else None)

    @cached_property
    def _ngrams(self) -> Ngrams:
        return Ngrams(
            self.tokens, order=_ORDER_WITH_UNWRITTEN if _UNWRITTEN in self._by_letter else _ORDER
        )

    @cached_property
    def _by_letter(self) -> dict[str, list[int]]:
        tokens = defaultdict(list)
        for token, (letter, _) in enumerate(self.graphones, start=1):
            tokens[letter].append(token)
        return dict(tokens)

    def knows(self, word: str) -> bool:
        return bool(word) and all(letter in self._by_letter for letter in spelled_out(word))

    def guesses(self, word: str) -> list[Guess]:
        """Return pronunciations of a word that the model `knows`, best first."""
        histories, scores = self._ngrams.start()[None], np.zeros(1)
        paths = np.zeros((1, 0), np.int64)
        letters = spelled_out(word)
        second = self.classifier.scores(letters) if self.classifier else None
        for at, options in enumerate([*(self._by_letter[letter] for letter in letters), [0]]):
            parents, tokens = (
                np.repeat(np.arange(len(scores)), len(options)),
                np.tile(options, len(scores)),
            )
            gained, following = self._ngrams.step(histories[parents], tokens)
            if second is not None:
                gained = (
                    _NGRAM_WEIGHT * gained + _CLASSIFIER_WEIGHT * second[at % len(second), tokens]
                )
            totals = scores[parents] + gained
            best = np.argsort(-totals, kind="stable")[:_BEAM]
            histories, scores = following[best], totals[best]
            paths = np.column_stack([paths[parents[best]], tokens[best]])
        shares: defaultdict[tuple[str, ...], float] = defaultdict(float)
        for path, score in zip(paths[:, :-1].tolist(), scores - scores[0], strict=True):
            symbols = tuple(phone for token in path for phone in self.graphones[token - 1][1])
            shares[symbols] += float(np.exp(score))
        found = [Guess(s, share / sum(shares.values())) for s, share in shares.items() if s]
        return sorted(found, key=lambda guess: -guess.confidence)

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        graphones = np.array(json.dumps(self.graphones).encode())
        more = {"window": self.classifier.weights} if self.classifier else {}
        np.savez_compressed(
            buffer, allow_pickle=False, graphones=graphones, tokens=self.tokens, **more
        )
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
        is_whole = is_row and tokens.min(initial=0) == 0 and tokens.max(initial=0) == len(graphones)
        classifier = (
            ContextClassifier(graphones, archive["window"]) if "window" in archive else None
        )
        is_valid = is_whole and (not classifier or classifier.is_valid)
        return cls(graphones, tokens, classifier) if is_valid else None
