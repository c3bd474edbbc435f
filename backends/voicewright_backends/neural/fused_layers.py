"""The network as it is trained: the same layers, with their element-wise steps fused by Numba.

In NumPy each step is a pass over memory and a temporary array, and together they cost half as much
as the matrix products. Speaking does not use this module.
"""

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.kernel import kernel
from voicewright_backends.neural.layers import RMS_EPSILON, Backward, Random, Weight, dropout_draws
from voicewright_backends.neural.network import Network


def residual_block(
    x: Array, weight: Weight, rows: Array, dropout: float, random: Random
) -> tuple[Array, Backward]:
    """The fused equivalent of `layers.residual_block`."""
    draws, limit = dropout_draws(x.shape, dropout, random)
    gain, matrix = x.dtype.type(256 / (256 - limit)), weight.value[:-1]
    gathered, scales = _normalise_and_gather(x, rows)
    y = gathered.reshape(len(x), -1) @ matrix
    active = _activate_and_add(y, weight.value[-1], x, draws, np.uint8(limit), gain)

    def backward(dy: Array) -> Array:
        d_linear = _mask(dy, active, gain, weight.gradient[-1])
        np.matmul(gathered.reshape(len(x), -1).T, d_linear, out=weight.gradient[:-1])
        d_gathered = (d_linear @ matrix.T).reshape(gathered.shape)
        return _scatter_through_norm(d_gathered, rows, x, scales, dy)

    return y, backward


def upsample(x: Array, frames: Array, anchor_weights: Array) -> tuple[Array, Backward]:
    """The fused equivalent of `layers.upsample`."""
    phones = np.repeat(np.arange(len(x)), frames)
    y = _interpolate(x.reshape(len(x), anchor_weights.shape[1], -1), phones, anchor_weights)
    return y, lambda dy: _sum_by_anchor(dy, phones, anchor_weights, len(x)).reshape(x.shape)


class FusedNetwork(Network):
    _residual_block = staticmethod(residual_block)
    _upsample = staticmethod(upsample)


@kernel
def _normalise_and_gather(x: Array, rows: Array) -> tuple[Array, Array]:
    count, channels = x.shape
    scales, gathered = np.empty(count, x.dtype), np.empty((count, rows.shape[1], channels), x.dtype)
    for row in range(count):
        total = x.dtype.type(0)
        for c in range(channels):
            total += x[row, c] * x[row, c]
        scales[row] = 1 / np.sqrt(total / channels + RMS_EPSILON)
    for row in range(count):
        for tap in range(rows.shape[1]):
            source = min(rows[row, tap], count - 1)
            scale = scales[source] if rows[row, tap] < count else x.dtype.type(0)
            for c in range(channels):
                gathered[row, tap, c] = scale * x[source, c]
    return gathered, scales


@kernel
def _activate_and_add(
    y: Array, bias: Array, x: Array, draws: Array, limit: np.uint8, gain: float
) -> Array:
    """Turn `y` into the block's output in place, and return which units were active."""
    active = np.empty(y.shape, np.uint8)
    for row in range(len(y)):
        for c in range(y.shape[1]):
            value = y[row, c] + bias[c]
            is_active = (value > 0) & (draws[row, c] >= limit)
            active[row, c] = is_active
            y[row, c] = x[row, c] + value * gain * y.dtype.type(is_active)
    return active


@kernel
def _mask(dy: Array, active: Array, gain: float, d_bias: Array) -> Array:
    masked = np.empty(dy.shape, dy.dtype)
    d_bias[:] = 0
    for row in range(len(dy)):
        for c in range(dy.shape[1]):
            masked[row, c] = dy[row, c] * gain * dy.dtype.type(active[row, c])
            d_bias[c] += masked[row, c]
    return masked


@kernel
def _scatter_through_norm(
    d_gathered: Array, rows: Array, x: Array, scales: Array, d_residual: Array
) -> Array:
    count, taps, channels = d_gathered.shape
    dx = np.zeros(x.shape, x.dtype)
    for row in range(count):
        # The taps are symmetric: the row that a tap reads, reads this one by the opposite tap.
        for tap in range(taps):
            reader = rows[row, taps - 1 - tap]
            if reader < count:
                for c in range(channels):
                    dx[row, c] += d_gathered[reader, tap, c]
        scale, along = scales[row], x.dtype.type(0)
        for c in range(channels):
            along += dx[row, c] * x[row, c]
        along *= scale * scale / x.dtype.type(channels)
        for c in range(channels):
            dx[row, c] = d_residual[row, c] + scale * (dx[row, c] - along * x[row, c])
    return dx


@kernel
def _interpolate(anchors: Array, phones: Array, weights: Array) -> Array:
    y = np.zeros((len(phones), anchors.shape[2]), anchors.dtype)
    for frame in range(len(phones)):
        for anchor in range(weights.shape[1]):
            phone, weight = phones[frame], weights[frame, anchor]
            for c in range(y.shape[1] if weight else 0):
                y[frame, c] += weight * anchors[phone, anchor, c]
    return y


@kernel
def _sum_by_anchor(dy: Array, phones: Array, weights: Array, count: int) -> Array:
    d_anchors = np.zeros((count, weights.shape[1], dy.shape[1]), dy.dtype)
    for frame in range(len(phones)):
        for anchor in range(weights.shape[1]):
            phone, weight = phones[frame], weights[frame, anchor]
            for c in range(dy.shape[1] if weight else 0):
                d_anchors[phone, anchor, c] += weight * dy[frame, c]
    return d_anchors
