"""The HTS trainer backend, which trains an `HmmVoice` on our own acoustic features."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from voicewright_backends.contracts import (
    Analysis,
    LabelledRecording,
    QuestionSet,
    Stage,
    TrainerResult,
    Workspace,
)
from voicewright_backends.hts.global_variance import GlobalVariance
from voicewright_backends.hts.recipe import Recipe
from voicewright_backends.toolkit.estimation import StandIns
from voicewright_backends.toolkit.files import aliases, describe_aliases
from voicewright_backends.toolkit.finding import Toolkit
from voicewright_backends.toolkit.job import job_for
from voicewright_backends.voice.hmm import HmmVoice
from voicewright_backends.voice.observations import extract_observations
from voicewright_backends.voice.trees import Stream

_RECIPE_VERSION = 1


@dataclass(frozen=True)
class HtsTrainer:
    """Trains by `Recipe`. `notify_skipped` gets the names of the recordings that HERest skipped.
    They are not rejected, since another trainer may well use them."""

    toolkit: Toolkit
    stand_ins: StandIns = field(default_factory=StandIns)
    notify_skipped: Callable[[Sequence[str]], None] = lambda names: None
    timeout_s: float = float("inf")
    analysis: Analysis = field(default_factory=Analysis)

    def train(
        self, corpus: Sequence[LabelledRecording], *, questions: QuestionSet, workspace: Workspace
    ) -> TrainerResult:
        observed = extract_observations(
            corpus, pause=questions.pause, workspace=workspace, analysis=self.analysis
        )
        used = [item for item in corpus if item.recording.name not in observed.rejected]
        stems = aliases("rec", (item.recording.name for item in used))
        phones = aliases("ph", sorted({s.phone for e in observed.examples for s in e.segments}))
        inputs = [(item.recording.key, item.segments, item.checked) for item in used]
        with job_for(
            self.toolkit,
            workspace,
            inputs=(_RECIPE_VERSION, observed.coding, observed.pitch_range, questions, inputs),
            names=describe_aliases(phones, stems),
            timeout_s=self.timeout_s,
        ) as job:
            workspace.progress(Stage.MONOPHONES, 0)
            recipe = Recipe(
                job,
                dict(zip(stems.values(), observed.examples, strict=True)),
                shift_s=observed.coding.frame_shift_ms / 1000,
                phones=phones,
                questions=questions.contexts,
                nearest=self.stand_ins.nearest,
            )
            stand_ins, last = recipe.run()
            durations, trees = recipe.trees()
            variance = GlobalVariance(job, observed.examples, questions.utterances, recipe.options)
            job.stage("variance", (Stage.RECLUSTER, 0.95, 1), variance.train)
            gv_trees = variance.trees("variance", first_question=len(questions.contexts))

        self.stand_ins.notify(stand_ins)
        streams = {name: Stream(states, gv_trees.get(name)) for name, states in trees.items()}
        all_questions = questions.contexts + questions.utterances
        figures = {
            "f0_floor_hz": observed.pitch_range.floor_hz,
            "f0_ceiling_hz": observed.pitch_range.ceiling_hz,
            "log_likelihood_per_frame": round(last["likelihood"], 3),
            "durations_leaves": len(durations.means),
        }
        for name, states in trees.items():
            figures[f"{name}_leaves"] = sum(len(tree.means) for tree in states)
        self.notify_skipped([name for name, stem in stems.items() if stem in last["skipped"]])
        voice = HmmVoice(observed.coding, all_questions, questions.pause, durations, streams)
        return TrainerResult(voice, observed.rejected, figures)
