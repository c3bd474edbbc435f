"""Courses kept in the cache, to resume after a stop and to start from after corrections."""

import json
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

import numpy as np

from voicewright_backends.arrays import read_archive, write_archive
from voicewright_backends.neural.loss import Scale
from voicewright_backends.neural.network import Shape
from voicewright_backends.neural.optimiser import Course


@dataclass(frozen=True)
class Checkpoint:
    """`design` is a fingerprint of what the weights mean, and `taught` maps the key of each lesson
    to its timed key. A `warm` course began from another's weights."""

    design: str
    taught: dict[str, str]
    warm: bool
    scale: Scale
    course: Course

    def save(self, path: Path) -> None:
        values = {field.name: getattr(self.course, field.name) for field in fields(Course)}
        arrays = {name: x for name, x in values.items() if isinstance(x, np.ndarray)}
        numbers = {name: x for name, x in values.items() if name not in arrays}
        header = json.dumps([self.design, self.taught, self.warm, numbers])
        arrays |= {"header": np.array(header.encode()), **vars(self.scale)}
        path.parent.mkdir(parents=True, exist_ok=True)
        write_archive(path, arrays)

    @classmethod
    def load(cls, path: Path, design: str, shape: Shape) -> Self | None:
        """Return None if the file is absent, damaged, or for another design."""
        try:
            arrays = read_archive(path.read_bytes())
            made_for, taught, warm, numbers = json.loads(arrays.pop("header").item())
            scale = Scale(arrays.pop("mean"), arrays.pop("deviation"))
            sound = (
                all(x.shape == (shape.size,) and x.dtype == np.float32 for x in arrays.values())
                and scale.mean.shape == scale.deviation.shape == (shape.outputs,)
                and all(0 <= x <= 1e30 for x in numbers.values())
            )
            if made_for != design or not sound:
                return None
            return cls(design, dict(taught), bool(warm), scale, Course(**(numbers | arrays)))
        except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return None
