"""The log of unexpected exceptions, which a user can send with a bug report."""

import platform
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import platformdirs

from voicewright.version import installed_version

_LONGEST_BYTES = 1_000_000


class LogEntry(NamedTuple):
    """A log entry's text and the log's path, which is None if it could not be written."""

    text: str
    file: Path | None


def log_error(error: BaseException | str) -> LogEntry:
    """Add an exception, or a child process's traceback, to the user's log."""
    trace = error if isinstance(error, str) else "".join(traceback.format_exception(error))
    moment = datetime.now().astimezone().isoformat(" ", "seconds")
    text = (
        f"{moment}\nVoicewright {installed_version()}, "
        f"Python {platform.python_version()}, {platform.platform()}\n\n{trace}"
    )
    file = platformdirs.user_log_path("voicewright", appauthor=False) / "errors.log"
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        if file.exists() and file.stat().st_size > _LONGEST_BYTES:
            file.replace(file.with_suffix(".old.log"))
        with file.open("a", encoding="utf-8", errors="replace") as log:
            log.write(f"{text}\n")
        return LogEntry(text, file)
    return LogEntry(text, None)


def explain_unexpected(error: BaseException) -> str:
    """Log an exception, and return the message that the command line shows for it."""
    text, file = log_error(error)
    where = f"To report it, send {file}." if file else f"To report it, send this:\n{text}"
    return f"Something unexpected went wrong: {error!r}. Your work is saved. {where}"
