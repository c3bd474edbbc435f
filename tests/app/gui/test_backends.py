"""Choosing and using HTK, HTS and voices from elsewhere, in the real window."""

import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from support.needs import posix_only, program
from support.speech import NEW_SENTENCES, copy_sample, recognise
from support.toolkits import awkward_project, debian_voice, hide_toolkits, keep_settings_in, toolkit
from support.window import LONG_MS, click, finish_job, open_dialog, turn_to, type_into
from voicewright.gui.build.log_dialog import LogDialog
from voicewright.gui.build.page import BuildPage
from voicewright.gui.build.toolkits_dialog import ToolkitsDialog
from voicewright.gui.listen.page import ListenPage
from voicewright.project.project import Project
from voicewright.workflow.backends.toolkits import PRODUCTS, ToolkitKind, chosen_folder
from voicewright.workflow.corpus.importing import ImportRequest, import_recordings
from voicewright.workflow.state.status import Freshness


@pytest.fixture(autouse=True)
def _own_settings(monkeypatch, tmp_path):
    keep_settings_in(monkeypatch, tmp_path / "settings")


def speak(qtbot, listen, text):
    listen.speech = None
    type_into(listen.text, text)
    click(listen.speak_button)
    qtbot.waitUntil(lambda: listen.speech is not None, timeout=LONG_MS)
    return listen.speech


@posix_only
def test_a_missing_or_broken_toolkit_is_explained(window, qtbot, built, monkeypatch, tmp_path):
    hide_toolkits(monkeypatch, tmp_path)
    window.open_project(built)
    page = turn_to(window, BuildPage)
    status = page.backends.statuses[ToolkitKind.HTK]
    assert page.backends.aligner.currentText() == "Built-in" and "not found" in status.text()
    QTest.keyClick(page.backends.aligner, Qt.Key.Key_Down)
    assert "Register" in status.text() and PRODUCTS[ToolkitKind.HTK].site in status.text()
    assert page.step_status().freshness is Freshness.OUT_OF_DATE

    for name in PRODUCTS[ToolkitKind.HTK].programs:
        shutil.copy("/bin/true", tmp_path / name)
    click(page.backends.toolkits_button)
    dialog = open_dialog(window, ToolkitsDialog)
    type_into(dialog.folders[ToolkitKind.HTK].edit, str(tmp_path))
    QTest.keyClick(dialog.folders[ToolkitKind.HTK].edit, Qt.Key.Key_Return)
    assert chosen_folder(ToolkitKind.HTK) == tmp_path
    qtbot.waitUntil(lambda: "does not work" in status.text(), timeout=LONG_MS)
    assert "HCopy ended without writing" in dialog.statuses[ToolkitKind.HTK].text()
    click(dialog.close_button)

    click(page.build_button)
    finish_job(qtbot, window)
    notice = window.studio.notice
    assert "HCopy ended without writing" in notice.message.text() and "$ HCopy" in notice.details
    QTest.keyClick(page.backends.aligner, Qt.Key.Key_Up)
    assert page.step_status().freshness is Freshness.DONE


@pytest.mark.parametrize("awkward", [False, True])
def test_the_button_aligns_with_htk_and_trains_with_hts(
    awkward, window, qtbot, empty, built_folder, tmp_path
):
    toolkit(ToolkitKind.HTK), toolkit(ToolkitKind.HTS)
    if awkward:
        folder = awkward_project(built_folder, tmp_path)
    else:
        copy_sample(tmp_path, every=5)
        with Project(folder := empty) as project:
            import_recordings(project, ImportRequest(tmp_path / "audio", tmp_path / "text.txt"))
    window.open_project(folder)
    page = turn_to(window, BuildPage)
    for box in (page.backends.aligner, page.backends.trainer):
        QTest.keyClick(box, Qt.Key.Key_Down)
    statuses = page.backends.statuses.values()
    qtbot.waitUntil(
        lambda: all("is ready" in status.text() for status in statuses), timeout=LONG_MS
    )
    click(page.build_button)
    assert finish_job(qtbot, window) > 10, "the window must keep answering"
    assert "Aligned with HTK. Trained with HTS." in page.report.toPlainText(), (
        window.studio.notice.message.text()
    )
    assert page.step_status().freshness is Freshness.DONE
    click(page.backends.log_button)
    log = open_dialog(window, LogDialog)
    assert "$ HVite" in log.tabs.widget(0).toPlainText()
    log.accept()

    listen = turn_to(window, ListenPage)
    choices = ["please enter your password", "the number is not valid", "thank you for calling"]
    text = "< ل 3a S | ? ^ $ er | y ao ɹ | < ae s ~w er \\" if awkward else choices[0]
    speech = speak(qtbot, listen, text)
    assert recognise(speech.samples, speech.sample_rate, choices) == choices[0]


def test_an_imported_voice_speaks_by_either_player(window, qtbot, empty, monkeypatch):
    program("hts_engine")
    path = debian_voice()
    window.open_project(empty)
    listen = turn_to(window, ListenPage)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    click(listen.import_button)
    finish_job(qtbot, window)
    assert listen.voice.currentText() == f"imported-1 · {path.name}"
    ours = speak(qtbot, listen, NEW_SENTENCES[3])
    listen.by_engine.click()
    theirs = speak(qtbot, listen, NEW_SENTENCES[3])
    assert [p.end_s for p in ours.phones] == pytest.approx([p.end_s for p in theirs.phones])
    assert (ours.samples != theirs.samples).any()
    assert recognise(theirs.samples, theirs.sample_rate, NEW_SENTENCES) == NEW_SENTENCES[3]


@pytest.mark.skipif(sys.platform != "linux", reason="looks in /proc")
def test_cancel_ends_hts_and_the_next_build_goes_on(window, qtbot, empty, tmp_path):
    toolkit(ToolkitKind.HTS)
    copy_sample(tmp_path, every=30)
    with Project(empty) as project:
        import_recordings(project, ImportRequest(tmp_path / "audio", tmp_path / "text.txt"))
    window.open_project(empty)
    page = turn_to(window, BuildPage)
    QTest.keyClick(page.backends.trainer, Qt.Key.Key_Down)
    click(page.build_button)
    qtbot.waitUntil(
        lambda: any("trees1" in line for line in commands_running_in(empty)), timeout=LONG_MS
    )
    click(window.studio.job_bar.cancel_button)
    qtbot.waitUntil(lambda: not commands_running_in(empty), timeout=LONG_MS)
    log = empty / "cache" / "toolkits" / "hts.log"
    assert (
        not list(log.parent.glob("*/trees1/whole.json")) and not window.studio.session.status.voices
    )

    click(page.build_button)
    finish_job(qtbot, window)
    assert "Trained with HTS." in page.report.toPlainText()
    assert log.read_text(encoding="utf-8").count("$ HCompV") == 1


def commands_running_in(folder):
    """Return the command line of each process whose working folder is within `folder`."""
    lines = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "cwd").readlink().is_relative_to(folder):
                lines.append((process / "cmdline").read_text(errors="replace"))
    return lines
