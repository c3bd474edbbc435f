"""The tasks that the window hands to a `Worker`.

Each imports what it needs when it runs, so the window never loads the engine itself.
"""

from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from voicewright.project.project import Project
from voicewright.workflow.exports import Export
from voicewright.workflow.importing import ImportReport, ImportRequest, import_recordings
from voicewright.workflow.progress import Listener
from voicewright.workflow.sample import make_sample
from voicewright.workflow.speech import Speech

if TYPE_CHECKING:
    from voicewright.workflow.speaking import Speaker


def import_task(listener: Listener, folder: Path, request: ImportRequest) -> ImportReport:
    with Project(folder) as project:
        return import_recordings(project, request, listener)


def sample_task(listener: Listener, folder: Path) -> ImportReport:
    return make_sample(folder, listener)


def build_task(listener: Listener, folder: Path, retrain: bool) -> None:
    from voicewright.workflow.building import build

    with Project(folder) as project:
        build(project, listener, retrain=retrain)


def export_task(listener: Listener, folder: Path, what: Export, path: Path) -> list[str]:
    from voicewright.workflow.exporting import export

    warnings: list[str] = []
    with Project(folder) as project:
        export(project, what, path, warnings.append)
    return warnings


def load_voice_task(listener: Listener, folder: Path, voice: str) -> None:
    _speaker(folder, voice)


def say_task(listener: Listener, folder: Path, voice: str, text: str, phones: bool) -> Speech:
    return _speaker(folder, voice).say(text, phones=phones)


@lru_cache(maxsize=2)
def _speaker(folder: Path, voice: str) -> "Speaker":
    from voicewright.workflow.speaking import Speaker

    with Project(folder) as project:
        return Speaker(project.voices.find(voice))
