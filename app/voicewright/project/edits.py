"""A take's clean-up, stored as parameters and applied on reading. Its file is never changed."""

import json
from dataclasses import asdict, dataclass, replace
from typing import Self

import numpy as np

from voicewright.formats.audio import Samples
from voicewright.formats.tiers import Tier

LONGEST_S = 6 * 3600
_FADE_S = 0.005
_COMPRESSION_RATIO = 2.0
_HIGHEST_PEAK = 0.97
_GRAIN_S, _SEARCH_S = 0.03, 0.008


@dataclass(frozen=True)
class Edit:
    """`spans_s` are the parts to keep, padded with silence where they reach past an end. They are
    played at `tempo`. Levels above `compress_above_db` are compressed 2:1."""

    spans_s: tuple[tuple[float, float], ...] = ()
    tempo: float = 1.0
    gain_db: float = 0.0
    compress_above_db: float | None = None

    @classmethod
    def from_json(cls, text: str) -> Self:
        if not text:
            return cls()
        fields = json.loads(text)
        edit = cls(**fields | {"spans_s": tuple(map(tuple, fields["spans_s"]))})
        spans_ok = all(abs(start) + abs(end) < 2 * LONGEST_S for start, end in edit.spans_s)
        spans_ok &= sum(abs(end - start) for start, end in edit.spans_s) < LONGEST_S
        levels_ok = all(abs(level or 0) < 500 for level in (edit.gain_db, edit.compress_above_db))
        if not (spans_ok and levels_ok and 0.1 <= edit.tempo <= 10):
            raise ValueError("the edit is out of range")
        return edit

    def to_json(self) -> str:
        return "" if self == Edit() else json.dumps(asdict(self))

    @property
    def changes_timing(self) -> bool:
        return bool(self.spans_s)

    @property
    def duration_s(self) -> float:
        """The length of the edited sound. It is valid only if the edit changes the timing."""
        return sum(end - start for start, end in self.spans_s) / self.tempo

    def with_timing_of(self, other: "Edit") -> Self:
        return replace(self, spans_s=other.spans_s, tempo=other.tempo)

    def apply(self, samples: Samples, sample_rate: int) -> Samples:
        if self.compress_above_db is not None:
            samples = _compress(samples, sample_rate, self.compress_above_db)
        if self.changes_timing:
            samples = np.concatenate([_cut(samples, sample_rate, *span) for span in self.spans_s])
            if self.tempo != 1:
                samples = _time_stretch(samples, sample_rate, self.tempo)
            count = round(self.duration_s * sample_rate)
            samples = np.pad(samples[:count], (0, max(count - len(samples), 0)))
        if self.gain_db:
            max_gain = _HIGHEST_PEAK / max(float(np.abs(samples).max()), 1e-9)
            samples = samples * min(10 ** (self.gain_db / 20), max_gain)
        return samples

    def to_original_time(self, tier: Tier, whole_s: float) -> Tier:
        """Map a tier of the edited sound to the time axis of the original, `whole_s` long."""
        ends = np.cumsum([end - start for start, end in self.spans_s]) / self.tempo
        edited = np.repeat([0, *ends], 2)[1:-1]

        def original_s(time_s: float) -> float:
            if not tier.points and not 1e-6 < time_s < self.duration_s - 1e-6:
                return whole_s if time_s > 1e-6 else 0.0
            return float(np.clip(np.interp(time_s, edited, np.ravel(self.spans_s)), 0, whole_s))

        moved = (
            i._replace(start_s=original_s(i.start_s), end_s=original_s(i.end_s))
            for i in tier.intervals
        )
        intervals = tuple(i for i in moved if tier.points or i.end_s > i.start_s)
        return replace(tier, intervals=intervals)


def _cut(samples: Samples, sample_rate: int, start_s: float, end_s: float) -> Samples:
    first, last = round(start_s * sample_rate), round(end_s * sample_rate)
    piece = samples[max(first, 0) : last].copy()
    fade = np.linspace(0, 1, min(round(_FADE_S * sample_rate), len(piece)))
    piece[: len(fade)] *= fade
    piece[len(piece) - len(fade) :] *= fade[::-1]
    return np.pad(piece, (max(-first, 0), max(last - len(samples), 0)))


def _compress(samples: Samples, sample_rate: int, above_db: float) -> Samples:
    """The gain follows the level over 100 ms, slowly enough not to distort pitch periods."""
    size = sample_rate // 100
    power = np.square(np.pad(samples, (0, -len(samples) % size))).reshape(-1, size).mean(axis=1)
    window = np.hanning(13)
    smooth = np.convolve(power, window / window.sum())[6:-6]
    gain_db = np.minimum(above_db - 10 * np.log10(smooth + 1e-12), 0) * (1 - 1 / _COMPRESSION_RATIO)
    centres = (np.arange(len(power)) + 0.5) * size
    gains = np.interp(np.arange(len(samples)), centres, 10 ** (gain_db / 20))
    return np.asarray(samples * gains, samples.dtype)


def _time_stretch(samples: Samples, sample_rate: int, tempo: float) -> Samples:
    """Change the speed and keep the pitch, by waveform-similarity overlap-add (WSOLA)."""
    hop, search = round(_GRAIN_S * sample_rate / 2), round(_SEARCH_S * sample_rate)
    window, count = np.hanning(2 * hop + 1)[:-1], round(len(samples) / tempo)
    source = np.pad(samples, (hop + search, 6 * hop + 2 * search))
    result, natural = np.zeros(count + 4 * hop, samples.dtype), search
    for position in range(0, count + hop, hop):
        # Near its nominal position, find the grain that best continues the previous one.
        nominal = round(position * tempo)
        similarity = np.correlate(
            source[nominal : nominal + 2 * (hop + search)], source[natural : natural + 2 * hop]
        )
        start = nominal + (int(np.argmax(similarity)) if similarity.any() else search)
        result[position : position + 2 * hop] += window * source[start : start + 2 * hop]
        natural = start + hop
    return result[hop : hop + count]
