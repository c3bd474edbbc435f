"""The tasks that the window hands to a `Worker`.

Each imports what it needs when it runs, so the window never loads the engine itself.
"""

from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from voicewright.project.project import Project
from voicewright.project.voices import StoredVoice
from voicewright.workflow.choices import PlayerName
from voicewright.workflow.exports import Export
from voicewright.workflow.importing import ImportReport, ImportRequest, import_recordings
from voicewright.workflow.progress import Listener
from voicewright.workflow.sample import make_sample
from voicewright.workflow.speech import Speech
from voicewright.workflow.toolkits import Kind, Readiness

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
        export(project, what, path, warnings.append, listener=listener)
    return warnings


def load_voice_task(listener: Listener, folder: Path, voice: str) -> None:
    _speaker(folder, voice)


def say_task(
    listener: Listener,
    folder: Path,
    voice: str,
    text: str,
    phones: bool,
    player: PlayerName = PlayerName.BUILTIN,
) -> Speech:
    return _speaker(folder, voice).say(text, phones=phones, player=player)


def import_voice_task(listener: Listener, folder: Path, path: Path) -> StoredVoice:
    from voicewright.workflow.voice_import import import_voice

    with Project(folder) as project:
        return import_voice(project, path)


def trial_task(listener: Listener, kind: Kind) -> Readiness:
    from voicewright.workflow.trials import try_toolkit

    return try_toolkit(kind)


@lru_cache(maxsize=2)
def _speaker(folder: Path, voice: str) -> "Speaker":
    from voicewright.workflow.speaking import Speaker

    with Project(folder) as project:
        return Speaker(project.voices.find(voice))
