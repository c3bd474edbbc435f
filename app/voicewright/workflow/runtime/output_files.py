"""Writing output to paths that the user chooses, without overwriting recordings or edits."""

from collections.abc import Callable
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.audio import Samples, wav_bytes
from voicewright.formats.audio_reader import SUFFIXES
from voicewright.formats.digests import file_digest
from voicewright.formats.files import is_file, write_atomically
from voicewright.project.folder import check_output
from voicewright.project.project import Project
from voicewright.workflow.runtime.output_folder import IS_ORIGINAL, RecordedFolder, digest_if_exists


def write_output(path: Path, content: bytes | str) -> None:
    """Write a non-audio file that the user has named."""
    check_non_audio_output(path)
    write_atomically(path, content)


def check_non_audio_output(path: Path) -> None:
    """Refuse to overwrite a project's own file, or a sound file."""
    check_output(path)
    if path.suffix.lower() in SUFFIXES and is_file(path):
        raise FileError(path, "It is a sound file, and would be lost. Choose another name.")


def write_sound(project: Project, path: Path, samples: Samples, sample_rate: int) -> None:
    """Write a WAV file that the user has named."""
    check_sound_output(project, path, content := wav_bytes(samples, sample_rate))
    write_atomically(path, content)


def check_sound_output(project: Project, path: Path, content: bytes | None = None) -> None:
    """Refuse to overwrite a project's own file, or a recording's original with other content."""
    check_output(path)
    existing = digest_if_exists(path)
    if existing and existing != file_digest(content or b"") and existing in _originals(project):
        raise FileError(path, IS_ORIGINAL)


class OutputFolder(RecordedFolder):
    """A folder that a project writes to. The originals of its recordings are never touched."""

    def __init__(
        self, project: Project, folder: Path, warn: Callable[[str], None], kind: str = ""
    ) -> None:
        check_output(folder)
        super().__init__(folder, warn, project.cache, kind, _originals(project))


def _originals(project: Project) -> set[str]:
    return {digest for _, digest in project.corpus.take_digests()}
