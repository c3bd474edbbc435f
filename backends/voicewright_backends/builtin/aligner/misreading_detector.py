"""Detecting misreadings, as stretches where a recording's forced alignment fits unusually badly."""

import struct
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.builtin.aligner import search
from voicewright_backends.builtin.aligner.aligner import BuiltinAligner
from voicewright_backends.builtin.aligner.graph import Graph, Topology, build_graph
from voicewright_backends.builtin.aligner.mixtures import Models
from voicewright_backends.builtin.aligner.models import FINAL_BEAM, PhoneModels
from voicewright_backends.contracts import (
    Array,
    BackendError,
    RecordingError,
    Transcript,
    Workspace,
)
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.mfcc import mfcc

# In units of `usual_loss`: the loss allowed per frame, the cap on a frame's loss, and the penalty
# for a phone squeezed to its minimum length, as those of an unspoken word are.
_ALLOWANCE, _CEILING, _SQUEEZED = 2.5, 12.0, 1.5
# A recording is doubted when it scores this many times the upper quartile of good ones.
_LIMIT = 1.9
_HELD_OUT, _MIN_HELD_OUT = 60, 5
_HEADER = struct.Struct("<2d")


class FrameFit(NamedTuple):
    """Per frame: its state's log likelihood below the best state's, its slot, and two flags."""

    losses: Array
    slots: Array
    is_speech: Array
    is_squeezed: Array


@dataclass(frozen=True)
class MisreadingDetector:
    """Phone models, with a mean frame loss and a score `limit` measured on held-out recordings."""

    models: PhoneModels
    usual_loss: float
    limit: float

    @classmethod
    def train(cls, transcripts: Sequence[Transcript], *, pause: str, workspace: Workspace) -> Self:
        def train_on(part: Sequence[Transcript]) -> PhoneModels:
            result = BuiltinAligner().align(part, pause=pause, workspace=workspace)
            if not result.models:
                raise BackendError(
                    "No recording can be used to train the aligner. Record some more."
                )
            return PhoneModels.from_bytes(result.models)

        step = max(len(transcripts) // _HELD_OUT, 3)
        trial = train_on([t for index, t in enumerate(transcripts) if index % step])
        held_out = []
        for transcript in transcripts[::step]:
            with suppress(RecordingError):
                held_out.append(_score_frames(trial, transcript))
        if len(held_out) < _MIN_HELD_OUT:
            raise BackendError("Too few recordings to train the aligner. Record some more.")
        usual = float(np.concatenate([f.losses[f.is_speech] for f in held_out]).mean())
        worst = np.percentile([worst_stretch(frames, usual)[0] for frames in held_out], 75)
        return cls(train_on(transcripts), usual, _LIMIT * float(worst))

    def misread_slot(self, transcript: Transcript) -> int | None:
        """Return the slot that seems misread, which may be a pause, or None."""
        score, slot = worst_stretch(_score_frames(self.models, transcript), self.usual_loss)
        return slot if score > self.limit else None

    def to_bytes(self) -> bytes:
        return _HEADER.pack(self.usual_loss, self.limit) + self.models.to_bytes()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        return cls(PhoneModels.from_bytes(content[_HEADER.size :]), *_HEADER.unpack_from(content))


def _score_frames(models: PhoneModels, transcript: Transcript) -> FrameFit:
    rate = models.sample_rate
    features = models.normaliser(mfcc(load_normalised(transcript.recording, rate), rate))
    graph = build_graph(transcript.slots, frames=len(features), topology=models.topology)
    return frame_fit(features, graph, models.topology, models.mixtures)


def frame_fit(features: Array, graph: Graph, topology: Topology, mixtures: Models) -> FrameFit:
    path, _ = search.best_path(features, graph.network, mixtures, FINAL_BEAM)
    origin, states = graph.origin[path], graph.network.state[path]
    lengths = np.diff(graph.phone_starts(path), append=len(path))
    is_speech = states >= topology.counts[0]
    losses = search.losses(features, states, mixtures)
    # A phone unseen in training has only the global speech model, which always fits badly.
    is_known = states < sum(topology.counts)
    is_squeezed = np.repeat(lengths <= 3, lengths) & is_speech
    return FrameFit(losses * is_known, origin[:, 0], is_speech, is_squeezed)


def worst_stretch(frames: FrameFit, usual_loss: float) -> tuple[float, int]:
    """Return the greatest sum of excess loss over any stretch, and the slot with most of it.

    A longer recording has more chances of a bad stretch, so the sum is scaled by its length.
    """
    losses = np.minimum(frames.losses / usual_loss, _CEILING) + _SQUEEZED * frames.is_squeezed
    sums = np.concatenate([[0], np.cumsum(losses - _ALLOWANCE)])
    end = int(np.argmax(sums - np.minimum.accumulate(sums)))
    start = int(np.argmin(sums[: end + 1]))
    by_slot = np.bincount(frames.slots[start:end], losses[start:end], minlength=1)
    score = (sums[end] - sums[start]) / np.sqrt(frames.is_speech.sum() + 1)
    return float(score), int(np.argmax(by_slot))
