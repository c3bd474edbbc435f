"""From stretches of recorded speech to one waveform: filtering, PSOLA and phase-matched joins."""

from dataclasses import dataclass

import numpy as np

from voicewright_backends.contracts import Array, Coding
from voicewright_backends.hybrid.half_phones import FRAMES_PER_S, LOG_F0, VOICING
from voicewright_backends.hybrid.inventory import MARGIN
from voicewright_backends.signal.equaliser import equalise
from voicewright_backends.signal.limiter import soft_limit
from voicewright_backends.signal.psola import overlap_add, pitch_marks

_CROSSFADE_S, _FADE_S = 0.024, 0.01
# A join is moved by up to half of this period, to where the two waveforms are in phase.
_LONGEST_PERIOD_S = 0.014
_F0_LIMITS_HZ = (40, 1000)
# Above the knee, a peak is soft-limited.
_KNEE = 0.8


@dataclass(frozen=True)
class Run:
    """Units that were recorded one after another. Each array has a `MARGIN` of frames at each end.

    By frame: its `features`, the `mcep` of its filter, the `pitch` ratio, and its new `duration`
    in frames.
    """

    samples: Array
    features: Array
    mcep: Array
    pitch: Array
    duration: Array


class Concatenator:
    """Joins runs, from left to right. A join lies within half a period of its planned time."""

    def __init__(self, coding: Coding, sample_rate: int) -> None:
        self._coding, self.sample_rate, self._shift = (
            coding,
            sample_rate,
            sample_rate // FRAMES_PER_S,
        )
        self._margin = MARGIN * self._shift
        # What is not yet given out, with the margin after it, and the planned end within that.
        self._pending = np.zeros(2 * self._margin, np.float32)
        self._end, self._lead = float(self._margin), self._margin

    def add(self, run: Run) -> Array:
        """Append a run, and return the samples that no later one can change."""
        samples, length = self._modify(run)
        end, margin = round(self._end), self._margin
        period = min(self._period(run)[MARGIN], _LONGEST_PERIOD_S * self.sample_rate)
        reach = int(0.55 * period if run.features[MARGIN, VOICING] > 0.5 else 0.1 * period)
        half = int(_CROSSFADE_S * self.sample_rate / 2)
        lag, correlation = _best_lag(
            self._pending[end - half : end + half],
            samples[margin - half - reach : margin + half + reach],
        )
        start, half = margin + lag, round(_CROSSFADE_S * self.sample_rate / 2)
        # The gain keeps the power steady, whether the two are in phase or unrelated.
        rise = np.sin(np.linspace(0, np.pi / 2, 2 * half, dtype=np.float32)) ** 2
        gain = (1 - 2 * (1 - correlation) * rise * (1 - rise)) ** -0.5
        old, new = self._pending[end - half : end + half], samples[start - half : start + half]
        joined = [self._pending[: end - half], gain * (old + rise * (new - old))]
        self._pending = np.concatenate([*joined, samples[start + half :]])
        self._end += length
        return self._take(int(self._end) - margin)

    def finish(self) -> Array:
        """Return the rest, faded out."""
        rest = self._take(round(self._end))
        fade = rest[-round(_FADE_S * self.sample_rate) :]
        fade *= np.linspace(1, 0, len(fade))
        return rest

    def _take(self, count: int) -> Array:
        taken, self._pending = self._pending[self._lead : count], self._pending[count:]
        self._end, self._lead = self._end - count, max(self._lead - count, 0)
        return soft_limit(taken.astype(np.float64), _KNEE)

    def _period(self, run: Run) -> Array:
        return np.asarray(self.sample_rate / np.exp(run.features[:, LOG_F0]).clip(*_F0_LIMITS_HZ))

    def _modify(self, run: Run) -> tuple[Array, float]:
        """Return the run's new samples with its margins, and its length without them."""
        voicing, shift = run.features[:, VOICING].clip(0, 1), self._shift
        marks = pitch_marks(run.samples, self._period(run), voicing)
        edges = np.concatenate([[0], np.cumsum(run.duration)]) * shift
        times = np.interp(marks / shift, np.arange(len(edges)), edges)
        frames = (marks[:-1] + marks[1:]) // (2 * shift)
        # PSOLA keeps each period's energy, so fewer periods would be quieter.
        mcep = run.mcep.copy()
        mcep[:, 0] -= np.log(np.minimum(run.pitch, 1)) / 2
        samples = equalise(run.samples, mcep, self._coding)
        samples = overlap_add(samples, marks, times, 1 / run.pitch[frames], voicing[frames] > 0.5)
        length = edges[-MARGIN - 1] - edges[MARGIN]
        first = round(edges[MARGIN]) - self._margin
        wanted = np.arange(first, first + round(length) + 2 * self._margin)
        return samples.take(wanted, mode="clip"), length


def _best_lag(old: Array, new: Array) -> tuple[int, float]:
    """Return the offset from the middle of `new` at which it best matches `old`, and how well."""
    window = np.hanning(len(old)).astype(np.float32)
    energies = np.correlate(new * new, window) * (old * old @ window)
    correlations = np.correlate(new, old * window) / np.sqrt(energies + 1e-20)
    best = int(correlations.argmax())
    return best - len(correlations) // 2, float(np.clip(correlations[best], 0, 1))
