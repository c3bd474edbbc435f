"""A pack's spelling rules, distilled into a small network that gives each letter its sounds."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np

from voicewright.language.letter_to_sound.graphones import align_graphones
from voicewright.language.letter_to_sound.model import LetterToSound
from voicewright.language.lexicon import Lexicon
from voicewright.language.pronouncer import Pronouncer
from voicewright.language.scripts.standard import standard_spelling
from voicewright.workflow.export.piper.alphabet import Alphabet
from voicewright.workflow.export.piper.made_up_words import made_up_words
from voicewright.workflow.export.piper.sounds import Sounds
from voicewright.workflow.export.piper.spelled_words import SpelledWords
from voicewright_backends.graph.builder import Tensor
from voicewright_backends.graph.layers import linear, residual_stack
from voicewright_backends.graph.sequences import Runs
from voicewright_backends.neural.tagger import SPACINGS, train_tagger

_WORDS, _STEPS = 40_000, 4000
_EXAMPLES_SHARE = 0.3


class RuleGuesser:
    """`words` are decomposed examples of the spelling. If a word's sounds can depend on the word
    before it, `before` is a phone to put there."""

    def __init__(
        self,
        sounds: Sounds,
        alphabet: Alphabet,
        words: Sequence[str],
        before: str,
        progress: Callable[[float], None],
    ) -> None:
        self._alphabet, pack = alphabet, sounds.pack
        rules = Pronouncer(pack, Lexicon(), Lexicon(), models=Path(), only_listed_phones=True)
        # There are no words to learn from, and the empty model must not be written anywhere.
        rules.letter_to_sound = LetterToSound.train([])
        letters = [c for c in alphabet.letters if pack.spelling.latin == "own" or not c.isascii()]
        made_up = islice(made_up_words(words, letters, seed=0), 2 * _WORDS)
        spellings = (
            standard_spelling(w, pack.spelling) for w in chain(words[: _WORDS // 2], made_up)
        )
        self.examples: dict[str, tuple[int, ...]] = {}
        opens: dict[str, bool] = {}
        for word in spellings:
            if (key := alphabet.key(word)) and key not in opens and len(opens) < _WORDS:
                opens[key] = bool(before) and len(opens) % 3 == 0
                if variants := rules.pronounce(word, "" if opens[key] else before)[0]:
                    self.examples[key] = sounds.encode(variants[0])
                progress(_EXAMPLES_SHARE * len(opens) / _WORDS)
        self._letters = sorted({letter for key in self.examples for letter in key})
        self._has_context = bool(before)
        aligned = list(self._aligned())
        slots = max(len(run) for _, runs in aligned for run in runs)
        numbers = {letter: number for number, letter in enumerate(self._letters)}
        inputs = [
            np.array([numbers[c] for c in key]) + len(numbers) * opens[key] for key, _ in aligned
        ]
        labels = [
            np.array([(*run, *[0] * (slots - len(run))) for run in runs]) for _, runs in aligned
        ]
        self._tagger = train_tagger(
            inputs,
            labels,
            steps=_STEPS,
            progress=lambda done: progress(_EXAMPLES_SHARE + (1 - _EXAMPLES_SHARE) * done),
        )

    def _aligned(self) -> Iterator[tuple[str, list[tuple[int, ...]]]]:
        """Yield each example with the sounds of each of its letters."""
        entries = [(key, [*map(str, sounds)]) for key, sounds in self.examples.items()]
        graphones, tokens = align_graphones(entries)
        runs = [tuple(map(int, run)) for _, run in graphones]
        for word in np.split(tokens, np.flatnonzero(tokens == 0) + 1)[:-1]:
            numbers = (word[:-1] - 1).tolist()
            yield "".join(graphones[n][0] for n in numbers), [runs[n] for n in numbers]

    def guess(self, words: SpelledWords, opens_phrase: Tensor) -> tuple[Tensor, Tensor]:
        """Return the words' sounds end to end, and the word of each."""
        tagger, numbers = self._tagger, {letter: n for n, letter in enumerate(self._letters)}
        table = self._alphabet.table(lambda symbol: numbers.get(symbol, -1))
        symbols, owners = words.keeping(words.symbols.look_up(table >= 0)).letters()
        letters, vectors = symbols.look_up(table), tagger.embedding.value
        if self._has_context:
            letters = letters + opens_phrase[owners].ints * len(numbers)
        x = letters.minimum(len(vectors) - 2).look_up(vectors[:-1] + vectors[-1])
        x = residual_stack(x, list(zip(tagger.blocks, SPACINGS, strict=True)), Runs.of(owners))
        classes = tagger.output.value.shape[1] // tagger.slots
        sounds = linear(x, tagger.output).rows_of(tagger.slots, classes).argmax(2).flatten()
        return sounds[sounds > 0], owners[sounds.indices // tagger.slots][sounds > 0]
