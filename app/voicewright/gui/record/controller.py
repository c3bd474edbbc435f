"""What the booth's keys do: the session's state, the current prompt and its takes."""

from collections.abc import Callable
from enum import Enum, auto

from PySide6.QtCore import QObject, QTimer, Signal

from voicewright.errors import VoicewrightError
from voicewright.gui.record.prompt_queue import Order
from voicewright.gui.record.take_checker import Inspector
from voicewright.gui.record.wording import fault_text, finding_text
from voicewright.gui.shared.session import Session
from voicewright.project.corpus import Take
from voicewright.recording.activity import Activity
from voicewright.recording.capture import Fault, Microphone
from voicewright.recording.checks import Finding, Flaw, SoundCheck, check_sound
from voicewright.recording.devices import Input
from voicewright.workflow.corpus import recordings
from voicewright.workflow.recording.session import (
    Booth,
    FinishedTake,
    RecordingPreferences,
    accept_take,
    findings_of,
    note_room_noise,
    reject_take,
)
from voicewright.workflow.state.settings import load_settings, save_settings

_PRE_ROLL_S, _POST_ROLL_S = 0.4, 0.5
# The light waits so that the key's click has died away; longer where no pre-roll gives silence.
_WAIT_S, _LONG_WAIT_S = 0.2, 0.7
_ROOM_S, _VOICE_S = 2.5, 5.0
# Hands-free, a take ends after this much silence: more if little of the prompt can have been read.
_SILENCE_S, _HESITATION_S, _NOBODY_S = 1.1, 2.5, 12.0
_BREAK_S = 300


class Phase(Enum):
    CLOSED = auto()
    ROOM = auto()
    VOICE = auto()
    READY = auto()
    WAIT = auto()
    SPEAK = auto()
    ENDING = auto()


class Desk(QObject):
    """Phases are timed by the sound that has come in, so a busy computer cannot shorten one.

    A key that is pressed during a take ends the take, and then does its work.
    """

    changed = Signal()
    heard = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._project = session, session.project
        self.habits = load_settings(session.project, RecordingPreferences)
        self.phase = Phase.CLOSED
        self.order, self.inspector = Order(session), Inspector(session, self)
        self.inspector.checked.connect(self._checked)
        self.inspector.offered.connect(self._offered)
        self.takes: list[Take] = []
        self.take: Take | None = None
        self.sound_check: SoundCheck | None = None
        self.booth: Booth | None = None
        self._since_s = self._wait_s = self._listened_s = self._worked_from_s = self._active_s = 0.0
        self._has_spoken = self._goes_on = False
        self._then: Callable[[], None] | None = None
        self._timer = QTimer(self, interval=40)
        self._timer.timeout.connect(self._tick)

    @property
    def microphone(self) -> Microphone | None:
        return self.booth.microphone if self.booth else None

    @property
    def recording(self) -> bool:
        return self.phase in {Phase.WAIT, Phase.SPEAK, Phase.ENDING}

    @property
    def findings(self) -> list[Finding] | None:
        return findings_of(self._project, self.take.id) if self.take else None

    def set_habits(self, **changes: object) -> None:
        self.habits = self.habits.model_copy(update=changes)
        save_settings(self._project, self.habits)

    def refresh(self) -> None:
        """Follow the session's survey."""
        self.order.refresh(self.habits.most_useful_first, stay=self.recording)
        self._load_takes(self.take.id if self.take else None)
        self.inspector.refresh()

    def open(self, wanted: Input, speaker: str) -> None:
        try:
            self.booth = Booth(self._project, wanted, speaker)
            self.set_habits(speaker=speaker)
        except VoicewrightError as error:
            self._session.tell_error(str(error))
            return
        self._worked_from_s = self._active_s = 0
        self.inspector.prepare()
        self._timer.start()
        self.check_sound()

    def close(self) -> None:
        self._timer.stop()
        if self.booth is not None:
            kept, self.booth, self._then = self.booth.close(), None, None
            self.sound_check, self._goes_on = None, False
            self._enter(Phase.CLOSED)
            for one in kept:
                self._ended(one)

    def check_sound(self) -> None:
        if self.booth is not None and not self.recording:
            self._session.player.stop()
            self.sound_check = None
            self._enter(Phase.ROOM)

    def toggle(self) -> None:
        if self.recording:
            self.stop()
        else:
            self._begin(after_silence=self.phase is not Phase.VOICE)

    def stop(self, then: Callable[[], None] | None = None) -> None:
        """End the take, if there is one, and then do `then`."""
        self._goes_on = False
        if self.microphone is None or not self.recording:
            if self.phase in {Phase.ROOM, Phase.VOICE}:
                self._enter(Phase.READY)
            if then is not None:
                then()
            return
        self._then = then or self._then
        if self.phase is not Phase.ENDING:
            self.microphone.end(_POST_ROLL_S)
            self._enter(Phase.ENDING)

    def retake(self) -> None:
        self.stop(lambda: self._begin(after_silence=False))

    def accept(self) -> None:
        self.stop(self._accept)

    def skip(self) -> None:
        self.stop(lambda: self._move(lambda: self.order.skip(self.habits.most_useful_first)))

    def back(self) -> None:
        self.stop(lambda: self._move(self.order.back))

    def turn_to(self, name: str) -> None:
        self.stop(lambda: self._move(lambda: self.order.turn_to(name)))

    def show_take(self, number: int) -> None:
        self._load_takes(self.takes[number].id)

    def reject(self) -> None:
        if self.order.entry is not None:
            self.order.turn_to(self.order.entry.name)
            reject_take(self._project, self.order.entry.prompt)
            self._session.refresh()

    def correct(self, name: str, text: str) -> None:
        self.order.turn_to(name)
        recordings.correct_text(self._project, name, text)
        self._session.refresh()
        if self.take is not None:
            self.inspector.check(name, self.take.id)
            self.changed.emit()

    def _begin(self, *, after_silence: bool) -> None:
        """A pre-roll is taken only `after_silence`: else it would hold the last take's end."""
        if self.booth is None or self.order.entry is None:
            return
        clean = after_silence and self._session.player.owner is None
        clean = clean and (self._now_s - self._since_s > _PRE_ROLL_S or self.phase is Phase.ROOM)
        self._session.player.stop()
        try:
            self.booth.begin(self.order.entry.prompt, _PRE_ROLL_S * clean)
        except VoicewrightError as error:
            self._session.tell_error(str(error))
            return
        self.order.turn_to(self.order.entry.name)
        self._wait_s = _WAIT_S if clean else _LONG_WAIT_S
        self._has_spoken, self._goes_on, self.sound_check = False, False, None
        self._enter(Phase.WAIT)

    def _accept(self) -> None:
        if self.order.entry is None or self.take is None:
            return
        if any(finding.flaw is Flaw.NO_SPEECH for finding in self.findings or ()):
            self._session.tell(self.tr("This take holds no speech. Record it again."), "caution")
            return
        accept_take(self._project, self.order.entry.prompt, self.take)
        self._session.refresh()
        self.inspector.learn()
        self._move(lambda: self.order.advance(self.habits.most_useful_first))
        if not self._break_is_due() and self.habits.hands_free and self.order.waiting():
            self._begin(after_silence=False)

    def _break_is_due(self) -> bool:
        minutes = self.habits.break_after_minutes
        if self.booth is None or not minutes or self._now_s - self._worked_from_s < 60 * minutes:
            return False
        self._worked_from_s = self._now_s
        advice = self.tr(
            "Time for a break: a tired voice drifts. Rest it for five minutes or more."
        )
        self._session.tell(advice, "caution")
        return True

    def _move(self, how: Callable[[], None]) -> None:
        self._session.player.stop()
        how()
        self._load_takes(None)

    def _load_takes(self, wanted: int | None) -> None:
        entry = self.order.entry
        self.takes = self._project.corpus.takes(entry.prompt.id) if entry else []
        by_id = {take.id: take for take in self.takes}
        chosen = entry.prompt.take.id if entry and entry.prompt.take else 0
        self.take = by_id.get(wanted or 0) or by_id.get(chosen) or next(reversed(self.takes), None)
        self.changed.emit()

    @property
    def _now_s(self) -> float:
        return self.microphone.heard_s if self.microphone else 0.0

    def _enter(self, phase: Phase) -> None:
        self.phase, self._since_s = phase, self._now_s
        if phase is Phase.WAIT:
            if self._now_s - self._active_s > _BREAK_S:
                self._worked_from_s = self._now_s
            self._active_s = self._now_s
        self.changed.emit()

    def _tick(self) -> None:
        if self.booth is None:
            return
        microphone, phase = self.booth.microphone, self.phase
        if microphone.is_lost:
            if not self.recording:
                self._session.tell_error(fault_text(Fault.UNPLUGGED, kept=False))
            self.close()
            return
        elapsed_s = self._now_s - self._since_s
        if phase is Phase.ROOM and elapsed_s >= _ROOM_S:
            self._enter(Phase.VOICE)
        elif phase is Phase.VOICE and elapsed_s >= _VOICE_S:
            self._judge_sound(self.booth, elapsed_s)
        elif phase is Phase.WAIT and elapsed_s >= self._wait_s:
            self._enter(Phase.SPEAK)
        elif (
            phase is Phase.SPEAK and self.habits.hands_free and self._is_over(microphone, elapsed_s)
        ):
            microphone.end(0)
            self._goes_on = self._has_spoken
            self._enter(Phase.ENDING)
        for kept in self.booth.collect():
            self._enter(Phase.READY)
            self._ended(kept)
        self.heard.emit()

    def _judge_sound(self, open_booth: Booth, elapsed_s: float) -> None:
        microphone = open_booth.microphone
        # The room's first and last half second hold a click, or a breath.
        sound, rate = microphone.recent(elapsed_s + _ROOM_S - 0.5), microphone.sample_rate
        room = sound[: round((_ROOM_S - 1) * rate)]
        self.sound_check = check_sound(room, sound[len(room) :], rate)
        self._enter(Phase.READY)
        note_room_noise(self._project, open_booth.session, self.sound_check.noise_db)

    def _is_over(self, microphone: Microphone, elapsed_s: float) -> bool:
        if self._now_s - self._listened_s < 0.15:
            return False
        self._listened_s = self._now_s
        sound = microphone.recent(min(elapsed_s + self._wait_s, 6))
        silent_s = Activity.of(sound, microphone.sample_rate).silent_since_s
        if silent_s is None:
            return self._has_spoken or elapsed_s > _NOBODY_S
        self._has_spoken = True
        too_soon = elapsed_s - silent_s < 0.55 * self.order.expected_s
        return silent_s > (_HESITATION_S if too_soon else _SILENCE_S)

    def _ended(self, kept: FinishedTake) -> None:
        then, self._then = self._then, None
        if kept.fault or kept.error:
            said = [fault_text(kept.fault, kept=kept.take is not None)] if kept.fault else []
            if kept.error:
                later = self.tr("The take is on disk, and is entered when the next session starts.")
                said += [kept.error, later]
            self._session.tell_error(" ".join(said))
            then, self._goes_on = None, False
        if kept.take is not None:
            self.inspector.check(kept.prompt, kept.take)
        if self.order.entry is None or self.order.entry.name != kept.prompt:
            self._session.refresh()
            self.order.turn_to(kept.prompt)
        self._load_takes(kept.take)
        if then is not None and (kept.take is not None or then != self._accept):
            then()

    def _checked(self, name: str, take: int) -> None:
        findings = findings_of(self._project, take)
        if self.take is not None and self.take.id == take:
            self._load_takes(take)
            goes_on, self._goes_on = self._goes_on, False
            if goes_on and not findings and self.phase is Phase.READY:
                self._accept()
        elif self.order.is_chosen(name, take):
            self._session.refresh()
            if findings:
                said = self.tr("The accepted take of {} has a flaw. {}")
                self._session.tell(said.format(name, finding_text(findings[0])), "caution")

    def _offered(self) -> None:
        self.order.offers = self.inspector.offers
        self.order.refresh(self.habits.most_useful_first, stay=self.recording)
        self._load_takes(self.take.id if self.take else None)
