"""F0 tracking, and finding a speaker's range."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyworld
import soxr

from voicewright_backends.contracts import Array
from voicewright_backends.signal.sptk import pysptk

_RATE = 16000
# RAPT reports the F0 of a window that starts at the frame's time; measured on glides.
_RAPT_LEAD_S = 0.007
# RAPT expects 16-bit magnitudes and adds noise of a fixed size, which must stay below the speech.
_RAPT_SCALE = 65536.0


@dataclass(frozen=True)
class PitchRange:
    floor_hz: float
    ceiling_hz: float


ANY_SPEAKER = PitchRange(50.0, 600.0)


def track_f0(
    samples: Array, sample_rate: int, pitch_range: PitchRange, *, frame_shift_ms: float
) -> Array:
    """Return F0 in Hz for frames centred on multiples of the shift, and 0 where unvoiced.

    RAPT (Talkin 1995) decides voicing and the octave, and StoneMask refines the value.
    """
    shift = round(_RATE * frame_shift_ms / 1000)
    count = int(len(samples) / sample_rate * 1000 / frame_shift_ms) + 1
    if sample_rate != _RATE:
        samples = soxr.resample(samples, sample_rate, _RATE)
    # RAPT ends the process on very short input, hence the padding. It also draws dither in pairs
    # from a generator that outlives the call; an even length keeps results repeatable.
    lead = round(_RAPT_LEAD_S * _RATE)
    padded = np.pad(samples, (lead, _RATE // 10 + (len(samples) + lead) % 2))
    rough = pysptk.rapt(
        (padded * _RAPT_SCALE).astype(np.float32),
        _RATE,
        shift,
        min=pitch_range.floor_hz,
        max=pitch_range.ceiling_hz,
    )[:count].astype(np.float64)
    times = np.arange(count) * frame_shift_ms / 1000
    refined = pyworld.stonemask(np.ascontiguousarray(samples), rough, times, _RATE)
    return np.asarray(np.where(np.abs(refined - rough) < 0.1 * rough, refined, rough))


def speaker_range(tracks: Iterable[Array]) -> PitchRange:
    """Return the F0 search range, given some of a speaker's F0 tracks found with `ANY_SPEAKER`.

    Quartiles are robust to octave errors (De Looze and Hirst 2008). The limits are rounded to
    quarter octaves so that a few more recordings seldom change them and invalidate the cache.
    """
    voiced = np.concatenate([np.zeros(0), *(track[track > 0] for track in tracks)])
    if len(voiced) < 20:
        return ANY_SPEAKER
    low, high = np.percentile(voiced, [25, 75])
    limits = 2 ** (np.round(4 * np.log2([0.62 * low, 1.9 * high])) / 4)
    floor_hz, ceiling_hz = np.clip(limits, 45, 900).round()
    return PitchRange(float(floor_hz), float(ceiling_hz))
