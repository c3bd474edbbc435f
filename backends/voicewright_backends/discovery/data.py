"""The inputs and results of pronunciation discovery, and the data that its steps share.

Internally a phone is its index in the aligner's `Topology`, where 0 is the pause. A *run* is the
zero, one or two phones that one letter stands for, stored as two indices with 0 for no phone.
"""

from dataclasses import dataclass
from typing import NamedTuple

from voicewright_backends.contracts import Array, Recording

PAUSE = 0


@dataclass(frozen=True)
class Word:
    """A word's spelling. Any `known` pronunciations are kept, and count as `weight` words in the
    letter-to-phone statistics."""

    letters: tuple[str, ...]
    known: tuple[tuple[str, ...], ...] = ()
    weight: float = 1.0


@dataclass(frozen=True)
class Sentence:
    """A recording with its words, and whether punctuation follows each."""

    recording: Recording
    words: tuple[str, ...]
    punctuated: tuple[bool, ...]


class Pronunciation(NamedTuple):
    """A word's best pronunciation, its number of spoken tokens, and its posterior probability."""

    phones: tuple[str, ...]
    token_count: int
    confidence: float


@dataclass(frozen=True)
class Discovery:
    """The result of discovery.

    `lexicon` has the words that were not known. `pauses` tells, for each recording that fits its
    text, whether a pause follows each word. `figures` holds the tuned settings.
    """

    lexicon: dict[str, Pronunciation]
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
    """A phone segmentation: (n,) phone indices and their (n + 1,) boundaries in frames."""

    phones: Array
    edges: Array


# The features of some speech, with its labels.
LabelledFeatures = tuple[Array, Labels]


class LabelledSpeech(NamedTuple):
    """A sentence's phone labels, and (words, 2) `spans`: each word's range of those labels."""

    speech: Speech
    labels: Labels
    spans: Array
