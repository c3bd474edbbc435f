"""Time stamps that transcribers and programs leave in running text."""

import re
from pathlib import Path

from voicewright.formats.text import Decoder
from voicewright.formats.timed.model import CLOCK

_BRACKETED = re.compile(
    rf"[\[<]{CLOCK}[\]>]|\(\d\d?:\d\d:\d\d[.,\d]*+\)|\(0\d?:\d\d\)|\({CLOCK}\)(?=:\s)|#{CLOCK}-\d#"
)
# No one says a time to the millisecond. ELAN's transcripts put "TC" before theirs.
_EXACT = re.compile(r"(?:\bTC\s++)?\b\d\d?:\d\d:\d\d[.,]\d{2,3}\b(?: *+-++>? *+[\d:.,]{8,12})?")
_SPEAKER = r"(?:Speaker \w{1,12}|Unknown Speaker)"
# Otter and Teams put any speaker's name, and a wide space, before the time.
_NAME = r"[^\W\d][\w.'’-]{0,30}+(?: [\w.'’-]{1,30}+){0,3}?(?=  |\t)"
_ALONE = re.compile(rf"(?m)^(?:{_SPEAKER}:?|{_NAME})?[ \t]*+\(?{CLOCK}\)?[ \t]*+(?:{_SPEAKER})?$")
_LEADING = re.compile(rf"(?m)^[ \t]*+\(?{CLOCK}\)?[ \t:|,;–-]++")
# Word's Transcribe starts with "Audio file", the file's name and "Transcript", in any language.
_WORD_HEADER = re.compile(r"\A\s*+.{1,30}\n++.{1,200}\.(?i:wav|mp[34]|m4a) *+\n++.{1,30}\n")


def without_time_stamps(text: str, path: Path, decoder: Decoder) -> str:
    """A time that starts one line may be spoken, as in “10:30 is late”, so several must do so."""
    if ":" not in text:
        return text
    text, count = _BRACKETED.subn("", text)
    lines = text.count("\n", 0, len(text.rstrip())) + 1
    for pattern in (_ALONE, _LEADING):
        stamps = pattern.findall(text)
        is_exact = any(stamp.count(":") > 1 for stamp in stamps)
        if is_exact or (len(stamps) > 1 and (pattern is _ALONE or 4 * len(stamps) >= lines)):
            text, count = pattern.sub("", text), count + len(stamps)
    text, exact = _EXACT.subn("", text)
    if count or exact:
        decoder.warn(f"Time stamps were left out of the text of {path}.")
        text = _WORD_HEADER.sub("", text)
    return text
