"""The task that checks a project, for a `Worker`."""

from pathlib import Path

from voicewright.errors import DamagedError
from voicewright.project.project import Project
from voicewright.workflow.recovery import find_faults
from voicewright.workflow.runtime.progress import Listener


def check_task(listener: Listener, folder: Path) -> list[tuple[str, str]] | DamagedError:
    try:
        with Project(folder) as project:
            return list(find_faults(project))
    except DamagedError as error:
        return error
