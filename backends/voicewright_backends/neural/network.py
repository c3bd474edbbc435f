"""The duration and acoustic network: question answers in, phone lengths and frames out.

Dilated convolutions over phones encode each phone's context and predict its length. Each phone is
then upsampled to its frames, and convolutions over those smooth it into its neighbours.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.layers import (
    Backward,
    Random,
    linear,
    relu_dropout,
    residual_block,
    rms_norm,
    tap_indices,
    upsample,
    weight_views,
)

# The network's frames are this many of the vocoder's apart.
STRIDE = 2
# A phone's length is predicted as the logarithm of its ratio to this, in vocoder frames.
TYPICAL_FRAMES = 16
_TAPS, ANCHORS, _POSITION_FEATURES = 3, 4, 6
# The nearness to a phone's end decays over each of these numbers of vocoder frames.
EDGE_REACHES = (3, 10)
_ANSWER_DROPOUT, _PHONE_DROPOUT, _FRAME_DROPOUT = 0.1, 0.3, 0.1


@dataclass(frozen=True)
class Shape:
    """The network's sizes. Each spacing is the dilation of one residual convolution block."""

    inputs: int
    outputs: int
    phone_width: int = 160
    frame_width: int = 128
    phone_spacings: Sequence[int] = (1, 1, 1, 2, 4)
    frame_spacings: Sequence[int] = (1, 2, 4)

    def matrices(self) -> dict[str, tuple[int, int]]:
        """Return the inputs and outputs of each layer, in the order of their weights."""
        phone, frame = self.phone_width, self.frame_width
        return {
            "answers": (self.inputs, phone),
            **{f"phones{n}": (_TAPS * phone, phone) for n in range(len(self.phone_spacings))},
            "length": (phone, 1),
            "anchors": (phone, ANCHORS * frame),
            "positions": (_POSITION_FEATURES, frame),
            **{f"frames{n}": (_TAPS * frame, frame) for n in range(len(self.frame_spacings))},
            "parameters": (frame, self.outputs),
        }

    @property
    def size(self) -> int:
        return sum((inputs + 1) * outputs for inputs, outputs in self.matrices().values())


@dataclass(frozen=True)
class FrameLayout:
    """Where the network's frames lie: the number in each phone, and each frame's interpolation
    weights over its phone's anchor points and its `positions` (the fraction of the phone that has
    passed, its log length, and nearness to each end)."""

    frames: Array
    anchor_weights: Array
    positions: Array

    @classmethod
    def of(cls, lengths: Array) -> Self:
        """Lay out phones whose `lengths` are in vocoder frames."""
        ends = np.cumsum(lengths)
        centres = np.arange(0, ends[-1], STRIDE)
        owners = np.searchsorted(ends, centres, side="right")
        length, until = lengths[owners], ends[owners] - centres - 0.5
        since = length - until
        fraction = since / length
        distances = np.abs(fraction[:, None] * (ANCHORS - 1) - np.arange(ANCHORS))
        anchor_weights = np.maximum(0, 1 - distances)
        near = [np.exp(-gap / reach) for gap in (since, until) for reach in EDGE_REACHES]
        positions = np.column_stack([2 * fraction - 1, np.log(length / TYPICAL_FRAMES), *near])
        frames = np.bincount(owners, minlength=len(lengths))
        return cls(frames, anchor_weights.astype(np.float32), positions.astype(np.float32))

    @property
    def fraction(self) -> Array:
        """How far each frame is through its phone, from 0 to 1."""
        return np.asarray((self.positions[:, 0] + 1) / 2)

    @classmethod
    def concatenate(cls, layouts: Sequence["FrameLayout"]) -> Self:
        fields = ("frames", "anchor_weights", "positions")
        return cls(*(np.concatenate([getattr(one, f) for one in layouts]) for f in fields))


def initial_weights(shape: Shape) -> Array:
    weights, random = np.zeros(shape.size, np.float32), np.random.default_rng(0)
    # The answers are sparse, so their weights start large. The outputs start near the mean.
    gains = {"answers": 2.0, "length": 0.1, "parameters": 0.1}
    for name, weight in Network(shape, weights).layers.items():
        matrix = weight.value[:-1]
        matrix[:] = random.normal(0, gains.get(name, 0.5) / len(matrix) ** 0.5, matrix.shape)
    return weights


class Network:
    """A view of the flat `weights` as layers. The backward pass fills its own `gradient`.

    Several sequences may be concatenated, and `counts` then gives the rows of each. A `random`
    generator turns dropout on.
    """

    _residual_block = staticmethod(residual_block)
    _upsample = staticmethod(upsample)

    def __init__(self, shape: Shape, weights: Array) -> None:
        self._shape, self.gradient = shape, np.empty_like(weights)
        matrices = shape.matrices()
        layers = weight_views(weights, self.gradient, matrices.values())
        self.layers = dict(zip(matrices, layers, strict=True))
        self._dtype = weights.dtype

    def phones(
        self, answers: Array, counts: Array, random: Random = None
    ) -> tuple[Array, Array, Callable[[Array, Array], None]]:
        """Return each phone's log length and anchor vectors, and the backward pass from both."""
        x, _ = relu_dropout(answers.astype(self._dtype), _ANSWER_DROPOUT, random)
        x, to_answers = linear(x, self.layers["answers"])
        spacings = self._shape.phone_spacings
        x, to_stack = self._stack(x, "phones", spacings, counts, _PHONE_DROPOUT, random)
        lengths, from_lengths = linear(x, self.layers["length"])
        anchors, from_anchors = linear(x, self.layers["anchors"])

        def backward(d_lengths: Array, d_anchors: Array) -> None:
            to_answers(to_stack(from_lengths(d_lengths[:, None]) + from_anchors(d_anchors)))

        return lengths[:, 0], anchors, backward

    def frames(
        self, anchors: Array, layout: FrameLayout, counts: Array, random: Random = None
    ) -> tuple[Array, Backward]:
        """Return (frames, outputs), and the backward pass to the anchor vectors."""
        x, to_anchors = self._upsample(anchors, layout.frames, layout.anchor_weights)
        positions, to_positions = linear(layout.positions, self.layers["positions"])
        spacings = self._shape.frame_spacings
        x, to_stack = self._stack(x + positions, "frames", spacings, counts, _FRAME_DROPOUT, random)
        outputs, from_outputs = linear(x, self.layers["parameters"])

        def backward(d_outputs: Array) -> Array:
            dx = to_stack(from_outputs(d_outputs))
            to_positions(dx)
            return to_anchors(dx)

        return outputs, backward

    def _stack(
        self,
        x: Array,
        name: str,
        spacings: Sequence[int],
        counts: Array,
        dropout: float,
        random: Random,
    ) -> tuple[Array, Backward]:
        """Residual blocks of RMS normalisation, dilated convolution and ReLU with dropout."""
        blocks, rows = [], {n: tap_indices(counts, taps=_TAPS, spacing=n) for n in set(spacings)}
        for number, spacing in enumerate(spacings):
            weight = self.layers[f"{name}{number}"]
            x, block = self._residual_block(x, weight, rows[spacing], dropout, random)
            blocks.append(block)
        x, last = rms_norm(x)

        def backward(dx: Array) -> Array:
            dx = last(dx)
            for block in reversed(blocks):
                dx = block(dx)
            return dx

        return x, backward
