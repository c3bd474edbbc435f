"""Data augmentation: splicing sentences together, so that the network cannot memorise them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from voicewright_backends.neural.dataset import TrainingExample
from voicewright_backends.neural.network import FrameLayout

_CUT_SHARE = 0.3
# The index of an example, and of a phone in it.
_Position = tuple[int, int]


def splice(
    examples: Sequence[TrainingExample], random: np.random.Generator
) -> list[TrainingExample]:
    """Cut the examples at random, and swap what follows among cuts between the same two phones.

    Every join is then a diphone that was recorded, and no phone is used twice.
    """
    cuts: defaultdict[tuple[str, ...], list[_Position]] = defaultdict(list)
    for number, example in enumerate(examples):
        is_cut = random.random(len(example.phones) - 1) < _CUT_SHARE
        for at in (np.flatnonzero(is_cut) + 1).tolist():
            cuts[example.phones[at - 1 : at + 1]].append((number, at))
    following = {
        position: same_diphone[other]
        for same_diphone in cuts.values()
        for position, other in zip(same_diphone, random.permutation(len(same_diphone)), strict=True)
    }

    def follow_from(number: int) -> TrainingExample:
        parts, position = [], (number, 0)
        while True:
            (number, first), example = position, examples[position[0]]
            later = range(first + 1, len(example.phones))
            end = next((at for at in later if (number, at) in following), len(example.phones))
            parts.append(_slice(example, slice(first, end)))
            if end == len(example.phones):
                return _concatenate(parts)
            position = following[number, end]

    return [follow_from(number) for number in range(len(examples))]


def _slice(example: TrainingExample, phones: slice) -> TrainingExample:
    layout = example.layout
    frames = slice(layout.frames[: phones.start].sum(), layout.frames[: phones.stop].sum())
    return TrainingExample(
        example.key,
        example.phones[phones],
        example.answers[phones],
        example.lengths[phones],
        example.is_pause[phones],
        FrameLayout(layout.frames[phones], layout.anchor_weights[frames], layout.positions[frames]),
        example.targets[frames],
    )


def _concatenate(parts: Sequence[TrainingExample]) -> TrainingExample:
    return TrainingExample(
        parts[0].key,
        tuple(chain.from_iterable(part.phones for part in parts)),
        np.concatenate([part.answers for part in parts]),
        np.concatenate([part.lengths for part in parts]),
        np.concatenate([part.is_pause for part in parts]),
        FrameLayout.concatenate([part.layout for part in parts]),
        np.concatenate([part.targets for part in parts]),
    )
