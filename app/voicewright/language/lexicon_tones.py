"""Finding how a lexicon writes tone, and the `[tone]` table that a pack needs to keep it."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import regex

from voicewright.formats.lexicons import LexiconEntry
from voicewright.language.grouping import group_pairs
from voicewright.language.ipa_marks import Kind, Notation, split_marks, written_tones
from voicewright.language.ipa_tones import DIACRITICS, match_tones
from voicewright.language.pack import Pack
from voicewright.language.tones import CHAO_LETTERS, TONE_SIGN

_SAMPLE, _ENOUGH_WORDS = 2000, 20
_MELODY_LETTERS = {"H": "4", "M": "3", "L": "2", "B": "2", "F": "42", "R": "24"}
_MARK_NAMES = {"4": "acute", "3": "macron", "2": "grave", "42": "circumflex", "24": "caron"}


class LexiconTones(NamedTuple):
    """`names` gives the pack's tone for each written one, once it has these `changes`."""

    names: dict[str, str]
    changes: dict[str, Any]


def notation_of(entries: Sequence[LexiconEntry], pack: Pack, tone: bool | None) -> Notation:
    """Decide whether accents and digits are tones. `tone` is the user's answer, if any."""
    boundaries = "".join(sign for sign in ".‿" if sign not in pack.phones)
    if tone is False:
        return Notation(boundaries=boundaries)
    sample = [e.symbols for e in entries[:: len(entries) // _SAMPLE + 1]]
    found = (split_marks(" ".join(symbols), Notation(accents=True))[1] for symbols in sample)
    accents = [[m.value for m in marks if m.kind is Kind.TONE_ON] for marks in found]
    kinds, is_told = {value for own in accents for value in own}, bool(tone or pack.tone)
    # A macron alone is length, and an acute alone, once in nearly every word, is stress.
    is_common = 3 * sum(map(bool, accents)) >= len(sample) and kinds != {"3"}
    once = sum(len(own) == 1 for own in accents) if max(map(len, accents)) == 1 else 0
    is_stress = kinds == {"4"} and once >= max(_ENOUGH_WORDS, 0.8 * len(sample)) and not is_told
    digits = [
        [
            match[1]
            for symbol in symbols
            if symbol not in pack.phones and TONE_SIGN not in symbol
            for match in regex.finditer(r"(?<!\p{Lu}\w*)(\d+)(?!:)", symbol)
        ]
        for symbols in sample
    ]
    # Stress has the digits 0 to 2. Where the phones are numbered, nothing else is left of them.
    has_vowels = sum(bool(regex.search(r"[aeiouəɛɔ]", "".join(own))) for own in sample)
    is_numbered = 5 * sum(map(bool, digits)) >= 4 * len(sample) and 2 * has_vowels > len(sample)
    beyond_stress = 10 * sum(not {*own} <= {*"012"} for own in digits) >= len(sample)
    is_named = any(name.isdecimal() for name in pack.tone.tones)
    has_digits = is_numbered and bool(beyond_stress or tone or is_named)
    return Notation((is_common or is_told) and not is_stress, has_digits, is_stress, boundaries)


def melody_of(text: str) -> list[str]:
    """Return the written tone of each syllable of a melody such as `LH`, `L.HL` or `33-55`."""
    parts = regex.split(r"[\s.,-]+", text.strip().upper())
    letters = "".join(_MELODY_LETTERS)
    if len(parts) == 1 and regex.fullmatch(f"[{letters}]+", parts[0]):
        parts = list(parts[0])
    if all(regex.fullmatch(f"[{letters}]+", part) for part in parts):
        return ["".join(_MELODY_LETTERS[letter] for letter in part) for part in parts]
    if all(regex.fullmatch(f"[0-9{CHAO_LETTERS}]+", part) for part in parts):
        return written_tones(split_marks(".".join(parts), Notation(digits=True))[1])
    return []


def lexicon_tones(entries: Sequence[LexiconEntry], pack: Pack, notation: Notation) -> LexiconTones:
    marks = [split_marks(" ".join(entry.symbols), notation)[1] for entry in entries]
    written = [
        written_tones(own) or melody_of(e.tones) for own, e in zip(marks, entries, strict=True)
    ]
    if not any(written):
        return LexiconTones({}, {})
    words = [unicodedata.normalize("NFD", entry.word) for entry in entries]
    names = _by_spelling(words, written, pack)
    taken = {name: "" for name in names.values() if name in pack.tone.tones}
    free = pack.tone.model_dump() | {"tones": pack.tone.tones | taken}
    after = sum(mark.kind is Kind.TONE_AFTER for own in marks for mark in own)
    per = pack.tone.per if pack.tone or 2 * after <= sum(map(len, written)) else "syllable"
    others = {tone for own in written for tone in own} - names.keys()
    matched, added = match_tones(others, type(pack.tone).model_validate(free | {"per": per}))
    changes: dict[str, Any] = {"tones": added} if added else {}
    if not pack.tone:
        changes |= {"per": per} if per != pack.tone.per else {}
        if notation.accents and pack.spelling.script == "letters" and per == "vowel":
            changes |= _spelling(words, written, matched)
    return LexiconTones(names | matched, changes)


def _by_spelling(words: Sequence[str], written: Sequence[list[str]], pack: Pack) -> dict[str, str]:
    """Name each written tone after the mark that the words of one syllable have with it. That is
    surer than its pitch, which every description gives a little differently."""
    marks = pack.tone.written
    pairs = [
        (tones[0], next((marks[c] for c in word if c in marks), pack.tone.unmarked))
        for word, tones in zip(words, written, strict=True)
        if len(tones) == 1 and pack.tone.per == "syllable"
    ]
    if 3 * sum(name != pack.tone.unmarked for _, name in pairs) < len(pairs):
        return {}
    votes = {tone: Counter(names) for tone, names in group_pairs(pairs).items()}
    best = {tone: (*own.most_common(1)[0], own.total()) for tone, own in votes.items()}
    return {
        tone: name for tone, (name, count, total) in best.items() if name and count > 0.8 * total
    }


def _spelling(
    words: Sequence[str], written: Sequence[list[str]], names: dict[str, str]
) -> dict[str, Any]:
    """Let the text's accents mean the tones that they mean in the lexicon, unless its headwords
    show that they are something else, as in French."""
    marks, toned = {}, [pair for pair in zip(words, written, strict=True) if pair[1]]
    for accent, pitch in DIACRITICS.items():
        agree = [pitch in tones for word, tones in toned if accent in word]
        if pitch in names and pitch in _MARK_NAMES and sum(agree) >= 0.8 * len(agree):
            marks[_MARK_NAMES[pitch]] = names[pitch]
    # Where the lexicon marks every level, spellings leave out the mid one.
    unmarked = names.get("3", "") if {"2", "4"} <= names.keys() else ""
    return {"marks": marks} | ({"unmarked": unmarked} if unmarked else {}) if marks else {}
