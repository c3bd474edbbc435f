"""Open a project of 20,000 utterances in the real window, and scroll, search and edit it.

Its texts are all different, it has corrected pronunciations, and it is aligned. The audio and the
times are those of 20 ARCTIC sentences, over and over.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import numpy as np

from benchmarks.tools import data, report, voicewright

UTTERANCES = 20_000
TARGETS = {"open_s": ("<=", 2), "open_with_voice_s": ("<=", 2), "scroll_ms": ("<=", 16)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--language", default="en", choices=["en", "letters"])
    parser.add_argument("--open", type=Path, help="Measure this project, and print JSON.")
    options = parser.parse_args()
    if options.open:
        print(json.dumps(measure(options.open)))
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = make_project(Path(scratch), options.language)
        # A new process has loaded nothing and remembers nothing.
        command = [sys.executable, "-m", "benchmarks.large_project", "--open", folder]
        figures = json.loads(subprocess.check_output(command))
        # A project with a voice opens on the Listen page, and one without on the Corpus page.
        shutil.rmtree(folder / "voices")
        figures |= json.loads(subprocess.check_output(command))
    report(figures, TARGETS)


def make_project(work, language):
    from benchmarks.alignment import arctic
    from voicewright.project.annotations import AUTOMATIC
    from voicewright.project.project import Project
    from voicewright.project.review import Review
    from voicewright.workflow.state.status import project_status

    (work / "audio").mkdir()
    for path, text in arctic()[:20]:
        shutil.copy(path, work / "audio")
        (work / "audio" / f"{path.stem}.txt").write_text(text, encoding="utf-8")
    voicewright("new", work / "project", "--language", language)
    voicewright("import", work / "project", work / "audio")
    voicewright("build", work / "project", "--draft")
    texts = (data("sentences") / "en.txt").read_text(encoding="utf-8").splitlines()[::2]
    with Project(work / "project") as project, project.transaction():
        review, features = Review(project.database), next(project.cache.rglob("*.npy"))
        doubts, verdicts = review.doubts(), {}
        originals = [
            (entry.prompt, project.annotations.tiers(entry.prompt.take.id, AUTOMATIC))
            for entry in project_status(project).timed
        ]
        for number, (original, tiers) in zip(range(UTTERANCES - 20), cycle(originals)):
            name, take = f"take{number}", original.take
            os.link(take.path, take.path.with_stem(name))
            os.link(features, features.with_stem(name))
            prompt = project.corpus.put_prompt(name, texts[number])
            file = take.path.with_stem(name).name
            copy = project.corpus.put_take(prompt, file, take.digest, take.facts, choose=True)
            project.annotations.put(copy, AUTOMATIC, tiers)
            review.put_doubts(copy, doubts[take.id])
            verdicts[copy] = original.outcome
        project.put_pronunciations((word, "b d") for word in ("bird", "bad", "bed", "bud"))
        for entry in project_status(project).entries:
            verdict = verdicts.get(entry.prompt.take.id, entry.prompt.outcome)
            project.corpus.put_outcome(entry.prompt.take.id, replace(verdict, inputs=entry.inputs))
    return work / "project"


def measure(folder):
    from PySide6.QtWidgets import QApplication

    from voicewright.gui.shared.theme import LIGHT, apply_theme
    from voicewright.gui.welcome.user_folders import UserFolders
    from voicewright.gui.window import MainWindow

    apply_theme(QApplication([]), LIGHT)
    window = MainWindow(UserFolders(folder.parent / "projects", folder.parent / "settings"))
    window.resize(1366, 740)
    window.show()
    window.activateWindow()
    while not window.isActiveWindow():
        QApplication.processEvents()

    def timed(name, *actions, unit="s"):
        """Time each action until it is painted, on the clock and in the window's thread."""
        times = []
        for action in actions:
            began = time.perf_counter(), time.thread_time()
            action()
            QApplication.processEvents()
            times.append((time.perf_counter() - began[0], time.thread_time() - began[1]))
        usual = np.median(times, axis=0) * {"s": 1, "ms": 1000}[unit]
        return {f"{name}_{unit}": usual[0], f"{name}_cpu_{unit}": usual[1]}

    has_voice = (folder / "voices").exists()
    figures = timed("open_with_voice" if has_voice else "open", lambda: window.open_project(folder))
    studio = window.studio
    assert len(studio.session.status.timed) == UTTERANCES
    if not has_voice:
        assert studio.current.model.rowCount() == UTTERANCES
        figures |= timed("other_pages", lambda: studio.pages) | use(studio, timed)
    window.close()
    return figures


def use(studio, timed):
    from PySide6.QtCore import QPoint, QPointF, Qt
    from PySide6.QtGui import QWheelEvent
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    page, session = studio.current, studio.session

    def wheel():
        place, keys = QPointF(200, 100), Qt.KeyboardModifier.NoModifier
        turn = QPoint(), QPoint(0, -120), Qt.MouseButton.NoButton, keys
        event = QWheelEvent(place, place, *turn, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(page.table.viewport(), event)

    def change_text():
        session.project.corpus.put_prompt("take7", "Another text.")
        session.refresh()

    def change_word():
        session.project.put_pronunciations([("bid", "b d")])
        session.refresh()

    figures = timed("scroll", *[wheel] * 100, unit="ms")
    assert page.table.rowAt(0) >= 100
    page_down = [lambda: QTest.keyClick(page.table, Qt.Key.Key_PageDown)] * 30
    figures |= timed("page_down", *page_down, unit="ms")
    keys = (lambda key=key: QTest.keyClicks(page.search, key) for key in "the old")
    figures |= timed("search_key", *keys, unit="ms")
    page.search.clear()
    figures |= timed("change_text", change_text) | timed("change_word", change_word)
    for other in studio.pages:
        figures |= timed(f"show_{other.key}", lambda key=other.key: session.go_to(key))
    return figures


if __name__ == "__main__":
    main()
