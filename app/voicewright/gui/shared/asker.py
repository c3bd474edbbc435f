"""Questions for a child process, of which only the newest of each kind matters."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QTimer

from voicewright.gui.shared.jobs import Jobs
from voicewright.workflow.runtime.worker import Failed


class _Question(NamedTuple):
    task: Callable[..., object]
    arguments: tuple[object, ...]
    then: Callable[[Any], object]
    otherwise: Callable[[Failed], object]


class Asker(QObject):
    """The process stays, with its lexicon loaded. Unlike a thread it can be stopped at once."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = Jobs(self, keep=True)
        self._jobs.failed.connect(self._failed)
        self._waiting: dict[Callable[..., object], _Question] = {}
        self._asked: _Question | None = None

    @property
    def idle(self) -> bool:
        return not self._waiting and not self._jobs.busy

    def ask(
        self,
        task: Callable[..., object],
        *arguments: object,
        then: Callable[[Any], object],
        otherwise: Callable[[Failed], object],
    ) -> None:
        self._waiting[task] = _Question(task, arguments, then, otherwise)
        QTimer.singleShot(0, self, self._go_on)

    def close(self) -> None:
        self._waiting.clear()
        self._jobs.cancel()

    def _go_on(self) -> None:
        if self._waiting and not self._jobs.busy:
            asked = self._asked = self._waiting.pop(next(iter(self._waiting)))
            self._jobs.start("", asked.task, *asked.arguments, then=self._answered)

    def _answered(self, result: object) -> None:
        if self._asked and self._asked.task not in self._waiting:
            self._asked.then(result)
        self._go_on()

    def _failed(self, failure: Failed) -> None:
        if self._asked and self._asked.task not in self._waiting:
            self._asked.otherwise(failure)
        self._go_on()
