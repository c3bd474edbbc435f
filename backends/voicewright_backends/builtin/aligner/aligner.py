"""The built-in aligner: features, training on the corpus itself, then each recording's path."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from voicewright_backends.builtin.aligner.features import Normaliser
from voicewright_backends.builtin.aligner.graph import Topology, build_graph
from voicewright_backends.builtin.aligner.models import PhoneModels
from voicewright_backends.builtin.aligner.training import Schedule, Utterance, train
from voicewright_backends.contracts import (
    AlignerResult,
    Alignment,
    RecordingError,
    Stage,
    Transcript,
    Workspace,
)
from voicewright_backends.corpus import common_rate, extract_all, in_parallel
from voicewright_backends.signal.level import prepared
from voicewright_backends.signal.mfcc import mfcc

_FEATURES_VERSION = 1


@dataclass(frozen=True)
class BuiltinAligner:
    """Monophones whose states hold Gaussian mixtures."""

    schedule: Schedule = field(default_factory=Schedule)

    def align(
        self,
        transcripts: Sequence[Transcript],
        *,
        pause: str,
        workspace: Workspace,
        states: Mapping[str, int] | None = None,
    ) -> AlignerResult:
        recordings = [transcript.recording for transcript in transcripts]
        rate = common_rate(recordings, at_most=16000)
        cepstra, rejected = extract_all(
            lambda recording: mfcc(prepared(recording, rate), rate),
            recordings,
            settings=("mfcc", _FEATURES_VERSION, rate),
            workspace=workspace,
            stage=Stage.LISTEN,
        )
        if not cepstra:
            return AlignerResult({}, rejected)
        normaliser = Normaliser.of(cepstra.values())
        names = (p for t in transcripts for s in t.slots for way in s.alternatives for p in way)
        topology = Topology.of(names, pause, states or {})
        utterances = []
        for transcript in transcripts:
            name = transcript.recording.name
            if name in cepstra:
                features = normaliser(cepstra.pop(name))
                try:
                    graph = build_graph(transcript.slots, frames=len(features), topology=topology)
                    utterances.append(Utterance(transcript, features, graph))
                except RecordingError as error:
                    rejected[name] = str(error)
        if not utterances:
            return AlignerResult({}, rejected)

        mixtures = train(utterances, topology, self.schedule, workspace)
        models = PhoneModels(rate, normaliser, topology, mixtures)

        def decode(u: Utterance) -> Alignment:
            span_s = (0.0, u.transcript.recording.duration_s)
            return models.decode(u.features, u.transcript.slots, u.graph, span_s)

        aligned = in_parallel(decode, utterances, workspace, Stage.ALIGN)
        found = {u.transcript.recording.name: a for u, a in zip(utterances, aligned, strict=True)}
        return AlignerResult(found, rejected, models.to_bytes())
