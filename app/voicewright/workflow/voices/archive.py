"""A voice as one zip file, to give to another project.

Whoever made an archive, nothing in it is run, and its names never become paths unchecked.
"""

import gzip
import io
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import read_bytes, safe_stem, write_whole
from voicewright.formats.voice_folder import REPORT_FILE, StoredVoice, parse_report
from voicewright.project.project import Project
from voicewright.workflow.runtime.output_files import write_output

_TITLE_FILE = "title.txt"
_VOICE_FILE = re.compile(r"[a-z0-9][a-z0-9_-]{0,80}\.(npz|json|json\.gz|htsvoice)")
_MOST_FILES, _MOST_BYTES = 32, 1 << 28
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
    """Store the voice apart from the project's builds, once it has shown that it can speak."""
    from voicewright.workflow.synthesis.synthesiser import Synthesiser

    files = _unpacked(path)
    title = files.pop(_TITLE_FILE, b"").decode(errors="replace")
    report = parse_report(files.pop(REPORT_FILE), path, f"Its {REPORT_FILE} is damaged. {_AGAIN}")
    report = report.model_copy(
        update={"source": path.name, "inputs": "", "draft": "", "passed_over": False}
    )

    def fill(folder: Path) -> None:
        for name, content in files.items():
            write_whole(folder / name, content)
        try:
            Synthesiser(StoredVoice(folder, report)).warm_up()
        except (VoicewrightError, LookupError, TypeError, ValueError, ArithmeticError) as error:
            raise FileError(path, f"The voice in it is damaged or incomplete. {_AGAIN}") from error

    with project.busy():
        stored = project.voices.add(report, fill)
    # Another voice here may have that title already.
    with suppress(VoicewrightError):
        return project.voices.rename(stored.name, title) if title else stored
    return stored


def _unpacked(path: Path) -> dict[str, bytes]:
    """Return the voice's files by name. They may lie in a folder, as when zipped again by hand."""
    content = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {PurePosixPath(m.filename.replace("\\", "/")): m for m in archive.infolist()}
            homes = [place.parent for place in members if place.name == REPORT_FILE]
            if len(homes) != 1:
                holds = "more than one voice" if homes else "no Voicewright voice"
                raise FileError(path, f"It holds {holds}. Choose a file made by exporting a voice.")
            wanted = {
                place.name: member
                for place, member in members.items()
                if place.parent == homes[0] and safe_stem(place.name) == place.name
                if place.name == _TITLE_FILE or _VOICE_FILE.fullmatch(place.name)
            }
            if len(wanted) > _MOST_FILES or sum(m.file_size for m in wanted.values()) > _MOST_BYTES:
                raise _too_large(path)
            # Only these two are unpacked a little at a time, whatever size a member claims.
            if {m.compress_type for m in wanted.values()} - {
                zipfile.ZIP_STORED,
                zipfile.ZIP_DEFLATED,
            }:
                raise FileError(path, f"It is compressed in an unusual way. {_AGAIN}")
            files = {name: archive.open(m).read(m.file_size) for name, m in wanted.items()}
        for name, packed in files.items():
            if name.endswith(".gz"):
                with gzip.open(io.BytesIO(packed)) as file:
                    if file.seek(_MOST_BYTES + 1) > _MOST_BYTES:
                        raise _too_large(path)
    except _ZIP_FAULTS as error:
        raise FileError(path, f"The file is damaged, or locked by a password. {_AGAIN}") from error
    return files


def _too_large(path: Path) -> FileError:
    return FileError(path, f"It unpacks to far more than a voice does. {_AGAIN}")
