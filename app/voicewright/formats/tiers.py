"""Labelled stretches of time, as in Praat."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

PHONES, SYLLABLES, STRESS, WORDS, PHRASES = "phones", "syllables", "stress", "words", "phrases"

# What people call these tiers, alone or after a speaker's name.
_NAMES = {
    PHONES: r"phones?|phonemes?|segments?|phon|mau",
    SYLLABLES: r"syllables?|syl",
    STRESS: r"stress",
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
        """Return the index of the last interval that starts by each time, or else of the first."""
        starts = [interval.start_s for interval in self.intervals]
        return [max(bisect_right(starts, time_s) - 1, 0) for time_s in times_s]

    def text(self) -> str:
        return " ".join(word for interval in self.intervals for word in interval.label.split())


def find_tier(tiers: Sequence[Tier], role: str) -> Tier | None:
    """Return the first interval tier that has labels and is named for `role`."""
    name = re.compile(rf"(?i)(.*[ _-])?({_NAMES[role]})")
    usable = (tier for tier in tiers if not tier.points and name.fullmatch(tier.name.strip()))
    return next((tier for tier in usable if tier.text()), None)
