"""NumPy files that may be damaged, or made by anyone: read within bounds, and never unpickled.

Whatever is wrong with the content, the readers raise `ValueError`.
"""

import io
import math
import uuid
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from tokenize import TokenError

import numpy as np

from voicewright_backends.contracts import Array

LARGEST_BYTES = 1 << 30


def read_archive(content: bytes) -> dict[str, Array]:
    """Return the arrays that `np.savez` or `np.savez_compressed` wrote. All are finite, or
    else -inf, which is the logarithm of nothing."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > LARGEST_BYTES:
                raise ValueError("the archive is too large")
            if {m.compress_type for m in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise ValueError("NumPy did not write this archive")
            arrays = {
                m.filename.removesuffix(".npy"): _parsed(archive.open(m).read(m.file_size))[0]
                for m in members
            }
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError) as error:
        raise ValueError("the archive is damaged") from error
    if not all((array < np.inf).all() for array in arrays.values() if array.dtype.kind == "f"):
        raise ValueError("some values are not numbers")
    return arrays


def write_array(path: Path, array: Array) -> None:
    """Write a `.npy` file whole or not at all, with a checksum after it that `np.load` ignores."""
    buffer, partial = io.BytesIO(), path.with_name(f".{uuid.uuid4().hex}.partial")
    np.save(buffer, array, allow_pickle=False)
    buffer.write(_checksum(buffer.getvalue()))
    try:
        partial.write_bytes(buffer.getvalue())
        # On Windows another thread may be reading the same array, which then needs no writing.
        with suppress(PermissionError):
            partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path.parent)) from error
    finally:
        partial.unlink(missing_ok=True)


def read_array(path: Path) -> Array:
    content = path.read_bytes()
    array, end = _parsed(content)
    if content[end:] not in (b"", _checksum(content[:end])):
        raise ValueError("the checksum differs")
    return array


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)


def _parsed(content: bytes) -> tuple[Array, int]:
    """Return an array and where it ends. Nothing is allocated on the header's word alone."""
    file, npy = io.BytesIO(content), np.lib.format
    try:
        if npy.read_magic(file) != (1, 0):
            raise ValueError("an unknown version")
        shape, _, dtype = npy.read_array_header_1_0(file)
        end = file.tell() + math.prod(shape) * dtype.itemsize
        if dtype.kind not in "biufSU" or end > len(content):
            raise ValueError("the header does not fit the content")
        if math.prod(max(abs(size), 1) for size in shape) > max(len(content), 1 << 20):
            raise ValueError("an empty array of endless rows")
        file.seek(0)
        return npy.read_array(file, allow_pickle=False), end
    except (SyntaxError, TokenError, TypeError, IndexError, RecursionError) as error:
        raise ValueError("the header is damaged") from error
