"""Maximum-likelihood parameter generation (MLPG), with and without global variance (GV)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.signal.deltas import WINDOWS
from voicewright_backends.voice.banded import solve_banded

Windows = Sequence[Sequence[float]]
# hts_engine's GV schedule: the iterations, the first step size, and its factors up and down.
_STEPS, _FIRST_STEP, _STEP_UP, _STEP_DOWN = 5, 0.1, 1.2, 0.5


@dataclass(frozen=True)
class Equations:
    """The normal equations R c = r of MLPG for a static track c (Tokuda et al. 2000).

    `bands[gap, t]` is R between frames `t` and `t + gap`, and `target` is r; each has a last axis
    of dimensions. R is banded, so the cost is linear in frames.
    """

    bands: Array
    target: Array

    @classmethod
    def of(cls, means: Array, variances: Array, *, windows: Windows, counted: Array) -> Self:
        """Build them from (frames, windows × dims) Gaussians. `counted`, (windows, frames), masks
        each window, and must be false where the window reaches past the track."""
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
        return solve_banded(self.bands, self.target)

    def multiply(self, track: Array) -> Array:
        """Return R c."""
        product: Array = self.bands[0] * track
        for gap, band in enumerate(self.bands[1:], start=1):
            product[:-gap] += band[:-gap] * track[gap:]
            product[gap:] += band[:-gap] * track[:-gap]
        return product


def mlpg(means: Array, variances: Array, *, joined: Array) -> Array:
    """MLPG: return the static track that best fits per-frame static and delta Gaussians.

    `means` and `variances` are (frames, windows × dims); the result is (frames, dims). Deltas count
    only in frames where `joined` is true, which must exclude the first and the last.
    """
    counted = np.array([np.ones_like(joined), *[joined] * (len(WINDOWS) - 1)])
    return Equations.of(means, variances, windows=WINDOWS, counted=counted).solve()


def mlpg_with_gv(
    equations: Equations, gv_mean: Array, gv_weight: Array, *, speech: Array, windows: int
) -> Array:
    """MLPG with a GV term (Toda and Tokuda 2007), as in hts_engine. Return (frames, dims).

    It scales the `speech` frames to the (dims,) variance `gv_mean`, then takes Newton steps with a
    diagonal Hessian. `gv_weight` is the precision given to that variance.
    """
    track, frames = equations.solve(), len(speech)
    if speech.sum() < 2:
        return track
    mean, variance = track[speech].mean(axis=0), track[speech].var(axis=0)
    track[speech] = mean + np.sqrt(gv_mean / np.maximum(variance, 1e-20)) * (track[speech] - mean)
    hmm_weight, step, previous = 1 / (windows * frames), np.full(len(gv_mean), _FIRST_STEP), None
    for _ in range(_STEPS):
        centred, excess = track - track[speech].mean(axis=0), track[speech].var(axis=0) - gv_mean
        residual = equations.target - equations.multiply(track)
        objective = 0.5 * hmm_weight * (track * (equations.target + residual)).sum(axis=0)
        objective -= 0.5 * gv_weight * excess**2
        if previous is not None:
            better, worse = objective > previous, objective < previous
            step *= np.select([better, worse], [_STEP_UP, _STEP_DOWN], 1.0)
        gradient = hmm_weight * residual - 2 / frames * gv_weight * excess * centred
        hessian = -hmm_weight * equations.bands[0]
        hessian -= 2 / frames**2 * gv_weight * ((frames - 1) * excess + 2 * centred**2)
        # Newton's step is minus this, but hts_engine adds it, and a voice must sound as there.
        track[speech] += (step * gradient / hessian)[speech]
        previous = objective
    return track


def scale_to_gv(track: Array, target: Array, *, speech: Array, at_most: float) -> Array:
    """Variance scaling: expand `track` about its mean until its `speech` frames reach the GV.

    Generated tracks are over-smoothed, which muffles them (Toda and Tokuda 2007). `target` is the
    (dims,) variance wanted. A word or two may rightly vary little, so no dimension is scaled by
    more than `at_most`.
    """
    if speech.sum() < 2:
        return track
    mean, variance = track[speech].mean(axis=0), track[speech].var(axis=0)
    scale = np.clip(np.sqrt(target / np.maximum(variance, 1e-12)), 1, at_most)
    return np.where(speech[:, None], mean + scale * (track - mean), track)
