"""Reading a word by the rules of the writing system that its pack names."""

from collections.abc import Sequence

import regex

from voicewright.language.marked_spelling import read_marked, without_marks
from voicewright.language.pack import Pack
from voicewright.language.scripts.arabic import is_irregular, read_arabic
from voicewright.language.scripts.arabic_letters import parse_word
from voicewright.language.scripts.arabic_vowels import lacks_vowels, with_vowels
from voicewright.language.scripts.brahmic import read_brahmic
from voicewright.language.scripts.letters import letter_features, letters_of
from voicewright.language.scripts.standard import without_vowel_marks
from voicewright.language.scripts.table import TableReader, read_by_table
from voicewright.language.scripts.urdu import read_urdu


class ScriptReader:
    def __init__(self, pack: Pack, *, only_listed_phones: bool) -> None:
        self._pack, self._spelling = pack, pack.spelling
        self._only_listed = only_listed_phones
        self._table = TableReader(pack)
        self.joins_words = pack.spelling.script == "arabic"

    def read(self, word: str, before: str) -> tuple[list[str], bool]:
        """Return a word's pronunciations, if any, and whether they had to be guessed."""
        variants, is_guess = self._apply_script(without_marks(word, self._pack), before)
        if self._pack.prosodic_marks and variants:
            variants = [read_marked(word, self._pack, self._first_reading)]
        return [" ".join(self._pack.sound_rules.apply(v)) for v in variants if v], is_guess

    def _first_reading(self, letters: str) -> list[str]:
        return next(iter(self._apply_script(letters, "")[0]), []) if letters else []

    def _apply_script(self, word: str, before: str) -> tuple[list[list[str]], bool]:
        spelling = self._spelling
        if spelling.script == "arabic":
            return self._read_arabic(word, before)
        if spelling.script == "letters":
            return self._read_letters(word)
        word = spelling.irregular.get(word, word) if spelling.language_rules else word
        if spelling.script == "urdu":
            reading = read_urdu(word, spelling.letters)
            return [reading.phones], reading.is_guess
        if spelling.script == "table":
            return [self._table.read(word)], False
        if not spelling.language_rules:
            return [read_brahmic(word, {})], False
        return [read_brahmic(word, spelling.letters, spelling.final_virama)], False

    def _read_arabic(self, word: str, before: str) -> tuple[list[list[str]], bool]:
        spelling = self._spelling
        if regex.search(r"[\p{Latin}']", word):
            return [], False
        letters = parse_word(word)
        is_guess = lacks_vowels(letters) and not is_irregular(letters, spelling.irregular)
        if is_guess:
            letters = with_vowels(letters, spelling.common_words, spelling.patterns)
        return read_arabic(letters, before, spelling.irregular), is_guess

    def _read_letters(self, word: str) -> tuple[list[list[str]], bool]:
        letters, listed = letters_of(word), self._pack.phones
        if table := self._spelling.letters:
            letters = read_by_table("".join(letters), {x: x for x in letters} | table)
        if not self._only_listed or all(letter in listed for letter in letters):
            return [letters], False
        # A new letter with no known sound, such as a soft sign, must not silence its whole word.
        letters = [x for x in letters if x in listed or (listed and letter_features(x))]
        like = self._pack.phone_set.nearest_to_features
        return [[x if x in listed else like(letter_features(x), listed) for x in letters]], True

    def filter_by_marks(self, word: str, variants: Sequence[str]) -> list[str]:
        """Keep the pronunciations of the unmarked spelling that fit the vowel marks of `word`."""
        if word == without_vowel_marks(word) or not variants:
            return list(variants)
        if self._spelling.script == "urdu":
            reading = read_urdu(word, self._spelling.letters)
            return [v for v in variants if reading.allows(regex.sub(r"\d", "", v).split())]
        is_complete = self._spelling.script == "arabic" and not lacks_vowels(parse_word(word))
        return [] if is_complete else list(variants)
