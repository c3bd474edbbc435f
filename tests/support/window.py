"""Driving the window as a user does."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest

LONG_MS = 400_000


def click(widget):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)


def type_into(field, text):
    """Replace a field's text. Keys can only be ASCII here, so other text is pasted."""
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    if text.isascii():
        QTest.keyClicks(field, text)
    else:
        (getattr(field, "insert", None) or field.insertPlainText)(text)


def click_item(view, index):
    view.scrollTo(index)
    QTest.mouseClick(
        view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(index).center()
    )


def turn_to(window, kind):
    """Click a page's step in the rail, and return the page."""
    page, steps = window.studio.page(kind), window.studio.rail.steps
    click_item(steps, steps.model().index(window.studio.pages.index(page), 0))
    assert page.isVisible()
    return page


def open_dialog(window, kind):
    (dialog,) = [child for child in window.findChildren(kind) if child.isVisible()]
    return dialog


def finish_job(qtbot, window):
    """Wait for the running job, and return how many times the window's event loop ran meanwhile."""
    ticks, timer = [], QTimer(interval=20)
    timer.timeout.connect(lambda: ticks.append(time.monotonic()))
    timer.start()
    assert window.studio.session.jobs.busy
    with qtbot.waitSignal(window.studio.session.jobs.ended, timeout=LONG_MS):
        pass
    timer.stop()
    return len(ticks)


def choose_in_menu(window, title):
    actions = (action for entry in window.menuBar().actions() for action in entry.menu().actions())
    (action,) = [action for action in actions if action.text().replace("&", "") == title]
    assert action.isEnabled()
    action.trigger()
