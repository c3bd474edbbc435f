"""Dynamic features for synthesis: the deltas and delta-deltas of HTS's standard windows."""

import numpy as np

from voicewright_backends.contracts import Array

WINDOWS = ((1.0,), (-0.5, 0.0, 0.5), (1.0, -2.0, 1.0))


def with_deltas(track: Array) -> Array:
    """Return (frames, dims) as (frames, 3 × dims) under `WINDOWS`, repeating the edge frames.

    NaN spreads to each delta that touches it, which is how unvoiced frames enter log F0.
    """
    padded = np.concatenate([track[:1], track, track[-1:]])
    before, after = padded[:-2], padded[2:]
    return np.hstack([track, 0.5 * (after - before) + 0 * track, after - 2 * track + before])
