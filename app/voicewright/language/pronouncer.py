"""A word's pronunciations: the user's entry, the lexicon, rules, and last a learned guess."""

import hashlib
import unicodedata
from contextlib import suppress
from enum import StrEnum
from functools import cache, cached_property
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.files import read_bytes, write_whole
from voicewright.language.letter_to_sound.model import LetterToSound
from voicewright.language.lexicon import Lexicon
from voicewright.language.pack import Pack
from voicewright.language.phoneset import Pronunciation

_LONGEST_ACRONYM = 4


class Source(StrEnum):
    USER = "user"
    LEXICON = "lexicon"
    RULE = "rule"
    GUESS = "guess"


class Pronouncer:
    """Letter-to-sound is learned from both lexicons when first needed, and kept in `models`."""

    def __init__(self, pack: Pack, own: Lexicon, shipped: Lexicon, *, models: Path) -> None:
        self.pack, self.own, self.shipped = pack, own, shipped
        self._models = models
        self._sound = cache(pack.phone_set.sound)
        self.pronounce = cache(self._pronounce)

    def parse(self, symbols: str) -> Pronunciation:
        return tuple(map(self._sound, symbols.split()))

    def _pronounce(self, word: str) -> tuple[tuple[Pronunciation, ...], Source]:
        """Return the ways to say `word`, the usual one first; none if it cannot be read."""
        bare = word.strip("'.")
        plain = "".join(
            c for c in unicodedata.normalize("NFD", bare) if not "\u0300" <= c <= "\u036f"
        )
        if word.endswith(".") and not self.own.find(word) and (spelled := self._spelled(bare)):
            return (spelled,), Source.RULE
        for spelling in (word, word.rstrip("'"), bare, plain):
            for lexicon, source in ((self.own, Source.USER), (self.shipped, Source.LEXICON)):
                if found := lexicon.find(spelling):
                    return tuple(dict.fromkeys(map(self.parse, found))), source
        if inflected := self._inflected(bare):
            return inflected
        if bare.isupper() and len(bare) <= _LONGEST_ACRONYM and (spelled := self._spelled(plain)):
            return (spelled,), Source.GUESS
        guessed = self._guessed(bare) or self._guessed(plain.casefold())
        if not any(self.pack.phones and self._is_nucleus(sound.phone) for sound in guessed):
            guessed = self._spelled(plain) or guessed
        return (guessed,) if guessed else (), Source.GUESS

    def _is_nucleus(self, phone: str) -> bool:
        found = self.pack.phone_set.phones.get(phone)
        return found is not None and found.is_nucleus

    def _spelled(self, word: str) -> Pronunciation:
        names = [self.pack.letter_names.get(letter, "") for letter in word.lower()]
        return self.parse(" ".join(names)) if all(names) else ()

    def _inflected(self, word: str) -> tuple[tuple[Pronunciation, ...], Source] | None:
        """Return a stem's pronunciations with a suffix whose form follows the stem's last phone."""
        for suffix, forms in self.pack.suffixes.items():
            stem = word[: -len(suffix)]
            # Without an apostrophe, only a listed stem shows that the ending is a suffix.
            listed = len(stem) > 3 and (self.own.find(stem) or self.shipped.find(stem))
            if not word.lower().endswith(suffix) or not stem or not (listed or "'" in suffix):
                continue
            stems, source = self.pronounce(stem)
            ways = []
            for way in stems:
                last = self.pack.phone_set.phones.get(way[-1].phone)
                features = {"otherwise", *(last.features if last else ())}
                ways.append(way + self.parse(next((forms[f] for f in forms if f in features), "")))
            return tuple(ways), source if source is Source.GUESS else Source.RULE
        return None

    def _guessed(self, word: str) -> Pronunciation:
        model = self.letter_to_sound
        spelling = next(
            filter(
                model.knows,
                (self._letters(word), self._letters(word.lower()), self._letters(word.upper())),
            ),
            None,
        )
        ways = (
            [self.parse(" ".join(guess.symbols)) for guess in model.guesses(spelling)]
            if spelling
            else []
        )
        # An n-gram cannot count, so it may give a word no main stress, or two.
        marked = [way for way in ways[:8] if sum(sound.stress == 1 for sound in way) == 1]
        return next(iter(marked or ways), ())

    def _letters(self, word: str) -> str:
        return word.lower() if self.shipped else word

    @cached_property
    def model_file(self) -> Path:
        digest = hashlib.sha256((self.own.to_text() + self.shipped.to_text()).encode()).hexdigest()
        return self._models / f"letter-to-sound-{digest[:16]}.npz"

    @cached_property
    def letter_to_sound(self) -> LetterToSound:
        with suppress(FileError):
            if kept := LetterToSound.from_bytes(read_bytes(self.model_file)):
                return kept
        entries = [pair for pair in self.shipped if pair[0].isalpha() or "'" in pair[0]]
        entries += [(self._letters(word), symbols) for word, symbols in self.own]
        model = LetterToSound.train([(word, symbols.split()) for word, symbols in entries])
        # The file only saves time, so a read-only project can do without it.
        with suppress(FileError):
            write_whole(self.model_file, model.to_bytes())
        return model
