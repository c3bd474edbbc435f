"""Planning where to cut long recordings whose texts may match them only roughly."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.project.line_ends import line_starts
from voicewright.project.project import Project
from voicewright.workflow.alignment.text_tokens import LongText, manner_of, read_long_text
from voicewright.workflow.runtime.progress import Step, Tracker
from voicewright.workflow.runtime.workspace import workspace
from voicewright.workflow.state.cuts_due import can_match
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.state.status import ProjectStatus, PromptStatus
from voicewright_backends.builtin.matching.data import Source, Stretch
from voicewright_backends.contracts import Array, RecordingError

# The models are learned from other recordings too, until there is this much audio in all.
_ENOUGH_S = 600.0
# With less audio than the first, models cannot be learned. With less than the second, a failure
# to find the text does not show that the text is wrong.
_LEAST_S, CONCLUSIVE_S = 60.0, 180.0
_MOST_HEARD, _MOST_EXPECTED = 60, 160


class Part(NamedTuple):
    """A stretch of a recording with its text. One with a `problem` is set aside."""

    start_s: float
    end_s: float
    text: str
    problem: str = ""


@dataclass(frozen=True)
class CutPlan:
    """The parts of a recording, and the passages of its text that were not heard in any of them.

    A plan that is `from_labels` was made from the recording's labels, which the parts then share.
    """

    parts: Sequence[Part]
    unsaid: Sequence[str] = ()
    from_labels: bool = False

    @property
    def kept(self) -> list[Part]:
        return [part for part in self.parts if not part.problem]


def plan_cuts(
    project: Project, status: ProjectStatus, entries: Sequence[PromptStatus], track: Tracker
) -> dict[str, CutPlan]:
    """Return a plan by name for each of `entries` that there is enough to judge."""
    front_end = front_end_of(project)
    if not entries or not (front_end.has_spelling or front_end.pack.uses_discovery):
        return {}
    from voicewright_backends.builtin.matching.matching import match_texts

    track(Step.MATCH_TEXT, 0)
    chosen, names = list(entries), {entry.name for entry in entries}
    total_s = sum(entry.duration_s for entry in entries)
    for other in status.usable:
        if total_s < _ENOUGH_S and other.name not in names and can_match(other):
            chosen.append(other)
            total_s += other.duration_s
    if total_s < _LEAST_S:
        return {}
    texts = [
        read_long_text(e.prompt.text, line_starts(project.database, e.prompt.text), front_end)
        for e in chosen
    ]
    readable = [(entry, text) for entry, text in zip(chosen, texts, strict=True) if text.tokens]
    if not readable:
        return {}
    words = (word for text in texts for token in text.tokens for word in token.words)
    phones = {phone for word in words for phones in word.alternatives for phone in phones}
    manners = {phone: manner_of(phone, front_end) for phone in phones}
    with workspace(project, track) as space:
        found = match_texts([_source(entry, text) for entry, text in readable], manners, space)
    track(Step.MATCH_TEXT, 1)
    if found is None:
        # The audio may only be too poor for the matcher, so a voice keeps what it was built from.
        unproven = (e.name for e, _ in readable if not (status.voices and e.timing_layer))
        return {n: CutPlan(()) for n in unproven if n in names and total_s >= CONCLUSIVE_S}
    return {
        entry.name: _plan(entry.name, text, stretches)
        for (entry, text), stretches in zip(readable, found, strict=True)
        if entry.name in names and stretches
    }


def _source(entry: PromptStatus, text: LongText) -> Source:
    take = entry.prompt.take
    assert take is not None

    def read(spans_s: Sequence[tuple[float, float]]) -> Iterator[Array]:
        try:
            yield from take.stretches(spans_s)
        except FileError as error:
            raise RecordingError(error.problem) from error

    return Source(text.tokens, take.facts.sample_rate, take.facts.duration_s, read)


def _plan(name: str, text: LongText, stretches: Sequence[Stretch]) -> CutPlan:
    parts = []
    for stretch in stretches:
        written = text.written(stretch.tokens)
        problem = "" if stretch.matches else _problem(name, stretch, written)
        parts.append(Part(stretch.start_s, stretch.end_s, written, problem))
    placed = {token for stretch in stretches for token in stretch.tokens}
    runs = groupby(range(len(text.tokens)), placed.__contains__)
    return CutPlan(parts, [text.written(run) for is_placed, run in runs if not is_placed])


def _problem(name: str, stretch: Stretch, expected: str) -> str:
    heard = " ".join(stretch.heard[:_MOST_HEARD]) + " …" * (len(stretch.heard) > _MOST_HEARD)
    place = f"At {clock_time(stretch.start_s)} in {name}, the speech"
    advice = "and tick “Use in the voice”."
    if not expected:
        return f"{place} is not in the text. Heard: /{heard}/. To use it, type its text {advice}"
    return (
        f"{place} does not match the text. Expected: “{shortened(expected, _MOST_EXPECTED)}” "
        f"Heard: /{heard}/. To use it, correct its text {advice}"
    )


def clock_time(time_s: float) -> str:
    minutes, seconds = divmod(int(time_s), 60)
    hours = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else str(minutes)
    return f"{hours}:{seconds:02}"


def shortened(text: str, most: int) -> str:
    """Keep the start and the end of a long passage, so that it can be found in the text."""
    return text if len(text) <= most else f"{text[: most // 2]} … {text[-most // 2 :]}"
