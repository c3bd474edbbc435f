"""Smooth tracks from per-frame Gaussians."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.signal.deltas import WINDOWS

Windows = Sequence[Sequence[float]]
# hts_engine's schedule for its search: the steps, the first one's size, and how a size changes.
_STEPS, _FIRST_STEP, _BOLDER, _SHYER = 5, 0.1, 1.2, 0.5


@dataclass(frozen=True)
class Equations:
    """The normal equations R c = r of a track c (Tokuda et al. 2000).

    `bands[gap, t]` is R between frames `t` and `t + gap`, and `target` is r; each has a last axis
    of dimensions. R is banded, so the cost is linear in frames.
    """

    bands: Array
    target: Array

    @classmethod
    def of(cls, means: Array, variances: Array, *, windows: Windows, counted: Array) -> Self:
        """`means` and `variances` are (frames, windows × dims). `counted` is (windows, frames), and
        must be false where a window reaches past the track."""
        frames, dims = len(means), means.shape[1] // len(windows)
        widest = max(map(len, windows))
        # Spare rows take the taps that fall outside the track, all of which have no weight.
        spare = widest // 2
        bands = np.zeros((widest, frames + 2 * spare, dims))
        target = np.zeros((frames + 2 * spare, dims))
        for index, window in enumerate(windows):
            columns = slice(index * dims, (index + 1) * dims)
            precision = counted[index, :, None] / variances[:, columns]
            for tap, weight in enumerate(window):
                first = tap + spare - len(window) // 2
                rows = slice(first, first + frames)
                target[rows] += weight * precision * means[:, columns]
                for gap, other in enumerate(window[tap:]):
                    bands[gap, rows] += weight * other * precision
        return cls(bands[:, spare : spare + frames], target[spare : spare + frames])

    def solve(self) -> Array:
        import scipy.linalg  # The neural voice speaks without SciPy.

        # The dimensions are independent, so end to end they make one banded system.
        matrix = self.bands.transpose(0, 2, 1).reshape(len(self.bands), -1)
        track = scipy.linalg.solveh_banded(matrix, self.target.T.ravel(), lower=True)
        return np.asarray(track.reshape(self.target.shape[::-1]).T)

    def times(self, track: Array) -> Array:
        """Return R c."""
        product: Array = self.bands[0] * track
        for gap, band in enumerate(self.bands[1:], start=1):
            product[:-gap] += band[:-gap] * track[gap:]
            product[gap:] += band[:-gap] * track[:-gap]
        return product


def most_likely_trajectory(means: Array, variances: Array, *, joined: Array) -> Array:
    """Return the static track that best fits per-frame static and delta Gaussians.

    `means` and `variances` are (frames, windows × dims); the result is (frames, dims). Deltas
    count only in frames where `joined` is true, which must exclude the first and the last.
    """
    counted = np.array([np.ones_like(joined), *[joined] * (len(WINDOWS) - 1)])
    return Equations.of(means, variances, windows=WINDOWS, counted=counted).solve()


def likeliest_with_variance(
    equations: Equations, wanted: Array, weight: Array, *, speech: Array, windows: int
) -> Array:
    """Return the track that trades the states' likelihood against that of its own variance.

    This is the search of Toda and Tokuda (2007): stretch the `speech` frames to the (dims,)
    variance `wanted`, then take Newton steps with a diagonal Hessian. `weight` is the precision
    given to that variance.
    """
    track, frames = equations.solve(), len(speech)
    if speech.sum() < 2:
        return track
    mean, variance = track[speech].mean(axis=0), track[speech].var(axis=0)
    track[speech] = mean + np.sqrt(wanted / np.maximum(variance, 1e-20)) * (track[speech] - mean)
    share, step, before = 1 / (windows * frames), np.full(len(wanted), _FIRST_STEP), None
    for _ in range(_STEPS):
        centred, excess = track - track[speech].mean(axis=0), track[speech].var(axis=0) - wanted
        residual = equations.target - equations.times(track)
        fit = 0.5 * share * (track * (equations.target + residual)).sum(axis=0)
        fit -= 0.5 * weight * excess**2
        if before is not None:
            step *= np.select([fit > before, fit < before], [_BOLDER, _SHYER], 1.0)
        slope = share * residual - 2 / frames * weight * excess * centred
        bend = -share * equations.bands[0]
        bend -= 2 / frames**2 * weight * ((frames - 1) * excess + 2 * centred**2)
        # Newton's step is minus this, but hts_engine adds it, and a voice must sound as there.
        track[speech] += (step * slope / bend)[speech]
        before = fit
    return track


def with_global_variance(track: Array, target: Array, *, speech: Array, at_most: float) -> Array:
    """Stretch `track` about its mean until its `speech` frames vary as natural speech does.

    Averaging flattens generated tracks, which muffles them (Toda and Tokuda 2007). `target` is
    the (dims,) variance wanted. A word or two may rightly vary little, so no dimension is
    stretched by more than `at_most`.
    """
    if speech.sum() < 2:
        return track
    mean, variance = track[speech].mean(axis=0), track[speech].var(axis=0)
    stretch = np.clip(np.sqrt(target / np.maximum(variance, 1e-12)), 1, at_most)
    return np.where(speech[:, None], mean + stretch * (track - mean), track)
