"""The full-screen, modal dialog in which a listener takes a test at the studio's computer."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QFont
from PySide6.QtWidgets import QComboBox, QLineEdit, QProgressBar, QSpinBox, QWidget

from voicewright.errors import VoicewrightError
from voicewright.evaluation.listening_tests.answer_files import (
    HIGHEST_NUMBER,
    LONGEST_NAME,
    printable,
)
from voicewright.evaluation.listening_tests.design import Design
from voicewright.evaluation.listening_tests.wording import phrases
from voicewright.gui.evaluate.question import QuestionView, button_text
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.theme import colours
from voicewright.gui.shared.widgets import Dialog, button, column, frame, label, row
from voicewright.gui.shared.writing_systems import is_right_to_left, isolated, reading_font
from voicewright.project.listening_tests import Answer, ListenerSession, ListeningTests, StoredTest
from voicewright.project.project import Project
from voicewright.workflow.listening_tests import administer

_WIDTH = 640


class ListenerScreen(Dialog):
    """Each answer is on disk before the next question shows. Esc pauses, and then leaves."""

    def __init__(self, parent: QWidget, project: Project, test: StoredTest, design: Design) -> None:
        wording = phrases("") | design.wording
        super().__init__(parent, wording["title"])
        self._project, self._test, self._design = project, test, design
        self._tests, self._wording = ListeningTests(project), wording
        self._unfinished: list[ListenerSession] = []
        self.session: ListenerSession | None = None
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.problem = label(role="warning", wrap=True)
        self.view = QuestionView(wording, lambda clip: administer.read_clip(project, test, clip)[1])
        self.view.answered.connect(self._save_answer)
        self.view.failed.connect(self.problem.setText)
        self._progress = QProgressBar(maximum=design.length, textVisible=False)
        self.count = label(role="muted")
        self.count.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        self.pause_button = button(button_text(wording["pause"]), self.reject, "quiet")
        top = row((self._progress, 1), self.count, self.pause_button)
        self._question_pane = frame(column(top, self.view))
        self._welcome_pane = self._make_welcome_pane()
        content = frame(column(self._welcome_pane, self._question_pane, self.problem))
        content.setFixedWidth(_WIDTH)
        self.setLayout(
            row(None, column((column(None), 1), content, (column(None), 2)), None, margin=8)
        )
        self._apply_style()
        self._show_welcome("title")

    def _make_welcome_pane(self) -> QWidget:
        wording = self._wording
        self.heading = label(role="title", wrap=True)
        self.name, self.group = QLineEdit(maxLength=LONGEST_NAME), QLineEdit(maxLength=LONGEST_NAME)
        self.number = QSpinBox(minimum=1, maximum=HIGHEST_NUMBER)
        self.number.setMinimumHeight(32)
        self.start_button = button(button_text(wording["start"]), self._start, "primary")
        self.name.textChanged.connect(lambda n: self.start_button.setEnabled(bool(printable(n))))
        fields = column(spacing=4)
        for key, field in (("name", self.name), ("number", self.number), ("group", self.group)):
            field.setAccessibleName(wording[key])
            fields.addLayout(row((label(wording[key], wrap=True), 1), (field, 1)))
        for field in (self.name, self.group):
            field.returnPressed.connect(self.start_button.click)
        self.unfinished = QComboBox()
        self.unfinished.setAccessibleName(wording["resume"])
        self.resume_button = button(
            button_text(wording["resume"]),
            lambda: self._begin_session(self._unfinished[self.unfinished.currentIndex()]),
        )
        self.leave_button = button(self.tr("Back to the studio"), self.accept, "quiet")
        return frame(
            column(
                *(self.heading, label(wording["welcome"], wrap=True), fields, self.start_button),
                row((self.unfinished, 1), self.resume_button),
                row(None, self.leave_button, None),
                spacing=12,
            )
        )

    def _apply_style(self) -> None:
        theme, font = colours(), QFont(self.font())
        font.setPointSizeF(1.15 * font.pointSizeF())
        script_font = reading_font(self._project, font)
        right_to_left = is_right_to_left(self._wording["welcome"])
        if right_to_left:
            self.setLayoutDirection(Qt.LayoutDirection.RightToLeft)
        # Under a style sheet, a widget does not inherit its font.
        for widget in self.findChildren(QWidget):
            is_localised = right_to_left and widget not in {self.problem, self.leave_button}
            widget.setFont(script_font if is_localised or widget is self.view.typed else font)
        # Nastaliq fonts have tall lines, so they need no vertical padding.
        self.setStyleSheet(
            f"QPushButton {{ padding: {0 if right_to_left else 8}px 16px; }}"
            f"QPushButton[role=choice] {{ text-align: {'right' if right_to_left else 'left'}; }}"
            f"QPushButton:checked {{ background: {theme.tint}; border-color: {theme.accent}; }}"
        )

    def fill_screen(self) -> None:
        self.setGeometry(self.screen().geometry())
        self.showFullScreen()
        self.activateWindow()

    def reject(self) -> None:
        if self.session is None:
            super().reject()
        else:
            self._show_welcome("paused")

    def closeEvent(self, event: QCloseEvent) -> None:
        self.view.stop_playback()
        self.accept()

    def _show_welcome(self, heading: str) -> None:
        self.view.stop_playback()
        sessions, length, last = self._tests.sessions(self._test), self._design.length, self.session
        self.session = None
        self._unfinished = [one for one in reversed(sessions) if len(one.answers) < length]
        self._unfinished.sort(key=lambda one: last is None or one.code != last.code)
        self.unfinished.clear()
        for one in self._unfinished:
            self.unfinished.addItem(f"{isolated(one.name)} · \u2066{len(one.answers)} / {length}")
        for widget in (self.unfinished, self.resume_button):
            widget.setVisible(bool(self._unfinished))
        self.heading.setText(self._wording[heading])
        self.name.clear()
        self.group.clear()
        self.number.setValue(administer.free_number(sessions))
        self.start_button.setEnabled(False)
        self._question_pane.hide()
        self._welcome_pane.show()
        (self.resume_button if heading == "paused" else self.name).setFocus()

    def _start(self) -> None:
        details = self.number.value(), self.name.text(), self.group.text()
        with report_errors(self.problem.setText):
            self._begin_session(administer.enrol(self._project, self._test, *details))

    def _begin_session(self, session: ListenerSession) -> None:
        self.view.played_clips.clear()
        self._welcome_pane.hide()
        self._question_pane.show()
        self._ask(session)

    def _ask(self, session: ListenerSession) -> None:
        self.session, done = session, len(session.answers)
        order = self._design.order_of(session.number)
        self.problem.clear()
        if done >= len(order):
            self._show_welcome("finished")
            return
        self._progress.setValue(done)
        self.count.setText(f"{done + 1} / {len(order)}")
        self.view.ask(self._design.trials[order[done]])

    def _save_answer(self, answer: Answer) -> None:
        if (session := self.session) is None:
            return
        try:
            administer.add_answer(self._project, self._test, session, answer)
        except VoicewrightError as error:
            self.problem.setText(str(error))
        else:
            self._ask(replace(session, answers=(*session.answers, answer)))
