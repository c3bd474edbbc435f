"""A strip that tells the user something without stopping them."""

from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from voicewright.gui.shared.log_view import LogView
from voicewright.gui.shared.widgets import button, label, row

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
        LogView(self, self.tr("Details"), self.details).open()
