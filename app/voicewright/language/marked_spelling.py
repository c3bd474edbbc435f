"""Reading the tone and stress marks of a spelling, apart from its letters."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import regex

from voicewright.language.pack import Pack
from voicewright.language.phoneset import Sound, UnknownPhoneError, split_symbol
from voicewright.language.syllables import syllabify, toned_phones
from voicewright.language.tones import DOWNSTEP, joined_tones
from voicewright.language.utterance import Syllable

# Each mark costs a reading of the letters before it, so a longer word is read in parts.
_LONGEST_PART = 100
_LETTER = regex.compile(r"(?s).[\u0300-\u036f\u1dc0-\u1dff]*")
_Read = Callable[[str], list[str]]


def _letters_and_marks(word: str, pack: Pack) -> list[tuple[str, str]]:
    """Return each letter without its marks, and those. A mark that stands alone has no letter."""
    marks, parts = pack.prosodic_marks, []
    for letter in _LETTER.findall(unicodedata.normalize("NFC", word)):
        parts_of = unicodedata.normalize("NFD", letter)
        found = "".join(c for c in parts_of if c in marks)
        # Where the table has a letter such as ñ or ś, its accent is part of it.
        if not found or any(letter.lower() in key.lower() for key in pack.spelling.letters):
            parts.append((letter, ""))
        else:
            bare = "".join(c for c in parts_of if c not in marks)
            parts.append((unicodedata.normalize("NFC", bare), found))
    return parts


def without_marks(word: str, pack: Pack) -> str:
    """Return a word without the marks of tone and stress."""
    if not pack.prosodic_marks:
        return word
    return "".join(letter for letter, _ in _letters_and_marks(word, pack))


def fitting(word: str, entries: Sequence[str], pack: Pack, read: _Read) -> list[str]:
    """Return the pronunciations that agree with the tones and the stress that `word` is written
    with, as `read` gives them. One that has no tones takes the word's."""
    phone_set = pack.phone_set
    try:
        written = syllabify(tuple(map(phone_set.sound, read(word))), pack)
    except UnknownPhoneError:
        return []
    kept = []
    for entry in entries:
        sounds = tuple(map(phone_set.sound, entry.split()))
        own = syllabify(sounds, pack)
        if pack.tone.marks and len(own) == len(written) and not any(s.tone for s in sounds):
            own = tuple(replace(a, tone=b.tone) for a, b in zip(own, written, strict=True))
            tones = (split_symbol(x, ()).tone for s in own for x in toned_phones(s, pack))
            sounds = tuple(s._replace(tone=tone) for s, tone in zip(sounds, tones, strict=True))
        if _agree(own, written, pack):
            kept.append(" ".join(map(str, sounds)))
    return kept


def _agree(listed: Sequence[Syllable], written: Sequence[Syllable], pack: Pack) -> bool:
    both = listed, written
    stresses = [[n for n, s in enumerate(own[::-1]) if s.stress == 1] for own in both]
    if pack.syllables.written and stresses[0] != stresses[1]:
        return False
    first, second = ([s.tone.removeprefix(DOWNSTEP) for s in own] for own in both)
    # A long vowel may be one syllable in the lexicon and two in the spelling.
    is_alike = len(first) != len(second) and joined_tones(first) == joined_tones(second)
    return not pack.tone.marks or first == second or is_alike


def read_marked(word: str, pack: Pack, read: _Read) -> list[str]:
    """Return the symbols that `read` gives for the bare word, with its tones and stress on them."""
    if not pack.prosodic_marks:
        return read(word)
    parts = _letters_and_marks(word, pack)
    starts = range(0, len(parts), _LONGEST_PART)
    return [s for n in starts for s in _read_part(parts[n : n + _LONGEST_PART], pack, cache(read))]


def _read_part(parts: list[tuple[str, str]], pack: Pack, read: _Read) -> list[str]:
    letters = [letter for letter, _ in parts]
    symbols = read("".join(letters))
    if not symbols or not any(marks for _, marks in parts):
        return symbols
    phones, tone = pack.phone_set.phones, pack.tone
    sounds = [split_symbol(symbol, phones) for symbol in symbols]
    vowels = [n for n, sound in enumerate(sounds) if pack.phone_set.can_bear_tone(sound.phone)]
    tones: dict[int, list[str]] = {}
    marked: set[int] = set()
    start = reached = syllable_start = 0
    for number, (letter, marks) in enumerate(parts):
        if letter:
            # A letter that only completes a digraph adds no symbol, and so shares the last one.
            start, reached = reached, min(len(read("".join(letters[: number + 1]))), len(sounds))
            start = max(min(start, reached - 1), 0)
        own = [n for n in vowels if start <= n < reached]
        if not marks:
            alone = (split_symbol(symbol, phones).phone for symbol in read(letter))
            if own and any(map(pack.phone_set.can_bear_tone, alone)):
                tones.setdefault(own[0], []).append(tone.of_unmarked_vowel)
            continue
        following = [n for n in vowels if n >= start]
        if letter:
            is_sonorant = pack.phone_set.features(sounds[start].phone) & {"nasal", "liquid"}
            at = own[0] if own else start if is_sonorant else [*following, *vowels[::-1], start][0]
        elif unicodedata.category(marks[0]) == "Mn":
            at = [*following, *vowels[::-1], start][0]  # As in Thai, on the first consonant
        else:
            # After its syllable, as a digit is. Marks in a row belong to the same one.
            within = [n for n in vowels if syllable_start <= n < reached]
            if reached > syllable_start or not marked:
                at = [*(within if tone.per == "syllable" else within[::-1]), start][0]
                at = _last_nucleus_start(within, at) if tone.per == "syllable" else at
                tones[at] = tones[at] if at in marked else []
            else:
                at = max(marked)
            syllable_start = reached
        marked.add(at)
        written = [tone.written[mark] for mark in marks if mark in tone.written]
        tones.setdefault(at, []).extend(written or [tone.of_unmarked_vowel] * bool(letter))
        if any(mark in pack.syllables.written for mark in marks):
            sounds[at] = sounds[at]._replace(stress=1)
    for at in marked:
        sounds[at] = Sound(*sounds[at][:2], joined_tones(tones[at]) or sounds[at].tone)
    return list(map(str, sounds))


def _last_nucleus_start(vowels: list[int], otherwise: int) -> int:
    """Return the first of the last run of neighbouring vowels."""
    return next((n for n in reversed(vowels) if n - 1 not in vowels), otherwise)
