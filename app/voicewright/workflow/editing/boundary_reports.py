"""A project's boundary reports: the aligner against people, and people against each other."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from itertools import combinations
from typing import NamedTuple

from voicewright.evaluation.boundaries import (
    USUAL_TOLERANCE_MS,
    BoundaryComparison,
    BoundaryReport,
    compare,
    report,
)
from voicewright.formats.tiers import PHONES, Interval, Tier, find_tier
from voicewright.project.annotations import IMPORTED_CHECKED
from voicewright.project.project import Project
from voicewright.project.review import RefinerRound, Review
from voicewright.workflow.editing.worklist import is_checked
from voicewright.workflow.state.status import ProjectStatus, PromptStatus

# Doubling the checked speech is not worth the work if it gains fewer percentage points than this.
_MIN_GAIN_POINTS = 0.5


class AlignerTimes(StrEnum):
    """Which of the aligner's times are compared with the checked ones."""

    CORRECTIONS = "corrections"
    HELD_OUT = "held-out"


class Disagreement(NamedTuple):
    """A place where two people differ. `shift_ms` is None if they have different phones."""

    name: str
    time_s: float
    first: str
    second: str
    shift_ms: float | None


def boundary_reports(project: Project, status: ProjectStatus) -> dict[AlignerTimes, BoundaryReport]:
    """Compare the checked phones with the aligner's times from before the corrections, and with
    its cross-validated times. A report with no data is left out."""
    held_out, phone_set = Review(project.database).held_out(), status.pack.phone_set
    parts = defaultdict(list)
    for entry in status.entries:
        if is_checked(entry) and entry.timing_layer and (take := entry.prompt.take):
            checked = _phones(project.annotations.tiers(take.id, entry.timing_layer.author))
            for against, phones in (
                (AlignerTimes.CORRECTIONS, _phones(project.annotations.proposal(take.id))),
                (AlignerTimes.HELD_OUT, held_out.get(take.id)),
            ):
                if phones:
                    parts[against].append(compare(phones, checked, phone_set))
    titles = {
        AlignerTimes.CORRECTIONS: "aligner before correction",
        AlignerTimes.HELD_OUT: "aligner held out",
    }
    return {
        against: report(titles[against], "checked", parts[against], phone_set)
        for against in AlignerTimes
        if parts[against]
    }


def agreement_reports(project: Project, status: ProjectStatus) -> list[BoundaryReport]:
    """Return a report for each pair of people who have checked the same recordings."""
    parts = defaultdict(list)
    for _, _, pair, comparison in _pair_comparisons(project, status):
        parts[pair].append(comparison)
    pairs = sorted(parts, key=lambda pair: (-len(parts[pair]), pair))
    return [report(*pair, parts[pair], status.pack.phone_set) for pair in pairs]


def disagreements(project: Project, status: ProjectStatus) -> list[Disagreement]:
    """List where two people differ, in recordings that no third person has checked since."""
    listed = []
    for entry, settled, pair, comparison in _pair_comparisons(project, status):
        if not settled:
            places: list[tuple[float, float | None]] = [(t, None) for t in comparison.differences_s]
            places += [
                (shift.time_s, shift.shift_ms)
                for shift in comparison.shifts
                if abs(shift.shift_ms) > USUAL_TOLERANCE_MS
            ]
            places.sort(key=lambda place: place[0])
            listed += [Disagreement(entry.name, time_s, *pair, ms) for time_s, ms in places]
    return listed


def has_levelled_off(rounds: list[RefinerRound]) -> bool:
    """Return whether the last doubling of the checked speech has hardly raised the precision."""
    halves = [one for one in rounds if one.speech_s <= rounds[-1].speech_s / 2]
    return bool(halves) and rounds[-1].refined - halves[-1].refined < _MIN_GAIN_POINTS


def _pair_comparisons(
    project: Project, status: ProjectStatus
) -> Iterator[tuple[PromptStatus, bool, tuple[str, str], BoundaryComparison]]:
    layers, assigned = project.annotations.layers(), defaultdict(set)
    for assignment in Review(project.database).assignments():
        assigned[assignment.take].add(assignment.person)
    for entry in status.entries:
        if take := entry.prompt.take:
            people = [layer.author for layer in layers.get(take.id, []) if layer.checked]
            # The newest layer settles a disagreement unless its author was assigned the recording.
            # It must be a third person's, or else a correction of imported labels.
            has_arbiter = len(people) > 2 or IMPORTED_CHECKED in people[1:]
            settled = has_arbiter and people[0] not in assigned[take.id]
            for pair in combinations(sorted(people), 2):
                first, second = (_phones(project.annotations.tiers(take.id, n)) for n in pair)
                yield entry, settled, pair, compare(first, second, status.pack.phone_set)


def _phones(tiers: tuple[Tier, ...]) -> tuple[Interval, ...]:
    tier = find_tier(tiers, PHONES)
    return tier.intervals if tier else ()
