"""What a voice said, as data that can pass between processes."""

from dataclasses import dataclass

from voicewright.formats.audio import Samples
from voicewright.formats.tiers import Interval


@dataclass(frozen=True)
class Speech:
    samples: Samples
    sample_rate: int
    phones: tuple[Interval, ...]
    warnings: tuple[str, ...]
