"""Where text is typed, heard, looked at and compared."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QCheckBox,
    QFileDialog,
    QPlainTextEdit,
    QSizePolicy,
    QSplitter,
    QWidget,
)

from voicewright.errors import VoicewrightError
from voicewright.formats.files import safe_stem
from voicewright.formats.transcripts import Line
from voicewright.gui.listen.controls import Controls
from voicewright.gui.listen.explanation_panel import Why
from voicewright.gui.listen.lines import Lines
from voicewright.gui.listen.speech_client import Mouth
from voicewright.gui.listen.transport import Transport
from voicewright.gui.listen.view import SpeechView
from voicewright.gui.listen.voice_selector import VoiceChoice
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.widgets import button, column, label, row
from voicewright.gui.shared.writing_systems import is_right_to_left, reading_font
from voicewright.workflow.backends.toolkits import Condition, ToolkitKind, readiness
from voicewright.workflow.runtime.output_files import write_sound
from voicewright.workflow.runtime.worker import Failed
from voicewright.workflow.synthesis.speech import PlayerName, Speech
from voicewright.workflow.tasks.listen import Request, batch_task, recording_of_text

_SHOWN_WARNINGS = 2


class Bench(QWidget):
    """`speech` is the last that was made whole, and `spoke` says that there is one."""

    spoke = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.speech: Speech | None = None
        self._request: Request | None = None
        self._coming: Request | None = None
        self._parts: list[Speech] = []
        self.mouth, self._transport = Mouth(self, session.folder), Transport(self, session.player)
        self.mouth.loaded.connect(session.player.prepare)
        self.mouth.began.connect(self._began)
        self.mouth.went_on.connect(self._went_on)
        self.mouth.ended.connect(self._ended)
        self.mouth.failed.connect(self._failed)
        self._transport.moved.connect(self._follow)

        font = reading_font(session.project, self.font())
        self.text = QPlainTextEdit(session.survey.pack.example, tabChangesFocus=True)
        self.text.setProperty("role", "large")
        self.text.setFont(font)
        self.text.setAccessibleName(self.tr("Text to speak"))
        self.text.textChanged.connect(self._face)
        self._face()
        self.lines = Lines(session, font)
        self.lines.chosen.connect(self._say_line)
        self.speak_button = button(self.tr("&Speak"), self.speak, "primary")
        self.speak_button.setMinimumWidth(110)
        self.speak_button.setToolTip(self.tr("Ctrl+Enter"))
        self.play_button = button(self.tr("Play"), self._toggle)
        self.play_button.setMinimumWidth(70)
        self.as_phones = QCheckBox(self.tr("The text is ph&ones"))
        self.as_phones.toggled.connect(self._advise)
        self.by_engine = QCheckBox(self.tr("Play with hts_e&ngine"))
        self.by_engine.setToolTip(self.tr("Hear the voice as its exported .htsvoice file sounds."))
        self.save_button = button(self.tr("Save as &WAV…"), self._save)
        self.batch_button = button(self.tr("Save each line…"), self._save_batch)
        self.controls, self.choice = Controls(), VoiceChoice(session)
        self.by_engine.toggled.connect(self.controls.allow_only_volume)
        self.controls.changed.connect(self._speak_again)
        self.choice.changed.connect(self._load)
        self.choice.switched.connect(self.speak)
        self._advice, self.warnings = (
            label(role="muted", wrap=True),
            label(role="warning", wrap=True),
        )
        self.view, self.why = SpeechView(font), Why(session)
        self.view.hint = self.tr("The speech is shown here. Click a word to hear it alone.")
        self.view.phone_picked.connect(self._explain)
        self.view.span_wanted.connect(self._play_span)
        for keys, action in (
            ("Ctrl+Return", self.speak),
            ("Ctrl+Enter", self.speak),
            ("Ctrl+T", self.choice.switch),
            ("Esc", session.player.stop),
        ):
            QShortcut(QKeySequence(keys), self, action)
        self._lay_out()
        self._warn(())
        self._enable()

    def _lay_out(self) -> None:
        actions = row(
            *(self.speak_button, self.play_button, self.as_phones, self.by_engine, None),
            *(self.lines.menu_button, self.save_button, self.batch_button),
        )
        top = QWidget()
        top.setLayout(
            column(
                (row((self.text, 2), (self.lines, 1)), 1),
                *(self._advice, actions, row(self.controls, None, self.choice), self.warnings),
                spacing=6,
            )
        )
        self.text.ensurePolished()
        for widget in (self.text, self.lines):
            widget.setMinimumHeight(self.text.fontMetrics().lineSpacing() + 24)
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        for part in (top, self.view, self.why):
            splitter.addWidget(part)
        splitter.setSizes([1650, 2150, 2400])
        self.setLayout(column(splitter))

    def refresh(self) -> None:
        has_engine = readiness(ToolkitKind.ENGINE).condition is not Condition.MISSING
        self.by_engine.setVisible(has_engine)
        self.by_engine.setChecked(has_engine and self.by_engine.isChecked())
        self.choice.refresh()
        if self._request and self._request.voice and not self.choice.offers(self._request.voice):
            self._forget()
        self._advise()
        self._enable()

    def shut(self) -> None:
        self.mouth.close()
        self.view.shut()
        self.why.shut()

    def speak(self) -> None:
        try:
            self._coming = self._wanted()
        except VoicewrightError as error:
            self._warn((str(error),))
            return
        self._transport.stop()
        self.speak_button.setText(self.tr("Speaking…"))
        self.mouth.say(self._coming)

    def _asked_of(self, voice: str) -> Request:
        player = PlayerName.ENGINE if self.by_engine.isChecked() else PlayerName.BUILTIN
        text, phones = self.text.toPlainText(), self.as_phones.isChecked()
        return Request(voice, text, phones, player, self.controls.manner)

    def _wanted(self) -> Request:
        request, line = self._asked_of(self.choice.speaking), self.lines.current
        if request.voice:
            return request
        if name := recording_of_text(self._session.survey, request.text, line.name if line else ""):
            return replace(request, text=name)
        raise VoicewrightError(
            self.tr("No recording says this. Choose a recorded sentence from the List menu.")
        )

    def _face(self) -> None:
        leftwards, document = is_right_to_left(self.text.toPlainText()[:500]), self.text.document()
        side = Qt.AlignmentFlag.AlignRight if leftwards else Qt.AlignmentFlag.AlignLeft
        if not (option := document.defaultTextOption()).alignment() & side:
            option.setAlignment(side | Qt.AlignmentFlag.AlignAbsolute)
            document.setDefaultTextOption(option)

    def _say_line(self, line: Line) -> None:
        self.text.setPlainText(line.text)
        self.speak()

    def _speak_again(self) -> None:
        if self._request and self.isVisible():
            self.speak()

    def _load(self) -> None:
        self.mouth.load(self.choice.voices)

    def _began(self, part: Speech) -> None:
        if self.isVisible():
            self._transport.play(part, more=True)
        self._request, self._parts, self.speech = self._coming, [part], None
        self.why.clear()
        self.view.show_speech(part)
        self._warn(part.warnings)
        self._enable()

    def _went_on(self, part: Speech) -> None:
        self._transport.extend(part.samples, more=True)
        self._parts.append(part)
        # Drawing again only when the speech has grown by half keeps a long text's cost linear.
        if sum(len(one.samples) for one in self._parts[1:]) > len(self._parts[0].samples) / 2:
            self._show_all()

    def _ended(self) -> None:
        self._transport.extend(np.zeros(0), more=False)
        self.speak_button.setText(self.tr("&Speak"))
        self._show_all()
        self.speech = self._parts[0]
        self._warn(self.speech.warnings)
        self._enable()
        self.spoke.emit()

    def _show_all(self) -> None:
        if len(self._parts) > 1:
            self._parts = [Speech.joined(self._parts)]
            self.view.show_speech(self._parts[0], grown=True)

    def _failed(self, failure: Failed) -> None:
        self._transport.extend(np.zeros(0), more=False)
        self.speak_button.setText(self.tr("&Speak"))
        if failure.details:
            self._session.tell_failure(failure)
        else:
            self._warn((failure.message,))

    def _forget(self) -> None:
        self.mouth.hush()
        self._transport.stop()
        self.speak_button.setText(self.tr("&Speak"))
        self._request = self.speech = None
        self.view.show_speech(None)
        self.why.clear()

    def _explain(self, number: int) -> None:
        if self._request and self.view.speech:
            self.why.show_phone(self._request, self.view.speech, number)

    def _toggle(self) -> None:
        if self._transport.playing:
            self._transport.stop()
        elif self.speech:
            self._transport.play(self.speech)

    def _play_span(self, start_s: float, end_s: float) -> None:
        if self.view.speech:
            self._transport.play_span(self.view.speech, start_s, end_s)

    def _follow(self, time_s: float | None) -> None:
        self.view.show_playhead(time_s)
        self.play_button.setText(self.tr("Play") if time_s is None else self.tr("Stop"))
        self._enable()

    def _enable(self) -> None:
        self.play_button.setEnabled(bool(self.speech) or self._transport.playing)
        self.save_button.setEnabled(bool(self.speech))
        self.batch_button.setEnabled(not self._session.jobs.busy)

    def _warn(self, warnings: tuple[str, ...]) -> None:
        rest = len(warnings) - _SHOWN_WARNINGS
        more = [self.tr("And {} more.").format(rest)] if rest > 0 else []
        self.warnings.setText(" ".join([*warnings[:_SHOWN_WARNINGS], *more]))
        self.warnings.setVisible(bool(warnings))

    def _advise(self) -> None:
        pack = self._session.survey.pack
        listed = self.tr("Put spaces between phones and | between words. The phones are: {}")
        self._advice.setText(listed.format(" ".join([*list(pack.phones)[:120], pack.pause])))
        self._advice.setVisible(self.as_phones.isChecked() or pack.open_phone_set)

    def _save(self) -> None:
        words = " ".join(self._request.text.split()[:5]) if self._request else ""
        suggested = self._session.folder.parent / f"{safe_stem(words)}.wav"
        chosen, _ = QFileDialog.getSaveFileName(
            self, self.tr("Save speech"), str(suggested), "WAV (*.wav)"
        )
        if chosen and self.speech:
            path = Path(chosen if chosen.lower().endswith(".wav") else f"{chosen}.wav")
            try:
                write_sound(
                    self._session.project, path, self.speech.samples, self.speech.sample_rate
                )
            except VoicewrightError as error:
                self._session.tell_error(str(error))
            else:
                self._session.tell(self.tr("Saved {}.").format(path))

    def _save_batch(self) -> None:
        typed = enumerate(self.text.toPlainText().splitlines(), start=1)
        lines = self.lines.lines or [Line(n, f"{n:04}", text) for n, text in typed if text.strip()]
        if not lines:
            self._warn((self.tr("Type one sentence to a line, or load a list."),))
            return
        title, session = self.tr("Choose a folder for the files"), self._session
        if chosen := QFileDialog.getExistingDirectory(self, title, str(session.folder.parent)):
            request = self._asked_of(self.choice.speaking or self.choice.first.currentData())
            session.jobs.start(
                self.tr("Speaking the list"),
                batch_task,
                *(session.folder, request, lines, Path(chosen)),
                then=lambda result: self._saved(chosen, *result),
            )

    def _saved(self, folder: str, count: int, warnings: list[str]) -> None:
        told = [self.tr("Files saved in {}: {}.").format(folder, count), *warnings[:1]]
        self._session.tell(" ".join(told), "caution" if warnings else "info", "\n".join(warnings))
