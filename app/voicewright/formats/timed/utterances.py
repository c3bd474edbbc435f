"""The spoken words of a tier, in stretches that can be cut out of its recording."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable

from voicewright.formats.text import tidy
from voicewright.formats.tiers import WORDS, Interval, find_tier
from voicewright.formats.timed.model import CLOCK, TimedText, TimedTier
from voicewright.formats.timed.tier_roles import holds_single_words

# SayMore writes %ignore% in a stretch that is not to be transcribed.
_SILENCE = re.compile(r"(?i)[_#]++|sil|sp|pau|silence|silent|<(p:?|sil|eps)>|%ignore%")
_SPACE_BEFORE_MARK = re.compile(r" (?=[,.;?!](?: |$))")
# Remarks such as [laughs], ((coughs)) and <noise>, pauses such as (.) and (0.5), and times.
# Subtitles put a sound in parentheses, and a song between notes.
_REMARK = re.compile(
    r"^\((?:[^\W\d]++ ?){1,3}\)$|^\([A-Z ,'-]{4,}+\)|^[♪♫].*[♪♫]$|(?<!\S)!SIL\b"
    r"|\[[^\[\]]{0,200}\]|\(\([^()]{0,200}\)\)|(?<!\S)<[A-Za-z_:-]{2,30}>(?!\S)|[♪♫]"
    rf"|\((?:\.{{1,3}}|\d{{0,2}}[.,]\d\d?s?|{CLOCK})\)"
    r"|(?i:\((?:laugh|cough|sigh|music|applause|noise|pause)[a-z ]{0,12}\))"
)
# The transcriber could not make out some of the speech, so the text lacks it.
_UNCLEAR = re.compile(
    r"(?i)(?<!\w)xxx++(?!\w)|\*{3}|(?<!\S)\?{3}|[\[(<](?:\?++|unclear|inaudible|unintelligible|unk)\b"
    r"|[\[(]\?++[\])]"
)
# Words that are annotated one by one are cut apart only at a pause as long as this.
_PHRASE_PAUSE_S = 0.3
# A recording that is labelled word by word or phone by phone stays whole up to this length.
LONGEST_UNCUT_S = 30.0


def is_pause(label: str) -> bool:
    is_empty = not any(map(str.isalnum, label)) or bool(_SILENCE.fullmatch(label.strip()))
    return is_empty and not is_unclear(label)


def is_unclear(label: str) -> bool:
    return bool(_UNCLEAR.search(label))


def without_remarks(label: str) -> str:
    text = tidy(_REMARK.sub(" ", label))
    return _SPACE_BEFORE_MARK.sub("", text) if text != tidy(label) else text


def utterances(tier: TimedTier, timed: TimedText) -> list[Interval]:
    """Return a tier's annotations that are not pauses. Those that cannot be cut apart are joined:
    single words, and any whose boundary has no time of its own."""
    found = [i._replace(label=tidy(i.label)) for i in tier.intervals if not is_pause(i.label)]
    # A phonetic transcription is all in brackets.
    if 2 * sum(bool(re.fullmatch(r"\[[^\[\]]*+\]", i.label)) for i in found) > len(found) > 1:
        found = [i._replace(label=i.label.strip("[]")) for i in found]
    if holds_single_words(tier) and found and not timed.names:
        if parent := next((t for t in timed.tiers if t.name == tier.parent), None):
            # FLEx makes each punctuation mark a word of its own.
            words = [i._replace(label=tidy(i.label)) for i in tier.intervals if i.label.strip()]
            joined = _within([i for i in words if not _SILENCE.fullmatch(i.label)], parent)
            return [i._replace(label=_SPACE_BEFORE_MARK.sub("", i.label)) for i in joined]
        if find_tier([tier], WORDS) and found[-1].end_s - found[0].start_s <= LONGEST_UNCUT_S:
            return _joined(found, lambda before, after: True)
        return _joined(found, _are_one_phrase)
    return _joined(found, lambda before, after: before.end_s in tier.estimated_s)


def _are_one_phrase(before: Interval, after: Interval) -> bool:
    return after.start_s - before.end_s < _PHRASE_PAUSE_S and before.label[-1] not in ".?!؟۔।。"


def _within(words: list[Interval], parent: TimedTier) -> list[Interval]:
    starts = [interval.start_s for interval in parent.intervals]

    def owner(word: Interval) -> int:
        return bisect_right(starts, (word.start_s + word.end_s) / 2)

    return _joined(words, lambda a, b: owner(a) == owner(b) or a.end_s in parent.estimated_s)


def _joined(
    intervals: Iterable[Interval], go_together: Callable[[Interval, Interval], bool]
) -> list[Interval]:
    runs: list[list[Interval]] = []
    for interval in intervals:
        if runs and go_together(runs[-1][-1], interval):
            runs[-1].append(interval)
        else:
            runs.append([interval])
    return [Interval(r[0].start_s, r[-1].end_s, " ".join(i.label for i in r)) for r in runs]
