"""Choosing what aligns and what trains."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QGridLayout

from voicewright.gui.build.borrow_dialog import BorrowDialog
from voicewright.gui.build.log_dialog import LogDialog
from voicewright.gui.build.settings_dialog import SettingsDialog
from voicewright.gui.build.toolkit_checks import Trials
from voicewright.gui.build.toolkit_status import ToolkitStatus
from voicewright.gui.build.toolkits_dialog import ToolkitsDialog
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import button, label, row
from voicewright.workflow.backends.toolkits import PRODUCTS, ToolkitKind, log_end, logs
from voicewright.workflow.state.backend_choice import (
    AlignerName,
    TrainerName,
    can_judge_network,
    choice_of,
    choose,
)

_HMM_TRAINERS: list[str] = [TrainerName.BUILTIN, TrainerName.HTS]


class Backends(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._session, self.trials = session, Trials(self)
        self.aligner, self.trainer = QComboBox(), QComboBox()
        self.statuses = {
            kind: ToolkitStatus(introduce=True) for kind in (ToolkitKind.HTK, ToolkitKind.HTS)
        }
        self.toolkits_button = button(self.tr("T&oolkits…"), self._show_toolkits, "quiet")
        self.log_button = button(self.tr("Log…"), self._show_log, "quiet")
        self.borrow_button = button(self.tr("Borro&w models…"), self._show_borrowing, "quiet")
        self.settings_button = button(self.tr("Voice &settings…"), self._show_settings, "quiet")
        self.network = QCheckBox(self.tr("Finish with the &neural voice"))
        self.network.clicked.connect(lambda on: self._choose(network=on))
        self._boxes = {ToolkitKind.HTK: self.aligner, ToolkitKind.HTS: self.trainer}
        grid = QGridLayout(self)
        grid.setContentsMargins(16, 12, 12, 12)
        grid.setSpacing(10)
        grid.setColumnStretch(2, 1)
        rows = (
            (ToolkitKind.HTK, self.tr("&Align with"), list[str](AlignerName), self.toolkits_button),
            (ToolkitKind.HTS, self.tr("&Train with"), _HMM_TRAINERS, self.log_button),
        )
        for line, (kind, title, names, action) in enumerate(rows):
            box, caption = self._boxes[kind], label(title)
            caption.setBuddy(box)
            box.setMinimumWidth(120)
            for name in names:
                box.addItem(
                    PRODUCTS[kind].title if name == kind else self.tr("Built-in"), str(name)
                )
            for place, widget in enumerate((caption, box, self.statuses[kind], action)):
                grid.addWidget(widget, line, place)
        grid.addLayout(
            row(self.network, None, self.borrow_button, self.settings_button), 2, 0, 1, 4
        )
        self.aligner.activated.connect(
            lambda: self._choose(aligner=AlignerName(self.aligner.currentData()))
        )
        self.trainer.activated.connect(
            lambda: self._choose(trainer=TrainerName(self.trainer.currentData()))
        )
        self.trials.changed.connect(self._show_statuses)

    def refresh(self) -> None:
        project = self._session.project
        choice = choice_of(project)
        for box, name in ((self.aligner, choice.aligner), (self.trainer, choice.trainer)):
            box.setCurrentIndex(max(box.findData(str(name)), 0))
            box.setEnabled(not self._session.jobs.busy)
        enough = can_judge_network(self._session.survey)
        self.network.setChecked(choice.network and enough)
        self.network.setEnabled(enough and not self._session.jobs.busy)
        self.network.setToolTip(
            self.tr("It takes a few more minutes, and usually sounds better than the draft.")
            if enough
            else self.tr("The neural voice needs more recordings.")
        )
        for opener in (self.borrow_button, self.settings_button):
            opener.setEnabled(not self._session.jobs.busy)
        self.log_button.setVisible(bool(logs(project.cache)))
        self.trials.look(*self.statuses)

    def _choose(self, **changes: AlignerName | TrainerName | bool) -> None:
        project = self._session.project
        choose(project, choice_of(project).model_copy(update=changes))
        self._session.refresh()

    def _show_statuses(self) -> None:
        for kind, status in self.statuses.items():
            wanted = self._boxes[kind].currentData() == kind
            status.show_readiness(self.trials.found[kind], in_full=wanted)

    def _show_borrowing(self) -> None:
        BorrowDialog(self, self._session).open()

    def _show_settings(self) -> None:
        SettingsDialog(self, self._session).open()

    def _show_toolkits(self) -> None:
        ToolkitsDialog(self, self.trials).open()

    def _show_log(self) -> None:
        if paths := logs(self._session.project.cache):
            ends = {path.stem.upper(): log_end(path) for path in paths}
            LogDialog(self, ends, self.tr("The whole log is in {}").format(paths[0].parent)).open()
