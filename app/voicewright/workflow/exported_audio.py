"""Writing audio outside the project, and never over a user's original."""

import hashlib
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.audio import Samples, wav_bytes
from voicewright.formats.files import read_bytes, write_whole
from voicewright.project.folder import check_output
from voicewright.project.project import Project


class AudioWriter:
    def __init__(self, project: Project) -> None:
        self._originals = {row[0] for row in project.database.run("SELECT digest FROM takes")}

    def write(self, path: Path, samples: Samples, sample_rate: int) -> None:
        check_output(path)
        content = wav_bytes(samples, sample_rate)
        differs = path.is_file() and (present := read_bytes(path)) != content
        if differs and hashlib.sha256(present).hexdigest()[:32] in self._originals:
            raise FileError(path, "It is the original of a recording. Choose another folder.")
        write_whole(path, content)
