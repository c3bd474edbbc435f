"""Mel-generalised cepstra as polynomials (Tokuda et al. 1994).

With γ below 0 the spectrum is A to the power of 1/γ, where A is a polynomial in the warped delay
whose coefficients are γ times the generalised cepstrum, plus 1 in the first. So A = exp(γ C) for
the plain mel-cepstrum C, and the first terms of either series fix as many terms of the other.
Every array is (frames, order + 1).
"""

import numpy as np

from voicewright_backends.contracts import Array

_BANDWIDTH_EXPANSION = 0.98


def polynomial_of(mcep: Array, gamma: float) -> Array:
    """Return A, with bandwidth expansion applied wherever 1 / A would otherwise be unstable."""
    weighted = gamma * np.nan_to_num(mcep) * np.arange(mcep.shape[1])
    polynomial = np.empty(mcep.shape)
    polynomial[:, 0] = np.exp(gamma * np.nan_to_num(mcep[:, 0]))
    for m in range(1, mcep.shape[1]):
        polynomial[:, m] = (weighted[:, m:0:-1] * polynomial[:, :m]).sum(axis=1) / m
    unstable = np.flatnonzero(np.isfinite(polynomial).all(axis=1) & (polynomial[:, 0] > 0))
    while len(unstable := unstable[~is_stable(polynomial[unstable])]):
        polynomial[unstable] *= _BANDWIDTH_EXPANSION ** np.arange(mcep.shape[1])
    return polynomial


def cepstrum_of(polynomial: Array, gamma: float) -> Array:
    monic, weighted = polynomial / polynomial[:, :1], np.zeros(polynomial.shape)
    for m in range(1, polynomial.shape[1]):
        weighted[:, m] = m * monic[:, m] - (weighted[:, :m] * monic[:, m:0:-1]).sum(axis=1)
    weighted[:, 0] = np.log(polynomial[:, 0])
    return np.asarray(weighted / (gamma * np.maximum(np.arange(polynomial.shape[1]), 1)))


def is_stable(polynomial: Array) -> Array:
    """Return whether all the roots lie inside the unit circle, by the step-down recursion."""
    stable = polynomial[:, 0] > 0
    with np.errstate(all="ignore"):
        while polynomial.shape[1] > 1:
            reflection = polynomial[:, -1:] / polynomial[:, :1]
            stable &= np.abs(reflection[:, 0]) < 1
            polynomial = (polynomial - reflection * polynomial[:, ::-1])[:, :-1]
    return np.asarray(stable)
