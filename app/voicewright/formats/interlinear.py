"""Interlinear texts, where each line starts with a marker such as \\tx or with its tier's name."""

import re
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.timed.tier_roles import TierRole, name_words, role_by_name

_FIELD = re.compile(r"(?m)^\\(\w++)[ \t]*+")
_TOOLBOX_TEXT = ("tx", "t", "trs", "text")
# A tab or several spaces follow a tier's name.
_TIER = re.compile(r"(?m)^([^\W\d]\S{0,60}+(?: \S{1,30}+){0,3}+)(?:\t| {2,}+)")
_TIME_CODES = "TC"


def transcription_lines(text: str, path: Path, decoder: Decoder) -> str:
    """Return the transcription of an interlinear text, and any other text as it is."""
    parts = _FIELD.split(text)
    if parts[0].strip() or len(parts) < 5:
        return _without_other_tiers(text, path, decoder)
    if not (marker := next((marker for marker in _TOOLBOX_TEXT if marker in parts[1::2]), None)):
        raise FileError(
            path, r"Its lines start with markers, but none is \tx. Mark the text with it."
        )
    fields = zip(parts[1::2], parts[2::2], strict=True)
    return "\n".join(tidy(value) for name, value in fields if name == marker)


def _without_other_tiers(text: str, path: Path, decoder: Decoder) -> str:
    """Read ELAN's interlinear text, and its tab-delimited text if that has too few times."""
    parts = _TIER.split(text)
    names, values = parts[1::2], parts[2::2]
    if 2 * len(names) < len(re.findall(r"(?m)^\S", text)) or 2 * len(set(names)) > len(names):
        return text
    roles = {name: role_by_name(name_words(name)) for name in names if name != _TIME_CODES}
    spoken = [name for name, role in roles.items() if role in {TierRole.TEXT, TierRole.UNKNOWN}]
    if not spoken or not (TierRole.TRANSLATION in roles.values() or _TIME_CODES in names):
        return text
    spoken = [name for name in spoken if roles[name] is TierRole.TEXT] or spoken
    listed = ", ".join(f"“{name}”" for name in spoken[:5])
    decoder.warn(f"Of the tiers of {path}, the text was taken from {listed}.")
    kept = set(spoken)
    return "".join(value for name, value in zip(names, values, strict=True) if name in kept)
