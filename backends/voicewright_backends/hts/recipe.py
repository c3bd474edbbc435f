"""HTS's speaker-dependent recipe: monophones, full-context models, and two rounds of clustering."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from voicewright_backends.contracts import Question, Stage
from voicewright_backends.hts.contexts import Contexts
from voicewright_backends.hts.streams import (
    StreamGroup,
    cmp_frames,
    floors_text,
    groups_of,
    options_text,
    prototype_state,
)
from voicewright_backends.hts.tying import ModelSet
from voicewright_backends.toolkit.estimation import (
    DURATIONS,
    MODELS,
    PassSummary,
    initialise_models,
    reestimate,
    trainable_phones,
)
from voicewright_backends.toolkit.files import (
    UNITS_PER_S,
    Excerpt,
    feature_bytes,
    lines,
    mlf_text,
    settings_text,
)
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.models import chain, model_set, multi_stream_state, vectors
from voicewright_backends.toolkit.runner import Command, Report
from voicewright_backends.voice.hmm import STATES
from voicewright_backends.voice.observations import Example
from voicewright_backends.voice.trees import Tree

_MONOPHONE_PASSES, _CLUSTERED_PASSES = 3, 3
# How far an automatic boundary may move. Keeping to that band also makes each pass quicker.
_SLACK_FRAMES = 8
# More examples of a phone add nothing to an initial model.
_SEED_EXAMPLES = 60
_MIN_FRAMES, _MIN_PHONES = 10, 5
_LOWEST_DURATION_VARIANCE = 0.5
_PHONES, _CONTEXTS = "input/phones", "input/contexts"
_FLOORED = {"APPLYVFLOOR": "T", "APPLYDURVARFLOOR": "T", "MAXSTDDEVCOEF": 10, "MINDUR": 5}
# Most contexts are seen once, and their floored variances would mislead the trees.
_UNFLOORED = _FLOORED | {"APPLYVFLOOR": "F", "APPLYDURVARFLOOR": "F"}
_DURATION_GROUPS = (StreamGroup("duration", 1, (1,) * STATES, penalty=0.8),)


class Recipe:
    """Trains HSMMs in resumable stages. `examples` is keyed by alias, and `phones` maps each phone
    to its alias. `nearest` picks the phone whose model a rare one starts from."""

    def __init__(
        self,
        job: Job,
        examples: Mapping[str, Example],
        *,
        shift_s: float,
        phones: Mapping[str, str],
        questions: Sequence[Question],
        nearest: Callable[[str, set[str]], str],
    ) -> None:
        self._job, self._examples, self._phones, self._nearest = job, examples, phones, nearest
        self._shift_s = shift_s
        self._groups = groups_of(next(iter(examples.values())).tracks)
        scales = " ".join("0.01" for group in self._groups for _ in group.widths)
        floors = {"VFLOORSCALESTR": f'"Vector {len(scales.split())} {scales}"'}
        settings = job.write("input/settings", settings_text(_FLOORED | floors))
        self.options = ["-T", "1", "-C", settings]
        self.unfloored = ["-T", "1", "-C", job.write("input/unfloored", settings_text(_UNFLOORED))]
        segments = [segment for example in examples.values() for segment in example.segments]
        monophones = [phones[segment.phone] for segment in segments]
        self._contexts = Contexts.of([segment.label for segment in segments], monophones, questions)
        self._write_labels(_PHONES, monophones)
        self._write_labels(_CONTEXTS, self._contexts.names)
        self._files = [f"input/features/{alias}.cmp" for alias in examples]
        for name, example in zip(self._files, examples.values(), strict=True):
            frames = cmp_frames(*(example.tracks[group.name] for group in self._groups))
            job.write(name, feature_bytes(frames, shift_s=shift_s))
        binary, states = [*self.options, "-B"], range(2, 2 + STATES)
        self._acoustic = ModelSet(job, MODELS, states, self._groups, _CONTEXTS, binary)
        self._durations = ModelSet(job, DURATIONS, range(2, 3), _DURATION_GROUPS, _CONTEXTS, binary)

    def run(self) -> tuple[dict[str, str], PassSummary]:
        """Return the stand-in that each rare phone started from, and the last pass's summary."""
        stage = self._job.stage
        stand_ins = stage("seeds", (Stage.MONOPHONES, 0, 0.4), self._seed)
        monophones = partial(self._estimate, "seeds", _PHONES, _MONOPHONE_PASSES)
        last, source = stage("monophones", (Stage.MONOPHONES, 0.4, 1), monophones), "monophones"
        for number, progress in enumerate((Stage.CLUSTER, Stage.RECLUSTER), start=1):
            untied, trees, tied = f"untied{number}", f"trees{number}", f"tied{number}"
            stage(untied, (progress, 0, 0.15), partial(self._untie, source))
            stage(trees, (progress, 0.15, 0.7), partial(self._cluster, untied))
            estimation = partial(self._estimate, trees, _CONTEXTS, _CLUSTERED_PASSES)
            last, source = stage(tied, (progress, 0.7, 0.95), estimation), tied
        return stand_ins, last

    def trees(self) -> tuple[Tree, dict[str, tuple[Tree, ...]]]:
        """Return the finished duration tree, and each stream's trees."""
        self._job.remove("voice")
        sets = (self._acoustic, self._durations)
        commands = [one.convert_command("tied2", "voice", trees="trees2") for one in sets]
        self._job.runner.run(*commands)
        (durations,) = self._durations.read_converted("voice", _DURATION_GROUPS[0])
        return durations, {g.name: self._acoustic.read_converted("voice", g) for g in self._groups}

    def _write_labels(self, model_list: str, names: Sequence[str]) -> None:
        """Write the model list, and an MLF whose times are the bounds on each phone."""
        remaining, labels = iter(names), {}
        units = round(self._shift_s * UNITS_PER_S)
        for alias, example in self._examples.items():
            slack, edges = 0 if example.checked else _SLACK_FRAMES, example.edges
            starts = np.maximum(edges[:-1] - slack, 0)
            ends = np.minimum(edges[1:] + slack, edges[-1])
            spans = zip((units * starts).tolist(), (units * ends).tolist(), strict=True)
            labels[alias] = [f"{start} {end} {next(remaining)}" for start, end in spans]
        self._job.write(f"{model_list}.mlf", mlf_text(labels))
        self._job.write(model_list, lines(dict.fromkeys(names)))

    def _seed(self, folder: str, report: Report) -> dict[str, str]:
        job, options = self._job, options_text(self._groups)
        blank = chain([prototype_state(self._groups)] * STATES)
        prototype = job.write(f"{folder}/blank/all", model_set(options, {"all": blank}))
        arguments = [*self.options, "-m", "-M", folder]
        arguments += ["-S", job.write(f"{folder}/files", lines(self._files)), prototype]
        job.runner.run(Command("HCompV", arguments, [f"{folder}/all", f"{folder}/vFloors"]))
        preamble = options + job.read(f"{folder}/vFloors")

        by_phone = defaultdict(list)
        for name, example in zip(self._files, self._examples.values(), strict=True):
            edges = example.edges.tolist()
            for segment, first, end in zip(example.segments, edges, edges[1:], strict=False):
                alias = self._phones[segment.phone]
                by_phone[segment.phone].append(Excerpt(alias, name, first, end))
        enough = trainable_phones({phone: len(parts) for phone, parts in by_phone.items()})
        seeds = initialise_models(
            job,
            folder,
            report,
            preamble=preamble,
            prototypes=dict.fromkeys(self._phones.values(), blank),
            excerpts={
                self._phones[phone]: parts[:: len(parts) // _SEED_EXAMPLES + 1]
                for phone, parts in by_phone.items()
                if phone in enough
            },
            options=[*self.options, "-u", "tmvw", "-w", "5000", "-i", "8"],
            durations=True,
        )
        trained = {phone for phone, alias in self._phones.items() if alias in seeds}
        stand_ins = {p: self._nearest(p, trained) for p in self._phones if p not in trained}
        starts = {a: seeds[self._phones[stand_ins.get(p, p)]] for p, a in self._phones.items()}
        job.write(f"{folder}/{MODELS}", model_set(preamble, {a: s[0] for a, s in starts.items()}))
        floors = floors_text([np.array([_LOWEST_DURATION_VARIANCE])] * STATES)
        lengths = {alias: _floor_variances(start[1]) for alias, start in starts.items()}
        preamble = options_text(_DURATION_GROUPS) + floors
        job.write(f"{folder}/{DURATIONS}", model_set(preamble, lengths))
        return stand_ins

    def _estimate(
        self,
        source: str,
        model_list: str,
        passes: int,
        folder: str,
        report: Report,
        *,
        floored: bool = True,
    ) -> PassSummary:
        options = [*self.options, "-w", "5000"] if floored else [*self.unfloored, "-w", "0"]
        options += ["-B", "-I", f"{model_list}.mlf", "-e", "-m", "1", "-u", "mvwdmv"]
        return reestimate(
            self._job,
            source,
            folder,
            report,
            files=self._files,
            options=[*options, "-t", "1500", "1500", "6000"],
            model_list=model_list,
            passes=passes,
        )

    def _untie(self, source: str, folder: str, report: Report) -> None:
        """Give each context a model of its own, and gather its statistics."""
        start, sets = f"{folder}/start", (self._acoustic, self._durations)
        if source == "monophones":
            script = [f"CL {_CONTEXTS}", "TI moves {*.transP}"]
            commands = [
                replace(s, model_list=_PHONES).edit_command(source, start, script) for s in sets
            ]
        else:
            commands = [one.untie_command(source, start) for one in sets]
        self._job.runner.run(*commands)
        self._estimate(start, _CONTEXTS, 1, folder, report, floored=False)
        self._job.remove(start)

    def _cluster(self, source: str, folder: str, report: Report) -> None:
        job, questions, stats = self._job, self._contexts.script, f"{source}/stats"
        # A duration model's one state is occupied once for each time that its phone occurs.
        rows = (line.split()[:3] for line in job.read(stats).splitlines())
        counts = job.write(f"{folder}/counts", lines(f"{n} {name} {c} {c}" for n, name, c in rows))
        acoustic, durations = self._acoustic, self._durations
        job.runner.run(
            *acoustic.cluster_commands(
                source, folder, stats=stats, questions=questions, least=_MIN_FRAMES
            ),
            *durations.cluster_commands(
                source, folder, stats=counts, questions=questions, least=_MIN_PHONES
            ),
            report=lambda done: report(0.9 * done),
        )
        job.runner.run(acoustic.join_command(source, folder))


def _floor_variances(durations: str) -> str:
    """Floor a duration model's variances. HERest limits a state to ten standard deviations, which
    is too short where they come from a few examples."""
    variances = [np.maximum(variance, 4) for variance in vectors("VARIANCE", durations)]
    return chain([multi_stream_state(vectors("MEAN", durations), variances)], stay=0)
