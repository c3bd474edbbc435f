"""Short tasks for a page's own child process, which stays loaded between them."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer

from voicewright.gui.shared.jobs import Jobs


class Errands(QObject):
    """Runs tasks in turn. A request replaces one with the same key that is still waiting."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self, keep=True)
        self._waiting: dict[object, Callable[[], None]] = {}
        self._closed = False
        # `ended` comes before the result is handed over, and the next task must come after.
        self.jobs.ended.connect(lambda: QTimer.singleShot(0, self, self._next))

    @property
    def idle(self) -> bool:
        return not self.jobs.busy and not self._waiting

    def ask(
        self,
        key: object,
        task: Callable[..., object],
        *arguments: object,
        then: Callable[[Any], object] | None = None,
    ) -> None:
        self._waiting[key] = lambda: self.jobs.start("", task, *arguments, then=then)
        self._next()

    def close(self) -> None:
        self._closed = True
        self.jobs.cancel()

    def _next(self) -> None:
        if self._waiting and not self.jobs.busy and not self._closed:
            self._waiting.pop(next(iter(self._waiting)))()
