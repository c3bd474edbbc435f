"""Why a phone sounds as it does, as data that can pass between processes."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from voicewright.language.question_descriptions import Asked
from voicewright.prompts.units import Unit

# With fewer examples than these, a phone, a pair or a run of three is a gap.
_ENOUGH = {1: 30, 2: 3, 3: 1}


class Aspect(StrEnum):
    SOUND = "sound"
    PITCH = "pitch"
    LENGTH = "length"


class Since(StrEnum):
    """What has become of an example since the voice learned from it."""

    UNCHANGED = "unchanged"
    CHANGED = "changed"
    LEFT_OUT = "left out"
    ABSENT = "absent"


@dataclass(frozen=True)
class Step:
    question: Asked
    yes: bool
    examples: int


@dataclass(frozen=True)
class Example:
    """`phones` has the phone between its neighbours.

    `distance` is from the middle of its fellows, in semitones for the pitch and in percent for the
    length. For the sound it is how much better another phone fits, in deviations, and an outlier
    names that phone as `like`. It is None if the example was not measured.
    """

    name: str
    text: str
    phones: tuple[str, str, str]
    start_s: float
    end_s: float
    since: Since
    distance: float | None = None
    is_outlier: bool = False
    like: str = ""


@dataclass(frozen=True)
class Explanation:
    """`paths` has one for each state, or one for the length. `examples` are those that share a
    leaf with the phone, the oddest first. `units` counts in training the phone, its pairs with
    each neighbour, and all three. A voice from an `.htsvoice` file has no `training_phones`.
    """

    aspect: Aspect
    paths: tuple[tuple[Step, ...], ...]
    examples: tuple[Example, ...]
    units: dict[Unit, int]
    training_phones: int
    borrowed_from: str
    of_draft: bool
    pitch_from_spectrum: bool

    @property
    def speech_s(self) -> float:
        return sum(example.end_s - example.start_s for example in self.examples)

    @property
    def recordings(self) -> int:
        return len({example.name for example in self.examples})

    @property
    def gaps(self) -> list[Unit]:
        return [unit for unit, count in self.units.items() if count < _ENOUGH[len(unit)]]


def run_at(phones: Sequence[str], number: int) -> tuple[str, str, str]:
    """Return a phone between its neighbours, which are empty at the ends."""
    before = phones[number - 1] if number else ""
    return before, phones[number], phones[number + 1] if number + 1 < len(phones) else ""
