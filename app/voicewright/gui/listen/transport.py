"""Playback of speech: whole, as an excerpt, or streamed while it is synthesised."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from voicewright.formats.audio import Samples
from voicewright.gui.shared.player import Player
from voicewright.workflow.synthesis.speech import Speech

_FADE_S = 0.005
# Synthesised speech starts with a pause. Playback skips all but this much of it.
_LEAD_S = 0.05


def excerpt(samples: Samples, sample_rate: int, start_s: float, end_s: float) -> Samples:
    """Return a stretch whose ends are faded, so that cutting it out adds no click."""
    part = samples[max(round(start_s * sample_rate), 0) : round(end_s * sample_rate)]
    steps = np.arange(len(part))
    gain = np.minimum(np.minimum(steps, steps[::-1]) / (_FADE_S * sample_rate), 1)
    return np.asarray(part * gain)


class Transport(QObject):
    """`moved` gives the time in the speech, or None when it is not playing."""

    moved = Signal(object)

    def __init__(self, parent: QObject, player: Player) -> None:
        super().__init__(parent)
        self._player, self._from_s = player, 0.0
        player.moved.connect(self._emit_position)
        player.stopped.connect(self._emit_position)

    @property
    def playing(self) -> bool:
        return self._player.owner is self

    def play(self, speech: Speech, *, more: bool = False) -> None:
        first_s = speech.words[0].start_s if speech.words else 0.0
        self._from_s = min(max(first_s - _LEAD_S, 0), speech.duration_s / 2)
        samples = speech.samples[round(self._from_s * speech.sample_rate) :]
        self._player.play(samples, speech.sample_rate, self, more=more)

    def play_span(self, speech: Speech, start_s: float, end_s: float) -> None:
        self._from_s = start_s
        part = excerpt(speech.samples, speech.sample_rate, start_s, end_s)
        self._player.play(part, speech.sample_rate, self)

    def play_sentence(self, speech: Speech, phone: int) -> None:
        phones = speech.sentence_of(phone)
        self.play_span(speech, max(phones[0].end_s - _LEAD_S, 0), phones[-1].end_s)

    def extend(self, samples: Samples, *, more: bool) -> None:
        self._player.extend(samples, self, more=more)

    def stop(self) -> None:
        if self.playing:
            self._player.stop()

    def _emit_position(self, position_s: float = 0) -> None:
        self.moved.emit(self._from_s + position_s if self.playing else None)
