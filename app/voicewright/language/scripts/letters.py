"""Grapheme-based reading, for a script with no rules: each letter is a phone."""

import unicodedata
from collections.abc import Collection
from functools import cache

import regex
from anyascii import anyascii

from voicewright.language.ipa import features_of, with_classes
from voicewright.language.phoneset import Phone

_ROMAN = {"ch": "tʃ", "sh": "ʃ", "zh": "ʒ", "kh": "x", "gh": "ɣ", "ng": "ŋ", "c": "k", "y": "j"}
# An apostrophe in a word most often writes a glottal stop, or marks an ejective.
GLOTTAL_STOP = "ʔ"
_WRITTEN_FIRST = regex.compile(r"(\p{Logical_Order_Exception})(\p{InSC=Consonant})")
_ETHIOPIC_SYLLABLE = regex.compile(r"[\u1200-\u1357]")
# The sixth sign of each row is its consonant alone, and so stands for it.
_ETHIOPIC_VOWELS, _BARE_CONSONANT = ("ə", "u", "i", "a", "e", "", "o", "wa"), 5


def in_spoken_order(word: str, kept: Collection[str]) -> str:
    """Write each Ethiopic sign as a consonant and a vowel, and put a vowel that is written first,
    as in Thai, after its consonant. The letters in `kept` stay as they are."""

    def split(sign: regex.Match[str]) -> str:
        row, order = divmod(ord(sign[0]), 8)
        consonant = chr(8 * row + _BARE_CONSONANT)
        return sign[0] if sign[0] in kept else consonant + _ETHIOPIC_VOWELS[order]

    word = _WRITTEN_FIRST.sub(lambda pair: pair[0] if pair[0] in kept else pair[2] + pair[1], word)
    return _ETHIOPIC_SYLLABLE.sub(split, word)


def letters_of(word: str) -> list[str]:
    """Return the letters in lower case. A mark that has no sound of its own joins its letter."""
    letters: list[str] = []
    # Decomposing cuts a Korean syllable into its letters; accents are put back below.
    for character in unicodedata.normalize("NFD", word.replace("İ", "i").lower()):
        kind = unicodedata.category(character)[0]
        is_accent = "\u0300" <= character <= "\u036f" or not anyascii(character)
        if kind == "M" and is_accent and letters and letters[-1]:
            letters[-1] += character
        elif kind in "LM":
            letters.append(character)
        else:
            letters.append("")
    return [unicodedata.normalize("NFC", letter) for letter in letters if letter]


@cache
def letter_features(letter: str) -> frozenset[str]:
    """Return a rough guess at a letter's sound, from how it is usually romanised."""
    roman = "".join(filter(str.isalpha, anyascii(letter).lower()))
    if unicodedata.name(letter[0], "").startswith("LATIN") and letter not in _ROMAN:
        features = features_of(letter) or features_of(roman[:1])
    else:
        features = features_of(_ROMAN.get(roman[:2]) or _ROMAN.get(roman[:1]) or roman[:1])
    # In a syllabary a letter that starts with a consonant holds a vowel too.
    is_syllable = "consonant" in features and any(vowel in roman for vowel in "aeiou")
    return with_classes({*features, *["syllabic"] * is_syllable})


class LetterPhones(dict[str, Phone]):
    """The phones of the letters seen so far. Looking up any other letter makes a phone for it."""

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or (isinstance(name, str) and letters_of(name) == [name])

    def __missing__(self, name: str) -> Phone:
        if name not in self:
            raise KeyError(name)
        return Phone(name, "", letter_features(name))
