"""The open project, as every page shares it."""

import gc
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from voicewright.errors import VoicewrightError
from voicewright.gui.shared.jobs import Jobs
from voicewright.gui.shared.notice import Kind, report_errors
from voicewright.gui.shared.player import Player
from voicewright.project.project import Project
from voicewright.workflow.runtime.worker import Failed
from voicewright.workflow.state.status import project_status


class Session(QObject):
    """Pages display `status`, change the project through `workflow`, and then call `refresh`."""

    changed = Signal()
    told = Signal(str, str, str)
    sent = Signal(str, object)

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.project = Project(folder)
        try:
            self.survey = project_status(self.project)
        except VoicewrightError:
            self.project.close()
            raise
        # The garbage collector would stall the window on every scan of a large project's entries.
        gc.freeze()
        self.jobs, self.player = Jobs(self), Player(self)
        self.jobs.ended.connect(self.refresh)
        self.jobs.failed.connect(self.tell_failure)
        self.player.failed.connect(self.tell_error)

    @property
    def folder(self) -> Path:
        return self.project.folder

    def refresh(self) -> None:
        with report_errors(self.tell_error):
            self.survey = project_status(self.project, self.survey)
        self.changed.emit()

    def tell(self, message: str, kind: Kind = "info", details: str = "") -> None:
        self.told.emit(message, kind, details)

    def notify_outcome(self, sentences: list[str], warnings: list[str]) -> None:
        self.tell(" ".join(sentences), "caution" if warnings else "info", "\n".join(warnings))

    def tell_error(self, message: str) -> None:
        self.tell(message, "error")

    def tell_failure(self, failure: Failed) -> None:
        self.tell(failure.message, "error", failure.details)

    def go_to(self, page: str, subject: object = None) -> None:
        """Show the page with this key, and have it `reveal` the subject, if there is one."""
        self.sent.emit(page, subject)

    def close(self) -> None:
        self.jobs.blockSignals(True)
        self.jobs.cancel()
        self.player.stop()
        self.project.close()
        gc.unfreeze()
