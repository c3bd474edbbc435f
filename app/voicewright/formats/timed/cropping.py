"""The part of a tier that belongs to a clip."""

from bisect import bisect_left

from voicewright.formats.tiers import Interval, Tier


def crop(tier: Tier, from_s: float, to_s: float) -> Tier:
    """Return what lies between two times, on a time axis that starts at the first."""
    first = max(bisect_left(tier.intervals, (from_s,)) - 1, 0)
    inside = []
    for start_s, end_s, text in tier.intervals[first : bisect_left(tier.intervals, (to_s,))]:
        first_s, last_s = max(start_s, from_s), min(end_s, to_s)
        if from_s <= start_s if tier.points else last_s - first_s > 0.001:
            inside.append(Interval(round(first_s - from_s, 7), round(last_s - from_s, 7), text))
    return Tier(tier.name, tuple(inside), tier.points)
