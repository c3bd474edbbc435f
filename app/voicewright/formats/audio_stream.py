"""Encoding one channel of audio piece by piece, in memory that does not grow with its length."""

import io
import struct
from collections.abc import Iterable, Iterator
from enum import StrEnum
from importlib.util import find_spec
from pathlib import Path
from typing import Self

import numpy as np
import soundfile

from voicewright.errors import FileError
from voicewright.formats.audio import Samples
from voicewright.formats.files import open_atomically

FILE_SUFFIXES = frozenset({".wav", ".flac", ".mp3", ".opus"})


class AudioFormat(StrEnum):
    """`PCM` is 16-bit little-endian samples with no header. It and `AAC` are only streamed."""

    WAV = "wav"
    FLAC = "flac"
    MP3 = "mp3"
    OPUS = "opus"
    AAC = "aac"
    PCM = "pcm"

    @classmethod
    def of_file(cls, path: Path) -> Self:
        if (suffix := path.suffix.lower()) not in FILE_SUFFIXES:
            raise FileError(path, "End the name in .wav, .mp3, .opus or .flac.")
        return cls(suffix[1:])

    @property
    def is_available(self) -> bool:
        return self is not AudioFormat.AAC or find_spec("av") is not None

    @property
    def media_type(self) -> str:
        return {"mp3": "audio/mpeg", "opus": "audio/ogg"}.get(self, f"audio/{self}")


# The rates that a codec allows. Other rates are resampled to the next one up.
_MPEG_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000)
_RATES = {
    AudioFormat.MP3: _MPEG_RATES,
    AudioFormat.OPUS: (8000, 12000, 16000, 24000, 48000),
    AudioFormat.AAC: _MPEG_RATES,
}
_PCM = {"format": "RAW", "subtype": "PCM_16", "endian": "LITTLE"}
_CODECS: dict[AudioFormat, dict[str, object]] = {
    AudioFormat.FLAC: {"format": "FLAC", "subtype": "PCM_16"},
    # At a constant bit rate, players can seek and tell the length without a header.
    AudioFormat.MP3: {"format": "MP3", "bitrate_mode": "CONSTANT", "compression_level": 0.65},
    AudioFormat.OPUS: {"format": "OGG", "subtype": "OPUS", "compression_level": 0.88},
}
_UNKNOWN_SIZE = 0xFFFFFFFF
_LARGEST_RIFF = _UNKNOWN_SIZE - 1
_BLOCK_SAMPLES = 1 << 15
_HELD_FLAC_BYTES = 16_000_000


def encode_stream(
    pieces: Iterable[Samples], rate: int, kind: AudioFormat, *, output_rate: int | None = None
) -> Iterator[bytes]:
    """Yield the encoded audio as it is made, in parts that may be empty. Its header states no
    length, but libsndfile cannot read such a FLAC file, so all but a very long one is held back."""
    if kind is AudioFormat.WAV:
        yield _wav_header(output_rate or rate, None)
    sink = _Sink(_HELD_FLAC_BYTES if kind is AudioFormat.FLAC else 0)
    yield from _encode(pieces, rate, kind, output_rate or rate, sink)


def write_stream(path: Path, pieces: Iterable[Samples], rate: int, *, temporary: str = "") -> None:
    """Write a file atomically, in the format of its suffix. A WAV of over 4 GB becomes RF64."""
    kind, sink = AudioFormat.of_file(path), _Sink()
    with open_atomically(path, temporary=temporary) as file:
        if kind is AudioFormat.WAV:
            file.write(_wav_header(rate, 0))
        file.writelines(_encode(pieces, rate, kind, rate, sink))
        if kind is AudioFormat.WAV:
            sink.corrections.append((0, _wav_header(rate, sink.size)))
        for position, content in sink.corrections:
            file.seek(position)
            file.write(content)


class _Sink:
    """The file that libsndfile writes to. An error raised in its callbacks would be lost, so this
    only collects bytes. `corrections` are later changes to bytes that were already taken."""

    def __init__(self, held_bytes: int = 0) -> None:
        self._held_bytes = held_bytes
        self.corrections: list[tuple[int, bytes]] = []
        self._pending, self._taken, self._position = bytearray(), 0, 0

    @property
    def size(self) -> int:
        return self._taken + len(self._pending)

    def take(self, *, is_last: bool = False) -> bytes:
        if self.size < self._held_bytes and not is_last:
            return b""
        content, self._taken = bytes(self._pending), self.size
        self._pending.clear()
        return content

    def write(self, content: bytes) -> int:
        if late := content[: max(self._taken - self._position, 0)]:
            self.corrections.append((self._position, late))
        start = max(self._position - self._taken, 0)
        self._pending[start : start + len(content) - len(late)] = content[len(late) :]
        self._position += len(content)
        return len(content)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self.size)[whence]
        return self._position

    def tell(self) -> int:
        return self._position


def _encode(
    pieces: Iterable[Samples], rate: int, kind: AudioFormat, wanted_rate: int, sink: _Sink
) -> Iterator[bytes]:
    rates = _RATES.get(kind, (wanted_rate,))
    output_rate = next((one for one in rates if one >= wanted_rate), rates[-1])
    pieces = pieces if output_rate == rate else _resampled(pieces, rate, output_rate)
    if kind is AudioFormat.AAC:
        from voicewright.formats.aac_stream import encode_aac

        yield from encode_aac(pieces, output_rate)
        return
    with soundfile.SoundFile(sink, "w", output_rate, 1, **_CODECS.get(kind, _PCM)) as sound:
        for piece in pieces:
            for start in range(0, len(piece), _BLOCK_SAMPLES):
                sound.write(np.clip(piece[start : start + _BLOCK_SAMPLES], -1, 1))
            yield sink.take()
    yield sink.take(is_last=True)


def _resampled(pieces: Iterable[Samples], rate: int, output_rate: int) -> Iterator[Samples]:
    import soxr

    resampler = soxr.ResampleStream(rate, output_rate, 1, "float32")
    for piece in pieces:
        yield resampler.resample_chunk(piece.astype(np.float32))
    yield resampler.resample_chunk(np.zeros(0, np.float32), last=True)


def _wav_header(rate: int, data_bytes: int | None) -> bytes:
    """With a size, the header has a `JUNK` chunk, which becomes RF64's `ds64` past 4 GB."""
    layout = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 1, rate, 2 * rate, 2, 16)
    form, sizes, riff_size, data_size = b"RIFF", b"", _UNKNOWN_SIZE, _UNKNOWN_SIZE
    if data_bytes is not None and (riff_bytes := data_bytes + 72) > _LARGEST_RIFF:
        form = b"RF64"
        sizes = struct.pack("<4sIQQQI", b"ds64", 28, riff_bytes, data_bytes, data_bytes // 2, 0)
    elif data_bytes is not None:
        sizes, riff_size, data_size = struct.pack("<4sI28x", b"JUNK", 28), riff_bytes, data_bytes
    opening = struct.pack("<4sI4s", form, riff_size, b"WAVE")
    return opening + sizes + layout + struct.pack("<4sI", b"data", data_size)
