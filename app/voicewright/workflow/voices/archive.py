"""Exporting and importing a voice as one zip file.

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

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import PARTIAL, open_atomically, open_to_read, safe_stem
from voicewright.formats.limits import WAVEFORMS_BYTES, format_size
from voicewright.formats.voice_folder import REPORT_FILE, StoredVoice, parse_report
from voicewright.project.project import Project
from voicewright.workflow.runtime.fingerprints import fingerprint
from voicewright.workflow.runtime.output_files import check_non_audio_output
from voicewright_backends.arrays import LARGEST_BYTES

_TITLE_FILE, _WAVEFORMS_FILE, _UNITS_FILE = "title.txt", "waveforms.bin", "units.npz"
_VOICE_FILE = re.compile(r"waveforms\.bin|[a-z0-9][a-z0-9_-]{0,80}\.(npz|json|json\.gz|htsvoice)")
# A hybrid voice's two files grow with its corpus, and do not count towards `_MAX_BYTES`.
_OWN_LIMITS = {_WAVEFORMS_FILE: WAVEFORMS_BYTES, _UNITS_FILE: LARGEST_BYTES}
_MAX_FILES, _MAX_BYTES, _BLOCK_BYTES = 32, 1 << 28, 1 << 20
# zipfile unpacks only these incrementally, which bounds memory whatever size a member claims.
_SAFE_COMPRESSION = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED
_AGAIN = "Export the voice again from its project."
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def export_voice(stored: StoredVoice, path: Path) -> None:
    """Write the voice with its title, and with its rejections in its report."""
    check_non_audio_output(path)
    files = [file for file in sorted(stored.folder.iterdir()) if _VOICE_FILE.fullmatch(file.name)]
    sizes = {file.name: file.stat().st_size for file in files}
    _check_hybrid_limits(path, sizes)
    _check_room(path, path.parent, sum(sizes.values()))
    report = stored.report.model_copy(update={"rejections": list(stored.rejections)})
    with (
        open_atomically(path, temporary=_unfinished(path).name) as output,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for file in files:
            if file.name == REPORT_FILE:
                archive.writestr(file.name, report.model_dump_json(indent=2))
                continue
            # Audio hardly shrinks, and deflating it would take ten times as long as copying it.
            member = zipfile.ZipInfo(file.name) if file.name == _WAVEFORMS_FILE else file.name
            is_large = sizes[file.name] > _MAX_BYTES
            with (
                open_to_read(file) as source,
                archive.open(member, "w", force_zip64=is_large) as to,
            ):
                shutil.copyfileobj(source, to, _BLOCK_BYTES)
        if stored.title:
            archive.writestr(_TITLE_FILE, stored.title)


def discard_unfinished_export(path: Path) -> None:
    """Delete what an export to `path` left, if its process was killed."""
    with suppress(OSError):
        _unfinished(path).unlink()


def is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".zip" or zipfile.is_zipfile(path)


def import_archive(project: Project, path: Path) -> StoredVoice:
    """Add the archive's voice to the project, marked as foreign, after checking that it speaks."""
    from voicewright.workflow.synthesis.synthesiser import Synthesiser

    with open_to_read(path) as file, project.job_lock():
        with _reading(path):
            archive = zipfile.ZipFile(file)
        members = _members(archive, path)
        _check_room(path, project.folder, sum(member.file_size for member in members.values()))

        def take(name: str) -> bytes:
            return b"".join(_blocks(archive, members.pop(name), path)) if name in members else b""

        title = take(_TITLE_FILE).decode(errors="replace")
        report = parse_report(take(REPORT_FILE), path, f"Its {REPORT_FILE} is damaged. {_AGAIN}")
        report = report.model_copy(
            update={"source": path.name, "inputs": "", "draft": "", "passed_over": False}
        )

        def fill(folder: Path) -> None:
            for name, member in members.items():
                with open_atomically(folder / name) as target:
                    target.writelines(_blocks(archive, member, path))
                if name.endswith(".gz"):
                    with _reading(path), gzip.open(folder / name) as packed:
                        if packed.seek(_MAX_BYTES + 1) > _MAX_BYTES:
                            raise _too_large(path)
            try:
                synthesiser = Synthesiser(StoredVoice(folder, report))
                synthesiser.verify()
                synthesiser.warm_up()
            except (VoicewrightError, LookupError, TypeError, ValueError, ArithmeticError) as error:
                problem = f"The voice in it is damaged or incomplete. {_AGAIN}"
                raise FileError(path, problem) from error

        stored = project.voices.add(report, fill)
    # Another voice here may have that title already.
    with suppress(VoicewrightError):
        return project.voices.rename(stored.name, title) if title else stored
    return stored


def _members(archive: zipfile.ZipFile, path: Path) -> dict[str, zipfile.ZipInfo]:
    """Return the voice's files by name. They may be in a subfolder, as when re-zipped by hand."""
    members = {PurePosixPath(m.filename.replace("\\", "/")): m for m in archive.infolist()}
    roots = [entry.parent for entry in members if entry.name == REPORT_FILE]
    if len(roots) != 1:
        holds = "more than one voice" if roots else "no Voicewright voice"
        raise FileError(path, f"It holds {holds}. Choose a file made by exporting a voice.")
    wanted = {
        entry.name: member
        for entry, member in members.items()
        if entry.parent == roots[0] and safe_stem(entry.name) == entry.name
        if entry.name == _TITLE_FILE or _VOICE_FILE.fullmatch(entry.name)
    }
    sizes = {name: member.file_size for name, member in wanted.items()}
    _check_hybrid_limits(path, sizes)
    if len(sizes) > _MAX_FILES or sum(sizes[n] for n in sizes if n not in _OWN_LIMITS) > _MAX_BYTES:
        raise _too_large(path)
    if any(member.compress_type not in _SAFE_COMPRESSION for member in wanted.values()):
        raise FileError(path, f"It is compressed in an unusual way. {_AGAIN}")
    return wanted


def _blocks(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> Iterator[bytes]:
    """Yield a member's content. zipfile stops at the size that it claims, and checks its CRC."""
    with _reading(path), archive.open(member) as file:
        while block := file.read(_BLOCK_BYTES):
            yield block


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except _ZIP_FAULTS as error:
        raise FileError(path, f"The file is damaged, or locked by a password. {_AGAIN}") from error


def _check_hybrid_limits(path: Path, sizes: Mapping[str, int]) -> None:
    for name, limit in _OWN_LIMITS.items():
        if (size := sizes.get(name, 0)) > limit:
            raise FileError(
                path,
                f"The voice's {name} takes {format_size(size)}, which is over the limit of "
                f"{format_size(limit)}. Export the neural voice, or build from fewer recordings.",
            )


def _check_room(path: Path, folder: Path, size_bytes: int) -> None:
    with suppress(OSError):  # Writing will report what is wrong with the folder.
        existing = next(filter(os.path.exists, (folder, *folder.absolute().parents)), folder)
        if size_bytes > (free_bytes := shutil.disk_usage(existing).free):
            raise FileError(
                path,
                f"The voice needs {format_size(size_bytes)}, but the disk of {existing} has only "
                f"{format_size(free_bytes)} free. Make room, or use another disk.",
            )


def _unfinished(path: Path) -> Path:
    return path.parent / f".{fingerprint(ascii(path.name))}{PARTIAL}"


def _too_large(path: Path) -> FileError:
    limit = format_size(_MAX_BYTES)
    return FileError(path, f"It unpacks to far more than a voice does: over {limit}. {_AGAIN}")
