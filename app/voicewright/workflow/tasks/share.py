"""The Share page's tasks, for a `Worker`."""

from pathlib import Path

from voicewright.project.project import Project
from voicewright.workflow.export.audience import Audience, Shared
from voicewright.workflow.runtime.progress import Listener
from voicewright.workflow.voices.details import with_details


def share_task(
    listener: Listener, folder: Path, voice: str, audience: Audience, path: Path
) -> Shared:
    from voicewright.workflow.export.share import share_piper, share_voice

    with Project(folder) as project:
        if audience is Audience.PIPER:
            return share_piper(project, voice, path, listener)
        stored = with_details(project, project.voices.find(voice))
        return share_voice(project, stored, audience, path)


def document_task(
    listener: Listener, folder: Path, voice: str, document: Path, path: Path, speed: float
) -> Shared:
    from voicewright.workflow.export.share import share_document

    with Project(folder) as project:
        stored = with_details(project, project.voices.find(voice))
        return share_document(project, stored, document, path, speed, listener)


def install_task(listener: Listener, folder: Path, voice: str) -> tuple[str, ...]:
    from voicewright.workflow.export.share import install_voice

    with Project(folder) as project:
        return install_voice(project, with_details(project, project.voices.find(voice)))


def remove_task(listener: Listener) -> tuple[str, ...]:
    from voicewright.workflow.players.speechd_setup import remove_voices

    return remove_voices()
