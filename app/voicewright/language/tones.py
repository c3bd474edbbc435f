"""Lexical tone: a pack's `[tone]` table, and how a tone is written on a phone.

A syllable's tone is a string: a tone's name (`H`), or several in order (`L+H`), with `!` in front
after a downstep. A phone carries it after `^`, as in `a^H` or, with stress, `a1^L+H`.
"""

import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from itertools import groupby
from typing import Any, Literal, Self

import regex
from pydantic import BaseModel, model_validator

TONE_SIGN, DOWNSTEP = "^", "!"
NAME = r"[A-Za-z0-9]+"
TONE = rf"!?{NAME}(?:\+{NAME})*"
CHAO_LETTERS = "˩˨˧˦˥"
_CHAO_DIGITS = str.maketrans(CHAO_LETTERS, "12345")
_MAX_TONES = 64


def tone_names(tone: str) -> list[str]:
    return [name for name in tone.removeprefix(DOWNSTEP).split("+") if name]


def joined_tones(tones: Iterable[str]) -> str:
    """Return tones that follow each other in one syllable as one. A repeated tone is level."""
    tones = [tone for tone in tones if tone]
    names = (name for name, _ in groupby(name for tone in tones for name in tone_names(tone)))
    return DOWNSTEP * any(tone.startswith(DOWNSTEP) for tone in tones) + "+".join(names)


def mark_character(mark: str) -> str:
    """Return a mark that a pack names (`acute`), shows on a dotted circle, or writes as it is."""
    if len(mark) > 1 and mark.isascii():
        for name in (f"COMBINING {mark} ACCENT", f"COMBINING {mark}"):
            with suppress(KeyError):
                return unicodedata.lookup(name)
    character = unicodedata.normalize("NFD", mark.removeprefix("◌"))
    if len(character) != 1 or character.isspace():
        raise ValueError(f"“{mark}” is not one mark. Name it, such as acute or dot below")
    return character


class LexicalTone(BaseModel, extra="forbid", frozen=True):
    """`tones` gives each tone's pitch in Chao's digits or letters, or "" if it is not known."""

    tones: dict[str, str] = {}
    marks: dict[str, str] = {}
    unmarked: str = ""
    per: Literal["vowel", "syllable"] = "vowel"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.tones) > _MAX_TONES:
            raise ValueError(f"there can be at most {_MAX_TONES} tones")
        for name, pitch in self.pitches.items():
            if not regex.fullmatch(NAME, name):
                raise ValueError(f"the tone “{name}” needs a name of letters A to Z or digits")
            if name == "x":
                raise ValueError("the tone “x” needs another name, since labels use x for none")
            if not regex.fullmatch("[1-5]{0,4}", pitch):
                raise ValueError(f"the pitch of “{name}” needs digits from 1 (low) to 5, as in 35")
        for tone in filter(None, [*self.written.values(), self.unmarked]):
            if not self.knows(tone):
                raise ValueError(f"“{tone}” is not among the tones. Add it to “tones”")
        return self

    def __bool__(self) -> bool:
        return bool(self.tones)

    @cached_property
    def pitches(self) -> dict[str, str]:
        return {name: pitch.translate(_CHAO_DIGITS) for name, pitch in self.tones.items()}

    @cached_property
    def written(self) -> dict[str, str]:
        """The tone of each character that marks one in the spelling."""
        return {mark_character(mark): tone for mark, tone in self.marks.items()}

    @property
    def of_unmarked_vowel(self) -> str:
        """What a vowel with no mark adds to a syllable whose other vowel has one."""
        return self.unmarked if self.per == "vowel" else ""

    def knows(self, tone: str) -> bool:
        return bool(regex.fullmatch(TONE, tone)) and self.tones.keys() >= {*tone_names(tone)}

    def named(self, label: str) -> str | None:
        """Return the tone that a person means by `L+H`, `L H`, `lh` or `˧˥`, or None if unknown."""
        step, text = DOWNSTEP * label.startswith(("!", "ꜜ")), label.lstrip("!ꜜ").strip()
        by_pitch = {pitch: name for name, pitch in self.pitches.items() if pitch}
        readings = [text, by_pitch.get(text.translate(_CHAO_DIGITS), "")]
        readings += ["+".join(regex.split(r"[\s.+-]+", text)), "+".join(text)]
        readings += [reading.upper() for reading in readings]
        return next((joined_tones([step + r]) for r in readings if self.knows(step + r)), None)

    def pitch(self, tone: str) -> str:
        """Return a syllable's tone in Chao's digits, or "" if its pitch is not known."""
        pitches = [self.pitches[name] for name in tone_names(tone)]
        return "".join(pitches) if all(pitches) else ""


def _accents(unmarked: str) -> dict[str, Any]:
    marks = {"acute": "H", "macron": "M", "grave": "L", "circumflex": "H+L", "caron": "L+H"}
    return {"tones": {"H": "4", "M": "3", "L": "2"}, "marks": marks, "unmarked": unmarked}


# The usual ways to write tone, each as a whole `[tone]` table.
TONE_SPELLINGS: dict[str, dict[str, Any]] = {
    "unmarked-low": _accents("L"),
    "unmarked-mid": _accents("M"),
    "unmarked-high": _accents("H"),
    "digits": {
        "tones": dict.fromkeys("0123456789", ""),
        "marks": {mark: str(n % 10) for n, mark in enumerate("0123456789⁰¹²³⁴⁵⁶⁷⁸⁹")},
        "per": "syllable",
    },
    "chao": {
        "tones": {digit: digit for digit in "12345"},
        "marks": dict(zip(f"{CHAO_LETTERS}12345¹²³⁴⁵", "12345" * 3, strict=True)),
        "per": "syllable",
    },
    "pinyin": {
        "tones": {"1": "55", "2": "35", "3": "214", "4": "51", "5": "3"},
        "marks": {"macron": "1", "acute": "2", "caron": "3", "grave": "4"}
        | {digit: digit for digit in "12345"},
        "unmarked": "5",
        "per": "syllable",
    },
    "vietnamese": {
        "tones": {
            "ngang": "33", "huyen": "21", "sac": "35", "hoi": "313", "nga": "325", "nang": "31",
        },
        "marks": {
            "grave": "huyen", "acute": "sac", "hook above": "hoi", "tilde": "nga",
            "dot below": "nang",
        },
        "unmarked": "ngang",
        "per": "syllable",
    },
}  # fmt: skip
