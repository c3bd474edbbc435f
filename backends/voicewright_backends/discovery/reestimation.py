"""One round of improvement: align the recordings with the lexicon, then hear each word afresh."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from voicewright_backends.builtin.aligner import search
from voicewright_backends.builtin.aligner.graph import STATES, build_graph
from voicewright_backends.contracts import RecordingError
from voicewright_backends.discovery.data import LabelledSpeech, Labels, Speech
from voicewright_backends.discovery.letter_priors import Expected
from voicewright_backends.discovery.problem import Study, outliers
from voicewright_backends.discovery.pronunciation_search import Choice, Token, listen
from voicewright_backends.discovery.recogniser import Recogniser

_BEAM = 300.0
_DOUBTFUL_DEVIATIONS = 4.0
_SPARE_FRAMES = 25
_QUIET = 0.35
# More recordings of a word add little but time.
_MOST_TOKENS = 16
# Enough of a pause beside a word for the word to grow into.
_MOST_SIDE_FRAMES = 20


def aligned(
    study: Study,
    corpus: Sequence[Speech],
    lexicon: Mapping[str, tuple[str, ...]],
    recogniser: Recogniser,
) -> list[LabelledSpeech]:
    """Return the recordings that fit their text about as well as most do."""

    def align(speech: Speech) -> tuple[LabelledSpeech, float] | None:
        slots, features = study.slots(speech.sentence, lexicon), recogniser.view(speech.features)
        try:
            graph = build_graph(slots, frames=len(features), topology=study.topology)
        except RecordingError:
            return None
        path, _ = search.best_path(features, graph.network, recogniser.models, _BEAM)
        starts = np.flatnonzero(np.diff(graph.origin[path], axis=0, prepend=-1).any(axis=1))
        states, slot_of = graph.network.state[path], graph.origin[path[starts], 0]
        words = np.arange(1, len(slots), 2)
        spans = np.searchsorted(slot_of, np.column_stack([words, words + 1]))
        labels = Labels(states[starts] // STATES, np.append(starts, len(features)))
        scores = recogniser.scores(features[::3])
        loss = 3 * (scores.max(axis=0) - scores[states[::3], np.arange(scores.shape[1])]).sum()
        return LabelledSpeech(speech, labels, spans), loss / (
            (states >= STATES).sum() + _SPARE_FRAMES
        )

    found = [result for result in study.each(align, corpus) if result]
    doubted = outliers([misfit for _, misfit in found], _DOUBTFUL_DEVIATIONS) if found else ()
    return [heard for (heard, _), doubt in zip(found, doubted, strict=True) if not doubt]


def quiet_level(corpus: Sequence[Speech]) -> float:
    """Return the loudness below which a frame may be silence."""
    silent, loud = np.percentile(np.concatenate([s.features[:, 0] for s in corpus]), [5, 80])
    return float(silent + _QUIET * (loud - silent))


def tokens_of(heard: Iterable[LabelledSpeech], recogniser: Recogniser) -> dict[str, list[Token]]:
    tokens = defaultdict(list)
    for speech, (phones, edges), spans in heard:
        features = recogniser.view(speech.features)
        for word, (first, end) in zip(speech.sentence.words, spans.tolist(), strict=True):
            low = max(edges[max(first - 1, 0)], edges[first] - _MOST_SIDE_FRAMES)
            high = min(edges[min(end + 1, len(phones))], edges[end] + _MOST_SIDE_FRAMES)
            before = phones[first - 1] if edges[first] - low >= STATES else -1
            after = phones[end] if high - edges[end] >= STATES else -1
            tokens[word].append(Token(features[low:high], before, after))
    return tokens


def choices(
    study: Study,
    tokens: Mapping[str, Sequence[Token]],
    expected: Mapping[str, Expected],
    recogniser: Recogniser,
    quiet: float,
) -> dict[str, Choice]:
    """Return the best pronunciation of each word that was heard and is not known."""

    def choose(word: str) -> Choice | None:
        step = -(-len(tokens[word]) // _MOST_TOKENS)
        return listen(expected[word], tokens[word][::step], recogniser, quiet, study.joins)

    words = [word for word in tokens if not study.words[word].known]
    found = zip(words, study.each(choose, words), strict=True)
    return {word: choice for word, choice in found if choice}
