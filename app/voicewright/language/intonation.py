"""Pitch accents and boundary tones from a ToBI-style tier."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from voicewright.formats.tiers import TONE, Tier, find_tier
from voicewright.language.utterance import Pause, Tone, Utterance, Word

_TIER_NAME = re.compile(r"(?i)(.*[ _-])?(intonation|tones?|tobi)")
_BOUNDARY = re.compile(r"([LH]?)-?!?([LH])%")


def with_intonation(said: Utterance, edges_s: Sequence[float], tiers: Sequence[Tier]) -> Utterance:
    """Give each accent (`H*`) to the syllable under it, and each boundary tone (`L%`) to a word."""
    others = [tier for tier in tiers if tier is not find_tier(tiers, TONE)]
    tier = next((t for t in others if _TIER_NAME.fullmatch(t.name.strip()) and t.text()), None)
    if tier is None:
        return said
    syllable_ends, word_ends, position = [], [], 0
    for item in said.items:
        if isinstance(item, Pause):
            position += 1
            continue
        for syllable in item.syllables:
            position += len(syllable.phones)
            syllable_ends.append(edges_s[position])
        word_ends.append(edges_s[position])
    accents, tones = set(), {}
    for start_s, end_s, label in tier.intervals:
        if "*" in label:
            syllable_index = bisect_left(syllable_ends, (start_s + end_s) / 2)
            accents.add(min(syllable_index, len(syllable_ends) - 1))
        if match := _BOUNDARY.search(label):
            nearest = min(range(len(word_ends)), key=lambda n: abs(word_ends[n] - end_s))
            high = Tone.GOING_ON if match[1] == "L" else Tone.RISE
            tones[nearest] = Tone.FALL if match[2] == "L" else high
    syllables, words = iter(range(len(syllable_ends))), iter(range(len(word_ends)))

    def annotate(word: Word) -> Word:
        parts = tuple(replace(s, accented=next(syllables) in accents) for s in word.syllables)
        return Word(word.text, parts, tones.get(next(words), word.tone))

    return Utterance(tuple(annotate(i) if isinstance(i, Word) else i for i in said.items))
