"""Synthesis with an HMM voice: labels to a state sequence, then MLPG to vocoder parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from voicewright_backends.contracts import Array, BackendError, Generated, Parameters
from voicewright_backends.signal.mlsa import periodic
from voicewright_backends.voice.generation import most_likely_trajectory, with_global_variance
from voicewright_backends.voice.hmm_model import STATES, VOICING, HmmModel
from voicewright_backends.voice.matching import Questioner
from voicewright_backends.voice.timing import ends_of, frames_until, shared_out

__all__ = ["STATES", "VOICING", "HmmVoice", "States"]

# GV scaling skips c0 and c1: scaling level and tilt makes loudness pump and gains no clarity.
_FIRST_SCALED = 2
_MAX_MCEP_SCALE, _MAX_F0_SCALE = 2.0, 1.5
_DAMAGED = "The voice's model is damaged, and gives no sound. Train the voice again."


@dataclass(frozen=True)
class States:
    """The state sequence for some labels: each state's duration in `frames`, whether it is
    `speech`, and its leaf in each stream, all (labels, STATES); and each stream's GV target."""

    frames: Array
    speech: Array
    leaves: dict[str, Array]
    gv_means: dict[str, Array]


@dataclass(frozen=True)
class HmmVoice(HmmModel):
    @cached_property
    def _matcher(self) -> Questioner:
        return Questioner((*self.questions, self.pause))

    def states(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> States:
        answers = self._matcher.answers(labels)
        answerers = [row.tobytes().__getitem__ for row in answers]
        lengths = np.maximum(self.durations.means[[self.durations.leaf(a) for a in answerers]], 1)
        # Rounding the running total keeps the errors of short states from adding up.
        frames = np.diff(np.floor(np.cumsum(lengths, dtype=np.float64) + 0.5), prepend=0)
        if ends_s is not None:
            frames = shared_out(frames_until(ends_s, self.coding), lengths)
        leaves, gv_means = {}, {}
        for name, stream in self.streams.items():
            leaves[name] = stream.leaves(answerers)
            if (gv := stream.global_variance) is not None:
                gv_means[name] = gv.means[gv.leaf(answerers[0])]
        speech = np.repeat(~answers[:, -1:], STATES, axis=1)
        return States(frames.astype(int).reshape(-1, STATES), speech, leaves, gv_means)

    def spectrum(self, states: States) -> Array:
        """Return the (frames, order + 1) mel-cepstrum."""
        speech = np.repeat(states.speech, states.frames.ravel())
        mcep, _ = self._track("mcep", states)
        fine, gv = mcep[:, _FIRST_SCALED:], states.gv_means["mcep"][_FIRST_SCALED:]
        fine[:] = with_global_variance(fine, gv, speech=speech, at_most=_MAX_MCEP_SCALE)
        return mcep

    def f0_hz(self, states: States, mcep: Array) -> Array:
        """Return (frames,) F0, which is 0 where unvoiced. `mcep` is the states' spectrum."""
        if self.pitch_map is not None:
            return self.pitch_map.f0_hz(mcep, self._by_frame(VOICING, "voiced", states) > 0.5)
        log_f0, voiced = self._track("log_f0", states)
        speech = np.repeat(states.speech, states.frames.ravel())[voiced]
        log_f0 = with_global_variance(
            log_f0, states.gv_means["log_f0"], speech=speech, at_most=_MAX_F0_SCALE
        )
        f0_hz = np.zeros(len(voiced))
        f0_hz[voiced] = np.exp(log_f0[:, 0])
        return f0_hz

    def parameters(self, states: States) -> Parameters:
        mcep = self.spectrum(states)
        if "aperiodicity" in self.streams:
            aperiodicity, _ = self._track("aperiodicity", states)
        else:
            aperiodicity = periodic(len(mcep), self.coding.sample_rate)
        return Parameters(self.coding, mcep, self.f0_hz(states, mcep), aperiodicity)

    def ends_s(self, labels: Sequence[str]) -> tuple[float, ...]:
        return ends_of(self.states(labels).frames, self.coding)

    def generate(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> Generated:
        states = self.states(labels, ends_s)
        try:
            with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
                parameters = self.parameters(states)
        except ValueError as error:  # Each number may be in range, and yet no track fit them all.
            raise BackendError(_DAMAGED) from error
        if not (np.isfinite(parameters.mcep).all() and np.isfinite(parameters.f0_hz).all()):
            raise BackendError(_DAMAGED)
        return Generated(parameters, ends_of(states.frames, self.coding))

    def _by_frame(self, name: str, field: str, states: States) -> Array:
        return self.streams[name].by_frame(field, states.leaves[name], states.frames)

    def _track(self, name: str, states: States) -> tuple[Array, Array]:
        """Return a stream's MLPG track over the frames where it is present, and a mask of those."""
        present = self._by_frame(name, "voiced", states) > 0.5
        means = self._by_frame(name, "means", states)
        if not present.any():
            return np.zeros((0, means.shape[1] // 3)), present
        padded = np.pad(present, 1)
        joined = (padded[:-2] & padded[2:])[present]
        variances = self._by_frame(name, "variances", states)[present]
        return most_likely_trajectory(means[present], variances, joined=joined), present
