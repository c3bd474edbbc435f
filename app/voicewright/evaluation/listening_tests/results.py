"""What a listening test shows, as plain data. The fields are the keys of its JSON."""

from dataclasses import dataclass
from enum import StrEnum

from voicewright.evaluation.listening_tests.design import Material, QuestionKind

SIGNIFICANT = 0.05
# A listener is consistent if this share of repeats (16 of 20) is within a point of the first score.
CONSISTENT = 0.8


class GroupBy(StrEnum):
    SYSTEM = "system"
    GROUP = "group"
    LISTENER = "listener"


@dataclass(frozen=True)
class Score:
    """`mean` is a rating from 1 to 5, or a percentage: words right, word error, or preferences for
    `system` over `against` (without ties). `who` names the group or the listener."""

    kind: QuestionKind
    material: Material
    by: GroupBy
    who: str
    system: str
    against: str
    answers: int
    mean: float | None
    low: float | None
    high: float | None
    no_preference: int = 0


@dataclass(frozen=True)
class SystemComparison:
    """`difference` is the first system's score minus the second's, averaged over the pairs."""

    kind: QuestionKind
    material: Material
    first: str
    second: str
    pairs: int
    difference: float
    method: str
    p: float
    p_holm: float
    significant: bool


@dataclass(frozen=True)
class ListenerSummary:
    """Of a listener's `repeats`, `same` matched the first answer; `close` were within a point."""

    name: str
    group: str
    number: int
    answered: int
    questions: int
    repeats: int
    same: int
    close: int
    consistent: bool | None
    counted: bool


@dataclass(frozen=True)
class PhoneShare:
    """A phone's share of a voice's training data. It is unknown for an imported voice."""

    phone: str
    count: int | None
    percent: float | None


@dataclass(frozen=True)
class MisheardWord:
    """A word that was heard as another `times` out of `hearings`. `heard` is empty if it was
    missed. `lost` and `gained` are the indexes of the phones that differ, and `shares` holds the
    lost ones, the rarest first. `prompts` are unrecorded sentences that are rich in those."""

    material: Material
    system: str
    word: str
    phones: tuple[str, ...]
    heard: str
    heard_phones: tuple[str, ...]
    lost: tuple[int, ...]
    gained: tuple[int, ...]
    times: int
    hearings: int
    shares: tuple[PhoneShare, ...]
    prompts: tuple[str, ...] = ()


@dataclass(frozen=True)
class ScoredAnswer:
    """One answer with all that is known of it. For a preference, `system` was A."""

    listener: str
    group: str
    counted: bool
    position: int
    repeat: bool
    kind: QuestionKind
    material: Material
    item: int
    text: str
    system: str
    against: str
    answer: str
    words: int | None
    errors: int | None
    plays: int
    time_ms: int


@dataclass(frozen=True)
class Results:
    name: str
    created: str
    systems: tuple[str, ...]
    notes: list[str]
    listeners: list[ListenerSummary]
    scores: list[Score]
    comparisons: list[SystemComparison]
    misheard: list[MisheardWord]
    answers: list[ScoredAnswer]

    @property
    def parts(self) -> list[tuple[QuestionKind, Material]]:
        return list(dict.fromkeys((score.kind, score.material) for score in self.scores))
