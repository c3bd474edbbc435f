"""The marks of stress, tone and syllables in a transcription, and the phones that they are on."""

import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

import regex

from voicewright.language.ipa import features_of
from voicewright.language.ipa_tones import DIACRITICS
from voicewright.language.phoneset import Sound
from voicewright.language.tones import CHAO_LETTERS, DOWNSTEP, joined_tones

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TO_DIGITS = str.maketrans(CHAO_LETTERS + _SUPERSCRIPTS, "123450123456789", "ˀ ")
_STRESSES = {"ˈ": "1", "ˌ": "2"}
_PITCH = rf"[{CHAO_LETTERS}](?:ˀ?[{CHAO_LETTERS}])*+|[{_SUPERSCRIPTS}]++"
# After ⁻ stands the tone that is said in this word, in place of the syllable's own.
_TRAILING = rf"(?:(?:{_PITCH})⁻)?(?P<after>{_PITCH})"
_DIGITS = r"_?(?P<digits>[0-9]++)"
_ACCENT = rf"(?P<accent>[{''.join(DIACRITICS)}])"
_LETTER_BEFORE = regex.compile(r"(?r)\P{M}\p{M}*$")


class Kind(Enum):
    STRESS = auto()
    BOUNDARY = auto()
    DOWNSTEP = auto()
    TONE_ON = auto()
    TONE_AFTER = auto()


class Mark(NamedTuple):
    """`offset` counts the characters before it, without spaces and other marks. A tone's `value`
    is its pitch in Chao's digits, or `#` and its number."""

    kind: Kind
    offset: int
    value: str = ""


class Notation(NamedTuple):
    """Which signs of a file are marks, and not part of its phones."""

    accents: bool = False
    digits: bool = False
    acute_is_stress: bool = False
    boundaries: str = ".‿"


@cache
def _pattern(notation: Notation) -> regex.Pattern[str]:
    parts = [r"(?P<stress>[ˈˌ])", r"(?P<step>[ꜜ↓])", _TRAILING]
    parts += [rf"(?P<boundary>[{regex.escape(notation.boundaries)}])"] * bool(notation.boundaries)
    parts += [_DIGITS] * notation.digits
    parts += [_ACCENT] * (notation.accents or notation.acute_is_stress)
    return regex.compile("|".join(parts))


def _can_bear(letter: str, accent: str) -> bool:
    """Whether an accent is a tone. On š, ś or ň it is part of the letter."""
    features = features_of(letter.lower())
    is_sonorant = features & {"nasal", "liquid"} and accent != "\N{COMBINING CARON}"
    return bool(features & {"vowel", "syllabic"} or is_sonorant)


def split_marks(
    text: str, notation: Notation, clean: Callable[[str], str] = str
) -> tuple[str, list[Mark]]:
    """Return a transcription in NFD without its marks, and those. `clean` rewrites the rest."""
    text, bare, marks, position = unicodedata.normalize("NFD", text), "", [], 0
    for match in _pattern(notation).finditer(text):
        bare, position = bare + clean(text[position : match.start()]), match.end()
        offset, group = len(bare.replace(" ", "")), match.lastgroup or ""
        if group == "accent":
            before = _LETTER_BEFORE.search(bare)
            if not before or not _can_bear(before[0], match[0]):
                bare += clean(match[0])
            elif notation.acute_is_stress:
                marks.append(Mark(Kind.STRESS, offset - 1, "1"))
            else:
                marks.append(Mark(Kind.TONE_ON, offset - 1, DIACRITICS[match[0]]))
        elif group in {"after", "digits"}:
            digits = match[group].translate(_TO_DIGITS)
            is_pitch = match[group][0] in CHAO_LETTERS or regex.fullmatch("[1-5]{2,}", digits)
            marks.append(Mark(Kind.TONE_AFTER, offset, digits if is_pitch else f"#{digits}"))
        else:
            kind = {"stress": Kind.STRESS, "step": Kind.DOWNSTEP, "boundary": Kind.BOUNDARY}[group]
            marks.append(Mark(kind, offset, _STRESSES.get(match[0], "")))
    return bare + clean(text[position:]), marks


def with_marks(
    phones: Sequence[str],
    ends: Sequence[int],
    marks: Sequence[Mark],
    tones: Mapping[str, str],
    features: Callable[[str], frozenset[str]],
) -> list[Sound]:
    """Put marks on the phones, which end at these offsets. `tones` names the written tones."""
    sounds = list(map(Sound, phones))
    nuclei = [n for n, phone in enumerate(phones) if features(phone) & {"vowel", "syllabic"}]
    start = last = 0
    for kind, offset, value in marks if phones else ():
        at = bisect_right(ends, offset)
        if kind is Kind.STRESS and (following := [n for n in nuclei if n >= at]):
            sounds[following[0]] = sounds[following[0]]._replace(stress=int(value))
        if kind is Kind.TONE_AFTER:
            vowels = [n for n in nuclei if start <= n < at]
            firsts = [n for n in vowels if n - 1 not in vowels]
            nasals = [n for n in range(start, at) if "nasal" in features(phones[n])]
            last = [last if at <= start else at - 1, *nasals, *firsts][-1]
        elif kind is Kind.TONE_ON:
            last = min(at, len(phones) - 1)
        if kind in {Kind.TONE_AFTER, Kind.TONE_ON} and value in tones:
            tone = joined_tones([sounds[last].tone, tones[value]])
            sounds[last] = sounds[last]._replace(tone=tone)
        # A dot may stand between a syllable and its tone.
        if kind is Kind.TONE_AFTER or (
            kind is Kind.BOUNDARY and offset not in _tone_offsets(marks)
        ):
            start = at
    for mark in (mark for mark in marks if mark.kind is Kind.DOWNSTEP):
        toned = (n for n in range(bisect_right(ends, mark.offset), len(sounds)) if sounds[n].tone)
        if (at := next(toned, -1)) >= 0:
            sounds[at] = sounds[at]._replace(tone=DOWNSTEP + sounds[at].tone.lstrip(DOWNSTEP))
    return sounds


def _tone_offsets(marks: Sequence[Mark]) -> set[int]:
    return {mark.offset for mark in marks if mark.kind is Kind.TONE_AFTER}


def written_tones(marks: Sequence[Mark]) -> list[str]:
    return [mark.value for mark in marks if mark.kind in {Kind.TONE_ON, Kind.TONE_AFTER}]
