"""Changing the speed of a sentence so that fast speech stays clear."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from voicewright_backends.contracts import Array, Generated
from voicewright_backends.voice.timing import ends_of, frames_until

# Durations are raised to the power `speed ** -_EVENING`, which makes them more alike.
_EVENING, _TYPICAL_S = 0.45, 0.08


def phone_speeds(ends_s: Sequence[float], is_pause: Sequence[bool], speed: float) -> Array:
    """Return a speed for each phone, such that the whole has `speed`.

    Above 1, pauses shrink most, then long phones, and short ones least, since they have no time to
    spare. The pauses at the two ends keep their share.
    """
    speeds, lengths_s = np.full(len(ends_s), float(speed)), np.diff(ends_s, prepend=0)[1:-1]
    if speed > 1 and len(lengths_s) and lengths_s.all():
        evened = _TYPICAL_S * (lengths_s / _TYPICAL_S) ** speed**-_EVENING
        shares = np.where(is_pause[1:-1], lengths_s / speed, evened)
        speeds[1:-1] *= lengths_s / shares * shares.sum() / lengths_s.sum()
    return speeds


def compressed(generated: Generated, speeds: Array) -> Generated:
    """Drop frames from speech made at its own speed. A model that is asked for phones far shorter
    than any it learned from slurs them."""
    whole, edges_s = generated.parameters, np.array([0, *generated.ends_s])
    lengths = frames_until(np.cumsum(np.diff(edges_s) / speeds).tolist(), whole.coding)
    edges = edges_s * 1000 / whole.coding.frame_shift_ms
    kept = np.interp(np.arange(lengths.sum()) + 0.5, np.cumsum([0, *lengths]), edges).astype(int)
    tracks = {name: getattr(whole, name)[kept] for name in ("mcep", "f0_hz", "aperiodicity_db")}
    return Generated(replace(whole, **tracks), ends_of(lengths, whole.coding))
