"""Writing many files to a user's folder, without losing any that were there."""

import json
import os
from collections.abc import Callable, Container
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Self

from voicewright.errors import FileError, from_os
from voicewright.formats.digests import file_digest, path_digest
from voicewright.formats.files import is_file, read_bytes, replace_with_retry, write_atomically
from voicewright.workflow.runtime.fingerprints import fingerprint

IS_ORIGINAL = "It is the original of a recording. Choose another name or folder."


class RecordedFolder:
    """A context manager for a user's folder in which the program chooses the file names.

    A file is overwritten only if the program wrote it and it is unchanged since. Any other file of
    the same name is renamed to `NAME.bak`. The folder `cache` records the digest of each file
    written, and for which `kind` of export. Files with a digest in `originals` are never touched.
    """

    def __init__(
        self,
        folder: Path,
        warn: Callable[[str], None],
        cache: Path,
        kind: str = "",
        originals: Container[str | None] = (),
    ) -> None:
        self._folder, self._warn, self._originals = folder, warn, originals
        self._record = cache / "written" / fingerprint(ascii(os.path.realpath(folder)))
        self._written: dict[str, str] = {}
        self._kind, self._wanted, self._backups = kind, set[str](), list[Path]()
        with suppress(FileError, ValueError, TypeError, RecursionError):
            self._written = {**json.loads(read_bytes(self._record))}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._written:
            with suppress(FileError):  # A read-only project can still export.
                write_atomically(self._record, json.dumps(self._written))
        if self._backups:
            more = f" and {len(self._backups) - 1} more" * (len(self._backups) > 1)
            self._warn(
                "Files that were in the way, and may hold someone's work, are kept as "
                f"{self._backups[0]}{more}."
            )

    def write(self, name: str, content: bytes | str) -> None:
        """Write one file. `name` is relative to the folder, and may include subfolders."""
        path = self._folder / name
        content = content.encode() if isinstance(content, str) else content
        existing, digest = digest_if_exists(path), file_digest(content)
        self._wanted.add(name)
        is_ours = str(self._written.get(name)).endswith(f" {existing}")
        if existing == digest:
            self._written |= {name: f"{self._kind} {digest}"} if is_ours else {}
            return
        if existing in self._originals:
            raise FileError(path, IS_ORIGINAL)
        if existing and not is_ours:
            self._back_up(path)
        write_atomically(path, content)
        self._written[name] = f"{self._kind} {digest}"

    def delete_stale(self) -> None:
        """Delete the files that an earlier export of this kind wrote and this one has not, such as
        a recording that is now left out. Files that have been changed since are kept."""
        for path in self._folder.rglob("*") if self._written.keys() - self._wanted else ():
            name = path.relative_to(self._folder).as_posix()
            if name in self._written and name not in self._wanted:
                digest = digest_if_exists(path)
                is_unchanged = self._written[name] == f"{self._kind} {digest}"
                if is_unchanged and digest not in self._originals:
                    with suppress(OSError):
                        path.unlink()
                        del self._written[name]

    def wrote(self, name: str) -> bool:
        """Return whether an earlier export left this file."""
        return name in self._written and is_file(self._folder / name)

    def _back_up(self, path: Path) -> None:
        names = (f"{path.name}{f'.{number}' * (number > 1)}.bak" for number in count(1))
        backup = next(new for new in map(path.with_name, names) if not os.path.lexists(new))
        try:
            replace_with_retry(path, backup)
        except OSError as error:
            raise from_os(error, path) from error
        self._backups.append(backup)


def digest_if_exists(path: Path) -> str | None:
    return path_digest(path) if is_file(path) else None
