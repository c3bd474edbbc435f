"""Reading an audio file block by block, so that its length does not matter.

The format is recognised from the content. libsndfile decodes what it can read whole, and FFmpeg
(`ffmpeg_audio.py`) decodes the rest.
"""

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile
import soxr
from numpy.typing import NDArray

from voicewright.errors import FileError, LimitError, from_os
from voicewright.formats import audio_headers, limits
from voicewright.formats.files import open_to_read

# (samples, channels), with full scale at 1.
Block = NDArray[np.float32]

SUFFIXES = frozenset(
    ".wav .wave .flac .mp3 .ogg .oga .opus .aif .aiff .aifc .au .snd .caf .w64 .rf64 .sph .nist "
    ".g722 .m4a .m4b .aac .amr .awb .3gp .3gpp .3ga .webm .weba .mka .mkv .mp4 .m4v .mov .wma .wmv "
    ".avi .mts .m2ts .mpg .mpeg .mp2".split()
)
DAMAGED = "The file is damaged, or is not audio. Copy or record it again."
_BLOCK_SAMPLES = 1 << 20
# libsndfile's length for a file that does not state one.
_UNKNOWN_FRAMES = 1 << 62


@dataclass
class AudioStream:
    """`stated_frames` is the length that the headers give, or 0. `notes` are remarks for the user,
    and are complete once the blocks have been read."""

    sample_rate: int
    channels: int
    stated_frames: int
    blocks: Iterator[Block]
    notes: list[str] = field(default_factory=list)


def is_audio_file(path: Path) -> bool:
    """Return whether a file is named as audio or video, or else starts as such a file does."""
    if path.suffix.lower() in SUFFIXES:
        return True
    with suppress(OSError, FileError):
        if path.is_file():
            with open_to_read(path) as file:
                return audio_headers.has_audio_signature(file.read(40))
    return False


@contextmanager
def open_audio(path: Path, content: bytes | None = None) -> Iterator[AudioStream]:
    """Open `path`, or `content` if it has been read already. The limits are checked against the
    headers at once, and against the samples as they are decoded."""
    try:
        with open_to_read(path) if content is None else io.BytesIO(content) as file:
            size = file.seek(0, io.SEEK_END)
            if size > limits.AUDIO_BYTES:
                limit = limits.format_size(limits.AUDIO_BYTES)
                raise LimitError(path, f"The file is over the limit of {limit}. Cut it into parts.")
            stream = _choose_decoder(file, size, path)
            _check_format(path, stream)
            _check_length(path, stream.stated_frames, stream.sample_rate)
            stream.blocks = _checked(stream.blocks, stream.sample_rate, path)
            yield stream
    except OSError as error:
        raise from_os(error, path) from error


def read_stretches(
    path: Path, spans_s: Iterable[tuple[float, float]], channel: int
) -> Iterator[Block]:
    """Yield one channel's samples for each (start, end), in one pass over the file.

    The spans must be in order of their starts, and may overlap. They are clipped to the audio.
    The file is decoded from its start, because seeking in a compressed file is not exact.
    """
    with open_audio(path) as stream:
        held, held_from = np.zeros(0, np.float32), 0
        for start_s, end_s in spans_s:
            first, last = (
                max(round(time_s * stream.sample_rate), 0) for time_s in (start_s, end_s)
            )
            parts, position = [held], held_from + len(held)
            while position < last and (block := next(stream.blocks, None)) is not None:
                if position <= first:
                    parts, held_from = [], position
                parts.append(block[:, channel])
                position += len(block)
            held = parts[0] if len(parts) == 1 else np.concatenate(parts)
            if first < held_from:
                raise ValueError("the spans are not in order of their starts")
            skipped = min(first - held_from, len(held))
            held, held_from = held[skipped:], held_from + skipped
            yield held[: max(last - first, 0)].copy()


def _choose_decoder(file: BinaryIO, size: int, path: Path) -> AudioStream:
    file.seek(0)
    if path.suffix.lower() == ".g722" and not audio_headers.has_audio_signature(file.read(40)):
        # This format has no header: it is always one channel at 16 kHz and 64 kbit/s.
        return AudioStream(16000, 1, 2 * size, _g722_blocks(file))
    if audio_headers.is_unfinished_wav(file, size):
        return _recovered(_ffmpeg(file, size, path))
    if len(links := audio_headers.ogg_links(file, size)) > 1:
        return _chained(file, links, path)
    return _single(file, (0, size), path)


def _single(file: BinaryIO, span: tuple[int, int], path: Path) -> AudioStream:
    part = audio_headers.file_part(file, *span)
    try:
        # libsndfile mistakes some MP4 files for MP3, and its decoder then prints warnings.
        sound = None if audio_headers.is_mp4(part) else soundfile.SoundFile(part)
    except (soundfile.SoundFileError, ValueError):
        sound = None
    if sound is None:
        return _ffmpeg(part, span[1] - span[0], path)
    frames = sound.frames if sound.frames < _UNKNOWN_FRAMES else 0
    if sound.format == "FLAC" and not frames:
        return _recovered(_ffmpeg(part, span[1] - span[0], path))
    if sound.format == "MP3":
        from voicewright.formats.ffmpeg_audio import mp3_length

        # libsndfile stops at the length that the first header states or suggests.
        fewest, counted = mp3_length(audio_headers.file_part(file, *span), sound.samplerate)
        if fewest > frames:
            whole = _ffmpeg(part, span[1] - span[0], path)
            whole.stated_frames = counted
            return whole
        frames = min(frames, counted)
    return AudioStream(sound.samplerate, sound.channels, frames, _sndfile_blocks(sound, path))


def _ffmpeg(file: BinaryIO, size: int, path: Path) -> AudioStream:
    # FFmpeg is large, so it is loaded only for a file that needs it.
    from voicewright.formats.ffmpeg_audio import FfmpegDecoder

    decoder = FfmpegDecoder(audio_headers.file_part(file, 0, size), path, DAMAGED)
    return AudioStream(
        decoder.sample_rate, decoder.channels, decoder.frames, decoder.blocks(), decoder.notes
    )


def _recovered(stream: AudioStream) -> AudioStream:
    stream.notes.append("Its header was never finished, so it was read to the end of the file.")
    return stream


def _chained(file: BinaryIO, links: Sequence[tuple[int, int]], path: Path) -> AudioStream:
    """Read Ogg streams that follow each other, at the rate and channels of the first."""
    first = _single(file, links[0], path)
    rate, channels = first.sample_rate, first.channels

    def blocks() -> Iterator[Block]:
        yield from first.blocks
        for span in links[1:]:
            link = _single(file, span, path)
            _check_format(path, link)
            yield from _converted(link, rate, channels)

    others = (_single(file, span, path) for span in links[1:])
    frames = sum(link.stated_frames * rate // max(link.sample_rate, 1) for link in others)
    return AudioStream(rate, channels, first.stated_frames + frames, blocks())


def _converted(stream: AudioStream, rate: int, channels: int) -> Iterator[Block]:
    blocks = stream.blocks
    if stream.channels != channels:
        blocks = (np.repeat(block.mean(axis=1)[:, None], channels, axis=1) for block in blocks)
    if stream.sample_rate == rate:
        yield from blocks
        return
    resampler = soxr.ResampleStream(stream.sample_rate, rate, channels)
    yield from map(resampler.resample_chunk, blocks)
    yield resampler.resample_chunk(np.zeros((0, channels), np.float32), last=True)


def _sndfile_blocks(sound: soundfile.SoundFile, path: Path) -> Iterator[Block]:
    size = _BLOCK_SAMPLES // sound.channels
    try:
        with sound:
            while len(block := sound.read(size, dtype="float32", always_2d=True)):
                yield block
    except (soundfile.SoundFileError, ValueError) as error:
        raise FileError(path, DAMAGED) from error


def _g722_blocks(file: BinaryIO) -> Iterator[Block]:
    import G722

    decoder = G722.G722(16000, 64000)
    file.seek(0)
    while content := file.read(_BLOCK_SAMPLES // 2):
        yield np.asarray(decoder.decode(content), dtype=np.float32)[:, None] / np.float32(32768)


def _checked(blocks: Iterator[Block], rate: int, path: Path) -> Iterator[Block]:
    frames = 0
    for block in filter(len, blocks):
        # A file that was written as a stream states no length, and a damaged one may state any.
        _check_length(path, frames := frames + len(block), rate)
        if not np.isfinite(block).all():
            problem = "Some samples are not numbers. Export the file again, as 24-bit WAV."
            raise FileError(path, problem)
        yield block
    if not frames:
        raise FileError(path, "The file holds no audio. Copy or record it again.")


def _check_format(path: Path, stream: AudioStream) -> None:
    if (rate := stream.sample_rate) < limits.LOWEST_RATE:
        raise FileError(path, f"{rate} Hz is too low a rate for speech. Record at 8000 Hz or more.")
    if rate > limits.HIGHEST_RATE:
        problem = f"{rate} Hz is over the limit of {limits.HIGHEST_RATE} Hz. Save it at 48000 Hz."
        raise LimitError(path, problem)
    if stream.channels > limits.CHANNELS:
        problem = f"Its {stream.channels} channels are over the limit of {limits.CHANNELS}."
        raise LimitError(path, f"{problem} Export the one that holds the speech.")


def _check_length(path: Path, frames: int, rate: int) -> None:
    if frames > limits.AUDIO_S * rate:
        raise LimitError(
            path,
            f"It lasts {-(-frames // (60 * rate))} min, and the limit is {limits.AUDIO_S // 60} "
            "min. Cut it into parts.",
        )
