"""Speech analysis: samples to vocoder parameters, by WORLD or by mel-generalised cepstra.

WORLD (Morise et al. 2016) gives CheapTrick mel-cepstra and D4C band aperiodicity.
"""

import numpy as np
import pyworld

from voicewright_backends.contracts import Array, Coding, MgcCoding, Parameters
from voicewright_backends.signal import mlsa
from voicewright_backends.signal.aperiodicity import band_aperiodicity
from voicewright_backends.signal.cepstrum import mel_cepstrum
from voicewright_backends.signal.pitch import PitchRange, track_f0

_LOWEST_F0_HZ = 50.0
# Spectra take 200 times the memory of their cepstra, so they are made a few seconds at a time.
_BLOCK_FRAMES = 2000


def analyse(samples: Array, coding: Coding, pitch_range: PitchRange) -> Parameters:
    """Return the parameters of `samples`, which are float64 at the coding's rate."""
    rate = coding.sample_rate
    f0_hz = track_f0(samples, rate, pitch_range, frame_shift_ms=coding.frame_shift_ms)
    if isinstance(coding, MgcCoding):
        from voicewright_backends.signal.mgc import fit_cepstra

        mcep = fit_cepstra(samples, coding, frames=len(f0_hz))
        return Parameters(coding, mcep, f0_hz, mlsa.pulse_aperiodicity(len(f0_hz), rate))
    times_s = np.arange(len(f0_hz)) * coding.frame_shift_ms / 1000
    fft_size, blocks = int(pyworld.get_cheaptrick_fft_size(rate, _LOWEST_F0_HZ)), []
    for start in range(0, len(f0_hz), _BLOCK_FRAMES):
        block = slice(start, start + _BLOCK_FRAMES)
        power = pyworld.cheaptrick(samples, f0_hz[block], times_s[block], rate, fft_size=fft_size)
        blocks.append(mel_cepstrum(power, coding))
    aperiodicity_db = band_aperiodicity(samples, rate, f0_hz, times_s)
    return Parameters(coding, np.vstack(blocks), f0_hz, aperiodicity_db)
