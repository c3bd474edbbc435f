"""The schedule: monophones, full contexts, two clusterings with re-estimation, global variance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from voicewright_backends.builtin.trainer.clustering import Answers, Clustering, cluster
from voicewright_backends.builtin.trainer.expectation import (
    DURATIONS,
    MULTI_SPACE,
    Expectations,
    Tied,
)
from voicewright_backends.builtin.trainer.gaussians import Gaussians, Space, pooled
from voicewright_backends.builtin.trainer.global_variance import variance_tree
from voicewright_backends.contracts import (
    Array,
    LabelledRecording,
    QuestionSet,
    Stage,
    TrainerResult,
    Workspace,
)
from voicewright_backends.corpus import in_parallel, part_of
from voicewright_backends.voice.hmm import HmmVoice
from voicewright_backends.voice.matching import answer_all
from voicewright_backends.voice.observations import Observations, observe
from voicewright_backends.voice.trees import Stream, Tree

_Clusterings = dict[str, list[Clustering]]


@dataclass(frozen=True)
class Growth:
    """How one stream's trees grow. Occupancy is in frames, and in phones for durations."""

    penalty: float
    least_occupancy: float
    shrinkage: float


# Chosen on held-out sentences. With each leaf drawn towards its parent, spectral trees can grow
# well past the textbook penalty of 1 before they overfit, and are clearer for it.
_GROWTH = {
    "mcep": Growth(0.35, 10, 30),
    "log_f0": Growth(1.2, 10, 30),
    "aperiodicity": Growth(2.0, 10, 10),
    DURATIONS: Growth(0.7, 5, 8),
}


@dataclass(frozen=True)
class BuiltinTrainer:
    """The speaker-dependent HTS method. `slack_frames` is how far a phone boundary may move."""

    monophone_passes: int = 4
    clustered_passes: int = 3
    slack_frames: int = 8
    growth: Mapping[str, Growth] = field(default_factory=_GROWTH.copy)

    def train(
        self, corpus: Sequence[LabelledRecording], *, questions: QuestionSet, workspace: Workspace
    ) -> TrainerResult:
        observed = observe(corpus, pause=questions.pause, workspace=workspace)
        segments = [segment for example in observed.examples for segment in example.segments]
        expectations = Expectations(observed.examples, workspace)
        rows = expectations.rows
        spaces = {
            name: Space.of(
                stream.sum(axis=(0, 1), dtype=np.float64),
                multi_space=name == MULTI_SPACE,
                lowest_variance=0.5 if name == DURATIONS else 1e-10,
            )
            for name, stream in rows.items()
        }

        _, phones = np.unique([segment.phone for segment in segments], return_inverse=True)
        for index in range(self.monophone_passes):
            models = {name: _monophones(rows[name], phones, spaces[name]) for name in rows}
            span = part_of((0, 1), index, self.monophone_passes)
            expectations.update(models, slack=self.slack_frames, stage=Stage.MONOPHONES, span=span)

        # The statistics are kept for each phone of the corpus, so they are already those of the
        # untied full-context models, and each clustering starts from them directly.
        answers = Answers.of(answer_all(questions.contexts, [s.label for s in segments]))
        likelihood = 0.0
        for stage in (Stage.CLUSTER, Stage.RECLUSTER):
            clusterings = self._cluster(rows, answers, spaces, workspace, stage)
            for index in range(self.clustered_passes):
                fitted = self._fit(rows, clusterings, spaces)
                models = {
                    name: _tied(fitted[name], [c.leaves for c in clusterings[name]])
                    for name in rows
                }
                span = part_of((0.6, 1), index, self.clustered_passes)
                likelihood = expectations.update(
                    models, slack=self.slack_frames, stage=stage, span=span
                )

        voice = _voice(observed, questions, clusterings, self._fit(rows, clusterings, spaces))
        figures = {
            "f0_floor_hz": observed.pitch_range.floor_hz,
            "f0_ceiling_hz": observed.pitch_range.ceiling_hz,
            "log_likelihood_per_frame": round(likelihood, 3),
        }
        for name, trees in clusterings.items():
            figures[f"{name}_leaves"] = sum(len(tree.nodes) + 1 for tree in trees)
        return TrainerResult(voice, observed.rejected, figures)

    def _cluster(
        self,
        rows: dict[str, Array],
        answers: Answers,
        spaces: dict[str, Space],
        workspace: Workspace,
        stage: Stage,
    ) -> _Clusterings:
        def grow(job: tuple[str, int]) -> Clustering:
            name, state = job
            growth = self.growth[name]
            return cluster(
                rows[name][:, state],
                answers,
                spaces[name],
                penalty=growth.penalty,
                least_occupancy=growth.least_occupancy,
            )

        jobs = [(name, state) for name in rows for state in range(rows[name].shape[1])]
        clusterings: _Clusterings = {name: [] for name in rows}
        grown = in_parallel(grow, jobs, workspace, stage, (0, 0.6))
        for (name, _), clustering in zip(jobs, grown, strict=True):
            clusterings[name].append(clustering)
        return clusterings

    def _fit(
        self, rows: dict[str, Array], clusterings: _Clusterings, spaces: dict[str, Space]
    ) -> dict[str, list[Gaussians]]:
        return {
            name: [
                tree.fit(rows[name][:, state], spaces[name], shrinkage=self.growth[name].shrinkage)
                for state, tree in enumerate(trees)
            ]
            for name, trees in clusterings.items()
        }


def _monophones(rows: Array, phones: Array, space: Space) -> Tied:
    states = range(rows.shape[1])
    totals = [pooled(rows[:, state], phones, phones.max() + 1) for state in states]
    return _tied([space.fit(total, weight=1.0) for total in totals], [phones] * len(totals))


def _tied(gaussians: list[Gaussians], leaves: list[Array]) -> Tied:
    """Join the Gaussians of a stream's states into one table."""
    starts = np.cumsum([0, *(len(state.means) for state in gaussians[:-1])])
    table = (np.vstack(parts).astype(np.float32) for parts in zip(*gaussians, strict=True))
    return Tied(Gaussians(*table), np.column_stack(leaves) + starts)


def _voice(
    observed: Observations,
    questions: QuestionSet,
    clusterings: _Clusterings,
    fitted: dict[str, list[Gaussians]],
) -> HmmVoice:
    def tree(clustering: Clustering, gaussians: Gaussians) -> Tree:
        means, variances, present = (part.astype(np.float32) for part in gaussians)
        return Tree(clustering.nodes, means, variances, present[:, 0].copy())

    streams = {name: Stream(tuple(map(tree, clusterings[name], fitted[name]))) for name in fitted}
    durations = streams.pop(DURATIONS).states[0]
    answers = answer_all(questions.utterances, [e.segments[0].label for e in observed.examples])
    for name in ("mcep", "log_f0"):
        spread = variance_tree(name, observed.examples, answers)
        spread.nodes[:, 0] += len(questions.contexts)
        streams[name] = replace(streams[name], global_variance=spread)
    asked = questions.contexts + questions.utterances
    return HmmVoice(observed.coding, asked, questions.pause, durations, streams)
