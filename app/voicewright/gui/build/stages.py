"""The stages of a build, each with its own bar."""

from PySide6.QtWidgets import QFrame

from voicewright.gui.shared.parts import BAR_STEPS, column, label, progress_bar, row
from voicewright.gui.shared.wording import step_title
from voicewright.workflow.progress import ALIGNING, TRAINING, Progress, Step
from voicewright.workflow.status import Freshness

_STEPS = ALIGNING + TRAINING


class Stages(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setFixedWidth(330)
        self.bars = {step: progress_bar() for step in _STEPS}
        self._marks = {step: label(role="muted") for step in _STEPS}
        layout = column(margin=16, spacing=11)
        for heading, steps in ((self.tr("Align"), ALIGNING), (self.tr("Train"), TRAINING)):
            layout.addWidget(label(heading, "heading"))
            for step in steps:
                line = row(label(step_title(step)), None, self._marks[step])
                layout.addLayout(column(line, self.bars[step], spacing=3))
        layout.addStretch(1)
        self.setLayout(layout)

    def show_rest(self, alignment: Freshness, voice: Freshness) -> None:
        for step in _STEPS:
            self._show(step, float((alignment if step in ALIGNING else voice) is Freshness.DONE))

    def show_progress(self, progress: Progress) -> None:
        current = _STEPS.index(progress.step) if progress.step in _STEPS else -1
        for index, step in enumerate(_STEPS):
            self._show(step, progress.done if index == current else float(index < current))

    def _show(self, step: Step, done: float) -> None:
        self.bars[step].setValue(round(BAR_STEPS * done))
        self._marks[step].setText(self.tr("done") if done >= 1 else f"{done:.0%}" if done else "")
