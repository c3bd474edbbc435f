"""`FrontEnd.sentences` and `language/phrasing.py` in a graph: where sentences and phrases end."""

from collections.abc import Iterable, Mapping

from voicewright.language import phrasing
from voicewright.language.front_end import MAX_SENTENCE_WORDS, FrontEnd
from voicewright.language.normalise import Break
from voicewright.language.utterance import Tone
from voicewright.workflow.export.piper.alphabet import Alphabet
from voicewright.workflow.export.piper.pronunciation import SaidWords
from voicewright.workflow.export.piper.spelled_words import SpelledWords
from voicewright_backends.graph.builder import Tensor, arange, concatenate, where
from voicewright_backends.graph.sequences import (
    HashTable,
    first_found,
    hashes_of,
    latest,
    shifted,
)

# A word's tone is its index here.
TONES = (Tone.NONE, Tone.GOING_ON, Tone.FALL, Tone.RISE)
_FALL, _RISE = TONES.index(Tone.FALL), TONES.index(Tone.RISE)
_IMPOSSIBLE = -1e9


class Phraser:
    """What is known of each word of a text. `classes` index `class_names`."""

    def __init__(
        self, words: SaidWords, syllables: Tensor, front_end: FrontEnd, alphabet: Alphabet
    ) -> None:
        pack, self._alphabet, self._model = front_end.pack, alphabet, front_end.phrasing
        self._words, self._syllables, self._hashes = words, syllables, words.spelling.hashes()
        self.class_names = ["content", *(name for name in pack.function_words if name != "content")]
        function_words = (word for members in pack.function_words.values() for word in members)
        self.classes = self._values(
            {w: self.class_names.index(pack.word_class(w)) for w in function_words}
        )
        opens = shifted(words.breaks, 1, 1) > 0
        falls = self._is_among(pack.question_words)[latest(opens)]
        self._tones = where(words.breaks.equals(Break.QUESTION) & falls, _FALL, words.breaks)
        asked = self._is_among(pack.pause_after) | shifted(self._is_among(pack.pause_before), -1)
        self._must_pause = asked | (words.breaks > 0)
        numerals = phrasing.number_vocabulary(pack) if self._model else ()
        self._scores = self._pause_scores(self._model, numerals) if self._model else None

    def _values(self, table: Mapping[str, float], *hashes: Tensor) -> Tensor:
        """Return each word's value in `table`, or 0."""
        by_key = {
            self._alphabet.key(word): value
            for word, value in table.items()
            if self._alphabet.has(word)
        }
        rows = HashTable(hashes_of(map(self._alphabet.encode, by_key)))
        found = first_found(*map(rows.find, hashes or [self._hashes]))
        return found.look_up([0, *by_key.values()])

    def _is_among(self, words: Iterable[str]) -> Tensor:
        return self._values(dict.fromkeys(sorted(words), 1)) > 0

    def _pause_scores(self, model: phrasing.Phrasing, numerals: Iterable[str]) -> Tensor:
        """Return the log odds of a pause after each word."""
        names, spelling = [*self.class_names, "none"], self._words.spelling

        def by_text(template: str, *parts: SpelledWords) -> Tensor:
            pairs = (name.partition("=") for name in model.weights)
            table = {
                text: model.weights[f"{template}={text}"]
                for kind, _, text in pairs
                if kind == template
            }
            return self._values(table, *(part.hashes() for part in parts)).floats

        def by_value(template: str, index: Tensor, values: Iterable[object]) -> Tensor:
            return index.look_up([float(model.weights.get(f"{template}={v}", 0)) for v in values])

        def by_classes(template: str, first: Tensor, second: Tensor) -> Tensor:
            return by_value(
                template, first * len(names) + second, (f"{a} {b}" for a in names for b in names)
            )

        left, right, none = self.classes, shifted(self.classes, -1), len(names) - 1
        before = where(shifted(self._must_pause, 1, True), none, shifted(left, 1))
        after = where(shifted(self._must_pause, -1, True), none, shifted(left, -2))
        counts = range(phrasing.MAX_COUNTED_SYLLABLES + 1)
        sizes = self._syllables.minimum(counts[-1])
        # A letter with its accents is up to three symbols.
        beginning = by_text("next_beginning", *map(spelling.beginnings, (3, 2, 1)))
        score = (
            by_text("word")
            + by_text("ending", *map(spelling.endings, (3, 2, 1)))
            + shifted(
                by_text("next_word") + beginning + by_value("next_syllables", sizes, counts), -1
            )
            + by_value("syllables", sizes, counts)
            + by_value("class", left, names)
            + by_value("next_class", right, names)
            + by_classes("classes", left, right)
            + by_classes("classes_before", before, left)
            + by_classes("classes_after", right, after)
        )
        is_content, is_number = (left + right).equals(0), self._is_among(numerals)
        in_name = is_content & self._words.has_capital & shifted(self._words.has_capital, -1)
        is_bound = (
            in_name
            | (is_number & shifted(is_number, -1))
            | right.look_up([n == "postp" for n in names])
        )
        return (
            score
            + model.bias
            - where(is_bound, phrasing.BOUND_PENALTY, is_content.floats * phrasing.COMPOUND_PENALTY)
        )

    def sentence(self, start: Tensor) -> tuple[Tensor, Tensor]:
        """Return the tone of each word of the sentence that begins at word `start`, and whether
        a pause follows it."""
        window = slice(start, start + MAX_SENTENCE_WORDS)
        tones, pauses = self._tones[window], self._must_pause[window]
        stretches = shifted(pauses, 1, True).cumsum()
        ends = (tones >= _FALL) | (tones.indices + stretches >= MAX_SENTENCE_WORDS)
        count = (ends | tones.indices.equals(tones.length - 1)).floats.argmax() + 1
        tones, pauses = tones[:count], pauses[:count] | arange(count).equals(count - 1)
        if self._model is None or self._scores is None:
            return tones, pauses
        words = slice(start, start + count)
        pauses = _best_pauses(self._scores[words], self._syllables[words], pauses, self._model)
        # A sentence that was cut for its length ends at a pause, not at an arbitrary word.
        earlier = shifted(latest(pauses), 1, -1)[-1] + 1
        count = where(tones[-1].equals(0) & (earlier > 0), earlier, count)
        return tones[:count], pauses[:count]


def _best_pauses(
    scores: Tensor, syllables: Tensor, forced: Tensor, model: phrasing.Phrasing
) -> Tensor:
    """`phrasing.best_breaks`, for stretches that end at the `forced` pauses."""
    graph, edges = scores.graph, concatenate([[0], syllables]).cumsum()
    scores, stretch_starts = where(forced, 0, scores), shifted(latest(forced), 1, -1) + 1

    def step(last: Tensor, best: Tensor, paths: Tensor) -> tuple[Tensor, list[Tensor]]:
        lengths = (edges[last + 1] - edges[: last + 1]).floats
        overrun = (lengths - model.longest).maximum(0) / phrasing.OVERRUN_SYLLABLES
        totals = best + lengths.op("Log") * (model.shape - 1) - overrun * overrun
        first = where(best.indices < stretch_starts[last], _IMPOSSIBLE, totals).argmax()
        path = paths[first] | forced.indices.equals(last)
        best = concatenate([best, (totals[first] + scores[last])[None]])
        return last + 1 < forced.length, [last + 1, best, concatenate([paths, path[None]])]

    state = [graph.constant(0), graph.constant([0.0]), (forced & False)[None]]
    return graph.loop(graph.constant(True), state, step)[2][-1]
