"""A strip that tells the user something without stopping them."""

from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFrame, QPlainTextEdit

from voicewright.gui.shared.parts import button, column, label, row

Kind = Literal["info", "caution", "error"]


class Notice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.details = ""
        self._more = button(self.tr("Details…"), self._show_details, "quiet")
        dismiss = button(self.tr("Dismiss"), self.hide, "quiet")
        self.setLayout(row((self.message, 1), self._more, dismiss, margin=10))
        self.hide()

    def tell(self, message: str, kind: Kind = "info", details: str = "") -> None:
        self.message.setText(message)
        self.details = details
        self._more.setVisible(bool(details))
        self.setProperty("role", kind)
        self.style().unpolish(self)
        self.style().polish(self)
        self.show()

    def _show_details(self) -> None:
        dialog = QDialog(self)
        dialog.setWindowTitle(self.tr("Details"))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(dialog.reject)
        dialog.setLayout(column(QPlainTextEdit(self.details, readOnly=True), buttons, margin=14))
        dialog.resize(760, 440)
        dialog.open()
