"""Errors that a user can correct. Each message gives the cause and the remedy."""

import errno
from pathlib import Path


class VoicewrightError(Exception):
    """Shown to the user as it is, with no traceback."""


class FileError(VoicewrightError):
    """A fault in one file. `problem` is the message without the file's name."""

    def __init__(self, path: Path, problem: str, line: int | None = None) -> None:
        super().__init__(path, problem, line)
        self.path, self.line, self.problem = path, line, problem

    def __str__(self) -> str:
        return f"{self.path}{f', line {self.line}' if self.line else ''}: {self.problem}"


class LimitError(FileError):
    """A file that is past a stated limit, and so is not worth keeping a copy of."""


class DamagedError(FileError):
    """A project's database that cannot be used until it is repaired."""

    def __init__(self, path: Path, cause: str = "") -> None:
        self.cause = cause
        super().__init__(
            path,
            f"The project's database is damaged{': ' * bool(cause)}{cause}. To repair it, open the "
            "project in the studio, or run “voicewright check --mend” on it.",
        )
        self.args = (path, cause)


_REMEDIES = {
    errno.ENOENT: "Check the name and the folder.",
    errno.EISDIR: "Name a file, not a folder.",
    errno.ENOTDIR: "Choose another name: a file stands where a folder is needed.",
    errno.EEXIST: "Choose another name: a file stands where a folder is needed.",
    errno.EACCES: "Check its permissions, and close any program that has it open.",
    errno.EPERM: "Check its permissions, and close any program that has it open.",
    errno.EROFS: "Copy it to a disk that can be written to.",
    errno.ENOSPC: "Free some space on the disk and try again.",
    errno.EDQUOT: "Free some space on the disk and try again.",
    errno.EFBIG: "Free some space on the disk, or choose another disk.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
}
_WINDOWS_PATH_TOO_LONG = 206


def from_os(error: OSError, path: Path | None = None) -> VoicewrightError:
    """Convert a failed file operation into an error with a remedy for the user."""
    remedy = _REMEDIES.get(error.errno or 0, "Check the disk and try again.")
    if getattr(error, "winerror", None) == _WINDOWS_PATH_TOO_LONG:
        remedy = "Move the project to a folder with a shorter path."
    problem = f"{error.strerror or error}. {remedy}"
    filename = path or error.filename
    return FileError(Path(str(filename)), problem) if filename else VoicewrightError(problem)
