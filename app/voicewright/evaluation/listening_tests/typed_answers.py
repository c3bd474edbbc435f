"""Comparing what a listener typed with what was said."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from voicewright.evaluation.listening_tests.design import Word
from voicewright.language.front_end import FrontEnd
from voicewright.language.normalise import Token, normalise
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.language.scripts.standard import without_vowel_marks

# What writers leave out or exchange freely: apostrophes and dots, the nukta, chandrabindu for
# anusvara, and in Arabic the seat of hamza and the dots of final letters.
_LOOSE = str.maketrans("ँ", "ं", "'.़়઼")
_LOOSE_ARABIC = str.maketrans("أإآٱىة", "اااايه")
# Of the alignments with fewest errors, the one that pairs similar words wins.
_TIE_BREAK = 1e-4


class Typed(NamedTuple):
    """A typed word with every way to say it; none if it cannot be read."""

    text: str
    ways: tuple[tuple[str, ...], ...]


class Slip(NamedTuple):
    """A word error. `said` is None for an added word, and `heard` for a missed one."""

    said: Word | None
    heard: Word | None


class Marker:
    """A word is right if its normalised spelling or its sound is, so “2”, “Two” and “too” are
    one. So is a run of words that only has its spaces in other places."""

    def __init__(self, front_end: FrontEnd) -> None:
        self._pronouncer, self._pack = front_end.pronouncer, front_end.pack
        self._has_spelling = front_end.has_spelling
        self.words = cache(self._words)

    def reference(self, text: str) -> tuple[Word, ...]:
        return tuple(Word(text=w.text, phones=w.ways[0]) for w in self.words(text) if w.ways)

    def key(self, word: str) -> str:
        plain = without_vowel_marks(word).casefold().translate(_LOOSE)
        return plain.translate(_LOOSE_ARABIC) if self._pack.spelling.script == "arabic" else plain

    def spelling(self, text: str) -> str:
        """Return what two answers share if they are the same answer."""
        return "".join(self.key(word.text) for word in self.words(text))

    def slips(self, said: Sequence[Word], answer: str) -> list[Slip]:
        """Return the fewest errors that turn `said` into the answer."""
        heard = self.words(answer)
        keys = [self.key(word.text) for word in said], [self.key(word.text) for word in heard]
        best: dict[tuple[int, int], tuple[float, list[Slip]]] = {(0, 0): (0, [])}

        def steps(i: int, j: int) -> Iterator[tuple[int, int, float, Slip | None]]:
            if i < len(said) and j < len(heard):
                if said[i].phones in heard[j].ways:
                    yield i + 1, j + 1, 0, None
                if ends := _same_letters(keys[0], keys[1], i, j):
                    yield *ends, 0, None
                near = _nearest(heard[j], said[i].phones)
                apart = Levenshtein.normalized_distance(said[i].phones, near.phones)
                yield i + 1, j + 1, 1 + _TIE_BREAK * (apart - 1), Slip(said[i], near)
            if i < len(said):
                yield i + 1, j, 1, Slip(said[i], None)
            if j < len(heard):
                yield i, j + 1, 1, Slip(None, _nearest(heard[j], ()))

        for i in range(len(said) + 1):
            for j in range(len(heard) + 1):
                cost, slips = best[i, j]
                for row, column, more, slip in steps(i, j):
                    if (row, column) not in best or cost + more < best[row, column][0]:
                        best[row, column] = cost + more, [*slips, slip] if slip else slips
        return best[len(said), len(heard)][1]

    def _words(self, text: str) -> list[Typed]:
        own = self._pronouncer.own
        tokens = normalise(text, self._pack, is_listed=lambda word: bool(own.find(word)))
        return [Typed(t.text, self._ways(t)) for t in tokens if any(map(str.isalnum, t.text))]

    def _ways(self, token: Token) -> tuple[tuple[str, ...], ...]:
        if token.phones:
            return (token.phones,)
        if not token.unreadable and self._has_spelling:
            with suppress(UnknownPhoneError):
                ways, _ = self._pronouncer.pronounce(token.text)
                return tuple(tuple(sound.phone for sound in way) for way in ways)
        return ()


def _nearest(typed: Typed, phones: tuple[str, ...]) -> Word:
    way = min(typed.ways, key=lambda way: Levenshtein.distance(phones, way), default=())
    return Word(text=typed.text, phones=way)


def _same_letters(said: list[str], heard: list[str], i: int, j: int) -> tuple[int, int] | None:
    """Return where the shortest runs of words from `i` and `j` that spell the same end."""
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
    """Return the places of the phones that were not heard, and of those heard in their stead."""
    edits = Levenshtein.editops(said.phones, heard.phones if heard else ())
    lost = [edit.src_pos for edit in edits if edit.tag != "insert"]
    return lost, [edit.dest_pos for edit in edits if edit.tag != "delete"]
