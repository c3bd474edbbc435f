"""Dropping recordings on the window, and choosing their tier and speaker."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from support.timed_text import TEXTS, interview, write, write_audio
from support.window import LONG_MS, click, finish_job, open_dialog, turn_to
from voicewright.gui.corpus.import_dialog import ImportDialog
from voicewright.gui.prompts.page import PromptsPage
from voicewright.project.project import Project


def drop(widget, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(widget, QDragEnterEvent(QPointF(50, 50), *how))
    QApplication.sendEvent(widget, QDropEvent(QPointF(50, 50), *how))


def test_a_dropped_folder_is_previewed_and_imported_as_shown(window, qtbot, tmp_path):
    Project.create(tmp_path / "p", "letters").close()
    write(write_audio(tmp_path / "field" / "story.wav").with_suffix(".eaf"), interview())
    for name in ("take 2", "take 10"):
        write_audio(tmp_path / "takes" / f"{name}.wav", 1)
    drop(window, tmp_path / "p")
    drop(turn_to(window, PromptsPage), tmp_path / "takes")
    dialog = open_dialog(window, ImportDialog)

    def wait_for(*texts):
        model = dialog.preview.model
        qtbot.waitUntil(lambda: tuple(text for _, text in model.rows) == texts, timeout=LONG_MS)

    drop(dialog, write(tmp_path / "lines.txt", "One.\nTwo.\n"))
    wait_for("One.", "Two.")
    assert dialog.summary.text().startswith("2 lines and 2 recordings: pair them")
    assert dialog.import_button.text() == "Pair and import"

    drop(dialog, tmp_path / "field")
    wait_for(TEXTS[0], TEXTS[1], TEXTS[3])
    speaker, tier = dialog.tiers.boxes.values()
    assert (speaker.currentData(), tier.currentData()) == ("Mary", "tx@A")
    assert "another speaker talks" in dialog.remarks.toPlainText()
    qtbot.keyClick(tier, Qt.Key.Key_Up)
    wait_for("Le ruisseau passe.", "On verra bien.", "Personne n'est venu.")
    qtbot.keyClick(speaker, Qt.Key.Key_Down)
    wait_for("Tell me.")
    shown = list(dialog.preview.model.rows)
    click(dialog.import_button)
    finish_job(qtbot, window)
    assert [(e.name, e.prompt.text) for e in window.studio.session.status.usable] == shown
