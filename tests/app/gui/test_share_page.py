import shutil

import pytest
import soundfile
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog

from support.format_1 import SENTENCE, unpacked
from support.window import (
    LONG_MS,
    choose_in_menu,
    click,
    finish_job,
    open_dialog,
    turn_to,
    type_into,
)
from voicewright.gui.share.details_dialog import DetailsDialog
from voicewright.gui.share.page import SharePage
from voicewright.workflow.export.audience import Audience
from voicewright.workflow.players import speechd_setup
from voicewright.workflow.state.status import Freshness
from voicewright.workflow.synthesis.voice_file import open_voice_file
from voicewright.workflow.voices.details import give_details


@pytest.fixture
def output(tmp_path, monkeypatch):
    """The folder in which the user accepts each suggested name."""
    (folder := tmp_path / "out").mkdir()

    def choose(parent, title, suggested, kinds):
        return str(folder / type(folder)(suggested).name), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", choose)
    return folder


@pytest.fixture
def page(window, tmp_path):
    window.open_project(unpacked(tmp_path))
    page = turn_to(window, SharePage)
    give_details(page.session.project, page.voice, name="Mine")
    return page


def choose(qtbot, page, audience):
    qtbot.keyClick(page.audiences[audience], Qt.Key.Key_Space)


def test_without_a_voice_it_points_to_build(window, empty):
    window.open_project(empty)
    choose_in_menu(window, "Voice for NVDA…")
    page = window.studio.current
    assert page.audience is Audience.NVDA and not page.save_button.isVisible()
    assert window.studio.rail.statuses[-1].detail == "Needs a voice"


def test_it_warns_of_recordings_asks_once_and_follows_rebuilds(
    window, hybrid, output, qtbot, monkeypatch
):
    window.open_project(hybrid)
    page, rail = turn_to(window, SharePage), window.studio.rail
    page.choice.setFocus()
    qtbot.keyClick(page.choice, Qt.Key.Key_Home)
    assert page.voice.is_hybrid and "speaker's recordings" in page.caution.text()
    click(page.neural_button)
    assert page.voice.is_neural and not page.caution.isVisible()

    click(page.save_button)
    dialog = open_dialog(window, DetailsDialog)
    assert dialog.language.text() == "en"
    type_into(dialog.name, "<b>Mine")
    type_into(dialog.speaker, "عائشہ")
    qtbot.keyClick(dialog.licence, Qt.Key.Key_Down)
    qtbot.keyClick(dialog.agreed, Qt.Key.Key_Space)
    click(dialog.save_button)
    assert "how the speaker agreed" in dialog.problem.text()
    type_into(dialog.how, "A signed form")
    with qtbot.waitSignal(page.session.jobs.ended, timeout=LONG_MS):
        click(dialog.save_button)
    stored = open_voice_file(output / "_b_Mine.zip")
    details = stored.details
    assert stored.is_neural and details.consent.note == "A signed form"
    assert (details.name, details.speaker, details.licence) == ("<b>Mine", "عائشہ", "CC BY 4.0")
    assert rail.statuses[-1].detail == "Shared voice-2"

    choose(qtbot, page, Audience.WEB)
    click(page.save_button)
    finish_job(qtbot, window)
    monkeypatch.setattr(QDesktopServices, "openUrl", (opened := []).append)
    click(page.page_button)
    assert opened[0].fileName() == "_b_Mine-web-instructions.html"
    assert len([*output.iterdir()]) == 3

    shutil.copytree(hybrid / "voices" / "voice-1", hybrid / "voices" / "voice-4")
    page.session.refresh()
    assert rail.statuses[-1].freshness is Freshness.OUT_OF_DATE
    choose(qtbot, page, Audience.PIPER)
    qtbot.keyClick(page.choice, Qt.Key.Key_Home)
    assert not page.save_button.isEnabled() and "needs a neural" in page.caution.text()


def test_a_document_is_read_and_a_cancelled_one_leaves_nothing(window, page, output, qtbot):
    choose(qtbot, page, Audience.LISTENERS)
    click(page.save_button)
    assert "Choose the document" in window.notice.message.text()
    (text := output.with_name("book.txt")).write_text(f"{SENTENCE}\n" * 9000, encoding="utf-8")
    type_into(page.document.document.edit, str(text))
    click(page.save_button)
    qtbot.waitUntil(lambda: any(output.iterdir()), timeout=LONG_MS)
    click(window.studio.job_bar.cancel_button)
    assert not [*output.iterdir()]

    text.write_text(f"{SENTENCE}\n☃ enter", encoding="utf-8")
    click(page.save_button)
    finish_job(qtbot, window)
    assert soundfile.info(output / "book.mp3").duration > 2 and "☃" in window.notice.details
    assert (output / "book-listeners-instructions.html").exists()


@pytest.mark.skipif(not speechd_setup.is_available(), reason="needs speech-dispatcher")
def test_the_voice_is_installed_for_this_user_and_removed(
    window, page, qtbot, tmp_path, monkeypatch
):
    for variable in ("XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "home" / variable))
    choose(qtbot, page, Audience.SPEECHD)
    assert not page.remove_button.isVisible()
    click(page.install_button)
    finish_job(qtbot, window)
    (installed,) = speechd_setup.installed_voices()
    assert open_voice_file(installed).details.name == "Mine"
    click(page.remove_button)
    finish_job(qtbot, window)
    assert not installed.exists() and not page.remove_button.isVisible()
