"""Reading audio in the formats that people have, and writing WAV."""

import io
from dataclasses import dataclass
from pathlib import Path

import G722
import numpy as np
import soundfile
from numpy.typing import NDArray

from voicewright.errors import FileError
from voicewright.formats.files import read_bytes, write_whole

Samples = NDArray[np.floating]

SUFFIXES = frozenset(
    ".wav .wave .flac .mp3 .ogg .oga .opus .aif .aiff .aifc .au .snd .caf .w64 .rf64 .sph .nist "
    ".g722".split()
)
# Known as audio so that they get a message, though libsndfile cannot decode them.
UNDECODABLE = frozenset(".m4a .aac .wma .amr .3gp .webm".split())
_LOWEST_RATE = 8000


@dataclass(frozen=True)
class Audio:
    """`channels` is (samples, channels), with full scale at 1."""

    channels: Samples
    sample_rate: int

    @property
    def duration_s(self) -> float:
        return len(self.channels) / self.sample_rate

    def levels_db(self, channel: int) -> tuple[float, float]:
        """Return the level of a channel's quiet and loud 20 ms stretches."""
        size = min(self.sample_rate // 50, len(self.channels))
        frames = self.channels[: len(self.channels) // size * size, channel].reshape(-1, size)
        levels = np.sort(10 * np.log10(frames.var(axis=1, dtype=np.float64) + 1e-10))
        return float(levels[len(levels) // 20]), float(levels[-min(3, len(levels))])

    def speech_channel(self) -> int:
        """Return the channel whose level swings the most; hum and hiss are steady."""
        levels = [self.levels_db(channel) for channel in range(self.channels.shape[1])]
        return int(
            np.argmax([round(min(loud - quiet, 30) + loud / 4, 1) for quiet, loud in levels])
        )


def read_audio(path: Path) -> Audio:
    return decode_audio(read_bytes(path), path)


def decode_audio(data: bytes, path: Path) -> Audio:
    """Return the audio in `data`, which is the content of `path`."""
    suffix = path.suffix.lower()
    if suffix == ".g722":
        # This format has no header: it is always one channel at 16 kHz and 64 kbit/s.
        decoded = np.asarray(G722.G722(16000, 64000).decode(data), dtype=np.float32)
        channels, rate = decoded[:, None] / 32768, 16000
    else:
        try:
            with soundfile.SoundFile(io.BytesIO(data)) as sound:
                # In blocks, because a damaged header may claim any length.
                blocks, rate = [np.zeros((0, sound.channels), np.float32)], sound.samplerate
                while len(block := sound.read(1 << 20, dtype="float32", always_2d=True)):
                    blocks.append(block)
            channels = np.vstack(blocks)
        except (soundfile.SoundFileError, ValueError) as error:
            problem = "The file is damaged, or is not audio. Copy or record it again."
            if suffix in UNDECODABLE:
                problem = f"{suffix} audio cannot be read. Convert it to WAV or FLAC."
            raise FileError(path, problem) from error
    if not len(channels):
        raise FileError(path, "The file holds no audio. Copy or record it again.")
    if rate < _LOWEST_RATE:
        raise FileError(path, f"{rate} Hz is too low a rate for speech. Record at 8000 Hz or more.")
    if not np.isfinite(channels).all():
        raise FileError(path, "Some samples are not numbers. Export the file again, as 24-bit WAV.")
    return Audio(channels, rate)


def write_wav(path: Path, samples: Samples, sample_rate: int) -> None:
    """Write one channel as 16-bit WAV."""
    buffer = io.BytesIO()
    soundfile.write(buffer, samples, sample_rate, subtype="PCM_16", format="WAV")
    write_whole(path, buffer.getvalue())
