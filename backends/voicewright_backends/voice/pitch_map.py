"""Predicting F0 from the spectrum with a joint GMM (Achuth Rao and Ghosh).

The MMSE estimator gives each frame its conditional mean. MLED (maximum likelihood with dynamic
features) also models F0's deltas and delta-deltas, and solves for a track (Toda et al. 2008).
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
    """A GMM: `weights` is (mixtures,), `means` (mixtures, dims), and `covariances` are full."""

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
        # The floor avoids float32 subnormals, which are slow.
        densities = np.exp(np.maximum(scores - best, -40))
        totals = densities.sum(axis=1, keepdims=True)
        return densities / totals, (best + np.log(totals))[:, 0]


@dataclass(frozen=True)
class PitchMap:
    """A GMM regression from mel-cepstrum to F0, clipped to `limits_hz`. `joint` models `inputs`
    cepstral coefficients and then F0 in Hz: alone for MMSE, and with its two deltas for MLED."""

    joint: Mixture
    inputs: int
    limits_hz: tuple[float, float]

    @property
    def has_deltas(self) -> bool:
        return bool(self.joint.means.shape[1] > self.inputs + 1)

    @property
    def mean_hz(self) -> float:
        mean_hz = self.joint.weights @ self.joint.means[:, self.inputs]
        return float(np.clip(mean_hz, *self.limits_hz))

    @cached_property
    def _conditional(self) -> tuple[Mixture, Array, Array, Array]:
        """Return the spectrum's marginal GMM, and each component's linear regression of F0 on the
        spectrum: its slopes, intercepts and residual covariance."""
        size = self.inputs
        means, cov = self.joint.means.astype(float), self.joint.covariances.astype(float)
        spectral = Mixture(self.joint.weights, means[:, :size], cov[:, :size, :size])
        slopes = np.linalg.solve(spectral.covariances, cov[:, :size, size:])
        intercepts = means[:, size:] - np.einsum("ki,kij->kj", spectral.means, slopes)
        residual = cov[:, size:, size:] - cov[:, size:, :size] @ slopes
        return spectral, slopes, intercepts, residual

    def f0_hz(self, mcep: Array, voiced: Array) -> Array:
        """Return (frames,) F0 for a (frames, inputs) cepstrum, and 0 where it is not `voiced`."""
        f0_hz = np.zeros(len(voiced))
        if not voiced.any():
            return f0_hz
        spectral, slopes, intercepts, residual = self._conditional
        values = mcep[voiced].astype(float)
        posteriors, _ = spectral.posteriors(values)
        expected = (values @ slopes).transpose(1, 0, 2) + intercepts
        if self.has_deltas:
            padded = np.pad(voiced, 1)
            track = _mled(posteriors, expected, residual, (padded[:-2] & padded[2:])[voiced])
        else:
            track = (posteriors * expected[:, :, 0]).sum(axis=1)
        f0_hz[voiced] = np.clip(track, *self.limits_hz)
        return f0_hz

    def check(self) -> None:
        """Raise ValueError unless the shapes, weights, limits and covariances are valid."""
        weights, means = self.joint.weights, self.joint.means
        count, dims = means.shape
        fits = weights.shape == (count,) and self.joint.covariances.shape == (count, dims, dims)
        if not (fits and count and dims - self.inputs in {1, len(WINDOWS)} and weights.min() > 0):
            raise ValueError("the pitch mixture is misshapen")
        if not 20 <= self.limits_hz[0] <= self.limits_hz[1] <= 2000:
            raise ValueError("the pitch limits are out of range")
        np.linalg.cholesky(self.joint.covariances.astype(float))


def _mled(posteriors: Array, expected: Array, covariances: Array, joined: Array) -> Array:
    """MLED: return the (frames,) track of highest expected log likelihood under `posteriors`.

    `expected` is (frames, mixtures, 3). Deltas count only in frames that are `joined` to a voiced
    frame on both sides.
    """
    full, static_only = np.linalg.inv(covariances), np.zeros_like(covariances)
    static_only[:, 0, 0] = 1 / covariances[:, 0, 0]
    frames = len(posteriors)
    blocks, rhs = np.empty((frames, 3, 3)), np.empty((frames, 3))
    for chosen, precisions in ((joined, full), (~joined, static_only)):
        by_tap = _TAPS.T @ precisions
        blocks[chosen] = np.tensordot(posteriors[chosen], by_tap @ _TAPS, 1)
        weighted = posteriors[chosen, :, None] * expected[chosen]
        rhs[chosen] = np.tensordot(weighted, by_tap, ((1, 2), (0, 2)))
    bands, target = np.zeros((3, frames + 2, 1)), np.zeros((frames + 2, 1))
    for tap in range(3):
        target[tap : tap + frames, 0] += rhs[:, tap]
        for gap in range(3 - tap):
            bands[gap, tap : tap + frames, 0] += blocks[:, tap, tap + gap]
    return Equations(bands[:, 1:-1], target[1:-1]).solve()[:, 0]
