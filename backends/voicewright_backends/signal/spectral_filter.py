"""The response of the MLSA and MGLSA filters, applied by FFT so that it needs no Numba.

The recursive filters interpolate their coefficients between frames. This cross-fades the outputs of
the frames' own filters instead, which gives the same spectrum but not the same samples.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from voicewright_backends.contracts import Array
from voicewright_backends.signal.generalised import polynomial_of
from voicewright_backends.signal.minimum_phase import from_polar, warped_basis

# An FFT covers two frames of output, and ten before them for the impulse response to decay.
_FFT_FRAMES, _BLOCK_FRAMES = 12, 256


def spectral_filter(source: Array, mcep: Array, *, alpha: float, gamma: float) -> Array:
    """Filter an excitation that has a whole number of samples for each frame of `mcep`."""
    frames, shift = len(mcep), len(source) // len(mcep)
    size = 1 << (_FFT_FRAMES * shift - 1).bit_length()
    cosines, sines = warped_basis(np.linspace(0, np.pi, size // 2 + 1), alpha, mcep.shape[1])
    series = polynomial_of(mcep, gamma) if gamma else mcep
    # As in the recursive filters, the gain is applied to the input.
    first_tap = series @ (-alpha) ** np.arange(mcep.shape[1])
    log_gain = np.log(first_tap) / gamma if gamma else first_tap
    gain = np.exp(np.interp(np.arange(len(source)) / shift - 1, np.arange(frames), log_gain))
    padded = np.pad(source * gain, (size - shift, shift)).astype(np.float32)
    windows = sliding_window_view(padded, size)[::shift]
    output = np.empty((frames + 1, 2, shift), np.float32)
    for start in range(0, frames + 1, _BLOCK_FRAMES):
        block = np.arange(start, min(start + _BLOCK_FRAMES, frames + 1))
        # The first frame serves twice, since it also stands for the one before it.
        own = np.maximum(block - 1, 0)
        coefficients: Array = series[own].astype(np.float32)
        real, imaginary = coefficients @ cosines, coefficients @ sines
        if gamma:
            logarithm = np.log(real + 1j * imaginary) / gamma
            real, imaginary = logarithm.real, logarithm.imag
        response = from_polar(np.exp(real - log_gain[own, None]), imaginary)
        filtered = np.fft.irfft(np.fft.rfft(windows[block]) * response)
        output[block] = filtered[:, -2 * shift :].reshape(-1, 2, shift)
    share = np.arange(shift) / shift
    return np.asarray(output[:-1, 1] * (1 - share) + output[1:, 0] * share).ravel()
