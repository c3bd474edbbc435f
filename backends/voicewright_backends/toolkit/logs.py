"""The log of every command that a toolkit has run, with what it printed."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

from voicewright_backends.toolkit.finding import Toolkit, ToolkitKind

_LONGEST_BYTES = 8_000_000
# A text view shows this much without a noticeable delay.
_SHOWN_BYTES = 400_000


def log_path(cache: Path, kind: ToolkitKind) -> Path:
    return cache / "toolkits" / f"{kind}.log"


def log_heading(log: Path, toolkit: Toolkit, names: Mapping[str, str]) -> None:
    """Log a run's heading and what its aliases mean. Earlier runs stay until the log is long."""
    if log.is_symlink() or (log.exists() and log.stat().st_size > _LONGEST_BYTES):
        log.unlink()
    heading = f"# {datetime.now():%Y-%m-%d %H:%M:%S}, {toolkit.title} in {toolkit.folder}\n"
    append_to_log(
        log, heading + "".join(f"# {alias} is {words}\n" for alias, words in names.items())
    )


def append_to_log(log: Path, text: str) -> None:
    with log.open("ab") as file:
        file.write(text.encode(errors="replace"))


def log_end(log: Path) -> str:
    try:
        return log.read_bytes()[-_SHOWN_BYTES:].decode(errors="replace")
    except OSError:
        return ""
