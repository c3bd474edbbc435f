"""Words and letters of an unknown script, for pronunciation discovery. Nothing is romanised."""

import unicodedata
from collections.abc import Iterable

import regex

from voicewright.language.letter_to_sound.model import mark_hidden_vowels

# Each of these characters is a word. Other scripts without spaces are read a phrase at a time.
_LOGOGRAM = r"[\p{Han}\p{Yi}]\p{M}*"
_LONGEST_RUN = 60
_WORD = regex.compile(rf"{_LOGOGRAM}|(?:(?!{_LOGOGRAM})\X){{1,{_LONGEST_RUN}}}")
_UNITS_PER_DIGIT = 5


def split_words(run: str) -> list[str]:
    return [run] if run.isascii() and len(run) <= _LONGEST_RUN else _WORD.findall(run)


def lexicon_key(word: str) -> str:
    digits = (str(unicodedata.decimal(c)) if c.isdecimal() else c for c in word.strip("'."))
    return "".join(digits).lower()


def is_number(word: str) -> bool:
    return any(map(str.isdecimal, word))


def decompose(word: str) -> str:
    """Separate accents from letters and split Korean syllables, so that each part is modelled
    once. A two-part vowel sign stays whole."""
    return "".join(
        c if unicodedata.category(c)[0] == "M" else unicodedata.normalize("NFD", c) for c in word
    )


def spelling_units(word: str) -> tuple[str, ...]:
    """Return a word's letters, with extra units where one may stand for more than two phones."""
    if is_number(word):
        return tuple(f"{sign}{unit}" for sign in word for unit in range(_UNITS_PER_DIGIT))
    if regex.fullmatch(_LOGOGRAM, word):
        return word, f"{word}+"
    return tuple(mark_hidden_vowels(decompose(word)))


def is_latin(word: str) -> bool:
    return bool(regex.match(r"'?\p{Latin}", word))


def is_mostly_latin(texts: Iterable[str]) -> bool:
    """Return whether Latin is the language's script. The threshold allows for many loanwords."""
    text = " ".join(texts)
    return len(regex.findall(r"\p{Latin}", text)) > 0.6 * len(regex.findall(r"[\p{L}\p{Co}]", text))
