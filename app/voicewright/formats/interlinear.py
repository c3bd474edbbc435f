"""Interlinear texts in Toolbox's format, where each line starts with a marker such as \\tx."""

import re
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.text import tidy

_FIELD = re.compile(r"(?m)^\\(\w++)[ \t]*+")
_TOOLBOX_TEXT = ("tx", "t", "trs", "text")


def transcription_lines(text: str, path: Path) -> str:
    """Return the transcription of an interlinear text, and any other text as it is."""
    parts = _FIELD.split(text)
    if parts[0].strip() or len(parts) < 5:
        return text
    if not (marker := next((marker for marker in _TOOLBOX_TEXT if marker in parts[1::2]), None)):
        raise FileError(
            path, r"Its lines start with markers, but none is \tx. Mark the text with it."
        )
    fields = zip(parts[1::2], parts[2::2], strict=True)
    return "\n".join(tidy(value) for name, value in fields if name == marker)
