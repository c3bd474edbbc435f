"""The routes of a new project, and the dialog for borrowed models."""

import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from support.editing import press, tone_project, type_text
from support.window import LONG_MS, click, click_item, open_dialog, turn_to, type_into
from voicewright.gui.build.borrow_dialog import BorrowDialog
from voicewright.gui.build.page import BuildPage
from voicewright.gui.language.lexicon_dialog import LexiconDialog
from voicewright.gui.welcome.new_project import NewProjectDialog
from voicewright.gui.welcome.routes import AudioRoute, LabelsRoute, LexiconRoute, RelatedRoute
from voicewright.project.project import Project
from voicewright.workflow.state.borrowed_models import borrowing_of
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.state.status import Freshness
from voicewright.workflow.training.build import align_project


@pytest.fixture(scope="module")
def related(tmp_path_factory):
    folder = tmp_path_factory.mktemp("related")
    tone_project(folder, checked=0, unchecked=6)
    with Project(folder / "project") as project:
        project.put_own_pack('name = "Tonal"\n')
        align_project(project)
    return folder / "project"


def choose(window, route):
    click(window.welcome.new_button)
    dialog = open_dialog(window, NewProjectDialog)
    QTest.keyClick(dialog.choices[route], Qt.Key.Key_Space)
    return dialog


def run(qtbot, dialog, button):
    with qtbot.waitSignal(dialog.jobs.ended, timeout=LONG_MS):
        click(button)


@pytest.mark.parametrize(
    ("route", "phonetic", "code"),
    [
        (LabelsRoute, False, "phones"),
        (AudioRoute, False, "discover"),
        (AudioRoute, True, "letters"),
    ],
)
def test_what_the_user_has_picks_the_language(window, route, phonetic, code):
    dialog = choose(window, route)
    if phonetic:
        QTest.keyClick(dialog.route.is_phonetic, Qt.Key.Key_Space)
    click(dialog.create_button)
    assert window.studio.session.project.setting("language") == code


def test_a_lexicon_is_shown_first_and_a_bad_one_makes_no_project(window, qtbot, tmp_path):
    dialog, file = choose(window, LexiconRoute), tmp_path / "words.tsv"
    click(dialog.create_button)
    assert "Choose the lexicon" in dialog.problem.text()
    type_into(dialog.route.lexicon.edit, str(file))

    def preview():
        click(dialog.create_button)
        shown = open_dialog(window, LexiconDialog)
        qtbot.waitUntil(lambda: bool(shown.problem.text() or shown.model.rows), timeout=LONG_MS)
        assert not (tmp_path / "projects").exists()
        return shown

    shown = preview()
    assert "words.tsv" in shown.problem.text() and not shown.import_button.isEnabled()
    QTest.keyClick(shown, Qt.Key.Key_Escape)
    file.write_text("ماما\tm a m a\nسیسی\ts i s i\n", encoding="utf-8")
    shown = preview()
    assert shown.model.rows[0] == ("ماما", "m a m a", "m a m a")
    run(qtbot, dialog, shown.import_button)
    (word,) = front_end_of(window.studio.session.project).read("ماما").words
    assert [sound.phone for sound in word.pronunciations[0]] == list("mama")


def test_a_related_project_gives_its_rules_and_its_models(window, qtbot, related):
    dialog = choose(window, RelatedRoute)
    type_into(dialog.route.related.edit, str(related))
    run(qtbot, dialog, dialog.create_button)
    session = window.studio.session
    assert session.status.pack.name == "Tonal"
    assert set(borrowing_of(session.project).source_phones.phones) == set("aims")


def test_the_mapping_is_edited_saved_and_given_up(window, qtbot, related, tmp_path):
    window.open_project(shutil.copytree(related, tmp_path / "mine"))
    session, page = window.studio.session, turn_to(window, BuildPage)
    click(page.backends.borrow_button)
    dialog = open_dialog(window, BorrowDialog)
    dialog.activateWindow()
    qtbot.waitUntil(dialog.isActiveWindow)
    assert not dialog.save_button.isEnabled() and not dialog.stop_button.isVisible()
    type_into(dialog.source.edit, str(related))
    run(qtbot, dialog, dialog.read_button)
    assert [row.phone for row in dialog.model.rows] == list("aims")
    for typed in ("zz", "s i"):
        click_item(dialog.table, dialog.model.index(2, 0))
        type_text(typed)
        press("Return")
        qtbot.wait(20)
        assert ("“zz” is not a phone" in dialog.problem.text()) == (typed == "zz")
    assert borrowing_of(session.project) is None
    click(dialog.save_button)
    assert borrowing_of(session.project).edits == {"m": ("s", "i")}
    assert session.status.alignment is Freshness.OUT_OF_DATE

    click(page.backends.borrow_button)
    dialog = open_dialog(window, BorrowDialog)
    assert dialog.model.rows[0].sources == ("s", "i")
    click(dialog.stop_button)
    assert borrowing_of(session.project) is None and session.status.alignment is Freshness.DONE
