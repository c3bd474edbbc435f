"""What the sound does around each place where a boundary might lie."""

import numpy as np

from voicewright_backends.contracts import Array, Recording
from voicewright_backends.signal.level import prepared
from voicewright_backends.signal.mfcc import log_mel

STEP_S = 0.0025
# The places that are tried, in steps from the aligner's boundary.
OFFSETS = np.arange(-16, 17)
_WINDOW_S, BANDS = 0.008, 10
# The stretches on each side of a place that are compared, in steps.
_RINGS = ((0, 2), (2, 6), (6, 13))


def fine_spectrum(recording: Recording, sample_rate: int) -> Array:
    """Return (steps, bands) log energies, sharp enough in time to show a burst."""
    samples = prepared(recording, sample_rate)
    return log_mel(samples, sample_rate, window_s=_WINDOW_S, shift_s=STEP_S, filters=BANDS)


def cues(spectrum: Array, edges_s: Array) -> Array:
    """Return (inner edges, offsets, cues) for phones with these edges."""
    totals = np.vstack([np.zeros(BANDS), np.cumsum(spectrum, axis=0, dtype=np.float64)])

    def mean(start: Array, end: Array) -> Array:
        start = np.clip(start, 0, len(spectrum) - 1).astype(int)
        end = np.clip(end, start + 1, len(spectrum)).astype(int)
        result: Array = (totals[end] - totals[start]) / (end - start)[..., None]
        return result.astype(np.float32)

    def size(vectors: Array) -> Array:
        return np.asarray(np.sqrt(np.square(vectors).mean(axis=-1, keepdims=True)))

    edges = np.round(edges_s / STEP_S)
    inner, lengths = edges[1:-1, None], np.diff(edges)[:, None]
    places = inner + OFFSETS
    # Each phone is stood for by its core, or by the near end of it if it is long.
    before, after = np.minimum(lengths[:-1], 60), np.minimum(lengths[1:], 60)
    left = mean(inner - 0.75 * before, inner - 0.25 * before)
    right = mean(inner + 0.25 * after, inner + 0.75 * after)
    change = right - left
    parts = []
    for near, far in _RINGS:
        early, late = mean(places - far, places - near), mean(places + near, places + far)
        parts += [late - early, size(late - early)]
        for side in (early, late):
            along = ((side - left) * change).mean(axis=-1, keepdims=True)
            parts += [along / (size(change) ** 2 + 0.5), size(side - left), size(side - right)]
            parts.append(side.mean(axis=-1, keepdims=True))
    here = mean(places - 2, places + 2)
    parts += [here - left, here - right, here - mean(places - 8, places + 8)]
    offsets = np.broadcast_to(OFFSETS, places.shape)
    rooms = np.maximum(before + offsets, 1), np.maximum(after - offsets, 1)
    parts.append(np.stack([offsets, np.abs(offsets), *np.log(rooms)], axis=-1))
    return np.concatenate(parts, axis=-1, dtype=np.float32)
