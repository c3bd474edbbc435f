"""The built-in aligner's entry points: extract MFCCs, train on the corpus, and align it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import ClassVar

import numpy as np

from voicewright_backends.builtin.aligner.borrowing import SourceModels
from voicewright_backends.builtin.aligner.features import Normaliser
from voicewright_backends.builtin.aligner.graph import Topology, build_graph
from voicewright_backends.builtin.aligner.mixtures import Statistics, assemble
from voicewright_backends.builtin.aligner.models import FINAL_BEAM, HIGHEST_RATE, PhoneModels
from voicewright_backends.builtin.aligner.sampling import SUBSET_S, training_subset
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
from voicewright_backends.corpus import common_rate, extract_all, in_parallel, split_rejected
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.mfcc import mfcc

_FEATURES_VERSION = 1
# The feature normaliser is estimated from about this many recordings.
_NORMALISER_RECORDINGS = 200


@dataclass(frozen=True)
class BuiltinAligner:
    """Monophone GMM-HMMs, trained on about `subset_s` of speech from a flat start or a `source`."""

    STAMP: ClassVar[str] = "BuiltinAligner"

    schedule: Schedule = field(default_factory=Schedule)
    subset_s: float = SUBSET_S
    source: SourceModels | None = None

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
        cepstra, rejected = extract_mfccs(recordings, rate, workspace)
        if not cepstra:
            return AlignerResult({}, rejected)
        usable = [transcript for transcript in transcripts if transcript.recording.name in cepstra]
        step = len(cepstra) // _NORMALISER_RECORDINGS + 1
        normaliser = Normaliser.of([*cepstra.values()][::step])
        tokens = Counter(phone for transcript in transcripts for phone in transcript.all_phones())
        # Mapped phones get a model even if no recording has them yet.
        mapped = self.source.mapping if self.source else ()
        topology = Topology.of([*tokens, *mapped], pause, states or {})

        def prepare(transcript: Transcript) -> Utterance | str:
            return _utterance(transcript, cepstra, normaliser, topology)

        subset = training_subset(usable, self.subset_s)
        names = (transcript.recording.name for transcript in subset)
        ready = dict(zip(names, workspace.executor.map(prepare, subset), strict=True))
        rejected |= {name: item for name, item in ready.items() if isinstance(item, str)}
        utterances = [item for item in ready.values() if isinstance(item, Utterance)]
        if not utterances:
            return AlignerResult({}, rejected)
        borrowed = self.source.initial_models(topology, rate) if self.source else None
        mixtures = train(utterances, topology, self.schedule, workspace, borrowed)
        counts = tuple(tokens[phone] for phone in topology.phones)
        models = PhoneModels(rate, normaliser, topology, mixtures, counts)
        alignments, failed = _decode_all(models, usable, cepstra, ready, workspace)
        return AlignerResult(alignments, rejected | failed, models.to_bytes())


def align_with(
    models: PhoneModels, transcripts: Sequence[Transcript], workspace: Workspace
) -> AlignerResult:
    """Align with trained models, without training them further."""
    recordings = [transcript.recording for transcript in transcripts]
    cepstra, rejected = extract_mfccs(recordings, models.sample_rate, workspace)
    usable = [transcript for transcript in transcripts if transcript.recording.name in cepstra]
    alignments, failed = _decode_all(models, usable, cepstra, {}, workspace)
    return AlignerResult(alignments, rejected | failed)


@contextmanager
def prefetch_mfccs(recordings: Sequence[Recording], cache: Path) -> Iterator[None]:
    """While the caller finds the pronunciations, compile the kernels and cache the cepstra."""
    stop = Event()

    def check_stop(stage: Stage, done: float) -> None:
        if stop.is_set():
            raise CancelledError

    def extract() -> None:
        with suppress(CancelledError), ThreadPoolExecutor(1) as executor:
            rate = common_rate(recordings, at_most=HIGHEST_RATE)
            try:
                extract_mfccs(recordings, rate, Workspace(executor, cache, check_stop))
            finally:
                executor.shutdown(cancel_futures=True)

    # Errors are ignored here: they recur, and are reported, when the aligner itself runs.
    background = ThreadPoolExecutor(2)
    extraction = background.submit(extract)
    background.submit(_compile)
    try:
        yield
    finally:
        stop.set()
        extraction.exception()
        background.shutdown(wait=False)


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


def extract_mfccs(
    recordings: Sequence[Recording], rate: int, workspace: Workspace
) -> tuple[dict[str, Array], dict[str, str]]:
    """Return cached MFCCs by recording name, and the reason for each recording that has none."""
    return extract_all(
        lambda recording: mfcc(load_normalised(recording, rate), rate),
        recordings,
        settings=("mfcc", _FEATURES_VERSION, rate),
        workspace=workspace,
        stage=Stage.READ_AUDIO,
    )


def _utterance(
    transcript: Transcript, cepstra: Mapping[str, Array], normaliser: Normaliser, topology: Topology
) -> Utterance | str:
    """Return a recording's normalised features and graph, or the reason why it is rejected."""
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
    """Align each transcript. Features and graphs not in `ready` are made on demand, then freed."""

    def decode(transcript: Transcript) -> Alignment | str:
        recording = transcript.recording
        item = ready.get(recording.name)
        item = item or _utterance(transcript, cepstra, models.normaliser, models.topology)
        if isinstance(item, str):
            return item
        span_s = (0.0, recording.duration_s)
        return models.decode(item.features, transcript.slots, item.graph, span_s)

    results = in_parallel(decode, transcripts, workspace, Stage.ALIGN)
    return split_rejected((transcript.recording for transcript in transcripts), results)
