"""Training monophone HMMs with HTK: a flat start or checked labels, Baum-Welch and mixing up."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from voicewright_backends.contracts import Slot, Stage
from voicewright_backends.htk.decoding import decode, read_decoded
from voicewright_backends.htk.features import FEATURES, KIND, SIZE
from voicewright_backends.toolkit.estimation import (
    MODELS,
    hhed_command,
    initialise_models,
    reestimate,
    trainable_phones,
)
from voicewright_backends.toolkit.files import (
    Excerpt,
    lines,
    mlf_text,
    read_features,
    settings_text,
)
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.models import chain, gaussian, model_set, vectors
from voicewright_backends.toolkit.runner import Command, Report

_OPTIONS = f"~o <STREAMINFO> 1 {SIZE} <VECSIZE> {SIZE} <NULLD> <{KIND}> <DIAGC>\n"
_LIST = "input/phones"
_ENOUGH_CHECKED_FRAMES = 3000
# A phone with this many checked examples is trained on those alone.
_WELL_CHECKED = 10
_FRAMES_PER_GAUSSIAN = 50
_C0 = 12
# Each round's mixtures and passes. From a flat start the first rounds are short, so that pauses
# between words are found before the phones beside them come to model their silence.
_FLAT_ROUNDS = ((1, 1), (1, 1), (1, 3), (1, 5), (2, 2), (4, 2))
_CHECKED_ROUNDS = ((1, 2), (2, 2), (4, 2))
# The variance floor, as a fraction of the global variance. With HTK's usual 0.01, a phone trained
# without times fits its transitions so sharply that it takes those frames from its neighbours.
_FLAT_FLOOR, _CHECKED_FLOOR = 1.0, 0.3


@dataclass(frozen=True)
class HtkTrainingSet:
    """HTK's training data, named by aliases. `excerpts` are the phones whose times a person set,
    and `untimed` has the slots of the recordings without such times."""

    states: Mapping[str, int]
    pause: str
    excerpts: Sequence[Excerpt]
    untimed: Mapping[str, Sequence[Slot]]
    frames: Mapping[str, int]


class MonophoneTrainer:
    """Trains monophones in resumable stages. `nearest` picks the phone that a rare one copies."""

    def __init__(
        self, job: Job, corpus: HtkTrainingSet, nearest: Callable[[str, set[str]], str]
    ) -> None:
        self._job, self._corpus, self._nearest = job, corpus, nearest
        self._options = ["-T", "1", "-C", job.write("input/settings", settings_text({}))]
        job.write(_LIST, lines(corpus.states))
        checked = sum(excerpt.end - excerpt.first for excerpt in corpus.excerpts)
        self._bootstrapped = checked >= _ENOUGH_CHECKED_FRAMES or not corpus.untimed

    def run(self) -> str:
        """Return the folder of the finished models."""
        rounds = _CHECKED_ROUNDS if self._bootstrapped else _FLAT_ROUNDS
        edges = np.linspace(0, 1, len(rounds) + 2).tolist()
        self._job.stage("start", (Stage.TRAIN_ALIGNER, 0, edges[1]), self._start)
        source = "start"
        for number, plan in enumerate(rounds, start=1):
            span = Stage.TRAIN_ALIGNER, edges[number], edges[number + 1]
            self._job.stage(f"round{number}", span, partial(self._round, source, *plan))
            source = f"round{number}"
        return source

    def align(
        self, source: str, slots_of: Mapping[str, Sequence[Slot]], folder: str, report: Report
    ) -> None:
        options = [*self._options, "-H", f"{source}/{MODELS}"]
        decode(self._job, folder, report, slots_of=slots_of, options=options, model_list=_LIST)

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
        # The pause starts from the quietest frames, or the first passes would fit it to speech.
        frames = np.vstack([read_features(job.folder / f) for f in files[:: len(files) // 200 + 1]])
        quiet = frames[frames[:, _C0] <= np.percentile(frames[:, _C0], 10)]
        silence = gaussian(quiet.mean(axis=0), 2 * quiet.var(axis=0) + 0.01 * frames.var(axis=0))
        models[corpus.pause] = chain([silence] * corpus.states[corpus.pause], stay=0.85)
        if self._bootstrapped and corpus.excerpts:
            models |= self._from_checked(folder, report, preamble, models)
        job.write(f"{folder}/{MODELS}", model_set(preamble, models))

    def _from_checked(
        self, folder: str, report: Report, preamble: str, flat: Mapping[str, str]
    ) -> dict[str, str]:
        """Bootstrap by HInit and HRest from checked labels. A rare phone copies its nearest."""
        corpus, by_phone = self._corpus, defaultdict(list)
        for excerpt in corpus.excerpts:
            by_phone[excerpt.alias].append(excerpt)
        enough = trainable_phones({alias: len(parts) for alias, parts in by_phone.items()})
        seeds = initialise_models(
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
            labels = {alias: default_phones(slots) for alias, slots in corpus.untimed.items()}
        else:
            self.align(source, corpus.untimed, folder, lambda done: report(0.25 * done))
            aligned = read_decoded(job, folder)
            if self._bootstrapped:
                # Whole recordings would pull the boundaries away from where the person puts them.
                checked = Counter(excerpt.alias for excerpt in excerpts)
                excerpts += [
                    Excerpt(phone.alias, f"{FEATURES}/{alias}.mfc", phone.first, phone.end)
                    for alias in corpus.untimed
                    for phone in aligned.get(alias, [])
                    if checked[phone.alias] < _WELL_CHECKED
                ]
            else:
                labels = {a: [p.alias for p in aligned[a]] for a in corpus.untimed if a in aligned}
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
        command = hhed_command(
            job,
            f"{target}/split.hed",
            script,
            source=f"{source}/{MODELS}",
            target=f"{target}/{MODELS}",
            options=self._options,
            model_list=_LIST,
        )
        job.runner.run(command)


def default_phones(slots: Sequence[Slot]) -> list[str]:
    """Return the phones to assume without a model: the first variant of each probable slot."""
    return [phone for slot in slots if slot.probability >= 0.5 for phone in slot.alternatives[0]]
