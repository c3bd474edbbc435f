"""The aligner of Halabi (2015, §3.2 to 4.5), with mixtures and centred frames."""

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
from voicewright_backends.htk.decoding import DecodedPhone, decoded
from voicewright_backends.htk.features import boundary_s, extract, frame_after
from voicewright_backends.htk.misfit import PhoneScorer
from voicewright_backends.htk.training import FEATURES, Corpus, Training, likeliest
from voicewright_backends.toolkit.estimation import MODELS, Borrowing, common
from voicewright_backends.toolkit.files import Excerpt, alias_words, aliases, read_features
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
    borrowing: Borrowing = field(default_factory=Borrowing)
    patience_s: float = float("inf")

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
        borrowed = self._borrowed(transcripts, pause)
        named = {p for t in transcripts for s in t.slots for way in s.alternatives for p in way}
        own = aliases("ph", [pause, *sorted(named - borrowed.keys())])
        phones = own | {phone: own[lender] for phone, lender in borrowed.items()}
        stems = aliases("rec", (transcript.recording.name for transcript in transcripts))
        items = {stems[t.recording.name]: _renamed(t, phones) for t in transcripts}
        sizes = {alias: (states or {}).get(phone, _STATES) for phone, alias in own.items()}
        inputs = [(t.recording.key, t.slots, t.ends_s) for t in items.values()]
        with job_for(
            self.toolkit,
            workspace,
            inputs=(_RECIPE_VERSION, own, sizes, inputs),
            names=alias_words(own, stems),
            patience_s=self.patience_s,
        ) as job:
            result = self._run(job, items, sizes, own, pause)
        self.borrowing.tell(borrowed)
        return result

    def _borrowed(self, transcripts: Sequence[Transcript], pause: str) -> dict[str, str]:
        """Return the stand-in for each phone that is too rare to have a model of its own."""
        counts = Counter(phone for t in transcripts for phone in likeliest(t.slots))
        del counts[pause]
        lenders = common(counts)
        named = {p for t in transcripts for s in t.slots for way in s.alternatives for p in way}
        rare = sorted(named - lenders - {pause}) if lenders else []
        return {phone: self.borrowing.nearest(phone, lenders) for phone in rare}

    def _run(
        self,
        job: Job,
        items: Mapping[str, Transcript],
        sizes: Mapping[str, int],
        phones: Mapping[str, str],
        pause: str,
    ) -> AlignerResult:
        recordings = {stem: transcript.recording for stem, transcript in items.items()}
        extracting = partial(extract, job, recordings=recordings)
        reasons = dict(job.stage(FEATURES, (Stage.LISTEN, 0, 1), extracting))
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
                return phones[self.borrowing.nearest(names[alias], {names[c] for c in candidates})]

            training = Training(job, _corpus(items, frames, sizes, phones[pause]), nearest)
            models, scripts = training.run(), {stem: items[stem].slots for stem in frames}
            job.stage("aligned", (Stage.ALIGN, 0, 0.7), partial(training.align, models, scripts))
            heard, scorer = decoded(job, "aligned"), PhoneScorer(job.read(f"{models}/{MODELS}"))
            reasons |= dict.fromkeys(frames.keys() - heard.keys(), _UNALIGNED)

            def finish(stem: str) -> tuple[str, Alignment]:
                misfit = scorer.misfit(read_features(paths[stem]), heard[stem], pause=phones[pause])
                slots = _slots(heard[stem], recordings[stem].duration_s)
                return recordings[stem].name, Alignment(slots, misfit)

            stems = [stem for stem in frames if stem in heard]
            alignments = dict(in_parallel(finish, stems, job.workspace, Stage.ALIGN, (0.7, 1)))
        return AlignerResult(alignments, {recordings[s].name: why for s, why in reasons.items()})


def _renamed(transcript: Transcript, phones: Mapping[str, str]) -> Transcript:
    slots = tuple(
        Slot(tuple(tuple(phones[p] for p in way) for way in slot.alternatives), slot.probability)
        for slot in transcript.slots
    )
    return replace(transcript, slots=slots)


def _fewest_frames(slots: Sequence[Slot], sizes: Mapping[str, int]) -> int:
    needed = (slot for slot in slots if slot.probability >= 1)
    return sum(min(sum(sizes[p] for p in way) for way in slot.alternatives) for slot in needed)


def _corpus(
    items: Mapping[str, Transcript], frames: Mapping[str, int], sizes: Mapping[str, int], pause: str
) -> Corpus:
    excerpts, scripts = [], {}
    for stem, count in frames.items():
        slots, ends_s = items[stem].slots, items[stem].ends_s
        if ends_s is not None:
            edges = [0, *(min(frame_after(end_s), count) for end_s in ends_s)]
            for alias, first, end in zip(likeliest(slots), edges, edges[1:], strict=False):
                if end - first >= sizes[alias]:
                    excerpts.append(Excerpt(alias, f"{FEATURES}/{stem}.mfc", first, end))
        elif count <= _LONGEST_TRAINED_FRAMES:
            scripts[stem] = slots
    if not excerpts and not scripts:
        if any(items[stem].ends_s is None for stem in frames):
            raise BackendError(
                "HTK cannot learn from recordings of over a minute and a half. Align with the "
                "built-in backend, or add some shorter recordings."
            )
        scripts = {stem: items[stem].slots for stem in frames}
    return Corpus(sizes, pause, excerpts, scripts, frames)


def _slots(heard: Sequence[DecodedPhone], duration_s: float) -> tuple[AlignedSlot, ...]:
    edges_s = {phone.first: boundary_s(phone.first) for phone in heard}
    edges_s |= {0: 0.0, heard[-1].end: duration_s}
    slots = []
    for (slot, alternative), run in groupby(heard, lambda phone: phone[:2]):
        phones = list(run)
        edges = (edges_s[phones[0].first], *(edges_s[phone.end] for phone in phones))
        scores = tuple(phone.score / (phone.end - phone.first) for phone in phones)
        slots.append(AlignedSlot(slot, alternative, edges, scores))
    return tuple(slots)
