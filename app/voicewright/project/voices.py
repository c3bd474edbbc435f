"""The voices that a project has built. Each is a folder that appears whole and never changes."""

import os
import shutil
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel, ValidationError

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import read_bytes, write_whole

FORMAT = 1
IMPORTED = "imported"
_BUILT = "voice"
_REPORT = "voice.json"
_UNFINISHED = ".unfinished-"


class SetAside(BaseModel):
    name: str
    reason: str


class VoiceReport(BaseModel):
    """How a voice was made. `inputs` is the fingerprint of all that it was made from, `borrowed`
    maps each phone without recordings to its stand-in, and `guessed` counts each guessed word.

    A voice from elsewhere has the `backend` `IMPORTED`, and its file's name as `source`. A neural
    voice names the HMM voice that it grew from as `draft`. It is `passed_over` if that one scored
    better, and then speaks only when asked for by name.
    """

    format: int = FORMAT
    backend: str
    aligner: str = "builtin"
    source: str = ""
    draft: str = ""
    passed_over: bool = False
    created: str
    inputs: str = ""
    utterances: int = 0
    speech_s: float = 0
    sample_rate: int
    training_s: float = 0
    set_aside: list[SetAside] = []
    borrowed: dict[str, str] = {}
    guessed: dict[str, int] = {}
    notes: list[str] = []
    settings: dict[str, str] = {}
    figures: dict[str, float] = {}


@dataclass(frozen=True)
class StoredVoice:
    folder: Path
    report: VoiceReport

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def is_imported(self) -> bool:
        return self.report.backend == IMPORTED


class Voices:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def _numbered(self, kind: str) -> list[tuple[int, Path]]:
        found = ((path.name.partition("-")[2], path) for path in self._folder.glob(f"{kind}-*"))
        return sorted((int(number), path) for number, path in found if number.isdecimal())

    def all(self) -> list[StoredVoice]:
        """Return the voices built here that can be read, oldest first."""
        return self._readable(_BUILT)

    def imported(self) -> list[StoredVoice]:
        """Return the voices from elsewhere. They are kept apart, so none passes for a build."""
        return self._readable(IMPORTED)

    def _readable(self, kind: str) -> list[StoredVoice]:
        voices = []
        for _, folder in self._numbered(kind):
            try:
                voices.append(_read(folder))
            except FileError:
                continue  # `find` explains what is wrong with it.
        return voices

    def find(self, name: str | None = None) -> StoredVoice:
        """Return the voice with this name or number, or else the newest. Built ones come first."""
        numbered = self._numbered(IMPORTED) + self._numbered(_BUILT)
        if not numbered:
            raise VoicewrightError(f"{self._folder.parent} has no voice yet. Build one first.")
        named = [path for number, path in numbered if name in {None, path.name, str(number)}]
        if not named:
            listed = ", ".join(path.name for _, path in numbered)
            raise VoicewrightError(f"There is no voice “{name}”. Choose one of: {listed}.")
        return _read(named[-1])

    def add(self, report: VoiceReport, fill: Callable[[Path], None]) -> StoredVoice:
        """Let `fill` write a voice's files, then give it its name. Hold the project's lock."""
        for abandoned in self._folder.glob(f"{_UNFINISHED}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        draft = self._folder / f"{_UNFINISHED}{uuid.uuid4().hex}"
        try:
            write_whole(draft / _REPORT, report.model_dump_json(indent=2))
            fill(draft)
            for path in draft.iterdir():
                with path.open("r+b") as file:
                    os.fsync(file.fileno())
            kind = IMPORTED if report.backend == IMPORTED else _BUILT
            number = max((number for number, _ in self._numbered(kind)), default=0) + 1
            return StoredVoice(draft.rename(self._folder / f"{kind}-{number}"), report)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _read(folder: Path) -> StoredVoice:
    path = folder / _REPORT
    try:
        report = VoiceReport.model_validate_json(read_bytes(path))
    except ValidationError as error:
        raise FileError(path, "The voice is damaged. Build it again, or name another.") from error
    if report.format > FORMAT:
        raise FileError(path, "A newer Voicewright made this voice. Install that version.")
    return StoredVoice(folder, report)
