"""WORLD synthesis (Morise et al. 2016) in NumPy: overlap-add of filtered pulses and noise.

A mel-cepstrum is the log of a minimum-phase filter, so one matrix product gives the filter's
magnitude and phase at every frequency. Parameters with an equaliser also get noise that comes in
pitch-synchronous bursts, as breath does through the glottis. Steady noise is heard as a hiss beside
the voice, most of all a low one.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from voicewright_backends.contracts import Array, Coding, Parameters
from voicewright_backends.signal.aperiodicity import noise_share
from voicewright_backends.signal.minimum_phase import from_polar, warped_basis

# The impulse response's length: after its lead-in, a formant 50 Hz wide decays by 50 dB.
_RESPONSE_S = 0.048
# Responses take 20 times the memory of their cepstra, so they are made a few at a time.
_BLOCK = 256
LOWEST_F0_HZ = 20.0
MAX_LOG_GAIN = 20.0
# The cutoff of a second-order Butterworth high-pass filter, as a fraction of F0.
HIGH_PASS_F0S = 0.4
# An equaliser takes over part of that filter's work.
EQUALISED_HIGH_PASS_F0S = 0.25
# The noise's log amplitude is a cosine of this depth, which peaks this far into each period.
BURST_DEPTH, BURST_PHASE = 0.9, 0.1
# D4C finds copy synthesis more periodic than the recording, by about this much.
MORE_NOISE_DB = 3.0
PEAK = 0.95


def synthesise(parameters: Parameters) -> Array:
    """Return samples within ±`PEAK`, from pulses and noise mixed by the aperiodicity."""
    coding, frames = parameters.coding, len(parameters.f0_hz)
    shift = coding.sample_rate * coding.frame_shift_ms / 1000
    lead, size = round(shift), fft_size(coding)
    samples = np.zeros(round(frames * shift) + size + 1, np.float32)
    noise = np.random.default_rng(0).standard_normal(len(samples), np.float32)
    if parameters.equaliser_db is not None:
        aperiodicity_db = parameters.aperiodicity_db + MORE_NOISE_DB
        parameters = replace(parameters, aperiodicity_db=aperiodicity_db)
    if (parameters.f0_hz > 0).any():
        f0_hz, periods = _pitch_phase(parameters, shift)
        _add_pulses(samples, parameters, f0_hz, periods, shift, lead)
        if parameters.equaliser_db is not None:
            noise[lead : lead + len(periods)] *= _bursts(periods, parameters.f0_hz > 0, shift)
    _add_noise(samples, parameters, noise, shift, lead)
    speech = samples[lead : lead + round(frames * shift)].astype(np.float64)
    return np.asarray(speech * (PEAK / max(PEAK, np.abs(speech).max(initial=0))))


def interpolate_track(track: Array, at: Array) -> Array:
    """Interpolate the (frames, dims) `track` linearly at the fractional frame indices `at`."""
    at = np.clip(at, 0, len(track) - 1)
    before = at.astype(int)
    after, fraction = np.minimum(before + 1, len(track) - 1), (at - before)[:, None]
    return np.asarray(track[before] * (1 - fraction) + track[after] * fraction)


def smooth_track(track: Array, window: Array) -> Array:
    """Filter `track` along time by a `window` of odd length, repeating its end frames."""
    reach = len(window) // 2
    padded = track.take(np.arange(-reach, len(track) + reach), axis=0, mode="clip")
    return np.asarray(np.lib.stride_tricks.sliding_window_view(padded, len(window), 0) @ window)


def fft_size(coding: Coding) -> int:
    seconds = max(_RESPONSE_S, 4 * coding.frame_shift_ms / 1000)
    return 128 * int(np.ceil(seconds * coding.sample_rate / 128))


@cache
def spectrum_basis(coding: Coding) -> tuple[Array, Array, Array]:
    """Return each bin's frequency in radians, and the matrices for log magnitude and for phase."""
    radians = np.linspace(0, np.pi, fft_size(coding) // 2 + 1)
    return radians.astype(np.float32), *warped_basis(radians, coding.alpha, coding.order + 1)


def _responses(mcep: Array, coding: Coding, gain: Array, delay: Array | float = 0.0) -> Array:
    radians, to_level, to_phase = spectrum_basis(coding)
    mcep = mcep.astype(np.float32)
    level = np.exp(np.minimum(mcep @ to_level, MAX_LOG_GAIN)) * gain
    return from_polar(level, mcep @ to_phase - delay * radians)


def equaliser_gains(coding: Coding, equaliser_db: Array | None) -> Array:
    """Return (2, bins) amplitude gains, for voiced and for unvoiced frames."""
    radians = spectrum_basis(coding)[0]
    rows = np.zeros((2, 2)) if equaliser_db is None else equaliser_db
    gains_db = [np.interp(radians, np.linspace(0, np.pi, len(row)), row) for row in rows]
    return np.asarray(10 ** (np.array(gains_db) / 20), np.float32)


def _pitch_phase(parameters: Parameters, shift: float) -> tuple[Array, Array]:
    """Return F0 interpolated through unvoiced frames, and the periods passed at each sample."""
    rate, voiced = parameters.coding.sample_rate, parameters.f0_hz > 0
    frames, known_hz = np.arange(len(voiced)), parameters.f0_hz[voiced]
    f0_hz = np.interp(frames, frames[voiced], np.clip(known_hz, LOWEST_F0_HZ, rate / 4))
    sample_times = np.arange(int(len(voiced) * shift))
    return f0_hz, np.cumsum(np.interp(sample_times / shift, frames, f0_hz)) / rate


def _bursts(periods: Array, voiced: Array, shift: float) -> Array:
    """Return the noise's gain at each sample. Its mean square over a period is 1."""
    radians = (2 * np.pi * ((periods - BURST_PHASE) % 1)).astype(np.float32)
    gain = np.exp(BURST_DEPTH * np.cos(radians)) / float(np.i0(2 * BURST_DEPTH)) ** 0.5
    nearest = (np.arange(len(periods)) / shift + 0.5).astype(int)
    return np.where(voiced.take(nearest, mode="clip"), gain, 1)


def _add_pulses(
    samples: Array, parameters: Parameters, f0_hz: Array, periods: Array, shift: float, lead: int
) -> None:
    coding, voiced = parameters.coding, parameters.f0_hz > 0
    rate, frames, radians = coding.sample_rate, np.arange(len(voiced)), spectrum_basis(coding)[0]
    cutoff_f0s = HIGH_PASS_F0S if parameters.equaliser_db is None else EQUALISED_HIGH_PASS_F0S
    equaliser = equaliser_gains(coding, parameters.equaliser_db)[0]
    pulses = np.interp(np.arange(1, periods[-1]), periods, np.arange(len(periods)))
    pulses = pulses[np.interp(pulses / shift, frames, voiced) > 0.5]
    for first in range(0, len(pulses), _BLOCK):
        starts = pulses[first : first + _BLOCK]
        at = starts / shift
        period = (rate / np.interp(at, frames, f0_hz)).astype(np.float32)[:, None]
        noise = noise_share(
            interpolate_track(parameters.aperiodicity_db, at), rate, bins=len(radians)
        )
        # Speech has no energy below F0, and pulses that do have some thump at voice onset.
        s = np.complex64(1j) * (radians * period / (2 * np.pi * cutoff_f0s))
        high_pass = s * s / (s * (s + 2**0.5) + 1)
        gain = np.sqrt(period * np.maximum(1 - noise**2, 0)) * equaliser
        delay = (lead + starts % 1).astype(np.float32)[:, None]
        filters = _responses(interpolate_track(parameters.mcep, at), coding, gain, delay)
        _overlap_add(samples, filters * high_pass, starts)


def _add_noise(
    samples: Array, parameters: Parameters, noise: Array, shift: float, lead: int
) -> None:
    coding, frames = parameters.coding, len(parameters.f0_hz)
    equaliser = equaliser_gains(coding, parameters.equaliser_db)
    segments = np.lib.stride_tricks.sliding_window_view(noise, 2 * lead)
    window = np.hanning(2 * lead + 1)[:-1].astype(np.float32)
    for first in range(0, frames, _BLOCK):
        at = np.arange(first, min(first + _BLOCK, frames))
        starts = np.round(at * shift).astype(int)
        spectra = np.fft.rfft(segments[starts] * window, fft_size(coding))
        aperiodicity_db = parameters.aperiodicity_db[at]
        gain = noise_share(aperiodicity_db, coding.sample_rate, bins=spectra.shape[1])
        gain = np.where(parameters.f0_hz[at, None] > 0, gain * equaliser[0], equaliser[1])
        _overlap_add(samples, spectra * _responses(parameters.mcep[at], coding, gain), starts)


def _overlap_add(samples: Array, spectra: Array, starts: Array) -> None:
    for start, response in zip(starts.astype(int).tolist(), np.fft.irfft(spectra), strict=True):
        samples[start : start + len(response)] += response
