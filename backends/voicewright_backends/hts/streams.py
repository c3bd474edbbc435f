"""The layout of our acoustic features in HTS's streams, in feature files and in model text."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.signal.deltas import WINDOWS, with_deltas
from voicewright_backends.toolkit.models import gaussian, vector

UNVOICED = -1e10
_PITCH = "log_f0"


@dataclass(frozen=True)
class StreamGroup:
    """Streams that share a decision tree: the first one's number, from 1, and each one's width.

    `multi_space` marks MSD streams. `penalty` scales the MDL threshold; 1 is the textbook value.
    """

    name: str
    first: int
    widths: tuple[int, ...]
    multi_space: bool = False
    weight: float = 1.0
    penalty: float = 1.0

    @property
    def numbers(self) -> range:
        return range(self.first, self.first + len(self.widths))

    def mdl_threshold(self, occupancy: float) -> float:
        """Return the MDL threshold on a split's likelihood gain (Shinoda and Watanabe 2000)."""
        parameters = 2 * sum(self.widths) + self.multi_space * len(self.widths)
        return self.penalty * 0.5 * parameters * math.log(max(occupancy, 2))

    def items(self, state: int) -> str:
        """Return HHEd's item list for these streams of one state of every model."""
        return f"{{*.state[{state}].stream[{self.first}-{self.numbers[-1]}]}}"


def groups_of(tracks: Mapping[str, Array]) -> tuple[StreamGroup, ...]:
    """Return the stream groups of the static `tracks`.

    Log F0 and each of its deltas is a stream, because each is voiced in different frames.
    Aperiodicity is a noisy measure, so its weight of 0 keeps it out of the state alignment.
    """
    widths = {name: len(WINDOWS) * track.shape[1] for name, track in tracks.items()}
    groups = [
        StreamGroup("mcep", 1, (widths["mcep"],), penalty=0.6),
        StreamGroup(_PITCH, 2, (1,) * len(WINDOWS), multi_space=True, penalty=1.2),
    ]
    if bands := widths.get("aperiodicity"):
        first = 2 + len(WINDOWS)
        groups.append(StreamGroup("aperiodicity", first, (bands,), weight=0.0, penalty=3.0))
    return tuple(groups)


def cmp_frames(*tracks: Array) -> Array:
    """Return the frames of a .cmp file: each track with its deltas, and NaN as `UNVOICED`."""
    frames = np.hstack([with_deltas(track) for track in tracks])
    return np.where(np.isnan(frames), UNVOICED, frames)


def options_text(groups: tuple[StreamGroup, ...]) -> str:
    widths = [width for group in groups for width in group.widths]
    flags = [int(group.multi_space) for group in groups for _ in group.widths]
    return (
        f"~o <STREAMINFO> {len(widths)} {' '.join(map(str, widths))} "
        f"<MSDINFO> {len(flags)} {' '.join(map(str, flags))} "
        f"<VECSIZE> {sum(widths)} <NULLD> <USER> <DIAGC>\n"
    )


def prototype_state(groups: tuple[StreamGroup, ...]) -> str:
    """Return a prototype state. An MSD stream mixes a voiced Gaussian and an empty unvoiced one."""
    text = vector("SWEIGHTS", [group.weight for group in groups for _ in group.widths])
    for group in groups:
        for number, width in zip(group.numbers, group.widths, strict=True):
            density = gaussian(np.zeros(width), np.ones(width))
            if group.multi_space:
                density = f"<NUMMIXES> 2\n<MIXTURE> 1 0.5\n{density}<MIXTURE> 2 0.5\n"
                density += gaussian([], [])
            text += f"<STREAM> {number}\n{density}"
    return text


def floors_text(floors: list[Array]) -> str:
    numbered = enumerate(floors, start=1)
    return "".join(f"~v varFloor{n}\n{vector('VARIANCE', floor)}" for n, floor in numbered)
