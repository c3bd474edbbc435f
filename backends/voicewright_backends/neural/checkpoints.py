"""Training checkpoints in the cache, for resuming a run and for warm starts after corrections."""

import json
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

import numpy as np

from voicewright_backends.arrays import read_archive, write_archive
from voicewright_backends.neural.network import Shape
from voicewright_backends.neural.outputs import OutputNormaliser
from voicewright_backends.neural.training_state import TrainingState


@dataclass(frozen=True)
class Checkpoint:
    """A saved run. `timed_keys` maps each example's key to one that also covers its phone times.
    A `warm` run started from another run's weights."""

    architecture_hash: str
    timed_keys: dict[str, str]
    warm: bool
    normaliser: OutputNormaliser
    state: TrainingState

    def save(self, path: Path) -> None:
        values = {field.name: getattr(self.state, field.name) for field in fields(TrainingState)}
        arrays = {name: x for name, x in values.items() if isinstance(x, np.ndarray)}
        numbers = {name: x for name, x in values.items() if name not in arrays}
        header = json.dumps([self.architecture_hash, self.timed_keys, self.warm, numbers])
        arrays |= {"header": np.array(header.encode()), **vars(self.normaliser)}
        path.parent.mkdir(parents=True, exist_ok=True)
        write_archive(path, arrays)

    @classmethod
    def load(cls, path: Path, architecture_hash: str, shape: Shape) -> Self | None:
        """Return None if the file is absent, damaged, or for another architecture."""
        try:
            arrays = read_archive(path.read_bytes())
            saved_hash, timed_keys, warm, numbers = json.loads(arrays.pop("header").item())
            normaliser = OutputNormaliser(arrays.pop("mean"), arrays.pop("deviation"))
            is_valid = (
                all(x.shape == (shape.size,) and x.dtype == np.float32 for x in arrays.values())
                and normaliser.mean.shape == normaliser.deviation.shape == (shape.outputs,)
                and all(0 <= x <= 1e30 for x in numbers.values())
            )
            if saved_hash != architecture_hash or not is_valid:
                return None
            state = TrainingState(**(numbers | arrays))
            return cls(architecture_hash, dict(timed_keys), bool(warm), normaliser, state)
        except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return None
