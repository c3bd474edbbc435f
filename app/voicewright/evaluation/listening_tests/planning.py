"""Planning a balanced order of questions for each listener."""

import math
import random
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from voicewright.evaluation.listening_tests.design import QuestionKind

_MIN_ORDERS = 24
# A repeat comes at least this many questions after its first hearing, if the block is long enough.
_REPEAT_GAP = 5


class Block(NamedTuple):
    """A run of questions of one kind, on items that every one of `systems` has said."""

    kind: QuestionKind
    items: Sequence[int]
    systems: Sequence[str]

    @property
    def conditions(self) -> list[tuple[str, ...]]:
        return list(combinations(self.systems, self.kind.clip_count))


class Question(NamedTuple):
    kind: QuestionKind
    item: int
    systems: tuple[str, ...]


def plan(blocks: Sequence[Block], repeats: float, rng: random.Random) -> list[list[Question]]:
    """Return an order for each listener number. `repeats` is the share that is asked twice.

    Every listener rates every item from every system, and compares every pair. An item to be typed
    is heard from one system only, by a Latin square over the listeners. Which system a sentence is
    first heard from, and which of a pair is A, also rotate from listener to listener.
    """
    cycle = math.lcm(2, *(len(block.conditions) for block in blocks if block.kind.is_typed))
    return [
        [
            question
            for block in blocks
            for question in _with_repeats(_counterbalance(block, listener, rng), repeats, rng)
        ]
        for listener in range(cycle * math.ceil(_MIN_ORDERS / cycle))
    ]


def _counterbalance(block: Block, listener: int, rng: random.Random) -> list[Question]:
    conditions = block.conditions
    order: list[Question] = []
    for turn in range(1 if block.kind.is_typed else len(conditions)):
        questions = []
        for place, item in enumerate(block.items):
            number = (place + turn + listener) % len(conditions)
            direction = -1 if (place + number + listener) % 2 else 1
            questions.append(Question(block.kind, item, conditions[number][::direction]))
        rng.shuffle(questions)
        if order and order[-1].item == questions[0].item:
            questions.reverse()
        order += questions
    return order


def _with_repeats(order: list[Question], share: float, rng: random.Random) -> list[Question]:
    gap = min(_REPEAT_GAP, len(order) // 2)
    early = range(len(order) - gap)
    places = {float(place): question for place, question in enumerate(order)}
    for first in rng.sample(early, min(math.ceil(round(share * len(order), 6)), len(early))):
        places[rng.uniform(first + gap, len(order))] = order[first]
    return [places[place] for place in sorted(places)]
