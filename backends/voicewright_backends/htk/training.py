"""Phone models by HTK: a flat start or checked labels, then re-estimation and mixtures."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from voicewright_backends.contracts import Slot, Stage
from voicewright_backends.htk.decoding import decode, decoded
from voicewright_backends.htk.features import KIND, SIZE
from voicewright_backends.toolkit.estimation import MODELS, common, edit, reestimate, seed
from voicewright_backends.toolkit.files import (
    Excerpt,
    lines,
    mlf_text,
    read_features,
    settings_text,
)
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.models import (
    chain,
    gaussian,
    model_set,
    vectors,
)
from voicewright_backends.toolkit.runner import Command, Report

FEATURES = "features"
_OPTIONS = f"~o <STREAMINFO> 1 {SIZE} <VECSIZE> {SIZE} <NULLD> <{KIND}> <DIAGC>\n"
_LIST = "input/phones"
_ENOUGH_CHECKED_FRAMES = 3000
# Checked labels alone teach a phone once they hold this many of it.
_WELL_CHECKED = 10
_FRAMES_PER_GAUSSIAN = 50
_C0 = 12
# Each round's Gaussians and passes. From a flat start the first rounds are short, so that pauses
# between words are found before the phones beside them have learned their silence.
_FLAT_ROUNDS = ((1, 1), (1, 1), (1, 3), (1, 5), (2, 2), (4, 2))
_CHECKED_ROUNDS = ((1, 2), (2, 2), (4, 2))
# The least variance, as a share of the corpus's. HTK's usual 0.01 lets a phone with no times to go
# by learn its transitions so sharply that it takes them from its neighbours.
_FLAT_FLOOR, _CHECKED_FLOOR = 1.0, 0.3


@dataclass(frozen=True)
class Corpus:
    """What to train on, all under aliases. `excerpts` are the phones whose times a person set, and
    `scripts` the recordings without such times."""

    states: Mapping[str, int]
    pause: str
    excerpts: Sequence[Excerpt]
    scripts: Mapping[str, Sequence[Slot]]
    frames: Mapping[str, int]


class Training:
    """`nearest` picks the alias whose model another starts from."""

    def __init__(self, job: Job, corpus: Corpus, nearest: Callable[[str, set[str]], str]) -> None:
        self._job, self._corpus, self._nearest = job, corpus, nearest
        self._options = ["-T", "1", "-C", job.write("input/settings", settings_text({}))]
        job.write(_LIST, lines(corpus.states))
        checked = sum(excerpt.end - excerpt.first for excerpt in corpus.excerpts)
        self._bootstrapped = checked >= _ENOUGH_CHECKED_FRAMES or not corpus.scripts

    def run(self) -> str:
        """Return the folder of the finished models."""
        rounds = _CHECKED_ROUNDS if self._bootstrapped else _FLAT_ROUNDS
        edges = np.linspace(0, 1, len(rounds) + 2).tolist()
        self._job.stage("start", (Stage.LEARN_PHONES, 0, edges[1]), self._start)
        source = "start"
        for number, plan in enumerate(rounds, start=1):
            shown = Stage.LEARN_PHONES, edges[number], edges[number + 1]
            self._job.stage(f"round{number}", shown, partial(self._round, source, *plan))
            source = f"round{number}"
        return source

    def align(
        self, source: str, scripts: Mapping[str, Sequence[Slot]], folder: str, report: Report
    ) -> None:
        decode(
            self._job,
            folder,
            report,
            scripts=scripts,
            features=FEATURES,
            options=[*self._options, "-H", f"{source}/{MODELS}"],
            model_list=_LIST,
        )

    def _start(self, folder: str, report: Report) -> None:
        job, corpus = self._job, self._corpus
        files = [f"{FEATURES}/{alias}.mfc" for alias in corpus.frames]
        blank = chain([gaussian(np.zeros(SIZE), np.ones(SIZE))])
        prototype = job.write(f"{folder}/blank/all", model_set(_OPTIONS, {"all": blank}))
        floor = _CHECKED_FLOOR if self._bootstrapped else _FLAT_FLOOR
        arguments = [*self._options, "-m", "-f", str(floor), "-M", folder]
        arguments += ["-S", job.write(f"{folder}/files", lines(files)), prototype]
        job.runner.run(Command("HCompV", arguments, [f"{folder}/all", f"{folder}/vFloors"]))
        overall, preamble = job.read(f"{folder}/all"), _OPTIONS + job.read(f"{folder}/vFloors")
        flat = gaussian(vectors("MEAN", overall)[0], vectors("VARIANCE", overall)[0])
        models = {alias: chain([flat] * count) for alias, count in corpus.states.items()}
        # A pause that starts out quiet keeps the first passes from learning it as speech.
        some = np.vstack([read_features(job.folder / f) for f in files[:: len(files) // 200 + 1]])
        quiet = some[some[:, _C0] <= np.percentile(some[:, _C0], 10)]
        hush = gaussian(quiet.mean(axis=0), 2 * quiet.var(axis=0) + 0.01 * some.var(axis=0))
        models[corpus.pause] = chain([hush] * corpus.states[corpus.pause], stay=0.85)
        if self._bootstrapped and corpus.excerpts:
            models |= self._from_checked(folder, report, preamble, models)
        job.write(f"{folder}/{MODELS}", model_set(preamble, models))

    def _from_checked(
        self, folder: str, report: Report, preamble: str, flat: Mapping[str, str]
    ) -> dict[str, str]:
        corpus, by_phone = self._corpus, defaultdict(list)
        for excerpt in corpus.excerpts:
            by_phone[excerpt.alias].append(excerpt)
        enough = common({alias: len(parts) for alias, parts in by_phone.items()})
        seeds = seed(
            self._job,
            folder,
            report,
            preamble=preamble,
            prototypes=flat,
            excerpts={alias: parts for alias, parts in by_phone.items() if alias in enough},
            options=self._options,
        )
        models = {alias: model for alias, (model, _) in seeds.items()}
        for alias, count in corpus.states.items():
            alike = {other for other in seeds if corpus.states[other] == count} - {corpus.pause}
            if alike and alias not in seeds and alias != corpus.pause:
                models[alias] = models[self._nearest(alias, alike)]
        return models

    def _round(self, source: str, mixtures: int, passes: int, folder: str, report: Report) -> None:
        """Choose pronunciations and pauses with the models so far, then re-estimate them."""
        job, corpus = self._job, self._corpus
        excerpts, labels = list(corpus.excerpts), dict[str, list[str]]()
        if source == "start" and not self._bootstrapped:
            labels = {alias: likeliest(slots) for alias, slots in corpus.scripts.items()}
        else:
            self.align(source, corpus.scripts, folder, lambda done: report(0.25 * done))
            aligned = decoded(job, folder)
            if self._bootstrapped:
                # Whole recordings would pull the boundaries away from where the person puts them.
                checked = Counter(excerpt.alias for excerpt in excerpts)
                excerpts += [
                    Excerpt(phone.alias, f"{FEATURES}/{alias}.mfc", phone.first, phone.end)
                    for alias in corpus.scripts
                    for phone in aligned.get(alias, [])
                    if checked[phone.alias] < _WELL_CHECKED
                ]
            else:
                labels = {a: [p.alias for p in aligned[a]] for a in corpus.scripts if a in aligned}
        files = [*excerpts, *(f"{FEATURES}/{alias}.mfc" for alias in labels)]
        if not files:
            raise job.runner.failure(
                "HVite could fit no recording to its phones. Check that the texts belong to the "
                "recordings."
            )
        if mixtures > 1:
            self._split(source, f"{folder}/split", mixtures)
            source = f"{folder}/split"
        mlf = job.write(f"{folder}/labels.mlf", mlf_text(labels | {a: [a] for a in corpus.states}))
        reestimate(
            job,
            source,
            folder,
            lambda done: report(0.25 + 0.75 * done),
            files=files,
            options=[*self._options, "-I", mlf, "-L", ".", "-w", "2", "-t", "250", "500", "2250"],
            model_list=_LIST,
            passes=passes,
        )

    def _split(self, source: str, target: str, mixtures: int) -> None:
        """Give each state `mixtures` Gaussians, if it has the frames to train them."""
        job, script = self._job, []
        for line in job.read(f"{source}/stats").splitlines():
            _, name, _, *occupancies = line.split()
            for state, frames in enumerate(occupancies, start=2):
                if float(frames) >= mixtures * _FRAMES_PER_GAUSSIAN:
                    script.append(f"MU {mixtures} {{{name}.state[{state}].mix}}")
        splitting = edit(
            job,
            f"{target}/split.hed",
            script,
            source=f"{source}/{MODELS}",
            target=f"{target}/{MODELS}",
            options=self._options,
            model_list=_LIST,
        )
        job.runner.run(splitting)


def likeliest(slots: Sequence[Slot]) -> list[str]:
    """Return the phones to assume before any model can choose."""
    return [phone for slot in slots if slot.probability >= 0.5 for phone in slot.alternatives[0]]
