"""A time-varying minimum-phase filter, given as a mel-cepstrum for each frame."""

from functools import cache

import numpy as np

from voicewright_backends.contracts import Array, Coding
from voicewright_backends.signal.minimum_phase import from_polar, warped_basis

# The FFT's length in frames: two for the window, and two in which the filter's response decays.
_FRAMES = 4


def equalise(samples: Array, mcep: Array, coding: Coding) -> Array:
    """Filter `samples` by (frames, coefficients), where frame `i` is centred on `i` shifts.

    The samples' rate may be above the coding's. The gain at the top of its band then holds above.
    """
    frames, shift = len(mcep), len(samples) // len(mcep)
    window, to_level, to_phase = _basis(coding, shift, mcep.shape[1])
    blocks = np.concatenate([np.zeros(shift, np.float32), samples]).reshape(-1, shift)
    spectra = np.fft.rfft(np.hstack([blocks[:-1], blocks[1:]]) * window, _FRAMES * shift)
    filters = from_polar(np.exp(mcep @ to_level), mcep @ to_phase)
    responses = np.fft.irfft(spectra * filters).reshape(frames, _FRAMES, shift)
    result = np.zeros((frames + _FRAMES, shift), np.float32)
    for delay in range(_FRAMES):
        result[delay : delay + frames] += responses[:, delay]
    return result[1 : frames + 1].ravel()


@cache
def _basis(coding: Coding, shift: int, coefficients: int) -> tuple[Array, Array, Array]:
    """Return the window, and the matrices from a mel-cepstrum to log magnitude and to phase."""
    top = np.pi * shift * 1000 / coding.frame_shift_ms / coding.sample_rate
    radians = np.linspace(0, top, _FRAMES * shift // 2 + 1).clip(max=np.pi)
    window = np.hanning(2 * shift + 1)[:-1].astype(np.float32)
    return window, *warped_basis(radians, coding.alpha, coefficients)
