"""The steps of one round of discovery: forced alignment, then choosing pronunciations again."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from voicewright_backends.builtin.aligner import search
from voicewright_backends.builtin.aligner.graph import STATES, build_graph
from voicewright_backends.contracts import MISFIT_SMOOTHING_FRAMES, RecordingError
from voicewright_backends.discovery.data import LabelledSpeech, Labels, Speech
from voicewright_backends.discovery.letter_priors import LetterPriors
from voicewright_backends.discovery.problem import Problem, outliers
from voicewright_backends.discovery.pronunciation_search import (
    BestPronunciation,
    Token,
    find_pronunciation,
)
from voicewright_backends.discovery.recogniser import Recogniser

_BEAM = 300.0
_DOUBTFUL_DEVIATIONS = 4.0
_QUIET = 0.35
# More tokens of a word add little but time.
_MAX_TOKENS = 16
# Enough of a pause beside a word for the word to grow into.
_MAX_SIDE_FRAMES = 20


def force_align(
    problem: Problem,
    corpus: Sequence[Speech],
    lexicon: Mapping[str, tuple[str, ...]],
    recogniser: Recogniser,
) -> list[LabelledSpeech]:
    """Force-align the corpus with `lexicon`, leaving out sentences whose misfit is an outlier."""

    def align(speech: Speech) -> tuple[LabelledSpeech, float] | None:
        slots = problem.slots(speech.sentence, lexicon)
        features = recogniser.project(speech.features)
        try:
            graph = build_graph(slots, frames=len(features), topology=problem.topology)
        except RecordingError:
            return None
        path, _ = search.best_path(features, graph.network, recogniser.models, _BEAM)
        starts = graph.phone_starts(path)
        states, slot_of = graph.network.state[path], graph.origin[path[starts], 0]
        words = np.arange(1, len(slots), 2)
        spans = np.searchsorted(slot_of, np.column_stack([words, words + 1]))
        labels = Labels(states[starts] // STATES, np.append(starts, len(features)))
        scores = recogniser.scores(features[::3])
        loss = 3 * (scores.max(axis=0) - scores[states[::3], np.arange(scores.shape[1])]).sum()
        misfit = loss / ((states >= STATES).sum() + MISFIT_SMOOTHING_FRAMES)
        return LabelledSpeech(speech, labels, spans), misfit

    results = [result for result in problem.map(align, corpus) if result]
    doubted = outliers([misfit for _, misfit in results], _DOUBTFUL_DEVIATIONS) if results else ()
    return [labelled for (labelled, _), doubt in zip(results, doubted, strict=True) if not doubt]


def quiet_level(corpus: Sequence[Speech]) -> float:
    """Return the energy (the first feature) below which a frame may be silence."""
    silent, loud = np.percentile(np.concatenate([s.features[:, 0] for s in corpus]), [5, 80])
    return float(silent + _QUIET * (loud - silent))


def tokens_of(labelled: Iterable[LabelledSpeech], recogniser: Recogniser) -> dict[str, list[Token]]:
    tokens = defaultdict(list)
    for speech, (phones, edges), spans in labelled:
        features = recogniser.project(speech.features)
        for word, (first, end) in zip(speech.sentence.words, spans.tolist(), strict=True):
            low = max(edges[max(first - 1, 0)], edges[first] - _MAX_SIDE_FRAMES)
            high = min(edges[min(end + 1, len(phones))], edges[end] + _MAX_SIDE_FRAMES)
            before = phones[first - 1] if edges[first] - low >= STATES else -1
            after = phones[end] if high - edges[end] >= STATES else -1
            tokens[word].append(Token(features[low:high], before, after))
    return tokens


def choose_pronunciations(
    problem: Problem,
    tokens: Mapping[str, Sequence[Token]],
    priors: Mapping[str, LetterPriors],
    recogniser: Recogniser,
    quiet: float,
) -> dict[str, BestPronunciation]:
    """Return the best pronunciation of each word that has tokens and is not known."""

    def choose(word: str) -> BestPronunciation | None:
        step = -(-len(tokens[word]) // _MAX_TOKENS)
        sample = tokens[word][::step]
        return find_pronunciation(priors[word], sample, recogniser, quiet, problem.trigram_scores)

    words = [word for word in tokens if not problem.words[word].known]
    chosen = zip(words, problem.map(choose, words), strict=True)
    return {word: best for word, best in chosen if best}
