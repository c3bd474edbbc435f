"""Whether each toolkit works. Its self-test runs in a child process, one toolkit at a time."""

from PySide6.QtCore import QObject, Signal

from voicewright.gui.shared.jobs import Jobs
from voicewright.workflow.backends.toolkits import (
    Readiness,
    ToolkitCondition,
    ToolkitKind,
    readiness,
)
from voicewright.workflow.runtime.worker import Failed
from voicewright.workflow.tasks.build import check_toolkit_task


class ToolkitChecks(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.results: dict[ToolkitKind, Readiness] = {}
        self._waiting: list[ToolkitKind] = []
        self._jobs = Jobs(self)
        self._jobs.failed.connect(self._failed)

    def check(self, *kinds: ToolkitKind, again: bool = False) -> None:
        """Locate these toolkits, and test those that are untested. With `again`, test them all."""
        for kind in kinds:
            now, before = readiness(kind), self.results.get(kind)
            failed = (
                before
                and before.condition is ToolkitCondition.BROKEN
                and before.folder == now.folder
            )
            still_broken = failed and now.condition is not ToolkitCondition.READY
            if not again and (kind in self._waiting or still_broken):
                continue
            if self._waiting[:1] == [kind]:
                self._jobs.cancel()
            self._waiting = [other for other in self._waiting if other is not kind]
            if now.condition is ToolkitCondition.UNTRIED or (again and now.folder):
                now = Readiness(kind, ToolkitCondition.UNTRIED, now.folder)
                self._waiting.append(kind)
            self.results[kind] = now
        self._start_next()

    def stop(self) -> None:
        self._waiting.clear()
        self._jobs.cancel()

    def _start_next(self) -> None:
        if self._waiting:
            self._jobs.start("", check_toolkit_task, self._waiting[0], then=self._finished)
        self.changed.emit()

    def _finished(self, result: Readiness) -> None:
        self.results[self._waiting.pop(0)] = result
        self._start_next()

    def _failed(self, failure: Failed) -> None:
        kind, folder = self._waiting[0], self.results[self._waiting[0]].folder
        self._finished(
            Readiness(kind, ToolkitCondition.BROKEN, folder, failure.message, failure.details)
        )
