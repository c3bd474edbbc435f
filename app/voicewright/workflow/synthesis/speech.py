"""What a voice is asked to say and what it said, as data that can pass between processes."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

import numpy as np

from voicewright.errors import VoicewrightError
from voicewright.formats.audio import Samples
from voicewright.formats.tiers import Interval
from voicewright.language.pronouncer import Source

SPEEDS, SEMITONES, VOLUMES_DB = (0.5, 2.0), (-12.0, 12.0), (-24.0, 12.0)
# Above this level, speech that is made louder is bent and not clipped.
_KNEE = 0.7


@dataclass(frozen=True)
class ProsodyControls:
    """How to speak, against the voice's own way."""

    speed: float = 1.0
    pitch_semitones: float = 0.0
    volume_db: float = 0.0

    def __post_init__(self) -> None:
        for name, value, (low, high), unit in (
            ("speed", self.speed, SPEEDS, ""),
            ("pitch", self.pitch_semitones, SEMITONES, " semitones"),
            ("volume", self.volume_db, VOLUMES_DB, " dB"),
        ):
            if not low <= value <= high:
                raise VoicewrightError(f"The {name} must be from {low:g} to {high:g}{unit}.")

    def at_volume(self, samples: Samples) -> Samples:
        scaled: Samples = samples * 10 ** (self.volume_db / 20)
        if self.volume_db <= 0:
            return scaled
        room, size = 0.99 - _KNEE, np.abs(scaled)
        bent = np.sign(scaled) * (_KNEE + room * np.tanh((size - _KNEE) / room))
        return np.where(size > _KNEE, bent, scaled)


@dataclass(frozen=True)
class SaidWord:
    """`source` is that of its pronunciation, and None if it was typed as phones or recorded."""

    start_s: float
    end_s: float
    text: str
    source: Source | None = None


@dataclass(frozen=True)
class Speech:
    """`labels` holds each phone's full context as the voice got it, if a voice spoke."""

    samples: Samples
    sample_rate: int
    phones: tuple[Interval, ...] = ()
    warnings: tuple[str, ...] = ()
    words: tuple[SaidWord, ...] = ()
    labels: tuple[str, ...] = ()

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Join parts whose times already count from the start of the first."""
        return cls(
            np.concatenate([part.samples for part in parts]),
            parts[0].sample_rate,
            tuple(phone for part in parts for phone in part.phones),
            tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
            tuple(word for part in parts for word in part.words),
            tuple(label for part in parts for label in part.labels),
        )

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.sample_rate

    def word_of(self, phone: int) -> SaidWord | None:
        middle_s = (self.phones[phone].start_s + self.phones[phone].end_s) / 2
        return next((w for w in self.words if w.start_s <= middle_s < w.end_s), None)


class PlayerName(StrEnum):
    BUILTIN = "builtin"
    ENGINE = "hts_engine"
