"""One notation for a parser's IPA and Wiktionary's, fixed on the `-train` lexicons.

Each step only respells a sound or joins variants that never tell two words apart.
"""

import re
import unicodedata

from support.reading import phones

_EVERYWHERE = [
    ("[\u0361\u032f\u0301 ]", ""),
    ("ʱ", "ʰ"),
    ("ɦ", "h"),
    ("ɡ", "g"),
    ("[vw]", "ʋ"),
    ("ɕ", "ʃ"),
    ("ʑ", "ʒ"),
    ("[ɑɐ]|a\u0308", "a"),
    (r"(tʃ|dʒ|[^aeiouəɛɔæɪʊɨ\u0303ʰ\u032a]\u032a?)(ʰ?)ː", r"\1\1\2"),
    ("tʃtʃ", "ttʃ"),
    ("dʒdʒ", "ddʒ"),
]
_DENTALS = ("\u032a", "")
_LAX = [("ɪ", "i"), ("ʊ", "u")]
_ONE_RHOTIC = ("[ɾɹ]", "r")
_NASAL_BY_PLACE = ("ɲ(?=tʃ|dʒ)", "n")
_OWN = {
    "hi": [_DENTALS, _ONE_RHOTIC, _NASAL_BY_PLACE, ("ᵊ", "ə")],
    "mr": [_DENTALS, _ONE_RHOTIC, _NASAL_BY_PLACE, ("\u0306", ""), ("(?<=[nmlʋrz])ʰ", "h")],
    "gu": [_DENTALS, _ONE_RHOTIC, _NASAL_BY_PLACE, *_LAX, ("ː", ""), ("ʂ", "ʃ")],
    "bn": [_DENTALS, _ONE_RHOTIC, ("c", "tʃ"), ("ɟ", "dʒ"), ("[fɸ]", "pʰ"), ("ɛ", "æ")],
    "as": [_ONE_RHOTIC, ("ɪ", "i")],
    "ta": [*_LAX, ("ɛ", "e"), ("ɔ", "o"), ("(?<=[td])\u032a", "")],
    "te": [_DENTALS, ("m\u0303", "m"), ("ɻ\u030d", "r\u0329")],
    "ml": [("[əɨ]\u0306?", "ɨ")],
}


def folded(ipa, code):
    ipa = unicodedata.normalize("NFD", ipa)
    for pattern, replacement in _EVERYWHERE + _OWN[code]:
        ipa = re.sub(pattern, replacement, ipa)
    return ipa


def listed(path):
    """Return each word of a lexicon with its pronunciations."""
    words = {}
    for line in unicodedata.normalize("NFC", path.read_text(encoding="utf-8")).splitlines():
        word, ipa = line.split("\t")
        words.setdefault(word, []).append(ipa)
    return words


def word_error(code, path, changes=""):
    """Return the percentage of words whose parse is none of their listed pronunciations."""
    wrong = [
        folded(phones(code, word, changes, ipa=True), code) not in {folded(w, code) for w in ways}
        for word, ways in listed(path).items()
    ]
    return 100 * sum(wrong) / len(wrong)
