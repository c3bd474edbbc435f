"""The task that exports from any page, for a `Worker`."""

from pathlib import Path

from voicewright.project.project import Project
from voicewright.workflow.export.kinds import ExportKind
from voicewright.workflow.runtime.progress import Listener


def export_task(listener: Listener, folder: Path, what: ExportKind, path: Path) -> list[str]:
    from voicewright.workflow.export.export import export_project

    warnings: list[str] = []
    with Project(folder) as project:
        export_project(project, what, path, warnings.append, listener=listener)
    return warnings
