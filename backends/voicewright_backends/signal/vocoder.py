"""Vocoder parameters to samples, by the vocoder that their coding is for."""

from voicewright_backends.contracts import Array, MgcCoding, Parameters
from voicewright_backends.signal import mlsa, world_synthesis


def synthesise(parameters: Parameters) -> Array:
    if isinstance(parameters.coding, MgcCoding):
        return mlsa.synthesise(parameters)
    return world_synthesis.synthesise(parameters)
