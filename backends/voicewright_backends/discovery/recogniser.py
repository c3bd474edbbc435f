"""A speaker-dependent GMM-HMM phone recogniser: training on labels, and phone loop decoding."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from voicewright_backends.builtin.aligner import search
from voicewright_backends.builtin.aligner.graph import STATES, Network, Topology, chain
from voicewright_backends.builtin.aligner.mixtures import Models, Statistics, assemble, estimate
from voicewright_backends.contracts import Array
from voicewright_backends.discovery.data import PAUSE, LabelledFeatures, Labels
from voicewright_backends.discovery.projection import fit_lda, project
from voicewright_backends.kernel import kernel

_BATCH, _BEAM = 32, 150.0
_SLACK_FRAMES, _ENOUGH_FRAMES = 1, 200_000
# Whether the mixtures double after each pass.
_DOUBLING = (True, True, False, False)
# A shorter silence within speech is the closure of a stop.
_SHORTEST_PAUSE_FRAMES = 12


@dataclass(frozen=True)
class Recogniser:
    """The built-in aligner's monophone HMMs on LDA features. Phone `n` starts at state `3n`."""

    models: Models
    projection: Array

    @classmethod
    def train(
        cls,
        examples: Sequence[LabelledFeatures],
        topology: Topology,
        executor: Executor,
        projection: Array | None = None,
    ) -> Self:
        """Train by Baum-Welch, with boundaries held near the labels. LDA is fitted unless given."""
        frames = sum(len(features) for features, _ in examples)
        examples = examples[:: frames // _ENOUGH_FRAMES + 1]
        projection = fit_lda(examples) if projection is None else projection
        chains = [(project(f, projection), _chain(labels, topology)) for f, labels in examples]
        batches = [chains[start : start + _BATCH] for start in range(0, len(chains), _BATCH)]
        shape = (topology.size, 1, chains[0][0].shape[1])
        used, stay = np.ones(topology.size, np.int64), np.full(topology.size, 0.65)
        models = assemble(np.ones(shape[:2]), np.zeros(shape), np.ones(shape), used, stay)
        for grow in _DOUBLING:
            total = Statistics.empty(*models.means.shape)
            for part in executor.map(_statistics, batches, [models] * len(batches)):
                total.add(part)
            models = estimate(total, models, grow=grow)
        return cls(models, projection)

    def project(self, features: Array) -> Array:
        """Return the LDA features of a recording's (frames, dims) aligner features."""
        return project(features, self.projection)

    @cached_property
    def transitions(self) -> Array:
        """(2, states): the log probabilities of staying and of leaving."""
        return np.log([self.models.stay, 1 - self.models.stay]).astype(np.float32)

    @cached_property
    def _linear(self) -> tuple[Array, Array]:
        """Each component's log likelihood is linear in a frame and its square."""
        means, precisions, log_scale, used, _ = (part[:-STATES] for part in self.models)
        weights = np.concatenate([means * precisions, -0.5 * precisions], axis=2)
        offsets = log_scale - 0.5 * (means**2 * precisions).sum(axis=2)
        offsets[np.arange(means.shape[1]) >= used[:, None]] = -np.inf
        return weights.swapaxes(0, 1).reshape(-1, weights.shape[2]), offsets.T.astype(np.float32)

    def scores(self, features: Array) -> Array:
        """Return (states, frames) log likelihoods of LDA features, each by its best component."""
        weights, offsets = self._linear
        products = weights @ np.hstack([features, features**2]).T
        best: Array = (products.reshape(*offsets.shape, -1) + offsets[:, :, None]).max(axis=0)
        return best

    def labels(self, features: Array, penalty: float) -> Labels:
        """Decode aligner features in a phone loop, with an insertion penalty in nats."""
        scores = np.ascontiguousarray(self.scores(self.project(features)).T)
        return Labels(*phone_loop(scores, self.transitions, penalty))


def _chain(labels: Labels, topology: Topology) -> Network:
    names = [topology.phones[phone] for phone in labels.phones]
    return chain(names, labels.edges, topology, slack=_SLACK_FRAMES)[0]


def _statistics(batch: Sequence[tuple[Array, Network]], models: Models) -> Statistics:
    part = Statistics.empty(*models.means.shape)
    for features, network in batch:
        search.accumulate(features, network, models, _BEAM, 1.0, *part.arrays)
    return part


def merge_pauses(labels: Labels) -> Labels:
    """Merge adjacent pauses, and absorb a short pause within speech into the phone after it."""
    phones, edges = labels
    starts = np.append(True, (phones[1:] != PAUSE) | (phones[:-1] != PAUSE))
    phones, edges = phones[starts], edges[np.append(starts, True)]
    kept = (phones != PAUSE) | (np.diff(edges) >= _SHORTEST_PAUSE_FRAMES)
    kept[[0, -1]] = True
    return Labels(phones[kept], edges[np.append(True, kept)])


@kernel
def phone_loop(scores: Array, transitions: Array, penalty: float) -> tuple[Array, Array]:
    """Viterbi decoding of (frames, states) `scores`: return the best phones and their edges."""
    frames, states = scores.shape
    best, began = np.full(states, -np.inf), np.zeros(states, np.int64)
    # The best phone to end before each frame, and where it began.
    ended, ended_began = np.zeros(frames + 1, np.int64), np.zeros(frames + 1, np.int64)
    exit_score = 0.0
    for t in range(frames):
        for state in range(states - 1, -1, -1):
            best[state] += transitions[0, state]
            if state % STATES:
                arriving, since = best[state - 1] + transitions[1, state - 1], began[state - 1]
            else:
                arriving, since = exit_score - penalty, t
            if arriving > best[state]:
                best[state], began[state] = arriving, since
            best[state] += scores[t, state]
        exit_score = -np.inf
        for state in range(STATES - 1, states, STATES):
            if best[state] + transitions[1, state] > exit_score:
                exit_score = best[state] + transitions[1, state]
                ended[t + 1], ended_began[t + 1] = state // STATES, began[state]
    phones, edges, count = np.empty(frames, np.int64), np.empty(frames + 1, np.int64), 0
    edges[0] = frames
    while edges[count] > 0:
        phones[count], edges[count + 1] = ended[edges[count]], ended_began[edges[count]]
        count += 1
    return phones[:count][::-1].copy(), edges[: count + 1][::-1].copy()
