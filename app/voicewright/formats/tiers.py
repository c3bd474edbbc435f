"""Labelled stretches of time, as in Praat."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

PHONES, SYLLABLES, STRESS, WORDS, PHRASES = "phones", "syllables", "stress", "words", "phrases"
# A tier named just “tones” is by custom ToBI's, of intonation.
TONE = "lexical tone"
ROLES = (PHONES, SYLLABLES, STRESS, TONE, WORDS, PHRASES)
# On a phone tier, speech that is too distorted to name.
UNCLEAR = "dist"

_EPSILON_S = 1e-6

# What people call these tiers, alone or after a speaker's name.
_NAMES = {
    PHONES: r"phones?|phonemes?|segments?|phon|mau",
    SYLLABLES: r"syllables?|syl",
    STRESS: r"stress",
    TONE: r"lexical[ _-]?tones?",
    WORDS: r"words?|ort|ort-mau|tokens",
    PHRASES: r"phrases",
}


class Interval(NamedTuple):
    start_s: float
    end_s: float
    label: str


@dataclass(frozen=True)
class Tier:
    """Intervals in order. In a point tier each starts where it ends."""

    name: str
    intervals: tuple[Interval, ...]
    points: bool = False

    def indexes_at(self, times_s: Iterable[float]) -> list[int]:
        """For each time, return the last interval that starts at or before it, or else 0."""
        starts = [interval.start_s for interval in self.intervals]
        return [max(bisect_right(starts, time_s) - 1, 0) for time_s in times_s]

    def text(self) -> str:
        return " ".join(word for interval in self.intervals for word in interval.label.split())


def tier_index(tiers: Sequence[Tier], role: str) -> int | None:
    """Return the index of the first interval tier that has labels and is named for `role`."""
    name = re.compile(rf"(?i)(.*[ _-])?({_NAMES[role]})")
    for number, tier in enumerate(tiers):
        named = not tier.points and name.fullmatch(tier.name.strip())
        if named and any(interval.label.strip() for interval in tier.intervals):
            return number
    return None


def find_tier(tiers: Sequence[Tier], role: str) -> Tier | None:
    number = tier_index(tiers, role)
    return None if number is None else tiers[number]


def is_unclear(tiers: Sequence[Tier]) -> bool:
    phones = find_tier(tiers, PHONES)
    return phones is not None and any(i.label.strip() == UNCLEAR for i in phones.intervals)


def without_gaps(tier: Tier, start_s: float, end_s: float) -> Tier:
    """Return an interval tier as Praat holds it: blank where it had gaps, and without overlaps.

    An interval of no length is dropped, unless it has a label; then it is given a microsecond.
    """
    if tier.points:
        return tier
    intervals, reached_s = [], start_s
    for interval in tier.intervals:
        if interval.start_s > reached_s + _EPSILON_S:
            intervals.append(Interval(reached_s, interval.start_s, ""))
            reached_s = interval.start_s
        if interval.end_s <= reached_s and not interval.label.strip():
            continue
        until_s = interval.end_s if interval.end_s > reached_s else reached_s + _EPSILON_S
        intervals.append(Interval(reached_s, until_s, interval.label))
        reached_s = until_s
    if end_s > reached_s + _EPSILON_S or not intervals:
        intervals.append(Interval(reached_s, end_s, ""))
    elif end_s > reached_s:
        intervals[-1] = intervals[-1]._replace(end_s=end_s)
    return Tier(tier.name, tuple(intervals))
