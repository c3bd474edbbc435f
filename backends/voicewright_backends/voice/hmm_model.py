"""An HMM voice's trees and streams, and saving and loading them. `hmm` synthesises from them."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

from voicewright_backends.contracts import Coding, MgcCoding, Question
from voicewright_backends.signal.aperiodicity import band_centres_hz
from voicewright_backends.signal.deltas import WINDOWS
from voicewright_backends.voice.model_file import ModelFile, read_model
from voicewright_backends.voice.pitch_map import Mixture, PitchMap
from voicewright_backends.voice.trees import Stream, Tree

STATES = 5
VOICING = "voicing"
_LONGEST_STATE_FRAMES = 2000


@dataclass(frozen=True)
class HmmModel:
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
