"""Extracting the voice's acoustic features in the background, while alignment runs.

Part of alignment is pure Python, which leaves all cores but one idle. Feature extraction needs only
the audio, so it uses that time, and training finds its results in the cache.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from voicewright.project.project import Project
from voicewright.workflow.runtime.workspace import all_cores, recording_of
from voicewright.workflow.state.status import ProjectStatus
from voicewright.workflow.state.voice_settings import VoiceSettings, voice_settings
from voicewright_backends.contracts import RecordingError, Workspace
from voicewright_backends.voice.observations import feature_extractor


@contextmanager
def prefetch_features(
    project: Project, status: ProjectStatus, settings: VoiceSettings | None = None
) -> Iterator[None]:
    """Extract on one more thread while the body runs, unless an earlier voice filled the cache."""
    takes = {entry.name: entry.prompt.take for entry in status.usable}
    recordings = [recording_of(name, take) for name, take in takes.items() if take]
    if status.voices or not recordings:
        yield
        return
    analysis, stop = (settings or voice_settings(project)).for_backend(), threading.Event()

    def work(space: Workspace) -> None:
        # Any error recurs in training, which reports it.
        with suppress(OSError):
            *_, features = feature_extractor(recordings, analysis, space)
            for recording in recordings:
                if stop.is_set():
                    return
                with suppress(RecordingError):
                    features(recording)

    with all_cores() as executor:
        thread = threading.Thread(target=work, args=(Workspace(executor, project.cache),))
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()
