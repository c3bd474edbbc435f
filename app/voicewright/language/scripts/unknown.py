"""Words and letters in a script of which nothing is assumed. Nothing here is romanised."""

import unicodedata
from collections.abc import Iterable

import regex

from voicewright.language.letter_to_sound.model import spelled_out

# Each of these characters is a word. Other scripts without spaces are read a phrase at a time.
_LOGOGRAM = r"[\p{Han}\p{Yi}]\p{M}*"
_LONGEST_RUN = 60
_WORD = regex.compile(rf"{_LOGOGRAM}|(?:(?!{_LOGOGRAM})\X){{1,{_LONGEST_RUN}}}")
_PLACES_IN_DIGIT = 5


def words_in(run: str) -> list[str]:
    """Return the words in a run of letters."""
    return [run] if run.isascii() and len(run) <= _LONGEST_RUN else _WORD.findall(run)


def key_of(word: str) -> str:
    """Return the spelling under which a discovered word is listed."""
    digits = (str(unicodedata.decimal(c)) if c.isdecimal() else c for c in word.strip("'."))
    return "".join(digits).lower()


def is_number(word: str) -> bool:
    return any(map(str.isdecimal, word))


def taken_apart(word: str) -> str:
    """Part accents from their letters and Korean syllables into theirs, so that each is learned
    once. A vowel sign in two parts stays whole."""
    is_mark = (unicodedata.category(c)[0] == "M" for c in word)
    return "".join(
        c if mark else unicodedata.normalize("NFD", c)
        for c, mark in zip(word, is_mark, strict=True)
    )


def places_in(word: str) -> tuple[str, ...]:
    """Return a word's letters, with more places where one may stand for over two phones."""
    if is_number(word):
        return tuple(f"{sign}{place}" for sign in word for place in range(_PLACES_IN_DIGIT))
    if regex.fullmatch(_LOGOGRAM, word):
        return word, f"{word}+"
    return tuple(spelled_out(taken_apart(word)))


def is_latin(word: str) -> bool:
    return bool(regex.match(r"'?\p{Latin}", word))


def is_mostly_latin(texts: Iterable[str]) -> bool:
    """Tell whether Latin letters are a language's own. Even much borrowed English is not."""
    text = " ".join(texts)
    return len(regex.findall(r"\p{Latin}", text)) > 0.6 * len(regex.findall(r"[\p{L}\p{Co}]", text))
