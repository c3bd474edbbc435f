"""A listening test as it is stored: what is heard, and in which order each listener hears it."""

from enum import StrEnum
from typing import Annotated, Self

from pydantic import BaseModel, Field, model_validator

FORMAT = 1
NATURAL = "natural"
LONGEST_ANSWER = 400
FIRST, SECOND, NEITHER = "a", "b", "neither"

# Codes are used as file names, so they are restricted: a project may come from anyone.
Code = Annotated[str, Field(pattern="^[0-9a-f]{8,32}$")]


class QuestionKind(StrEnum):
    """In the order of a test. Typed questions come first, while their words are still unknown."""

    WORDS = "words"
    TRANSCRIPTION = "transcription"
    NATURALNESS = "naturalness"
    INTELLIGIBILITY = "intelligibility"
    SIMILARITY = "similarity"
    DMOS = "dmos"
    PREFERENCE = "preference"

    @property
    def is_typed(self) -> bool:
        return self in {QuestionKind.WORDS, QuestionKind.TRANSCRIPTION}

    @property
    def is_rated(self) -> bool:
        return not self.is_typed and self is not QuestionKind.PREFERENCE

    @property
    def clip_count(self) -> int:
        return 2 if self is QuestionKind.PREFERENCE else 1

    @property
    def choices(self) -> tuple[str, ...]:
        """The answers on offer, as they are shown; none if the answer is typed."""
        if self is QuestionKind.PREFERENCE:
            return FIRST, SECOND, NEITHER
        return ("5", "4", "3", "2", "1") if self.is_rated else ()

    def allows(self, answer: str) -> bool:
        return len(answer) <= LONGEST_ANSWER if self.is_typed else answer in self.choices


class Material(StrEnum):
    WORDS = "words"
    READ = "read"
    UNPREDICTABLE = "unpredictable"
    MIXED = "mixed"


class Word(BaseModel, frozen=True):
    """A word in its standard spelling, with the phones that it should have."""

    text: str
    phones: tuple[str, ...]


class Item(BaseModel, frozen=True):
    """A sentence or a word. It has `words` if listeners are to type it."""

    text: str
    material: Material
    words: tuple[Word, ...] = ()


class Trial(BaseModel, frozen=True):
    """One question. It has a clip for each of its systems: two for a preference, or else one.
    `reference` is the clip of natural speech to compare with, if there is one."""

    kind: QuestionKind
    item: int
    systems: tuple[str, ...]
    clips: tuple[Code, ...]
    reference: Code | None = None


class Design(BaseModel, frozen=True):
    """Each of `orders` lists trials by number, and a trial that is listed twice is a repeat.

    `training` counts the phones that each voice was trained on, so the analysis needs no voice.
    """

    format: int = FORMAT
    code: Code
    created: str
    language: str
    systems: tuple[str, ...]
    items: tuple[Item, ...]
    trials: tuple[Trial, ...]
    orders: tuple[tuple[int, ...], ...]
    wording: dict[str, str]
    training: dict[str, dict[str, int]] = {}
    clip_s: dict[Code, float] = {}
    notes: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        listed = {number for order in self.orders for number in order}
        if not self.orders or not all(self.orders) or not listed <= set(range(len(self.trials))):
            raise ValueError("an order does not fit the trials")
        for trial in self.trials:
            if not (
                0 <= trial.item < len(self.items)
                and len(trial.systems) == len(trial.clips) == trial.kind.clip_count
                and set(trial.systems) <= set(self.systems)
                and (self.items[trial.item].words or not trial.kind.is_typed)
            ):
                raise ValueError("a trial does not fit the items and systems")
        return self

    def order_of(self, listener_number: int) -> tuple[int, ...]:
        """Listeners are numbered from 1, and the orders repeat in a cycle."""
        return self.orders[(listener_number - 1) % len(self.orders)]

    @property
    def length(self) -> int:
        """How many questions each listener gets."""
        return len(self.orders[0])

    @property
    def kinds(self) -> list[QuestionKind]:
        used = {trial.kind for trial in self.trials}
        return [kind for kind in QuestionKind if kind in used]

    @property
    def clips(self) -> list[str]:
        used = {clip for trial in self.trials for clip in (*trial.clips, trial.reference) if clip}
        return sorted(used)

    @property
    def minutes(self) -> int:
        """An estimate of one listener's time: each clip once, plus a few seconds to answer."""
        total_s = 0.0
        for trial in (self.trials[number] for number in self.orders[0]):
            played = [*trial.clips, trial.reference if trial.kind is QuestionKind.DMOS else None]
            total_s += sum(self.clip_s.get(clip, 0) for clip in played if clip)
            total_s += 2.5 + 1.5 * len(self.items[trial.item].words) * trial.kind.is_typed
        return max(round(total_s / 60), 1)
