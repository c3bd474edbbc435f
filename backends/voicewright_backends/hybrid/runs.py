"""Planning how selected units are played: their audio, corrections, pitch and durations."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import soxr

from voicewright_backends.contracts import Array
from voicewright_backends.hybrid.concatenation import Run
from voicewright_backends.hybrid.half_phones import COEFFICIENTS, FRAMES_PER_S, LOG_F0, VOICING
from voicewright_backends.hybrid.inventory import MARGIN, Inventory
from voicewright_backends.hybrid.search import VOCODED, Selection
from voicewright_backends.hybrid.smoothing import blur, corrections
from voicewright_backends.hybrid.targets import Targets
from voicewright_backends.hybrid.waveforms import Waveforms, features_of, samples_of
from voicewright_backends.signal.vocoder import synthesise
from voicewright_backends.signal.world_synthesis import interpolate_track

# A unit keeps its own length unless that is more than this factor from the target's.
_LENGTH_TOLERANCE = 1.25
# Between these target costs, a unit's spectrum goes from partly its own to wholly the network's.
_BLEND_COSTS = (2.0, 3.2)
# A reverberant unit holds the echo of its old neighbours, so it is blended this much further.
_REVERBERANT_BLEND = 0.7


class _Source(NamedTuple):
    """A run's samples and frames with margins, and its take's channel `correction` and room."""

    samples: Array
    features: Array
    correction: Array
    reverberation: float = 0.0


@dataclass(frozen=True)
class RunPlanner:
    """With `is_timed`, each unit takes exactly its target's time. `speed` is by half-phone."""

    inventory: Inventory
    waveforms: Waveforms
    targets: Targets
    speed: Array
    semitones: float
    is_timed: bool

    def plan(self, selection: Selection) -> tuple[list[Run], Array]:
        """Return the runs, and each unit's new length in frames."""
        halves, steps = self.targets.halves, selection.steps
        starts, ends = self._spans(selection)
        lengths, is_vocoded = ends - starts, selection.units == VOCODED
        is_join = (starts[1:] != ends[:-1]) | (is_vocoded[1:] != is_vocoded[:-1])
        run_edges, offsets = (
            [0, *(np.flatnonzero(is_join) + 1), len(starts)],
            np.cumsum([0, *lengths]),
        )
        sources = [
            (self._vocoded if is_vocoded[first] else self._recorded)(starts[first], ends[end - 1])
            for first, end in pairwise(run_edges)
        ]
        selected, jumps = _tracks(sources)
        target_edges = np.append(halves.start[steps], halves.end[steps][-1])
        target = interpolate_track(
            self.targets.frames, np.interp(range(offsets[-1]), offsets, target_edges)
        )
        blend = np.repeat(np.interp(selection.costs, _BLEND_COSTS, [0, 1]), lengths)
        echo = np.repeat([source.reverberation for source in sources], np.diff(offsets[run_edges]))
        blend = np.minimum(blend + _REVERBERANT_BLEND * echo, 1)
        change = corrections(selected, jumps, target, blend, is_tonal=self.inventory.is_tonal)
        voicing = np.minimum(2 * blur(selected[:, [VOICING]], 2)[:, 0], 1)
        pitch = np.exp(change[:, LOG_F0] * voicing)

        # A period that is shortened takes less time, so that none need be repeated or dropped.
        natural, wanted = np.add.reduceat(1 / pitch, offsets[:-1]), halves.lengths[steps]
        tolerance = np.where(self.targets.is_pause[steps] | self.is_timed, 1, _LENGTH_TOLERANCE)
        frames = np.clip(natural, wanted / tolerance, wanted * tolerance) / self.speed[steps]
        stretch = np.repeat(frames / natural, lengths)
        shifted, runs = pitch * 2 ** (self.semitones / 12 * voicing), []
        for (first, end), source in zip(pairwise(offsets[run_edges]), sources, strict=True):
            own = np.arange(first - MARGIN, end + MARGIN).clip(first, end - 1)
            duration = 1 / pitch[own]
            duration[MARGIN:-MARGIN] *= stretch[first:end]
            mcep = (change[own] + source.correction)[:, :COEFFICIENTS]
            runs.append(Run(source.samples, source.features, mcep, shifted[own], duration))
        return runs, frames

    def _spans(self, selection: Selection) -> tuple[Array, Array]:
        """Return where the units start and end: in the waveforms, or if vocoded, in the targets."""
        units, halves, steps = self.inventory.units, self.targets.halves, selection.steps
        is_vocoded = selection.units == VOCODED
        starts = np.where(is_vocoded, halves.start[steps], units.start[selection.units])
        ends = np.where(is_vocoded, halves.end[steps], units.end[selection.units])
        # A pause that is too long is cut on the side away from the speech.
        spare = np.maximum(ends - starts - halves.lengths[steps], 0) * self.targets.is_pause[steps]
        return starts + spare * halves.half[steps], ends - spare * (1 - halves.half[steps])

    def _recorded(self, start: int, end: int) -> _Source:
        rows = self.waveforms.read(start - MARGIN, end + MARGIN)
        features, number = features_of(rows), self.inventory.recording_at(start)
        correction = np.zeros_like(features[0])
        correction[:COEFFICIENTS] = -self.inventory.channels[number]
        reverberation = self.inventory.recordings[number].reverberation
        return _Source(samples_of(rows), features, correction, reverberation)

    def _vocoded(self, start: int, end: int) -> _Source:
        whole, rate = self.targets.parameters, self.waveforms.sample_rate
        at = np.arange(start - MARGIN, end + MARGIN).clip(0, len(whole.f0_hz) - 1)
        tracks = {name: getattr(whole, name)[at] for name in ("mcep", "f0_hz", "aperiodicity_db")}
        samples = synthesise(replace(whole, **tracks)).astype(np.float32)
        samples = soxr.resample(samples, whole.coding.sample_rate, rate)
        features = self.targets.frames[at]
        return _Source(
            np.resize(samples, len(at) * rate // FRAMES_PER_S), features, 0 * features[0]
        )


def _tracks(sources: list[_Source]) -> tuple[Array, Array]:
    """Return the runs' frames one after another, and the jumps that they make at the joins."""
    tracks = [blur(source.features, 1) + source.correction for source in sources]
    jumps = [np.zeros_like(track[MARGIN:-MARGIN]) for track in tracks]
    for own, (before, after) in zip(jumps[1:], pairwise(tracks), strict=True):
        own[0] = after[MARGIN] - before[-MARGIN]
        own[0, LOG_F0] *= min(after[MARGIN, VOICING], before[-MARGIN, VOICING]) > 0.25
    return np.vstack([track[MARGIN:-MARGIN] for track in tracks]), np.vstack(jumps)
