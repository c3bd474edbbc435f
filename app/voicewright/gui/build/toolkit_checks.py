"""How each toolkit stands. Trials run in a process of their own, one after another."""

from PySide6.QtCore import QObject, Signal

from voicewright.gui.shared.jobs import Jobs
from voicewright.workflow.backends.toolkits import Condition, Readiness, ToolkitKind, readiness
from voicewright.workflow.runtime.worker import Failed
from voicewright.workflow.tasks.build import trial_task


class Trials(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.found: dict[ToolkitKind, Readiness] = {}
        self._waiting: list[ToolkitKind] = []
        self._jobs = Jobs(self)
        self._jobs.failed.connect(self._failed)

    def look(self, *kinds: ToolkitKind, again: bool = False) -> None:
        """Find these toolkits, and try each that has not been tried, or with `again` all."""
        for kind in kinds:
            now, before = readiness(kind), self.found.get(kind)
            failed = before and before.condition is Condition.BROKEN and before.folder == now.folder
            if not again and (
                kind in self._waiting or (failed and now.condition is not Condition.READY)
            ):
                continue
            if self._waiting[:1] == [kind]:
                self._jobs.cancel()
            self._waiting = [other for other in self._waiting if other is not kind]
            if now.condition is Condition.UNTRIED or (again and now.folder):
                now = Readiness(kind, Condition.UNTRIED, now.folder)
                self._waiting.append(kind)
            self.found[kind] = now
        self._go_on()

    def stop(self) -> None:
        self._waiting.clear()
        self._jobs.cancel()

    def _go_on(self) -> None:
        if self._waiting:
            self._jobs.start("", trial_task, self._waiting[0], then=self._tried)
        self.changed.emit()

    def _tried(self, result: Readiness) -> None:
        self.found[self._waiting.pop(0)] = result
        self._go_on()

    def _failed(self, failure: Failed) -> None:
        kind, folder = self._waiting[0], self.found[self._waiting[0]].folder
        self._tried(Readiness(kind, Condition.BROKEN, folder, failure.message, failure.details))
