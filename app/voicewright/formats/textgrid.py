"""Praat TextGrids.

praatio writes them. It cannot read back exponents, negative times, repeated tier names or
Praat's chronological and binary forms, so they are read here as Praat reads them: as a stream of
numbers and strings, with everything between ignored.
"""

import math
import re
import struct
from collections.abc import Sequence
from pathlib import Path

from praatio.utilities import textgrid_io

from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.files import read_bytes, write_atomically
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import Interval, Tier, without_gaps

_BINARY_MAGIC = b"ooBinaryFile\x08TextGrid"
_TOKEN = re.compile(r'"((?:[^"]++|"")*+)"|![^\n]*|(?<![^\s=])([-+]?\.?\d[-+.\deE]*+)(?!\S)')


class _TextReader:
    def __init__(self, text: str) -> None:
        self.tokens = [m for m in _TOKEN.finditer(text) if not m[0].startswith("!")][::-1]

    def _take(self, group: int) -> str:
        value: str | None = self.tokens.pop()[group]
        if value is None:
            raise ValueError("a string and a number have changed places")
        return value

    def number(self) -> float:
        return float(self._take(2))

    def count(self) -> int:
        return int(self._take(2))

    def string(self) -> str:
        return self._take(1).replace('""', '"')

    kind = string


class _BinaryReader:
    def __init__(self, data: bytes) -> None:
        self.data, self.offset = data, len(_BINARY_MAGIC)

    def take(self, size: int) -> bytes:
        self.offset += size
        if self.offset > len(self.data):
            raise IndexError(self.offset)
        return self.data[self.offset - size : self.offset]

    def number(self) -> float:
        return float(struct.unpack(">d", self.take(8))[0])

    def count(self) -> int:
        return int.from_bytes(self.take(4))

    def kind(self) -> str:
        return self.take(self.take(1)[0]).decode("ascii")

    def string(self) -> str:
        length = int.from_bytes(self.take(2))
        if length < 0xFFFF:
            return self.take(length).decode("latin-1")
        units = b""
        for _ in range(int.from_bytes(self.take(2))):
            unit = self.take(2)
            units += unit + (self.take(2) if 0xD8 <= unit[0] <= 0xDB else b"")
        return units.decode("utf-16-be")


def read_textgrid(path: Path, decoder: Decoder) -> list[Tier]:
    data = read_bytes(path, limits.TEXT_BYTES)
    try:
        if data.startswith(_BINARY_MAGIC):
            binary = _BinaryReader(data)
            binary.number(), binary.number()  # The start and end times are not needed.
            return [_tier(binary) for _ in range(binary.count() if binary.take(1)[0] else 0)]
        text = _TextReader(decoder.read(path))
        chronological = "chronological" in text.string()
        if not chronological and text.string() != "TextGrid":
            raise ValueError("another kind of Praat object")
        text.number(), text.number()
        count = text.count() if text.tokens else 0
        return _chronological(text, count) if chronological else [_tier(text) for _ in range(count)]
    except (ValueError, IndexError) as error:
        problem = "This is not a whole TextGrid. Open it in Praat and save it again."
        raise FileError(path, problem) from error


def _tier_header(reader: _TextReader | _BinaryReader) -> tuple[str, bool]:
    points, name = reader.kind() != "IntervalTier", reader.string()
    reader.number(), reader.number()
    return name, points


def _interval(reader: _TextReader | _BinaryReader, points: bool) -> Interval:
    start_s = reader.number()
    end_s = start_s if points else reader.number()
    if not math.isfinite(start_s + end_s):
        raise ValueError("a time is not a number")
    return Interval(start_s, end_s, reader.string())


def _tier(reader: _TextReader | _BinaryReader) -> Tier:
    name, points = _tier_header(reader)
    intervals = [_interval(reader, points) for _ in range(reader.count())]
    return Tier(name, tuple(sorted(intervals, key=lambda interval: interval.start_s)), points)


def _chronological(text: _TextReader, count: int) -> list[Tier]:
    headings = [_tier_header(text) for _ in range(count)]
    lists: list[list[Interval]] = [[] for _ in headings]
    while text.tokens:
        index = text.count() - 1
        lists[index].append(_interval(text, headings[index][1]))
    return [Tier(name, tuple(f), points) for (name, points), f in zip(headings, lists, strict=True)]


def write_textgrid(path: Path, tiers: Sequence[Tier], *, duration_s: float) -> None:
    write_atomically(path, textgrid_text(tiers, duration_s=duration_s))


def textgrid_text(tiers: Sequence[Tier], *, duration_s: float) -> str:
    """Return the long text form, with gaps filled by blank intervals."""
    start_s = min([0.0, *(interval.start_s for tier in tiers for interval in tier.intervals)])
    tiers = [without_gaps(tier, start_s, start_s) if tier.intervals else tier for tier in tiers]
    end_s = max([duration_s, *(interval.end_s for tier in tiers for interval in tier.intervals)])
    tiers = [without_gaps(tier, start_s, end_s) for tier in tiers]
    span = {"xmin": start_s, "xmax": end_s}
    tier_dicts = [
        {
            "class": "TextTier" if tier.points else "IntervalTier",
            "name": tier.name,
            "entries": [i[1:] if tier.points else i for i in tier.intervals],
            **span,
        }
        for tier in tiers
    ]
    grid = {**span, "tiers": tier_dicts}
    text = textgrid_io.getTextgridAsStr(grid, "long_textgrid", False, minimumIntervalLength=None)
    return str(text)
