"""The one place where users' text files are decoded."""

import codecs
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import charset_normalizer

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import read_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1256", "cp1251", "cp1253", "cp1255", "cp874"]


@dataclass(frozen=True)
class Decoder:
    """Reads text files. `encoding` serves those that are not Unicode; without it their code
    page is guessed and `warn` is told."""

    encoding: str | None = None
    warn: Callable[[str], None] = lambda message: None

    def __post_init__(self) -> None:
        try:
            "a".encode(self.encoding or "utf-8")
        except LookupError:
            raise VoicewrightError(
                f"“{self.encoding}” is not an encoding. Try utf-8, cp1252 or cp1256."
            ) from None

    def read(self, path: Path) -> str:
        """Return the file's text in NFC, with LF line ends and no byte-order mark."""
        data = read_bytes(path)
        encoding = _unicode_form(data) or self.encoding or self._guess(path, data)
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            raise FileError(
                path,
                f"The text is not valid {encoding}. Save it again as UTF-8.",
                line=data.count(b"\n", 0, error.start) + 1,
            ) from error
        text = text.rstrip("\x00\x1a")
        if "\x00" in text:
            raise FileError(path, "This is not a text file. Save it as plain text, CSV or xlsx.")
        text = re.sub("\r*\n|[\r\x85\u2028\u2029]", "\n", text)
        return unicodedata.normalize("NFC", text.replace("\ufeff", ""))

    def _guess(self, path: Path, data: bytes) -> str:
        if b"\x00" in data:
            return "latin-1"  # Refused by the caller as not text.
        runs = re.findall(rb"[\x80-\xff]+", data)
        if sum(_is_utf8(run) for run in runs) > len(runs) / 2:
            return "utf-8"  # With a damaged line, which the caller reports.
        # Accents in Latin text stand alone, while other scripts fill whole words.
        encoding = "cp1252"
        if sum(map(len, runs)) > 2 * len(runs):
            words = b" ".join(runs)
            match = charset_normalizer.from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best()
            arabic = re.findall("[ء-ْٹ-ے،؟ ]", words.decode("cp1256"))
            encoding = match.encoding if match and len(arabic) < 0.97 * len(words) else "cp1256"
        self.warn(
            f"{path} is not Unicode, and was read as {encoding}. "
            "If its letters look wrong, save it as UTF-8 or name its encoding."
        )
        return encoding


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 with no mark shows by its spaces and line ends: a zero byte, always on the same side.
    head = data[:4096].rstrip(b"\x00")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 10 * min(even, odd) + len(head) // 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8" if _is_utf8(data) else None


def tidy(text: str) -> str:
    """Return `text` in NFC, with each run of white space as one space and none at the ends."""
    return " ".join(unicodedata.normalize("NFC", text).split())
