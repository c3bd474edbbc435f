"""Matching a test's clips in rate, loudness and margins, so that only their speech differs."""

import io
import math
from collections.abc import Sequence

import numpy as np
import pyloudnorm  # type: ignore[import-untyped]
import soundfile
import soxr

from voicewright.formats.audio import Samples
from voicewright.recording.activity import VoiceActivity

LOUDNESS_LUFS = -24.0
_HIGHEST_PEAK = 0.9
_MARGIN_S, _FADE_S, _SILENCE_S, _GAP_S = 0.12, 0.02, 0.15, 0.4
_METERED_S = 4

Sound = tuple[Samples, int]


def normalise_speech(sound: Sound, rate: int) -> Samples | None:
    """Return the speech at `rate` and `LOUDNESS_LUFS`, with a short margin; None for silence."""
    samples = soxr.resample(np.asarray(sound[0], np.float32), sound[1], rate)
    if spoken := VoiceActivity.of(samples, rate).spoken:
        start_s, end_s = max(spoken[0][0] - _MARGIN_S, 0), spoken[-1][1] + _MARGIN_S
        samples = samples[round(start_s * rate) : round(end_s * rate)]
    if not samples.any() or not math.isfinite(lufs := loudness(samples, rate)):
        return None
    edge = np.minimum(np.arange(len(samples)), np.arange(len(samples))[::-1]) / (_FADE_S * rate)
    faded: Samples = samples * np.minimum(edge, 1) * 10 ** ((LOUDNESS_LUFS - lufs) / 20)
    return faded.astype(np.float32)


def loudness(samples: Samples, rate: int) -> float:
    """Return LUFS by ITU-R BS.1770. It needs blocks of 0.4 s, so a short sound is repeated."""
    repeated = np.tile(samples, math.ceil(_METERED_S * rate / len(samples))).astype(float)
    with np.errstate(divide="ignore"):
        return float(pyloudnorm.Meter(rate).integrated_loudness(repeated))


def join_clips(parts: Sequence[Samples], rate: int) -> Samples:
    return np.concatenate([np.pad(part, round(_GAP_S * rate / 2)) for part in parts])


def as_flac(clips: dict[str, Samples], rate: int) -> dict[str, bytes]:
    """Encode the clips as 16-bit FLAC. If one would clip, all are attenuated by the same gain.

    Fresh dither makes two clips of one take differ, byte for byte.
    """
    peak = max(float(np.abs(samples).max()) for samples in clips.values())
    gain, rng, files = min(_HIGHEST_PEAK / peak, 1) * 2**15, np.random.default_rng(), {}
    for code, samples in clips.items():
        padded = np.pad(samples, round(_SILENCE_S * rate)) * gain
        dithered = np.round(padded + rng.triangular(-1, 0, 1, len(padded))).astype(np.int16)
        buffer = io.BytesIO()
        soundfile.write(buffer, dithered, rate, format="FLAC")
        files[code] = buffer.getvalue()
    return files
