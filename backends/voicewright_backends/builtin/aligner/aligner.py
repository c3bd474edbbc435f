"""The built-in aligner: features, training on the corpus itself, then each recording's path."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import ClassVar

import numpy as np

from voicewright_backends.builtin.aligner.borrowing import Loan
from voicewright_backends.builtin.aligner.features import Normaliser
from voicewright_backends.builtin.aligner.graph import Topology, build_graph
from voicewright_backends.builtin.aligner.mixtures import Statistics, assemble
from voicewright_backends.builtin.aligner.models import FINAL_BEAM, HIGHEST_RATE, PhoneModels
from voicewright_backends.builtin.aligner.sampling import ENOUGH_S, phones_in, teaching_sample
from voicewright_backends.builtin.aligner.search import accumulate
from voicewright_backends.builtin.aligner.training import Schedule, Utterance, train
from voicewright_backends.contracts import (
    AlignerResult,
    Alignment,
    Array,
    Recording,
    RecordingError,
    Slot,
    Stage,
    Transcript,
    Workspace,
)
from voicewright_backends.corpus import common_rate, extract_all, in_parallel
from voicewright_backends.signal.level import prepared
from voicewright_backends.signal.mfcc import mfcc

_FEATURES_VERSION = 1
# A mean and a deviation are known well enough from this many recordings.
_NORMALISING = 200


@dataclass(frozen=True)
class BuiltinAligner:
    """Monophones whose states hold Gaussian mixtures. They learn from about `learn_from_s`."""

    STAMP: ClassVar[str] = "BuiltinAligner"

    schedule: Schedule = field(default_factory=Schedule)
    learn_from_s: float = ENOUGH_S
    loan: Loan | None = None

    def align(
        self,
        transcripts: Sequence[Transcript],
        *,
        pause: str,
        workspace: Workspace,
        states: Mapping[str, int] | None = None,
    ) -> AlignerResult:
        recordings = [transcript.recording for transcript in transcripts]
        rate = common_rate(recordings, at_most=HIGHEST_RATE)
        cepstra, rejected = _cepstra(recordings, rate, workspace)
        if not cepstra:
            return AlignerResult({}, rejected)
        heard = [transcript for transcript in transcripts if transcript.recording.name in cepstra]
        normaliser = Normaliser.of([*cepstra.values()][:: len(cepstra) // _NORMALISING + 1])
        tokens = Counter(phone for transcript in transcripts for phone in phones_in(transcript))
        # A borrowed model serves a phone that is not recorded yet.
        topology = Topology.of(
            [*tokens, *(self.loan.mapping if self.loan else ())], pause, states or {}
        )

        def prepare(transcript: Transcript) -> Utterance | str:
            return _utterance(transcript, cepstra, normaliser, topology)

        sample = teaching_sample(heard, self.learn_from_s)
        names = (transcript.recording.name for transcript in sample)
        ready = dict(zip(names, workspace.executor.map(prepare, sample), strict=True))
        rejected |= {name: made for name, made in ready.items() if isinstance(made, str)}
        utterances = [made for made in ready.values() if isinstance(made, Utterance)]
        if not utterances:
            return AlignerResult({}, rejected)
        borrowed = self.loan.copied(topology, rate) if self.loan else None
        mixtures = train(utterances, topology, self.schedule, workspace, borrowed)
        met = tuple(tokens[phone] for phone in topology.phones)
        models = PhoneModels(rate, normaliser, topology, mixtures, met)
        found, unfit = _decode_all(models, heard, cepstra, ready, workspace)
        return AlignerResult(found, rejected | unfit, models.to_bytes())


def align_with(
    models: PhoneModels, transcripts: Sequence[Transcript], workspace: Workspace
) -> AlignerResult:
    """Align with models as they are."""
    recordings = [transcript.recording for transcript in transcripts]
    cepstra, rejected = _cepstra(recordings, models.sample_rate, workspace)
    heard = [transcript for transcript in transcripts if transcript.recording.name in cepstra]
    found, unfit = _decode_all(models, heard, cepstra, {}, workspace)
    return AlignerResult(found, rejected | unfit)


@contextmanager
def head_start(recordings: Sequence[Recording], cache: Path) -> Iterator[None]:
    """While the caller finds the pronunciations, compile the kernels and cache the cepstra."""
    is_over = Event()

    def stop_when_over(stage: Stage, done: float) -> None:
        if is_over.is_set():
            raise CancelledError

    def listen() -> None:
        with suppress(CancelledError), ThreadPoolExecutor(1) as executor:
            rate = common_rate(recordings, at_most=HIGHEST_RATE)
            try:
                _cepstra(recordings, rate, Workspace(executor, cache, stop_when_over))
            finally:
                executor.shutdown(cancel_futures=True)

    # Whatever fails here fails again, and is reported, when the work is done in earnest.
    side = ThreadPoolExecutor(2)
    listening = side.submit(listen)
    side.submit(_compile)
    try:
        yield
    finally:
        is_over.set()
        listening.exception()
        side.shutdown(wait=False)


def _compile() -> None:
    """Run each kernel once, on a pause that lasts three frames."""
    topology, slots = Topology.of((), "", {}), [Slot((("",),))]
    features, ones = np.zeros((3, 2), np.float32), np.ones((topology.size, 1, 2))
    used, stay = np.ones(topology.size, np.int64), np.full(topology.size, 0.5)
    mixtures = assemble(np.ones((topology.size, 1)), ones, ones, used, stay)
    graph, part = build_graph(slots, frames=3, topology=topology), Statistics.empty(*ones.shape)
    accumulate(features, graph.network, mixtures, FINAL_BEAM, 1.0, *part.arrays)
    models = PhoneModels(HIGHEST_RATE, Normaliser(ones, ones), topology, mixtures)
    models.decode(features, slots, graph, (0.0, 0.03))


def _cepstra(
    recordings: Sequence[Recording], rate: int, workspace: Workspace
) -> tuple[dict[str, Array], dict[str, str]]:
    return extract_all(
        lambda recording: mfcc(prepared(recording, rate), rate),
        recordings,
        settings=("mfcc", _FEATURES_VERSION, rate),
        workspace=workspace,
        stage=Stage.LISTEN,
    )


def _utterance(
    transcript: Transcript, cepstra: Mapping[str, Array], normaliser: Normaliser, topology: Topology
) -> Utterance | str:
    """Return a recording as the search takes it, or the reason why it cannot."""
    features = normaliser(cepstra[transcript.recording.name])
    try:
        graph = build_graph(transcript.slots, frames=len(features), topology=topology)
    except RecordingError as error:
        return str(error)
    return Utterance(transcript, features, graph)


def _decode_all(
    models: PhoneModels,
    transcripts: Sequence[Transcript],
    cepstra: Mapping[str, Array],
    ready: Mapping[str, Utterance | str],
    workspace: Workspace,
) -> tuple[dict[str, Alignment], dict[str, str]]:
    """Features and graphs that are not `ready` live only while their recording is decoded."""

    def decode(transcript: Transcript) -> Alignment | str:
        recording = transcript.recording
        made = ready.get(recording.name)
        made = made or _utterance(transcript, cepstra, models.normaliser, models.topology)
        if isinstance(made, str):
            return made
        span_s = (0.0, recording.duration_s)
        return models.decode(made.features, transcript.slots, made.graph, span_s)

    names = (transcript.recording.name for transcript in transcripts)
    results = dict(
        zip(names, in_parallel(decode, transcripts, workspace, Stage.ALIGN), strict=True)
    )
    return (
        {name: result for name, result in results.items() if isinstance(result, Alignment)},
        {name: result for name, result in results.items() if isinstance(result, str)},
    )
