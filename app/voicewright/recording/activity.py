"""Energy-based voice activity detection, with the levels of the speech and of the noise."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from voicewright.formats.audio import Samples

FRAME_S = 0.01
SILENCE_DB = -100.0
_QUIETEST_SPEECH_DB = -62.0
_RUMBLE_HZ, _FRICATION_HZ = 70, 2500
# A key's click is shorter than any syllable.
_SHORTEST_SYLLABLE_FRAMES = 6
# A stop's closure may lie between a word and its last, weak sound.
_CLOSURE_FRAMES = 20
_LONGEST_WEAK_FRAMES = 50

Span = tuple[float, float]


def decibels(power: Any) -> Any:
    return 10 * np.log10(power + 10 ** (SILENCE_DB / 10))


def runs(flags: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Return (runs, 2): the start and the exclusive end of each run of true values."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _band_powers(samples: Samples, sample_rate: int) -> tuple[Samples, Samples]:
    """Return each frame's power without rumble, and that in the band of fricatives."""
    size, count = round(2 * FRAME_S * sample_rate), int(len(samples) / sample_rate / FRAME_S)
    padded = np.pad(samples - samples.mean(), (size // 4, size))
    starts = np.round(np.arange(count) * FRAME_S * sample_rate).astype(int)
    window, hertz = np.hanning(size).astype(np.float32), np.fft.rfftfreq(size, 1 / sample_rate)
    bands = np.stack([hertz >= _RUMBLE_HZ, (hertz >= _FRICATION_HZ) & (hertz <= 8000)], axis=1)
    frames = np.lib.stride_tricks.sliding_window_view(padded, size)
    parts = np.array_split(starts, count // 1000 + 1)
    powers = np.vstack([np.abs(np.fft.rfft(frames[part] * window)) ** 2 @ bands for part in parts])
    whole, high = powers.T * 2 / (size * np.square(window).sum())
    return whole, high


def _noise_floor_db(power: Samples) -> float:
    """Return the level of the quietest stretches of 50 ms."""
    return float(decibels(np.percentile(np.convolve(power, np.ones(5) / 5, "valid"), 4)))


@dataclass(frozen=True)
class VoiceActivity:
    """`loud` holds the spans that are certainly speech. `spoken` extends them over adjacent weak
    sounds, so a cut outside these removes nothing from a word. Levels are RMS in dBFS."""

    loud: list[Span]
    spoken: list[Span]
    speech_db: float
    noise_db: float
    duration_s: float

    @classmethod
    def of(cls, samples: Samples, sample_rate: int) -> Self:
        duration_s = len(samples) / sample_rate
        if duration_s < 0.1:
            return cls([], [], SILENCE_DB, SILENCE_DB, duration_s)
        power, high = _band_powers(samples, sample_rate)
        levels, noise_db = decibels(power), _noise_floor_db(power)
        top_db = np.sort(levels)[-_SHORTEST_SYLLABLE_FRAMES]
        is_loud = levels > max(noise_db + 10, top_db - 25, _QUIETEST_SPEECH_DB)
        loud = [(a, b) for a, b in runs(is_loud) if b - a >= _SHORTEST_SYLLABLE_FRAMES]
        if not loud:
            return cls([], [], SILENCE_DB, noise_db, duration_s)
        is_sound = (levels > max(noise_db + 8, top_db - 50)) | (
            decibels(high) > max(_noise_floor_db(high) + 6, top_db - 60)
        )
        for start, end in runs(~is_sound):
            is_sound[start:end] = end - start <= _CLOSURE_FRAMES and start > 0 and end < len(power)
        is_near = np.zeros(len(power), bool)
        for start, end in loud:
            is_near[max(start - _LONGEST_WEAK_FRAMES, 0) : end + _LONGEST_WEAK_FRAMES] = True
        spoken = [
            (a, b) for a, b in runs(is_sound & is_near) if any(a <= start < b for start, _ in loud)
        ]
        speech_db = decibels(np.concatenate([power[a:b] for a, b in loud]).mean())

        def seconds(spans: list[Any]) -> list[Span]:
            return [(round(int(a) * FRAME_S, 2), round(int(b) * FRAME_S, 2)) for a, b in spans]

        return cls(seconds(loud), seconds(spoken), float(speech_db), noise_db, duration_s)

    @property
    def speaking_s(self) -> float:
        """The time from the first loud sound to the last, counting at most 0.2 s of each pause."""
        gaps = [b[0] - a[1] for a, b in zip(self.loud, self.loud[1:], strict=False)]
        return sum(end - start for start, end in self.loud) + sum(min(gap, 0.2) for gap in gaps)

    @property
    def trailing_silence_s(self) -> float | None:
        """How long ago the speech ended, if there has been enough to be a word."""
        if self.speaking_s < 0.12:
            return None
        return self.duration_s - self.loud[-1][1]
