"""An audio file's length, levels and speech channel, measured in one pass and in little memory."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from voicewright.formats.audio_reader import open_audio

_FRAMES_PER_S = 50


@dataclass(frozen=True)
class AudioSummary:
    """`channel` holds the speech. The noise floor, peak level and share of clipped samples are
    that channel's. `notes` are the decoder's remarks."""

    sample_rate: int
    duration_s: float
    channels: int
    channel: int
    quiet_db: float
    loud_db: float
    clipped: float
    notes: tuple[str, ...]


def summarise_audio(path: Path) -> AudioSummary:
    """The speech is in the channel whose level varies the most, since hum and hiss are steady."""
    with open_audio(path) as stream:
        channels, size = stream.channels, stream.sample_rate // _FRAMES_PER_S
        rest, clipped = np.zeros((channels, 0), np.float32), np.zeros(channels, np.int64)
        powers, count = [], 0
        for block in stream.blocks:
            count += len(block)
            samples = np.concatenate([rest, block.T], axis=1)
            clipped += np.count_nonzero(np.abs(samples[:, rest.shape[1] :]) > 0.999, axis=1)
            frames = samples.shape[1] // size
            whole = samples[:, : frames * size].reshape(channels, frames, size)
            powers.append(whole.var(axis=2, dtype=np.float64))
            rest = samples[:, frames * size :]
    power = np.hstack(powers) if count >= size else rest.var(axis=1, dtype=np.float64)[:, None]
    levels = np.sort(10 * np.log10(power + 1e-10))
    quiet, loud = levels[:, levels.shape[1] // 20], levels[:, -min(3, levels.shape[1])]
    best = int(np.argmax(np.round(np.minimum(loud - quiet, 30) + loud / 4, 1)))
    return AudioSummary(
        sample_rate=stream.sample_rate,
        duration_s=count / stream.sample_rate,
        channels=channels,
        channel=best,
        quiet_db=float(quiet[best]),
        loud_db=float(loud[best]),
        clipped=float(clipped[best] / count),
        notes=tuple(stream.notes),
    )
