"""A queue of short tasks for a page's own child process."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from voicewright.gui.shared.jobs import Jobs
from voicewright.workflow.runtime.worker import Failed


class _Request(NamedTuple):
    key: object
    task: Callable[..., object]
    arguments: tuple[object, ...]
    then: Callable[[Any], object] | None
    on_failure: Callable[[Failed], object]


class TaskQueue(QObject):
    """Runs tasks in turn. A request replaces a waiting one that has the same key.

    The process stays between tasks, with its lexicon and voices loaded, and unlike a thread it can
    be stopped at once. With `drop_superseded`, a task's result or failure is dropped if a request
    with the same key came while it ran.
    """

    failed = Signal(Failed)

    def __init__(self, parent: QObject, *, drop_superseded: bool = False) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self, keep_process=True)
        self._drop_superseded, self._closed = drop_superseded, False
        self._waiting: dict[object, _Request] = {}
        self._running: _Request | None = None
        self.jobs.failed.connect(self._on_failed)
        self.jobs.ended.connect(self._schedule)

    @property
    def idle(self) -> bool:
        return not self._waiting and not self.jobs.busy

    def submit(
        self,
        task: Callable[..., object],
        *arguments: object,
        key: object = None,
        then: Callable[[Any], object] | None = None,
        on_failure: Callable[[Failed], object] | None = None,
    ) -> None:
        """The key is the task unless one is given. Without `on_failure`, `failed` is emitted."""
        key = task if key is None else key
        self._waiting[key] = _Request(key, task, arguments, then, on_failure or self.failed.emit)
        self._schedule()

    def close(self) -> None:
        self._closed = True
        self._waiting.clear()
        self.jobs.cancel()

    def _schedule(self) -> None:
        # `ended` comes before the result is handed over, and the next task must come after.
        QTimer.singleShot(0, self, self._start_next)

    def _start_next(self) -> None:
        if self._waiting and not self.jobs.busy and not self._closed:
            request = self._running = self._waiting.pop(next(iter(self._waiting)))
            self.jobs.start("", request.task, *request.arguments, then=self._on_finished)

    def _wanted(self) -> _Request | None:
        request = self._running
        superseded = request is not None and request.key in self._waiting
        return None if superseded and self._drop_superseded else request

    def _on_finished(self, result: object) -> None:
        if (request := self._wanted()) and request.then:
            request.then(result)

    def _on_failed(self, failure: Failed) -> None:
        if request := self._wanted():
            request.on_failure(failure)
