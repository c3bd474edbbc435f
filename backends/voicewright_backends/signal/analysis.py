"""Speech analysis: samples to vocoder parameters, by WORLD or by mel-generalised cepstra."""

from voicewright_backends.contracts import Array, Coding, MgcCoding, Parameters
from voicewright_backends.signal import mlsa, world_analysis
from voicewright_backends.signal.pitch import PitchRange, track_f0


def analyse(samples: Array, coding: Coding, pitch_range: PitchRange) -> Parameters:
    """Return the parameters of `samples`, which are float64 at the coding's rate."""
    if not isinstance(coding, MgcCoding):
        return world_analysis.analyse(samples, coding, pitch_range)
    from voicewright_backends.signal.mgc import fitted_cepstra

    rate = coding.sample_rate
    f0_hz = track_f0(samples, rate, pitch_range, frame_shift_ms=coding.frame_shift_ms)
    mcep = fitted_cepstra(samples, coding, frames=len(f0_hz))
    return Parameters(coding, mcep, f0_hz, mlsa.periodic(len(f0_hz), rate))
