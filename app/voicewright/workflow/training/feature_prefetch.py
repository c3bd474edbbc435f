"""Analysing the recordings while they are being aligned.

Part of aligning is Python, which keeps one core busy and leaves the rest idle. The voice's analysis
needs only the audio, so it fills that time, and training finds its results in the cache.
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from voicewright.project.project import Project
from voicewright.workflow.runtime.workspace import all_cores, recording_of
from voicewright.workflow.state.status import ProjectStatus
from voicewright.workflow.state.voice_settings import VoiceSettings, voice_settings
from voicewright_backends.contracts import Recording, RecordingError, Workspace
from voicewright_backends.voice.observations import analyser


@contextmanager
def prefetch_features(
    project: Project, found: ProjectStatus, settings: VoiceSettings | None = None
) -> Iterator[None]:
    """Work on one more thread while the body runs. After a first voice, the work is mostly done."""
    takes = {entry.name: entry.prompt.take for entry in found.usable}
    recordings = [recording_of(name, take) for name, take in takes.items() if take]
    if found.voices or not recordings:
        yield
        return
    analysis, stop = (settings or voice_settings(project)).for_backend(), threading.Event()

    def work(recordings: Sequence[Recording], space: Workspace) -> None:
        # Training meets any fault again, and is the one to report it.
        with suppress(OSError):
            *_, features = analyser(recordings, analysis, space)
            for recording in recordings:
                if stop.is_set():
                    return
                with suppress(RecordingError):
                    features(recording)

    with all_cores() as executor:
        thread = threading.Thread(
            target=work, args=(recordings, Workspace(executor, project.cache))
        )
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()
