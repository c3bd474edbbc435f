"""What an audio file's headers show without decoding: its kind, its parts, and a wrong length."""

import io
import re
import struct
from typing import Any, BinaryIO

_SIGNATURE = re.compile(
    rb"(RIFF|RIFX|RF64)....(WAVE|AVI )|FORM....AIF[FC]|fLaC[\x00\x80]|OggS\x00|caff\x00|\.snd\x00"
    rb"|ID3[\x02-\x04]\x00|NIST_1A|#!AMR|\x1a\x45\xdf\xa3|\x30\x26\xb2\x75\x8e\x66"
    rb"|....ftyp(M4[ABV] |mp4[12]|iso[m2-9]|qt  |3g|dash)",
    re.DOTALL,
)
_MP4 = re.compile(rb"....(ftyp|moov|mdat|wide)", re.DOTALL)
_CHUNK_NAME = re.compile(rb"[ -~]{4}")
_TAGS = (b"ID3", b"TAG", b"APETAGEX")
# Fewer bytes than this after a WAV's samples are padding or a tag, and not more samples.
_TRAILING_BYTES = 4096
_MOST_CHUNKS = 1000
_OGG_HEADER_BYTES, _OGG_FIRST_PAGE = 27, 0x02


def has_audio_signature(start: bytes) -> bool:
    return bool(_SIGNATURE.match(start))


def is_mp4(file: BinaryIO) -> bool:
    start = _read_at(file, 0, 8)
    file.seek(0)
    return bool(_MP4.match(start))


def is_unfinished_wav(file: BinaryIO, size: int) -> bool:
    """Return whether samples go on past the length that a WAV states.

    A recorder that loses power leaves the length at zero, or at the last one that it wrote.
    """
    start = _read_at(file, 0, 36)
    if start[:4] not in {b"RIFF", b"RF64"} or start[8:12] != b"WAVE":
        return False
    position = 12
    for _ in range(_MOST_CHUNKS):
        if len(header := _read_at(file, position, 8)) < 8:
            return False
        name, length = struct.unpack("<4sI", header)
        if name == b"data" and start[12:16] == b"ds64":
            length = int.from_bytes(start[28:36], "little")
        position += 8 + length + length % 2
        if name == b"data":
            if size - position <= (_TRAILING_BYTES if length else 0):
                return False
            # Some programs leave out the byte that pads a chunk to an even length.
            if any(_is_metadata(file, at, size) for at in {position, position - length % 2}):
                return False
            return not length or any(_read_at(file, position, 1 << 20))
    return False


def _is_metadata(file: BinaryIO, position: int, size: int) -> bool:
    header = _read_at(file, position, 8)
    fits = position + 8 + int.from_bytes(header[4:], "little") <= size
    return header.startswith(_TAGS) or (fits and bool(_CHUNK_NAME.match(header)))


def ogg_links(file: BinaryIO, size: int) -> list[tuple[int, int]]:
    """Return the byte range of each stream of a chained Ogg file, or else of the whole file."""
    starts, position, in_first_pages = [0], 0, True
    while (page := _read_at(file, position, _OGG_HEADER_BYTES + 255)).startswith(b"OggS"):
        if len(page) < _OGG_HEADER_BYTES:
            break
        is_first_page = bool(page[5] & _OGG_FIRST_PAGE)
        if is_first_page and not in_first_pages:
            starts.append(position)
        in_first_pages, segments = is_first_page, page[_OGG_HEADER_BYTES:][: page[26]]
        position += _OGG_HEADER_BYTES + len(segments) + sum(segments)
    return list(zip(starts, [*starts[1:], size], strict=True))


def _read_at(file: BinaryIO, position: int, count: int) -> bytes:
    file.seek(position)
    return file.read(count)


def file_part(file: BinaryIO, start: int, end: int) -> BinaryIO:
    """Return a range of bytes as a file with its own position.

    It has no name, so a decoder can neither guess from a suffix nor look for files beside it.
    """
    return io.BufferedReader(_FilePart(file, start, end - start))


class _FilePart(io.RawIOBase):
    def __init__(self, file: BinaryIO, start: int, size: int) -> None:
        self._file, self._start, self._size, self._position = file, start, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        # A damaged header may ask for any position, and an error here would cross a C library.
        target = offset + (0, self._position, self._size)[whence]
        self._position = min(max(target, 0), 1 << 62)
        return self._position

    def readinto(self, buffer: Any) -> int:
        if (count := min(len(buffer), self._size - self._position)) <= 0:
            return 0
        content = _read_at(self._file, self._start + self._position, count)
        buffer[: len(content)] = content
        self._position += len(content)
        return len(content)
