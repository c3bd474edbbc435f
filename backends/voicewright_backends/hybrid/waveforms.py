"""The file of a hybrid voice's recordings. It is read in pieces, so it takes no memory.

It is a table of 16-bit numbers with one row for each 5 ms: the frame's features as half-precision
floats, a flag for clipping, and then its samples as integers.
"""

import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from voicewright_backends.contracts import Array, BackendError
from voicewright_backends.hybrid.half_phones import FEATURES, FRAMES_PER_S

WAVEFORMS_FILE = "waveforms.bin"
_CLIPPED, _FIRST_SAMPLE = FEATURES, FEATURES + 1
# Full scale is at 2, since the peaks of a take that is normalised by its RMS can pass 1.
_SAMPLE_SCALE = 16384
_FEATURE_LIMIT = 30


def encode(samples: Array, features: Array, clipped: Array) -> Array:
    """Return a recording's rows, given its samples as (frames, samples in a frame)."""
    integers = np.clip(np.round(samples * _SAMPLE_SCALE), -32768, 32767).astype("<i2")
    return np.column_stack([features.astype("<f2").view("<i2"), clipped.astype("<i2"), integers])


def features_of(rows: Array) -> Array:
    features = rows[:, :FEATURES].view("<f2").astype(np.float32)
    return np.asarray(np.fmin(np.fmax(features, -_FEATURE_LIMIT), _FEATURE_LIMIT))


def samples_of(rows: Array) -> Array:
    return np.asarray(rows[:, _FIRST_SAMPLE:].ravel() * np.float32(1 / _SAMPLE_SCALE))


def clipping_of(rows: Array) -> Array:
    return np.asarray(rows[:, _CLIPPED] > 0)


@dataclass(frozen=True)
class Waveforms:
    """The file is opened for each reading, so that Windows can delete a voice that is loaded."""

    path: Path
    sample_rate: int

    @property
    def row_bytes(self) -> int:
        return 2 * (_FIRST_SAMPLE + self.sample_rate // FRAMES_PER_S)

    def read(self, start: int, end: int, checksum: int | None = None) -> Array:
        """Return these rows. With a `checksum`, their CRC-32 must be that."""
        try:
            with self.path.open("rb", buffering=0) as file:
                file.seek(start * self.row_bytes)
                content = file.read((end - start) * self.row_bytes)
            if checksum is not None and checksum != zlib.crc32(content):
                raise ValueError("the checksum differs")
            return np.frombuffer(content, "<i2").reshape(end - start, self.row_bytes // 2)
        except (OSError, ValueError) as error:
            problem = f"{self.path} is missing or damaged. Train the voice again."
            raise BackendError(problem) from error
