"""New sentences from the recorded ones, so that the network cannot learn those by heart."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from voicewright_backends.neural.dataset import Lesson
from voicewright_backends.neural.network import Layout

_CUT_SHARE = 0.3
# A lesson's number, and that of a phone in it.
_Place = tuple[int, int]


def spliced(lessons: Sequence[Lesson], random: np.random.Generator) -> list[Lesson]:
    """Cut the lessons at random, and swap what follows among cuts between the same two phones.

    Every join is then one that was spoken, and no phone is read twice.
    """
    cuts: defaultdict[tuple[str, ...], list[_Place]] = defaultdict(list)
    for number, lesson in enumerate(lessons):
        for at in (np.flatnonzero(random.random(len(lesson.phones) - 1) < _CUT_SHARE) + 1).tolist():
            cuts[lesson.phones[at - 1 : at + 1]].append((number, at))
    following = {
        place: alike[other]
        for alike in cuts.values()
        for place, other in zip(alike, random.permutation(len(alike)), strict=True)
    }

    def starting(number: int) -> Lesson:
        parts, place = [], (number, 0)
        while True:
            (number, first), lesson = place, lessons[place[0]]
            later = range(first + 1, len(lesson.phones))
            end = next((at for at in later if (number, at) in following), len(lesson.phones))
            parts.append(_part(lesson, slice(first, end)))
            if end == len(lesson.phones):
                return _joined(parts)
            place = following[number, end]

    return [starting(number) for number in range(len(lessons))]


def _part(lesson: Lesson, phones: slice) -> Lesson:
    layout = lesson.layout
    frames = slice(layout.frames[: phones.start].sum(), layout.frames[: phones.stop].sum())
    return Lesson(
        lesson.key,
        lesson.phones[phones],
        lesson.answers[phones],
        lesson.lengths[phones],
        lesson.is_pause[phones],
        Layout(layout.frames[phones], layout.shares[frames], layout.places[frames]),
        lesson.targets[frames],
    )


def _joined(parts: Sequence[Lesson]) -> Lesson:
    return Lesson(
        parts[0].key,
        tuple(chain.from_iterable(part.phones for part in parts)),
        np.concatenate([part.answers for part in parts]),
        np.concatenate([part.lengths for part in parts]),
        np.concatenate([part.is_pause for part in parts]),
        Layout.joined([part.layout for part in parts]),
        np.concatenate([part.targets for part in parts]),
    )
