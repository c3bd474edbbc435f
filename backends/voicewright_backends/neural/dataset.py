"""What the network learns from: stretches of speech, as answers and as the frames to match."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.network import STRIDE, Layout

if TYPE_CHECKING:
    from voicewright_backends.voice.observations import Example

# A frame's columns are the mel-cepstrum, the aperiodicity's bands, and then these.
LOG_F0, VOICING = -2, -1
# The voice copies the pauses at either end, and a short one at the start lets it answer at once.
# The one at the end is left whole, for the last sound to die away in.
_LEAD_FRAMES = 10
_LONGEST_PHONES = 150
_CHECK_SHARE, _FEWEST_CHECKS, _MOST_CHECKS = 0.03, 6, 24
_RARE_PHONE = 20


@dataclass(frozen=True)
class Lesson:
    """`answers` is (phones, questions), `lengths` is in the vocoder's frames, and `targets` has a
    row for each of the network's. `key` changes with the audio and labels, but not their times."""

    key: str
    phones: tuple[str, ...]
    answers: Array
    lengths: Array
    is_pause: Array
    layout: Layout
    targets: Array

    @property
    def speech(self) -> Array:
        return ~np.repeat(self.is_pause, self.layout.frames)

    @property
    def timed_key(self) -> str:
        """It changes with the times too, and with what the pack says of the labels."""
        return _digest(self.key, str(self.lengths.tolist()), self.answers.tobytes().hex())


def lessons_of(
    example: "Example", key: str, answers: Array, usual_log_f0: float
) -> Iterator[Lesson]:
    """Yield the example whole, or if it is long, in parts that end at pauses where they can."""
    table, edges = _table(example, usual_log_f0), example.edges.copy()
    if example.is_pause[0]:
        edges[0] = max(edges[0], edges[1] - _LEAD_FRAMES)
    for first, end in pairwise(_cuts(example.is_pause)):
        segments, lengths = example.segments[first:end], np.diff(edges[first : end + 1])
        yield Lesson(
            _digest(key, *(segment.label for segment in segments)),
            tuple(segment.phone for segment in segments),
            answers[first:end],
            lengths,
            example.is_pause[first:end],
            Layout.of(lengths),
            table[edges[first] : edges[end] : STRIDE].copy(),
        )


def set_apart(lessons: Sequence[Lesson]) -> tuple[list[Lesson], list[Lesson]]:
    """Return the lessons to learn from, and a few to check progress on, which hold no rare phone.

    Keys are hashes, so the few stay much the same as the corpus changes. A corpus that can spare
    none is checked on what it learns from.
    """
    counts = Counter(phone for lesson in lessons for phone in lesson.phones)
    ordered = sorted(lessons, key=lambda lesson: lesson.key)
    spare = [one for one in ordered if all(counts[p] >= _RARE_PHONE for p in one.phones)]
    wanted = int(np.clip(_CHECK_SHARE * len(lessons), _FEWEST_CHECKS, _MOST_CHECKS))
    checks = spare[: min(wanted, len(lessons) // 8)]
    kept = set(map(id, checks))
    return [one for one in ordered if id(one) not in kept], checks or ordered[:wanted]


def _table(example: "Example", usual_log_f0: float) -> Array:
    """Draw F0 across what is unvoiced, and smooth, so that every other frame stands for all."""
    log_f0 = example.tracks["log_f0"][:, 0]
    voiced, frames = ~np.isnan(log_f0), np.arange(len(log_f0))
    known = (frames[voiced], log_f0[voiced]) if voiced.any() else ([0], [usual_log_f0])
    columns = [example.tracks["mcep"], example.tracks["aperiodicity"], np.interp(frames, *known)]
    table = np.pad(np.column_stack([*columns, voiced]), ((1, 1), (0, 0)), "edge")
    return np.asarray((table[:-2] + 2 * table[1:-1] + table[2:]) / 4, np.float32)


def _cuts(is_pause: Array) -> list[int]:
    cuts = [0]
    while len(is_pause) - cuts[-1] > _LONGEST_PHONES:
        earliest, latest = cuts[-1] + _LONGEST_PHONES // 3, cuts[-1] + 2 * _LONGEST_PHONES // 3
        pauses = np.flatnonzero(is_pause[earliest:latest])
        cuts.append(earliest + int(pauses[-1]) + 1 if len(pauses) else latest)
    return [*cuts, len(is_pause)]


def _digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]
