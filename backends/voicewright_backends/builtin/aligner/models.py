"""Trained phone models, which align one recording at a time and can be kept on disk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Self

import numpy as np

from voicewright_backends.arrays import archive_bytes, read_archive
from voicewright_backends.builtin.aligner import search
from voicewright_backends.builtin.aligner.features import Normaliser
from voicewright_backends.builtin.aligner.graph import Graph, Topology, build_graph, chain
from voicewright_backends.builtin.aligner.mixtures import Models
from voicewright_backends.contracts import (
    MISFIT_SMOOTHING_FRAMES,
    AlignedSlot,
    Alignment,
    Array,
    BackendError,
    Recording,
    Slot,
    Transcript,
)
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.mfcc import CEPSTRA, FRAME_SHIFT_S, mfcc

FINAL_BEAM = 500.0
_LOWEST_RATE, HIGHEST_RATE = 1000, 16000
_DTYPES = (np.float32, np.float32, np.float64, np.int64, np.float64)
# A boundary is its posterior mean over paths near the best one, which is finer than a frame. Frames
# overlap and are far from independent, so their log likelihoods are scaled down.
_MEAN_SCALE, _MEAN_SLACK = 0.1, 8
# The audio on each side of a stretch that is included for level and mean normalisation.
_CONTEXT_S = 5.0


@dataclass(frozen=True)
class PhoneModels:
    """Monophone GMM-HMMs with their feature normaliser. `tokens` is each phone's corpus count."""

    sample_rate: int
    normaliser: Normaliser
    topology: Topology
    mixtures: Models
    tokens: tuple[int, ...] = ()

    def align(self, transcript: Transcript) -> Alignment:
        """Align one recording. Raise `RecordingError` if it is silent or too short."""
        recording = transcript.recording
        return self.align_stretch(recording, transcript.slots, 0.0, recording.duration_s)

    def align_stretch(
        self, recording: Recording, slots: Sequence[Slot], start_s: float, end_s: float
    ) -> Alignment:
        """Align `slots` with the part of a recording between two times, which stay fixed."""
        lead = int(min(start_s, _CONTEXT_S) / FRAME_SHIFT_S)
        first = round((start_s - lead * FRAME_SHIFT_S) * recording.sample_rate)
        samples = recording.load()[first : round((end_s + _CONTEXT_S) * recording.sample_rate)]
        audio = load_normalised(replace(recording, load=lambda: samples), self.sample_rate)
        features = self.normaliser(mfcc(audio, self.sample_rate))
        features = features[lead : lead + round((end_s - start_s) / FRAME_SHIFT_S)]
        graph = build_graph(slots, frames=len(features), topology=self.topology)
        return self.decode(features, slots, graph, (start_s, end_s))

    def decode(
        self, features: Array, slots: Sequence[Slot], graph: Graph, span_s: tuple[float, float]
    ) -> Alignment:
        """Viterbi-align `features`, which cover `span_s`; then take posterior mean boundaries."""
        path, _ = search.best_path(features, graph.network, self.mixtures, FINAL_BEAM)
        starts = graph.phone_starts(path)
        decoded = graph.origin[path[starts]].tolist()
        phones = [slots[slot].alternatives[choice][index] for slot, choice, index in decoded]
        edges = np.append(starts, len(features))
        network, phone_of = chain(phones, edges, self.topology, slack=_MEAN_SLACK)
        ends, spreads = search.phone_ends(features, network, phone_of, self.mixtures, _MEAN_SCALE)
        inner_s = span_s[0] + FRAME_SHIFT_S * ends[:-1]
        spreads_s = (FRAME_SHIFT_S * spreads).round(4).tolist()
        edges_s = [span_s[0], *inner_s.round(4).tolist(), span_s[1]]

        states = graph.network.state[path]
        totals = np.add.reduceat(search.likelihoods(features, states, self.mixtures), starts)
        scores = (totals / np.diff(edges)).round(2).tolist()
        aligned = []
        for (slot, choice), run in groupby(range(len(decoded)), lambda index: decoded[index][:2]):
            indexes = list(run)
            low, high = indexes[0], indexes[-1] + 1
            parts = edges_s[low : high + 1], scores[low:high], spreads_s[low:high]
            aligned.append(AlignedSlot(slot, choice, *map(tuple, parts)))
        # Loss in pauses counts, since it may be speech that the text lacks. Their frames do not.
        loss = 3 * search.losses(features[::3], states[::3], self.mixtures).sum()
        speech = (states >= self.topology.counts[0]).sum()
        return Alignment(tuple(aligned), float(loss / (speech + MISFIT_SMOOTHING_FRAMES)))

    def to_arrays(self) -> dict[str, Array]:
        return {
            "sample_rate": np.array(self.sample_rate),
            "mean": self.normaliser.mean,
            "deviation": self.normaliser.deviation,
            "phones": np.array(self.topology.phones),
            "counts": np.array(self.topology.counts),
            "tokens": np.array(self.tokens, np.int64),
            **self.mixtures._asdict(),
        }

    def to_bytes(self) -> bytes:
        return archive_bytes(self.to_arrays())

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Self:
        """Raise `ValueError` if the arrays are unsafe for the kernels, which check nothing."""
        try:
            mixtures = (
                np.ascontiguousarray(arrays[name], dtype)
                for name, dtype in zip(Models._fields, _DTYPES, strict=True)
            )
            models = cls(
                int(arrays["sample_rate"]),
                Normaliser(*(np.asarray(arrays[name], float) for name in ("mean", "deviation"))),
                Topology(tuple(map(str, arrays["phones"])), tuple(map(int, arrays["counts"]))),
                Models(*mixtures),
                tuple(map(int, arrays["tokens"])),
            )
        except (KeyError, TypeError, OverflowError) as error:
            raise ValueError("an array is missing, or of the wrong kind") from error
        if not models._is_valid():
            raise ValueError("the arrays do not belong together")
        return models

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        try:
            return cls.from_arrays(read_archive(content))
        except ValueError as error:
            raise BackendError("The aligner's saved models are damaged. Align again.") from error

    def _is_valid(self) -> bool:
        means, precisions, log_scale, used, stay = self.mixtures
        mean, deviation, topology = self.normaliser.mean, self.normaliser.deviation, self.topology
        shape = (topology.size, log_scale.shape[-1], 3 * CEPSTRA)
        return bool(
            _LOWEST_RATE <= self.sample_rate <= HIGHEST_RATE
            and len(topology.phones) == len(topology.counts)
            and len(self.tokens) in {0, len(topology.phones)}
            and min(topology.counts, default=0) > 0
            and (mean.shape, deviation.shape) == ((CEPSTRA,), shape[2:])
            and means.shape == precisions.shape == shape
            and log_scale.shape == shape[:2]
            and used.shape == stay.shape == shape[:1]
            and 0 < used.min() <= used.max() <= shape[1]
            and 0.01 < stay.min() <= stay.max() < 0.99
            and min(deviation.min(), precisions.min()) > 1e-7
            and all(np.abs(part).max() < 1e6 for part in (mean, deviation, *self.mixtures))
        )
