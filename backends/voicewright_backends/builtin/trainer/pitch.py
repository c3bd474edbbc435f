"""Replacing a trained voice's F0 trees by a GMM on its own spectrum (Achuth Rao and Ghosh)."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from voicewright_backends.builtin.trainer.answers import Answers
from voicewright_backends.builtin.trainer.expectation import (
    ALIGNING_STREAMS,
    DURATIONS,
    MULTI_SPACE,
    Expectations,
    TiedStates,
)
from voicewright_backends.builtin.trainer.gaussians import Gaussians
from voicewright_backends.builtin.trainer.mixture import fit_gmm
from voicewright_backends.contracts import (
    Analysis,
    Array,
    BackendError,
    LabelledRecording,
    QuestionSet,
    Stage,
    Trainer,
    TrainerResult,
    Workspace,
)
from voicewright_backends.signal.deltas import with_deltas
from voicewright_backends.signal.pitch import PitchRange
from voicewright_backends.voice.hmm import STATES, VOICING, HmmVoice, States
from voicewright_backends.voice.observations import Observations, extract_observations
from voicewright_backends.voice.pitch_map import PitchMap
from voicewright_backends.voice.trees import Stream, Tree

# About an hour and a half of speech, which is plenty for the largest mixture.
_MAX_FRAMES = 1_000_000
_FRAMES_PER_MIXTURE = 200
_SLACK_FRAMES = 8


@dataclass(frozen=True)
class PitchFromSpectrum:
    """Wraps `trainer`, whose analysis is `analysis`, to give its voice a `PitchMap`: MLED with
    `deltas`, and otherwise MMSE. Scarce voiced speech gets fewer `mixtures`, as the figures say."""

    trainer: Trainer
    analysis: Analysis
    deltas: bool
    mixtures: int

    def train(
        self, corpus: Sequence[LabelledRecording], *, questions: QuestionSet, workspace: Workspace
    ) -> TrainerResult:
        def progress(stage: Stage, done: float) -> None:
            workspace.progress(stage, done / 2 if stage is Stage.RECLUSTER else done)

        first_half = replace(workspace, progress=progress)
        result = self.trainer.train(corpus, questions=questions, workspace=first_half)
        voice = result.voice
        assert isinstance(voice, HmmVoice)
        quiet = replace(workspace, progress=lambda *_: workspace.progress(Stage.RECLUSTER, 0.5))
        observed = extract_observations(
            corpus, pause=questions.pause, workspace=quiet, analysis=self.analysis
        )
        stride = len(observed.table) // _MAX_FRAMES + 1
        observed = replace(observed, examples=observed.examples[::stride])
        sequences = natural_states(voice, observed, quiet)
        spectra = list(workspace.executor.map(voice.spectrum, sequences))
        log_f0 = [example.tracks[MULTI_SPACE] for example in observed.examples]
        frames = joint_frames(spectra, log_f0, deltas=self.deltas)
        if len(frames) < _FRAMES_PER_MIXTURE:
            raise BackendError(
                "There is too little voiced speech to learn pitch from the spectrum. Record more, "
                "or take pitch from trees."
            )
        count = min(self.mixtures, len(frames) // _FRAMES_PER_MIXTURE)
        size = observed.coding.order + 1
        for pitch_map in pitch_maps(frames, size, count, observed.pitch_range, workspace.executor):
            workspace.progress(Stage.RECLUSTER, 0.6 + 0.4 * len(pitch_map.joint.weights) / count)
        compact = with_pitch_map(voice, pitch_map)
        figures = {name: x for name, x in result.figures.items() if name != "log_f0_leaves"}
        figures |= {
            "voicing_leaves": sum(len(tree.voiced) for tree in compact.streams[VOICING].states),
            "pitch_mixtures": count,
            "pitch_parameters": pitch_map.joint.parameter_count,
            "pitch_tree_parameters": voice.streams[MULTI_SPACE].parameter_count,
        }
        return TrainerResult(compact, result.rejected, figures)


def natural_states(voice: HmmVoice, observed: Observations, workspace: Workspace) -> list[States]:
    """Return each example's state sequence, with durations from aligning it with its recording."""
    labels = [[segment.label for segment in example.segments] for example in observed.examples]
    answers = Answers.for_labels(voice.questions, [label for own in labels for label in own])

    def tied(name: str) -> TiedStates:
        trees = [voice.durations] if name == DURATIONS else voice.streams[name].states
        voicing = [np.broadcast_to(t.voiced[:, None], t.means.shape) for t in trees]
        gaussians = [
            Gaussians(tree.means, tree.variances, voiced.clip(1e-4, 0.9999))
            for tree, voiced in zip(trees, voicing, strict=True)
        ]
        return TiedStates.of(gaussians, [answers.leaves(tree.nodes) for tree in trees])

    expectations = Expectations(observed, workspace)
    models = {name: tied(name) for name in ALIGNING_STREAMS}
    expectations.update(models, slack=_SLACK_FRAMES, stage=Stage.RECLUSTER, span=(0, 1))
    lengths = np.split(expectations.lengths, np.cumsum(list(map(len, labels)))[:-1])
    sequences = []
    for example, own, expected in zip(observed.examples, labels, lengths, strict=True):
        ends = np.round(np.cumsum(expected) * example.edges[-1] / expected.sum()).astype(int)
        frames = np.diff(ends, prepend=0).reshape(-1, STATES)
        sequences.append(replace(voice.states(own), frames=frames))
    return sequences


def joint_frames(spectra: Sequence[Array], log_f0: Sequence[Array], *, deltas: bool) -> Array:
    """Return all the voiced frames: the spectrum, F0 in Hz, and perhaps its deltas."""
    parts = []
    for spectrum, track in zip(spectra, log_f0, strict=True):
        pitch = with_deltas(np.exp(track)) if deltas else np.exp(track)
        parts.append(np.hstack([spectrum, pitch], dtype=np.float32)[~np.isnan(pitch).any(axis=1)])
    return np.vstack(parts)


def pitch_maps(
    frames: Array, inputs: int, mixtures: int, pitch_range: PitchRange, executor: Executor
) -> Iterator[PitchMap]:
    """Yield maps fitted to `joint_frames`, with 1, 2, 4, ... up to `mixtures` components."""
    for joint in fit_gmm(frames, mixtures, executor):
        yield PitchMap(joint, inputs, (pitch_range.floor_hz, pitch_range.ceiling_hz))


def with_pitch_map(voice: HmmVoice, pitch_map: PitchMap) -> HmmVoice:
    streams = {name: stream for name, stream in voice.streams.items() if name != MULTI_SPACE}
    streams[VOICING] = Stream(tuple(map(voicing_only, voice.streams[MULTI_SPACE].states)))
    return replace(voice, streams=streams, pitch_map=pitch_map)


def voicing_only(tree: Tree) -> Tree:
    """Return the tree without its Gaussians, and without the splits that never change voicing."""
    # As in `Clustering.fit`, leaves are stored from the end. Each has a 1 if it can be unvoiced
    # and a 2 if it can be voiced.
    outcomes = np.append(np.zeros(len(tree.nodes), int), 1 + (tree.voiced[::-1] > 0.5))
    for node in reversed(range(len(tree.nodes))):
        outcomes[node] = np.bitwise_or.reduce(outcomes[tree.nodes[node, 1:]])
    kept = np.flatnonzero(outcomes == 3)
    nodes = tree.nodes[kept].copy()
    children = nodes[:, 1:]
    ends = outcomes[children] != 3
    voiced = (outcomes[children[ends]] if len(kept) else outcomes[:1]) - 1
    children[~ends] = np.searchsorted(kept, children[~ends])
    children[ends] = ~np.arange(ends.sum())
    empty = np.zeros((len(voiced), 0), np.float32)
    return Tree(nodes, empty, empty, voiced.astype(np.float32))
