"""A sound's waveform, spectrogram, intensity and pitch, for drawing. Each is computed for one view
at that view's resolution, so its cost does not depend on the sound's length."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import soxr
from numpy.typing import NDArray

from voicewright.formats.audio import Samples

Numbers = NDArray[Any]

TRACK_SHIFT_S = 0.01
PITCH_BLOCK_S = 5.0
_ANALYSIS_RATE = 16000
# The waveform's minimum and maximum are precomputed for blocks of this many samples.
_PEAK_BLOCK = 128
_ZERO_SEARCH_S = 0.02
# As in Praat, sound below this share of the peak has no pitch.
_SILENCE_THRESHOLD = 0.03


@dataclass(frozen=True)
class SpectrogramSettings:
    """Praat's settings and defaults. `window_ms` is half the length of the Gaussian window."""

    window_ms: float = 5.0
    range_db: float = 50.0
    top_hz: float = 5000.0


class Sound:
    def __init__(self, samples: Samples, sample_rate: int) -> None:
        self.samples: Samples = np.ascontiguousarray(samples, np.float32)
        self.rate = sample_rate
        self.duration_s = len(self.samples) / self.rate
        self._analysis_rate = min(self.rate, _ANALYSIS_RATE)
        self._resampled = self.samples
        if self.rate > _ANALYSIS_RATE:
            self._resampled = soxr.resample(self.samples, self.rate, _ANALYSIS_RATE, "MQ")
        starts = np.arange(0, len(self.samples), _PEAK_BLOCK)
        self._lows = np.minimum.reduceat(self.samples, starts)
        self._highs = np.maximum.reduceat(self.samples, starts)
        self._peak = max(self._highs.max(), -self._lows.min())
        # The F0 of each block of `PITCH_BLOCK_S` that has been analysed so far.
        self.pitch_hz: dict[int, Numbers] = {}

    def waveform(self, start_s: float, end_s: float, columns: int) -> tuple[Numbers, Numbers]:
        """Return the waveform's times and values: every sample, or each column's extremes."""
        first = min(max(int(start_s * self.rate), 0), len(self.samples) - 1)
        last = min(int(end_s * self.rate) + 2, len(self.samples))
        if last - first <= 2 * columns:
            return np.arange(first, last) / self.rate, self.samples[first:last]
        stride, lows, highs = 1, self.samples, self.samples
        if last - first > 2 * _PEAK_BLOCK * columns:
            stride, lows, highs = _PEAK_BLOCK, self._lows, self._highs
        first, last = first // stride, last // stride
        starts = np.linspace(0, last - first, columns, endpoint=False).astype(int)
        low = np.minimum.reduceat(lows[first:last], starts)
        high = np.maximum.reduceat(highs[first:last], starts)
        values = np.column_stack([low, high])
        values[1::2] = values[1::2, ::-1].copy()  # Up one column and down the next.
        return np.repeat((first + starts) * stride / self.rate, 2), values.ravel()

    def top_hz(self, settings: SpectrogramSettings) -> float:
        return min(settings.top_hz, self._analysis_rate / 2)

    def spectrogram(
        self, start_s: float, end_s: float, columns: int, settings: SpectrogramSettings
    ) -> Numbers:
        """Return the spectrogram as (frequencies, times) from 0 to 255, scaled to the loudest point
        in view, with Praat's pre-emphasis of 6 dB an octave."""
        rate = self._analysis_rate
        size = max(round(2 * settings.window_ms * rate / 1000), 8)
        # Columns closer than a sixteenth of the window would show nothing new.
        columns = max(min(columns, int(16 * (end_s - start_s) * rate / size)), 2)
        centres = (start_s + (np.arange(columns) + 0.5) * (end_s - start_s) / columns) * rate
        sound = self._resampled
        source = sound if len(sound) >= size else np.pad(sound, (0, size))
        starts = np.clip((centres - size / 2).round().astype(int), 0, len(source) - size)
        taper = np.exp(-12 * np.linspace(-1, 1, size, dtype=np.float32) ** 2)
        frames = np.lib.stride_tricks.sliding_window_view(source, size)[starts] * taper
        fft_size = max(1 << (size - 1).bit_length(), 256)
        rows = round(self.top_hz(settings) * fft_size / rate) + 1
        spectrum = np.fft.rfft(frames, fft_size)[:, :rows]
        emphasis = np.arange(rows, dtype=np.float32) ** 2
        level_db = 10 * np.log10((spectrum.real**2 + spectrum.imag**2) * emphasis + 1e-12)
        share = 1 + (level_db - max(level_db.max(), -30.0)) / settings.range_db
        return np.ascontiguousarray((255 * np.clip(share, 0, 1)).astype(np.uint8).T)

    def intensity(self, start_s: float, end_s: float) -> tuple[Numbers, Numbers]:
        """Return times, and the level in dB on Praat's scale, where full scale is one pascal."""
        shift = round(TRACK_SHIFT_S * self._analysis_rate / 2)
        first = max(int(start_s * self._analysis_rate / shift) - 5, 0)
        part = self._resampled[first * shift : int(end_s * self._analysis_rate) + 6 * shift]
        frames = part[: len(part) // shift * shift].reshape(-1, shift)
        power = np.einsum("ij,ij->i", frames, frames) / shift
        taper = np.hanning(9) / np.hanning(9).sum()
        smooth = np.convolve(np.pad(power, 4), taper, "valid")[: len(power)]
        times_s = (first + 0.5 + np.arange(len(power))) * shift / self._analysis_rate
        return times_s, 10 * np.log10(smooth / 4e-10 + 1e-6)

    def pitch_blocks(self, start_s: float, end_s: float) -> range:
        last_s = min(end_s, self.duration_s - TRACK_SHIFT_S)
        return range(int(start_s / PITCH_BLOCK_S), int(last_s / PITCH_BLOCK_S) + 1)

    def track_pitch(self, block: int) -> None:
        """Track one block's F0 with DIO and StoneMask. Unlike RAPT, DIO never exits the process."""
        import pyworld

        rate, margin = self._analysis_rate, 20
        lead = margin if block else 0
        first = round((block * PITCH_BLOCK_S - lead * TRACK_SHIFT_S) * rate)
        length = round((PITCH_BLOCK_S + 2 * margin * TRACK_SHIFT_S) * rate)
        sound = np.pad(self._resampled[first : first + length].astype(np.float64), (0, rate // 5))
        rough, times = pyworld.dio(sound, rate, 60.0, 600.0, frame_period=1000 * TRACK_SHIFT_S)
        f0_hz = pyworld.stonemask(sound, rough, times, rate)
        reach = rate // 100
        around = np.lib.stride_tricks.sliding_window_view(np.pad(np.abs(sound), reach), 2 * reach)
        peaks = around[np.minimum((times * rate).astype(int), len(sound))].max(axis=1)
        f0_hz *= peaks > _SILENCE_THRESHOLD * self._peak
        self.pitch_hz[block] = f0_hz[lead : lead + round(PITCH_BLOCK_S / TRACK_SHIFT_S)]

    def pitch(self, start_s: float, end_s: float) -> tuple[Numbers, Numbers]:
        """Return times and F0 in Hz, which is NaN where unvoiced, for the blocks that are ready."""
        ready = {
            b: self.pitch_hz[b] for b in self.pitch_blocks(start_s, end_s) if b in self.pitch_hz
        }
        times = (b * PITCH_BLOCK_S + TRACK_SHIFT_S * np.arange(len(f0)) for b, f0 in ready.items())
        f0_hz = np.concatenate([[], *ready.values()])
        return np.concatenate([[], *times]), np.where(f0_hz > 0, f0_hz, np.nan)

    def zero_crossing(self, time_s: float) -> float:
        """Return the nearest time at which the waveform crosses zero, if any is near."""
        first = max(int((time_s - _ZERO_SEARCH_S) * self.rate), 0)
        part = self.samples[first : int((time_s + _ZERO_SEARCH_S) * self.rate)].astype(np.float64)
        before = np.flatnonzero((part[:-1] < 0) != (part[1:] < 0))
        times_s = (first + before + part[before] / (part[before] - part[before + 1])) / self.rate
        return float(times_s[np.argmin(np.abs(times_s - time_s))]) if len(before) else time_s
