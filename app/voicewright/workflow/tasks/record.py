"""The Record page's tasks for a `Worker`."""

import os
from functools import partial
from pathlib import Path

from voicewright.project.project import Project
from voicewright.prompts.queue import ScriptUnits
from voicewright.recording.cleanup import CleanupSettings
from voicewright.workflow.prompts import coverage
from voicewright.workflow.recording.cleanup import CleanupReport, clean_up
from voicewright.workflow.runtime.progress import Listener, Step, Tracker


def offers_task(listener: Listener, folder: Path) -> ScriptUnits:
    with Project(folder) as project:
        return coverage.prompt_offers(project)


def prepare_task(listener: Listener, folder: Path) -> None:
    from voicewright.workflow.recording.take_checks import prepare_checks

    with Project(folder) as project:
        prepare_checks(project)


def check_task(listener: Listener, folder: Path, name: str, take: int) -> None:
    from voicewright.workflow.recording.take_checks import run_checks

    with Project(folder) as project:
        run_checks(project, name, take)


def train_detector_task(listener: Listener, folder: Path) -> None:
    from voicewright.workflow.recording.misreading import train_detector

    # The microphone must never wait for this.
    if hasattr(os, "nice"):
        os.nice(10)
    with Project(folder) as project:
        train_detector(project)


def clean_task(listener: Listener, folder: Path, settings: CleanupSettings) -> CleanupReport:
    with Project(folder) as project:
        return clean_up(
            project, settings, partial(Tracker([Step.READ_AUDIO], listener), Step.READ_AUDIO)
        )
