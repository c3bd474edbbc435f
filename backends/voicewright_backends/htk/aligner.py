"""The HTK aligner backend, after Halabi (2015, §3.2 to 4.5), with mixtures and centred frames."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from typing import ClassVar

from voicewright_backends.contracts import (
    AlignedSlot,
    AlignerResult,
    Alignment,
    BackendError,
    Slot,
    Stage,
    Transcript,
    Workspace,
)
from voicewright_backends.corpus import in_parallel
from voicewright_backends.htk.decoding import DecodedPhone, read_decoded
from voicewright_backends.htk.features import FEATURES, boundary_s, extract, frame_after
from voicewright_backends.htk.misfit import PhoneScorer
from voicewright_backends.htk.training import HtkTrainingSet, MonophoneTrainer, default_phones
from voicewright_backends.toolkit.estimation import MODELS, StandIns, trainable_phones
from voicewright_backends.toolkit.files import Excerpt, aliases, describe_aliases, read_features
from voicewright_backends.toolkit.finding import Toolkit
from voicewright_backends.toolkit.job import Job, job_for

_RECIPE_VERSION = 1
_STATES = 3
# HERest's memory grows with the square of the length, so longer ones are only aligned.
_LONGEST_TRAINED_FRAMES = 9000
_TOO_SHORT = "The recording is too short for its text. Correct the text, or record it again."
_UNALIGNED = (
    "HTK found no way to fit its text to the recording. Listen to it, then correct the text or "
    "record it again."
)


@dataclass(frozen=True)
class HtkAligner:
    STAMP: ClassVar[str] = "HtkAligner"

    toolkit: Toolkit
    stand_ins: StandIns = field(default_factory=StandIns)
    timeout_s: float = float("inf")

    def align(
        self,
        transcripts: Sequence[Transcript],
        *,
        pause: str,
        workspace: Workspace,
        states: Mapping[str, int] | None = None,
    ) -> AlignerResult:
        if not transcripts:
            return AlignerResult({}, {})
        named = {phone for transcript in transcripts for phone in transcript.all_phones()}
        stand_ins = self._stand_ins_for(transcripts, named, pause)
        modelled = aliases("ph", [pause, *sorted(named - stand_ins.keys())])
        phones = modelled | {phone: modelled[stand_in] for phone, stand_in in stand_ins.items()}
        stems = aliases("rec", (transcript.recording.name for transcript in transcripts))
        items = {stems[t.recording.name]: _with_aliases(t, phones) for t in transcripts}
        sizes = {alias: (states or {}).get(phone, _STATES) for phone, alias in modelled.items()}
        inputs = [(t.recording.key, t.slots, t.ends_s) for t in items.values()]
        with job_for(
            self.toolkit,
            workspace,
            inputs=(_RECIPE_VERSION, modelled, sizes, inputs),
            names=describe_aliases(modelled, stems),
            timeout_s=self.timeout_s,
        ) as job:
            result = self._run(job, items, sizes, modelled, pause)
        self.stand_ins.notify(stand_ins)
        return result

    def _stand_ins_for(
        self, transcripts: Sequence[Transcript], named: set[str], pause: str
    ) -> dict[str, str]:
        """Return the stand-in for each `named` phone that is too rare to have its own model."""
        counts = Counter(phone for t in transcripts for phone in default_phones(t.slots))
        del counts[pause]
        frequent = trainable_phones(counts)
        rare = sorted(named - frequent - {pause}) if frequent else []
        return {phone: self.stand_ins.nearest(phone, frequent) for phone in rare}

    def _run(
        self,
        job: Job,
        items: Mapping[str, Transcript],
        sizes: Mapping[str, int],
        phones: Mapping[str, str],
        pause: str,
    ) -> AlignerResult:
        recordings = {stem: transcript.recording for stem, transcript in items.items()}
        extraction = partial(extract, job, recordings=recordings)
        reasons = dict(job.stage(FEATURES, (Stage.READ_AUDIO, 0, 1), extraction))
        paths = {stem: job.folder / FEATURES / f"{stem}.mfc" for stem in items}
        frames = {stem: len(read_features(paths[stem])) for stem in items if stem not in reasons}
        for stem in list(frames):
            if frames[stem] < _fewest_frames(items[stem].slots, sizes):
                reasons[stem] = _TOO_SHORT
                del frames[stem]
        alignments = {}
        if frames:
            names = {alias: phone for phone, alias in phones.items()}

            def nearest(alias: str, candidates: set[str]) -> str:
                return phones[self.stand_ins.nearest(names[alias], {names[c] for c in candidates})]

            corpus = _training_set(items, frames, sizes, phones[pause])
            training = MonophoneTrainer(job, corpus, nearest)
            models, slots_of = training.run(), {stem: items[stem].slots for stem in frames}
            job.stage("aligned", (Stage.ALIGN, 0, 0.7), partial(training.align, models, slots_of))
            results = read_decoded(job, "aligned")
            scorer = PhoneScorer(job.read(f"{models}/{MODELS}"))
            reasons |= dict.fromkeys(frames.keys() - results.keys(), _UNALIGNED)

            def finish(stem: str) -> tuple[str, Alignment]:
                features = read_features(paths[stem])
                misfit = scorer.misfit(features, results[stem], pause=phones[pause])
                slots = _slots(results[stem], recordings[stem].duration_s)
                return recordings[stem].name, Alignment(slots, misfit)

            stems = [stem for stem in frames if stem in results]
            alignments = dict(in_parallel(finish, stems, job.workspace, Stage.ALIGN, (0.7, 1)))
        rejected = {recordings[stem].name: reason for stem, reason in reasons.items()}
        return AlignerResult(alignments, rejected)


def _with_aliases(transcript: Transcript, phones: Mapping[str, str]) -> Transcript:
    slots = []
    for slot in transcript.slots:
        alternatives = tuple(tuple(phones[p] for p in variant) for variant in slot.alternatives)
        slots.append(Slot(alternatives, slot.probability))
    return replace(transcript, slots=tuple(slots))


def _fewest_frames(slots: Sequence[Slot], sizes: Mapping[str, int]) -> int:
    needed = (slot for slot in slots if slot.probability >= 1)
    return sum(
        min(sum(sizes[p] for p in variant) for variant in slot.alternatives) for slot in needed
    )


def _training_set(
    items: Mapping[str, Transcript], frames: Mapping[str, int], sizes: Mapping[str, int], pause: str
) -> HtkTrainingSet:
    excerpts, untimed = [], {}
    for stem, count in frames.items():
        slots, ends_s = items[stem].slots, items[stem].ends_s
        if ends_s is not None:
            edges = [0, *(min(frame_after(end_s), count) for end_s in ends_s)]
            for alias, first, end in zip(default_phones(slots), edges, edges[1:], strict=False):
                if end - first >= sizes[alias]:
                    excerpts.append(Excerpt(alias, f"{FEATURES}/{stem}.mfc", first, end))
        elif count <= _LONGEST_TRAINED_FRAMES:
            untimed[stem] = slots
    if not excerpts and not untimed:
        if any(items[stem].ends_s is None for stem in frames):
            raise BackendError(
                "HTK cannot learn from recordings of over a minute and a half. Align with the "
                "built-in backend, or add some shorter recordings."
            )
        untimed = {stem: items[stem].slots for stem in frames}
    return HtkTrainingSet(sizes, pause, excerpts, untimed, frames)


def _slots(decoded: Sequence[DecodedPhone], duration_s: float) -> tuple[AlignedSlot, ...]:
    edges_s = {phone.first: boundary_s(phone.first) for phone in decoded}
    edges_s |= {0: 0.0, decoded[-1].end: duration_s}
    slots = []
    for (slot, alternative), run in groupby(decoded, lambda phone: phone[:2]):
        phones = list(run)
        edges = (edges_s[phones[0].first], *(edges_s[phone.end] for phone in phones))
        scores = tuple(phone.score / (phone.end - phone.first) for phone in phones)
        slots.append(AlignedSlot(slot, alternative, edges, scores))
    return tuple(slots)
