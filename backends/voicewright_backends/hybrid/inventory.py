"""The unit inventory: where each half-phone lies in the recordings, and what it is like."""

from collections.abc import Iterable
from dataclasses import asdict, astuple, dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array, Coding, Question, RecordedSpan
from voicewright_backends.hybrid.half_phones import (
    COEFFICIENTS,
    FEATURES,
    FRAMES_PER_S,
    LONGEST_FRAMES,
    POINTS,
)
from voicewright_backends.hybrid.prosody import ProsodyScaling
from voicewright_backends.voice.model_file import ModelFile, read_model

INVENTORY_FILE = "units.npz"
# A unit is read with this many frames on each side. Each recording is padded with as many.
MARGIN = 6
_MAX_ROWS, _MAX_CHANNEL = 24 * 3600 * FRAMES_PER_S, 30


@dataclass(frozen=True)
class StoredRecording:
    """A recording's rows in the file of waveforms, with its margins, and their CRC-32.

    `reverberation` runs from 0 for a dry room to 1.
    """

    name: str
    key: str
    rows: int
    checksum: int
    reverberation: float = 0.0


@dataclass(frozen=True)
class Units:
    """One row for each unit, in the order of the recordings.

    `start` and `end` are rows of the waveforms, and `contexts` is as `HalfPhones.contexts` gives
    it. The distance between `vectors` is the acoustic and prosodic target cost, and `penalty` is
    added to it. `first` and `last` are the features at a unit's two ends. A `cell` is a cluster of
    similar units of one half of one phone.
    """

    start: Array
    end: Array
    half: Array
    contexts: Array
    cell: Array
    penalty: Array
    vectors: Array
    first: Array
    last: Array


@dataclass(frozen=True)
class Inventory:
    """`projection` maps a half-phone's features and its answers to the `questions` to a vector.

    `channels` holds how far each recording's mel-cepstrum lies from the speaker's usual, and
    `phone_distances` how unlike each two `phones` sound, with a last row for an unknown phone.
    `is_tonal` says that the language has lexical tone.
    """

    coding: Coding
    pause: Question
    questions: tuple[Question, ...]
    phones: tuple[str, ...]
    recordings: tuple[StoredRecording, ...]
    prosody: ProsodyScaling
    units: Units
    projection: Array
    channels: Array
    phone_distances: Array
    is_tonal: bool = False

    @cached_property
    def first_rows(self) -> Array:
        """Each recording's first row in the waveforms, and then the number of rows."""
        return np.cumsum([0, *(recording.rows for recording in self.recordings)])

    def recording_at(self, row: int) -> int:
        return int(self.first_rows.searchsorted(row, side="right")) - 1

    def span_of(self, unit: int) -> RecordedSpan:
        number = self.recording_at(self.units.start[unit])
        recording, origin = self.recordings[number], self.first_rows[number] + MARGIN
        rows = np.array([self.units.start[unit], self.units.end[unit]])
        return RecordedSpan(
            recording.name, recording.key, *((rows - origin) / FRAMES_PER_S).tolist()
        )

    def overlapping(self, spans: Iterable[RecordedSpan]) -> Array:
        """Return whether each unit lies mostly in one of the `spans`, or holds most of one."""
        start, end = self.units.start, self.units.end
        found = np.zeros(len(start), bool)
        for span in spans:
            for number, recording in enumerate(self.recordings):
                if recording.key == span.key:
                    rows = self.first_rows[number : number + 2]
                    own = slice(*start.searchsorted(rows))
                    low, high = (
                        rows[0] + MARGIN + FRAMES_PER_S * np.array([span.start_s, span.end_s])
                    )
                    shared = np.minimum(end[own], high) - np.maximum(start[own], low)
                    found[own] |= 2 * shared >= np.minimum(end[own] - start[own], high - low)
        return found

    def save(self, path: Path) -> None:
        header: dict[str, object] = {
            "phones": self.phones,
            "recordings": list(map(astuple, self.recordings)),
            "prosody": asdict(self.prosody),
        }
        if self.is_tonal:
            header["tonal"] = True
        arrays = {
            name: array.astype(np.float16 if array.dtype.kind == "f" else np.int32)
            for name, array in vars(self.units).items()
        }
        arrays |= {name: getattr(self, name) for name in _MATRICES}
        ModelFile(self.coding, self.pause, self.questions, header, arrays).save(path, packed=False)

    @classmethod
    def load(cls, path: Path) -> Self:
        return read_model(path, cls._from_file)

    @classmethod
    def _from_file(cls, file: ModelFile) -> Self:
        header, arrays = file.header, file.arrays
        phones = tuple(map(str, header["phones"]))
        recordings = tuple(
            StoredRecording(str(name), str(key), int(rows), int(checksum), *map(float, rest))
            for name, key, rows, checksum, *rest in header["recordings"]
        )
        count, width = arrays["vectors"].shape

        def checked(name: str, shape: tuple[int, ...], below: int | None = None) -> Array:
            """Return integers from 0 to `below`, or without that, floats of ordinary size."""
            array = arrays.pop(name)
            if below is None:
                array = array.astype(np.float32)
            low, high = (-1e4, 1e4) if below is None else (0, below)
            fits = array.shape == shape and low <= array.min() and array.max() < high
            if not fits or array.dtype.kind not in "fi" or (array.dtype.kind == "f") == bool(below):
                raise ValueError(f"{name} does not fit the inventory")
            return array

        rows = sum(recording.rows for recording in recordings)
        units = Units(
            start=checked("start", (count,), rows),
            end=checked("end", (count,), rows - MARGIN + 1),
            half=checked("half", (count,), 2),
            contexts=checked("contexts", (count, 3), len(phones)),
            cell=checked("cell", (count,), count),
            penalty=checked("penalty", (count,)),
            vectors=checked("vectors", (count, width)),
            first=checked("first", (count, FEATURES)),
            last=checked("last", (count, FEATURES)),
        )
        in_order = (units.start >= np.r_[MARGIN, units.end[:-1]]) & (units.end > units.start)
        channels = checked("channels", (len(recordings), COEFFICIENTS))
        if not (
            all(2 * MARGIN <= recording.rows <= _MAX_ROWS for recording in recordings)
            and all(0 <= recording.reverberation <= 1 for recording in recordings)
            and (in_order & (units.end - units.start <= LONGEST_FRAMES)).all()
            and np.abs(channels).sum(axis=1).max() <= _MAX_CHANNEL
            and file.coding.sample_rate % FRAMES_PER_S == 0
        ):
            raise ValueError("the units do not fit the waveforms")
        return cls(
            file.coding,
            file.pause,
            file.questions,
            phones,
            recordings,
            ProsodyScaling(*(float(header["prosody"][f.name]) for f in fields(ProsodyScaling))),
            units,
            checked("projection", (len(POINTS) * FEATURES + len(file.questions), width)),
            channels,
            checked("phone_distances", (len(phones) + 1, len(phones))),
            is_tonal=bool(header.get("tonal")),
        )


_MATRICES = "projection", "channels", "phone_distances"
