"""The result of explaining a phone (see explain.py), as data that can pass between processes."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from voicewright.language.question_descriptions import QuestionText
from voicewright.prompts.units import Unit

# With fewer examples than these, a phone, a diphone or a triphone is a gap in coverage.
_ENOUGH = {1: 30, 2: 3, 3: 1}


class Aspect(StrEnum):
    SOUND = "sound"
    PITCH = "pitch"
    LENGTH = "length"


class ExampleStatus(StrEnum):
    """What has happened to a training example since the voice was trained."""

    UNCHANGED = "unchanged"
    CHANGED = "changed"
    LEFT_OUT = "left out"
    ABSENT = "absent"


@dataclass(frozen=True)
class TreeStep:
    question: QuestionText
    yes: bool
    examples: int


@dataclass(frozen=True)
class Example:
    """One training example of a phone. `phones` is its triphone.

    For pitch and length, `distance` is from the median of the other examples, in semitones and in
    percent. For the sound it is how much better another phone fits, in standard deviations, and an
    outlier names that phone as `like`. It is None if the example was not measured.
    """

    name: str
    text: str
    phones: tuple[str, str, str]
    start_s: float
    end_s: float
    since: ExampleStatus
    distance: float | None = None
    is_outlier: bool = False
    like: str = ""


@dataclass(frozen=True)
class Explanation:
    """A phone's paths through the decision trees: one for each state, or one for the length.

    `examples` share a leaf with the phone, worst outlier first. `units` has the training counts of
    the phone, its two diphones and its triphone. `training_phones` is 0 for an `.htsvoice` file.
    """

    aspect: Aspect
    paths: tuple[tuple[TreeStep, ...], ...]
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


def triphone_at(phones: Sequence[str], number: int) -> tuple[str, str, str]:
    """Return the triphone centred on phone `number`. A neighbour beyond either end is empty."""
    before = phones[number - 1] if number else ""
    return before, phones[number], phones[number + 1] if number + 1 < len(phones) else ""
