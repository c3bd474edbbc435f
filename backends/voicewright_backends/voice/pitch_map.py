"""F0 from the spectrum, by a Gaussian mixture over both (Achuth Rao and Ghosh).

MMSE gives each frame its expected F0. MLED also models F0's slope and curvature, and finds the
track that fits all three best (Toda et al. 2008).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.signal.deltas import WINDOWS
from voicewright_backends.voice.generation import Equations

# Each window as weights on the frame before, the frame itself and the frame after.
_TAPS = np.array([np.pad(window, (3 - len(window)) // 2) for window in WINDOWS])


@dataclass(frozen=True)
class Mixture:
    """`weights` is (mixtures,), `means` (mixtures, dims), `covariances` (mixtures, dims, dims)."""

    weights: Array
    means: Array
    covariances: Array

    @property
    def parameter_count(self) -> int:
        return self.weights.size + self.means.size + self.covariances.size

    @cached_property
    def _whitening(self) -> tuple[Array, Array, Array]:
        """Return one matrix and one shift that whiten under all components at once, side by side,
        and each component's weighted log density at its mean."""
        lower = np.linalg.cholesky(self.covariances.astype(np.float64))
        whiteners = np.linalg.inv(lower).transpose(0, 2, 1)
        peaks = np.log(self.weights) - np.log(lower.diagonal(axis1=1, axis2=2)).sum(axis=1)
        shifts = np.einsum("ki,kij->kj", self.means, whiteners).ravel()
        return np.hstack(list(whiteners)), shifts, peaks - 0.5 * lower.shape[1] * np.log(2 * np.pi)

    def posteriors(self, values: Array) -> tuple[Array, Array]:
        """Return (frames, mixtures) posteriors and (frames,) log densities, in `values`' type."""
        matrix, shifts, peaks = (part.astype(values.dtype) for part in self._whitening)
        white = values @ matrix
        white -= shifts
        white = white.reshape(len(values), *self.means.shape)
        scores = peaks - 0.5 * np.einsum("tki,tki->tk", white, white)
        best = scores.max(axis=1, keepdims=True)
        # The floor keeps float32 from its slow numbers below the normal range.
        shares = np.exp(np.maximum(scores - best, -40))
        totals = shares.sum(axis=1, keepdims=True)
        return shares / totals, (best + np.log(totals))[:, 0]


@dataclass(frozen=True)
class PitchMap:
    """`joint` is over the `inputs` coefficients of the cepstrum and then F0 in Hz, alone for MMSE
    and with its two deltas for MLED. Predictions are kept within `limits_hz`."""

    joint: Mixture
    inputs: int
    limits_hz: tuple[float, float]

    @property
    def has_deltas(self) -> bool:
        return bool(self.joint.means.shape[1] > self.inputs + 1)

    @property
    def mean_hz(self) -> float:
        return float(
            np.clip(self.joint.weights @ self.joint.means[:, self.inputs], *self.limits_hz)
        )

    @cached_property
    def _conditional(self) -> tuple[Mixture, Array, Array, Array]:
        """Return the spectrum's own mixture, and each component's regression of F0 on it: the
        slopes, the intercepts and the covariance of what is left."""
        size = self.inputs
        means, whole = self.joint.means.astype(float), self.joint.covariances.astype(float)
        spectral = Mixture(self.joint.weights, means[:, :size], whole[:, :size, :size])
        slopes = np.linalg.solve(spectral.covariances, whole[:, :size, size:])
        intercepts = means[:, size:] - np.einsum("ki,kij->kj", spectral.means, slopes)
        return (
            spectral,
            slopes,
            intercepts,
            whole[:, size:, size:] - whole[:, size:, :size] @ slopes,
        )

    def f0_hz(self, mcep: Array, voiced: Array) -> Array:
        """Return (frames,) F0 for a (frames, inputs) cepstrum, and 0 where it is not `voiced`."""
        f0_hz = np.zeros(len(voiced))
        if not voiced.any():
            return f0_hz
        spectral, slopes, intercepts, left = self._conditional
        values = mcep[voiced].astype(float)
        shares, _ = spectral.posteriors(values)
        expected = (values @ slopes).transpose(1, 0, 2) + intercepts
        if self.has_deltas:
            padded = np.pad(voiced, 1)
            track = _likeliest(shares, expected, left, (padded[:-2] & padded[2:])[voiced])
        else:
            track = (shares * expected[:, :, 0]).sum(axis=1)
        f0_hz[voiced] = np.clip(track, *self.limits_hz)
        return f0_hz

    def check(self) -> None:
        """Raise ValueError unless this is a mixture that can predict."""
        weights, means = self.joint.weights, self.joint.means
        count, dims = means.shape
        fits = weights.shape == (count,) and self.joint.covariances.shape == (count, dims, dims)
        if not (fits and count and dims - self.inputs in {1, len(WINDOWS)} and weights.min() > 0):
            raise ValueError("the pitch mixture is misshapen")
        if not 20 <= self.limits_hz[0] <= self.limits_hz[1] <= 2000:
            raise ValueError("the pitch limits are out of range")
        np.linalg.cholesky(self.joint.covariances.astype(float))


def _likeliest(shares: Array, expected: Array, covariances: Array, joined: Array) -> Array:
    """Return the track with the highest expected log likelihood under the components' `shares`.

    `expected` is (frames, mixtures, 3). Only F0 itself counts in a frame that is not `joined` to a
    voiced one on both sides.
    """
    whole, alone = np.linalg.inv(covariances), np.zeros_like(covariances)
    alone[:, 0, 0] = 1 / covariances[:, 0, 0]
    frames = len(shares)
    blocks, pulls = np.empty((frames, 3, 3)), np.empty((frames, 3))
    for chosen, precisions in ((joined, whole), (~joined, alone)):
        by_tap = _TAPS.T @ precisions
        blocks[chosen] = np.tensordot(shares[chosen], by_tap @ _TAPS, 1)
        weighted = shares[chosen, :, None] * expected[chosen]
        pulls[chosen] = np.tensordot(weighted, by_tap, ((1, 2), (0, 2)))
    bands, target = np.zeros((3, frames + 2, 1)), np.zeros((frames + 2, 1))
    for tap in range(3):
        target[tap : tap + frames, 0] += pulls[:, tap]
        for gap in range(3 - tap):
            bands[gap, tap : tap + frames, 0] += blocks[:, tap, tap + gap]
    return Equations(bands[:, 1:-1], target[1:-1]).solve()[:, 0]
