"""Baum-Welch training of the aligner: a flat start, deterministic annealing, mixture splitting."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from voicewright_backends.builtin.aligner import search, segmentation
from voicewright_backends.builtin.aligner.borrowing import Adapter
from voicewright_backends.builtin.aligner.graph import (
    STATES,
    Graph,
    Network,
    Topology,
    build_graph,
    chain,
)
from voicewright_backends.builtin.aligner.mixtures import Models, Statistics, assemble, estimate
from voicewright_backends.builtin.aligner.models import FINAL_BEAM
from voicewright_backends.contracts import Array, RecordingError, Stage, Transcript, Workspace
from voicewright_backends.corpus import in_parallel, part_of, spread_edges
from voicewright_backends.signal.mfcc import FRAME_SHIFT_S

_BEAM, _MIN_BEAM = 150.0, 40.0
# Annealing: the first pass scales log likelihoods by this, and later ones by more, up to 1. Without
# it the models lock on to the first boundaries that they find.
_FIRST_SCALE = 0.05
# Batches are fixed, and not set by the number of cores, so every machine adds in the same order.
_BATCH = 16
# Flat-start models cannot align a recording longer than this, so it is split.
_LONG_FRAMES = 3000
# With this many checked frames, the first passes use them alone. They always weigh more.
_ENOUGH_FRAMES, _CHECKED_PASSES, _CHECKED_WEIGHT = 3000, 4, 3.0
# The annealed passes are slow, and gain nothing from more than ten minutes of speech.
_EARLY_FRAMES = 60_000


@dataclass(frozen=True)
class Utterance:
    transcript: Transcript
    features: Array
    graph: Graph


class _Example(NamedTuple):
    features: Array
    network: Network


@dataclass(frozen=True)
class Schedule:
    """The passes: `single_passes` with one Gaussian per state, then mixture `doublings`."""

    single_passes: int = 10
    doublings: int = 3
    passes_per_doubling: int = 2


def train(
    utterances: Sequence[Utterance],
    topology: Topology,
    schedule: Schedule,
    workspace: Workspace,
    borrowed: Models | None = None,
) -> Models:
    """Train monophones. `borrowed` models replace the flat start, and end with Viterbi training."""
    checked, short, long = [], [], []
    for utterance in utterances:
        if utterance.transcript.ends_s is not None:
            checked.append(_checked_example(utterance, topology))
        elif len(utterance.features) > _LONG_FRAMES:
            long.append(utterance)
        else:
            short.append(_Example(utterance.features, utterance.graph.network))
    flat, adapter = _flat_start(utterances, topology), Adapter(borrowed) if borrowed else None
    models, m_step = (adapter.start, adapter.estimate) if adapter else (flat, estimate)
    has_enough = _frames(checked + short) > _EARLY_FRAMES
    pieces = [] if has_enough else _split(long, None, topology, workspace)
    checked_only = _CHECKED_PASSES if _frames(checked) >= _ENOUGH_FRAMES else 0
    scales = np.geomspace(_FIRST_SCALE, 1, schedule.single_passes).tolist()
    passes = len(scales) + schedule.doublings * schedule.passes_per_doubling
    for index in range(passes):
        late = index - len(scales) + 1  # 0 in the last single-Gaussian pass.
        if late == 0 or late == schedule.passes_per_doubling + 1:
            pieces = _split(long, models, topology, workspace)
        free = [] if index < checked_only else short + pieces
        if late < 0:
            free = free[:: _frames(free) // _EARLY_FRAMES + 1]
        span = part_of((0, 1), index, passes)
        scale = scales[index] if late < 0 else None if adapter and late else 1.0
        statistics = _e_step(checked, free, models, scale, workspace, span)
        grow = late >= 0 and late % schedule.passes_per_doubling == 0 and index < passes - 1
        models = m_step(statistics, models, grow=grow)
    # The last states are the global speech model, which keeps its flat-start Gaussian.
    for part in ("means", "precisions", "log_scale"):
        getattr(models, part)[-STATES:, :1] = getattr(flat, part)[-STATES:]
    models.used[-STATES:] = 1
    return models


def _frames(examples: Sequence[_Example]) -> int:
    return sum(len(example.features) for example in examples)


def _checked_example(utterance: Utterance, topology: Topology) -> _Example:
    transcript, frames = utterance.transcript, len(utterance.features)
    assert transcript.ends_s is not None
    phones = [phone for slot in transcript.slots for phone in slot.alternatives[0]]
    inner = np.round(np.array(transcript.ends_s[:-1]) / FRAME_SHIFT_S)
    edges = spread_edges(np.concatenate([[0], inner, [frames]]).astype(np.int64), at_least=1)
    return _Example(utterance.features, chain(phones, edges, topology)[0])


def _split(
    long: Sequence[Utterance], models: Models | None, topology: Topology, workspace: Workspace
) -> list[_Example]:
    def cut(utterance: Utterance) -> list[_Example]:
        slots, graph = utterance.transcript.slots, utterance.graph
        if models is None:
            pieces = segmentation.split_by_silences(utterance.features[:, 0], slots, topology.pause)
        else:
            path, _ = search.best_path(utterance.features, graph.network, models, FINAL_BEAM)
            pieces = segmentation.split_by_alignment(path, graph, slots, topology.pause)
        examples = []
        for piece in pieces:
            features = utterance.features[piece.frames]
            with suppress(RecordingError):  # A piece that was cut wrongly may be too short.
                part = build_graph(piece.slots, frames=len(features), topology=topology)
                examples.append(_Example(features, part.network))
        return examples

    return [example for examples in workspace.executor.map(cut, long) for example in examples]


def _flat_start(utterances: Sequence[Utterance], topology: Topology) -> Models:
    """Give every phone the corpus's mean and variance, and the pause those of its quiet frames."""
    frames = np.vstack([u.features for u in utterances[:: len(utterances) // 500 + 1]])
    quiet = frames[frames[:, 0] <= np.percentile(frames[:, 0], 10)]
    states, pause = topology.size, topology.counts[0]
    means = np.tile(frames.mean(axis=0), (states, 1, 1))
    variances = np.tile(frames.var(axis=0), (states, 1, 1))
    means[:pause], variances[:pause] = quiet.mean(axis=0), 2 * quiet.var(axis=0)
    stay = np.where(np.arange(states) < pause, 0.85, 0.65)
    return assemble(np.ones((states, 1)), means, variances, np.ones(states, np.int64), stay)


def _e_step(
    checked: list[_Example],
    free: list[_Example],
    models: Models,
    scale: float | None,
    workspace: Workspace,
    span: tuple[float, float],
) -> Statistics:
    """`scale` multiplies the `free` examples' log likelihoods. None means Viterbi training."""

    def gather(batch: tuple[list[_Example], float | None, float]) -> Statistics:
        examples, scale, _ = batch
        part = Statistics.empty(*models.means.shape)
        for features, network in examples:
            if scale is None:
                search.accumulate_best(features, network, models, _BEAM, part)
            else:
                beam = max(_BEAM * scale, _MIN_BEAM)
                search.accumulate(features, network, models, beam, scale, *part.arrays)
        return part

    batches = [
        (examples[start : start + _BATCH], own_scale, weight)
        for examples, own_scale, weight in ((checked, 1.0, _CHECKED_WEIGHT), (free, scale, 1.0))
        for start in range(0, len(examples), _BATCH)
    ]
    total = Statistics.empty(*models.means.shape)
    parts = in_parallel(gather, batches, workspace, Stage.TRAIN_ALIGNER, span)
    for part, (_, _, weight) in zip(parts, batches, strict=True):
        total.add(part, weight)
    return total
