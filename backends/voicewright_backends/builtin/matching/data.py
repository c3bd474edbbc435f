"""The matcher's input and result."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum, auto

from voicewright_backends.contracts import Array, Slot

_MOST_TOKENS_PER_SENTENCE = 60


class Boundary(IntEnum):
    """What the text has after a token. A line may end at a heading, or anywhere in a paragraph."""

    WORD = 0
    PHRASE = 1
    LINE = 2
    SENTENCE = 3


class Manner(Enum):
    """A broad class of phones, which says roughly how loud and how bright a phone is."""

    VOWEL = auto()
    APPROXIMANT = auto()
    NASAL = auto()
    VOICED_FRICATIVE = auto()
    VOICELESS_FRICATIVE = auto()
    VOICED_STOP = auto()
    VOICELESS_STOP = auto()


@dataclass(frozen=True)
class Token:
    """A piece of text that is never cut: a word, or the several words of a number."""

    words: tuple[Slot, ...]
    after: Boundary


def marks_sentences(tokens: Sequence[Token]) -> bool:
    """Return whether a text shows where its sentences end, by punctuation or by its lines."""
    marks = sum(token.after >= Boundary.LINE for token in tokens)
    return len(tokens) <= _MOST_TOKENS_PER_SENTENCE * marks


@dataclass(frozen=True)
class Source:
    """A recording and its text. `read` yields the samples of spans that are given in seconds."""

    tokens: Sequence[Token]
    sample_rate: int
    duration_s: float
    read: Callable[[Sequence[tuple[float, float]]], Iterator[Array]]


@dataclass(frozen=True)
class Stretch:
    """A part of a recording, and the tokens that it says or, unless it `matches`, was expected to.

    `heard` holds the phones that were recognised in a stretch that does not match.
    """

    start_s: float
    end_s: float
    tokens: range
    matches: bool
    heard: tuple[str, ...] = ()
