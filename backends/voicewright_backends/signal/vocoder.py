"""Samples to parameters and back, through the analysis and the vocoder that a coding is for."""

from typing import TYPE_CHECKING

from voicewright_backends.contracts import Array, Coding, MgcCoding, Parameters
from voicewright_backends.signal import mlsa, world_synthesis

if TYPE_CHECKING:
    from voicewright_backends.signal.pitch import PitchRange


def analyse(samples: Array, coding: Coding, pitch_range: "PitchRange") -> Parameters:
    """Return the parameters of `samples`, which are float64 at the coding's rate."""
    # Speaking needs none of the libraries that analysis does, and should not wait for them.
    from voicewright_backends.signal import world_analysis
    from voicewright_backends.signal.pitch import track_f0

    if not isinstance(coding, MgcCoding):
        return world_analysis.analyse(samples, coding, pitch_range)
    from voicewright_backends.signal.mgc import fitted_cepstra

    rate = coding.sample_rate
    f0_hz = track_f0(samples, rate, pitch_range, frame_shift_ms=coding.frame_shift_ms)
    mcep = fitted_cepstra(samples, coding, frames=len(f0_hz))
    return Parameters(coding, mcep, f0_hz, mlsa.periodic(len(f0_hz), rate))


def synthesise(parameters: Parameters) -> Array:
    vocoder = (
        mlsa.synthesise if isinstance(parameters.coding, MgcCoding) else world_synthesis.synthesise
    )
    return vocoder(parameters)
