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

    Every join is then a diphone that was recorded, and no phone is used twice. In a tone language
    the two phones' tones must match too, or the network would learn pitch from false neighbours.
    """
    cuts: defaultdict[tuple[object, ...], list[_Position]] = defaultdict(list)
    for number, example in enumerate(examples):
        is_cut = random.random(len(example.phones) - 1) < _CUT_SHARE
        for at in (np.flatnonzero(is_cut) + 1).tolist():
            pair, is_tone = slice(at - 1, at + 1), example.is_tone
            tones = b"" if is_tone is None else example.answers[pair, is_tone].tobytes()
            cuts[example.phones[pair], tones].append((number, at))
    following = {
        position: same_diphone[other]
        for same_diphone in cuts.values()
        for position, other in zip(same_diphone, random.permutation(len(same_diphone)), strict=True)
    }

    frame_edges = [[0, *np.cumsum(example.layout.frames).tolist()] for example in examples]

    def follow_from(number: int) -> TrainingExample:
        parts, position = [], (number, 0)
        while True:
            (number, first), example = position, examples[position[0]]
            later = range(first + 1, len(example.phones))
            end = next((at for at in later if (number, at) in following), len(example.phones))
            edges = frame_edges[number]
            parts.append((example, slice(first, end), slice(edges[first], edges[end])))
            if end == len(example.phones):
                return _concatenate(parts)
            position = following[number, end]

    return [follow_from(number) for number in range(len(examples))]


def _concatenate(parts: Sequence[tuple[TrainingExample, slice, slice]]) -> TrainingExample:
    """Join parts of examples, each given by its slice of the phones and of the frames."""
    return TrainingExample(
        parts[0][0].key,
        tuple(chain.from_iterable(one.phones[phones] for one, phones, _ in parts)),
        np.concatenate([one.answers[phones] for one, phones, _ in parts]),
        np.concatenate([one.lengths[phones] for one, phones, _ in parts]),
        np.concatenate([one.is_pause[phones] for one, phones, _ in parts]),
        FrameLayout(
            np.concatenate([one.layout.frames[phones] for one, phones, _ in parts]),
            np.concatenate([one.layout.anchor_weights[frames] for one, _, frames in parts]),
            np.concatenate([one.layout.positions[frames] for one, _, frames in parts]),
        ),
        np.concatenate([one.targets[frames] for one, _, frames in parts]),
        parts[0][0].is_tone,
    )
