"""Changing a prompt's text."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QLineEdit, QWidget

from voicewright.formats.text import tidy
from voicewright.gui.shared.widgets import Dialog, button, column, label, row


class TextDialog(Dialog):
    corrected = Signal(str)

    def __init__(self, parent: QWidget, text: str, font: QFont, *, recorded: bool) -> None:
        super().__init__(parent, self.tr("Correct the text"))
        large = QFont(font)
        large.setPointSizeF(1.4 * font.pointSizeF())
        self.text = QLineEdit(text)
        self.text.setFont(large)
        self.text.setAccessibleName(self.tr("Text"))
        self.save_button = button(self.tr("Save"), self._save, "primary", default=True)
        self.text.textChanged.connect(lambda typed: self.save_button.setEnabled(bool(tidy(typed))))
        advice = self.tr("Write what the speaker is to say, with numbers as words.")
        if recorded:
            advice = self.tr("This prompt has a take. Write exactly what was said in it.")
        buttons = row(None, button(self.tr("Cancel"), self.reject), self.save_button)
        self.setLayout(column(label(advice, "muted"), self.text, buttons, margin=16))
        self.setMinimumWidth(820)

    def _save(self) -> None:
        self.corrected.emit(tidy(self.text.text()))
        self.accept()
