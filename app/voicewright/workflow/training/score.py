"""Objective scores of any voice on held-out recordings: MCD, F0, duration, PESQ and others.

Each sentence is synthesised with the recording's phone durations, then analysed exactly as the
recording is. So the scores include the vocoder, and compare across voices of any coding.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from voicewright.evaluation.objective import (
    SentenceComparison,
    distortion_db,
    pesq_score,
    summarise_scores,
)
from voicewright.evaluation.overall_distance import with_deltas
from voicewright.formats.voice_scores import Scores
from voicewright.workflow.runtime.fingerprints import fingerprint
from voicewright_backends.contracts import (
    Array,
    LabelledRecording,
    Recording,
    RecordingError,
    Stage,
    Voice,
    Workspace,
)
from voicewright_backends.corpus import extract_all
from voicewright_backends.hybrid.storing import load_cleaned
from voicewright_backends.hybrid.voice import HybridVoice
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.pitch import ANY_SPEAKER, speaker_range, track_f0
from voicewright_backends.signal.scoring_analysis import (
    FRAME_SHIFT_S,
    scoring_coding,
    scoring_features,
)
from voicewright_backends.signal.vocoder import synthesise
from voicewright_backends.voice.imported import ImportedVoice

_ANALYSIS_VERSION = 1


def score(
    voice: Voice | HybridVoice,
    held_out: Sequence[LabelledRecording],
    *,
    pause: str,
    workspace: Workspace,
    pesq: bool = True,
) -> Scores | None:
    """Return the voice's scores, or `None` if no held-out recording can be read.

    `pause` is the pause's phone. PESQ takes half of the time. No progress is reported.
    """
    # A hybrid voice is made from cleaned recordings, and must not lose for lacking their noise.
    is_cleaned = isinstance(voice, HybridVoice)
    natural, _ = extract_all(
        _cleaned_natural if is_cleaned else _natural,
        [item.recording for item in held_out],
        settings=("dry" if is_cleaned else "yardstick", _ANALYSIS_VERSION),
        workspace=replace(workspace, progress=lambda stage, done: None),
        stage=Stage.ANALYSE,
    )

    def compare(item: LabelledRecording) -> SentenceComparison | None:
        if item.recording.name not in natural:
            return None
        return _compare(voice, item, natural[item.recording.name], pause, pesq)

    compared = zip(held_out, workspace.executor.map(compare, held_out), strict=True)
    done = {item.recording.key: one for item, one in compared if one and len(one.frame_phones)}
    basis = fingerprint(str(_ANALYSIS_VERSION), *sorted(done))
    return summarise_scores(list(done.values()), basis) if done else None


def _natural(recording: Recording) -> Array:
    """Return (frames, order + 2) features of a recording: the mel-cepstrum, then F0 in Hz."""
    coding = scoring_coding(recording.sample_rate)
    samples = load_normalised(recording, coding.sample_rate)
    rough = track_f0(samples, coding.sample_rate, ANY_SPEAKER, frame_shift_ms=10)
    return scoring_features(samples, coding, speaker_range([rough]))


def _cleaned_natural(recording: Recording) -> Array:
    rate = scoring_coding(recording.sample_rate).sample_rate
    _, samples, _ = load_cleaned(recording, rate)
    return _natural(replace(recording, sample_rate=rate, load=lambda: samples))


def _synthesise(voice: Voice | HybridVoice, item: LabelledRecording, sample_rate: int) -> Array:
    """Synthesise the sentence with the recording's durations, and normalise its level likewise."""
    labels, ends_s = [s.label for s in item.segments], [s.end_s for s in item.segments]
    if isinstance(voice, ImportedVoice | HybridVoice):
        samples, _ = voice.speak(labels, ends_s)
    else:
        samples = synthesise(voice.generate(labels, ends_s).parameters)
    synthetic = replace(item.recording, sample_rate=voice.coding.sample_rate, load=lambda: samples)
    try:
        return load_normalised(synthetic, sample_rate)
    except RecordingError:
        # Silent output cannot be normalised. Faint noise gives it suitably bad scores.
        return np.random.default_rng(0).normal(0, 1e-5, round(ends_s[-1] * sample_rate))


def _compare(
    voice: Voice | HybridVoice, item: LabelledRecording, natural: Array, pause: str, pesq: bool
) -> SentenceComparison:
    coding = scoring_coding(item.recording.sample_rate)
    samples = _synthesise(voice, item, coding.sample_rate)
    synthetic = scoring_features(samples, coding, speaker_range([natural[:, -1]]))
    speech = np.array([segment.phone != pause for segment in item.segments])
    ends_s = np.array([segment.end_s for segment in item.segments])
    times_s = np.arange(min(len(natural), len(synthetic))) * FRAME_SHIFT_S
    frame_segments = np.searchsorted(ends_s, times_s[times_s < ends_s[-1]], side="right")
    frames = np.flatnonzero(speech[frame_segments])
    predicted_s = np.array(voice.ends_s([segment.label for segment in item.segments]))
    return SentenceComparison(
        name=item.recording.name,
        phones=tuple(segment.phone for segment in item.segments if segment.phone != pause),
        frame_phones=(np.cumsum(speech) - 1)[frame_segments[frames]],
        distortion_db=distortion_db(natural[frames, :-1], synthetic[frames, :-1]),
        f0_hz=np.column_stack([natural[frames, -1], synthetic[frames, -1]]),
        duration_error_s=np.diff(predicted_s - ends_s, prepend=0)[speech],
        frames=(with_deltas(natural)[frames], with_deltas(synthetic)[frames]),
        pesq=_pesq(item, samples, coding.sample_rate) if pesq else None,
    )


def _pesq(item: LabelledRecording, samples: Array, sample_rate: int) -> float | None:
    try:
        natural = load_normalised(item.recording, sample_rate)
    except RecordingError:
        return None  # Its analysis was cached, and the file has gone since.
    return pesq_score(natural[: len(samples)], samples[: len(natural)], sample_rate)
