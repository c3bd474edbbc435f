"""The HMM voice and its file. Labels give a state sequence, and MLPG the vocoder parameters."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from voicewright_backends.contracts import (
    Array,
    BackendError,
    Coding,
    Generated,
    MgcCoding,
    Parameters,
    Question,
)
from voicewright_backends.signal.aperiodicity import band_centres_hz
from voicewright_backends.signal.deltas import WINDOWS
from voicewright_backends.signal.mlsa import pulse_aperiodicity
from voicewright_backends.voice.generation import mlpg, scale_to_gv
from voicewright_backends.voice.matching import QuestionMatcher
from voicewright_backends.voice.model_file import ModelFile, read_model
from voicewright_backends.voice.pitch_map import Mixture, PitchMap
from voicewright_backends.voice.timing import divide_among_states, ends_of, frames_until
from voicewright_backends.voice.trees import Stream, Tree

STATES = 5
VOICING = "voicing"
_LONGEST_STATE_FRAMES = 2000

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
class HmmVoice:
    """Five-state MSD-HSMMs tied by decision trees, whose nodes index `questions`.

    A leaf of `durations` holds the frames of all five states. The streams are `mcep`, `log_f0` and,
    for WORLD, `aperiodicity`. A voice with a `pitch_map` has `VOICING` in place of `log_f0`, whose
    leaves hold no Gaussians.
    """

    coding: Coding
    questions: tuple[Question, ...]
    pause: Question
    durations: Tree
    streams: dict[str, Stream]
    pitch_map: PitchMap | None = None

    @cached_property
    def _matcher(self) -> QuestionMatcher:
        return QuestionMatcher((*self.questions, self.pause))

    def states(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> States:
        answers = self._matcher.answers(labels)
        answerers = [row.tobytes().__getitem__ for row in answers]
        lengths = np.maximum(self.durations.means[[self.durations.leaf(a) for a in answerers]], 1)
        # Rounding the running total keeps the errors of short states from adding up.
        frames = np.diff(np.floor(np.cumsum(lengths, dtype=np.float64) + 0.5), prepend=0)
        if ends_s is not None:
            frames = divide_among_states(frames_until(ends_s, self.coding), lengths)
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
        fine[:] = scale_to_gv(fine, gv, speech=speech, at_most=_MAX_MCEP_SCALE)
        return mcep

    def f0_hz(self, states: States, mcep: Array) -> Array:
        """Return (frames,) F0, which is 0 where unvoiced. `mcep` is the states' spectrum."""
        if self.pitch_map is not None:
            return self.pitch_map.f0_hz(mcep, self._by_frame(VOICING, "voiced", states) > 0.5)
        log_f0, voiced = self._track("log_f0", states)
        speech = np.repeat(states.speech, states.frames.ravel())[voiced]
        log_f0 = scale_to_gv(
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
            aperiodicity = pulse_aperiodicity(len(mcep), self.coding.sample_rate)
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
        return mlpg(means[present], variances, joined=joined), present

    def save(self, path: Path) -> None:
        parts: dict[str, Tree | Mixture] = {"durations": self.durations}
        for name, stream in self.streams.items():
            parts |= {f"{name}.{state}": tree for state, tree in enumerate(stream.states)}
            if stream.global_variance is not None:
                parts[f"{name}.gv"] = stream.global_variance
        header: dict[str, object] = {}
        if self.pitch_map is not None:
            parts["pitch"] = self.pitch_map.joint
            header["pitch_limits_hz"] = self.pitch_map.limits_hz
        arrays = {f"{k}.{f.name}": getattr(x, f.name) for k, x in parts.items() for f in fields(x)}
        ModelFile(self.coding, self.pause, self.questions, header, arrays).save(path)

    @classmethod
    def load(cls, path: Path) -> Self:
        return read_model(path, cls._from_file)

    @classmethod
    def _from_file(cls, file: ModelFile) -> Self:
        coding, questions, header, archive = file.coding, file.questions, file.header, file.arrays

        def tree(key: str, dims: int) -> Tree:
            loaded = Tree(*(archive[f"{key}.{field.name}"] for field in fields(Tree)))
            loaded.check(questions=len(questions), dims=dims)
            return loaded

        pitch_map, sizes = None, {"mcep": coding.order + 1}
        if "pitch_limits_hz" in header:
            floor_hz, ceiling_hz = map(float, header["pitch_limits_hz"])
            joint = Mixture(*(archive[f"pitch.{f.name}"].astype(float) for f in fields(Mixture)))
            pitch_map = PitchMap(joint, coding.order + 1, (floor_hz, ceiling_hz))
            pitch_map.check()
        sizes |= {VOICING: 0} if pitch_map else {"log_f0": 1}
        if not isinstance(coding, MgcCoding):
            sizes["aperiodicity"] = len(band_centres_hz(coding.sample_rate))
        streams = {
            name: Stream(
                tuple(tree(f"{name}.{state}", len(WINDOWS) * size) for state in range(STATES)),
                tree(f"{name}.gv", size) if name in {"mcep", "log_f0"} else None,
            )
            for name, size in sizes.items()
        }
        continuous = (streams[name] for name in streams.keys() - {"log_f0", VOICING})
        if any((state.voiced != 1).any() for stream in continuous for state in stream.states):
            raise ValueError("a stream that must always be present is not")
        durations = tree("durations", STATES)
        if durations.means.max() > _LONGEST_STATE_FRAMES:
            raise ValueError("the durations are absurdly long")
        return cls(coding, questions, file.pause, durations, streams, pitch_map)
