"""Dividing a path through the text into sentences, and into stretches that are not in the text."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from voicewright_backends.builtin.matching.data import Boundary, Token, marks_sentences
from voicewright_backends.builtin.matching.search import Pause, Segment

# A longer sentence is cut again at its longest pause, and so is a longer filler.
_LONGEST_FRAMES, _LONGEST_FILLER_FRAMES = 1500, 3000
_SHORTEST_FRAMES = 100
# A line ends a sentence if the reader pauses this long. So does any long pause in an unmarked text.
_LINE_PAUSE_FRAMES, _LONG_PAUSE_FRAMES = 15, (25, 80)
# A pause at a comma counts as this much longer, when the longest is chosen.
_PHRASE_FRAMES = 30
# More skipped tokens than this are a passage that was not read, and not one that was misread.
_MOST_EXPECTED = 100


class Sentence(NamedTuple):
    """A filler's tokens are those that were expected.

    An isolated sentence has no neighbour that matches, so it may be only the most similar sentence
    nearby. It is doubtful if its text is read elsewhere too. So is a sentence that starts or ends
    within a phrase, where the reader left the text, since a short word at that edge is uncertain.
    """

    segment: Segment
    is_doubtful: bool = False
    is_isolated: bool = False


def sentences_of(path: Sequence[Segment], tokens: Sequence[Token]) -> list[Sentence]:
    before = [Boundary.SENTENCE, *(token.after for token in tokens)]
    is_marked = marks_sentences(tokens)
    runs, sentences = list(_runs(path)), []
    long_pause = np.inf if is_marked else _long_pause([one.after for run in runs for one in run])

    def gap(segment: Segment) -> int:
        is_punctuated = before[segment.tokens.start] is not Boundary.WORD
        return segment.before.length + _PHRASE_FRAMES * is_punctuated

    def starts_sentence(segment: Segment) -> bool:
        enough = {Boundary.SENTENCE: 0, Boundary.LINE: _LINE_PAUSE_FRAMES}
        return segment.before.length >= enough.get(before[segment.tokens.start], long_pause)

    for index, run in enumerate(runs):
        if run[0].is_filler:
            first = runs[index - 1][-1].tokens.stop if index else 0
            last = runs[index + 1][0].tokens.start if index + 1 < len(runs) else len(tokens)
            parts = list(_subdivided(run, gap, _LONGEST_FILLER_FRAMES))
            is_misread = len(parts) == 1 and 0 < last - first <= _MOST_EXPECTED
            expected = range(first, last if is_misread else first)
            sentences += [Sentence(part._replace(tokens=expected)) for part in parts]
            continue
        edges = {run[0].tokens.start, run[-1].tokens.stop}
        loose = {edge for edge in edges if is_marked and before[edge] is Boundary.WORD}
        groups = _grouped(run, starts_sentence)
        parts = [part for group in groups for part in _subdivided(group, gap, _LONGEST_FRAMES)]
        is_isolated = len(parts) == 1 and len(runs) > 1
        for part in parts:
            is_fragment = bool(loose & {part.tokens.start, part.tokens.stop})
            sentences.append(Sentence(part, is_fragment, is_isolated))
    # A reader who repeats a sentence reads on from it, so its true readings are not isolated.
    in_runs = (one.segment for one in sentences if not (one.is_isolated or one.segment.is_filler))
    read = {token for segment in in_runs for token in segment.tokens}
    return [
        one._replace(is_doubtful=True) if one.is_isolated and read >= {*one.segment.tokens} else one
        for one in sentences
    ]


def _long_pause(pauses: Sequence[Pause]) -> float:
    """Return the length that parts this reader's pauses into two clusters."""
    shortest, longest = _LONG_PAUSE_FRAMES
    lengths, limit = np.minimum([pause.length for pause in pauses], 2 * longest), float(shortest)
    for _ in range(10):
        if 0 < (is_long := lengths >= limit).sum() < len(lengths):
            limit = float(lengths[is_long].mean() + lengths[~is_long].mean()) / 2
    return min(max(limit, shortest), longest)


def _runs(path: Sequence[Segment]) -> Iterator[list[Segment]]:
    """Yield runs of fillers, and of segments that follow each other in the text."""
    run: list[Segment] = []
    for segment in _without_noises(path):
        if run and not (run[-1].leads_to(segment) or (run[-1].is_filler and segment.is_filler)):
            yield run
            run = []
        run.append(segment)
    if run:
        yield run


def _without_noises(path: Sequence[Segment]) -> list[Segment]:
    """Make each click or breath a part of the pause around it."""
    spoken = [segment for segment in path if segment.tokens or segment.is_filler]
    starts = [path[0].before, *(segment.after for segment in spoken)]
    ends = [*(segment.before for segment in spoken), path[-1].after]
    pauses = [start._replace(end=end.end) for start, end in zip(starts, ends, strict=True)]
    return [
        segment._replace(before=before, after=after)
        for segment, (before, after) in zip(spoken, pairwise(pauses), strict=True)
    ]


def _grouped(
    run: Sequence[Segment], starts_sentence: Callable[[Segment], bool]
) -> list[list[Segment]]:
    groups = [[run[0]]]
    for segment in run[1:]:
        has_room = _has_room(groups[-1][0], segment, run[-1])
        if has_room and starts_sentence(segment):
            groups.append([])
        groups[-1].append(segment)
    return groups


def _has_room(first: Segment, next_first: Segment, last: Segment) -> bool:
    cut = next_first.before.middle
    return min(cut - first.before.middle, last.after.middle - cut) >= _SHORTEST_FRAMES


def _subdivided(
    group: Sequence[Segment], gap: Callable[[Segment], int], longest: int
) -> Iterator[Segment]:
    waiting = [group]
    while waiting:
        part = waiting.pop()
        cuts = [i for i in range(1, len(part)) if _has_room(part[0], part[i], part[-1])]
        if part[-1].after.start - part[0].before.end <= longest or not cuts:
            yield reduce(Segment.joined, part)
        else:
            _, _, cut = max((gap(part[i]) // 10, -abs(2 * i - len(part)), i) for i in cuts)
            waiting += [part[cut:], part[:cut]]
