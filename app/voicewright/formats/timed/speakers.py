"""Who speaks in a file of timed text, and which tier holds each speaker's words."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate

from voicewright.errors import FileError
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import Interval, Tier
from voicewright.formats.timed.model import TimedText, TimedTier, speaker_in
from voicewright.formats.timed.tier_roles import (
    TierRole,
    holds_single_words,
    language_fit,
    name_words,
    role_of,
)
from voicewright.formats.timed.utterances import is_pause

# A label that runs to the end of its recording has no end time.
_LATEST_S = 1e9


class Coverage:
    """The time that some intervals cover, with a quick lookup of how much of a span that is."""

    def __init__(self, intervals: Iterable[Interval]) -> None:
        self._starts: list[float] = []
        self._ends: list[float] = []
        for start_s, end_s, _ in sorted(i for i in intervals if i.end_s > i.start_s):
            if self._ends and start_s <= self._ends[-1]:
                self._ends[-1] = max(self._ends[-1], min(end_s, _LATEST_S))
            else:
                self._starts.append(start_s)
                self._ends.append(min(end_s, _LATEST_S))
        self._before = [
            0.0,
            *accumulate(b - a for a, b in zip(self._starts, self._ends, strict=True)),
        ]
        self.total_s = self._before[-1]

    def within(self, start_s: float, end_s: float) -> float:
        first, last = bisect_right(self._ends, start_s), bisect_left(self._starts, end_s)
        if first >= last:
            return 0.0
        outside_s = max(start_s - self._starts[first], 0) + max(self._ends[last - 1] - end_s, 0)
        return self._before[last] - self._before[first] - outside_s


@dataclass
class Speaker:
    """`texts` are the tiers that may hold the speaker's words, the likeliest first. `speech` is
    where the speaker talks, even if it is not written down. A speaker who `is_stated` is named as
    one by the file; any other is known only as a tier that takes turns with the rest."""

    name: str
    is_stated: bool
    texts: list[TimedTier] = field(default_factory=list)
    speech: list[Interval] = field(default_factory=list)
    written_s: float = 0.0

    def answers_to(self, name: str) -> bool:
        names = [self.name, *(speaker_in(tier.name) for tier in self.texts)]
        names += [] if self.is_stated else name_words(self.name)
        return name.strip().casefold() in {known.casefold() for known in names if known}


def speakers_of(timed: TimedText, decoder: Decoder) -> list[Speaker]:
    """Return the speakers. With the user's choice of tier, only its speakers have `texts`."""
    roles = {id(tier): role_of(tier) for tier in timed.tiers}
    chosen = _chosen_tiers(timed, decoder.tier)
    spoken = {TierRole.TEXT, TierRole.UNKNOWN}
    texts = [t for t in timed.tiers if _letters(t) and (roles[id(t)] in spoken or t in chosen)]
    if not texts:
        raise FileError(timed.path, _no_text(timed, roles))
    speakers: list[Speaker] = []
    # Stated speakers come first, so that a tier without one can be matched with theirs.
    for tier in sorted(texts, key=lambda tier: (not tier.speaker, -_letters(tier))):
        if not (speaker := next((one for one in speakers if _belongs(tier, one)), None)):
            speakers.append(speaker := Speaker(tier.speaker, bool(tier.speaker)))
        speaker.texts.append(tier)
    for speaker in speakers:
        most = max(map(_letters, speaker.texts))
        speaker.texts.sort(
            key=lambda tier: (
                roles[id(tier)] not in spoken,
                5 * _letters(tier) < most,
                holds_single_words(tier),
                -language_fit(Tier(tier.name, ()), decoder.language),
                roles[id(tier)] is not TierRole.TEXT,
                -language_fit(tier, decoder.language),
                any(tier.parent == other.name for other in texts),
                timed.tiers.index(tier),
            )
        )
        speaker.name = speaker.name or speaker.texts[0].name
        speaker.speech = _labelled(speaker.texts[0])
        speaker.written_s = Coverage(speaker.speech).total_s
        speaker.texts = [tier for tier in speaker.texts if tier in chosen or not chosen]
    _add_unwritten_speech(timed, roles, speakers)
    return sorted(speakers, key=lambda one: (-round(one.written_s, 3), _position(timed, one)))


def _position(timed: TimedText, speaker: Speaker) -> int:
    return timed.tiers.index(speaker.texts[0]) if speaker.texts else 0


def _chosen_tiers(timed: TimedText, name: str | None) -> list[TimedTier]:
    """Match a tier's whole name, or else its name without the speaker's, or its type."""
    if not name or not any(tier.is_named for tier in timed.tiers):
        return []
    filled, wanted = [tier for tier in timed.tiers if _letters(tier)], name.strip().casefold()
    found = (
        [tier for tier in filled if tier.name == name]
        or [tier for tier in filled if tier.name.strip().casefold() == wanted]
        or [t for t in filled if speaker_in(t.name) and name_words(t.name) == name_words(name)
            and not speaker_in(name)]
        or [tier for tier in filled if tier.kind.casefold() == wanted]
    )  # fmt: skip
    if not found:
        names = ", ".join(f"“{tier.name}”" for tier in filled) or "none"
        raise FileError(timed.path, f"No tier “{name}” holds text. Choose one that does: {names}.")
    return found


def _no_text(timed: TimedText, roles: dict[int, TierRole]) -> str:
    if not (filled := [tier for tier in timed.tiers if _letters(tier)]):
        return "Its annotations hold no words. Type what is said into them, and import it again."
    names = ", ".join(f"“{tier.name}” ({roles[id(tier)]})" for tier in filled)
    return (
        f"No tier seems to hold what is said: {names}. Add a transcription. If one of these is "
        "that, choose it as the tier (--tier)."
    )


def _labelled(tier: TimedTier) -> list[Interval]:
    return [interval for interval in tier.intervals if not is_pause(interval.label)]


def _letters(tier: TimedTier) -> int:
    return 0 if tier.points else sum(sum(map(str.isalnum, i.label)) for i in tier.intervals)


def _belongs(tier: TimedTier, speaker: Speaker) -> bool:
    """Speakers take turns, while the tiers of one speaker annotate the same stretches."""
    if tier.speaker:
        return tier.speaker == speaker.name
    if any(tier.parent == other.name or other.parent == tier.name for other in speaker.texts):
        return True
    own, theirs = _labelled(tier), _labelled(speaker.texts[0])
    covered = Coverage(own)
    if sum(covered.within(*interval[:2]) for interval in theirs) > 0.75 * Coverage(theirs).total_s:
        return True
    starts = [interval.start_s for interval in theirs]

    def coincides(one: Interval) -> bool:
        index, slack_s = bisect_left(starts, one.start_s), 0.1 * (one.end_s - one.start_s)
        near = theirs[max(index - 1, 0) : index + 1]
        return any(abs(a - one.start_s) + abs(b - one.end_s) <= slack_s for a, b, _ in near)

    if 2 * sum(map(coincides, own)) > len(own) >= min(3, len(theirs) / 2):
        return True
    words = set(speaker.texts[0].text().casefold().split())
    inside, shared = Coverage(theirs), [word in words for word in tier.text().casefold().split()]
    is_inside = sum(inside.within(*interval[:2]) for interval in own) > 0.9 * covered.total_s
    return is_inside and holds_single_words(tier) and len(own) > 3 and 2 * sum(shared) > len(shared)


def _add_unwritten_speech(
    timed: TimedText, roles: dict[int, TierRole], speakers: list[Speaker]
) -> None:
    """In ELAN, a speaker's turns may be marked and left empty, or only numbered."""
    by_name = {speaker.name: speaker for speaker in speakers}
    for tier in timed.tiers if timed.eaf else ():
        role = roles[id(tier)]
        is_turns = role in {TierRole.REFERENCE, TierRole.TEXT} or not (role or _letters(tier))
        if tier.speaker and is_turns and not tier.parent:
            if tier.speaker not in by_name:
                speakers.append(by_name.setdefault(tier.speaker, Speaker(tier.speaker, True)))
            by_name[tier.speaker].speech += tier.intervals
