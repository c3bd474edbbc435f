"""Parameters to samples, through the vocoder that their coding is for."""

from voicewright_backends.contracts import Array, Parameters
from voicewright_backends.signal import world


def synthesise(parameters: Parameters) -> Array:
    return world.synthesise(parameters)
