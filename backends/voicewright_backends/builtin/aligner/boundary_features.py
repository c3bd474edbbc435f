"""Acoustic features of each candidate position for a boundary, which the refiner ranks."""

import numpy as np

from voicewright_backends.contracts import Array, Recording
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.mfcc import log_mel

STEP_S = 0.0025
# The candidate positions, in steps from the aligner's boundary.
OFFSETS = np.arange(-16, 17)
_WINDOW_S, BANDS = 0.008, 10
# The (near, far) spans, in steps, that are compared on the two sides of a candidate.
_SPANS = ((0, 2), (2, 6), (6, 13))


def fine_spectrum(recording: Recording, sample_rate: int) -> Array:
    """Return (steps, bands) log energies, sharp enough in time to show a burst."""
    samples = load_normalised(recording, sample_rate)
    return log_mel(samples, sample_rate, window_s=_WINDOW_S, shift_s=STEP_S, filters=BANDS)


def candidate_features(spectrum: Array, edges_s: Array) -> Array:
    """Return (inner edges, offsets, features): spectral contrasts around each candidate."""
    totals = np.vstack([np.zeros(BANDS), np.cumsum(spectrum, axis=0, dtype=np.float64)])

    def mean(start: Array, end: Array) -> Array:
        start = np.clip(start, 0, len(spectrum) - 1).astype(int)
        end = np.clip(end, start + 1, len(spectrum)).astype(int)
        return np.asarray((totals[end] - totals[start]) / (end - start)[..., None], np.float32)

    def rms(vectors: Array) -> Array:
        return np.asarray(np.sqrt(np.square(vectors).mean(axis=-1, keepdims=True)))

    edges = np.round(edges_s / STEP_S)
    inner, lengths = edges[1:-1, None], np.diff(edges)[:, None]
    positions = inner + OFFSETS
    # Each phone is represented by its middle half, or by a span near the boundary if it is long.
    before, after = np.minimum(lengths[:-1], 60), np.minimum(lengths[1:], 60)
    left = mean(inner - 0.75 * before, inner - 0.25 * before)
    right = mean(inner + 0.25 * after, inner + 0.75 * after)
    change = right - left
    parts = []
    for near, far in _SPANS:
        early = mean(positions - far, positions - near)
        late = mean(positions + near, positions + far)
        parts += [late - early, rms(late - early)]
        for side in (early, late):
            along = ((side - left) * change).mean(axis=-1, keepdims=True)
            parts += [along / (rms(change) ** 2 + 0.5), rms(side - left), rms(side - right)]
            parts.append(side.mean(axis=-1, keepdims=True))
    here = mean(positions - 2, positions + 2)
    parts += [here - left, here - right, here - mean(positions - 8, positions + 8)]
    offsets = np.broadcast_to(OFFSETS, positions.shape)
    durations = np.maximum(before + offsets, 1), np.maximum(after - offsets, 1)
    parts.append(np.stack([offsets, np.abs(offsets), *np.log(durations)], axis=-1))
    return np.concatenate(parts, axis=-1, dtype=np.float32)
