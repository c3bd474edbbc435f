"""Tone in IPA: diacritics, Chao's letters and digits, and which of a pack's tones they are."""

import unicodedata
from collections.abc import Iterable
from itertools import groupby

import regex

from voicewright.language.tones import CHAO_LETTERS, DOWNSTEP, LexicalTone, joined_tones

# Each diacritic's pitch in Chao's digits, from 1 (low) to 5.
DIACRITICS = {
    "\u030b": "5", "\u0301": "4", "\u0304": "3", "\u0300": "2", "\u030f": "1",
    "\u0302": "42", "\u030c": "24", "\u1dc4": "34", "\u1dc5": "23", "\u1dc6": "32",
    "\u1dc7": "43", "\u1dc8": "242", "\u1dc9": "424",
}  # fmt: skip
_BY_PITCH = {pitch: mark for mark, pitch in DIACRITICS.items()}
_LEVEL_NAMES = {"5": "XH", "4": "H", "3": "M", "2": "L", "1": "XL"}


def _shape(pitch: str) -> str:
    """Return a pitch without repeats, since 55 and 5 are the same level tone."""
    return "".join(digit for digit, _ in groupby(pitch))


def with_ipa_tone(ipa: str, tone: str, tones: LexicalTone) -> str:
    """Write a tone on a phone: as a diacritic where the pack has only level tones, else in Chao's
    letters, or by its name if its pitch is not known."""
    pitch, step = tones.pitch(tone), "ꜜ" * tone.startswith(DOWNSTEP)
    if not pitch:
        return f"{step}{ipa}^{tone.removeprefix(DOWNSTEP)}"
    if pitch in _BY_PITCH and all(len(own) == 1 for own in tones.pitches.values()):
        marked = regex.sub(r"^.\p{M}*", rf"\g<0>{_BY_PITCH[pitch]}", ipa)
        return step + unicodedata.normalize("NFC", marked)
    return step + ipa + "".join(CHAO_LETTERS[int(digit) - 1] for digit in pitch)


def _distance(pitch: str, other: str) -> int:
    """Return the greatest difference of two pitches at their start, middle and end."""
    points = (
        (2 * int(p[0]), int(p[len(p) // 2]) + int(p[(len(p) - 1) // 2]), 2 * int(p[-1]))
        for p in (_shape(pitch), _shape(other))
    )
    return int(max(abs(a - b) for a, b in zip(*points, strict=True)))


def match_tones(written: Iterable[str], tone: LexicalTone) -> tuple[dict[str, str], dict[str, str]]:
    """Return the pack's tone for each written one, and the tones to add to it, with their pitch.

    A written tone is Chao's digits, or `#` and a tone's number. Two that differ never become one,
    so a contrast is not lost.
    """
    written = sorted(set(written), key=lambda pitch: (len(_shape(pitch)), pitch))
    shapes = list(dict.fromkeys(_shape(pitch) for pitch in written if pitch[0] != "#"))
    known = {name: pitch for name, pitch in tone.pitches.items() if pitch}
    pairs = sorted(
        (_distance(shape, known[name]), shape, name) for shape in shapes for name in known
    )
    names: dict[str, str] = {}
    for distance, shape, name in pairs:
        is_alike = (len(shape) == 1) == (len(_shape(known[name])) == 1)
        if distance <= 2 and is_alike and shape not in names and name not in names.values():
            names[shape] = name
    added: dict[str, str] = {}
    for shape in shapes:
        levels = {_shape(pitch): name for name, pitch in known.items()} | names
        if shape in names:
            continue
        if len(shape) > 1 and levels.keys() >= set(shape) and tone.per == "vowel":
            names[shape] = joined_tones(levels[digit] for digit in shape)
            continue
        name = _LEVEL_NAMES.get(shape, shape)
        while name in tone.tones:
            name = f"T{name}"
        names[shape], added[name] = name, shape[:3] + shape[3:][-1:]
    added |= {p[1:]: "" for p in written if p[0] == "#" and p[1:] not in tone.tones}
    return {p: p[1:] if p[0] == "#" else names[_shape(p)] for p in written}, added
