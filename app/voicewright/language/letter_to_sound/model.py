"""The learned model: training, guessing and its file."""

import io
import json
import zipfile
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from voicewright.language.letter_to_sound.graphones import Graphone, align_graphones
from voicewright.language.letter_to_sound.ngrams import Ngrams

_ORDER = 7
_BEAM = 40


class Guess(NamedTuple):
    symbols: tuple[str, ...]
    confidence: float


@dataclass(frozen=True)
class LetterToSound:
    """A lexicon cut into graphones. The n-grams are ten times its size and quick to count, so
    they are not stored."""

    graphones: list[Graphone]
    tokens: NDArray[Any]

    @classmethod
    def train(cls, entries: Sequence[tuple[str, Sequence[str]]]) -> Self:
        return cls(*align_graphones(entries))

    @cached_property
    def _ngrams(self) -> Ngrams:
        return Ngrams(self.tokens, order=_ORDER)

    @cached_property
    def _by_letter(self) -> dict[str, list[int]]:
        tokens = defaultdict(list)
        for token, (letter, _) in enumerate(self.graphones, start=1):
            tokens[letter].append(token)
        return dict(tokens)

    def knows(self, word: str) -> bool:
        return bool(word) and all(letter in self._by_letter for letter in word)

    def guesses(self, word: str) -> list[Guess]:
        """Return pronunciations of a word that the model `knows`, best first."""
        histories, scores = self._ngrams.start()[None], np.zeros(1)
        paths = np.zeros((1, 0), np.int64)
        for options in [*(self._by_letter[letter] for letter in word), [0]]:
            parents, tokens = (
                np.repeat(np.arange(len(scores)), len(options)),
                np.tile(options, len(scores)),
            )
            gained, following = self._ngrams.step(histories[parents], tokens)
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
        np.savez_compressed(buffer, graphones=graphones, tokens=self.tokens)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self | None:
        """Return the model, or None if the data is damaged."""
        try:
            with np.load(io.BytesIO(data), allow_pickle=False) as archive:
                graphones = json.loads(archive["graphones"].item())
                return cls([(letter, tuple(run)) for letter, run in graphones], archive["tokens"])
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None
