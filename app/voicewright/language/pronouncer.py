"""A word's pronunciations: the user's entry, the lexicon, rules, and last a learned guess."""

import hashlib
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from enum import StrEnum
from functools import cache, cached_property, lru_cache
from itertools import islice
from pathlib import Path

import regex

from voicewright.errors import FileError
from voicewright.formats.files import read_bytes, write_whole
from voicewright.language.letter_to_sound.model import ClassifierTrainer, Guess, LetterToSound
from voicewright.language.lexicon import Lexicon, shipped_lexicon
from voicewright.language.pack import Pack, load_pack
from voicewright.language.phoneset import Pronunciation, UnknownPhoneError
from voicewright.language.script_reader import ScriptReader
from voicewright.language.scripts.standard import standard_spelling, without_vowel_marks
from voicewright.language.transcription import IpaReader

_LONGEST_ACRONYM = 4
# No language has longer words, and a guess costs time for each letter.
_LONGEST_WORD = 200
# With fewer of the user's words than this, a script's rules guess better than a learned model.
_ENOUGH_TO_LEARN = 500
# English words in other text come out rough anyway, so their model learns from a quick sample.
_LOAN_SAMPLE_STEP = 6


class Source(StrEnum):
    USER = "user"
    LEXICON = "lexicon"
    DISCOVERED = "discovered"
    RULE = "rule"
    GUESS = "guess"


Ways = tuple[tuple[Pronunciation, ...], Source]


def lookup_forms(word: str) -> tuple[str, ...]:
    """Return the spellings under which a lexicon may list `word`, the closest first."""
    bare = word.strip("'.")
    return tuple(dict.fromkeys((word, word.rstrip("'"), bare, _plain(bare))))


def in_standard_spelling(lexicon: Lexicon, pack: Pack) -> Lexicon:
    return Lexicon((_standard(word, pack), said) for word, said in lexicon)


@lru_cache(maxsize=200_000)
def _standard(word: str, pack: Pack) -> str:
    return standard_spelling(word, pack.spelling)


def _plain(word: str) -> str:
    unaccented = regex.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word))
    return without_vowel_marks(unicodedata.normalize("NFC", unaccented))


class Pronouncer:
    """Letter-to-sound is learned from both lexicons when first needed, and kept in `models`.

    A voice has `only_listed_phones`: a letter that it never met is said as the nearest that it did.
    """

    def __init__(
        self,
        pack: Pack,
        own: Lexicon,
        shipped: Lexicon,
        *,
        models: Path,
        only_listed_phones: bool = False,
        train_classifier: ClassifierTrainer | None = None,
    ) -> None:
        self.pack, self.own, self.shipped = pack, in_standard_spelling(own, pack), shipped
        self._models, self._train_classifier = models, train_classifier
        self._script = ScriptReader(pack, only_listed_phones=only_listed_phones)
        self._sound = cache(pack.phone_set.sound)
        self._pronounced = cache(self._pronounce)

    def parse(self, symbols: str) -> Pronunciation:
        return tuple(map(self._sound, symbols.split()))

    def pronounce(self, word: str, before: str = "") -> Ways:
        """Return the ways to say `word`, the usual one first; none if it cannot be read.

        `before` is the last phone of the word before, and is empty after a pause.
        """
        try:
            return self._pronounced(word, before if self._script.joins_words else "")
        except UnknownPhoneError as error:
            raise UnknownPhoneError(f"“{word}” cannot be said: {error}") from error

    def _ways(self, ways: Iterable[str], source: Source) -> Ways:
        return tuple(dict.fromkeys(filter(None, map(self.parse, ways)))), source

    def _listed(self, word: str) -> Ways | None:
        for spelling in lookup_forms(word):
            for lexicon, source in ((self.own, Source.USER), (self.shipped, Source.LEXICON)):
                found = lexicon.find(spelling)
                if spelling != word:
                    found = self._script.agreeing(word, found)
                if found:
                    return self._ways(found, source)
        return None

    def _pronounce(self, word: str, before: str) -> Ways:
        bare = word.strip("'.")
        plain = _plain(bare)
        if word.endswith(".") and not self.own.find(word) and (spelled := self._spelled(bare)):
            return (spelled,), Source.RULE
        if listed := self._listed(word):
            return listed
        if len(word) > _LONGEST_WORD and not self.pack.spelling.script:
            return (), Source.GUESS
        if self.pack.spelling.latin != "own" and regex.match(r"\p{Latin}", bare):
            return self._loan(word)
        if inflected := self._inflected(bare):
            return inflected
        if self.pack.spelling.script and (read := self._read(bare, before))[0]:
            return read
        if bare.isupper() and len(bare) <= _LONGEST_ACRONYM and (spelled := self._spelled(plain)):
            return (spelled,), Source.GUESS
        guessed = self._guessed(bare) or self._guessed(plain.casefold())
        if not any(self.pack.phones and self._is_nucleus(sound.phone) for sound in guessed):
            guessed = self._spelled(plain) or guessed
        return (guessed,) if guessed else (), Source.GUESS

    def _read(self, word: str, before: str) -> Ways:
        """Read by the script's rules. Where they are in doubt, a learned model may know better."""
        ways, is_guess = self._script.read(word, before)
        if self._trusts_model(is_guess=is_guess):
            learned = (" ".join(way) for way in self._guesses(without_vowel_marks(word)))
            agreeing = self._script.agreeing(word, list(learned))
            if best := [way for way in agreeing if any(map(self._is_nucleus, way.split()))][:1]:
                return self._ways(best, Source.GUESS)
        return self._ways(ways, Source.GUESS if is_guess else Source.RULE)

    def _trusts_model(self, *, is_guess: bool) -> bool:
        if self.pack.spelling.prefer_learned:
            return bool(self.own or self.shipped)
        return is_guess and len(self.own) >= _ENOUGH_TO_LEARN

    def _loan(self, word: str) -> Ways:
        """Say an English word with the language's nearest phones."""
        ways, source = _english().pronounce(word)
        names = (" ".join(self._loan_phones[sound.phone] for sound in way) for way in ways)
        adapted = (" ".join(self.pack.allophones.apply(way.split())) for way in names)
        return self._ways(adapted, source)

    @cached_property
    def _loan_phones(self) -> dict[str, str]:
        reader = IpaReader(self.pack)
        return {
            name: self.pack.english.get(name) or " ".join(reader.read(entry.ipa) or ())
            for name, entry in _english().pack.phones.items()
        }

    def _is_nucleus(self, phone: str) -> bool:
        found = self.pack.phone_set.phones.get(phone)
        return found is not None and found.is_nucleus

    def _spelled(self, word: str) -> Pronunciation:
        names = [self.pack.letter_names.get(letter, "") for letter in word.lower()]
        return self.parse(" ".join(names)) if all(names) else ()

    def _inflected(self, word: str) -> Ways | None:
        """Return a stem's pronunciations with a suffix whose form follows the stem's last phone."""
        for suffix, forms in self.pack.suffixes.items():
            stem = word[: -len(suffix)]
            # Without an apostrophe, only a listed stem shows that the ending is a suffix.
            listed = len(stem) >= self.pack.shortest_stem and self._listed(stem)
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
        ways = [self.parse(" ".join(symbols)) for symbols in self._guesses(word)]
        # An n-gram cannot count, so it may give a word no main stress, or two.
        marked = [way for way in ways[:8] if sum(sound.stress == 1 for sound in way) == 1]
        return next(iter(marked or ways), ())

    def _guesses(self, word: str) -> list[Sequence[str]]:
        return [guess.symbols for guess in self.guesses(word)]

    def confidence(self, word: str, symbols: str) -> float | None:
        """Return how sure the learned model is of a guess, or None if rules made the guess."""
        if self.pack.spelling.script and not self._trusts_model(is_guess=True):
            return None
        shares = (
            g.confidence
            for g in self.guesses(word)
            if self.parse(" ".join(g.symbols)) == self.parse(symbols)
        )
        return next(shares, None)

    def guesses(self, word: str) -> list[Guess]:
        """Return what the learned model makes of a word, best first, with its confidence."""
        model = self.letter_to_sound
        cases = (self._letters(word), self._letters(word.lower()), self._letters(word.upper()))
        spelling = next(filter(model.knows, cases), None)
        return model.guesses(spelling) if spelling and len(word) <= _LONGEST_WORD else []

    def _letters(self, word: str) -> str:
        word = without_vowel_marks(word) if self.pack.spelling.script else word
        return word.lower() if self.shipped else word

    @cached_property
    def _taught(self) -> Lexicon:
        """A few corrections cannot sway a large lexicon, so they are not worth the retraining."""
        return self.own if 1000 * len(self.own) >= len(self.shipped) else Lexicon()

    def _examples(self) -> Iterator[tuple[str, str]]:
        yield from (pair for pair in self.shipped if pair[0].isalpha() or "'" in pair[0])
        yield from ((self._letters(word), symbols) for word, symbols in self._taught)

    @cached_property
    def model_file(self) -> Path:
        taught = self._taught.to_text() + self.shipped.to_text()
        digest = hashlib.sha256(taught.encode()).hexdigest()
        return self._models / f"letter-to-sound-{digest[:16]}.npz"

    @cached_property
    def letter_to_sound(self) -> LetterToSound:
        with suppress(FileError):
            if kept := LetterToSound.from_bytes(read_bytes(self.model_file)):
                return kept
        entries = [(word, said.split()) for word, said in self._examples()]
        model = LetterToSound.train(entries, self._train_classifier)
        if self.pack.discovers and not self._train_classifier:
            return model  # It lacks its classifier, so it must not be cached as the full model.
        # The file only saves time, so a read-only project can do without it.
        with suppress(FileError):
            write_whole(self.model_file, model.to_bytes())
        return model


class _LoanPronouncer(Pronouncer):
    @cached_property
    def letter_to_sound(self) -> LetterToSound:
        sample = islice(self._examples(), 0, None, _LOAN_SAMPLE_STEP)
        return LetterToSound.train([(word, said.split()) for word, said in sample])


@cache
def _english() -> Pronouncer:
    return _LoanPronouncer(load_pack("en"), Lexicon(), shipped_lexicon("cmudict"), models=Path())
