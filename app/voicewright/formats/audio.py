"""Reading a whole audio file, and writing WAV."""

import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from voicewright.errors import LimitError
from voicewright.formats import limits
from voicewright.formats.audio_reader import open_audio
from voicewright.formats.files import write_atomically

Samples = NDArray[np.floating]


@dataclass(frozen=True)
class Audio:
    """`channels` is (samples, channels), with full scale at 1."""

    channels: Samples
    sample_rate: int

    @property
    def duration_s(self) -> float:
        return len(self.channels) / self.sample_rate


def read_audio(path: Path) -> Audio:
    return decode_audio(None, path)


def decode_audio(content: bytes | None, path: Path) -> Audio:
    """Return all the audio of `path`, from its `content` if that has been read already."""
    with open_audio(path, content) as stream:
        check_fits_memory(path, stream.stated_frames * stream.channels)
        blocks, count = [], 0
        for block in stream.blocks:
            check_fits_memory(path, count := count + block.size)
            blocks.append(block)
    return Audio(np.vstack(blocks), stream.sample_rate)


def check_fits_memory(path: Path, samples: float) -> None:
    if samples > limits.AUDIO_SAMPLES:
        raise LimitError(
            path,
            f"It is too long to open whole: the limit is {limits.AUDIO_SAMPLES // 10**6} million "
            "samples. Give it its text and build, which cuts it into sentences.",
        )


def write_wav(path: Path, samples: Samples, sample_rate: int) -> None:
    write_atomically(path, wav_bytes(samples, sample_rate))


def wav_bytes(samples: Samples, sample_rate: int) -> bytes:
    """Return one channel as 16-bit WAV."""
    buffer = io.BytesIO()
    soundfile.write(buffer, samples, sample_rate, subtype="PCM_16", format="WAV")
    return buffer.getvalue()
