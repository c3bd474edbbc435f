from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from support.window import LONG_MS, click, click_item, open_dialog, turn_to, type_into
from voicewright.gui.language.page import LanguagePage
from voicewright.gui.language.setup.dialog import SetupDialog
from voicewright.gui.welcome.new_project import NewProjectDialog
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.state.status import Freshness

TEXT = "Ng’ombe 5 na ng'ambo, chakula cha nyumba, nyanya 12% shule baba."
UNITS = "sifuri moja mbili tatu nne tano sita saba nane tisa kumi".split()


def enter(field, text=None):
    if text is not None:
        type_into(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def click_text(table, text):
    (item,) = table.findItems(text, Qt.MatchFlag.MatchExactly)
    click_item(table, table.indexFromItem(item))


def test_a_language_that_is_not_listed_from_the_welcome_screen_to_its_tick(
    window, qtbot, tmp_path, monkeypatch
):
    click(window.welcome.new_button)
    new = open_dialog(window, NewProjectDialog)
    click_text(new.route.language.table, "My language is not listed")
    click(new.create_button)
    qtbot.waitUntil(lambda: bool(window.findChildren(SetupDialog)), timeout=LONG_MS)
    dialog, folder = open_dialog(window, SetupDialog), window.studio.session.folder
    assert window.studio.rail.statuses[0].detail == "No alphabet yet"

    type_into(dialog.text.name, "Kitest")
    (tmp_path / "text.txt").write_text(TEXT, encoding="utf-16")
    monkeypatch.setattr(
        QFileDialog, "getOpenFileNames", lambda *a, **k: ([tmp_path / "text.txt"], "")
    )
    click(dialog.text.files_button)
    click(dialog.next_button)
    assert all(group in dialog.alphabet.letters.toPlainText() for group in ("ch", "ny", "ng'"))
    signs = dialog.alphabet.signs
    click_item(signs, signs.model().index(0, 2))
    enter(signs.focusWidget(), "asilimia")
    qtbot.waitUntil(lambda: "%" in dialog.answers.setup.draft.signs)

    click(dialog.next_button)
    sounds = dialog.sounds
    enter(sounds.sounds)
    assert "b" in sounds.letter.text()
    click_text(sounds.chart.tables[0], "ɓ")
    assert "ɓa.ɓa" in [example.ipa for example in sounds.examples.examples]
    assert sounds.meaning.text() == "voiced bilabial implosive"
    enter(sounds.sounds)
    enter(sounds.sounds, "sh")
    assert "ʃ or sʰ" in dialog.problem.text() and dialog.answers.setup.table["ch"] == "tʃ"

    # Leaving by Esc, and even closing the project, loses nothing.
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    assert window.open_project(folder)
    qtbot.waitUntil(lambda: any(d.isVisible() for d in window.findChildren(SetupDialog)))
    dialog = open_dialog(window, SetupDialog)
    assert dialog.sounds.isVisible() and dialog.answers.setup.table["b"] == "ɓ"

    click(dialog.next_button)
    for _ in range(5):
        QTest.keyClick(dialog.prosody.stress, Qt.Key.Key_Down)
    assert "t͡ʃa.ku.ˈla" in [example.ipa for example in dialog.prosody.examples.examples]

    click(dialog.next_button)
    for field, text in zip(dialog.rules.fields, ("l", "r", "a vowel", "a, e"), strict=True):
        type_into(field.lineEdit(), text)
    qtbot.waitUntil(lambda: len(dialog.rules.examples.examples) == 2, timeout=LONG_MS)
    click(dialog.rules.add_button)
    assert dialog.rules.table.item(0, 0).text() == "l becomes r after a vowel before a, e"

    click(dialog.next_button)
    for words in (*UNITS, "kumi na moja"):
        enter(dialog.numbers.words, words)
    assert (dialog.numbers.asked, dialog.numbers.words.text()) == (12, "kumi na mbili")

    click(dialog.next_button)
    qtbot.waitUntil(lambda: dialog.is_counted, timeout=LONG_MS)
    assert dialog.check.verdict.text() == "All of the text can be read."
    click(dialog.finish_button)
    session = window.studio.session
    assert window.studio.rail.statuses[0].freshness is Freshness.DONE
    assert session.status.pack.name == "Kitest"
    words = front_end_of(session.project).read("ng'ula 17").words
    said = ["".join(sound.phone for sound in word.pronunciations[0]) for word in words]
    assert said == ["ŋura", "kumi", "na", "saɓa"]


def test_searching_the_languages_by_keyboard(window):
    click(window.welcome.new_button)
    dialog = open_dialog(window, NewProjectDialog)
    languages = dialog.route.language
    assert languages.chosen.code == "en"
    type_into(languages.search, "swahili")
    assert "not reviewed" in languages.table.item(languages.table.currentRow(), 2).text()
    QTest.keyClick(languages.search, Qt.Key.Key_Up)
    assert dialog.route.pack.isVisible()
    QTest.keyClick(languages.search, Qt.Key.Key_Down)
    enter(languages.search)
    assert window.studio.session.status.pack.code == "sw"
    assert turn_to(window, LanguagePage).setup_button.isVisible()
