"""The frequency response of the minimum-phase filter whose logarithm is a mel-cepstrum."""

import numpy as np

from voicewright_backends.contracts import Array


def warped_basis(radians: Array, alpha: float, coefficients: int) -> tuple[Array, Array]:
    """Return the matrices from a mel-cepstrum to log magnitude and to phase at `radians`."""
    warped = radians + 2 * np.arctan(alpha * np.sin(radians) / (1 - alpha * np.cos(radians)))
    angles = np.outer(np.arange(coefficients), warped).astype(np.float32)
    return np.cos(angles), -np.sin(angles)


def from_polar(level: Array, phase: Array) -> Array:
    """Return `level * exp(1j * phase)` in single precision."""
    response = np.empty(phase.shape, np.complex64)
    response.real, response.imag = level * np.cos(phase), level * np.sin(phase)
    return response
