"""A listening test in the real window and a real browser. The answers are simulated."""

import shutil

import pytest
import soundfile
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QFileDialog, QLabel, QMessageBox

from support.browser import chromium
from support.listening import ideal, stored_design
from support.sound import overhear, piecewise_likeness
from support.window import LONG_MS, click, finish_job, open_dialog, turn_to, type_into
from voicewright.evaluation.listening_tests.design import NATURAL, QuestionKind
from voicewright.evaluation.listening_tests.wording import default_wording
from voicewright.gui.evaluate.design_dialog import DesignDialog
from voicewright.gui.evaluate.listener_screen import ListenerScreen
from voicewright.gui.evaluate.page import EvaluatePage
from voicewright.gui.evaluate.text_dialog import CheckedTextDialog
from voicewright.project.listening_tests import ListeningTests
from voicewright.project.project import Project
from voicewright.project.script import Script, SentenceKind

MARKUP = "<img src=x onerror=alert(1)></script>"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("browser")) as running:
        yield running


def test_a_listening_test_goes_from_design_through_the_browser_to_its_report(
    window, qtbot, built, browser, tmp_path, monkeypatch
):
    with Project(built) as project:
        for text in ("Measure the beige garage.", "Nothing here would help."):
            Script(project).add(text, text, SentenceKind.SENTENCE)
    (tmp_path / "words.txt").write_text("1. vision\n", encoding="utf-8")
    window.open_project(built)
    page = turn_to(window, EvaluatePage)
    click(page.first_button)
    dialog = open_dialog(window, DesignDialog)
    for kind in (
        QuestionKind.WORDS,
        QuestionKind.TRANSCRIPTION,
        QuestionKind.DMOS,
        QuestionKind.PREFERENCE,
    ):
        qtbot.keyClick(dialog.kinds[kind], Qt.Key.Key_Space)
    dialog.sentences.setValue(1)
    dialog.repeats.setValue(0)
    type_into(dialog.lists["words"].edit, str(tmp_path / "words.txt"))
    click(dialog.templates_button)
    editor = open_dialog(window, CheckedTextDialog)
    editor.text.setPlainText("The {thing} sang")
    assert "Nothing fills {thing}" in editor.problem.text() and not editor.save_button.isEnabled()
    editor.text.setPlainText("thing = table\nThe green {thing} sang.")
    click(editor.save_button)
    click(dialog.make_button)
    finish_job(qtbot, window)
    design = page.design
    assert design.length == 7 and window.studio.rail.statuses[-2].detail == "Needs listeners"
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    click(page.export_button)
    finish_job(qtbot, window)

    exported = tmp_path / "test-1" / "index.html"
    trials = [design.trials[number] for number in design.order_of(2)]
    replies = ["vixen", "The green cable sang", *(ideal(design, trial) for trial in trials[2:])]
    browser.open(exported)
    browser.enrol(MARKUP, 2, "ماہرین")
    for reply in replies[:3]:
        browser.answer(reply)
    browser["pause"].click()
    part = browser.save()
    browser.open(exported)
    (earlier,) = browser.all("#earlier button")
    assert earlier.text == f"Go on: {MARKUP} · 3 / 7"
    earlier.click()
    for reply in replies[3:]:
        browser.answer(reply)
    whole = browser.save()

    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([whole, part, exported], ""))
    click(page.merge_button)
    assert "answers: 1. Merged before: 1. Refused: 1." in window.notice.message.text()
    assert "index.html: This is not a file of answers" in window.notice.message.text()
    qtbot.waitUntil(lambda: bool(page.results.scores), timeout=LONG_MS)
    assert [given.answer for given in page.results.answers] == replies
    means = {(score.kind, score.system): score.mean for score in page.results.scores}
    assert [means[kind, "voice-1"] for kind in design.kinds] == [0, 25, 3, 3, 0]
    assert means[QuestionKind.NATURALNESS, NATURAL] == 5 and page.scores.chart.isVisible()

    page.tabs.setCurrentWidget(page.misheard)
    row = page.misheard.words.model.rows[0]
    assert row[:3] == ["vision", "v ih [zh] [ax] n", "vixen"] and row[-1].startswith("zh 0.")
    click(page.misheard.queue_button)
    assert [s.text for s in Script(page.session.project).chosen_sentences()] == [
        "Measure the beige garage."
    ]

    click(page.report_button)
    finish_job(qtbot, window)
    browser.open(tmp_path / "test-1 report" / "report.html")
    shown = browser.all("main")[0].text
    assert MARKUP in shown and "Measure the beige garage." in shown and "[t] ey b" in shown
    assert len(browser.all("main > svg")) == 5 and not browser.all("img, script")
    assert not browser.faults()

    page.tabs.setCurrentWidget(page.listeners)
    click(page.listeners.count_button)
    qtbot.waitUntil(lambda: not page.results.scores, timeout=LONG_MS)
    assert page.listeners.count_button.text() == "Count again"
    click(page.delete_button)
    click(next(b for b in open_dialog(window, QMessageBox).buttons() if b.text() == "Delete"))
    assert page.first_button.isVisible()


def only_session(folder):
    with Project(folder) as project:
        (session,) = ListeningTests(project).sessions(ListeningTests(project).find())
    return session


@pytest.fixture
def small(cli, built, tmp_path):
    """A project with a test in Urdu wording: one word to type, and then to rate."""
    for name, text in (("words", "window"), ("wording", default_wording("ur"))):
        (tmp_path / f"{name}.txt").write_text(text, encoding="utf-8")
    cli(
        *("listening", "design", built, "--ask=words", "--ask=naturalness", "--rate=words"),
        *("--word-list", tmp_path / "words.txt", "--wording", tmp_path / "wording.txt"),
        "--repeats=0",
    )
    return built


def test_the_page_works_in_urdu_on_a_phone_that_keeps_nothing(cli, small, browser, tmp_path):
    cli("listening", "export", small, "-o", tmp_path / "out")
    page = shutil.move(tmp_path / "out" / "index.html", tmp_path / "ٹیسٹ.html")
    refusal = "Object.defineProperty(window, 'localStorage', {get() { throw new Error(); }})"
    added = browser.driver.execute_cdp_cmd(
        "Page.addScriptToEvaluateOnNewDocument", {"source": refusal}
    )
    browser.open(page, phone=True)
    assert browser["problem"].is_displayed() and browser.fits_its_width()
    browser.driver.execute_script("document.getElementById('sound').defaultPlaybackRate = 0.07")
    browser.enrol("ثناء", "۱۲")
    assert browser["question"].value_of_css_property("direction") == "rtl"
    assert not browser["next"].is_enabled()
    browser.driver.execute_script("document.getElementById('sound').playbackRate = 16")
    browser.answer("کھڑکی")
    assert browser.fits_its_width()
    browser["pause"].click()
    part = browser.save()

    browser.open(page)
    assert not browser.all("#earlier button")
    browser["file"].send_keys(str(tmp_path / "words.txt"))
    browser.until(lambda: "خراب" in browser["problem"].text)
    browser["file"].send_keys(str(part))
    browser.until(lambda: browser["count"].text == "2 / 2")
    browser.all("#players button")[0].click()
    browser["question"].send_keys("4")
    browser.until(browser["next"].is_enabled)
    browser.driver.switch_to.active_element.send_keys("\n")
    (tmp_path / "pasted.txt").write_text(browser["copy"].get_property("value"), encoding="utf-8")
    browser.save()
    browser.driver.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", added)
    cli("listening", "merge", small, tmp_path / "pasted.txt")
    session = only_session(small)
    assert (session.name, session.number) == ("ثناء", 12) and not browser.faults()
    assert [answer.text for answer in session.answers] == ["کھڑکی", "4"]


def test_a_listener_at_the_studio_sees_only_the_test_and_can_resume(
    window, qtbot, small, loudspeaker, tmp_path
):
    design = stored_design(small)
    window.open_project(small)
    page = turn_to(window, EvaluatePage)
    click(page.start_button)
    screen = open_dialog(window, ListenerScreen)
    assert screen.isModal() and screen.geometry() == screen.screen().geometry()
    type_into(screen.name, "Sana")
    with overhear(tmp_path) as heard:
        click(screen.start_button)
        type_into(screen.view.typed, "widow")
        assert not screen.view.next_button.isEnabled()
        qtbot.waitUntil(screen.view.next_button.isEnabled, timeout=LONG_MS)
    clip = soundfile.read(small / "listening" / design.code / f"{design.clips[0]}.flac")[0]
    assert piecewise_likeness(clip, heard[0]) > 0.9
    qtbot.keyClick(screen.view.typed, Qt.Key.Key_Return)
    texts = [w.text() for kind in (QLabel, QAbstractButton) for w in screen.findChildren(kind)]
    assert screen.count.text() == "2 / 2" and "voice" not in " ".join(texts)
    window.close_project()

    window.open_project(small)
    page = turn_to(window, EvaluatePage)
    click(page.start_button)
    screen = open_dialog(window, ListenerScreen)
    assert screen.number.value() == 2
    click(screen.resume_button)
    qtbot.keyClick(screen.view, Qt.Key.Key_Escape)
    click(screen.resume_button)
    qtbot.keyClick(screen.view, Qt.Key.Key_4)
    qtbot.waitUntil(screen.view.next_button.isEnabled, timeout=LONG_MS)
    qtbot.keyClick(screen.view, Qt.Key.Key_Return)
    assert screen.heading.text() == design.wording["finished"]
    click(screen.leave_button)
    assert [answer.text for answer in only_session(small).answers] == ["widow", "4"]
    assert window.studio.rail.statuses[-2].detail == "1 listener"
