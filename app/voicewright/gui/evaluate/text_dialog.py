"""Editing the templates of unpredictable sentences, or what listeners read."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from voicewright.errors import VoicewrightError
from voicewright.gui.shared.widgets import button, column, label, row


class CheckedTextDialog(QDialog):
    """`try_out` returns an example of what a text gives, or raises what is wrong with it."""

    saved = Signal(str)

    def __init__(
        self,
        parent: QWidget,
        *,
        title: str,
        advice: str,
        text: str,
        usual: str,
        font: QFont,
        try_out: Callable[[str], str],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._try_out = try_out
        self.text = QPlainTextEdit(text or usual, tabChangesFocus=True)
        self.text.setAccessibleName(title)
        self.example, self.problem = label(wrap=True), label(role="warning", wrap=True)
        for widget in (self.text, self.example):
            widget.setFont(font)
        self.save_button = button(self.tr("Save"), self._save, "primary")
        restore = button(self.tr("Start afresh"), lambda: self.text.setPlainText(usual), "quiet")
        buttons = row(restore, None, button(self.tr("Cancel"), self.reject), self.save_button)
        body = (label(advice, wrap=True), (self.text, 1), self.example, self.problem)
        self.setLayout(column(*body, buttons, margin=16))
        self.resize(860, 600)
        self.text.textChanged.connect(self._check)
        self._check()

    def _check(self) -> None:
        example = problem = ""
        try:
            example = self._try_out(self.text.toPlainText())
        except VoicewrightError as error:
            problem = str(error)
        for widget, text in ((self.example, example), (self.problem, problem)):
            widget.setText(text)
            widget.setVisible(bool(text))
        self.save_button.setEnabled(not problem)

    def _save(self) -> None:
        self.saved.emit(self.text.toPlainText())
        self.accept()
