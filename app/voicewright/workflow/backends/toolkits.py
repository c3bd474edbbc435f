"""Finding the user's copies of HTK, HTS and hts_engine, and whether they passed a self-test.

Their folders are the user's setting and never a project's, so that a project from someone else
cannot choose a program for us to run.
"""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

import platformdirs
from pydantic import BaseModel, ValidationError

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import read_bytes, write_atomically
from voicewright_backends.toolkit.finding import (
    PRODUCTS,
    MissingToolkitError,
    Toolkit,
    ToolkitKind,
    find,
)
from voicewright_backends.toolkit.logs import log_end, log_path

__all__ = ["PRODUCTS", "ToolkitKind", "log_end"]


class ToolkitCondition(StrEnum):
    MISSING = "not found"
    UNTRIED = "not tried yet"
    BROKEN = "does not work"
    READY = "ready"


@dataclass(frozen=True)
class Readiness:
    """Whether a toolkit can be used. `log` holds the output of a failed self-test."""

    kind: ToolkitKind
    condition: ToolkitCondition
    folder: Path | None = None
    problem: str = ""
    log: str = ""


class _Settings(BaseModel):
    """The user's toolkits.json. `passed` has the stamps of programs that passed a self-test."""

    folders: dict[ToolkitKind, Path] = {}
    passed: dict[ToolkitKind, str] = {}


def chosen_folder(kind: ToolkitKind) -> Path | None:
    return _read().folders.get(kind)


def choose_folder(kind: ToolkitKind, folder: Path | None) -> None:
    """Store a toolkit's folder. With None, it is searched for in the environment again."""
    settings = _read()
    settings.folders.pop(kind, None)
    if folder is not None:
        settings.folders[kind] = folder.absolute()
    _write(settings)


def toolkit(kind: ToolkitKind) -> Toolkit:
    try:
        return find(kind, chosen_folder(kind))
    except MissingToolkitError as error:
        raise VoicewrightError(str(error)) from error


def readiness(kind: ToolkitKind) -> Readiness:
    """Return a toolkit's last known condition. This runs no program, so it is quick."""
    settings = _read()
    try:
        installed = find(kind, settings.folders.get(kind))
    except MissingToolkitError as error:
        return Readiness(kind, ToolkitCondition.MISSING, problem=error.problem)
    passed = settings.passed.get(kind) == installed.stamp()
    return Readiness(
        kind, ToolkitCondition.READY if passed else ToolkitCondition.UNTRIED, installed.folder
    )


def save_self_test(tested: Toolkit, *, passed: bool) -> None:
    settings = _read()
    settings.passed[tested.kind] = tested.stamp() if passed else ""
    _write(settings)


def log_files(cache: Path) -> list[Path]:
    """Return the logs of every command that a toolkit has run for the project of this `cache`."""
    paths = (log_path(cache, kind) for kind in (ToolkitKind.HTK, ToolkitKind.HTS))
    return [path for path in paths if path.is_file() and not path.is_symlink()]


def _file() -> Path:
    return platformdirs.user_config_path("voicewright", appauthor=False) / "toolkits.json"


def _read() -> _Settings:
    try:
        return _Settings.model_validate_json(read_bytes(_file()))
    except (FileError, ValidationError):
        return _Settings()  # Absent or damaged: the toolkit then shows as not found.


def _write(settings: _Settings) -> None:
    write_atomically(_file(), settings.model_dump_json(indent=2))
