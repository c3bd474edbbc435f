"""The Prompts page's tasks for a `Worker`."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.text import Decoder
from voicewright.project.project import Project
from voicewright.prompts.goal import CoverageGoal, SelectionOutcome
from voicewright.prompts.units import Unit
from voicewright.workflow.corpus.import_preview import ReadOptions
from voicewright.workflow.diagnosis.gap_offer import GapOffer
from voicewright.workflow.prompts import coverage
from voicewright.workflow.prompts.gaps import queue_prompts
from voicewright.workflow.prompts.pool import (
    TEMPLATES,
    OnProgress,
    TextReport,
    import_text,
    usual_templates_of,
)
from voicewright.workflow.runtime.progress import Listener, Step, Tracker


def _step_progress(listener: Listener, step: Step) -> OnProgress:
    return partial(Tracker([step], listener), step)


def import_text_task(
    listener: Listener, folder: Path, paths: Mapping[Path, ReadOptions]
) -> tuple[list[TextReport], list[str]]:
    """Return a report for each file that could be read, and warnings."""
    reports: list[TextReport] = []
    warnings: list[str] = []
    with Project(folder) as project:
        for path, (encoding, column) in paths.items():
            try:
                done = _step_progress(listener, Step.PRONOUNCE)
                decoder = Decoder(encoding, warnings.append, column)
                reports.append(import_text(project, path, decoder, done))
            except FileError as error:
                if len(paths) == 1:
                    raise
                warnings.append(str(error))
    return reports, warnings


def choose_task(listener: Listener, folder: Path, goal: CoverageGoal) -> SelectionOutcome:
    from voicewright.workflow.prompts.script import choose_script

    with Project(folder) as project:
        return choose_script(project, goal, _step_progress(listener, Step.SELECT))


def compare_task(
    listener: Listener, folder: Path, goal: CoverageGoal
) -> dict[int, coverage.TextSize]:
    from voicewright.workflow.prompts.script import compare_targets

    with Project(folder) as project:
        return compare_targets(project, goal, _step_progress(listener, Step.SELECT))


def words_task(listener: Listener, folder: Path, count: int) -> int:
    from voicewright.workflow.prompts.script import add_words

    with Project(folder) as project:
        return add_words(project, count)


def nonsense_task(listener: Listener, folder: Path, templates: str, everything: bool) -> int:
    from voicewright.workflow.prompts.script import add_nonsense

    with Project(folder) as project:
        done = _step_progress(listener, Step.SELECT)
        return add_nonsense(project, templates, done, everything=everything)


def voice_gaps_task(listener: Listener, folder: Path, count: int, skip_flagged: bool) -> GapOffer:
    from voicewright.workflow.diagnosis.voice_gaps import offer_sentences

    with Project(folder) as project:
        done = _step_progress(listener, Step.SELECT)
        return offer_sentences(project, count, done, skip_flagged=skip_flagged)


def templates_task(listener: Listener, folder: Path) -> tuple[str, str]:
    """Return the templates last used, and the language's usual ones."""
    with Project(folder) as project:
        return project.setting(TEMPLATES), usual_templates_of(project)


def overview_task(listener: Listener, folder: Path) -> coverage.CoverageReport:
    with Project(folder) as project:
        return coverage.coverage_report(project, _step_progress(listener, Step.PRONOUNCE))


def gap_task(listener: Listener, folder: Path, unit: Unit, of_goal: bool) -> set[str]:
    with Project(folder) as project:
        return coverage.texts_with(project, unit, of_goal=of_goal)


def queue_prompts_task(
    listener: Listener, folder: Path, units: Sequence[Unit], heard_in: str = ""
) -> list[str]:
    with Project(folder) as project:
        return queue_prompts(project, units, heard_in)
