"""A dialog with a long text to read or to copy."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from voicewright.gui.shared.widgets import Dialog, LayoutItem, button, column, row


class LogView(Dialog):
    """`above` are widgets or layouts to place above the text."""

    def __init__(self, parent: QWidget, title: str, text: str, *above: LayoutItem) -> None:
        super().__init__(parent, title)
        self.text = QPlainTextEdit(text, readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName(title)
        self.copy_button = button(self.tr("&Copy"), self._copy)
        self.close_button = button(self.tr("Close"), self.reject, "primary", default=True)
        buttons = row(self.copy_button, None, self.close_button)
        self.setLayout(column(*above, (self.text, 1), buttons, margin=16))
        self.close_button.setFocus()
        self.resize(760, 460)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.text.toPlainText())
        self.copy_button.setText(self.tr("&Copied"))
