"""A letter-to-sound model in a graph: its n-grams as a table, and the same beam search."""

from collections.abc import Callable

import numpy as np

from voicewright.language.letter_to_sound import model as letter_to_sound
from voicewright.language.letter_to_sound.context_classifier import ContextClassifier
from voicewright.language.letter_to_sound.model import LetterToSound, mark_hidden_vowels
from voicewright.language.letter_to_sound.ngrams import Ngrams
from voicewright.language.phoneset import Pronunciation
from voicewright.workflow.export.piper.alphabet import Alphabet
from voicewright.workflow.export.piper.replacements import longest_matches
from voicewright.workflow.export.piper.sounds import Sounds
from voicewright.workflow.export.piper.spelled_words import SpelledWords
from voicewright_backends.graph.builder import Tensor, arange, concatenate, where
from voicewright_backends.graph.layers import linear
from voicewright_backends.graph.sequences import (
    HashTable,
    Ragged,
    Runs,
    repeat,
    running,
    shifted,
    span_hashes,
    sums,
)
from voicewright_backends.neural.layers import weight_views

# Spreads the keys of n-grams, which are close together, over a hash table.
_SPREAD = 2_654_435_761
_NEVER = -1e4


class NgramGuesser:
    """The model's order is lowered until it has at most `limit` n-grams, of 13 bytes each.
    `parse` turns a graphone's symbols into sounds."""

    def __init__(
        self,
        model: LetterToSound,
        parse: Callable[[str], Pronunciation],
        sounds: Sounds,
        alphabet: Alphabet,
        *,
        limit: int,
    ) -> None:
        self._sounds, self._alphabet, self._classifier = sounds, alphabet, model.classifier
        sizes = np.cumsum([len(level.keys) for level in model.ngrams.levels])
        order = max(int((sizes <= limit).sum()), 2)
        self._ngrams = model.ngrams if order == len(sizes) else Ngrams(model.tokens, order=order)
        self._runs = Ragged.of(
            [(), *(sounds.encode(parse(" ".join(r))) for _, r in model.graphones)]
        )
        # A small letter stands for its capital only if the model has no small one.
        spelled = sorted({letter for letter, _ in model.graphones}, key=lambda c: (c.islower(), c))
        self._letters = list({alphabet.key(letter): letter for letter in spelled}.values())
        tokens = [
            [token for token, (other, _) in enumerate(model.graphones, 1) if other == letter]
            for letter in self._letters
        ]
        self._options = Ragged.of([[0], *tokens])
        known = {symbol for letter in self._letters for symbol in alphabet.key(letter)}
        self.knows = alphabet.table(known.__contains__)

    def guess(self, words: SpelledWords) -> tuple[Tensor, Tensor]:
        """Return the words' sounds end to end, and the word of each."""
        letters, owners = self._model_letters(words)
        runs, graph = Runs.of(owners), letters.graph

        def next_word(number: Tensor) -> tuple[Tensor, list[Tensor]]:
            first = runs.first[number]
            tokens = self._search(letters[first : first + runs.size[number]])
            return number + 1 < runs.count, [number + 1, tokens]

        nothing = graph.constant(np.zeros(0, np.int64))
        _, tokens = graph.loop(runs.count > 0, [graph.constant(0)], next_word, nothing)
        sounds, at = self._runs.gather(tokens)
        return sounds, owners[at]

    def _model_letters(self, words: SpelledWords) -> tuple[Tensor, Tensor]:
        """Return the letters as the model has them, counted from 1, and the word of each."""
        alphabet, unwritten = self._alphabet, letter_to_sound.UNWRITTEN
        symbols, owners = words.letters()
        keys = [
            alphabet.encode(alphabet.key(letter)) or [0, n]
            for n, letter in enumerate(self._letters)
        ]
        letters, _ = longest_matches(keys, [symbols], symbols.indices, units=max(map(len, keys)))
        letters, owners = letters[letters > 0], owners[letters > 0]
        if unwritten not in self._letters:
            return letters, owners
        hides = [False, *(unwritten in mark_hidden_vowels(c)[1:] for c in self._letters)]
        consonant = self._letters[hides.index(True) - 1]
        shows = [False, *(mark_hidden_vowels(consonant + c)[1] != unwritten for c in self._letters)]
        following = shifted(letters, -1) * shifted(owners, -1, -1).equals(owners)
        at, ranks = repeat((letters.look_up(hides) & ~following.look_up(shows)).ints + 1)
        return where(ranks > 0, self._letters.index(unwritten) + 1, letters[at]), owners[at]

    def _search(self, letters: Tensor) -> Tensor:
        """Return the graphone of each letter of one word."""
        graph, order, size = letters.graph, len(self._ngrams.levels), letters.length
        ended = concatenate([letters, [0]])
        predicted = self._predictions(self._classifier, letters) if self._classifier else None

        def step(
            at: Tensor, histories: Tensor, scores: Tensor, paths: Tensor
        ) -> tuple[Tensor, list[Tensor]]:
            options = self._options.gather(ended[at][None])[0]
            pairs = arange(scores.length * options.length)
            parents, tokens = pairs // options.length, options[pairs % options.length]
            log_probs, following = self._step(histories[parents], tokens)
            if predicted is not None:
                log_probs = log_probs * letter_to_sound.NGRAM_WEIGHT
                log_probs = (
                    log_probs + predicted[at % size][tokens] * letter_to_sound.CLASSIFIER_WEIGHT
                )
            inputs = [scores[parents] + log_probs, pairs.length.minimum(letter_to_sound.BEAM)[None]]
            scores, best = graph.ops("TopK", inputs, [np.float32, np.int64])
            paths = concatenate([paths[parents[best]], tokens[best][:, None]], axis=1)
            return at < size, [at + 1, following[best], scores, paths]

        start = np.zeros((1, order), np.int64)
        start[0, :2] = 1, 2
        state = [graph.constant(value) for value in (0, start, [0.0], [[0]])]
        *_, scores, paths = graph.loop(size > 0, state, step)
        return paths[self._best(scores, paths.flatten(), size + 2)][1:-1]

    def _step(self, histories: Tensor, tokens: Tensor) -> tuple[Tensor, Tensor]:
        """`Ngrams.step`, with the n-grams of all lengths numbered from 2. The empty one is 1, and
        an unseen one 0."""
        levels, vocabulary = self._ngrams.levels, self._ngrams.vocabulary
        firsts = np.cumsum([1, 1, *(len(level.keys) for level in levels)])
        keys = np.concatenate(
            [one.keys + first * vocabulary for one, first in zip(levels, firsts, strict=False)]
        )
        discounted = np.log(np.concatenate([level.discounted for level in levels]))
        backoff = np.log(np.concatenate([[1], *(level.backoff for level in levels)]))
        order, table = len(levels), HashTable(keys * _SPREAD)
        found = table.find(((histories * vocabulary + tokens[:, None]) * _SPREAD).flatten())
        found = found[tokens.indices[:, None] * order + np.arange(order)]
        # Each length's share is multiplied by the back-off weights of all longer histories.
        weights = histories.look_up(backoff.astype(np.float16)).floats @ np.tri(order, order + 1)
        shares = found.look_up(np.append(_NEVER, discounted).astype(np.float16)).floats
        total = (shares + weights[:, 1:]).op("Exp").sum(1) + weights[:, 0].op("Exp") / vocabulary
        following = concatenate([histories[:, :1], (found + (found > 0))[:, :-1]], axis=1)
        return total.op("Log"), following

    def _predictions(self, classifier: ContextClassifier, letters: Tensor) -> Tensor:
        """`ContextClassifier.scores`."""
        shape = classifier.shape
        first, second, third = weight_views(classifier.weights, np.empty(0), shape.matrices)
        rows = np.pad(classifier.one_hot(self._letters), ((1, 0), (0, 0)))
        padded = concatenate([[0] * (shape.taps // 2), letters, [0] * (shape.taps // 2)])
        x = padded[letters.indices[:, None] + np.arange(shape.taps)].look_up(rows)
        x = linear(x.rows_of(shape.taps * shape.channels), first).op("Relu")
        x = linear(linear(x, second).op("Relu"), third).op("LogSoftmax")[:, classifier.classes]
        return concatenate([x[:, :1] * 0, x], axis=1)

    def _best(self, scores: Tensor, tokens: Tensor, width: Tensor) -> Tensor:
        """Choose the likeliest pronunciation, with all its paths counted. As in the pronouncer,
        it should have a vowel, or if there are no spelling rules, one primary stress."""
        sounds, at = self._runs.gather(tokens)
        owners, count, pack = at // width, scores.length, self._sounds.pack
        sizes = sums(sounds > 0, owners, count)
        hashes = span_hashes(sounds, running(sizes)[:-1], sizes)
        mass = (hashes[:, None].equals(hashes).floats * (scores - scores[0]).op("Exp")).sum(1)
        if pack.spelling.script:
            fits = sums(sounds.look_up(self._sounds.having("vowel", "syllabic")), owners, count) > 0
        else:
            primary = self._sounds.table(lambda sound: sound.stress == 1)
            fits = sums(sounds.look_up(primary), owners, count).equals(1)
        fits = fits | pack.uses_discovery
        return (where(fits, mass, mass * 1e-6) * (sizes > 0)).argmax()
