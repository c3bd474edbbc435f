"""What a unit-selection voice lacks for a text, and the sentences that best supply it."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from voicewright.prompts.units import Unit

_ENOUGH = 3
# Absolute discounting: a unit that the text has once is much rarer than that in other text.
_DISCOUNT = 0.75
# A diphone's mean target cost is shrunk toward the voice's, as if by this many more examples.
_PRIOR_EXAMPLES, _COSTLY = 4, 1.2


class GapKind(StrEnum):
    MISSING = "missing"
    RARE = "rare"
    COSTLY = "costly"


class Gap(NamedTuple):
    """A diphone or triphone, with its counts in the text and in the voice."""

    unit: Unit
    kind: GapKind
    in_text: int
    in_voice: int


def units_in(phones: Sequence[str]) -> Counter[Unit]:
    """Count the diphones, and the triphones that are their contexts."""
    return Counter([*pairwise(phones), *zip(phones, phones[1:], phones[2:], strict=False)])


class Shortfall:
    """`text` and `voice` count units, and `costs` has the target costs met for some diphones.

    One more example of a unit is worth its frequency, times its relative cost, times the fall in
    1 / (examples + 1): the chance that the new example is the best fit.
    """

    def __init__(
        self, text: Counter[Unit], voice: Counter[Unit], costs: Mapping[Unit, Sequence[float]]
    ) -> None:
        self._text, self._voice, self._have = text, voice, voice.copy()
        usual = fmean([cost for own in costs.values() for cost in own] or [0]) or 1
        self._costs = {
            unit: (sum(own) / usual + _PRIOR_EXAMPLES) / (len(own) + _PRIOR_EXAMPLES)
            for unit, own in costs.items()
        }
        self._weights = {
            unit: (count - _DISCOUNT) * fmean(self._costs.get(pair, 1) for pair in pairwise(unit))
            for unit, count in text.items()
        }

    def expect(self, units: Counter[Unit]) -> None:
        """Count these examples as if the voice had them."""
        self._have.update(units)

    def _gain(self, unit: Unit, added: int) -> float:
        have = self._have[unit]
        return self._weights[unit] * (1 / (have + 1) - 1 / (have + added + 1))

    def _kind(self, unit: Unit) -> GapKind | None:
        recorded = self._voice[unit]
        if self._have[unit] < _ENOUGH:
            return GapKind.RARE if recorded else GapKind.MISSING
        is_open = self._have[unit] < recorded + _ENOUGH
        return GapKind.COSTLY if is_open and self._costs.get(unit, 1) > _COSTLY else None

    def gaps(self, units: Iterable[Unit]) -> list[Gap]:
        """Return those of the text's `units` that are gaps, the worst first."""
        found = (
            Gap(unit, kind, self._text[unit], self._voice[unit])
            for unit in units
            if (kind := self._kind(unit))
        )
        return sorted(found, key=lambda gap: (-self._gain(gap.unit, 1), gap.unit))

    def choose(self, sentences: Sequence[Counter[Unit]], count: int) -> list[int]:
        """Return up to `count` sentences that hold a gap, by gain per length, and expect them.

        Gains only fall, so the greedy search is lazy (Minoux 1978).
        """

        def entry(number: int) -> tuple[float, int]:
            units = sentences[number]
            # A sentence of n phones has 2n - 3 units.
            return -sum(self._gain(*item) for item in units.items()) / (units.total() + 3), number

        heap, chosen = sorted(map(entry, range(len(sentences)))), list[int]()
        while heap and len(chosen) < count:
            fresh = entry(number := heapq.heappop(heap)[1])
            if heap and fresh > heap[0]:
                heapq.heappush(heap, fresh)
            elif any(map(self._kind, sentences[number])):
                chosen.append(number)
                self.expect(sentences[number])
        return chosen
