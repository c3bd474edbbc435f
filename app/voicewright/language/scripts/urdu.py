"""Urdu script as CISAMPA. The marks that are written are obeyed, and other vowels are guessed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import regex

_ZABAR, _PESH, _ZER, _SHADD, _JAZM = "\u064e\u064f\u0650\u0651\u0652"
_TANWIN, _UPRIGHT_ALIF, _GHUNNA = "\u064b\u0670\u0658"
_SHORT = {_ZABAR: "A", _ZER: "I", _PESH: "U"}
# What a letter makes of the short vowel before it; the empty key is for none.
_LONG = {
    "ا": {"": "A_A", "A": "A_A"},
    "و": {"": "O_O", "A": "O", "U": "U_U"},
    "ی": {"": "I_I", "A": "A_E", "I": "I_I"},
    "ے": {"": "A_Y", "A": "A_E", "I": "A_Y"},
}
_VOWELS = {"A", "I", "U", "A_A", "O_O", "O", "U_U", "I_I", "A_E", "A_Y"}
_ASPIRABLE = {*"P B T_D D_D T D K G T_S D_Z M N L R R_R J".split()}
_UNKNOWN = "?"


@dataclass
class Reading:
    """`written` holds the pairs of neighbouring phones that the marks vouch for."""

    phones: list[str] = field(default_factory=list)
    written: set[tuple[str, str]] = field(default_factory=set)
    is_guess: bool = False

    def allows(self, phones: Sequence[str]) -> bool:
        oral = [p.removesuffix("_N") for p in phones]
        return self.written <= set(pairwise(["", *oral]))


def read_urdu(word: str, consonants: Mapping[str, str]) -> Reading:
    """Return a word's phones, or none if it has a letter that is not Urdu."""
    letters = _letters(word)
    said: list[str] = []
    vouched: list[int] = []
    for index, (letter, marks) in enumerate(letters):
        following = letters[index + 1][0] if index + 1 < len(letters) else ""
        if not _add_vowel(letter, marks, following, said):
            name = consonants.get(letter[0])
            if name is None:
                return Reading()
            _add_consonant(name, len(letter) > 1, marks, following, said)
            vouched += [len(said) - 2] * (_SHADD in marks)
        vowel = next((_SHORT[mark] for mark in marks if mark in _SHORT), "")
        if said[-1:] == [_UNKNOWN] and (vowel or _UPRIGHT_ALIF in marks):
            said[-1] = "A_A" if _UPRIGHT_ALIF in marks else vowel
            vouched.append(len(said) - 1)
        elif said[-1:] == [_UNKNOWN] and (_JAZM in marks or not following):
            said.pop()
    pairs = {(["", *said][n], said[n].removesuffix("_N")) for n in vouched if n < len(said)}
    written = {(a.replace(_UNKNOWN, ""), b) for a, b in pairs if a != _UNKNOWN}
    # Writers who mark a word's vowels seldom mark their absence.
    is_marked = any(mark in word for mark in _SHORT)
    phones, guessed = _filled(said, is_marked)
    return Reading(phones, written, guessed or not is_marked)


def _letters(word: str) -> list[tuple[str, str]]:
    """Return each letter with its marks. A do-chashmi heh belongs to the letter before it."""
    word = regex.sub(r"(?<=خ)و(?=ا)", "", word.replace("'", ""))
    word = regex.sub(f"ی{_UPRIGHT_ALIF}|{_UPRIGHT_ALIF}ی", "ا", word)
    word = (
        regex.sub("(?<=[اوی])ۂ", "ہئے", word)
        .replace("ۂ", "ئے")
        .replace("ۓ", "ئے")
        .replace("ؤ", "ئو")
    )
    word = regex.sub(f"(?<=..){_ZER}$", "ے", word.replace(f"{_TANWIN}ا", f"ا{_TANWIN}"))
    found = regex.findall(r"(\P{M})(\p{M}*)(ھ?)(\p{M}*)", word)
    return [(letter + heh, marks + more) for letter, marks, heh, more in found]


def _add_vowel(letter: str, marks: str, following: str, said: list[str]) -> bool:
    """Add the letter if it is a vowel or carries one here, and tell whether it did."""
    last = said[-1] if said else ""
    before = "" if last == _UNKNOWN else last
    has_own = any(mark in marks for mark in (*_SHORT, _SHADD))
    if letter == "آ":
        said[len(said) - (last == _UNKNOWN) :] = ["A_A"]
    elif letter == "ا" and _TANWIN in marks:
        said[len(said) - (before in {"", "A"}) :] = ["A", "N"]
    elif letter in "ئء" or (letter in "اع" and (not said or has_own)):
        if last == _UNKNOWN:
            said[-1] = "A"
        is_glide = letter == "ئ" and not has_own and following not in {*_LONG, ""}
        said += ["I"] if is_glide else [_UNKNOWN] * bool(following or has_own)
        said += ["A_A"] * (not said and letter in "اع")
    elif letter == "ع":
        said[len(said) - (last in {_UNKNOWN, "A", "I", "U"}) :] = (
            [_UNKNOWN] if following == "ا" else [{"I": "A_Y", "U": "O_O"}.get(last, "A_A")]
        )
    elif letter == "ہ" and not following and len(said) > 1 and before in {"", "A"}:
        said[-1] = "A_A"
    elif letter == "ں" or (letter == "ن" and _GHUNNA in marks):
        is_long = last in _VOWELS - set(_SHORT.values())
        said[len(said) - (is_long or last == _UNKNOWN) :] = [f"{last}_N" if is_long else "N"]
    elif letter in _LONG and said and not has_own and (letter in "اے" or following not in {*"اےو"}):
        if letter in "وی" and (
            before not in _LONG[letter] or (letter + following == "یہ" and not before)
        ):
            return False
        plain = "A_Y" if letter == "ی" and following == "ں" and not before else ""
        if letter == "و" and not before and following == "" and len(said) > 3:
            plain = "U_U"
        said[len(said) - (before in _LONG[letter]) :] = [
            plain or _LONG[letter].get(before, _LONG[letter][""])
        ]
    else:
        return False
    return True


def _add_consonant(name: str, heh: bool, marks: str, following: str, said: list[str]) -> None:
    if name == "J" and said[-1:] == [_UNKNOWN]:
        said[-1] = "I"
    if name == "N" and said and following[:1] in {"ک", "گ"} and not set(marks) & set(_SHORT):
        said.append("N_G")
        return
    said += [name] * (_SHADD in marks)
    said += [f"{name}_H"] if heh and name in _ASPIRABLE else [name, *["H"] * heh]
    said.append(_UNKNOWN)


def _filled(said: list[str], is_marked: bool) -> tuple[list[str], bool]:
    """Settle unwritten vowels: none between single consonants that have vowels on both sides."""

    def is_vowel(index: int) -> bool:
        known = 0 <= index < len(said)
        return known and said[index].removesuffix("_N") in {*_VOWELS, _UNKNOWN}

    guessed = False
    for index in range(len(said) - 1, -1, -1):
        if said[index] == _UNKNOWN:
            closes = is_vowel(index - 2) and (
                is_vowel(index + 2)
                or (is_marked and index + 2 == len(said) and said[index - 2] in "AIU")
            )
            said[index : index + 1] = (
                [] if closes or is_vowel(index + 1) else [_likely(said, index, is_marked)]
            )
            guessed = guessed or not closes
    return said, guessed


def _likely(said: list[str], index: int, is_marked: bool) -> str:
    """Zabar is the commonest vowel, except in a few shapes of word that come from Arabic."""
    after = [phone in _VOWELS for phone in said[index + 1 :]]
    if is_marked:
        return "A"
    if index == 0 and after[:2] == [False, False] and "A_A" in said[3:6]:
        return "I"
    if index == 1 and said[0] == "M" and (said[2] == "T_D" or said[3:4] == ["A_A"]):
        return "U"
    return "I" if index == 3 and said[1] == "A_A" and after == [False] and said[-1] != "N" else "A"
