"""The Listen page."""

from pathlib import Path

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QPlainTextEdit, QStackedWidget

from voicewright.formats.audio import write_wav
from voicewright.formats.files import safe_stem
from voicewright.formats.tiers import PHONES, Tier
from voicewright.gui.shared.jobs import Jobs
from voicewright.gui.shared.page import Page, Standing
from voicewright.gui.shared.parts import button, column, empty_state, frame, label, row
from voicewright.gui.shared.scripts import reading_font
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.waveform import Waveform
from voicewright.gui.shared.wording import built_when
from voicewright.project.voices import StoredVoice
from voicewright.workflow.choices import PlayerName
from voicewright.workflow.jobs import Failed
from voicewright.workflow.speech import Speech
from voicewright.workflow.status import Freshness
from voicewright.workflow.tasks import import_voice_task, load_voice_task, say_task
from voicewright.workflow.toolkits import Condition, Kind, readiness


class ListenPage(Page):
    key = "listen"

    def __init__(self, session: Session) -> None:
        super().__init__(session, self.tr("Listen"))
        self.speech: Speech | None = None
        self._waiting = False
        # The voice stays loaded in a process of its own, and so can speak during a build.
        self._speaker = Jobs(self, keep=True)
        self._speaker.failed.connect(self._failed)
        self.voice = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.voice.setAccessibleName(self.tr("Voice"))
        self.text = QPlainTextEdit(session.survey.pack.example, tabChangesFocus=True)
        self.text.setProperty("role", "large")
        self.text.setFont(reading_font(session.project, self.font()))
        self.text.setAccessibleName(self.tr("Text to speak"))
        self.speak_button = button(self.tr("&Speak"), self.speak, "primary")
        self.speak_button.setMinimumWidth(120)
        for keys in ("Ctrl+Return", "Ctrl+Enter"):
            QShortcut(QKeySequence(keys), self, self.speak)
        self.as_phones = QCheckBox(self.tr("The text is p&hones"))
        self.as_phones.toggled.connect(self._advise)
        self.by_engine = QCheckBox(self.tr("Play with hts_&engine"))
        self.by_engine.setToolTip(self.tr("Hear the voice as its exported .htsvoice file sounds."))
        self.import_button = button(self.tr("&Import a voice…"), self._import)
        self._advice, self.warnings = (
            label(role="muted", wrap=True),
            label(role="warning", wrap=True),
        )
        self.waveform = Waveform(session.player)
        self.save_button = button(self.tr("Save as &WAV…"), self._save)
        self.save_button.setEnabled(False)

        controls = row(
            *(
                self.speak_button,
                label(self.tr("Ctrl+Enter"), "muted"),
                self.as_phones,
                self.by_engine,
                None,
            ),
            *(self.waveform.play_button, self.save_button),
            spacing=14,
        )
        self._views = QStackedWidget()
        self._views.addWidget(
            empty_state(
                self.tr("No voice yet"),
                self.tr("Once the voice is built, it says whatever you type here."),
                button(self.tr("Go to Build"), lambda: session.go_to("build"), "primary"),
            )
        )
        self._views.addWidget(
            frame(column((self.text, 2), self._advice, controls, self.warnings, (self.waveform, 3)))
        )
        self.lay_out([self.import_button, self.voice], (self._views, 1))
        self._warn(())

    def standing(self) -> Standing:
        count = len(self._voices())
        if not count:
            return Standing(Freshness.TO_DO, self.tr("Needs a voice"))
        detail = self.tr("1 voice") if count == 1 else self.tr("{} voices").format(count)
        heard = Freshness.DONE if self.speech else Freshness.TO_DO
        return Standing(heard, detail, "" if self.isVisible() else self.tr("Listen to the voice"))

    def refresh(self) -> None:
        survey, voices = self.session.survey, self._voices()
        self._views.setCurrentIndex(bool(voices))
        self.voice.setVisible(bool(voices))
        self.import_button.setEnabled(not self.session.jobs.busy)
        has_engine = readiness(Kind.ENGINE).condition is not Condition.MISSING
        self.by_engine.setVisible(has_engine)
        self.by_engine.setChecked(has_engine and self.by_engine.isChecked())
        stale = self.tr("The project has changed since the newest voice was built.")
        usual = self.tr("Type anything, and hear the voice say it.")
        self.subtitle.setText(stale if survey.voice is Freshness.OUT_OF_DATE else usual)
        self._advise()
        names = [voice.name for voice in voices]
        if names != [self.voice.itemData(index) for index in range(self.voice.count())]:
            self.voice.clear()
            for voice in voices:
                origin = voice.report.source[:40] or built_when(voice)
                self.voice.addItem(f"{voice.name} · {origin}", voice.name)
            if names:
                self._speaker.start(
                    "", load_voice_task, self.session.folder, names[0], then=self._go_on
                )

    def do_next(self) -> None:
        self.text.setFocus()

    def shut(self) -> None:
        self._speaker.cancel()

    def speak(self) -> None:
        if not self.voice.count():
            return
        self._waiting = self._speaker.busy
        self.speak_button.setText(self.tr("Speaking…"))
        request = self.voice.currentData(), self.text.toPlainText(), self.as_phones.isChecked()
        player = PlayerName.ENGINE if self.by_engine.isChecked() else PlayerName.BUILTIN
        self._speaker.start("", say_task, self.session.folder, *request, player, then=self._heard)

    def _voices(self) -> list[StoredVoice]:
        """Return the project's own voices and then those from elsewhere, each newest first."""
        return (self.session.project.voices.imported() + self.session.survey.voices)[::-1]

    def _import(self) -> None:
        session, title = self.session, self.tr("Import a voice")
        kinds = f"{self.tr('HTS voices')} (*.htsvoice);;{self.tr('All files')} (*)"
        chosen, _ = QFileDialog.getOpenFileName(self, title, str(session.folder.parent), kinds)
        if chosen:
            doing, path = self.tr("Importing the voice"), Path(chosen)
            session.jobs.start(doing, import_voice_task, session.folder, path, then=self._imported)

    def _imported(self, voice: StoredVoice) -> None:
        self.refresh()
        self.voice.setCurrentIndex(self.voice.findData(voice.name))
        notes = voice.report.notes
        done = self.tr("Imported {} as {}.").format(voice.report.source, voice.name)
        self.session.tell(" ".join([done, *notes]), "caution" if notes else "info")

    def _go_on(self, _: object = None) -> bool:
        """Serve a request that came while the voice was busy; say whether there was one."""
        waiting = self._waiting
        self.speak_button.setText(self.tr("&Speak"))
        if waiting:
            self.speak()
        return waiting

    def _heard(self, speech: Speech) -> None:
        if self._go_on():
            return
        self.speech = speech
        self._warn(speech.warnings)
        self.waveform.show_sound(speech.samples, speech.sample_rate, [Tier(PHONES, speech.phones)])
        self.save_button.setEnabled(True)
        self.session.changed.emit()
        if self.isVisible():
            self.waveform.play()

    def _failed(self, failure: Failed) -> None:
        if self._go_on():
            return
        if failure.details:
            self.session.tell_failure(failure)
        else:
            self._warn((failure.message,))

    def _warn(self, warnings: tuple[str, ...]) -> None:
        more = [self.tr("And {} more.").format(len(warnings) - 3)] if len(warnings) > 3 else []
        self.warnings.setText("\n".join([*warnings[:3], *more]))
        self.warnings.setVisible(bool(warnings))

    def _advise(self) -> None:
        pack = self.session.survey.pack
        listed = self.tr("Put spaces between phones and | between words. The phones are: {}")
        self._advice.setText(listed.format(" ".join([*list(pack.phones)[:120], pack.pause])))
        self._advice.setVisible(self.as_phones.isChecked() or pack.open_phone_set)

    def _save(self) -> None:
        words = " ".join(self.text.toPlainText().split()[:5])
        suggested = self.session.folder.parent / f"{safe_stem(words)}.wav"
        chosen, _ = QFileDialog.getSaveFileName(
            self, self.tr("Save speech"), str(suggested), "WAV (*.wav)"
        )
        if chosen and self.speech:
            path = Path(chosen if chosen.lower().endswith(".wav") else f"{chosen}.wav")
            write_wav(path, self.speech.samples, self.speech.sample_rate)
            self.session.tell(self.tr("Saved {}.").format(path))
