"""The tasks that the window hands to a `Worker`.

Each imports what it needs when it runs, so the window never loads the engine itself.
"""

from pathlib import Path

from voicewright.project.project import Project
from voicewright.workflow.exports import Export
from voicewright.workflow.import_report import ImportReport
from voicewright.workflow.importing import ImportRequest, import_recordings
from voicewright.workflow.jobs import give_way
from voicewright.workflow.progress import Listener
from voicewright.workflow.sample import make_sample
from voicewright.workflow.toolkits import Kind, Readiness


def import_task(listener: Listener, folder: Path, request: ImportRequest) -> ImportReport:
    with Project(folder) as project:
        return import_recordings(project, request, listener)


def sample_task(listener: Listener, folder: Path) -> ImportReport:
    return make_sample(folder, listener)


def build_task(listener: Listener, folder: Path, retrain: bool) -> None:
    from voicewright.workflow.building import build

    # A build fills every core for minutes, and must not make playback or recording stutter.
    give_way()
    with Project(folder) as project:
        build(project, listener, retrain=retrain)


def export_task(listener: Listener, folder: Path, what: Export, path: Path) -> list[str]:
    from voicewright.workflow.exporting import export

    warnings: list[str] = []
    with Project(folder) as project:
        export(project, what, path, warnings.append, listener=listener)
    return warnings


def trial_task(listener: Listener, kind: Kind) -> Readiness:
    from voicewright.workflow.trials import try_toolkit

    return try_toolkit(kind)
