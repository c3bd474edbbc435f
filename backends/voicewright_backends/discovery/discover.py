"""The entry points of pronunciation discovery: `discover` a new lexicon, or `extend` one."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from voicewright_backends.builtin.aligner.aligner import BuiltinAligner, extract_mfccs
from voicewright_backends.builtin.aligner.features import Normaliser
from voicewright_backends.builtin.aligner.models import HIGHEST_RATE
from voicewright_backends.builtin.aligner.training import Schedule
from voicewright_backends.contracts import Transcript, Workspace
from voicewright_backends.corpus import common_rate, spread_edges
from voicewright_backends.discovery.data import (
    PAUSE,
    Discovery,
    LabelledFeatures,
    LabelledSpeech,
    Labels,
    Pronunciation,
    Sentence,
    Speech,
    Word,
)
from voicewright_backends.discovery.labelling import Labelling, label
from voicewright_backends.discovery.letter_priors import (
    LetterPriors,
    WordAlignment,
    estimate_priors,
)
from voicewright_backends.discovery.phonotactics import Sonority
from voicewright_backends.discovery.problem import Problem, subset_of
from voicewright_backends.discovery.recogniser import Recogniser
from voicewright_backends.discovery.reestimation import (
    choose_pronunciations,
    force_align,
    quiet_level,
    tokens_of,
)
from voicewright_backends.signal.mfcc import FRAME_SHIFT_S

ROUNDS, _ROUNDS_TO_EXTEND = 3, 2
# To decode new words, the recogniser is retrained on this much of the earlier speech.
_EARLIER_SPEECH_S = 600


def discover(
    sentences: Sequence[Sentence],
    words: Mapping[str, Word],
    *,
    phones: Mapping[str, Sonority],
    pause: str,
    workspace: Workspace,
    rounds: int = ROUNDS,
) -> Discovery:
    """Find the pronunciations of the words that are not known.

    `phones` holds the ARPAbet phones, in lower case, and any others that the known words use. With
    `rounds` at 0, each word gets the phones most often aligned to it, as in Sawada et al. 2014.
    """
    problem = Problem.of(words, phones, pause, workspace)
    corpus, rejected = _extract_features(problem.with_progress_span(0, 0.03), sentences)
    if not corpus:
        return Discovery({}, {}, rejected, {})
    english, speaker = label(problem.with_progress_span(0.03, 0.8), corpus)
    if not rounds:
        lexicon = _majority_lexicon(problem, speaker.alignments)
        return Discovery(lexicon, _pauses(speaker.sentences), rejected, speaker.figures)
    # The speaker's recogniser locates every word, but its phones drift from their English values.
    start = english._replace(sentences=speaker.sentences)
    lexicon, labelled = _reestimate(problem.with_progress_span(0.8, 1), corpus, start, rounds)
    return Discovery(lexicon, _pauses(labelled), rejected, speaker.figures)


def extend(
    sentences: Sequence[Sentence],
    words: Mapping[str, Word],
    *,
    phones: Mapping[str, Sonority],
    pause: str,
    workspace: Workspace,
) -> Discovery:
    """Find the pronunciations of new words, with phone models trained from the known words."""
    problem = Problem.of(words, phones, pause, workspace)
    everything, rejected = _extract_features(problem.with_progress_span(0, 0.1), sentences)
    old = {s.name: s for s in everything if all(words[word].known for word in s.sentence.words)}
    corpus = subset_of(list(old.values()), _EARLIER_SPEECH_S)
    corpus += [s for s in everything if s.name not in old]
    multigrams = problem.multigrams(())
    priors = estimate_priors(
        problem.spellings, problem.known_alignments(multigrams), multigrams.table
    )
    guesses = _prior_lexicon(problem, priors)
    examples = (
        _flat_start_labels(problem.with_progress_span(0.1, 0.6), corpus, guesses) if corpus else []
    )
    if not examples:
        return Discovery({}, {}, rejected, {})
    recogniser = Recogniser.train(examples, problem.topology, workspace.executor)
    start = Labelling(recogniser, examples, multigrams, [], [], {})
    lexicon, labelled = _reestimate(
        problem.with_progress_span(0.6, 1), corpus, start, _ROUNDS_TO_EXTEND
    )
    return Discovery(lexicon, _pauses(labelled), rejected, {})


def _extract_features(
    problem: Problem, sentences: Sequence[Sentence]
) -> tuple[list[Speech], dict[str, str]]:
    recordings = [sentence.recording for sentence in sentences]
    rate = common_rate(recordings, at_most=HIGHEST_RATE)
    cepstra, rejected = extract_mfccs(recordings, rate, problem.workspace)
    if not cepstra:
        return [], rejected
    normaliser = Normaliser.of(cepstra.values())
    usable = (sentence for sentence in sentences if sentence.recording.name in cepstra)
    return [Speech(s, normaliser(cepstra[s.recording.name])) for s in usable], rejected


def _reestimate(
    problem: Problem, corpus: Sequence[Speech], start: Labelling, rounds: int
) -> tuple[dict[str, Pronunciation], list[LabelledSpeech]]:
    """Alternate between choosing pronunciations and retraining the recogniser on them."""
    recogniser, initial, multigrams, labelled, alignments, _ = start
    known, uses = problem.known_alignments(multigrams), Counter(a.word for a in alignments)
    # Each word counts once, however often it is used.
    alignments = [
        a._replace(weight=1 / uses[a.word]) for a in alignments if not problem.words[a.word].known
    ]
    quiet = quiet_level(corpus)
    for number in range(rounds + 1):
        part = problem.with_progress_span(number / (rounds + 1), (number + 1) / (rounds + 1))
        priors = estimate_priors(problem.spellings, known + alignments, multigrams.table)
        tokens = tokens_of(labelled, recogniser)
        chosen = choose_pronunciations(
            part.with_progress_span(0, 0.5), tokens, priors, recogniser, quiet
        )
        alignments = [WordAlignment(word, choice.runs, 1.0) for word, choice in chosen.items()]
        lexicon = _prior_lexicon(problem, priors)
        lexicon |= {a.word: problem.phone_names(a.runs) for a in alignments}
        if number < rounds:
            labelled = force_align(part.with_progress_span(0.5, 1), corpus, lexicon, recogniser)
            # Without the initial labels, phones drift to model their neighbours' coarticulation.
            examples = initial + [(s.speech.features, s.labels) for s in labelled]
            recogniser = Recogniser.train(
                examples, problem.topology, problem.workspace.executor, recogniser.projection
            )
    discovered = {
        w: Pronunciation(lexicon[w], len(tokens[w]), a.confidence) for w, a in chosen.items()
    }
    return discovered, labelled


def _prior_lexicon(
    problem: Problem, priors: Mapping[str, LetterPriors]
) -> dict[str, tuple[str, ...]]:
    """Return each word's pronunciation by its spelling alone. It has at least one phone."""
    lexicon = {}
    for word, (runs, weights) in priors.items():
        spoken = np.where(runs.any(axis=2), weights, -np.inf)
        by_letter = runs[np.arange(len(runs)), weights.argmax(axis=1)]
        best_spoken = runs.reshape(-1, 2)[spoken.argmax()]
        lexicon[word] = problem.phone_names(by_letter) or problem.phone_names(best_spoken)
    return lexicon


def _majority_lexicon(
    problem: Problem, alignments: Iterable[WordAlignment]
) -> dict[str, Pronunciation]:
    variants: dict[str, Counter[tuple[str, ...]]] = {}
    for alignment in alignments:
        if alignment.runs.any() and not problem.words[alignment.word].known:
            variants.setdefault(alignment.word, Counter())[problem.phone_names(alignment.runs)] += 1
    return {
        word: Pronunciation(phones, counts.total(), count / counts.total())
        for word, counts in variants.items()
        for phones, count in counts.most_common(1)
    }


def _flat_start_labels(
    problem: Problem, corpus: Sequence[Speech], lexicon: Mapping[str, tuple[str, ...]]
) -> list[LabelledFeatures]:
    """Label speech with the built-in aligner, trained from a flat start."""
    transcripts = [
        Transcript(s.sentence.recording, problem.slots(s.sentence, lexicon)) for s in corpus
    ]
    result = BuiltinAligner(Schedule(doublings=0)).align(
        transcripts, pause=problem.topology.pause, workspace=problem.workspace
    )
    examples = []
    for speech, transcript in zip(corpus, transcripts, strict=True):
        if alignment := result.alignments.get(speech.name):
            slots = alignment.slots
            chosen = (transcript.slots[slot.slot].alternatives[slot.alternative] for slot in slots)
            starts_s = np.array([edge for slot in slots for edge in slot.edges_s[:-1]])
            edges = np.append(starts_s / FRAME_SHIFT_S, len(speech.features)).round().astype(int)
            indices = problem.phone_indices(p for phones in chosen for p in phones)
            examples.append((speech.features, Labels(indices, spread_edges(edges, at_least=1))))
    return examples


def _pauses(labelled: Iterable[LabelledSpeech]) -> dict[str, tuple[bool, ...]]:
    return {
        speech.name: tuple((np.append(labels.phones, PAUSE)[spans[:, 1]] == PAUSE).tolist())
        for speech, labels, spans in labelled
    }
