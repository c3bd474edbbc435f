"""The speaker-dependent recipe: monophones, full contexts, and two rounds of clustering."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from voicewright_backends.contracts import Question, Stage
from voicewright_backends.hts.contexts import Contexts
from voicewright_backends.hts.streams import (
    Group,
    blank_state,
    composed,
    floors_text,
    groups_of,
    options_text,
)
from voicewright_backends.hts.tying import ModelSet
from voicewright_backends.toolkit.estimation import (
    DURATIONS,
    MODELS,
    Pass,
    common,
    reestimate,
    seed,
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
from voicewright_backends.toolkit.models import chain, gaussian, model_set, vectors
from voicewright_backends.toolkit.runner import Command, Report
from voicewright_backends.voice.hmm import STATES
from voicewright_backends.voice.observations import Example
from voicewright_backends.voice.trees import Tree

_MONOPHONE_PASSES, _CLUSTERED_PASSES = 3, 3
# How far an automatic boundary may move. Keeping to that band also makes each pass quicker.
_SLACK_FRAMES = 8
# More examples of a phone add nothing to a model that is only a start.
_SEED_EXAMPLES = 60
_LEAST_FRAMES, _LEAST_PHONES = 10, 5
_LOWEST_DURATION_VARIANCE = 0.5
_PHONES, _CONTEXTS = "input/phones", "input/contexts"
_FLOORED = {"APPLYVFLOOR": "T", "APPLYDURVARFLOOR": "T", "MAXSTDDEVCOEF": 10, "MINDUR": 5}
# Most contexts are seen once, and their floored variances would mislead the trees.
_UNFLOORED = _FLOORED | {"APPLYVFLOOR": "F", "APPLYDURVARFLOOR": "F"}
_DURATION_GROUPS = (Group("duration", 1, (1,) * STATES, penalty=0.8),)


class Recipe:
    """`examples` are under their aliases, and `phones` has each phone's. `nearest` picks the phone
    whose model a rare one starts from."""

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
        self.options = [
            "-T",
            "1",
            "-C",
            job.write("input/settings", settings_text(_FLOORED | floors)),
        ]
        self.unfloored = ["-T", "1", "-C", job.write("input/unfloored", settings_text(_UNFLOORED))]
        segments = [segment for example in examples.values() for segment in example.segments]
        monophones = [phones[segment.phone] for segment in segments]
        self._contexts = Contexts.of([segment.label for segment in segments], monophones, questions)
        self._write_labels(_PHONES, monophones)
        self._write_labels(_CONTEXTS, self._contexts.names)
        self._files = [f"input/features/{alias}.cmp" for alias in examples]
        for name, example in zip(self._files, examples.values(), strict=True):
            frames = composed(*(example.tracks[group.name] for group in self._groups))
            job.write(name, feature_bytes(frames, shift_s=shift_s))
        binary = [*self.options, "-B"]
        self._sound = ModelSet(job, MODELS, range(2, 2 + STATES), self._groups, _CONTEXTS, binary)
        self._lengths = ModelSet(job, DURATIONS, range(2, 3), _DURATION_GROUPS, _CONTEXTS, binary)

    def run(self) -> tuple[dict[str, str], Pass]:
        """Return the phones that started from another's model, and how the last pass went."""
        stage = self._job.stage
        borrowed = stage("seeds", (Stage.MONOPHONES, 0, 0.4), self._seed)
        monophones = partial(self._estimate, "seeds", _PHONES, _MONOPHONE_PASSES)
        last, source = stage("monophones", (Stage.MONOPHONES, 0.4, 1), monophones), "monophones"
        for number, shown in enumerate((Stage.CLUSTER, Stage.RECLUSTER), start=1):
            untied, trees, tied = f"untied{number}", f"trees{number}", f"tied{number}"
            stage(untied, (shown, 0, 0.15), partial(self._untie, source))
            stage(trees, (shown, 0.15, 0.7), partial(self._cluster, untied))
            estimating = partial(self._estimate, trees, _CONTEXTS, _CLUSTERED_PASSES)
            last, source = stage(tied, (shown, 0.7, 0.95), estimating), tied
        return borrowed, last

    def trees(self) -> tuple[Tree, dict[str, tuple[Tree, ...]]]:
        """Return the finished duration tree, and each stream's trees."""
        self._job.remove("voice")
        sets = (self._sound, self._lengths)
        self._job.runner.run(*(one.converting("tied2", "voice", trees="trees2") for one in sets))
        (durations,) = self._lengths.converted("voice", _DURATION_GROUPS[0])
        return durations, {g.name: self._sound.converted("voice", g) for g in self._groups}

    def _write_labels(self, model_list: str, names: Sequence[str]) -> None:
        """Write the list, and labels whose times are the bounds that each phone must keep to."""
        supply, labels = iter(names), {}
        units = round(self._shift_s * UNITS_PER_S)
        for alias, example in self._examples.items():
            slack, edges = 0 if example.checked else _SLACK_FRAMES, example.edges
            starts, ends = (
                np.maximum(edges[:-1] - slack, 0),
                np.minimum(edges[1:] + slack, edges[-1]),
            )
            spans = zip((units * starts).tolist(), (units * ends).tolist(), strict=True)
            labels[alias] = [f"{start} {end} {next(supply)}" for start, end in spans]
        self._job.write(f"{model_list}.mlf", mlf_text(labels))
        self._job.write(model_list, lines(dict.fromkeys(names)))

    def _seed(self, folder: str, report: Report) -> dict[str, str]:
        job, options = self._job, options_text(self._groups)
        blank = chain([blank_state(self._groups)] * STATES)
        prototype = job.write(f"{folder}/blank/all", model_set(options, {"all": blank}))
        arguments = [*self.options, "-m", "-M", folder]
        arguments += ["-S", job.write(f"{folder}/files", lines(self._files)), prototype]
        job.runner.run(Command("HCompV", arguments, [f"{folder}/all", f"{folder}/vFloors"]))
        preamble = options + job.read(f"{folder}/vFloors")

        found = defaultdict(list)
        for name, example in zip(self._files, self._examples.values(), strict=True):
            edges = example.edges.tolist()
            for segment, first, end in zip(example.segments, edges, edges[1:], strict=False):
                found[segment.phone].append(Excerpt(self._phones[segment.phone], name, first, end))
        enough = common({phone: len(parts) for phone, parts in found.items()})
        seeds = seed(
            job,
            folder,
            report,
            preamble=preamble,
            prototypes=dict.fromkeys(self._phones.values(), blank),
            excerpts={
                self._phones[phone]: parts[:: len(parts) // _SEED_EXAMPLES + 1]
                for phone, parts in found.items()
                if phone in enough
            },
            options=[*self.options, "-u", "tmvw", "-w", "5000", "-i", "8"],
            durations=True,
        )
        lenders = {phone for phone, alias in self._phones.items() if alias in seeds}
        borrowed = {p: self._nearest(p, lenders) for p in self._phones if p not in lenders}
        starts = {a: seeds[self._phones[borrowed.get(p, p)]] for p, a in self._phones.items()}
        job.write(f"{folder}/{MODELS}", model_set(preamble, {a: s[0] for a, s in starts.items()}))
        floors = floors_text([np.array([_LOWEST_DURATION_VARIANCE])] * STATES)
        lengths = {alias: _loosened(start[1]) for alias, start in starts.items()}
        job.write(
            f"{folder}/{DURATIONS}", model_set(options_text(_DURATION_GROUPS) + floors, lengths)
        )
        return borrowed

    def _estimate(
        self,
        source: str,
        model_list: str,
        passes: int,
        folder: str,
        report: Report,
        *,
        floored: bool = True,
    ) -> Pass:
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
        start, sets = f"{folder}/start", (self._sound, self._lengths)
        if source == "monophones":
            script = [f"CL {_CONTEXTS}", "TI moves {*.transP}"]
            commands = [replace(s, model_list=_PHONES).editing(source, start, script) for s in sets]
        else:
            commands = [one.untying(source, start) for one in sets]
        self._job.runner.run(*commands)
        self._estimate(start, _CONTEXTS, 1, folder, report, floored=False)
        self._job.remove(start)

    def _cluster(self, source: str, folder: str, report: Report) -> None:
        job, questions, stats = self._job, self._contexts.script, f"{source}/stats"
        # A duration model's one state is occupied once for each time that its phone occurs.
        rows = (line.split()[:3] for line in job.read(stats).splitlines())
        counts = job.write(f"{folder}/counts", lines(f"{n} {name} {c} {c}" for n, name, c in rows))
        sound, lengths = self._sound, self._lengths
        job.runner.run(
            *sound.growing(source, folder, stats=stats, questions=questions, least=_LEAST_FRAMES),
            *lengths.growing(
                source, folder, stats=counts, questions=questions, least=_LEAST_PHONES
            ),
            report=lambda done: report(0.9 * done),
        )
        job.runner.run(sound.joining(source, folder))


def _loosened(durations: str) -> str:
    """HERest allows a state ten deviations, which a start from a few examples makes too few."""
    spreads = zip(vectors("MEAN", durations), vectors("VARIANCE", durations), strict=True)
    state = "".join(
        f"<STREAM> {number}\n{gaussian(mean, np.maximum(variance, 4))}"
        for number, (mean, variance) in enumerate(spreads, start=1)
    )
    return chain([state], stay=0)
