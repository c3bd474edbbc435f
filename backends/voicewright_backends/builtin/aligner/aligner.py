"""The schedule: features, a flat start or checked labels, Baum-Welch, mixtures, Viterbi."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from voicewright_backends.builtin.aligner import search
from voicewright_backends.builtin.aligner.graph import STATES, Graph, build_graph
from voicewright_backends.builtin.aligner.mixtures import Models, Statistics, assemble, estimate
from voicewright_backends.contracts import (
    AlignedSlot,
    AlignerResult,
    Alignment,
    Array,
    RecordingError,
    Stage,
    Transcript,
    Workspace,
)
from voicewright_backends.corpus import common_rate, extract_all, in_parallel, part_of
from voicewright_backends.signal.level import prepared
from voicewright_backends.signal.mfcc import FRAME_SHIFT_S, mfcc, with_slopes

_FEATURES_VERSION = 1
_TRAINING_BEAM = 150.0
_FINAL_BEAM = 500.0
# Batches are fixed, and not set by the number of cores, so every machine adds in the same order.
_BATCH = 16
# Flat models cannot find their way through a long recording, so those join in later.
_LONG_FRAMES = 2000
_ENOUGH_FRAMES = 3000
# Added to the length by which misfit is divided, so one odd sound cannot condemn a single word.
_SPARE_FRAMES = 25


@dataclass(frozen=True)
class _Utterance:
    transcript: Transcript
    features: Array
    graph: Graph

    @property
    def checked(self) -> bool:
        return self.transcript.ends_s is not None


@dataclass(frozen=True)
class BuiltinAligner:
    """Three-state monophones. `doublings` of the mixtures follow `single_passes` with one."""

    single_passes: int = 10
    doublings: int = 3
    passes_per_doubling: int = 2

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
        features = _normalised(cepstra)
        names = {p for t in transcripts for s in t.slots for way in s.alternatives for p in way}
        phones = {name: index for index, name in enumerate([pause, *sorted(names - {pause})])}
        utterances = []
        for transcript in transcripts:
            name = transcript.recording.name
            if name in features:
                try:
                    frames = len(features[name])
                    graph = build_graph(transcript, frames=frames, phones=phones, pause=pause)
                    utterances.append(_Utterance(transcript, features[name], graph))
                except RecordingError as error:
                    rejected[name] = str(error)
        if not utterances:
            return AlignerResult({}, rejected)

        models = self._train(utterances, len(phones), workspace)
        aligned = in_parallel(lambda u: _align(u, models), utterances, workspace, Stage.ALIGN)
        found = {u.transcript.recording.name: a for u, a in zip(utterances, aligned, strict=True)}
        return AlignerResult(found, rejected)

    def _train(self, utterances: list[_Utterance], phones: int, workspace: Workspace) -> Models:
        checked = [u for u in utterances if u.checked]
        short = _enough([u for u in utterances if len(u.features) < _LONG_FRAMES], utterances)
        passes = self.single_passes + self.doublings * self.passes_per_doubling
        models = _flat_start(utterances, phones)
        for index in range(passes):
            late = index - self.single_passes + 1
            chosen = utterances if late >= 0 else _enough(checked, short) if index < 4 else short
            span = part_of((0, 1), index, passes)
            statistics = _expect(chosen, models, workspace, span)
            grow = late >= 0 and late % self.passes_per_doubling == 0 and index < passes - 1
            models = estimate(statistics, models, grow=grow)
        return models


def _enough(preferred: list[_Utterance], otherwise: list[_Utterance]) -> list[_Utterance]:
    return preferred if sum(len(u.features) for u in preferred) >= _ENOUGH_FRAMES else otherwise


def _normalised(cepstra: dict[str, Array]) -> dict[str, Array]:
    """Remove each recording's channel, add slopes, and give the corpus unit variance.

    The mean of a single word says more about the word than the channel, so each mean is drawn
    towards the corpus's by two seconds' weight.
    """
    loud = {name: c[c[:, 0] >= np.percentile(c[:, 0], 90) - 25] for name, c in cepstra.items()}
    overall = np.vstack(list(loud.values())).mean(axis=0, dtype=np.float64)
    features = {}
    for name, frames in cepstra.items():
        mean = (loud[name].sum(axis=0) + 200 * overall) / (len(loud[name]) + 200)
        features[name] = with_slopes(frames - mean)
    count = sum(len(frames) for frames in features.values())
    power = sum(np.square(frames).sum(axis=0, dtype=np.float64) for frames in features.values())
    for name in features:
        features[name] /= np.sqrt(power / count + 1e-12)
    return features


def _flat_start(utterances: list[_Utterance], phones: int) -> Models:
    """Give every phone the corpus's mean and variance, and the pause those of its quiet frames."""
    frames = np.vstack([u.features for u in utterances[:: len(utterances) // 500 + 1]])
    quiet = frames[frames[:, 0] <= np.percentile(frames[:, 0], 10)]
    states = STATES * phones
    means = np.tile(frames.mean(axis=0), (states, 1, 1))
    variances = np.tile(frames.var(axis=0), (states, 1, 1))
    means[:STATES], variances[:STATES] = quiet.mean(axis=0), 2 * quiet.var(axis=0)
    stay = np.where(np.arange(states) < STATES, 0.85, 0.65)
    return assemble(np.ones((states, 1)), means, variances, np.ones(states, np.int64), stay)


def _expect(
    utterances: list[_Utterance], models: Models, workspace: Workspace, span: tuple[float, float]
) -> Statistics:
    def gather(batch: list[_Utterance]) -> Statistics:
        part = Statistics.empty(*models.means.shape)
        arrays = (part.counts, part.sums, part.squares, part.visits)
        for u in batch:
            search.accumulate(u.features, u.graph.network, models, _TRAINING_BEAM, *arrays)
        return part

    batches = [utterances[start : start + _BATCH] for start in range(0, len(utterances), _BATCH)]
    total = Statistics.empty(*models.means.shape)
    for part in in_parallel(gather, batches, workspace, Stage.LEARN_PHONES, span):
        total.add(part)
    return total


def _align(utterance: _Utterance, models: Models) -> Alignment:
    network = utterance.graph.network
    path, _ = search.best_path(utterance.features, network, models, _FINAL_BEAM)
    origin = utterance.graph.origin[path]
    starts = np.flatnonzero(np.diff(origin, axis=0, prepend=-1).any(axis=1))
    edges_s = [round(float(frame) * FRAME_SHIFT_S, 4) for frame in starts]
    edges_s.append(utterance.transcript.recording.duration_s)
    slots = []
    for (slot, way), run in groupby(range(len(starts)), lambda i: tuple(origin[starts[i], :2])):
        phones = list(run)
        slots.append(AlignedSlot(int(slot), int(way), tuple(edges_s[phones[0] : phones[-1] + 2])))
    states = network.state[path]
    # Loss in pauses counts, since it is speech that the text lacks, but their length does not.
    loss = 3 * search.losses(utterance.features[::3], states[::3], models).sum()
    return Alignment(tuple(slots), float(loss / ((states >= STATES).sum() + _SPARE_FRAMES)))
