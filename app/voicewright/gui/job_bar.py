"""The bar at the bottom that shows the running job, and cancels it."""

from PySide6.QtWidgets import QFrame

from voicewright.gui.shared.jobs import Jobs
from voicewright.gui.shared.widgets import BAR_STEPS, button, label, progress_bar, row
from voicewright.gui.shared.wording import step_title, time_left
from voicewright.workflow.runtime.progress import Progress


class JobBar(QFrame):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.setProperty("role", "bar")
        self._jobs = jobs
        self._doing, self._bar, self.left = label(), progress_bar(), label(role="muted")
        self._doing.setMinimumWidth(240)
        self.left.setMinimumWidth(150)
        self.cancel_button = button(self.tr("Cancel"), jobs.cancel)
        self.setLayout(
            row(self._doing, (self._bar, 1), self.left, self.cancel_button, margin=10, spacing=14)
        )
        jobs.started.connect(self._begin)
        jobs.progressed.connect(self._advance)
        jobs.ended.connect(self.hide)
        self.hide()

    def _begin(self) -> None:
        self._doing.setText(self._jobs.title)
        self.left.clear()
        self._bar.setMaximum(0)
        self.show()

    def _advance(self, progress: Progress) -> None:
        self._doing.setText(step_title(progress.step))
        self.left.setText(time_left(progress))
        self._bar.setMaximum(BAR_STEPS)
        self._bar.setValue(round(BAR_STEPS * progress.overall))
