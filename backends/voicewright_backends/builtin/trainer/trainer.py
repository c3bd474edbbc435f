"""The HSMM training recipe: monophones, MDL clustering, re-estimation, reclustering, then GV."""

import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from voicewright_backends.builtin.trainer.answers import Answers
from voicewright_backends.builtin.trainer.clustering import Clustering, cluster
from voicewright_backends.builtin.trainer.expectation import (
    ALIGNING_STREAMS,
    DURATIONS,
    MULTI_SPACE,
    Expectations,
    TiedStates,
)
from voicewright_backends.builtin.trainer.gaussians import Gaussians, StreamPrior
from voicewright_backends.builtin.trainer.global_variance import train_gv_tree
from voicewright_backends.builtin.trainer.jit_warmup import warmup_corpus
from voicewright_backends.builtin.trainer.warm_start import FittedTree, WarmStart
from voicewright_backends.contracts import (
    Analysis,
    Array,
    LabelledRecording,
    QuestionSet,
    Stage,
    TrainerResult,
    Workspace,
)
from voicewright_backends.corpus import in_parallel, part_of
from voicewright_backends.voice.hmm import STATES, HmmVoice
from voicewright_backends.voice.matching import answer_all
from voicewright_backends.voice.observations import Observations, extract_observations
from voicewright_backends.voice.trees import Stream, Tree

_Result = TypeVar("_Result")
_Clusterings = dict[str, list[Clustering]]
# The spectral trees that grow at one time share this much memory for their statistics.
_CLUSTERING_BYTES = 700 << 20


@dataclass(frozen=True)
class Growth:
    """One stream's MDL clustering settings. Occupancy is in frames, or in phones for durations."""

    penalty: float
    least_occupancy: float
    shrinkage: float


# Tuned on held-out sentences. With each leaf shrunk towards its parent, spectral trees can grow
# well past the textbook MDL factor of 1 before they overfit, and sound clearer for it.
_GROWTH = {
    "mcep": Growth(0.35, 10, 30),
    "log_f0": Growth(1.2, 10, 30),
    "aperiodicity": Growth(2.0, 10, 10),
    DURATIONS: Growth(0.7, 5, 8),
}


@dataclass(frozen=True)
class BuiltinTrainer:
    """Speaker-dependent HTS training. A phone boundary may move by up to `slack_frames`."""

    analysis: Analysis = field(default_factory=Analysis)
    monophone_passes: int = 4
    clustered_passes: int = 2
    slack_frames: int = 8
    growth: Mapping[str, Growth] = field(default_factory=_GROWTH.copy)

    def train(
        self, corpus: Sequence[LabelledRecording], *, questions: QuestionSet, workspace: Workspace
    ) -> TrainerResult:
        compiled = workspace.executor.submit(_compile)
        observed = extract_observations(
            corpus, pause=questions.pause, workspace=workspace, analysis=self.analysis
        )
        compiled.result()
        run = _Run(self, observed, questions, workspace)
        warm_start = WarmStart(observed, (self, questions), workspace)
        saved = warm_start.load(run.shapes, len(questions.contexts))
        first = saved.first or run.first_models()
        final, likelihood = run.final_models(first, saved.nodes)
        if not saved.first:
            warm_start.save(first, final)
        figures = {
            "f0_floor_hz": observed.pitch_range.floor_hz,
            "f0_ceiling_hz": observed.pitch_range.ceiling_hz,
            "log_likelihood_per_frame": round(likelihood, 3),
            "warm_start": int(saved.reuse),
        }
        for name, trees in final.items():
            figures[f"{name}_leaves"] = sum(len(tree.nodes) + 1 for tree in trees)
        return TrainerResult(_voice(observed, questions, final), observed.rejected, figures)


def _compile() -> None:
    """Compile or load the kernels, by training on a tiny synthetic corpus."""
    with warmup_corpus() as (observed, questions, workspace):
        trainer = BuiltinTrainer(monophone_passes=0, clustered_passes=1)
        _Run(trainer, observed, questions, workspace).first_models()


class _Run:
    """One training run: the corpus's answers and occupancies, and the steps that work on them."""

    def __init__(
        self,
        trainer: BuiltinTrainer,
        observed: Observations,
        questions: QuestionSet,
        workspace: Workspace,
    ) -> None:
        self._trainer, self._workspace = trainer, workspace
        self._segments = [segment for example in observed.examples for segment in example.segments]
        labels = [segment.label for segment in self._segments]
        answers = workspace.executor.submit(Answers.for_labels, questions.contexts, labels)
        self._expectations = expectations = Expectations(observed, workspace)
        everything = np.zeros(len(labels), np.int64)
        totals = self._per_state(
            lambda name, state: expectations.by_group(name, state, everything, 1)[0],
            list(expectations.states),
        )
        self._spaces = {
            name: StreamPrior.of(
                np.sum(rows, axis=0),
                multi_space=name == MULTI_SPACE,
                lowest_variance=0.5 if name == DURATIONS else 1e-10,
            )
            for name, rows in totals.items()
        }
        self._answers = answers.result()

    @property
    def shapes(self) -> dict[str, tuple[int, int]]:
        """Each stream's states and dimensions."""
        states = self._expectations.states
        return {name: (states[name], len(space.floor)) for name, space in self._spaces.items()}

    def first_models(self) -> dict[str, list[FittedTree]]:
        """Train monophones, and then first-pass tied models, which serve to align the states."""
        names, phones = np.unique([s.phone for s in self._segments], return_inverse=True)

        def monophones(name: str, state: int) -> Gaussians:
            totals = self._expectations.by_group(name, state, phones, len(names))
            return self._spaces[name].fit(totals, weight=1.0)

        passes = self._trainer.monophone_passes
        for index in range(passes):
            fitted = self._per_state(monophones, ALIGNING_STREAMS)
            models = {
                name: TiedStates.of(states, [phones] * len(states))
                for name, states in fitted.items()
            }
            self._update(models, Stage.MONOPHONES, part_of((0, 1), index, passes))
        clusterings = self._cluster(ALIGNING_STREAMS, Stage.CLUSTER)
        self._reestimate(clusterings, self._trainer.clustered_passes, Stage.CLUSTER)
        return self._fit(clusterings)

    def final_models(
        self, first: Mapping[str, Sequence[FittedTree]], nodes: Mapping[str, Sequence[Array]] | None
    ) -> tuple[dict[str, list[FittedTree]], float]:
        """Align the states with the `first` models, and train the final ones in new trees or in
        those with these `nodes`. Return them and the log likelihood per frame."""
        route, names = self._answers.leaves, list(self._expectations.states)
        leaves = self._per_state(
            lambda name, state: route(first[name][state].nodes), ALIGNING_STREAMS
        )
        models = {
            n: TiedStates.of([tree.gaussians for tree in first[n]], leaves[n])
            for n in ALIGNING_STREAMS
        }
        self._update(models, Stage.RECLUSTER, (0, 0.15))
        if nodes is None:
            clusterings = self._cluster(names, Stage.RECLUSTER)
        else:
            clusterings = self._per_state(
                lambda name, s: Clustering(nodes[name][s], route(nodes[name][s])).pruned(), names
            )
        # More passes fit the training data better, but not held-out sentences.
        likelihood = self._reestimate(
            {n: clusterings[n] for n in ALIGNING_STREAMS}, 1, Stage.RECLUSTER
        )
        return self._fit(clusterings), likelihood

    def _per_state(
        self, function: Callable[[str, int], _Result], names: Sequence[str]
    ) -> dict[str, list[_Result]]:
        """Return `function` of each state of the named streams."""
        submit, states = self._workspace.executor.submit, self._expectations.states
        futures = {name: [submit(function, name, s) for s in range(states[name])] for name in names}
        return {name: [future.result() for future in group] for name, group in futures.items()}

    def _update(
        self, models: dict[str, TiedStates], stage: Stage, span: tuple[float, float]
    ) -> float:
        slack = self._trainer.slack_frames
        return self._expectations.update(models, slack=slack, stage=stage, span=span)

    def _cluster(self, names: Sequence[str], stage: Stage) -> _Clusterings:
        expectations, workspace = self._expectations, self._workspace
        largest = 4 * len(self._segments) * expectations.row_length("mcep")
        memory_slots = threading.Semaphore(max(_CLUSTERING_BYTES // largest, 1))

        def grow(job: tuple[str, int]) -> Clustering:
            growth = self._trainer.growth[job[0]]
            with memory_slots if job[0] == "mcep" else nullcontext():
                return cluster(
                    expectations.by_phone(*job),
                    self._answers,
                    self._spaces[job[0]],
                    penalty=growth.penalty,
                    least_occupancy=growth.least_occupancy,
                )

        # Streams are interleaved, so a core with no memory for a spectral tree grows a small one.
        by_size, states = sorted(names, key=expectations.row_length)[::-1], expectations.states
        jobs = [(name, s) for s in range(STATES) for name in by_size if s < states[name]]
        clusterings: _Clusterings = {name: [] for name in names}
        trees = in_parallel(grow, jobs, workspace, stage, (0.15, 0.7))
        for (name, _), clustering in zip(jobs, trees, strict=True):
            clusterings[name].append(clustering)
        return clusterings

    def _fit(self, clusterings: _Clusterings) -> dict[str, list[FittedTree]]:
        def fit(name: str, state: int) -> FittedTree:
            tree, shrinkage = clusterings[name][state], self._trainer.growth[name].shrinkage
            totals = self._expectations.by_group(name, state, tree.leaves, tree.leaf_count)
            gaussians = tree.fit(totals, self._spaces[name], shrinkage=shrinkage)
            return FittedTree(
                tree.nodes, Gaussians(*(part.astype(np.float32) for part in gaussians))
            )

        return self._per_state(fit, list(clusterings))

    def _reestimate(self, clusterings: _Clusterings, passes: int, stage: Stage) -> float:
        likelihood = 0.0
        for index in range(passes):
            models = {
                name: TiedStates.of(
                    [t.gaussians for t in trees], [c.leaves for c in clusterings[name]]
                )
                for name, trees in self._fit(clusterings).items()
            }
            likelihood = self._update(models, stage, part_of((0.7, 1), index, passes))
        return likelihood


def _voice(
    observed: Observations, questions: QuestionSet, fitted: dict[str, list[FittedTree]]
) -> HmmVoice:
    def tree(model: FittedTree) -> Tree:
        means, variances, present = model.gaussians
        return Tree(model.nodes, means, variances, present[:, 0].copy())

    streams = {name: Stream(tuple(map(tree, trees))) for name, trees in fitted.items()}
    durations = streams.pop(DURATIONS).states[0]
    answers = answer_all(questions.utterances, [e.segments[0].label for e in observed.examples])
    for name in ("mcep", "log_f0"):
        gv_tree = train_gv_tree(name, observed.examples, answers)
        gv_tree.nodes[:, 0] += len(questions.contexts)
        streams[name] = replace(streams[name], global_variance=gv_tree)
    all_questions = questions.contexts + questions.utterances
    return HmmVoice(observed.coding, all_questions, questions.pause, durations, streams)
