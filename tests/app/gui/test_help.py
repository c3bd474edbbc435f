import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices, QTextCursor
from PySide6.QtTest import QTest

from support.window import click, click_item, turn_to
from voicewright.gui.help.manual import INDEX, Location, Manual
from voicewright.gui.help.window import HelpWindow, show_help

FILLER = "Some words that fill the page.\n\n" * 60
PAGES = {
    INDEX: "# Manual\n\nSee [this](lost.md).\n\n## Steps\n\n- [Record](booth.md)\n"
    "- [Urdu `ur`](languages/ur.md#اردو-ki-عِبارت)\n- [Elsewhere](https://example.org/a.md)\n",
    "booth.md": "# The booth\n\nRead [Urdu](languages/ur.md#noise-1), [online](https://example.org)"
    f" or [nowhere](lost.md).\n\n{FILLER}## Microphones\n\n{FILLER}𝄞 Keep the noise down.\n",
    "languages/ur.md": f"# Urdu\n\n## Noise\n\nA hum.\n\n{FILLER}## Noise\n\n[Back](../booth.md)"
    f"\n\n{FILLER}## اردو, ki عِبارت?\n\n| a | b |\n|---|---|\n| <b>one</b> | `two` |\n",
}


@pytest.fixture
def manual(tmp_path):
    for page, text in PAGES.items():
        (tmp_path / page).parent.mkdir(exist_ok=True)
        (tmp_path / page).write_text(text, encoding="utf-8")
    return Manual(tmp_path)


@pytest.fixture
def help_window(window, manual, qtbot):
    shown = HelpWindow(window, manual)
    with qtbot.waitActive(shown):
        show_help(window, "record")
    return shown


def words_on_page(reader, words):
    """Return where `words` lie in the view."""
    cursor = reader.document().find(words)
    cursor.setPosition(cursor.selectionStart() + 1, QTextCursor.MoveMode.MoveAnchor)
    return reader.cursorRect(cursor).center()


def click_link(reader, words):
    QTest.mouseClick(reader.viewport(), Qt.MouseButton.LeftButton, pos=words_on_page(reader, words))


def test_every_link_of_the_manual_leads_somewhere_and_every_page_is_listed():
    manual, broken = Manual(), []
    locations = {s.location for document in manual.documents.values() for s in document.sections}
    for document in manual.documents.values():
        for _, _, link in document.links():
            location = document.location.follow(link)
            found = location and (
                location in locations
                if location.anchor
                else (manual.folder / location.page).is_file()
            )
            if not found and not link.startswith("https://"):
                broken.append((document.location.page, link))
    assert broken == []
    assert {entry.location.page for entry in manual.contents} | {INDEX} == set(manual.documents)


def test_f1_opens_the_page_for_the_present_step(window, empty, qtbot):
    window.open_project(empty)
    opened = []
    for page in window.studio.pages:
        turn_to(window, type(page))
        QTest.keyClick(window, Qt.Key.Key_F1)
        (help_window,) = window.findChildren(HelpWindow)
        assert help_window.search_panel.currentItem().text().casefold() == page.key
        opened.append(help_window.reader.location)
        help_window.close()
        with qtbot.waitActive(window):
            window.activateWindow()
    assert len(set(opened)) == len(opened) and Location("editing.md") in opened


def test_the_contents_are_the_pages_under_the_headings_of_the_index(manual):
    urdu = Location("languages/ur.md", "اردو-ki-عِبارت")
    assert [(entry.group, entry.title, entry.location) for entry in manual.contents] == [
        ("Steps", "Record", Location("booth.md")),
        ("Steps", "Urdu ur", urdu),
    ]
    assert manual.documents[urdu.page].sections[-1].location == urdu
    assert manual.location_for("unknown") == Location(INDEX)
    assert Location("booth.md").follow("../secret.md") is None


def test_search_wants_every_word_and_prefers_headings(manual):
    def found(query):
        return [hit.location.anchor for hit in manual.search(query)]

    assert found("NOISE") == ["noise", "noise-1", "microphones"]
    assert found("noise micro") == ["microphones"]
    assert found("اردو <b>one</b> two") == ["اردو-ki-عِبارت"]
    assert found("oise") == found("  ") == found("(*") == []
    assert manual.search("down")[0].excerpt.endswith("Keep the noise down.")


def test_links_are_followed_and_retraced(help_window, monkeypatch):
    reader, opened = help_window.reader, []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))
    assert (
        help_window.search_panel.currentItem().text() == "Record"
        and not help_window.back.isEnabled()
    )
    click_link(reader, "online")
    assert opened == ["https://example.org"] and reader.location == Location("booth.md")

    click_link(reader, "Urdu")
    assert reader.location == Location("languages/ur.md", "noise-1")
    assert 0 < words_on_page(reader, "Back").y() < 120
    scrolled = reader.verticalScrollBar().value()
    click_link(reader, "Back")
    assert reader.location == Location("booth.md")
    QTest.keyClick(reader, Qt.Key.Key_Left, Qt.KeyboardModifier.AltModifier)
    assert reader.verticalScrollBar().value() == scrolled > 0
    click(help_window.forward)
    click_link(reader, "nowhere")
    assert "lost.md is missing" in reader.toPlainText()

    click_item(help_window.search_panel, help_window.search_panel.model().index(0, 0))
    assert reader.location == Location(INDEX)


def test_searching_from_the_keyboard_shows_the_word(help_window):
    reader = help_window.reader
    QTest.keyClick(reader, Qt.Key.Key_F, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(help_window.focusWidget(), "noise keep\r")
    assert reader.location == Location("booth.md", "microphones")
    assert sorted(m.cursor.selectedText() for m in reader.extraSelections()) == ["Keep", "noise"]
    assert reader.viewport().rect().contains(words_on_page(reader, "Keep the"))

    QTest.keyClicks(help_window.search, " zebra\r")
    assert help_window.search_panel.item(0).text().startswith("Nothing found")
    QTest.keyClick(help_window.search, Qt.Key.Key_Escape)
    assert (
        help_window.search_panel.currentItem().text() == "Record" and not reader.extraSelections()
    )
    QTest.keyClick(help_window.search, Qt.Key.Key_Escape)
    assert not help_window.isVisible()


def test_a_screenshot_fits_the_width_of_the_page(window, qtbot):
    show_help(window)
    help_window = window.findChild(HelpWindow)
    help_window.open_at(Location("first-voice.md"))
    for width in (1000, 700):
        help_window.resize(width, 600)
        qtbot.waitUntil(lambda width=width: help_window.reader.width() < width - 290)
        block = help_window.reader.document().find("\ufffc").block()
        assert block.layout().lineAt(0).height() > 150
        assert help_window.reader.horizontalScrollBar().maximum() == 0
