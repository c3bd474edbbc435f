"""Operating the Record page with its keys, while real speech is played into the microphone.

Run as a module, it opens a project's window, starts a take, says so, and waits to be killed.
"""

import sys
import time
from pathlib import Path

import numpy as np
import soxr
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from support.needs import sample_items
from support.window import turn_to
from voicewright.formats.audio import read_audio
from voicewright.gui.record.controller import Phase
from voicewright.gui.record.page import RecordPage
from voicewright.gui.welcome.user_folders import UserFolders
from voicewright.gui.window import MainWindow

RATE = 48000


def sample_sentences(count, shortest_s=1.6, longest_s=2.2):
    """Return some of the sample's sentences as sound at `RATE`, by their text."""
    found = {}
    for item in sample_items():
        plain = item.text.replace(" ", "").rstrip(".").isalpha() and item.text.count(" ") > 3
        if plain and shortest_s < item.audio.stat().st_size / 8000 < longest_s:
            sound = soxr.resample(read_audio(item.audio).channels[:, 0], 16000, RATE)
            found.setdefault(item.text, 0.4 * sound / np.abs(sound).max())
        if len(found) == count:
            break
    return found


def until(condition, timeout_s=120):
    """Run the window until `condition` holds. Sleeping lets the sound's threads have the GIL."""
    deadline = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline, "the booth never got there"
        QApplication.processEvents()
        time.sleep(0.005)


def press(page, key):
    QTest.keyClick(page.window().windowHandle(), key)


def open_booth(window, folder):
    assert window.open_project(folder)
    page = turn_to(window, RecordPage)
    press(page, Qt.Key.Key_Space)
    assert page.controller.phase is Phase.ROOM, window.notice.message.text()
    return page


def start_take(page, key=Qt.Key.Key_Space):
    press(page, key)
    until(lambda: page.controller.phase is Phase.SPEAK)


if __name__ == "__main__":
    application, folder = QApplication([]), Path(sys.argv[1])
    main = MainWindow(UserFolders(folder.parent / "projects", folder.parent / "settings"))
    main.show()
    main.activateWindow()
    QTest.qWaitForWindowActive(main, 30_000)
    start_take(open_booth(main, folder))
    print("speak", flush=True)
    application.exec()
