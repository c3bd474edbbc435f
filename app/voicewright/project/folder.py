"""The project's folder: which parts are the program's own, and who may work in it."""

import errno
import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from voicewright.errors import FileError, from_os
from voicewright.formats.files import PARTIAL, read_bytes

DATABASE, JOURNAL = "project.sqlite", "project.sqlite-journal"
BACKUPS, CACHE, TAKES, OWN_PACK = "backups", "cache", "takes", "language.toml"
JOB_LOCK, WINDOW_LOCK = ".lock", ".window"
READ_ONLY = "The project is read-only. To change it, copy it to a folder of yours."
# All that the program reads or writes without being asked to. The rest of the folder is the user's.
OWN = frozenset(
    {DATABASE, JOURNAL, f"{DATABASE}-wal", f"{DATABASE}-shm", OWN_PACK, f"{OWN_PACK}.bak"}
    | {BACKUPS, CACHE, TAKES, "voices", "praat", "listening", JOB_LOCK, WINDOW_LOCK, ".booth"}
)
# The studio offers one more folder unasked, for corrections that go out.
_INSPECTED = OWN | {"batches"}
_OUR_PARTIAL = re.compile(rf"\.[0-9a-f]{{32}}{re.escape(PARTIAL)}")
_A_BACKUP = f"{BACKUPS}/*T*Z-*.sqlite"
_ABANDONED_S = 3600
HELD = {
    JOB_LOCK: "Another import or build is at work here. Wait for it, or stop it.",
    WINDOW_LOCK: "The project is open in another Voicewright window. Use that one, or close it.",
}


def check_output(path: Path) -> None:
    """Refuse to write where a user says, if that is among any project's own parts."""
    whole = Path(os.path.realpath(path))
    for part in (whole, *whole.parents):
        if part.name.lower() in OWN and (
            os.path.lexists(part.parent / DATABASE) or any(part.parent.glob(_A_BACKUP))
        ):
            raise FileError(path, "The project keeps its own files there. Choose another place.")


def check_vacant(folder: Path, pack: bytes | None) -> None:
    """Refuse to make a project where it would take a user's files for its own. A `language.toml`
    may be there already, unless it would be replaced by another `pack`."""
    try:
        entries = _entries(folder)
    except OSError as error:
        raise from_os(error, folder) from error
    for entry in entries:
        name, path = entry.name.lower(), Path(entry.path)
        spared = name.startswith(".") or (name == OWN_PACK and pack in {None, read_bytes(path)})
        if name in OWN and not spared:
            raise FileError(path, "A project needs this name for itself. Choose an empty folder.")


def is_writable(folder: Path) -> bool:
    """Find out by trying, since permissions say little on Windows and on network drives."""
    if (folder / DATABASE).exists() and not os.access(folder / DATABASE, os.W_OK):
        return False
    probe = folder / f".{os.urandom(16).hex()}{PARTIAL}"
    try:
        probe.touch()
        probe.unlink()
    except OSError as error:
        return error.errno not in {errno.EACCES, errno.EPERM, errno.EROFS}
    return True


@contextmanager
def holding(lock: filelock.BaseFileLock) -> Iterator[None]:
    """Hold one of the project's locks. The system frees it if this process dies."""
    path = Path(lock.lock_file)
    if not is_writable(path.parent):
        raise FileError(path.parent, READ_ONLY)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise FileError(path.parent, HELD[path.name]) from None
    except OSError as error:
        raise from_os(error, path.parent) from error
    try:
        yield
    except OSError as error:
        if error.errno in {errno.ENOSPC, errno.EDQUOT}:  # A failed write does not name its file.
            raise from_os(error, path.parent) from error
        raise
    finally:
        lock.release()


def lock_of(folder: Path, name: str) -> filelock.BaseFileLock:
    return filelock.FileLock(folder / name, timeout=0)


def inspect_folder(folder: Path) -> None:
    """Make sure that writing in the project writes nowhere else, and sweep up after a kill.

    A link in the cache is removed, and one elsewhere is refused.
    """
    try:
        waiting = [(entry.name.lower(), entry) for entry in _entries(folder)]
        while waiting:
            part, entry = waiting.pop()
            if _OUR_PARTIAL.fullmatch(entry.name):
                _sweep(entry)
            if part not in _INSPECTED:
                continue
            is_plain = entry.is_file() or entry.is_dir() or not os.path.lexists(entry)
            if _is_link(entry) or not is_plain:
                _refuse_link(Path(entry.path), disposable=part == CACHE)
            elif entry.is_dir():
                waiting += [
                    (part, inner)
                    for inner in _entries(Path(entry.path))
                    if not inner.is_file(follow_symlinks=False) or inner.name.endswith(PARTIAL)
                ]
            elif entry.name.lower() == part == CACHE:
                _refuse_link(Path(entry.path), disposable=True)
    except OSError as error:
        raise from_os(error) from error


def _entries(folder: Path) -> list[os.DirEntry[str]]:
    try:
        return list(os.scandir(folder))
    except FileNotFoundError:
        return []  # A job at work has just removed it.


def _is_link(entry: os.DirEntry[str]) -> bool:
    if sys.platform == "win32":
        tag = entry.stat(follow_symlinks=False).st_reparse_tag
        return tag in {stat.IO_REPARSE_TAG_SYMLINK, stat.IO_REPARSE_TAG_MOUNT_POINT}
    return entry.is_symlink()


def _refuse_link(path: Path, *, disposable: bool) -> None:
    if disposable:
        with suppress(OSError):
            path.unlink(missing_ok=True)
            return
    raise FileError(
        path,
        "It is a link or a special file, through which the project could change files elsewhere. "
        "Remove it, or put an ordinary copy in its place.",
    )


def _sweep(entry: os.DirEntry[str]) -> None:
    with suppress(OSError):
        if time.time() - entry.stat(follow_symlinks=False).st_mtime > _ABANDONED_S:
            Path(entry.path).unlink()
