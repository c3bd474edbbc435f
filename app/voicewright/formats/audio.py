"""Reading common audio formats, and writing WAV."""

import io
from dataclasses import dataclass
from pathlib import Path

import G722
import numpy as np
import soundfile
from numpy.typing import NDArray

from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.files import read_bytes, write_atomically

Samples = NDArray[np.floating]

SUFFIXES = frozenset(
    ".wav .wave .flac .mp3 .ogg .oga .opus .aif .aiff .aifc .au .snd .caf .w64 .rf64 .sph .nist "
    ".g722".split()
)
# libsndfile cannot decode these. They count as audio so that the user is told to convert them.
UNDECODABLE = frozenset(".m4a .aac .wma .amr .3gp .webm".split())


@dataclass(frozen=True)
class Audio:
    """`channels` is (samples, channels), with full scale at 1."""

    channels: Samples
    sample_rate: int

    @property
    def duration_s(self) -> float:
        return len(self.channels) / self.sample_rate

    def levels_db(self, channel: int) -> tuple[float, float]:
        """Return a channel's noise floor and peak level, measured in 20 ms frames."""
        size = min(self.sample_rate // 50, len(self.channels))
        frames = self.channels[: len(self.channels) // size * size, channel].reshape(-1, size)
        levels = np.sort(10 * np.log10(frames.var(axis=1, dtype=np.float64) + 1e-10))
        return float(levels[len(levels) // 20]), float(levels[-min(3, len(levels))])

    def speech_channel(self) -> int:
        """Return the channel whose level varies the most, since hum and hiss are steady."""
        levels = [self.levels_db(channel) for channel in range(self.channels.shape[1])]
        scores = [round(min(loud - quiet, 30) + loud / 4, 1) for quiet, loud in levels]
        return int(np.argmax(scores))


def read_audio(path: Path) -> Audio:
    return decode_audio(read_bytes(path), path)


def decode_audio(data: bytes, path: Path) -> Audio:
    """Return the audio in `data`, which is the content of `path`."""
    suffix = path.suffix.lower()
    channels: Samples
    if suffix == ".g722":
        # This format has no header: it is always one channel at 16 kHz and 64 kbit/s.
        _check_size(path, 2 * len(data), 1, 16000)
        decoded = np.asarray(G722.G722(16000, 64000).decode(data), dtype=np.float32)
        channels, rate = decoded[:, None] / 32768, 16000
    else:
        try:
            with soundfile.SoundFile(io.BytesIO(data)) as sound:
                channels, rate = _read_samples(sound, path), sound.samplerate
        except (soundfile.SoundFileError, ValueError) as error:
            problem = "The file is damaged, or is not audio. Copy or record it again."
            if suffix in UNDECODABLE:
                problem = f"{suffix} audio cannot be read. Convert it to WAV or FLAC."
            raise FileError(path, problem) from error
    if not len(channels):
        raise FileError(path, "The file holds no audio. Copy or record it again.")
    if not np.isfinite(channels).all():
        raise FileError(path, "Some samples are not numbers. Export the file again, as 24-bit WAV.")
    return Audio(channels, rate)


def _read_samples(sound: soundfile.SoundFile, path: Path) -> Samples:
    channels, rate = sound.channels, sound.samplerate
    # A file that was written as a stream states no length, and a damaged one may state any.
    _check_size(path, sound.frames if sound.frames < 1 << 62 else 0, channels, rate)
    blocks, frames = [np.zeros((0, channels), np.float32)], 0
    while len(block := sound.read((1 << 20) // channels, dtype="float32", always_2d=True)):
        blocks.append(block)
        _check_size(path, frames := frames + len(block), channels, rate)
    return np.vstack(blocks)


def _check_size(path: Path, frames: int, channels: int, rate: int) -> None:
    if rate < limits.LOWEST_RATE:
        problem = f"{rate} Hz is too low a rate for speech. Record at 8000 Hz or more."
    elif rate > limits.HIGHEST_RATE:
        problem = f"{rate} Hz is over the limit of {limits.HIGHEST_RATE} Hz. Save it at 48000 Hz."
    elif frames > (max_frames := min(limits.AUDIO_S * rate, limits.AUDIO_SAMPLES // channels)):
        problem = (
            f"It lasts {frames / rate / 60:.0f} min, and the limit for such audio is "
            f"{max_frames / rate / 60:.0f} min. Cut it into parts."
        )
    else:
        return
    raise FileError(path, problem)


def write_wav(path: Path, samples: Samples, sample_rate: int) -> None:
    write_atomically(path, wav_bytes(samples, sample_rate))


def wav_bytes(samples: Samples, sample_rate: int) -> bytes:
    """Return one channel as 16-bit WAV."""
    buffer = io.BytesIO()
    soundfile.write(buffer, samples, sample_rate, subtype="PCM_16", format="WAV")
    return buffer.getvalue()
