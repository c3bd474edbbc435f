"""The layers of `neural/layers.py`, and the track filters of the vocoder, in a graph."""

from collections.abc import Sequence

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.graph.builder import Tensor, concatenate, where
from voicewright_backends.graph.sequences import Runs
from voicewright_backends.neural.layers import RMS_EPSILON, Weight


def linear(x: Tensor, weight: Weight) -> Tensor:
    return x.op("MatMul", weight.value[:-1]).op("Add", weight.value[-1])


def residual_stack(x: Tensor, blocks: Sequence[tuple[Weight, int]], runs: Runs) -> Tensor:
    """Apply a residual block of each weight and spacing within each run of rows, and normalise."""
    width = blocks[0][0].value.shape[1]

    def normalised(y: Tensor) -> Tensor:
        return y / ((y * y) @ np.full((width, 1), 1 / width) + RMS_EPSILON).op("Sqrt")

    for weight, spacing in blocks:
        taps = len(weight.value) // width
        offsets = spacing * (np.arange(taps) - taps // 2)
        inside = (runs.forward[:, None] >= -offsets) & (runs.backward[:, None] >= offsets)
        rows = where(inside, x.indices[:, None] + offsets, x.length)
        gathered = concatenate([normalised(x), np.zeros((1, width))])[rows]
        x = x + linear(gathered.rows_of(taps * width), weight).op("Relu")
    return normalised(x)


def interpolate_track(track: Tensor, at: Tensor) -> Tensor:
    """Interpolate the (frames, dims) `track` linearly at the fractional frame indices `at`."""
    last = track.length - 1
    before = at.ints.minimum(last)
    fraction = (at - before).astype(track.dtype)[:, None]
    return track[before] + (track[(before + 1).minimum(last)] - track[before]) * fraction


def smooth_track(track: Tensor, window: Array) -> Tensor:
    """Take a weighted mean of (frames, dims) along time, repeating the end frames."""
    rows = track.indices[:, None] + (np.arange(len(window)) - len(window) // 2)
    weights = track.like((window / window.sum())[:, None])
    return (track[rows.clip(0, track.length - 1)] * weights).sum(1)
