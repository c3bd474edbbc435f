"""Kaldi's data folders: `text`, `wav.scp`, and optionally `segments` and `utt2spk`."""

import re
from collections import defaultdict
from math import inf, isfinite
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats.audio_reader import SUFFIXES
from voicewright.formats.files import is_file
from voicewright.formats.tables import read_table
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.tiers import Interval
from voicewright.formats.timed.model import TimedText, TimedTier, in_time_order

_FILES = frozenset({"text", "wav.scp", "segments", "utt2spk"})


class KaldiUtterance(NamedTuple):
    """`file` is its recording's path as wav.scp gives it, or else the recording's id."""

    name: str
    text: str
    file: str
    speaker: str
    span_s: tuple[float, float] | None


def kaldi_folder(path: Path) -> Path | None:
    """Return the data folder that `path` is, or is a file of."""
    folder = path.parent if path.name in _FILES and is_file(path) else path
    return folder if is_file(folder / "text") and is_file(folder / "wav.scp") else None


def read_kaldi(folder: Path, decoder: Decoder) -> list[KaldiUtterance]:
    files = {name: _audio_in(entry) for _, name, entry in _entries(folder / "wav.scp", decoder)}
    speakers = {name: who for _, name, who in _entries(folder / "utt2spk", decoder)}
    segments = {
        name: _segment(folder / "segments", number, entry)
        for number, name, entry in _entries(folder / "segments", decoder)
    }
    found = []
    for _, name, text in _entries(folder / "text", decoder):
        recording, span_s = segments.get(name, (name, None))
        # Kaldi asks for an utterance to be its own speaker where the speakers are not known.
        speaker = "" if speakers.get(name) in {name, recording} else speakers.get(name, "")
        found.append(
            KaldiUtterance(name, tidy(text), files.get(recording) or recording, speaker, span_s)
        )
    if not found:
        raise FileError(folder / "text", "It is empty. Write an id and its text on each line.")
    return found


def kaldi_audio(folder: Path, decoder: Decoder) -> list[Path]:
    """Return the files of wav.scp that exist. Its paths start at some folder above it."""
    places = [folder, *folder.resolve().parents, Path()]
    files = dict.fromkeys(one.file.replace("\\", "/") for one in read_kaldi(folder, decoder))
    found = (next(filter(is_file, (place / file for place in places)), None) for file in files)
    return [path.resolve() for path in found if path]


def as_timed_text(folder: Path, segments: list[KaldiUtterance]) -> TimedText:
    """Return one recording's segments, with a tier for each speaker."""
    by_speaker, names = defaultdict(list), {}
    for name, text, _, speaker, span_s in segments:
        if span_s:
            by_speaker[speaker].append(Interval(*span_s, text))
            names[span_s] = name
    tiers = (
        TimedTier(speaker or "text", in_time_order(intervals), speaker=speaker, is_named=False)
        for speaker, intervals in by_speaker.items()
    )
    return TimedText(folder / "segments", tuple(tiers), names=names)


def _entries(path: Path, decoder: Decoder) -> list[tuple[int, str, str]]:
    lines = read_table(path, decoder).text.split("\n") if is_file(path) else []
    rows = ((number, [*line.split(maxsplit=1), ""]) for number, line in enumerate(lines, start=1))
    return [(number, fields[0], fields[1].strip()) for number, fields in rows if fields[1:]]


def _audio_in(entry: str) -> str:
    """An entry that ends in a bar is a command. It is never run: its audio file is read instead."""
    if not entry.endswith("|"):
        return entry.strip("\"'")
    words = ("".join(parts) for parts in re.findall(r'"([^"]++)"|\'([^\']++)\'|([^\s|]++)', entry))
    return next((word for word in words if Path(word).suffix.lower() in SUFFIXES), "")


def _segment(path: Path, number: int, entry: str) -> tuple[str, tuple[float, float] | None]:
    try:
        recording, start, end = entry.split()[:3]
        start_s, end_s = float(start.replace(",", ".")), float(end.replace(",", "."))
        if not isfinite(start_s + end_s):
            raise ValueError("a time is not a number")
    except ValueError as error:
        problem = "Expected an id, a recording's id, a start and an end in seconds. Correct it."
        raise FileError(path, problem, number) from error
    return recording, (start_s, inf if end_s == -1 else end_s)
