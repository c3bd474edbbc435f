"""The window's one sound output."""

from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from voicewright.errors import VoicewrightError
from voicewright.formats.audio import Samples
from voicewright.recording.playback import Playback, portaudio


class Player(QObject):
    """Plays one sound at a time. `owner` is whoever started it, or None if nothing plays."""

    moved = Signal(float)
    stopped = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.owner: object = None
        self._playback: Playback | None = None
        self._timer = QTimer(self, interval=25)
        self._timer.timeout.connect(self._poll_position)

    def prepare(self) -> None:
        """Initialise PortAudio, so that the first sound starts at once. `play` reports errors."""
        with suppress(VoicewrightError):
            portaudio()

    def play(
        self, samples: Samples, sample_rate: int, owner: object, *, more: bool = False
    ) -> None:
        """With `more`, the sound is only the first part, and `extend` brings the rest."""
        self.stop()
        try:
            self._playback = Playback(samples, sample_rate, more=more)
        except VoicewrightError as error:
            self.failed.emit(str(error))
            return
        self.owner = owner
        self._timer.start()
        self.moved.emit(0.0)

    def extend(self, samples: Samples, owner: object, *, more: bool) -> None:
        """Add to `owner`'s sound, if that is still playing."""
        if self._playback is not None and self.owner is owner:
            self._playback.extend(samples, more=more)

    def stop(self) -> None:
        self._timer.stop()
        if self._playback is not None:
            self._playback.stop()
            self._playback = self.owner = None
            self.stopped.emit()

    def _poll_position(self) -> None:
        position_s = self._playback.position_s if self._playback else None
        if position_s is None:
            self.stop()
        else:
            self.moved.emit(position_s)
