"""Building the hybrid voice: storing the recordings, and making the inventory of their units."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from voicewright_backends.contracts import (
    Analysis,
    Array,
    BackendError,
    LabelledRecording,
    QuestionSet,
    RecordingError,
    Stage,
    Workspace,
)
from voicewright_backends.corpus import common_rate
from voicewright_backends.hybrid import indexing
from voicewright_backends.hybrid.half_phones import (
    COEFFICIENTS,
    FRAMES_PER_S,
    LEVEL,
    LOG_F0,
    VOICING,
    HalfPhones,
    frame_features,
    phone_of,
)
from voicewright_backends.hybrid.inventory import (
    INVENTORY_FILE,
    MARGIN,
    Inventory,
    StoredRecording,
    Units,
)
from voicewright_backends.hybrid.prosody import LIMITS, ProsodyScaling
from voicewright_backends.hybrid.smoothing import blur
from voicewright_backends.hybrid.storing import (
    Prepared,
    StoredWaveforms,
    link_or_copy,
    prepare_recording,
)
from voicewright_backends.hybrid.voice import HybridVoice
from voicewright_backends.hybrid.waveforms import (
    WAVEFORMS_FILE,
    Waveforms,
    clipping_of,
    features_of,
)
from voicewright_backends.neural.voice import NeuralVoice
from voicewright_backends.voice.matching import QuestionMatcher
from voicewright_backends.voice.observations import feature_extractor

_HIGHEST_RATE = 48000
# Recordings are prepared this many at a time, which bounds the memory that they take.
_BATCH = 32
_CLIPPING_PENALTY, _LOW_RATE_PENALTY = 1.0, 0.3
# The cost of each neper by which a take's noise, or a sound in a pause, is louder than usual.
_NOISE_PENALTY, _NOISE_TOLERANCE = 0.3, 0.5
# A join cuts off a room's echo, so drier takes are preferred.
_REVERBERATION_PENALTY = 1.0
_PROSODY_SENTENCES = 30
# The share of the lost variance that is restored. The units bring variation of their own.
_PITCH_RESTORED, _RHYTHM_RESTORED = 0.5, 0.5


@dataclass(frozen=True)
class _Take:
    """One recording's units. `peaks` is each one's highest level, and `floor` the take's lowest."""

    item: LabelledRecording
    stored: StoredRecording
    halves: HalfPhones
    is_pause: Array
    answers: Array
    points: Array
    clipped: Array
    peaks: Array
    floor: float
    pitch_deviation: float


@dataclass(frozen=True)
class HybridTrainer:
    """Makes a hybrid voice for a trained `network`, and writes its files to `folder`.

    Recordings that the voice in the `previous` folder holds are not prepared again.
    """

    network: NeuralVoice
    folder: Path
    previous: Path | None = None
    sample_rate: int | None = None

    def train(
        self, corpus: Sequence[LabelledRecording], *, questions: QuestionSet, workspace: Workspace
    ) -> tuple[HybridVoice, dict[str, str]]:
        """Return the voice, and the reason for each rejected recording by name. The `questions`
        about contexts are those whose answers a unit should share with its target."""
        rate = self.sample_rate or common_rate([i.recording for i in corpus], at_most=_HIGHEST_RATE)
        waveforms = Waveforms(self.folder / WAVEFORMS_FILE, rate // FRAMES_PER_S * FRAMES_PER_S)
        results = list(self._store(corpus, questions, waveforms, workspace))
        takes = [result for result in results if isinstance(result, _Take)]
        if all(take.is_pause.all() for take in takes):
            raise BackendError("No recording can be used for the hybrid voice. Record some speech.")
        self._inventory(takes, questions, waveforms.sample_rate).save(self.folder / INVENTORY_FILE)
        named = zip(corpus, results, strict=True)
        rejected = {item.recording.name: why for item, why in named if isinstance(why, str)}
        return HybridVoice.load(self.folder, self.network), rejected

    def _store(
        self,
        corpus: Sequence[LabelledRecording],
        questions: QuestionSet,
        waveforms: Waveforms,
        workspace: Workspace,
    ) -> Iterator[_Take | str]:
        """Write the waveforms, and yield each recording's units or else why it has none."""
        old = self._previous_waveforms(waveforms.sample_rate)
        read_old, rate = old.reader(), waveforms.sample_rate
        analysis = Analysis(self.network.coding.sample_rate)
        coding, pitch, analyse = feature_extractor(
            [i.recording for i in corpus], analysis, workspace
        )
        default_log_f0 = float(np.log([pitch.floor_hz, pitch.ceiling_hz]).mean())
        matcher = QuestionMatcher((questions.pause, *questions.contexts))

        def prepare(item: LabelledRecording) -> tuple[_Take, Array] | str:
            recording, prepared = item.recording, read_old(item.recording.key)
            try:
                prepared = prepared or prepare_recording(
                    recording, analyse(recording), coding.order + 1, default_log_f0, rate
                )
            except RecordingError as error:
                return str(error)
            return _take(item, prepared, matcher), prepared.rows

        keys = [item.recording.key for item in corpus]
        is_same = keys == [one.key for one in old.recordings] and all(
            read_old(key) is not None for key in keys
        )
        if is_same:
            link_or_copy(old.waveforms.path, waveforms.path)
        with nullcontext() if is_same else waveforms.path.open("wb") as file:
            for first in range(0, len(corpus), _BATCH):
                workspace.progress(Stage.INVENTORY, 0.8 * first / len(corpus))
                for result in workspace.executor.map(prepare, corpus[first : first + _BATCH]):
                    if file and not isinstance(result, str):
                        file.write(result[1].data)
                    yield result if isinstance(result, str) else result[0]

    def _previous_waveforms(self, sample_rate: int) -> StoredWaveforms:
        waveforms = Waveforms((self.previous or self.folder) / WAVEFORMS_FILE, sample_rate)
        with suppress(BackendError):
            inventory = Inventory.load(waveforms.path.with_name(INVENTORY_FILE))
            if inventory.coding == replace(self.network.coding, sample_rate=sample_rate):
                return StoredWaveforms(waveforms, inventory.recordings)
        return StoredWaveforms(waveforms, ())

    def _inventory(self, takes: Sequence[_Take], questions: QuestionSet, rate: int) -> Inventory:
        names = [[phone_of(segment.label) for segment in take.item.segments] for take in takes]
        phones = {phone: n for n, phone in enumerate(sorted({p for row in names for p in row}))}
        contexts = np.vstack(
            [
                t.halves.contexts([phones[p] for p in row])
                for t, row in zip(takes, names, strict=True)
            ]
        )
        owners = np.repeat(np.arange(len(takes)), [len(take.points) for take in takes])
        origins = (np.cumsum([0, *(take.stored.rows for take in takes)]) + MARGIN)[owners]
        start, end, half = (
            np.concatenate([getattr(take.halves, name) for take in takes])
            for name in ("start", "end", "half")
        )
        points, answers, is_pause, clipped, peaks = (
            np.concatenate([getattr(take, name) for take in takes])
            for name in ("points", "answers", "is_pause", "clipped", "peaks")
        )
        kinds = 2 * contexts[:, 0] + half
        channels = indexing.channels(points, kinds, owners, ~is_pause, len(takes))
        points[:, :, :COEFFICIENTS] -= channels[owners, None]
        inputs = np.hstack([points.reshape(len(points), -1), answers])
        acoustics = inputs[:, : points[0].size]
        axes, variances = indexing.discriminants(acoustics, kinds)
        projection, projected = (
            indexing.projection(inputs, axes, variances, questions.is_tone),
            acoustics @ axes.astype(np.float32),
        )
        vectors = inputs @ projection

        floors = np.array([take.floor for take in takes])
        noise = (floors - np.median(floors))[owners]
        if is_pause.any():
            noise[is_pause] = peaks[is_pause] - np.median(peaks[is_pause])
        is_checked = np.array([take.item.checked for take in takes])[owners]
        is_dull = np.array([take.item.recording.sample_rate < rate for take in takes])[owners]
        penalty = indexing.doubts(projected, kinds) * ~is_checked
        penalty += _NOISE_PENALTY * np.maximum(noise - _NOISE_TOLERANCE, 0)
        penalty += _CLIPPING_PENALTY * clipped + _LOW_RATE_PENALTY * is_dull
        reverberation = np.array([take.stored.reverberation for take in takes])
        penalty += _REVERBERATION_PENALTY * (reverberation - np.median(reverberation))[owners]
        units = Units(
            start=origins + start,
            end=origins + end,
            half=half,
            contexts=contexts,
            cell=indexing.cells(vectors, kinds),
            penalty=penalty,
            vectors=vectors,
            first=points[:, 0],
            last=points[:, -1],
        )
        return Inventory(
            replace(self.network.coding, sample_rate=rate),
            questions.pause,
            questions.contexts,
            tuple(phones),
            tuple(take.stored for take in takes),
            self._prosody(takes),
            units,
            projection,
            channels,
            indexing.phone_distances(projected, contexts[:, 0], len(phones)),
            is_tonal=bool(questions.tones),
        )

    def _prosody(self, takes: Sequence[_Take]) -> ProsodyScaling:
        """Compare the network's pitch range, rhythm and tempo with the speaker's."""
        natural, generated = list[tuple[float, ...]](), list[tuple[float, ...]]()
        # Keys are hashes, so this is a fair sample that stays much the same as the corpus grows.
        spoken = (take for take in takes if not take.is_pause.all())
        for take in sorted(spoken, key=lambda take: take.stored.key)[:_PROSODY_SENTENCES]:
            segments = take.item.segments
            made = self.network.generate([segment.label for segment in segments])
            speech = np.unique(take.halves.segment[~take.is_pause])
            features = frame_features(made.parameters.mcep, made.parameters.f0_hz, 0)
            for figures, ends_s, pitch_deviation in (
                (natural, [segment.end_s for segment in segments], take.pitch_deviation),
                (generated, list(made.ends_s), _pitch_deviation(features)),
            ):
                lengths_s = np.diff(ends_s, prepend=0)[speech] + 1e-3
                figures.append((pitch_deviation, np.log(lengths_s).std(), lengths_s.sum()))
        ratios = (np.sum(natural, axis=0) + 1e-6) / (np.sum(generated, axis=0) + 1e-6)
        restored = ratios ** np.array([_PITCH_RESTORED, _RHYTHM_RESTORED, 1])
        return ProsodyScaling(*np.clip(restored, *LIMITS).round(2).tolist())


def _take(item: LabelledRecording, prepared: Prepared, matcher: QuestionMatcher) -> _Take:
    rows, checksum, reverberation = prepared
    recording, frames = item.recording, features_of(rows[MARGIN:-MARGIN])
    answers = matcher.answers([segment.label for segment in item.segments])
    times_s = np.array([item.segments[0].start_s, *(segment.end_s for segment in item.segments)])
    edges = np.round(times_s * FRAMES_PER_S).astype(int).clip(0, len(frames))
    halves = HalfPhones.of(np.maximum.accumulate(edges), answers[:, 0], trim=True)
    clipped = np.cumsum([0, *clipping_of(rows[MARGIN:-MARGIN])])
    spans = np.column_stack([halves.start, halves.end]).ravel()
    return _Take(
        item,
        StoredRecording(recording.name, recording.key, len(rows), checksum, reverberation),
        halves,
        answers[halves.segment, 0],
        answers[halves.segment, 1:],
        halves.sample(blur(frames, 1)),
        clipped[halves.end] > clipped[halves.start],
        np.maximum.reduceat(np.append(frames[:, LEVEL], 0), spans)[::2],
        float(np.quantile(frames[:, LEVEL], 0.03)),
        _pitch_deviation(frames),
    )


def _pitch_deviation(frames: Array) -> float:
    """Return the spread of log F0, from percentiles that the tracker's errors do not reach."""
    voiced = frames[frames[:, VOICING] > 0.5, LOG_F0]
    return float(np.ptp(np.quantile(voiced, [0.1, 0.9]))) if len(voiced) else 0.0
