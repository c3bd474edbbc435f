"""The hybrid voice: the network says what is wanted, and the recordings supply the sound."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Self

import numpy as np

from voicewright_backends.contracts import (
    Array,
    BackendError,
    Coding,
    RecordedSpan,
    SpeechPart,
    UnitSource,
)
from voicewright_backends.hybrid.concatenation import Concatenator, Run
from voicewright_backends.hybrid.half_phones import COEFFICIENTS, FRAMES_PER_S, LEVEL
from voicewright_backends.hybrid.inventory import INVENTORY_FILE, Inventory
from voicewright_backends.hybrid.runs import RunPlanner
from voicewright_backends.hybrid.search import VOCODED, UnitSearch
from voicewright_backends.hybrid.targets import TargetPredictor, Targets
from voicewright_backends.hybrid.waveforms import WAVEFORMS_FILE, Waveforms
from voicewright_backends.neural.voice import NeuralVoice

# A phrase with no pause is searched in parts of at most this many units, to start sooner.
_LONGEST_SEARCH = 120


class HybridVoice:
    def __init__(self, network: NeuralVoice, inventory: Inventory, waveforms: Waveforms) -> None:
        self.network, self.inventory, self.waveforms = network, inventory, waveforms
        self._predictor, self._search = TargetPredictor(network, inventory), UnitSearch(inventory)

    @classmethod
    def load(cls, folder: Path, network: NeuralVoice) -> Self:
        inventory = Inventory.load(folder / INVENTORY_FILE)
        waveforms = Waveforms(folder / WAVEFORMS_FILE, inventory.coding.sample_rate)
        rows = int(inventory.first_rows[-1])
        waveforms.read(rows - 1, rows)
        if (
            network.coding.frame_shift_ms * FRAMES_PER_S != 1000
            or network.coding.order + 1 < COEFFICIENTS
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
        """Return each label's target end time. The units keep nearly to those."""
        return self._predictor.ends_s(labels)

    def verify(self) -> None:
        """Read all the recordings, and raise if any has changed since the voice was built."""
        for first, recording in zip(
            self.inventory.first_rows, self.inventory.recordings, strict=False
        ):
            self.waveforms.read(first, first + recording.rows, recording.checksum)

    def speak(
        self, labels: Sequence[str], ends_s: Sequence[float] | None = None
    ) -> tuple[Array, tuple[float, ...]]:
        """Return the whole sentence, and each label's end time. `ends_s` imposes those times."""
        return SpeechPart.concatenate(self.phrases(labels, ends_s=ends_s))

    def phrases(
        self,
        labels: Sequence[str],
        *,
        speed: float | Array = 1.0,
        semitones: float = 0.0,
        ends_s: Sequence[float] | None = None,
        opening_s: float | None = None,
    ) -> Iterator[SpeechPart]:
        """Yield a sentence in parts. Read each one's chunks before those of the next.

        `speed` and `semitones` change how the units are played, and not which are chosen, and
        each label may have its own speed. With `opening_s`, the first chunk is about that long.
        """
        targets, is_timed = self._predictor.predict(labels, ends_s), ends_s is not None
        speeds = np.broadcast_to(speed, len(labels))[targets.halves.segment]
        planner = RunPlanner(self.inventory, self.waveforms, targets, speeds, semitones, is_timed)
        joiner, halves = Concatenator(self.network.coding, self.coding.sample_rate), targets.halves
        sources, lengths = [list[UnitSource]() for _ in labels], np.zeros(len(labels))
        done = 0
        for first, end in pairwise(_search_edges(targets)):
            steps, path, costs = selection = self._search.select(targets, slice(first, end))
            runs, frames = planner.plan(selection)
            np.add.at(lengths, halves.segment[steps], frames / FRAMES_PER_S)
            for segment, unit, cost in zip(halves.segment[steps], path, costs, strict=True):
                span = None if unit == VOCODED else self.inventory.span_of(unit)
                sources[segment].append(UnitSource(span, float(cost)))
            is_last = end == len(halves.segment)
            timed = slice(done, done := len(labels) if is_last else halves.segment[end])
            yield SpeechPart(
                tuple(np.cumsum(lengths)[timed].tolist()),
                _chunks(joiner, runs, is_last, None if first else opening_s),
                tuple(map(tuple, sources[timed])),
            )

    def sources(self, labels: Sequence[str]) -> list[tuple[UnitSource, ...]]:
        """Return where the halves of each label's phone would come from."""
        return [halves for phrase in self.phrases(labels) for halves in phrase.sources]


def _search_edges(targets: Targets) -> list[int]:
    """Return where the search is divided: within each pause, and in a long phrase where it is
    quietest. A join is least heard there."""
    edges, count = [0], len(targets.is_pause)
    pauses = np.flatnonzero(targets.is_pause & (targets.halves.half == 1))
    for end in [*pauses[pauses > 0].tolist(), count] if count else []:
        while end - edges[-1] > _LONGEST_SEARCH:
            low = edges[-1] + _LONGEST_SEARCH // 3
            edges.append(low + int(targets.first[low : low + _LONGEST_SEARCH // 2, LEVEL].argmin()))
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
            yield np.concatenate(pieces)
            pieces, opening_s = [], None
    yield np.concatenate([*pieces, joiner.finish()] if is_last else pieces)
