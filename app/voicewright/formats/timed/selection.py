"""Choosing the annotations of timed text that a voice can learn from."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf

from voicewright.formats.text import ALL_SPEAKERS, Alternative, excerpt
from voicewright.formats.tiers import Interval
from voicewright.formats.timed.model import TimedText
from voicewright.formats.timed.speakers import Coverage, Speaker
from voicewright.formats.timed.utterances import is_unclear, utterances, without_remarks

# Boundaries that were meant to meet may cross by a little.
_MOST_OVERLAP_S = 0.05
_SHORTEST_S = 0.1
OVERLAP = "another speaker talks at the same time"


@dataclass
class Selection:
    """`kept` are the annotations to cut out, in time order. `left_out` has the others, each with
    the reason. `remarks` counts those from which a remark such as [laughs] was removed."""

    kept: list[Interval] = field(default_factory=list)
    left_out: list[tuple[Interval, str]] = field(default_factory=list)
    remarks: int = 0


def select(timed: TimedText, speakers: Sequence[Speaker], wanted: Sequence[Speaker]) -> Selection:
    selection, shared = Selection(), Coverage(timed.shared)
    for speaker in wanted:
        others = Coverage(i for other in speakers if other is not speaker for i in other.speech)
        own = utterances(speaker.texts[0], timed)
        crossing = _crossing(own)
        for index, interval in enumerate(own):
            span, text = interval[:2], without_remarks(interval.label)
            if not any(map(str.isalnum, text)) and not is_unclear(interval.label):
                continue
            if interval.end_s - interval.start_s < _SHORTEST_S:
                selection.left_out.append((interval, "it is too short, or ends before it starts"))
            elif index in crossing or others.within(*span) + shared.within(*span) > _MOST_OVERLAP_S:
                selection.left_out.append((interval, OVERLAP))
            elif is_unclear(interval.label):
                selection.left_out.append((interval, "part of it is marked as unclear"))
            else:
                selection.kept.append(Interval(max(interval.start_s, 0), interval.end_s, text))
                selection.remarks += text != interval.label
    selection.kept.sort()
    return selection


def _crossing(intervals: list[Interval]) -> set[int]:
    """Subtitles have one track for everyone, so there an overlap is within the tier."""
    crossing, latest, reached_s = set(), 0, -inf
    for index, (start_s, end_s, _) in enumerate(intervals):
        if min(reached_s, end_s) - start_s > 5 * _MOST_OVERLAP_S:
            crossing |= {latest, index}
        if end_s > reached_s:
            latest, reached_s = index, end_s
    return crossing


def main_speaker(files: Sequence[Sequence[Speaker]]) -> str:
    """Return the name of the speaker with the most speech in all the files."""
    totals: Counter[str] = Counter()
    for speakers in files:
        totals.update({one.name: round(1000 * one.written_s) for one in speakers if one.texts})
    return totals.most_common(1)[0][0]


def wanted_speakers(speakers: Sequence[Speaker], name: str, *, is_chosen: bool) -> list[Speaker]:
    """Return the speakers of one file to import. `name` is the user's choice, or else the default.

    A file that names no speaker is taken to be of the one who is wanted.
    """
    written = [speaker for speaker in speakers if speaker.texts]
    named = [one for one in written if one.name == name] or [
        one for one in written if one.answers_to(name)
    ]
    if named or name.casefold() == ALL_SPEAKERS:
        return named or written
    is_anyone = len(speakers) == 1 or not is_chosen
    return written[:1] if is_anyone and not any(one.is_stated for one in written) else []


def tier_choices(files: Sequence[TimedText]) -> tuple[Alternative, ...]:
    samples: dict[str, str] = {}
    for tier in (tier for timed in files for tier in timed.tiers if tier.is_named):
        labels = [interval.label for interval in tier.intervals[:50] if interval.label.strip()]
        if labels and not tier.points:
            samples.setdefault(tier.name, excerpt(" · ".join(labels[:10])))
    return tuple(map(Alternative._make, samples.items()))
