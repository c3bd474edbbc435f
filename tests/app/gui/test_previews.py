"""The dialogs that show how a file would be read, and take the user's word where it is unclear."""

import soundfile
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from support.speech import burst
from support.window import LONG_MS, click, finish_job, open_dialog, turn_to, type_into
from voicewright.gui.corpus.import_dialog import ImportDialog
from voicewright.gui.corpus.page import CorpusPage
from voicewright.gui.prompts.page import PromptsPage
from voicewright.gui.shared.preview import PreviewDialog
from voicewright.project.project import Project
from voicewright.project.script import Script

# The one "ñ" is "ń" in the Central European code page, and nothing in the file says which is meant.
TABLE = "a1;the year;año\na2;the house;casa\n".encode("cp1252")


def choose(qtbot, box, value):
    """Go down the list with the keyboard, one choice at a time."""
    box.setCurrentIndex(box.findData(value) - 1)
    qtbot.keyClick(box, Qt.Key.Key_Down)


def open_new(window, tmp_path):
    Project.create(tmp_path / "p", "letters").close()
    window.open_project(tmp_path / "p")
    (tmp_path / "list.csv").write_bytes(TABLE)


def test_the_import_dialog_previews_the_column_and_the_encoding(window, qtbot, tmp_path):
    open_new(window, tmp_path)
    for name in ("a1", "a2", "a3"):
        soundfile.write(tmp_path / f"{name}.wav", burst(), 16000)
    click(turn_to(window, CorpusPage).first_import_button)
    dialog = open_dialog(window, ImportDialog)
    type_into(dialog.audio.edit, str(tmp_path))
    type_into(dialog.text.edit, str(tmp_path / "list.csv"))

    def wait_for(text):
        rows = [("a1", text)]
        qtbot.waitUntil(lambda: dialog.preview.model.rows[:1] == rows, timeout=LONG_MS)

    wait_for("the year")
    assert dialog.summary.text() == "Recordings: 3. With text: 2."
    assert (
        "not in Unicode" in dialog.preview.doubts_label.text()
        and "several" in dialog.preview.doubts_label.text()
    )
    choose(qtbot, dialog.preview.choices["column"], 3)
    wait_for("año")
    choose(qtbot, dialog.preview.choices["encoding"], "cp1250")
    assert "ańo" in dialog.preview.choices["encoding"].currentText()
    wait_for("ańo")
    click(dialog.import_button)
    finish_job(qtbot, window)
    assert [e.prompt.text for e in window.studio.session.status.usable] == ["ańo", "casa"]
    assert "Unicode" not in window.notice.details


def test_prompts_are_asked_about_only_where_a_file_is_unclear(window, qtbot, tmp_path, monkeypatch):
    open_new(window, tmp_path)
    (tmp_path / "clear.txt").write_text("sol", encoding="utf-8")
    paths = [str(tmp_path / "list.csv"), str(tmp_path / "clear.txt")]
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (paths, ""))
    turn_to(window, PromptsPage).ask_import()
    dialog = open_dialog(window, PreviewDialog)
    choose(qtbot, dialog.pane.choices["column"], 3)
    assert [text for _, text in dialog.pane.model.rows] == ["año", "casa"]
    click(dialog.import_button)
    finish_job(qtbot, window)
    sentences = Script(window.studio.session.project).sentences()
    assert [sentence.text for sentence in sentences] == ["año", "casa", "sol"]
