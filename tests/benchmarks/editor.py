"""Time the editor in the real window, on ARCTIC sentences and on ten minutes of them joined.

Each frame is timed from the mouse or key event until it has been painted.
"""

import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.alignment import arctic
from benchmarks.tools import report, voicewright
from support.editing import press
from voicewright.gui.edit.page import EditPage
from voicewright.gui.edit.worklist import ListOrder
from voicewright.gui.shared.theme import LIGHT, apply_theme
from voicewright.gui.welcome.user_folders import UserFolders
from voicewright.gui.window import MainWindow

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def main():
    with tempfile.TemporaryDirectory() as scratch:
        figures = measure(make_project(Path(scratch)))
    timed = (name for name in figures if "cpu" not in name)
    report(figures, {name: ("<=", 100 if "next" in name else 16) for name in timed})


def make_project(work):
    (work / "audio").mkdir()
    sounds, texts = [], []
    for number, (path, text) in enumerate(arctic()):
        if number < 30:
            shutil.copy(path, work / "audio")
            (work / "audio" / f"{path.stem}.txt").write_text(text, encoding="utf-8")
        elif sum(map(len, sounds)) < 600 * 16000:
            sounds.append(soundfile.read(path, dtype="int16")[0])
            texts.append(text)
    soundfile.write(work / "audio" / "long.wav", np.concatenate(sounds), 16000)
    (work / "audio" / "long.txt").write_text("\n".join(texts), encoding="utf-8")
    voicewright("new", work / "project", "--language", "en")
    voicewright("import", work / "project", work / "audio")
    voicewright("align", work / "project")
    return work / "project"


def wait(condition, at_least_s=0.0):
    until = time.monotonic() + at_least_s
    while QApplication.processEvents() or not condition() or time.monotonic() < until:
        time.sleep(0.001)


def timed(name, actions, ready=lambda: True, rest_s=0.0):
    """Return the median time of the actions on the clock, and in the CPU of the window's thread."""
    times = []
    for action in actions:
        began = time.perf_counter(), time.thread_time()
        action()
        wait(ready)
        QApplication.processEvents()
        times.append((time.perf_counter() - began[0], time.thread_time() - began[1]))
        wait(ready, rest_s)
    return dict(zip((f"{name}_ms", f"{name}_cpu_ms"), 1000 * np.median(times, axis=0), strict=True))


def measure(folder):
    apply_theme(QApplication.instance() or QApplication([]), LIGHT)
    window = MainWindow(UserFolders(folder.parent / "projects", folder.parent / "settings"))
    window.resize(1366, 740)
    window.show()
    window.activateWindow()
    window.open_project(folder)
    window.studio.session.go_to("edit")
    panel = window.studio.page(EditPage).panel
    editor = panel.editor

    def shown():
        return editor.sound is not None

    wait(shown)
    panel.worklist.show_order(ListOrder.NAME)
    wait(shown, 1)
    figures = timed("next", [lambda: press("PgDown")] * 14, shown, 0.3)
    figures |= timed("checked_next", [lambda: press("F8")] * 14, shown, 0.3)
    figures |= frames("sentence", panel, 0, editor.duration_s)
    press("PgDown")
    wait(shown, 2)
    figures |= timed("next_long", [lambda: press("PgDown")], shown)
    assert editor.duration_s > 600
    for width_s in (3, 30, 600):
        figures |= frames(f"long_{width_s}s", panel, 300 - width_s / 2, 300 + width_s / 2)
    window.close()
    return figures


def frames(name, panel, start_s, end_s):
    editor, canvas = panel.editor, panel.canvas
    editor.show(start_s, end_s)
    wait(lambda: True, 1)
    middle = canvas.point((start_s + end_s) / 2)

    def wheel(turn, modifier):
        event = QWheelEvent(
            middle, QPointF(), QPoint(), QPoint(0, turn), Qt.MouseButton.NoButton, modifier,
            Qt.ScrollPhase.NoScrollPhase, False,
        )  # fmt: skip
        return lambda: QApplication.sendEvent(canvas.viewport(), event)

    control = Qt.KeyboardModifier.ControlModifier
    figures = timed(f"{name}_zoom", [wheel(turn, control) for turn in (60, -60) * 30])
    wheel(120, control)()
    figures |= timed(f"{name}_pan", [wheel(turn, PLAIN) for turn in (-60, 60) * 30])
    # In a wide view only the phrases are far enough apart to take hold of.
    tier = 0 if end_s - start_s < 10 else len(editor.tiers) - 1
    seen = [
        i for i in editor.tiers[tier].intervals if editor.view_s[0] < i.start_s < editor.view_s[1]
    ]
    held = canvas.point(max(seen[:-1], key=lambda i: i.end_s - i.start_s).start_s, tier).toPoint()
    QTest.mousePress(canvas.viewport(), LEFT, PLAIN, held + QPoint(1, 0))
    assert editor.on_edge
    moves = [held + QPoint(4 + step % 8, 0) for step in range(60)]
    figures |= timed(
        f"{name}_drag", [lambda p=p: QTest.mouseMove(canvas.viewport(), p) for p in moves]
    )
    QTest.mouseRelease(canvas.viewport(), LEFT, PLAIN, moves[-1])
    return figures


if __name__ == "__main__":
    main()
