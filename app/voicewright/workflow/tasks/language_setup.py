"""The guided set-up's tasks for a `Worker`."""

from functools import lru_cache
from pathlib import Path

from voicewright.language.front_end import FrontEnd
from voicewright.language.pack import Pack
from voicewright.project.project import Project
from voicewright.workflow.language.setup.examples import Example, phones_for_voice
from voicewright.workflow.runtime.progress import Listener
from voicewright.workflow.synthesis.speech import Speech
from voicewright.workflow.tasks.listen import SpeechRequest, part_task


def hear_task(listener: Listener, folder: Path, example: Example) -> Speech:
    """Say an example with the voice in use, which may have been built with other phones."""
    name, pack = _voice(folder)
    request = SpeechRequest(name, phones_for_voice(example, pack), phones=True)
    parts: list[Speech] = []
    while part := part_task(listener, folder, request, not parts):
        parts.append(part)
    return Speech.concatenate(parts)


@lru_cache(maxsize=1)
def _voice(folder: Path) -> tuple[str, Pack]:
    with Project(folder) as project:
        voice = project.voices.find()
    return voice.name, FrontEnd.load(voice.folder).pack
