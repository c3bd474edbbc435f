"""Fetching speech from the process that holds the voices, a part at a time."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from voicewright.gui.shared.task_queue import TaskQueue
from voicewright.workflow.runtime.worker import Failed
from voicewright.workflow.synthesis.speech import Speech
from voicewright.workflow.tasks.listen import Request, load_task, part_task


class Mouth(QObject):
    """A new request ends the one before. The process is its own, so it speaks during a build."""

    loaded = Signal()
    began = Signal(Speech)
    went_on = Signal(Speech)
    ended = Signal()
    failed = Signal(Failed)

    def __init__(self, parent: QObject, folder: Path) -> None:
        super().__init__(parent)
        self._folder, self._queue = folder, TaskQueue(self, drop_superseded=True)
        self._turn = 0

    @property
    def idle(self) -> bool:
        return self._queue.idle

    def load(self, voices: list[str]) -> None:
        """Get these ready. A voice that cannot be loaded says why when it is asked to speak."""
        self._queue.submit(
            load_task, self._folder, voices, then=self._ready, on_failure=self._ready
        )

    def say(self, request: Request) -> None:
        self.hush()
        self._ask(request, first=True)

    def hush(self) -> None:
        self._turn += 1

    def close(self) -> None:
        self._queue.close()

    def _ready(self, _: object) -> None:
        self.loaded.emit()

    def _ask(self, request: Request, *, first: bool) -> None:
        then = partial(self._got, self._turn, request, first)
        on_failure = partial(self._fail, self._turn)
        self._queue.submit(
            part_task, self._folder, request, first, then=then, on_failure=on_failure
        )

    def _got(self, turn: int, request: Request, first: bool, part: Speech | None) -> None:
        if turn != self._turn:
            return
        if part is None:
            self.ended.emit()
            return
        self._ask(request, first=False)
        (self.began if first else self.went_on).emit(part)

    def _fail(self, turn: int, failure: Failed) -> None:
        if turn == self._turn:
            self.failed.emit(failure)
