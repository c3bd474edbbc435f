"""The file format of HMM and neural voices: an `.npz` of numbers and JSON, so it runs no code."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from voicewright_backends.arrays import read_archive
from voicewright_backends.contracts import Array, BackendError, Coding, MgcCoding, Question

_Model = TypeVar("_Model")
_HIGHEST_ORDER, _MAX_STAGES = 255, 20


@dataclass(frozen=True)
class ModelFile:
    """The fields that every model file has, and the model's own `header` entries and `arrays`."""

    coding: Coding
    pause: Question
    questions: tuple[Question, ...]
    header: dict[str, Any]
    arrays: dict[str, Array]

    def save(self, path: Path, *, packed: bool = True) -> None:
        patterns = [[q.name, q.patterns] for q in (self.pause, *self.questions)]
        header = json.dumps({"coding": asdict(self.coding), "questions": patterns, **self.header})
        arrays: dict[str, Any] = {"header": np.array(header.encode()), **self.arrays}
        with path.open("wb") as file:
            (np.savez_compressed if packed else np.savez)(file, **arrays)


def read_model(path: Path, make: Callable[[ModelFile], _Model]) -> _Model:
    """Read the file and build a model with `make`. Any inconsistency is reported as damage."""
    try:
        arrays = read_archive(path.read_bytes())
        header = json.loads(arrays["header"].item())
        coding = _coding(header["coding"])
        pause, *questions = (Question(str(n), tuple(map(str, p))) for n, p in header["questions"])
        return make(ModelFile(coding, pause, tuple(questions), header, arrays))
    except (OSError, ValueError, LookupError, TypeError, OverflowError, RecursionError) as error:
        raise BackendError(f"{path} is missing or damaged. Train the voice again.") from error


def _coding(values: dict[str, int]) -> Coding:
    coding = (MgcCoding if "gamma" in values else Coding)(**values)
    gamma = values.get("gamma", 0)
    if not (
        8000 <= coding.sample_rate <= 192000
        and type(coding.sample_rate) is type(coding.order) is int
        and 2 <= coding.order <= _HIGHEST_ORDER
        and 0 <= coding.alpha < 1
        and 1 <= coding.frame_shift_ms <= 50
        and (gamma == 0 or -1 <= gamma <= -1 / _MAX_STAGES)
    ):
        raise ValueError("the coding is out of range")
    return coding
