"""Moving any aligner's boundaries to where a person would put them.

First each type of boundary loses its mean shift (Halabi 2015, section 3.2). Then a network that
was trained on the checked boundaries looks at the sound nearby, in steps of 2.5 ms.
"""

import io
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.arrays import read_archive
from voicewright_backends.builtin.aligner.boundary_features import BANDS, OFFSETS, STEP_S, cues
from voicewright_backends.builtin.aligner.ranker import Ranker
from voicewright_backends.contracts import Array, BackendError
from voicewright_backends.corpus import spread

# Errors beyond this are blunders, which say nothing of a type's habit.
_BLUNDER_S = 0.06
# A type's shift counts this many imaginary boundaries with the shift of all types.
_PRIOR_BOUNDARIES = 10
# With fewer boundaries the network learns noise; with more it only takes longer.
_FEWEST_BOUNDARIES, _MOST_BOUNDARIES = 100, 12_000
_SHORTEST_PHONE_S, _TICK_S = 0.005, 0.0001
_BLOCK = 512


class Traits(NamedTuple):
    """A phone's class, of which two make a boundary's type, and its articulatory features."""

    kind: str
    features: frozenset[str]


class Placed(NamedTuple):
    """An aligner's phones and edges in one recording, and the recording's `fine_spectrum`."""

    phones: Sequence[str]
    edges_s: Array
    spectrum: Array


@dataclass(frozen=True)
class Refiner:
    traits: Mapping[str, Traits]
    overall_s: float
    shifts_s: Mapping[tuple[str, str], float]
    ranker: Ranker | None = None

    @classmethod
    def trained(
        cls, examples: Sequence[tuple[Placed, Array]], traits: Mapping[str, Traits]
    ) -> Self:
        """Learn from alignments, each with a person's edges for the same phones."""
        errors = defaultdict(list)
        for placed, true_s in examples:
            kinds = pairwise(traits[phone].kind for phone in placed.phones)
            for kind, error in zip(kinds, (placed.edges_s - true_s)[1:-1], strict=True):
                if abs(error) < _BLUNDER_S:
                    errors[kind].append(error)
        count = sum(map(len, errors.values()))
        overall = sum(map(sum, errors.values())) / (count + _PRIOR_BOUNDARIES)
        shifts = {
            kind: (sum(found) + _PRIOR_BOUNDARIES * overall) / (len(found) + _PRIOR_BOUNDARIES)
            for kind, found in errors.items()
        }
        refiner = cls(traits, overall, shifts)
        if count < _FEWEST_BOUNDARIES:
            return refiner
        lessons = []
        for placed, true_s in examples:
            edges_s = refiner.shifted(placed)
            targets = (true_s / STEP_S - np.round(edges_s / STEP_S))[1:-1]
            near = np.flatnonzero(np.abs(targets) <= OFFSETS[-1] + 4)
            near = near[:: count // _MOST_BOUNDARIES + 1]
            heard, contexts = cues(placed.spectrum, edges_s), refiner._contexts(placed.phones)
            lessons.append((heard[near], contexts[near], targets[near]))
        ranker = Ranker.trained(*(np.concatenate(part) for part in zip(*lessons, strict=True)))
        return replace(refiner, ranker=ranker)

    def shifted(self, placed: Placed) -> Array:
        """Return the edges without their types' mean shifts."""
        kinds = pairwise(self.traits[phone].kind for phone in placed.phones)
        shifts_s = [self.shifts_s.get(kind, self.overall_s) for kind in kinds]
        return _in_order(placed.edges_s - np.pad(shifts_s, 1))

    def refined(self, placed: Placed) -> Array:
        """Return the edges after both steps. The first and the last stay."""
        edges_s = self.shifted(placed)
        if self.ranker is None:
            return edges_s
        moved, contexts = edges_s.copy(), self._contexts(placed.phones)
        for first in range(0, len(contexts), _BLOCK):
            part = edges_s[first : first + _BLOCK + 2]
            chances = self.ranker.chances(
                cues(placed.spectrum, part), contexts[first : first + _BLOCK]
            )
            steps = np.round(part[1:-1] / STEP_S) + chances @ OFFSETS
            moved[first + 1 : first + len(part) - 1] = steps * STEP_S
        return _in_order(moved)

    def to_bytes(self) -> bytes:
        traits = {
            phone: [kind, sorted(features)] for phone, (kind, features) in self.traits.items()
        }
        shifts = [[*kinds, shift_s] for kinds, shift_s in self.shifts_s.items()]
        ranker, buffer = self.ranker, io.BytesIO()
        arrays = (ranker.mean, ranker.deviation, *ranker.weights) if ranker else ()
        np.savez(buffer, json.dumps([traits, self.overall_s, shifts]), *arrays)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        try:
            described, *arrays = read_archive(content).values()
            traits, overall_s, shifts = json.loads(str(described))
            refiner = cls(
                {phone: Traits(kind, frozenset(rest)) for phone, (kind, rest) in traits.items()},
                float(overall_s),
                {(left, right): float(shift_s) for left, right, shift_s in shifts},
                Ranker(arrays[0], arrays[1], (arrays[2], arrays[3], arrays[4])) if arrays else None,
            )
            # Parts that do not belong together show on the first boundary.
            refiner.refined(Placed([min(traits)] * 2, np.arange(3.0), np.zeros((800, BANDS))))
        except (ValueError, IndexError, TypeError, AttributeError) as error:
            raise BackendError("The saved refiner is damaged. Align again.") from error
        return refiner

    def _contexts(self, phones: Sequence[str]) -> Array:
        """Return (boundaries, traits): a constant, then the class, the features and the name of
        the phone on each side."""
        marks = {
            phone: {f"[{kind}]", f"/{phone}/", *features}
            for phone, (kind, features) in self.traits.items()
        }
        names = sorted(set().union(*marks.values()))
        rows = {phone: [name in marks[phone] for name in names] for phone in set(phones)}
        table = np.array([rows[phone] for phone in phones], np.float32) / 2
        return np.hstack([np.ones((len(phones) - 1, 1), np.float32), table[:-1], table[1:]])


def _in_order(edges_s: Array) -> Array:
    ticks = np.round(edges_s / _TICK_S).astype(np.int64)
    room = min(round(_SHORTEST_PHONE_S / _TICK_S), (ticks[-1] - ticks[0]) // (len(ticks) - 1))
    inner = (spread(ticks, at_least=room)[1:-1] * _TICK_S).round(4)
    return np.concatenate([edges_s[:1], inner, edges_s[-1:]])
