"""What the set-up's steps share: the answers so far, and the base class of a step."""

import unicodedata
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTableWidgetItem, QWidget

from voicewright.errors import VoicewrightError
from voicewright.gui.language.tables import cell
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.task_queue import TaskQueue
from voicewright.gui.shared.widgets import LayoutItem, column, label
from voicewright.gui.shared.writing_systems import isolated
from voicewright.workflow.language.setup.examples import Example
from voicewright.workflow.language.setup.setup import Setup
from voicewright.workflow.language.setup.storage import open_setup, save_setup, use_head_start
from voicewright.workflow.synthesis.speech import Speech
from voicewright.workflow.tasks.language_setup import hear_task


class Answers(QObject):
    """Holds the set-up, and stores every change at once. `problem` is empty after a good one."""

    changed = Signal()
    problem = Signal(str)

    def __init__(self, parent: QObject, session: Session) -> None:
        super().__init__(parent)
        self._session, self.setup = session, open_setup(session.project)
        self.can_hear = bool(session.status.voices)
        self.is_aligned = bool(session.status.timed)
        self._speech = TaskQueue(self, drop_superseded=True)
        self._speech.failed.connect(lambda failure: self.problem.emit(failure.message))

    def change(self, edit: Callable[[Setup], Setup], *, check: bool = True) -> bool:
        """Return whether the edit was accepted. `check` first tries the pack that results."""
        try:
            setup = edit(self.setup)
            if check:
                _ = setup.pack
            save_setup(self._session.project, setup)
        except VoicewrightError as error:
            self.problem.emit(str(error))
            return False
        self.setup = setup
        self.problem.emit("")
        self.changed.emit()
        return True

    def answer(self, **answers: Any) -> bool:
        return self.change(lambda setup: setup.edited(**answers))

    def use_head_start(self) -> None:
        self.change(partial(use_head_start, self._session.project), check=False)

    def remember_step(self, number: int) -> None:
        """Store where the user is. The pack does not change, so `changed` is not emitted."""
        self.setup = self.setup.edited(step=number)
        with report_errors(self.problem.emit):
            save_setup(self._session.project, self.setup)

    def hear(self, example: Example) -> None:
        if self.can_hear and example.sounds:
            self._speech.submit(hear_task, self._session.folder, example, then=self._play)

    def _play(self, speech: Speech) -> None:
        self._session.player.play(speech.samples, speech.sample_rate, self)

    def close(self) -> None:
        self._speech.close()


class Step(QWidget):
    def __init__(self, answers: Answers, title: str, advice: str) -> None:
        super().__init__()
        self.answers, self.title = answers, title
        self.advice = label(advice, "muted", wrap=True)

    @property
    def setup(self) -> Setup:
        return self.answers.setup

    def lay_out(self, *body: LayoutItem) -> None:
        layout = column(self.advice, *body)
        layout.setContentsMargins(0, 10, 0, 0)
        self.setLayout(layout)

    def refresh(self) -> None:
        """Redraw from `setup`. Called on showing the step, and on each change while it shows."""
        raise NotImplementedError

    def enter(self) -> None:
        """Put the focus where the user starts."""

    def leave(self) -> None:
        """Store what is still being typed."""


def larger(widget: QWidget, factor: float = 1.25) -> QFont:
    """Return a font in which accents and the letters of other scripts are easy to tell apart."""
    font = QFont(widget.window().font())
    font.setPointSizeF(factor * font.pointSizeF())
    return font


def shown_letter(letter: str) -> str:
    """A mark that cannot stand alone is shown on a dotted circle."""
    return isolated("◌" * unicodedata.category(letter[0]).startswith("M") + letter)


def word_cell(text: str, widget: QWidget) -> QTableWidgetItem:
    item = cell(text)
    item.setFont(larger(widget, 1.15))
    return item


def word_list(words: Iterable[str]) -> str:
    """Keep the words in their order from left to right, whatever their script."""
    return "\u200e" + ",  ".join(map(isolated, words))
