"""Subtitles (SRT, WebVTT and SBV), and transcripts whose lines start with a range of times."""

import html
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from voicewright.formats.speaker_labels import LABELLED, speakers_names
from voicewright.formats.tables import report_skipped
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.tiers import Interval
from voicewright.formats.timed.model import (
    CLOCK,
    TimedText,
    TimedTier,
    check_size,
    in_time_order,
    seconds,
)

_TIME = rf"{CLOCK}|\d{{1,6}}\.\d{{1,9}}"
_TIMING = re.compile(
    rf"[\[(]?\s*+({_TIME})s?\s*+(-{{1,3}} ?>|[–—]>|→|[-–—]|,(?=\d++:\d\d:\d\d\.\d++$))"
    rf"\s*+({_TIME})s?(?![\w:]\w)\s*+[\])]?:?(.*)"
)
_SETTINGS = re.compile(r"(\s*+(vertical|line|position|size|align|region|[XY][12]):\S++)*+\s*+")
_NOT_A_CUE = re.compile(r"(NOTE|STYLE|REGION)(\s|$)")
_VOICE = re.compile(r"<v(?:\.[^\s<>]*+)?\s++([^<>]++)>")
_WORD_TIME = re.compile(rf"<{CLOCK}>")
# Only known tags are removed, since angle brackets are letters in Buckwalter transliteration.
_TAG = re.compile(
    rf"(?i)<rt>[^<]*+|</?(?:[bcisu]|ruby|rt|br|em|strong)(?:\.[\w.-]++)?\s?/?>|<{CLOCK}>"
    r"|</?(?:v|lang|font|span)(?:[\s.][^<>]{0,200})?>|\{\\[^{}]{0,200}\}|\{/?[biu]\}"
)
_ENTITY = re.compile(r"&#?\w{1,8};")
_TURN = re.compile(r"^(?:[-–—]|>>)\s*+")


class Cue(NamedTuple):
    start_s: float
    end_s: float
    lines: list[str]


def is_subtitles(text: str) -> bool:
    """Two clock times with an arrow are enough. Other ranges may be prose, so it takes many."""
    lines = [line.strip() for line in text[:20_000].split("\n") if line.strip()]
    ranges = [match for match in map(_TIMING.match, lines) if match]
    if text.lstrip().startswith("WEBVTT") or any(m[2][-1] in ">→," and ":" in m[1] for m in ranges):
        return True
    return len(ranges) > 1 and 4 * len(ranges) >= len(lines)


def read_subtitles(text: str, path: Path, decoder: Decoder) -> TimedText:
    cues = _cues(text, path, decoder)
    check_size(path, 1, len(cues))
    # Automatic captions scroll: each cue shows the line before it again. Converted to SRT, they
    # lose their words' times, but keep the brief cues in which a line moves up.
    is_automatic = _WORD_TIME.search(text) or any(0 < c.end_s - c.start_s < 0.05 for c in cues)
    if is_automatic and 2 * sum(map(_repeats, cues, cues[1:])) >= len(cues) - 1:
        pairs = pairwise([Cue(0, 0, []), *cues])
        cues = [b._replace(lines=b.lines[1:]) if _repeats(a, b) else b for a, b in pairs]
    cues = [cue for cue in cues if cue.lines]
    # Or each stays on the screen while the next is spoken.
    if (
        len(cues) > 3
        and 4 * sum(a.end_s > b.start_s for a, b in pairwise(cues)) > 3 * len(cues) - 4
    ):
        ends_s = [*(min(a.end_s, b.start_s) for a, b in pairwise(cues)), cues[-1].end_s]
        cues = [cue._replace(end_s=end_s) for cue, end_s in zip(cues, ends_s, strict=True)]
    return by_speaker(cues, path, "subtitles")


def _repeats(before: Cue, cue: Cue) -> bool:
    return bool(before.lines and cue.lines) and _plain(cue.lines[0]) == _plain(before.lines[-1])


def _cues(text: str, path: Path, decoder: Decoder) -> list[Cue]:
    lines = [line.strip() for line in text.split("\n")]
    timings = list(map(_TIMING.match, lines))
    is_vtt, in_cue = text.lstrip().startswith("WEBVTT"), False
    cues: list[Cue] = []
    unread = []
    for index, (line, timing) in enumerate(zip(lines, timings, strict=True)):
        starts_block, following = not index or not lines[index - 1], lines[index + 1 : index + 2]
        if timing:
            rest = [] if _SETTINGS.fullmatch(timing[4]) else [timing[4].strip()]
            cues.append(Cue(seconds(timing[1]), seconds(timing[3]), rest))
            in_cue = True
        elif "-->" in line and re.search(r"\d:\d", line):
            unread.append(index + 1)
            in_cue = False
        elif is_vtt and starts_block and _NOT_A_CUE.match(line):
            in_cue = False
        elif following and "-->" in following[0] and (starts_block or line.isdigit()):
            # This is the next cue's number or name, unless it is all the text of this one.
            if in_cue and line and not line.isdigit() and not cues[-1].lines and not is_vtt:
                cues[-1].lines.append(line)
        elif line and in_cue and not (starts_block and line.isdigit()):
            cues[-1].lines.append(line)
    report_skipped(path, unread, "write its times as 00:01:02,500 --> 00:01:04,000", decoder)
    return cues


def _plain(line: str) -> str:
    bare = _TAG.sub("", re.sub(r"(?i)<br\s?/?>|\\N", " ", line))
    return tidy(re.sub("[\u200e\u200f]", "", _ENTITY.sub(lambda m: html.unescape(m[0]), bare)))


def by_speaker(cues: Sequence[Cue], path: Path, name: str) -> TimedText:
    """Return a tier for each speaker that the cues name. A speaker goes on until the next is named.

    `name` is that of the tier without a speaker.
    """
    texts = [[_plain(line) for line in cue.lines] for cue in cues]
    names = speakers_names([_TURN.sub("", lines[0]) for lines in texts if lines])
    tiers, shared, speaker = defaultdict(list), [], ""
    for cue, lines in zip(cues, texts, strict=True):
        speakers = [tidy(html.unescape(who)) for line in cue.lines for who in _VOICE.findall(line)]
        words, turns = list[str](), 1
        for line in filter(None, lines):
            turn = _TURN.match(line)
            said = line[turn.end() :] if turn else line
            if (named := LABELLED.fullmatch(said)) and named[1] in names:
                speakers.append(named[1])
                said = named[2]
            turns += bool(turn and words)
            words.append(said)
        interval = Interval(cue.start_s, cue.end_s, " ".join(words))
        speaker = speakers[-1] if speakers else speaker
        for who in dict.fromkeys(speakers or [speaker]):
            tiers[who].append(interval)
        if len(set(speakers)) > 1 or turns > 1:
            shared.append(interval)
    found = (
        TimedTier(who or name, in_time_order(intervals), speaker=who, is_named=False)
        for who, intervals in tiers.items()
    )
    return TimedText(path, tuple(found), shared=tuple(shared))
