"""What every reader of timed text returns."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.tiers import Interval, Tier

# hh:mm:ss.ms or mm:ss.ms.
CLOCK = r"(?:\d{1,3}:)?\d{1,3}:\d\d?(?:[.,]\d{1,9})?"
# Toolbox and DoBeS write tx@A, FLEx A_phrase-txt-xyz, and the Montreal aligner "A - words".
_SPEAKER_IN_NAME = re.compile(
    r"[^@]*+@(.+)|([^_]++)_(?:phrase|word|morph|paragraph|Transcription|Translation)\b.*"
    r"|(.+) - (?:words|phones|utterances)"
)


@dataclass(frozen=True)
class TimedTier(Tier):
    """`kind` is ELAN's type of tier. `estimated_s` holds the boundaries that have no time in the
    file, and were spread evenly. A tier that `is_named` has its name from the file."""

    speaker: str = ""
    kind: str = ""
    parent: str = ""
    estimated_s: frozenset[float] = frozenset()
    is_named: bool = True


@dataclass(frozen=True)
class TimedText:
    """`media` are the names of the recordings that the file mentions. In the `shared` annotations
    several people speak. `eaf` is the whole document, if it is ELAN's. `names` has the file's own
    name for each span, if it gives any."""

    path: Path
    tiers: tuple[TimedTier, ...]
    media: tuple[str, ...] = ()
    shared: tuple[Interval, ...] = ()
    eaf: str = ""
    names: dict[tuple[float, float], str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_size(self.path, len(self.tiers), sum(len(tier.intervals) for tier in self.tiers))

    def joined_with(self, other: "TimedText") -> "TimedText":
        tiers = {tier.name: tier for tier in self.tiers}
        for tier in other.tiers:
            earlier = tiers[tier.name].intervals if tier.name in tiers else ()
            tiers[tier.name] = replace(tier, intervals=in_time_order({*earlier, *tier.intervals}))
        return replace(self, tiers=tuple(tiers.values()), shared=self.shared + other.shared)


def check_size(path: Path, tiers: int, annotations: int) -> None:
    if tiers > limits.TIERS or annotations > limits.ANNOTATIONS:
        limit = f"{limits.TIERS} tiers or {limits.ANNOTATIONS:,} annotations"
        raise FileError(path, f"It is over the limit of {limit}. Save fewer tiers, or split it.")


def speaker_in(tier_name: str) -> str:
    match = _SPEAKER_IN_NAME.fullmatch(tier_name[:200])
    return match[match.lastindex or 0].strip() if match else ""


def in_time_order(intervals: Iterable[Interval]) -> tuple[Interval, ...]:
    return tuple(sorted(intervals, key=lambda interval: interval[:2]))


def seconds(time: str) -> float:
    """Return the value of a number or of a `CLOCK` time. A comma is a decimal point."""
    parts = time.replace(",", ".").split(":")
    return round(sum(float(part) * 60.0**place for place, part in enumerate(reversed(parts))), 9)
