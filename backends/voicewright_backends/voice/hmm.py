"""The HMM voice: labels to states, and states to parameters."""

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

# Stretching the level and the tilt of the spectrum makes loudness pump and gains no clarity.
_FIRST_STRETCHED = 2
_SPECTRUM_STRETCH, _PITCH_STRETCH = 2.0, 1.5
_UNSOUND = "The voice's model is damaged, and gives no sound. Train the voice again."


@dataclass(frozen=True)
class States:
    """The states chosen for some labels: each one's frames, whether it is speech, and for each
    stream its leaf. Every array is (labels, STATES). `spreads` holds the global variances."""

    frames: Array
    speech: Array
    leaves: dict[str, Array]
    spreads: dict[str, Array]


@dataclass(frozen=True)
class HmmVoice(HmmModel):
    @cached_property
    def _questioner(self) -> Questioner:
        return Questioner((*self.questions, self.pause))

    def states(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> States:
        answers = self._questioner.answers(labels)
        askers = [row.tobytes().__getitem__ for row in answers]
        lengths = np.maximum(self.durations.means[[self.durations.leaf(a) for a in askers]], 1)
        # Rounding the running total keeps the errors of short states from adding up.
        frames = np.diff(np.floor(np.cumsum(lengths, dtype=np.float64) + 0.5), prepend=0)
        if ends_s is not None:
            frames = shared_out(frames_until(ends_s, self.coding), lengths)
        leaves, spreads = {}, {}
        for name, stream in self.streams.items():
            leaves[name] = stream.leaves(askers)
            if (spread := stream.global_variance) is not None:
                spreads[name] = spread.means[spread.leaf(askers[0])]
        speech = np.repeat(~answers[:, -1:], STATES, axis=1)
        return States(frames.astype(int).reshape(-1, STATES), speech, leaves, spreads)

    def spectrum(self, states: States) -> Array:
        """Return the (frames, order + 1) mel-cepstrum."""
        speech = np.repeat(states.speech, states.frames.ravel())
        mcep, _ = self._track("mcep", states)
        fine, spread = mcep[:, _FIRST_STRETCHED:], states.spreads["mcep"][_FIRST_STRETCHED:]
        fine[:] = with_global_variance(fine, spread, speech=speech, at_most=_SPECTRUM_STRETCH)
        return mcep

    def f0_hz(self, states: States, mcep: Array) -> Array:
        """Return (frames,) F0, which is 0 where unvoiced. `mcep` is the states' spectrum."""
        if self.pitch_map is not None:
            voicing = self.streams[VOICING].by_frame(
                "voiced", states.leaves[VOICING], states.frames
            )
            return self.pitch_map.f0_hz(mcep, voicing > 0.5)
        log_f0, voiced = self._track("log_f0", states)
        speech = np.repeat(states.speech, states.frames.ravel())[voiced]
        log_f0 = with_global_variance(
            log_f0, states.spreads["log_f0"], speech=speech, at_most=_PITCH_STRETCH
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
            raise BackendError(_UNSOUND) from error
        if not (np.isfinite(parameters.mcep).all() and np.isfinite(parameters.f0_hz).all()):
            raise BackendError(_UNSOUND)
        return Generated(parameters, ends_of(states.frames, self.coding))

    def _track(self, name: str, states: States) -> tuple[Array, Array]:
        """Return a stream's track over the frames where it is present, and those frames."""

        def by_frame(field: str) -> Array:
            return self.streams[name].by_frame(field, states.leaves[name], states.frames)

        present, means = by_frame("voiced") > 0.5, by_frame("means")
        if not present.any():
            return np.zeros((0, means.shape[1] // 3)), present
        padded = np.pad(present, 1)
        joined = (padded[:-2] & padded[2:])[present]
        variances = by_frame("variances")[present]
        return most_likely_trajectory(means[present], variances, joined=joined), present
