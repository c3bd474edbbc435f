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
from typing import Protocol

from praatio.utilities import textgrid_io

from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.files import read_bytes, write_whole
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import Interval, Tier, without_gaps

_BINARY = b"ooBinaryFile\x08TextGrid"
_TOKEN = re.compile(r'"((?:[^"]++|"")*+)"|![^\n]*|(?<![^\s=])([-+]?\.?\d[-+.\deE]*+)(?!\S)')


class _Values(Protocol):
    def number(self) -> float: ...
    def count(self) -> int: ...
    def string(self) -> str: ...
    def kind(self) -> str: ...


class _Text:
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


class _Binary:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, len(_BINARY)

    def take(self, size: int) -> bytes:
        self.at += size
        if self.at > len(self.data):
            raise IndexError(self.at)
        return self.data[self.at - size : self.at]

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
        if data.startswith(_BINARY):
            binary = _Binary(data)
            binary.number(), binary.number()
            return [_tier(binary) for _ in range(binary.count() if binary.take(1)[0] else 0)]
        text = _Text(decoder.read(path))
        chronological = "chronological" in text.string()
        if not chronological and text.string() != "TextGrid":
            raise ValueError("another kind of Praat object")
        text.number(), text.number()
        count = text.count() if text.tokens else 0
        return _chronological(text, count) if chronological else [_tier(text) for _ in range(count)]
    except (ValueError, IndexError) as error:
        raise FileError(
            path, "This is not a whole TextGrid. Open it in Praat and save it again."
        ) from error


def _heading(values: _Values) -> tuple[str, bool]:
    points, name = values.kind() != "IntervalTier", values.string()
    values.number(), values.number()
    return name, points


def _interval(values: _Values, points: bool) -> Interval:
    start_s = values.number()
    end_s = start_s if points else values.number()
    if not math.isfinite(start_s + end_s):
        raise ValueError("a time is not a number")
    return Interval(start_s, end_s, values.string())


def _tier(values: _Values) -> Tier:
    name, points = _heading(values)
    intervals = [_interval(values, points) for _ in range(values.count())]
    return Tier(name, tuple(sorted(intervals, key=lambda interval: interval.start_s)), points)


def _chronological(text: _Text, count: int) -> list[Tier]:
    headings = [_heading(text) for _ in range(count)]
    found: list[list[Interval]] = [[] for _ in headings]
    while text.tokens:
        index = text.count() - 1
        found[index].append(_interval(text, headings[index][1]))
    return [Tier(name, tuple(f), points) for (name, points), f in zip(headings, found, strict=True)]


def write_textgrid(path: Path, tiers: Sequence[Tier], *, duration_s: float) -> None:
    write_whole(path, textgrid_text(tiers, duration_s=duration_s))


def textgrid_text(tiers: Sequence[Tier], *, duration_s: float) -> str:
    """Return the long text form, with gaps filled by blank intervals."""
    start_s = min([0.0, *(interval.start_s for tier in tiers for interval in tier.intervals)])
    tiers = [without_gaps(tier, start_s, start_s) if tier.intervals else tier for tier in tiers]
    end_s = max([duration_s, *(interval.end_s for tier in tiers for interval in tier.intervals)])
    tiers = [without_gaps(tier, start_s, end_s) for tier in tiers]
    span = {"xmin": start_s, "xmax": end_s}
    described = [
        {
            "class": "TextTier" if tier.points else "IntervalTier",
            "name": tier.name,
            "entries": [i[1:] if tier.points else i for i in tier.intervals],
            **span,
        }
        for tier in tiers
    ]
    text = textgrid_io.getTextgridAsStr(
        {**span, "tiers": described},
        "long_textgrid",
        False,
        minimumIntervalLength=None,
    )
    return str(text)
