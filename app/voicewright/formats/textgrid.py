"""Praat TextGrids.

praatio writes them. It cannot read back exponents, negative times, repeated tier names or
Praat's chronological and binary forms, so they are read here as Praat reads them: as a stream of
numbers and strings, with everything between ignored.
"""

import math
import re
import struct
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from praatio.utilities import textgrid_io

from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.files import read_bytes, write_atomically
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import Interval, Tier, without_gaps

_BINARY_MAGIC = b"ooBinaryFile\x08TextGrid"
_MALFORMED = (ValueError, IndexError, ArithmeticError)
_STRING = r'"((?:[^"]++|"")*+)"'
# Praat looks only at a word's first character, and skips each word that starts no value.
_TOKEN = re.compile(rf"{_STRING}|![^\n]*+|([-+]?\d\S*+|--undefined--)|\S++")
# Some programs write what Praat refuses, such as "xmin=.5".
_LOOSE_TOKEN = re.compile(rf"{_STRING}|![^\n]*+|(?<![^\s=])([-+]?\.?\d[-+.\deE]*+)(?!\S)")
_NUMBER = re.compile(r"([-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?)(%?)")
_HEADER = re.compile(
    r'\s*+(?:[^\n]{0,200}?ooTextFile"?|"?TextGrid ?TextFile"?|"Praat chronological )'
)


class _TextReader:
    def __init__(self, text: str, token: re.Pattern[str]) -> None:
        self.tokens = [match for match in token.finditer(text) if match.lastindex][::-1]

    def _take(self, group: int) -> str:
        value: str | None = self.tokens.pop()[group]
        if value is None:
            raise ValueError("a string and a number have changed places")
        return value

    def number(self) -> float:
        """Read a number, a percentage or a fraction, and ignore what follows it, such as a unit."""
        word = self._take(2)
        if word == "--undefined--":
            return math.nan
        if re.match(r"\d++,\d", word):  # Praat would silently drop the decimals.
            word = word.replace(",", ".")
        parts = [_NUMBER.match(part) for part in word.split("/", 1)]
        values = [float(part[1]) / (100 if part[2] else 1) for part in parts if part]
        return values[0] / values[1] if values[1:] else values[0]

    def count(self) -> int:
        return int(self.number())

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
        text = decoder.read(path)
        with suppress(*_MALFORMED):
            return _from_text(text, _TOKEN)
        return _from_text(text, _LOOSE_TOKEN)
    except _MALFORMED as error:
        problem = "This is not a whole TextGrid. Open it in Praat and save it again."
        raise FileError(path, problem) from error


def is_textgrid(text: str) -> bool:
    return bool(_HEADER.match(text))


def _from_text(text: str, token: re.Pattern[str]) -> list[Tier]:
    first_line, _, rest = text.lstrip().partition("\n")
    if "ooTextFile" in first_line and '"TextGrid' not in first_line:
        reader = _TextReader(rest, token)  # Praat ignores the rest of the first line.
    elif re.match(r'"?TextGrid ?TextFile', first_line):
        reader = _TextReader(f'"TextGrid" {rest}', token)
    else:
        reader = _TextReader(re.sub(r'.*?ooTextFile[^"\n]*+"', "", text, count=1)
                             if "ooTextFile" in first_line[:200] else text, token)  # fmt: skip
    kind = reader.string()
    if kind == "Collection" and reader.count() == 1:
        kind, _ = reader.string(), reader.string()
    if "chronological" not in kind and kind.split()[0] != "TextGrid":
        raise ValueError("another kind of Praat object")
    reader.number(), reader.number()
    count = reader.count() if reader.tokens else 0
    if "chronological" in kind:
        return _chronological(reader, count)
    return [_tier(reader) for _ in range(count)]


def _tier_header(reader: _TextReader | _BinaryReader) -> tuple[str, bool]:
    points, name = not reader.kind().startswith("IntervalTier"), reader.string()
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
