"""The few layers that the network needs, each with its gradient.

They are written on NumPy because the libraries that would do it weigh hundreds of megabytes, and
nearly all the work is matrix products, which BLAS does as well for us as for them.

A layer returns its output and a function that takes the output's gradient, writes its weights'
gradients, and returns the input's. Rows are phones or frames, and columns are channels.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from voicewright_backends.contracts import Array

Backward = Callable[[Array], Array]
Random = np.random.Generator | None
RMS_EPSILON = 1e-5


class Weight(NamedTuple):
    """A (inputs + 1, outputs) matrix whose last row is the bias, and where its gradient goes.
    An empty `gradient` freezes the weight."""

    value: Array
    gradient: Array


def weight_views(
    values: Array, gradient: Array, matrices: Iterable[tuple[int, int]]
) -> list[Weight]:
    """Split flat weight and gradient vectors into views, one for each (inputs, outputs) layer."""
    weights, start = [], 0
    for inputs, outputs in matrices:
        part = slice(start, start := start + (inputs + 1) * outputs)
        weights.append(Weight(*(whole[part].reshape(-1, outputs) for whole in (values, gradient))))
    return weights


def linear(x: Array, weight: Weight) -> tuple[Array, Backward]:
    matrix = weight.value[:-1]

    def backward(dy: Array) -> Array:
        if weight.gradient.size:
            np.matmul(x.T, dy, out=weight.gradient[:-1])
            weight.gradient[-1] = dy.sum(axis=0)
        return np.asarray(dy @ matrix.T)

    y = x @ matrix
    y += weight.value[-1]
    return y, backward


def tap_indices(lengths: Array, *, taps: int, spacing: int) -> Array:
    """Return (rows, taps): the rows that a dilated convolution reads, in concatenated sequences.

    A tap that falls outside its own sequence reads the row after the last, which is zero padding.
    """
    ends = np.repeat(np.cumsum(lengths), lengths)[:, None]
    rows = np.arange(len(ends))[:, None] + spacing * (np.arange(taps) - taps // 2)
    inside = (rows < ends) & (rows >= ends - np.repeat(lengths, lengths)[:, None])
    return np.where(inside, rows, len(ends))


def convolution(x: Array, weight: Weight, rows: Array) -> tuple[Array, Backward]:
    """One-dimensional convolution of (rows, channels), at some or all `rows` of `tap_indices`."""
    padded = np.concatenate([x, np.zeros((1, x.shape[1]), x.dtype)])
    y, to_taps = linear(padded.take(rows, axis=0).reshape(len(rows), len(weight.value) - 1), weight)

    def backward(dy: Array) -> Array:
        dx, d_taps = np.zeros_like(padded), to_taps(dy).reshape(*rows.shape, x.shape[1])
        for tap in range(rows.shape[1]):
            dx[rows[:, tap]] += d_taps[:, tap]
        return dx[:-1]

    return y, backward


def rms_norm(x: Array) -> tuple[Array, Backward]:
    """RMS normalisation: scale each row to a mean square of 1 (Zhang and Sennrich 2019)."""
    scale = (np.einsum("ij,ij->i", x, x) / x.shape[1] + RMS_EPSILON)[:, None] ** -0.5
    y = x * scale

    def backward(dy: Array) -> Array:
        dx: Array = dy - y * (np.einsum("ij,ij->i", dy, y) / x.shape[1])[:, None]
        dx *= scale
        return dx

    return y, backward


def relu_dropout(x: Array, dropout: float, random: Random) -> tuple[Array, Backward]:
    """ReLU, followed by inverted dropout if a `random` generator is given, as in training."""
    active = x > 0
    if random is None or not dropout:
        return x * active, lambda dy: dy * active
    draws, limit = dropout_draws(x.shape, dropout, random)
    gain = (active & (draws >= limit)) * np.float32(256 / (256 - limit))
    return x * gain, lambda dy: dy * gain


def dropout_draws(shape: tuple[int, ...], dropout: float, random: Random) -> tuple[Array, int]:
    """Return a random byte for each unit, and the limit below which a unit is dropped."""
    if random is None:
        return np.zeros(shape, np.uint8), 0
    size = math.prod(shape)
    draws = random.bit_generator.random_raw(-(-size // 8)).view(np.uint8)[:size]
    return draws.reshape(shape), round(256 * dropout)


def residual_block(
    x: Array, weight: Weight, rows: Array, dropout: float, random: Random
) -> tuple[Array, Backward]:
    """Add to `x` its RMS normalisation, convolved and passed through ReLU with dropout."""
    y, first = rms_norm(x)
    y, second = convolution(y, weight, rows)
    y, third = relu_dropout(y, dropout, random)
    return x + y, lambda dy: dy + first(second(third(dy)))


def upsample(x: Array, frames: Array, anchor_weights: Array) -> tuple[Array, Backward]:
    """Upsample phones to frames. A phone's row holds a vector for each of a few anchor points in
    it, and its `frames` interpolate them by the (frames, anchors) `anchor_weights`."""
    anchors = anchor_weights.shape[1]
    repeated = np.repeat(x.reshape(len(x), anchors, -1), frames, axis=0)

    def backward(dy: Array) -> Array:
        phones, rows = np.repeat(np.arange(len(x)), frames), np.arange(len(dy))
        mixing = np.zeros((len(x), anchors, len(dy)), dy.dtype)
        mixing[phones, :, rows] = anchor_weights
        return np.asarray(mixing.reshape(-1, len(dy)) @ dy).reshape(x.shape)

    return np.einsum("tm,tmc->tc", anchor_weights, repeated), backward
