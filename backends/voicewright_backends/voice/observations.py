"""From labelled recordings to the frames and phone edges that training reads."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voicewright_backends.contracts import (
    Array,
    BackendError,
    Coding,
    LabelledRecording,
    Question,
    Recording,
    RecordingError,
    Segment,
    Stage,
    Workspace,
)
from voicewright_backends.corpus import common_rate, extract_all, spread
from voicewright_backends.signal import world
from voicewright_backends.signal.cepstrum import coding_for
from voicewright_backends.signal.level import prepared
from voicewright_backends.signal.pitch import ANY_SPEAKER, PitchRange, speaker_range, track_f0
from voicewright_backends.voice.hmm import STATES
from voicewright_backends.voice.matching import matcher

_FEATURES_VERSION = 1
# Speech gains little above 12 kHz, and analysis costs in proportion to the rate.
_HIGHEST_RATE = 24000
_RANGE_RECORDINGS = 60
# Longer pauses teach nothing, and the voice would copy their length.
_EDGE_PAUSE_FRAMES = 40
_INNER_PAUSE_FRAMES = 100


@dataclass(frozen=True)
class Example:
    """One recording's static tracks by stream, each (frames, dims); log F0 is NaN if unvoiced.

    `edges` holds the first frame of each segment and then the number of frames.
    """

    tracks: dict[str, Array]
    segments: tuple[Segment, ...]
    edges: Array
    is_pause: Array
    checked: bool


@dataclass(frozen=True)
class Observations:
    coding: Coding
    pitch_range: PitchRange
    examples: list[Example]
    rejected: dict[str, str]


def observe(
    corpus: Sequence[LabelledRecording], *, pause: Question, workspace: Workspace
) -> Observations:
    """Analyse the corpus at the rate and within the pitch range that suit it."""
    recordings = [item.recording for item in corpus]
    coding = coding_for(_whole_frames(common_rate(recordings, at_most=_HIGHEST_RATE)))
    workspace.progress(Stage.ANALYSE, 0)
    pitch_range = _find_range(recordings, workspace)
    features, rejected = extract_all(
        lambda recording: _table(prepared(recording, coding.sample_rate), coding, pitch_range),
        recordings,
        settings=("world", _FEATURES_VERSION, coding, pitch_range),
        workspace=workspace,
        stage=Stage.ANALYSE,
    )
    is_pause = matcher(pause)
    silence = _silence(corpus, coding)
    examples = []
    for item in corpus:
        name = item.recording.name
        if name in features:
            pauses = [is_pause(segment.label) for segment in item.segments]
            try:
                examples.append(_example(item, features.pop(name), pauses, coding, silence))
            except RecordingError as error:
                rejected[name] = str(error)
    if not examples:
        reasons = "".join(f" {name}: {why}" for name, why in list(rejected.items())[:3])
        raise BackendError(f"No recording can be used for training.{reasons}")
    return Observations(coding, pitch_range, examples, rejected)


def _whole_frames(sample_rate: int) -> int:
    """Round down to a rate at which 5 ms is a whole number of samples, as hts_engine needs."""
    return sample_rate // 200 * 200


def _find_range(recordings: Sequence[Recording], workspace: Workspace) -> PitchRange:
    def track(recording: Recording) -> Array:
        try:
            samples = prepared(recording, 16000)[: 16000 * 10]
        except RecordingError:
            return np.zeros(0)
        return track_f0(samples, 16000, ANY_SPEAKER, frame_shift_ms=10)

    # Keys are hashes, so this is a fair sample that stays much the same as the corpus grows.
    sample = sorted(recordings, key=lambda recording: recording.key)[:_RANGE_RECORDINGS]
    return speaker_range(workspace.executor.map(track, sample))


def _table(samples: Array, coding: Coding, pitch_range: PitchRange) -> Array:
    parameters = world.analyse(samples, coding, pitch_range)
    log_f0 = np.log(np.where(parameters.f0_hz > 0, parameters.f0_hz, np.nan))
    return np.column_stack([parameters.mcep, log_f0, parameters.aperiodicity_db])


def _silence(corpus: Sequence[LabelledRecording], coding: Coding) -> Array | None:
    """Return made-up silence for a corpus trimmed so tightly that it has too little of its own."""
    for end in (0, -1):
        lengths = [item.segments[end].end_s - item.segments[end].start_s for item in corpus]
        if np.mean(np.array(lengths) > 0) < 0.2:
            hush = np.random.default_rng(0).normal(0, 1e-4, coding.sample_rate // 10)
            return _table(hush, coding, ANY_SPEAKER).astype(np.float32)
    return None


def _example(
    item: LabelledRecording, table: Array, pauses: list[bool], coding: Coding, silence: Array | None
) -> Example:
    """Cut the table into segments, shorten long pauses, and give each state at least a frame."""
    pieces, kept = [], []
    for index, (segment, is_pause) in enumerate(zip(item.segments, pauses, strict=True)):
        first, end = (
            round(t * 1000 / coding.frame_shift_ms) for t in (segment.start_s, segment.end_s)
        )
        piece = table[first:end]
        if is_pause:
            if index == 0:
                piece = piece[-_EDGE_PAUSE_FRAMES:]
            elif index == len(pauses) - 1:
                piece = piece[:_EDGE_PAUSE_FRAMES]
            elif len(piece) > _INNER_PAUSE_FRAMES:
                half = _INNER_PAUSE_FRAMES // 2
                piece = np.vstack([piece[:half], piece[-half:]])
            if len(piece) < STATES:
                if silence is None or 0 < index < len(pauses) - 1:
                    continue
                piece = silence
        pieces.append(piece)
        kept.append(index)
    edges = np.cumsum([0, *map(len, pieces)])
    if not kept or edges[-1] < STATES * len(kept):
        raise RecordingError(
            "The recording is too short for its phones. Correct its labels, or record it again."
        )
    mcep, log_f0, aperiodicity = np.hsplit(np.vstack(pieces), [coding.order + 1, coding.order + 2])
    return Example(
        tracks={"mcep": mcep, "log_f0": log_f0, "aperiodicity": aperiodicity},
        segments=tuple(item.segments[index] for index in kept),
        edges=spread(edges, at_least=STATES),
        is_pause=np.array(pauses)[kept],
        checked=item.checked,
    )
