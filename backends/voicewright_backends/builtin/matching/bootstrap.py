"""Learning phone models from recordings whose texts have not been placed in them yet.

Each round searches for the text with the models so far, and trains them on the stretches that fit
best. Wrongly placed text adds only noise, and rightly placed text adds the same evidence each time,
so the models converge. They would also learn to fit a wrong text, so some speech is held out.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from voicewright_backends.builtin.aligner.graph import Topology
from voicewright_backends.builtin.aligner.mixtures import Statistics, estimate
from voicewright_backends.builtin.aligner.search import accumulate
from voicewright_backends.builtin.matching.data import Manner, Token
from voicewright_backends.builtin.matching.features import Features
from voicewright_backends.builtin.matching.fit import Example, example_of, loss_of
from voicewright_backends.builtin.matching.phone_loop import PhoneLoop
from voicewright_backends.builtin.matching.search import Chain, Segment, Settings, find_path
from voicewright_backends.builtin.matching.seeds import seed_models
from voicewright_backends.contracts import Stage, Workspace

# The speech for the rounds with one Gaussian in each state, and for those that double them.
_FIRST_FRAMES, _LAST_FRAMES = 27_000, 90_000
_MOST_ROUNDS, _DOUBLINGS = 10, 2
# The rounds end when this share of the stretches are the same as in the round before.
_SETTLED = 0.8
_JUMP_COST, _REACH = 25.0, 200
# With less contrast than this on held-out speech, the text has not been found. An attempt that is
# a little short of it may still reach it with more speech.
_LEAST_CONTRAST, _PROMISING_CONTRAST = 0.5, 0.4
# Speech lasts from 5 to 14 frames for each phone.
_FRAMES_PER_NODE = (1.6, 4.5)
_PIECE_FRAMES, _LONGEST_PIECE_FRAMES = 400, 3000
# Every fifth span of this many frames is held out.
_FOLD_FRAMES, _FOLDS, _MOST_HELD_OUT = 800, 5, 30
_TRAINED_PERCENT = 85
_BEAM, _LEAST_BEAM = 100.0, 40.0


@dataclass(frozen=True)
class Document:
    features: Features
    tokens: Sequence[Token]
    chain: Chain


@dataclass(frozen=True)
class Matcher:
    """Models, and the loss per frame of speech that they give a right text and a wrong one."""

    loop: PhoneLoop
    right_loss: float = 2.0
    wrong_loss: float = 2.0

    @property
    def contrast(self) -> float:
        """0 if the models cannot tell a right text from a wrong one, and 1 at best."""
        return 1 - self.right_loss / self.wrong_loss

    @property
    def settings(self) -> Settings:
        """The filler costs half-way between a right text and a wrong one."""
        return Settings(self.wrong_loss, 1 - self.contrast / 2, _JUMP_COST, _REACH)


class _Attempt(NamedTuple):
    """`place` runs from 0, for the shortest recordings and the start of a long one, to 1, for the
    end of the longest. The rest are `Settings` of the search."""

    place: float
    jump_cost: float
    skip_cost: float
    reach: int
    keeps_rate: bool


# The first attempt assumes that the reader stays close to the text, which is enough for poor audio.
# The others allow long passages to be missing from either, and need clearer audio.
_ATTEMPTS = (
    _Attempt(0.0, 15.0, 1.0, _REACH, keeps_rate=True),
    _Attempt(0.0, 40.0, 0.0, _REACH, keeps_rate=False),
    _Attempt(0.5, 40.0, 0.0, 3000, keeps_rate=False),
)


class _Part(NamedTuple):
    document: Document
    frames: range


class _Piece(NamedTuple):
    """`place` is its part's number, roughly its first frame, and its tokens."""

    place: tuple[int, int, range]
    tokens: Sequence[Token]
    example: Example

    @property
    def is_held_out(self) -> bool:
        return (self.place[0] + self.place[1] // _FOLD_FRAMES) % _FOLDS == 2


def learn(
    documents: Sequence[Document],
    topology: Topology,
    manners: Mapping[str, Manner | None],
    workspace: Workspace,
) -> Matcher | None:
    """Return None if the recordings do not seem to say their texts anywhere."""
    for attempt in _ATTEMPTS:
        parts = _parts(documents, _FIRST_FRAMES, attempt.place)
        frames = np.vstack([one.features.between(span.start, span.stop) for one, span in parts])
        loop = PhoneLoop(topology, seed_models(frames, topology, manners))
        speech = np.mean(loop.recognise(frames).phones > 0) * sum(
            len(d.features) for d in documents
        )
        rate = np.clip(speech / sum(len(d.chain.states) for d in documents), *_FRAMES_PER_NODE)
        matcher = _converge(loop, parts, attempt, float(rate) * attempt.keeps_rate, workspace)
        if matcher.contrast >= _PROMISING_CONTRAST:
            matcher = _refine(matcher, _parts(documents, _LAST_FRAMES, attempt.place), workspace)
        if matcher.contrast >= _LEAST_CONTRAST:
            return matcher
    return None


def _parts(documents: Sequence[Document], frames: int, place: float) -> list[_Part]:
    """Return about `frames` frames, from a place as in `_Attempt`."""
    ordered = sorted(documents, key=lambda document: len(document.features))
    start = round(place * max(sum(len(document.features) for document in ordered) - frames, 0))
    parts = []
    for document in ordered:
        span = range(max(start, 0), min(start + frames, len(document.features)))
        if len(span) >= min(_PIECE_FRAMES, len(document.features)):
            parts.append(_Part(document, span))
        start -= len(document.features)
    return parts


def _converge(
    loop: PhoneLoop, parts: Sequence[_Part], attempt: _Attempt, rate: float, workspace: Workspace
) -> Matcher:
    matcher, places = Matcher(loop), set[object]()
    for index in range(_MOST_ROUNDS):
        # The seed models are too poor to tell what is not in the text.
        filler_cost = matcher.settings.filler_cost if index else 2.0
        settings = Settings(
            matcher.wrong_loss,
            filler_cost,
            attempt.jump_cost,
            attempt.reach,
            rate,
            attempt.skip_cost,
        )
        pieces = _find_pieces(parts, matcher.loop, settings, workspace)
        # Deterministic annealing, as in the aligner's own training.
        matcher = _improve(matcher, pieces, scale=min(0.2 + 0.1 * index, 1))
        workspace.progress(Stage.MATCH_TEXT, 0.2 + 0.3 * min((index + 1) / 4, 1))
        earlier, places = places, {piece.place for piece in pieces}
        if len(places & earlier) >= _SETTLED * len(places):
            break
    return matcher


def _refine(matcher: Matcher, parts: Sequence[_Part], workspace: Workspace) -> Matcher:
    for index in range(_DOUBLINGS):
        pieces = _find_pieces(parts, matcher.loop, matcher.settings, workspace)
        matcher = _improve(matcher, pieces, scale=1.0, grow=True)
        workspace.progress(Stage.MATCH_TEXT, 0.5 + 0.2 * (index + 1) / _DOUBLINGS)
    # Held-out speech would otherwise seem to fit worse than the rest, when clips are checked.
    return replace(matcher, loop=_train(matcher.loop, [piece.example for piece in pieces], 1.0))


def _find_pieces(
    parts: Sequence[_Part], loop: PhoneLoop, settings: Settings, workspace: Workspace
) -> list[_Piece]:
    def find(number: int) -> list[_Piece]:
        (document, frames), pieces = parts[number], []
        path = find_path(document.features, frames, document.chain, loop, settings)
        for before, after, span, _ in _joined(path):
            features = document.features.between(before.middle, after.middle)
            tokens = document.tokens[span.start : span.stop]
            fits = len(features) < _LONGEST_PIECE_FRAMES
            if fits and (example := example_of(features, tokens, loop.topology)):
                pieces.append(_Piece((number, before.middle // 20 * 20, span), tokens, example))
        return pieces

    return [piece for some in workspace.executor.map(find, range(len(parts))) for piece in some]


def _joined(path: Sequence[Segment]) -> Iterator[Segment]:
    """Join the segments that follow each other in the text, until they are long enough."""
    piece = None
    for segment in path:
        if piece and piece.speech < _PIECE_FRAMES and piece.leads_to(segment):
            piece = piece.joined(segment)
            continue
        if piece:
            yield piece
        piece = segment if segment.tokens else None
    if piece:
        yield piece


def _improve(
    matcher: Matcher, pieces: Sequence[_Piece], *, scale: float, grow: bool = False
) -> Matcher:
    """Train on the pieces that fit best, and measure the new models on the held-out ones."""
    examples, loop = [piece.example for piece in pieces if not piece.is_held_out], matcher.loop
    held_out = [piece for piece in pieces if piece.is_held_out]
    if not examples or not held_out:
        return Matcher(loop, matcher.wrong_loss, matcher.wrong_loss)
    losses = [loss_of(example, loop) for example in examples]
    limit = np.percentile(losses, _TRAINED_PERCENT)
    best = [example for example, loss in zip(examples, losses, strict=True) if loss <= limit]
    loop = _train(_train(loop, best, scale, grow=grow), best, scale)
    right, wrong = [], []
    for _, tokens, example in held_out[:: len(held_out) // _MOST_HELD_OUT + 1]:
        # The same sounds in reverse order are as long as the text, and are surely wrong.
        decoy = example_of(example.features, _reversed(tokens), loop.topology)
        right.append(loss_of(example, loop))
        wrong.append(loss_of(decoy or example, loop))
    return Matcher(loop, max(float(np.median(right)), 0.0), max(float(np.median(wrong)), 0.1))


def _train(
    loop: PhoneLoop, examples: Sequence[Example], scale: float, *, grow: bool = False
) -> PhoneLoop:
    """One Baum-Welch pass, with the log likelihoods multiplied by `scale`."""
    statistics, beam = Statistics.empty(*loop.models.means.shape), max(_BEAM * scale, _LEAST_BEAM)
    for features, graph in examples:
        accumulate(features, graph.network, loop.models, beam, scale, *statistics.arrays)
    return PhoneLoop(loop.topology, estimate(statistics, loop.models, grow=grow))


def _reversed(tokens: Sequence[Token]) -> list[Token]:
    result = []
    for token in reversed(tokens):
        words = (
            replace(word, alternatives=tuple(phones[::-1] for phones in word.alternatives))
            for word in reversed(token.words)
        )
        result.append(replace(token, words=tuple(words)))
    return result
