"""Playing a stretch of the open recording: once or in a loop, at full speed or slowed."""

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from voicewright.formats.audio import Samples
from voicewright.gui.edit.editor import Editor
from voicewright.gui.shared.latest_worker import LatestWorker
from voicewright.gui.shared.player import Player
from voicewright.project.edits import Edit

# Audio is prepared in chunks of this length, so a long stretch starts as promptly as a short one.
_CHUNK_S = 30.0
_LOOP_GAP_S = 0.25


class Playback(QObject):
    """`moved` gives the playhead's time in the recording, and None at the end."""

    moved = Signal(object)

    def __init__(self, parent: QObject, editor: Editor, player: Player) -> None:
        super().__init__(parent)
        self.tempo, self.loops = 1.0, False
        self._editor, self._player, self._worker = editor, player, LatestWorker(self)
        self._span_s: tuple[float, float] | None = None
        self._chunk_s, self._chunk_tempo = (0.0, 0.0), 1.0
        self._period_s = self._length_s = self._played_s = 0.0
        player.moved.connect(self._move_playhead)
        player.stopped.connect(self._ended)
        editor.opened.connect(self.stop)

    def close(self) -> None:
        self._worker.close()

    def play_or_stop(self) -> None:
        """As in Praat, a cursor plays from there to the end of the window."""
        start_s, end_s = self._editor.span_s
        view_s = self._editor.view_s
        if self._player.owner is self:
            self.stop()
        elif end_s > start_s:
            self.play(start_s, end_s)
        else:
            self.play(start_s if view_s[0] <= start_s < view_s[1] - 0.01 else view_s[0], view_s[1])

    def play(self, start_s: float, end_s: float) -> None:
        self.stop()
        self._span_s = start_s, end_s
        self._play_from(start_s)

    def play_view(self) -> None:
        self.play(*self._editor.view_s)

    def stop(self) -> None:
        self._span_s = None
        self._worker.cancel()
        if self._player.owner is self:
            self._player.stop()
        self.moved.emit(None)

    def _play_from(self, start_s: float) -> None:
        sound, span_s, tempo = self._editor.sound, self._span_s, self.tempo
        if sound is None or span_s is None:
            return
        chunk_s = start_s, min(span_s[1], start_s + _CHUNK_S)
        repeats = self.loops and chunk_s == span_s

        def start(samples: Samples) -> None:
            if repeats:
                samples = np.pad(samples, (0, round(_LOOP_GAP_S * sound.rate)))
            self._chunk_s, self._chunk_tempo = chunk_s, tempo
            self._period_s, self._played_s = len(samples) / sound.rate, 0.0
            count = int(_CHUNK_S / 3 / self._period_s) + 1 if repeats else 1
            self._length_s = count * self._period_s
            self._player.play(np.tile(samples, count), sound.rate, self)

        if (chunk_s[1] - chunk_s[0]) * sound.rate > 2:
            edit = Edit((chunk_s,), tempo)
            self._worker.request(lambda: edit.apply(sound.samples, sound.rate), start)

    def _move_playhead(self, position_s: float) -> None:
        if self._player.owner is self:
            self._played_s = position_s
            into_s = position_s % self._period_s if position_s < self._length_s else self._period_s
            self.moved.emit(min(self._chunk_s[0] + into_s * self._chunk_tempo, self._chunk_s[1]))

    def _ended(self) -> None:
        span_s, ran_out = self._span_s, self._played_s > self._length_s - 1
        self.moved.emit(None)
        if span_s is not None and ran_out and (self._chunk_s[1] < span_s[1] or self.loops):
            next_s = self._chunk_s[1] if self._chunk_s[1] < span_s[1] else span_s[0]
            QTimer.singleShot(0, self, lambda: self._play_from(next_s))
        else:
            self._span_s = None
