import numpy as np
import pytest
import scipy.signal
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from support.sound import overhear
from support.speech import copy_sample
from support.window import click, click_item, finish_job, open_dialog, turn_to, type_into
from voicewright.gui.build.page import BuildPage
from voicewright.gui.corpus.import_dialog import ImportDialog
from voicewright.gui.corpus.page import CorpusPage
from voicewright.gui.corpus.table import LENGTH
from voicewright.project.project import Project
from voicewright.workflow.state.status import Freshness, PromptState


@pytest.fixture
def page(window, built):
    window.open_project(built)
    return turn_to(window, CorpusPage)


def stored_text(folder, name):
    with Project(folder) as project:
        return next(prompt.text for prompt in project.corpus.prompts() if prompt.name == name)


def test_search_and_filter_narrow_the_table(page):
    type_into(page.search, "CONFERENCE")
    expected = [
        e.name for e in page.session.status.entries if "conference" in e.prompt.text.lower()
    ]
    assert set(expected) <= {entry.name for entry in page.model.rows}
    assert 0 < len(page.model.rows) < len(page.session.status.entries) / 2
    page.filter.setCurrentIndex(page.filter.findData(PromptState.UNRECORDED.value))
    assert page.model.rows == [] and not page.detail.isEnabled()


def test_a_heading_sorts_and_the_selection_stays(page, qtbot):
    click_item(page.table, page.model.index(5, 0))
    chosen, header = page.detail.entry.name, page.table.horizontalHeader()
    place = QPoint(header.sectionViewportPosition(LENGTH) + 20, 10)
    qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)
    lengths = [entry.duration_s for entry in page.model.rows]
    assert lengths == sorted(lengths)
    assert page.model.rows[page.table.currentIndex().row()].name == chosen


def test_space_plays_the_selected_take(page, qtbot, tmp_path, loudspeaker):
    click_item(page.table, page.model.index(1, 0))
    with overhear(tmp_path) as heard, qtbot.waitSignal(page.session.player.stopped, timeout=30_000):
        page.table.setFocus()
        qtbot.waitUntil(page.table.hasFocus)
        qtbot.keyClick(page.table, Qt.Key.Key_Space)
    # A busy machine may stall the sound server, so the loudest quarter second stands for the take.
    take = page.detail.entry.prompt.take.samples()
    start = np.argmax(np.convolve(take**2, np.ones(4000), "valid"))
    piece = take[start : start + 4000]
    assert scipy.signal.correlate(heard[0], piece).max() / (piece @ piece) > 0.7


def test_a_corrected_text_is_stored_and_outdates_the_voice(page, window, qtbot, built):
    name = page.detail.entry.name
    type_into(page.detail.text, "Other  words.")
    qtbot.keyClick(page.detail.text, Qt.Key.Key_Return)
    assert stored_text(built, name) == "Other words."
    assert page.detail.entry.state is PromptState.NEW
    assert window.studio.page(BuildPage).step_status().freshness is Freshness.OUT_OF_DATE


@pytest.mark.parametrize("leave", ["another row", "close"])
def test_typing_is_not_lost_without_enter(page, window, built, leave):
    name, other = page.model.rows[0].name, page.model.rows[3]
    type_into(page.detail.text, "Half typed")
    if leave == "close":
        window.close_project()
    else:
        click_item(page.table, page.model.index(3, 0))
    assert stored_text(built, name) == "Half typed"
    assert stored_text(built, other.name) == other.prompt.text


def test_a_recording_can_be_left_out_and_put_back(page, qtbot):
    page.detail.included.setFocus()
    for state, voice in (
        (PromptState.SET_ASIDE, Freshness.OUT_OF_DATE),
        (PromptState.ALIGNED, Freshness.DONE),
    ):
        qtbot.keyClick(page.detail.included, Qt.Key.Key_Space)
        assert (page.detail.entry.state, page.session.status.voice) == (state, voice)


def test_a_recording_opens_in_the_editor(page, window, qtbot):
    click_item(page.table, page.model.index(4, 0))
    with qtbot.waitSignal(page.session.page_requested) as sent:
        click(page.detail.edit_button)
    assert sent.args == ["edit", page.model.rows[4].name] and window.studio.current.key == "edit"


def test_dropping_files_imports_just_those(window, empty, qtbot, tmp_path):
    copy_sample(tmp_path, every=60)
    dropped = sorted((tmp_path / "audio").iterdir())[:3]
    window.open_project(empty)
    page, data = turn_to(window, CorpusPage), QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in [*dropped, tmp_path / "text.txt"]])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(page, QDragEnterEvent(QPointF(50, 50), *how))
    QApplication.sendEvent(page, QDropEvent(QPointF(50, 50), *how))
    click(open_dialog(window, ImportDialog).import_button)
    finish_job(qtbot, window)
    assert [entry.name for entry in page.session.status.usable] == [path.stem for path in dropped]


def test_a_failed_import_says_why_and_keeps_the_choices(window, empty, qtbot, tmp_path):
    (tmp_path / "nothing").mkdir()
    window.open_project(empty)
    page = turn_to(window, CorpusPage)
    click(page.first_import_button)
    dialog = open_dialog(window, ImportDialog)
    type_into(dialog.audio.edit, str(tmp_path / "typo"))
    click(dialog.import_button)
    assert "does not exist" in dialog.problem.text()
    type_into(dialog.audio.edit, str(tmp_path / "nothing"))
    click(dialog.import_button)
    finish_job(qtbot, window)
    assert "holds no audio" in window.notice.message.text()
    click(page.first_import_button)
    assert open_dialog(window, ImportDialog).audio.path() == tmp_path / "nothing"
