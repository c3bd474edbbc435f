"""The matcher's entry point: learn models from the recordings, and cut them by their texts."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from voicewright_backends.builtin.aligner.graph import Topology
from voicewright_backends.builtin.aligner.misreading_detector import (
    FrameFit,
    frame_fit,
    worst_stretch,
)
from voicewright_backends.builtin.aligner.models import HIGHEST_RATE
from voicewright_backends.builtin.matching.bootstrap import Document, Matcher, learn
from voicewright_backends.builtin.matching.data import Manner, Source, Stretch
from voicewright_backends.builtin.matching.features import Features, normalised_cepstra
from voicewright_backends.builtin.matching.fit import example_of, loss_of
from voicewright_backends.builtin.matching.search import Chain, Segment, find_path
from voicewright_backends.builtin.matching.sentences import Sentence, sentences_of
from voicewright_backends.contracts import Array, RecordingError, Stage, Workspace
from voicewright_backends.corpus import in_parallel
from voicewright_backends.signal.mfcc import FRAME_SHIFT_S

# A clip keeps at most this much of the pause on each side.
_MARGIN_FRAMES = 50
# A sentence is misread if its worst stretch scores this many times the upper quartile of all.
_MISREAD_LIMIT = 2.2
# A sentence's loss may lie this far from that of a right text towards that of a wrong one.
_LOSS_SHARE, _ISOLATED_SHARE = 0.5, 0.25
_LONGEST_FRAMES = 6000


class _Scored(NamedTuple):
    """`frames` is None for a sentence that does not match as a whole."""

    segment: Segment
    frames: FrameFit | None


def match_texts(
    sources: Sequence[Source], manners: Mapping[str, Manner | None], workspace: Workspace
) -> list[list[Stretch]] | None:
    """Return each source's stretches in time order, or None if no text is found in any of them.

    `manners` holds every phone of the texts, with its class if that is known. A source whose
    audio cannot be read has no stretches.
    """
    rate = min(HIGHEST_RATE, *(source.sample_rate for source in sources))

    def analyse(source: Source) -> Array | None:
        try:
            return normalised_cepstra(source, rate)
        except RecordingError:
            return None

    results = in_parallel(analyse, sources, workspace, Stage.MATCH_TEXT, (0, 0.2))
    cepstra = {index: result for index, result in enumerate(results) if result is not None}
    if not cepstra:
        return [[] for _ in sources]
    topology = Topology.of(manners, "", {})
    documents = [
        Document(features, sources[index].tokens, Chain.of(sources[index].tokens, topology))
        for index, features in zip(cepstra, Features.of(list(cepstra.values())), strict=True)
    ]
    if (matcher := learn(documents, topology, manners, workspace)) is None:
        return None
    found = dict(zip(cepstra, cut_documents(documents, matcher, workspace), strict=True))
    return [found.get(index, []) for index in range(len(sources))]


def cut_documents(
    documents: Sequence[Document], matcher: Matcher, workspace: Workspace
) -> list[list[Stretch]]:
    def search(document: Document) -> list[_Scored]:
        frames = range(len(document.features))
        path = find_path(document.features, frames, document.chain, matcher.loop, matcher.settings)
        return [_score(one, document, matcher) for one in sentences_of(path, document.tokens)]

    found = list(in_parallel(search, documents, workspace, Stage.MATCH_TEXT, (0.7, 0.95)))
    fits = [one.frames for some in found for one in some if one.frames]
    usual_loss = limit = 0.0
    if fits:
        usual_loss = float(np.median([fit.losses[fit.is_speech].mean() for fit in fits])) + 1e-6
        scores = [worst_stretch(fit, usual_loss)[0] for fit in fits]
        limit = _MISREAD_LIMIT * float(np.percentile(scores, 75))

    def stretch(document: Document, scored: _Scored) -> Stretch:
        matches = bool(scored.frames and worst_stretch(scored.frames, usual_loss)[0] <= limit)
        start, end = _frames_of(scored.segment)
        heard = () if matches else _heard(document, start, end, matcher)
        times_s = round(start * FRAME_SHIFT_S, 2), round(end * FRAME_SHIFT_S, 2)
        return Stretch(*times_s, scored.segment.tokens, matches, heard)

    return [[stretch(d, one) for one in some] for d, some in zip(documents, found, strict=True)]


def _frames_of(segment: Segment) -> tuple[int, int]:
    before, after = segment.before, segment.after
    start = max(before.middle, before.end - _MARGIN_FRAMES)
    return start, min(after.middle, after.start + _MARGIN_FRAMES)


def _score(sentence: Sentence, document: Document, matcher: Matcher) -> _Scored:
    """Align a sentence alone, with all its pronunciations, and compare it with the phone loop."""
    segment, loop = sentence.segment, matcher.loop
    if segment.is_filler or sentence.is_doubtful or not 0 < segment.speech < _LONGEST_FRAMES:
        return _Scored(segment, None)
    tokens = document.tokens[segment.tokens.start : segment.tokens.stop]
    example = example_of(document.features.between(*_frames_of(segment)), tokens, loop.topology)
    share = _ISOLATED_SHARE if sentence.is_isolated else _LOSS_SHARE
    limit = matcher.right_loss + share * (matcher.wrong_loss - matcher.right_loss)
    if example is None or loss_of(example, loop) > limit:
        return _Scored(segment, None)
    return _Scored(segment, frame_fit(*example, loop.topology, loop.models))


def _heard(document: Document, start: int, end: int, matcher: Matcher) -> tuple[str, ...]:
    features = document.features.between(start, min(end, start + _LONGEST_FRAMES))
    phones = matcher.loop.recognise(features).phones.tolist()
    return tuple(matcher.loop.topology.phones[phone] for phone, _ in groupby(phones) if phone)
