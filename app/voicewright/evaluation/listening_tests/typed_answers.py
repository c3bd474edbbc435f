"""Comparing what a listener typed with what was said."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from voicewright.evaluation.listening_tests.design import Word
from voicewright.language.front_end import FrontEnd
from voicewright.language.normalise import Token
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.scripts.standard import without_vowel_marks

# Differences that are not errors: apostrophes and dots, the nukta, chandrabindu for
# anusvara, and in Arabic the seat of hamza and the dots of final letters.
_LOOSE = str.maketrans("ँ", "ं", "'.़়઼")
_LOOSE_ARABIC = str.maketrans("أإآٱىة", "اااايه")
# Of the alignments with fewest errors, the one that pairs similar words wins.
_TIE_BREAK = 1e-4


class TypedWord(NamedTuple):
    """A typed word with all its pronunciations; none if it cannot be read."""

    text: str
    variants: tuple[tuple[str, ...], ...]


class WordError(NamedTuple):
    """`said` is None for an inserted word, and `heard` is None for a deleted one."""

    said: Word | None
    heard: Word | None


class AnswerScorer:
    """Scores typed answers. A word is right if its normalised spelling or its phones match, so
    “2”, “Two” and “too” are equal. Words that differ only in where the spaces are also match."""

    def __init__(self, front_end: FrontEnd) -> None:
        self._front_end, self._is_arabic = front_end, front_end.pack.spelling.script == "arabic"
        self.words = cache(self._words)

    def reference(self, text: str) -> tuple[Word, ...]:
        return tuple(Word(text=w, phones=options[0]) for w, options in self.words(text) if options)

    def key(self, word: str) -> str:
        plain = without_vowel_marks(word).casefold().translate(_LOOSE)
        return plain.translate(_LOOSE_ARABIC) if self._is_arabic else plain

    def spelling(self, text: str) -> str:
        """Return a normalised form, which is equal for answers that count as the same."""
        return "".join(self.key(word.text) for word in self.words(text))

    def word_errors(self, said: Sequence[Word], answer: str) -> list[WordError]:
        """Return the fewest word errors that turn `said` into the answer (edit distance)."""
        heard = self.words(answer)
        keys = [self.key(word.text) for word in said], [self.key(word.text) for word in heard]
        best: dict[tuple[int, int], tuple[float, list[WordError]]] = {(0, 0): (0, [])}

        def steps(i: int, j: int) -> Iterator[tuple[int, int, float, WordError | None]]:
            if i < len(said) and j < len(heard):
                if said[i].phones in heard[j].variants:
                    yield i + 1, j + 1, 0, None
                if ends := _same_letters(keys[0], keys[1], i, j):
                    yield *ends, 0, None
                near = _nearest(heard[j], said[i].phones)
                distance = Levenshtein.normalized_distance(said[i].phones, near.phones)
                yield i + 1, j + 1, 1 + _TIE_BREAK * (distance - 1), WordError(said[i], near)
            if i < len(said):
                yield i + 1, j, 1, WordError(said[i], None)
            if j < len(heard):
                yield i, j + 1, 1, WordError(None, _nearest(heard[j], ()))

        for i in range(len(said) + 1):
            for j in range(len(heard) + 1):
                cost, errors = best[i, j]
                for row, column, step_cost, error in steps(i, j):
                    if (row, column) not in best or cost + step_cost < best[row, column][0]:
                        best[row, column] = cost + step_cost, [*errors, error] if error else errors
        return best[len(said), len(heard)][1]

    def _words(self, text: str) -> list[TypedWord]:
        tokens = (t for t in self._front_end.tokens(text) if any(map(str.isalnum, t.text)))
        return [TypedWord(token.text, self._pronounce(token)) for token in tokens]

    def _pronounce(self, token: Token) -> tuple[tuple[str, ...], ...]:
        if token.phones:
            return (token.phones,)
        if not token.unreadable and self._front_end.has_spelling:
            with suppress(UnknownPhoneError):
                variants, _ = self._front_end.pronouncer.pronounce(token.text)
                return tuple(tuple(sound.phone for sound in variant) for variant in variants)
        return ()


def _nearest(typed: TypedWord, phones: tuple[str, ...]) -> Word:
    variant = min(typed.variants, key=lambda v: Levenshtein.distance(phones, v), default=())
    return Word(text=typed.text, phones=variant)


def _same_letters(said: list[str], heard: list[str], i: int, j: int) -> tuple[int, int] | None:
    """Return the ends of the shortest equally spelled runs of words that start at `i` and `j`."""
    left, right, i, j = said[i], heard[j], i + 1, j + 1
    while left != right:
        if right.startswith(left) and i < len(said):
            left, i = left + said[i], i + 1
        elif left.startswith(right) and j < len(heard):
            right, j = right + heard[j], j + 1
        else:
            return None
    return i, j


def differences(said: Word, heard: Word | None) -> tuple[list[int], list[int]]:
    """Return the indexes of the phones that were not heard, and of those heard instead."""
    edits = Levenshtein.editops(said.phones, heard.phones if heard else ())
    lost = [edit.src_pos for edit in edits if edit.tag != "insert"]
    return lost, [edit.dest_pos for edit in edits if edit.tag != "delete"]
