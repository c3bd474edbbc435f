"""Training observations: acoustic features and phone boundaries from labelled recordings."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from voicewright_backends.arrays import read_array, write_array
from voicewright_backends.contracts import (
    Analysis,
    Array,
    BackendError,
    Coding,
    LabelledRecording,
    MgcCoding,
    Question,
    Recording,
    RecordingError,
    Segment,
    Stage,
    Workspace,
)
from voicewright_backends.corpus import (
    cache_folder,
    common_rate,
    in_parallel,
    spread_edges,
    with_disk_cache,
)
from voicewright_backends.signal.analysis import analyse
from voicewright_backends.signal.cepstrum import coding_for
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.pitch import ANY_SPEAKER, PitchRange, speaker_range, track_f0
from voicewright_backends.voice.hmm import STATES
from voicewright_backends.voice.matching import matcher

_FEATURES_VERSION = 1
# Speech gains little above 12 kHz, and analysis costs in proportion to the rate.
_HIGHEST_RATE = 24000
_MGC_ORDER = 34
_RANGE_RECORDINGS, _RANGE_QUORUM = 60, 0.7
# Pauses are cut to these lengths: more adds no information, and the voice would copy it.
_EDGE_PAUSE_FRAMES = 40
_INNER_PAUSE_FRAMES = 100
_DEFAULT_ANALYSIS = Analysis()


@dataclass(frozen=True)
class Example:
    """One recording's static tracks by stream, each (frames, dims); log F0 is NaN if unvoiced.

    `edges` holds the first frame of each segment and then the number of frames. The tracks are
    views of `Observations.table`, from `first_row` on. An `MgcCoding` has no aperiodicity. `key`
    is the recording's.
    """

    tracks: dict[str, Array]
    segments: tuple[Segment, ...]
    edges: Array
    is_pause: Array
    checked: bool
    first_row: int = 0
    key: str = ""

    def speech_variance(self, stream: str) -> Array:
        """Return the stream's (dims,) variance for GV, or NaN if it has under two frames of speech.

        Pauses and unvoiced frames are left out: their share differs from one utterance to the next,
        and would swamp the variance of the speech.
        """
        speech = self.tracks[stream][np.repeat(~self.is_pause, np.diff(self.edges))]
        speech = speech[~np.isnan(speech[:, 0])]
        return speech.var(axis=0) if len(speech) > 1 else np.full(speech.shape[1], np.nan)


@dataclass(frozen=True)
class Observations:
    """The analysed corpus. `table` holds all frames, with each stream in its `columns`. Each
    example is padded with copies of its end frames, so that deltas can be taken at all its rows."""

    coding: Coding
    pitch_range: PitchRange
    examples: list[Example]
    rejected: dict[str, str]
    table: Array
    columns: dict[str, slice]


def extract_observations(
    corpus: Sequence[LabelledRecording],
    *,
    pause: Question,
    workspace: Workspace,
    analysis: Analysis = _DEFAULT_ANALYSIS,
) -> Observations:
    """Analyse the corpus as `analysis` asks, within the pitch range that suits it."""
    recordings = [item.recording for item in corpus]
    workspace.progress(Stage.ANALYSE, 0)
    coding, pitch_range, features = feature_extractor(recordings, analysis, workspace)
    faint_noise = np.random.default_rng(0).normal(0, 1e-4, coding.sample_rate // 10)
    silence = _table(faint_noise, coding, ANY_SPEAKER)
    columns = {"mcep": slice(0, coding.order + 1)}
    columns["log_f0"] = slice(coding.order + 1, coding.order + 2)
    if not analysis.mgc:
        columns["aperiodicity"] = slice(coding.order + 2, silence.shape[1])
    trimmer = _PauseTrimmer(coding, matcher(pause), silence if _lacks_silence(corpus) else None)
    starts = np.cumsum([0, *(trimmer.max_frames(item) + 2 for item in corpus)]).tolist()
    table = np.zeros((starts[-1], silence.shape[1]), np.float32)

    def example(number: int) -> Example | str:
        item, first = corpus[number], starts[number] + 1
        try:
            frames, segments, edges, is_pause = trimmer.trim(item, features(item.recording))
        except RecordingError as error:
            return str(error)
        end = first + len(frames)
        table[first - 1], table[first:end], table[end] = frames[0], frames, frames[-1]
        tracks = {name: table[first:end, part] for name, part in columns.items()}
        return Example(tracks, segments, edges, is_pause, item.checked, first, item.recording.key)

    results = list(in_parallel(example, range(len(corpus)), workspace, Stage.ANALYSE))
    rejected = {r.name: x for r, x in zip(recordings, results, strict=True) if isinstance(x, str)}
    examples = [result for result in results if isinstance(result, Example)]
    if not examples:
        reasons = "".join(f" {name}: {reason}" for name, reason in list(rejected.items())[:3])
        raise BackendError(f"No recording can be used for training.{reasons}")
    return Observations(coding, pitch_range, examples, rejected, table, columns)


def feature_extractor(
    recordings: Sequence[Recording], analysis: Analysis, workspace: Workspace
) -> tuple[Coding, PitchRange, Callable[[Recording], Array]]:
    """Return the corpus's coding and pitch range, and a cached feature extractor that uses them.

    It needs no labels, so features can be prefetched while the recordings are being aligned.
    """
    coding, pitch_range = _coding(recordings, analysis), _pitch_range(recordings, workspace)
    features = with_disk_cache(
        lambda recording: _table(
            load_normalised(recording, coding.sample_rate), coding, pitch_range
        ),
        settings=("mgc" if analysis.mgc else "world", _FEATURES_VERSION, coding, pitch_range),
        workspace=workspace,
    )
    return coding, pitch_range, features


def _coding(recordings: Sequence[Recording], analysis: Analysis) -> Coding:
    # hts_engine needs a rate at which 5 ms is a whole number of samples.
    rate = (analysis.sample_rate or common_rate(recordings, at_most=_HIGHEST_RATE)) // 200 * 200
    coding = coding_for(rate)
    if not analysis.mgc:
        return coding
    alpha = coding.alpha if analysis.alpha is None else analysis.alpha
    return MgcCoding(rate, _MGC_ORDER, alpha, gamma=analysis.gamma)


def _pitch_range(recordings: Sequence[Recording], workspace: Workspace) -> PitchRange:
    """Estimate the speaker's F0 range from a sample of the recordings. A new range invalidates all
    cached features, so the saved one is reused while the sample is mostly the same."""

    def track(recording: Recording) -> Array:
        try:
            samples = load_normalised(recording, 16000)[: 16000 * 10]
        except RecordingError:
            return np.zeros(0)
        return track_f0(samples, 16000, ANY_SPEAKER, frame_shift_ms=10)

    # Keys are hashes, so this is a fair sample that stays much the same as the corpus grows.
    sample = sorted(recordings, key=lambda recording: recording.key)[:_RANGE_RECORDINGS]
    keys = [recording.key for recording in sample]
    path = cache_folder(workspace, "pitch-range", _FEATURES_VERSION) / "range.npy"
    with suppress(OSError, ValueError, TypeError):
        floor_hz, ceiling_hz, *old_keys = read_array(path).tolist()
        saved = PitchRange(float(floor_hz), float(ceiling_hz))
        same = len(set(keys) & set(old_keys)) >= _RANGE_QUORUM * max(len(keys), len(old_keys))
        if same and 20 <= saved.floor_hz < saved.ceiling_hz <= 2000:
            return saved
    fresh = speaker_range(workspace.executor.map(track, sample))
    write_array(path, np.array([str(fresh.floor_hz), str(fresh.ceiling_hz), *keys]))
    return fresh


def _table(samples: Array, coding: Coding, pitch_range: PitchRange) -> Array:
    parameters = analyse(samples, coding, pitch_range)
    log_f0 = np.log(np.where(parameters.f0_hz > 0, parameters.f0_hz, np.nan))
    noise = [] if isinstance(coding, MgcCoding) else [parameters.aperiodicity_db]
    return np.column_stack([parameters.mcep, log_f0, *noise])


def _lacks_silence(corpus: Sequence[LabelledRecording]) -> bool:
    """Return whether the corpus is trimmed so tightly that it has too little silence of its own."""
    return any(
        np.mean([item.segments[end].end_s > item.segments[end].start_s for item in corpus]) < 0.2
        for end in (0, -1)
    )


@dataclass(frozen=True)
class _PauseTrimmer:
    """Trims pauses for training. `silence`, if given, replaces a missing pause at either end."""

    coding: Coding
    is_pause: Callable[[str], bool]
    silence: Array | None

    def _spans(self, item: LabelledRecording) -> Array:
        times_s = np.array([(segment.start_s, segment.end_s) for segment in item.segments])
        return np.asarray(np.round(times_s.clip(0) * 1000 / self.coding.frame_shift_ms), int)

    def max_frames(self, item: LabelledRecording) -> int:
        added = 0 if self.silence is None else 2 * len(self.silence)
        return int(np.diff(self._spans(item)).clip(0).sum()) + added

    def trim(
        self, item: LabelledRecording, table: Array
    ) -> tuple[Array, tuple[Segment, ...], Array, Array]:
        """Shorten long pauses, drop those too short to model, and give each state a frame.

        Return the frames that are left, and their segments, edges and pauses as in `Example`.
        """
        pauses = [self.is_pause(segment.label) for segment in item.segments]
        pieces, kept = [], []
        for index, (first, end) in enumerate(self._spans(item).tolist()):
            piece = table[first:end]
            if pauses[index]:
                if index == 0:
                    piece = piece[-_EDGE_PAUSE_FRAMES:]
                elif index == len(pauses) - 1:
                    piece = piece[:_EDGE_PAUSE_FRAMES]
                elif len(piece) > _INNER_PAUSE_FRAMES:
                    half = _INNER_PAUSE_FRAMES // 2
                    piece = np.vstack([piece[:half], piece[-half:]])
                if len(piece) < STATES:
                    if self.silence is None or 0 < index < len(pauses) - 1:
                        continue
                    piece = self.silence
            pieces.append(piece)
            kept.append(index)
        edges = np.cumsum([0, *map(len, pieces)])
        if not kept or edges[-1] < STATES * len(kept):
            raise RecordingError(
                "The recording is too short for its phones. Correct its labels, or record it again."
            )
        segments = tuple(item.segments[index] for index in kept)
        return (
            np.vstack(pieces),
            segments,
            spread_edges(edges, at_least=STATES),
            np.array(pauses)[kept],
        )
