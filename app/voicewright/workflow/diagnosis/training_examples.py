"""The labels that a voice was trained on, stored with it so that its phones can be traced."""

import gzip
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, FiniteFloat

from voicewright.errors import FileError
from voicewright.formats.files import read_bytes, write_atomically
from voicewright_backends.contracts import LabelledRecording

EXAMPLES_FILE = "examples.json.gz"


class TrainingLabels(BaseModel):
    """One recording's labels at the time of training. `key` is that of its take."""

    name: str
    key: str
    phones: list[str]
    labels: list[str]
    ends_s: list[FiniteFloat]


class PhoneInstance(NamedTuple):
    recording: TrainingLabels
    number: int

    @property
    def phone(self) -> str:
        return self.recording.phones[self.number]

    @property
    def span_s(self) -> tuple[float, float]:
        ends_s = self.recording.ends_s
        return ends_s[self.number - 1] if self.number else 0.0, ends_s[self.number]

    @property
    def length_s(self) -> float:
        return self.span_s[1] - self.span_s[0]


class _Examples(BaseModel):
    recordings: list[TrainingLabels]


def save_examples(folder: Path, corpus: Sequence[LabelledRecording]) -> None:
    recordings = [
        TrainingLabels(
            name=item.recording.name,
            key=item.recording.key,
            phones=[segment.phone for segment in item.segments],
            labels=[segment.label for segment in item.segments],
            ends_s=[round(segment.end_s, 4) for segment in item.segments],
        )
        for item in corpus
    ]
    content = _Examples(recordings=recordings).model_dump_json().encode()
    write_atomically(folder / EXAMPLES_FILE, gzip.compress(content, 2, mtime=0))


def load_examples(folder: Path) -> list[TrainingLabels]:
    path = folder / EXAMPLES_FILE
    try:
        recordings = _Examples.model_validate_json(gzip.decompress(read_bytes(path))).recordings
        if any(not len(r.phones) == len(r.labels) == len(r.ends_s) for r in recordings):
            raise ValueError("The lists differ in length.")
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise FileError(path, "It is damaged. Train the voice again.") from error
    return recordings
