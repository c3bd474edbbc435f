"""A cache of opened recordings: the undo history of each, and the audio of the last few."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from voicewright.gui.shared.latest_worker import LatestWorker
from voicewright.gui.shared.session import Session
from voicewright.project.corpus import Take
from voicewright.workflow.editing.document import Document, author_of
from voicewright.workflow.editing.sound import Sound
from voicewright.workflow.state.status import PromptStatus

_CACHED_SOUNDS = 3


class DocumentCache(QObject):
    def __init__(self, parent: QObject, session: Session) -> None:
        super().__init__(parent)
        self._project = session.project
        self._documents: dict[tuple[int, str, str], Document] = {}
        self._sounds: dict[str, Sound] = {}
        self._loader, self._prefetcher = LatestWorker(self), LatestWorker(self)
        self._loader.failed.connect(session.notify_error)

    def close(self) -> None:
        self._loader.close()
        self._prefetcher.close()

    def document(self, entry: PromptStatus) -> Document:
        """Return the current author's document, which keeps its undo history when reopened."""
        assert entry.prompt.take is not None
        key = entry.prompt.take.id, entry.prompt.take.key, author_of(self._project)
        if key in self._documents:
            self._documents[key].reload(entry)
        else:
            self._documents[key] = Document(self._project, entry, key[2])
        return self._documents[key]

    def fetch(self, take: Take, then: Callable[[Sound], object]) -> None:
        self._loader.cancel()
        if take.key in self._sounds:
            then(self._store(take, self._sounds[take.key]))
        else:
            self._loader.request(lambda: _read(take), lambda sound: then(self._store(take, sound)))

    def prefetch(self, take: Take) -> None:
        if take.key not in self._sounds:
            self._prefetcher.request(lambda: _read(take), lambda sound: self._store(take, sound))

    def _store(self, take: Take, sound: Sound) -> Sound:
        others = [pair for pair in self._sounds.items() if pair[0] != take.key]
        self._sounds = dict([*others[1 - _CACHED_SOUNDS :], (take.key, sound)])
        return sound


def _read(take: Take) -> Sound:
    return Sound(take.samples(), take.facts.sample_rate)
