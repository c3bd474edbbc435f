"""The field that opens over an interval when the user types."""

from PySide6.QtCore import QEvent, QRect, QStringListModel, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from voicewright.formats.tiers import UNCLEAR
from voicewright.gui.edit.editor import Editor


class LabelField(QLineEdit):
    """Enter or Tab commits the label, and Esc keeps the old one."""

    def __init__(self, canvas: QWidget, editor: Editor) -> None:
        super().__init__(canvas)
        self.setAccessibleName(self.tr("Label"))
        self.setStyleSheet("padding: 1px 4px; border-radius: 2px;")
        self.hide()
        self._canvas, self._editor, self._is_open = canvas, editor, False
        self._names = QStringListModel(self)
        self._completer = QCompleter(self._names, self)
        self._completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setCompleter(self._completer)
        self._completer.activated.connect(self._choose)
        editor.opened.connect(self.dismiss)

    def begin(self, box: QRect, text: str) -> None:
        phone_set = self._editor.phone_set()
        names = sorted({*phone_set.phones, phone_set.pause, UNCLEAR})
        self._names.setStringList(names if self._editor.on_phones else [])
        self.setGeometry(box)
        self.setText(text)
        self._is_open = True
        self.show()
        self.setFocus()

    def finish(self) -> bool:
        """Commit the label if the field is open. A label that is refused keeps it open."""
        if self._is_open and not self._editor.relabel(self.text()):
            self.selectAll()
            return False
        self.dismiss()
        return True

    def dismiss(self) -> None:
        if self._is_open:
            self._is_open = False
            if (popup := self._completer.popup()) is not None:
                popup.hide()
            if self.hasFocus():
                self._canvas.setFocus()
            self.hide()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() == Qt.Key.Key_Escape:
                self.dismiss()
                return True
            if event.key() in {Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab}:
                self.finish()
                return True
        return super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        stays = {Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason}
        if event.reason() not in stays:
            self.finish()
            self.dismiss()

    def _choose(self, name: str) -> None:
        self.setText(name)
        self.finish()
