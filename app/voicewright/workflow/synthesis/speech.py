"""Synthesis options and results, as plain data that can pass between processes."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

import numpy as np

from voicewright.errors import VoicewrightError
from voicewright.formats.audio import Samples
from voicewright.formats.tiers import Interval
from voicewright.language.pronouncer import PronunciationSource
from voicewright_backends.contracts import UnitSource
from voicewright_backends.signal.limiter import soft_limit

SPEEDS, SEMITONES, VOLUMES_DB = (0.5, 4.0), (-12.0, 12.0), (-24.0, 12.0)
# Sliders stop at `SPEEDS`, but a program may ask for the slowest speed of OpenAI's interface.
_SLOWEST = 0.25
# Above this amplitude, amplified speech is soft-limited with tanh so that it does not clip.
_KNEE = 0.7


@dataclass(frozen=True)
class ProsodyControls:
    """Speed, pitch and volume, relative to the voice's own."""

    speed: float = 1.0
    pitch_semitones: float = 0.0
    volume_db: float = 0.0

    def __post_init__(self) -> None:
        for name, value, (low, high), unit in (
            ("speed", self.speed, (_SLOWEST, SPEEDS[1]), ""),
            ("pitch", self.pitch_semitones, SEMITONES, " semitones"),
            ("volume", self.volume_db, VOLUMES_DB, " dB"),
        ):
            if not low <= value <= high:
                raise VoicewrightError(f"The {name} must be from {low:g} to {high:g}{unit}.")

    def apply_volume(self, samples: Samples) -> Samples:
        scaled: Samples = samples * 10 ** (self.volume_db / 20)
        return scaled if self.volume_db <= 0 else soft_limit(scaled, _KNEE)


@dataclass(frozen=True)
class TimedWord:
    """A word's times. `source` is where its pronunciation came from: None for phones or a take."""

    start_s: float
    end_s: float
    text: str
    source: PronunciationSource | None = None


@dataclass(frozen=True)
class Speech:
    """Audio with timed phones and words. If synthesised, `labels` has the voice's input labels.

    From a hybrid voice, `sources` says for each phone where its halves came from.
    """

    samples: Samples
    sample_rate: int
    phones: tuple[Interval, ...] = ()
    warnings: tuple[str, ...] = ()
    words: tuple[TimedWord, ...] = ()
    labels: tuple[str, ...] = ()
    sources: tuple[tuple[UnitSource, ...], ...] = ()

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        """Join parts whose times already count from the start of the first."""
        return cls(
            np.concatenate([part.samples for part in parts]),
            parts[0].sample_rate,
            tuple(phone for part in parts for phone in part.phones),
            tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
            tuple(word for part in parts for word in part.words),
            tuple(label for part in parts for label in part.labels),
            tuple(halves for part in parts for halves in part.sources),
        )

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.sample_rate

    def word_of(self, phone: int) -> TimedWord | None:
        middle_s = (self.phones[phone].start_s + self.phones[phone].end_s) / 2
        return next((w for w in self.words if w.start_s <= middle_s < w.end_s), None)

    def sentence_of(self, phone: int) -> tuple[Interval, ...]:
        """Return the phones of a phone's sentence. Each sentence starts and ends with a pause."""
        labels = [one.label for one in self.phones]
        starts = [n for n in range(1, len(labels)) if labels[n - 1] == labels[n] == labels[0]]
        first = max((n for n in starts if n <= phone), default=0)
        return self.phones[first : min((n for n in starts if n > phone), default=len(labels))]


class PlayerName(StrEnum):
    BUILTIN = "builtin"
    ENGINE = "hts_engine"
