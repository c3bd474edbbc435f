"""The hybrid voice: the network says what is wanted, and the recordings supply the sound."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Self

import numpy as np
import soxr

from voicewright_backends.contracts import (
    Array,
    BackendError,
    Coding,
    Parameters,
    RecordedSpan,
    UnitSource,
)
from voicewright_backends.hybrid.concatenation import Concatenator, Run
from voicewright_backends.hybrid.half_phones import (
    COEFFICIENTS,
    FRAMES_PER_S,
    LOG_F0,
    VOICING,
    HalfPhones,
    frame_features,
    phone_of,
)
from voicewright_backends.hybrid.inventory import INVENTORY_FILE, MARGIN, Inventory
from voicewright_backends.hybrid.search import VOCODED, Targets, UnitSearch
from voicewright_backends.hybrid.smoothing import blur, corrections
from voicewright_backends.hybrid.waveforms import WAVEFORMS_FILE, Waveforms, features_of, samples_of
from voicewright_backends.neural.voice import NeuralVoice
from voicewright_backends.signal.vocoder import synthesise
from voicewright_backends.signal.world_synthesis import interpolate_track
from voicewright_backends.voice.matching import QuestionMatcher

# A unit keeps its own length unless that is more than this factor from the target's.
_LENGTH_TOLERANCE = 1.4
# A phrase with no pause is searched in parts of at most this many units, to start sooner.
_LONGEST_SEARCH = 140
# Above this amplitude, a peak is soft-limited.
_KNEE = 0.8


@dataclass(frozen=True)
class Phrase:
    """A part of a sentence. Its `chunks` of samples are made as they are read.

    `ends_s` and `sources` are for the phones that end in it, with a source for each half.
    """

    ends_s: tuple[float, ...]
    chunks: Iterator[Array]
    sources: tuple[tuple[UnitSource, ...], ...] = ()

    @classmethod
    def concatenate(cls, phrases: Iterable[Self]) -> tuple[Array, tuple[float, ...]]:
        """Return a whole sentence's samples, and each phone's end time."""
        chunks, ends_s = [np.zeros(0)], list[float]()
        for phrase in phrases:
            chunks += phrase.chunks
            ends_s += phrase.ends_s
        return np.concatenate(chunks), tuple(ends_s)


@dataclass(frozen=True)
class _Sentence:
    """What the network asks for. `frames` are the features of its `parameters`."""

    halves: HalfPhones
    targets: Targets
    parameters: Parameters
    frames: Array


class HybridVoice:
    def __init__(self, network: NeuralVoice, inventory: Inventory, waveforms: Waveforms) -> None:
        self.network, self.inventory, self.waveforms = network, inventory, waveforms
        self._search = UnitSearch(inventory)
        self._matcher = QuestionMatcher((inventory.pause, *inventory.questions))
        self._phones = {phone: number for number, phone in enumerate(inventory.phones)}

    @classmethod
    def load(cls, folder: Path, network: NeuralVoice) -> Self:
        inventory = Inventory.load(folder / INVENTORY_FILE)
        waveforms = Waveforms(folder / WAVEFORMS_FILE, inventory.coding.sample_rate)
        rows = int(inventory.first_rows[-1])
        waveforms.read(rows - 1, rows)
        if (
            network.coding.frame_shift_ms * FRAMES_PER_S != 1000
            or network.coding.order < COEFFICIENTS
        ):
            raise BackendError(f"The network in {folder} does not fit. Train the voice again.")
        return cls(network, inventory, waveforms)

    @property
    def coding(self) -> Coding:
        """The network's coding, but with the recordings' sample rate, which may be higher."""
        return self.inventory.coding

    def exclude(self, spans: Iterable[RecordedSpan]) -> None:
        """Use no unit from these stretches of the recordings. This replaces any earlier ones."""
        self._search.excluded = self.inventory.overlapping(spans)

    def ends_s(self, labels: Sequence[str]) -> tuple[float, ...]:
        return tuple(end_s for phrase in self.phrases(labels) for end_s in phrase.ends_s)

    def speak(
        self, labels: Sequence[str], ends_s: Sequence[float] | None = None
    ) -> tuple[Array, tuple[float, ...]]:
        """Return the whole sentence, and each label's end time. `ends_s` imposes those times."""
        return Phrase.concatenate(self.phrases(labels, ends_s=ends_s))

    def phrases(
        self,
        labels: Sequence[str],
        *,
        speed: float = 1.0,
        semitones: float = 0.0,
        ends_s: Sequence[float] | None = None,
        opening_s: float | None = None,
    ) -> Iterator[Phrase]:
        """Yield a sentence in parts. Read each one's chunks before those of the next.

        `speed` and `semitones` change how the units are played, and not which are chosen. With
        `opening_s`, the first chunk is only about that long.
        """
        sentence = self._sentence(labels, ends_s)
        halves, targets = sentence.halves, sentence.targets
        joiner = Concatenator(self.network.coding, self.coding.sample_rate)
        sources, lengths = [list[UnitSource]() for _ in labels], np.zeros(len(labels))
        done = 0
        for first, end in pairwise(_search_edges(targets)):
            path, costs = self._search.select(targets, range(first, end))
            runs, frames = self._runs(sentence, path, first, semitones, speed, ends_s is not None)
            np.add.at(lengths, halves.segment[first:end], frames / FRAMES_PER_S)
            for segment, unit, cost in zip(halves.segment[first:end], path, costs, strict=True):
                span = None if unit == VOCODED else self.inventory.span_of(unit)
                sources[segment].append(UnitSource(span, float(cost)))
            is_last = end == len(halves.segment)
            timed = slice(done, done := len(labels) if is_last else halves.segment[end])
            yield Phrase(
                tuple(np.cumsum(lengths)[timed].tolist()),
                _chunks(joiner, runs, is_last, None if first else opening_s),
                tuple(map(tuple, sources[timed])),
            )

    def sources(self, labels: Sequence[str]) -> list[tuple[UnitSource, ...]]:
        """Return where the halves of each label's phone would come from."""
        return [halves for phrase in self.phrases(labels) for halves in phrase.sources]

    def _sentence(self, labels: Sequence[str], ends_s: Sequence[float] | None) -> _Sentence:
        answers, prosody = self._matcher.answers(labels), self.inventory.prosody
        is_pause = answers[:, 0]
        if ends_s is None:
            frames = np.round(np.diff(self.network.ends_s(labels), prepend=0) * FRAMES_PER_S)
            ends_s = (np.cumsum(prosody.durations(frames, is_pause)) / FRAMES_PER_S).tolist()
        generated = self.network.generate(labels, ends_s)
        parameters = generated.parameters
        frames = frame_features(
            parameters.mcep, parameters.f0_hz, self.inventory.units.first[0, LOG_F0]
        )
        voiced = parameters.f0_hz > 0
        frames[:, LOG_F0] = prosody.log_f0(frames[:, LOG_F0], voiced)
        parameters = replace(parameters, f0_hz=np.exp(frames[:, LOG_F0]) * voiced)
        edges = np.round(np.array([0, *generated.ends_s]) * FRAMES_PER_S).astype(int)
        halves = HalfPhones.of(edges, is_pause)
        points = halves.sample(frames)
        inputs = np.hstack([points.reshape(len(points), -1), answers[halves.segment, 1:]])
        targets = Targets(
            halves.half,
            halves.contexts([self._phones.get(phone_of(one), len(self._phones)) for one in labels]),
            inputs @ self.inventory.projection,
            points[:, 0],
            points[:, -1],
            halves.end - halves.start,
            is_pause[halves.segment],
        )
        return _Sentence(halves, targets, parameters, frames)

    def _runs(
        self,
        sentence: _Sentence,
        path: Array,
        first: int,
        semitones: float,
        speed: float,
        is_timed: bool,
    ) -> tuple[list[Run], Array]:
        """Plan how the units of `path` are played. Return the runs, and each unit's new length."""
        steps, units = slice(first, first + len(path)), self.inventory.units
        wanted, is_pause = sentence.targets.frames[steps], sentence.targets.is_pause[steps]
        target_starts, is_vocoded = sentence.halves.start[steps], path == VOCODED
        starts = np.where(is_vocoded, target_starts, units.start[path])
        ends = np.where(is_vocoded, target_starts + wanted, units.end[path])
        # A pause that is too long is cut on the side away from the speech.
        spare, half = np.maximum(ends - starts - wanted, 0) * is_pause, sentence.targets.half[steps]
        starts, ends = starts + spare * half, ends - spare * (1 - half)
        lengths = ends - starts
        offsets = np.cumsum([0, *lengths])
        is_join = (starts[1:] != ends[:-1]) | (is_vocoded[1:] != is_vocoded[:-1])
        spans = list(pairwise([0, *(np.flatnonzero(is_join) + 1), len(path)]))
        pieces = [
            self._vocoded(sentence, starts[a], ends[b - 1])
            if is_vocoded[a]
            else self._recorded(starts[a], ends[b - 1])
            for a, b in spans
        ]

        smoothed = [blur(features, 1) + change for _, features, change in pieces]
        selected = np.vstack([features[MARGIN:-MARGIN] for features in smoothed])
        jumps = np.zeros_like(selected)
        for (a, _), (before, after) in zip(spans[1:], pairwise(smoothed), strict=True):
            jumps[offsets[a]] = after[MARGIN] - before[-MARGIN]
            jumps[offsets[a], LOG_F0] *= (
                min(after[MARGIN, VOICING], before[-MARGIN, VOICING]) > 0.25
            )
        at = np.interp(
            np.arange(offsets[-1]), offsets, [*target_starts, target_starts[-1] + wanted[-1]]
        )
        change = corrections(selected, jumps, interpolate_track(sentence.frames, at))
        voicing = np.minimum(2 * blur(selected[:, [VOICING]], 2)[:, 0], 1)
        pitch = np.exp(change[:, LOG_F0] * voicing)

        # A period that is shortened takes less time, so that none need be repeated or dropped.
        natural = np.add.reduceat(1 / pitch, offsets[:-1])
        tolerance = np.where(is_pause | is_timed, 1, _LENGTH_TOLERANCE)
        frames = np.clip(natural, wanted / tolerance, wanted * tolerance) / speed
        duration = np.repeat(frames / natural, lengths) / pitch
        shifted = pitch * 2 ** (semitones / 12 * voicing)
        runs = []
        for (a, b), (samples, features, channel) in zip(spans, pieces, strict=True):
            own = np.arange(offsets[a] - MARGIN, offsets[b] + MARGIN).clip(
                offsets[a], offsets[b] - 1
            )
            spacing = duration[own]
            spacing[:MARGIN], spacing[-MARGIN:] = 1 / pitch[own[0]], 1 / pitch[own[-1]]
            mcep = (change[own] + channel)[:, :COEFFICIENTS]
            runs.append(Run(samples, features, mcep, shifted[own], spacing))
        return runs, frames

    def _recorded(self, start: int, end: int) -> tuple[Array, Array, Array]:
        """Return samples and features with margins, and the change that evens out their take."""
        rows = self.waveforms.read(start - MARGIN, end + MARGIN)
        channel = self.inventory.channels[self.inventory.recording_at(start)]
        return samples_of(rows), features_of(rows), -np.append(channel, np.zeros(2, np.float32))

    def _vocoded(self, sentence: _Sentence, start: int, end: int) -> tuple[Array, Array, Array]:
        at = np.arange(start - MARGIN, end + MARGIN).clip(0, len(sentence.frames) - 1)
        whole, rate = sentence.parameters, self.coding.sample_rate
        part = replace(
            whole,
            mcep=whole.mcep[at],
            f0_hz=whole.f0_hz[at],
            aperiodicity_db=whole.aperiodicity_db[at],
        )
        samples = soxr.resample(synthesise(part).astype(np.float32), whole.coding.sample_rate, rate)
        features = sentence.frames[at]
        return np.resize(samples, len(at) * rate // FRAMES_PER_S), features, 0 * features[0]


def _search_edges(targets: Targets) -> list[int]:
    """Return where the search is divided: within each pause, and in a long phrase where it is
    quietest. A join is least heard there."""
    edges, count = [0], len(targets.half)
    pauses = np.flatnonzero(targets.is_pause & (targets.half == 1))
    for end in [*pauses[pauses > 0].tolist(), count] if count else []:
        while end - edges[-1] > _LONGEST_SEARCH:
            low = edges[-1] + _LONGEST_SEARCH // 3
            edges.append(low + int(targets.first[low : low + _LONGEST_SEARCH // 2, 0].argmin()))
        edges.append(end)
    return edges


def _chunks(
    joiner: Concatenator, runs: Sequence[Run], is_last: bool, opening_s: float | None
) -> Iterator[Array]:
    pieces = []
    for run in runs:
        pieces.append(joiner.add(run))
        if (
            opening_s
            and run is not runs[-1]
            and sum(map(len, pieces)) > opening_s * joiner.sample_rate
        ):
            yield _limited(np.concatenate(pieces))
            pieces, opening_s = [], None
    yield _limited(np.concatenate([*pieces, joiner.finish()] if is_last else pieces))


def _limited(samples: Array) -> Array:
    headroom, level = 0.99 - _KNEE, np.abs(samples, dtype=np.float64)
    over = level > _KNEE
    level[over] = _KNEE + headroom * np.tanh((level[over] - _KNEE) / headroom)
    return np.copysign(level, samples)
