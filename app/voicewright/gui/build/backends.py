"""The panel in which the aligner and the trainer are chosen."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFrame, QGridLayout, QPushButton

from voicewright.gui.build.borrow_dialog import BorrowDialog
from voicewright.gui.build.log_dialog import LogDialog
from voicewright.gui.build.settings_dialog import SettingsDialog
from voicewright.gui.build.toolkit_checks import ToolkitChecks
from voicewright.gui.build.toolkit_status import ToolkitStatus
from voicewright.gui.build.toolkits_dialog import ToolkitsDialog
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import button, label, row
from voicewright.workflow.backends.toolkits import PRODUCTS, ToolkitKind, log_end, log_files
from voicewright.workflow.state.backend_choice import (
    AlignerName,
    TrainerName,
    can_evaluate_network,
    choice_of,
    choose_backends,
)

_HMM_TRAINERS: list[str] = [TrainerName.BUILTIN, TrainerName.HTS]


class BackendPanel(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._session, self.checks = session, ToolkitChecks(self)
        self.aligner, self.trainer = QComboBox(), QComboBox()
        self.statuses = {
            kind: ToolkitStatus(introduce=True) for kind in (ToolkitKind.HTK, ToolkitKind.HTS)
        }
        self.toolkits_button = self._opener(self.tr("T&oolkits…"), ToolkitsDialog, self.checks)
        self.log_button = button(self.tr("Log…"), self._show_log, "quiet")
        self.borrow_button = self._opener(self.tr("Borro&w models…"), BorrowDialog, session)
        self.settings_button = self._opener(self.tr("Voice &settings…"), SettingsDialog, session)
        self.network = QCheckBox(self.tr("Finish with the &neural and hybrid voices"))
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
                product = PRODUCTS[kind].title if name == kind else self.tr("Built-in")
                box.addItem(product, str(name))
            for position, widget in enumerate((caption, box, self.statuses[kind], action)):
                grid.addWidget(widget, line, position)
        options = row(self.network, None, self.borrow_button, self.settings_button)
        grid.addLayout(options, 2, 0, 1, 4)
        self.aligner.activated.connect(
            lambda: self._choose(aligner=AlignerName(self.aligner.currentData()))
        )
        self.trainer.activated.connect(
            lambda: self._choose(trainer=TrainerName(self.trainer.currentData()))
        )
        self.checks.changed.connect(self._show_statuses)

    def refresh(self) -> None:
        project = self._session.project
        choice = choice_of(project)
        for box, name in ((self.aligner, choice.aligner), (self.trainer, choice.trainer)):
            box.setCurrentIndex(max(box.findData(str(name)), 0))
            box.setEnabled(not self._session.jobs.busy)
        enough = can_evaluate_network(self._session.status)
        self.network.setChecked(choice.network and enough)
        self.network.setEnabled(enough and not self._session.jobs.busy)
        self.network.setToolTip(
            self.tr("They take a few more minutes, and sound more like the speaker than the draft.")
            if enough
            else self.tr("These voices need more recordings.")
        )
        for opener in (self.borrow_button, self.settings_button):
            opener.setEnabled(not self._session.jobs.busy)
        self.log_button.setVisible(bool(log_files(project.cache)))
        self.checks.check(*self.statuses)

    def _opener(self, title: str, dialog: Callable[..., QDialog], subject: object) -> QPushButton:
        return button(title, lambda: dialog(self, subject).open(), "quiet")

    def _choose(self, **changes: AlignerName | TrainerName | bool) -> None:
        project = self._session.project
        choose_backends(project, choice_of(project).model_copy(update=changes))
        self._session.refresh()

    def _show_statuses(self) -> None:
        for kind, status in self.statuses.items():
            chosen = self._boxes[kind].currentData() == kind
            status.show_readiness(self.checks.results[kind], detailed=chosen)

    def _show_log(self) -> None:
        if paths := log_files(self._session.project.cache):
            tails = {path.stem.upper(): log_end(path) for path in paths}
            LogDialog(self, tails, self.tr("The whole log is in {}").format(paths[0].parent)).open()
