"""What discovery takes and gives, and what its steps pass to each other.

Inside, a phone is its number in the aligner's `Topology`, where 0 is the pause. What one letter
stands for is a run of no, one or two phones, written as two numbers with 0 for none.
"""

from dataclasses import dataclass
from typing import NamedTuple

from voicewright_backends.contracts import Array, Recording

PAUSE = 0


@dataclass(frozen=True)
class Word:
    """`known` pronunciations are kept. `weight` is how many words' worth they teach of letters."""

    letters: tuple[str, ...]
    known: tuple[tuple[str, ...], ...] = ()
    weight: float = 1.0


@dataclass(frozen=True)
class Sentence:
    """A recording with its words, and whether punctuation follows each."""

    recording: Recording
    words: tuple[str, ...]
    punctuated: tuple[bool, ...]


class Found(NamedTuple):
    """A pronunciation, how often its word was heard, and its share of belief among its rivals."""

    phones: tuple[str, ...]
    heard: int
    confidence: float


@dataclass(frozen=True)
class Discovery:
    """`lexicon` has the words that were not known. `pauses` tells, for each recording that fits
    its text, whether a pause follows each word. `figures` describes the run."""

    lexicon: dict[str, Found]
    pauses: dict[str, tuple[bool, ...]]
    rejected: dict[str, str]
    figures: dict[str, float]


class Speech(NamedTuple):
    """A sentence with its recording's (frames, dims) features."""

    sentence: Sentence
    features: Array

    @property
    def name(self) -> str:
        return self.sentence.recording.name


class Labels(NamedTuple):
    """Phones, and the frames at which each starts and the last ends."""

    phones: Array
    edges: Array


# The features of some speech, with its labels.
Example = tuple[Array, Labels]


class LabelledSpeech(NamedTuple):
    """Labelled speech, with (words, 2): each word's first label and the one after its last."""

    speech: Speech
    labels: Labels
    spans: Array
