"""Running the graph's front end in ONNX Runtime, and comparing its phones with the studio's."""

import random
import unicodedata
from collections.abc import Iterable
from itertools import chain, groupby, islice

import numpy as np
from rapidfuzz.distance import Levenshtein

from voicewright.language.syllables import syllabify, word_symbols
from voicewright.language.utterance import Word
from voicewright.workflow.export.piper.alphabet import END, PAD, START
from voicewright.workflow.export.piper.made_up_words import made_up_words
from voicewright.workflow.export.piper.report import Agreement
from voicewright.workflow.export.piper.text_graph import TextGraph
from voicewright_backends.contracts import Array
from voicewright_backends.graph.builder import Graph
from voicewright_backends.graph.runtime import load_graph

_NEW_WORDS, _NUMBERS_OF_EACH_LENGTH, _MOST_DIGITS = 300, 20, 9
_Word = tuple[str, ...]


def player_ids(text: str, characters: Iterable[str]) -> Array:
    """Return what Piper passes to the graph for a text."""
    numbers = {character: number for number, character in enumerate(characters)}
    ids = (numbers[c] for c in unicodedata.normalize("NFD", text) if c in numbers)
    return np.array([START, PAD, *chain.from_iterable((n, PAD) for n in ids), END], np.int64)


class Comparison:
    """Words are compared by their phones and tones. Stress is left out."""

    def __init__(self, text: TextGraph) -> None:
        self._text, graph = text, Graph()
        words = text.words(graph.input("ids", np.int64, ["ids"]))
        outputs = {"sounds": (words.sounds, ["sounds"]), "owners": (words.owners, ["sounds"])}
        self._run, self._sounds = load_graph(graph.model(outputs)), text.pronouncer.sounds.all

    def by_graph(self, text: str) -> list[_Word]:
        sounds, owners = self._run(ids=player_ids(text, self._text.alphabet.characters))
        words = groupby(zip(owners, sounds, strict=True), lambda pair: pair[0])
        said = (tuple(self._sounds[n] for _, n in pairs) for _, pairs in words)
        return [self._symbols(Word("", syllabify(one, self._text.front_end.pack))) for one in said]

    def by_studio(self, text: str) -> list[_Word]:
        """Return the words as the studio finally says them, after it has placed its pauses."""
        front_end = self._text.front_end
        sentences = front_end.sentences(front_end.read(text))
        return [self._symbols(word) for sentence in sentences for word in sentence.words]

    def _symbols(self, word: Word) -> _Word:
        return tuple(word_symbols(word, self._text.front_end.pack))

    def running_words(self, texts: Iterable[str]) -> Agreement:
        """A word that the graph adds counts against it, like one that it changes or leaves out."""
        same = total = 0
        for text in texts:
            wanted = self.by_studio(text)
            same += max(len(wanted) - Levenshtein.distance(wanted, self.by_graph(text)), 0)
            total += len(wanted)
        return Agreement(same, total)

    def new_words(self) -> Agreement:
        text = self._text
        candidates = dict.fromkeys(
            islice(made_up_words(text.examples, [], seed=1), 10 * _NEW_WORDS)
        )
        return self._whole(
            islice((w for w in candidates if not text.pronouncer.has_seen(w)), _NEW_WORDS)
        )

    def numbers(self) -> Agreement:
        draw, written = random.Random(1).randrange, self._text.normaliser.numbers.written
        lengths = [*range(2, _MOST_DIGITS)] * _NUMBERS_OF_EACH_LENGTH
        numbers = [*range(100), *(draw(10**n, 10 ** (n + 1)) for n in lengths)]
        return self._whole(map(written, numbers))

    def _whole(self, texts: Iterable[str]) -> Agreement:
        """Count the texts that the studio can read, and those that have all its phones."""
        same = [
            wanted == [*chain(*self.by_graph(text))]
            for text in texts
            if (wanted := [*chain(*self.by_studio(text))])
        ]
        return Agreement(sum(same), len(same))
