"""Guessing whether a text's accents write tone or stress, or are part of their letters."""

from typing import Any, NamedTuple

import regex

from voicewright.language.proposal.groups import is_vowel_letter
from voicewright.language.proposal.survey import TextSurvey, accents_of
from voicewright.language.tones import TONE_SPELLINGS, mark_character

ACUTE, GRAVE, _HOOK = map(mark_character, ("acute", "grave", "hook above"))
# An accent that marks tone or stress goes on most vowels, unlike the one of French é.
_MIN_VOWELS = 4
# Tone is marked on more vowels than stress is, and often twice in a word.
_TONE_SHARE, _TWICE_SHARE = 0.12, 0.03


class Prosody(NamedTuple):
    """A pack's `[tone]` table, and its `stress_marks`."""

    tone: dict[str, Any]
    stress_marks: tuple[str, ...] = ()


def propose_prosody(survey: TextSurvey) -> Prosody:
    vowels = {letter: n for letter, n in survey.letters.items() if is_vowel_letter(letter)}

    def is_general(accent: str) -> bool:
        return sum(accent in accents_of(vowel) for vowel in vowels) >= _MIN_VOWELS

    if is_general(_HOOK):
        return Prosody(TONE_SPELLINGS["vietnamese"])
    if sum(n for word, n in survey.words.items() if regex.search("[˥-˩]", word)) > 2:
        return Prosody(TONE_SPELLINGS["chao"])
    general = [accent for accent in (ACUTE, GRAVE) if is_general(accent)]
    if not general:
        return Prosody({})
    per_word = [sum(a in general for a in accents_of(word)) for word in survey.words]
    twice = sum(count > 1 for count in per_word) / sum(count > 0 for count in per_word)
    share = sum(survey.accents[accent] for accent in general) / sum(vowels.values())
    if share < _TONE_SHARE or twice < _TWICE_SHARE:
        names = {ACUTE: "acute", GRAVE: "grave"}
        return Prosody({}, tuple(names[accent] for accent in general))
    unmarked = "mid" if len(general) == 2 else "low" if general == [ACUTE] else "high"
    return Prosody(TONE_SPELLINGS[f"unmarked-{unmarked}"])
