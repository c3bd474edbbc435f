"""Exporting and importing a voice as one zip file.

An archive is untrusted: nothing in it is executed, and its names are checked before use as paths.
"""

import gzip
import io
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import read_bytes, safe_stem, write_atomically
from voicewright.formats.voice_folder import REPORT_FILE, StoredVoice, parse_report
from voicewright.project.project import Project
from voicewright.workflow.runtime.output_files import write_output

_TITLE_FILE = "title.txt"
_VOICE_FILE = re.compile(r"[a-z0-9][a-z0-9_-]{0,80}\.(npz|json|json\.gz|htsvoice)")
_MAX_FILES, _MAX_BYTES = 32, 1 << 28
# zipfile unpacks only these incrementally, which bounds memory whatever size a member claims.
_SAFE_COMPRESSION = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED
_AGAIN = "Export the voice again from its project."
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def export_voice(stored: StoredVoice, path: Path) -> None:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in sorted(stored.folder.iterdir()):
            if _VOICE_FILE.fullmatch(file.name):
                archive.writestr(file.name, read_bytes(file))
        if stored.title:
            archive.writestr(_TITLE_FILE, stored.title)
    write_output(path, buffer.getvalue())


def is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".zip" or zipfile.is_zipfile(path)


def import_archive(project: Project, path: Path) -> StoredVoice:
    """Add the archive's voice to the project, marked as foreign, after checking that it speaks."""
    from voicewright.workflow.synthesis.synthesiser import Synthesiser

    files = _unpacked(path)
    title = files.pop(_TITLE_FILE, b"").decode(errors="replace")
    report = parse_report(files.pop(REPORT_FILE), path, f"Its {REPORT_FILE} is damaged. {_AGAIN}")
    report = report.model_copy(
        update={"source": path.name, "inputs": "", "draft": "", "passed_over": False}
    )

    def fill(folder: Path) -> None:
        for name, content in files.items():
            write_atomically(folder / name, content)
        try:
            Synthesiser(StoredVoice(folder, report)).warm_up()
        except (VoicewrightError, LookupError, TypeError, ValueError, ArithmeticError) as error:
            raise FileError(path, f"The voice in it is damaged or incomplete. {_AGAIN}") from error

    with project.job_lock():
        stored = project.voices.add(report, fill)
    # Another voice here may have that title already.
    with suppress(VoicewrightError):
        return project.voices.rename(stored.name, title) if title else stored
    return stored


def _unpacked(path: Path) -> dict[str, bytes]:
    """Return the voice's files by name. They may be in a subfolder, as when re-zipped by hand."""
    content = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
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
            if len(wanted) > _MAX_FILES or sum(m.file_size for m in wanted.values()) > _MAX_BYTES:
                raise _too_large(path)
            if any(m.compress_type not in _SAFE_COMPRESSION for m in wanted.values()):
                raise FileError(path, f"It is compressed in an unusual way. {_AGAIN}")
            files = {name: archive.open(m).read(m.file_size) for name, m in wanted.items()}
        for name, packed in files.items():
            if name.endswith(".gz"):
                with gzip.open(io.BytesIO(packed)) as file:
                    if file.seek(_MAX_BYTES + 1) > _MAX_BYTES:
                        raise _too_large(path)
    except _ZIP_FAULTS as error:
        raise FileError(path, f"The file is damaged, or locked by a password. {_AGAIN}") from error
    return files


def _too_large(path: Path) -> FileError:
    return FileError(path, f"It unpacks to far more than a voice does. {_AGAIN}")
