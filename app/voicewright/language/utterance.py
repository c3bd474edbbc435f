"""The structure of an utterance, as full-context labels need it: words, syllables and pauses."""

from dataclasses import dataclass
from enum import StrEnum


class Tone(StrEnum):
    """How a phrase ends, under ToBI's names. `NONE` is a break that the text does not mark."""

    FALL = "L-L%"
    GOING_ON = "L-H%"
    RISE = "H-H%"
    NONE = "NONE"


@dataclass(frozen=True)
class Syllable:
    """`accented` is set where an intonation tier marks a pitch accent.

    `tone` is its lexical tone, written as in `tones.py`.
    """

    phones: tuple[str, ...]
    stress: int = 0
    accented: bool = False
    tone: str = ""


@dataclass(frozen=True)
class Word:
    """A word with a `tone` is the last of its phrase, as is any word before a pause."""

    text: str
    syllables: tuple[Syllable, ...]
    tone: Tone | None = None

    @property
    def phones(self) -> tuple[str, ...]:
        return tuple(phone for syllable in self.syllables for phone in syllable.phones)


@dataclass(frozen=True)
class Pause:
    """A silence between words, or at either end of an utterance."""


@dataclass(frozen=True)
class Utterance:
    """Words and pauses. There is a pause at each end, and never two together."""

    items: tuple[Word | Pause, ...]

    @property
    def words(self) -> list[Word]:
        return [item for item in self.items if isinstance(item, Word)]

    def phones(self, pause: str) -> list[str]:
        groups = (item.phones if isinstance(item, Word) else [pause] for item in self.items)
        return [phone for group in groups for phone in group]

    def phrases(self) -> list[list[Word]]:
        phrases: list[list[Word]] = [[]]
        for item in self.items:
            if isinstance(item, Word):
                phrases[-1].append(item)
            if isinstance(item, Pause) or item.tone is not None:
                phrases.append([])
        return [phrase for phrase in phrases if phrase]
