"""The current prompt's takes: which is shown, how it sounds, and what was found in it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QStackedWidget, QWidget

from voicewright.formats.audio import Samples
from voicewright.gui.prompts.text_dialog import TextDialog
from voicewright.gui.record.controller import Desk, Phase
from voicewright.gui.record.meters import SHOWN_S, LevelMeter, LiveWave
from voicewright.gui.record.wording import finding_text
from voicewright.gui.shared.latest_worker import LatestWorker
from voicewright.gui.shared.session import Session
from voicewright.gui.shared.waveform import Waveform
from voicewright.gui.shared.widgets import button, column, frame, label, row
from voicewright.gui.shared.writing_systems import reading_font


class Review(QWidget):
    def __init__(self, session: Session, desk: Desk) -> None:
        super().__init__()
        self._session, self._desk = session, desk
        self._drawn, self._play_when_loaded, self._metered_s = "", False, 0.0
        self.loader = LatestWorker(self)
        self.loader.failed.connect(session.tell_error)
        self.waveform, self.live, self.meter = Waveform(session.player), LiveWave(), LevelMeter()
        self._waves = QStackedWidget()
        self._waves.addWidget(self.live)
        self._waves.addWidget(self.waveform)
        self._waves.setFixedHeight(112)
        self.remark = label(wrap=True)
        self._strip = frame(row(self.remark, margin=8))
        self.takes = QComboBox()
        self.takes.setMinimumWidth(190)
        self.takes.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.takes.setAccessibleName(self.tr("Take"))
        self.takes.setPlaceholderText(self.tr("No take yet"))
        self.takes.activated.connect(desk.show_take)
        self.reject_button = button(self.tr("Reject"), desk.reject, "quiet")
        self.correct_button = button(self.tr("&Correct the text…"), self._correct, "quiet")
        top = row((self._strip, 1), self.correct_button, self.reject_button, self.takes)
        self.setLayout(column(top, row((self._waves, 1), self.meter), spacing=8))
        desk.changed.connect(self._show)
        desk.heard.connect(self._hear)

    def play(self) -> None:
        self._play_when_loaded = self.waveform.sound is None and self._desk.take is not None
        self.waveform.toggle()

    def _correct(self) -> None:
        if (entry := self._desk.order.entry) is not None:
            self._desk.stop()
            font = reading_font(self._session.project, self.font())
            dialog = TextDialog(self, entry.prompt.text, font, recorded=bool(self._desk.takes))
            dialog.corrected.connect(lambda text: self._desk.correct(entry.name, text))
            dialog.open()

    def _hear(self) -> None:
        if (microphone := self._desk.microphone) is None or not self.isVisible():
            return
        # Sound comes in bursts, and the meter must see every peak.
        new_s, self._metered_s = microphone.heard_s - self._metered_s, microphone.heard_s
        self.meter.hear(microphone.recent(min(max(new_s, 0) + 0.02, 1)))
        if new_s and self.live.isVisible():
            sound = microphone.recent(SHOWN_S)
            self.live.hear(sound, microphone.sample_rate, recording=self._desk.recording)

    def _show(self) -> None:
        desk, entry, take = self._desk, self._desk.order.entry, self._desk.take
        chosen = entry.prompt.take.id if entry and entry.prompt.take else None
        self.takes.clear()
        for number, one in enumerate(desk.takes, start=1):
            title = self.tr("Take {}, accepted") if one.id == chosen else self.tr("Take {}")
            length = self.tr("{:.1f} s").format(one.facts.duration_s)
            self.takes.addItem(f"{title.format(number)} · {length}")
        self.takes.setCurrentIndex(desk.takes.index(take) if take else -1)
        self.takes.setEnabled(bool(desk.takes) and not desk.recording)
        self.reject_button.setVisible(take is not None and take.id == chosen and not desk.recording)
        self.correct_button.setEnabled(not desk.recording)
        idle = desk.phase in {Phase.READY, Phase.CLOSED}
        self._waves.setCurrentIndex(idle and take is not None)
        if desk.phase is Phase.CLOSED:
            self.meter.reset()
            self.live.peaks = self.live.peaks[:0]
        text, role = self._verdict()
        self.remark.setText(text)
        self._strip.setProperty("role", role)
        self._strip.style().unpolish(self._strip)
        self._strip.style().polish(self._strip)
        self._draw()

    def _verdict(self) -> tuple[str, str]:
        desk, entry = self._desk, self._desk.order.entry
        if desk.phase in {Phase.ROOM, Phase.VOICE}:
            return self.tr("Checking the room and the level. Space skips this and records."), ""
        if desk.recording:
            return self.tr("Recording…"), ""
        if (check := desk.sound_check) is not None:
            levels = self.tr("Room {:.0f} dB, peaks {:.0f} dB.").format(
                check.noise_db, check.peak_db
            )
            said = list(map(finding_text, check.findings)) or [self.tr("The sound is good.")]
            return " ".join([*said, levels]), "caution" if check.findings else "info"
        if desk.take is None or entry is None:
            return "", ""
        if desk.take.id in desk.inspector.pending:
            return self.tr("Checking…"), ""
        said = list(map(finding_text, desk.findings or ()))
        if entry.problem and desk.order.is_chosen(entry.name, desk.take.id):
            said.append(entry.problem)
        if said or desk.findings is None:
            return " ".join(said), "caution" if said else ""
        return self.tr("No flaw found."), "info"

    def _draw(self) -> None:
        take = self._desk.take
        if (key := take.key if take else "") == self._drawn:
            return
        # The check may bring a clean-up while the take is being played.
        if (
            take
            and self._session.player.owner is self.waveform
            and self._drawn.startswith(take.digest)
        ):
            return
        self._drawn, self._play_when_loaded = key, False
        self.loader.drop()
        self.waveform.clear()
        if take is not None and take.facts.sample_rate:

            def draw(samples: Samples) -> None:
                self.waveform.show_sound(samples, take.facts.sample_rate)
                if self._play_when_loaded and not self._desk.recording:
                    self.waveform.play()

            self.loader.request(take.samples, draw)
