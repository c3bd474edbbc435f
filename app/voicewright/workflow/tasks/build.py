"""The tasks that the window hands to a `Worker`.

Each imports what it needs when it runs, so the window never loads the engine itself.
"""

from pathlib import Path

from voicewright.project.project import Project
from voicewright.workflow.backends.toolkits import Kind, Readiness
from voicewright.workflow.corpus.import_report import ImportReport
from voicewright.workflow.corpus.importing import ImportRequest, import_recordings
from voicewright.workflow.corpus.sample_project import make_sample
from voicewright.workflow.export.kinds import Export
from voicewright.workflow.runtime.progress import Listener
from voicewright.workflow.runtime.worker import give_way


def import_task(listener: Listener, folder: Path, request: ImportRequest) -> ImportReport:
    with Project(folder) as project:
        return import_recordings(project, request, listener)


def sample_task(listener: Listener, folder: Path) -> ImportReport:
    return make_sample(folder, listener)


def build_task(listener: Listener, folder: Path, retrain: bool) -> None:
    from voicewright.workflow.training.build import build

    # A build fills every core for minutes, and must not make playback or recording stutter.
    give_way()
    with Project(folder) as project:
        build(project, listener, retrain=retrain)


def export_task(listener: Listener, folder: Path, what: Export, path: Path) -> list[str]:
    from voicewright.workflow.export.export import export

    warnings: list[str] = []
    with Project(folder) as project:
        export(project, what, path, warnings.append, listener=listener)
    return warnings


def trial_task(listener: Listener, kind: Kind) -> Readiness:
    from voicewright.workflow.backends.toolkit_check import try_toolkit

    return try_toolkit(kind)
