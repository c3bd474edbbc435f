"""Boundary refinement: moving any aligner's boundaries to where a person would put them.

First the mean error of each type of boundary is subtracted (Halabi 2015, section 3.2). Then a
network trained on the checked boundaries ranks nearby positions, in steps of 2.5 ms.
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
from voicewright_backends.builtin.aligner.boundary_features import (
    BANDS,
    OFFSETS,
    STEP_S,
    candidate_features,
)
from voicewright_backends.builtin.aligner.ranker import Ranker
from voicewright_backends.contracts import Array, BackendError
from voicewright_backends.corpus import spread_edges

# Errors beyond this are outliers, which say nothing of a boundary type's bias.
_OUTLIER_S = 0.06
# A type's mean error is shrunk towards the overall one with the weight of this many boundaries.
_PRIOR_BOUNDARIES = 10
# With fewer boundaries the network overfits; with more it only takes longer.
_MIN_BOUNDARIES, _MAX_BOUNDARIES = 100, 12_000
_SHORTEST_PHONE_S, _TICK_S = 0.005, 0.0001
_BLOCK = 512


class PhoneTraits(NamedTuple):
    """A phone's class and articulatory features. A boundary's type is its pair of classes."""

    kind: str
    features: frozenset[str]


class RefinerInput(NamedTuple):
    """An aligner's phones and edges in one recording, and the recording's `fine_spectrum`."""

    phones: Sequence[str]
    edges_s: Array
    spectrum: Array


@dataclass(frozen=True)
class Refiner:
    traits: Mapping[str, PhoneTraits]
    overall_s: float
    shifts_s: Mapping[tuple[str, str], float]
    ranker: Ranker | None = None

    @classmethod
    def train(
        cls, examples: Sequence[tuple[RefinerInput, Array]], traits: Mapping[str, PhoneTraits]
    ) -> Self:
        """Train on alignments, each paired with the checked edges of the same phones."""
        errors = defaultdict(list)
        for aligned, true_s in examples:
            kinds = pairwise(traits[phone].kind for phone in aligned.phones)
            for kind, error in zip(kinds, (aligned.edges_s - true_s)[1:-1], strict=True):
                if abs(error) < _OUTLIER_S:
                    errors[kind].append(error)
        count = sum(map(len, errors.values()))
        overall = sum(map(sum, errors.values())) / (count + _PRIOR_BOUNDARIES)
        shifts = {
            kind: (sum(values) + _PRIOR_BOUNDARIES * overall) / (len(values) + _PRIOR_BOUNDARIES)
            for kind, values in errors.items()
        }
        refiner = cls(traits, overall, shifts)
        if count < _MIN_BOUNDARIES:
            return refiner
        batches = []
        for aligned, true_s in examples:
            edges_s = refiner.remove_bias(aligned)
            targets = (true_s / STEP_S - np.round(edges_s / STEP_S))[1:-1]
            near = np.flatnonzero(np.abs(targets) <= OFFSETS[-1] + 4)
            near = near[:: count // _MAX_BOUNDARIES + 1]
            features, contexts = (
                candidate_features(aligned.spectrum, edges_s),
                refiner._contexts(aligned.phones),
            )
            batches.append((features[near], contexts[near], targets[near]))
        ranker = Ranker.train(*(np.concatenate(part) for part in zip(*batches, strict=True)))
        return replace(refiner, ranker=ranker)

    def remove_bias(self, aligned: RefinerInput) -> Array:
        """Return the edges with each boundary type's mean error subtracted."""
        kinds = pairwise(self.traits[phone].kind for phone in aligned.phones)
        shifts_s = [self.shifts_s.get(kind, self.overall_s) for kind in kinds]
        return _enforce_min_length(aligned.edges_s - np.pad(shifts_s, 1))

    def refine(self, aligned: RefinerInput) -> Array:
        """Return the edges after both steps. The first and the last stay."""
        edges_s = self.remove_bias(aligned)
        if self.ranker is None:
            return edges_s
        moved, contexts = edges_s.copy(), self._contexts(aligned.phones)
        for first in range(0, len(contexts), _BLOCK):
            part = edges_s[first : first + _BLOCK + 2]
            features = candidate_features(aligned.spectrum, part)
            posteriors = self.ranker.probabilities(features, contexts[first : first + _BLOCK])
            steps = np.round(part[1:-1] / STEP_S) + posteriors @ OFFSETS
            moved[first + 1 : first + len(part) - 1] = steps * STEP_S
        return _enforce_min_length(moved)

    def to_bytes(self) -> bytes:
        traits = {phone: [t.kind, sorted(t.features)] for phone, t in self.traits.items()}
        shifts = [[*kinds, shift_s] for kinds, shift_s in self.shifts_s.items()]
        ranker, buffer = self.ranker, io.BytesIO()
        arrays = (ranker.mean, ranker.deviation, *ranker.weights) if ranker else ()
        np.savez(buffer, json.dumps([traits, self.overall_s, shifts]), *arrays)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        try:
            header, *arrays = read_archive(content).values()
            traits, overall_s, shifts = json.loads(str(header))
            refiner = cls(
                {
                    phone: PhoneTraits(kind, frozenset(rest))
                    for phone, (kind, rest) in traits.items()
                },
                float(overall_s),
                {(left, right): float(shift_s) for left, right, shift_s in shifts},
                Ranker(arrays[0], arrays[1], (arrays[2], arrays[3], arrays[4])) if arrays else None,
            )
            # Parts that do not belong together show on the first boundary.
            refiner.refine(RefinerInput([min(traits)] * 2, np.arange(3.0), np.zeros((800, BANDS))))
        except (ValueError, IndexError, TypeError, AttributeError) as error:
            raise BackendError("The saved refiner is damaged. Align again.") from error
        return refiner

    def _contexts(self, phones: Sequence[str]) -> Array:
        """Return (boundaries, traits): a constant, then the class, the features and the name of
        the phone on each side."""
        tags = {
            phone: {f"[{kind}]", f"/{phone}/", *features}
            for phone, (kind, features) in self.traits.items()
        }
        names = sorted(set().union(*tags.values()))
        rows = {phone: [name in tags[phone] for name in names] for phone in set(phones)}
        table = np.array([rows[phone] for phone in phones], np.float32) / 2
        return np.hstack([np.ones((len(phones) - 1, 1), np.float32), table[:-1], table[1:]])


def _enforce_min_length(edges_s: Array) -> Array:
    ticks = np.round(edges_s / _TICK_S).astype(np.int64)
    room = min(round(_SHORTEST_PHONE_S / _TICK_S), (ticks[-1] - ticks[0]) // (len(ticks) - 1))
    inner = (spread_edges(ticks, at_least=room)[1:-1] * _TICK_S).round(4)
    return np.concatenate([edges_s[:1], inner, edges_s[-1:]])
