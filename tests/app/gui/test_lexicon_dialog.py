"""Importing a lexicon in the window: what was understood is shown before it is stored."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from support.window import LONG_MS, click, finish_job, open_dialog, turn_to
from voicewright.gui.language.lexicon_dialog import LexiconDialog
from voicewright.gui.language.page import LanguagePage
from voicewright.project.project import Project


def test_the_user_corrects_the_encoding_field_and_tones(window, qtbot, tmp_path, monkeypatch):
    path = tmp_path / "words.db"
    path.write_bytes("\\lx koń\n\\ge horse\n\\xx kóń\n".encode("cp1250"))
    Project.create(tmp_path / "p", "phones").close()
    window.open_project(tmp_path / "p")
    page = turn_to(window, LanguagePage)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_, **__: (str(path), ""))
    click(page.import_button)
    dialog = open_dialog(window, LexiconDialog)

    def settle():
        qtbot.waitUntil(lambda: dialog.idle and "…" not in dialog.summary.text(), timeout=LONG_MS)

    def choose(box, value):
        box.setCurrentIndex(box.findData(value) - 1)
        qtbot.keyClick(box, Qt.Key.Key_Down)
        settle()

    settle()
    assert "has no pronunciations" in dialog.problem.text() and not dialog.import_button.isEnabled()
    choose(dialog.phones, "\\xx")
    choose(dialog.encoding, "cp1250")
    assert dialog.model.rows == [("koń", "kóń", "k o^H n^H")] and dialog.tones.isChecked()
    qtbot.keyClick(dialog.tones, Qt.Key.Key_Space)
    settle()
    assert dialog.model.rows == [("koń", "kóń", "k ó ń")] and not page.session.project.lexicon()
    click(dialog.import_button)
    finish_job(qtbot, window)
    assert list(page.session.project.lexicon()) == [("koń", "k ó ń")]
