"""The network: answers about phones in, their lengths and their frames' parameters out.

Convolutions over phones give each its context and length. Each phone is then spread over its
frames, and convolutions over those join it to its neighbours.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.layers import (
    Backward,
    Random,
    blended,
    convolution,
    divided,
    linear,
    neighbours,
    normalised,
    rectified,
)

# The network's frames are this many of the vocoder's apart.
STRIDE = 2
# Lengths are learned as the logarithm of their ratio to this, in the vocoder's frames.
USUAL_FRAMES = 16
_TAPS, _MOMENTS, _PLACES = 3, 4, 6
_ANSWER_DROPOUT, _PHONE_DROPOUT, _FRAME_DROPOUT = 0.1, 0.3, 0.1


@dataclass(frozen=True)
class Shape:
    """A convolution's spacing is how far apart the phones or frames that it reads are."""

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
            "moments": (phone, _MOMENTS * frame),
            "places": (_PLACES, frame),
            **{f"frames{n}": (_TAPS * frame, frame) for n in range(len(self.frame_spacings))},
            "parameters": (frame, self.outputs),
        }

    @property
    def size(self) -> int:
        return sum((inputs + 1) * outputs for inputs, outputs in self.matrices().values())


@dataclass(frozen=True)
class Layout:
    """Where the network's frames lie: how many each phone has, and each frame's `shares` of its
    phone's moments and its `places` (how far along, and how near each end)."""

    frames: Array
    shares: Array
    places: Array

    @classmethod
    def of(cls, lengths: Array) -> Self:
        """`lengths` are the phones' in the vocoder's frames."""
        ends = np.cumsum(lengths)
        centres = np.arange(0, ends[-1], STRIDE)
        owners = np.searchsorted(ends, centres, side="right")
        length, until = lengths[owners], ends[owners] - centres - 0.5
        since = length - until
        along = since / length
        shares = np.maximum(0, 1 - np.abs(along[:, None] * (_MOMENTS - 1) - np.arange(_MOMENTS)))
        near = [np.exp(-gap / reach) for gap in (since, until) for reach in (3, 10)]
        places = np.column_stack([2 * along - 1, np.log(length / USUAL_FRAMES), *near])
        frames = np.bincount(owners, minlength=len(lengths))
        return cls(frames, shares.astype(np.float32), places.astype(np.float32))

    @property
    def along(self) -> Array:
        """How far each frame is through its phone, from 0 to 1."""
        return np.asarray((self.places[:, 0] + 1) / 2)

    @classmethod
    def joined(cls, layouts: Sequence["Layout"]) -> Self:
        fields = ("frames", "shares", "places")
        return cls(*(np.concatenate([getattr(one, f) for one in layouts]) for f in fields))


def first_weights(shape: Shape) -> Array:
    weights, random = np.zeros(shape.size, np.float32), np.random.default_rng(0)
    # Few answers are yes, so they start strong. The outputs start near the corpus's mean.
    gains = {"answers": 2.0, "length": 0.1, "parameters": 0.1}
    for name, weight in Network(shape, weights).layers.items():
        matrix = weight.value[:-1]
        matrix[:] = random.normal(0, gains.get(name, 0.5) / len(matrix) ** 0.5, matrix.shape)
    return weights


class Network:
    """One pass's view of the `weights`. Running it backward fills its own `gradient`.

    Several sequences may lie end to end, and `counts` then gives the rows of each. A `random`
    generator turns dropout on.
    """

    def __init__(self, shape: Shape, weights: Array) -> None:
        self._shape, self.gradient = shape, np.empty_like(weights)
        matrices = shape.matrices()
        layers = divided(weights, self.gradient, matrices.values())
        self.layers = dict(zip(matrices, layers, strict=True))
        self._dtype = weights.dtype

    def phones(
        self, answers: Array, counts: Array, random: Random = None
    ) -> tuple[Array, Array, Callable[[Array, Array], None]]:
        """Return each phone's log length and its moments, and the way back from both."""
        x, _ = rectified(answers.astype(self._dtype), _ANSWER_DROPOUT, random)
        x, to_answers = linear(x, self.layers["answers"])
        spacings = self._shape.phone_spacings
        x, to_stack = self._stack(x, "phones", spacings, counts, _PHONE_DROPOUT, random)
        lengths, from_lengths = linear(x, self.layers["length"])
        moments, from_moments = linear(x, self.layers["moments"])

        def backward(d_lengths: Array, d_moments: Array) -> None:
            to_answers(to_stack(from_lengths(d_lengths[:, None]) + from_moments(d_moments)))

        return lengths[:, 0], moments, backward

    def frames(
        self, moments: Array, layout: Layout, counts: Array, random: Random = None
    ) -> tuple[Array, Backward]:
        """Return (frames, outputs), and the way back to the moments."""
        x, to_moments = blended(moments, layout.frames, layout.shares)
        places, to_places = linear(layout.places, self.layers["places"])
        spacings = self._shape.frame_spacings
        x, to_stack = self._stack(x + places, "frames", spacings, counts, _FRAME_DROPOUT, random)
        outputs, from_outputs = linear(x, self.layers["parameters"])

        def backward(d_outputs: Array) -> Array:
            dx = to_stack(from_outputs(d_outputs))
            to_places(dx)
            return to_moments(dx)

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
        """Residual blocks: each adds its correction to what came before."""
        blocks = []
        for number, spacing in enumerate(spacings):
            rows = neighbours(counts, taps=_TAPS, spacing=spacing)
            y, first = normalised(x)
            y, second = convolution(y, self.layers[f"{name}{number}"], rows)
            y, third = rectified(y, dropout, random)
            x = x + y
            blocks.append((first, second, third))
        x, last = normalised(x)

        def backward(dx: Array) -> Array:
            dx = last(dx)
            for first, second, third in reversed(blocks):
                dx = dx + first(second(third(dx)))
            return dx

        return x, backward
