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
_MOST_STEPS = 30
# A frame is done after a step that promised less than this fall in the criterion.
_SETTLED = 1e-4


def fitted_cepstra(samples: Array, coding: MgcCoding, *, frames: int) -> Array:
    """Return (frames, order + 1): the plain mel-cepstrum of each frame's fitted spectrum."""
    size = round(WINDOW_S * coding.sample_rate)
    points, window = 1 << (size - 1).bit_length(), pysptk.hamming(size)
    centres = np.round(np.arange(frames) * coding.frame_shift_ms * coding.sample_rate / 1000)
    padded = np.pad(samples, (size // 2, size + max(0, int(centres[-1]) - len(samples))))
    stretches = np.lib.stride_tricks.sliding_window_view(padded, size)
    basis, blocks = _basis(points, coding.order, coding.alpha), []
    for first in range(0, frames, _BLOCK_FRAMES):
        block = stretches[centres[first : first + _BLOCK_FRAMES].astype(int)]
        spectra = np.fft.rfft(block * window, points)
        power = spectra.real**2 + spectra.imag**2 + FLOOR
        with np.errstate(all="ignore"):
            mcep = _plain(power, basis)
            blocks.append(_generalised(power, basis, mcep, coding.gamma) if coding.gamma else mcep)
    return np.vstack(blocks)


@dataclass(frozen=True)
class _Basis:
    """With β the warped frequency of each bin: `cosines` and `sines` hold those of mβ up to the
    order, (terms, bins). `mean_cosines` and `mean_sines`, (bins, 2 × order + 1), take the mean of a
    product with them over the whole circle. `warping` turns a log spectrum into a mel-cepstrum."""

    cosines: Array
    sines: Array
    mean_cosines: Array
    mean_sines: Array
    warping: Array


@cache
def _basis(points: int, order: int, alpha: float) -> _Basis:
    plain = np.linspace(0, np.pi, points // 2 + 1)
    warped = plain + 2 * np.arctan2(alpha * np.sin(plain), 1 - alpha * np.cos(plain))
    shares = np.full(len(plain), 2 / points)
    shares[[0, -1]] /= 2
    angles = np.arange(2 * order + 1)[:, None] * warped
    cosines, sines = np.cos(angles), np.sin(angles)
    slope = (1 - alpha**2) / (1 + alpha**2 - 2 * alpha * np.cos(plain))
    warping = (cosines[: order + 1] * shares * slope).T
    warping[:, 0] /= 2
    means = (np.ascontiguousarray((part * shares).T) for part in (cosines, sines))
    return _Basis(cosines[: order + 1], sines[: order + 1], next(means), next(means), warping)


def _plain(power: Array, basis: _Basis) -> Array:
    terms, ideal = len(basis.cosines), basis.mean_cosines.sum(axis=0)

    def step(mcep: Array, rows: Array) -> tuple[Array, Array]:
        ratio = np.exp(-2 * mcep @ basis.cosines)
        ratio *= power[rows]
        moments = ratio @ basis.mean_cosines
        downhill = moments[:, :terms] - ideal[:terms]
        change = _solved(moments, moments, downhill)
        return change, (change * downhill).sum(axis=1)

    start = np.log(power) @ basis.warping
    # The mean of a periodogram's logarithm falls short by Euler's constant.
    start[:, 0] += np.euler_gamma / 2
    return _newton(start, step)


def _generalised(power: Array, basis: _Basis, mcep: Array, gamma: float) -> Array:
    """Fit the polynomial A, from the plain fit `mcep`. R is the periodogram times |A|^(2s)."""
    stages, terms, ideal = round(-1 / gamma), len(basis.cosines), basis.mean_cosines.sum(axis=0)

    def step(polynomial: Array, rows: Array) -> tuple[Array, Array]:
        real, imaginary = polynomial @ basis.cosines, polynomial @ basis.sines
        size = real**2 + imaginary**2
        weight = power[rows] * size ** (stages - 1)
        # The mean of log |A| is the logarithm of this, since A has no root outside the circle.
        level = (polynomial @ ideal[:terms])[:, None]
        uphill = (weight * real) @ basis.mean_cosines + (weight * imaginary) @ basis.mean_sines
        downhill = (ideal / level - uphill)[:, :terms].copy()
        turned = weight / size
        by_sum = (turned * (real**2 - imaginary**2)) @ basis.mean_cosines
        by_sum += (turned * 2 * real * imaginary) @ basis.mean_sines
        by_sum = (stages - 1) * by_sum + ideal / level**2
        change = _solved(stages * weight @ basis.mean_cosines, by_sum, downhill)
        fall = stages * (change * downhill).sum(axis=1)
        risky = np.arange(len(change))
        for _ in range(_MOST_STEPS):
            if not len(risky := risky[~is_stable(polynomial[risky] + change[risky])]):
                break
            change[risky] /= 2
        change[risky] = 0
        return change, fall

    return cepstrum_of(_newton(polynomial_of(mcep, gamma), step), gamma)


def _newton(values: Array, step: Callable[[Array, Array], tuple[Array, Array]]) -> Array:
    """`step` takes some rows and their numbers; it gives their changes and the falls promised."""
    rows = np.arange(len(values))
    for _ in range(_MOST_STEPS):
        change, fall = step(values[rows], rows)
        sound = np.isfinite(fall)
        values[rows[sound]] += change[sound]
        if not len(rows := rows[sound & (fall > _SETTLED)]):
            break
    return values


def _solved(by_gap: Array, by_sum: Array, target: Array) -> Array:
    """Solve, for each frame, the system whose (i, j) entry is by_gap[i - j] + by_sum[i + j]."""
    result, terms = target.copy(), target.shape[1]
    _cholesky_solve(by_gap, by_sum, np.empty((terms, terms)), result)
    return result


@kernel
def _cholesky_solve(by_gap: Array, by_sum: Array, lower: Array, values: Array) -> None:
    terms = len(lower)
    for frame in range(len(values)):
        for i in range(terms):
            for j in range(i + 1):
                rest = by_gap[frame, i - j] + by_sum[frame, i + j]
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
