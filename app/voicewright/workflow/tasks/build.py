"""The Build page's tasks for a `Worker`."""

from pathlib import Path

from voicewright.project.project import Project
from voicewright.workflow.backends.toolkits import Readiness, ToolkitKind
from voicewright.workflow.runtime.progress import Listener
from voicewright.workflow.runtime.worker import lower_priority
from voicewright.workflow.state.borrowed_models import SourceAligner


def build_task(listener: Listener, folder: Path, retrain: bool) -> None:
    from voicewright.workflow.training.build import build_voice

    # A build fills every core for minutes, and must not make playback or recording stutter.
    lower_priority()
    with Project(folder) as project:
        build_voice(project, listener, retrain=retrain)


def check_toolkit_task(listener: Listener, kind: ToolkitKind) -> Readiness:
    from voicewright.workflow.backends.toolkit_check import run_self_test

    return run_self_test(kind)


def read_aligner_task(listener: Listener, path: Path) -> SourceAligner:
    from voicewright.workflow.alignment.aligner_file import read_source_aligner

    return read_source_aligner(path)
