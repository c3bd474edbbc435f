"""Time stamps that transcribers and programs leave in running text."""

import re
from pathlib import Path

from voicewright.formats.text import Decoder
from voicewright.formats.timed.model import CLOCK

_BRACKETED = re.compile(
    rf"[\[<]{CLOCK}[\]>]|\(\d\d?:\d\d:\d\d[.,\d]*+\)|\(0\d?:\d\d\)|#{CLOCK}-\d#"
)
# No one says a time to the millisecond. ELAN's transcripts put "TC" before theirs.
_EXACT = re.compile(r"(?:\bTC\s++)?\b\d\d?:\d\d:\d\d[.,]\d{2,3}\b(?: *+-++>? *+[\d:.,]{8,12})?")
_SPEAKER = r"(?:Speaker \w{1,12}|Unknown Speaker)"
_ALONE = re.compile(rf"(?m)^(?:{_SPEAKER}:?)?[ \t]*+\(?{CLOCK}\)?[ \t]*+(?:{_SPEAKER})?$")
_LEADING = re.compile(rf"(?m)^[ \t]*+\(?{CLOCK}\)?[ \t:|,;–-]++")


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
    return text
