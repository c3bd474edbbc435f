"""The HMM voice: labels to states, and states to parameters."""

import io
import json
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from voicewright_backends.contracts import (
    Array,
    BackendError,
    Coding,
    Generated,
    Parameters,
    Question,
)
from voicewright_backends.voice.generation import most_likely_trajectory, with_global_variance
from voicewright_backends.voice.matching import asking, matcher
from voicewright_backends.voice.timing import ends_of, frames_until, shared_out
from voicewright_backends.voice.trees import Stream, Tree

STATES = 5
_STREAMS = ("mcep", "log_f0", "aperiodicity")
_TREE_ARRAYS = ("nodes", "means", "variances", "voiced")
# Stretching the level and the tilt of the spectrum makes loudness pump and gains no clarity.
_FIRST_STRETCHED = 2
_SPECTRUM_STRETCH, _PITCH_STRETCH = 2.0, 1.5


@dataclass(frozen=True)
class States:
    """The states chosen for some labels: each one's frames, whether it is speech, and for each
    stream its leaf. Every array is (labels, STATES). `spreads` holds the global variances."""

    frames: Array
    speech: Array
    leaves: dict[str, Array]
    spreads: dict[str, Array]


@dataclass(frozen=True)
class HmmVoice:
    """Five-state MSD-HSMMs tied by trees, whose nodes number the `questions`.

    A leaf of `durations` holds the frames of all five states.
    """

    coding: Coding
    questions: tuple[Question, ...]
    pause: Question
    durations: Tree
    streams: dict[str, Stream]

    @cached_property
    def _asker(self) -> Callable[[str], Callable[[int], bool]]:
        return asking(self.questions)

    def states(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> States:
        askers = [self._asker(label) for label in labels]
        lengths = np.maximum(self.durations.means[[self.durations.leaf(a) for a in askers]], 1)
        # Rounding the running total keeps the errors of short states from adding up.
        frames = np.diff(np.floor(np.cumsum(lengths, dtype=np.float64) + 0.5), prepend=0)
        if ends_s is not None:
            frames = shared_out(frames_until(ends_s, self.coding), lengths)
        is_pause = matcher(self.pause)
        leaves, spreads = {}, {}
        for name, stream in self.streams.items():
            leaves[name] = stream.leaves(askers)
            if (spread := stream.global_variance) is not None:
                spreads[name] = spread.means[spread.leaf(askers[0])]
        speech = np.array([[not is_pause(label)] * STATES for label in labels])
        return States(frames.astype(int).reshape(-1, STATES), speech, leaves, spreads)

    def parameters(self, states: States) -> Parameters:
        speech = np.repeat(states.speech, states.frames.ravel())
        mcep, _ = self._track("mcep", states)
        log_f0, voiced = self._track("log_f0", states)
        aperiodicity, _ = self._track("aperiodicity", states)
        fine, spread = mcep[:, _FIRST_STRETCHED:], states.spreads["mcep"][_FIRST_STRETCHED:]
        fine[:] = with_global_variance(fine, spread, speech=speech, at_most=_SPECTRUM_STRETCH)
        log_f0 = with_global_variance(
            log_f0, states.spreads["log_f0"], speech=speech[voiced], at_most=_PITCH_STRETCH
        )
        f0_hz = np.zeros(len(voiced))
        f0_hz[voiced] = np.exp(log_f0[:, 0])
        return Parameters(self.coding, mcep, f0_hz, aperiodicity)

    def ends_s(self, labels: Sequence[str]) -> tuple[float, ...]:
        return ends_of(self.states(labels).frames, self.coding)

    def generate(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> Generated:
        states = self.states(labels, ends_s)
        return Generated(self.parameters(states), ends_of(states.frames, self.coding))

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

    def save(self, path: Path) -> None:
        """Write one NumPy archive. It holds numbers and JSON, so opening it runs no code."""
        trees = {"durations": self.durations}
        for name, stream in self.streams.items():
            trees |= {f"{name}.{state}": tree for state, tree in enumerate(stream.states)}
            if stream.global_variance is not None:
                trees[f"{name}.gv"] = stream.global_variance
        arrays = {f"{k}.{f}": getattr(tree, f) for k, tree in trees.items() for f in _TREE_ARRAYS}
        header = {
            "coding": asdict(self.coding),
            "questions": [[q.name, q.patterns] for q in (self.pause, *self.questions)],
        }
        with path.open("wb") as file:
            np.savez_compressed(file, header=np.array(json.dumps(header).encode()), **arrays)

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            with np.load(io.BytesIO(path.read_bytes()), allow_pickle=False) as archive:
                header = json.loads(archive["header"].item())

                def tree(key: str) -> Tree:
                    return Tree(*(archive[f"{key}.{field}"] for field in _TREE_ARRAYS))

                streams = {
                    name: Stream(
                        tuple(tree(f"{name}.{state}") for state in range(STATES)),
                        tree(f"{name}.gv") if f"{name}.gv.nodes" in archive else None,
                    )
                    for name in _STREAMS
                }
                pause, *questions = (Question(n, tuple(p)) for n, p in header["questions"])
                coding = Coding(**header["coding"])
                return cls(coding, tuple(questions), pause, tree("durations"), streams)
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
            raise BackendError(f"{path} is missing or damaged. Train the voice again.") from error
