"""The set-up's window: its steps, how much of the text can be read, and finishing."""

from functools import partial

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QMessageBox, QTabWidget, QWidget

from voicewright.gui.language.setup.alphabet_step import AlphabetStep
from voicewright.gui.language.setup.check_step import CheckStep
from voicewright.gui.language.setup.numbers_step import NumbersStep
from voicewright.gui.language.setup.prosody_step import ProsodyStep
from voicewright.gui.language.setup.rules_step import RulesStep
from voicewright.gui.language.setup.sounds_step import SoundsStep
from voicewright.gui.language.setup.step import Answers, Step, shown_letter
from voicewright.gui.language.setup.text_step import TextStep
from voicewright.gui.shared.latest_worker import LatestWorker
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import Dialog, button, column, label, row
from voicewright.language.unread import Readability
from voicewright.workflow.language.setup.storage import apply_setup, discard_answers

_SIZE = QSize(1180, 680)
_COUNT_AFTER_MS = 700
_UNREAD_SHOWN = 6


class SetupDialog(Dialog):
    """Closing it in any way keeps the answers. Only Finish changes the project's pack."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, self.tr("Set up the language"))
        self._session, self.answers = session, Answers(self, session)
        self.text, self.alphabet = TextStep(self.answers), AlphabetStep(self.answers)
        self.sounds, self.prosody = SoundsStep(self.answers), ProsodyStep(self.answers)
        self.rules, self.numbers = RulesStep(self.answers), NumbersStep(self.answers)
        self.check = CheckStep(self.answers)
        self._steps: list[Step] = [
            self.text,
            self.alphabet,
            self.sounds,
            self.prosody,
            self.rules,
            self.numbers,
            self.check,
        ]
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName(self.tr("Steps"))
        for number, step in enumerate(self._steps, 1):
            self.tabs.addTab(step, f"&{number}  {step.title}")
        self.tabs.setCurrentIndex(self.answers.setup.draft.step)
        self._shown = self._steps[self.tabs.currentIndex()]

        self.problem, self.coverage = label(role="warning"), label(role="muted")
        for line in (self.problem, self.coverage):
            line.setMinimumWidth(1)  # A long message must not widen the window.
        self.discard_button = button(self.tr("Discard my changes…"), self._discard, "quiet")
        self.later_button = button(self.tr("Finish later"), self.reject)
        self.back_button = button(self.tr("&Back"), partial(self._go, -1))
        self.next_button = button(self.tr("&Next"), partial(self._go, 1), "primary")
        self.finish_button = button(self.tr("&Finish"), self._finish, "primary")
        buttons = (
            self.discard_button,
            self.later_button,
            self.back_button,
            self.next_button,
            self.finish_button,
        )
        footer = row((column(self.problem, self.coverage, spacing=0), 1), *buttons)
        self.setLayout(column((self.tabs, 1), footer, margin=16))
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - QSize(20, 60)))

        self._counter = LatestWorker(self)
        self._counter.failed.connect(self._show_problem)
        self._timer = QTimer(self, singleShot=True, interval=_COUNT_AFTER_MS)
        self._timer.timeout.connect(self._count)
        self.is_counted = False
        self.answers.problem.connect(self._show_problem)
        self.answers.changed.connect(self._on_changed)
        self.check.step_wanted.connect(self.tabs.setCurrentIndex)
        self.tabs.currentChanged.connect(self._on_step)
        self._on_changed()
        self._on_step(self.tabs.currentIndex())

    def done(self, result: int) -> None:
        self._shown.leave()
        self.answers.blockSignals(True)
        self._timer.stop()
        self._counter.close()
        self.rules.shut_down()
        self.answers.close()
        super().done(result)
        self._session.refresh()

    def _go(self, by: int) -> None:
        self.tabs.setCurrentIndex(self.tabs.currentIndex() + by)

    def _on_step(self, number: int) -> None:
        self._shown.leave()
        self._shown, is_last = self._steps[number], number == len(self._steps) - 1
        self.answers.remember_step(number)
        self.problem.clear()
        self.back_button.setEnabled(number > 0)
        self.next_button.setVisible(not is_last)
        self.finish_button.setVisible(is_last)
        with report_errors(self._show_problem):
            self._shown.refresh()
            self._shown.enter()

    def _on_changed(self) -> None:
        self.is_counted = False
        self._counter.cancel()
        self._timer.start()
        self.discard_button.setVisible(self.answers.setup.draft.has_changes)
        with report_errors(self._show_problem):
            self._shown.refresh()

    def _show_problem(self, message: str) -> None:
        self.problem.setText(message)
        self.problem.setAccessibleDescription(message)

    def _count(self) -> None:
        self._counter.request(self.answers.setup.readability, self._on_counted)

    def _on_counted(self, text: Readability) -> None:
        self.is_counted = True
        self.check.show_readability(text)
        summary = self.tr("{:g}% of the text can be read.").format(text.percent_read)
        if found := text.commonest(_UNREAD_SHOWN):
            words = "  ".join(shown_letter(word[:15]) for word in found)
            summary += " " + self.tr("Still unread: {}").format(words)
        self.coverage.setText(summary if text.total else "")

    def _finish(self) -> None:
        with report_errors(self._show_problem):
            apply_setup(self._session.project, self.answers.setup)
            self.accept()
            done = self.tr("{} is set up. Correct single words in the lexicon.")
            self._session.notify(done.format(self._session.status.pack.name))

    def _discard(self) -> None:
        question = self.tr("Discard the answers that you have given since you last pressed Finish?")
        if (
            QMessageBox.question(self, self.windowTitle(), question)
            == QMessageBox.StandardButton.Yes
        ):
            project, setup = self._session.project, self.answers.setup
            self.reject()
            with report_errors(self._session.notify_error):
                discard_answers(project, setup)
            self._session.refresh()
