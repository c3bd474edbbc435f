"""Writing files so that they are whole or absent, under names that every system accepts."""

import os
import re
import uuid
from collections.abc import Iterable
from pathlib import Path

from voicewright.errors import from_os

_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")
_LONGEST_NAME_BYTES = 180


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise from_os(error, path) from error


def write_whole(path: Path, content: bytes | str, *, durable: bool = False) -> None:
    """Replace `path` in one step, making its folder. Text is UTF-8 with LF.

    `durable` waits until the content would survive a power cut.
    """
    partial = path.parent / f".{uuid.uuid4().hex}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise from_os(error, path) from error


def safe_stem(name: str) -> str:
    """Return `name` as a file name that is valid on Windows and cannot leave its folder."""
    stem = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name).strip(". ") or "_"
    stem = stem.encode(errors="replace")[:_LONGEST_NAME_BYTES].decode(errors="ignore")
    return f"_{stem}" if _RESERVED.fullmatch(stem) else stem


def distinct_stems(names: Iterable[str]) -> list[str]:
    """Return a safe stem for each name, numbering those that would be one file on Windows."""
    stems, taken = [], set()
    for name in names:
        stem, count = safe_stem(name), 1
        while stem.casefold() in taken:
            count += 1
            stem = f"{safe_stem(name)}~{count}"
        taken.add(stem.casefold())
        stems.append(stem)
    return stems
