"""One question of a test, as a listener at the studio sees it."""

import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QButtonGroup, QLineEdit, QWidget

from voicewright.evaluation.listening_tests.answer_files import printable
from voicewright.evaluation.listening_tests.design import LONGEST_ANSWER, QuestionKind, Trial
from voicewright.formats.audio import Audio
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.player import Player
from voicewright.gui.shared.widgets import button, column, label, row
from voicewright.gui.shared.writing_systems import is_right_to_left
from voicewright.project.listening_tests import Answer


def button_text(phrase: str) -> str:
    """Escape “&”, which would mark a shortcut, and mark right-to-left text as such."""
    return "\u202b" * is_right_to_left(phrase) + phrase.replace("&", "&&")


class QuestionView(QWidget):
    """It can be answered once every clip has been heard to its end."""

    answered = Signal(Answer)
    failed = Signal(str)

    def __init__(self, wording: Mapping[str, str], load: Callable[[str], Audio]) -> None:
        super().__init__()
        self._wording, self._load = wording, load
        self._player = Player(self)
        self._player.stopped.connect(self._played)
        self._player.failed.connect(self.failed)
        self._kind, self._play_count, self._shown_at = QuestionKind.WORDS, 0, 0.0
        self._clips: list[str] = []
        # The clip that is playing, and then those that play automatically after it.
        self._queue: list[str] = []
        self._unheard: set[str] = set()
        self.played_clips: set[str] = set()
        self.question = label(role="title", wrap=True)
        self.play_buttons = [button("", partial(self._replay, number)) for number in range(2)]
        self.choices = [button("", self._update) for _ in range(5)]
        self._group = QButtonGroup(self)
        for number, choice in enumerate(self.choices):
            choice.setProperty("role", "choice")
            choice.setCheckable(True)
            self._group.addButton(choice, number)
        self.typed = QLineEdit(maxLength=LONGEST_ANSWER)
        self.next_button = button(button_text(wording["next"]), self._answer, "primary")
        self._hint = label(role="muted")
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        replies = column(*self.choices, self.typed, spacing=6)
        parts = (self.question, row(*self.play_buttons), replies, self.next_button, self._hint)
        self.setLayout(column(*parts, spacing=14))

    def ask(self, trial: Trial) -> None:
        wording, kind = self._wording, trial.kind
        titles = ["play a", "play b"] if len(trial.clips) > 1 else ["play"]
        self._clips = list(trial.clips)
        if trial.reference:
            titles, self._clips = ["reference", *titles], [trial.reference, *self._clips]
        # A speaker's reference need be heard only once.
        known = self.played_clips & {trial.reference} if kind is QuestionKind.SIMILARITY else set()
        self._unheard = set(self._clips) - known
        self._kind, self._play_count, self._shown_at = kind, 0, time.monotonic()
        self.question.setText(wording[kind])
        self.typed.setAccessibleName(wording[kind])
        scale = [f"{v}\u2003" * kind.is_rated + wording[f"{kind} {v}"] for v in kind.choices]
        self._group.setExclusive(False)
        for widgets, texts in (
            (self.play_buttons, [wording[title] for title in titles]),
            (self.choices, scale),
        ):
            for number, widget in enumerate(widgets):
                widget.setChecked(False)
                widget.setVisible(number < len(texts))
                widget.setText(button_text("".join(texts[number : number + 1])))
        self._group.setExclusive(True)
        self.typed.clear()
        self.typed.setVisible(kind.is_typed)
        (self.typed if kind.is_typed else self).setFocus()
        self._play([clip for clip in self._clips if clip in self._unheard])

    def stop_playback(self) -> None:
        self._queue = []
        self._player.stop()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        typed = event.text().lower()
        typed = str(int(typed)) if typed.isdecimal() else typed
        initials = [choice[0] for choice in self._kind.choices]
        if event.key() in {Qt.Key.Key_Return, Qt.Key.Key_Enter}:
            self.next_button.click()
        elif typed in initials:
            self.choices[initials.index(typed)].click()
        else:
            super().keyPressEvent(event)

    def _replay(self, number: int) -> None:
        self._play([self._clips[number]])

    def _play(self, clips: Sequence[str]) -> None:
        self.stop_playback()
        with report_errors(self.failed.emit):
            if clips:
                audio = self._load(clips[0])
                self._player.play(audio.channels[:, 0], audio.sample_rate, self)
        if self._player.owner is not None:
            self._queue, self._play_count = list(clips), self._play_count + 1
        self._update()

    def _played(self) -> None:
        if self._queue:
            self._unheard.discard(self._queue[0])
            self.played_clips.add(self._queue[0])
            self._play(self._queue[1:])

    def _update(self) -> None:
        has_reply = self._kind.is_typed or self._group.checkedId() >= 0
        self.next_button.setEnabled(has_reply and not self._unheard)
        self._hint.setText(self._wording["listen first"] if self._unheard else " ")
        for widget, clip in zip(self.play_buttons, self._clips, strict=False):
            widget.setProperty("role", "primary" if self._queue[:1] == [clip] else "")
            widget.style().polish(widget)

    def _answer(self) -> None:
        self.stop_playback()
        choices = self._kind.choices
        text = choices[self._group.checkedId()] if choices else printable(self.typed.text())
        time_ms = round(1000 * (time.monotonic() - self._shown_at))
        self.answered.emit(Answer(text[:LONGEST_ANSWER], self._play_count, time_ms))
