"""Recognising timed text by its content, whatever its file is called."""

import re
from collections.abc import Callable
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.tables import TableFile, is_packed, parse_table, read_table
from voicewright.formats.text import Decoder
from voicewright.formats.textgrid import is_textgrid, read_textgrid
from voicewright.formats.timed.eaf import read_eaf
from voicewright.formats.timed.model import TimedText, TimedTier, speaker_in
from voicewright.formats.timed.speakers import speakers_of
from voicewright.formats.timed.subtitles import is_subtitles, read_subtitles
from voicewright.formats.timed.time_tables import read_time_table
from voicewright.formats.timed.utterances import utterances, without_remarks

# Files that hold nothing but timed text, the most detailed first.
SUFFIXES = (".eaf", ".textgrid", ".vtt", ".srt", ".sbv")


def read_timed_or_table(
    path: Path,
    decoder: Decoder,
    is_name: Callable[[str], bool] = lambda name: False,
    *,
    is_prose: bool = False,
) -> list[TimedText] | TableFile:
    """Return a file's timed text, or else the file as `read_table` reads it.

    A table may be about several recordings, which `is_name` knows, and gives timed text for each.
    """
    suffix = path.suffix.lower()
    if suffix == ".textgrid":
        return [_from_textgrid(path, decoder)]
    if suffix == ".eaf":
        return [read_eaf(path, decoder)]
    source = read_table(path, decoder, is_prose=is_prose) if is_packed(path) else None
    text = source.text if source else decoder.read(path)
    if not source and is_textgrid(text):
        return [_from_textgrid(path, decoder)]
    if not source and re.match(r"\s*+<", text) and "<ANNOTATION_DOCUMENT" in text[:2000]:
        return [read_eaf(path, decoder)]
    if is_subtitles(text):
        return [read_subtitles(text, path, decoder)]
    if suffix in SUFFIXES:
        problem = "It has no times such as 00:01:02,500 --> 00:01:04,000. Export it again."
        raise FileError(path, f"{problem} If it is plain text, rename it to end in .txt.")
    source = source or parse_table(text, path, decoder, is_prose=is_prose)
    found = read_time_table(source, path, decoder, is_name)
    # Columns of numbers alone may be a list's. With a tier's name, they are empty annotations.
    if found and not any(timed.tiers for timed in found) and re.search(r"[^\W\d]", source.text):
        raise FileError(path, "Its annotations hold no words. Type what is said into them.")
    return found if any(timed.tiers for timed in found) else source


def spoken_lines(found: list[TimedText], decoder: Decoder) -> list[str]:
    """Return what everyone says, an annotation to a line, for uses that need no times."""
    lines: list[str] = []
    for timed in found:
        tiers = [speaker.texts[0] for speaker in speakers_of(timed, decoder) if speaker.texts]
        if len(tiers) < len(timed.tiers):
            names = ", ".join(f"“{tier.name}”" for tier in tiers)
            decoder.warn(f"Of the tiers of {timed.path}, the text was taken from {names}.")
        said = sorted(interval for tier in tiers for interval in utterances(tier, timed))
        lines += filter(None, (without_remarks(interval.label) for interval in said))
    return lines


def _from_textgrid(path: Path, decoder: Decoder) -> TimedText:
    tiers = read_textgrid(path, decoder)
    found = (TimedTier(t.name, t.intervals, t.points, speaker_in(t.name)) for t in tiers)
    return TimedText(path, tuple(found))
