"""Where the user's HTK, HTS and hts_engine are, and whether they work."""

from functools import partial

from PySide6.QtWidgets import QWidget

from voicewright.gui.build.log_dialog import LogDialog
from voicewright.gui.build.toolkit_checks import ToolkitChecks
from voicewright.gui.build.toolkit_status import ToolkitStatus, translate_product_text
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.path_field import PathField
from voicewright.gui.shared.widgets import Dialog, MessageLabel, button, column, label, row
from voicewright.workflow.backends.toolkits import (
    PRODUCTS,
    ToolkitKind,
    choose_folder,
    chosen_folder,
)


class ToolkitsDialog(Dialog):
    def __init__(self, parent: QWidget, checks: ToolkitChecks) -> None:
        super().__init__(parent, self.tr("Toolkits"))
        self._checks = checks
        self.folders = {kind: PathField(folders=True) for kind in ToolkitKind}
        self.statuses = {kind: ToolkitStatus() for kind in ToolkitKind}
        self.log_buttons = {
            kind: button(self.tr("Log…"), partial(self._show_log, kind), "quiet")
            for kind in ToolkitKind
        }
        self._problem = MessageLabel()
        about = self.tr(
            "Voicewright needs none of these. If you have your own copy of one, name the folder of "
            "its programs. It is used for all your projects."
        )
        layout = column(label(about, wrap=True), margin=20, spacing=16)
        for kind, field in self.folders.items():
            product = PRODUCTS[kind]
            field.set_path(chosen_folder(kind))
            field.edit.setAccessibleName(self.tr("Folder of {}").format(product.title))
            field.edit.editingFinished.connect(partial(self._choose, kind))
            field.edit.textChanged.connect(partial(self._path_changed, kind))
            purpose = label(translate_product_text(product.purpose), "muted")
            heading = row(label(product.title, "heading"), (purpose, 1))
            status = row((self.statuses[kind], 1), self.log_buttons[kind])
            layout.addLayout(column(heading, field, status, spacing=5))
        self.again_button = button(
            self.tr("&Try again"), lambda: checks.check(*ToolkitKind, again=True)
        )
        self.close_button = button(self.tr("Close"), self.accept, "primary")
        layout.addLayout(
            column(self._problem, None, row(None, self.again_button, self.close_button))
        )
        self.setLayout(layout)
        self.resize(780, 480)
        checks.changed.connect(self._show)
        checks.check(*ToolkitKind)

    def _path_changed(self, kind: ToolkitKind, _: str) -> None:
        """Use a folder from the file dialog at once. A typed one waits until editing ends."""
        if not self.folders[kind].edit.isModified():
            self._choose(kind)

    def _choose(self, kind: ToolkitKind) -> None:
        folder = self.folders[kind].path()
        if (folder and folder.absolute()) == chosen_folder(kind):
            return
        with report_errors(self._problem.show_message):
            choose_folder(kind, folder)
        self._checks.check(kind, again=True)

    def _show(self) -> None:
        for kind, result in self._checks.results.items():
            self.statuses[kind].show_readiness(result, detailed=True)
            self.log_buttons[kind].setVisible(bool(result.log))
            hint = self.tr("The folder of its programs")
            if result.folder:
                hint = self.tr("Found in {}").format(result.folder)
            self.folders[kind].edit.setPlaceholderText(hint)

    def _show_log(self, kind: ToolkitKind) -> None:
        LogDialog(self, {PRODUCTS[kind].title: self._checks.results[kind].log}).open()
