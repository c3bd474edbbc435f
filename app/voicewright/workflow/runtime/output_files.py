"""Writing where a user says, without losing what is there."""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Self

from voicewright.errors import FileError, from_os
from voicewright.formats.audio import SUFFIXES, UNDECODABLE, Samples, wav_bytes
from voicewright.formats.files import is_file, read_bytes, replace_patiently, write_whole
from voicewright.project.corpus import file_digest
from voicewright.project.folder import check_output
from voicewright.project.project import Project
from voicewright.workflow.runtime.fingerprints import fingerprint

_ORIGINAL = "It is the original of a recording. Choose another name or folder."


def write_output(path: Path, content: bytes | str) -> None:
    """Replace the one file that a user has named, with something that is not audio."""
    check_output(path)
    if path.suffix.lower() in SUFFIXES | UNDECODABLE and is_file(path):
        raise FileError(path, "It is a sound file, and would be lost. Choose another name.")
    write_whole(path, content)


def write_sound(project: Project, path: Path, samples: Samples, sample_rate: int) -> None:
    """Replace the one file that a user has named, unless the project was imported from it."""
    check_output(path)
    content = wav_bytes(samples, sample_rate)
    present = _digest_of(path)
    if present and present != file_digest(content) and present in _originals(project):
        raise FileError(path, _ORIGINAL)
    write_whole(path, content)


class OutputFolder:
    """A folder in which the program chooses the names. Use it in a `with` block.

    A file is replaced only if the project wrote it and nobody has changed it. Any other that is in
    the way is kept as `NAME.bak`. What was written, and for which `kind` of export, is remembered
    in the cache.
    """

    def __init__(
        self, project: Project, folder: Path, warn: Callable[[str], None], kind: str = ""
    ) -> None:
        check_output(folder)
        self._folder, self._warn, self._originals = folder, warn, _originals(project)
        self._record = project.cache / "written" / fingerprint(ascii(os.path.realpath(folder)))
        self._written: dict[str, str] = {}
        self._kind, self._wanted, self._kept = kind, set[str](), list[Path]()
        with suppress(FileError, ValueError, TypeError, RecursionError):
            self._written = {**json.loads(read_bytes(self._record))}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._written:
            with suppress(FileError):  # A read-only project can still export.
                write_whole(self._record, json.dumps(self._written))
        if self._kept:
            more = f" and {len(self._kept) - 1} more" * (len(self._kept) > 1)
            self._warn(
                "Files that were in the way, and may hold someone's work, are kept as "
                f"{self._kept[0]}{more}."
            )

    def write(self, name: str, content: bytes | str) -> None:
        """`name` may begin with folders."""
        path = self._folder / name
        content = content.encode() if isinstance(content, str) else content
        present, digest = _digest_of(path), file_digest(content)
        self._wanted.add(name)
        is_ours = str(self._written.get(name)).endswith(f" {present}")
        if present == digest:
            self._written |= {name: f"{self._kind} {digest}"} if is_ours else {}
            return
        if present in self._originals:
            raise FileError(path, _ORIGINAL)
        if present and not is_ours:
            self._keep(path)
        write_whole(path, content)
        self._written[name] = f"{self._kind} {digest}"

    def sweep(self) -> None:
        """Remove what an earlier export of this kind left and this one has not written, such as a
        recording that is now left out, unless it has been changed."""
        for path in self._folder.rglob("*") if self._written.keys() - self._wanted else ():
            name = path.relative_to(self._folder).as_posix()
            if name in self._written and name not in self._wanted:
                digest = _digest_of(path)
                if (
                    self._written[name] == f"{self._kind} {digest}"
                    and digest not in self._originals
                ):
                    with suppress(OSError):
                        path.unlink()
                        del self._written[name]

    def wrote(self, name: str) -> bool:
        """Return whether an earlier export left this file."""
        return name in self._written and is_file(self._folder / name)

    def _keep(self, path: Path) -> None:
        names = (f"{path.name}{f'.{number}' * (number > 1)}.bak" for number in count(1))
        kept = next(new for new in map(path.with_name, names) if not os.path.lexists(new))
        try:
            replace_patiently(path, kept)
        except OSError as error:
            raise from_os(error, path) from error
        self._kept.append(kept)


def _originals(project: Project) -> set[str]:
    return {digest for _, digest in project.corpus.take_digests()}


def _digest_of(path: Path) -> str | None:
    return file_digest(read_bytes(path)) if is_file(path) else None
