"""Reading a voice file: a zip archive of a voice's folder.

An archive is untrusted: nothing in it is executed, and its names are checked before use as paths.
Files are copied in blocks, since a hybrid voice's recordings may not fit in memory.
"""

import gzip
import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from pydantic import ValidationError

from voicewright.errors import FileError
from voicewright.formats.files import open_atomically, safe_stem
from voicewright.formats.limits import WAVEFORMS_BYTES, format_size
from voicewright.formats.voice_details import DETAILS_FILE, VoiceDetails
from voicewright.formats.voice_folder import REPORT_FILE, parse_report

TITLE_FILE, WAVEFORMS_FILE = "title.txt", "waveforms.bin"
VOICE_FILE = re.compile(r"waveforms\.bin|[a-z0-9][a-z0-9_-]{0,80}\.(npz|json|json\.gz|htsvoice)")
MAX_BYTES, BLOCK_BYTES = 1 << 28, 1 << 20
EXPORT_AGAIN = "Export the voice again from its project."
# A hybrid voice's two files grow with its corpus, and do not count towards `MAX_BYTES`.
_OWN_LIMITS = {WAVEFORMS_FILE: WAVEFORMS_BYTES, "units.npz": 1 << 30}
_MAX_FILES = 32
# zipfile unpacks only these incrementally, which bounds memory whatever size a member claims.
_SAFE_COMPRESSION = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class VoiceArchive:
    """The voice in `file`, which is open for reading and is named `path` in messages.

    `members` are the files that `unpack` writes: all but the title and the report.
    """

    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._path = path
        with self._reading():
            if file.read(2) != b"PK" and not zipfile.is_zipfile(file):
                problem = "It is not a voice file. Choose a zip file made by exporting a voice."
                raise FileError(path, problem)
            self._archive = zipfile.ZipFile(file)
        self.members = self._voice_members()
        self.title = self._read(TITLE_FILE).decode(errors="replace")
        self.report = parse_report(self._read(REPORT_FILE), path, _damaged(REPORT_FILE))
        self.details = None
        if DETAILS_FILE in self.members:
            try:
                self.details = VoiceDetails.model_validate_json(self._read(DETAILS_FILE))
            except ValidationError as error:
                raise FileError(path, _damaged(DETAILS_FILE)) from error
        for name in (TITLE_FILE, REPORT_FILE):
            self.members.pop(name, None)

    @property
    def size_bytes(self) -> int:
        return sum(member.file_size for member in self.members.values())

    def unpack(self, folder: Path) -> None:
        check_room(self._path, folder, self.size_bytes)
        for name in self.members:
            with open_atomically(folder / name, durable=True) as target:
                target.writelines(self._blocks(name))
            if name.endswith(".gz"):
                with self._reading(), gzip.open(folder / name) as packed:
                    if packed.seek(MAX_BYTES + 1) > MAX_BYTES:
                        raise self._too_large()

    def _voice_members(self) -> dict[str, zipfile.ZipInfo]:
        """Return the voice's files by name. They may be in a subfolder, if re-zipped by hand."""
        members = {
            PurePosixPath(member.filename.replace("\\", "/")): member
            for member in self._archive.infolist()
        }
        roots = [entry.parent for entry in members if entry.name == REPORT_FILE]
        if len(roots) != 1:
            holds = "more than one voice" if roots else "no Voicewright voice"
            problem = f"It holds {holds}. Choose a file made by exporting a voice."
            raise FileError(self._path, problem)
        wanted = {
            entry.name: member
            for entry, member in members.items()
            if entry.parent == roots[0] and safe_stem(entry.name) == entry.name
            if entry.name == TITLE_FILE or VOICE_FILE.fullmatch(entry.name)
        }
        sizes = {name: member.file_size for name, member in wanted.items()}
        check_hybrid_limits(self._path, sizes)
        counted_bytes = sum(size for name, size in sizes.items() if name not in _OWN_LIMITS)
        if len(sizes) > _MAX_FILES or counted_bytes > MAX_BYTES:
            raise self._too_large()
        if any(member.compress_type not in _SAFE_COMPRESSION for member in wanted.values()):
            raise FileError(self._path, f"It is compressed in an unusual way. {EXPORT_AGAIN}")
        return wanted

    def _read(self, name: str) -> bytes:
        return b"".join(self._blocks(name)) if name in self.members else b""

    def _blocks(self, name: str) -> Iterator[bytes]:
        """Yield a member's content. zipfile stops at its claimed size, and checks its CRC."""
        with self._reading(), self._archive.open(self.members[name]) as file:
            while block := file.read(BLOCK_BYTES):
                yield block

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except _ZIP_FAULTS as error:
            problem = f"The file is damaged, or locked by a password. {EXPORT_AGAIN}"
            raise FileError(self._path, problem) from error

    def _too_large(self) -> FileError:
        problem = f"It unpacks to far more than a voice does: over {format_size(MAX_BYTES)}."
        return FileError(self._path, f"{problem} {EXPORT_AGAIN}")


def check_hybrid_limits(path: Path, sizes: Mapping[str, int]) -> None:
    for name, limit in _OWN_LIMITS.items():
        if (size := sizes.get(name, 0)) > limit:
            raise FileError(
                path,
                f"The voice's {name} takes {format_size(size)}, which is over the limit of "
                f"{format_size(limit)}. Export the neural voice, or build from fewer recordings.",
            )


def check_room(path: Path, folder: Path, size_bytes: int) -> None:
    with suppress(OSError):  # Writing will report what is wrong with the folder.
        existing = next(filter(os.path.exists, (folder, *folder.absolute().parents)), folder)
        if size_bytes > (free_bytes := shutil.disk_usage(existing).free):
            raise FileError(
                path,
                f"The voice needs {format_size(size_bytes)}, but the disk of {existing} has only "
                f"{format_size(free_bytes)} free. Make room, or use another disk.",
            )


def _damaged(name: str) -> str:
    return f"Its {name} is damaged. {EXPORT_AGAIN}"
