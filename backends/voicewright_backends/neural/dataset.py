"""The network's training and validation sets: question answers with their target frames."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.network import STRIDE, FrameLayout

if TYPE_CHECKING:
    from voicewright_backends.voice.observations import Example

# The voice reproduces the pauses at either end, so the first is trimmed for speech to start at
# once. The last is left whole, for the final sound to decay in.
_LEAD_FRAMES = 10
_MAX_PHONES = 150
_VALIDATION_SHARE, _MIN_VALIDATION, _MAX_VALIDATION = 0.03, 6, 24
_RARE_PHONE_COUNT = 20


@dataclass(frozen=True)
class TrainingExample:
    """A recording, or part of a long one. `answers` is (phones, questions), `lengths` is in vocoder
    frames, and `targets` is (network frames, outputs). `key` changes with the audio and the labels,
    but not with their times. `is_tone` flags the answers about a phone's own lexical tone."""

    key: str
    phones: tuple[str, ...]
    answers: Array
    lengths: Array
    is_pause: Array
    layout: FrameLayout
    targets: Array
    is_tone: Array | None = None

    @property
    def speech(self) -> Array:
        return ~np.repeat(self.is_pause, self.layout.frames)

    @property
    def timed_key(self) -> str:
        """A key that also changes with the phones' lengths and the answers to the questions."""
        return _digest(self.key, str(self.lengths.tolist()), self.answers.tobytes().hex())


def training_examples(
    observed: "Example", key: str, answers: Array, is_tone: Array, default_log_f0: float
) -> Iterator[TrainingExample]:
    """Yield a recording whole, or if it is long, in parts that end at pauses where possible."""
    table, edges = _target_frames(observed, default_log_f0), observed.edges.copy()
    if observed.is_pause[0]:
        edges[0] = max(edges[0], edges[1] - _LEAD_FRAMES)
    for first, end in pairwise(_split_points(observed.is_pause)):
        segments, lengths = observed.segments[first:end], np.diff(edges[first : end + 1])
        yield TrainingExample(
            _digest(key, *(segment.label for segment in segments)),
            tuple(segment.phone for segment in segments),
            answers[first:end],
            lengths,
            observed.is_pause[first:end],
            FrameLayout.of(lengths),
            table[edges[first] : edges[end] : STRIDE].copy(),
            is_tone if is_tone.any() else None,
        )


def split_validation(
    examples: Sequence[TrainingExample],
) -> tuple[list[TrainingExample], list[TrainingExample]]:
    """Return the training set, and a small validation set that holds no rare phone.

    Keys are hashes, so the validation set stays much the same as the corpus changes. A corpus too
    small to spare any examples is validated on part of its training set.
    """
    counts = Counter(phone for example in examples for phone in example.phones)
    ordered = sorted(examples, key=lambda example: example.key)
    eligible = [one for one in ordered if all(counts[p] >= _RARE_PHONE_COUNT for p in one.phones)]
    size = int(np.clip(_VALIDATION_SHARE * len(examples), _MIN_VALIDATION, _MAX_VALIDATION))
    validation = eligible[: min(size, len(examples) // 8)]
    chosen = set(map(id, validation))
    return [one for one in ordered if id(one) not in chosen], validation or ordered[:size]


def _target_frames(observed: "Example", default_log_f0: float) -> Array:
    """Interpolate log F0 through unvoiced frames, and low-pass the tracks for downsampling."""
    log_f0 = observed.tracks["log_f0"][:, 0]
    voiced, frames = ~np.isnan(log_f0), np.arange(len(log_f0))
    knots = (frames[voiced], log_f0[voiced]) if voiced.any() else ([0], [default_log_f0])
    columns = [observed.tracks["mcep"], observed.tracks["aperiodicity"], np.interp(frames, *knots)]
    table = np.pad(np.column_stack([*columns, voiced]), ((1, 1), (0, 0)), "edge")
    return np.asarray((table[:-2] + 2 * table[1:-1] + table[2:]) / 4, np.float32)


def _split_points(is_pause: Array) -> list[int]:
    cuts = [0]
    while len(is_pause) - cuts[-1] > _MAX_PHONES:
        earliest, latest = cuts[-1] + _MAX_PHONES // 3, cuts[-1] + 2 * _MAX_PHONES // 3
        pauses = np.flatnonzero(is_pause[earliest:latest])
        cuts.append(earliest + int(pauses[-1]) + 1 if len(pauses) else latest)
    return [*cuts, len(is_pause)]


def _digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]
