"""NumPy files that may be damaged, or made by anyone: read within bounds, and never unpickled.

Whatever is wrong with the content, the readers raise `ValueError`.
"""

import io
import math
import re
import uuid
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from voicewright_backends.contracts import Array

LARGEST_BYTES = 1 << 30
_MAGIC, _PREAMBLE = b"\x93NUMPY\x01\x00", 10
_HEADER = re.compile(
    rb"\{'descr': '(?P<type>[<>|][biufSU]\d{1,9})', 'fortran_order': (?P<by_columns>True|False), "
    rb"'shape': \((?P<shape>[\d, ]{0,200})\), \} *\n"
)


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
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=False)
    _write_cached(path, buffer.getvalue() + _checksum(buffer.getvalue()))


def write_archive(path: Path, arrays: Mapping[str, Array]) -> None:
    """Write a `.npz` file whole or not at all."""
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    _write_cached(path, buffer.getvalue())


def _write_cached(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content)
        # Windows cannot replace a file that is being read. A cache does without the new one.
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
    """Return an array and where it ends. Nothing is allocated on the header's word alone.

    NumPy reads the header with `ast`, which in Python 3.11 can fail if two threads use it at once.
    """
    start = _PREAMBLE + int.from_bytes(content[_PREAMBLE - 2 : _PREAMBLE], "little")
    header = _HEADER.fullmatch(content[_PREAMBLE:start])
    if not content.startswith(_MAGIC) or header is None:
        raise ValueError("the header is damaged")
    try:
        dtype = np.dtype(header["type"].decode())
    except TypeError as error:
        raise ValueError("an unknown type") from error
    shape = [int(size) for size in re.findall(rb"\d+", header["shape"])]
    end = start + math.prod(shape) * dtype.itemsize
    if end > len(content):
        raise ValueError("the header does not fit the content")
    if math.prod(max(size, 1) for size in shape) > max(len(content), 1 << 20):
        raise ValueError("an empty array of endless rows")
    values = np.frombuffer(content, dtype, math.prod(shape), start).copy()
    return values.reshape(shape, order="F" if header["by_columns"] == b"True" else "C"), end
