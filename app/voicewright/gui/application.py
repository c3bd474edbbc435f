"""Starting the studio."""

import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication

from voicewright.errors import VoicewrightError, from_os
from voicewright.gui.shared.theme import follow_system, studio_icon
from voicewright.gui.welcome.places import Places
from voicewright.gui.window import MainWindow


def run_studio(folder: Path | None) -> int:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Voicewright")
    application.setWindowIcon(studio_icon())
    follow_system(application)
    window = MainWindow(Places.of_user())

    def report(kind: type[BaseException], error: BaseException, _: TracebackType | None) -> None:
        show_error(window, error)

    sys.excepthook = report
    # Every edit is already on disk, so Ctrl+C in the terminal may simply end the program.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show()
    if folder is not None:
        window.open_project(folder)
    return application.exec()


def show_error(window: MainWindow, error: BaseException) -> None:
    """Show what an action raised. The window lives on."""
    if isinstance(error, OSError):
        error = from_os(error)
    if isinstance(error, VoicewrightError):
        window.notice.tell(str(error), "error")
        return
    details = "".join(traceback.format_exception(error))
    print(details, file=sys.stderr)
    window.notice.tell(
        window.tr("Something unexpected went wrong. Your work is saved."), "error", details
    )
