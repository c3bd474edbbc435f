"""The one place where users' text files are decoded."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple, Self

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats import limits
from voicewright.formats.code_pages import (
    can_decode,
    likely_code_pages,
    telling_lines,
    unicode_form,
)
from voicewright.formats.files import read_bytes

_SHOWN_CHARACTERS = 40
_ENOUGH_FILES = 300


class Choice(NamedTuple):
    """An encoding's name or a column's number, and a piece of the text that it gives."""

    value: str | int
    sample: str


class Doubt(NamedTuple):
    """Ways to read one file, where the file itself does not say which is right."""

    about: Literal["encoding", "column"]
    path: Path
    taken: str | int
    choices: tuple[Choice, ...]


@dataclass(frozen=True)
class Decoder:
    """Reads text files, with the user's answers to what a file may leave open.

    `encoding` serves files that are not Unicode, and `column` counts from 1 to a table's text.
    Without them a guess is made and `warn` is told. `offer` hears of the choices either way.
    A preview needs only the `first_lines` of a list.
    """

    encoding: str | None = None
    warn: Callable[[str], None] = lambda message: None
    column: int | None = None
    offer: Callable[[Doubt], None] | None = None
    first_lines: int | None = None

    def __post_init__(self) -> None:
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise VoicewrightError(
                f"“{self.encoding}” is not an encoding. Try utf-8, cp1252 or cp1256."
            ) from None

    def read(self, path: Path) -> str:
        """Return the file's text in NFC, with LF line ends and no byte-order mark."""
        data = read_bytes(path, limits.TEXT_BYTES)
        encoding = unicode_form(data)
        if self.encoding and encoding == "utf-8" and not can_decode(data, encoding):
            encoding = None  # It only resembles UTF-8, and the user knows better.
        encoding = encoding or self._code_page(path, data)
        try:
            text = data.decode(encoding)
        except UnicodeError as error:
            before = data[: getattr(error, "start", 0)]
            raise FileError(
                path,
                f"The text is not valid {encoding}. Save it again as UTF-8, or name its encoding.",
                line=before.count(b"\n") + 1,
            ) from error
        text = text.rstrip("\x00\x1a")
        if "\x00" in text:
            raise FileError(path, "This is not a text file. Save it as plain text, CSV or xlsx.")
        text = re.sub("(?<!\r)\r+\n", "\n", text) if "\r\n" in text else text
        text = re.sub("[\r\x85\u2028\u2029]", "\n", text)
        return unicodedata.normalize("NFC", text.replace("\ufeff", ""))

    def for_all(self, folder: Path, paths: Sequence[Path]) -> Self:
        """Return a decoder for many short files, with one guess from all that they hold."""
        contents = []
        for path in paths[:_ENOUGH_FILES]:
            with suppress(FileError):  # Reading the file reports it.
                data = read_bytes(path, limits.TEXT_BYTES)
                if not unicode_form(data) and b"\x00" not in data:
                    contents.append(telling_lines(data))
        if not contents:
            return self
        encoding = self._code_page(folder, b"".join(contents), "The text in {}")
        return replace(self, encoding=encoding, offer=None)

    def _code_page(self, path: Path, data: bytes, subject: str = "{}") -> str:
        if self.encoding and not self.offer:
            return self.encoding
        if b"\x00" in data.rstrip(b"\x00"):
            return self.encoding or "latin-1"  # Refused by the caller as not text.
        likely, lines = likely_code_pages(data), telling_lines(data)
        samples = {name: _sample(lines.decode(name, errors="replace")) for name in likely}
        taken = self.encoding or likely[0]
        if self.offer:
            self.offer(Doubt("encoding", path, taken, tuple(map(Choice._make, samples.items()))))
        if not self.encoding:
            self.warn(
                f"{subject.format(path)} is not Unicode, and was read as {taken}: "
                f"“{samples[taken]}”. If that looks wrong, save it as UTF-8 or name its encoding."
            )
        return taken


def _sample(text: str) -> str:
    """Return the words from the first that is not ASCII to the end of its cell."""
    line = text.partition("\n")[0]
    first = next((index for index, letter in enumerate(line) if not letter.isascii()), 0)
    start = max(line.rfind(sign, 0, first) for sign in ' |\t;,"') + 1
    end = first + len(re.split(r"[|\t;]", line[first:], maxsplit=1)[0])
    return shortened(line[max(start, first - _SHOWN_CHARACTERS // 2) : end])


def shortened(text: str) -> str:
    text = tidy(text[: 4 * _SHOWN_CHARACTERS])
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS].rstrip()}…"


def tidy(text: str) -> str:
    """Return `text` in NFC, with each run of white space as one space and none at the ends."""
    return " ".join(unicodedata.normalize("NFC", text).split())
