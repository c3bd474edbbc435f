"""The Record page's tasks for a `Worker`."""

import os
from functools import partial
from pathlib import Path

from voicewright.project.project import Project
from voicewright.prompts.queue import Offers
from voicewright.recording.cleanup import Cleanup
from voicewright.workflow.prompts import coverage
from voicewright.workflow.recording.cleanup import CleanupReport, clean_up
from voicewright.workflow.runtime.progress import Listener, Step, Tracker


def offers_task(listener: Listener, folder: Path) -> Offers:
    with Project(folder) as project:
        return coverage.offers(project)


def prepare_task(listener: Listener, folder: Path) -> None:
    from voicewright.workflow.recording.take_checks import prepare

    with Project(folder) as project:
        prepare(project)


def check_task(listener: Listener, folder: Path, name: str, take: int) -> None:
    from voicewright.workflow.recording.take_checks import check

    with Project(folder) as project:
        check(project, name, take)


def learn_task(listener: Listener, folder: Path) -> None:
    from voicewright.workflow.recording.misreading import learn

    # The microphone must never wait for this.
    if hasattr(os, "nice"):
        os.nice(10)
    with Project(folder) as project:
        learn(project)


def clean_task(listener: Listener, folder: Path, settings: Cleanup) -> CleanupReport:
    with Project(folder) as project:
        return clean_up(project, settings, partial(Tracker([Step.LISTEN], listener), Step.LISTEN))
