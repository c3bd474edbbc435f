"""Labels from sound alone, and their cutting into words (Sawada et al. 2014)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple, TypeVar

import numpy as np

from voicewright_backends.builtin.aligner.segmentation import by_rhythm
from voicewright_backends.contracts import Array, BackendError, Recording, Stage
from voicewright_backends.corpus import extract_all
from voicewright_backends.discovery.data import (
    PAUSE,
    Example,
    LabelledSpeech,
    Labels,
    Sentence,
    Speech,
)
from voicewright_backends.discovery.english import Loop, english_labels
from voicewright_backends.discovery.letter_priors import Cut
from voicewright_backends.discovery.multigrams import Multigrams, Pair
from voicewright_backends.discovery.problem import Study, outliers, sample
from voicewright_backends.discovery.recogniser import Recogniser, tidied
from voicewright_backends.signal.mfcc import FRAME_SHIFT_S

_Setting = TypeVar("_Setting")

_LABELS_VERSION = 1
# The first of each is used where there is too little speech to tune with.
_ENGLISH_PENALTIES, _OWN_PENALTIES = (14.0, 8.0, 19.0), (8.0, 14.0, 4.0, 22.0)
_STRETCHES, _QUICK_PENALTY = (1.0, 1.08, 1.16, 0.93), 6.0
_RETRAININGS = 2
# The English models are slow. This much of their labelling trains a recogniser for the rest.
_ENGLISH_S = 600
_ENGLISH_TUNING_S, _OWN_TUNING_S, _FOLDS = 150, 400, 3
# With less speech than this, the text tells too little to choose a setting by.
_LEAST_TUNING_S = 120
_LONG_FRAMES, _TOO_LONG_FRAMES = 3000, 9000
_DOUBTFUL_DEVIATIONS = 3.0


class Labelled(NamedTuple):
    """Labelled `examples`, with the models that they train. `heard` leaves out speech that its
    text explains badly. Each use of a word has a cut."""

    recogniser: Recogniser
    examples: list[Example]
    multigrams: Multigrams
    heard: list[LabelledSpeech]
    cuts: list[Cut]
    figures: dict[str, float]


def label(study: Study, corpus: Sequence[Speech]) -> tuple[Labelled, Labelled]:
    """Return the English models' labelling of a sample, and the speaker's own of everything."""
    pieces = [piece for speech in corpus for piece in _pieces(study, speech)]
    if not pieces:
        raise BackendError(
            "The recordings are too long to discover sounds in, and their text has too little "
            "punctuation to cut them by. Punctuate it, or add recordings of single sentences."
        )
    some = sample(pieces, _ENGLISH_S)
    tuning = sample(some, _ENGLISH_TUNING_S)
    quick = [Loop(_QUICK_PENALTY, stretch, triphones=False) for stretch in _STRETCHES]
    stretch = tuned(study.during(0, 0.1), _english, tuning, quick).stretch
    loops = [Loop(penalty, stretch, triphones=True) for penalty in _ENGLISH_PENALTIES]
    loop = tuned(study.during(0.1, 0.45), _english, tuning, loops)
    figures = {"stretch": stretch, "english_penalty": loop.penalty}
    labels = _english(study.during(0.45, 0.8), some, loop)
    english = _labelled(study, some, labels, figures)
    recogniser = english.recogniser
    for number in range(_RETRAININGS):
        part = study.during(0.8 + 0.1 * number, 0.9 + 0.1 * number)
        relabel = partial(_own, recogniser)
        penalty = tuned(part.during(0, 0.5), relabel, sample(pieces, _OWN_TUNING_S), _OWN_PENALTIES)
        labels = relabel(part.during(0.5, 1), pieces, penalty)
        own = _labelled(study, pieces, labels, figures | {"own_penalty": penalty})
        recogniser = own.recogniser
    return english, own


def _labelled(
    study: Study, corpus: Sequence[Speech], labels: Sequence[Labels], figures: dict[str, float]
) -> Labelled:
    examples = [(speech.features, own) for speech, own in zip(corpus, labels, strict=True)]
    recogniser = Recogniser.learn(examples, study.topology, study.workspace.executor)
    return Labelled(recogniser, examples, *_in_words(study, corpus, labels), figures)


def _pieces(study: Study, speech: Speech) -> list[Speech]:
    """Cut a long recording where its pauses match its punctuation."""
    if len(speech.features) <= _LONG_FRAMES:
        return [speech]
    sentence, pieces, first = speech.sentence, [], 0
    slots = study.slots(sentence, {word: study.words[word].letters for word in sentence.words})
    for frames, own in by_rhythm(speech.features[:, 0], slots, study.topology.pause):
        words = slice(first, first + len(own) // 2)
        first = words.stop
        if words.stop > words.start and frames.stop - frames.start <= _TOO_LONG_FRAMES:
            recording = _part(sentence.recording, frames)
            part = Sentence(recording, sentence.words[words], sentence.punctuated[words])
            pieces.append(Speech(part, speech.features[frames]))
    return pieces


@lru_cache(maxsize=1)
def _samples(recording: Recording) -> Array:
    return recording.load()


def _part(recording: Recording, frames: slice) -> Recording:
    rate = FRAME_SHIFT_S * recording.sample_rate
    return replace(
        recording,
        name=f"{recording.name} {frames.start}",
        key=f"{recording.key}-{frames.start}-{frames.stop}",
        duration_s=FRAME_SHIFT_S * (frames.stop - frames.start),
        load=lambda: _samples(recording)[round(frames.start * rate) : round(frames.stop * rate)],
    )


def _english(study: Study, corpus: Sequence[Speech], loop: Loop) -> list[Labels]:
    phones = study.topology.phones

    def rows(recording: Recording) -> Array:
        labels = english_labels(recording, phones, loop)
        return np.stack([labels.phones, labels.edges[:-1]])

    found, _ = extract_all(
        rows,
        [speech.sentence.recording for speech in corpus],
        settings=("english phones", _LABELS_VERSION, phones, loop),
        workspace=study.workspace,
        stage=Stage.DISCOVER,
    )
    _samples.cache_clear()
    result = []
    for speech in corpus:
        heard, starts = found.get(speech.name, np.array([[PAUSE], [0]])).astype(np.int64)
        inside = starts < len(speech.features)
        edges = np.append(starts[inside], len(speech.features))
        result.append(tidied(Labels(heard[inside], edges)))
    return result


def _own(
    recogniser: Recogniser, study: Study, corpus: Sequence[Speech], penalty: float
) -> list[Labels]:
    return study.each(lambda speech: tidied(recogniser.labels(speech.features, penalty)), corpus)


def _pairs(study: Study, corpus: Sequence[Speech], labels: Sequence[Labels]) -> list[Pair]:
    return [
        study.pair(speech.sentence.words, speech.sentence.punctuated, own.phones)
        for speech, own in zip(corpus, labels, strict=True)
    ]


def tuned(
    study: Study,
    labeller: Callable[[Study, Sequence[Speech], _Setting], list[Labels]],
    corpus: Sequence[Speech],
    settings: Sequence[_Setting],
) -> _Setting:
    """Return the setting whose labels the text tells most about, in cross-validation.

    Too low an insertion penalty leaves noise in the labels, and too high a one drops phones.
    """
    length_s = sum(speech.sentence.recording.duration_s for speech in corpus)
    if length_s < _LEAST_TUNING_S or len(corpus) < _FOLDS:
        return settings[0]

    def told(number: int) -> float:
        part = study.during(number / len(settings), (number + 1) / len(settings))
        pairs = _pairs(study, corpus, labeller(part, corpus, settings[number]))

        def held_out(fold: int) -> float:
            model = study.multigrams(
                (p for n, p in enumerate(pairs) if n % _FOLDS != fold), alone=True
            )
            # A text that does not match its recording has no say.
            return sum(max(model.score(pair), -len(pair.phones)) for pair in pairs[fold::_FOLDS])

        return sum(study.workspace.executor.map(held_out, range(_FOLDS)))

    return settings[max(range(len(settings)), key=told)]


def _in_words(
    study: Study, corpus: Sequence[Speech], labels: Sequence[Labels]
) -> tuple[Multigrams, list[LabelledSpeech], list[Cut]]:
    pairs = _pairs(study, corpus, labels)
    multigrams = study.multigrams(pairs)
    misfits = [-multigrams.score(pair) / (len(pair.phones) + 10) for pair in pairs]
    heard, cuts = [], []
    for index in np.flatnonzero(~outliers(misfits, _DOUBTFUL_DEVIATIONS)).tolist():
        runs, starts = multigrams.cut(pairs[index])
        ends, spans, first = starts + (runs > 0).sum(axis=1), [], 0
        for word in corpus[index].sentence.words:
            last = first + len(study.spellings[word])
            spans.append((starts[first], ends[last - 1]))
            cuts.append(Cut(word, runs[first:last], 1.0))
            first = last
        heard.append(LabelledSpeech(corpus[index], labels[index], np.array(spans)))
    return multigrams, heard, cuts
