"""A lexicon from recordings and their text."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from voicewright_backends.builtin.aligner.aligner import BuiltinAligner
from voicewright_backends.builtin.aligner.features import Normaliser
from voicewright_backends.builtin.aligner.training import Schedule
from voicewright_backends.contracts import Stage, Transcript, Workspace
from voicewright_backends.corpus import common_rate, extract_all, spread
from voicewright_backends.discovery.data import (
    PAUSE,
    Discovery,
    Example,
    Found,
    LabelledSpeech,
    Labels,
    Sentence,
    Speech,
    Word,
)
from voicewright_backends.discovery.labelling import Labelled, label
from voicewright_backends.discovery.letter_priors import Cut, Expected, expectations
from voicewright_backends.discovery.phonotactics import Sonority
from voicewright_backends.discovery.problem import Study, sample
from voicewright_backends.discovery.recogniser import Recogniser
from voicewright_backends.discovery.reestimation import aligned, choices, quiet_level, tokens_of
from voicewright_backends.signal.level import prepared
from voicewright_backends.signal.mfcc import FRAME_SHIFT_S, mfcc

ROUNDS, _ROUNDS_TO_EXTEND = 3, 2
_FEATURES_VERSION = 1
# To hear new words, the recogniser is trained again on this much of the earlier speech.
_REMINDER_S = 600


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

    `phones` has the ARPAbet's, in lower case, and any others of the known words. With no `rounds`,
    each word gets the phones that were most often cut out for it, as in Sawada et al. 2014.
    """
    study = Study.of(words, phones, pause, workspace)
    corpus, rejected = _speech(study.during(0, 0.03), sentences)
    if not corpus:
        return Discovery({}, {}, rejected, {})
    english, own = label(study.during(0.03, 0.8), corpus)
    if not rounds:
        return Discovery(_commonest(study, own.cuts), _pauses(own.heard), rejected, own.figures)
    # The speaker's recogniser finds every word's place, but its phones drift from their names.
    start = english._replace(heard=own.heard)
    lexicon, heard = _improved(study.during(0.8, 1), corpus, start, rounds)
    return Discovery(lexicon, _pauses(heard), rejected, own.figures)


def extend(
    sentences: Sequence[Sentence],
    words: Mapping[str, Word],
    *,
    phones: Mapping[str, Sonority],
    pause: str,
    workspace: Workspace,
) -> Discovery:
    """Find some new words' pronunciations, where the known words already tell the sounds."""
    study = Study.of(words, phones, pause, workspace)
    whole, rejected = _speech(study.during(0, 0.1), sentences)
    old = {s.name: s for s in whole if all(words[word].known for word in s.sentence.words)}
    corpus = [*sample(list(old.values()), _REMINDER_S), *(s for s in whole if s.name not in old)]
    multigrams = study.multigrams(())
    expected = expectations(study.spellings, study.known_cuts(multigrams), multigrams.table)
    examples = (
        _from_flat(study.during(0.1, 0.6), corpus, _likeliest(study, expected)) if corpus else []
    )
    if not examples:
        return Discovery({}, {}, rejected, {})
    recogniser = Recogniser.learn(examples, study.topology, workspace.executor)
    start = Labelled(recogniser, examples, multigrams, [], [], {})
    lexicon, heard = _improved(study.during(0.6, 1), corpus, start, _ROUNDS_TO_EXTEND)
    return Discovery(lexicon, _pauses(heard), rejected, {})


def _speech(study: Study, sentences: Sequence[Sentence]) -> tuple[list[Speech], dict[str, str]]:
    recordings = [sentence.recording for sentence in sentences]
    rate = common_rate(recordings, at_most=16000)
    cepstra, rejected = extract_all(
        lambda recording: mfcc(prepared(recording, rate), rate),
        recordings,
        settings=("mfcc", _FEATURES_VERSION, rate),
        workspace=study.workspace,
        stage=Stage.DISCOVER,
    )
    if not cepstra:
        return [], rejected
    normaliser = Normaliser.of(cepstra.values())
    usable = (sentence for sentence in sentences if sentence.recording.name in cepstra)
    return [Speech(s, normaliser(cepstra[s.recording.name])) for s in usable], rejected


def _improved(
    study: Study, corpus: Sequence[Speech], start: Labelled, rounds: int
) -> tuple[dict[str, Found], list[LabelledSpeech]]:
    recogniser, first, multigrams, heard, cuts, _ = start
    known, uses = study.known_cuts(multigrams), Counter(cut.word for cut in cuts)
    # Each word counts once, however often it is used.
    cuts = [c._replace(weight=1 / uses[c.word]) for c in cuts if not study.words[c.word].known]
    quiet = quiet_level(corpus)
    for number in range(rounds + 1):
        part = study.during(number / (rounds + 1), (number + 1) / (rounds + 1))
        expected = expectations(study.spellings, known + cuts, multigrams.table)
        tokens = tokens_of(heard, recogniser)
        chosen = choices(part.during(0, 0.5), tokens, expected, recogniser, quiet)
        cuts = [Cut(word, choice.runs, 1.0) for word, choice in chosen.items()]
        lexicon = _likeliest(study, expected) | {c.word: study.names(c.runs) for c in cuts}
        if number < rounds:
            heard = aligned(part.during(0.5, 1), corpus, lexicon, recogniser)
            # Without the first labels, phones come to stand for their neighbours' colouring.
            examples = first + [(h.speech.features, h.labels) for h in heard]
            recogniser = Recogniser.learn(
                examples, study.topology, study.workspace.executor, recogniser.projection
            )
    found = {w: Found(lexicon[w], len(tokens[w]), c.confidence) for w, c in chosen.items()}
    return found, heard


def _likeliest(study: Study, expected: Mapping[str, Expected]) -> dict[str, tuple[str, ...]]:
    """Return each word's pronunciation by its spelling alone. It has at least one phone."""
    lexicon = {}
    for word, (runs, weights) in expected.items():
        spoken = np.where(runs.any(axis=2), weights, -np.inf)
        by_letter = runs[np.arange(len(runs)), weights.argmax(axis=1)]
        lexicon[word] = study.names(by_letter) or study.names(runs.reshape(-1, 2)[spoken.argmax()])
    return lexicon


def _commonest(study: Study, cuts: Iterable[Cut]) -> dict[str, Found]:
    ways: dict[str, Counter[tuple[str, ...]]] = {}
    for cut in cuts:
        if cut.runs.any() and not study.words[cut.word].known:
            ways.setdefault(cut.word, Counter())[study.names(cut.runs)] += 1
    return {
        word: Found(phones, counts.total(), count / counts.total())
        for word, counts in ways.items()
        for phones, count in counts.most_common(1)
    }


def _from_flat(
    study: Study, corpus: Sequence[Speech], lexicon: Mapping[str, tuple[str, ...]]
) -> list[Example]:
    """Label speech with the built-in aligner."""
    transcripts = [
        Transcript(s.sentence.recording, study.slots(s.sentence, lexicon)) for s in corpus
    ]
    result = BuiltinAligner(Schedule(doublings=0)).align(
        transcripts, pause=study.topology.pause, workspace=study.workspace
    )
    examples = []
    for speech, transcript in zip(corpus, transcripts, strict=True):
        if alignment := result.alignments.get(speech.name):
            slots = alignment.slots
            ways = (transcript.slots[slot.slot].alternatives[slot.alternative] for slot in slots)
            starts_s = np.array([edge for slot in slots for edge in slot.edges_s[:-1]])
            edges = np.append(starts_s / FRAME_SHIFT_S, len(speech.features)).round().astype(int)
            labels = Labels(
                study.numbers(p for way in ways for p in way), spread(edges, at_least=1)
            )
            examples.append((speech.features, labels))
    return examples


def _pauses(heard: Iterable[LabelledSpeech]) -> dict[str, tuple[bool, ...]]:
    return {
        speech.name: tuple((np.append(labels.phones, PAUSE)[spans[:, 1]] == PAUSE).tolist())
        for speech, labels, spans in heard
    }
