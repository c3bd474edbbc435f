"""Mel-generalised cepstral analysis, frame by frame as in HTS (Tokuda et al. 1994).

Each frame's model minimises the unbiased estimator of the log spectrum, mean(R - log R), where R
is the periodogram over the model's power. The window is short and fixed, so at low frequencies,
where the warping gives most detail, the fit follows the harmonics. This is what SPTK's `mcep`
and `mgcep` find; here Newton's method runs on many frames at once and without the GIL.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from voicewright_backends.contracts import Array, MgcCoding
from voicewright_backends.kernel import kernel
from voicewright_backends.signal.generalised import cepstrum_of, is_stable, polynomial_of
from voicewright_backends.signal.sptk import pysptk

WINDOW_S = 0.025
# The floor that HTS adds to a periodogram of 16-bit samples.
FLOOR = 1e-8 / 32768**2
_BLOCK_FRAMES = 128
_MAX_STEPS = 30
# A frame has converged once a step's predicted decrease in the criterion is below this.
_TOLERANCE = 1e-4


def fit_cepstra(samples: Array, coding: MgcCoding, *, frames: int) -> Array:
    """Return (frames, order + 1): the plain mel-cepstrum of each frame's fitted spectrum."""
    size = round(WINDOW_S * coding.sample_rate)
    fft_size, window = 1 << (size - 1).bit_length(), pysptk.hamming(size)
    centres = np.round(np.arange(frames) * coding.frame_shift_ms * coding.sample_rate / 1000)
    padded = np.pad(samples, (size // 2, size + max(0, int(centres[-1]) - len(samples))))
    windows = np.lib.stride_tricks.sliding_window_view(padded, size)
    basis, blocks = _basis(fft_size, coding.order, coding.alpha), []
    for first in range(0, frames, _BLOCK_FRAMES):
        block = windows[centres[first : first + _BLOCK_FRAMES].astype(int)]
        spectra = np.fft.rfft(block * window, fft_size)
        power = spectra.real**2 + spectra.imag**2 + FLOOR
        with np.errstate(all="ignore"):
            mcep = _fit_mcep(power, basis)
            blocks.append(_fit_mgcep(power, basis, mcep, coding.gamma) if coding.gamma else mcep)
    return np.vstack(blocks)


@dataclass(frozen=True)
class _Basis:
    """Fourier bases on the warped frequency β. `cosines` and `sines` hold cos mβ and sin mβ, (order
    + 1, bins). `mean_cosines` and `mean_sines`, (bins, 2 × order + 1), average a product with them
    over the unit circle. `warping` turns a log spectrum into a mel-cepstrum."""

    cosines: Array
    sines: Array
    mean_cosines: Array
    mean_sines: Array
    warping: Array


@cache
def _basis(points: int, order: int, alpha: float) -> _Basis:
    linear = np.linspace(0, np.pi, points // 2 + 1)
    warped = linear + 2 * np.arctan2(alpha * np.sin(linear), 1 - alpha * np.cos(linear))
    weights = np.full(len(linear), 2 / points)
    weights[[0, -1]] /= 2
    angles = np.arange(2 * order + 1)[:, None] * warped
    cosines, sines = np.cos(angles), np.sin(angles)
    jacobian = (1 - alpha**2) / (1 + alpha**2 - 2 * alpha * np.cos(linear))
    warping = (cosines[: order + 1] * weights * jacobian).T
    warping[:, 0] /= 2
    means = (np.ascontiguousarray((part * weights).T) for part in (cosines, sines))
    return _Basis(cosines[: order + 1], sines[: order + 1], next(means), next(means), warping)


def _fit_mcep(power: Array, basis: _Basis) -> Array:
    terms, basis_means = len(basis.cosines), basis.mean_cosines.sum(axis=0)

    def step(mcep: Array, rows: Array) -> tuple[Array, Array]:
        ratio = np.exp(-2 * mcep @ basis.cosines)
        ratio *= power[rows]
        moments = ratio @ basis.mean_cosines
        descent = moments[:, :terms] - basis_means[:terms]
        update = _solve(moments, moments, descent)
        return update, (update * descent).sum(axis=1)

    start = np.log(power) @ basis.warping
    # The mean of a periodogram's logarithm falls short by Euler's constant.
    start[:, 0] += np.euler_gamma / 2
    return _newton(start, step)


def _fit_mgcep(power: Array, basis: _Basis, mcep: Array, gamma: float) -> Array:
    """Fit the polynomial A, starting from the γ = 0 fit `mcep`. R is `power` × |A|^(2 stages)."""
    stages = round(-1 / gamma)
    terms, basis_means = len(basis.cosines), basis.mean_cosines.sum(axis=0)

    def step(polynomial: Array, rows: Array) -> tuple[Array, Array]:
        real, imaginary = polynomial @ basis.cosines, polynomial @ basis.sines
        magnitude2 = real**2 + imaginary**2
        weight = power[rows] * magnitude2 ** (stages - 1)
        # The mean of log |A| is the logarithm of this, since A has no root outside the circle.
        level = (polynomial @ basis_means[:terms])[:, None]
        data_term = (weight * real) @ basis.mean_cosines + (weight * imaginary) @ basis.mean_sines
        descent = (basis_means / level - data_term)[:, :terms].copy()
        unit_weight = weight / magnitude2
        hankel = (unit_weight * (real**2 - imaginary**2)) @ basis.mean_cosines
        hankel += (unit_weight * 2 * real * imaginary) @ basis.mean_sines
        hankel = (stages - 1) * hankel + basis_means / level**2
        update = _solve(stages * weight @ basis.mean_cosines, hankel, descent)
        decrease = stages * (update * descent).sum(axis=1)
        unstable = np.arange(len(update))
        for _ in range(_MAX_STEPS):
            if not len(unstable := unstable[~is_stable(polynomial[unstable] + update[unstable])]):
                break
            update[unstable] /= 2
        update[unstable] = 0
        return update, decrease

    return cepstrum_of(_newton(polynomial_of(mcep, gamma), step), gamma)


def _newton(values: Array, step: Callable[[Array, Array], tuple[Array, Array]]) -> Array:
    """Newton's method by row. `step(rows, indices)` returns updates and predicted decreases."""
    rows = np.arange(len(values))
    for _ in range(_MAX_STEPS):
        update, decrease = step(values[rows], rows)
        finite = np.isfinite(decrease)
        values[rows[finite]] += update[finite]
        if not len(rows := rows[finite & (decrease > _TOLERANCE)]):
            break
    return values


def _solve(toeplitz: Array, hankel: Array, target: Array) -> Array:
    """Solve each frame's Toeplitz-plus-Hankel system: entry (i, j) is T[i - j] + H[i + j]."""
    result, terms = target.copy(), target.shape[1]
    _cholesky_solve(toeplitz, hankel, np.empty((terms, terms)), result)
    return result


@kernel
def _cholesky_solve(toeplitz: Array, hankel: Array, lower: Array, values: Array) -> None:
    terms = len(lower)
    for frame in range(len(values)):
        for i in range(terms):
            for j in range(i + 1):
                rest = toeplitz[frame, i - j] + hankel[frame, i + j]
                for k in range(j):
                    rest -= lower[i, k] * lower[j, k]
                # The diagonal is kept inverted.
                lower[i, j] = rest * lower[j, j] if j < i else 1 / np.sqrt(rest)
            rest = values[frame, i]
            for k in range(i):
                rest -= lower[i, k] * values[frame, k]
            values[frame, i] = rest * lower[i, i]
        for i in range(terms - 1, -1, -1):
            value = values[frame, i] * lower[i, i]
            values[frame, i] = value
            for k in range(i):
                values[frame, k] -= lower[i, k] * value
