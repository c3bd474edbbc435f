"""The HTS vocoder: pulse and noise excitation through an MLSA or MGLSA filter."""

from contextvars import ContextVar
from importlib.util import find_spec

import numpy as np

from voicewright_backends.contracts import Array, MgcCoding, Parameters
from voicewright_backends.signal.aperiodicity import PERIODIC_DB, band_centres_hz
from voicewright_backends.signal.spectral_filter import spectral_filter
from voicewright_backends.signal.world_synthesis import PEAK

# Where this is false or Numba is not installed, the filter is applied by FFT.
MAY_USE_NUMBA = ContextVar("may_use_numba", default=True)
_LSP_BINS = 512


def synthesise(parameters: Parameters, low_pass: Array | None = None) -> Array:
    """Return samples within ±`PEAK`.

    `low_pass`, (frames, taps), gives mixed excitation: pulses in its passband, and noise elsewhere.
    """
    coding = parameters.coding
    shift = round(coding.sample_rate * coding.frame_shift_ms / 1000)
    source = _excitation(np.repeat(parameters.f0_hz, shift) / coding.sample_rate, low_pass, shift)
    gamma = coding.gamma if isinstance(coding, MgcCoding) else 0
    filtered = _filter(source, parameters.mcep, coding.alpha, gamma)
    samples = np.nan_to_num(filtered, posinf=0, neginf=0)
    return np.asarray(samples * (PEAK / max(PEAK, np.abs(samples).max())))


def _filter(source: Array, mcep: Array, alpha: float, gamma: float) -> Array:
    if not MAY_USE_NUMBA.get() or not find_spec("numba"):
        return spectral_filter(source, mcep, alpha=alpha, gamma=gamma)
    # Imported here so that voices with another vocoder do not wait for Numba to load.
    from voicewright_backends.signal.warped_filters import mglsa_filter, mlsa_filter

    if gamma:
        return mglsa_filter(source, mcep, alpha=alpha, gamma=gamma)
    return mlsa_filter(source, mcep, alpha=alpha)


def pulse_aperiodicity(frames: int, sample_rate: int) -> Array:
    """Return the (frames, bands) aperiodicity in dB of a simple pulse excitation."""
    return np.full((frames, len(band_centres_hz(sample_rate))), PERIODIC_DB)


def _excitation(cycles: Array, low_pass: Array | None, shift: int) -> Array:
    """Return a unit-power excitation, given each sample's F0 in `cycles` per sample."""
    voiced, noise = cycles > 0, np.random.default_rng(0).normal(size=len(cycles))
    begins = np.diff(np.floor(np.cumsum(cycles)), prepend=0) > 0
    pulses = np.where(begins, np.maximum(cycles, 1e-9) ** -0.5, 0)
    if low_pass is None:
        return np.where(voiced, pulses, noise)
    taps, change = low_pass.shape[1], np.where(voiced, pulses - noise, 0)
    mixed = np.pad(noise, taps // 2)
    for tap in range(taps):
        mixed[tap : tap + len(change)] += np.repeat(low_pass[:, tap], shift) * change
    return mixed[taps // 2 :][: len(cycles)]


def from_line_spectra(frames: Array, *, stages: int, log_gain: bool, order: int) -> Array:
    """Convert frames of a gain and line spectral pairs (LSPs) in radians to mel-cepstra.

    The pairs give a polynomial A on the warped axis, and the filter is gain / A to the power of
    `stages` (Koishida et al. 1998). On the unit circle |A|² is a sum of two products of cosines.
    """
    angles = np.linspace(0, np.pi, _LSP_BINS + 1)
    pairs = np.sort(frames[:, 1:], axis=1)
    odd, even = np.ones((2, len(frames), len(angles)))
    for number, line in enumerate(pairs.T):
        product = even if number % 2 else odd
        product *= 2 * (np.cos(angles) - np.cos(line)[:, None])
    if pairs.shape[1] % 2:
        power = (odd / 2) ** 2 + (np.sin(angles) * even) ** 2
    else:
        power = (np.cos(angles / 2) * odd) ** 2 + (np.sin(angles / 2) * even) ** 2
    cepstra = np.fft.irfft(-stages * np.log(np.maximum(power, 1e-20)))[:, : order + 1]
    gain = frames[:, 0] if log_gain else np.log(np.maximum(frames[:, 0], 1e-10))
    cepstra[:, 0] = cepstra[:, 0] / 2 + gain
    return cepstra
