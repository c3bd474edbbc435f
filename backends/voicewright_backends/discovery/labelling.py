"""The first stage of discovery: phone recognition, then word alignment (Sawada et al. 2014)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple, TypeVar

import numpy as np

from voicewright_backends.builtin.aligner.segmentation import split_by_silences
from voicewright_backends.contracts import Array, BackendError, Recording, Stage
from voicewright_backends.corpus import extract_all
from voicewright_backends.discovery.data import (
    PAUSE,
    LabelledFeatures,
    LabelledSpeech,
    Labels,
    Sentence,
    Speech,
)
from voicewright_backends.discovery.english import Loop, english_labels
from voicewright_backends.discovery.letter_priors import WordAlignment
from voicewright_backends.discovery.multigrams import Multigrams, Pair
from voicewright_backends.discovery.problem import Problem, outliers, subset_of
from voicewright_backends.discovery.recogniser import Recogniser, merge_pauses
from voicewright_backends.signal.mfcc import FRAME_SHIFT_S

_Setting = TypeVar("_Setting")

_LABELS_VERSION = 1
# The first of each is used where there is too little speech to tune with.
_ENGLISH_PENALTIES, _SPEAKER_PENALTIES = (14.0, 8.0, 19.0), (8.0, 14.0, 4.0, 22.0)
_STRETCHES, _QUICK_PENALTY = (1.0, 1.08, 1.16, 0.93), 6.0
_RETRAININGS = 2
# The English models are slow, so they label only this much, to train a recogniser for the rest.
_ENGLISH_S = 600
_ENGLISH_TUNING_S, _SPEAKER_TUNING_S, _FOLDS = 150, 400, 3
# With less speech than this, cross-validation cannot choose a setting reliably.
_MIN_TUNING_S = 120
_LONG_FRAMES, _TOO_LONG_FRAMES = 3000, 9000
_DOUBTFUL_DEVIATIONS = 3.0


class Labelling(NamedTuple):
    """Phone-labelled `examples`, and the models trained on them. `sentences` leaves out those that
    fit their text badly, and `alignments` has one item for each word token of the rest."""

    recogniser: Recogniser
    examples: list[LabelledFeatures]
    multigrams: Multigrams
    sentences: list[LabelledSpeech]
    alignments: list[WordAlignment]
    figures: dict[str, float]


def label(problem: Problem, corpus: Sequence[Speech]) -> tuple[Labelling, Labelling]:
    """Return the English models' labelling of a subset, and the speaker models' of everything."""
    pieces = [piece for speech in corpus for piece in _split_long(problem, speech)]
    if not pieces:
        raise BackendError(
            "The recordings are too long to discover sounds in, and their text has too little "
            "punctuation to cut them by. Punctuate it, or add recordings of single sentences."
        )
    subset = subset_of(pieces, _ENGLISH_S)
    tuning = subset_of(subset, _ENGLISH_TUNING_S)
    quick = [Loop(_QUICK_PENALTY, stretch, triphones=False) for stretch in _STRETCHES]
    stretch = best_setting(
        problem.with_progress_span(0, 0.1), _decode_english, tuning, quick
    ).stretch
    loops = [Loop(penalty, stretch, triphones=True) for penalty in _ENGLISH_PENALTIES]
    loop = best_setting(problem.with_progress_span(0.1, 0.45), _decode_english, tuning, loops)
    figures = {"stretch": stretch, "english_penalty": loop.penalty}
    labels = _decode_english(problem.with_progress_span(0.45, 0.8), subset, loop)
    english = _train_on(problem, subset, labels, figures)
    recogniser = english.recogniser
    for number in range(_RETRAININGS):
        part = problem.with_progress_span(0.8 + 0.1 * number, 0.9 + 0.1 * number)
        relabel = partial(_decode_speaker, recogniser)
        tuning = subset_of(pieces, _SPEAKER_TUNING_S)
        penalty = best_setting(part.with_progress_span(0, 0.5), relabel, tuning, _SPEAKER_PENALTIES)
        labels = relabel(part.with_progress_span(0.5, 1), pieces, penalty)
        speaker = _train_on(problem, pieces, labels, figures | {"own_penalty": penalty})
        recogniser = speaker.recogniser
    return english, speaker


def _train_on(
    problem: Problem, corpus: Sequence[Speech], labels: Sequence[Labels], figures: dict[str, float]
) -> Labelling:
    examples = [(speech.features, phones) for speech, phones in zip(corpus, labels, strict=True)]
    recogniser = Recogniser.train(examples, problem.topology, problem.workspace.executor)
    return Labelling(recogniser, examples, *_align_words(problem, corpus, labels), figures)


def _split_long(problem: Problem, speech: Speech) -> list[Speech]:
    """Cut a long recording where its pauses match its punctuation."""
    if len(speech.features) <= _LONG_FRAMES:
        return [speech]
    sentence, pieces, first = speech.sentence, [], 0
    slots = problem.slots(sentence, {word: problem.words[word].letters for word in sentence.words})
    for frames, piece_slots in split_by_silences(
        speech.features[:, 0], slots, problem.topology.pause
    ):
        words = slice(first, first + len(piece_slots) // 2)
        first = words.stop
        if words.stop > words.start and frames.stop - frames.start <= _TOO_LONG_FRAMES:
            recording = _excerpt(sentence.recording, frames)
            part = Sentence(recording, sentence.words[words], sentence.punctuated[words])
            pieces.append(Speech(part, speech.features[frames]))
    return pieces


@lru_cache(maxsize=1)
def _samples(recording: Recording) -> Array:
    return recording.load()


def _excerpt(recording: Recording, frames: slice) -> Recording:
    rate = FRAME_SHIFT_S * recording.sample_rate
    return replace(
        recording,
        name=f"{recording.name} {frames.start}",
        key=f"{recording.key}-{frames.start}-{frames.stop}",
        duration_s=FRAME_SHIFT_S * (frames.stop - frames.start),
        load=lambda: _samples(recording)[round(frames.start * rate) : round(frames.stop * rate)],
    )


def _decode_english(problem: Problem, corpus: Sequence[Speech], loop: Loop) -> list[Labels]:
    phones = problem.topology.phones

    def rows(recording: Recording) -> Array:
        labels = english_labels(recording, phones, loop)
        return np.stack([labels.phones, labels.edges[:-1]])

    decoded, _ = extract_all(
        rows,
        [speech.sentence.recording for speech in corpus],
        settings=("english phones", _LABELS_VERSION, phones, loop),
        workspace=problem.workspace,
        stage=Stage.DISCOVER,
    )
    _samples.cache_clear()
    result = []
    for speech in corpus:
        indices, starts = decoded.get(speech.name, np.array([[PAUSE], [0]])).astype(np.int64)
        inside = starts < len(speech.features)
        edges = np.append(starts[inside], len(speech.features))
        result.append(merge_pauses(Labels(indices[inside], edges)))
    return result


def _decode_speaker(
    recogniser: Recogniser, problem: Problem, corpus: Sequence[Speech], penalty: float
) -> list[Labels]:
    return problem.map(
        lambda speech: merge_pauses(recogniser.labels(speech.features, penalty)), corpus
    )


def _pairs(problem: Problem, corpus: Sequence[Speech], labels: Sequence[Labels]) -> list[Pair]:
    return [
        problem.pair(speech.sentence.words, speech.sentence.punctuated, decoded.phones)
        for speech, decoded in zip(corpus, labels, strict=True)
    ]


def best_setting(
    problem: Problem,
    labeller: Callable[[Problem, Sequence[Speech], _Setting], list[Labels]],
    corpus: Sequence[Speech],
    settings: Sequence[_Setting],
) -> _Setting:
    """Return the setting whose labels the text predicts best, by cross-validated multigram score.

    Too low an insertion penalty leaves noise in the labels, and too high a one drops phones.
    """
    length_s = sum(speech.sentence.recording.duration_s for speech in corpus)
    if length_s < _MIN_TUNING_S or len(corpus) < _FOLDS:
        return settings[0]

    def total_score(number: int) -> float:
        part = problem.with_progress_span(number / len(settings), (number + 1) / len(settings))
        pairs = _pairs(problem, corpus, labeller(part, corpus, settings[number]))

        def fold_score(fold: int) -> float:
            training = (pair for n, pair in enumerate(pairs) if n % _FOLDS != fold)
            model = problem.multigrams(training, known=False)
            # The floor keeps a text that does not match its recording from deciding.
            return sum(max(model.score(pair), -len(pair.phones)) for pair in pairs[fold::_FOLDS])

        return sum(problem.workspace.executor.map(fold_score, range(_FOLDS)))

    return settings[max(range(len(settings)), key=total_score)]


def _align_words(
    problem: Problem, corpus: Sequence[Speech], labels: Sequence[Labels]
) -> tuple[Multigrams, list[LabelledSpeech], list[WordAlignment]]:
    pairs = _pairs(problem, corpus, labels)
    multigrams = problem.multigrams(pairs)
    misfits = [-multigrams.score(pair) / (len(pair.phones) + 10) for pair in pairs]
    sentences, alignments = [], []
    for index in np.flatnonzero(~outliers(misfits, _DOUBTFUL_DEVIATIONS)).tolist():
        runs, starts = multigrams.align(pairs[index])
        ends, spans, first = starts + (runs > 0).sum(axis=1), [], 0
        for word in corpus[index].sentence.words:
            last = first + len(problem.spellings[word])
            spans.append((starts[first], ends[last - 1]))
            alignments.append(WordAlignment(word, runs[first:last], 1.0))
            first = last
        sentences.append(LabelledSpeech(corpus[index], labels[index], np.array(spans)))
    return multigrams, sentences, alignments
