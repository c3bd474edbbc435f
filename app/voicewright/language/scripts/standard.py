"""Spelling normalisation: one Unicode spelling for each word, however it was typed."""

import unicodedata

import regex

from voicewright.language.pack_sections import Spelling

# Before Unicode 5.1 these letters were typed with a joiner, so they are converted first.
_JOINED = {
    "ണ്\u200d": "ൺ", "ന്\u200d": "ൻ", "ര്\u200d": "ർ", "റ്\u200d": "ർ", "ല്\u200d": "ൽ",
    "ള്\u200d": "ൾ", "ക്\u200d": "ൿ", "ত্\u200d": "ৎ",
}  # fmt: skip
APOSTROPHES = str.maketrans(dict.fromkeys("’‘`´ʼʻꞌ", "'"))
_INVISIBLE = regex.compile(r"[\p{Cf}\p{Variation_Selector}\u0640]")
_PRESENTATION_FORMS = regex.compile(r"[\ufb50-\ufdff\ufe70-\ufefc]+")
_VOWEL_MARKS = regex.compile(r"[\u064b-\u0652\u0656-\u0658\u0670]")


def standard_spelling(text: str, spelling: Spelling) -> str:
    if text.isascii() and not spelling.variants:
        return text
    for old, new in _JOINED.items():
        text = text.replace(old, new)
    # The form of a lone vowel mark decomposes with a space, which must not split the word.
    text = _PRESENTATION_FORMS.sub(
        lambda forms: regex.sub(r" (?=\p{M})", "", unicodedata.normalize("NFKC", forms[0])), text
    )
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    for old, new in spelling.variants.items():
        text = text.replace(old, new)
    if spelling.script == "urdu":
        # Arabic's one heh stands for both of Urdu's. After these letters it mostly aspirates.
        text = regex.sub(r"(?<=[پٹڈڑچ])ه|(?<=[بتجدکگ])ه(?=\p{L})", "ھ", text).replace("ه", "ہ")
        text = regex.sub(r"(?<![بپتٹجچدڈرڑکگلمنوی]\p{M}*)ھ", "ہ", text)
    return unicodedata.normalize("NFC", text)


def without_vowel_marks(word: str) -> str:
    """Return an Arabic-script word as it is usually written."""
    return _VOWEL_MARKS.sub("", word)
