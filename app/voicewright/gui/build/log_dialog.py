"""The commands that a toolkit ran, and what they printed."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QWidget

from voicewright.gui.shared.widgets import Dialog, button, column, label, row


class LogDialog(Dialog):
    """Shows each log at its end, in a tab with its title."""

    def __init__(self, parent: QWidget, logs: Mapping[str, str], footnote: str = "") -> None:
        super().__init__(parent, self.tr("Log"))
        self.tabs = QTabWidget(tabBarAutoHide=True)
        for title, text in logs.items():
            view = QPlainTextEdit(text, readOnly=True)
            view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
            view.moveCursor(QTextCursor.MoveOperation.End)
            self.tabs.addTab(view, title)
        note = label(footnote, "muted", wrap=True)
        note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        closing = row((note, 1), button(self.tr("Close"), self.accept))
        self.setLayout(column((self.tabs, 1), closing, margin=14))
        self.resize(900, 560)
