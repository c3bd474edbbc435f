"""Reading a word by a pack's table of letters, and by the rules before and after it."""

import unicodedata
from collections.abc import Iterator
from functools import cache

import regex
from anyascii import anyascii

from voicewright.language.ipa import features_of
from voicewright.language.pack import Pack
from voicewright.language.scripts.letters import letter_features
from voicewright.language.scripts.standard import APOSTROPHES
from voicewright.language.scripts.table import SEGMENT, longest_match, read_by_table

_SEGMENT = regex.compile(SEGMENT)
_MAX_SEGMENTS_PER_PHONE = 3
_QUOTES = str.maketrans("’‘`´", "''''")
_NON_SYLLABIC = "\u032f"
_GLIDES = {"i": "j", "ɪ": "j", "e": "j", "u": "w", "ʊ": "w", "o": "w", "y": "ɥ"}


def _decomposed(text: str) -> str:
    return unicodedata.normalize("NFD", text)


def _script_of(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]


class TableReader:
    """Reads a word by the pack's `before` rules, its table of letters, and its `after` rules."""

    def __init__(self, pack: Pack) -> None:
        self._pack, self._spelling = pack, pack.spelling
        letters = pack.spelling.letters
        # Any apostrophe stands for the table's own, unless the table tells them apart.
        self._letters = {_decomposed(k).translate(APOSTROPHES): v for k, v in letters.items()}
        self._letters |= {_decomposed(key): value for key, value in letters.items()}
        self.written = {key.translate(_QUOTES): value for key, value in letters.items()} | letters
        self._longest = max(map(len, self._letters), default=0)
        self._scripts = {_script_of(c) for key in letters for c in key if c.isalpha()}
        self._names = {_decomposed(name): name for name in pack.phones}
        self._phone_for = cache(self._nearest_phone)

    def read(self, word: str) -> list[str]:
        """Return the symbols of `word`, or none if the table lacks one of its letters."""
        return self._as_phones(self._symbols(word))

    def approximate(self, word: str) -> list[str]:
        """Read a word that has foreign letters, each as the nearest that the table has. Return no
        symbols for a word that is wholly in another script."""
        if not self._scripts & set(map(_script_of, _decomposed(word))):
            return []
        return self._as_phones(list(self._scan(self._spelling.rules_before.apply(word.lower()))))

    def rewritten_sounds(self, word: str) -> list[str]:
        """Return what the `after` rules make of a word, even sounds that are not phones."""
        return self._rewrite(self._symbols(word))

    def _symbols(self, word: str) -> list[str]:
        before = self._spelling.rules_before
        if not before and longest_match(word, self._spelling.letters):
            return read_by_table(word, self._spelling.letters)
        lower = word.lower()
        same = lower.translate(APOSTROPHES)
        # An apostrophe that is no letter may be a quotation mark, or mark an elision.
        spellings = [lower, same, same.removeprefix("'"), same.strip("'"), same.replace("'", "")]
        for spelling in dict.fromkeys([*[word] * (not before), *spellings]):
            if pieces := longest_match(before.apply(spelling), self._letters):
                return [symbol for piece in pieces for symbol in self._letters[piece].split()]
        return []

    def _scan(self, word: str) -> Iterator[str]:
        start = 0
        while start < len(word):
            sizes = range(min(self._longest, len(word) - start), 0, -1)
            size = next((n for n in sizes if word[start : start + n] in self._letters), 0)
            piece = word[start : start + (size or 1 + word.startswith("ch", start))]
            yield from self._letters[piece].split() if size else self._foreign(piece)
            start += len(piece)

    def _foreign(self, letter: str) -> Iterator[str]:
        """Go by how the letter is romanised. An accent or a soft sign adds no sound."""
        roman = "".join(filter(str.isalpha, anyascii(letter).lower()))
        if "\u0300" <= letter <= "\u036f":
            return
        for part in ("ks" if roman == "x" else roman) if len(roman) != 2 else _units(roman):
            if part in self._letters:
                yield from self._letters[part].split()
            elif self._pack.phones and (features := letter_features(part)):
                yield self._pack.phone_set.nearest_to_features(features, self._pack.phones)

    def _as_phones(self, symbols: list[str]) -> list[str]:
        if not self._spelling.rules_after:
            return symbols
        return [phone for sound in self._rewrite(symbols) for phone in self._phone_for(sound)]

    def _rewrite(self, symbols: list[str]) -> list[str]:
        """The rules work on the unspaced IPA, which is then cut into phones again."""
        if not symbols:
            return []
        segments = _SEGMENT.findall(self._spelling.rules_after.apply("".join(symbols)))
        sounds: list[str] = []
        start = 0
        while start < len(segments):
            sizes = range(min(_MAX_SEGMENTS_PER_PHONE, len(segments) - start), 0, -1)
            size = next((n for n in sizes if "".join(segments[start:][:n]) in self._names), 1)
            sound = "".join(segments[start : start + size])
            if size == 1 and sound[1:] == _NON_SYLLABIC:
                sound = _GLIDES.get(sound[0], sound)
            if sounds and sound in {"0", "1", "2"}:
                sounds[-1] += sound
            else:
                sounds.append(self._names.get(sound) or unicodedata.normalize("NFC", sound))
            start += size
        return sounds

    def _nearest_phone(self, sound: str) -> list[str]:
        name = sound if sound in self._pack.phones else sound.rstrip("012")
        if name in self._pack.phones or sound in self._spelling.marks:
            return [sound]
        if not self._pack.phones or not (features := features_of(name)):
            return []
        nearest = self._pack.phone_set.nearest_to_features(features, self._pack.phones, name)
        return [nearest + sound.removeprefix(name)]


def _units(roman: str) -> list[str]:
    """Two letters of a romanisation are one sound if the second is h, as in sh, and else two."""
    return [roman] if roman[1] == "h" else list(roman)
