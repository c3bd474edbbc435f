"""One parser for all Brahmic scripts. It gives the common label set for Indian languages.

Their Unicode blocks have the same layout, so a letter's offset in its block identifies it.
"""

import unicodedata
from collections.abc import Mapping

_FIRST, _END, _BLOCK = 0x900, 0xD80, 0x80
_NUKTA, _VIRAMA, _AVAGRAHA, _ADDAK = 0x3C, 0x4D, 0x3D, "ੱ"
_INHERENT = "a"


def _row(start: int, labels: str) -> dict[int, str]:
    return {start + n: label for n, label in enumerate(labels.split()) if label != "."}


_SIGNS = _row(0x01, "mq q hq")
_VOWELS = _row(0x05, "a aa i ii u uu rq l+rq ae e ee ei ax o oo ou") | _row(0x60, "rq l+rq")
_CONSONANTS = _row(
    0x15,
    "k kh g gh ng c ch j jh nj tx txh dx dxh nx t th d dh n nd p ph b bh m y r rx l lx zh w "
    "sh sx s h",
)
_VOWEL_SIGNS = _row(0x3E, "aa i ii u uu rq rq ae e ee ei ax o oo ou") | {0x57: "ou"}
_VOWEL_SIGNS |= _row(0x62, "l+rq l+rq")
_WITH_NUKTA = {
    "k": "kq", "kh": "khq", "g": "gq", "j": "z", "dx": "dxq", "dxh": "dxhq", "ph": "f",
    "n": "nd", "r": "rx", "lx": "zh", "s": "sh", "l": "lx",
}  # fmt: skip
# Letters that only one script has: consonants, and then those without an inherent vowel.
_OWN_CONSONANTS = {
    "ৰ": "r",
    "ৱ": "w",
    "ୟ": "y",
    "ୱ": "w",
    "ੜ": "dxq",
    "ౘ": "cx",
    "ౙ": "jx",
    "ೞ": "zh",
}
_OWN_SIGNS = {
    "ൺ": "nx", "ൻ": "nd", "ർ": "rx", "ൽ": "l", "ൾ": "lx", "ൿ": "k", "ൎ": "rx", "ৎ": "t",
    "ॐ": "oo m", "ૐ": "oo m", "ௐ": "oo m", "ॲ": "ae", "ੰ": "q", "'": "",
}  # fmt: skip


def read_brahmic(word: str, letters: Mapping[str, str], final_virama: str = "") -> list[str]:
    """Return the labels of a word, or none if it has a letter of another script.

    `letters` overrides the labels of single letters, and of letters with a nukta.
    """
    labels: list[str] = []
    carries_vowel = False
    for index, letter in enumerate(word):
        offset = ord(letter) % _BLOCK if _FIRST <= ord(letter) < _END else -1
        if carries_vowel and (offset in _VOWEL_SIGNS or offset == _VIRAMA):
            labels.pop()
        if offset == _NUKTA:
            continue
        carries_vowel = offset in _CONSONANTS or letter in _OWN_CONSONANTS
        if carries_vowel:
            label = _OWN_CONSONANTS.get(letter) or _CONSONANTS[offset]
            if unicodedata.name(word[index + 1 : index + 2] or " ", "").endswith("NUKTA"):
                label = letters.get(word[index : index + 2], _WITH_NUKTA.get(label, label))
            else:
                label = letters.get(letter, label)
            labels += [*label.split() * (1 + (word[index - 1 : index] == _ADDAK)), _INHERENT]
        elif letter in letters or letter in _OWN_SIGNS:
            labels += letters.get(letter, _OWN_SIGNS.get(letter, "")).split()
        elif offset == _VIRAMA:
            labels += final_virama.split() if labels and index == len(word) - 1 else []
        elif label := _VOWEL_SIGNS.get(offset) or _VOWELS.get(offset) or _SIGNS.get(offset, ""):
            labels += label.split("+")
        elif offset != _AVAGRAHA and letter != _ADDAK:
            return []
    return labels
