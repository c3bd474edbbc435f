"""A lexicon's written pronunciations: their variants, and how to tell them from other text."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import dropwhile

import regex
from anyascii import anyascii
from rapidfuzz.fuzz import ratio

NUMBER = re.compile(r"\d*[.,]?\d+([eE]-?\d+)?")
BRACKETED = re.compile(r"/[^/]+/|\[[^\[\]]+]")
_PROBABILITY = re.compile(r"\d*\.\d+([eE]-?\d+)?|\d[eE]-\d+")
# Kaldi's `#1`, or words. Between phones, # is a boundary.
_COMMENT = regex.compile(r" #(?:\d+$|.{0,200}?\p{L}{3}.*)")
# As in “(rare)” or “(N)”. A sound that may be left out, such as (ə), is no remark.
_REMARK = re.compile(r"(?:^| )\((?:[A-Z]|[A-Za-z][A-Za-z. ]{1,40}[a-z.])\)(?=[,;]|$)")
_IPA_ONLY = regex.compile(r"[\u0250-\u02af\u02b0-\u02b8ˈˌː˥-˩ŋθðβχ\u0361]")
# The name of a recording, as in a list of transcripts
_NAME = regex.compile(r"(?=.*\p{L})(?=.*\d\d)\S+|.*\.(?i:wav|mp3|flac|ogg)")
_LETTER = regex.compile(r"(?V1)[\p{L}--\p{Lm}]")
_SYLLABLE = regex.compile(r"(?i)[^\P{L}aeiouɛɔəɪʊæɑ\p{Lm}][\p{M}\p{Lm}]*[aeiouɛɔəɪʊæɑ]")
_KANA = regex.compile(r"[\p{Hiragana}\p{Katakana}\p{Bopomofo}ー]{1,2}")
_LONGEST = 200


def variants_of(text: str) -> tuple[float, list[tuple[str, ...]]]:
    """Return a line's probability, and the symbols of each pronunciation on it."""
    text = _REMARK.sub("", _COMMENT.sub("", text).strip().removeprefix("= "))
    if not BRACKETED.sub("", text).replace(" or ", "").strip(" ,;~"):
        return 1.0, [tuple(part.split()) for part in BRACKETED.findall(text)]
    # HTK puts an output symbol in brackets, and a probability, before the phones. Kaldi and MFA
    # put up to four probabilities there, and may write a whole one as 1.
    symbols, is_number = text.split(), NUMBER if regex.search(r"\p{L}", text) else _PROBABILITY
    symbols = symbols[bool(symbols[1:] and re.fullmatch(r"\[.*]", symbols[0])) :]
    numbers = len(symbols[:-1]) - len([*dropwhile(is_number.fullmatch, symbols[:-1])])
    if numbers and not (_PROBABILITY.fullmatch(symbols[0].replace(",", ".")) or symbols[0] == "1"):
        numbers = 0  # They are phones, as 2 and 9 are in SAMPA.
    probability = float(symbols[0].replace(",", ".")) if numbers else 1.0
    parts = _alternatives(" ".join(symbols[numbers:]))
    return probability, [tuple(part.split()) for part in parts if part.strip()]


def _alternatives(text: str) -> list[str]:
    # These may be phones or SAMPA's nasal mark, unless what stands on each side is much the same.
    first, *others = re.split(r" or |(?<=\w)[~/](?=\w)", text)
    is_alike = (len(o) > 2 and " " not in first + o and ratio(first, o) > 55 for o in others)
    if others and len(text) <= _LONGEST and all(is_alike):
        return [first, *others]
    return re.split(r"(?<=\S)[,;] | [~/] " if " " in text else r"(?<=.)[,;](?=.)", text)


def letter_count(symbol: str) -> int:
    """Count the letters of a phone's name, without its diacritics or an ending such as `_B`."""
    return len(_LETTER.findall(symbol.partition("_")[0]))


def is_syllable(symbol: str) -> bool:
    """Whether a vowel follows a consonant in it, as in no phone's name."""
    return bool(_SYLLABLE.search(unicodedata.normalize("NFD", symbol.partition("_")[0])))


def romanised(text: str) -> str:
    return re.sub("[^a-z]", "", anyascii(text).lower())


def resemblance(word: str, text: str) -> float:
    """Return from 0 to 1 how alike two texts are in Latin letters."""
    spelled = romanised(word[:_LONGEST])
    return ratio(spelled, romanised(text[:_LONGEST])) / 100 if spelled else 0.0


def likeness(word: str, text: str) -> float:
    """Return from 0 to about 1 how much `text` looks like a pronunciation of `word`."""
    symbols = next(iter(variants_of(text[:_LONGEST])[1]), ())
    whole, word = "".join(symbols), word[:_LONGEST]
    is_name = _NAME.fullmatch(word) or (" " in word and _NAME.fullmatch(text[:_LONGEST]))
    if not word or not symbols or is_name or re.fullmatch(r"[\d.,:]+", whole) or "\\" in whole[:1]:
        return float(len(symbols) > 1 and word.isalpha() and whole.isdecimal()) / 2
    similarity = resemblance(word, whole)
    is_kana = len(symbols) > 1 and all(map(_KANA.fullmatch, symbols))
    is_wide = any(unicodedata.east_asian_width(c) == "W" and c.isalpha() for c in whole)
    has_numbers = any(re.fullmatch(r"\d{3,}|\d+\.\d+", symbol) for symbol in symbols[:2])
    is_punctuated = re.search(r'=.*"|\w[.!?]"?$', text)
    if (is_wide and not is_kana) or (has_numbers and not word.isalpha()) or is_punctuated:
        return 0.6 * (similarity > 0.6 and '"' not in text)
    spaces = 0.2 * (" " in word) + 0.1 * bool(_IPA_ONLY.search(word) or BRACKETED.fullmatch(word))
    is_alike = similarity >= 0.55 and regex.search(r"\p{Latin}", whole)
    return max(_shape(word, symbols), 0.6 * bool(is_alike)) + 0.2 * similarity - spaces


def _shape(word: str, symbols: Sequence[str]) -> float:
    """Return from 0 to 0.9 how much the symbols look like phones, whatever the word's letters."""
    whole, sizes = "".join(symbols), [letter_count(symbol) for symbol in symbols]
    is_short = len(romanised(whole)) <= 3 * len(romanised(word)) + 4
    if BRACKETED.fullmatch(whole):
        return 0.9
    if len(symbols) == 1:
        if word.isdecimal() and whole.isascii():
            return 0.0  # A row's number
        is_ipa = _IPA_ONLY.search(whole) and is_short
        is_joined = "_" in whole and not _NAME.fullmatch(whole)
        return 0.7 if is_ipa or is_joined or max(len(word), sizes[0]) <= 2 else 0.0
    is_features = len(symbols) > 3 and 2 * sum(s in {"+", "-", "0"} for s in symbols) > len(symbols)
    # The words of Vietnamese or Yoruba are as short as some phones' names.
    is_prose = 2 * sum(map(is_syllable, symbols)) >= len(symbols) > sizes.count(1) * 2
    if is_features or (is_prose and regex.search(r"\p{Latin}", word)):
        return 0.0
    few_long = 7 * sum(size > 3 for size in sizes) < len(sizes) and is_short
    # A few short words, as in the gloss “an ox”, could be phones but for their spelling.
    is_gloss = min(sizes) > 1 and len(sizes) < 4 and re.fullmatch("[a-z]+", whole)
    return 0.8 if max(sizes) <= 2 or (few_long and not is_gloss) else 0.35 * few_long
