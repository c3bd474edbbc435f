"""What the text, the script and the accepted takes cover."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self

from voicewright.project.project import Project
from voicewright.project.script import Mark, Script, SentenceKind
from voicewright.prompts.goal import Goal
from voicewright.prompts.queue import Offer, Offers
from voicewright.prompts.spoken import PHONES_PER_S, Spoken
from voicewright.prompts.units import Unit, UnitKind, Units, kinds_for
from voicewright.workflow.prompts.pool import Done, phonetiser_of, pronounce_all
from voicewright.workflow.state.settings import load_settings
from voicewright.workflow.state.status import PromptStatus, State, project_status


class Part(StrEnum):
    TEXT = "whole text"
    SENTENCES = "real prompts"
    NONSENSE = "nonsense"
    SCRIPT = "script"
    RECORDED = "accepted takes"


class Size(NamedTuple):
    prompts: int
    words: int
    duration_s: float

    @classmethod
    def of(cls, texts: Sequence[Spoken]) -> Self:
        phones = sum(spoken.phones for spoken in texts)
        return cls(len(texts), sum(spoken.words for spoken in texts), phones / PHONES_PER_S)


class Tally(NamedTuple):
    """`units` are of the goal's kind."""

    size: Size
    units: Counter[Unit]
    diphones: Counter[Unit]

    def covered(self, at_least: int) -> int:
        return sum(count >= at_least for count in self.units.values())

    def phones(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for (phone, _), count in self.diphones.items():
            counts[phone] += count
        return counts


class Line(NamedTuple):
    """A sentence of the pool, or an imported prompt, whose `sentence` is 0."""

    sentence: int
    name: str
    text: str
    kind: SentenceKind
    mark: Mark
    recorded: bool
    duration_s: float
    too_long: bool
    guessed: tuple[str, ...]
    unreadable: tuple[str, ...]


@dataclass(frozen=True)
class Overview:
    """`possible` is the unit's inventory, if it has one, and all that was seen."""

    goal: Goal
    lines: list[Line]
    parts: dict[Part, Tally]
    possible: set[Unit]


def planned(project: Project) -> list[PromptStatus]:
    """Return the prompts that the voice has, or will have once they are recorded."""
    script = Script(project)
    excluded, ours = script.excluded_prompts(), {s.name for s in script.enlisted()}
    return [
        entry
        for entry in project_status(project).entries
        if entry.prompt.text
        and (is_accepted(entry) or entry.prompt.id not in excluded)
        and (entry.state is not State.SET_ASIDE or entry.name in ours)
    ]


def is_accepted(entry: PromptStatus) -> bool:
    return entry.state not in {State.UNRECORDED, State.SET_ASIDE}


def _units(project: Project) -> tuple[Goal, Units]:
    goal, pack = load_settings(project, Goal), phonetiser_of(project).front_end.pack
    if goal.unit not in kinds_for(pack):
        goal = goal.model_copy(update={"unit": UnitKind.DIPHONE})
    return goal, Units(pack, goal.unit, goal.stress)


# The whole text's tally takes a second, and seldom changes between two looks.
_last_text: list[tuple[Units, list[Spoken], Tally]] = []


def overview(project: Project, done: Done | None = None) -> Overview:
    say, (goal, units) = phonetiser_of(project), _units(project)
    sentences, entries = Script(project).sentences(), planned(project)
    ours = {sentence.name for sentence in sentences}
    recorded = {entry.name: entry for entry in entries if is_accepted(entry)}
    rows = [
        (0, e.prompt.text, SentenceKind.SENTENCE, Mark.NONE, e.name)
        for e in entries
        if e.name not in ours
    ]
    rows += sentences
    spoken = pronounce_all(say, [row[1] for row in rows], done)
    lines = [
        Line(
            number,
            name,
            text,
            kind,
            mark,
            name in recorded,
            s.duration_s,
            s.too_long,
            s.guessed,
            s.unreadable,
        )
        for (number, text, kind, mark, name), s in zip(rows, spoken, strict=True)
    ]

    def tally(texts: list[Spoken]) -> Tally:
        diphones = Units(units.pack, UnitKind.DIPHONE)
        counts = units.counts(texts)
        return Tally(
            Size.of(texts), counts, counts if units == diphones else diphones.counts(texts)
        )

    text = [
        s
        for line, s in zip(lines, spoken, strict=True)
        if line.kind is SentenceKind.SENTENCE and s.readable
    ]
    if not _last_text or _last_text[0][:2] != (units, text):
        _last_text[:] = [(units, text, tally(text))]
    nonsense = {line.name for line in lines if line.kind is SentenceKind.NONSENSE}
    heard = tally([say(entry.prompt.text) for entry in recorded.values()])
    heard_s = sum(entry.duration_s for entry in recorded.values())
    parts = {
        Part.TEXT: _last_text[0][2],
        Part.SENTENCES: tally([say(e.prompt.text) for e in entries if e.name not in nonsense]),
        Part.NONSENSE: tally([say(e.prompt.text) for e in entries if e.name in nonsense]),
        Part.SCRIPT: tally([say(entry.prompt.text) for entry in entries]),
        Part.RECORDED: heard._replace(size=heard.size._replace(duration_s=heard_s)),
    }
    seen = {*parts[Part.TEXT].units, *parts[Part.SCRIPT].units}
    return Overview(goal, lines, parts, (units.inventory() or set()) | seen)


def texts_with(project: Project, unit: Unit, *, of_goal: bool) -> set[str]:
    """Return the texts that have a unit of the goal's kind, or else these phones in a row."""
    say, (_, units) = phonetiser_of(project), _units(project)
    texts = {s.text for s in Script(project).sentences()} | {
        p.text for p in project.corpus.prompts()
    }
    if of_goal:
        return {text for text in texts if unit in units.of(say(text))}
    wanted = f" {' '.join(unit)} "
    return {
        text
        for text in texts
        if wanted in f" {' '.join(p for s in say(text).syllables for p in s.phones)} "
    }


def offers(project: Project) -> Offers:
    say, (goal, units) = phonetiser_of(project), _units(project)
    spoken = {entry.name: say(entry.prompt.text) for entry in planned(project)}
    nonsense = {s.name for s in Script(project).enlisted() if s.kind is SentenceKind.NONSENSE}
    by_name = {
        name: Offer(Counter(units.of(said)), said.phones, name in nonsense)
        for name, said in spoken.items()
        if said.words
    }
    return Offers(by_name, goal.unit, goal.at_least)
