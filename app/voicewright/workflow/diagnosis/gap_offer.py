"""The sentences offered for a voice's gaps. The window reads this without loading a voice."""

from dataclasses import dataclass
from typing import NamedTuple

from voicewright.prompts.shortfall import Gap
from voicewright.prompts.units import Unit


class OfferedSentence(NamedTuple):
    """`supplies` are the gaps that it holds, the worst first."""

    id: int
    text: str
    duration_s: float
    supplies: tuple[Unit, ...]


@dataclass(frozen=True)
class GapOffer:
    """`gaps` has the worst first, and `sentences` the most useful. `waiting` prompts are in the
    script but not yet in the `voice`, and what they will supply is no longer a gap."""

    voice: str
    gaps: list[Gap]
    sentences: list[OfferedSentence]
    waiting: int
