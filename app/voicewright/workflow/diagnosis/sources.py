"""Finding in the project the recordings from which a hybrid voice took a phone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from voicewright.workflow.state.status import ProjectStatus, PromptStatus
from voicewright_backends.contracts import RecordedSpan, UnitSource


class Part(StrEnum):
    WHOLE = "whole phone"
    FIRST = "first half"
    SECOND = "second half"


@dataclass(frozen=True)
class Source:
    """Where a part of a phone came from. `span` is None if the vocoder made it.

    `entry` is the recording, if the project still has that very take. If its prompt is here with
    other audio, it `is_replaced`.
    """

    part: Part
    span: RecordedSpan | None
    entry: PromptStatus | None = None
    is_replaced: bool = False


def sources_of(halves: Sequence[UnitSource], status: ProjectStatus) -> list[Source]:
    """Return one source for a phone that came in one piece, and otherwise one for each half."""
    spans = [half.span for half in halves]
    if len(spans) != 2:
        return [_located(Part.WHOLE, span, status) for span in spans]
    first, second = spans
    if first and second and (first.key, first.end_s) == (second.key, second.start_s):
        return [_located(Part.WHOLE, replace(first, end_s=second.end_s), status)]
    if not (first or second):
        return [Source(Part.WHOLE, None)]
    return [_located(Part.FIRST, first, status), _located(Part.SECOND, second, status)]


def _located(part: Part, span: RecordedSpan | None, status: ProjectStatus) -> Source:
    if span is None:
        return Source(part, None)
    entry = next((entry for entry in status.entries if entry.name == span.name), None)
    if entry is None or entry.prompt.take is None:
        return Source(part, span)
    if entry.prompt.take.key != span.key:
        return Source(part, span, is_replaced=True)
    return Source(part, span, entry)
