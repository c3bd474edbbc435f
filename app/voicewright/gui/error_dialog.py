"""Uncaught exceptions: they are logged and shown to the user, and the window keeps running."""

import sys
import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QFontDatabase, QTextCursor
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from voicewright.errors import VoicewrightError, from_os
from voicewright.gui.shared.log_view import LogView
from voicewright.gui.shared.notice import Notice
from voicewright.gui.shared.widgets import label
from voicewright.workflow.runtime.error_log import LogEntry, log_error


class ErrorDialog(LogView):
    def __init__(self, parent: QWidget, logged: LogEntry) -> None:
        heading = label(self.tr("Something unexpected went wrong"), "heading")
        advice = self.tr(
            "The fault is Voicewright's. Your work is saved, and you can carry on. To report it, "
            "copy this log and say what you were doing."
        )
        where = label(self.tr("It is also kept in {}").format(logged.file), "muted", wrap=True)
        above = heading, label(advice, wrap=True), where
        super().__init__(parent, "Voicewright", logged.text, *above)
        where.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        where.setHidden(logged.file is None)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.moveCursor(QTextCursor.MoveOperation.End)


class ErrorReporter(QObject):
    """Shows errors from any thread. An error in a timer or a paint event repeats endlessly, so
    each opens the dialog once, and after that appears only in the notice strip."""

    _raised = Signal(object)

    def __init__(self, window: QWidget, notice: Callable[[], Notice]) -> None:
        super().__init__(window)
        self._window, self._notice = window, notice
        self._seen: dict[str, LogEntry] = {}
        # Queued, since a dialog must not open in the middle of another widget's painting.
        self._raised.connect(self.show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = lambda kind, error, trace: self._raised.emit(error)
        threading.excepthook = lambda raised: self._raised.emit(raised.exc_value)

    def show(self, error: BaseException | str) -> None:
        """Show an exception, or the traceback of one in a child process."""
        if isinstance(error, MemoryError):
            error = VoicewrightError(self.tr("Memory ran out. Close other programs and try again."))
        if isinstance(error, OSError):
            error = from_os(error)
        if isinstance(error, VoicewrightError):
            self._show_user_error(str(error))
            return
        key = _error_key(error)
        is_new = key not in self._seen
        if is_new:
            self._seen[key] = log_error(error)
        logged = self._seen[key]
        dialogs = (d for d in self._window.findChildren(ErrorDialog) if d.isVisible())
        if dialog := next(dialogs, None):
            if is_new:
                dialog.text.appendPlainText(logged.text)
        elif is_new:
            ErrorDialog(QApplication.activeModalWidget() or self._window, logged).open()
        else:
            message = self.tr("The same unexpected error came again. Your work is saved.")
            self._notice().notify(message, "error", logged.text)

    def _show_user_error(self, message: str) -> None:
        self._notice().notify(message, "error")
        # The notice strip may be hidden behind the modal dialog in which the error occurred.
        modal = QApplication.activeModalWidget()
        if modal is not None and not isinstance(modal, QMessageBox | LogView):
            box = QMessageBox(QMessageBox.Icon.Warning, "Voicewright", message, parent=modal)
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            box.open()


def _error_key(error: BaseException | str) -> str:
    """Identify repeats of one error, by its type and the line that raised it."""
    if isinstance(error, str):
        return error
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    return f"{type(error)} {trace and (trace.tb_frame.f_code.co_filename, trace.tb_lineno)}"
