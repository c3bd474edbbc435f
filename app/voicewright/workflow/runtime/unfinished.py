"""The temporary name of a large output file. It is fixed, so a killed job's file can be found."""

from contextlib import suppress
from pathlib import Path

from voicewright.formats.files import PARTIAL
from voicewright.workflow.runtime.fingerprints import fingerprint


def unfinished_path(path: Path) -> Path:
    return path.parent / f".{fingerprint(ascii(path.name))}{PARTIAL}"


def discard_unfinished(path: Path) -> None:
    with suppress(OSError):
        unfinished_path(path).unlink()
