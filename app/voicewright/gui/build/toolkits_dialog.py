"""Where the user's HTK, HTS and hts_engine are, and whether they work."""

from functools import partial

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtWidgets import QDialog, QWidget

from voicewright.errors import VoicewrightError
from voicewright.gui.build.log_dialog import LogDialog
from voicewright.gui.build.toolkit_checks import Trials
from voicewright.gui.build.toolkit_status import ToolkitStatus
from voicewright.gui.shared.path_field import PathField
from voicewright.gui.shared.widgets import button, column, label, row
from voicewright.workflow.backends.toolkits import (
    PRODUCTS,
    ToolkitKind,
    choose_folder,
    chosen_folder,
)


class ToolkitsDialog(QDialog):
    def __init__(self, parent: QWidget, trials: Trials) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Toolkits"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._trials = trials
        self.folders = {kind: PathField(folders=True) for kind in ToolkitKind}
        self.statuses = {kind: ToolkitStatus() for kind in ToolkitKind}
        self.log_buttons = {
            kind: button(self.tr("Log…"), partial(self._show_log, kind), "quiet")
            for kind in ToolkitKind
        }
        self._problem = label(role="warning", wrap=True)
        self._problem.hide()
        about = self.tr(
            "Voicewright needs none of these. If you have your own copy of one, name the folder of "
            "its programs. That holds for all your projects."
        )
        layout = column(label(about, wrap=True), margin=20, spacing=16)
        for kind, field in self.folders.items():
            product = PRODUCTS[kind]
            field.set_path(chosen_folder(kind))
            field.edit.setAccessibleName(self.tr("Folder of {}").format(product.title))
            field.edit.editingFinished.connect(partial(self._choose, kind))
            field.edit.textChanged.connect(partial(self._browsed, kind))
            purpose = label(QCoreApplication.translate("Toolkit", product.purpose), "muted")
            heading = row(label(product.title, "heading"), (purpose, 1))
            status = row((self.statuses[kind], 1), self.log_buttons[kind])
            layout.addLayout(column(heading, field, status, spacing=5))
        self.again_button = button(self.tr("&Try again"), self._try_again)
        self.close_button = button(self.tr("Close"), self.accept, "primary")
        layout.addLayout(
            column(self._problem, None, row(None, self.again_button, self.close_button))
        )
        self.setLayout(layout)
        self.resize(780, 480)
        trials.changed.connect(self._show)
        trials.look(*ToolkitKind)

    def _browsed(self, kind: ToolkitKind, _: str) -> None:
        """A folder from the browser counts at once, and a typed one when the typing ends."""
        if not self.folders[kind].edit.isModified():
            self._choose(kind)

    def _choose(self, kind: ToolkitKind) -> None:
        folder = self.folders[kind].path()
        if (folder and folder.absolute()) == chosen_folder(kind):
            return
        try:
            choose_folder(kind, folder)
        except VoicewrightError as error:
            self._problem.setText(str(error))
            self._problem.show()
        self._trials.look(kind, again=True)

    def _try_again(self) -> None:
        self._trials.look(*ToolkitKind, again=True)

    def _show(self) -> None:
        for kind, found in self._trials.found.items():
            self.statuses[kind].show_readiness(found, in_full=True)
            self.log_buttons[kind].setVisible(bool(found.log))
            hint = self.tr("Found in {}").format(found.folder) if found.folder else ""
            self.folders[kind].edit.setPlaceholderText(
                hint or self.tr("The folder of its programs")
            )

    def _show_log(self, kind: ToolkitKind) -> None:
        LogDialog(self, {PRODUCTS[kind].title: self._trials.found[kind].log}).open()
