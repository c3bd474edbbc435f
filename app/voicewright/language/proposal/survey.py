"""Counting the words, letters, marks and signs of a text."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property

import regex

from voicewright.language.pack_sections import Spelling
from voicewright.language.scripts.standard import standard_spelling

# The modifier letters that look like these are letters to Unicode, and are counted as such.
_QUOTES = str.maketrans(dict.fromkeys("’‘`´", "'"))
_LETTERS = r"\p{L}\p{M}\p{Co}"
# An accent belongs to its letter. The vowel signs of other scripts are letters of their own.
_ACCENT = regex.compile(r"[\u0300-\u036f\u1dc0-\u1dff]")
_LETTER = regex.compile(rf"(?s).{_ACCENT.pattern}*")
_KOREAN = regex.compile(r"\p{Hangul}+")
_SIGN = regex.compile(rf"[^{_LETTERS}\p{{N}}\s\p{{C}}]")


def letters_in(word: str) -> list[str]:
    """Return each letter with its accents. A Korean syllable is cut into its letters."""
    composed = unicodedata.normalize("NFC", word)
    return _LETTER.findall(_KOREAN.sub(lambda run: unicodedata.normalize("NFD", run[0]), composed))


def accents_of(text: str) -> list[str]:
    return _ACCENT.findall(unicodedata.normalize("NFD", text))


def script_of(letter: str) -> str:
    return unicodedata.name(letter[0], "").partition(" ")[0]


class TextSurvey:
    """`words` are in lower case. `inside` are the signs and digits that can be part of a word.

    `ordinary` are the words that occur without a capital. The others are often foreign names.
    """

    def __init__(self, text: str, spelling: Spelling, inside: Iterable[str] = "") -> None:
        text = unicodedata.normalize("NFKC", text.translate(_QUOTES))
        self.signs = Counter(_SIGN.findall(text))
        self._text = text
        extra = regex.escape("".join({"'", *inside}), special_only=False)
        chunks = Counter(text.split())
        self.words: Counter[str] = Counter()
        self.ordinary: set[str] = set()
        pattern = regex.compile(rf"[{extra}]*[{_LETTERS}][{_LETTERS}{extra}]*")
        for chunk, count in chunks.items():
            for written in pattern.findall(standard_spelling(chunk, spelling)):
                word = written.replace("İ", "i").lower()
                self.words[word] += count
                if word == written:
                    self.ordinary.add(word)
        if len(self.ordinary) < len(self.words) / 3:
            self.ordinary = set(self.words)  # The text is in capitals, or is a list of headwords.

    @cached_property
    def commonest(self) -> list[str]:
        return sorted(self.words, key=lambda word: (word not in self.ordinary, -self.words[word]))

    @cached_property
    def letters(self) -> Counter[str]:
        return self._count(letters_in)

    @cached_property
    def accents(self) -> Counter[str]:
        return self._count(lambda word: accents_of(word) if script_of(word) == self.script else ())

    @cached_property
    def script(self) -> str:
        """The first word of the Unicode names of most letters, such as LATIN."""
        scripts: Counter[str] = Counter()
        for letter, count in self.letters.items():
            scripts[script_of(letter)] += count
        return max(scripts, key=scripts.__getitem__, default="LATIN")

    def _count(self, parts: Callable[[str], Iterable[str]]) -> Counter[str]:
        counts: Counter[str] = Counter()
        for word, count in self.words.items():
            for part in parts(word):
                counts[part] += count
        return counts

    def in_context(self, sign: str, limit: int) -> list[str]:
        """Return the first few pieces of the text that have `sign`, with the word on each side."""
        found: dict[str, None] = {}
        position = -1
        while len(found) < limit and (position := self._text.find(sign, position + 1)) >= 0:
            before = regex.search(r"\S* ?$", self._text[max(position - 20, 0) : position])
            after = regex.match(r" ?\S*", self._text[position + 1 : position + 20])
            found[f"{before[0] if before else ''}{sign}{after[0] if after else ''}"] = None
        return list(found)
